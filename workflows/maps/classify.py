"""Maps of ice types, or of any other classes of surface."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from ...dependencies import require
from ...errors import PolSeaError, check_choice, check_range, check_whole
from ...scenes.classes import class_metadata
from ...scenes.files import PathLike
from ...scenes.staging import Staging
from ...scenes.table_writing import TableFile
from ...scenes.writing import GeoTiff, geotiff_draft
from ..engine.classifying.class_map import BANDS, cover_of, labelled_pieces
from ..engine.classifying.feature_map import FeatureMap, Recipe
from ..engine.classifying.surfaces import Surfaces, found, trained
from ..engine.classifying.training import MOST_CLASSES, Drawn, drawn_classes
from ..engine.jobs import Job
from ..engine.monitor import Result, Stage
from ..engine.options import LARGEST_SEED, Options, PolygonInput
from ..engine.publishing import provenance, write_pieces
from ..engine.selection import load_polygons
from ..engine.snr import share_of
from ..engine.table_outputs import write_tables

GAUSSIAN, WISHART = METHODS = ("Gaussian with incidence slopes", "Wishart")
LIMITS: dict[str, tuple[Any, Any]] = {
    "classes": (0, MOST_CLASSES),
    "smoothing": (0.0, 10.0),
    "samples": (200, 50_000),
    "seed": (0, LARGEST_SEED),
}
_MUCH_UNKNOWN = 0.1
_WIDE_SWATH = 10.0  # degrees


def classify(
    source: PathLike,
    output: PathLike,
    *,
    training: PolygonInput | None = None,
    class_field: str | None = None,
    classes: int = 0,
    method: str = GAUSSIAN,
    window: int = 9,
    step: int = 3,
    smoothing: float = 1.0,
    samples: int = 3000,
    seed: int = 1,
    summary: PathLike | None = None,
    **options: Any,
) -> Result:
    """Write `class`, from 1 and with 0 for what fits no class, and its `confidence`.

    The classes are the sorted values of `class_field` in the `training` polygons. Without polygons
    they are found in `samples` windows: `classes` of them, or with 0 as many as the data shows.
    `summary` is a table with a row for each class. It is in the result's tables even if not written.
    """
    require("scipy")
    settings: dict[str, Any] = {
        "classes": classes,
        "smoothing": smoothing,
        "samples": samples,
        "seed": seed,
    }
    _check(method, settings, training, class_field)
    shared = Options(**options)
    box = shared.window(window, step)
    polygons = None if training is None else load_polygons(training)
    job = Job.open("classify", source, shared)
    drawn = drawn_classes(job, box, polygons, class_field) if polygons else []
    recipe = Recipe(job.scene, box, with_matrix=method == WISHART)
    job.monitor.info(f"Features: {recipe.title}.")
    inputs = [*job.input_files, *([polygons.path] if polygons and polygons.path else [])]
    settings.update(_record(job, recipe, method))
    if polygons:
        settings.update(training=os.path.basename(polygons.path), class_field=class_field)

    # The features wait beside the output, as the system's folder for such files may be in memory.
    with Staging(inputs) as staging:
        folder = os.path.dirname(geotiff_draft(staging, output))
        if summary:
            TableFile(staging, summary)  # refuses a bad path before the work
        with TemporaryFile(dir=folder) as file:
            features = FeatureMap.measured(job, recipe, file, Stage(job.monitor, 0, 0.6))
            features, surfaces = _learn(job, features, drawn, settings)
            result = _write_map(job, features, surfaces, output, settings, inputs)

    cover = [cover_of(Counter(result.counts), row["class"]) for row in surfaces.rows]
    tables = {"SUMMARY": surfaces.summary(recipe.channels, cover)}
    table = write_tables(
        "classify", settings, {"SUMMARY": summary}, tables.copy, job.monitor, inputs
    )
    counts = {name: result.counts[name] for name in ("valid", "unknown")}
    return replace(table, outputs={**result.outputs, **table.outputs}, counts=counts)


def _check(
    method: str, settings: Mapping[str, Any], training: PolygonInput | None, field: str | None
) -> None:
    check_choice("METHOD", method, METHODS)
    for name, limits in LIMITS.items():
        (check_range if name == "smoothing" else check_whole)(name.upper(), settings[name], *limits)
    if training is None and field:
        raise PolSeaError("`class_field` is set without polygons. Give `training`, or clear it.")
    if training is not None and settings["classes"]:
        raise PolSeaError(
            "The training polygons name the classes, so their number cannot be set too. "
            "Set `classes` to 0, or clear `training`."
        )


def _record(job: Job, recipe: Recipe, method: str) -> dict[str, Any]:
    rows, columns = recipe.window.rows, recipe.window.columns
    return {
        "method": method,
        "features": recipe.title,
        "window": columns.size,
        "window_rows": rows.size,
        "step": columns.step,
        "step_rows": rows.step,
        **job.options.overrides(),
    }


def _learn(
    job: Job, features: FeatureMap, drawn: Sequence[Drawn], settings: Mapping[str, Any]
) -> tuple[FeatureMap, Surfaces]:
    places = features.places(int(settings["samples"]), int(settings["seed"]))
    sample = features.at(places)
    if not job.scene.has_incidence:
        job.monitor.warn(
            "The input has no incidence angles, so the classes have no slopes, and across a wide "
            "swath they may follow the range. Add the angles with `calibrate()`."
        )
    elif settings["method"] == WISHART and (swath := np.ptp(sample.incidence)) > _WIDE_SWATH:
        job.monitor.warn(
            f"Wishart's classes have no slopes, and this scene spans {swath:.0f}° of incidence, so "
            "they may follow the range. Choose the other `method`."
        )
    features = features.with_credible_noise(sample, job.monitor)
    if drawn:
        return features, trained(job, features, sample, drawn)
    return features, found(job, features, places, int(settings["classes"]))


def _write_map(
    job: Job,
    features: FeatureMap,
    surfaces: Surfaces,
    output: PathLike,
    settings: Mapping[str, Any],
    inputs: Sequence[str],
) -> Result:
    record = {**provenance("classify", settings), "POLSEA_INPUT": os.path.basename(job.scene.path)}
    outputs = {"OUTPUT": GeoTiff(output, BANDS, class_metadata(surfaces.legend))}
    grid, stage = job.grid(features.recipe.window), Stage(job.monitor, 0.65, 1)
    pieces = labelled_pieces(
        job, features, surfaces.classifier, surfaces.values, settings["smoothing"], stage
    )
    with closing(pieces):
        written, sums = write_pieces(
            pieces,
            grid,
            outputs,
            record,
            job.monitor,
            inputs,
            partial(_review, job),
            job.options.compressing_threads,
        )
    return Result(written, job.monitor.warnings, sums)


def _review(job: Job, counts: Counter[str]) -> None:
    share = share_of(counts, "unknown")
    message = f"{share:.1%} of the map fits no class, and is marked unknown."
    if share > _MUCH_UNKNOWN:
        job.monitor.warn(f"{message} Draw `training` polygons there.")
    else:
        job.monitor.info(message)
