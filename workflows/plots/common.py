"""What the figures share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...algorithms.backscatter.compound import SlopeFit
from ...algorithms.sea.bragg import bragg_ratio
from ...figures import DOTTED, LINE, POINTS, Axis, Figure, Look, Series, span
from ...scenes.layout import INCIDENCE
from ...scenes.scene import Scene
from ..engine.options import INCIDENCE_LIMITS
from ..regions.range_bins import AUTOMATIC
from ..regions.slopes import slope_fit
from ..regions.survey import Survey
from ..regions.tally import SAMPLES, SCALES
from ..regions.wind import Wind

NO_GEOMETRY = "This needs the scene's incidence and frequency."
NO_INCIDENCE = "The scene has no incidence angles. Calibrate can add them."
NO_RANGE = (
    "The scene has no incidence angles. Calibrate can add them, or set the direction of range."
)
NO_LOOKS = "The number of looks is not stated, and cannot be measured. Give it in the settings."
NO_PAIR = "This needs both HH and VV."
NO_PHASE = "This needs HH and VV with their phase: single-look complex data, or a C or T matrix."
NO_QUAD = "This needs quad-pol data with its phase."
NO_SPECKLE = (
    "This needs the samples as they were measured, and the scene has been denoised or filtered."
)
_THIN_BIN = 0.1  # of the fullest: a polygon's corners give bins that are all speckle


@dataclass(frozen=True)
class Patch:
    """A polygon that holds samples, or a whole scene."""

    name: str
    colour: str
    survey: Survey

    @property
    def scene(self) -> Scene:
        return self.survey.plan.scene

    @cached_property
    def compound(self) -> SlopeFit | None:
        return slope_fit(self.survey)

    def along_range(self, name: str) -> Array:
        counts = self.survey.profile[SAMPLES]
        values = self.survey.profile.get(name, np.full(counts.shape, np.nan))
        return values[counts >= _THIN_BIN * counts.max()]

    def line(self, x: Any, y: Any, role: str = "", **look: Any) -> Series:
        return Series(x, y, Look(LINE, self.colour, **look), self.name, role)

    def points(self, x: Any, y: Any, role: str = "", **look: Any) -> Series:
        return Series(x, y, Look(POINTS, self.colour, **look), self.name, role)

    def backscatter(self, along: str, channel: str) -> list[Series]:
        """σ0 against one of the profile's columns, and the noise floor if it is known."""
        where, floor = self.along_range(along), self.along_range(f"nesz_{channel}_db")
        series = [self.points(where, self.along_range(f"sigma0_{channel}_db"), "σ0")]
        if np.isfinite(floor).any():
            series.append(self.line(where, floor, "NESZ", dashes=DOTTED, width=2))
        return series

    def outline(
        self, name: str, scale: str, role: str = "", group: int = 1, **look: Any
    ) -> list[Series]:
        """One of the survey's histograms as a density, if it has that one."""
        counts = self.survey.tally.histograms.get(name)
        if counts is None or not counts.any():
            return []
        edges, counts = SCALES[scale].nodes[::group], counts.reshape(-1, group).sum(axis=1)
        first, last = np.flatnonzero(counts)[[0, -1]]
        width, kept = edges[1] - edges[0], slice(max(first - 1, 0), last + 2)
        centres, density = edges[:-1] + width / 2, counts / (counts.sum() * width)
        return [self.line(centres[kept], density[kept], role, **look)]


Patches = Sequence[Patch]


@dataclass(frozen=True)
class View:
    """The choices that change a figure, and no measurement."""

    channel: str = "VV"
    wind: Wind = field(default_factory=Wind)
    temporal_coherence: float = 1.0
    filtered: bool = False

    def channel_of(self, patches: Patches) -> str:
        channels = patches[0].survey.plan.channels
        return next(c for c in (self.channel, "VV", "HH", channels[0]) if c in channels)


def range_of(patches: Patches) -> tuple[str, Axis] | None:
    """The profile's column that runs along the range, and its axis."""
    survey = patches[0].survey
    if INCIDENCE in survey.profile:
        name, axis = INCIDENCE, Axis("Incidence", "°")
    elif survey.plan.settings.range_axis != AUTOMATIC:
        name, axis = "range_pixel", Axis("Range", "pixels")
    else:
        return None
    return name, replace(axis, limits=span([p.along_range(name) for p in patches], least=4))


def bragg_line(x: Axis, water: complex) -> Series:
    """Bragg's VV/HH in dB, across an axis of incidence."""
    first, last = x.limits or INCIDENCE_LIMITS
    angles = np.linspace(max(first, INCIDENCE_LIMITS[0]), min(last, INCIDENCE_LIMITS[1]), 40)
    return Series(angles, to_decibels(bragg_ratio(angles, water)), Look(width=1.2), role="Bragg")


def unavailable(key: str, title: str, reason: str) -> Figure:
    return Figure(key, title, Axis(""), Axis(""), reason=reason)


def bulk(series: Sequence[Series], share: float = 0.002, least: float = 0) -> tuple[float, float]:
    """The stretch of x that holds all of some outlines but their thin tails."""
    ends = []
    for each in series:
        gathered = np.cumsum(each.y) / np.sum(each.y)
        ends.append(each.x[np.searchsorted(gathered, [share, 1 - share])])
    return span(ends, least=least, margin=0.08)


def from_zero(series: Sequence[Series]) -> tuple[float, float]:
    return 0, span([[0], *(each.y for each in series)], margin=0.1)[1]
