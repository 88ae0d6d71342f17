import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from polsea.algorithms.detection.cells import cell_means, local_median
from polsea.algorithms.detection.dark_bars import MARGIN, dark_bars
from polsea.algorithms.detection.packed_image import PackedImage
from polsea.algorithms.detection.patches import Patch

FACTORS = st.sampled_from([1, 2, 4, 8])
SPANS = st.builds(lambda start, n: slice(start, start + n), st.integers(-4, 12), st.integers(1, 12))


def block_means(plane, box, factor, fill):
    padded = np.pad(plane.astype(float), 256, constant_values=fill)
    part = padded[tuple(slice(256 + s.start * factor, 256 + s.stop * factor) for s in box)]
    return part.reshape(-1, factor, part.shape[1] // factor, factor).mean(axis=(1, 3))


@given(FACTORS, FACTORS, SPANS, SPANS)
def test_a_patch_covers_any_grid_as_its_pixels_do(own, factor, rows, columns):
    mask = np.random.default_rng(0).random((5, 7)) < 0.6
    pixels = np.kron(np.pad(mask, ((3, 0), (1, 0))), np.ones((own, own)))
    cover = Patch(mask, 3, 1, own, 0).cover((rows, columns), factor)
    np.testing.assert_allclose(cover, block_means(pixels, (rows, columns), factor, 0))


@given(FACTORS, SPANS, SPANS, st.sampled_from([1e-6, 1, 1e9]))
def test_a_packed_image_keeps_the_sea_beside_a_ship_in_any_unit(factor, rows, columns, unit):
    power = unit * np.random.default_rng(0).gamma(4, 0.25, (48, 64)).astype(np.float32)
    power[9, 9] *= 1e4
    found = PackedImage.of(power).read((rows, columns), factor)
    np.testing.assert_allclose(
        found, block_means(power, (rows, columns), factor, np.nan), rtol=0.12
    )


def test_negative_powers_survive_packing():
    power = np.random.default_rng(0).normal(0.2, 1, (64, 64)).astype(np.float32)
    found = PackedImage.of(power).read((slice(0, 64), slice(0, 64)), 1)
    np.testing.assert_allclose(found, power, rtol=0.12, atol=0.01)


def test_cells_leave_out_gaps():
    plane = np.array([[1, 3, 5], [np.nan, 2, np.nan], [np.nan, np.nan, 7]], np.float32)
    np.testing.assert_array_equal(cell_means(plane, 2), [[2, 5], [np.nan, 7]])
    np.testing.assert_array_equal(local_median(plane, 3)[:, 0], [2, 2, 2])


def test_blocks_that_are_searched_together_give_what_each_gives_alone():
    looks = np.array([4, 40, 10, 10])[:, None, None]
    blocks = np.random.default_rng(0).gamma(looks, 1 / looks, (4, 150, 170)).astype(np.float32)
    blocks[0, -MARGIN - 3 : -MARGIN] *= 0.3  # beside the next block, once they lie end to end
    blocks[1, :, 80:83] *= 0.7
    blocks[2], blocks[3, :, :70] = np.nan, np.nan
    together = dark_bars(list(blocks))
    assert [hits[2].max(initial=0) > 6 for hits in together] == [True, True, False, False]
    for block, hits in zip(blocks, together):
        np.testing.assert_array_equal(hits, dark_bars([block])[0])
