"""One product through every analysis that it allows."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Callable

from ...advice import keywords_in, limited_to
from ...dependencies import is_installed
from ...errors import Cancelled, PolSeaError, Unsuitable
from ...scenes.polygons import PixelRegion, outline_of
from ...scenes.rings import polygon_of
from ...scenes.room import announcement, check_room
from ...version import VERSION
from ..engine.detecting.ship_search import blocks_of
from ..engine.detecting.surface import MOTTLED
from ..engine.importing import as_written, cut_to_area, write_scene
from ..engine.jobs import Inspected, Job, open_source
from ..engine.memory import give_back
from ..engine.monitor import Monitor, Result, Written
from ..engine.options import Options
from ..engine.publishing import INHERITED
from ..engine.sharing import SharedBlocks
from ..engine.speckle import measured_now
from ..engine.tiles import COARSE_STEP
from ..regions.plan import Plan, Settings
from ..regions.range_bins import range_direction
from ..regions.survey import Survey, survey
from ..report.outcome import Outcome
from ..report.section import write_section
from . import steps
from .ledger import fingerprint, portable, state_of
from .orders import Order
from .runner import Input, Runner
from .steps import Step

_COPY = "calibrate"
_MAP_BANDS = {False: 8, True: 24}  # of all maps together, without phase and with it
_SAMPLED_PIXELS = 8_000_000
_TOPICS = (
    *("The SNR", "Noise is not", "Outliers were", "The non-Bragg", "The coastline", "No land"),
    *("The noise that HV and VH", "HV and VH differ"),
)
# What characterise hands to its steps. Their other parameters are out of the user's reach.
_HANDED_ON = {
    *(option.name for option in fields(Options)),
    *("swath", "polygons", "detrend", "temperature", "salinity"),
    *("wind", "wind_from", "wind_field", "wind_from_field", "wind_model", "keep_scene"),
} - {"window_rows", "step_rows", "tile", "monitor"}


def process(order: Order, monitor: Monitor) -> Outcome:
    """Whatever goes wrong with the product becomes the outcome's `problem`."""
    try:
        return _Pipeline(order, monitor).run()
    except Cancelled:
        raise
    except PolSeaError as error:
        problem = limited_to(str(error), _HANDED_ON)
    except Exception as error:
        logging.getLogger("polsea").debug("%s failed", order.source, exc_info=True)
        problem = f"PolSea failed on it ({type(error).__name__}: {error}). Check that the product is whole."
    return Outcome(order.source, Path(order.folder).name, problem)


def _followable(message: str, step: str) -> str:
    """A step's advice, where characterise lacks the parameters that it names."""
    alone = keywords_in(message) - _HANDED_ON - {"source"}
    return limited_to(message, _HANDED_ON) + f" `{step}()` alone has more settings." * bool(alone)


def _distinct(warnings: Iterable[str]) -> list[str]:
    """Several maps warn of one thing in nearly the same words. The first speaks for them."""
    kept: dict[str, str] = {}
    for warning in warnings:
        kept.setdefault(next(filter(warning.startswith, _TOPICS), warning), warning)
    return list(kept.values())


class _Pipeline:
    def __init__(self, order: Order, monitor: Monitor) -> None:
        self._order, self._monitor, self._runner = order, monitor, Runner(order, monitor)
        options = replace(
            order.options,
            land=Options.land,
            land_buffer=None,
            monitor=self._runner.monitor_of(_COPY),
        )
        product = open_source(order.source, options, order.swath or "")
        self._import = Job(_COPY, cut_to_area(product, options), options)
        polygons = [portable(each) for each in (options.area, options.exclude)]
        stated = replace(options, area=None, exclude=None).overrides()
        key = fingerprint(VERSION, state_of(product.files), order.swath, stated, polygons)
        self._scene = replace(as_written(self._import), masks=fingerprint(polygons))
        self._calibrated = self._clean = Input(Inspected(order.source, self._scene), key)
        self._copy_key = fingerprint(key, bool(options.compress))
        self._maps = steps.maps(order, self._scene)
        self._settings = Settings(detrend=order.detrend, **order.water)
        self._whole: Survey | None = None

    def run(self) -> Outcome:
        order, runner = self._order, self._runner
        self._check_room()
        if order.keep_scene and not self._scene.is_zipped:
            self._calibrated = self._clean = replace(self._calibrated, source=self._copy())
        if order.threshold is not None:
            masked = runner.run(steps.outliers(order), self._calibrated)
            self._clean = Input(masked.outputs["OUTPUT"].path, masked.key)
        if self._scene.is_zipped:
            self._share_a_pass()
        self._each_step()
        files = {Path(w.path).name: w for d in runner.done.values() for w in d.outputs.values()}
        layers = {title: files[name] for name, title in steps.TITLES.items() if name in files}
        if self._scene.width * self._scene.height > _SAMPLED_PIXELS:
            give_back()
        section = self._section(layers)
        runner.ledger.drop_unused()
        left_out = {name: _followable(str(error), name) for name, error in runner.refused.items()}
        found = layers, self._warnings(), left_out, section, runner.ledger.made
        return Outcome(order.source, Path(order.folder).name, "", *found)

    def _check_room(self) -> None:
        """For the whole product, before its first step. Each step checks for itself too."""
        order, runner, scene = self._order, self._runner, self._scene
        is_copied = order.keep_scene and not runner.ledger.is_current(_COPY, self._copy_key)
        is_masked = order.threshold is not None and self._is_due(steps.outliers(order))
        bands = (is_copied + is_masked) * len(scene.bands) * 13 / 12  # with their overviews
        if self._is_due(self._maps[0]):
            bands += _MAP_BANDS[scene.layout.has_phase] / steps.map_step(order, scene) ** 2
        if size := 4 * bands * scene.width * scene.height * self._import.share:
            folder, compress = runner.ledger.folder, order.options.compress
            remedy = "Turn `keep_scene` off." if is_copied else "A larger `step` writes less."
            check_room(
                [(folder / ("scene.tif" if is_copied else "sigma0.tif"), size)], compress, remedy
            )
            self._monitor.info(f"{folder.name}: {announcement(size, compress)}")

    def _copy(self) -> str:
        write = partial(write_scene, self._import, self._runner.ledger.folder / "scene.tif", {})
        return self._runner.record(_COPY, self._copy_key, write).outputs["OUTPUT"].path

    def _share_a_pass(self) -> None:
        """So that a zip is inflated once for all the steps that read it."""
        order, runner, (picture, *others) = self._order, self._runner, self._maps
        given = replace(self._calibrated, source=(source := self._in_blocks()))
        shared = [picture, *[steps.SHIPS] * order.detect]
        if reads_zip := self._clean is self._calibrated:
            shared += [*others, steps.profile(order)]
        works: list[Callable[[], object]] = [self._copy] * order.keep_scene
        works += [partial(runner.attempt, step, given) for step in shared]
        if reads_zip and order.detect:  # by its first turn, it is known if ships can be sought
            works.append(lambda: runner.attempt(self._slicks(), given))
        if reads_zip and self._is_due(others[0]):
            measure = partial(measured_now, self._scene, self._monitor.checkpoint)
            works = [measure, *works, self._survey_whole]
        runner.together(works, source.blocks)

    def _in_blocks(self) -> Inspected:
        """With phase, or for fine maps, a block would be too large a tile."""
        source, scene = self._order.source, self._scene
        if scene.layout.has_phase or steps.map_step(self._order, scene) < COARSE_STEP:
            return Inspected(source, scene)
        blocks = SharedBlocks(scene, blocks_of(scene.rect))
        return Inspected(source, scene.with_sources(blocks), blocks)

    def _each_step(self) -> None:
        """Those that a shared pass has made are found finished."""
        order, runner = self._order, self._runner
        if order.keep_scene:
            self._copy()
        for step in (*self._maps, steps.profile(order)):
            self._attempt(step)
        if order.polygons is not None:
            full = steps.polygons(order, detrend=order.detrend, **order.wind)
            if not self._attempt(full) and self._attempt(steps.polygons(order)):
                runner.refused["the polygons' wind and detrending"] = runner.refused.pop(full.name)
        if order.detect:
            self._attempt(steps.SHIPS)
            self._attempt(self._slicks())
        if any(w.startswith(MOTTLED) for done in runner.done.values() for w in done.warnings):
            self._attempt(steps.classes(order, self._scene))

    def _slicks(self) -> Step:
        if steps.SHIPS.name in self._runner.refused:
            return steps.slicks(self._scene, None)
        return steps.slicks(self._scene, self._runner.key_of(steps.SHIPS, self._calibrated))

    def _input_of(self, step: Step) -> Input:
        return self._calibrated if step.with_outliers else self._clean

    def _is_due(self, step: Step) -> bool:
        return self._runner.is_due(step, self._input_of(step))

    def _attempt(self, step: Step) -> bool:
        return self._runner.attempt(step, self._input_of(step))

    def _job(self, name: str) -> Job:
        options = Options(**self._runner.options_of(name), exclude=self._order.options.exclude)
        return Job.open("characterise", self._clean.source, options)

    def _survey_whole(self) -> None:
        """For the report, which would otherwise read the zip once more."""
        job, rect = self._job("survey"), self._scene.rect
        direction = range_direction(job.scene, self._settings.range_axis)
        plan, region = (
            Plan(job.scene, self._settings),
            PixelRegion([(rect, polygon_of([outline_of(rect)]))]),
        )
        self._whole = survey(job, plan, direction, region, most_pixels=_SAMPLED_PIXELS)

    def _section(self, layers: dict[str, Written]) -> str:
        order, path = self._order, self._runner.ledger.folder / "section.json"
        keys = sorted(done.key for name, done in self._runner.done.items() if name != _COPY)
        key = fingerprint(keys, order.wind, order.detrend, is_installed("matplotlib"))

        def write() -> Result:
            given = layers, order.polygons, self._settings, order.wind, self._whole
            return write_section(path, self._job("section"), *given)

        self._runner.ledger.step("section", key, write)
        return str(path)

    def _warnings(self) -> list[str]:
        runner = self._runner
        told = {_COPY: self._import.monitor.warnings}
        for name, done in runner.done.items():
            if name != _COPY:
                told[name] = [each for each in done.warnings if not each.startswith(INHERITED)]
        for name, error in runner.refused.items():
            if not isinstance(error, Unsuitable):
                told[name] = [f"`{name}()` is left out. {error}"]
        return _distinct(_followable(each, name) for name, found in told.items() for each in found)
