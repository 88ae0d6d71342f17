"""Cutting an image into tiles, and working through them with a bounded number in memory."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Callable, Generic, TypeVar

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
    tasks: Iterable[Callable[[], Result]],
    threads: int,
    workers: Executor | None = None,
    are_even: bool = False,
) -> Iterator[Result]:
    """Run tasks in threads, or on `workers` that others use too, and yield the results in order.

    `tasks` is advanced on the calling thread, only as fast as results are taken. Where no core is
    left for that thread it counts among the `threads`, or it would keep pushing a worker aside.
    That is only if the tasks `are_even`: during a long one, the others would run out of short ones.
    """
    if threads == 1 and workers is None:
        yield from (task() for task in tasks)
        return
    helps = are_even and workers is None and threads >= (os.cpu_count() or 1)
    with nullcontext(workers) if workers else ThreadPoolExecutor(threads - helps, "polsea") as pool:
        pending: deque[_Pending[Result]] = deque()
        try:
            for task in tasks:
                pending.append(_Pending(task, pool.submit(task)))
                if len(pending) >= 2 * threads + helps:
                    yield _first_result(pending, helps)
            while pending:
                yield _first_result(pending, helps)
        finally:
            for each in pending:
                each.future.cancel()


class _Pending(Generic[Result]):
    def __init__(self, task: Callable[[], Result], future: Future[Result]) -> None:
        self._task, self.future = task, future

    def run_here(self) -> None:
        """Unless a worker has begun it. A failure waits for its turn, as a worker's does."""
        if self.future.cancel():
            self.future = Future()
            try:
                self.future.set_result(self._task())
            except Exception as error:
                self.future.set_exception(error)


def _first_result(pending: deque[_Pending[Result]], helps: bool) -> Result:
    for each in pending if helps else ():
        if pending[0].future.done():
            break
        each.run_here()
    return pending.popleft().future.result()
