"""The search for narrow dark features, at every scale."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable

import numpy as np

from ..arrays import Array, Box, chunks
from .dark_bars import FEWEST_CELLS, FOLLOWED, MARGIN, Hits, dark_bars
from .packed_image import PackedImage

_SEED = 6.0  # the significance that a short feature must reach
_LONG_SEED, _LONG = 4.5, 65  # a long one needs less, if its cells' excesses add up to this
_BEYOND_CHANCE = (6.5, 130)  # the same two, as speckle alone does not reach them
_BLOCK = 320
_AT_ONCE = 4  # blocks
_MOST_CELLS = 32_000_000
_SCALES = 6
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""As `map`, which a pool of threads has too."""


@dataclass(frozen=True)
class Trace:
    """Neighbouring cells, of one scale, at which a bar is significantly dark."""

    factor: int
    rows: Array
    columns: Array
    significance: Array
    angles: Array
    """Radians from along a row towards down a column."""

    @property
    def peak(self) -> float:
        return float(self.significance.max())

    @property
    def is_faint(self) -> bool:
        excess = float((self.significance - FOLLOWED).sum())
        return self.peak < _BEYOND_CHANCE[0] and excess < _BEYOND_CHANCE[1]

    @property
    def strong(self) -> Array:
        return np.asarray(self.significance >= np.median(self.significance))

    def part(self, chosen: Array) -> Trace:
        values = self.rows, self.columns, self.significance, self.angles
        return Trace(self.factor, *(each[chosen] for each in values))

    def box(self, margin: int = 0) -> Box:
        rows, columns = (
            slice(int(at.min()) - margin, int(at.max()) + 1 + margin)
            for at in (self.rows, self.columns)
        )
        return rows, columns


def traces(
    image: PackedImage, progress: Callable[[float], None], mapped: Mapper = map
) -> list[Trace]:
    """Of every scale, the most significant first."""
    finest = 1
    while image.codes.size > _MOST_CELLS * finest**2:
        finest *= 2
    found: list[Trace] = []
    for level in range(_SCALES):
        factor = finest * 2**level
        if min(shape := image.shape(factor)) < FEWEST_CELLS:
            break
        blocks = [(r, c) for r in _spans(shape[0]) for c in _spans(shape[1])]
        groups, hits = _of_one_shape(blocks), {}
        for done, some in enumerate(mapped(partial(_hits, image, factor, blocks), groups)):
            progress(1 - (1 - 0.75 * done / len(groups)) / 4**level)
            hits.update(some)
        in_turn = (hits[number] for number in sorted(hits))
        found += _joined(Trace(factor, *map(np.concatenate, zip(*in_turn))), shape)
    return sorted(found, key=lambda trace: -trace.peak)


def _of_one_shape(blocks: list[Box]) -> list[list[int]]:
    """The blocks' numbers, a few at a time."""
    alike = defaultdict(list)
    for number, block in enumerate(blocks):
        alike[tuple(span.stop - span.start for span in block)].append(number)
    return [each[part] for each in alike.values() for part in chunks(len(each), _AT_ONCE)]


def _hits(image: PackedImage, factor: int, blocks: list[Box], group: list[int]) -> dict[int, Hits]:
    """By block, in the image's rows and columns."""
    boxes = [blocks[number] for number in group]
    with np.errstate(all="ignore"):  # the caller's setting does not reach another thread
        found = dark_bars([image.read((_grown(r), _grown(c)), factor) for r, c in boxes])
    return {
        number: (hits[0] + rows.start, hits[1] + columns.start, hits[2], hits[3])
        for number, (rows, columns), hits in zip(group, boxes, found)
    }


def _spans(length: int) -> list[slice]:
    cuts = np.linspace(0, length, max(round(length / _BLOCK), 1) + 1).astype(int).tolist()
    return [slice(*pair) for pair in zip(cuts, cuts[1:])]


def _grown(span: slice) -> slice:
    return slice(span.start - MARGIN, span.stop + MARGIN)


def _joined(hits: Trace, shape: tuple[int, int]) -> list[Trace]:
    """Hits up to a few cells apart make one trace, which counts if it holds a seed."""
    from scipy.ndimage import label

    places = hits.rows // 3, hits.columns // 3
    marked = np.zeros((shape[0] // 3 + 1, shape[1] // 3 + 1), bool)
    marked[places] = True
    labels = label(marked, np.ones((3, 3)))[0][places]
    excess = np.bincount(labels, hits.significance - FOLLOWED)[labels]
    seeds = hits.significance >= np.where(excess >= _LONG, _LONG_SEED, _SEED)
    kept = np.flatnonzero(np.isin(labels, labels[seeds]))
    kept = kept[np.argsort(labels[kept], kind="stable")]
    groups = np.split(kept, np.flatnonzero(np.diff(labels[kept])) + 1) if kept.size else []
    return [hits.part(group) for group in groups]
