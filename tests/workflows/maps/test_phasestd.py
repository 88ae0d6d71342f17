import numpy as np
import pytest
from helpers import gaussian, matrix_bands, outer, quad, read, slc_bands, window_means, write

from polsea import workflows
from polsea.algorithms.polarimetry.phase import expected_deviation

NOISE_TABLE = [  # SNR of HH and VV in dB; σφC with boxes of 1, 2 and 3
    ((18.7, 20.3), (15.1, 3.5, 2.1)),
    ((9.2, 9.8), (39.2, 11.5, 6.6)),
    ((5.8, 7.9), (49.1, 16.8, 9.5)),
    ((2.7, 3.8), (63.3, 28.9, 15.6)),
]


def coherent_sea(snrs, turn=1):
    signal, *noise = gaussian(np.random.default_rng(0), (3, 400, 400))
    hh, vv = (10 ** (snr / 20) * signal + n for snr, n in zip(snrs, noise))
    return write(
        "in.tif", {**slc_bands({"HH": hh * turn, "VV": vv}), "nesz_HH": 1.0, "nesz_VV": 1.0}
    )


@pytest.mark.parametrize(("snrs", "table"), NOISE_TABLE)
@pytest.mark.parametrize("side", [1, 2, 3])
def test_phase_spread_of_a_coherent_sea_in_noise(snrs, table, side):
    result = workflows.phasestd(coherent_sea(snrs), "out.tif", preaverage=side)
    found = read(result)
    assert found["phase_std"].mean() == pytest.approx(table[side - 1], rel=0.05)
    assert found["phase_std_noise"].mean() == pytest.approx(table[side - 1], rel=0.07)
    assert any("SNR is under 3 dB" in warning for warning in result.warnings) == (snrs[0] < 3)


def test_a_mean_phase_of_180_degrees_changes_nothing():
    plain = read(workflows.phasestd(coherent_sea((6, 8)), "a.tif"))
    turned = read(workflows.phasestd(coherent_sea((6, 8), turn=-1), "b.tif"))
    np.testing.assert_allclose(turned["phase_std"], plain["phase_std"], atol=1e-3)
    assert np.abs(turned["phase_mean"]).min() > 150


@pytest.mark.parametrize(("size", "step", "side"), [(5, 1, 1), (4, 1, 2), (9, 7, 3)])
def test_phase_statistics_against_brute_force(size, step, side):
    hh, _, _, vv = quad((50, 60)).values()
    valid = np.random.default_rng(1).random(hh.shape) > 0.03
    source = write("in.tif", slc_bands({"HH": np.where(valid, hh, np.nan), "VV": vv}))
    found = read(workflows.phasestd(source, "out.tif", window=size, step=step, preaverage=side))
    unit = np.exp(1j * np.angle(window_means(hh * vv.conj(), valid, side, 1)))
    kept = np.isfinite(unit)
    assert (kept == valid).mean() > 0.999
    spread = window_means(
        unit, kept, size, step, statistic=lambda u: np.angle(u / u.mean(), deg=True).std()
    )
    assert np.nanquantile(np.abs(found["phase_std"] - spread.real), 0.98) < 1e-3
    mean = np.angle(window_means(unit, kept, size, step), deg=True)
    assert np.nanquantile(np.abs(found["phase_mean"] - mean), 0.98) < 1e-3
    c = window_means(outer(hh, vv), valid, size, step)
    coherence = np.abs(c[..., 0, 1]) / np.sqrt(c[..., 0, 0].real * c[..., 1, 1].real)
    np.testing.assert_allclose(found["coherence"], coherence, atol=1e-6)


@pytest.mark.parametrize(
    ("coherence", "looks", "degrees"),
    [(0, 1, 180 / np.sqrt(3)), (0.8, 1, 52.6), (0.95, 4, 7.8), (0.9, 36, 3.3), (0.5, 1e6, 0.0702)],
)
def test_expected_deviation(coherence, looks, degrees):
    assert expected_deviation(coherence, looks) == pytest.approx(degrees, rel=0.015)


def test_a_single_look_matrix_too_small_to_measure_is_noticed():
    hh, _, _, vv = quad((25, 25)).values()
    source = write("in.tif", matrix_bands("C", outer(hh, vv)), {"POLARISATIONS": "HH,VV"})
    warnings = " ".join(workflows.phasestd(source, "out.tif").warnings)
    assert "holds single looks" in warnings
    assert "phase_std_noise is left out" in warnings
