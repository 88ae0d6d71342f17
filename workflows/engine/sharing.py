"""Blocks of a scene that are calibrated once, for all the workflows of a pass."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.windows import Window
from ...scenes.scene import Scene
from ...scenes.tiling import Rect

_MARGIN = 80  # pixels, as far as the ship search reaches on a Sentinel-1 product
_RIM = 640  # columns. Fill lies at the sides, and a tile with any of it takes twice as long
_KEPT = 2  # one for each worker


@dataclass(frozen=True)
class _Band:
    plane: Array
    is_positive: Array
    """And finite, for each column."""

    @classmethod
    def of(cls, plane: Array) -> _Band:
        plane.flags.writeable = False
        return cls(plane, (plane.min(axis=0) > 0) & (plane.max(axis=0) < np.inf))


@dataclass(frozen=True)
class _Held:
    locks: dict[str, threading.Lock]
    bands: dict[str, _Band] = field(default_factory=dict)


class SharedBlocks:
    """A source for the scene's channels. What does not fit a block is read as usual."""

    def __init__(self, scene: Scene, blocks: Sequence[Rect]) -> None:
        """`blocks` cover the scene, row by row."""
        self._scene, self._blocks = scene, blocks
        self._grown = [block.grown(_MARGIN).within(scene.rect) for block in blocks]
        self._held: dict[Rect, _Held] = {}
        self._lock = threading.Lock()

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
        return next(
            (each for each in self._grown if 2 * rect.height > each.height and rect in each), rect
        )

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Array]:
        if (block := self.read_for(rect)) is rect:
            return self._scene.read(rect, bands)
        part = rect.slices_in(block)
        return {name: band.plane[part] for name, band in self._bands(block, bands).items()}

    def are_positive(self, rect: Rect, bands: Sequence[str]) -> bool:
        """True only if it is known of all these pixels, without another look at them."""
        if (block := self.read_for(rect)) is rect:
            return False
        _, columns = rect.slices_in(block)
        return all(band.is_positive[columns].all() for band in self._bands(block, bands).values())

    def _bands(self, block: Rect, names: Sequence[str]) -> dict[str, _Band]:
        with self._lock:
            held = self._held.get(block) or _Held({band: threading.Lock() for band in self.bands})
            self._held = dict([*{**self._held, block: held}.items()][-_KEPT:])
        # A band that another worker is calibrating comes last.
        for name in sorted(names, key=lambda name: held.locks[name].locked()):
            with held.locks[name]:
                if name not in held.bands:
                    held.bands[name] = _Band.of(self._scene.read(block, [name])[name])
        return {name: held.bands[name] for name in names}

    def forget(self) -> None:
        self._held = {}
