"""The H/α plane: its zones, its feasible part, and the sea models' curves."""

from __future__ import annotations

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.polarimetry import bases
from ...algorithms.polarimetry.haalpha import ALPHA_LIMITS, ENTROPY_LIMITS
from ...algorithms.sea.bragg_curves import bragg_curves, equivalent_snr
from ...figures import DASHED, FAINT, INK, LABELS, POINTS, REGION, Look, Series
from ..regions.descriptors import coherency_of, floors_of
from .common import Patch, View

_BETAS = np.arange(0.0, 91, 3)
_TICKS = slice(None, None, 5)
_LABELLED = slice(None, None, 10)


def _boundary(size: int) -> tuple[Array, Array]:
    """Round the feasible part, from its corner at H = α = 0. Eigenvectors lie along the axes."""
    m, one, none = np.linspace(0, 1, 101) ** 2, np.ones(101), np.zeros(101)
    if size == 2:
        powers = np.hstack([[one, m], [m[::-1], one]])
    else:
        powers = np.hstack([[one, m, m], [m[::-1], one, one], [none, one, m[::-1]]])
    shares = powers / powers.sum(axis=0)
    entropy = -(shares * np.log(np.where(shares > 0, shares, 1))).sum(axis=0) / np.log(size)
    return entropy, 90 * (1 - shares[0])


def background(size: int) -> list[Series]:
    entropy, alpha = _boundary(size)
    outside = np.append(entropy, [0, 1, 1, 0]), np.append(alpha, [90, 90, 0, 0])
    series = [Series(*outside, Look(REGION, INK, opacity=0.08), role="not feasible")]
    edges, thin = (1, *ENTROPY_LIMITS, 0), Look(colour=FAINT, width=0.7)
    series += [Series([limit] * 2, [0, 90], thin) for limit in ENTROPY_LIMITS]
    for level, (upper, lower) in enumerate(ALPHA_LIMITS):
        right, left = edges[level : level + 2]
        series += [Series([left, right], [limit] * 2, thin) for limit in (upper, lower)]
        heights = [upper + 3, (upper + lower) / 2, lower - 3]
        names = [f"Z{3 * level + n}" for n in (1, 2, 3)]
        series.append(Series([left + 0.045] * 3, heights, Look(LABELS, FAINT), texts=names))
    return series


def model_curves(patch: Patch, view: View, size: int, labelled: bool) -> list[Series]:
    """Empty where the scene lacks incidence or frequency."""
    survey, plan = patch.survey, patch.survey.plan
    if plan.permittivity is None or not np.isfinite(survey.values.get("incidence", np.nan)):
        return []
    angle, means, snr = survey.effective_incidence, survey.tally.overall(), np.inf
    floors, coherency = floors_of(plan, means), coherency_of(plan, means)
    noise = (
        plan.formulas.noise_matrix(bases.COPOLAR_PAULI, floors).real(0, 0)[0]
        if floors
        else survey.values.get("lambda4")
    )
    if noise and coherency is not None and not view.filtered:
        snr = equivalent_snr(
            max(coherency.real(0, 0)[0] / noise - 1, 1e-3), angle, plan.permittivity
        )
    series = []
    for role, state, look in (
        ("X-Bragg", (1.0, np.inf), {"dashes": DASHED, "width": 1.0}),
        ("X2-Bragg", (view.temporal_coherence, snr), {"width": 1.5}),
    ):
        curve = bragg_curves(angle, plan.permittivity, _BETAS, *state, size)
        x, y = curve["entropy"], curve["alpha"]
        series.append(patch.line(x, y, role, **look))
    series.append(Series(x[_TICKS], y[_TICKS], Look(POINTS, INK, width=0.8), role="β1 every 15°"))
    if labelled:
        texts = [f"{beta:.0f}°" for beta in _BETAS[_LABELLED]]
        across, up = np.array([[-0.02, 0.015, 0.04, 0.045], [3.5, 5, 2, -0.5]])
        series.append(
            Series(x[_LABELLED] + across, y[_LABELLED] + up, Look(LABELS, INK), texts=texts)
        )
    return series
