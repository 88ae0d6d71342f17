"""The short cuts of window means and of a profile's moments, against brute force."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from polsea.algorithms.statistics.moments import column_sums
from polsea.algorithms.windows import Span, Window, WindowAverage

spans = st.builds(Span, st.integers(1, 20), st.integers(1, 14))


@given(spans, spans, st.integers(0, 59), st.integers(0, 119), st.integers(1, 30))
def test_means_are_right_wherever_a_gap_lies(rows, columns, top, left, side):
    plane = np.random.default_rng(0).gamma(1, 1, (60, 120)).astype(np.float32)
    plane[top : top + side, left : left + side] = np.nan
    window, valid = Window(rows, columns), np.isfinite(plane)
    counts = window.views(valid).sum(axis=(2, 3))
    with np.errstate(invalid="ignore"):
        expected = np.nansum(window.views(plane), axis=(2, 3), dtype=float) / counts
    average = WindowAverage(valid, window)
    np.testing.assert_array_equal(average.count, counts)
    np.testing.assert_allclose(average(plane), expected, rtol=1e-6)


@given(st.integers(1, 70), st.integers(-12, 12), st.booleans())
def test_column_sums_hold_at_any_level_and_with_zeros(height, decades, has_zeros):
    random = np.random.default_rng(height)
    power = (random.gamma(1, 10.0**decades, (height, 9))).astype(np.float32)
    power[0, 0] *= 1e6  # a ship
    power[random.random(power.shape) < 0.2 * has_zeros] = 0
    z = power.astype(float)
    log = np.log(np.where(z > 0, z, 1))
    terms = {"positive": z > 0, "z": z, "z2": z**2, "z3": z**3, "z4": z**4, "z_log": z * log}
    terms.update(log=log, log2=log**2, log3=log**3)
    found = column_sums(power)
    assert set(found) == set(terms)
    for name, plane in terms.items():
        slack = 1e-6 * 20**3 * height if name.startswith("log") else 0
        expected = plane.sum(axis=0)
        margin = 1e-5 * z.sum(axis=0).max() if name == "z_log" else slack
        np.testing.assert_allclose(found[name], expected, rtol=1e-6, atol=margin, err_msg=name)
