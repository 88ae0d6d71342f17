import numpy as np
import pytest
from helpers import (
    assert_same,
    coherency,
    covariance,
    matrix_bands,
    metadata_of,
    quad,
    read,
    slc_bands,
    window_means,
    write,
)

from polsea import workflows

CHANNELS = quad((20, 30))


@pytest.mark.parametrize(("matrix", "formula"), [("T", coherency), ("C", covariance)])
def test_multilook_is_the_mean_outer_product(matrix, formula):
    channels = {**CHANNELS, "VH": quad((20, 30), seed=5)["HV"]}
    result = workflows.multilook(
        write("in.tif", slc_bands(channels)), "out.tif", window=4, matrix=matrix
    )
    expected = window_means(formula(channels), np.ones((20, 30), bool), 4, 4)
    assert_same(read(result), matrix_bands(matrix, expected), atol=1e-8)
    assert metadata_of(result)["LOOKS"] == "16"


def test_looks_are_not_counted_twice_after_overlapping_windows(sea):
    smooth = workflows.multilook(sea, "a.tif", window=3, step=1)
    assert metadata_of(smooth)["LOOKS"] == "9"
    twice = workflows.multilook(smooth.path, "b.tif", window=3)
    weights = np.outer(*[[1, 2, 3, 2, 1]] * 2)  # of the single looks in a pixel
    expected = weights.sum() ** 2 / (weights**2).sum()
    assert float(metadata_of(twice)["LOOKS"]) == pytest.approx(expected, rel=0.05)


def test_a_cross_pol_pair_becomes_c2_with_the_co_pol_channel_first():
    source = write("in.tif", slc_bands({c: CHANNELS[c] for c in ("VH", "VV")}))
    result = workflows.multilook(source, "out.tif", window=1)
    assert metadata_of(result)["POLARISATIONS"] == "VV,VH"
    expected = (CHANNELS["VV"] * CHANNELS["VH"].conj()).imag
    np.testing.assert_allclose(read(result)["C12_imag"], expected, atol=1e-8)
