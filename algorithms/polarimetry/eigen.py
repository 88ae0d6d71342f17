"""Eigenvalues of small Hermitian matrices in closed form, some thirty times faster than LAPACK.

All in float64: in float32 the alpha angles come out nearly a degree off.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ..arrays import Array
from .hermitian import Hermitian

# A weight's error is about 1e-16 / gap², with the gap taken relative to the eigenvalues' spread.
_SMALLEST_GAP = 1e-4
_FIRST_GUESS = (
    Chebyshev.interpolate(lambda s: np.sqrt(1 + np.cos(np.arccos(s * s - 1) / 3)), 3, (0, 2**0.5))
    .convert(kind=Polynomial)
    .coef
)


@dataclass(frozen=True)
class Spectrum:
    values: list[Array]
    """Largest first."""
    weights: list[Array]
    """The squared modulus of the first component of each unit eigenvector."""


def spectrum(matrix: Hermitian) -> Spectrum:
    with np.errstate(invalid="ignore", divide="ignore"):
        return _spectrum_2(matrix) if matrix.size == 2 else _spectrum_3(matrix)


def _spectrum_2(matrix: Hermitian) -> Spectrum:
    m11, re12, im12, m22 = matrix.planes
    mean, half_difference = (m11 + m22) / 2, (m11 - m22) / 2
    radius = np.sqrt(half_difference**2 + re12**2 + im12**2)
    weight = np.where(radius == 0, 1.0, 0.5 + 0.5 * half_difference / radius)
    return Spectrum([mean + radius, mean - radius], [weight, 1 - weight])


def _spectrum_3(matrix: Hermitian) -> Spectrum:
    """Viète's roots of the cubic, and the weights from the eigenvector-eigenvalue identity."""
    mean = sum(matrix.diagonal()[1:], matrix.planes[0]) * (1 / 3)
    a, minor, spread_squared, half_determinant = _invariants(matrix, mean)
    x1, x2, x3 = _roots(spread_squared, half_determinant)
    gap12, gap13, gap23 = x1 - x2, x1 - x3, x2 - x3
    separated = gap12 * gap23 > (3 * _SMALLEST_GAP) * spread_squared
    w1 = ((x1 + a) * x1 + minor) / np.multiply(gap12, gap13, out=gap12)
    w3 = ((x3 + a) * x3 + minor) / np.multiply(gap23, gap13, out=gap23)
    for root in (x1, x2, x3):
        root += mean
    result = Spectrum([x1, x2, x3], [w1, 1 - w1 - w3, w3])
    if not separated.all():
        _settle_with_lapack(matrix, result, ~separated & np.isfinite(half_determinant))
    return result


def _invariants(matrix: Hermitian, mean: Array) -> tuple[Array, Array, Array, Array]:
    """Of the matrix less its `mean` eigenvalue.

    They are its first element, that one's minor, a sixth of its squared norm, and half its
    determinant.
    """
    m11, re12, im12, re13, im13, m22, re23, im23, m33 = matrix.planes
    triple = (re12 * re23 - im12 * im23) * re13 + (re12 * im23 + im12 * re23) * im13
    a, b, c = m11 - mean, m22 - mean, m33 - mean
    minor = b * c - (re23 * re23 + im23 * im23)
    n12, n13 = re12 * re12 + im12 * im12, re13 * re13 + im13 * im13
    half_determinant = (a * minor - b * n13 - c * n12) * 0.5 + triple
    return a, minor, (a * a - minor + n12 + n13) * (1 / 3), half_determinant


def _roots(spread_squared: Array, half_determinant: Array) -> tuple[Array, Array, Array]:
    """Rounding can make them NaN where two are equal, which LAPACK then settles."""
    spread = np.sqrt(spread_squared)
    half_top = spread * _cosine_of_a_third(half_determinant / (spread * spread_squared))
    half_gap = np.sqrt(3 * (spread_squared - half_top * half_top))
    return 2 * half_top, half_gap - half_top, -(half_gap + half_top)


def _cosine_of_a_third(cosine: Array) -> Array:
    """cos(θ/3) from cos θ, in under half the time that the two functions of the C library take.

    With s = √(1 + cos θ), w = √(1 + cos(θ/3)) is a simple root of 2w³ − 3w = s, which Newton's
    method finds to the last digit in two steps.
    """
    s = np.sqrt(1 + cosine)
    w = s * _FIRST_GUESS[3]
    for coefficient in _FIRST_GUESS[2:0:-1]:
        w += coefficient
        w *= s
    w += _FIRST_GUESS[0]
    s *= 1 / 6
    for _ in range(2):
        square = w * w
        w *= square
        w *= 2 / 3
        w += s
        square -= 0.5
        w /= square
    return np.asarray(3 * s / w + 0.5)  # as w² − 1, with less rounding


def _settle_with_lapack(matrix: Hermitian, result: Spectrum, where: Array) -> None:
    if not where.any():
        return
    values, vectors = np.linalg.eigh(matrix.select(where).dense())
    for rank in range(3):
        result.values[rank][where] = values[:, 2 - rank]
        result.weights[rank][where] = np.abs(vectors[:, 0, 2 - rank]) ** 2
