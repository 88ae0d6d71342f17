import os
import threading
from functools import partial
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polsea.scenes.tiling import in_order


def on_cores(count):
    return mock.patch.object(os, "cpu_count", return_value=count)


@given(st.integers(0, 40), st.integers(1, 5), st.integers(1, 8))
def test_each_task_runs_once_and_few_are_taken_ahead(count, threads, cores):
    made, ran = [], []

    def work(number):
        ran.append(number)
        return number

    def tasks():
        for number in range(count):
            made.append(number)
            yield partial(work, number)

    with on_cores(cores):
        results = [(number, len(made)) for number in in_order(tasks(), threads, are_even=True)]
    assert [number for number, _ in results] == sorted(ran) == list(range(count))
    assert all(taken - number <= 2 * threads + 1 for number, taken in results)


@pytest.mark.parametrize(
    ("cores", "even", "is_among_them"), [(3, True, True), (4, True, False), (3, False, False)]
)
def test_the_caller_works_too_where_it_has_no_core_of_its_own(cores, even, is_among_them):
    together = threading.Barrier(3, timeout=30)

    def work():
        together.wait()
        return threading.get_ident()

    with on_cores(cores):
        used = set(in_order([work] * 3, 3, are_even=even))
    assert len(used) == 3
    assert (threading.get_ident() in used) == is_among_them


def test_a_failure_on_the_calling_thread_comes_after_the_results_before_it():
    begun, failed = threading.Event(), threading.Event()

    def first():
        begun.set()
        return failed.wait(30)

    def second():
        failed.set()
        raise OSError("the second")

    def tasks():
        yield first
        assert begun.wait(30)
        yield second

    with on_cores(2):
        results = in_order(tasks(), 2, are_even=True)
        assert next(results) is True
        with pytest.raises(OSError, match="the second"):
            next(results)
