"""Where a scene's bands come from: a formula or another source. Files are in raster_source.py."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Callable, Protocol

import numpy as np
from numpy.typing import NDArray

from .layout import is_signed
from .separable import Separable, Terms
from .tiling import Rect

Plane = NDArray[Any]
Field = Callable[[Rect], Any]
"""Gives the values over a rectangle: a number, or an array that broadcasts to it."""


class Source(Protocol):
    @property
    def bands(self) -> Sequence[str]: ...

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        """Float32 planes of `rect`, NaN where there is no data. They may be read-only.

        Several threads may call it at once.
        """


@dataclass(frozen=True)
class FieldSource:
    band: str
    field: Field

    @property
    def bands(self) -> Sequence[str]:
        return [self.band]

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        values = np.asarray(self.field(rect), dtype=np.float32)
        return {self.band: np.broadcast_to(values, rect.shape)}


@dataclass(frozen=True)
class SmoothSource(FieldSource):
    """Of a field without gaps, whose part in the scene begins at the column and row `origin`."""

    field: Separable
    origin: tuple[int, int] = (0, 0)

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        return super().read(rect.shifted(*self.origin), bands)

    def terms(self, rect: Rect) -> Terms:
        return self.field.terms(rect.shifted(*self.origin))


def constant(band: str, value: float) -> FieldSource:
    return FieldSource(band, lambda _rect: value)


@dataclass(frozen=True)
class _SameBands:
    source: Source

    @property
    def bands(self) -> Sequence[str]:
        return self.source.bands


@dataclass(frozen=True)
class ConvertedSource(_SameBands):
    convert: Callable[[dict[str, Plane], Rect], dict[str, Plane]]

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        with np.errstate(over="ignore", invalid="ignore"):
            return self.convert(self.source.read(rect, bands), rect)


def with_gain(source: Source, power_gain: Field) -> Source:
    """Multiply every power by `power_gain`: I and Q by its square root, so the phase stays."""

    def convert(planes: dict[str, Plane], rect: Rect) -> dict[str, Plane]:
        gain = np.asarray(power_gain(rect), dtype=np.float32)
        root = np.sqrt(gain) if any(map(is_signed, planes)) else gain
        factors = {"i_": root, "q_": root, "in": np.float32(1)}
        return {name: plane * factors.get(name[:2], gain) for name, plane in planes.items()}

    return ConvertedSource(source, convert)


def masked_by(source: Source, keep: Field) -> Source:
    """`keep` may give None for a rectangle that is all valid."""

    def convert(planes: dict[str, Plane], rect: Rect) -> dict[str, Plane]:
        if (kept := keep(rect)) is None:
            return planes
        return {name: np.where(kept, plane, np.float32("nan")) for name, plane in planes.items()}

    return ConvertedSource(source, convert)


@dataclass(frozen=True)
class ShiftedSource(_SameBands):
    origin: Rect

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        return self.source.read(rect.shifted(self.origin.column, self.origin.row), bands)


def shifted(source: Source, origin: Rect) -> Source:
    if isinstance(source, SmoothSource):
        start = origin.shifted(*source.origin)
        return replace(source, origin=(start.column, start.row))
    return ShiftedSource(source, origin)


@dataclass(frozen=True)
class CombinedSource:
    """Bands that are weighted sums of other sources' bands."""

    sources: Sequence[Source]
    weights: Mapping[str, Mapping[str, float]]

    @property
    def bands(self) -> Sequence[str]:
        return list(self.weights)

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        needed = {name for band in bands for name in self.weights[band]}
        planes: dict[str, Plane] = {}
        for source in self.sources:
            if wanted := [name for name in source.bands if name in needed]:
                planes.update(source.read(rect, wanted))
        terms = {
            b: [np.float32(w) * planes[name] for name, w in self.weights[b].items()] for b in bands
        }
        return {band: sum(parts[1:], parts[0]) for band, parts in terms.items()}


@dataclass(frozen=True)
class PickedRowsSource(_SameBands):
    rows: Plane
    """The source's row behind each row."""

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        rows = self.rows[rect.row : rect.row + rect.height]
        runs = np.split(rows, np.flatnonzero(np.diff(rows) != 1) + 1)
        parts = [
            self.source.read(Rect(rect.column, int(r[0]), rect.width, len(r)), bands) for r in runs
        ]
        return {band: np.concatenate([part[band] for part in parts]) for band in bands}
