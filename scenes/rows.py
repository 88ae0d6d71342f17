"""Images that can only be read in whole rows, or from the top down as those in a zip."""

from __future__ import annotations

import threading
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Callable, ClassVar
from weakref import WeakSet

from numpy.typing import NDArray

from .tiling import Rect

_CHUNK_BYTES = 2**21
_BYTES_AHEAD = 2**22
_SPARE_CHUNKS = 1  # for a thread that is late with the row of tiles before
_SMALLEST_TILE = 2**14  # pixels. Less is a sample, after which the next rows are not wanted
_REMEMBERED = 500  # requests


class RowBuffer:
    """Keeps the rows that the tiles in work share, as they are stored, for any thread to copy from.

    A thread of its own reads a little ahead, so the channels of a zip are inflated side by side.
    """

    _all: ClassVar[WeakSet[RowBuffer]] = WeakSet()

    def __init__(
        self,
        read: Callable[[int, int], NDArray[Any]],
        height: int,
        block_rows: int,
        row_bytes: int,
        most_bytes: int,
    ) -> None:
        """`read` takes a first row and a number of rows."""
        self._read, self._height = read, height
        self._rows = max(_CHUNK_BYTES // (row_bytes * block_rows), 1) * block_rows
        self._most_ahead = _BYTES_AHEAD // (self._rows * row_bytes)
        self._most_kept = max(most_bytes // (self._rows * row_bytes), 1)
        self._chunks: dict[int, Future[NDArray[Any]]] = {}
        self._spans: deque[int] = deque(maxlen=_REMEMBERED)
        self._lock = threading.Lock()
        self._reader = ThreadPoolExecutor(1, thread_name_prefix="polsea-rows")
        self._all.add(self)

    @classmethod
    def empty_all(cls) -> None:
        """Rows that are still needed are read again."""
        for buffer in list(cls._all):
            with buffer._lock:
                buffer._chunks = {}
                buffer._spans.clear()

    def copy(self, rect: Rect, target: NDArray[Any]) -> None:
        first, last = rect.row // self._rows, (rect.row + rect.height - 1) // self._rows
        is_tile = rect.width * rect.height >= _SMALLEST_TILE
        for number, chunk in enumerate(self._asked_for(first, last, is_tile), start=first):
            held = Rect(0, number * self._rows, rect.column + rect.width, self._rows)
            part = rect.within(held)
            target[part.slices_in(rect)] = chunk.result()[part.slices_in(held)]

    def _asked_for(self, first: int, last: int, is_tile: bool) -> list[Future[NDArray[Any]]]:
        with self._lock:
            self._spans.append(last - first + 1)
            ahead = min(max(self._spans), self._most_ahead) if is_tile else 0
            end = min(last + ahead, (self._height - 1) // self._rows)
            if missing := [n for n in range(first, end + 1) if n not in self._chunks]:
                kept = min(max(self._spans) + _SPARE_CHUNKS, self._most_kept)
                near = range(min(last + 1 - kept, first), end + kept)
                self._chunks = {n: chunk for n, chunk in self._chunks.items() if n in near}
            for number in missing:
                row = number * self._rows
                count = min(self._rows, self._height - row)
                self._chunks[number] = self._reader.submit(self._read, row, count)
            return [self._chunks[number] for number in range(first, last + 1)]
