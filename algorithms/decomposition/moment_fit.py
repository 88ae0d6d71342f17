"""Fitting all fourteen moments at once, each weighted by how well it is known."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Callable

import numpy as np

from ..arrays import Array
from . import algebra, model, scatter
from .descent import Local, inverse, minimise, with_differences
from .model import DELTA, LOWER, UPPER, VARIANCE, bounded
from .observed import Observed, span_variance, without_noise

Expectation = Callable[[Array, Array], Array]
Held = Mapping[int, float]
"""The values of the parameters that are not fitted, by their row."""

# The moments are even in δ, and so flat at 0. In δ² they are not.
_POWER = np.where(np.arange(len(LOWER)) == DELTA, 2.0, 1.0)


def chi_square(observed: Observed, expectation: Array, weights: Array) -> Array:
    """`expectation` is (14, windows), or (14, candidates, windows)."""
    residual = np.moveaxis(expectation, 0, -1) - observed.features.T
    weighted = (residual[..., None, :] @ weights)[..., 0, :]
    return (weighted * residual).sum(axis=-1)


def _least_squares(
    observed: Observed, expectation: Expectation, weights: Array
) -> Callable[[Array, Array], Local]:
    def local(parameters: Array, windows: Array) -> Local:
        noise = observed.noise[:, windows]
        values, slopes = with_differences(lambda p: expectation(p, noise), parameters)
        residual = (values - observed.features[:, windows]).T[..., None]
        both = np.concatenate([residual, slopes.transpose(2, 0, 1)], axis=-1)
        products = both.swapaxes(1, 2) @ weights[windows] @ both
        return products[:, 0, 0] / 2, products[:, 1:, 0], products[:, 1:, 1:]

    return local


def one_population(observed: Observed) -> tuple[Array, Array]:
    """χ² (9 degrees of freedom) of one textured matrix with no mixture, and that model's weights."""
    clean = without_noise(observed.features, observed.noise)
    variance = np.clip(np.nan_to_num(span_variance(clean)), 0, UPPER[VARIANCE])
    # The weights take the noise as textured too: a signal under the noise has no valid matrix.
    diluted = variance * (1 - observed.noise[[0, 1, 3]].sum(axis=0)) ** 2
    matrix, noise = observed.features[:4, None], 0 * observed.noise
    weights = inverse(scatter.covariance(matrix, np.ones((1, 1)), diluted, noise, observed), 1e-9)
    local = _least_squares(
        observed, lambda p, noise: model.textured_features(p[:4], p[4], noise), weights
    )
    cost, gradient, curvature = local(np.vstack([clean[:4], variance]), np.arange(variance.size))
    gain = gradient[:, None, :] @ inverse(curvature) @ gradient[:, :, None]
    return 2 * cost - gain[:, 0, 0], weights


def first_guess(observed: Observed, held: Held, weights: Array) -> Array:
    """The best of a few closed-form solutions."""
    clean = without_noise(observed.features, observed.noise)
    family = algebra.with_purity(bounded(algebra.second_order_family(observed.signal, 12)), clean)
    closed = algebra.algebraic(observed.features, observed.noise)[:, None]
    candidates = _holding(bounded(np.concatenate([closed, family], axis=1)), held)
    plain = span_variance(model.mixture_features(candidates, 0 * observed.noise))
    candidates[VARIANCE] = (1 + span_variance(clean)) / (1 + plain) - 1
    candidates = _holding(bounded(candidates), held)
    costs = chi_square(observed, model.mixture_features(candidates, observed.noise), weights)
    best = np.nan_to_num(costs, nan=np.inf).argmin(axis=0)
    return candidates[:, best, np.arange(best.size)]


def fit(observed: Observed, start: Array, held: Held) -> tuple[Array, Array]:
    """The parameters and their errors: refined twice, under the weights that they imply."""
    lower, upper = (_holding(limits, held) ** _POWER for limits in (LOWER, UPPER))

    def expectation(squared: Array, noise: Array) -> Array:
        return model.mixture_features((squared.T ** (1 / _POWER)).T, noise)

    parameters = _holding(start, held)
    for _ in range(2):
        local = _least_squares(observed, expectation, _weights(observed, parameters))
        squared, (_, _, curvature) = minimise(local, (parameters.T**_POWER).T, lower, upper, 12)
        parameters = (squared.T ** (1 / _POWER)).T
    free = np.flatnonzero(lower < upper)
    errors = np.zeros_like(parameters)
    errors[free] = np.sqrt(np.einsum("nii->in", inverse(curvature[:, free[:, None], free])))
    return parameters, errors / (_POWER * parameters.T ** (_POWER - 1)).T


def goodness(observed: Observed, parameters: Array) -> Array:
    """χ² of the moments at these parameters."""
    expectation = model.mixture_features(parameters, observed.noise)
    return chi_square(observed, expectation, _weights(observed, parameters))


def _holding(parameters: Array, held: Held) -> Array:
    found = parameters.copy()
    for row, value in held.items():
        found[row] = value
    return found


def _weights(observed: Observed, parameters: Array) -> Array:
    """Taken away from the edges, where a component vanishes and some would grow without limit."""
    lower, upper = LOWER.copy(), UPPER.copy()
    lower[[model.FRACTION, model.BETA]], upper[[model.FRACTION, model.RHO]] = 0.02, 0.98
    return inverse(scatter.of_mixture(np.clip(parameters.T, lower, upper).T, observed), 1e-9)
