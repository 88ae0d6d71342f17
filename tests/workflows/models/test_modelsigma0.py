import numpy as np
import pytest
from helpers import columns_of, decibels, rows_of, write_csv

from polsea import workflows
from polsea.algorithms.backscatter import gmf
from polsea.algorithms.backscatter.elfouhaily import WindSea
from polsea.workflows import PolSeaError


def curve(**settings):
    return columns_of(workflows.modelsigma0("curve.gpkg", **settings))


def test_nrl_gives_the_published_check_value():
    table = curve(model="NRL", sea_state=2, frequency=30, incidence_from=80, incidence_to=80)
    assert 10 ** (table["sigma0_HH_db"][0] / 10) == pytest.approx(2.1555e-4, rel=1e-4)


@pytest.mark.parametrize("direction", [0, 90])
def test_go_ssa_is_near_tilted_bragg_and_hardly_feels_its_cut_off(direction):
    usual = curve(model="GO-SSA", direction=direction)
    tilted = curve(model="tilted Bragg", direction=direction)
    for name in ("sigma0_HH_db", "sigma0_HV_db", "sigma0_VV_db"):
        assert usual[name][-1] == pytest.approx(tilted[name][-1], abs=1)
        for cutoff in (4, 16):
            moved = curve(model="GO-SSA", direction=direction, cutoff=cutoff)[name] - usual[name]
            assert np.abs(moved).max() < 0.5
    assert (
        abs(
            curve(model="tilted Bragg", cutoff=2)["sigma0_VV_db"][0]
            - curve(model="tilted Bragg", cutoff=8)["sigma0_VV_db"][0]
        )
        > 2
    )


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [("T-PR", [0.32, 1.08]), ("E-PR", [-0.30, 2.21]), ("X-PR", [-0.41, 1.76])],
)
def test_the_x_band_ratios(ratio, expected):
    assert curve(ratio=ratio)["pr_db"][[0, -1]] == pytest.approx(expected, abs=0.01)


def test_unverified_constants_can_be_changed():
    assert curve(tpr_alpha=2)["pr_db"] == pytest.approx(0, abs=1e-9)
    assert curve(xmod2_exponent=1)["sigma0_VV_db"] == pytest.approx(curve()["sigma0_VV_db"] / 1.6)
    assert not curve(wind=25, valid_wind_to=30)["outside_range"].any()
    usual = curve(model="GO-SSA")
    other = curve(model="GO-SSA", cross_pol="simplified SSA2", facet_weight=True)
    assert np.abs(other["sigma0_HV_db"] - usual["sigma0_HV_db"])[[5, 15, 25]] == pytest.approx(
        [0.1, 0.2, 0.4], abs=0.06
    )
    assert (other["sigma0_HH_db"] > usual["sigma0_HH_db"]).all()


def test_rows_outside_a_models_range_are_flagged():
    result = workflows.modelsigma0("a.csv", incidence_from=18, incidence_to=47)
    assert [row["incidence"] for row in rows_of(result) if row["outside_range"]] == [18, 19, 46, 47]
    assert "incidence outside 20 to 45°" in result.warnings[0]
    assert curve(model="CMOD5.N", frequency=9.65)["outside_range"].all()
    assert curve(model="NRL")["outside_range"].sum() == 10
    assert curve(model="NRL", wind=20)["outside_range"].all()
    tuned = {"model": "Bragg", "spectrum": "tuned to the model functions", "incidence_from": 45}
    assert curve(**tuned, frequency=35)["outside_range"].all()
    assert "sigma0_VV_db" not in curve(model="L-band GMF")


def test_a_curve_against_direction():
    table = curve(model="CMOD5.N", against="direction", incidence=40, direction_step=90)
    assert table["direction"].tolist() == [0, 90, 180, 270, 360]
    assert table["sigma0_VV_db"] == pytest.approx(decibels(gmf.cmod5n(40, 10, table["direction"])))


def test_a_users_spectrum_gives_what_the_built_in_one_does():
    k, sea = np.geomspace(2000, 0.01, 150), WindSea(10)
    height = (sea.long_waves(k) + sea.short_waves(k)) / k**3
    table = write_csv("s.csv", {"K (rad/m)": k, "Spectrum": height, "delta": sea.delta(k)})
    own, usual = (
        curve(model="GO-SSA", spectrum="table", spectrum_table=table),
        curve(model="GO-SSA"),
    )
    assert own["sigma0_HH_db"] == pytest.approx(usual["sigma0_HH_db"], abs=0.03)
    assert not own["outside_range"].any()
    short = write_csv("s.csv", {"k": k[k < 200], "b": 0.005})
    assert (
        "lacks the Bragg wave"
        in curve(model="Bragg", spectrum="table", spectrum_table=short)["note"][-1]
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"incidence_step": 0.001}, "`incidence_step`"),
        ({"incidence_from": 50}, "`incidence_to`"),
        ({"model": "Bragg", "wind": 2}, "no short waves"),
        ({"model": "Bragg", "spectrum": "table"}, "`spectrum_table`"),
        ({"incidence": 10, "densities": "d.csv"}, "beyond 15°"),
        ({"model": "Bragg", "fetch": 0.01}, "too young"),
    ],
)
def test_impossible_settings_are_refused(settings, message):
    with pytest.raises(PolSeaError, match=message):
        curve(**settings)
