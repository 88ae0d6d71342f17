import numpy as np
import pytest
from helpers import (
    coherency,
    gaussian,
    lapack_haalpha,
    matrix_bands,
    outer,
    pixel_box,
    quad,
    slc_bands,
    write,
    write_polygons,
)

from polsea.figures import PALETTE
from polsea.workflows import Options, Polygons
from polsea.workflows.engine.jobs import Job
from polsea.workflows.plots import GROUPS, ICE, Patch, View, entropy_plane
from polsea.workflows.regions.plan import Plan, Settings
from polsea.workflows.regions.surveyor import surveys_of
from polsea.workflows.regions.wind import Wind

CHANNELS = quad((60, 80))
KNOWN = {"incidence": np.linspace(30, 34, 80), "nesz_HH": 1e-4, "nesz_VV": 1e-4}
RADAR = {"FREQUENCY_GHZ": 5.4}
FILTERED = {"pr_filtered", "beta1_filtered"}
SCENES = {
    "quad": ({**slc_bands(CHANNELS), **KNOWN}, RADAR, FILTERED),  # its HV and VH are the same
    "under the noise": ({**slc_bands(CHANNELS), **KNOWN, "nesz_HH": 1, "nesz_VV": 1}, RADAR, None),
    "dual": (
        {**slc_bands({c: CHANNELS[c] for c in ("HH", "VV")}), **KNOWN},
        RADAR,
        {"decomposition", "beta_eq6", *FILTERED},
    ),
    "bare matrix": (
        matrix_bands("T", coherency(CHANNELS)),
        {},
        {"sigma0", "pr", "shape", "phase_std", "envelopes", *FILTERED},
    ),
    "one channel": (
        {"sigma0_VH": np.abs(CHANNELS["VH"]) ** 2, "incidence": 35},
        {"LOOKS": 1},
        {"pr", "haalpha", "eigenvalues", "alphas", "beta1", "phase", "phase_std", "decomposition"}
        | {"envelopes", "beta_eq6", *FILTERED},
    ),
    "constant": (
        {"sigma0_HH": np.ones((60, 80)), "sigma0_VV": 2, **KNOWN},
        {"LOOKS": 4, **RADAR},
        None,
    ),
    "noise subtracted": (
        {"sigma0_VV": CHANNELS["VV"].real, **KNOWN},
        {"NOISE_SUBTRACTED": 1},
        None,
    ),
}


@pytest.mark.parametrize("kind", SCENES)
@pytest.mark.parametrize("side", [1, 50])
def test_every_figure_is_drawn_or_says_why_not(kind, side):
    bands, metadata, lacking = SCENES[kind]
    job = Job.open("polygonstats", write("s.tif", bands, metadata), Options())
    layer = write_polygons("p.geojson", [[pixel_box(3, 3, side, side)], [pixel_box(70, 5, 3, 2)]])
    surveys = surveys_of(job, Plan(job.scene, Settings()), Polygons.from_file(layer))
    patches = [Patch(*each) for each in zip("ab", PALETTE, surveys)]
    figures = [build(patches, View(wind=Wind(8))) for group in GROUPS.values() for build in group]
    ice = [build(patches, View()) for build in ICE]
    for figure in (figure for figure in figures + ice if not figure.reason):
        assert figure.x.name
        assert figure.legend()
        for name in "xy":
            low, high = figure.limits(name)
            assert -np.inf < low < high < np.inf, figure.key
    if side > 1 and lacking is not None:
        assert {figure.key for figure in figures if figure.reason} == lacking


def test_no_matrix_lies_outside_the_feasible_boundary():
    from matplotlib.path import Path

    random = np.random.default_rng(0)
    vectors = gaussian(random, (3, 4000, 4)) * random.lognormal(0, 1.5, (3, 4000, 1))
    found = lapack_haalpha(outer(*vectors).mean(axis=1))
    outside = entropy_plane.background(3)[0]
    shaded = Path(np.stack([outside.x, outside.y], axis=1))
    assert not shaded.contains_points(np.stack([found["entropy"], found["alpha"]], axis=1)).any()
    assert shaded.contains_points([(0.8, 20), (0.9, 85)]).all()
