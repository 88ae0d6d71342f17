"""The models of σ0 and their spectrum, against other programs and closed forms."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from helpers import decibels
from hypothesis import given
from hypothesis import strategies as st

from polsea.algorithms.backscatter import clutter, gmf
from polsea.algorithms.backscatter.copolar_ratio import mouche
from polsea.algorithms.backscatter.elfouhaily import WindSea, friction_velocity, inverse_wave_age
from polsea.algorithms.backscatter.physical import Sea
from polsea.algorithms.backscatter.small_slope import ShortWaves, WholeSurface
from polsea.algorithms.backscatter.spectrum import WAVENUMBERS, Spectrum, Swell

SEA = Sea(WindSea(10).spectrum(), 9.65, 56.7 - 37.5j)


def levels(powers):
    return decibels(np.array([powers[channel] for channel in ("HH", "VV", "HV")]))


def test_the_model_functions_reproduce_other_programs(reference):
    def geometry(row):
        return row["incidence_deg"], row["wind_ms"], row["azimuth_deg"]

    for row in reference("cmod5n"):
        vv = gmf.cmod5n(*geometry(row))
        assert vv == pytest.approx(row["sigma0_vv_linear"], rel=1e-8)
        assert vv / mouche(*geometry(row)[::2]) == pytest.approx(
            row["sigma0_hh_mouche_linear"], rel=1e-8
        )
    for row in reference("xmod2"):
        assert gmf.xmod2(*geometry(row)) == pytest.approx(row["sigma0_vv_linear"], rel=1e-8)
        assert gmf.xmod2(*geometry(row), 1) == pytest.approx(row["z_as_returned"], rel=1e-8)
    for row in reference("isoguchi_shimada"):
        assert gmf.l_band(*geometry(row)) == pytest.approx(row["sigma0_hh_linear"], rel=1e-8)


def test_nrl_and_git_reproduce_the_reports_programs(reference):
    for name, tolerance in (("nrl", 1e-6), ("git", 1e-5)):
        for row in reference(name):
            incidence, frequency = 90 - row["grazing_deg"], row["freq_ghz"]
            if name == "nrl":
                found = clutter.nrl(incidence, row["sea_state"], frequency)
            else:
                found = clutter.git(incidence, row["wind_ms"], row["azimuth_deg"], frequency)
            expected = {"HH": row["sigma0_hh_db"], "VV": row["sigma0_vv_db"]}
            assert found == pytest.approx(expected, abs=tolerance), row


def test_elfouhaily_reproduces_its_authors_routine(reference):
    for row in reference("elfouhaily_author"):
        sea = WindSea(row["wind_ms"], row["inverse_wave_age"], capillary_peak=363, calm_growth=0.9)
        k = row["k_rad_m"]
        assert friction_velocity(sea.wind) == pytest.approx(row["ustar_ms"], abs=1e-6)
        sea = replace(sea, friction=row["ustar_ms"])  # rounded, as the routine was given it
        assert sea.long_waves(k) + sea.short_waves(k) == pytest.approx(row["curvature_b"], rel=1e-8)
        assert sea.delta(k) == pytest.approx(row["delta"], rel=1e-8)


@dataclass(frozen=True)
class Stereoid(WindSea):
    """With that program's departures."""

    gravity: float = 9.80665

    def speed(self, k):
        return np.sqrt(self.gravity / k + 7.2e-5 * k)

    @property
    def peak_speed(self):
        return self.speed(self.peak)

    def curvature(self, k):
        by_speed = replace(self, inverse_age=self.wind / self.peak_speed)
        fading = np.exp(-by_speed.inverse_age / np.sqrt(10) * (np.sqrt(k / self.peak) - 1))
        long = self.long_waves(k) / self.fading(k) * fading
        long *= np.sqrt(by_speed.inverse_age / self.inverse_age)
        return long + self.short_waves(k) / self.near_peak(k) * np.exp(-1.25 * (self.peak / k) ** 2)


def test_elfouhaily_reproduces_stereoid(reference):
    for row in reference("elfouhaily_stereoid"):
        wind, age, k = row["wind_ms"], row["inverse_wave_age"], row["k_rad_m"]
        assert inverse_wave_age(wind, row["fetch_m"]) == pytest.approx(age, rel=2e-4)
        assert Stereoid(wind, age, 2 * np.pi / 0.017).curvature(k) == pytest.approx(
            row["curvature_b"], rel=1e-8
        )
        assert Stereoid(wind, age, np.sqrt(9.80665 / 7.2e-5)).delta(k) == pytest.approx(
            row["delta"], rel=1e-8
        )


@pytest.mark.parametrize(("wind", "cox_and_munk"), [(5, 0.029), (10, 0.054), (15, 0.080)])
def test_slope_variances_are_near_those_of_sun_glitter(wind, cox_and_munk):
    sea = WindSea(wind)
    assert np.trace(sea.spectrum().slopes(1e4, 0)) == pytest.approx(cox_and_munk, rel=0.13)


@pytest.mark.parametrize(
    ("incidence", "bragg", "small_slope", "tilted"),
    [
        (25, (-10.3, -7.6, -30.5), (-6.6, -3.8), (-6.6, -5.3, -31.9)),
        (35, (-16.6, -11.4, -32.6), (-15.2, -10.1), (-13.9, -10.5, -33.4)),
        (45, (-22.2, -14.1, -34.4), (-21.6, -13.4), (-20.1, -13.7, -34.9)),
    ],
)
def test_physical_models_match_separately_computed_values(incidence, bragg, small_slope, tilted):
    assert levels(SEA.bragg(incidence, 0)) == pytest.approx(bragg, abs=0.1)
    assert levels(SEA.small_slope(incidence, 0))[:2] == pytest.approx(small_slope, abs=0.1)
    assert levels(SEA.tilted_bragg(incidence, 0)) == pytest.approx(tilted, abs=0.1)


def test_the_two_small_slope_integrals_agree():
    """One is a Hankel transform, and the other a series of Fourier transforms."""
    fade = np.exp(-((60 / WAVENUMBERS) ** 4))
    short = Spectrum(SEA.spectrum.curvature * fade[:, None] * 8)
    whole, series = WholeSurface(short), ShortWaves(short, SEA.radar, 30)
    for horizontal, vertical, direction in ((150, 370, 0), (280, 290, 60)):
        expected = whole(horizontal, vertical, direction, np.zeros((2, 2)))
        found = series(np.array(horizontal), np.array(0), vertical, direction)
        assert found / expected == pytest.approx(1, abs=0.01)
        assert abs(short(horizontal, 0, direction) / expected - 1) > 0.05


@given(st.floats(25, 60), st.floats(0, 180))
def test_a_sea_without_long_waves_is_bragg_in_every_model(incidence, direction):
    ripples = Spectrum(1e-3 * SEA.spectrum.curvature * (WAVENUMBERS > 80)[:, None])
    sea = replace(SEA, spectrum=ripples)
    for model in (sea.tilted_bragg, sea.go_ssa):
        assert levels(model(incidence, direction))[:2] == pytest.approx(
            levels(sea.bragg(incidence, direction))[:2], abs=0.02
        )
    share = 0.8 * np.sin(np.radians(incidence)) ** 2
    corrected = levels(sea.tilted_bragg(incidence, direction, 0.8)) - levels(
        sea.bragg(incidence, direction)
    )
    assert corrected[:2] == pytest.approx(decibels([1 + share, 1 - share]), abs=0.02)


def test_swell_across_the_look_raises_hv_by_its_slope_variance():
    swollen = replace(SEA, swell=Swell(4, 100, 90))
    added = (2 * np.pi / 100 * 4) ** 2 / 8
    assert swollen.bragg(40, 0)["HV"] / SEA.bragg(40, 0)["HV"] == pytest.approx(
        1 + added / 0.0125, rel=0.01
    )
    assert swollen.bragg(40, 90)["HV"] == pytest.approx(SEA.bragg(40, 90)["HV"])
    for model in ("tilted_bragg", "small_slope", "go_ssa"):
        assert getattr(swollen, model)(30, 90)["HH"] > 1.1 * getattr(SEA, model)(30, 90)["HH"]
