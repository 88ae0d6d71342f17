"""Fields of Hermitian matrices, kept as one real array per independent element."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import isqrt
from typing import Callable

import numpy as np

from ..arrays import Array

Element = tuple[int, int, bool]
"""Row, column, and whether it is the imaginary part."""


def elements(size: int) -> list[Element]:
    """The upper triangle in PolSARpro's order: 11, 12 real, 12 imaginary, 13 real, ..."""
    return [
        (row, column, imaginary)
        for row in range(size)
        for column in range(row, size)
        for imaginary in ((False,) if row == column else (False, True))
    ]


def weighted_sum(weights: Iterable[float], planes: Sequence[Array]) -> Array:
    """Σ weight·plane in float64. Planes of weight zero cost nothing, and cannot pass on a NaN."""
    total = None
    for weight, plane in zip(weights, planes):
        if abs(weight) < 1e-12:
            continue
        if abs(weight - 1) < 1e-12:
            term = np.asarray(plane, dtype=np.float64)
        else:
            term = np.multiply(plane, weight, dtype=np.float64)
        total = term if total is None else total + term
    return np.zeros(np.shape(planes[0])) if total is None else total


@dataclass(frozen=True)
class Hermitian:
    planes: Sequence[Array]
    """In the order of `elements`."""

    @classmethod
    def from_dense(cls, matrices: Array) -> Hermitian:
        return cls(
            [
                (matrices.imag if imaginary else matrices.real)[..., row, column]
                for row, column, imaginary in elements(matrices.shape[-1])
            ]
        )

    @property
    def size(self) -> int:
        return isqrt(len(self.planes))

    def real(self, row: int, column: int) -> Array:
        return self.planes[elements(self.size).index((row, column, False))]

    def imag(self, row: int, column: int) -> Array:
        return self.planes[elements(self.size).index((row, column, True))]

    def diagonal(self) -> list[Array]:
        return [self.real(index, index) for index in range(self.size)]

    def map(self, function: Callable[[Array], Array]) -> Hermitian:
        return Hermitian([function(plane) for plane in self.planes])

    def select(self, index: Array | slice) -> Hermitian:
        return self.map(lambda plane: plane[index])

    def leading(self, size: int) -> Hermitian:
        """The upper-left block."""
        named = zip(elements(self.size), self.planes)
        return Hermitian([plane for (_, column, _), plane in named if column < size])

    def __sub__(self, other: Hermitian) -> Hermitian:
        return Hermitian([mine - theirs for mine, theirs in zip(self.planes, other.planes)])

    def plus_identity(self, amount: Array) -> Hermitian:
        named = zip(elements(self.size), self.planes)
        return Hermitian([p + amount if row == column else p for (row, column, _), p in named])

    def dense(self) -> Array:
        shape = np.broadcast_shapes(*(np.shape(plane) for plane in self.planes))
        matrices = np.zeros((*shape, self.size, self.size), dtype=np.complex128)
        for (row, column, imaginary), plane in zip(elements(self.size), self.planes):
            part = matrices.imag if imaginary else matrices.real
            part[..., row, column] = plane
            part[..., column, row] = -plane if imaginary else plane
        return matrices

    def projected_planes(self, projection: Array) -> Iterator[Array]:
        """The planes of P M Pᵀ for a real matrix P, one at a time."""
        for weights in _plane_weights(tuple(map(tuple, projection))):
            yield weighted_sum(weights, self.planes)

    def projected(self, projection: Array) -> Hermitian:
        return Hermitian(list(self.projected_planes(projection)))


@lru_cache(maxsize=64)
def _plane_weights(rows: tuple[tuple[float, ...], ...]) -> list[list[float]]:
    """What each plane of M adds to each of P M Pᵀ. Every tile asks for the same."""
    projection = np.array(rows)
    units = Hermitian(list(np.eye(projection.shape[1] ** 2))).dense()
    planes = Hermitian.from_dense(projection @ units @ projection.T).planes
    return [list(map(float, weights)) for weights in planes]


def outer_planes(real: Sequence[Array], imag: Sequence[Array]) -> Iterator[Array]:
    """The planes of k kᴴ, one at a time, for k = real + j·imag."""
    for row, column, imaginary in elements(len(real)):
        if imaginary:
            yield imag[row] * real[column] - real[row] * imag[column]
        else:
            yield real[row] * real[column] + imag[row] * imag[column]
