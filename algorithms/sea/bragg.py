"""Bragg scattering, and the X-Bragg and X2-Bragg coherency matrices.

"Exploiting Polarimetric TerraSAR-X Data for Sea Clutter Characterization", eq. 7 and appendix A.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Values, sinc
from ..polarimetry.bases import LEXICOGRAPHIC_TO_PAULI
from ..polarimetry.hermitian import Hermitian, elements

X2_BRAGG, X_BRAGG = MODELS = ("X2-Bragg", "X-Bragg")


def bragg_coefficients(incidence: Values, permittivity: complex) -> tuple[Array, Array]:
    """Bh and Bv. They are the negatives of gHH and gVV in `backscatter.physical.kernels`."""
    cosine = np.cos(np.radians(incidence))
    sine_squared = 1 - cosine**2
    root = np.sqrt(permittivity - sine_squared)
    horizontal = (cosine - root) / (cosine + root)
    vertical = (
        (permittivity - 1)
        * (sine_squared - permittivity * (1 + sine_squared))
        / (permittivity * cosine + root) ** 2
    )
    return horizontal, vertical


def bragg_ratio(incidence: Values, permittivity: complex) -> Array:
    """VV over HH of pure Bragg scattering."""
    horizontal, vertical = bragg_coefficients(incidence, permittivity)
    return np.abs(vertical / horizontal) ** 2


def x_bragg(incidence: Values, permittivity: complex, beta1: Values) -> Hermitian:
    """T / m² of a Bragg surface whose facets are rotated uniformly within ±beta1."""
    horizontal, vertical = bragg_coefficients(incidence, permittivity)
    c1 = np.abs(horizontal + vertical) ** 2
    c2 = (horizontal + vertical) * np.conj(horizontal - vertical)
    c3 = np.abs(horizontal - vertical) ** 2 / 2
    t12, mixing = c2 * sinc(2 * beta1), sinc(4 * beta1)
    zero = np.zeros(np.shape(t12))
    t22, t33 = c3 * (1 + mixing), c3 * (1 - mixing)
    return Hermitian([c1 + zero, t12.real, t12.imag, zero, zero, t22, zero, zero, t33])


def decorrelate(coherency: Hermitian, coherence: float) -> Hermitian:
    """T after the off-diagonal terms of its C are multiplied by `coherence`."""
    covariance = coherency.projected(LEXICOGRAPHIC_TO_PAULI.T)
    planes = [
        plane if row == column else plane * coherence
        for (row, column, _), plane in zip(elements(3), covariance.planes)
    ]
    return Hermitian(planes).projected(LEXICOGRAPHIC_TO_PAULI)


def x2_bragg(
    incidence: Values,
    permittivity: complex,
    beta1: Values,
    temporal_coherence: float = 1.0,
    equivalent_snr: Values = np.inf,
) -> Hermitian:
    """X-Bragg with thermal noise (equivalent_snr = m²/σn², linear) and temporal decorrelation."""
    noisy = x_bragg(incidence, permittivity, beta1).plus_identity(1 / np.asarray(equivalent_snr))
    return decorrelate(noisy, temporal_coherence)


def copolar_phase(incidence: Values, permittivity: complex, beta1: Values) -> Array:
    """arg⟨HH VV*⟩ of X-Bragg, in degrees."""
    covariance = x_bragg(incidence, permittivity, beta1).projected(LEXICOGRAPHIC_TO_PAULI.T)
    return np.degrees(np.arctan2(covariance.imag(0, 2), covariance.real(0, 2)))
