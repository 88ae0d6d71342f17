"""Sources that turn a file's own numbers into the scene format's units."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..layout import INCIDENCE
from ..scene import Scene
from ..sources import Plane, Source
from ..tiling import Rect
from .names import AMPLITUDE, DECIBELS, INTENSITY

RADIANS = "radians"
_UNTAGGED_NODATA = (-999, -9999, -32767, -32768, -99999)
_HUGE = 1e30
_PER_DECIBEL = np.float32(np.log(10) / 10)


def without_fill(stored: Scene, bands: Sequence[str], zero_too: Collection[str] = ()) -> Source:
    """Infinities and the usual marks for nodata as NaN. Exports often leave them untagged."""

    def convert(band: str, plane: Plane, _rect: Rect) -> Plane:
        if (band in zero_too or band == INCIDENCE) and not plane.all():
            plane = with_nan(plane, plane == 0)
        lowest, highest = np.fmin.reduce(plane, axis=None), np.fmax.reduce(plane, axis=None)
        if lowest > max(_UNTAGGED_NODATA) and highest < _HUGE:
            return plane
        return with_nan(plane, np.isin(plane, _UNTAGGED_NODATA) | (np.abs(plane) > _HUGE))

    return _Converted(stored, bands, convert)


def converted(stored: Scene, units: Mapping[str, str]) -> Source:
    """Those of the bands that are not yet in the scene format's units."""

    def convert(band: str, plane: Plane, rect: Rect) -> Plane:
        if units[band] == DECIBELS and not plane.all():
            # 0 dB is a value, unless no channel has another. As fill it would outshine any sea.
            is_fill = plane == 0
            for other in stored.read(rect, [b for b in units if b != band]).values():
                is_fill &= (other == 0) | np.isnan(other)
            plane = with_nan(plane, is_fill)
        return linear(plane, units[band])

    return _Converted(stored, [band for band in units if units[band] != INTENSITY], convert)


def with_nan(plane: Plane, is_fill: Plane) -> Plane:
    return np.where(is_fill, np.float32("nan"), plane)


def linear(plane: Plane, unit: str) -> Plane:
    with np.errstate(over="ignore"):
        if unit == DECIBELS:
            return np.asarray(np.exp(plane * _PER_DECIBEL))
        if unit == AMPLITUDE:
            return plane * plane
    return np.degrees(plane) if unit == RADIANS else plane


@dataclass(frozen=True)
class _Converted:
    stored: Scene
    bands: Sequence[str]
    convert: Callable[[str, Plane, Rect], Plane]

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        return {
            b: self.convert(b, plane, rect) for b, plane in self.stored.read(rect, bands).items()
        }
