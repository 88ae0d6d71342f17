"""Eigenvalues of small Hermitian matrices in closed form, some thirty times faster than LAPACK.

All in float64: in float32 the alpha angles come out nearly a degree off. Arrays are used again
and again, so that those of several threads fit in the cache together.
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
    values: Array
    """Along the first axis, largest first."""
    weights: Array
    """The squared modulus of the first component of each unit eigenvector."""


def spectrum(matrix: Hermitian) -> Spectrum:
    """The matrix's planes are arrays of one shape."""
    matrix = matrix.map(lambda plane: np.asarray(plane, np.float64))
    with np.errstate(invalid="ignore", divide="ignore"):
        return _spectrum_2(matrix) if matrix.size == 2 else _spectrum_3(matrix)


def _spectrum_2(matrix: Hermitian) -> Spectrum:
    m11, re12, im12, m22 = matrix.planes
    mean, half_difference = (m11 + m22) / 2, (m11 - m22) / 2
    radius = np.sqrt(half_difference**2 + re12**2 + im12**2)
    weight = np.where(radius == 0, 1.0, 0.5 + 0.5 * half_difference / radius)
    return Spectrum(np.array([mean + radius, mean - radius]), np.array([weight, 1 - weight]))


def _spectrum_3(matrix: Hermitian) -> Spectrum:
    """Viète's roots of the cubic, and the weights from the eigenvector-eigenvalue identity."""
    m11, m22, m33 = matrix.diagonal()
    mean: Array = m11 + m22
    mean += m33
    mean *= 1 / 3
    a, minor, spread_squared, half_determinant = _invariants(matrix, mean)
    roots = _roots(spread_squared, half_determinant)
    gaps = roots[:2] - roots[1:]
    spread_squared *= 3 * _SMALLEST_GAP
    separated = gaps[0] * gaps[1] > spread_squared
    gaps *= np.subtract(roots[0], roots[2], out=spread_squared)
    weights = np.empty_like(roots)
    outer = np.add(roots[::2], a, out=weights[::2])
    outer *= roots[::2]
    outer += minor
    outer /= gaps
    np.subtract(1, weights[0], out=weights[1])
    weights[1] -= weights[2]
    roots += mean
    result = Spectrum(roots, weights)
    if not separated.all():
        _settle_with_lapack(matrix, result, ~separated & np.isfinite(half_determinant))
    return result


def _invariants(matrix: Hermitian, mean: Array) -> tuple[Array, Array, Array, Array]:
    """Of the matrix less its `mean` eigenvalue, whose diagonal is a, b, c.

    They are a, its minor bc − |m23|², a sixth of the squared norm, and half the determinant,
    (a·minor − b|m13|² − c|m12|²)/2 + Re(m12 m23 m13*).
    """
    m11, re12, im12, re13, im13, m22, re23, im23, m33 = matrix.planes
    a, b, c = m11 - mean, m22 - mean, m33 - mean
    minor = b * c
    minor -= _squared_modulus(re23, im23)
    half_determinant, spread_squared = a * minor, a * a
    spread_squared -= minor
    for opposite, real, imag in ((b, re13, im13), (c, re12, im12)):
        square = _squared_modulus(real, imag)
        spread_squared += square
        square *= opposite
        half_determinant -= square
    spread_squared *= 1 / 3
    half_determinant *= 0.5
    real, imag = np.multiply(re12, re23, out=b), np.multiply(re12, im23, out=c)
    real -= im12 * im23
    imag += im12 * re23
    real *= re13
    imag *= im13
    half_determinant += real
    half_determinant += imag
    return a, minor, spread_squared, half_determinant


def _squared_modulus(real: Array, imag: Array) -> Array:
    square: Array = real * real
    square += imag * imag
    return square


def _roots(spread_squared: Array, half_determinant: Array) -> Array:
    """Rounding can make them NaN where two are equal, which LAPACK then settles."""
    top, middle, bottom = roots = np.empty((3, *spread_squared.shape))
    spread = np.sqrt(spread_squared, out=middle)
    cosine = np.divide(half_determinant, np.multiply(spread, spread_squared, out=top), out=top)
    half_top = np.multiply(_cosine_of_a_third(cosine), spread, out=top)
    half_gap = np.subtract(spread_squared, np.multiply(top, top, out=bottom), out=bottom)
    half_gap *= 3
    np.sqrt(half_gap, out=half_gap)
    np.subtract(half_gap, half_top, out=middle)
    half_gap += half_top
    bottom *= -1
    top *= 2
    return roots


def _cosine_of_a_third(cosine: Array) -> Array:
    """cos(θ/3) from cos θ, in under half the time that the two functions of the C library take.

    With s = √(1 + cos θ), w = √(1 + cos(θ/3)) is a simple root of 2w³ − 3w = s, which Newton's
    method finds to the last digit in two steps. `cosine` is overwritten.
    """
    cosine += 1
    s = np.sqrt(cosine, out=cosine)
    w = s * _FIRST_GUESS[3]
    for coefficient in _FIRST_GUESS[2:0:-1]:
        w += coefficient
        w *= s
    w += _FIRST_GUESS[0]
    s *= 1 / 6
    square = np.empty_like(w)
    for _ in range(2):
        np.multiply(w, w, out=square)
        w *= square
        w *= 2 / 3
        w += s
        square -= 0.5
        w /= square
    s *= 3  # 3s/w + ½ is w² − 1, with less rounding
    s /= w
    s += 0.5
    return np.asarray(s)


def _settle_with_lapack(matrix: Hermitian, result: Spectrum, where: Array) -> None:
    if not where.any():
        return
    values, vectors = np.linalg.eigh(matrix.select(where).dense())
    result.values[:, where] = values[:, ::-1].T
    result.weights[:, where] = np.abs(vectors[:, 0, ::-1].T) ** 2
