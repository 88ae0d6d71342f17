"""Scattering models of the Bragg family, and Kirchhoff's. Each gives linear σ0 by channel.

Tilted Bragg is Valenzuela's (1978), and GO-SSA that of Soriano and Guérin (2008).
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Callable

import numpy as np

from ..arrays import Array, Values
from .small_slope import ShortWaves, WholeSurface
from .spectrum import Spectrum, Swell

DEFAULT_CUTOFF = 4.0
GO_SSA_CUTOFF = 8.0  # the middle of the range over which its result is flat
DEFAULT_CORRECTION = 0.8
TILTED_ANGLES = (20.0, 70.0)  # of incidence, where tilted Bragg holds
LIGHT = 0.299792458  # m/ns
_ALONG, _ACROSS = np.linspace(-5, 5, 241)[:, None], np.linspace(-4.5, 4.5, 41)
_DENSITY = np.exp(-(_ALONG**2 + _ACROSS**2) / 2)
_FacetSpectrum = Callable[[Array, Array, Array], Array]


def radar_wavenumber(frequency: float) -> float:
    return 2 * np.pi * frequency / LIGHT


def kernels(cosine: Values, permittivity: complex) -> tuple[Array, Array]:
    """gHH and gVV at the cosine of the incidence."""
    sine_squared = 1 - np.asarray(cosine) ** 2
    root = np.sqrt(permittivity - sine_squared)
    vertical = permittivity * (1 + sine_squared) - sine_squared
    return (
        (permittivity - 1) / (cosine + root) ** 2,
        (permittivity - 1) * vertical / (permittivity * cosine + root) ** 2,
    )


def kirchhoff_kernel(cosine: Values, permittivity: complex) -> Array:
    """What stands for |g|² in physical optics. It is the same in HH and VV."""
    root = np.sqrt(permittivity)
    return np.abs((root - 1) / (root + 1)) ** 2 / np.asarray(cosine) ** 4


@dataclass(frozen=True)
class Sea:
    """A sea and the radar that looks at it. Each model takes one incidence and one direction."""

    spectrum: Spectrum
    frequency: float
    permittivity: complex
    swell: Swell = field(default_factory=Swell)
    cutoff_divisor: float = DEFAULT_CUTOFF
    """Waves below the radar's wavenumber over this tilt the facets."""
    facet_weight: bool = False
    """Weight each facet by the area that the radar sees of it."""
    simplified_ssa2: bool = False
    """Use Guérin and Johnson's cross-pol coefficient, which is not verified against their paper."""

    @property
    def radar(self) -> float:
        return radar_wavenumber(self.frequency)

    @property
    def cutoff(self) -> float:
        return self.radar / self.cutoff_divisor

    @property
    def wave_height(self) -> float:
        """The significant height in m: four standard deviations of the surface, with the swell."""
        variance = sum(self.spectrum.height_variances(self.cutoff)) + self.swell.height**2 / 8
        return float(4 * np.sqrt(variance))

    def bragg(self, incidence: float, direction: float) -> dict[str, float]:
        resonant = 2 * self.radar * np.sin(np.radians(incidence))
        return self._untilted(incidence, direction, float(self.spectrum(resonant, 0, direction)))

    def small_slope(self, incidence: float, direction: float) -> dict[str, float]:
        return self._untilted(incidence, direction, self._whole_level(incidence, direction))

    def kirchhoff(self, incidence: float, direction: float) -> dict[str, float]:
        """Physical optics. It has no HV."""
        cosine = np.cos(np.radians(incidence))
        scale = 16 * np.pi * (self.radar * cosine) ** 4 * self._whole_level(incidence, direction)
        return dict.fromkeys(
            ("HH", "VV"), float(scale * kirchhoff_kernel(cosine, self.permittivity))
        )

    def tilted_bragg(
        self, incidence: float, direction: float, correction: float = 0
    ) -> dict[str, float]:
        """With a `correction` it is the corrected two-scale model, which leaves HV as it is."""

        def short_waves(along: Array, across: Array, _vertical: Array) -> Array:
            return self.spectrum(along, across, direction) * (np.hypot(along, across) > self.cutoff)

        return self._over_facets(incidence, direction, short_waves, correction)

    def go_ssa(self, incidence: float, direction: float) -> dict[str, float]:
        facets = self._over_facets(incidence, direction, partial(self._short, direction=direction))
        specular = self._specular(incidence, direction)
        cross = self.cross_polarised(incidence, direction)
        return {"HH": facets["HH"] + specular, "HV": cross, "VV": facets["VV"] + specular}

    def cross_polarised(self, incidence: float, direction: float) -> float:
        """Proportional to the Bragg waves and to the slope variance across the look."""
        cosine, sine = np.cos(np.radians(incidence)), np.sin(np.radians(incidence))
        epsilon = self.permittivity
        root = np.sqrt(epsilon - sine**2)
        factor = (epsilon - 1) ** 2 * root / ((epsilon * cosine + root) * (cosine + root))
        if self.simplified_ssa2:
            factor /= epsilon + np.sqrt(epsilon)
        else:
            factor *= cosine / (epsilon * cosine + root)
        resonant = 2 * self.radar * sine
        # Its own fixed cut-off, as this formula has no short-wave term to make up for a change.
        variance = self._slopes(direction, self.radar / DEFAULT_CUTOFF)[1, 1]
        waves = resonant**4 * self.spectrum(resonant, 0, direction)
        return float(4 * np.pi * np.abs(factor * cosine / sine) ** 2 * waves * variance)

    @cached_property
    def _whole(self) -> WholeSurface:
        return WholeSurface(self.spectrum)

    @cached_property
    def _short(self) -> ShortWaves:
        return ShortWaves(self.spectrum, self.radar, self.cutoff)

    def _whole_level(self, incidence: float, direction: float) -> float:
        vector = 2 * self.radar * np.exp(1j * np.radians(incidence))
        return self._whole(vector.imag, vector.real, direction, self.swell.slopes(direction))

    def _slopes(self, direction: float, cutoff: float) -> Array:
        tilts = self.spectrum.slopes(cutoff, direction) + self.swell.slopes(direction)
        return tilts + 1e-12 * np.eye(2)  # a table may hold no long waves at all

    def _untilted(self, incidence: float, direction: float, level: float) -> dict[str, float]:
        cosine = np.cos(np.radians(incidence))
        scale = 16 * np.pi * (self.radar * cosine) ** 4 * level
        hh, vv = (float(scale * np.abs(g) ** 2) for g in kernels(cosine, self.permittivity))
        return {"HH": hh, "HV": self.cross_polarised(incidence, direction), "VV": vv}

    def _over_facets(
        self, incidence: float, direction: float, waves: _FacetSpectrum, correction: float = 0
    ) -> dict[str, float]:
        (a, _), (b, c) = np.linalg.cholesky(self._slopes(direction, self.cutoff))
        along, across = np.arctan(a * _ALONG), np.arctan(b * _ALONG + c * _ACROSS)
        tilted = np.radians(incidence) + along
        cosine = np.maximum(np.cos(tilted), 0) * np.cos(across)
        sine_squared = np.maximum(1 - cosine**2, 1e-12)
        turned = np.minimum(np.sin(across) ** 2 / sine_squared, 1)
        parts = np.sin(tilted), np.cos(tilted) * np.sin(across), cosine
        level = (
            16 * np.pi * (self.radar * cosine) ** 4 * waves(*(2 * self.radar * p for p in parts))
        )
        level *= _DENSITY / _DENSITY.sum()
        if self.facet_weight:
            level *= np.cos(tilted) / (np.cos(np.radians(incidence)) * np.cos(along))
        h, v = kernels(cosine, self.permittivity)
        cross = turned * (1 - turned) * np.abs(v - h) ** 2
        h = h * np.sqrt(1 + correction * sine_squared)
        v = v * np.sqrt(1 - correction * sine_squared)
        powers = np.abs(h + turned * (v - h)) ** 2, cross, np.abs(v + turned * (h - v)) ** 2
        return {name: float((level * p).sum()) for name, p in zip(("HH", "HV", "VV"), powers)}

    def _specular(self, incidence: float, direction: float) -> float:
        cosine, slopes = np.cos(np.radians(incidence)), self._slopes(direction, self.cutoff)
        exponent = (1 / cosine**2 - 1) * np.linalg.inv(slopes)[0, 0] / 2
        density = np.exp(-exponent) / (2 * np.pi * np.sqrt(np.linalg.det(slopes)))
        long, short = (4 * self.radar**2 * v for v in self.spectrum.height_variances(self.cutoff))
        reflectivity = np.abs(kernels(1.0, self.permittivity)[0]) ** 2
        rough = np.exp(-short) * -np.expm1(-long * cosine**2)
        return float(np.pi * reflectivity * density / cosine**4 * rough)
