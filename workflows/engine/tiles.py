"""The window rules: what a kernel sees of a scene, and which of its results count."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Callable, Generic, TypeVar

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.windows import Span, Window, WindowAverage
from ...scenes.layout import INCIDENCE
from ...scenes.tiling import Rect
from ...scenes.writing import BLOCK
from .pixels import Pixels

Value = TypeVar("Value")
COARSE_STEP = 4


class _once(Generic[Value]):
    """Before Python 3.12, `cached_property` lets one thread at a time work for all instances."""

    def __init__(self, make: Callable[[Any], Value]) -> None:
        self._make = make

    def __get__(self, instance: Any, _owner: type | None = None) -> Value:
        value = instance.__dict__[self._make.__name__] = self._make(instance)
        return value


def reach(output: Rect, window: Window) -> Rect:
    """The input under the windows of a rectangle of output. It may jut out of the image."""
    column, width = window.columns.reach(output.column, output.width)
    row, height = window.rows.reach(output.row, output.height)
    return Rect(column, row, width, height)


def tile_shape(window: Window, margin: int) -> tuple[int, int]:
    """Output rows and columns per tile: small for the cache, but not mostly overlap."""
    overlap_rows, overlap_columns = (
        span.size - span.step + 2 * margin for span in (window.rows, window.columns)
    )
    rows = BLOCK * (1 if overlap_rows <= 32 else 2 if overlap_rows <= 128 else 4)
    columns = BLOCK * (8 if max(overlap_rows, overlap_columns) <= 128 else 4)
    if min(window.rows.step, window.columns.step) >= COARSE_STEP and columns > 4 * BLOCK:
        # Little is done for each pixel, and on small tiles threads would wait for the interpreter.
        rows, columns = 2 * BLOCK, 12 * BLOCK
    return max(rows // window.rows.step, 1), max(columns // window.columns.step, 1)


def roomy_tile_shape(window: Window, margin: int, threads: int) -> tuple[int, int]:
    """Twice as tall, where few threads leave the memory. Less is then read twice."""
    rows, columns = tile_shape(window, margin)
    return (2 * rows if threads <= 2 and rows * window.rows.step <= BLOCK else rows), columns


def _inside(span: Span, first: int, count: int, length: int) -> Array:
    starts = np.arange(first, first + count) * span.step - span.lead
    return np.asarray(np.clip(starts + span.size, 0, length) - np.clip(starts, 0, length))


def _are_equal(first: Array, second: Array) -> bool:
    return np.array_equal(first[-1], second[-1]) and np.array_equal(first, second)


@dataclass(frozen=True)
class Tile:
    """The pixels under a rectangle of output, and `margin` more on each side.

    Pixels beyond the image's edge are there too, marked invalid.
    """

    pixels: Pixels
    output: Rect
    image: Rect
    window: Window
    margin: int
    checkpoint: Callable[[], None]

    def inner(self, plane: Array) -> Array:
        """A plane without its margin."""
        return (
            plane[self.margin : -self.margin, self.margin : -self.margin] if self.margin else plane
        )

    @_once
    def windows(self) -> WindowAverage:
        """Averages planes that have no margin."""
        return WindowAverage(self.inner(self.pixels.valid), self.window, self.checkpoint)

    def of_channel(self, channel: str) -> Tile:
        """Under `Needs.apart`, the tile without that channel's holes. See `where_usable`."""
        pixels = self.pixels.of_channel(channel)
        return self if pixels is self.pixels else replace(self, pixels=pixels)

    def where_usable(self, plane: Array) -> Array:
        """A result of `of_channel`'s tile, emptied where its windows have too few pixels."""
        if self.windows.all_valid:
            return plane
        return plane & self.usable if plane.dtype == bool else np.where(self.usable, plane, np.nan)

    def average(self, plane: Array) -> Array:
        return self.windows(self.inner(plane))

    def ancillary(self, band: str) -> Array:
        """Each window's mean of the incidence, or of a noise floor."""
        if self._has_quick_means(band):
            inner = slice(self.margin, -self.margin or None)
            return self.pixels.smooth[band][inner, inner].means(self.windows)
        return self.windows.of_known(self.inner(self.pixels.bands[band]))

    def _has_quick_means(self, band: str) -> bool:
        return band in self.pixels.smooth and self.window.rows.step * self.window.columns.step > 1

    @_once
    def incidence(self) -> Array:
        return self.ancillary(INCIDENCE)

    @_once
    def floors(self) -> Mapping[str, Array]:
        """Each window's mean noise floor, for the channels that have one."""
        means: dict[str, Array] = {}
        planes, bands = self.pixels.bands, self.pixels.floor_bands
        for channel, band in bands.items():
            others = () if self._has_quick_means(band) else means
            twin = next((c for c in others if _are_equal(planes[bands[c]], planes[band])), None)
            means[channel] = means[twin] if twin else self.ancillary(band)
        return means

    @_once
    def usable(self) -> Array:
        """The outputs whose window has enough valid pixels."""
        if self.windows.all_valid:
            return np.ones(self.output.shape, dtype=bool)
        if self.window == Window.square(1):
            return self.windows.valid
        rows = _inside(self.window.rows, self.output.row, self.output.height, self.image.height)
        columns = _inside(
            self.window.columns, self.output.column, self.output.width, self.image.width
        )
        count = self.windows.count
        usable = (count > 0) & (2 * count >= np.outer(rows, columns))
        if self.window.keeps_grid:
            usable &= self.window.centres(self.windows.valid)
        return np.asarray(usable)
