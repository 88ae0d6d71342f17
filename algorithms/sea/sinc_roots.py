"""The inverse of sinc 4β from 0° to 90°, by which X-Bragg shares power between T22 and T33."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..arrays import Array, sinc
from ..tables import Axis, Curve

_SINC_TURN = 64.36335  # β1 at which sinc 4β1 has its minimum
_SINC_MINIMUM = float(sinc(4 * _SINC_TURN))


def sinc_roots(value: Array) -> tuple[Array, Array, Array]:
    """Both roots of sinc 4β = value (the upper NaN if none), and the excess over the sinc's range."""
    nearest = np.minimum(np.maximum(value, _SINC_MINIMUM), 1)
    lower, upper = _sinc_tables()
    rise = np.sqrt(nearest - _SINC_MINIMUM)
    return lower(rise - np.sqrt(1 - nearest)), upper(rise), np.abs(value - nearest)


@cache
def _sinc_tables() -> tuple[Curve, Curve]:
    """The square roots straighten the sinc at its maximum and at its minimum."""
    curves = []
    for lower in (True, False):
        angles = np.linspace(_SINC_TURN, 0 if lower else 90, 4001)
        values = sinc(4 * angles)
        x = np.sqrt(np.abs(values - _SINC_MINIMUM)) - lower * np.sqrt(1 - values)
        axis = Axis(x[0] - 1e-9, x[-1] + 1e-9, 2001)
        curves.append(Curve(axis, np.interp(axis.nodes, x, angles)))
    return curves[0], curves[1]
