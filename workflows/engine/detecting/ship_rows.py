"""What is said of each target of ship detection."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ....algorithms.arrays import Array, to_decibels
from ....algorithms.detection.ghosts import SEARCH_METRES, are_ghosts
from ....algorithms.detection.hulls import Hull, hull_of
from ....algorithms.detection.pieces import Scale
from ....algorithms.detection.targets import Target
from ....algorithms.polarimetry import bases
from ....algorithms.statistics.k_shape import LARGEST_SHAPE
from ....algorithms.windows import Window
from ....scenes.ellipsoid import reprojected
from ....scenes.gdal_access import small_cache
from ....scenes.geodesy import ground_steps
from ....scenes.table import Table, fields_of
from ....scenes.tiling import Rect
from ....scenes.tracing import points_at
from ..jobs import Analysis, Job
from ..land import shore_distance
from ..phase_spread import phase_spread, preaverage_side
from ..pixels import Needs
from .ship_search import SOURCE_CELL, Findings

_MOST_SECOND_OPINIONS = 2000
_FIELDS = fields_of(
    [
        *("channel", "peak_sigma0_db", "contrast_db", "margin_db", "pixels", "length_m", "width_m"),
        *("bearing", "phase_std", "phase_std_sea", "coherence", "coherence_sea", "sea_sigma0_db"),
        *("sea_k_shape", "column", "row", "longitude", "latitude", "ghost", "shore_distance_m"),
        "note",
    ],
    whole=["pixels", "ghost"],
    text=["channel", "note"],
)


def ship_table(
    job: Job,
    targets: list[Target],
    findings: Findings,
    scale: Scale,
    channel: str,
    guard: int,
    phase_window: int,
) -> Table:
    place = job.scene.georeference
    peaks = np.array([target.peak for target in targets])
    hulls = _hulls(job, targets)
    centres = np.reshape([hull.centre for hull in hulls], (-1, 2))
    degrees = centres * np.nan
    if place.crs and targets:
        degrees = reprojected(place.to_map(centres), place.crs, 4326)
    ghosts = _ghosts(job, peaks, findings, scale)
    shores = shore_distance(job.scene, centres)
    opinions = _second_opinions(job, centres, guard, phase_window)
    rows = [
        {
            "channel": channel,
            **_brightness(targets[n]),
            **{"length_m": hull.length, "width_m": hull.width, "bearing": hull.bearing},
            **dict(zip(("column", "row", "longitude", "latitude"), (*hull.centre, *degrees[n]))),
            **opinions.get(n, {}),
            "ghost": None if np.isnan(ghosts[n]) else int(ghosts[n]),
            "shore_distance_m": shores[n],
            "note": _note(hull, ghosts[n], scale),
        }
        for n, hull in enumerate(hulls)
    ]
    table = Table.of_rows(rows, _FIELDS)
    return replace(table, shapes=points_at(place, centres), crs=place.crs, points=True)


def _hulls(job: Job, targets: list[Target]) -> list[Hull]:
    places = np.reshape([(t.peak["column"], t.peak["row"]) for t in targets], (-1, 2)) + 0.5
    hulls = []
    for target, steps in zip(targets, ground_steps(job.scene.georeference, places)):
        job.monitor.checkpoint()
        hulls.append(hull_of(target.body, steps))
    return hulls


def _brightness(target: Target) -> dict[str, Any]:
    peak = target.peak
    return {
        "peak_sigma0_db": to_decibels(target.body["sigma0"].max()),
        "contrast_db": to_decibels(peak["power"] / peak["mean"]),
        "margin_db": to_decibels(peak["power"] / peak["threshold"]),
        "pixels": target.count,
        "sea_sigma0_db": to_decibels(peak["sea_sigma0"]),
        "sea_k_shape": 1 / max(float(peak["inverse_shape"]), 1 / LARGEST_SHAPE),
    }


def _note(hull: Hull, ghost: float, scale: Scale) -> str | None:
    if ghost == 1:
        return "Probably the azimuth ghost of something brighter"
    if scale.is_too_large(hull.length, hull.width):
        return "Too large for one ship: land, ice or a structure, or several ships"
    return None


def _ghosts(job: Job, peaks: Array, findings: Findings, scale: Scale) -> Array:
    swaths = job.scene.acquisition.sub_swaths
    if swaths is None or not peaks.size:
        return np.full(peaks.size, np.nan)
    reach = SEARCH_METRES / np.array([scale.down, scale.across])
    offsets, brightest = swaths.ghosts_at(peaks["column"]), findings.brightest(job.scene.rect)
    return are_ghosts(peaks, offsets, reach, brightest, SOURCE_CELL)


def _second_opinions(
    job: Job, centres: Array, guard: int, window: int
) -> dict[int, dict[str, float]]:
    """By the target's number. They are read from the top down, as a zip cannot seek backwards."""
    if not (job.scene.layout.has_phase and job.scene.layout.has_copolar_pair):
        return {}
    if len(centres) > _MOST_SECOND_OPINIONS:
        job.monitor.warn(
            f"Only the {_MOST_SECOND_OPINIONS} brightest targets get σφC and coherence."
        )
    order = map(int, np.argsort(centres[:_MOST_SECOND_OPINIONS, 1]))
    with small_cache():
        return {n: _second_opinion(job, centres[n], guard, window) for n in order}


def _second_opinion(job: Job, centre: Array, guard: int, window: int) -> dict[str, float]:
    """σφC and coherence in the window on the target, and their medians on the guard area's edge."""
    job.monitor.checkpoint()
    side, reach = preaverage_side(job.scene), guard // 2 + window // 2 + 1
    around = Rect(int(centre[0]), int(centre[1]), 1, 1).grown(reach)
    needs = Needs(channels=("HH", "VV"))
    analysis = Analysis(lambda _tile: {}, Window.square(window), needs, side // 2)
    if (assemble := job.load(analysis, around)) is None:
        return {}
    tile = assemble()
    with np.errstate(all="ignore"):
        hh, real, imag, vv = tile.pixels.samples.matrix_planes(bases.COPOLAR)
        spread, _ = phase_spread(tile, real, imag, side)
        coherence = np.hypot(tile.average(real), tile.average(imag)) / np.sqrt(
            tile.average(hh) * tile.average(vv)
        )
    edge = 2 * tile.windows.count > window**2
    edge[1:-1, 1:-1] = False
    found = {}
    for name, plane in (("phase_std", spread), ("coherence", coherence)):
        found[name] = plane[reach, reach]
        found[f"{name}_sea"] = np.median(plane[edge]) if edge.any() else np.nan
    return found
