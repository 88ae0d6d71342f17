"""Smooth fields as short sums of products, from which means come without the pixels' values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from .tiling import Rect


@dataclass(frozen=True)
class Terms:
    """The plane Σ down[k, row] · across[k, column], in double precision."""

    down: NDArray[Any]
    across: NDArray[Any]

    @classmethod
    def sum_of(cls, parts: Sequence[Terms]) -> Terms:
        return cls(*map(np.concatenate, zip(*((part.down, part.across) for part in parts))))

    def __mul__(self, other: Terms) -> Terms:
        overlaps = np.einsum("ik,jk->ij", np.abs(self.down), np.abs(other.down))
        mine, theirs = np.nonzero(overlaps)
        return Terms(self.down[mine] * other.down[theirs], self.across[mine] * other.across[theirs])

    def __getitem__(self, part: tuple[slice, slice]) -> Terms:
        return Terms(self.down[:, part[0]], self.across[:, part[1]])

    def plane(self) -> NDArray[Any]:
        return np.asarray(np.einsum("ki,kj->ij", self.down, self.across))


@runtime_checkable
class Separable(Protocol):
    """A field that can also give its values as terms."""

    def __call__(self, rect: Rect) -> NDArray[Any]: ...

    def terms(self, rect: Rect) -> Terms: ...

    def is_positive(self, image: Rect) -> bool:
        """And finite, at every pixel."""


@dataclass(frozen=True)
class Product:
    first: Separable
    second: Separable

    def __call__(self, rect: Rect) -> NDArray[Any]:
        return np.asarray(self.first(rect) * self.second(rect))

    def terms(self, rect: Rect) -> Terms:
        return self.first.terms(rect) * self.second.terms(rect)

    def is_positive(self, image: Rect) -> bool:
        return self.first.is_positive(image) and self.second.is_positive(image)
