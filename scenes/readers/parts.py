"""What the readers of sensor products share."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from ...errors import PolSeaError
from .. import files
from ..acquisition import Acquisition
from ..fields import GridField
from ..georeference import Georeference
from ..layout import ALL_CHANNELS, DETECTED, INCIDENCE, Layout, canonical_channel, nesz_band
from ..raster_source import RasterSource, is_complex
from ..scene import Scene
from ..separable import Separable
from ..sources import ConvertedSource, Field, FieldSource, Plane, SmoothSource, Source
from ..tiling import Rect

SPEED_OF_LIGHT = 299_792_458.0
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PIXELS_AT_ONCE = 450_000
_PLAUSIBLE_NOISE = (1e-7, 1.0)  # -70 to 0 dB


def unsupported(what: str, instead: str) -> PolSeaError:
    return PolSeaError(f"{what} is not supported. {instead}")


def member(folder: str, relative: str, what: str) -> str:
    """A file that the metadata names, in any letter case. It must lie inside the product."""
    path = folder
    for name in relative.replace("\\", "/").split("/"):
        if name not in ("", "."):
            path = files.listing(path).get(name.lower(), "") if path else ""
    if not path or files.is_folder(path):
        raise PolSeaError(
            f"The product lacks {what}: {posixpath.join(folder, relative)} is missing. "
            "Restore it, or unpack the product again."
        )
    return path


def checked_channel(name: str) -> str:
    if (channel := canonical_channel(name)) not in ALL_CHANNELS:
        raise unsupported(f"The polarisation {name!r}", "Use HH, HV, VH, VV or compact-pol data.")
    return channel


def squared(source: Source, offset: float = 0) -> Source:
    """Amplitudes as powers. Zero is fill, and stays zero."""

    def convert(planes: dict[str, Plane], _rect: Rect) -> dict[str, Plane]:
        return {
            n: p * p + np.float32(offset) * (p != 0) if offset else p * p for n, p in planes.items()
        }

    return ConvertedSource(source, convert)


def calibrated_power(amplitudes: RasterSource, gain: Field, zero_is_fill: bool) -> Source:
    """`squared`, `zero_as_fill` and `with_gain` in half their time: in place, within the cache."""

    def convert(planes: dict[str, Plane], rect: Rect) -> dict[str, Plane]:
        (plane,) = planes.values()
        for strip in rect.tiles(max(_PIXELS_AT_ONCE // rect.width, 1), rect.width):
            part = plane[strip.slices_in(rect)]
            part *= part
            if zero_is_fill and not part.min() > 0:
                part[part == 0] = np.nan
            part *= gain(strip)
        return planes

    return ConvertedSource(amplitudes, convert)


def zero_as_fill(source: Source) -> Source:
    """For detected images in which no measured sample is 0."""

    def convert(planes: dict[str, Plane], _rect: Rect) -> dict[str, Plane]:
        nan = np.float32("nan")
        return {n: p if p.min() > 0 else np.where(p == 0, nan, p) for n, p in planes.items()}

    return ConvertedSource(source, convert)


def columns_between(first: Plane, last: Plane, rect: Rect) -> Plane | None:
    """A mask of `rect` from each of its lines' first and last valid column; None if all are."""
    columns = rect.column + np.arange(rect.width)
    if first.max() <= columns[0] and last.min() >= columns[-1]:
        return None
    return (columns >= first[:, None]) & (columns <= last[:, None])


def matrix_weights(channels: tuple[str, ...], stored: set[str]) -> dict[str, dict[str, float]]:
    """C2 or C3 from plain products such as HHHV, which lack the covariance matrix's factors."""
    if len(channels) == 2:
        vector = [{channel: 1.0} for channel in channels]
    else:
        cross = [channel for channel in ("HV", "VH") if channel * 2 in stored]
        vector = [{"HH": 1.0}, dict.fromkeys(cross, 2**0.5 / len(cross)), {"VV": 1.0}]
    weights: dict[str, dict[str, float]] = {}
    for row, first in enumerate(vector):
        for column, second in list(enumerate(vector))[row:]:
            for part in ("",) if row == column else ("_real", "_imag"):
                terms = weights[f"C{row + 1}{column + 1}{part}"] = {}
                for a, b in ((a, b) for a in first for b in second):
                    term, sign = (
                        (a + b, 1) if a + b in stored else (b + a, -1 if part == "_imag" else 1)
                    )
                    name = term if a == b else term + (part or "_real")
                    terms[name] = terms.get(name, 0) + sign * first[a] * second[b]
    return weights


def product_bands(term: str) -> dict[str, int]:
    """The band names of one plain product, for `matrix_weights`."""
    return {term: 1} if term[:2] == term[2:] else {f"{term}_real": 1, f"{term}_imag": 1}


@dataclass
class Parts:
    """A scene in the making."""

    path: str
    image: Rect
    sources: list[Source] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    most_images: int = 4

    def raster(self, dataset: Any, numbers: Mapping[str, int], path: str) -> RasterSource:
        if (dataset.RasterYSize, dataset.RasterXSize) != self.image.shape:
            raise PolSeaError(
                f"{path} has {dataset.RasterXSize} by {dataset.RasterYSize} pixels, and the product's "
                f"metadata says {self.image.width} by {self.image.height}. Restore the original "
                "image: a cropped one no longer fits the calibration tables."
            )
        self.files.append(path)
        return RasterSource(dataset, numbers, path, self.most_images)

    def channel(
        self, name: str, dataset: Any, path: str, has_phase: bool, offset: float = 0
    ) -> Source:
        """One channel's image as I and Q, or its amplitudes as power, not yet calibrated."""
        samples = self.samples(name, dataset, path, has_phase)
        return samples if has_phase else squared(samples, offset)

    def samples(self, name: str, dataset: Any, path: str, has_phase: bool) -> RasterSource:
        """One channel's I and Q, or amplitudes, as they are stored."""
        count, in_one_band = dataset.RasterCount, is_complex(dataset.GetRasterBand(1))
        if count != (2 if has_phase and not in_one_band else 1) or (in_one_band and not has_phase):
            kind = "complex samples" if has_phase else "one band of amplitudes"
            raise PolSeaError(
                f"{path} should hold {kind}, and does not. Restore the original image."
            )
        if has_phase:
            return self.raster(dataset, {f"i_{name}": 1, f"q_{name}": count}, path)
        return self.raster(dataset, {f"sigma0_{name}": 1}, path)

    def add_incidence(self, angles: GridField) -> None:
        if 0 < np.median(angles.values[np.isfinite(angles.values)]) < 90:
            self._add_field(INCIDENCE, angles, angles)
        else:
            self.warnings.append("The product's incidence angles are absurd, and are left out.")

    def add_noise(self, channel: str, floor: Field, judged_by: Field | None = None) -> None:
        """`floor` is linear σ0. A placeholder or an absurd table is left out."""
        height, width = self.image.shape
        probes = (Rect(0, row * height // 8, width, 1) for row in (1, 3, 4, 5, 7))
        with np.errstate(all="ignore"):
            values = np.concatenate([np.ravel((judged_by or floor)(rect)) for rect in probes])
        values = values[~np.isnan(values)]
        low, high = _PLAUSIBLE_NOISE
        if values.size and np.mean((values > low) & (values < high)) > 0.5:
            self._add_field(nesz_band(channel), floor, lambda rect: _positive(floor(rect)))
        else:
            fault = "holds absurd values" if values.any() else "is all zero"
            self.warnings.append(
                f"The noise table of {channel} {fault}, so the scene has no noise floor for it. "
                "Set `nesz` if you know the floor."
            )

    def _add_field(self, band: str, values: Field, with_gaps: Field) -> None:
        if isinstance(values, Separable) and values.is_positive(self.image):
            self.sources.append(SmoothSource(band, values))
        else:
            self.sources.append(FieldSource(band, with_gaps))

    def scene(self, layout: Layout, place: Georeference, acquisition: Acquisition) -> Scene:
        return Scene(
            *(self.path, self.image.width, self.image.height, layout, tuple(self.sources)),
            *(place, acquisition, (self.path, *self.files), tuple(self.warnings)),
            notes=tuple(self.notes),
        )


def _positive(floor: Plane) -> Plane:
    return floor if floor.min() > 0 else np.where(floor > 0, floor, np.float32("nan"))


def layout_of(channels: list[str], has_phase: bool) -> Layout:
    return Layout("S" if has_phase else DETECTED, tuple(c for c in ALL_CHANNELS if c in channels))


def image_of(width: float, height: float) -> Rect:
    if not (1 <= width < 2**21 and 1 <= height < 2**21):
        raise ValueError(f"an image of {width:g} by {height:g} pixels")
    return Rect(0, 0, int(width), int(height))


def positive(value: float, what: str) -> float:
    if not 0 < value < np.inf:
        raise ValueError(f"{what} is {value:g}")
    return value


def iso_time(text: str) -> str | None:
    """From "14-Jan-2010 19:35:51", whatever the machine's language."""
    match = re.match(r"(\d+)-(\w{3})-(\d{4}) (\d+):(\d+):(\d+)", text)
    if not match or match[2].lower() not in _MONTHS:
        return None
    day, month, year, *clock = match.groups()
    hour, minute, second = map(int, clock)
    return (
        datetime(
            int(year), _MONTHS.index(month.lower()) + 1, int(day), hour, minute, second
        ).isoformat()
        + "Z"
    )
