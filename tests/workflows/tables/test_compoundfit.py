import numpy as np
import pytest
from helpers import (
    gaussian,
    slc_bands,
    write,
)
from polygon_tables import whole

from polsea import workflows
from polsea.algorithms.sea.bragg import bragg_coefficients
from polsea.algorithms.sea.permittivity import klein_swift


def tilted_clutter(mss_x, incidence, noise, shape=(400, 400), seed=0):
    random = np.random.default_rng(seed)
    slope = random.normal(0, np.sqrt(mss_x), shape)
    local = np.maximum(incidence + np.degrees(np.arctan(slope)), 15)
    sine, channels = np.sin(np.radians(local)), {}
    for name, sign, coefficient in zip(
        ("HH", "VV"), (1, -1), bragg_coefficients(local, klein_swift(9.65))
    ):
        texture = np.abs(coefficient) ** 2 * (1 + sign * 0.8 * sine**2) * (1 / sine**2 - 1) ** 2
        channels[name] = np.sqrt(0.01 * texture + noise) * gaussian(random, shape)
    floors = dict.fromkeys(("nesz_HH", "nesz_VV"), noise) if noise else {}
    return write(
        "s.tif", {**slc_bands(channels), "incidence": incidence, **floors}, {"FREQUENCY_GHZ": 9.65}
    )


@pytest.mark.parametrize("noise", [0, 3e-3])
def test_one_slope_variance_fits_both_channels_only_with_the_correction(noise):
    row = whole(tilted_clutter(0.009, 45, noise), function=workflows.compoundfit)
    assert [row[f"mss_x{c}"] for c in ("", "_HH", "_VV")] == pytest.approx([0.009] * 3, rel=0.06)
    assert abs(row["mss_x"] - 0.009) < 4 * row["mss_x_error"] < 1e-3
    assert row["plain_mss_x_VV"] > 1.8 * row["plain_mss_x_HH"]
    assert row["plain_misfit"] > 3 * row["misfit"]


def test_clutter_without_texture_gets_no_slope_variance():
    row = whole(tilted_clutter(0, 45, 0, (60, 60), seed=2), function=workflows.compoundfit)
    assert row["misfit"] is not None  # so a fit was made
    assert row["mss_x"] is None or row["mss_x"] < 3 * row["mss_x_error"]
