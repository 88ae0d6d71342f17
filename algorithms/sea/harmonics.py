"""σ0 against the direction of look, as a mean and four harmonics.

Guerraou, Angelliaume, Rosenberg and Guérin, "Investigation of Azimuthal Variations From X-Band
Medium-Grazing-Angle Sea Clutter" (2016), section III. It is linear least squares on linear σ0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..arrays import Array, Values, to_decibels

ORDERS = np.arange(1, 5)
UNKNOWNS = 9
_WORST_CONDITION = 1e3


def _design(azimuth: Values) -> Array:
    angles = np.outer(np.radians(azimuth), ORDERS)
    return np.hstack([np.ones((len(angles), 1)), np.cos(angles), np.sin(angles)])


def binned(
    azimuth: Array, values: Sequence[Array], width: float
) -> tuple[Array, list[Array], Array]:
    """Each filled bin's mean azimuth, mean of each of the values, and mean row of the design matrix.

    Averaging the design matrix too keeps the fit exact however the samples lie in their bins.
    """
    wrapped = (azimuth + width / 2) % 360 - width / 2
    _, index, counts = np.unique(
        np.floor(wrapped / width + 0.5), return_inverse=True, return_counts=True
    )

    def means(columns: Iterable[Array]) -> list[Array]:
        return [np.bincount(index, column) / counts for column in columns]

    return means([wrapped])[0] % 360, means(values), np.transpose(means(_design(azimuth).T))


@dataclass(frozen=True)
class Harmonics:
    coefficients: Array
    """The mean, four cosines and four sines."""
    covariance: Array
    """NaN where there are only as many bins as unknowns."""
    residual: float
    """Root mean square."""

    @classmethod
    def fit(cls, design: Array, values: Array) -> Harmonics | None:
        """None if the bins are too few, or too close together to tell the harmonics apart."""
        if len(values) < UNKNOWNS or not np.linalg.cond(design) < _WORST_CONDITION:
            return None
        solver = np.linalg.pinv(design)
        coefficients = solver @ values
        residuals = values - design @ coefficients
        # Speckle grows with σ0, so each bin speaks for its own variance (White's estimator, HC2).
        freedom = np.maximum(1 - np.einsum("ij,ji->i", design, solver), 1e-9)
        variances = residuals**2 / freedom if len(values) > UNKNOWNS else np.nan * residuals
        return cls(
            coefficients, (solver * variances) @ solver.T, float(np.sqrt(np.mean(residuals**2)))
        )

    def __call__(self, azimuth: Values) -> Array:
        return _design(azimuth) @ self.coefficients

    def description(self) -> dict[str, float]:
        """`a0`…`a4`, `delta1`…`delta4` in degrees, `uda_db` and `uca_db`, and each one's error."""
        mean, cosines, sines = np.split(self.coefficients, [1, 5])
        amplitudes = np.hypot(cosines, sines)
        up, left, down, right = _design(np.array([0, 90, 180, 270]))
        unit = np.eye(UNKNOWNS)
        found = {"a0": (mean[0], unit[0])}
        for k, a, c, s in zip(ORDERS, amplitudes, cosines, sines):
            found[f"a{k}"] = a, (c * unit[k] + s * unit[k + 4]) / a
        for k, a, c, s in zip(ORDERS, amplitudes, cosines, sines):
            slope = (c * unit[k + 4] - s * unit[k]) / a**2
            found[f"delta{k}"] = np.degrees(np.arctan2(s, c)) / k, np.degrees(slope) / k
        for name, other in (("uda_db", down), ("uca_db", (left + right) / 2)):
            top, bottom = up @ self.coefficients, other @ self.coefficients
            ratio = to_decibels(top) - to_decibels(bottom)
            found[name] = ratio, 10 / np.log(10) * (up / top - other / bottom) + 0 * ratio
        return {
            **{name: float(value) for name, (value, _) in found.items()},
            **{
                f"{n}_error": float(np.sqrt(abs(g @ self.covariance @ g)))
                for n, (_, g) in found.items()
            },
        }


def widest_gap(azimuth: Array) -> float:
    ordered = np.sort(azimuth % 360)
    return float(np.diff(ordered, append=ordered[0] + 360).max())


def cubic_in_grazing(grazing: Array, decibels: Array) -> Callable[[Array], Array] | None:
    known = np.isfinite(decibels)
    if np.unique(grazing[known]).size < 4:
        return None
    return np.polynomial.Polynomial.fit(grazing[known], decibels[known], 3)
