"""Means of incidence and noise from their tables, against the means of each pixel's values."""

from pathlib import Path

import numpy as np
import products
import pytest
from helpers import columns_of, read, window_means

from polsea import workflows
from polsea.scenes.readers import open_scene
from polsea.scenes.tiling import Rect
from polsea.workflows.engine.jobs import Inspected

SMOOTH = {"IW": ["incidence", "nesz_VH", "nesz_VV"], "EW": ["incidence", "nesz_HH", "nesz_HV"]}


@pytest.fixture(params=SMOOTH)
def part(data, request):
    """Across the first two sub-swaths' border and several rows of the tables, with some fill."""
    mode = request.param
    whole = open_scene(products.sentinel1_grd(data, mode, np.ones((1, 1))))
    rect = Rect(int(whole.acquisition.sub_swaths.swaths[0].stop) - 150, 300, 300, 1100)
    amplitudes = np.random.default_rng(0).integers(100, 200, rect.shape)
    amplitudes[500:640, :47] = 0
    for image in Path().rglob("*.tiff"):
        products.patched_tiff(image, whole.width, whole.height, amplitudes, rect.column, rect.row)
    scene = open_scene(whole.path).subset(rect)
    assert sorted(scene.smooth_bands) == SMOOTH[mode]
    return Inspected(scene.path, scene), scene.read(scene.rect, SMOOTH[mode]), amplitudes > 0


@pytest.mark.parametrize(("window", "step", "tile"), [(13, 13, None), (51, 20, (7, 4))])
def test_window_means_are_those_of_the_pixels(part, window, step, tile):
    source, planes, valid = part
    found = read(workflows.multilook(source, "out.tif", window=window, step=step, tile=tile))
    for band, plane in planes.items():
        expected = window_means(plane.astype(float), valid, window, step)
        np.testing.assert_allclose(found[band], expected, rtol=3e-7, err_msg=band)


def test_a_range_profile_has_the_means_of_the_pixels(part):
    source, planes, valid = part
    settings = {"bin": 30, "range_axis": "left and right", "tile": (200, 100)}
    found = columns_of(workflows.rangeprofile(source, "out.csv", **settings))
    for band, plane in planes.items():
        sums, counts = (p.reshape(-1, 10, 30).sum((0, 2), float) for p in (plane * valid, valid))
        values = found[band] if band == "incidence" else 10 ** (found[f"{band}_db"] / 10)
        np.testing.assert_allclose(values, sums / counts, rtol=3e-7, err_msg=band)
