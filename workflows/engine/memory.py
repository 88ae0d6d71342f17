"""Having glibc keep freed memory while tiles are in work, and give it back between passes."""

from __future__ import annotations

import ctypes
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...scenes.rows import RowBuffer

_LARGEST_KEPT = 30 * 2**20
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # mallopt's names for its settings
_HEAPS = 16


def keep_freed_tiles() -> None:
    """Else page faults take half the time. glibc keeps blocks as large as one that it has freed."""
    np.empty(_LARGEST_KEPT, dtype=np.uint8)


def give_back(workers: Executor | None = None) -> None:
    """Each thread's heap keeps up to 60 MB for it, also after its end, and those add up."""
    RowBuffer.empty_all()
    with (
        _trimming(),
        ThreadPoolExecutor(_HEAPS) as heirs,
    ):  # new threads take over ended ones' heaps
        for pool in filter(None, (heirs, workers)):
            list(pool.map(_shrink_own_heap, range(_HEAPS)))


def give_back_own() -> None:
    """For a thread that has done its heavy work, and stays."""
    with _trimming():
        _shrink_own_heap(0)


@contextmanager
def _trimming() -> Iterator[None]:
    """Meanwhile a heap shrinks at its thread's next free. Other C libraries are left alone."""
    trim: Any
    configure: Any
    try:
        library = ctypes.CDLL("libc.so.6")
        trim, configure = library.malloc_trim, library.mallopt
    except (OSError, AttributeError):
        trim = configure = lambda *_: None
    configure(_TRIM_THRESHOLD, 0)
    try:
        yield
    finally:
        trim(0)
        configure(_MMAP_THRESHOLD, _LARGEST_KEPT)  # as `keep_freed_tiles` leaves them
        configure(_TRIM_THRESHOLD, 2 * _LARGEST_KEPT)


def _shrink_own_heap(_number: int) -> None:
    np.empty(2**17, dtype=np.uint8)
    time.sleep(0.005)  # so that the next call goes to another thread
