"""Entropy and alpha, roughness, the phase difference and the decomposition."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...algorithms.decomposition import solve
from ...figures import DASH_DOT, DASHED, DENSITY, DOTTED, SOLID, Axis, Figure, Look, Series, span
from ..regions.tally import SCALES
from . import entropy_plane
from .common import (
    NO_PAIR,
    NO_PHASE,
    NO_QUAD,
    NO_RANGE,
    Patches,
    View,
    bulk,
    from_zero,
    range_of,
    unavailable,
)

_RANK_DASHES = (SOLID, DASHED, DOTTED, DASH_DOT)
_TOO_SMALL = "The polygons are too small to hold a window."
_PARAMETERS = {
    "surface_fraction": "surface fraction",
    "delta": "δ / 90°",
    "rho": "ρ",
    "beta_abs2": "|β|²",
}


def _lacking(patches: Patches, histogram: str) -> str:
    if patches[0].survey.plan.basis is None:
        return NO_PHASE
    return "" if _has_counts(patches, histogram) else _TOO_SMALL


def _has_counts(patches: Patches, histogram: str) -> bool:
    return any(np.any(patch.survey.tally.histograms.get(histogram, 0)) for patch in patches)


def _window_note(patches: Patches) -> str:
    side = patches[0].survey.plan.settings.window
    return f"Windows of {side}×{side} pixels."


def entropy_and_alpha(patches: Patches, view: View) -> Figure:
    name = "entropy_filtered" if view.filtered else "entropy"
    title = f"H/α plane, {'after' if view.filtered else 'before'} the noise filter"
    if reason := _lacking(patches, "entropy"):
        return unavailable("haalpha", title, reason)
    if not _has_counts(patches, name):
        return unavailable(
            "haalpha", title, "The noise filter needs a noise floor, or HV and VH apart."
        )
    size = 3 if patches[0].scene.layout.is_quad else 2
    densities, curves, reach = [], [], [[0.45], [40.0]]
    edges = SCALES["entropy"].nodes, SCALES["alpha"].nodes
    for patch in patches:
        if (counts := patch.survey.tally.histograms.get(name)) is None:
            continue
        densities.append(Series(*edges, Look(DENSITY, patch.colour), patch.name, values=counts))
        curves += entropy_plane.model_curves(patch, view, size, labelled=not curves)
        for axis in (0, 1):
            gathered = np.cumsum(counts.sum(axis=1 - axis))
            reach[axis].append(edges[axis][np.searchsorted(gathered, 0.995 * gathered[-1])])
    x = Axis("Entropy H", limits=(0, min(max([*reach[0], *(s.x.max() for s in curves)]) + 0.12, 1)))
    y = Axis("Mean α", "°", (0, 62 if max(reach[1]) < 55 else 90))
    note = _window_note(patches) + (
        "" if curves else " The model curves need incidence and frequency."
    )
    return Figure(
        "haalpha", title, x, y, [*entropy_plane.background(size), *densities, *curves], note=note
    )


def _ranked(patches: Patches, stem: str, symbol: str, scale: str, group: int) -> list[Series]:
    return [
        series
        for patch in patches
        for rank, dashes in enumerate(_RANK_DASHES, start=1)
        for series in patch.outline(
            f"{stem}{rank}", scale, f"{symbol}{rank}", group, dashes=dashes, width=1.2
        )
    ]


def eigenvalues(patches: Patches, view: View) -> Figure:
    title = "Eigenvalues, before the noise filter"
    if reason := _lacking(patches, "lambda1"):
        return unavailable("eigenvalues", title, reason)
    series = _ranked(patches, "lambda", "λ", "decibels", 1)
    note = " λ4 is the noise." if any(each.role == "λ4" for each in series) else ""
    x, y = Axis("Eigenvalue", "dB", bulk(series)), Axis("Density", "1/dB", from_zero(series))
    return Figure("eigenvalues", title, x, y, series, note=_window_note(patches) + note)


def alphas(patches: Patches, view: View) -> Figure:
    title = "α of each eigenvector"
    if reason := _lacking(patches, "alpha1"):
        return unavailable("alphas", title, reason)
    series = _ranked(patches, "alpha", "α", "alpha", 2)
    x, y = Axis("αi", "°", (0, 90)), Axis("Density", "1/°", from_zero(series))
    return Figure("alphas", title, x, y, series, note=_window_note(patches))


def roughness(patches: Patches, view: View) -> Figure:
    title = "Roughness β1"
    if not patches[0].scene.layout.has_copolar_pair:
        return unavailable("beta1", title, NO_PAIR)
    methods = {
        "beta1_x2bragg": "X2-Bragg, PR fit",
        "beta1_xbragg": "X-Bragg, PR fit",
        "beta1_matrix": "matrix method",
    }
    if not patches[0].survey.plan.noisy:
        del methods["beta1_x2bragg"]
    methods = {n: role for n, role in methods.items() if _has_counts(patches, n)}
    series = [
        each
        for patch in patches
        for (name, role), dashes in zip(methods.items(), _RANK_DASHES)
        for each in patch.outline(name, "beta1", role, dashes=dashes, width=1.2)
    ]
    if not series:
        reason = (
            "This needs incidence and frequency, or quad-pol phase, and sea that the model reaches."
        )
        return unavailable("beta1", title, reason)
    x, y = Axis("β1", "°", (0, 90)), Axis("Density", "1/°", from_zero(series))
    note = f"{_window_note(patches)} Those outside the model's reach are left out."
    return Figure("beta1", title, x, y, series, note=note)


def phase_difference(patches: Patches, view: View) -> Figure:
    title = "HH–VV phase difference"
    if reason := _lacking(patches, "phase"):
        return unavailable("phase", title, reason)
    fine = [each for patch in patches for each in patch.outline("phase", "phase")]
    low, high = bulk(fine, 0.005, least=6)
    group = max(size for size in (1, 2, 4, 8, 12, 24) if size == 1 or size <= (high - low) / 14)
    series = [each for patch in patches for each in patch.outline("phase", "phase", group=group)]
    x = Axis("φ", "°", (max(low, -180), min(high, 180)))
    y = Axis("Density", "1/°", from_zero(series))
    side = patches[0].survey.plan.preaverage
    return Figure(
        "phase", title, x, y, series, note=f"Of boxes of {side}×{side} pixels." * (side > 1)
    )


def phase_spread(patches: Patches, view: View) -> Figure:
    title, along = "Phase spread σφC", range_of(patches)
    if (reason := _lacking(patches, "phase")) or along is None:
        return unavailable("phase_std", title, reason or NO_RANGE)
    series = []
    for patch in patches:
        where, floor = patch.along_range(along[0]), patch.along_range("phase_std_noise")
        series.append(patch.points(where, patch.along_range("phase_std"), "measured"))
        if np.isfinite(floor).any():
            series.append(patch.line(where, floor, "noise alone", dashes=DASHED))
    note = (
        ""
        if len(series) > len(patches)
        else "The level of noise alone needs the noise floor and the looks."
    )
    return Figure(
        "phase_std", title, along[1], Axis("σφC", "°", from_zero(series)), series, note=note
    )


def decomposition(patches: Patches, view: View) -> Figure:
    title, layout = "Surface and volume", patches[0].scene.layout
    if not (layout.is_quad and layout.has_phase):
        return unavailable("decomposition", title, NO_QUAD)
    series, statuses, scale = [], [], np.array([1, 90, 1, 1])
    for place, patch in enumerate(patches):
        if not (found := patch.survey.decomposition):
            continue
        solved = found["decomposition_status"] == solve.STATUS_NAMES[solve.SOLVED]
        where = np.arange(4) + (place - (len(patches) - 1) / 2) * min(0.16, 0.7 / len(patches))
        values, errors = (
            np.array([found[name + end] for name in _PARAMETERS]) / scale for end in ("", "_error")
        )
        points = patch.points(
            where, values, "solved" if solved else "not to be trusted", hollow=not solved, width=2.2
        )
        series.append(replace(points, errors=errors))
        statuses.append(f"{patch.name}: {found['decomposition_status']}.")
    if not series:
        return unavailable("decomposition", title, "The polygons hold no signal above the noise.")
    if layout.kind != "S":
        statuses.append(
            "A matrix leaves one parameter free, so the bars span equally good solutions."
        )
    x = Axis("Parameter", limits=(-0.5, 3.5), ticks=dict(enumerate(_PARAMETERS.values())))
    y = Axis("Value and standard error", limits=span([[0, 1], *(s.y for s in series)]))
    return Figure("decomposition", title, x, y, series, note=" ".join(statuses))
