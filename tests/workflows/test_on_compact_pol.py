"""Analyses that need no particular channel, on each form of a compact-pol scene."""

import numpy as np
import oversampled as radar
import pytest
from helpers import (
    decibels,
    matrix_bands,
    outer,
    pixel_box,
    read,
    rows_of,
    slc_bands,
    write,
    write_polygons,
)

from polsea import workflows
from polsea.workflows import Options, Polygons
from polsea.workflows.engine.jobs import Job
from polsea.workflows.plots import GROUPS, Patch, View
from polsea.workflows.regions.plan import Plan, Settings
from polsea.workflows.regions.surveyor import surveys_of
from polsea.workflows.regions.wind import Wind

SIDE, SHAPE, NOISE = 160, 6, 1e-4
LEVELS = {"RH": 0.04, "RV": 0.0689}


@pytest.fixture(params=["samples", "matrix", "detected"])
def scene(request):
    """A spiky sea, with a slick at the top right and a ship at the bottom left."""
    random = np.random.default_rng(0)
    power = random.gamma(SHAPE, 1 / SHAPE, (SIDE, SIDE))
    power[20:60, 100:145] /= 10
    common, own, *noise = radar.white(random, 4, SIDE, SIDE)
    h, v = np.sqrt(power) * [0.2 * common, 0.08 * own - 0.25j * common] + NOISE**0.5 * np.array(
        noise
    )
    h[130:133, 40:43], v[130:133, 40:43] = 5, 5j
    bands = {
        "samples": slc_bands({"RH": h, "RV": v}),
        "matrix": matrix_bands("C", outer(h, v)),
        "detected": {"sigma0_RH": abs(h) ** 2, "sigma0_RV": abs(v) ** 2},
    }[request.param]
    extra = {"incidence": np.linspace(30, 35, SIDE), "nesz_RH": NOISE, "nesz_RV": NOISE}
    metadata = {"POLARISATIONS": "RH,RV", "LOOKS": 1, "FREQUENCY_GHZ": 5.405, "LOOK_AZIMUTH": 90}
    return write("in.tif", {**bands, **extra}, metadata, (500000, 40, 0, 6000000, 0, -40))


@pytest.fixture
def polygons():
    return write_polygons("sea.geojson", [[pixel_box(0, 0, 360, 480)]])


def test_the_table_and_the_shape_map(scene, polygons):
    (row,) = rows_of(workflows.polygonstats(scene, polygons=polygons, output="a.gpkg"))
    shapes = read(workflows.shape(scene, "a.tif", window=80, step=0))
    for channel, level in LEVELS.items():
        assert row[f"sigma0_{channel}_db"] == pytest.approx(decibels(level), abs=0.15)
        assert row[f"k_shape_{channel}"] == pytest.approx(SHAPE, rel=0.25)
        assert shapes[f"k_shape_{channel}"][0, 0] == pytest.approx(SHAPE, rel=0.3)


def test_the_detectors(scene):
    (ship,) = rows_of(workflows.detectships(scene, "ships.gpkg"))
    assert (ship["row"], ship["column"]) == pytest.approx((131, 41), abs=1)
    (slick,) = rows_of(workflows.detectslicks(scene, "slicks.gpkg", channel="RH"))
    assert abs(slick["damping_RH_db"]) == pytest.approx(10, abs=2.5)


def test_the_docks_figures(scene, polygons):
    job = Job.open("polygonstats", scene, Options())
    (survey,) = surveys_of(job, Plan(job.scene, Settings()), Polygons.from_file(polygons))
    patches, view = [Patch("sea", "#000000", survey)], View(channel="RV", wind=Wind(8))
    figures = [build(patches, view) for group in GROUPS.values() for build in group]
    drawn = {figure.key: figure for figure in figures if not figure.reason}
    assert drawn["sigma0"].series[0].y.mean() == pytest.approx(decibels(LEVELS["RV"]), abs=0.2)
    assert {build(patches, view).key for build in GROUPS["Statistics"]} <= set(drawn)


def test_characterise(scene, polygons):
    result = workflows.characterise(scene, output="results", polygons=polygons)
    (layers,) = result.scenes.values()
    assert {"Ships", "Slicks", "Polygon statistics", "Backscatter σ0", "K shape"} <= set(layers)
    (row,) = rows_of("results/summary.csv")
    assert row["sigma0_RV_db"] == pytest.approx(decibels(LEVELS["RV"]), abs=0.2)
