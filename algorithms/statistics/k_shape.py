"""Estimators of the K distribution's shape ν.

Each takes a statistic of the intensity and removes what speckle of L looks contributes to it.
The rest measures the texture, and falls with ν. Thermal noise dilutes a texture τ to
(τ·SNR + 1)/(SNR + 1), which each statistic feels in its own way.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

import numpy as np

from ..arrays import Array, Values, in_chunks
from ..tables import Axis, Curve, Surface

Z_LOG_Z, NORMALISED_LOG, FRACTIONAL, SECOND_MOMENT = ESTIMATORS = (
    "z log z",
    "normalised log",
    "fractional moments",
    "second moment",
)
TERMS = {
    Z_LOG_Z: ("z", "log", "z_log"),
    NORMALISED_LOG: ("z", "log"),
    FRACTIONAL: ("z", "root"),
    SECOND_MOMENT: ("z", "z2"),
}
ORDERS = {Z_LOG_Z: 1 / 2, NORMALISED_LOG: 1 / 3, FRACTIONAL: 1 / 2, SECOND_MOMENT: 1.0}
"""Each statistic is a mean of d²/ds² ln⟨Zˢ⟩ over a range of s. This is the range's centre."""
LARGEST_SHAPE = 1000.0

_LOG_SHAPES = np.linspace(np.log(3 * LARGEST_SHAPE), np.log(1e-3), 400)
_LOG_STATISTIC = Axis(-10.0, 7.0, 851)
_LOG_SNR = Axis(np.log(0.01), np.log(1e8), 116)


def k_shape(
    means: Mapping[str, Array], estimator: str, looks: Values, noise: Array | None = None
) -> Array:
    """ν from the means of `TERMS[estimator]`; with `noise`, that of the surface under the noise.

    Clutter with no measurable texture gives LARGEST_SHAPE. It is NaN under −20 dB of SNR, and
    where the data is spikier than any ν above 0.001.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        snr = None if noise is None else means["z"] / noise - 1
    return shape_from(statistic_of(means, estimator), estimator, looks, snr)


def statistic_of(means: Mapping[str, Array], estimator: str) -> Array:
    """Of the intensity as it was measured, speckle and all. It is 0 for a constant one."""
    mean = means["z"]
    with np.errstate(invalid="ignore", divide="ignore"):
        if estimator == SECOND_MOMENT:
            return np.asarray(means["z2"] / (mean * mean) - 1)
        if estimator == Z_LOG_Z:
            return np.asarray(means["z_log"] / mean - means["log"])
        if estimator == NORMALISED_LOG:
            return np.asarray(np.log(mean) - means["log"])
        return np.asarray(np.log(np.sqrt(mean) / means["root"]))


def shape_from(statistic: Array, estimator: str, looks: Values, snr: Array | None = None) -> Array:
    """The second half of `k_shape`, which alone needs the looks."""

    def estimate(whole: Array, speckle: Array, *ratio: Array) -> dict[str, Array]:
        texture = whole - speckle
        if estimator == SECOND_MOMENT:
            texture /= 1 + speckle
        if ratio:
            inverse = _inverse_shape_in_noise(texture, estimator, *ratio)
        else:
            inverse = _inverse_shape(texture, estimator)
        return {"shape": 1 / np.maximum(inverse, 1 / LARGEST_SHAPE)}

    ratio = [] if snr is None else [snr]
    return in_chunks(estimate, statistic, _gamma_statistic(looks, estimator), *ratio)["shape"]


def _gamma_statistic(shape: Array | float, estimator: str) -> Array:
    """The statistic of a gamma variable. Those of speckle and texture add up."""
    from scipy.special import digamma, gammaln

    if estimator == NORMALISED_LOG:
        return np.log(shape) - digamma(shape)
    if estimator == FRACTIONAL:
        return np.log(shape) / 2 + gammaln(shape) - gammaln(shape + 0.5)
    return 1 / np.asarray(shape)


def _on_axis(statistic: Array) -> Array:
    return np.log(np.maximum(statistic, np.exp(_LOG_STATISTIC.first + 1e-6)))


def _inverse_shape(statistic: Array, estimator: str) -> Array:
    if estimator in (Z_LOG_Z, SECOND_MOMENT):
        return statistic
    return np.exp(-_clean_table(estimator)(_on_axis(statistic)))


def _inverse_shape_in_noise(statistic: Array, estimator: str, snr: Array) -> Array:
    snr = np.where(snr > np.exp(_LOG_SNR.first), snr, np.nan)
    undiluted = statistic * (1 + 1 / snr) ** 2  # exact for the second moment
    if estimator == SECOND_MOMENT:
        return undiluted
    log_snr = np.minimum(np.log(snr), _LOG_SNR.last)
    return np.exp(-_noisy_table(estimator)(log_snr, _on_axis(undiluted)))


def _inverted(statistics: Array) -> Array:
    """ln ν at the nodes of the statistic's axis, from the statistic at each of _LOG_SHAPES."""
    logs = np.log(statistics)
    rising = np.argmax(np.append(np.diff(logs) <= 0, True)) + 1
    return np.interp(_LOG_STATISTIC.nodes, logs[:rising], _LOG_SHAPES[:rising], right=np.nan)


@cache
def _clean_table(estimator: str) -> Curve:
    return Curve(_LOG_STATISTIC, _inverted(_gamma_statistic(np.exp(_LOG_SHAPES), estimator)))


@cache
def _noisy_table(estimator: str) -> Surface:
    from scipy.special import gammaln

    log_texture, spacing = np.linspace(-45, 11, 5601, retstep=True)
    texture, shape = np.exp(log_texture), np.exp(_LOG_SHAPES)[:, None]
    weights = spacing * np.exp(shape * (np.log(shape) + log_texture - texture) - gammaln(shape))
    weights[:, 0] += 1 - weights.sum(axis=1)  # textures below the grid are lost in the noise
    rows = []
    for snr in np.exp(_LOG_SNR.nodes):
        diluted = (texture * snr + 1) / (snr + 1)
        if estimator == Z_LOG_Z:
            statistics = weights @ ((diluted - 1) * np.log(diluted))
        elif estimator == NORMALISED_LOG:
            statistics = weights @ (diluted - 1 - np.log(diluted))
        else:
            statistics = -np.log1p(-weights @ (np.sqrt(diluted) - 1) ** 2 / 2)
        rows.append(_inverted(statistics * (1 + 1 / snr) ** 2))
    return Surface(_LOG_SNR, _LOG_STATISTIC, np.array(rows))
