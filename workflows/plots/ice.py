"""What to look at before training the classifier. Polygons of one name count as one class."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...algorithms.arrays import Array, from_decibels
from ...algorithms.classification import gaussian
from ...algorithms.classification.features import Features, joined
from ...figures import DASHED, DOTTED, FAINT, Axis, Figure, Look, Series, span
from ...scenes.layout import INCIDENCE
from ..engine.classifying.surfaces import SHORTEST_LEVER
from ..regions.levels import NAMES, pair_of
from .common import NO_INCIDENCE, Patch, Patches, View, unavailable

_ONE_CHANNEL = "This needs two channels."
_TOO_SMALL = "The polygons are smaller than a window."
_WELL_APART = 1.9
_ELLIPSE = 2.45  # standard deviations that hold 95% in two dimensions


@dataclass(frozen=True)
class _Class:
    patches: Patches
    windows: Features
    """A few for each range bin, which have the mean and the covariance of all its windows."""
    weights: Array

    def model(self) -> gaussian.GaussianClass:
        return gaussian.fit(self.windows, self.weights)

    def first_channel(self) -> _Class:
        planes = self.windows.planes[[0, self.windows.size, self.windows.size + 1]]
        return replace(self, windows=Features(planes, self.windows.channels[:1], 1))


def _stand_ins(patch: Patch) -> tuple[Features, Array]:
    """Windows at ± each column of a range bin's Cholesky factor, and the weight of each."""
    plan, means = patch.survey.plan, patch.survey.tally.by_bin()
    channels, counts = pair_of(plan.channels), means.sums[f"{NAMES[0]} count"]
    names, known = NAMES[: len(channels)], counts > 0
    variances = [np.maximum(means[f"{n}²"] - means[n] ** 2, 1e-9) for n in NAMES if n in means]
    if len(channels) == 1:
        roots = [[np.sqrt(variances[0])]]
    else:
        first, second, of_sum = variances
        shared = (of_sum - first - second) / 2 / np.sqrt(first)
        roots = [[np.sqrt(first), shared], [0 * first, np.sqrt(np.maximum(second - shared**2, 0))]]
    floors = (patch.survey.profile.get(f"nesz_{c}_db", -np.inf + counts) for c in channels)
    rest = np.nan_to_num([means.get(INCIDENCE, 0 * counts), *map(from_decibels, floors)])
    centres, reach = np.array([means[name] for name in names]), np.sqrt(len(channels))
    planes = [
        np.vstack([centres + sign * reach * np.array(root), rest])[:, known]
        for root, sign in product(roots, (1, -1))
    ]
    windows = Features(np.hstack(planes), tuple(channels), len(channels))
    return windows, np.tile(counts[known], len(planes))


def _classes(patches: Patches) -> list[_Class]:
    by_name: dict[str, list[Patch]] = {}
    for patch in patches:
        if np.any(patch.survey.tally.sums.get(f"{NAMES[0]} count", 0)):
            by_name.setdefault(patch.name, []).append(patch)
    classes = []
    for own in by_name.values():
        windows, weights = zip(*map(_stand_ins, own))
        classes.append(_Class(own, joined(windows), np.concatenate(weights)))
    return classes


def first_slopes(patches: Patches, view: View) -> Figure:
    return _slopes(patches, 0)


def second_slopes(patches: Patches, view: View) -> Figure:
    return _slopes(patches, 1)


def _slopes(patches: Patches, index: int) -> Figure:
    key, channels = f"ice_slopes_{index + 1}", pair_of(patches[0].survey.plan.channels)
    if index == len(channels):
        return unavailable(key, "Slopes of a second channel", _ONE_CHANNEL)
    channel, series, notes = channels[index], [], []
    title = f"Slopes with incidence, {channel}"
    if not patches[0].scene.has_incidence:
        return unavailable(key, title, NO_INCIDENCE)
    if not (classes := _classes(patches)):
        return unavailable(key, title, _TOO_SMALL)
    for each in classes:
        for patch in each.patches:
            angles, floor = patch.along_range(INCIDENCE), patch.along_range(f"nesz_{channel}_db")
            series.append(patch.points(angles, patch.along_range(f"sigma0_{channel}_db"), "σ0"))
            if np.isfinite(floor).any():
                series.append(
                    Series(angles, floor, Look(colour=FAINT, dashes=DOTTED), role="noise floor")
                )
        patch, ends = each.patches[0], np.percentile(each.windows.incidence, [0, 100])
        if np.ptp(ends) < SHORTEST_LEVER:
            notes.append(f"{patch.name}: {np.ptp(ends):.1f}° is too narrow for a slope.")
        else:
            model = each.model()
            series.append(
                patch.line(ends, np.array([model.at(end)[index] for end in ends]), "slope")
            )
            notes.append(f"{patch.name}: {model.slope[index]:.2f} dB/°.".replace(": -", ": −"))
    x = Axis("Incidence", "°", span([s.x for s in series], least=4))
    y = Axis(f"σ0 {channel}", "dB", span([s.y for s in series], least=6))
    return Figure(key, title, x, y, series, note=" ".join(notes))


def channel_plane(patches: Patches, view: View) -> Figure:
    channels = pair_of(patches[0].survey.plan.channels)
    if len(channels) < 2 or not (classes := _classes(patches)):
        reason = _ONE_CHANNEL if len(channels) < 2 else _TOO_SMALL
        return unavailable("ice_plane", "One channel against the other", reason)
    turn, series = np.linspace(0, 2 * np.pi, 61), []
    for patch in (patch for each in classes for patch in each.patches):
        (windows, weights), means = _stand_ins(patch), patch.survey.tally.by_bin()
        scatter = np.cov(windows.levels, aweights=weights, bias=True) + 1e-6 * np.eye(2)
        outline = _ELLIPSE * np.linalg.cholesky(scatter) @ [np.cos(turn), np.sin(turn)]
        across, up = outline + np.average(windows.levels, 1, weights)[:, None]
        series.append(patch.points(means[NAMES[0]], means[NAMES[1]], "at each range", width=1))
        series.append(patch.line(across, up, "95% of the windows"))
    x = Axis(channels[0], "dB", span([s.x for s in series], least=4))
    y = Axis(channels[1], "dB", span([s.y for s in series], least=4))
    note = "As measured, with the noise. Outlines that overlap may still part at each range."
    return Figure("ice_plane", " against ".join(channels[::-1]), x, y, series, note=note)


def separability(patches: Patches, view: View) -> Figure:
    """The Jeffries–Matusita distance of each class from its nearest rival, across the range."""
    key, title = "ice_separability", "How well the classes part"
    if len(classes := _classes(patches)) < 2:
        return unavailable(
            key, title, "Select polygons of two or more names, each of a window or more."
        )
    channels, series = classes[0].windows.channels, []
    sets = [(" and ".join(channels), classes, {})]
    if len(channels) > 1:
        alone = [each.first_channel() for each in classes]
        sets.append((f"{channels[0]} alone", alone, {"dashes": DASHED, "width": 1.0}))
    for role, own, look in sets:
        angles, distances = _distances(own)
        series += [
            c.patches[0].line(angles, d.min(axis=0), role, **look) for c, d in zip(own, distances)
        ]
    angles, distances = _distances(classes)
    one, other, place = np.unravel_index(distances.argmin(), distances.shape)
    has_angles = patches[0].scene.has_incidence
    note = (
        f"From each class to its nearest: 0 is alike, and over {_WELL_APART} is well apart. Closest are "
        f"{classes[one].patches[0].name} and {classes[other].patches[0].name}, with "
        f"{distances.min():.2f}{f' at {angles[place]:.0f}°' * has_angles}."
    )
    x = Axis("Incidence", "°") if has_angles else Axis("No incidence", ticks={0: "whole scene"})
    return Figure(
        key, title, x, Axis("Jeffries–Matusita distance", "", (0, 2.1)), series, note=note
    )


def _distances(classes: list[_Class]) -> tuple[Array, Array]:
    """The angles, and the distance of each pair of classes at each."""
    models = [gaussian.for_the_scene(c.model(), c.windows, c.weights) for c in classes]
    seen = joined([each.windows for each in classes])
    seen = seen[np.argsort(seen.incidence)]
    angles = np.linspace(seen.incidence[0] - 0.5, seen.incidence[-1] + 0.5, 80)
    planes = np.array([np.interp(angles, seen.incidence, plane) for plane in seen.planes])
    planes[seen.size] = angles if seen.incidence.any() else 0
    across = replace(seen, planes=planes)
    apart = np.array([[gaussian.bhattacharyya(a, b, across) for b in models] for a in models])
    distances = 2 * (1 - np.exp(-apart))
    distances[np.diag_indices(len(models))] = np.inf
    return angles, distances
