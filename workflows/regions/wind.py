"""A polygon's wind, and how far its σ0 lies from what the models expect for it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Callable

import numpy as np

from ...advice import mention
from ...algorithms.arrays import Array, from_decibels, to_decibels
from ...algorithms.backscatter import clutter
from ...algorithms.backscatter.copolar_ratio import E_PR, X_PR, XBandRatio
from ...algorithms.backscatter.elfouhaily import CALMEST_WIND, WindSea
from ...algorithms.backscatter.empirical import (
    NRL_VALIDITY,
    XMOD2,
    ModelFunction,
    Validity,
    function_for,
)
from ...algorithms.backscatter.physical import Sea
from ...algorithms.backscatter.spectrum import Spectrum
from ...algorithms.sea.permittivity import klein_swift
from ...errors import PolSeaError, Unsuitable, check_range
from ...scenes.layout import INCIDENCE
from ...scenes.looking import LookDirection
from ...scenes.polygons import Polygons
from ...scenes.table import Table
from ...scenes.table_reading import numbers
from ..engine.columns import field_named
from ..engine.options import DIRECTION_LIMITS, WIND_LIMITS
from .survey import Survey
from .tally import SAMPLES

TILTED_BRAGG_VALIDITY = Validity((20, 70), (CALMEST_WIND, 25))
_EVERY_DIRECTION = np.arange(7.5, 180, 15)
_OTHER_RATIOS = {"epr": E_PR, "xpr": X_PR}
DIFFERENCE_FIELDS = (
    *("diff_gmf_HH_db", "diff_gmf_VV_db", "diff_epr_HH_db", "diff_xpr_HH_db"),
    *("diff_nrl_HH_db", "diff_nrl_VV_db", "diff_bragg_HH_db", "diff_bragg_VV_db"),
)


@dataclass(frozen=True)
class Wind:
    speed: float | None = None
    origin: float | None = None
    """Where it blows from, in degrees clockwise from north."""
    look_azimuth: float | None = None
    look: LookDirection | None = None
    """How the look azimuth varies over the scene."""

    def __post_init__(self) -> None:
        check_range("WIND", self.speed, *WIND_LIMITS, "m/s")
        check_range("WIND_FROM", self.origin, *DIRECTION_LIMITS, "degrees")
        check_range("LOOK_AZIMUTH", self.look_azimuth, *DIRECTION_LIMITS, "degrees")
        if self.origin is not None and self.look_azimuth is None:
            raise Unsuitable(
                "A wind direction needs the direction in which the radar looks, which the input "
                "does not state. Set `look_azimuth`, in degrees clockwise from north."
            )

    @classmethod
    def seen(cls, speed: float | None, origin: float | None, look: LookDirection | None) -> Wind:
        return cls(speed, origin, None if look is None else look.centre, look)

    def over(self, *surveys: Survey) -> Wind:
        """With the look azimuth in the middle of these regions."""
        centres = [survey.centre for survey in surveys if survey.centre]
        if self.look is None or self.look.image is None or not centres:
            return self
        azimuth = round(float(self.look.at(*np.mean(centres, axis=0))), 2)
        return replace(self, look_azimuth=azimuth)

    @property
    def azimuth(self) -> float | None:
        """0 when the radar looks into the wind."""
        if self.origin is None or self.look_azimuth is None:
            return None
        return (self.look_azimuth - self.origin) % 360

    @property
    def cautions(self) -> list[str]:
        """For a table whose σ0 is held against this wind's models."""
        if self.speed and self.origin is None:
            return ["Without `wind_from` the σ0 models are averaged over all wind directions."]
        return []


def per_polygon(
    polygons: Polygons,
    name: str,
    field: str | None,
    usual: float | None,
    limits: tuple[float, float],
) -> list[float | None]:
    """A field's values, with `usual` where it is empty."""
    if not field:
        return [usual] * len(polygons.shapes)
    if (column := field_named(polygons, field)) is None:
        known = ", ".join(polygons.attributes) or "no fields"
        raise PolSeaError(
            f"{mention(name)} is {field!r}, but the polygons have {known}. Choose one of them."
        )
    values = numbers(Table(polygons.attributes, path=polygons.path), column).tolist()
    for row, value in enumerate(values, start=1):
        check_range(f"{column} of polygon {row}", None if np.isnan(value) else value, *limits)
    return [usual if np.isnan(value) else value for value in values]


@dataclass(frozen=True)
class Expectation:
    title: str
    channels: tuple[str, ...]
    validity: Validity
    sigma0: Callable[[str, Array], Array]
    """Linear, for a channel and some angles of incidence."""


@lru_cache(maxsize=4)
def _spectrum(wind: float) -> Spectrum:
    return WindSea(wind).spectrum()


def expectations(
    frequency: float, speed: float, azimuth: float | None, permittivity: complex | None = None
) -> dict[str, Expectation]:
    """The models for this band. Without a direction they are averaged over all."""
    directions = _EVERY_DIRECTION if azimuth is None else np.array([azimuth])

    def of_function(function: ModelFunction, title: str, channels: tuple[str, ...]) -> Expectation:
        def sigma0(channel: str, angles: Array) -> Array:
            return function(channel, angles[:, None], speed, directions).mean(axis=1)

        return Expectation(title, channels, function.validity, sigma0)

    def nrl(channel: str, angles: Array) -> Array:
        return from_decibels(clutter.nrl(angles, clutter.sea_state_of(speed), frequency)[channel])

    @lru_cache(maxsize=64)
    def facets(angle: float) -> list[dict[str, float]]:
        sea = Sea(_spectrum(speed), frequency, permittivity or klein_swift(frequency))
        return [
            sea.tilted_bragg(angle, d) for d in ([22.5, 67.5] if azimuth is None else [azimuth])
        ]

    def bragg(channel: str, angles: Array) -> Array:
        nodes = np.unique(np.linspace(angles.min(), angles.max(), int(np.ptp(angles) / 2) + 2))
        levels = [np.mean([each[channel] for each in facets(float(node))]) for node in nodes]
        return from_decibels(np.interp(angles, nodes, to_decibels(np.array(levels))))

    models = {}
    if name := function_for(frequency):
        models["gmf"] = of_function(ModelFunction(name), name, ModelFunction(name).channels)
    if name == XMOD2:
        for key, form in _OTHER_RATIOS.items():
            function = ModelFunction(XMOD2, XBandRatio(form))
            models[key] = of_function(function, f"XMOD2, {form}", ("HH",))
    models["nrl"] = Expectation("NRL", ("HH", "VV"), NRL_VALIDITY, nrl)
    models["bragg"] = Expectation("tilted Bragg", ("HH", "VV"), TILTED_BRAGG_VALIDITY, bragg)
    return models


def differences(survey: Survey, wind: Wind) -> tuple[dict[str, float | str], list[str]]:
    """Measured minus modelled σ0 in dB, and why any is left out."""
    frequency = survey.plan.scene.acquisition.frequency
    if wind.speed is None or not frequency or not np.isfinite(survey.values.get(INCIDENCE, np.nan)):
        return {}, []
    known = np.isfinite(survey.profile[INCIDENCE])
    angles, weights = survey.profile[INCIDENCE][known], survey.profile[SAMPLES][known]
    found: dict[str, float | str] = {"gmf": function_for(frequency) or ""}
    outside = []
    models = expectations(frequency, wind.speed, wind.azimuth, survey.plan.permittivity)
    for key, model in models.items():
        if model.validity.breaches(survey.values[INCIDENCE], wind.speed, frequency):
            if key not in _OTHER_RATIOS:  # these share XMOD2's range
                outside.append(model.title)
            continue
        for channel in set(model.channels) & set(survey.plan.channels):
            expected = to_decibels(np.average(model.sigma0(channel, angles), weights=weights))
            measured = survey.values[f"sigma0_{channel}_db"]
            found[f"diff_{key}_{channel}_db"] = measured - float(expected)
    return found, [f"outside the range of {', '.join(outside)}"] if outside else []
