"""Solutions in closed form."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, sinc
from ..sea.sinc_roots import sinc_roots
from .model import BETA, DELTA, FRACTION, LOWER, PURITY, UPPER, bounded, feature, surface
from .observed import without_noise

_FAMILY_POINTS = 65
_BRACKETS, _HALVINGS = 10, 10


def _delta_of(t22: Array, t33: Array) -> Array:
    lower_root, _, _ = sinc_roots((t22 - t33) / np.abs(t22 + t33))
    return np.clip(np.nan_to_num(lower_root), LOWER[DELTA], UPPER[DELTA])


def _with_volume(signal: Array, fraction: Array, delta: Array, beta: Array) -> Array:
    """All parameters, with ρ from what the surface leaves of T11."""
    span = signal[0] + signal[1] + signal[3]
    first = (signal[0] / span - fraction / (1 + beta * beta)) / (1 - fraction)
    rho = (3 * first - 1) / (1 + np.maximum(first, 0))
    return np.stack(np.broadcast_arrays(span, fraction, delta, rho, beta, 0.0, 1.0))


def _weighted_matrix(clean: Array) -> Array:
    """The pixels' mean matrix, of span 1, when each counts by its share of surface.

    The volume has no mean c = Re k1k2*, so ⟨|k1|²c⟩, ⟨|k2|²c⟩, ⟨2c² − |k1k2|²⟩ and 2⟨|k3|²c⟩ are
    in proportion to its four elements, whatever the texture. It holds 1 − (1 − purity)(1 − fs) of
    surface. The paper's ⟨|kᵢ|⁴⟩ would call for differences of nearly equal numbers.
    """
    t11, t22, t33 = clean[feature(0, 2)], clean[feature(1, 2)], 2 * clean[feature(2, 3)]
    t12 = 2 * clean[feature(2, 2)] - clean[feature(0, 1)]
    return np.stack([t11, t22, t12, t33]) / (t11 + t22 + t33)


def with_purity(parameters: Array, clean: Array) -> Array:
    """These parameters, with the purity that the features without noise then ask for."""
    share = _weighted_matrix(clean)[2] / surface(parameters[DELTA], parameters[BETA])[2]
    found = parameters.copy()
    found[PURITY] = 1 - (1 - share) / (1 - parameters[FRACTION])
    return found


def algebraic(features: Array, noise: Array, mixed: Array | bool = True) -> Array:
    """The paper's route, through moments from which the volume drops out. It is not bounded.

    For pure pixels the weighted matrix is Ts. For `mixed` ones it still holds some volume.
    """
    clean = without_noise(features, noise)
    signal, weighted = clean[:4], _weighted_matrix(clean)
    mean = signal / (signal[0] + signal[1] + signal[3])
    t11, t22, t12, t33 = np.where(mixed, _surface_beyond(mean, weighted), weighted)
    delta = _delta_of(t22, t33)
    beta = np.clip(t12 / (t11 * sinc(2 * delta)), LOWER[BETA], None)
    fraction = np.minimum(mean[2] / surface(delta, beta)[2], UPPER[FRACTION])
    return with_purity(_with_volume(signal, fraction, delta, beta), clean)


def _surface_beyond(mean: Array, weighted: Array) -> Array:
    """Ts, up to a factor. Both matrices lie on the line from Tv to Ts.

    Tv is where T12 is zero, and Ts where T12² first reaches T11 (T22 + T33) sinc² 2δ.
    """
    inside = np.clip((mean * weighted[2] - weighted * mean[2]) / (weighted[2] - mean[2]), 0, 1)

    def excess(share: Array) -> Array:
        t11, t22, t12, t33 = weighted - share * inside
        return np.asarray(t22 + t33 - t12 * t12 / (t11 * sinc(2 * _delta_of(t22, t33)) ** 2))

    most = np.fmin(*(weighted / inside)[[1, 3]])
    high = most
    for part in np.linspace(1, 0, _BRACKETS, endpoint=False):
        high = np.where(excess(part * most) < 0, part * most, high)
    low = high - most / _BRACKETS
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        short = excess(middle) > 0
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    before, after = excess(low), excess(high)
    share = np.where(excess(0 * most) > 0, low + (high - low) * before / (before - after), 0)
    return np.asarray(weighted - np.clip(share, 0, most) * inside)


def second_order_family(signal: Array, count: int = _FAMILY_POINTS) -> Array:
    """Parameters (7, count, windows) that all give this mean matrix. Some may be out of bounds.

    They are spaced by the volume's power in T33, which unlike δ has no singular point at 45°.
    """
    t11, t22, t12, t33 = signal
    in_volume = np.minimum(t22, t33) * (1 - np.linspace(0.01, 1, count)[:, None] ** 2)
    delta = _delta_of(t22 - in_volume, t33 - in_volume)
    tilted = t22 + t33 - 2 * in_volume
    flat = t12 * t12 / (tilted * sinc(2 * delta) ** 2)
    return _with_volume(signal, (flat + tilted) / (t11 + t22 + t33), delta, np.sqrt(tilted / flat))


def second_order(signal: Array) -> tuple[Array, Array]:
    """The middle of the family's allowed part, and the spread of the parameters over that part."""
    family = second_order_family(signal)
    inside = bounded(family)
    excess = np.nan_to_num(np.abs(family - inside).sum(axis=0), nan=np.inf)
    allowed = excess <= excess.min(axis=0)
    middle = np.argmax(2 * np.cumsum(allowed, axis=0) >= allowed.sum(axis=0), axis=0)
    chosen = inside[:, middle, np.arange(middle.size)]
    spread = np.sqrt((allowed * (inside - chosen[:, None]) ** 2).sum(axis=1) / allowed.sum(axis=0))
    return chosen, np.where(allowed.sum(axis=0) > 1, spread, np.nan)
