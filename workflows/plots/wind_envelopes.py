"""Measured σ0 within all that the wind can give: Fig. 2 of Makhoul et al."""

from __future__ import annotations

import numpy as np

from ...algorithms.arrays import Array, from_decibels, to_decibels
from ...algorithms.backscatter import clutter
from ...algorithms.backscatter.copolar_ratio import X_BAND_RATIOS, XBandRatio
from ...algorithms.backscatter.empirical import NRL_VALIDITY, ModelFunction, Validity, function_for
from ...figures import DASH_DOT, DASHED, INK, REGION, Axis, Figure, Look, Series, span
from ...scenes.layout import INCIDENCE
from ..engine.requirements import missing_geometry
from .common import NO_GEOMETRY, Patches, View, range_of, unavailable

_WINDS = (0.1, 20.0)
_UP_CROSS_DOWN = np.array([0, 90, 180])
_NRL = "NRL"


def wind_envelopes(patches: Patches, view: View) -> Figure:
    channel = view.channel_of(patches)
    title, along = f"From calm to gale, {channel}", range_of(patches)
    if along is None or along[0] != INCIDENCE or missing_geometry(patches[0].scene):
        return unavailable("envelopes", title, NO_GEOMETRY)
    x, frequency = along[1], patches[0].scene.acquisition.frequency or 0
    series = []
    for name, validity in _models(channel, frequency).items():
        first, last = np.clip(x.limits or validity.incidence, *validity.incidence)
        if first < last:
            winds = np.clip(_WINDS, *validity.wind)
            series += _envelope(name, channel, np.linspace(first, last, 30), winds, frequency)
    if not series:
        return unavailable(
            "envelopes", title, "No model holds for this channel, band and incidence."
        )
    for patch in patches:
        series += patch.backscatter(INCIDENCE, channel)
    y = Axis(f"σ0 {channel}", "dB", span([s.y for s in series]))
    note = "Each model spans the winds and angles that it claims, averaged over directions."
    return Figure("envelopes", title, x, y, series, note=note)


def _models(channel: str, frequency: float) -> dict[str, Validity]:
    found, (lowest, highest) = {}, NRL_VALIDITY.frequency
    if (name := function_for(frequency)) and channel in ModelFunction(name).channels:
        found[name] = ModelFunction(name).validity
    if channel in ("HH", "VV") and lowest <= frequency <= highest:
        found[_NRL] = NRL_VALIDITY
    return found


def _envelope(
    name: str, channel: str, angles: Array, winds: Array, frequency: float
) -> list[Series]:
    calm, gale = (to_decibels(_sigma0(name, channel, angles, wind, frequency)) for wind in winds)
    role, edge = f"{name}, {winds[0]:g}–{winds[1]:g} m/s", DASH_DOT if name == _NRL else DASHED
    around = np.append(angles, angles[::-1]), np.append(calm, gale[::-1])
    return [
        Series(*around, Look(REGION, INK, opacity=0.08)),
        *(Series(angles, level, Look(dashes=edge, width=1.1), role=role) for level in (calm, gale)),
    ]


def _sigma0(name: str, channel: str, angles: Array, wind: float, frequency: float) -> Array:
    """As in the paper, the mean over three directions, and for XMOD2's HH over its three ratios."""
    if name == _NRL:
        return from_decibels(clutter.nrl(angles, clutter.sea_state_of(wind), frequency)[channel])
    functions = [ModelFunction(name, XBandRatio(form)) for form in X_BAND_RATIOS]
    each = [function(channel, angles[:, None], wind, _UP_CROSS_DOWN) for function in functions]
    return np.mean(each, axis=(0, 2))
