"""How many of a window's samples are independent, along one axis.

A `correlation` is that of the intensity between pixels 1, 2, ... apart.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array


def pixels_per_sample(correlation: Sequence[float], length: float) -> float:
    """How many pixels of a run make one independent sample."""
    return 1 + 2 * sum(max(1 - lag / length, 0) * rho for lag, rho in enumerate(correlation, 1))


def between_runs(correlation: Sequence[float], length: int, lags: Array) -> Array:
    """The correlation of the means of two runs of pixels, which start `lags` apart."""
    run = np.ones(length)
    both_ways = np.convolve([*correlation[::-1], 1, *correlation], np.convolve(run, run))
    onward = both_ways[both_ways.size // 2 :]
    return np.asarray(np.interp(lags, np.arange(onward.size), onward / onward[0], right=0))
