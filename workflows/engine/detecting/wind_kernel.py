"""The wind of one tile."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....algorithms.arrays import Array, Values
from ....algorithms.backscatter import wind_inversion as inversion
from ....algorithms.backscatter.wind_inversion import Echo, WindTable
from ....algorithms.detection import bright_cells
from ....algorithms.windows import Window
from ....scenes.looking import LookDirection
from ..jobs import Analysis
from ..pixels import Needs
from ..publishing import Planes
from ..snr import low_snr
from ..tiles import Tile, reach
from .surface import Surface
from .wind_directions import Directions

SATURATION = 25.0  # m/s
FAR_FROM_MODEL = 5.0  # m/s
_FEWEST_TO_SIFT = 100  # pixels in a window, from which a target can be taken out
_TILE = (400, 1600)  # pixels
_WHOLE = 0.9  # of a window. Holes in cross-pol are its darkest pixels, so its mean reads high.


@dataclass(frozen=True)
class Channel:
    name: str
    table: WindTable
    holds_noise: bool
    """Whether its floor is known, and still to be subtracted."""


@dataclass(frozen=True)
class WindKernel:
    window: Window
    main: Channel
    storm: Channel | None
    """Cross-pol, to join co-pol in strong wind."""
    directions: Directions
    look: LookDirection | None
    """None if the main channel does not depend on the direction."""
    looks: float
    """The independent samples that a pixel adds to a window."""
    surface: Surface

    @property
    def _block(self) -> int:
        """0 if bright targets stay in."""
        side = min(self.window.rows.size, self.window.columns.size)
        return bright_cells.block_for(side) if self.window.area >= _FEWEST_TO_SIFT else 0

    @property
    def analysis(self) -> Analysis:
        channels = tuple(each.name for each in (self.main, self.storm) if each is not None)
        needs = Needs(incidence=True, noise=True, channels=channels, apart=True)
        margin = self._block and bright_cells.margin_for(self._block)
        # Tall tiles, so that the margins are a small part of them
        tile = (
            max(_TILE[0] // self.window.rows.step, 1),
            max(_TILE[1] // self.window.columns.step, 1),
        )
        return Analysis(self, self.window, needs, margin, None if self.window.overlaps else tile)

    def __call__(self, whole: Tile) -> Planes:
        own = whole.of_channel(self.main.name)
        power = own.pixels.power(self.main.name)
        self.surface.see(own, power)
        tile = self._without_targets(own, power)
        columns, rows = _centres(tile)
        planes = self.directions.at(columns, rows)
        direction: Values = 0.0
        if self.look is not None:
            look = self.look.centre if self.look.vectors is None else self.look.at(columns, rows)
            direction = look - planes["wind_from"]
        echo = self._echo(self.main, tile, power)
        found = inversion.retrieved(echo, tile.incidence, direction)
        if self.storm is not None and inversion.storminess(found).any():
            cross = self._cross_echo(self.storm, own)
            found = inversion.with_cross_polar(found, echo, cross, tile.incidence, direction)

        speed = found["wind_speed"]
        planes.update(
            found, no_direction=np.isnan(direction + 0 * echo.sigma0) & ~np.isnan(echo.sigma0)
        )
        planes["storm"] = (speed > SATURATION) & ~found.get("cross_polar", np.False_)
        planes["with_target"] = tile.windows.count < own.windows.count
        if self.main.holds_noise:
            planes.update(low_snr(self.main.name, echo.sigma0 + echo.noise, np.asarray(echo.noise)))
        if "model_speed" in planes:
            planes["far_from_model"] = np.abs(speed - planes["model_speed"]) > FAR_FROM_MODEL
        return {name: own.where_usable(plane) for name, plane in planes.items()}

    def _without_targets(self, tile: Tile, power: Array) -> Tile:
        if not self._block:
            return tile
        held, pixels = reach(tile.output, tile.window).grown(tile.margin), tile.pixels
        bright = bright_cells.bright_pixels(
            power, pixels.valid, self._block, (held.row, held.column)
        )
        return (
            tile
            if bright is None
            else replace(tile, pixels=replace(pixels, valid=pixels.valid & ~bright))
        )

    def _echo(self, channel: Channel, tile: Tile, power: Array) -> Echo:
        sigma0, samples = tile.average(power), tile.pixels.samples
        noise: Values = 0.0
        if floors := _floors(tile, channel.name):
            noise = samples.noise_power(channel.name, floors)
        if channel.holds_noise:
            sigma0 = sigma0 - noise
        return Echo(channel.table, sigma0, noise, tile.windows.count * self.looks)

    def _cross_echo(self, channel: Channel, tile: Tile) -> Echo:
        own = tile.of_channel(channel.name)
        power = own.pixels.power(channel.name)
        echo = self._echo(channel, self._without_targets(own, power), power)
        whole = own.windows.count >= _WHOLE * tile.windows.count
        return replace(echo, sigma0=np.where(whole, echo.sigma0, np.nan))


def _floors(tile: Tile, channel: str) -> dict[str, Array]:
    """The window means of the floors that go into a channel's power."""
    merged = {channel, channel[::-1]} if tile.pixels.layout.is_matrix else {channel}
    bands = {name: band for name, band in tile.pixels.noise_bands.items() if name in merged}
    return {name: tile.ancillary(band) for name, band in bands.items() if band in tile.pixels.bands}


def _centres(tile: Tile) -> tuple[Array, Array]:
    rect, window, image = tile.output, tile.window, tile.image
    columns = (rect.column + np.arange(rect.width) + 0.5) * window.columns.step
    rows = (rect.row + np.arange(rect.height) + 0.5) * window.rows.step
    return np.minimum(columns, image.width)[None, :], np.minimum(rows, image.height)[:, None]
