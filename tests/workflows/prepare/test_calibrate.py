import numpy as np
import pytest
from helpers import (
    assert_same,
    metadata_of,
    quad,
    read,
    slc_bands,
    write,
)

from polsea import workflows
from polsea.workflows import PolSeaError

CHANNELS = quad((20, 30))
POWER = np.abs(CHANNELS["HH"]) ** 2


def test_calibrating_a_scene_changes_nothing(sea):
    result = workflows.calibrate(sea, "out.tif")
    assert_same(read(result), read(sea))
    for key in ("POLSEA_FORMAT", "FREQUENCY_GHZ", "LOOKS", "LOOK_AZIMUTH", "SENSOR"):
        assert metadata_of(result)[key] == metadata_of(sea)[key]


def test_gain_scales_powers_and_noise_and_keeps_phase_and_incidence(sea):
    before, after = read(sea), read(workflows.calibrate(sea, "out.tif", gain=-20))
    factors = {"i": 0.1, "q": 0.1, "nesz": 0.01, "incidence": 1}
    assert_same(after, {n: p * factors[n.split("_")[0]] for n, p in before.items()}, rtol=1e-6)


@pytest.mark.parametrize(
    ("direction", "corner"),
    [
        ("left to right", 25),
        ("right to left", 44),
        ("top to bottom", 20 + 58 / 19),
        ("bottom to top", 49 - 58 / 19),
    ],
)
def test_incidence_runs_across_the_whole_product_and_not_the_subset(direction, corner):
    result = workflows.calibrate(
        write("in.tif", {"sigma0_HH": POWER}),
        "out.tif",
        subset="5, 2, 10, 10",
        **{"incidence_near": 20, "incidence_far": 49, "range_direction": direction},
    )
    assert read(result)["incidence"][0, 0] == pytest.approx(corner)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"subset": "1,2,3"}, "four whole numbers"),
        ({"subset": "25,0,10,10"}, "30 columns and 20 rows"),
        ({"incidence_near": 20}, "both"),
        ({"incidence_near": 40, "incidence_far": 20}, "`range_direction`"),
    ],
)
def test_calibrate_refuses(options, message):
    with pytest.raises(PolSeaError, match=message):
        workflows.calibrate(write("in.tif", {"sigma0_HH": POWER}), "out.tif", **options)


def test_band_order_and_letter_case_do_not_matter():
    bands = slc_bands(CHANNELS)
    shuffled = {"extra": POWER, **{name.swapcase(): bands[name] for name in reversed(bands)}}
    assert_same(read(workflows.calibrate(write("in.tif", shuffled), "out.tif")), bands, rtol=1e-7)
