"""What one tile adds to a region's tally."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Callable

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...algorithms.decomposition import observed
from ...algorithms.polarimetry import bases, phase
from ...algorithms.statistics import moments
from ...algorithms.statistics.histogram import count_logs
from ...algorithms.statistics.k_shape import TERMS
from ...algorithms.windows import Window, WindowAverage
from ...scenes.layout import INCIDENCE
from ...scenes.separable import Terms
from ...scenes.tiling import Rect
from ..engine.phase_spread import preaveraged
from ..engine.tiles import Tile, reach
from . import descriptors
from .levels import add_levels
from .plan import PHASE_WINDOW, Plan
from .range_bins import RangeBins
from .tally import SAMPLES, SPECKLE_VARIANCE, Tally, histogram

Trend = Callable[[Array], Array]
"""A channel's brightness relative to its mean, by position along the range."""

_SPREADS = ("pr_db", "entropy", "anisotropy", "alpha", "beta1_x2bragg", "beta1_matrix", "beta_eq6")


def margin_for(plan: Plan, step: int) -> int:
    if plan.basis is None and not plan.in_full:
        return 0
    return (max(plan.settings.window, PHASE_WINDOW) + step) // 2 + plan.preaverage // 2 + 1


def _only(where: Array, plane: Array, otherwise: int = 0) -> Array:
    return plane if where.all() else np.where(where, plane, plane.dtype.type(otherwise))


class Lattice:
    """Windows at regular steps from a tile's corner, over planes that have the tile's margin."""

    def __init__(self, tile: Tile, bins: RangeBins, size: int, step: int, extra: int = 0) -> None:
        window, rect = Window.square(size, step), tile.output
        outputs = Rect(0, 0, window.columns.outputs(rect.width), window.rows.outputs(rect.height))
        padded = Rect(0, 0, rect.width, rect.height).grown(tile.margin)
        self._slices = reach(outputs, window).grown(extra).slices_in(padded)
        self.valid = self.cut(tile.pixels.valid)
        inner = self.valid[extra : -extra or None, extra : -extra or None]
        self.windows = WindowAverage(inner, window, tile.checkpoint)
        self.usable = 2 * self.windows.count >= window.area
        self.index = bins.index(
            rect.row + np.arange(outputs.height) * step + (step - 1) / 2,
            rect.column + np.arange(outputs.width) * step + (step - 1) / 2,
        )
        every = -(-size // step)  # counted from the scene's corner, so tiles do not matter
        self.apart = np.outer(
            (rect.row // step + np.arange(outputs.height)) % every == 0,
            (rect.column // step + np.arange(outputs.width)) % every == 0,
        )
        """Windows that do not overlap each other."""

    def cut(self, plane: Array) -> Array:
        return plane[self._slices]


class Measurement:
    def __init__(
        self, tile: Tile, plan: Plan, bins: RangeBins, step: int, with_histograms: bool = True
    ) -> None:
        self._tile, self._plan, self._step = tile, plan, step
        self._with_histograms = with_histograms
        self.tally = Tally(bins)
        pixels, rect = tile.pixels, tile.output
        self._valid = tile.inner(pixels.valid)
        self._held = {c: pixels.of_channel(c).valid for c in pixels.layout.channels}
        """Each channel's valid pixels. They differ only in detected data."""
        zeroed = {
            name: _only(self._held.get(name[-2:], pixels.valid), pixels.bands[name])
            for name in pixels.layout.bands
        }
        self._zeroed = replace(pixels, bands=zeroed)
        self._samples = self._zeroed.samples
        self._grid = rect.row + np.arange(rect.height), rect.column + np.arange(rect.width)
        self._index = bins.index(*self._grid)
        self._blocks = Lattice(tile, bins, plan.settings.window, step) if plan.in_full else None
        self._window_means: dict[str, Array] = {}

    def run(self, trends: Mapping[str, Trend]) -> Tally:
        counts = self._counts(self._valid)
        self.tally.add(SAMPLES, counts, self._index)
        relative_looks = self._plan.scene.acquisition.relative_looks(self._grid[1])
        # Counts that are summed along the rows no longer tell their sub-swaths.
        by_column = counts if counts.shape[1] > 1 else self._valid
        self.tally.add(SPECKLE_VARIANCE, by_column / relative_looks, self._index)
        self._ancillary()
        for channel in self._plan.channels:
            power = self._add_power(channel, self._held.get(channel, self._tile.pixels.valid))
            if self._plan.has_speckle:
                if channel in trends:
                    power = power / trends[channel](self.tally.bins.position(*self._grid))
                self._texture(channel, power)
        if (basis := self._plan.basis) is not None:
            for number, plane in enumerate(self._samples.matrix_planes(basis)):
                self._add(f"matrix {number}", plane)
            self._phase()
        elif self._plan.scene.layout.is_quad:
            crossed = [held for c, held in self._held.items() if c[0] != c[1]]
            self._add_power(bases.CROSS, np.logical_and.reduce(crossed))
        if self._plan.has_fourth_moments:
            self._fourth_moments()
        if self._blocks is not None:
            self._windows(self._blocks)
        return self.tally

    def _counts(self, mask: Array) -> Array:
        """In the shape of the bins' index, as are `_products`."""
        if mask.all():
            return np.full(self._index.shape, mask.size / self._index.size)
        return self._products(mask)

    def _products(self, *planes: Array) -> Array:
        """Summed over each line of one range, without the plane of products ever being made."""
        if self._is_long_profile and planes[0].dtype == np.float32:
            return moments.sums_down(*planes)[None]
        if len(planes) == 1:
            summed = tuple(axis for axis, side in enumerate(self._index.shape) if side == 1)
            return np.asarray(planes[0].sum(axis=summed, dtype=float, keepdims=True))
        kept = "".join(axis for axis, side in zip("ij", self._index.shape) if side > 1)
        sums = np.einsum(",".join(["ij"] * len(planes)) + f"->{kept}", *planes, dtype=float)
        return np.reshape(sums, self._index.shape)

    def _add(self, name: str, plane: Array) -> None:
        self._tile.checkpoint()
        self.tally.add(name, self._tile.inner(plane), self._index)
        if self._blocks is not None:
            self._window_means[name] = self._blocks.windows(self._blocks.cut(plane))

    def _add_power(self, channel: str, held: Array) -> Array:
        self._tile.checkpoint()
        name, count = f"power {channel}", f"{SAMPLES} {channel}"
        power = _only(held, self._zeroed.power(channel))
        self.tally.add(count, self._counts(self._tile.inner(held)), self._index)
        self.tally.add(name, self._products(self._tile.inner(power)), self._index, count)
        if self._blocks is not None:
            windows = self._blocks.windows.only(self._blocks.cut(held))
            means = windows(self._blocks.cut(power))
            self._window_means[name] = np.where(
                2 * windows.count >= windows.window.area, means, np.nan
            )
        return self._tile.inner(power)

    def _ancillary(self) -> None:
        pixels = self._tile.pixels
        for channel, band in pixels.floor_bands.items():
            self._add_ancillary(f"floor {channel}", band, self._held[channel])
        if INCIDENCE in pixels.bands:
            self._add_ancillary(INCIDENCE, INCIDENCE, pixels.valid)
            if self._with_histograms:
                angles = self._tile.inner(pixels.bands[INCIDENCE])[self._valid]
                self.tally.extremes = tuple(
                    f.reduce(angles, initial=np.nan) for f in (np.fmin, np.fmax)
                )

    def _add_ancillary(self, name: str, band: str, held: Array) -> None:
        tile, held = self._tile, self._tile.inner(held)
        if band in tile.pixels.smooth and self._is_long_profile and held.all():
            terms = tile.pixels.smooth[band].terms()
            sums = Terms(terms.down.sum(axis=1, keepdims=True), terms.across).plane()
        else:
            values = tile.inner(tile.pixels.bands[band])
            if not np.isfinite(sums := self._products(_only(held, values))).all():
                held = held & np.isfinite(values)
                sums = self._products(_only(held, values))
        self.tally.add(f"{name} count", self._counts(held), self._index, f"{name} count")
        self.tally.add(name, sums, self._index, f"{name} count")
        if self._blocks is not None:
            plane = self._blocks.cut(tile.pixels.bands[band])
            self._window_means[name] = self._blocks.windows.of_known(plane)

    def _texture(self, channel: str, power: Array) -> None:
        """Zeros count in the powers, and are left out of the logarithms."""
        own, count = f"{SAMPLES} {channel}", f"positive {channel}"
        if self._is_plain(power):
            sums = {name: each[None] for name, each in moments.column_sums(power).items()}
        else:
            sums = self._texture_sums(channel, power)
        self.tally.add(count, sums.pop("positive"), self._index)
        for name, each in sums.items():
            counted_by = count if name.startswith("log") else own
            self.tally.add(f"{channel} {name}", each, self._index, counted_by)

    def _is_plain(self, power: Array) -> bool:
        fits = self._is_long_profile and power.dtype == np.float32 and not self._needs_roots
        return fits and (self._tile.pixels.is_whole or power.min() >= 0)

    @property
    def _is_long_profile(self) -> bool:
        """Then whole columns are summed, for which there are quicker ways."""
        return len(self._index) == 1 and not (self._with_histograms or self._tile.margin)

    @property
    def _needs_roots(self) -> bool:
        return self._with_histograms or "root" in TERMS[self._plan.settings.estimator]

    def _texture_sums(self, channel: str, power: Array) -> dict[str, Array]:
        positive = power > 0
        z, log = power.astype(float), np.log(_only(positive, power, 1)).astype(float)
        z2, log2 = z * z, log * log
        terms = {"z": [z], "z2": [z2], "z3": [z2, z], "z4": [z2, z2], "z_log": [z, log]}
        terms.update(log=[log], log2=[log2], log3=[log2, log])
        if self._needs_roots:
            terms["root"] = [np.sqrt(np.maximum(z, 0))]
        if self._with_histograms:
            self.tally.histograms[channel] = count_logs(log if positive.all() else log[positive])
        sums = {name: self._products(*factors) for name, factors in terms.items()}
        return {**sums, "positive": self._counts(positive)}

    def _phase(self) -> None:
        side = self._plan.preaverage
        lattice = Lattice(self._tile, self.tally.bins, PHASE_WINDOW, self._step, side // 2)
        _, real, imag, _ = self._samples.matrix_planes(bases.COPOLAR)
        parts = [
            preaveraged(lattice.cut(p), lattice.valid, side, self._tile.checkpoint)
            for p in (real, imag)
        ]
        deviation, _ = phase.phase_statistics(parts[0], parts[1], lattice.windows)
        self.tally.add_known("window phase_std", deviation, lattice.usable, lattice.index)
        if self._plan.in_full:
            own = np.s_[lattice.windows.window.rows.lead % side :: side, ::side]
            chosen = (lattice.windows.valid & ((parts[0] != 0) | (parts[1] != 0)))[own]
            angles = np.degrees(np.arctan2(parts[1][own][chosen], parts[0][own][chosen]))
            self.tally.histograms["phase"] = histogram(("phase", angles))

    def _fourth_moments(self) -> None:
        real, imag = self._samples.vector(bases.PAULI)
        for name, plane in observed.terms(
            *([*map(self._tile.inner, part)] for part in (real, imag))
        ):
            self._tile.checkpoint()
            self.tally.add(f"moment {name}", plane, self._index)

    def _windows(self, blocks: Lattice) -> None:
        if not blocks.usable.any():
            return
        means = {name: plane[blocks.usable] for name, plane in self._window_means.items()}
        found = descriptors.of_means(self._plan, means)
        index = np.broadcast_to(blocks.index, blocks.usable.shape)[blocks.usable]
        add_levels(self.tally, self._plan.channels, means, index)
        for name in (*(f"sigma0_{channel}_db" for channel in self._plan.channels), *_SPREADS):
            if name in found:
                self.tally.add_known(f"window {name}", found[name], np.isfinite(found[name]), index)
        counts = self.tally.histograms
        for name, values in found.items():
            if name.startswith("entropy"):
                alpha = found[name.replace("entropy", "alpha")]
                counts[name] = histogram(("entropy", values), ("alpha", alpha))
            elif name.startswith("lambda"):
                counts[name] = histogram(("decibels", to_decibels(values)))
            elif name == "beta_eq6":  # its chi-square test needs independent samples
                counts[name] = histogram((name, values[blocks.apart[blocks.usable]]))
            elif name.startswith(("alpha", "beta1_")) and name != "alpha_filtered":
                counts[name] = histogram((name[:5], values))
