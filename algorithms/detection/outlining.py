"""Outlines of dark features, halfway between their level and the sea's.

Each is smoothed no more than its contrast needs, and a line only along itself.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, Box
from .cells import cell_sums, interpolated, repeated, robust_spread
from .dark_lines import Trace
from .packed_image import PackedImage, without_negatives
from .patches import Patch, affordable, cut, scaled, shape_of

# Gaussian deviations across a line and along it, in cells
_KERNELS = (
    (0, 0),
    (0.5, 0.5),
    (0.6, 1.5),
    (0.6, 3),
    (0.7, 5),
    (1, 7),
    (1.5, 9),
    (2.2, 12),
    (3.3, 16),
)
_CLEAR = 6.0  # times the sea's spread, at which more smoothing gains nothing
_SEA_CELLS = 8
_GAP = 17  # cells
_MOST_SAMPLES = 600
_MOST_CELLS = 60_000
_EVERY_WAY = np.ones((3, 3), bool)


def local_mean(values: Array, weights: Array, deviation: float) -> Array:
    """A Gaussian mean, which tends to that of all the values where none is near."""
    from scipy.ndimage import gaussian_filter

    weights = weights.astype(np.float32)
    weighted = np.where(weights > 0, values, 0) * weights
    total, weight = (gaussian_filter(p, deviation, mode="constant") for p in (weighted, weights))
    trace = 1e-4 * weights.max()
    return np.asarray((total + trace * weighted.sum() / weights.sum()) / (weight + trace))


def _sea_under(power: Array, feature: Array, deviation: float) -> Array | None:
    """The sea's level, carried across a feature from both of its sides. Ships are left out."""
    sea = ~feature & ~np.isnan(power)
    if sea.sum() < 10:
        return None
    usual = np.median(power[sea])
    level = local_mean(power, sea & (power <= 6 * usual), deviation)
    return level if usual > 0 else None


@dataclass(frozen=True)
class _View:
    """The surroundings of a trace, in its own cells and in finer ones."""

    trace: Trace
    factor: int
    """Of the finer cells."""

    @cached_property
    def box(self) -> Box:
        return self.trace.box(_SEA_CELLS)

    @property
    def fine_box(self) -> Box:
        return scaled(self.box, self.trace.factor, self.factor)

    @property
    def each(self) -> int:
        return self.trace.factor // self.factor

    @property
    def points(self) -> tuple[Array, Array]:
        return self.trace.rows - self.box[0].start, self.trace.columns - self.box[1].start

    def plane(self, values: Array | bool) -> Array:
        """With a value at each point of the trace."""
        plane = np.zeros(shape_of(self.box), np.asarray(values).dtype)
        plane[self.points] = values
        return plane

    def along(self, values: Array, deviation: float) -> Array:
        """The points' values, smoothed and spread beside them. The significant ones count most."""
        weights = (self.trace.significance / self.trace.peak) ** 4
        return local_mean(self.plane(values), self.plane(weights), deviation)

    def finely(self, plane: Array, smoothly: bool = False) -> Array:
        return (interpolated if smoothly else repeated)(plane, self.each, shape_of(self.fine_box))


def outline_of_trace(image: PackedImage, trace: Trace) -> list[Patch]:
    from scipy.ndimage import binary_dilation

    # Bars that reach a strong feature with one end stand out too.
    trace = trace.part(trace.significance >= min(0.3 * trace.peak, 8))
    factor = affordable(trace.box(_SEA_CELLS), trace.factor, max(trace.factor // 8, 1))
    while trace.rows.size * trace.factor**2 > _MOST_CELLS * factor**2:
        factor *= 2
    view = _View(trace, min(factor, trace.factor))
    region = binary_dilation(view.plane(True), _EVERY_WAY, 2)
    coarse, added = without_negatives(image.read(view.box, trace.factor))
    if (sea := _sea_under(coarse, region, 3)) is None:
        return []
    ratio = (image.read(view.fine_box, view.factor) + added) / view.finely(sea, smoothly=True)
    known = ~np.isnan(ratio)
    inside = view.finely(region) & known
    around = view.finely(binary_dilation(region, _EVERY_WAY, 4) & ~region) & known
    if not (inside.any() and around.any()):
        return []
    ratio = np.where(known, np.minimum(ratio, 1 + 4 * robust_spread(ratio[around] - 1)), 1)
    return _parts(view, *_below_halfway(view, ratio, inside, around))


def _below_halfway(view: _View, ratio: Array, inside: Array, around: Array) -> tuple[Array, float]:
    """The dark cells, and how many of them chance may put together."""
    trace = view.trace
    angles = view.finely(
        np.arctan2(*(view.along(f(2 * trace.angles), 3) for f in (np.sin, np.cos))) / 2
    )
    top = trace.significance >= 0.8 * trace.peak
    heart = view.finely(view.plane(top)) & inside
    kernel, noise = _kernel_for(ratio, angles, heart, around, view.each)
    smooth = np.ones(ratio.shape, np.float32)
    smooth[inside] = _smoothed(ratio, np.nonzero(inside), angles, kernel)
    level = _along_floor(smooth, view.points, view.each, noise)
    floor = np.clip(view.along(level, 4), 0, 1 - 0.8 * (1 - level[top].mean()))
    limit = view.finely(np.minimum((1 + floor) / 2, 1 - 2 * noise), smoothly=True)
    return inside & (smooth < limit), 6 * (1 + kernel[0]) * (1 + kernel[1] / 2)


def _parts(view: _View, dark: Array, speck: float) -> list[Patch]:
    """Without specks, and what lies where the trace is weak. The most significant comes first."""
    from scipy.ndimage import label, maximum_filter

    trace, (labels, _) = view.trace, label(dark, _EVERY_WAY)
    sizes = np.bincount(labels.ravel())
    anchors = view.plane(trace.strong & (trace.significance >= min(0.5 * trace.peak, 9)))
    kept = np.bincount(labels[view.finely(anchors)], minlength=len(sizes)) > 0
    kept &= sizes >= min(sizes[1:].max(initial=0) / 4, speck)
    kept[0] = False
    mask, strength = kept[labels], view.plane(trace.significance)
    # Parts that lie far apart are features of their own, which the sea's pattern has linked.
    groups, count = label(maximum_filter(cell_sums(mask, view.each), _GAP))
    parts = (
        Patch.of(
            mask & view.finely(group), view.fine_box, view.factor, float(strength[group].max())
        )
        for group in (groups == number for number in range(1, count + 1))
    )
    return sorted(filter(None, parts), key=lambda part: -part.significance)


def _along_floor(smooth: Array, points: tuple[Array, Array], each: int, noise: float) -> Array:
    """The level of the feature's floor beside each point, less what noise adds to a minimum."""
    from scipy.ndimage import minimum_filter

    lowest = smooth.reshape(smooth.shape[0] // each, each, -1, each).min(axis=(1, 3))
    lowest = minimum_filter(lowest, 3)[points]
    return np.asarray(lowest * (1 + noise))


def _kernel_for(
    ratio: Array, angles: Array, core: Array, around: Array, each: int
) -> tuple[tuple[float, float], float]:
    """The least smoothing that parts the feature from the sea, and the sea's spread under it."""
    places = [np.argwhere(where) for where in (core if core.any() else around, around)]
    places = [each_[:: len(each_) // _MOST_SAMPLES + 1] for each_ in places]
    at, count = tuple(np.concatenate(places).T), len(places[0])
    best: tuple[float, tuple[float, float], float] = -np.inf, _KERNELS[0], 1.0
    for kernel in _KERNELS:
        if kernel[0] > 1.2 * each:
            break
        values = _smoothed(ratio, at, angles, kernel)
        noise = max(robust_spread(values[count:] - np.median(values[count:])), 1e-3)
        clarity = (1 - max(float(np.percentile(values[:count], 20)), 0)) / noise
        if clarity > 1.08 * best[0]:
            best = clarity, kernel, noise
        if clarity >= _CLEAR:
            break
    return best[1:]


def _smoothed(
    ratio: Array, at: tuple[Array, ...], angles: Array, kernel: tuple[float, float]
) -> Array:
    from scipy.ndimage import gaussian_filter

    across, along = kernel
    plane = gaussian_filter(ratio, across, truncate=3) if across else ratio
    if along <= across:
        return np.asarray(plane[at])
    steps: Array = np.arange(0, 2 * along + 0.1, max(1.5 * across, 1), dtype=np.float32)
    steps = np.concatenate([-steps[:0:-1], steps])
    weights = np.exp(-0.5 * (steps / along) ** 2)
    down, right, total = np.sin(angles[at]), np.cos(angles[at]), np.zeros(len(at[0]), np.float32)
    for step, weight in zip(steps, weights / weights.sum()):
        rows = np.clip(at[0] + np.rint(step * down).astype(int), 0, plane.shape[0] - 1)
        columns = np.clip(at[1] + np.rint(step * right).astype(int), 0, plane.shape[1] - 1)
        total += weight * plane[rows, columns]
    return total


def outline_of_area(
    image: PackedImage, rough: Patch, sea: Array, least: float | None
) -> Patch | None:
    """A wide area, with its border redrawn in finer cells. `sea` is its level, on the area's grid.

    `least` is the ratio of powers that the user has set, if any.
    """
    from scipy.ndimage import binary_dilation, binary_erosion, gaussian_filter, label

    box = scaled(rough.box, 1, 1, 2)
    area = rough.cover(box, rough.factor) > 0
    factor = min(affordable(box, rough.factor), rough.factor)
    each, fine_box = rough.factor // factor, scaled(box, rough.factor, factor)
    level = cut(sea, box, fill=np.nan)
    if np.isnan(level).all():
        return rough
    level = np.where(np.isnan(level), np.nanmedian(level), level)
    ratio = image.read(fine_box, factor) / interpolated(level, each, shape := shape_of(fine_box))
    known = ~np.isnan(ratio)
    core, reach = binary_erosion(area, iterations=3), binary_dilation(area, _EVERY_WAY)
    core, area, reach = (repeated(mask, each, shape) & known for mask in (core, area, reach))
    if not area.any():
        return None
    noise = np.nan_to_num(robust_spread(ratio[known & ~area] - 1))
    ratio = np.minimum(ratio, 1 + 4 * noise)
    floor = float(np.clip(ratio[core if core.any() else area].mean(), 0, 0.9))
    deviation = float(np.clip(2.5 * noise / (1 - floor), 0.3, each))
    smooth = gaussian_filter(np.where(known, ratio, floor), deviation)
    labels, _ = label(core | (reach & (smooth < max(least or 0, (1 + floor) / 2))))
    sizes = np.bincount(labels.ravel())
    kept = sizes >= sizes[1:].max(initial=0) / 20
    kept[0] = False
    return Patch.of(kept[labels], fine_box, factor, rough.significance)
