"""Entropy, anisotropy and alpha.

Cloude and Pottier, "An entropy based classification scheme for land applications of
polarimetric SAR" (1997).
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ..arrays import Array, in_chunks
from .eigen import spectrum
from .hermitian import Hermitian

_AT_ONCE = 88_000  # pixels. With fewer, threads wait for the interpreter; with more, for memory
_FLOAT32_RESOLUTION = 3e-7  # eigenvalues under this share of the span are the input's rounding
# α / sin α is smooth in cos α from 0° to 90°, so a short polynomial gives it.
_ANGLE_OVER_SINE = (
    Chebyshev.interpolate(lambda c: np.degrees(np.arccos(c)) / np.sqrt(1 - c * c), 8, (0, 1))
    .convert(kind=Polynomial)
    .coef.astype(np.float32)
)

ZONE_NAMES = {
    1: "High entropy, multiple scattering",
    2: "High entropy, volume",
    3: "High entropy, surface (not feasible)",
    4: "Medium entropy, multiple scattering",
    5: "Medium entropy, volume",
    6: "Medium entropy, surface",
    7: "Low entropy, double bounce",
    8: "Low entropy, dipole",
    9: "Low entropy, surface",
}
ENTROPY_LIMITS = (0.9, 0.5)
ALPHA_LIMITS = ((55.0, 40.0), (50.0, 40.0), (47.5, 42.5))
"""For high, medium and low entropy."""


def h_a_alpha(coherency: Hermitian, details: bool = False) -> dict[str, Array]:
    """`entropy`, `anisotropy`, `alpha`; with details also `lambda1`... and `alpha1`...

    Takes 3×3 or 2×2 Pauli coherency matrices. Negative eigenvalues count as zero, and a matrix
    with no positive one gives NaN. The anisotropy of a 2×2 matrix is (λ1 − λ2)/(λ1 + λ2).
    """
    return in_chunks(
        lambda *planes: _describe(Hermitian(planes), details), *coherency.planes, size=_AT_ONCE
    )


def _describe(coherency: Hermitian, details: bool) -> dict[str, Array]:
    """All ranks are worked on in one array and in place: each call hands over the interpreter."""
    eigen = spectrum(coherency)
    values = eigen.values
    if not values[-1].min() >= 0:
        np.maximum(values, 0, out=values)
    # From here on nothing cancels, and float32 is faster.
    shares = np.empty(values.shape, np.float32)
    np.divide(values, sum(values[1:], values[0]), out=shares, casting="same_kind")
    alphas = _alphas(eigen.weights)
    weak_pair = shares[-2] + shares[-1]
    anisotropy = shares[-2] - shares[-1]
    anisotropy /= weak_pair
    anisotropy[weak_pair < _FLOAT32_RESOLUTION] = np.nan
    logs = shares + np.finfo(np.float32).tiny  # makes 0 log 0 equal 0, and changes no other share
    entropy = np.abs(np.einsum("ij,ij->j", shares, np.log(logs, out=logs)))
    entropy /= np.float32(np.log(len(shares)))
    alpha = np.einsum("ij,ij->j", shares, alphas)
    result = {"entropy": entropy, "anisotropy": anisotropy, "alpha": alpha}
    if details:
        for rank, (value, alpha) in enumerate(zip(values, alphas), start=1):
            result[f"lambda{rank}"] = value
            result[f"alpha{rank}"] = alpha
    return result


def _alphas(weights: Array) -> Array:
    """arccos √weight in degrees, to 3e-5°: a third of the time of numpy's own arc cosine."""
    both = np.empty((2, *weights.shape), np.float32)
    cosine, sine = both
    cosine[:] = weights
    np.subtract(1, weights, out=sine, casting="same_kind")
    np.sqrt(np.abs(both, out=both), out=both)
    angle = cosine * _ANGLE_OVER_SINE[-1]
    for coefficient in _ANGLE_OVER_SINE[-2:0:-1]:
        angle += coefficient
        angle *= cosine
    angle += _ANGLE_OVER_SINE[0]
    angle *= sine
    return np.asarray(angle)


def zones(entropy: Array, alpha: Array) -> Array:
    """The zone of the H/α plane, 1 to 9; NaN where either is NaN."""
    level = (entropy <= ENTROPY_LIMITS[0]).astype(int) + (entropy <= ENTROPY_LIMITS[1])
    upper, lower = np.array(ALPHA_LIMITS).T
    zone = 1 + 3 * level + (alpha <= upper[level]) + (alpha <= lower[level])
    return np.where(np.isfinite(entropy) & np.isfinite(alpha), zone, np.nan)
