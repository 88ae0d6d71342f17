"""The radar's response: a limited, weighted band, which makes neighbouring pixels alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, cropped

REACH = 16
"""The response is cut off beyond so many pixels."""


@dataclass(frozen=True)
class Focusing:
    oversampling: float = 1.0
    """The sampling rate over the bandwidth, along rows and columns alike."""
    weighting: float = 1.0
    """The Hamming window's coefficient. 1 weights nothing."""

    @property
    def is_white(self) -> bool:
        return self.oversampling == self.weighting == 1

    def __call__(self, samples: Array) -> Array:
        """A complex plane as the radar sees it, at the same power, without a border of REACH."""
        response = np.outer(*map(self._spectrum, samples.shape))
        return cropped(np.fft.ifft2(np.fft.fft2(samples) * response), REACH)

    def _spectrum(self, length: int) -> Array:
        offsets = np.arange(-REACH, REACH + 1)
        cells = offsets / self.oversampling
        skirts = (np.sinc(cells - 1) + np.sinc(cells + 1)) / 2
        taps = self.weighting * np.sinc(cells) + (1 - self.weighting) * skirts
        wrapped = np.zeros(length)
        wrapped[offsets] = taps / np.linalg.norm(taps)
        return np.fft.fft(wrapped).real
