"""σ0, PR, PD and R round the compass: Figs. 4, 6, 9 to 12 and 14 of Guerraou et al. (2016)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...algorithms.arrays import to_decibels
from ...figures import DOTTED, FAINT, INK, PALETTE, POINTS, Axis, Figure, Look, Series, span
from ..regions.azimuth import Circle, Circles, curves_of
from .common import unavailable
from .overlays import Overlays

_AROUND = np.arange(0.0, 361, 3)
_AZIMUTH = Axis("Azimuth from upwind", "°", (0, 360), ticks={a: str(a) for a in range(0, 361, 90)})
_DERIVED = {
    "pr_db": ("Polarisation ratio", "VV/HH", "HH and VV", "Its highest peak lies downwind."),
    "pd": ("Polarisation difference", "VV − HH", "HH and VV", "It follows the Bragg waves alone."),
    "cross_ratio": (
        "Cross ratio R",
        "HV / (VV − HH)",
        "HH, HV and VV",
        "It follows the slope across the look.",
    ),
}
_MOST_RINGS = 4


def figures(circles: Circles, grazing: float | None, overlays: Overlays) -> list[Figure]:
    """Of one grazing bin, or of a few spread over those that have a fit."""
    fitted = [
        angle for angle, ring in circles.items() if any(circle.fit for circle in ring.values())
    ]
    spread = np.unique(np.linspace(0, len(fitted) - 1, _MOST_RINGS).round().astype(int))
    chosen = [angle for angle in fitted if angle == grazing] or [fitted[index] for index in spread]
    rings = [
        _Ring(angle, colour, circles[angle], overlays, alone=len(chosen) == 1)
        for angle, colour in zip(chosen, PALETTE)
    ]
    found = []
    for channel in dict.fromkeys(channel for ring in rings for channel in ring.circles):
        series = [
            each
            for ring in rings
            for each in (*ring.data(channel), *ring.lines(f"sigma0_{channel}_db"))
        ]
        y = Axis(f"σ0 {channel}", "dB", span([s.y for s in series], least=3))
        found.append(Figure(f"azimuth_{channel}", f"Backscatter, {channel}", _AZIMUTH, y, series))
    for key, (title, label, needs, note) in _DERIVED.items():
        series = [each for ring in rings for each in ring.lines(key)]
        y = Axis(label, "dB", span([s.y for s in series], least=2))
        figure = Figure(key, title, _AZIMUTH, y, series, note=f"From the fits. {note}")
        found.append(figure if series else unavailable(key, title, f"This needs fits of {needs}."))
    return found


@dataclass(frozen=True)
class _Ring:
    grazing: float
    colour: str
    circles: Mapping[str, Circle]
    overlays: Overlays
    alone: bool

    @property
    def name(self) -> str:
        return f"grazing {self.grazing:.3g}°"

    def data(self, channel: str) -> list[Series]:
        """The bins' means. Beside other rings, those with the noise in them would be too many."""
        if (circle := self.circles.get(channel)) is None:
            return []
        where, look = circle.azimuth, Look(POINTS, self.colour, hollow=True, width=1.1)
        if np.isnan(circle.noise_level):
            return [Series(where, to_decibels(circle.sigma0), look, self.name, "measured")]
        floor = Look(colour=self.colour, dashes=DOTTED, width=2)
        series = [
            Series(where, to_decibels(circle.sigma0), look, self.name, "less the noise"),
            Series([0, 360], [circle.noise_level] * 2, floor, self.name, "noise"),
        ]
        if self.alone:
            raw = Look(POINTS, FAINT, marker="square", width=1.0)
            series.insert(
                0, Series(where, to_decibels(circle.sigma0 + circle.noise), raw, role="measured")
            )
        return series

    def lines(self, key: str) -> list[Series]:
        """One quantity of the fits, and of the models."""
        if (fit := curves_of(self.circles, _AROUND).get(key)) is None:
            return []
        curves = [
            (fit, Look(colour=self.colour), "four harmonics"),
            *self.overlays.curves(key, self.grazing, _AROUND, INK if self.alone else self.colour),
        ]
        return [
            Series(_AROUND, y if key.endswith("_db") else to_decibels(y), look, self.name, role)
            for y, look, role in curves
        ]
