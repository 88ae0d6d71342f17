import numpy as np
import pytest
from helpers import (
    assert_same,
    quad,
    read,
    slc_bands,
    write,
)
from osgeo import gdal

from polsea import workflows
from polsea.workflows import PolSeaError

CHANNELS = quad((20, 30))
POWER = np.abs(CHANNELS["HH"]) ** 2


def test_assemble_takes_complex_bands_and_i_q_pairs():
    hh = write("hh.tif", {"": CHANNELS["HH"]})
    vv = write("vv.tif", {"I": CHANNELS["VV"].real, "Q": CHANNELS["VV"].imag}, transform=None)
    result = workflows.assemble("out.tif", hh=hh, vv=vv)
    assert_same(read(result), slc_bands({c: CHANNELS[c] for c in ("HH", "VV")}), rtol=1e-7)
    assert gdal.Open(result.path).GetGeoTransform() == gdal.Open(hh).GetGeoTransform()


@pytest.mark.parametrize(
    ("unit", "stored"),
    [("intensity", POWER), ("amplitude", np.sqrt(POWER)), ("dB", 10 * np.log10(POWER))],
)
def test_assemble_converts_units_and_knows_zero_fill(unit, stored):
    fill = np.arange(30) < 3
    source = write("vh.tif", {"": np.where(fill, 0, stored)})
    result = workflows.assemble("out.tif", vh=source, unit=unit)
    assert_same(read(result), {"sigma0_VH": np.where(fill, np.nan, POWER)}, rtol=1e-5)


def test_zero_decibels_in_one_channel_is_a_value():
    hh, vv = write("hh.tif", {"": np.zeros((3, 3))}), write("vv.tif", {"": np.full((3, 3), 10)})
    result = workflows.assemble("out.tif", hh=hh, vv=vv, unit="dB")
    assert_same(read(result), {"sigma0_HH": 1, "sigma0_VV": 10}, rtol=1e-6)


@pytest.mark.parametrize(
    ("second", "place", "message"),
    [
        ({"": POWER[1:]}, {}, "sizes do not match"),
        ({"": POWER}, {"transform": (0, 10, 0, 0, 0, -10)}, "elsewhere on the map"),
        ({"": CHANNELS["VV"]}, {}, "same kind"),
        ({"r": POWER, "g": POWER, "b": POWER}, {}, "has 3 bands"),
        ({"": 10 * np.log10(POWER)}, {}, "set `unit` to dB"),
    ],
)
def test_assemble_refuses(second, place, message):
    with pytest.raises(PolSeaError, match=message):
        workflows.assemble(
            "out.tif", hh=write("a.tif", {"": POWER}), vv=write("b.tif", second, **place)
        )


def test_two_powers_are_not_taken_for_i_and_q():
    powers = np.random.default_rng(0).exponential(size=(2, 120, 120))
    with pytest.raises(PolSeaError, match="not I and Q"):
        workflows.assemble("out.tif", vv=write("a.tif", dict(zip("ab", powers))))
