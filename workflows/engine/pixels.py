"""A scene's pixels in memory, as the formulas want them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.polarimetry.samples import Samples
from ...scenes.layout import INCIDENCE, Layout
from ...scenes.scene import Scene
from .smooth import Smooth
from .validity import finite_in, zeros_of


def valid_pixels(planes: Sequence[Array]) -> Array:
    """Finite in every channel, and not zero in all of them."""
    zeros = zeros_of(planes)
    return finite_in(planes) if zeros is None else finite_in(planes) & ~zeros


@dataclass(frozen=True)
class Needs:
    """Which of a scene's bands an analysis reads, and which of its pixels."""

    incidence: bool = False
    noise: bool = False
    channels: tuple[str, ...] = ()
    """Only these, so that a hole in another takes nothing away. A matrix is read whole."""
    apart: bool = False
    """A pixel counts if any channel has it. The kernel then works on `Tile.of_channel`."""
    unselected: bool = False
    """`Job.load` gives a tile even where the polygons and the land leave nothing of it."""

    def layout(self, scene: Scene) -> Layout:
        return narrowed(scene.layout, self.channels) if self.channels else scene.layout

    def bands(self, scene: Scene) -> list[str]:
        layout = self.layout(scene)
        floors = {scene.noise_band(channel) for channel in layout.channels}
        return layout.bands + [
            band
            for band in scene.ancillary_bands
            if (self.incidence if band == INCIDENCE else self.noise and band in floors)
        ]


EVERYTHING = Needs(incidence=True, noise=True)


def narrowed(layout: Layout, channels: Sequence[str]) -> Layout:
    if layout.is_matrix:
        return layout
    return replace(layout, channels=tuple(c for c in layout.channels if c in channels))


def held_by_any(layout: Layout, bands: Mapping[str, Array]) -> Array:
    each = (narrowed(layout, [channel]).bands for channel in layout.channels)
    return np.asarray(np.logical_or.reduce([finite_in([bands[n] for n in own]) for own in each]))


@dataclass(frozen=True)
class Pixels:
    layout: Layout
    bands: Mapping[str, Array]
    valid: Array
    noise_bands: Mapping[str, str]
    """The band that holds each channel's noise floor."""
    measured: Array
    """What would be valid without the polygons and the land."""
    is_whole: bool = False
    """No channel has a hole."""
    smooth: Mapping[str, Smooth] = field(default_factory=dict)
    """Those of `bands` whose means can be had without their pixels."""

    @property
    def samples(self) -> Samples:
        planes = [self.bands[name] for name in self.layout.bands]
        return Samples(self.layout.kind, self.layout.channels, planes)

    def power(self, channel: str) -> Array:
        """As `samples.power`, but detected data stays in single precision, uncopied."""
        band = f"sigma0_{channel}"
        return self.bands[band] if band in self.bands else self.samples.power(channel)

    @property
    def floor_bands(self) -> dict[str, str]:
        """The `noise_bands` that were read."""
        return {c: band for c, band in self.noise_bands.items() if band in self.bands}

    @property
    def floors(self) -> dict[str, Array]:
        return {channel: self.bands[band] for channel, band in self.floor_bands.items()}

    def of_channel(self, channel: str) -> Pixels:
        """Without that channel's own holes. Itself, if there are none."""
        if self.layout.is_matrix or self.is_whole:
            return self
        held = finite_in([self.bands[name] for name in narrowed(self.layout, [channel]).bands])
        if held.all() or not (self.valid & ~held).any():
            return self
        return replace(self, valid=self.valid & held, measured=self.measured & held)


def noise_bands(scene: Scene) -> dict[str, str]:
    return {c: band for c in scene.layout.channels if (band := scene.noise_band(c))}
