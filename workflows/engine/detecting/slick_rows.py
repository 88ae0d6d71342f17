"""The table of slicks: each one's size, its damping in every channel, and its nearest ship."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....algorithms.arrays import Array, from_decibels, to_decibels
from ....algorithms.detection.dark_areas import Trend
from ....algorithms.detection.patches import Patch, cut, length_of, scaled
from ....scenes.geodesy import ground_steps
from ....scenes.layout import INCIDENCE
from ....scenes.nearest import Points
from ....scenes.patch_outlines import outline_of_mask
from ....scenes.table import Table, fields_of
from ..jobs import Job
from ..snr import LOW_SNR
from .overview import PHASE_STD, Overview, noise_name

_SEA_WIDTH = 15  # cells around a wide slick
_WINDLESS = "may be calm water: the sea around it is hardly above the noise"
_MOST_POINTS = 20_000


@dataclass(frozen=True)
class Sea:
    """The sea over an overview's cells."""

    trend: Trend
    contrast: Array
    """dB over the local sea, in the searched channel."""
    clean: Array


def slick_table(
    job: Job, overview: Overview, sea: Sea, patches: Sequence[Patch], ships: Points | None
) -> Table:
    scene, channels = job.scene, job.scene.layout.power_channels
    gains = {
        name: from_decibels(sea.trend.through(to_decibels(overview.cells[name]), sea.clean)).astype(
            np.float32
        )
        for name in channels
        if patches and name in overview.cells
    }
    rows, shapes = [], []
    for patch in sorted(patches, key=lambda each: -each.cells):
        job.monitor.checkpoint()
        side = patch.factor * overview.cell
        corner = (patch.column * side, patch.row * side)
        shapes.append(outline_of_mask(patch.mask, corner, side, scene))
        row = {**_size(job, patch, side), **_levels(overview, sea, gains, patch)}
        row.update(channel=overview.channel, significance=patch.significance)
        row["note"] = patch.note or row.get("note")
        row["ship_distance_m"] = ships and ships.distance_to(shapes[-1], scene.georeference.crs)
        rows.append(row)
    names = [
        *("channel", "area_km2", "pixels", "noise_limited"),
        *(f"{name}_{channel}_db" for name in ("damping", "sigma0", "snr") for channel in channels),
        *(PHASE_STD, "phase_std_sea", INCIDENCE, "significance", "length_m", "width_m"),
        *("length_pixels", "width_pixels", "ship_distance_m", "note"),
    ]
    table = Table.of_rows(rows, fields_of(names, ["pixels", "noise_limited"], ["channel", "note"]))
    return replace(table, shapes=shapes, crs=scene.georeference.crs)


def _size(job: Job, patch: Patch, side: int) -> dict[str, Any]:
    cells = np.argwhere(patch.mask)[:, ::-1]
    pixels = len(cells) * side**2
    points = (
        cells[:: len(cells) // _MOST_POINTS + 1] + np.array([patch.column, patch.row]) + 0.5
    ) * side
    steps = ground_steps(job.scene.georeference, points.mean(axis=0)[None])[0]
    pixel_area = abs(steps[0, 0] * steps[1, 1] - steps[0, 1] * steps[1, 0])
    length = length_of(points) + side
    metres = length_of(points @ steps.T) + side * pixel_area**0.5 if pixel_area > 0 else np.nan
    return {
        "pixels": pixels,
        "area_km2": pixels * pixel_area / 1e6,
        "length_pixels": length,
        "width_pixels": pixels / length,
        "length_m": metres,
        "width_m": pixels * pixel_area / metres,
    }


def _levels(overview: Overview, sea: Sea, gains: dict[str, Array], patch: Patch) -> dict[str, Any]:
    from scipy.ndimage import binary_erosion, distance_transform_cdt

    side = overview.image.side
    box = scaled(patch.box, patch.factor, side, _SEA_WIDTH)
    local = {name: cut(plane, box, fill=np.nan) for name, plane in overview.cells.items()}
    cover = patch.cover(box, side)
    # A ship in the slick is neither slick nor sea, and cells on its outline are both.
    shipless = cut(sea.contrast, box, fill=np.nan) < 2
    core = binary_erosion((cover == 1) & shipless)
    is_wide = core.sum() > cover.sum() / 10
    share = (
        core.astype(np.float32) if is_wide else cover * (shipless if cover[shipless].any() else 1)
    )
    distance = distance_transform_cdt(cover == 0)
    nearest, farthest = (3, _SEA_WIDTH) if is_wide else (2, 4)
    around = (distance >= nearest) & (distance <= farthest)
    clean = around & cut(sea.clean, box)
    around = clean if clean.sum() > around.sum() / 4 else around & shipless

    row: dict[str, Any] = {}
    for channel, gain in ((name, cut(plane, box, fill=np.nan)) for name, plane in gains.items()):
        expected = _mean(local[channel] / gain, around) * gain
        # The least-squares power of the part that the slick covers in each cell.
        power = _mean(expected + (local[channel] - expected) / share, share**2)
        level = _mean(expected, share**2)
        if channel == overview.channel and not is_wide:
            power, level = patch.inside, patch.sea
        noise = (
            _mean(local[name], share) if (name := noise_name(channel)) in local else np.float64(0)
        )
        row[f"sigma0_{channel}_db"] = to_decibels(power - noise)
        row[f"damping_{channel}_db"] = to_decibels(level - noise) - to_decibels(power - noise)
        row[f"snr_{channel}_db"] = to_decibels(power / noise - 1)
        if channel == overview.channel and noise > 0:
            row["noise_limited"] = power < (1 + LOW_SNR) * noise
            row["note"] = _WINDLESS * bool(level < 2 * noise and channel not in ("HV", "VH"))
    if INCIDENCE in local:
        row[INCIDENCE] = _mean(local[INCIDENCE], share)
    if PHASE_STD in local:
        row[PHASE_STD] = _mean(local[PHASE_STD], share**2)
        row["phase_std_sea"] = _mean(local[PHASE_STD], around)
    return row


def _mean(plane: Array, weights: Array) -> Any:
    known = (weights > 0) & np.isfinite(plane)
    return (plane[known] * weights[known]).sum(dtype=np.float64) / weights[known].sum(
        dtype=np.float64
    )
