"""A dark area as a mask on a part of the image."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Box
from .cells import cell_sums, repeated

_LARGEST_MASK = 2**22


def scaled(box: Box, factor: int, to: int, margin: int = 0) -> Box:
    """The box in cells of `to` that covers one in cells of `factor`, and `margin` more."""
    rows, columns = (
        slice(span.start * factor // to - margin, -(-span.stop * factor // to) + margin)
        for span in box
    )
    return rows, columns


def shape_of(box: Box) -> tuple[int, int]:
    return box[0].stop - box[0].start, box[1].stop - box[1].start


def affordable(box: Box, factor: int, finest: int = 1, most: int = _LARGEST_MASK) -> int:
    """The smallest factor at which a box in cells of `factor` has no more than `most` cells."""
    while np.prod(shape_of(scaled(box, factor, finest))) > most:
        finest *= 2
    return finest


def cut(plane: Array, box: Box, origin: tuple[int, int] = (0, 0), fill: float = 0) -> Array:
    """A box out of a plane that starts at `origin`, filled where it juts out."""
    part = np.full(shape_of(box), fill, plane.dtype)
    source, target = [], []
    for span, start, length in zip(box, origin, plane.shape):
        first = max(span.start, start)
        last = max(min(span.stop, start + length), first)
        source.append(slice(first - start, last - start))
        target.append(slice(first - span.start, last - span.start))
    part[tuple(target)] = plane[tuple(source)]
    return part


@dataclass(frozen=True)
class Patch:
    mask: Array
    row: int
    column: int
    factor: int
    """The mask's cells, in which `row` and `column` count, are this many of the image's across."""
    significance: float
    note: str = ""
    inside: float = np.nan
    """Its mean power."""
    sea: float = np.nan
    """That of the sea beside it."""
    darker_side: float = np.nan
    """The same, on the side where it is lower."""

    @classmethod
    def of(cls, mask: Array, box: Box, factor: int, significance: float) -> Patch | None:
        rows, columns = (np.flatnonzero(mask.any(axis=axis)) for axis in (1, 0))
        if not rows.size:
            return None
        tight = mask[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].copy()
        return cls(
            tight, box[0].start + int(rows[0]), box[1].start + int(columns[0]), factor, significance
        )

    @property
    def box(self) -> Box:
        height, width = self.mask.shape
        return slice(self.row, self.row + height), slice(self.column, self.column + width)

    @property
    def cells(self) -> int:
        """Of the image."""
        return int(np.count_nonzero(self.mask)) * self.factor**2

    @property
    def width(self) -> float:
        """Roughly, in the image's cells: from its area and the length of its border."""
        padded = np.pad(self.mask, 1)
        edges = sum(np.count_nonzero(np.diff(padded, axis=axis)) for axis in (0, 1))
        return 2.5 * self.cells / (edges * self.factor)

    def without_holes(self, under: float) -> Patch:
        """With holes of fewer of the image's cells filled."""
        from scipy.ndimage import label

        holes, _ = label(~np.pad(self.mask, 1))
        small = np.bincount(holes.ravel()) * self.factor**2 < under
        small[holes[0, 0]] = False
        return replace(self, mask=self.mask | small[holes[1:-1, 1:-1]])

    def cover(self, box: Box, factor: int) -> Array:
        """The share of each cell of another grid that the patch covers."""
        rows, columns = (
            slice(start := max(a.start, b.start), max(min(a.stop, b.stop), start))
            for a, b in zip(box, scaled(self.box, self.factor, factor))
        )
        own = scaled((rows, columns), factor, self.factor)
        part = cut(self.mask, own, (self.row, self.column)).astype(np.float32)
        if factor >= self.factor:
            each = factor // self.factor
            return cut(
                cell_sums(part, each) / np.float32(each**2), box, (rows.start, columns.start)
            )
        each = self.factor // factor
        fine = repeated(part, each, shape_of(scaled(own, self.factor, factor)))
        return cut(fine, box, (own[0].start * each, own[1].start * each))

    def reaches(self, box: Box, factor: int) -> bool:
        return all(
            own.start * self.factor <= other.stop * factor
            and other.start * factor <= own.stop * self.factor
            for own, other in zip(self.box, box)
        )

    def share_in(self, other: Patch) -> float:
        if not other.reaches(self.box, self.factor):
            return 0.0
        if other.factor < self.factor:
            return other.share_in(self) * other.cells / self.cells
        return float(other.cover(self.box, self.factor)[self.mask].mean())


def united(patches: Sequence[Patch]) -> Patch:
    """With the note of the first."""
    if len(patches) == 1:
        return patches[0]
    boxes = [scaled(patch.box, patch.factor, 1) for patch in patches]
    rows, columns = (
        slice(min(span.start for span in spans), max(span.stop for span in spans))
        for spans in zip(*boxes)
    )
    factor = affordable((rows, columns), 1, min(patch.factor for patch in patches))
    box = scaled((rows, columns), 1, factor)
    mask = sum(patch.cover(box, factor) for patch in patches) >= 0.5
    whole = Patch.of(np.asarray(mask), box, factor, max(patch.significance for patch in patches))
    return replace(whole or patches[0], note=patches[0].note)


def length_of(points: Array) -> float:
    """Along a shape given by (n, 2) points that fill it: through the middles of its slices."""
    points = points - points.mean(axis=0)
    spreads, axes = np.linalg.eigh(points.T @ points)
    across, along = (points @ axes).T
    extent = float(np.ptp(along))
    slices = int(np.clip(np.sqrt(spreads[1] / max(spreads[0], 1e-9)), 1, 16))
    if slices == 1 or not extent:
        return extent
    slices = max(slices, 6)
    numbers = np.minimum((along - along.min()) * slices / extent, slices - 1).astype(int)
    counts = np.bincount(numbers)
    x, y = (
        np.bincount(numbers, values)[counts > 0] / counts[counts > 0] for values in (along, across)
    )
    return float(extent * np.hypot(np.diff(x), np.diff(y)).sum() / np.ptp(x))
