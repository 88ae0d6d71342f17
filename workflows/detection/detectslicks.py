"""Slicks and other dark areas, as polygons."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any

import numpy as np

from ...algorithms.arrays import Array, from_decibels, to_decibels
from ...algorithms.detection import slicks
from ...algorithms.detection.dark_areas import Trend, contrast_and_clean
from ...algorithms.detection.packed_image import PackedImage
from ...algorithms.detection.patches import Patch
from ...dependencies import require
from ...errors import PolSeaError, check_range, check_whole
from ...scenes.files import PathLike
from ...scenes.layout import INCIDENCE
from ...scenes.nearest import Points
from ...scenes.polygons import Polygons
from ...scenes.table import Table
from ..engine.detecting.overview import LEVEL, Overview, noise_name, overview_of
from ..engine.detecting.slick_rows import Sea, slick_table
from ..engine.detecting.surface import pixel_size
from ..engine.jobs import Job
from ..engine.monitor import Result, Stage
from ..engine.options import Options, PolygonInput
from ..engine.passes import is_in_first_pass
from ..engine.requirements import CHANNEL_CHOICES, channels_with_noise, chosen_channel
from ..engine.selection import load_polygons
from ..engine.snr import LOW_SNR, MUCH
from ..engine.table_outputs import write_tables

LIMITS: dict[str, tuple[Any, Any]] = {
    "threshold": (0.5, 30.0),
    "window": (3, 101),
    "min_pixels": (1, 10**9),
    "surroundings": (50, 100_000),
}
_MOST_SEARCHING = 2  # threads: each holds the interpreter for about a third of its time
MOST_AREAS = 10_000
_PREFERRED = ("VV", "HH", "RV", "LV", "RH", "LH", "VH", "HV")
_CLEAN_SHARE = 0.7
_USUAL_THRESHOLD, _USUAL_WINDOW = 3.0, 9  # of the search for wide areas
_SMALLEST, _SMALLEST_WIDE = 30, 1000  # pixels
_BROADEST, _USUAL_PIXEL = 2000.0, 10.0  # metres


def detectslicks(
    source: PathLike,
    output: PathLike,
    *,
    threshold: float | None = None,
    channel: str = CHANNEL_CHOICES[0],
    window: int | None = None,
    min_pixels: int | None = None,
    surroundings: int = 1000,
    ships: PolygonInput | None = None,
    **options: Any,
) -> Result:
    """Write a polygon for each area that is darker than the sea around it.

    Without `threshold`, the sea's own spread sets how much darker. Without `window`, every width
    is sought. `ships` is a layer of points. The search is in the power as measured, and damping
    ratios have the noise subtracted.
    """
    require("scipy")
    settings: dict[str, Any] = {
        "threshold": threshold,
        "window": window,
        "min_pixels": min_pixels,
        "surroundings": surroundings,
    }
    for name, limits in LIMITS.items():
        (check_range if name == "threshold" else check_whole)(name.upper(), settings[name], *limits)
    job = Job.open("detectslicks", source, Options(**options))
    used = chosen_channel(job.scene, channel, _PREFERRED, "Slick detection")
    noisy = channels_with_noise(job, job.scene.layout.channels, warn=False)
    vessels = cache(partial(_ships, job, ships))
    if not is_in_first_pass():  # in which a batch is still seeking them
        vessels()

    @np.errstate(all="ignore")
    def make() -> dict[str, Table]:
        reading = Stage(job.monitor, 0, 0.4)
        overview = overview_of(job, used, noisy, int(window or _USUAL_WINDOW), reading)
        rules = _rules(job, overview, threshold, window, min_pixels)
        sea = _sea(job, overview, threshold or _USUAL_THRESHOLD, surroundings)
        table = slick_table(job, overview, sea, _patches(job, overview, sea, rules), vessels())
        _review(job, overview, table)
        return {"OUTPUT": table}

    file = ships.path if isinstance(ships, Polygons) else os.fspath(ships or "")
    record = {**settings, "channel": used, **job.options.overrides()}
    record["ships"] = os.path.basename(file) or None
    inputs = (*job.input_files, file)
    return write_tables("detectslicks", record, {"OUTPUT": output}, make, job.monitor, inputs)


def _ships(job: Job, given: PolygonInput | None) -> Points | None:
    if given is None:
        return None
    layer = load_polygons(given)
    if not (job.scene.georeference.crs and (layer.crs or not layer.shapes)):
        raise PolSeaError(
            "The distance to ships needs a CRS for both the scene and `ships`, and points on the "
            "map, which a CSV does not hold. Give a GeoPackage, or leave `ships` empty."
        )
    ghosts = layer.attributes.get("ghost", [None] * len(layer.shapes))
    real = [shape for shape, ghost in zip(layer.shapes, ghosts) if ghost != 1]
    return Points.of(real, layer.crs)


def _rules(
    job: Job,
    overview: Overview,
    threshold: float | None,
    window: int | None,
    min_pixels: int | None,
) -> slicks.Rules:
    if window is not None and threshold is None:
        threshold = _USUAL_THRESHOLD
    smallest, wide = min_pixels or _SMALLEST, min_pixels or _SMALLEST_WIDE
    if threshold is None:
        wide = max(wide, _SMALLEST_WIDE)
    area = overview.cell**2
    broadest = _BROADEST / np.nan_to_num(pixel_size(job.scene), nan=_USUAL_PIXEL) / overview.cell
    return slicks.Rules(threshold, window is not None, smallest / area, wide / area, broadest)


def _sea(job: Job, overview: Overview, threshold: float, surroundings: int) -> Sea:
    power = overview.cells[LEVEL]
    valid = np.isfinite(power)
    if valid.sum() < 100:
        raise PolSeaError(
            "Too little of the scene is valid to tell what its sea is like. Widen `area`. If the "
            "water is a lake or lies close to the shore, set `land` to keep."
        )
    trend = Trend(overview.cells.get(INCIDENCE), valid)
    levels = to_decibels(np.maximum(power, 1e-3 * np.nanmedian(np.abs(power))))
    width = max(int(surroundings) // overview.step, 3)
    contrast, clean = contrast_and_clean(levels, trend, threshold, width, job.monitor.checkpoint)
    if (share := clean.sum() / valid.sum()) < _CLEAN_SHARE:
        job.monitor.warn(
            f"Only {share:.0%} of the scene looks like one even sea. If it holds land or ice, give "
            "that as `exclude`, or the sea itself is taken for a slick."
        )
    return Sea(trend, contrast, clean)


def _patches(job: Job, overview: Overview, sea: Sea, rules: slicks.Rules) -> list[Patch]:
    image, cell = overview.image, overview.cell
    drawn = overview.step if rules.fixed_window else cell
    job.monitor.info(
        f"Slicks are sought in {overview.channel}, in cells of {drawn} by {drawn} pixels."
    )
    areas, dropped = slicks.rough_areas(sea.contrast, image.side, rules)
    if len(areas) > MOST_AREAS:
        raise PolSeaError(
            f"There are over {MOST_AREAS} dark areas. Raise `threshold`, `window` or `min_pixels`."
        )
    level = (overview.cells[LEVEL] / from_decibels(sea.contrast)).astype(np.float32)
    wide = list(slicks.wide_patches(image, areas, level, rules, _progress(job, 0.4, 0.5)))
    narrow, left = ([], 0) if rules.fixed_window else _narrow_patches(job, image, rules)
    if left:
        job.monitor.warn_of_rows(
            f"Only the {slicks.MOST_TRACES} most significant narrow features were outlined, and up "
            f"to {left} were not. Narrow `area` to see them."
        )
    patches = slicks.merged(image, wide, narrow)
    small = [patch.cells for patch in patches if patch.cells < rules.smallest]
    _tell_of_small(job, np.concatenate([dropped, small]) * cell**2)
    return [patch for patch in patches if patch.cells >= rules.smallest]


def _narrow_patches(job: Job, image: PackedImage, rules: slicks.Rules) -> tuple[list[Patch], int]:
    workers = ThreadPoolExecutor(min(job.options.thread_count, _MOST_SEARCHING), "polsea")
    try:
        return slicks.narrow_patches(image, rules, _progress(job, 0.5, 0.95), workers.map)
    finally:
        workers.shutdown(cancel_futures=True)


def _progress(job: Job, start: float, end: float) -> slicks.Progress:
    stage = Stage(job.monitor, start, end)

    def report(share: float) -> None:
        stage.checkpoint()
        stage.progress(share)

    return report


def _tell_of_small(job: Job, sizes: Array) -> None:
    if sizes.size:
        job.monitor.info(
            f"{sizes.size} dark areas were dropped as too small. The largest has {sizes.max():.0f} "
            "pixels. Lower `min_pixels` to keep them."
        )


def _review(job: Job, overview: Overview, table: Table) -> None:
    used, cells = overview.channel, overview.cells
    noted = sum(map(bool, table.columns["note"]))
    job.monitor.info(
        f"{len(table)} dark areas, of which {noted} have a note on what else they may be."
    )
    if noise_name(used) in cells:
        low = (cells[used] < (1 + LOW_SNR) * cells[noise_name(used)])[np.isfinite(cells[used])]
        if low.mean() > MUCH:
            job.monitor.warn(
                f"The SNR of {used} is under 3 dB in {low.mean():.0%} of the scene. A slick "
                "cannot show there."
            )
    elif not job.scene.acquisition.noise_subtracted:
        job.monitor.warn_of_rows(
            f"Noise is not subtracted from {used}: the input has no noise floor. Damping reads too "
            "low. Set `nesz` to the sensor's noise floor in dB."
        )
    if limited := sum(filter(None, table.columns["noise_limited"])):
        job.monitor.warn_of_rows(
            f"{limited} of {len(table)} dark areas have an SNR under 3 dB. Noise rules their values."
        )
