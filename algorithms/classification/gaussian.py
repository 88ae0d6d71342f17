"""A Gaussian class whose mean slopes with incidence.

After Lohse, Doulgeris and Dierking, "Mapping sea-ice types from Sentinel-1 considering the
surface-type dependent effect of incidence angle". Here the line is that of the surface's own σ0,
and the known noise is added to it, so a dark class follows the noise floor across the sub-swaths.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ..arrays import NEPERS_PER_DECIBEL, Array
from .features import Features

_USUAL_SLOPES = {"HV": -0.1, "VH": -0.1}
_USUAL_SLOPE = -0.2  # dB per degree, of winter ice at C-band
_LEVER = 0.25  # the variance of incidence at which the data and the usual slope weigh alike
# For levels in dB, and for the other features.
_SLOPE_DOUBT = (0.25, 0.02)
_LEAST_SPREAD = (0.02, 0.01)
_OWN_DRIFT = (0.1, 0.05)
_SHARED_DRIFT = (0.3, 0.0)
_DEEPEST = 0.01  # of the noise
_STEPS = 8
_RARE = 1e-5


@cache
def misfit_limit(size: int) -> float:
    """The squared distance beyond which a window is not of a class."""
    from scipy.special import chdtri

    return float(chdtri(size, _RARE))


@dataclass(frozen=True)
class GaussianClass:
    centre: float
    """The incidence at which `mean` holds."""
    mean: Array
    slope: Array
    covariance: Array
    slope_variance: Array
    tolerance: float = 1.0
    """How many times the usual squared distance a window may lie away, and still be known."""

    def at(self, incidence: float) -> Array:
        """The mean without noise."""
        return np.asarray(self.mean + self.slope * (incidence - self.centre))

    def expected(self, windows: Features) -> Array:
        kind, count = windows.planes.dtype, len(windows.channels)
        line = np.multiply.outer(self.slope.astype(kind), windows.incidence - self.centre)
        line += _along_first(self.mean, line)
        if windows.noise.any():
            power = np.exp(line[:count] * NEPERS_PER_DECIBEL) + windows.noise
            line[:count] = np.log(power) / NEPERS_PER_DECIBEL
        return np.asarray(line)

    def residuals(self, windows: Features) -> Array:
        return np.asarray(windows.values - self.expected(windows))

    def distance(self, residuals: Array, incidence: Array) -> tuple[Array, Array]:
        """rᵀS⁻¹r and ln det S. A doubtful slope widens S away from the centre."""
        whitening, doubts, log_determinant = self._axes
        # Sums in a fixed order, as BLAS rounds differently from one tile's shape to the next.
        distance, widening = np.zeros_like(incidence), np.ones_like(incidence)
        lever = (incidence - self.centre) ** 2
        for weights, doubt in zip(whitening.tolist(), doubts.tolist()):
            square = sum(weight * plane for weight, plane in zip(weights, residuals)) ** 2
            if doubt:
                variance = 1 + doubt * lever
                square /= variance
                widening *= variance
            distance += square
        return distance, log_determinant + np.log(widening)

    def deviations(self, residuals: Array, incidence: Array) -> Array:
        """The leading residuals, each in its own standard deviations."""
        count = len(residuals)
        doubt = _along_first(self.slope_variance[:count], residuals)
        variance = _along_first(np.diag(self.covariance)[:count], residuals)
        return np.asarray(residuals / np.sqrt(variance + doubt * (incidence - self.centre) ** 2))

    @cached_property
    def _axes(self) -> tuple[Array, Array, float]:
        """Axes along which both the covariance and the slope's are diagonal."""
        whitening = np.linalg.inv(np.linalg.cholesky(self.covariance))
        doubts, turn = np.linalg.eigh(whitening * self.slope_variance @ whitening.T)
        return turn.T @ whitening, doubts, float(np.linalg.slogdet(self.covariance)[1])


def fit(windows: Features, weights: Array, start: GaussianClass | None = None) -> GaussianClass:
    """Weighted least squares, by Gauss and Newton. From a `start` it takes one step."""
    weights, count = weights / weights.sum(), len(windows.channels)
    centre = float(windows.incidence @ weights)
    offset = windows.incidence - centre
    usual = np.zeros(windows.size)
    usual[:count] = [_USUAL_SLOPES.get(channel, _USUAL_SLOPE) for channel in windows.channels]
    lowest = np.full(windows.size, -np.inf)
    lowest[:count] = 10 * np.log10(np.maximum(_DEEPEST * (windows.noise @ weights), 1e-30))
    mean, slope = (start.at(centre), start.slope) if start else (windows.values @ weights, usual)
    powers = np.array([weights, weights * offset, weights * offset**2]).T
    model = GaussianClass(centre, mean, slope, np.eye(windows.size), np.zeros(windows.size))
    steps = _STEPS if windows.noise.any() else 2  # without noise the model is linear
    for _ in range(1 if start else steps):
        expected, gain = model.expected(windows), np.ones(windows.values.shape)
        gain[:count] -= windows.noise * np.exp(-NEPERS_PER_DECIBEL * expected[:count])
        a, b, c = (gain**2 @ powers + (1e-3, 0, _LEVER)).T
        u, v = ((gain * (windows.values - expected)) @ powers[:, :2]).T
        v = v - _LEVER * (model.slope - usual)
        rise, tilt = np.array([c * u - b * v, a * v - b * u]) / (a * c - b * b)
        model = replace(
            model,
            mean=np.maximum(model.mean + np.clip(rise, -6, 6), lowest),
            slope=model.slope + np.clip(tilt, -1, 1),
        )
    residuals = model.residuals(windows)
    least = np.diag(_by_feature(_LEAST_SPREAD, windows) ** 2)
    return replace(model, covariance=(residuals * weights) @ residuals.T + least)


def for_the_scene(model: GaussianClass, windows: Features, weights: Array) -> GaussianClass:
    """Widened, as a surface drifts from place to place and a short lever leaves its slope in doubt."""
    lever = np.average((windows.incidence - model.centre) ** 2, weights=weights)
    shared, own = _by_feature(_SHARED_DRIFT, windows), _by_feature(_OWN_DRIFT, windows)
    return replace(
        model,
        covariance=model.covariance + np.outer(shared, shared) + np.diag(own**2),
        slope_variance=_by_feature(_SLOPE_DOUBT, windows) ** 2 * _LEVER / (lever + _LEVER),
    )


def learn(windows: Features) -> GaussianClass:
    """From windows of one class, less the few that a ship or a floe's edge has spoilt."""
    weights: Array = np.ones(len(windows))
    for _ in range(2):
        model = fit(windows, weights)
        distance, _ = model.distance(model.residuals(windows), windows.incidence)
        weights = (distance < misfit_limit(windows.size)).astype(float)
    return for_the_scene(fit(windows, weights, model), windows, weights)


def bhattacharyya(first: GaussianClass, second: GaussianClass, windows: Features) -> Array:
    """The distance between two classes, at the incidence and the noise of each window."""
    gap = first.expected(windows) - second.expected(windows)
    pooled = (first.covariance + second.covariance) / 2
    own, other, both = np.linalg.slogdet([first.covariance, second.covariance, pooled])[1]
    apart = (gap * np.linalg.solve(pooled, gap)).sum(axis=0)
    return np.asarray(apart / 8 + (both - (own + other) / 2) / 2)


def _by_feature(pair: tuple[float, float], windows: Features) -> Array:
    return np.where(np.arange(windows.size) < len(windows.channels), *pair)


def _along_first(values: Array, like: Array) -> Array:
    return values.astype(like.dtype).reshape(-1, *[1] * (like.ndim - 1))
