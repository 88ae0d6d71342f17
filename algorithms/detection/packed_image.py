"""A whole image of power in a byte a cell, so that it can be searched after one pass over its file."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Array, Box
from .cells import cell_means, repeated

_STRIP = 2**19  # cells unpacked at a time


def _ratios() -> Array:
    """What the codes stand for: 0.1 dB apart about 1, and wider towards -50 and +24 dB."""
    positive = 10 ** (0.45 * np.sinh(np.linspace(-3.1, 2.4, 214)))
    negative = -np.geomspace(30, 0.01, 40)  # of data with the noise subtracted
    return np.array([*negative, 0, *positive, np.nan], np.float32)


_RATIOS = _ratios()
MISSING = len(_RATIOS) - 1


@cache
def _codes() -> Array:
    """By the upper half of a float32's bits."""
    values = ((np.arange(2**16, dtype=np.uint32) << 16) | 2**15).view(np.float32)
    codes = np.searchsorted((_RATIOS[:-2] + _RATIOS[1:-1]) / 2, values)
    return np.where(np.isnan(values), MISSING, codes).astype(np.uint8)


def packed(power: Array, side: int) -> tuple[Array, Array]:
    """Codes, and the scale that they refer to in each square of `side` cells."""
    scale = np.maximum(cell_means(np.abs(power), side), np.float32(1e-30))
    ratio = np.ascontiguousarray(power / repeated(scale, side, power.shape), np.float32)
    return _codes().take(ratio.view(np.uint32) >> 16), scale


@dataclass(frozen=True)
class PackedImage:
    codes: Array
    scale: Array
    means: Array
    """The exact mean power in each square of `side` cells."""
    side: int
    """A power of two, as every factor is."""

    @classmethod
    def of(cls, power: Array, side: int = 4) -> PackedImage:
        return cls(*packed(power, side), cell_means(power, side), side)

    def shape(self, factor: int) -> tuple[int, int]:
        return -(-self.codes.shape[0] // factor), -(-self.codes.shape[1] // factor)

    def read(self, box: Box, factor: int) -> Array:
        """Means of `factor` by `factor` cells, in which `box` counts. NaN beyond the image."""
        (top, bottom), (left, right) = (
            (max(span.start, 0), min(span.stop, length))
            for span, length in zip(box, self.shape(factor))
        )
        rows, columns = box
        means = np.full((rows.stop - rows.start, columns.stop - columns.start), np.nan, np.float32)
        height = max(_STRIP // max((right - left) * factor**2, 1), 1)
        for first in range(top, bottom if right > left else top, height):
            last = min(first + height, bottom)
            means[
                first - rows.start : last - rows.start, left - columns.start : right - columns.start
            ] = self._means(first, last, left, right, factor)
        return means

    def _means(self, top: int, bottom: int, left: int, right: int, factor: int) -> Array:
        if factor >= self.side:
            each = factor // self.side
            return cell_means(
                self.means[top * each : bottom * each, left * each : right * each], each
            )
        codes = self.codes[top * factor : bottom * factor, left * factor : right * factor]
        each = self.side // factor
        scale = self.scale[top // each : -(-bottom // each), left // each : -(-right // each)]
        scale = repeated(scale, each, (top % each + bottom - top, left % each + right - left))
        return np.asarray(
            cell_means(_RATIOS.take(codes), factor) * scale[top % each :, left % each :]
        )


def without_negatives(power: Array) -> tuple[Array, float]:
    """With enough added back to data whose noise was subtracted that ratios mean something."""
    negative = power[power < 0]
    if not negative.size:
        return power, 0.0
    added = -4 * float(negative.mean())
    return power + np.float32(added), added
