"""Tiles of any shape, gathered into a file's whole blocks so that each is written once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from .sources import Plane
from .tiling import Rect

Planes = Mapping[str, Plane]


@dataclass
class _Unfinished:
    planes: Planes
    missing: int


class Blocks:
    def __init__(self, image: Rect, height: int, width: int) -> None:
        self._image, self._height, self._width = image, height, width
        self._unfinished: dict[Rect, _Unfinished] = {}

    def add(self, rect: Rect, planes: Planes) -> Iterator[tuple[Rect, Planes]]:
        """What is finished, in whole blocks. Tiles come row by row, and may leave gaps."""
        yield from self.above(rect.row)
        under = self._under(rect)
        if under and under[0] in rect and under[-1] in rect:
            yield rect, planes
            return
        for block in under:
            part = rect.within(block)
            new = {name: plane[part.slices_in(rect)] for name, plane in planes.items()}
            if part == block:
                yield block, new
                continue
            if block not in self._unfinished:
                empty = {name: np.full(block.shape, np.nan, np.float32) for name in planes}
                self._unfinished[block] = _Unfinished(empty, block.width * block.height)
            held = self._unfinished[block]
            for name, plane in new.items():
                held.planes[name][part.slices_in(block)] = plane
            held.missing -= part.width * part.height
            if not held.missing:
                yield block, self._unfinished.pop(block).planes

    def above(self, row: int) -> Iterator[tuple[Rect, Planes]]:
        """Those that end above a row, with NaN in their gaps. They are given up."""
        for block in [block for block in self._unfinished if block.row + block.height <= row]:
            yield block, self._unfinished.pop(block).planes

    def _under(self, rect: Rect) -> list[Rect]:
        height, width = self._height, self._width
        return [
            Rect(column, row, width, height).within(self._image)
            for row in range(rect.row // height * height, rect.row + rect.height, height)
            for column in range(rect.column // width * width, rect.column + rect.width, width)
        ]
