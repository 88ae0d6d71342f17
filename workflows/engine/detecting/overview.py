"""A whole scene in memory after one pass: one channel finely, and everything else in cells."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ....algorithms.arrays import Array, Box
from ....algorithms.detection.cells import cell_means
from ....algorithms.detection.packed_image import MISSING, PackedImage, packed
from ....algorithms.polarimetry import bases
from ....algorithms.windows import Window
from ....scenes.layout import INCIDENCE
from ....scenes.scene import Scene
from ....scenes.tiling import Rect
from ..jobs import Analysis, Job, work_through
from ..memory import give_back
from ..monitor import Monitor
from ..passes import await_the_others, shared_workers
from ..phase_spread import phase_spread, preaverage_side
from ..pixels import Needs, Pixels
from ..publishing import Piece
from ..spool import spooling
from ..tiles import Tile, reach
from ..validity import in_lines
from .surface import Surface

LEVEL, PHASE_STD = "level", "phase_std"
_CODES, _SCALE = "codes", "scale"
_MOST_FINE_CELLS = 112_000_000  # of a byte each
_MOST_CELLS = 1_100_000
_BLACK_RUN = 32
_MOST_HELD = 2**25  # bytes of fine cells. More wait in a file until the pass gives back its memory


@dataclass(frozen=True)
class Overview:
    image: PackedImage
    channel: str
    cell: int
    """Pixels across a cell of the image."""
    cells: dict[str, Array]
    """Means of each channel, of its `noise_name` and of INCIDENCE; LEVEL and PHASE_STD of windows."""

    @property
    def step(self) -> int:
        """Pixels across one of `cells`."""
        return self.cell * self.image.side


def noise_name(channel: str) -> str:
    return f"noise {channel}"


def _side_for(scene: Scene, most: int, side: int = 1) -> int:
    while scene.width * scene.height > most * side**2:
        side *= 2
    return side


def overview_of(
    job: Job, channel: str, noisy: list[str], window: int, monitor: Monitor
) -> Overview:
    """Cautions if it does not look like sea."""
    scene, surface = job.scene, Surface(job)
    cell = _side_for(scene, _MOST_FINE_CELLS)
    step = _side_for(scene, _MOST_CELLS, min(2 ** int(np.log2(window // 2)), 8))
    gathering = _Gathering(scene, channel, noisy, cell, step, surface)
    analysis = Analysis(
        gathering.planes,
        Window.square(max(window, step), step),
        Needs(incidence=True, noise=bool(noisy), apart=True),
        gathering.margin,
    )

    def task(rect: Rect) -> Callable[[], tuple[Rect, dict[str, Array]]] | None:
        if (assemble := job.load(analysis, rect)) is None:
            return None

        def work() -> tuple[Rect, dict[str, Array]]:
            tile = assemble()
            with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
                return rect, gathering.planes(tile)

        return work

    grid, side = job.grid(analysis.window).rect, step // cell
    height, width = (256, 512) if scene.layout.has_phase else (256, 2048)  # phase takes more planes
    rects = job.tiles(analysis.window, (max(height // step, 1), max(width // step, 1)))
    cells: dict[str, Array] = {
        name: np.full(grid.shape, np.nan, np.float32) for name in (channel, LEVEL, _SCALE)
    }
    pieces = work_through(rects, task, min(job.options.thread_count, 3), monitor)
    with spooling(_MOST_HELD) as waiting, closing(pieces):
        for rect, planes in pieces:
            place = Rect(rect.column * side, rect.row * side, *planes[_CODES].shape[::-1])
            waiting.add(Piece(place, planes), [_CODES])
            for name in (name for name in planes if name != _CODES):
                if name not in cells:
                    cells[name] = np.full(grid.shape, np.nan, np.float32)
                cells[name][rect.slices_in(grid)] = planes[name]
        await_the_others()
        if waiting.size > _MOST_HELD:
            give_back(shared_workers())
        codes = _joined(waiting, job.grid(Window.square(cell, cell)).rect)
    surface.review()
    return Overview(
        PackedImage(codes, cells.pop(_SCALE), cells[channel], side), channel, cell, cells
    )


def _joined(pieces: Iterable[Piece], whole: Rect) -> Array:
    codes = np.full(whole.shape, MISSING, np.uint8)
    for piece in pieces:
        codes[piece.rect.slices_in(whole)] = piece.planes[_CODES]
    return codes


@dataclass(frozen=True)
class _Gathering:
    scene: Scene
    channel: str
    noisy: list[str]
    cell: int
    step: int
    surface: Surface

    @property
    def _preaverage(self) -> int:
        """0 if there is no σφC."""
        layout = self.scene.layout
        return preaverage_side(self.scene) if layout.has_phase and layout.has_copolar_pair else 0

    @property
    def _may_be_black(self) -> bool:
        """In a picture of unknown origin, a slick may be so dark that its pixels are 0."""
        return not (self.scene.acquisition.sensor or self.scene.layout.has_phase)

    @property
    def margin(self) -> int:
        return _BLACK_RUN if self._may_be_black else self._preaverage // 2

    def planes(self, tile: Tile) -> dict[str, Array]:
        step, output = self.step, tile.output
        own = Rect(
            output.column * step, output.row * step, output.width * step, output.height * step
        )
        rect = own.within(tile.image)
        core = rect.slices_in(reach(output, tile.window).grown(tile.margin))
        searched = self._with_black(tile.of_channel(self.channel))
        power = searched.pixels.power(self.channel)
        self.surface.add(rect, power[core], searched.pixels.valid[core])
        fine = cell_means(_or_nan(power[core], searched.pixels.valid[core]), self.cell)
        planes = {self.channel: cell_means(fine, step // self.cell)}
        planes[_CODES], planes[_SCALE] = packed(fine, step // self.cell)
        planes[LEVEL] = planes[self.channel]
        if tile.window.overlaps:
            planes[LEVEL] = planes[LEVEL] * 0 + searched.average(power)

        samples, bands = tile.pixels.samples, tile.pixels.floor_bands
        floors = {name: _smooth_means(tile.pixels, bands[name], core, step) for name in self.noisy}
        for name in self.scene.layout.power_channels:
            if name != self.channel:
                valid = tile.of_channel(name).pixels.valid
                planes[name] = cell_means(_or_nan(tile.pixels.power(name)[core], valid[core]), step)
            if name in self.noisy:
                planes[noise_name(name)] = samples.noise_power(name, floors)
        if self.scene.has_incidence:
            planes[INCIDENCE] = _smooth_means(tile.pixels, INCIDENCE, core, step)
        if self._preaverage:
            _, real, imag, _ = samples.matrix_planes(bases.COPOLAR)
            planes[PHASE_STD], _ = phase_spread(searched, real, imag, self._preaverage)
        return planes

    def _with_black(self, tile: Tile) -> Tile:
        """Zeros count as dark sea, unless they lie in lines as long as those of fill."""
        pixels = tile.pixels
        if not self._may_be_black or pixels.valid.all():
            return tile
        zeros = pixels.samples.power(self.channel) == 0
        valid = pixels.valid | (zeros & ~pixels.measured & ~in_lines(zeros, _BLACK_RUN))
        return replace(tile, pixels=replace(pixels, valid=valid))


def _smooth_means(pixels: Pixels, band: str, core: Box, step: int) -> Array:
    """A few pixels of each cell tell the mean of a smooth field."""
    stride = max(step // 4, 1)
    if band in pixels.smooth:
        some = pixels.smooth[band][core].terms()[::stride, ::stride].plane().astype(np.float32)
    else:
        some = pixels.bands[band][core][::stride, ::stride]
    return cell_means(some, step // stride, least=0)


def _or_nan(plane: Array, valid: Array) -> Array:
    plane = plane.astype(np.float32, copy=False)
    return plane if valid.all() else np.where(valid, plane, np.float32("nan"))
