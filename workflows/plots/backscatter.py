"""σ0 and the polarisation ratio against incidence."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...algorithms.arrays import from_decibels, to_decibels
from ...algorithms.backscatter.copolar_ratio import correction, thompson
from ...algorithms.sea.ratio_fit import fit_correction
from ...figures import DASH_DOT, DASHED, LONG_DASHED, SOLID, Axis, Figure, Look, Series, span
from ...scenes.layout import INCIDENCE
from ..engine.requirements import missing_geometry
from ..regions.wind import expectations
from .common import NO_PAIR, NO_RANGE, Patches, View, bragg_line, range_of, unavailable

_MODEL_DASHES = {"gmf": SOLID, "bragg": LONG_DASHED, "nrl": DASH_DOT}
_NO_MODELS = "The models need the scene's incidence and frequency."


def sigma0(patches: Patches, view: View) -> Figure:
    channel = view.channel_of(patches)
    title = f"Backscatter, {channel}"
    if (along := range_of(patches)) is None:
        return unavailable("sigma0", title, NO_RANGE)
    name, x = along
    series = [each for patch in patches for each in patch.backscatter(name, channel)]
    notes = [] if channel in patches[0].survey.plan.noisy else ["No noise is subtracted."]
    if view.wind.speed is None:
        notes.append("Set a wind to see the models.")
    elif missing_geometry(patches[0].scene) or name != INCIDENCE:
        notes.append(_NO_MODELS)
    else:
        view = replace(view, wind=view.wind.over(*(patch.survey for patch in patches)))
        models, outside = _models(patches, view, channel, x)
        series += models
        direction = (
            "averaged over directions"
            if view.wind.azimuth is None
            else f"{view.wind.azimuth:.0f}° from upwind"
        )
        notes.append(
            f"Models at {view.wind.speed:g} m/s, {direction}."
            if models
            else "No model fits this channel and wind."
        )
        notes += [f"Outside their range: {', '.join(outside)}."] if models and outside else []
    y = Axis(f"σ0 {channel}", "dB", span([s.y for s in series], least=6))
    return Figure("sigma0", title, x, y, series, note=" ".join(notes))


def _models(patches: Patches, view: View, channel: str, x: Axis) -> tuple[list[Series], list[str]]:
    """Each is drawn only where it claims to hold."""
    plan, speed = patches[0].survey.plan, view.wind.speed or 0
    frequency, (first, last) = plan.scene.acquisition.frequency or 0, x.limits or (20, 45)
    series, outside = [], []
    for key, model in expectations(frequency, speed, view.wind.azimuth, plan.permittivity).items():
        if key not in _MODEL_DASHES or channel not in model.channels:
            continue
        low, high = max(first, model.validity.incidence[0]), min(last, model.validity.incidence[1])
        if low >= high or model.validity.breaches(low, speed, frequency):
            outside.append(model.title)
            continue
        angles = np.linspace(low, high, 40)
        look = Look(dashes=_MODEL_DASHES[key], width=1.2)
        series.append(
            Series(angles, to_decibels(model.sigma0(channel, angles)), look, role=model.title)
        )
    return series, outside


def copolar_ratio(patches: Patches, view: View) -> Figure:
    title = "Polarisation ratio"
    if not patches[0].scene.layout.has_copolar_pair:
        return unavailable("pr", title, NO_PAIR)
    if (along := range_of(patches)) is None:
        return unavailable("pr", title, NO_RANGE)
    name, x = along
    series = [p.points(p.along_range(name), p.along_range("pr_db"), "measured") for p in patches]
    water, note = patches[0].survey.plan.permittivity, _NO_MODELS
    if name == INCIDENCE and water is not None:
        bragg = bragg_line(x, water)
        series.append(bragg)
        angles, fitted = bragg.x, []
        look = Look(dashes=DASH_DOT, width=1.2)
        series.append(
            Series(angles, to_decibels(thompson(angles, 0.6)), look, role="Thompson, α = 0.6")
        )
        for patch in patches:
            where, levels = patch.along_range(name), patch.along_range("pr_db")
            if (known := np.isfinite(where + levels)).any():
                with np.errstate(all="ignore"):
                    a = fit_correction(where[known], from_decibels(levels[known]), water)["a"]
                    curve = bragg.y + to_decibels(correction(angles, a))
                series.append(
                    patch.line(angles, curve, "fitted correction", dashes=DASHED, width=1.2)
                )
                fitted.append(f"{a:.2f} for {patch.name}")
        note = f"The correction a is {', '.join(fitted)}." if fitted else ""
    y = Axis("VV/HH", "dB", span([s.y for s in series], least=2))
    return Figure("pr", title, x, y, series, note=note)
