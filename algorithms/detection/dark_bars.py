"""Dark bars of several lengths and every angle, in blocks of an image.

A bar is compared with the sea on both of its sides, so that a front is no line. Each length and
angle is judged by its own spread over the block, so that swell and streaks raise the threshold
only for bars that lie along them.

Blocks are flattened, so that a shift in any direction is one slice. What wraps round their sides
stays within the margin. Several lie end to end, as threads gain nothing on arrays as small as one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..arrays import Array
from .cells import cell_means, interpolated, local_median, robust_spread
from .packed_image import without_negatives

FOLLOWED = 3.3
"""The significance down to which a feature is followed."""
MARGIN = 24
FEWEST_CELLS = 24
"""Across an image, for its sea's spread to be known."""
_ANGLES = 16
_BARS = {8: 4, 16: 2, 32: 1}  # length in cells, and which of the angles it takes: every nth
_FLANK, _FLANK_WIDTH = 3.6, 2.6  # cells to the nearer bar of sea, and on to the farther
_UNITS = 80  # per neper. Levels are 16-bit integers, which add twice as fast as floats.
_LIMIT = 255  # so that no sum overflows
_SAMPLED = 6
_EVEN_SEA = 0.95  # of a bar's mean absolute darkness over its spread, which is 0.8 if it is normal
_INNER = np.s_[MARGIN:-MARGIN, MARGIN:-MARGIN]
Hits = tuple[Array, Array, Array, Array]
"""Rows, columns, significance and angle, in a block less its margin."""
_NO_HITS = (*np.empty((2, 0), np.int32), *np.empty((2, 0), np.float32))


@dataclass(frozen=True)
class _Response:
    length: int
    angle: float
    samples: list[Array]
    """Each block's darkness on a regular grid."""
    spreads: Array
    blocks: Array
    places: Array
    darkness: Array
    """At the places where it stands out, which lie in these `blocks`."""


def dark_bars(powers: Sequence[Array]) -> list[Hits]:
    """Of blocks of one shape. Each is judged by itself."""
    known = [~np.isnan(power[_INNER]) for power in powers]
    cells = np.array([np.count_nonzero(each) for each in known])
    grids = [each[::_SAMPLED, ::_SAMPLED] for each in known]
    filled = [n for n, grid in enumerate(grids) if cells[n] >= FEWEST_CELLS**2 / 2 and grid.any()]
    hits: list[Any] = [_NO_HITS] * len(powers)
    if not filled:
        return hits
    levels = np.array([_levels(powers[n]) for n in filled])
    places = np.arange(levels[0].size).reshape(levels[0].shape)[_INNER][::_SAMPLED, ::_SAMPLED]
    responses = list(_responses(levels, [places[grids[n]] for n in filled]))
    best, angles = _strongest(responses, cells[filled], levels.shape)
    for block, n in enumerate(filled):
        rows, columns = np.nonzero((best[block][_INNER] > FOLLOWED) & known[n])
        at = rows + MARGIN, columns + MARGIN
        significance, side = best[block][at], 2 * _SAMPLED
        if rows.size:
            significance /= _roughness(responses, block, grids[n])[rows // side, columns // side]
            significance *= _certainty(powers[n], *at)
        found = rows.astype(np.int32), columns.astype(np.int32), significance, angles[block][at]
        hits[n] = tuple(each[significance > FOLLOWED] for each in found)
    return hits


def _strongest(responses: list[_Response], cells: Array, shape: tuple[int, ...]) -> Array:
    """The significance and the angle of the best bar at each place."""
    strongest = np.zeros((2, *shape), np.float32)
    best, angles = strongest.reshape(2, -1)
    for response, spreads in zip(responses, _spreads(responses, cells)):
        significance = response.darkness / spreads[response.blocks]
        better = significance > best[response.places]
        places = response.places[better]
        best[places], angles[places] = significance[better], response.angle
    return strongest


def _certainty(power: Array, rows: Array, columns: Array) -> Array:
    """Less beside a gap, where the sea on one side is only a guess."""
    around = [power[rows + down, columns + right] for down in (-5, 0, 5) for right in (-5, 0, 5)]
    return np.where(np.isnan(sum(around)), np.float32(0.7), np.float32(1))


def _levels(power: Array) -> Array:
    """Logarithms of lightly smoothed power. Ships are cut down, and gaps filled, to the local sea."""
    power, _ = without_negatives(power)
    sea = local_median(cell_means(power, 12, least=0.2), 3)
    usual = np.float32(np.nanmedian(sea))
    if not usual > 0:
        return np.zeros(power.shape, np.int16)
    sea = interpolated(np.where(sea > 0, sea, usual), 12, power.shape)
    flat: Array = np.where(np.isnan(power), sea, power).ravel()
    for shift in (1, -1, power.shape[1], -power.shape[1]):
        flat = _doubled(flat, shift)
    ratio = flat.reshape(power.shape) / sea
    spread = robust_spread(ratio[MARGIN:-MARGIN:8, MARGIN:-MARGIN:8] / 16 - 1)
    np.clip(ratio, 16 * 0.02, 16 * (1.3 + 3 * spread), out=ratio)
    levels = np.log(ratio * sea / (16 * usual)) * np.float32(_UNITS)
    return np.asarray(np.rint(np.clip(levels, -_LIMIT, _LIMIT)), np.int16)


def _responses(levels: Array, sampled: list[Array]) -> Iterator[_Response]:
    """Two bars end to end make the next longer one."""
    for index in range(_ANGLES):
        angle, width = np.pi * index / _ANGLES, levels.shape[2]
        sums: Array = levels.ravel()
        for half in (2, 4, 8, 16):
            sums = _doubled(sums, _offset(half, angle, width), _offset(half / 2, angle, width))
            if 2 * half in _BARS and index % _BARS[2 * half] == 0:
                yield _against_flanks(sums, 2 * half, angle, width, sampled)


@cache
def _steps(distance: float, angle: float) -> tuple[int, int]:
    return round(distance * np.sin(angle)), round(distance * np.cos(angle))


def _offset(distance: float, angle: float, width: int) -> int:
    down, right = _steps(distance, angle)
    return down * width + right


def _doubled(flat: Array, shift: int, back: int = 0) -> Array:
    """At each place, the sum of the value `back` before it and the one `shift` after that."""
    first, second = -back, shift - back
    start, stop = max(-first, -second, 0), len(flat) - max(first, second, 0)
    sums = np.empty_like(flat)
    sums[:start] = sums[stop:] = 0
    np.add(
        flat[start + first : stop + first], flat[start + second : stop + second], sums[start:stop]
    )
    return sums


def _against_flanks(
    sums: Array, length: int, angle: float, width: int, sampled: list[Array]
) -> _Response:
    near, apart = (_offset(far, angle + np.pi / 2, width) for far in (_FLANK, _FLANK_WIDTH))
    flanks = _doubled(sums, apart)
    darkness = _doubled(flanks, 2 * near + apart, near + apart)
    darkness -= 4 * sums
    by_block, edge = darkness.reshape(len(sampled), -1), MARGIN * width
    samples = [block[places] for block, places in zip(by_block, sampled)]
    spreads = np.array([max(robust_spread(sample), length / 2) for sample in samples])
    least = np.minimum(0.9 * FOLLOWED * spreads, 32767).astype(np.int16)
    stands_out = by_block > least[:, None]
    stands_out[:, :edge] = stands_out[:, -edge:] = False
    places = np.flatnonzero(stands_out)
    blocks = places // by_block.shape[1]
    # Beyond what chance explains, a brighter sea on one side adds nothing.
    darker_side = np.minimum(flanks[places + near], flanks[places - near - apart])
    at_most = 2.0 * darker_side - 4.0 * sums[places] + 0.7 * spreads[blocks]
    limited = np.minimum(darkness[places], at_most)
    return _Response(length, angle, samples, spreads, blocks, places, limited)


def _spreads(responses: list[_Response], cells: Array) -> Array:
    """By response and block. Each angle's own counts as far as the block is large enough to tell it."""
    own, lengths = np.array([r.spreads for r in responses]), [r.length for r in responses]
    medians = {length: np.median(own[np.equal(lengths, length)], axis=0) for length in _BARS}
    doubt = 2 * np.sqrt(np.maximum(lengths, 16)[:, None] / cells)
    usual = np.array([medians[length] for length in lengths])
    return np.asarray(np.clip(usual, own / (1 + doubt), own * (1 + 2 * doubt)) * (1 + doubt / 3))


def _roughness(responses: list[_Response], block: int, sampled: Array) -> Array:
    """How much more than its block the sea varies about each place: 1 or more."""
    short = [r for r in responses if r.length == min(_BARS)]
    variation = np.full(sampled.shape, np.nan, np.float32)
    variation[sampled] = np.mean([np.abs(r.samples[block]) / r.spreads[block] for r in short], 0)
    return np.asarray(np.fmax(local_median(cell_means(variation, 2, least=0), 5) / _EVEN_SEA, 1))
