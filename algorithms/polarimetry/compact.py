"""Compact polarimetry: a circular wave is sent, and H and V are received.

After Raney, Cahill, Patterson and Bussey, The m-chi decomposition of hybrid dual-polarimetric radar
data with application to lunar craters. The signs here make g3 and χ positive for a single bounce.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from .hermitian import Hermitian

BANDS = (
    *("g0", "g1", "g2", "g3", "m", "chi", "circular_ratio", "conformity"),
    *("surface_power", "double_power", "volume_power"),
)
LARGEST_RATIO = 1e6
_UNPOLARISED = 1e-6  # a smaller m is rounding, and has no χ
_HALF = np.sqrt(0.5)


def right_circular(covariance: Hermitian) -> Hermitian:
    """The matrix of RH = (HH − jX)/√2 and RV = (X − jVV)/√2, from that of (HH, √2 X, VV)."""
    c11, x12, y12, x13, y13, c22, x23, y23, c33 = covariance.planes
    return Hermitian(
        [
            c11 / 2 + c22 / 4 - _HALF * y12,
            (_HALF * (x12 + x23) - y13) / 2,
            (_HALF * (y12 + y23) + x13 - c22 / 2) / 2,
            c33 / 2 + c22 / 4 - _HALF * y23,
        ]
    )


def stokes_parameters(matrix: Hermitian, left: bool = False) -> dict[str, Array]:
    """BANDS, from the matrix of the H and V channels. `left` is the sense of the wave sent."""
    h, real, imag, v = matrix.planes
    g0, g1, g2, g3 = h + v, h - v, 2 * real, (-2 if left else 2) * imag
    length = np.sqrt(g1 * g1 + g2 * g2 + g3 * g3)
    # With the noise subtracted, the polarised part can come out above the whole.
    whole = np.maximum(g0, length)
    m, conformity = length / whole, g3 / whole
    chi = np.degrees(np.arcsin(np.clip(g3 / length, -1, 1))) / 2
    return {
        "g0": g0,
        "g1": g1,
        "g2": g2,
        "g3": g3,
        "m": m,
        "chi": np.where(m > _UNPOLARISED, chi, np.nan),
        "circular_ratio": np.minimum((1 - conformity) / (1 + conformity), LARGEST_RATIO),
        "conformity": conformity,
        "surface_power": g0 * (m + conformity) / 2,
        "double_power": g0 * (m - conformity) / 2,
        "volume_power": g0 * (1 - m),
    }
