"""Smooth quantities over an image, from the coarse tables that products carry."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Callable

import numpy as np
from numpy.typing import ArrayLike

from .separable import Terms
from .sources import Plane
from .tiling import Rect

_KEPT_VALUES = 300_000


def _locate(nodes: Plane, positions: Plane) -> tuple[Plane, Plane, Plane]:
    """The nodes on both sides of each position, and the share of the way between them."""
    if len(nodes) == 1:
        zeros = np.zeros(len(positions), dtype=int)
        return zeros, zeros, zeros.astype(np.float32)
    lower = np.searchsorted(nodes[1:-1], positions, side="right")
    share = (positions - nodes[lower]) / (nodes[lower + 1] - nodes[lower])
    return lower, lower + 1, np.minimum(np.maximum(share, -1), 2).astype(np.float32)


@dataclass(frozen=True)
class GridField:
    """Bilinear between nodes, and continued for one spacing beyond them.

    Node positions count pixels from 0 at the first pixel's centre.
    """

    rows: Plane
    columns: Plane
    values: Plane
    _lines: dict[int, Plane] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def of(cls, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> GridField:
        """From nodes in any order."""
        (rows, down), (columns, across) = (
            np.unique(np.asarray(axis, dtype=float), return_index=True) for axis in (rows, columns)
        )
        return cls(rows, columns, np.asarray(values, dtype=np.float32)[np.ix_(down, across)])

    @classmethod
    def across(cls, columns: ArrayLike, values: ArrayLike) -> GridField:
        return cls.of([0], columns, np.asarray(values)[None])

    @classmethod
    def of_lines(cls, rows: ArrayLike, lines: Sequence[tuple[Plane, Plane]]) -> GridField:
        """From a (columns, values) pair per row, whose columns may differ."""
        columns = np.unique(np.concatenate([positions for positions, _ in lines]))
        return cls.of(rows, columns, [np.interp(columns, *line) for line in lines])

    def map(self, function: Callable[[Plane], Plane]) -> GridField:
        with np.errstate(all="ignore"):
            return GridField(self.rows, self.columns, function(self.values).astype(np.float32))

    def simplified(self) -> GridField:
        """One row of nodes for all, if they are alike. No plane of it need then be made."""
        is_level = (self.values == self.values[0]).all()
        return GridField(self.rows[:1], self.columns, self.values[:1]) if is_level else self

    def __call__(self, rect: Rect) -> Plane:
        if len(self.rows) == 1:
            return np.broadcast_to(self._line(0, rect), (1, rect.width))
        above, _, down = _locate(self.rows, rect.row + np.arange(rect.height))
        result = np.empty(rect.shape, np.float32)
        cuts = [0, *(np.flatnonzero(above[1:] != above[:-1]) + 1), rect.height]
        for start, stop in zip(cuts, cuts[1:]):  # the rows between two nodes
            node, part = int(above[start]), result[start:stop]
            line = self._line(node, rect)
            np.einsum("i,j->ij", down[start:stop], self._line(node + 1, rect) - line, out=part)
            part += line
        return result

    def terms(self, rect: Rect) -> Terms:
        """One for each row of nodes."""
        if len(self.rows) == 1:
            return Terms(np.ones((1, rect.height)), self(rect).astype(float))
        above, below, down = _locate(self.rows, rect.row + np.arange(rect.height))
        nodes, share = np.arange(above[0], below[-1] + 1)[:, None], down.astype(float)
        weights = (nodes == above) * (1 - share) + (nodes == below) * share
        return Terms(weights, np.array([self._line(int(n), rect) for n in nodes[:, 0]], float))

    def is_positive(self, image: Rect) -> bool:
        rows, columns = (
            np.clip([0, *nodes, length], 0, length - 1)
            for nodes, length in zip((self.rows, self.columns), image.shape)
        )
        corners = self.at(rows, columns)  # between which it is bilinear
        return bool(corners.min() > 0 and corners.max() < np.inf)

    def _line(self, node: int, rect: Rect) -> Plane:
        """The values along a row of nodes. The tiles beside and below share them."""
        end = rect.column + rect.width
        if (line := self._lines.get(node)) is None or len(line) < end:
            if len(self._lines) * max(end, self.columns[-1]) > _KEPT_VALUES:
                self._lines.clear()
            columns = np.arange(max(end, min(4 * end, int(self.columns[-1]) + 1)))
            self._lines[node] = line = self._across(self.values[node, None], columns)[0]
        return np.asarray(line[rect.column : end])

    def _across(self, lines: Plane, columns: Plane) -> Plane:
        left, right, share = _locate(self.columns, columns)
        start, end = lines.take(left, axis=1), lines.take(right, axis=1)
        return np.asarray(start + share * (end - start), np.float32)

    def at(self, rows: Plane, columns: Plane) -> Plane:
        above, below, down = _locate(self.rows, rows)
        start, end = (self._across(self.values[nodes], columns) for nodes in (above, below))
        return np.asarray(start + down[:, None] * (end - start))


def lattice(image: Rect, count: int) -> tuple[Plane, Plane]:
    """Rows and columns spread evenly from the first pixel to the last."""
    rows, columns = (np.unique(np.linspace(0, length - 1, count)) for length in image.shape)
    return rows, columns


def fitted(rows: Plane, columns: Plane, values: Plane, image: Rect, count: int = 65) -> GridField:
    """A polynomial through scattered points: cubic, or with a few points one that bends in range."""
    cubic = [(a, b) for a in range(4) for b in range(4 - a)]
    powers = cubic if len(values) >= 30 else [(0, 0), (0, 1), (1, 0), (0, 2)]

    def design(y: Plane, x: Plane) -> Plane:
        return np.stack(
            [(y / image.height) ** a * (x / image.width) ** b for a, b in powers], axis=-1
        )

    coefficients = np.linalg.lstsq(design(rows, columns), values, rcond=None)[0]
    node_rows, node_columns = lattice(image, count)
    return GridField.of(
        node_rows, node_columns, design(node_rows[:, None], node_columns) @ coefficients
    )
