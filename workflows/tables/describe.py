"""What a file is, and what can be done with it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...scenes.files import PathLike
from ...scenes.geodesy import ground_steps
from ...scenes.layout import INCIDENCE
from ...scenes.readers.names import SYMBOLS
from ...scenes.sampling import values_in, within_reach
from ...scenes.scene import Scene
from ...scenes.table import Table
from ...scenes.tiling import Rect
from ..engine.capabilities import lacking
from ..engine.jobs import Job, open_source
from ..engine.monitor import Monitor, Result
from ..engine.options import Options
from ..engine.speckle import measurement_of
from ..engine.table_outputs import write_tables

_UNKNOWN = "unknown"


def describe(
    source: PathLike,
    output: PathLike | None = None,
    *,
    swath: str | None = None,
    polarisations: str | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """Log a scene's properties, and give them as a table of `property` and `value`.

    Only a sample of the pixels is read. The table is in the result even without an `output`.
    """
    options = Options(polarisations=polarisations, monitor=monitor)
    job = Job("describe", open_source(source, options, (swath or "").strip()), options)
    properties = {name: job.monitor.worded(value) for name, value in _properties(job).items()}
    for name, value in properties.items():
        if name != "cautions":
            job.monitor.info(f"{name}: {value}")
    for caution in job.monitor.warnings:
        job.monitor.warn_of_rows(caution)  # one row holds them
    table = Table({"property": list(properties), "value": list(properties.values())})
    return write_tables(
        "describe", {}, {"OUTPUT": output}, lambda: {"OUTPUT": table}, job.monitor, job.input_files
    )


def _properties(job: Job) -> dict[str, str]:
    scene, known = job.scene, job.scene.acquisition
    found = measurement_of(scene.subset(within_reach(scene)), job.monitor.checkpoint)
    measured = max(found.speckle.looks, 1) if found else None
    calibrated = f"{SYMBOLS[known.quantity or 'sigma0']}, by the product's calibration"
    look = known.look_azimuth
    return {
        "sensor": known.sensor or _UNKNOWN,
        "acquired": known.acquired or _UNKNOWN,
        "frequency": f"{known.frequency:.4g} GHz" if known.frequency else _UNKNOWN,
        "channels": ",".join(scene.layout.channels),
        "form": scene.layout.title,
        "unit": scene.stored_as or calibrated,
        "size": f"{scene.width} by {scene.height} pixels",
        "pixel size": _pixel_size(scene),
        "position": _position(scene),
        "incidence": _span(_lines(scene, INCIDENCE), "°") if scene.has_incidence else _UNKNOWN,
        "look direction": _UNKNOWN if look is None else f"{look:.0f}° from north",
        "noise": _noise(scene),
        "stated looks": f"{scene.looks:.3g}" if scene.looks else _UNKNOWN,
        "measured looks": f"{measured:.3g}" if measured else _UNKNOWN,
        "speckle filter": known.speckle_filter or "none known",
        "cautions": " ".join(job.monitor.warnings) or "none",
        **_algorithms(replace(scene, acquisition=replace(known, looks=scene.looks or measured))),
    }


def _pixel_size(scene: Scene) -> str:
    middle = np.array([(scene.width / 2, scene.height / 2)])
    across, down = np.hypot(*ground_steps(scene.georeference, middle)[0])
    return f"{across:.3g} by {down:.3g} m" if np.isfinite(across + down) else _UNKNOWN


def _position(scene: Scene) -> str:
    place = scene.georeference
    if not (place.is_known and place.crs):
        return _UNKNOWN
    return "radar geometry with control points" if place.points else "on a map grid"


def _lines(scene: Scene, band: str) -> Array:
    """Three rows, which hold about the extremes of a smooth field."""
    area = within_reach(scene)
    rows = [Rect(0, row, area.width, 1) for row in (0, area.height // 2, area.height - 1)]
    return np.concatenate([values_in(scene.read(rect, [band])[band]) for rect in rows])


def _span(values: Array, unit: str) -> str:
    if not values.size:
        return _UNKNOWN
    low, high = (f"{value:.1f}" for value in (values.min(), values.max()))
    return f"{low}{unit}" if low == high else f"{low} to {high}{unit}"


def _noise(scene: Scene) -> str:
    floors = [
        f"{channel} {_span(values_in(to_decibels(_lines(scene, band))), ' dB')}"
        for channel in scene.layout.channels
        if (band := scene.noise_band(channel))
    ]
    state = "subtracted already" if scene.acquisition.noise_subtracted else "not subtracted"
    return f"{state}; floor {', '.join(floors) or _UNKNOWN}"


def _algorithms(scene: Scene) -> dict[str, str]:
    """Those that can run, and then the others by what they lack."""
    groups: dict[tuple[str, ...], list[str]] = {(): []}
    for algorithm, needs in lacking(scene).items():
        groups.setdefault(tuple(needs), []).append(algorithm)
    return {
        "algorithms": ", ".join(groups.pop(())),
        **{f"not {', '.join(ids)}": f"needs {'; '.join(needs)}" for needs, ids in groups.items()},
    }
