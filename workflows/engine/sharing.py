"""Blocks of a scene that are calibrated once, for all the workflows of a pass."""

from __future__ import annotations

import threading
from bisect import bisect_left
from collections.abc import Sequence
from itertools import islice

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.windows import Window
from ...scenes.scene import Scene
from ...scenes.tiling import Rect

_MARGIN = 80  # pixels, as far as the ship search reaches on a Sentinel-1 product
_RIM = 640  # columns. Fill lies at the sides, and a tile with any of it takes twice as long


class SharedBlocks:
    """A source for the scene's channels. What does not fit a block is read as usual."""

    def __init__(self, scene: Scene, blocks: Sequence[Rect]) -> None:
        """`blocks` cover the scene, row by row."""
        self._scene, self._blocks = scene, blocks
        self._grown = [block.grown(_MARGIN).within(scene.rect) for block in blocks]
        self._bottoms = [each.row + each.height for each in self._grown]
        self._locks = {band: threading.Lock() for band in self.bands}
        self._newest: dict[str, tuple[Rect, Array]] = {}
        self._positive: dict[tuple[Rect, str], Array] = {}
        """For each column of a block, whether all of it is positive and finite."""

    @property
    def bands(self) -> Sequence[str]:
        return self._scene.layout.bands

    def tiles(self, window: Window) -> list[Rect]:
        """Of a result, each within a block."""
        tiles, rims = [], (_RIM, self._scene.width - _RIM)
        for block in self._blocks:
            left, right = block.column, block.column + block.width
            cuts = sorted({left, right, *(rim for rim in rims if left < rim < right)})
            top, bottom = map(window.rows.outputs, (block.row, block.row + block.height))
            edges = [window.columns.outputs(cut) for cut in cuts]
            tiles += [Rect(a, top, b - a, bottom - top) for a, b in zip(edges, edges[1:])]
        return [tile for tile in tiles if not tile.is_empty]

    def read_for(self, rect: Rect) -> Rect:
        """The block with its margin, or else the rectangle itself."""
        first = bisect_left(self._bottoms, rect.row + rect.height)
        for each in islice(self._grown, first, None):
            if each.row > rect.row:
                break
            if 2 * rect.height > each.height and rect in each:
                return each
        return rect

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Array]:
        if (block := self.read_for(rect)) is rect:
            return self._scene.read(rect, bands)
        # A band that another worker is calibrating comes last.
        in_turn = sorted(bands, key=lambda band: self._locks[band].locked())
        return {band: self._part(rect, block, band) for band in in_turn}

    def are_positive(self, rect: Rect, bands: Sequence[str]) -> bool:
        """True only if it is known of all these pixels, without another look at them."""
        block = self.read_for(rect)
        known = [self._positive.get((block, band)) for band in bands]
        return all(each is not None and each[rect.slices_in(block)[1]].all() for each in known)

    def forget(self) -> None:
        self._newest, self._positive = {}, {}

    def _part(self, rect: Rect, block: Rect, band: str) -> Array:
        """Only the newest block is kept. A tile that comes too late for its own is read alone."""
        with self._locks[band]:
            if (block, band) not in self._positive:
                self._newest.pop(band, None)
                plane = self._scene.read(block, [band])[band]
                plane.flags.writeable = False
                self._newest[band] = block, plane
                self._positive[block, band] = (plane.min(axis=0) > 0) & (plane.max(axis=0) < np.inf)
            if (held := self._newest.get(band)) and held[0] == block:
                return held[1][rect.slices_in(block)]
        return self._scene.read(rect, [band])[band]
