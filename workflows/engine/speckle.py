"""A scene's equivalent looks and speckle correlation, for every estimator, error bar and threshold.

The sample is fixed by the scene's size alone, so tiles, threads and polygons do not change it.
"""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Callable
from weakref import WeakKeyDictionary

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.statistics.speckle import GIVEN, MEASURED, ROUGH, STATED, Speckle
from ...algorithms.statistics.speckle_estimation import PATCH, Measurement, filled, measure
from ...algorithms.windows import Window
from ...scenes.files import on_disk
from ...scenes.gdal_access import small_cache
from ...scenes.layout import matrix_bands
from ...scenes.scene import Scene
from ...scenes.tiling import Rect, in_order
from .jobs import Job
from .memory import keep_freed_tiles
from .passes import await_second_pass, await_turn, shared_workers
from .pixels import valid_pixels

FEWEST_LOOKS = 9
_CHIP = 2 * PATCH
_GRIDS = ((8, 16), (32, 48))  # rows and columns of chips; the second for a scene of mostly nodata
_ENOUGH_PATCHES = 64
_LEAST_OF_STATED, _MOST_OF_STATED = 0.85, 1.25
_FAR_SHORT = 0.75  # of the stated looks; overlapping looks lose less
_FAR_FROM_GAMMA = 1.25
_REMEMBERED = 64

_of_jobs: WeakKeyDictionary[Job, tuple[Speckle, Measurement | None]] = WeakKeyDictionary()
_of_files: dict[Hashable, Measurement | None] = {}


def speckle_of(job: Job) -> Speckle:
    """Call it on the job's own thread, not in a kernel. The first call measures, and logs."""
    if job not in _of_jobs:
        found = measurement_of(job.scene, job.monitor.checkpoint)
        speckle = _settled(found, job.scene, job.options.looks)
        job.monitor.info(_account(speckle, found, job.scene))
        _of_jobs[job] = speckle, found
    return _of_jobs[job][0]


def has_few_looks(job: Job, window: Window) -> bool:
    """Too few in a window for its matrix's weaker parts to be told."""
    speckle = speckle_of(job)
    return speckle.known and speckle.samples(window.rows.size, window.columns.size) < FEWEST_LOOKS


def warn_of_doubtful_looks(job: Job) -> None:
    """For measures of texture, which take for texture whatever the looks leave unexplained."""
    speckle, scene = speckle_of(job), job.scene
    found = _of_jobs[job][1]
    if speckle.origin == GIVEN or not speckle.shows_texture or scene.looks == speckle.looks == 1:
        return
    if speckle.origin == STATED:
        short = found is None or found.speckle.looks < _LEAST_OF_STATED * speckle.looks
        if short and not scene.acquisition.looks_settled:
            job.monitor.warn(
                f"The {speckle.looks:g} looks that the input states could not be confirmed. If it "
                "has fewer, the texture comes out too strong. Set `looks` if you know them."
            )
    elif (
        speckle.looks > _MOST_OF_STATED * (scene.looks or np.inf)
        or speckle.log_ratio > _FAR_FROM_GAMMA
    ):
        job.monitor.warn(
            f"The speckle, of {speckle.looks:.3g} looks, seems to have been filtered or resampled. "
            "That smooths the texture too. Set `source` to the data as it was delivered."
        )
    elif found and not found.by_polarimetry and speckle.looks < _FAR_SHORT * (scene.looks or 0):
        job.monitor.warn(
            f"Only {speckle.looks:.3g} looks were measured where the input states {scene.looks:g}. "
            "Texture as fine as the speckle counts as speckle in that. Set `looks` if you know them."
        )
    elif found and not (scene.looks or found.by_polarimetry or speckle.is_correlated):
        job.monitor.warn(
            f"The input states no looks, and {speckle.looks:.3g} were measured. Texture as fine as "
            "one pixel counts as speckle in that. Set `looks` if you know them."
        )


def measurement_of(
    scene: Scene, checkpoint: Callable[[], None] = lambda: None
) -> Measurement | None:
    """What the pixels alone say. None if they are too few, or hold no speckle.

    In a shared pass this waits for that pass's end. So ask after the tiles, where that will do.
    """
    await_second_pass()
    return measured_now(scene, checkpoint)


def measured_now(scene: Scene, checkpoint: Callable[[], None]) -> Measurement | None:
    """For the member of a shared pass that measures for all. It must be the first of them."""
    identity = _identity(scene)
    if identity in _of_files:
        return _of_files[identity]
    with small_cache():
        sample = _sample(scene, checkpoint)
    await_second_pass()  # for which memory is given back
    keep_freed_tiles()
    found = measure(*sample)
    if identity is not None:
        if len(_of_files) >= _REMEMBERED:
            _of_files.clear()
        _of_files[identity] = found
    return found


def _settled(found: Measurement | None, scene: Scene, given: float | None) -> Speckle:
    """Weighs the measurement against what the user and the product say."""
    speckle, stated = found.speckle if found else Speckle(), scene.looks
    if given:
        return replace(speckle, looks=given, origin=GIVEN, log_ratio=1.0, error=0.0)
    if stated and (found is None or scene.layout.kind == "S" or _stands(stated, found, scene)):
        # With independent pixels, what is not gamma is more likely texture than unequal looks.
        log_ratio = speckle.log_ratio if stated > 1 and speckle.is_correlated else 1.0
        return replace(speckle, looks=stated, origin=STATED, log_ratio=log_ratio, error=0.0)
    if speckle.looks < 1:
        return replace(speckle, looks=1.0, log_ratio=1.0)
    is_rough = not stated and speckle.log_ratio > _FAR_FROM_GAMMA
    return replace(speckle, origin=ROUGH) if is_rough else speckle


def _stands(stated: float, found: Measurement, scene: Scene) -> bool:
    """Whether the stated looks are to be believed.

    Texture as fine as a pixel reads as fewer looks. Looks that overlap do too, but they leave
    neighbours correlated. So a large shortfall with independent pixels is put down to texture.
    """
    ratio = found.speckle.looks / stated
    if abs(ratio - 1) <= 3 * found.speckle.error:
        return True
    if stated == 1 or scene.acquisition.looks_settled:
        return ratio < _MOST_OF_STATED
    return ratio < _LEAST_OF_STATED and not (found.by_polarimetry or found.speckle.is_correlated)


def _account(speckle: Speckle, found: Measurement | None, scene: Scene) -> str:
    looks = f"{speckle.looks:.3g} looks, {speckle.origin}" if speckle.known else "looks unknown"
    if found is None:
        return f"Speckle: {looks}. The input is too small or too smooth to measure it."
    if speckle.origin == MEASURED and scene.looks:
        looks += f" (the input states {scene.looks:g})"
    elif speckle.origin != MEASURED and scene.layout.kind != "S":
        looks += f" ({found.speckle.looks:.3g} measured)"
    down, across = ((*lags, 0)[0] for lags in (speckle.down, speckle.across))
    return (
        f"Speckle: {looks}. Neighbours correlate at {down:.2f} from row to row and {across:.2f} "
        f"from column to column, so {speckle.share(np.inf, np.inf):.0%} of the pixels count as "
        "independent."
    )


def _identity(scene: Scene) -> Hashable | None:
    """Tells this scene from any other, and from itself once its files have changed."""
    try:
        stamps = tuple((f, (s := os.stat(on_disk(f))).st_mtime_ns, s.st_size) for f in scene.files)
    except OSError:
        return None
    first = _read(scene, Rect(0, 0, _CHIP, _CHIP).within(scene.rect)).tobytes()
    about = scene.path, scene.rect, scene.layout, scene.acquisition, repr(scene.georeference)
    return (stamps, about, scene.masks, hash(first)) if stamps else None


def _sample(scene: Scene, checkpoint: Callable[[], None]) -> tuple[list[Array], Array]:
    """Patches from all over the scene, and the relative looks of their sub-swaths.

    They are read from the top down, as a zip cannot seek backwards.
    """

    def tasks(grid: tuple[int, int]) -> Iterator[Callable[[], list[tuple[Array, Array]]]]:
        for row, rows in _runs(scene.height, min(PATCH, scene.height), grid[0]):
            await_turn(Rect(0, row, scene.width, rows))
            runs = _runs(scene.width, min(PATCH, scene.width), grid[1])
            line = [Rect(column, row, columns, rows) for column, columns in runs]
            yield partial(_patches, scene, line, checkpoint)

    for grid in _GRIDS:
        lines = in_order(tasks(grid), 1, shared_workers())
        chips, centres = zip(*(chip for line in lines for chip in line))
        count = sum(map(len, centres))
        all_seen = scene.height <= grid[0] * _CHIP and scene.width <= grid[1] * _CHIP
        if all_seen or count >= _ENOUGH_PATCHES:
            break
    some = np.s_[:: count // 1024 + 1]
    relative_looks = scene.acquisition.relative_looks(np.concatenate(centres)[some])
    return list(np.concatenate(chips, axis=1)[:, some]), relative_looks


def _patches(
    scene: Scene, chips: list[Rect], checkpoint: Callable[[], None]
) -> list[tuple[Array, Array]]:
    """Of each chip, those that hold data, and the columns of their centres."""
    height, width = min(PATCH, scene.height), min(PATCH, scene.width)
    found = []
    for rect in chips:
        checkpoint()
        chip, across = _read(scene, rect), rect.width // width
        cut = chip.reshape(len(chip), -1, height, across, width).swapaxes(2, 3)
        cut = cut.reshape(len(chip), -1, height, width)
        kept = np.flatnonzero(filled(cut[0]))
        found.append((cut[:, kept], rect.column + (kept % across + 0.5) * width))
    return found


def _runs(length: int, patch: int, most: int) -> list[tuple[int, int]]:
    """Starts and lengths of evenly spread chips along one axis, each of whole patches."""
    if length <= most * _CHIP:
        return [(0, length // patch * patch)]
    chips = length // _CHIP
    return [((2 * index + 1) * chips // (2 * most) * _CHIP, _CHIP) for index in range(most)]


def _read(scene: Scene, rect: Rect) -> Array:
    """One channel, co-polar if there is one, or a 2×2 matrix: all share the same speckle."""
    layout, floor = scene.layout, None
    if layout.is_matrix:
        bands = matrix_bands(layout.kind, 2)
    else:
        channel = next((c for c in ("VV", "HH") if c in layout.channels), layout.channels[0])
        bands = [band for band in layout.bands if band.endswith(channel)]
        if scene.acquisition.noise_subtracted and not layout.has_phase:
            floor = scene.noise_band(channel)
    planes = list(scene.read(rect, bands).values())
    # Subtracting the noise has left its speckle in, on too low a mean.
    noise = scene.read(rect, [floor])[floor] if floor else np.float32(0)
    return np.where(valid_pixels(planes), planes, np.float32("nan")) + noise
