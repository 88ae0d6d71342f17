"""Measuring speckle in patches of an image: arrays of (patch, row, column), NaN where invalid.

Complex samples show their correlation directly. Intensities mix speckle with texture, which the
mixed difference z(0,0) − z(i,0) − z(0,j) + z(i,j) parts: it cancels whatever is smooth over i rows
or j columns, and a quarter of its mean square is ⟨z²⟩ (1 − ρ(i)) (1 − ρ(j)) / (L + 1).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..arrays import Array, Values
from .speckle import MEASURED, Speckle

PATCH = 32
FEWEST_PIXELS = 900
_LONGEST_LAG = 14
_FEWEST_VALID = 0.7
_MOST_TEXTURE = 0.35  # of a mixed difference; more would be a guess
_MOST_LOOKS = 1e5  # smoother than this is a formula, or rounding


@dataclass(frozen=True)
class Measurement:
    speckle: Speckle
    pixels: int
    """How many went into it."""
    by_polarimetry: bool = False
    """Whether the matrices' shape, which no texture can change, gives or confirms the looks."""


def filled(patches: Array) -> Array:
    """Which patches have enough valid pixels to be measured."""
    return np.asarray(np.isfinite(patches).mean(axis=(1, 2)) >= _FEWEST_VALID)


def measure(planes: Sequence[Array], relative_looks: Values = 1.0) -> Measurement | None:
    """Of filled patches. None if they are too few, or hold no speckle.

    `planes` are one channel's I and Q, or one intensity, or the four planes of a 2×2 matrix.
    `relative_looks` says by what factor each patch has more looks than the answer.
    """
    if planes[0].size < FEWEST_PIXELS or min(planes[0].shape[1:]) < 8:
        return None
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        if len(planes) == 2:
            return _of_complex(planes[0] + 1j * planes[1])
        found = _of_intensity(planes[0], np.broadcast_to(relative_looks, len(planes[0])))
        if found is None or len(planes) == 1:
            return found
        looks = _looks_of_matrices(*planes)
    # Texture can only lower either count, and a fine one lowers that of the intensity more.
    if looks > 1.1 * found.speckle.looks or looks < 1.01:
        speckle = replace(found.speckle, looks=max(looks, 1), log_ratio=1.0)
        return Measurement(speckle, found.pixels, by_polarimetry=True)
    return replace(found, by_polarimetry=looks > 0.9 * found.speckle.looks)


def _looks_of_matrices(first: Array, real: Array, imag: Array, second: Array) -> float:
    """From 4·det/trace² of each matrix over its patch's mean, which averages (L − 1)/(L + ½).

    NaN if the channels are too coherent to tell, or the matrices have lost their noise.
    """
    planes = [plane.astype(np.float64) for plane in (first, real, imag, second)]
    a, x, y, b = (_means(plane)[:, None, None] for plane in planes)
    scale = a * b - x * x - y * y
    determinants = (planes[0] * planes[3] - planes[1] ** 2 - planes[2] ** 2) / scale
    traces = (b * planes[0] + a * planes[3] - 2 * (x * planes[1] + y * planes[2])) / scale
    means = _means(4 * determinants / traces**2)[(scale > 1e-4 * a * b).ravel()]
    roundness = float(np.median(means)) if means.size else np.nan
    return (1 + roundness / 2) / (1 - roundness) if -1e-3 < roundness < 1 - 1e-4 else np.nan


def _of_complex(patches: Array) -> Measurement | None:
    power = np.abs(patches).astype(np.float64) ** 2
    kept = _smoothest(power)
    if not kept.size:
        return None
    samples = patches[kept] / np.sqrt(_means(power[kept]))[:, None, None]
    samples = np.nan_to_num(samples).astype(np.complex64)
    down, across = _coherences(samples), _coherences(samples.transpose(0, 2, 1))
    return Measurement(Speckle(1.0, down, across, MEASURED), np.count_nonzero(samples))


def _coherences(samples: Array) -> tuple[float, ...]:
    """The squared modulus of the correlation between rows, lag by lag until it fades.

    Each pair of rows is taken alone, as the Doppler centroid of a burst turns from row to row.
    One half of the pair times the conjugate of the other has no bias from their own noise.
    """
    half = samples.shape[2] // 2 - 1
    halves = np.stack([samples[..., :half], samples[..., -half:]])
    power = np.abs(halves) ** 2
    floor = max(0.004, 0.8 / np.sqrt(samples.size))
    found = []
    for lag in range(1, min(_LONGEST_LAG, samples.shape[1] // 2) + 1):
        products = (halves[:, :, lag:] * halves[:, :, :-lag].conj()).sum(axis=3)
        first, second = power[:, :, lag:], power[:, :, :-lag]
        powers = (first * (second > 0) + second * (first > 0)).sum(axis=3) / 2
        rho = (products[0] * products[1].conj()).real.sum() / (powers[0] * powers[1]).sum()
        if not rho > floor:
            break
        found.append(min(float(rho), 1.0))
    return tuple(found)


def _of_intensity(patches: Array, relative_looks: Array) -> Measurement | None:
    kept = _smoothest(patches)
    z = (patches[kept] / _means(patches[kept])[:, None, None]).astype(np.float32)
    weights = relative_looks[kept] / _means(z * z)
    typical = _typical(_mixed_squares(z, 3, 3) * weights)
    if not typical.any():
        return None
    z, weights, relative_looks = z[typical], weights[typical], relative_looks[kept][typical]
    reach = _reach(z), _reach(z.transpose(0, 2, 1))
    contrast = _without_texture(z, weights, *reach)
    if not 1 / _MOST_LOOKS < (whole := contrast(*reach)) < 1:
        return None
    looks = 1 / whole - float(np.mean(1 / relative_looks))
    down = tuple(max(1 - contrast(lag, reach[1]) / whole, 0) for lag in range(1, reach[0]))
    across = tuple(max(1 - contrast(reach[0], lag) / whole, 0) for lag in range(1, reach[1]))
    log_ratio = 1.0
    if not (z < 0).any():
        variance = _without_texture(np.log(z), relative_looks, *reach)(*reach)
        log_ratio = float(np.clip(_looks_of_log_variance(variance) / looks, 1, 1.3))
    speckle, pixels = Speckle(looks, down, across, MEASURED, log_ratio), int(np.isfinite(z).sum())
    error = np.sqrt((6 + 6 / looks) / (pixels * speckle.share(np.inf, np.inf)))
    return Measurement(replace(speckle, error=float(error)), pixels)


def _without_texture(
    z: Array, weights: Array, rows: int, columns: int
) -> Callable[[int, int], float]:
    """The speckle's mean mixed square by lags, given how many rows and columns it reaches.

    Beyond that reach the mixed square grows by texture alone. A texture of Gaussian correlation
    is fitted to the growth, and what it adds within the reach is taken off.
    """

    def measured(down: int, across: int) -> float:
        return float(np.nanmean(_mixed_squares(z, down, across) * weights))

    widths = np.geomspace(max(rows, columns, 2) / 2, 16, 24)[:, None]

    def textures(down: Values, across: Values) -> Array:
        return np.expm1(-((down / widths / 2) ** 2)) * np.expm1(-((across / widths / 2) ** 2))

    further = np.arange(4)
    curve = np.array([measured(rows + lag, columns + lag) for lag in further])
    shapes = textures(rows + further, columns + further)
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    sizes = np.maximum(centred @ curve, 0) / (centred**2).sum(axis=1)
    best = np.argmax(sizes * (centred @ curve))
    size = min(sizes[best], _MOST_TEXTURE * curve[0] / shapes[best, 0])
    return lambda down, across: measured(down, across) - size * textures(down, across)[best].item()


def _means(planes: Array, axis: tuple[int, ...] = (1, 2)) -> Array:
    means = planes.mean(axis, np.float64)
    if np.isfinite(means).all():
        return np.asarray(means)
    known = np.isfinite(planes)
    return np.asarray(np.where(known, planes, 0).sum(axis, np.float64) / known.sum(axis))


def _smoothest(power: Array) -> Array:
    """The indices of the patches that vary least between blocks of pixels, and hold no flat fill.

    Judging them by single pixels would pick those whose speckle happens to be mild.
    """
    count, height, width = power.shape
    blocks = power[:, : height // 4 * 4, : width // 4 * 4]
    blocks = blocks.reshape(count, 4, height // 4, 4, width // 4)
    means = _means(blocks, (2, 4))
    level = _means(means)
    spread = _means((means / level[:, None, None] - 1) ** 2)
    is_flat = np.fmax.reduce(blocks, (2, 4)) == np.fmin.reduce(blocks, (2, 4))
    usable = np.flatnonzero(~is_flat.any(axis=(1, 2)) & (level > 0) & np.isfinite(spread))
    if not usable.size:
        return usable
    limit = 3 * np.quantile(spread[usable], 0.1)
    enough = np.sort(spread[usable])[:16][-1]
    return np.asarray(usable[spread[usable] <= max(limit, enough)])


def _mixed_squares(z: Array, rows: int, columns: int) -> Array:
    steps = z[:, rows:] - z[:, :-rows]
    return _means((steps[:, :, columns:] - steps[:, :, :-columns]) ** 2) / 4


def _typical(contrasts: Array) -> Array:
    """Leaves out the patches that hold a ship or a spike."""
    logs = np.log(contrasts)
    known = np.isfinite(logs)
    if not known.any():
        return known
    away = np.abs(logs - np.median(logs[known]))
    return np.asarray(away <= max(5 * np.median(away[known]), 0.2))


def _reach(z: Array) -> int:
    """The fewest rows apart at which the speckle is independent.

    The mixed difference grows with the lag: steeply while the speckle decorrelates, and from
    then on by texture. Texture's steps are small, and either even, or far larger when the
    difference spans more columns too.
    """
    longest = min(_LONGEST_LAG, z.shape[1] // 2)
    noise = max(0.005, 3 / np.sqrt(z.size))
    curves = [[0.0, 0.0]]
    for lag in range(1, longest + 1):
        curves.append([float(np.nanmean(_mixed_squares(z, lag, across))) for across in (1, 4)])
        if lag < 3:
            continue
        steps = np.diff(curves, axis=0) / curves[-3]
        (*earlier, step, after), wider = steps[:, 0], steps[-2, 1]
        has_faded = step < 0.05 and step < max(2 * after, noise)
        is_even = step < min(0.25 * max(earlier), 1.3 * after)
        is_fine_texture = step < 0.08 and wider > max(2 * step, 0.04)
        if has_faded or is_even or is_fine_texture:
            return lag - 2
    return longest


def _looks_of_log_variance(variance: float) -> float:
    """Inverts the trigamma function, from its recurrence and its asymptotic series."""
    looks = np.geomspace(_MOST_LOOKS, 0.1, 600)
    far = looks + 4
    trigamma = sum(1 / (looks + k) ** 2 for k in range(4)) + 1 / far + 0.5 / far**2 + 1 / 6 / far**3
    return float(np.exp(np.interp(np.log(variance), np.log(trigamma), np.log(looks))))
