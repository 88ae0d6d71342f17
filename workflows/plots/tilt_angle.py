"""The histogram of the tilt angle β, and its Gaussian: Figs. 2 and 4 of Buono et al. (2019)."""

from __future__ import annotations

import numpy as np

from ...algorithms.statistics.normality import GaussianFit
from ...figures import DASHED, Axis, Figure, span
from ..regions.tally import SCALES
from .common import NO_QUAD, Patches, View, from_zero, unavailable

_KEY, _TITLE = "beta_eq6", "Tilt angle β of Buono et al."
_SIGNIFICANCE = 0.05
_GROUPS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 40, 60, 100)  # each divides the count of bins


def tilt_angle(patches: Patches, view: View) -> Figure:
    layout = patches[0].scene.layout
    if not (layout.is_quad and layout.has_phase):
        return unavailable(_KEY, _TITLE, NO_QUAD)
    series, verdicts = [], []
    for patch in patches:
        counts = patch.survey.tally.histograms.get(_KEY, np.zeros(1))
        if np.count_nonzero(counts) < 2:
            continue
        edges = SCALES[_KEY].nodes
        fit = GaussianFit.of(edges, counts)
        width = 3.5 * fit.deviation / np.cbrt(counts.sum())  # Scott's rule
        group = min(_GROUPS, key=lambda size: abs(size * edges[1] - width))
        angles = np.clip(fit.mean + fit.deviation * np.linspace(-4, 4, 81), 0, 90)
        series += patch.outline(_KEY, _KEY, "measured", group)
        series.append(patch.line(angles, fit.density(angles), "Gaussian", dashes=DASHED, width=1.1))
        verdicts.append(f"{patch.name}: {fit.mean:.1f}° ± {fit.deviation:.1f}°, {_verdict(fit)}.")
    if not series:
        reason = "The polygons hold too few windows with HV above the noise."
        return unavailable(_KEY, _TITLE, reason)
    x, y = Axis("β", "°", span([s.x for s in series])), Axis("Density", "1/°", from_zero(series))
    note = " ".join([*verdicts, "It is their eq. 6, which gives less than X-Bragg's β1."])
    return Figure(_KEY, _TITLE, x, y, series, note=note)


def _verdict(fit: GaussianFit) -> str:
    if np.isnan(fit.p_value):
        return "too few windows for a test"
    outcome = "Gaussian" if fit.p_value >= _SIGNIFICANCE else "not Gaussian"
    chance = "p < 0.01" if fit.p_value < 0.01 else f"p = {fit.p_value:.2f}"
    return f"{outcome} by the χ² test ({chance})"
