"""The model function of each radar band, with its ratio for the other channel and its range."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, Values
from . import gmf
from .copolar_ratio import XBandRatio, mouche

XMOD2, CMOD5N, L_BAND = "XMOD2", "CMOD5.N", "L-band GMF"
Limits = tuple[float, float]


@dataclass(frozen=True)
class Validity:
    incidence: Limits = (0, 90)
    wind: Limits = (0, np.inf)
    frequency: Limits = (0, np.inf)

    def breaches(self, incidence: float, wind: float, frequency: float) -> list[str]:
        checks = (
            ("incidence", incidence, self.incidence, "°"),
            ("wind", wind, self.wind, " m/s"),
            ("frequency", frequency, self.frequency, " GHz"),
        )
        return [
            f"{name} outside {low:g} to {high:.3g}{unit}"
            for name, value, (low, high), unit in checks
            if not low - 1e-6 <= value <= high + 1e-6
        ]


# Unverified: XMOD2's winds, CMOD5.N's angles, and both limits of Mouche's ratio.
VALIDITY = {
    XMOD2: Validity((20, 45), (2, 20), (8, 12)),
    CMOD5N: Validity((18, 58), (0.2, 50), (4, 8)),
    L_BAND: Validity((17, 43), (0.5, 20), (1, 2)),
}
MOUCHE_VALIDITY = Validity((18, 43), (4, 16))
NRL_VALIDITY = Validity((30, 89.9), (0, 13), (0.5, 35))  # 13 m/s raises sea state 6
GIT_VALIDITY = Validity((75, 90), frequency=(1, 100))


@dataclass(frozen=True)
class ModelFunction:
    name: str
    ratio: XBandRatio = field(default_factory=XBandRatio)
    exponent: float = gmf.XMOD2_EXPONENT

    @property
    def channels(self) -> tuple[str, ...]:
        """The one that the function was fitted to comes first."""
        return ("HH",) if self.name == L_BAND else ("VV", "HH")

    @property
    def validity(self) -> Validity:
        return VALIDITY[self.name]

    def __call__(self, channel: str, incidence: Values, wind: Values, direction: Values) -> Array:
        if self.name == L_BAND:
            return gmf.l_band(incidence, wind, direction)
        if self.name == CMOD5N:
            vv = gmf.cmod5n(incidence, wind, direction)
            return vv if channel == "VV" else vv / mouche(incidence, direction)
        vv = gmf.xmod2(incidence, wind, direction, self.exponent)
        return vv if channel == "VV" else vv / self.ratio(incidence)


@dataclass(frozen=True)
class CrossPolarFunction:
    mission: str
    validity = Validity((17, 50), (3, 80), (4, 8))

    @classmethod
    def of(cls, sensor: str | None) -> CrossPolarFunction:
        """Sentinel-1's serves the sensors that have none of their own."""
        name = (sensor or "").upper().replace(" ", "-")
        if name.startswith("RCM") or "CONSTELLATION" in name:
            return cls("RCM")
        return cls("RADARSAT-2" if name.startswith(("RADARSAT", "RS2")) else "Sentinel-1")

    @property
    def name(self) -> str:
        return f"{self.mission}'s cross-pol model"

    def __call__(self, channel: str, incidence: Values, wind: Values, direction: Values) -> Array:
        return gmf.cross_polar(incidence, wind, self.mission) + 0 * np.asarray(direction)


def function_for(frequency: float) -> str | None:
    return next(
        (n for n, v in VALIDITY.items() if v.frequency[0] <= frequency <= v.frequency[1]), None
    )
