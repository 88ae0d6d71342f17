"""How the fourteen moments scatter from window to window."""

from __future__ import annotations

from itertools import combinations_with_replacement

import numpy as np

from ..arrays import Array
from . import model
from .model import FEATURES, FRACTION, PURITY, VARIANCE
from .observed import Observed

_PAIRS = list(combinations_with_replacement(range(3), 2))
_FACTORS = ((0, 0), (1, 1), (0, 1), (2, 2))  # a feature's factors, as Re kᵢ kⱼ*
# Where the product of each two features stands among the moments up to the eighth order.
_PRODUCTS = [
    model.monomials(4).index(tuple(map(sum, zip(a, b)))) for a in FEATURES for b in FEATURES
]


def of_mixture(parameters: Array, observed: Observed) -> Array:
    """The covariance (windows, 14, 14) of the features at these parameters."""
    inside, contrast = model.volume_and_contrast(parameters)
    shares, chances = _share_nodes(parameters[FRACTION], parameters[PURITY])
    matrices = inside[:, None] + shares * contrast[:, None]
    return covariance(matrices, chances, parameters[VARIANCE], observed.noise, observed)


def covariance(
    matrices: Array, chances: Array, variance: Array, noise: Array, observed: Observed
) -> Array:
    """For pixels drawn from `matrices` (4, kinds, windows) with these chances, and textured."""
    nodes, weights = model.texture_nodes(variance, 3)
    kinds = (matrices[:, :, None] * nodes).reshape(4, -1, variance.size) + noise[:4, None]
    chances = (chances[:, None] * weights).reshape(-1, variance.size)
    gaussian = model.gaussian_moments(kinds, 4, noise[4]).values()
    moments = np.stack([(moment * chances).sum(axis=0) for moment in gaussian], axis=-1)
    means = moments[:, 1 : len(FEATURES) + 1]
    total = moments[:, _PRODUCTS].reshape(-1, len(FEATURES), len(FEATURES))
    total -= means[:, :, None] * means[:, None, :]
    # Where the mean matrices of two pixels correlate at r, the rest correlates at only r².
    gain = 1 - observed.samples / observed.fourth_samples
    if gain.any():
        total[:, 4:, 4:] -= _beyond_second_order(kinds, chances * gain)
    return np.asarray(total / observed.samples[:, None, None])


def _share_nodes(fraction: Array, purity: Array) -> tuple[Array, Array]:
    """Three values of t and their chances, which have the first five moments of a beta law."""
    total = 1 / np.minimum(purity, 0.999) - 1  # the sum of the law's two parameters
    a, b = fraction * total, (1 - fraction) * total
    centres = [
        0.5 + (a - b) * (total - 2) / (2 * (total + 2 * k) * (total + 2 * k - 2)) for k in (1, 2)
    ]
    second = 2 * (a + 1) * (b + 1) * total / ((total + 2) ** 2 * (total + 1) * (total + 3))
    return model.gauss_nodes(
        [fraction, *centres], [fraction * (1 - fraction) / (total + 1), second]
    )


def _beyond_second_order(kinds: Array, chances: Array) -> Array:
    """The covariance (windows, 10, 10) of what the mean matrix leaves open of the fourth moments.

    They are quadratic forms in the products y = kᵢ kⱼ, and that part is what they would have if y
    itself were Gaussian.
    """
    t11, t22, t12, t33 = kinds
    t = np.zeros((3, 3, *t11.shape))
    t[0, 0], t[1, 1], t[2, 2], t[0, 1], t[1, 0] = t11, t22, t33, t12, t12
    y = np.array([[t[i, k] * t[j, m] + t[i, m] * t[j, k] for k, m in _PAIRS] for i, j in _PAIRS])
    forms = [
        {(_pair(i, k), _pair(j, m)), (_pair(i, m), _pair(j, k))}
        for (i, j), (k, m) in combinations_with_replacement(_FACTORS, 2)
    ]
    found = np.empty((len(forms), len(forms), t11.shape[-1]))
    for row, column in combinations_with_replacement(range(len(forms)), 2):
        pairs = [(*first, *second) for first in forms[row] for second in forms[column]]
        total = sum(y[a, c] * y[b, d] + y[a, d] * y[b, c] for a, b, c, d in pairs)
        found[row, column] = found[column, row] = (total * chances).sum(axis=0) / (2 * len(pairs))
    return np.moveaxis(found, -1, 0)


def _pair(first: int, second: int) -> int:
    return _PAIRS.index((min(first, second), max(first, second)))
