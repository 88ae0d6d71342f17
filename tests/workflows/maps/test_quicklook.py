import numpy as np
import pytest
from helpers import matrix_bands, quad, read, slc_bands, write

from polsea import workflows

CHANNELS = quad((20, 30))


def test_pauli_colours_tell_the_mechanisms():
    diagonals = np.repeat([[0.01, 1, 0.01], [2, 1, 1], [1, 0.01, 0.01]], 10, axis=0)
    matrices = np.broadcast_to(diagonals[:, None, :, None] * np.eye(3), (30, 10, 3, 3))
    result = workflows.quicklook(write("in.tif", matrix_bands("T", matrices)), "out.tif")
    picture = np.array(list(read(result).values()))
    assert picture[:, [5, 15, 25], 5].argmax(axis=0).tolist() == [0, 1, 2]


@pytest.mark.parametrize("channels", [("HH",), ("VV", "VH"), ("HH", "VV"), ("HH", "HV", "VV")])
@pytest.mark.parametrize("detected", [False, True])
def test_quicklook_uses_its_range_on_any_channels(channels, detected):
    chosen = {c: CHANNELS[c] for c in channels}
    bands = (
        {f"sigma0_{c}": np.abs(s) ** 2 for c, s in chosen.items()}
        if detected
        else slc_bands(chosen)
    )
    picture = np.array(list(read(workflows.quicklook(write("in.tif", bands), "out.tif")).values()))
    assert (len(picture), picture.min(), picture.max()) == (3, 1, 255)
