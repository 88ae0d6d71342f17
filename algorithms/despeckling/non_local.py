"""Means over the pixels nearby whose surroundings pass a Wishart test for being alike.

A reduced form of Deledalle, Denis, Tupin, Reigber and Jäger, NL-SAR: a unified nonlocal framework
for resolution-preserving (Pol)(In)SAR denoising.
"""

from __future__ import annotations

from functools import reduce
from typing import Callable

import numpy as np

from ..arrays import Array, Box, cropped
from ..polarimetry.hermitian import Hermitian
from ..windows import Window, WindowAverage, box_sum

_SEARCH = 5
_PATCH, _FILL = Window.square(3), Window.square(5)
_GUIDE_REACH = 4  # 2 to fill holes, 1 for the mean, and 1 for the patch
REACH = 2 * _SEARCH + _GUIDE_REACH
_SHIFTS = [
    (down, across)
    for down in range(_SEARCH + 1)
    for across in range(-_SEARCH, _SEARCH + 1)
    if (down, across) > (0, 0)
]
"""Half of them: a pair of pixels has one weight, which serves both."""
_QUANTILES = (0.8, 0.99)
_LOADING = 1e-6  # of the span, on the diagonal, so that no matrix is singular
_TINY = 1e-60


def non_local(
    matrices: Hermitian,
    valid: Array,
    limits: tuple[float, float],
    looks: Array,
    checkpoint: Callable[[], None] = lambda: None,
) -> Hermitian:
    """Without a border of REACH. Invalid pixels must be 0. `looks` holds each column's.

    A pair's weight falls from 1 to 0 as its unlikeness, times the looks, passes the `limits`.
    """
    guide, usable = _Guide(matrices, valid), cropped(valid, _GUIDE_REACH)
    looks = looks[_GUIDE_REACH:-_GUIDE_REACH].astype(np.float32)
    alike, unlike = limits
    pairs, totals = [], np.ones(usable.shape, np.float32)
    for shift in _SHIFTS:
        checkpoint()
        here, there = _overlap(usable.shape, *shift)
        likeness = (unlike - guide.unlikeness(*shift) * looks[here[1]]) / (unlike - alike)
        weight = np.minimum(np.fmax(likeness, 0), 1) * (usable[here] & usable[there])
        pairs.append((here, there, weight))
        totals[here] += weight
        totals[there] += weight

    def gathered(plane: Array) -> Array:
        # Each pixel hands out the same in all. Else bright ones, which have few likes, lose power.
        checkpoint()
        shares = cropped(plane, _GUIDE_REACH) / totals
        sums = shares.copy()
        for here, there, weight in pairs:
            sums[here] += weight * shares[there]
            sums[there] += weight * shares[here]
        return cropped(sums, 2 * _SEARCH)

    count = gathered(valid)
    return matrices.map(lambda plane: gathered(plane) / count)


def limits_of(speckle: Hermitian, looks: float) -> tuple[float, float]:
    """For `non_local`, from a field of pure speckle. Its mean matrix does not matter."""
    guide = _Guide(speckle, np.ones(speckle.planes[0].shape, dtype=bool))
    far = [guide.unlikeness(*shift).ravel() for shift in _SHIFTS if shift[0] == _SEARCH]
    alike, unlike = looks * np.quantile(np.concatenate(far), _QUANTILES)
    return float(alike), float(unlike)


def _overlap(shape: tuple[int, ...], down: int, across: int) -> tuple[Box, Box]:
    """The pixels that have a partner at this shift, and those partners."""
    height, width = shape
    left, right = max(-across, 0), max(across, 0)
    return np.s_[: height - down, left : width - right], np.s_[down:, right : width - left]


class _Guide:
    """Each pixel's mean over 3×3, which can be inverted where a single look cannot."""

    def __init__(self, matrices: Hermitian, valid: Array) -> None:
        # A hole takes the mean around it, or the few samples beside it would look unlike all else.
        around = WindowAverage(valid, _FILL)
        filled = matrices.map(lambda plane: _FILL.centres(plane).astype(np.float64))
        if not around.all_valid:
            pairs = zip(filled.planes, matrices.planes)
            filled = Hermitian([np.where(_FILL.centres(valid), own, around(p)) for own, p in pairs])
        means = filled.map(lambda plane: box_sum(plane, _PATCH))
        self._means = means.plus_identity(_LOADING * reduce(np.add, means.diagonal()))
        self._logs = _log_determinant(self._means) + self._means.size * np.log(2)

    def unlikeness(self, down: int, across: int) -> Array:
        """The mean of 2 ln det((A + B)/2) − ln det A − ln det B over two patches so far apart."""
        here, there = _overlap(self._logs.shape, down, across)
        joint = _log_determinant(self._means.map(lambda plane: plane[here] + plane[there]))
        test = 2 * joint - self._logs[here] - self._logs[there]
        return box_sum(test.astype(np.float32), _PATCH) / np.float32(_PATCH.area)


def _log_determinant(matrices: Hermitian) -> Array:
    if matrices.size == 1:
        (determinant,) = matrices.planes
    elif matrices.size == 2:
        a, x, y, b = matrices.planes
        determinant = a * b - x * x - y * y
    else:
        a, x, y, u, v, b, s, t, c = matrices.planes
        determinant = (
            c * (a * b - x * x - y * y)
            + 2 * (u * (x * s - y * t) + v * (x * t + y * s))
            - a * (s * s + t * t)
            - b * (u * u + v * v)
        )
    return np.asarray(np.log(np.maximum(determinant, _TINY)))
