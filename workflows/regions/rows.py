"""A survey as a row of the polygon table, or as the rows of a range profile."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...algorithms.statistics.distributions import FAMILIES
from ...algorithms.statistics.normality import GaussianFit
from ...scenes.layout import INCIDENCE
from ...scenes.polygons import Polygons
from ...scenes.table import Table, fields_of
from ..engine.snr import LOW_SNR
from ..engine.table_outputs import as_rows
from .descriptors import DECOMPOSITION, H_A_ALPHA, MIXING
from .plan import Plan
from .survey import Survey
from .tally import SAMPLES, SCALES
from .wind import DIFFERENCE_FIELDS, Wind, differences

NO_PIXELS = "covers no valid pixel"
_POWER = ("sigma0_{}", "sigma0_{}_db", "nesz_{}_db", "snr_{}_db")
_TEXTURE = ("k_shape_{}", "nim2_{}", "nim3_{}", "nim4_{}", "kappa2_{}", "kappa3_{}")
_RATIOS = ("pr_db", "pd", "cross_ratio", "nonbragg_HH", "nonbragg_VV")
_PHASE = ("phase_std", "phase_std_sd", "phase_std_noise", "phase_mean", "coherence")
_ROUGHNESS = ("beta1_x2bragg", "beta1_xbragg", "beta1_matrix")
_FIT_NAMES = dict(zip(FAMILIES, ("rayleigh", "weibull", "lognormal", "kfit")))
_FIT_PARAMETERS = (
    "weibull_shape",
    "weibull_scale",
    "lognormal_mu",
    "lognormal_sigma",
    "kfit_shape",
)
_FIT_SCORES = ("loglik", "tail", "nim3", "nim4")
_WHOLE = ("bin", SAMPLES, "noise_subtracted")
_TEXT = ("noise_filter", "decomposition_status", "decomposition_method", "gmf", "note")


def _each(patterns: Iterable[str], channels: Sequence[str]) -> list[str]:
    return [pattern.format(channel) for pattern in patterns for channel in channels]


def profile_table(survey: Survey) -> Table:
    plan = survey.plan
    names = [
        *("bin", "range_pixel", INCIDENCE, SAMPLES, *_each((*_POWER, *_TEXTURE), plan.channels)),
        *(*_RATIOS, *_PHASE, *H_A_ALPHA, *_ROUGHNESS, "frequency", "noise_subtracted"),
        *("pr_filtered_db", "beta1_filtered"),
    ]
    columns = survey.profile if survey.tally.samples else {}
    rows = as_rows(
        columns,
        frequency=plan.scene.acquisition.frequency,
        noise_subtracted=_noise_subtracted(plan),
    )
    return Table.of_rows(rows, fields_of(names, _WHOLE))


def polygon_fields(channels: Sequence[str]) -> dict[str, type]:
    """They depend on the channels alone, so tables of like scenes can be merged."""
    best = _each(("best_fit_{}", "best_tail_{}"), channels)
    scores = [f"{name}_{score}" for name in _FIT_NAMES.values() for score in _FIT_SCORES]
    spreads = (
        *_each(["sigma0_{}_db"], channels),
        "pr_db",
        *H_A_ALPHA,
        "beta1_x2bragg",
        "beta1_matrix",
    )
    names = [
        *(SAMPLES, "note", INCIDENCE, "incidence_min", "incidence_max", "azimuth"),
        *(*_each((*_POWER, *_TEXTURE), channels), *best, *_RATIOS, *_PHASE, *H_A_ALPHA),
        *(*(f"{name}_filtered" for name in H_A_ALPHA), "noise_filter", *_ROUGHNESS),
        *(f"{name}_{part}" for name in spreads for part in ("mean", "sd")),
        *(*DECOMPOSITION, "decomposition_misfit", "decomposition_status", "decomposition_method"),
        *_each((f"{name}_{{}}" for name in (*_FIT_PARAMETERS, *scores)), channels),
        *("wind_speed", "wind_from", "look_azimuth", "gmf", *DIFFERENCE_FIELDS),
        *("frequency", "looks", "noise_subtracted"),
        *("beta_eq6", "beta_eq6_mean", "beta_eq6_sd", "beta_eq6_normal_p"),
        *("pr_filtered_db", "beta1_filtered"),
        *MIXING,
    ]
    return fields_of(names, _WHOLE, (*_TEXT, *best))


def polygon_row(survey: Survey, wind: Wind) -> dict[str, Any]:
    plan = survey.plan
    row: dict[str, Any] = {
        SAMPLES: survey.tally.samples,
        "azimuth": wind.azimuth,
        "wind_speed": wind.speed,
        "wind_from": wind.origin,
        "look_azimuth": wind.look_azimuth,
        "frequency": plan.scene.acquisition.frequency,
        "looks": survey.speckle.looks if survey.speckle.known else None,
        "noise_subtracted": _noise_subtracted(plan),
    }
    if not survey.tally.samples:
        return {**row, "note": NO_PIXELS}
    row.update(survey.values)
    if (counts := survey.tally.histograms.get("beta_eq6")) is not None:
        row["beta_eq6_normal_p"] = GaussianFit.of(SCALES["beta_eq6"].nodes, counts).p_value
    if "entropy_filtered" in row:
        row["noise_filter"] = "fourth eigenvalue" if "lambda4" in row else "subtract NESZ"
    with np.errstate(all="ignore"):
        for channel in survey.fits:
            row.update({f"{n}_{channel}": v for n, v in _fit_values(survey, channel).items()})
        row.update(survey.decomposition)
        against_models, reasons = differences(survey, wind)
    return {**row, **against_models, "note": "; ".join([*cautions(survey), *reasons])}


def cautions(survey: Survey) -> list[str]:
    channels = survey.plan.channels
    holed = [c for c in channels if _has_holes(survey, c)]
    dark = [c for c in channels if _is_dark(survey, c)]
    found = {
        f"over a tenth of {', '.join(holed)} is nodata": bool(holed),
        "holds brighter spikes than K clutter has, perhaps ships": any(
            _has_spikes(survey, c) for c in channels
        ),
        "sampled in patches": survey.sampled,
        "partly outside the scene": survey.overhangs,
        f"SNR under 3 dB in {', '.join(dark)}": bool(dark),
        "the trend with range counts as texture (see `detrend`)": any(
            _has_trend(survey, c) for c in channels
        ),
    }
    return [text for text, applies in found.items() if applies]


def _has_holes(survey: Survey, channel: str) -> bool:
    return bool(survey.tally.sums[f"{SAMPLES} {channel}"].sum() < 0.9 * survey.tally.samples)


def _is_dark(survey: Survey, channel: str) -> bool:
    snr = survey.values.get(f"snr_{channel}_db", np.inf)
    return not 10 ** (snr / 10) >= LOW_SNR  # NaN lies under the noise


def _has_spikes(survey: Survey, channel: str) -> bool:
    """Whether the second moment is half as large again as that of K clutter of this shape."""
    shape = survey.values.get(f"k_shape_{channel}")
    if shape is None or survey.tally.samples <= 1000:
        return False
    return survey.values[f"nim2_{channel}"] > 1.5 * (1 + 1 / survey.speckle.looks) * (1 + 1 / shape)


def _has_trend(survey: Survey, channel: str) -> bool:
    """Whether the trend makes up over a fifth of the texture's variance, 1/ν, and is not tiny."""
    variance = survey.trend_variance(channel)
    return variance > 0.005 and variance > 0.2 / survey.values.get(f"k_shape_{channel}", np.nan)


def with_polygons(table: Table, polygons: Polygons) -> Table:
    """The polygons' own fields come first. One whose name is taken gets `_input` added."""
    taken, own = {name.lower() for name in table.columns}, {}
    for name, values in polygons.attributes.items():
        while name.lower() in taken:
            name += "_input"
        taken.add(name.lower())
        own[name] = values
    return replace(
        table, columns={**own, **table.columns}, shapes=polygons.shapes, crs=polygons.crs
    )


def _noise_subtracted(plan: Plan) -> bool:
    return bool(plan.noisy) or plan.scene.acquisition.noise_subtracted


def _fit_values(survey: Survey, channel: str) -> dict[str, Any]:
    fits = survey.fits[channel]
    values: dict[str, Any] = {}
    for family, fit in fits.items():
        scores = (
            fit.log_likelihood,
            fit.tail_error,
            fit.normalised_moment(3),
            fit.normalised_moment(4),
        )
        named = {**fit.parameters, **dict(zip(_FIT_SCORES, scores))}
        values.update({f"{_FIT_NAMES[family]}_{name}": value for name, value in named.items()})
    if len(fits) == len(FAMILIES):
        values["best_fit"] = survey.best_family(channel)
        if all(np.isfinite(fit.tail_error) for fit in fits.values()):
            values["best_tail"] = min(fits, key=lambda family: fits[family].tail_error)
    return values
