"""Cutting an image into tiles, and working through them with a bounded number in memory."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Callable, TypeVar

Result = TypeVar("Result")


@dataclass(frozen=True)
class Rect:
    column: int
    row: int
    width: int
    height: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def is_empty(self) -> bool:
        return self.width <= 0 or self.height <= 0

    def __contains__(self, other: Rect) -> bool:
        return (
            self.row <= other.row <= self.row + self.height - other.height
            and self.column <= other.column <= self.column + self.width - other.width
        )

    def shifted(self, columns: int, rows: int) -> Rect:
        return Rect(self.column + columns, self.row + rows, self.width, self.height)

    def grown(self, margin: int) -> Rect:
        return Rect(
            self.column - margin,
            self.row - margin,
            self.width + 2 * margin,
            self.height + 2 * margin,
        )

    def within(self, other: Rect) -> Rect:
        column, row = max(self.column, other.column), max(self.row, other.row)
        right = min(self.column + self.width, other.column + other.width)
        bottom = min(self.row + self.height, other.row + other.height)
        return Rect(column, row, max(right - column, 0), max(bottom - row, 0))

    def slices_in(self, outer: Rect) -> tuple[slice, slice]:
        row, column = self.row - outer.row, self.column - outer.column
        return slice(row, row + self.height), slice(column, column + self.width)

    def tiles(self, height: int, width: int) -> list[Rect]:
        return [
            Rect(column, row, width, height).within(self)
            for row in range(self.row, self.row + self.height, height)
            for column in range(self.column, self.column + self.width, width)
        ]


def in_order(
    tasks: Iterable[Callable[[], Result]], threads: int, workers: Executor | None = None
) -> Iterator[Result]:
    """Run tasks in threads, or on `workers` that others use too, and yield the results in order.

    `tasks` is advanced on the calling thread, only as fast as results are taken.
    """
    if threads == 1 and workers is None:
        yield from (task() for task in tasks)
        return
    pending: deque[Future[Result]] = deque()
    with nullcontext(workers) if workers else ThreadPoolExecutor(threads, "polsea") as pool:
        try:
            for task in tasks:
                pending.append(pool.submit(task))
                if len(pending) >= 2 * threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()
