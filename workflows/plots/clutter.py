"""The distribution of the intensity, and its moments."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...algorithms.arrays import NEPERS_PER_DECIBEL, Array
from ...algorithms.statistics.distributions import (
    LOG_NORMAL,
    RAYLEIGH,
    WEIBULL,
    Distribution,
    K,
    gamma_log_cumulants,
)
from ...algorithms.statistics.k_shape import LARGEST_SHAPE
from ...figures import (
    DASH_DOT,
    DASHED,
    DOTTED,
    FAINT,
    INK,
    LABELS,
    LONG_DASHED,
    MARKERS,
    POINTS,
    REGION,
    SOLID,
    Axis,
    Figure,
    Look,
    Series,
    span,
)
from .common import (
    NO_LOOKS,
    NO_RANGE,
    NO_SPECKLE,
    Patch,
    Patches,
    View,
    bulk,
    from_zero,
    range_of,
    unavailable,
)

_DECIBELS = 1 / NEPERS_PER_DECIBEL
_DASHES = {
    K: SOLID,
    RAYLEIGH: DASHED,
    WEIBULL: DASH_DOT,
    LOG_NORMAL: DOTTED,
    "compound": LONG_DASHED,
}
_SHAPE = Axis("K shape ν", log=True)
_MARKS = 45


def _with_samples(patches: Patches, channel: str) -> Patches:
    return [patch for patch in patches if channel in patch.survey.clutter]


def _laws(patch: Patch, channel: str) -> dict[str, Distribution]:
    fits = dict(patch.survey.fits[channel])
    if patch.compound and channel in patch.compound.fits and not patch.compound.at_a_limit:
        fits["compound"] = patch.compound.fits[channel]
    return {family: fits[family].law for family in _DASHES if family in fits}


def _ranking_note(patches: Patches, channel: str) -> str:
    if not patches[0].survey.speckle.shows_texture:
        return "The Rayleigh, K and compound fits need the number of looks."
    best = [
        f"{p.survey.best_family(channel)} for {p.name}" for p in patches if p.survey.fits[channel]
    ]
    return f"Most likely: {', '.join(best)}." if best else "There are too few samples for a fit."


def histogram(patches: Patches, view: View) -> Figure:
    channel = view.channel_of(patches)
    title = f"Histogram, {channel}"
    if not (patches := _with_samples(patches, channel)):
        return unavailable("histogram", title, NO_SPECKLE)
    measured, fitted = [], []
    for patch in patches:
        data = patch.survey.clutter[channel].histogram
        data = data.merged(max(round(data.deviation / data.width / 5), 1))
        density = data.counts / (data.total * data.width * _DECIBELS)
        measured.append(
            patch.points(data.centres * _DECIBELS, density, "measured", hollow=True, width=1.2)
        )
    limits = bulk(measured, 0.003)
    levels = np.linspace(*limits, 160)
    for patch in patches:
        for family, law in _laws(patch, channel).items():
            density = law.density(levels / _DECIBELS) / _DECIBELS
            fitted.append(patch.line(levels, density, family, dashes=_DASHES[family], width=1.1))
    x, y = Axis("Intensity with noise", "dB", limits), Axis("Density", "1/dB", from_zero(measured))
    return Figure(
        "histogram", title, x, y, [*measured, *fitted], note=_ranking_note(patches, channel)
    )


def exceedance(patches: Patches, view: View) -> Figure:
    channel = view.channel_of(patches)
    title = f"Exceedance, {channel}"
    if not (patches := _with_samples(patches, channel)):
        return unavailable("exceedance", title, NO_SPECKLE)
    measured, fitted = [], []
    for patch in patches:
        data = patch.survey.clutter[channel].histogram
        shown = np.flatnonzero(data.exceedance <= 0.7)
        shown = shown[:: max(shown.size // _MARKS, 1)] if shown.size else np.array([0])
        logs = data.edges[shown]
        measured.append(
            patch.points(
                logs * _DECIBELS, data.exceedance[shown], "measured", hollow=True, width=1.2
            )
        )
        logs = np.linspace(logs[0], logs[-1] + 0.7, 70)
        for family, law in _laws(patch, channel).items():
            chances = np.maximum(law.exceedance(logs), 1e-15)
            fitted.append(
                patch.line(logs * _DECIBELS, chances, family, dashes=_DASHES[family], width=1.1)
            )
    x = Axis("Intensity with noise", "dB", span([s.x for s in measured], margin=0.08))
    y = Axis("Share of brighter pixels", limits=(min(s.y.min() for s in measured) / 2, 1), log=True)
    slopes = [
        f"{p.compound.mss_x:.4f} for {p.name}"
        for p in patches
        if p.compound and "compound" in _laws(p, channel)
    ]
    note = f"The compound law's slope variance is {', '.join(slopes)}." if slopes else ""
    return Figure("exceedance", title, x, y, [*measured, *fitted], note=note)


def _lacking(patches: Patches) -> str:
    if not patches[0].survey.plan.has_speckle:
        return NO_SPECKLE
    return "" if patches[0].survey.speckle.shows_texture else NO_LOOKS


def shape(patches: Patches, view: View) -> Figure:
    channel = view.channel_of(patches)
    title, along = f"Spikiness, {channel}", range_of(patches)
    if (reason := _lacking(patches)) or along is None:
        return unavailable("shape", title, reason or NO_RANGE)
    series = [
        p.points(p.along_range(along[0]), p.along_range(f"k_shape_{channel}")) for p in patches
    ]
    y = replace(_SHAPE, limits=span([s.y for s in series], log=True, least=1))
    note = f"Low is spiky. {LARGEST_SHAPE:g} means no texture. Noise raises ν."
    return Figure("shape", title, along[1], y, series, note=note)


def moments(patches: Patches, view: View) -> Figure:
    channel = view.channel_of(patches)
    title = f"Normalised moments, {channel}"
    if reason := _lacking(patches):
        return unavailable("moments", title, reason)
    shapes = [patch.along_range(f"k_shape_{channel}") for patch in patches]
    low, high = span(shapes, log=True, least=1.2)
    x = replace(_SHAPE, limits=(low, high))
    nodes, looks = np.geomspace(low, high, 60), patches[0].survey.speckle.looks
    series = []
    for order, marker in zip((2, 3, 4), MARKERS):
        steps = np.arange(order)[:, None]
        expected = ((1 + steps / nodes) * (1 + steps / looks)).prod(axis=0)
        series.append(Series(nodes, expected, Look(width=1.1), role="K distribution"))
        for patch, where in zip(patches, shapes):
            values = patch.along_range(f"nim{order}_{channel}")
            series.append(patch.points(where, values, f"NIM{order}", marker=marker))
    y = Axis("⟨Zⁿ⟩ / ⟨Z⟩ⁿ", limits=span([s.y for s in series], log=True), log=True)
    return Figure("moments", title, x, y, series, note="A point for each strip of range.")


def log_cumulants(patches: Patches, view: View) -> Figure:
    channel = view.channel_of(patches)
    title = f"Log-cumulants, {channel}"
    if reason := _lacking(patches):
        return unavailable("log_cumulants", title, reason)
    points = [
        p.points(
            p.along_range(f"kappa3_{channel}"),
            p.along_range(f"kappa2_{channel}"),
            "strip of range",
            hollow=True,
            width=1.1,
        )
        for p in patches
    ]
    base, middle = map(float, gamma_log_cumulants(patches[0].survey.speckle.looks_at(0)))
    low, high = span([[base], *(s.y for s in points)], least=0.5 * base, margin=0.25)
    height = high - base
    half = max(
        *np.abs(np.array(span([[middle], *(s.x for s in points)], margin=0.1)) - middle),
        1.7 * height**2,
    )
    rise, lean = gamma_log_cumulants(np.geomspace(1e4, 0.01, 200))
    left, right, up = middle + lean, middle - lean, base + rise

    def region(name: str, x: list[Array], y: list[Any], opacity: float) -> Series:
        return Series(
            np.concatenate(x), np.concatenate(y), Look(REGION, INK, opacity=opacity), role=name
        )

    top = base + 0.9 * height
    series = [
        region("Beta", [left, left[-1:]], [up, [base]], 0.07),
        region("inverse Beta", [right, right[-1:]], [up, [base]], 0.18),
        Series(left, up, Look(width=1.2), role="gamma (K)"),
        Series(right, up, Look(dashes=DASHED, width=1.2), role="inverse gamma"),
        Series([middle], [top], Look(LABELS, FAINT), texts=["Fisher"]),
        Series(
            [middle],
            [base],
            Look(POINTS, INK, marker="diamond", hollow=True, width=2),
            role="speckle alone",
        ),
        *points,
        *(
            p.points(
                [p.survey.values[f"kappa3_{channel}"]],
                [p.survey.values[f"kappa2_{channel}"]],
                "whole polygon",
                marker="square",
                width=2.6,
            )
            for p in patches
        ),
    ]
    x, y = Axis("κ3", limits=(middle - half, middle + half)), Axis("κ2", limits=(low, high))
    return Figure(
        "log_cumulants", title, x, y, series, note="The regions name the law of the texture."
    )
