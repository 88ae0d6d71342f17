"""GO-SSA all round the compass, over a stretch of grazing angles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....algorithms.arrays import Array, Values, from_decibels, to_decibels
from ....algorithms.backscatter.physical import GO_SSA_CUTOFF, Sea
from ....algorithms.sea.permittivity import klein_swift
from ..monitor import Monitor
from . import wave_spectra

CHANNELS = ("HH", "HV", "VV")
_DIRECTIONS = np.array([0.0, 30, 60, 90])  # the model is the same in each quadrant
_ORDERS = np.array([0, 2, 4, 6])
_GRAZING_STEP = 3.0


@dataclass(frozen=True)
class CircleModel:
    grazing: Array
    harmonics: Array
    """Of σ0 in dB, by channel, order and grazing angle."""

    @classmethod
    def of(
        cls, spectrum: str, wind: float, frequency: float, low: float, high: float, log: Monitor
    ) -> CircleModel:
        waves = wave_spectra.of_wind(spectrum, wind, None)
        sea = Sea(waves, frequency, klein_swift(frequency), cutoff_divisor=GO_SSA_CUTOFF)
        grazing = np.linspace(low, high, int(np.ceil((high - low) / _GRAZING_STEP)) + 1)
        levels = []
        for angle in grazing:
            log.checkpoint()
            around = [sea.go_ssa(90 - angle, direction) for direction in _DIRECTIONS]
            levels.append([[each[channel] for each in around] for channel in CHANNELS])
        solver = np.linalg.inv(_cosines(_DIRECTIONS))
        return cls(grazing, np.einsum("od,gcd->cog", solver, to_decibels(np.array(levels))))

    def __call__(self, grazing: Values, azimuth: Values) -> dict[str, Array]:
        """Linear σ0 by channel. NaN beyond its grazing angles."""
        grazing, azimuth = np.broadcast_arrays(grazing, azimuth)
        found = {}
        for channel, orders in zip(CHANNELS, self.harmonics):
            terms = [np.interp(grazing, self.grazing, each, np.nan, np.nan) for each in orders]
            found[channel] = from_decibels((np.transpose(terms) * _cosines(azimuth)).sum(axis=1))
        return found


def _cosines(azimuth: Array) -> Array:
    return np.cos(np.outer(np.radians(azimuth), _ORDERS))
