import numpy as np
from helpers import assert_same, read, write

from polsea import workflows
from polsea.algorithms.sea.permittivity import klein_swift


def test_ratios_split_bragg_from_an_unpolarised_part():
    incidence = np.linspace(20, 60, 30) * np.ones((3, 1))
    sine, cosine, eps = (
        np.sin(np.radians(incidence)),
        np.cos(np.radians(incidence)),
        klein_swift(5.4, 20, 30),
    )
    root = np.sqrt(eps - sine**2)
    ratio = (
        np.abs((eps * (1 + sine**2) - sine**2) * (cosine + root) ** 2 / (eps * cosine + root) ** 2)
        ** 2
    )
    hh, vv = 0.01 + 0.005, 0.01 * ratio + 0.005
    bands = {
        "sigma0_HH": hh + 0.001 + 0 * ratio,
        "sigma0_HV": 0.002,
        "sigma0_VH": 0.004,
        "sigma0_VV": vv + 0.001,
    }
    source = write("in.tif", {**bands, "incidence": incidence})
    found = workflows.ratios(
        source, "o.tif", window=1, nesz=-30, frequency=5.4, temperature=20, salinity=30
    )
    expected = {"pr_db": 10 * np.log10(vv / hh), "pd": vv - hh, "cross_ratio": 0.002 / (vv - hh)}
    assert_same(
        read(found), {**expected, "nonbragg_HH": 1 / 3, "nonbragg_VV": 0.005 / vv}, rtol=1e-4
    )


def test_ratios_give_what_the_input_allows_and_name_the_rest():
    result = workflows.ratios(
        write("in.tif", {"sigma0_HH": np.ones((5, 5)), "sigma0_VV": 10}), "o.tif"
    )
    assert_same(read(result), {"pr_db": 10, "pd": 9}, atol=1e-6)
    assert "Set `incidence` (degrees) and `frequency` (GHz)" in result.warnings[-1]
