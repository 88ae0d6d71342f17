import os

import numpy as np
import pytest
from helpers import assert_same, read
from scipy import ndimage

from polsea import workflows

PLAIN = {"ships": 0, "slick_damping": 0, "width": 500, "height": 500}


def test_the_sea_has_the_stated_level_texture_and_matrix():
    settings = {"incidence_near": 24.6, "incidence_far": 24.6, "beta1": 45, "k_shape": 4}
    scene = workflows.simulate("s.tif", nesz=-150, sigma0=-9, **settings, **PLAIN)
    bands = read(scene)
    power = bands["i_VV"] ** 2 + bands["q_VV"] ** 2
    assert 10 * np.log10(power.mean()) == pytest.approx(-9, abs=0.05)
    assert (power**2).mean() / power.mean() ** 2 == pytest.approx(2 * (1 + 1 / 4), rel=0.02)
    found = read(workflows.haalpha(scene.path, "h.tif", window=500, step=500))
    assert found["entropy"].item() == pytest.approx(0.0702, abs=0.002)
    assert found["alpha"].item() == pytest.approx(6.67, abs=0.1)


def test_the_truth_describes_the_scene(sea):
    truth = read(sea.with_name("truth.tif"))
    measured = read(workflows.sigma0(sea, "out.tif", window=1, decibels=False))
    assert ndimage.label(truth["class"] == 2, np.ones((3, 3)))[1] == 3
    for channel, kind, tolerance in (("HH", 0, 0.02), ("HV", 0, 0.05), ("VV", 1, 0.06)):
        ratio = measured[f"sigma0_{channel}"] / 10 ** (truth[f"sigma0_{channel}_db"] / 10)
        assert ratio[truth["class"] == kind].mean() == pytest.approx(1, abs=tolerance)
    assert read(sea)["incidence"][0, [0, -1]].tolist() == [30, 42]


def test_the_seed_alone_decides_the_pixels():
    def pixels(**settings):
        return read(workflows.simulate("s.tif", width=600, height=200, **settings))

    assert_same(pixels(threads=1), pixels(threads=3))
    first = pixels()["i_HH"]
    assert abs(np.corrcoef(first.ravel(), pixels(seed=2)["i_HH"].ravel())[0, 1]) < 0.02
    assert abs(np.corrcoef(first[:64].ravel(), first[128:192].ravel())[0, 1]) < 0.02


def test_compression_shrinks_both_files_and_keeps_their_pixels():
    workflows.simulate("s.tif", truth="t.tif", width=256, height=256)
    workflows.simulate("packed_s.tif", truth="packed_t.tif", width=256, height=256, compress=True)
    for name in ("s.tif", "t.tif"):
        assert_same(read(f"packed_{name}"), read(name))
        assert os.path.getsize(f"packed_{name}") < 0.8 * os.path.getsize(name)
