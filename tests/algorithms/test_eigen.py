import numpy as np
import pytest
from helpers import assert_same, gaussian, lapack_haalpha
from hypothesis import given
from hypothesis import strategies as st

from polsea.algorithms.polarimetry.haalpha import h_a_alpha, zones
from polsea.algorithms.polarimetry.hermitian import Hermitian


def with_eigenvalues(values, seed, count=200):
    size = len(values)
    vectors, _ = np.linalg.qr(gaussian(np.random.default_rng(seed), (count, size, size)))
    return (vectors * np.array(values)) @ vectors.conj().swapaxes(-1, -2)


@given(
    st.lists(st.floats(-5, -1e-6), min_size=1, max_size=2), st.floats(-25, 25), st.integers(0, 99)
)
def test_closed_form_agrees_with_lapack_at_any_brightness(falls, brightness, seed):
    values = 10 ** (
        np.cumsum([0, *falls]).clip(-5.5 + np.array([0, 0.1, 0][: len(falls) + 1])) + brightness
    )
    matrices = with_eigenvalues(values, seed)
    ours, theirs = h_a_alpha(Hermitian.from_dense(matrices)), lapack_haalpha(matrices)
    np.testing.assert_allclose(ours["entropy"], theirs["entropy"], atol=2e-6)
    np.testing.assert_allclose(ours["anisotropy"], theirs["anisotropy"], atol=1e-5)
    np.testing.assert_allclose(ours["alpha"], theirs["alpha"], atol=5e-3)


@pytest.mark.parametrize(
    ("diagonal", "entropy", "anisotropy", "alpha"),
    [
        ((1, 0, 0), 0, np.nan, 0),
        ((0, 1, 0), 0, np.nan, 90),
        ((1, 1, 1), 1, 0, 60),
        ((2, 1, 1), 1.5 * np.log(2) / np.log(3), 0, 45),
        ((1, 1, -0.5), np.log(2) / np.log(3), 1, 45),
        ((-1, -2, -3), np.nan, np.nan, np.nan),
        ((np.nan, 1, 1), np.nan, np.nan, np.nan),
        ((1, 1), 1, 0, 45),
    ],
)
def test_textbook_targets(diagonal, entropy, anisotropy, alpha):
    result = h_a_alpha(Hermitian.from_dense(np.diag(diagonal).astype(complex)[None]))
    assert_same(result, {"entropy": entropy, "anisotropy": anisotropy, "alpha": alpha}, atol=1e-4)


def test_alphas_come_from_first_components_and_not_from_the_first_eigenvector():
    matrices = with_eigenvalues([3, 2, 1], seed=1)
    vectors = np.linalg.eigh(matrices)[1]
    result = h_a_alpha(Hermitian.from_dense(matrices), details=True)
    right = np.degrees(np.arccos(np.abs(vectors[:, 0, 1])))
    transposed = np.degrees(np.arccos(np.abs(vectors[:, 1, 2])))
    np.testing.assert_allclose(result["alpha2"], right, atol=1e-4)
    assert np.abs(right - transposed).mean() > 5


def test_zones():
    entropy = np.array([0.95] * 3 + [0.7] * 3 + [0.2] * 3 + [np.nan])
    alpha = np.array([56, 54, 39, 51, 49, 39, 48, 47, 42, 10])
    np.testing.assert_array_equal(zones(entropy, alpha), [*range(1, 10), np.nan])
