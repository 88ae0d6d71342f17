"""One pass over a scene, from the top down, that keeps what ship detection needs of it."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ....algorithms.arrays import Array
from ....algorithms.detection.bright_pixels import BRIGHT, Search, search
from ....algorithms.detection.rings import Ring, by_cell, count_by_cell
from ....algorithms.detection.whitening import whitened
from ....algorithms.polarimetry import bases
from ....algorithms.polarimetry.hermitian import elements
from ....algorithms.polarimetry.samples import Samples
from ....errors import PolSeaError
from ....scenes.layout import DETECTED
from ....scenes.tiling import Rect
from ....scenes.writing import BLOCK
from ..jobs import Analysis, Job, work_through
from ..monitor import Monitor
from ..pixels import Needs
from ..publishing import Piece
from ..tiles import Tile
from .surface import Surface

MOST_PIXELS = 1_000_000
SOURCE_CELL = 16
# In pixels. Each block has a tail of its own, so `tile` must not change them.
_BLOCK, _FILTERED_BLOCK = 1024 * 1536, 1024 * 640
_WIDE = 16384  # columns: the lines under a row of taller blocks would overflow GDAL's cache
_BYTES_IN_FLIGHT = 130e6
_ROWS_AT_ONCE = 64
_RAISED = 10**0.05


@dataclass(frozen=True)
class Plan:
    channels: tuple[str, ...]
    """Several go through the whitening filter."""
    ring: Ring
    pfa: float
    looks: float
    with_mask: bool


@dataclass(frozen=True)
class Block:
    rect: Rect
    pixels: Array
    """Of the type BRIGHT, in the scene's rows and columns."""
    counts: Counter[str]
    brightest: Array | None
    """The highest power in each SOURCE_CELL, land included, if ghosts can be placed."""
    tested: bytes = b""
    """A compressed bit for each pixel, if there is to be a mask."""

    def mask(self) -> Piece:
        bits = np.unpackbits(np.frombuffer(zlib.decompress(self.tested), np.uint8))
        tested = bits[: self.rect.width * self.rect.height].reshape(self.rect.shape)
        plane = np.array([np.nan, 0], np.float32)[tested]
        above = self.pixels[self.pixels["power"] > self.pixels["threshold"]]
        plane[above["row"] - self.rect.row, above["column"] - self.rect.column] = 1
        return Piece(self.rect, {"target": plane})


@dataclass(frozen=True)
class Findings:
    blocks: list[Block]

    @property
    def pixels(self) -> Array:
        pixels = np.concatenate([np.empty(0, BRIGHT), *(block.pixels for block in self.blocks)])
        return pixels[np.lexsort((pixels["column"], pixels["row"]))]

    @property
    def counts(self) -> Counter[str]:
        counts = Counter({"valid": 0, "above": 0, "untested": 0})
        for block in self.blocks:
            counts.update(block.counts)
        return counts

    def masks(self, monitor: Monitor) -> Iterator[Piece]:
        for block in self.blocks:
            monitor.checkpoint()
            if block.tested:
                yield block.mask()

    def brightest(self, image: Rect) -> Array:
        whole = np.zeros([-(-side // SOURCE_CELL) for side in image.shape], np.float32)
        for block in self.blocks:
            if (part := block.brightest) is not None:
                top, left = block.rect.row // SOURCE_CELL, block.rect.column // SOURCE_CELL
                whole[top : top + part.shape[0], left : left + part.shape[1]] = part
        return whole


def search_scene(job: Job, plan: Plan, monitor: Monitor) -> Findings:
    several = len(plan.channels) > 1
    rects = blocks_of(job.scene.rect, _FILTERED_BLOCK if several else _BLOCK)
    planes = len(Needs(channels=plan.channels).bands(job.scene))
    size = np.prod(rects[0].grown(plan.ring.reach).shape) * (4 * planes * (1 + several) + 20)
    threads = int(np.clip(_BYTES_IN_FLIGHT // size, 1, job.options.thread_count))
    surface, blocks, above = Surface(job), [], 0
    with closing(work_through(rects, partial(_task, job, plan, surface), threads, monitor)) as done:
        for block in done:
            blocks.append(block)
            if (above := above + block.counts["above"]) > MOST_PIXELS:
                raise PolSeaError(
                    f"Over {MOST_PIXELS} pixels are above the threshold. "
                    "Lower `pfa`, or give land as `exclude`."
                )
    surface.review()
    return Findings(blocks)


def blocks_of(image: Rect, pixels: int = _BLOCK) -> list[Rect]:
    """Of about equal size, so that none is a sliver with too little sea to show its tail."""

    def cuts(length: int, most: int) -> list[tuple[int, int]]:
        count = -(-length // most)
        starts = [round(n * length / count / BLOCK) * BLOCK for n in range(count)]
        return [(start, end - start) for start, end in zip(starts, [*starts[1:], length])]

    rows = 512 if image.width > _WIDE else 1024
    return [
        Rect(column, row, width, height)
        for row, height in cuts(image.height, rows)
        for column, width in cuts(image.width, pixels // rows)
    ]


def _task(job: Job, plan: Plan, surface: Surface, rect: Rect) -> Callable[[], Block] | None:
    sources = _may_cast_ghosts(job, rect)
    needs = Needs(channels=plan.channels, unselected=sources)
    height, width = (-(-side // SOURCE_CELL) * SOURCE_CELL for side in rect.shape)
    analysis = Analysis(lambda _tile: {}, needs=needs, margin=plan.ring.reach)
    if (assemble := job.load(analysis, replace(rect, width=width, height=height))) is None:
        return None

    def work() -> Block:
        with np.errstate(all="ignore"):
            return _searched(assemble(), rect, plan, surface, sources)

    return work


def _may_cast_ghosts(job: Job, rect: Rect) -> bool:
    """Whether the product places ghosts, and those of this block can fall where ships are sought."""
    swaths, area = job.scene.acquisition.sub_swaths, job.selection.area
    if swaths is None:
        return False
    lines = swaths.ghosts_at(rect.column + np.array([0, rect.width - 1]))[0]
    if not np.isfinite(lines).any():
        return False
    rows = int(3 * np.nanmax(np.abs(lines))) + BLOCK
    shaded = Rect(
        rect.column - BLOCK, rect.row - rows, rect.width + 2 * BLOCK, rect.height + 2 * rows
    )
    return area is None or bool(area.mask(shaded.within(job.scene.rect)).any())


def _searched(tile: Tile, rect: Rect, plan: Plan, surface: Surface, sources: bool) -> Block:
    powers, products = _planes(tile.pixels.samples, plan.channels)
    valid, span = tile.pixels.valid, sum(powers[1:], powers[0])
    brightest = None
    if sources:
        measured = _kept(tile.inner(span), tile.inner(tile.pixels.measured))
        brightest = by_cell(measured, SOURCE_CELL, np.maximum)
    if not tile.inner(valid).any():
        return Block(rect, np.empty(0, BRIGHT), Counter(), brightest)
    # A denoised sea's mean may be near 0, and would be mottled in dB.
    surface.see(tile, np.abs(span) if np.fmin.reduce(span[::16], axis=None) < 0 else span)
    powers = [_kept(plane, valid) for plane in powers]
    for plane in products:
        np.copyto(plane, 0, where=~valid)
    if len(powers) == 1:
        found = search(powers[0], valid, plan.ring, plan.pfa, plan.looks)
    else:
        found = _search_filtered(powers, products, span, valid, plan)
    return replace(_own_part(found, tile, rect, plan), brightest=brightest)


def _kept(plane: Array, valid: Array) -> Array:
    return plane if valid.all() else np.where(valid, plane, np.float32(0))


def _planes(samples: Samples, channels: tuple[str, ...]) -> tuple[list[Array], list[Array]]:
    """Each channel's power and, with phase, their products. In single precision, for speed."""
    if samples.kind == DETECTED:
        return [samples.planes[samples.channels.index(channel)] for channel in channels], []
    basis = bases.covariance_basis(channels) if channels[1:] else bases.of_channels(channels)
    height, width = samples.planes[0].shape
    planes = np.empty((len(basis) ** 2, height, width), np.float32)
    for top in range(0, height, _ROWS_AT_ONCE):
        rows = np.s_[top : top + _ROWS_AT_ONCE]
        some = replace(samples, planes=[plane[rows] for plane in samples.planes])
        for plane, values in zip(planes, some.matrix_planes(basis)):
            plane[rows] = values
    named = list(zip(elements(len(basis)), planes))
    return [p for (i, j, _), p in named if i == j], [p for (i, j, _), p in named if i != j]


def _search_filtered(
    powers: list[Array], products: list[Array], span: Array, valid: Array, plan: Plan
) -> Search:
    image, sea = whitened(powers, products, valid, plan.ring, plan.looks)
    valid = valid & np.isfinite(image)
    found = search(_kept(image, valid), valid, plan.ring, plan.pfa, len(powers) * plan.looks)
    rows, columns, cell = found.pixels["row"], found.pixels["column"], plan.ring.cell
    found.pixels["sigma0"] = span[rows, columns]
    found.pixels["sea_sigma0"] = sea[rows // cell, columns // cell]
    return replace(found, tested=found.tested & np.isfinite(image[::cell, ::cell]))


def _own_part(found: Search, tile: Tile, rect: Rect, plan: Plan) -> Block:
    """Without the margin, which belongs to other blocks."""
    cell, margin, pixels = plan.ring.cell, tile.margin, found.pixels
    rows, columns = pixels["row"] - margin, pixels["column"] - margin
    pixels["row"], pixels["column"] = rows + rect.row, columns + rect.column
    pixels = pixels[(rows >= 0) & (rows < rect.height) & (columns >= 0) & (columns < rect.width)]
    inner = (np.s_[margin // cell : -margin // cell],) * 2
    valid, tested = count_by_cell(tile.pixels.valid, cell)[inner], found.tested[inner]
    counts = Counter(
        valid=int(valid.sum(dtype=float)),
        untested=int(valid[~tested].sum(dtype=float)),
        spiky=int(valid[found.raised[inner] > _RAISED].sum(dtype=float)),
        rugged=int(valid[found.rugged[inner]].sum(dtype=float)),
        above=int(np.count_nonzero(pixels["power"] > pixels["threshold"])),
    )
    if not plan.with_mask:
        return Block(rect, pixels, counts, None)
    each = tile.inner(tile.pixels.valid) & tested.repeat(cell, axis=1).repeat(cell, axis=0)
    bits = np.packbits(each[: rect.height, : rect.width])
    return Block(rect, pixels, counts, None, zlib.compress(bits.tobytes(), 1))
