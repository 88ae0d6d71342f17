"""Maps of surface, double-bounce and volume power: their noise, their cautions and their picture."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any, Callable

import numpy as np

from ...algorithms.arrays import Array, in_chunks, to_decibels
from ...algorithms.polarimetry.hermitian import Hermitian
from ...algorithms.windows import Window
from ...scenes.files import PathLike
from ...scenes.writing import GeoTiff
from .jobs import Analysis, Job
from .monitor import Result, Stage
from .noise import Floors, check_cross_phase, floors_for
from .pixels import Needs
from .publishing import Planes
from .snr import low_snr, share_of, warn_of_low_snr
from .speckle import FEWEST_LOOKS, has_few_looks
from .stretching import stretched, survey
from .tiles import Tile, tile_shape

_COLOURS = {"red": "double_power", "green": "volume_power", "blue": "surface_power"}
_BELOW_THE_DARKEST_DB = 6  # a part is weaker than the total
_SURVEY = 0.25  # of the progress bar


@dataclass(frozen=True)
class PowerMap:
    bands: Sequence[str]
    basis: Array
    split: Callable[[Hermitian], Planes]
    review: Callable[[Job, Counter[str]], None]
    converted: Callable[[Hermitian], Hermitian] = lambda matrix: matrix
    """Turns a matrix in `basis` into the one that is split."""


def write_power_map(
    job: Job,
    power_map: PowerMap,
    window: Window,
    paths: tuple[PathLike, PathLike | None],
    settings: Mapping[str, Any],
) -> Result:
    """`paths` are those of the map and of the picture. `settings` holds the choices of noise."""
    channels, subtract = job.scene.layout.channels, settings["subtract_noise"]
    floors = floors_for(job, settings["noise"], channels, subtract)
    check_cross_phase(job)
    _warn_of_few_looks(job, window)
    kernel = _Kernel(power_map, floors, bool(subtract and floors.channels))
    outputs = {"OUTPUT": GeoTiff(paths[0], power_map.bands)}
    record = {**settings, "subtract_noise": kernel.subtracted}
    if paths[1]:
        low, high = survey(job, kernel.total_level, ["total"], window, _SURVEY)["total"]
        kernel = replace(kernel, stretch=(low - _BELOW_THE_DARKEST_DB, high))
        outputs["RGB"] = GeoTiff(paths[1], list(_COLOURS), byte_nodata=0, kind="rgb")
        record["stretch_db"] = kernel.stretch
    rows, columns = tile_shape(window, floors.margin)
    narrow = rows, max(columns // 2, 1)  # so many planes would fill the memory
    analysis = Analysis(kernel, window, Needs(noise=floors.measured is None), floors.margin, narrow)
    rest = Stage(job.monitor, _SURVEY if paths[1] else 0, 1)
    return job.run(analysis, outputs, record, partial(_review, job, power_map), rest)


@dataclass(frozen=True)
class _Kernel:
    power_map: PowerMap
    floors: Floors
    subtracted: bool
    stretch: tuple[float, float] | None = None

    def __call__(self, tile: Tile) -> Planes:
        matrix, planes = self._mean(tile), {}
        if floors := self.floors(tile):
            noise = tile.pixels.samples.noise_matrix(self.power_map.basis, floors)
            noise = self.power_map.converted(noise)
            planes.update(low_snr("the total power", _span(matrix), _span(noise)))
            matrix = matrix - noise if self.subtracted else matrix
        return {**planes, **in_chunks(self._of_pixels, *matrix.planes)}

    def total_level(self, tile: Tile) -> Planes:
        return {"total": to_decibels(_span(self._mean(tile)))}

    def _mean(self, tile: Tile) -> Hermitian:
        return self.power_map.converted(
            tile.pixels.samples.matrix(self.power_map.basis, tile.average)
        )

    def _of_pixels(self, *elements: Array) -> Planes:
        matrix = Hermitian(elements)
        planes, no_echo = dict(self.power_map.split(matrix)), _span(matrix) <= 0
        if no_echo.any():
            planes = {
                name: plane & ~no_echo if plane.dtype == bool else np.where(no_echo, np.nan, plane)
                for name, plane in planes.items()
            }
        if self.stretch:
            for colour, band in _COLOURS.items():
                level = stretched(to_decibels(planes[band]), *self.stretch)
                planes[colour] = np.where(no_echo, np.nan, level)
        return {**planes, "under_noise": no_echo}


def _span(matrix: Hermitian) -> Array:
    return reduce(np.add, matrix.diagonal())


def _warn_of_few_looks(job: Job, window: Window) -> None:
    if has_few_looks(job, window):
        job.monitor.warn(
            f"Under {FEWEST_LOOKS} looks, the volume comes out too low, and the other powers too "
            "high. Use a larger `window`."
        )


def _review(job: Job, power_map: PowerMap, counts: Counter[str]) -> None:
    warn_of_low_snr(job, counts)
    if (share := share_of(counts, "under_noise")) > 0.01:
        job.monitor.warn(
            f"The total power is at or under the noise floor in {share:.0%} of the windows, which "
            "are nodata. Use a larger `window`."
        )
    power_map.review(job, counts)
