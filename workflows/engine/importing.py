"""Making a scene of what was read, with what the user knows and the files do not."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...algorithms.arrays import Array, from_decibels
from ...errors import PolSeaError, check_choice, check_range
from ...scenes.corrections import with_phase_offset
from ...scenes.files import PathLike
from ...scenes.layout import INCIDENCE, nesz_band
from ...scenes.readers import names
from ...scenes.readers.loose import gdal_name
from ...scenes.readers.maps import with_map
from ...scenes.scene import Scene, scene_metadata
from ...scenes.sources import FieldSource, masked_by, with_gain
from ...scenes.tiling import Rect
from ...scenes.writing import GeoTiff
from .jobs import Analysis, Job
from .monitor import Result, Silent
from .options import INCIDENCE_LIMITS, Options
from .pixels import EVERYTHING
from .selection import Selection

RANGE_DIRECTIONS = ("left to right", "right to left", "top to bottom", "bottom to top")
GAIN_LIMITS = (-200.0, 200.0)
PHASE_LIMITS = (-360.0, 360.0)
AUTOMATIC = "automatic"
QUANTITIES = (AUTOMATIC, *names.SYMBOLS.values())


def stated_quantity(quantity: str) -> str | None:
    """The readers' word for it, which Python callers may use too; None for automatic."""
    if quantity not in names.QUANTITIES:
        check_choice("QUANTITY", quantity, QUANTITIES)
    return names.quantity_in(quantity)


@dataclass(frozen=True)
class Additions:
    """What the user knows and the files do not."""

    gain: float
    incidence_near: float | None
    incidence_far: float | None
    range_direction: str
    quantity: str | None = None
    noise_removed: bool = False
    incidence_raster: PathLike | None = None
    nesz_raster: PathLike | None = None
    phase_offset: float | None = None

    def check(self, shared: Options) -> None:
        near, far = self.incidence_near, self.incidence_far
        check_range("GAIN", self.gain, *GAIN_LIMITS, "dB")
        check_choice("RANGE_DIRECTION", self.range_direction, RANGE_DIRECTIONS)
        check_range("INCIDENCE_NEAR", near, *INCIDENCE_LIMITS, "degrees")
        check_range("INCIDENCE_FAR", far, *INCIDENCE_LIMITS, "degrees")
        if (near is None) != (far is None):
            raise PolSeaError("Set both `incidence_near` and `incidence_far`, or neither.")
        if near is not None and far is not None and near > far:
            raise PolSeaError(
                "`incidence_near` is larger than `incidence_far`, but incidence grows with range. "
                "Swap them, and say with `range_direction` on which side the near edge is."
            )
        if [near, shared.incidence, self.incidence_raster or None].count(None) < 2:
            raise PolSeaError(
                "Set only one of `incidence`, `incidence_raster`, or `incidence_near` with "
                "`incidence_far`."
            )
        if self.nesz_raster and shared.nesz is not None:
            raise PolSeaError("Set either `nesz` or `nesz_raster`.")
        check_range("PHASE_OFFSET", self.phase_offset, *PHASE_LIMITS, "degrees")

    def recorded(self) -> dict[str, Any]:
        given = {
            name: value
            for name, value in vars(self).items()
            if value or isinstance(value, float) or name == "gain"
        }
        if self.incidence_near is None:
            del given["range_direction"]
        return {n: os.path.basename(v) if n.endswith("_raster") else v for n, v in given.items()}

    def applied_to(self, scene: Scene) -> Scene:
        scene = self._with_statements(scene)
        if self.phase_offset:
            scene = self._with_phase_offset(scene, self.phase_offset)
        if self.gain:
            factor = from_decibels(self.gain)
            scaled = (with_gain(source, lambda _rect: factor) for source in scene.sources)
            scene = replace(scene, sources=tuple(scaled))
        if self.incidence_raster:
            scene = with_map(scene, gdal_name(self.incidence_raster), [INCIDENCE])
        if self.nesz_raster:
            floors = [nesz_band(channel) for channel in scene.layout.channels]
            scene = with_map(scene, gdal_name(self.nesz_raster), floors)
        return self._with_ramp(scene)

    def _with_statements(self, scene: Scene) -> Scene:
        if self.noise_removed and scene.layout.kind == "S":
            raise PolSeaError(
                "`noise_removed` is set, but noise cannot be subtracted from single-look complex "
                "samples. Turn it off."
            )
        known = scene.acquisition
        quantity = self.quantity or known.quantity
        stated = replace(
            known,
            noise_subtracted=known.noise_subtracted or bool(self.noise_removed),
            quantity=None if quantity == names.SIGMA0 else quantity,
        )
        return replace(scene, acquisition=stated)

    @staticmethod
    def _with_phase_offset(scene: Scene, degrees: float) -> Scene:
        layout = scene.layout
        if not layout.has_phase:
            raise PolSeaError(
                f"`phase_offset` is set, but {layout.title} has no phase. Leave it empty."
            )
        if layout.is_matrix and len(layout.channels) == 4:
            caution = (
                "The phase offset is corrected in full only between HH and VV: this matrix has "
                "merged HV and VH, so its cross-pol stays too low. Use complex samples if you can."
            )
            scene = replace(scene, warnings=(*scene.warnings, caution))
        return with_phase_offset(scene, degrees)

    def _with_ramp(self, scene: Scene) -> Scene:
        if self.incidence_near is None or self.incidence_far is None:
            return scene
        down_rows, reverse = divmod(RANGE_DIRECTIONS.index(self.range_direction), 2)
        length = scene.height if down_rows else scene.width
        angles = np.linspace(self.incidence_near, self.incidence_far, length)[
            :: -1 if reverse else 1
        ]

        def ramp(rect: Rect) -> Array:
            rows, columns = rect.slices_in(scene.rect)
            return angles[rows, None] if down_rows else angles[columns]

        return scene.with_sources(FieldSource(INCIDENCE, ramp))


def cut_to_area(scene: Scene, options: Options) -> Scene:
    area = Selection.of(scene, replace(options, exclude=None), Silent()).area
    return scene.subset(area.bounds) if area else scene


def as_written(job: Job) -> Scene:
    """What `write_scene` would write, without a copy."""
    scene = replace(job.scene, warnings=(), notes=(), cautions=tuple(job.monitor.warnings))
    if job.selection.is_everything:
        return scene
    return scene.with_sources(masked_by(scene, job.selection.mask))


def write_scene(job: Job, output: PathLike, parameters: dict[str, Any]) -> Result:
    scene = job.scene
    if not scene.has_incidence:
        job.monitor.info(
            "The scene has no incidence angle. `incidence_raster` can add one, or "
            "`incidence_near` and `incidence_far`."
        )
    has_floor = any(map(scene.noise_band, scene.layout.channels))
    if not (has_floor or scene.acquisition.noise_subtracted):
        job.monitor.info("The scene has no noise floor. `nesz` can add one.")
    file = GeoTiff(output, EVERYTHING.bands(scene), scene_metadata(scene.layout, scene.acquisition))
    analysis = Analysis(
        lambda tile: tile.pixels.bands, needs=replace(EVERYTHING, apart=not scene.layout.has_phase)
    )
    return job.run(analysis, {"OUTPUT": file}, parameters)
