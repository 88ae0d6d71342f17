"""Several workflows in one pass over a scene, so that its zip is inflated once for them all.

Each runs unchanged on a thread of its own, but only one at a time: the one whose next tile lies
highest in the image. Their tiles go to one pool of workers. Those that need what the first pass
finds before they can begin, share a second.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Callable

from ...errors import Cancelled
from ...scenes.tiling import Rect
from .memory import give_back, give_back_own

_TICK = 0.1  # seconds
_FIRST, _SECOND, _LAST = range(3)
_TOP = (-1, 0)
_TRIMMED_EVERY = 1000  # rows. Tiles of many sizes leave ever more gaps in the workers' heaps
_member = threading.local()


class _Pass:
    def __init__(self, count: int, threads: int, between: Callable[[], None]) -> None:
        self.workers = ThreadPoolExecutor(threads, thread_name_prefix="polsea")
        self._threads, self._between = threads, between
        self._current, self._trimmed = _FIRST, 0
        self.failure: BaseException | None = None
        self.places = dict.fromkeys(range(count), (_FIRST, *_TOP))
        """The pass, row and column that each member waits for."""
        self._turns = [threading.Semaphore(int(number == 0)) for number in range(count)]

    def take_part(self, number: int, work: Callable[[], object]) -> None:
        _member.of, _member.number = self, number
        try:
            self._wait(number)
            work()
        except BaseException as error:
            self.failure = self.failure or error
        finally:
            del self.places[number]
            self._hand_on()

    def reach(self, number: int, place: tuple[int, int, int]) -> None:
        if self.places[number] == (_FIRST, *_TOP):
            give_back_own()  # what its preparations took
        if place[1] >= self._trimmed + _TRIMMED_EVERY:
            self._trimmed = place[1]
            for _ in range(self._threads):
                self.workers.submit(give_back_own)
        self.places[number] = place
        self._hand_on()
        self._wait(number)

    def _hand_on(self) -> None:
        if self.places:
            self._turns[min(self.places, key=self.places.__getitem__)].release()

    def _wait(self, number: int) -> None:
        self._turns[number].acquire()
        if self.failure:
            raise Cancelled
        if self._current == _FIRST != self.places[number][0]:
            self._current = _SECOND
            self._between()
            give_back(self.workers)


def in_one_pass(
    works: Sequence[Callable[[], object]],
    threads: int,
    tick: Callable[[], None],
    between: Callable[[], None],
) -> None:
    """The first failure ends them all. Meanwhile `tick` is called on this thread.

    Once no member is left in the first pass, `between` is called and memory is given back.
    """
    shared = _Pass(len(works), threads, between)
    with shared.workers:
        members = [
            threading.Thread(target=shared.take_part, args=each) for each in enumerate(works)
        ]
        for member in members:
            member.start()
        for member in members:
            while member.is_alive():
                try:
                    member.join(_TICK)
                    tick()
                except BaseException as error:  # Ctrl+C too must wait for the drafts' removal
                    shared.failure = shared.failure or error
    if shared.failure:
        raise shared.failure


def await_turn(rect: Rect) -> None:
    """Call before reading a rectangle. It returns at once outside a shared pass."""
    if (current := _current_pass()) is not None:
        _member.of.reach(_member.number, (current, rect.row + rect.height, rect.column))


def is_in_first_pass() -> bool:
    return _current_pass() == _FIRST


def await_second_pass() -> None:
    if is_in_first_pass():
        _member.of.reach(_member.number, (_SECOND, *_TOP))


def await_the_others() -> None:
    """Until they have finished."""
    if _current_pass() is not None:
        _member.of.reach(_member.number, (_LAST, *_TOP))


def _current_pass() -> int | None:
    return _member.of.places[_member.number][0] if hasattr(_member, "of") else None


def shared_workers() -> Executor | None:
    return _member.of.workers if hasattr(_member, "of") else None
