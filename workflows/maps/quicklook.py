"""Colour pictures of a scene."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, Callable

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...algorithms.polarimetry import bases
from ...scenes.files import PathLike
from ...scenes.layout import Layout
from ...scenes.origins import source_metadata
from ...scenes.writing import GeoTiff
from ..engine.jobs import Analysis, Job
from ..engine.joining import joined
from ..engine.monitor import Result, Stage
from ..engine.options import Options
from ..engine.publishing import Piece, Planes
from ..engine.spool import Spool, spooling
from ..engine.stretching import limits_of, stretched, survey, surveying
from ..engine.tiles import Tile

_PAULI_BALANCE = (0.5, 1.0, 2.0)  # a random volume, 2:1:1 in power, comes out green

Limits = dict[str, tuple[float, float]]


def quicklook(
    source: PathLike, output: PathLike, *, window: int = 3, step: int = 1, **options: Any
) -> Result:
    """Write an 8-bit RGB picture: Pauli colours where the phase allows, else channel powers.

    Colours are in dB, stretched between the 1st and 99th percentile. The Pauli colours share one
    stretch, so that a hue means the same in every scene. 0 is nodata.
    """
    shared = Options(**options)
    box = shared.window(window, step)
    job = Job.open("quicklook", source, shared)
    names, powers = _colours(job.scene.layout)
    job.monitor.info(f"Red: {names[0]}. Green: {names[1]}. Blue: {names[2]}.")

    def levels(tile: Tile) -> Planes:
        """Minus infinity where there is no power."""
        return {n: np.fmax(to_decibels(power), -np.inf) for n, power in zip(names, powers(tile))}

    file = GeoTiff(output, names, source_metadata(source, output), byte_nodata=0, kind="rgb")
    job.check_room(box, [file])
    if job.can_hold(box):
        with spooling() as held:
            limits = _in_one_pass(job, Analysis(levels, box), names, held)
            pieces = (replace(piece, planes=_coloured(piece.planes, limits)) for piece in held)
            return job.write(pieces, box, {"OUTPUT": file}, {"stretch_db": [*limits.values()]})
    limits = _balanced(survey(job, levels, names, box, 0.4))
    return job.run(
        Analysis(lambda tile: _coloured(levels(tile), limits), box),
        {"OUTPUT": file},
        {"stretch_db": [*limits.values()]},
        monitor=Stage(job.monitor, 0.4, 1),
    )


def _in_one_pass(job: Job, picture: Analysis, names: list[str], held: Spool) -> Limits:
    """Puts the picture's levels into `held`, and gives their stretch."""
    coarse, sample = surveying(job, picture.kernel, picture.window), []
    both = [picture] if coarse.window == picture.window else [picture, coarse]

    def of_picture(pieces: Iterable[tuple[Analysis, Piece]]) -> Iterator[Piece]:
        for analysis, piece in pieces:
            if analysis is both[-1]:
                sample.append(piece)
            if analysis is picture:
                yield piece

    with closing(job.pieces_of_all(both)) as pieces:
        for piece in joined(of_picture(pieces)):
            held.add(piece, names)
    return _balanced(limits_of(sample, names))


def _balanced(limits: Limits) -> Limits:
    if "HH_minus_VV" not in limits:
        return limits
    lows, highs = zip(*limits.values())
    return dict.fromkeys(limits, (min(lows), max(highs)))


def _coloured(levels: Planes, limits: Limits) -> Planes:
    """NaN stays NaN."""
    return {
        name: np.where(np.isnan(level), level, stretched(level, *limits[name]))
        for name, level in levels.items()
    }


def _colours(layout: Layout) -> tuple[list[str], Callable[[Tile], Sequence[Array]]]:
    """The names of red, green and blue, and how to get their powers."""
    channels = layout.power_channels

    def pauli(tile: Tile, row: int) -> Array:
        mean = tile.pixels.samples.matrix(bases.PAULI[row : row + 1], tile.average).planes[0]
        return mean * _PAULI_BALANCE[row]

    def power(tile: Tile, channel: str) -> Array:
        return tile.average(tile.pixels.power(channel))

    if layout.has_phase and layout.is_quad:
        names = ["HH_minus_VV", "HV", "HH_plus_VV"]
        return names, lambda tile: [pauli(tile, row) for row in (1, 2, 0)]
    if layout.has_phase and layout.has_copolar_pair:
        names = ["HH_minus_VV", "HH", "HH_plus_VV"]
        return names, lambda tile: [pauli(tile, 1), power(tile, "HH") / 2, pauli(tile, 0)]
    if layout.is_quad:
        chosen = ["HH", channels[1], "VV"]
        return chosen, lambda tile: [power(tile, channel) for channel in chosen]
    if len(channels) == 1:
        names = [f"{channels[0]}_{colour}" for colour in ("red", "green", "blue")]
        return names, lambda tile: [power(tile, channels[0])] * 3
    first, second = sorted(channels, key=lambda channel: channel[0] != channel[1])[:2]

    def pair(tile: Tile) -> list[Array]:
        red, green = power(tile, first), power(tile, second)
        return [red, green, red / green]

    return [first, second, f"{first}_over_{second}"], pair
