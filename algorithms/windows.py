"""Means over moving windows that leave out invalid pixels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from .arrays import Array, Box

_FEW, _VERY_FEW = 16, 5


@dataclass(frozen=True)
class Span:
    """A window along one axis. Output i covers the inputs [i·step, (i + 1)·step)."""

    size: int
    step: int = 1

    @property
    def lead(self) -> int:
        """How far a window starts before the inputs that its output covers."""
        return (self.size - self.step) // 2

    def outputs(self, inputs: int) -> int:
        return -(-inputs // self.step)

    def reach(self, first: int, count: int) -> tuple[int, int]:
        """Start and length of the inputs under the windows of `count` outputs."""
        return first * self.step - self.lead, (count - 1) * self.step + self.size


@dataclass(frozen=True)
class Window:
    rows: Span
    columns: Span

    @classmethod
    def square(cls, size: int, step: int = 1) -> Window:
        return cls(Span(size, step), Span(size, step))

    @property
    def area(self) -> int:
        return self.rows.size * self.columns.size

    @property
    def keeps_grid(self) -> bool:
        return self.rows.step == self.columns.step == 1

    @property
    def overlaps(self) -> bool:
        return self.rows.step < self.rows.size or self.columns.step < self.columns.size

    def centres(self, plane: Array) -> Array:
        """Each output's own pixel, for a window that keeps the grid."""
        rows = plane.shape[0] - self.rows.size + 1
        columns = plane.shape[1] - self.columns.size + 1
        return plane[self.rows.lead :, self.columns.lead :][:rows, :columns]

    def views(self, plane: Array) -> Array:
        """Every window's pixels, without a copy: (output rows, output columns, rows, columns)."""
        shape = (self.rows.size, self.columns.size)
        every = np.lib.stride_tricks.sliding_window_view(plane, shape)
        return every[:: self.rows.step, :: self.columns.step]


def sliding_sum(values: Array, span: Span) -> Array:
    """Sums along the first axis, over the windows that lie wholly inside `values`.

    Runs of 1, 2, 4, ... are added as the binary digits of the size ask. Unlike a running sum
    this carries no rounding error away from a bright ship, and a sum does not depend on where
    the tile begins.
    """
    if span.step > 1:
        return _stepped_sum(values, span, values.dtype)
    size, starts = span.size, len(values) - span.size + 1
    total, run, offset = None, 1, 0
    while True:
        if size & run:
            part = values[offset : offset + starts]
            is_own = offset & (offset - 1)  # after two parts, it is no view of another array
            total = part if total is None else np.add(total, part, out=total if is_own else None)
            offset += run
        if offset == size and total is not None:
            return total
        values = values[:-run] + values[run:]
        run *= 2


def _stepped_sum(values: Array, span: Span, dtype: Any) -> Array:
    """A window is some whole steps and the start of the next. Each value is added only once."""
    step, (steps, rest) = span.step, divmod(span.size, span.step)
    count = (len(values) - span.size) // step + 1

    def summed(first: int, length: int, groups: int) -> Array:
        part = values[first:]
        if groups * step <= len(values):
            grouped = values[: groups * step].reshape(groups, step, *part.shape[1:])
            grouped = grouped[:, first : first + length]
        else:
            shape = groups, length, *part.shape[1:]
            grouped = np.lib.stride_tricks.as_strided(
                part, shape, (step * part.strides[0], *part.strides)
            )
        if part.ndim == 1 or abs(part.strides[0]) > abs(part.strides[1]):
            # A few single-precision values lose no more than their own rounding, in a fifth of the time.
            is_few = values.dtype == np.float32 and length <= _FEW
            return np.asarray(grouped.sum(axis=1, dtype=None if is_few else dtype), dtype)
        if length > _VERY_FEW and part.ndim == 2 and part.dtype == dtype:
            return np.asarray(np.einsum("ijk->ik", grouped, order="F"))
        total = grouped[:, 0].astype(dtype)  # numpy is slow at short sums along a row
        for index in range(1, length):
            total += grouped[:, index]
        return total

    if not steps:
        return summed(0, rest, count)
    wholes = summed(rest, step - rest, count + steps - 1)
    if not rest:
        return sliding_sum(wholes, Span(steps))
    starts = summed(0, rest, count + steps)
    wholes += starts[:-1]
    return np.asarray(sliding_sum(wholes, Span(steps)) + starts[steps:])


def box_sum(plane: Array, window: Window, dtype: Any = None) -> Array:
    dtype = dtype or plane.dtype
    if window.rows.step > 1:
        tall = _stepped_sum(plane, window.rows, dtype)
    else:
        tall = sliding_sum(plane.astype(dtype, copy=False), window.rows)
    if (
        window.columns.step > 1
        or not tall.flags.c_contiguous
        or window.columns.size > tall.shape[1] // 8
    ):
        return sliding_sum(tall.T, window.columns).T
    # One long row adds faster than many short ones. The sums that straddle two rows are skipped.
    shape = tall.shape[0], tall.shape[1] - window.columns.size + 1
    sums = sliding_sum(tall.ravel(), window.columns)
    return np.ndarray(shape, sums.dtype, sums, strides=tall.strides)


class WindowAverage:
    """Window means of planes that reach as far as the windows do.

    `checkpoint` is called before each plane, so that a long computation can be cancelled.
    """

    def __init__(
        self, valid: Array, window: Window, checkpoint: Callable[[], None] = lambda: None
    ) -> None:
        self.valid = valid
        self.window = window
        self.checkpoint = checkpoint
        self.all_valid = bool(valid.all())
        self.shape = tuple(
            (length - span.size) // span.step + 1
            for length, span in zip(valid.shape, (window.rows, window.columns))
        )
        self.count: Array = np.broadcast_to(float(window.area), self.shape)
        self._ragged = None if self.all_valid else self._about_the_gaps()
        if self._ragged:
            outputs, inputs = self._ragged
            self.count = self.count.copy()
            self.count[outputs] = box_sum(valid[inputs], window, np.float32)

    def _about_the_gaps(self) -> tuple[Box, Box] | None:
        """A box of windows that holds all with an invalid pixel, and the pixels under it."""
        outputs, inputs = [], []
        for axis, span in enumerate((self.window.rows, self.window.columns)):
            gaps = np.flatnonzero(~self.valid.all(axis=1 - axis))
            first = max(int(gaps[0] - span.size) // span.step + 1, 0)
            last = min(int(gaps[-1]) // span.step, self.shape[axis] - 1)
            if first > last:
                return None
            outputs.append(slice(first, last + 1))
            inputs.append(slice(first * span.step, last * span.step + span.size))
        return (outputs[0], outputs[1]), (inputs[0], inputs[1])

    def __call__(self, plane: Array) -> Array:
        """The mean over each window's valid pixels, in float64; NaN where it has none."""
        self.checkpoint()
        with np.errstate(invalid="ignore", over="ignore"):
            if not self._ragged:
                return box_sum(plane, self.window, np.float64) / self.count
            if 3 * self.count[self._ragged[0]].size > self.count.size:
                return self._sums(plane, self.valid) / self.count
            # Masking takes longer than summing, and mostly it is only an edge that needs it.
            return self.completed(np.array(box_sum(plane, self.window, float)), plane.__getitem__)

    def completed(self, sums: Array, values: Callable[[Box], Array]) -> Array:
        """Means from `sums` that are right for whole windows. `values` gives part of the plane."""
        if self._ragged:
            outputs, inputs = self._ragged
            found = self._sums(values(inputs), self.valid[inputs])
            np.copyto(sums[outputs], found, where=self.count[outputs] < self.window.area)
        with np.errstate(invalid="ignore"):
            return np.asarray(sums / self.count)

    def _sums(self, plane: Array, valid: Array) -> Array:
        return box_sum(np.where(valid, plane, 0), self.window, np.float64)

    def only(self, where: Array) -> WindowAverage:
        """The same windows, with further pixels left out."""
        valid = self.valid & where
        if np.array_equal(valid, self.valid):
            return self
        return WindowAverage(valid, self.window, self.checkpoint)

    def of_known(self, plane: Array) -> Array:
        """The mean of a plane that may have gaps of its own, such as incidence or noise."""
        if not self.window.keeps_grid:  # then the means are the fewer to look through
            means = self(plane)
            if (np.isfinite(means) | (self.count == 0)).all():
                return means
        return self.only(np.isfinite(plane))(plane)
