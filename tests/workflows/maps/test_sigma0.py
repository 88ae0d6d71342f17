import numpy as np
import pytest
from helpers import assert_same, gaussian, noisy, read, write

from polsea import workflows


@pytest.mark.parametrize("cross", [("HV", "VH"), ("HV",), ("VH",)])
@pytest.mark.parametrize("matrix", [None, "T", "C"])
def test_sigma0_is_unbiased_3_db_under_the_noise(cross, matrix):
    signal = 0.1 * gaussian(np.random.default_rng(0), (3, 500, 500))
    channels = {"HH": signal[0], **dict.fromkeys(cross, signal[1]), "VV": signal[2]}
    source = write("in.tif", noisy(channels, dict.fromkeys(channels, 0.02)))
    if matrix:
        source = workflows.multilook(source, "ml.tif", window=2, matrix=matrix).path
    linear = read(workflows.sigma0(source, "out.tif", window=3, decibels=False))
    whole = read(workflows.sigma0(source, "out.tif", window=500, step=500))
    for channel in ("HH", "HV" if matrix else cross[0], "VV"):
        assert (linear[f"sigma0_{channel}"] < 0).any()
        assert 10 * np.log10(linear[f"sigma0_{channel}"].mean()) == pytest.approx(-20, abs=0.1)
        assert whole[f"sigma0_{channel}_db"].item() == pytest.approx(-20, abs=0.1)
    assert whole["snr_VV_db"].item() == pytest.approx(-3.01, abs=0.1)


def test_sigma0_says_what_it_could_not_do():
    source = write("in.tif", {"sigma0_HH": np.full((9, 9), 1e4), "sigma0_VV": 1.0, "nesz_VV": 2.0})
    result = workflows.sigma0(source, "out.tif")
    assert_same(
        read(result), {"sigma0_HH_db": 40, "sigma0_VV_db": np.nan, "snr_VV_db": np.nan}, atol=1e-5
    )
    for phrase in ("not subtracted from HH", "not calibrated", "VV is at or under the noise floor"):
        assert phrase in " ".join(result.warnings)


def test_noise_is_not_subtracted_twice(sea):
    once = workflows.sigma0(sea, "a.tif", decibels=False)
    twice = workflows.sigma0(once.path, "b.tif", window=1, decibels=False, nesz=-20)
    np.testing.assert_array_equal(read(twice)["sigma0_VV"], read(once)["sigma0_VV"])
