"""The sea-ice test pattern: 6×6 blocks, each a hard mixture of surface and volume."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..decomposition.model import surface, volume
from ..polarimetry.hermitian import Hermitian
from .fields import SmoothField
from .speckle import pauli_speckle, received, texture_amplitude

ROW_FRACTIONS = (0.2, 0.3, 0.5, 0.7, 0.8, 0.9)
COLUMN_CASES = (  # δ, ρ, |β|²
    (10, 0.33, 0.1),
    (20, 0.33, 0.2),
    (30, 0.5, 0.3),
    (20, 0.7, 0.05),
    (35, 0.2, 0.4),
    (15, 0.4, 0.3),
)
_BETA_PHASE = 160.0  # Bragg's β is nearly real and negative


@dataclass(frozen=True)
class IcePattern:
    width: int
    height: int
    span: float
    k_shape: float
    noise: float
    texture: SmoothField | None = None

    truth_bands = (
        *("surface_fraction", "volume_fraction", "delta", "rho", "beta_abs2", "beta_phase"),
        *("span", "texture"),
    )

    def draw(
        self, generator: np.random.Generator, rows: Array, columns: Array
    ) -> tuple[Array, dict[str, Array]]:
        """The four channels and the truth, for a column of `rows` and a row of `columns`."""
        shape = (rows.size, columns.size)
        fraction = np.array(ROW_FRACTIONS)[rows * 6 // self.height]
        delta, rho, beta_abs2 = np.array(COLUMN_CASES).T[:, columns * 6 // self.width]
        is_surface = generator.random(shape) < fraction
        t11, t22, t12, t33 = np.where(is_surface, surface(delta, np.sqrt(beta_abs2)), volume(rho))
        turned, zero = t12 * np.exp(-1j * np.radians(_BETA_PHASE)), np.zeros(shape)
        coherency = Hermitian([t11, turned.real, turned.imag, zero, zero, t22, zero, zero, t33])
        pauli = pauli_speckle(generator, coherency, shape)
        pauli *= np.sqrt(self.span) * texture_amplitude(
            generator, self.k_shape, self.texture, rows, columns
        )
        texture = 1 + 1 / self.k_shape if self.k_shape else 1.0
        truth = fraction, 1 - fraction, delta, rho, beta_abs2, _BETA_PHASE, self.span, texture
        known = dict(zip(self.truth_bands, map(np.asarray, truth)))
        return received(generator, pauli, self.noise), known
