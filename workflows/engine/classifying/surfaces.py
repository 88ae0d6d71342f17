"""The classes of a map: learnt from polygons or found in the scene, and then described."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from colorsys import hsv_to_rgb
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....algorithms.arrays import Array, from_decibels
from ....algorithms.classification import wishart
from ....algorithms.classification.features import Features
from ....algorithms.classification.gaussian import GaussianClass
from ....algorithms.classification.labelling import UNKNOWN, Classifier, validated
from ....algorithms.classification.mixture import find_classes, log_densities
from ....algorithms.polarimetry.haalpha import h_a_alpha, zones
from ....algorithms.polarimetry.hermitian import Hermitian
from ....scenes.classes import Class
from ....scenes.table import Table, fields_of
from ..jobs import Job
from .feature_map import FeatureMap
from .training import FEWEST_WINDOWS, Drawn, examples_of

SHORTEST_LEVER = 3.0  # degrees of incidence over which a slope is worth stating
_SAFE_LEVER = 5.0
_POOR = 0.8
_FEW_APART = 15
_UNDER_NOISE = 0.2
_UNKNOWN: Class = (0, "#e7298a", "Unknown")
# From the darkest class to the brightest: water is mostly navy, and rough ice pale.
_COLOURS = (
    *("#12355b", "#0072b2", "#56b4e9", "#009e73", "#999933", "#7f2704"),
    *("#d55e00", "#e69f00", "#8c6bb1", "#f0e442", "#999999", "#e8e8e8"),
)
_FIRST_CHOICES = (0, 11, 2, 7, 3, 6, 1, 9, 8, 5, 4, 10)


@dataclass(frozen=True)
class Surfaces:
    classifier: Classifier
    values: Sequence[int]
    """What the map holds for each of the classifier's classes."""
    rows: Sequence[Mapping[str, Any]] = field(repr=False)
    """For the summary, by value from 1. A drawn class that could not be learnt has one too."""

    @property
    def legend(self) -> tuple[Class, ...]:
        order = sorted(self.rows, key=lambda row: row.get("brightness", np.inf))
        colours = {row["class"]: colour for row, colour in zip(order, _palette(len(order)))}
        return (
            *((row["class"], colours[row["class"]], row["name"]) for row in self.rows),
            _UNKNOWN,
        )

    def summary(self, channels: Sequence[str], cover: Sequence[Mapping[str, float]]) -> Table:
        """`cover` holds what the map adds to each row."""
        names = [
            *("class", "name", "area_km2", "share", "confidence", "incidence"),
            *(
                name.format(channel)
                for name in ("sigma0_{}_db", "slope_{}", "spread_{}_db")
                for channel in channels
            ),
            *("incidence_min", "incidence_max", "polygons", "accuracy", "confused_with", "note"),
        ]
        fields = fields_of(names, ["class", "polygons"], ["name", "confused_with", "note"])
        return Table.of_rows([{**row, **more} for row, more in zip(self.rows, cover)], fields)


def trained(job: Job, features: FeatureMap, scene: Features, drawn: Sequence[Drawn]) -> Surfaces:
    """`scene` is a sample of all the windows."""
    examples = examples_of(job, features, drawn)
    classifier, left_out = validated(*zip(*((e.windows, e.polygons) for e in examples.values())))
    names = {**{n: drawn[index].name for n, index in enumerate(examples)}, UNKNOWN: _UNKNOWN[2]}
    rows: list[dict[str, Any]] = [
        {"class": value, "name": each.name} for value, each in enumerate(drawn, start=1)
    ]
    doubts: dict[str, list[str]] = {}
    for number, (index, each) in enumerate(examples.items()):
        row, choices = rows[index], left_out[number]
        row.update(_described(classifier.classes[number], each.windows, scene))
        row["polygons"] = len(np.unique(each.polygons))
        if choices.size:
            row["accuracy"] = np.mean(choices == number)
        if (wrong := choices[choices != number]).size:
            row["confused_with"] = names[int(np.bincount(wrong - UNKNOWN).argmax()) + UNKNOWN]
        apart = drawn[index].region.area / features.spacing**2
        own = _doubts(row, apart, 0 if classifier.wisharts else _extent(scene.incidence))
        row["note"] = "; ".join(filter(None, [row["note"], *(d.partition(". ")[0] for d in own)]))
        for doubt in own:
            doubts.setdefault(doubt, []).append(drawn[index].name)
    for doubt, classes in doubts.items():
        job.monitor.warn_of_rows(f"For {', '.join(classes)}, {doubt}")
    if scores := [row["accuracy"] for row in rows if "accuracy" in row]:
        job.monitor.info(
            f"On polygons left out, {np.mean(scores):.1%} of a class's windows are right."
        )
    return Surfaces(classifier, [index + 1 for index in examples], rows)


def _doubts(row: Mapping[str, Any], windows_apart: float, swath: float) -> list[str]:
    lever = row.get("incidence_max", 0) - row.get("incidence_min", 0)
    doubts = {
        "the polygons span too narrow a range of incidence to fix a slope, so the map is doubtful "
        "at other ranges. Draw some at near and at far range.": (
            lever < min(max(_SAFE_LEVER, swath / 3), swath - SHORTEST_LEVER)
        ),
        "the polygons hold too few windows to show how the class varies. Draw larger ones, or "
        "lower `window`.": windows_apart < _FEW_APART,
        "one polygon leaves none to measure the accuracy on. Draw another.": row["polygons"] == 1,
        f"under {_POOR:.0%} is right on polygons left out. Check their classes, and draw more.": (
            row.get("accuracy", 1) < _POOR
        ),
    }
    return [doubt for doubt, holds in doubts.items() if holds]


def found(job: Job, features: FeatureMap, places: list[tuple[int, int]], count: int) -> Surfaces:
    """Numbered from the darkest to the brightest."""
    scene, step = features.at(places), features.spacing
    if len(scene.matrix) == 9 and not count:
        plane = h_a_alpha(Hermitian(list(scene.matrix)))
        labels = np.nan_to_num(zones(plane["entropy"], plane["alpha"]))
    else:
        sides = (0, -step), (0, step), (-step, 0), (step, 0)
        neighbours = [features.at(places, *side) for side in sides]
        classes = find_classes(scene, neighbours, count, job.monitor.checkpoint)
        labels = log_densities(classes, scene).argmax(axis=0)
    if len(scene.matrix):
        labels = wishart.cluster(scene, labels, FEWEST_WINDOWS)
        classifier = Classifier.learnt([scene[labels == n] for n in range(labels.max() + 1)])
    else:
        classifier = Classifier(classes)
    rows = [
        _described(model, scene[labels == n] if (labels == n).any() else scene, scene)
        for n, model in enumerate(classifier.classes)
    ]
    values = [int(rank) + 1 for rank in np.argsort(np.argsort([r["brightness"] for r in rows]))]
    for value, row in zip(values, rows):
        levels = ((c, row.get(f"sigma0_{c}_db")) for c in scene.channels)
        about = ", ".join(f"{c} {level:.0f} dB" for c, level in levels if level is not None)
        row.update({"class": value, "name": f"Class {value}: {about or 'under the noise'}"})
    job.monitor.info(f"Classes found: {len(rows)}.")
    if len(rows) < count:
        job.monitor.warn(f"The scene could be parted into only {len(rows)} of {count} classes.")
    return Surfaces(classifier, values, sorted(rows, key=lambda row: row["class"]))


def _described(model: GaussianClass, own: Features, scene: Features) -> dict[str, Any]:
    """At the middle of the scene, so that classes can be compared."""
    middle = float(scene.incidence.min() + scene.incidence.max()) / 2
    levels = model.at(middle)[: len(own.channels)]
    row: dict[str, Any] = {"brightness": levels.mean()}
    if middle:
        low, high = np.percentile(own.incidence, [1, 99])
        row.update(incidence=middle, incidence_min=low, incidence_max=high)
    buried = from_decibels(model.mean[: len(levels)]) < _UNDER_NOISE * own.noise.mean(axis=1)
    for index, (channel, residuals) in enumerate(zip(own.channels, model.residuals(own))):
        row[f"spread_{channel}_db"] = residuals.std()
        if not buried[index]:
            row[f"sigma0_{channel}_db"] = levels[index]
            if _extent(own.incidence) >= SHORTEST_LEVER:
                row[f"slope_{channel}"] = model.slope[index]
    row["note"] = "; ".join(f"{c} is lost in the noise" for c in np.array(own.channels)[buried])
    return row


def _extent(incidence: Array) -> float:
    return float(np.ptp(np.percentile(incidence, [1, 99])))


def _palette(count: int) -> list[str]:
    hues = (
        hsv_to_rgb(n * 0.382 % 1, 0.45, 0.9 - 0.3 * (n % 2)) for n in range(count - len(_COLOURS))
    )
    more = ["#" + bytes(round(255 * part) for part in colour).hex() for colour in hues]
    return [*(_COLOURS[index] for index in sorted(_FIRST_CHOICES[:count])), *more]
