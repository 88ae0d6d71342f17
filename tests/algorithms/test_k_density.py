import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from polsea.algorithms.statistics.distributions import k_distribution


@given(st.floats(0.1, 100), st.floats(1, 30), st.floats(-3, 2.5))
def test_the_k_density_equals_its_bessel_form(shape, looks, log):
    x = shape * looks * np.exp(log)
    logs = (shape + looks) / 2 * np.log(x) - special.gammaln(shape) - special.gammaln(looks)
    expected = 2 * np.exp(logs - 2 * np.sqrt(x)) * special.kve(shape - looks, 2 * np.sqrt(x))
    found = k_distribution(1, shape, looks).density(np.array([log]))[0]
    assert found == pytest.approx(expected, rel=2e-3, abs=1e-12)
