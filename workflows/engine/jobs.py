"""Running a kernel over a scene, tile by tile. Every raster analysis goes through here."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, Callable, TypeVar

import numpy as np

from ...algorithms.windows import Window
from ...errors import PolSeaError
from ...scenes.files import PathLike
from ...scenes.gdal_access import small_cache
from ...scenes.layout import parse_channels
from ...scenes.origins import PRODUCT, product_name
from ...scenes.polygons import PixelRegion
from ...scenes.readers import open_scene
from ...scenes.scene import LARGEST_SCENE, Scene
from ...scenes.settling import settled
from ...scenes.tiling import Rect, in_order
from ...scenes.writing import Grid, Output
from .finishing import USABLE, finished, in_batches
from .inspection import inspected
from .joining import joined
from .land import land_to_mask
from .loading import Loader
from .memory import keep_freed_tiles
from .monitor import Monitor, Result, Stage
from .options import Options
from .passes import await_second_pass, await_turn, shared_workers
from .pixels import Needs
from .publishing import Piece, Planes, inherit, planned_size, provenance, write_pieces
from .selection import Selection
from .sharing import SharedBlocks
from .tiles import Tile, reach, tile_shape

Kernel = Callable[[Tile], Planes]
"""Gives a plane per output band. Boolean planes are counted as well, over the usable pixels."""


Item = TypeVar("Item")

_MOST_HELD = 8_000_000
_PIXELS_IN_FLIGHT = 3_000_000  # over all threads; with about 100 bytes of work space each


@dataclass(frozen=True)
class Analysis:
    kernel: Kernel
    window: Window = field(default_factory=lambda: Window.square(1))
    needs: Needs = field(default_factory=Needs)
    margin: int = 0
    """Pixels that the kernel needs beyond its windows, for a filter before or after them."""
    tile: tuple[int, int] | None = None
    """Output rows and columns per tile, where the usual shape does not suit the kernel."""
    second_stage: Callable[[Planes], Planes] | None = None
    """Turns the kernel's values into the output's, for many tiles' usable pixels at once.

    For work of many small steps per pixel, which threads would only slow down.
    """
    unfinished: bool = False
    """The pieces hold the kernel's own planes and USABLE, and the caller has them `finished`."""


@dataclass(frozen=True)
class Inspected:
    """A path whose scene is open and checked already, for the steps of a batch to share."""

    path: str
    scene: Scene
    blocks: SharedBlocks | None = None
    """The source of its channels, in a shared pass."""

    def __fspath__(self) -> str:
        return self.path


class Job:
    """One run of one workflow on one scene."""

    def __init__(self, algorithm: str, scene: Scene | Inspected, options: Options) -> None:
        self.algorithm = algorithm
        self.options = options
        self.monitor = Stage(options.monitor or Monitor())
        if isinstance(scene, Inspected):
            self.scene, self._blocks = scene.scene, scene.blocks
            inherit(self.scene.cautions, self.monitor)
        else:
            self.monitor.info(
                f"Input: {scene.layout.title}, {scene.width} by {scene.height} pixels."
            )
            _check_size(scene)
            self._blocks = None
            is_whole = options.area is None and options.exclude is None
            self.scene = inspected(settled(options.overriding(scene)), self.monitor, is_whole)
        polygons = Selection.of(self.scene, options, self.monitor)
        land = land_to_mask(algorithm, self.scene, options, polygons.area, self.monitor)
        self.selection = replace(polygons, land=land)
        self._loader = Loader(self._blocks)

    @classmethod
    def open(cls, algorithm: str, source: PathLike, options: Options) -> Job:
        scene = source if isinstance(source, Inspected) else open_source(source, options)
        return cls(algorithm, scene, options)

    @property
    def input_files(self) -> tuple[str, ...]:
        return (*self.scene.files, *self.selection.files)

    def grid(self, window: Window) -> Grid:
        return Grid(
            window.columns.outputs(self.scene.width),
            window.rows.outputs(self.scene.height),
            self.scene.georeference.regridded(0, 0, window.columns.step, window.rows.step),
        )

    def can_hold(self, window: Window) -> bool:
        """Whether a few planes of the whole result may wait in memory."""
        grid = self.grid(window)
        return grid.width * grid.height <= _MOST_HELD

    @property
    def share(self) -> float:
        """How much of the scene a result fills. What lies outside AREA takes no room."""
        area = self.selection.area
        return min(area.area / (self.scene.width * self.scene.height), 1) if area else 1

    def check_room(self, window: Window, outputs: Iterable[Output]) -> None:
        """`run` does so too. This is for a workflow that has long work to do before."""
        planned_size(self.grid(window), outputs, self.options.compress, self.share)

    def run(
        self,
        analysis: Analysis,
        outputs: Mapping[str, Output],
        parameters: Mapping[str, Any],
        review: Callable[[Counter[str]], None] = lambda _counts: None,
        monitor: Monitor | None = None,
    ) -> Result:
        """Write the outputs. `review` sees the counts before they appear, and may refuse."""
        with closing(self.pieces(analysis, monitor)) as pieces:
            return self.write(pieces, analysis.window, outputs, parameters, review)

    def write(
        self,
        pieces: Iterable[Piece],
        window: Window,
        outputs: Mapping[str, Output],
        parameters: Mapping[str, Any],
        review: Callable[[Counter[str]], None] = lambda _counts: None,
    ) -> Result:
        if window != Window.square(1):
            parameters = {
                **{"window": window.columns.size, "window_rows": window.rows.size},
                **{"step": window.columns.step, "step_rows": window.rows.step},
                **parameters,
            }
        record = provenance(self.algorithm, {**parameters, **self.options.overrides()})
        record["POLSEA_INPUT"] = os.path.basename(self.scene.path)
        record[PRODUCT] = product_name(self.scene.path)

        def review_all(counts: Counter[str]) -> None:
            if not counts["valid"]:
                self.monitor.warn(
                    "The result is empty: no window has half of its pixels valid. The input is "
                    "nodata or zero, or the polygons and the land leave less than half a window."
                )
            review(counts)

        written, counts = write_pieces(
            *(pieces, self.grid(window), outputs, record, self.monitor, self.input_files),
            *(review_all, self.options.compressing_threads, self.share),
        )
        return Result(written, self.monitor.warnings, dict(counts))

    def pieces(
        self, analysis: Analysis, monitor: Monitor | None = None
    ) -> Generator[Piece, None, None]:
        """The finished tiles, leaving out those that AREA and EXCLUDE empty."""
        with closing(self.pieces_of_all([analysis], monitor)) as done:
            results: Iterator[Piece] = (piece for _, piece in done)
            if analysis.second_stage:
                results = in_batches(results, analysis.second_stage)
            yield from joined(results)

    def pieces_of_all(
        self, analyses: Sequence[Analysis], monitor: Monitor | None = None
    ) -> Generator[tuple[Analysis, Piece], None, None]:
        """In one pass from the top down, and without any second stage."""
        tiles = [(each, rect) for each in analyses for rect in self._tiles(each)]
        inputs = [_input_of(*tile) for tile in tiles]
        affordable = max(_PIXELS_IN_FLIGHT // max(r.width * r.height for r in inputs), 1)
        threads = min(self.options.thread_count, affordable)
        order = sorted(range(len(tiles)), key=lambda n: inputs[n].row + inputs[n].height)

        def prepare(index: int) -> Callable[[], tuple[Analysis, Piece]] | None:
            work = self._task(*tiles[index])
            return work and (lambda: (tiles[index][0], work()))

        log, are_even = monitor or self.monitor, self.selection.is_everything
        with closing(work_through(order, prepare, threads, log, are_even)) as done:
            yield from ((analysis, piece) for analysis, piece in done if piece.planes)

    def _tiles(self, analysis: Analysis) -> list[Rect]:
        if analysis.tile:
            return self.grid(analysis.window).rect.tiles(*(self.options.tile or analysis.tile))
        return self.tiles(analysis.window, tile_shape(analysis.window, analysis.margin))

    def tiles(self, window: Window, shape: tuple[int, int]) -> list[Rect]:
        """Of a result. They have that shape, unless they follow the blocks of a shared pass."""
        if self._blocks:
            return self._blocks.tiles(window)
        return self.grid(window).rect.tiles(*(self.options.tile or shape))

    def load(
        self, analysis: Analysis, output: Rect, region: PixelRegion | None = None
    ) -> Callable[[], Tile] | None:
        """What reads a tile, on any thread. None if nothing of it is selected."""
        wanted, scene = _input_of(analysis, output), self.scene
        present = wanted.within(scene.rect)
        if present.is_empty:
            return None
        selected = region.mask(present) if region else None
        if not self.selection.is_everything and (selected is None or selected.any()):
            kept = self.selection.mask(present)
            selected = kept if selected is None else selected & kept
        if not (selected is None or selected.any() or analysis.needs.unselected):
            return None
        await_turn(self._blocks.read_for(present) if self._blocks else present)

        def read() -> Tile:
            pixels = self._loader.load(scene, analysis.needs, wanted, selected)
            window, margin = analysis.window, analysis.margin
            return Tile(pixels, output, scene.rect, window, margin, self.monitor.checkpoint)

        return read

    def _task(self, analysis: Analysis, output: Rect) -> Callable[[], Piece] | None:
        if (assemble := self.load(analysis, output)) is None:
            return None

        def work() -> Piece:
            tile = assemble()
            if not tile.usable.any():
                return Piece(output, {})
            with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
                planes = analysis.kernel(tile)
                if analysis.second_stage or analysis.unfinished:
                    return Piece(output, {**planes, USABLE: tile.usable})
                return finished(output, planes, tile.usable)

        return work


def _input_of(analysis: Analysis, output: Rect) -> Rect:
    return reach(output, analysis.window).grown(analysis.margin)


def _check_size(scene: Scene) -> None:
    if scene.width * scene.height > LARGEST_SCENE:
        raise PolSeaError(
            f"The scene has {scene.width} by {scene.height} pixels, and PolSea takes up to "
            f"{LARGEST_SCENE // 10**9} gigapixels. Cut a part out of it with `calibrate(subset)`."
        )


def open_source(
    source: PathLike, options: Options, swath: str = "", subset: Rect | None = None
) -> Scene:
    channels = parse_channels(options.polarisations) if options.polarisations else ()
    return open_scene(source, channels, swath, subset)


def work_through(
    rects: Sequence[Item],
    prepare: Callable[[Item], Callable[[], Any] | None],
    threads: int,
    monitor: Monitor,
    are_even: bool = False,
) -> Generator[Any, None, None]:
    """`prepare` each rectangle on this thread, and yield the results of the work it returns."""

    def tasks() -> Iterator[Callable[[], Any]]:
        for done, rect in enumerate(rects):
            monitor.checkpoint()
            monitor.progress(done / len(rects))
            if (task := prepare(rect)) is not None:
                yield task

    keep_freed_tiles()
    with small_cache():
        yield from in_order(tasks(), threads, shared_workers(), are_even)
    await_second_pass()  # what follows the tiles finds the first pass's memory given back
    monitor.checkpoint()
    monitor.progress(1)
