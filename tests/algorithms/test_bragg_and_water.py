import numpy as np
import pytest

from polsea.algorithms.polarimetry.haalpha import h_a_alpha
from polsea.algorithms.sea.bragg import x2_bragg
from polsea.algorithms.sea.permittivity import klein_swift


@pytest.mark.parametrize(
    ("coherence", "snr", "beta1", "entropy", "alpha", "alphas"),
    [
        (1, 10, 45, 0.2509, 10.65, (5.5, 90, 84.5)),
        (1, 1e4, 45, 0.0704, 6.67, (5.5, 90, 84.5)),
        (0.95, 10, 45, 0.3150, 12.63, (5.8, 84.2, 90)),
        (0.95, 1e4, 0, 0.0992, 10.71, (9.1, 80.9, 90)),
        (0.95, 1e-4, 20, 1, 60, ()),
    ],
)
def test_x2_bragg_table(coherence, snr, beta1, entropy, alpha, alphas):
    found = h_a_alpha(
        x2_bragg(np.array([24.6]), klein_swift(9.65), beta1, coherence, snr), details=True
    )
    assert found["entropy"].item() == pytest.approx(entropy, abs=1e-4)
    assert found["alpha"].item() == pytest.approx(alpha, abs=0.02)
    assert [found[f"alpha{n + 1}"].item() for n in range(len(alphas))] == pytest.approx(
        alphas, abs=0.06
    )


def test_klein_swift_against_smrt(reference):
    for row in reference("klein_swift"):
        found = klein_swift(row["freq_ghz"], row["temp_c"], row["salinity_psu"])
        assert found == pytest.approx(row["eps_real"] - 1j * row["eps_loss"], rel=1e-4)
