"""Which of a scene's pixels are measurements, and which are fill."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...algorithms.arrays import Array
from ...scenes.scene import Scene

_QUANTISED_RUN = 5
_CLIPPED_RUN = 16  # half of a dark channel can be clipped


def shortest_fill(scene: Scene) -> int:
    """How many zeros in a line make fill. Fewer are weak echoes, rounded or clipped to nothing."""
    if scene.layout.kind == "S":
        return _QUANTISED_RUN
    return _CLIPPED_RUN if scene.acquisition.noise_subtracted else 1


def zeros_of(planes: Sequence[Array]) -> Array | None:
    """Where no plane has a value but zero. None if that is nowhere."""
    zero = planes[0] == 0
    if not zero.any() and not np.isnan(planes[0]).any():
        return None
    empty = zero | np.isnan(planes[0])
    for plane in planes[1:]:
        is_zero = plane == 0
        zero |= is_zero
        empty &= is_zero | np.isnan(plane)
    zero &= empty
    return zero if zero.any() else None


def in_lines(marked: Array, length: int) -> Array:
    """The marked pixels that are among `length` or more in a row or in a column."""
    if length == 1:
        return marked
    return np.asarray(_in_rows(marked, length) | _in_rows(marked.T, length).T)


def _in_rows(marked: Array, length: int) -> Array:
    found = np.zeros_like(marked)
    if (count := marked.shape[1] - length + 1) > 0:
        starts = marked[:, :count].copy(order="K")
        for shift in range(1, length):
            starts &= marked[:, shift : shift + count]
        for shift in range(length if starts.any() else 0):
            found[:, shift : shift + count] |= starts
    return found


def is_all_positive(plane: Array) -> bool:
    """And finite. It is the usual case, and quick to tell."""
    return bool(plane.min(axis=1).min() > 0 and plane.max(axis=1).max() < np.inf)


def finite_in(planes: Sequence[Array]) -> Array:
    finite = np.isfinite(planes[0])
    for plane in planes[1:]:
        finite &= np.isfinite(plane)
    return np.asarray(finite)
