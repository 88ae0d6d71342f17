"""One region's pass over the pixels, and what was learnt from it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Callable

import numpy as np

from ...algorithms.arrays import NEPERS_PER_DECIBEL, Array, to_decibels
from ...algorithms.backscatter.compound import Clutter
from ...algorithms.statistics.distributions import FIT_ORDER, Fit, best_family, fit_families
from ...algorithms.statistics.histogram import Histogram
from ...algorithms.statistics.speckle import Speckle
from ...algorithms.windows import Window
from ...scenes.layout import INCIDENCE
from ...scenes.polygons import PixelRegion
from ...scenes.tiling import Rect
from ..engine.jobs import Analysis, Job, work_through
from ..engine.monitor import Monitor, Stage
from ..engine.pixels import EVERYTHING
from ..engine.speckle import speckle_of
from . import descriptors
from .descriptors import Columns
from .measuring import Measurement, Trend, margin_for
from .plan import Plan
from .range_bins import ACROSS_COLUMNS, Direction, RangeBins
from .tally import SAMPLES, SPECKLE_VARIANCE, Tally

_TILE = (256, 512)
_POWERS_TILE = (256, 1024)
_SAMPLED_TILE = (176, 176)
_MOST_WINDOWS = 12_000
_BINS = 24
_NARROWEST_BIN = 11
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Survey:
    plan: Plan
    tally: Tally
    has_range: bool
    """Whether the bins are known to follow the range."""
    overhangs: bool = False
    sampled: bool = False
    detrended: bool = False
    centre: tuple[float, float] | None = None
    """The region's column and row."""

    @cached_property
    def profile(self) -> Columns:
        """A value per range bin that holds samples."""
        means, bins = self.tally.by_bin(), self.tally.bins
        filled = self.tally.sums[SAMPLES] > 0
        with np.errstate(all="ignore"):
            return {
                "bin": np.flatnonzero(filled),
                "range_pixel": (bins.start + 0.5 + bins.centres)[filled],
                SAMPLES: means.sums[SAMPLES],
                **({INCIDENCE: means[INCIDENCE]} if INCIDENCE in means else {}),
                **descriptors.of_means(self.plan, means),
                **descriptors.of_samples(self.plan, means),
            }

    @cached_property
    def values(self) -> dict[str, float]:
        """Of the whole region."""
        means = self.tally.overall()
        pooled = dict(means)
        with np.errstate(all="ignore"):
            if INCIDENCE in means:
                pooled[INCIDENCE] = np.array([self.effective_incidence])
            found = {
                **descriptors.of_means(self.plan, pooled),
                **descriptors.of_samples(self.plan, means),
            }
            for name in set(means.under("window ")) & set(found) - {"phase_std"}:
                found[f"{name}_mean"] = means[f"window {name}"]
                found[f"{name}_sd"] = means.deviation(f"window {name}")
        values = {name: float(column[0]) for name, column in found.items()}
        if INCIDENCE in means:
            angles = means[INCIDENCE][0], *self.tally.extremes
            values.update(zip((INCIDENCE, "incidence_min", "incidence_max"), map(float, angles)))
        return values

    @cached_property
    def effective_incidence(self) -> float:
        """The angle that pooled powers belong to: the bright near range weighs more."""
        means = self.tally.by_bin()
        weights = (
            sum(np.nan_to_num(np.abs(self.profile[f"sigma0_{c}"])) for c in self.plan.channels)
            * means.sums[SAMPLES]
        )
        known = np.isfinite(weights * means[INCIDENCE])
        return (
            float(np.average(means[INCIDENCE][known], weights=weights[known]))
            if known.any()
            else np.nan
        )

    @cached_property
    def speckle(self) -> Speckle:
        """With the looks of the sub-swaths that the region lies in."""
        if not self.tally.samples:
            return self.plan.speckle
        variance = float(self.tally.overall()[SPECKLE_VARIANCE][0])
        return replace(self.plan.speckle, looks=self.plan.speckle.looks / variance)

    @cached_property
    def clutter(self) -> dict[str, Clutter]:
        means, counts = self.tally.overall(), self.tally.histograms
        return {
            channel: Clutter(
                Histogram.of(counts[channel]),
                float(means[f"{channel} z"][0]),
                float(np.nan_to_num(10 ** (self.values.get(f"nesz_{channel}_db", np.nan) / 10))),
            )
            for channel in self.plan.channels
            if channel in counts and counts[channel].any()
        }

    @cached_property
    def fits(self) -> dict[str, dict[str, Fit]]:
        with np.errstate(all="ignore"):
            looks = self.speckle.looks_at(FIT_ORDER) if self.speckle.shows_texture else None
            return {c: fit_families(d.histogram, looks) for c, d in self.clutter.items()}

    def best_family(self, channel: str) -> str:
        return best_family(self.fits[channel], self.speckle)

    @cached_property
    def decomposition(self) -> dict[str, Any]:
        with np.errstate(all="ignore"):
            return descriptors.of_decomposition(self.plan, self.tally.overall())

    @cached_property
    def trends(self) -> dict[str, Trend]:
        """Smooth curves through each channel's mean power along the range."""
        means, filled = self.tally.by_bin(), self.tally.sums[SAMPLES] > 0
        positions, counts = self.tally.bins.centres[filled], means.sums[SAMPLES]
        trends = {}
        for channel in self.plan.channels if self.has_range else ():
            levels = to_decibels(means[f"power {channel}"])
            if (known := np.isfinite(levels)).sum() >= 3:
                trends[channel] = _trend(positions[known], levels[known], counts[known])
        return trends

    def trend_variance(self, channel: str) -> float:
        """What the fall of brightness with range adds to 1/ν."""
        if self.detrended or channel not in self.trends:
            return 0.0
        gains = self.trends[channel](self.tally.bins.centres)
        return float(np.average((gains - 1) ** 2, weights=self.tally.sums[SAMPLES]))


def _trend(positions: Array, levels: Array, counts: Array) -> Trend:
    degree = 1 if positions.size < 8 else 2
    curve = np.polynomial.Polynomial.fit(
        positions, levels * NEPERS_PER_DECIBEL, degree, w=np.sqrt(counts)
    )
    mean = np.average(np.exp(curve(positions)), weights=counts)
    return lambda position: np.exp(curve(position)) / mean


def survey(
    job: Job,
    plan: Plan,
    direction: Direction | None,
    region: PixelRegion | None = None,
    bin_width: int = 0,
    most_pixels: int | None = None,
    monitor: Monitor | None = None,
) -> Survey:
    """Of the whole scene if there is no `region`. One above `most_pixels` is sampled in patches."""
    plan = plan.measured(job)
    bounds = region.bounds if region else job.scene.rect
    area = region.area if region else bounds.width * bounds.height
    sampled = most_pixels is not None and area > most_pixels
    axis = direction or ACROSS_COLUMNS
    if bin_width:
        bins = RangeBins.across(bounds, axis, bin_width, bounds.width + bounds.height)
        step = min(bin_width, _NARROWEST_BIN - 2)
    else:
        bins = RangeBins.across(bounds, axis, _NARROWEST_BIN, _BINS)
        step = int(np.clip(np.ceil(np.sqrt(area / _MOST_WINDOWS)), 1, _NARROWEST_BIN))
    usual = _POWERS_TILE if plan.basis is None else _TILE
    shape = job.options.tile or (_SAMPLED_TILE if sampled else usual)
    rects = bounds.tiles(*(max(side // step, 1) * step for side in shape))
    if not (region or sampled or margin_for(plan, step)):
        rects = job.tiles(Window.square(1), shape)
    elif sampled and region and most_pixels:
        rects = _spread_out(rects, region, most_pixels, job.monitor)
    log = monitor or job.monitor
    needs = replace(EVERYTHING, apart=not job.scene.layout.has_phase)

    def gathered(plan: Plan, trends: Mapping[str, Trend], log: Monitor) -> Survey:
        analysis = Analysis(lambda _tile: {}, needs=needs, margin=margin_for(plan, step))

        def prepare(rect: Rect) -> Callable[[], Tally] | None:
            if (assemble := job.load(analysis, rect, region)) is None:
                return None

            def work() -> Tally:
                with np.errstate(all="ignore"):
                    return Measurement(
                        assemble(), plan, bins, step, plan.in_full or not bin_width
                    ).run(trends)

            return work

        total = Tally(bins)
        # On small tiles threads only fight over the interpreter.
        threads = 1 if sampled or len(rects) < 2 else min(job.options.thread_count, 4)
        with closing(work_through(rects, prepare, threads, log)) as tallies:
            for tally in tallies:
                total.merge(tally)
        overhangs = bool(region and region.overhangs)
        kept = replace(plan, scene=plan.scene.without_pixels(), speckle=speckle_of(job))
        centre = region.centre if region else None
        return Survey(kept, total, direction is not None, overhangs, sampled, bool(trends), centre)

    if not plan.settings.detrend:
        return gathered(plan, {}, log)
    first = gathered(replace(plan, polarimetry=False, in_full=False), {}, Stage(log, 0, 0.3))
    return gathered(plan, first.trends if first.tally.samples else {}, Stage(log, 0.3, 1))


def _spread_out(
    rects: list[Rect], region: PixelRegion, pixels: int, monitor: Monitor
) -> list[Rect]:
    """Tiles from all over the region, until they hold that many of its pixels."""
    chosen = []
    by_column = sorted(rects, key=lambda rect: (rect.column, rect.row))
    for index in np.argsort(np.arange(len(rects)) * _GOLDEN % 1):
        monitor.checkpoint()
        if inside := int(region.mask(by_column[index]).sum()):
            chosen.append(by_column[index])
            if (pixels := pixels - inside) <= 0:
                break
    return sorted(chosen, key=lambda rect: (rect.row, rect.column))
