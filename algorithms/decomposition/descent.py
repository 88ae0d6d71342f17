"""Levenberg–Marquardt steps for many small problems at once, within bounds."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..arrays import Array

Local = tuple[Array, Array, Array]
"""Per window: the cost (n) in units of χ²/2, its gradient (n, p) and its curvature (n, p, p)."""


def _unit_diagonal(matrices: Array) -> tuple[Array, Array]:
    scale = np.sqrt(np.maximum(np.einsum("nii->ni", matrices), 1e-200))
    unit = matrices / (scale[:, :, None] * scale[:, None, :])
    return np.nan_to_num(unit, posinf=0, neginf=0), scale


def inverse(matrices: Array, ridge: float = 1e-10) -> Array:
    """Of positive semi-definite matrices, whatever the units of their rows.

    By Gauss–Jordan elimination of all at once. `numpy.linalg.inv` wakes OpenBLAS's threads for
    each small matrix, and they then spin on the cores that the tiles need.
    """
    unit, scale = _unit_diagonal(matrices)
    size = unit.shape[-1]
    work = np.moveaxis(unit + ridge * np.eye(size), 0, -1).copy()
    for k in range(size):
        column = work[:, k].copy()
        work[:, k], work[k, k] = 0, 1
        row = work[k] / column[k]
        work -= column[:, None] * row
        work[k] = row
    return np.ascontiguousarray(np.moveaxis(work, -1, 0)) / (scale[:, :, None] * scale[:, None, :])


def minimise(
    local: Callable[[Array, Array], Local],
    start: Array,
    lower: Array,
    upper: Array,
    iterations: int,
    settled: float = 1e-3,
) -> tuple[Array, Local]:
    """`local(parameters, windows)` describes the cost near parameters (p, n) of those windows.

    A window is left alone once a step promises a fall in χ² of under `settled`, so its result
    does not depend on the others.
    """
    x = start.T.copy()
    active = np.arange(len(x))
    cost, gradient, curvature = local(x.T, active)
    damping = np.full(len(x), 1e-6)
    for _ in range(iterations):
        here, slope = x[active], np.nan_to_num(gradient[active])
        at_bound = ((here <= lower) & (slope > 0)) | ((here >= upper) & (slope < 0))
        free = ~(at_bound | (lower == upper))
        unit, scale = _unit_diagonal(curvature[active])
        unit = unit * (free[:, :, None] & free[:, None, :])
        unit += damping[active, None, None] * np.eye(x.shape[1])
        step = -np.linalg.solve(unit, (slope * free / scale)[..., None])[..., 0] / scale
        going = -(step * slope).sum(axis=1) > settled
        active, trial = active[going], np.clip(here + step, lower, upper)[going]
        if not active.size:
            break
        found = local(trial.T, active)
        better = found[0] < cost[active]
        x[active[better]] = trial[better]
        for kept, new in zip((cost, gradient, curvature), found):
            kept[active[better]] = new[better]
        damping[active] = np.where(
            better, damping[active] / 5 + 1e-9, np.maximum(damping[active] * 10, 1e-3)
        )
    return x.T, (cost, gradient, curvature)


def with_differences(function: Callable[[Array], Array], parameters: Array) -> tuple[Array, Array]:
    """A function's values (..., n) and forward differences (..., p, n), from one call."""
    step = 1e-7 * (np.abs(parameters) + 0.1)
    count = len(parameters)
    values = function(parameters[:, None] + np.eye(count, count + 1, 1)[:, :, None] * step[:, None])
    return values[..., 0, :], (values[..., 1:, :] - values[..., :1, :]) / step
