"""Eigenvalues of small Hermitian matrices in closed form, some thirty times faster than LAPACK.

All in float64: in float32 the alpha angles come out nearly a degree off.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .hermitian import Hermitian

# A weight's error is about 1e-16 / gap², with the gap taken relative to the eigenvalues' spread.
_SMALLEST_GAP = 1e-4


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
    m11, re12, im12, re13, im13, m22, re23, im23, m33 = matrix.planes
    mean = (m11 + m22 + m33) * (1 / 3)
    a, b, c = m11 - mean, m22 - mean, m33 - mean
    n12, n13, n23 = re12 * re12 + im12 * im12, re13 * re13 + im13 * im13, re23 * re23 + im23 * im23
    minor = b * c - n23
    spread_squared = (a * a - minor + n12 + n13) * (1 / 3)
    spread = np.sqrt(spread_squared)
    triple = (re12 * re23 - im12 * im23) * re13 + (re12 * im23 + im12 * re23) * im13
    half_determinant = (a * minor - b * n13 - c * n12) * 0.5 + triple

    # Rounding can push the cosine past ±1. The NaN that follows is settled by LAPACK below.
    cosine = np.cos(np.arccos(half_determinant / (spread * spread_squared)) * (1 / 3))
    half_top = spread * cosine
    half_gap23 = np.sqrt(3 * (spread_squared - half_top * half_top))
    x1, x2, x3 = 2 * half_top, half_gap23 - half_top, -(half_gap23 + half_top)
    gap12, gap13, gap23 = x1 - x2, x1 - x3, x2 - x3
    w1 = ((x1 + a) * x1 + minor) / (gap12 * gap13)
    w3 = ((x3 + a) * x3 + minor) / (gap23 * gap13)
    result = Spectrum([x1 + mean, x2 + mean, x3 + mean], [w1, 1 - w1 - w3, w3])

    separated = gap12 * gap23 > (3 * _SMALLEST_GAP) * spread_squared
    if not separated.all():
        _settle_with_lapack(matrix, result, ~separated & np.isfinite(half_determinant))
    return result


def _settle_with_lapack(matrix: Hermitian, result: Spectrum, where: Array) -> None:
    if not where.any():
        return
    values, vectors = np.linalg.eigh(matrix.select(where).dense())
    for rank in range(3):
        result.values[rank][where] = values[:, 2 - rank]
        result.weights[rank][where] = np.abs(vectors[:, 0, 2 - rank]) ** 2
