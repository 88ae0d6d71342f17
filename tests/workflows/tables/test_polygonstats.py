from dataclasses import replace

import numpy as np
import pytest
from helpers import (
    box,
    coherency,
    decibels,
    folder_state,
    gaussian,
    lapack_haalpha,
    pixel_box,
    quad,
    read,
    rows_of,
    slc_bands,
    three_forms,
    write,
    write_polygons,
)
from osgeo import ogr, osr
from polygon_tables import table, whole
from scipy import stats

from polsea import workflows
from polsea.algorithms.backscatter import gmf
from polsea.workflows import Monitor, PolSeaError, Polygons


def test_a_row_equals_plain_numpy_on_the_polygons_pixels():
    channels = quad((90, 120))
    channels["HH"][30, 30] = np.nan
    scene = write("s.tif", {**slc_bands(channels), "nesz_HH": 1e-3, "nesz_VV": 2e-3})
    inside = np.zeros((90, 120), dtype=bool)
    inside[10:70, 20:80], inside[40:50, 40:60], inside[75:, 100:], inside[30, 30] = 1, 0, 1, 0
    parts = [[pixel_box(20, 10, 60, 60), pixel_box(40, 40, 20, 10)], [pixel_box(100, 75, 50, 50)]]
    (row,) = table(scene, [{"type": "MultiPolygon", "coordinates": parts}], tile=(20, 30))
    hh, hv, vv = (np.abs(channels[c][inside]) ** 2 for c in ("HH", "HV", "VV"))
    product = (channels["HH"] * channels["VV"].conj())[inside].mean()
    expected = {
        "samples": inside.sum(),
        "sigma0_HH": hh.mean() - 1e-3,
        "sigma0_HV_db": decibels(hv.mean()),
        "snr_VV_db": decibels(vv.mean() / 2e-3 - 1),
        "nim3_VV": np.mean(vv**3) / vv.mean() ** 3,
        "kappa2_HH": np.log(hh).var(),
        "kappa3_HH": stats.moment(np.log(hh), 3),
        "pr_db": decibels((vv.mean() - 2e-3) / (hh.mean() - 1e-3)),
        "cross_ratio": None
        if vv.mean() - 2e-3 < hh.mean() - 1e-3
        else hv.mean() / (vv.mean() - hh.mean() - 1e-3),
        "phase_mean": np.angle(product, deg=True),
        "coherence": abs(product) / np.sqrt(hh.mean() * vv.mean()),
        **lapack_haalpha(coherency(channels)[inside].mean(axis=0)),
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=2e-5)
    assert row["note"].startswith("partly outside the scene; Noise is not subtracted from HV, VH")
    assert row["nesz_HV_db"] is row["incidence"] is row["beta1_x2bragg"] is None


def test_rows_do_not_depend_on_tiles_threads_or_the_form_of_the_data():
    extra = {"incidence": np.linspace(30, 35, 150), **dict.fromkeys(("nesz_HH", "nesz_VV"), 1e-3)}
    single, *matrices = three_forms(quad((130, 150)), extra, {"FREQUENCY_GHZ": 5.4, "LOOKS": 1})
    first = whole(single)
    for name, value in whole(single, tile=(17, 40), threads=1).items():
        assert value == (pytest.approx(first[name]) if isinstance(value, float) else first[name])
    for scene in matrices:
        row = whole(scene)
        for name in (
            "sigma0_HH_db",
            "nim2_VV",
            "entropy_mean",
            "alpha_sd",
            "phase_std",
            "beta1_matrix",
        ):
            assert row[name] == pytest.approx(first[name], rel=1e-4), name
        assert row["decomposition_method"] == "second order only"


def test_window_means_agree_with_the_maps(sea):
    area = [box(480050, 6259650, 480650, 6259950)]
    (row,) = table(sea, [area])
    inner = np.s_[15:65, 15:125]
    spread, entropy = (read(f(sea, "m.tif")) for f in (workflows.phasestd, workflows.haalpha))
    assert row["phase_std"] == pytest.approx(spread["phase_std"][inner].mean(), rel=0.05)
    assert row["phase_std_noise"] == pytest.approx(spread["phase_std_noise"][inner].mean(), rel=0.1)
    assert row["entropy_mean"] == pytest.approx(entropy["entropy"][inner].mean(), rel=0.05)
    assert row["noise_filter"] == "fourth eigenvalue"


def test_simulated_sea_comes_back_over_a_whole_swath():
    scene = workflows.simulate(
        "s.tif", width=600, height=500, ships=0, slick_damping=0, nesz=-30
    ).path
    area = [[box(470000, 6250000, 490000, 6270000)]]
    (plain,), (flat,) = table(scene, area), table(scene, area, detrend=True)
    assert (plain["beta1_x2bragg"], plain["beta1_matrix"]) == pytest.approx((30, 30), abs=0.7)
    assert plain["beta1_xbragg"] > plain["beta1_x2bragg"] + 0.5
    assert "trend with range" in plain["note"]
    assert plain["k_shape_VV"] < 6
    assert flat["k_shape_VV"] == pytest.approx(8, rel=0.08)
    assert flat["sigma0_VV"] == pytest.approx(plain["sigma0_VV"])
    assert "trend" not in flat["note"]


def test_an_ice_block_is_decomposed():
    made = workflows.simulate("i.tif", truth="t.tif", preset="sea-ice test pattern")
    (row,) = table(made.path, [[box(422000, 8777000, 423000, 8778000)]])
    truth = {name: plane[500, 500] for name, plane in read("t.tif").items()}
    assert row["decomposition_status"] == "solved"
    for name in ("surface_fraction", "delta", "rho"):
        assert abs(row[name] - truth[name]) < 4 * row[f"{name}_error"]


def test_real_sea_gives_the_published_box_values(data):
    boxes = [(550, 70, 200, 100), (50, 250, 200, 100), (10, 600, 100, 200)]
    rings = [[box(x, -y - h, x + w, -y)] for x, y, w, h in boxes]
    rows = table(data / "sf-airsar-t3/T3/T11.bin", rings)
    assert [row["sigma0_HH_db"] for row in rows] == pytest.approx([-11.7, -22.5, -27.6], abs=0.06)
    assert [row["alpha"] for row in rows] == pytest.approx([10.2, 19.8, 29.2], abs=0.06)
    assert [row["beta1_matrix"] for row in rows] == pytest.approx([38.6, 23.4, 18.5], abs=0.1)
    assert rows[0]["k_shape_HH"] is rows[0]["best_fit_HH"] is None


def test_other_crs_outside_empty_and_the_users_own_fields():
    scene = write("s.tif", {"sigma0_VV": np.full((40, 40), 0.1)}, {"LOOKS": 4})
    source, target = osr.SpatialReference(), osr.SpatialReference()
    source.ImportFromEPSG(32631)
    target.ImportFromEPSG(3413)
    ring = [
        list(p[:2])
        for p in osr.CoordinateTransformation(source, target).TransformPoints(
            pixel_box(5, 5, 20, 10)
        )
    ]
    names = ["=cmd|'/c calc'!A1", "<b>Île</b>", None]
    properties = [{"name": name, "Samples": 7, "fid": 1} for name in names]
    layer = write_polygons("p.geojson", [[ring], [box(0, 0, 9, 9)], None], 3413, properties)
    result = workflows.polygonstats(scene, layer, "out.gpkg")
    rows = rows_of(result)
    assert [(r["name"], r["Samples_input"], r["samples"]) for r in rows] == list(
        zip(names, [7] * 3, [200, 0, 0])
    )
    assert [row["sigma0_VV_db"] for row in rows] == [pytest.approx(-10), None, None]
    assert "2 of 3 polygons: covers no valid pixel." in result.warnings
    dataset = ogr.Open("out.gpkg")
    assert dataset.GetLayer(0).GetSpatialRef().GetAuthorityCode(None) == "3413"
    assert rows_of(workflows.polygonstats(scene, layer, "out.csv"))[0]["name"] == "'" + names[0]
    assert rows_of(workflows.polygonstats(scene, layer, "out.xlsx"))[0]["name"] == names[0]


@pytest.mark.parametrize("family", ["Rayleigh", "Weibull", "log-normal", "K"])
@pytest.mark.parametrize("seed", range(3))
def test_the_ranking_picks_the_true_family(family, seed):
    random, shape = np.random.default_rng(seed), (200, 200)
    amplitude = {
        "Rayleigh": np.abs(gaussian(random, shape)),
        "Weibull": 0.3 * random.weibull(1.4, shape),
        "log-normal": random.lognormal(-2, 0.6, shape),
        "K": np.abs(gaussian(random, shape)) * np.sqrt(random.gamma(2, 0.5, shape)),
    }[family]
    row = whole(write("s.tif", {"sigma0_HH": amplitude**2}, {"LOOKS": 1}))
    assert row["best_fit_HH"] == family
    shape_of, _, scale = stats.weibull_min.fit(amplitude.ravel(), floc=0)
    assert (row["weibull_shape_HH"], row["weibull_scale_HH"]) == pytest.approx(
        (shape_of, scale), rel=2e-3
    )
    assert row["lognormal_sigma_HH"] == pytest.approx(np.log(amplitude).std(), rel=2e-3)
    if family == "K":
        assert row["kfit_shape_HH"] == pytest.approx(2, rel=0.06)
        assert row["kfit_nim3_HH"] == pytest.approx(row["nim3_HH"], rel=0.15)
        assert row["kfit_tail_HH"] < row["rayleigh_tail_HH"] / 10


def test_wind_gives_the_azimuth_and_the_distance_from_the_models():
    angles = np.linspace(30, 40, 60) + np.zeros((30, 1))
    bands = {"sigma0_VV": 2 * gmf.cmod5n(angles, 8, 45), "incidence": angles}
    scene = write("s.tif", bands, {"FREQUENCY_GHZ": 5.405, "LOOK_AZIMUTH": 80, "LOOKS": 100})
    winds = [{"u": "8,0", "from": 35}, {"u": None, "from": None}]
    settings = {"wind": 14, "wind_field": "U", "wind_from_field": "from"}
    own, usual = table(scene, [[pixel_box(0, 0, 60, 30)]] * 2, winds, **settings)
    assert (own["azimuth"], own["gmf"], own["diff_gmf_HH_db"]) == (45, "CMOD5.N", None)
    assert own["diff_gmf_VV_db"] == pytest.approx(3.01, abs=0.03)
    assert abs(own["diff_bragg_VV_db"] - 3) < 2
    assert (usual["wind_speed"], usual["azimuth"], usual["diff_nrl_VV_db"]) == (14, None, None)
    assert "outside the range of NRL" in usual["note"]


def test_a_wind_field_is_not_taken_for_another_that_differs_only_in_case():
    bands = {"sigma0_VV": np.full((9, 9), 0.1), "incidence": 35}
    scene = write("s.tif", bands, {"FREQUENCY_GHZ": 5.405, "LOOKS": 4})
    layer = Polygons.from_file(write_polygons("p.geojson", [[pixel_box(0, 0, 9, 9)]]))
    layer = replace(layer, attributes={"u": [3.0], "U": [8.0]})
    (row,) = rows_of(workflows.polygonstats(scene, layer, "t.csv", wind_field="U"))
    assert row["wind_speed"] == 8


def test_refusals_and_a_cancel_leave_nothing():
    class Cancelling(Monitor):
        def is_cancelled(self):
            return True

    scene = write("s.tif", {"sigma0_VV": np.ones((40, 40))})
    layer = write_polygons("p.geojson", [[pixel_box(0, 0, 9, 9)]])
    before = folder_state()
    for output, settings, message in [
        ("o.shp", {}, "long field names"),
        (layer, {}, "overwrite an input"),
        ("o.gpkg", {"wind": 5}, "Set `incidence`"),
        ("o.gpkg", {"wind_from": 5}, "`look_azimuth`"),
        ("o.gpkg", {"wind_field": "gust"}, "no fields"),
        ("o.gpkg", {"detrend": True}, "`range_axis`"),
        ("o.gpkg", {"monitor": Cancelling()}, "Cancelled"),
    ]:
        with pytest.raises(PolSeaError, match=message):
            workflows.polygonstats(scene, layer, output, **settings)
    assert folder_state() == before


def test_a_geopackage_of_several_layers_is_not_overwritten():
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource("project.gpkg")
    for name in ("coast", "buoys"):
        dataset.CreateLayer(name)
    del dataset
    with pytest.raises(PolSeaError, match="several layers"):
        workflows.modelphase("project.gpkg")
