"""Writing finished tiles to a workflow's outputs, with a record of what made them."""

from __future__ import annotations

import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any, Callable

import numpy as np

from ...advice import cause_of
from ...algorithms.arrays import Array
from ...scenes.cautions import caution_metadata
from ...scenes.classes import classes_in
from ...scenes.room import announcement, check_room
from ...scenes.staging import Staging
from ...scenes.tiling import Rect
from ...scenes.writing import GeoTiff, Grid, Output
from ...version import VERSION
from .monitor import Stage, Written
from .styling.styles import save_style

Planes = Mapping[str, Array]
INHERITED = "From the input: "
_SAMPLE_SIZE = 100_000


@dataclass(frozen=True)
class Piece:
    """A finished tile."""

    rect: Rect
    planes: Planes
    counts: Counter[str] = field(default_factory=Counter)


def provenance(algorithm: str, parameters: Mapping[str, Any]) -> dict[str, str]:
    named = {name.upper(): value for name, value in parameters.items()}
    return {
        "POLSEA_ALGORITHM": algorithm,
        "POLSEA_PARAMETERS": json.dumps(named, default=float),
        "POLSEA_VERSION": VERSION,
    }


def inherit(cautions: Iterable[str], log: Stage) -> None:
    """Pass on what the input's file carries. Its remedies were for the run that made it."""
    for caution in cautions:
        log.warn(INHERITED + cause_of(caution.removeprefix(INHERITED)))


def planned_size(
    grid: Grid, outputs: Iterable[Output], compressed: bool = False, share: float = 1
) -> float:
    """In bytes. Refuses if the disk lacks them. Only a `share` of the grid gets values."""
    sizes = [
        (output.path, share * _size(output, grid)) for output in outputs if output.kind != "table"
    ]
    check_room(sizes, compressed, "A smaller `area` writes less. So does a larger `step`.")
    return sum(size for _, size in sizes)


def _size(output: Output, grid: Grid) -> float:
    if isinstance(output, GeoTiff):
        return output.size(grid)
    return 4 * len(output.bands) * grid.width * grid.height


def write_pieces(
    pieces: Iterable[Piece],
    grid: Grid,
    outputs: Mapping[str, Output],
    record: Mapping[str, str],
    log: Stage,
    inputs: Iterable[str] = (),
    review: Callable[[Counter[str]], None] = lambda _counts: None,
    compressing_threads: int = 0,
    share: float = 1,
) -> tuple[dict[str, Written], Counter[str]]:
    compressed = bool(compressing_threads)
    log.info(announcement(planned_size(grid, outputs.values(), compressed, share), compressed))
    counts: Counter[str] = Counter()
    sample = Sample(grid.width * grid.height)
    with Staging(inputs) as staging, ExitStack() as cleanup:
        writers = []
        for output in outputs.values():
            if isinstance(output, GeoTiff):
                output = replace(output, compressing_threads=compressing_threads)
            writers.append(output.open(staging, grid, record))
            cleanup.callback(writers[-1].abandon)
        for piece in pieces:
            log.checkpoint()
            counts.update(piece.counts)
            sample.add(piece.planes)
            for writer in writers:
                writer.write(piece.rect, piece.planes)
        review(counts)
        for writer in writers:
            writer.close(caution_metadata(log.warnings))
    written = {
        name: Written(
            os.fspath(output.path),
            tuple(output.bands),
            sample.ranges(output.bands),
            output.kind,
            cautions=tuple(log.warnings),
            classes=classes_in(getattr(output, "metadata", {})),
        )
        for name, output in outputs.items()
    }
    for each in written.values():
        save_style(each, log)
    return written, counts


class Sample:
    """A thin, even sample of what is written, from which layers get their colour range."""

    def __init__(self, pixels: int) -> None:
        self._stride = max(pixels // _SAMPLE_SIZE, 1) | 1  # odd, so that it drifts across columns
        # Thousands of small arrays would pin the heap between the tiles, and let it grow.
        self._values: defaultdict[str, bytearray] = defaultdict(bytearray)

    def add(self, planes: Planes) -> None:
        for name, plane in planes.items():
            self._values[name] += plane.ravel()[:: self._stride].astype(np.float32).tobytes()

    def ranges(self, bands: Iterable[str]) -> dict[str, tuple[float, float]]:
        ranges = {}
        for name in bands:
            values = np.frombuffer(self._values[name], np.float32)
            if (values := values[np.isfinite(values)]).size:
                low, high = np.percentile(values, [2, 98])
                ranges[name] = float(low), float(high)
        return ranges
