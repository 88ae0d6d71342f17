"""Maps of the two-component decomposition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...algorithms.decomposition import observed, solve, sums
from ...algorithms.decomposition.likelihood import SamplesOf
from ...algorithms.decomposition.solve import METHODS, SECOND_ORDER, STATUS_NAMES
from ...algorithms.polarimetry import bases
from ...algorithms.polarimetry.hermitian import Hermitian
from ...algorithms.statistics.speckle import Speckle
from ...algorithms.windows import Window
from ...errors import Unsuitable, check_choice
from ...scenes.files import PathLike
from ...scenes.scene import Scene
from ...scenes.writing import GeoTiff
from ..engine.finishing import scattered
from ..engine.jobs import Analysis, Job
from ..engine.monitor import Result, Stage
from ..engine.noise import check_cross_phase, check_stated_floor
from ..engine.options import Options
from ..engine.pixels import Needs
from ..engine.publishing import Planes
from ..engine.requirements import channels_with_noise, require_quad
from ..engine.snr import share_of
from ..engine.speckle import speckle_of
from ..engine.stretching import stretched, survey
from ..engine.tiles import Tile

_NOISE = [f"noise_{name}" for name in observed.SECOND_ORDER]
_COLOURS = ("rough_surface", "volume", "surface")
# Input rows and columns of a tile. The fits and the sums cost less per window when it has many.
_LIKELIHOOD_TILE = (200, 2048)
_MOMENTS_TILE = (128, 2048)
_TILE_OUTPUT = 128
_DENSE_STEP = 8  # up to this step, the number of windows limits a tile, and not that of pixels
_SURVEY = 0.1  # of the progress bar


def decompose(
    source: PathLike,
    output: PathLike,
    *,
    window: int = 50,
    step: int = 0,
    method: str = METHODS[0],
    errors: bool = False,
    powers: bool = False,
    rgb: PathLike | None = None,
    **options: Any,
) -> Result:
    """Split quad-pol data into an X-Bragg surface and a volume, with a `misfit` and a `status`.

    `purity` tells how far each pixel is one or the other, and `orientation` is the surface's tilt.
    `opacity` is 255 where a window is solved and else 0, so that a style can hide the others.
    `errors` adds standard errors, `powers` the power of each part, and `rgb` is a picture.
    """
    shared = Options(**options)
    check_choice("METHOD", method, METHODS)
    box = shared.window(window, step)
    job = Job.open("decompose", source, shared)
    _check_input(job.scene, method)
    noisy = channels_with_noise(job, job.scene.layout.channels)
    _caution(job, method, box)
    stretch = survey(job, _span_level, ["span"], box, _SURVEY)["span"] if rgb else None
    fit = _Fit(method, box, noisy, speckle_of(job), stretch, job.monitor.checkpoint)
    return job.run(
        fit.analysis(),
        _outputs(output, errors, powers, rgb),
        {"method": method, "errors": errors, "powers": powers},
        partial(_review, job, method),
        Stage(job.monitor, _SURVEY if rgb else 0, 1),
    )


def _check_input(scene: Scene, method: str) -> None:
    require_quad(scene, "The decomposition", "H/A/α works on HH/VV data.")
    if method != SECOND_ORDER and scene.layout.kind != "S":
        raise Unsuitable(
            f'The method "{method}" needs single-look complex data, and the input is '
            f"{scene.layout.title}, which holds second-order moments only. Set `source` to the "
            f'single-look scene, or `method` to "{SECOND_ORDER}".'
        )


def _caution(job: Job, method: str, window: Window) -> None:
    check_stated_floor(job)
    check_cross_phase(job)
    shares = sums.independent_shares(speckle_of(job), window.rows.size, window.columns.size)
    if method == solve.PURE_PIXELS and solve.is_focused(*shares):
        job.monitor.warn(
            "Neighbouring pixels are correlated, so focusing has mixed surface and volume in them. "
            "The paper's model takes them as pure and reads the surface fraction too low, so no "
            "window counts as solved. "
            f'Set `method` to "{solve.TEXTURED}" to allow for that.'
        )


@dataclass(frozen=True)
class _Fit:
    """From a tile's pixels to its windows' moments, and from those to the bands."""

    method: str
    window: Window
    noisy: Sequence[str]
    speckle: Speckle
    stretch: tuple[float, float] | None
    checkpoint: Callable[[], None]

    def analysis(self) -> Analysis:
        box, needs = self.window, Needs(noise=True)
        if self.method == solve.LIKELIHOOD:
            shape = _tile_shape(box, _LIKELIHOOD_TILE)
            return Analysis(self.likelihood, box, needs, tile=shape)
        # The usual tile suits windows that overlap, unless they are so many that memory runs out.
        usual = box.overlaps and min(box.rows.step, box.columns.step) > _DENSE_STEP
        blocks = None if usual else _tile_shape(box, _MOMENTS_TILE)
        return Analysis(self.moments, box, needs, tile=blocks, second_stage=self.estimates)

    def moments(self, tile: Tile) -> Planes:
        if self.method != SECOND_ORDER:
            return {**sums.window_means(_forms(tile), tile.windows), **self._ancillary(tile)}
        coherency = tile.pixels.samples.matrix(bases.PAULI, tile.average)
        return {**dict(zip(observed.SECOND_ORDER, coherency.planes)), **self._ancillary(tile)}

    def likelihood(self, tile: Tile) -> Planes:
        forms = _forms(tile)
        means = {**sums.window_means(forms, tile.windows), **self._ancillary(tile)}
        found = self.estimates(
            {name: plane[tile.usable] for name, plane in means.items()},
            sums.samples_of(forms, tile.windows, tile.usable),
        )
        return {name: scattered(values, tile.usable) for name, values in found.items()}

    def estimates(self, means: Planes, samples_of: SamplesOf | None = None) -> Planes:
        box, method = self.window, self.method
        noise = Hermitian([means[name] for name in _NOISE]) if self.noisy else None
        samples = means["pixels"] * (self.speckle.looks if method == SECOND_ORDER else 1)
        second, fourth = sums.independent_shares(self.speckle, box.rows.size, box.columns.size)
        with np.errstate(all="ignore"):
            data = observed.Observed.of(
                means, noise, samples * second, samples * fourth, level=method != solve.PURE_PIXELS
            )
            found = solve.decompose(data, method, samples_of, box.area, self.checkpoint)
            found.update({name: found["status"] == code for code, name in enumerate(STATUS_NAMES)})
            found["opacity"] = 255.0 * (found["status"] == solve.SOLVED)
            return {**found, **(_picture(found, self.stretch) if self.stretch else {})}

    def _ancillary(self, tile: Tile) -> Planes:
        found = {"pixels": tile.windows.count}
        if self.noisy:
            floors = {channel: tile.floors[channel] for channel in self.noisy}
            found.update(zip(_NOISE, tile.pixels.samples.noise_matrix(bases.PAULI, floors).planes))
        return found


def _forms(tile: Tile) -> dict[str, Array]:
    return sums.forms_of(*tile.pixels.samples.vector(bases.PAULI), tile.pixels.valid)


def _outputs(
    output: PathLike, errors: bool, powers: bool, rgb: PathLike | None
) -> dict[str, GeoTiff]:
    bands = [
        *solve.BANDS,
        *(solve.ERROR_BANDS if errors else ()),
        *(solve.POWER_BANDS if powers else ()),
        *solve.LAST_BANDS,
        *([solve.PURITY_ERROR] if errors else ()),
        "opacity",
    ]
    outputs = {"OUTPUT": GeoTiff(output, bands)}
    if rgb:
        outputs["RGB"] = GeoTiff(rgb, _COLOURS, byte_nodata=0, kind="rgb")
    return outputs


def _review(job: Job, method: str, counts: Counter[str]) -> None:
    shares = ", ".join(
        f"{share_of(counts, name):.0%} {name}" for name in STATUS_NAMES if counts[name]
    )
    if method == SECOND_ORDER:
        job.monitor.warn(
            "Second-order moments leave one parameter free, so these values are the middle of a "
            f"range of equally good solutions. Windows: {shares}."
        )
    elif share_of(counts, STATUS_NAMES[solve.SOLVED]) < 0.8:
        job.monitor.warn(
            f"The decomposition's windows: {shares}. Trust a value only "
            "where the band status is 0 (solved)."
        )
    else:
        job.monitor.info(f"Windows: {shares}.")


def _tile_shape(window: Window, pixels: tuple[int, int]) -> tuple[int, int]:
    rows, columns = (
        min(max((size - span.size) // span.step + 1, 1), _TILE_OUTPUT)
        if span.step > _DENSE_STEP
        else _TILE_OUTPUT
        for size, span in zip(pixels, (window.rows, window.columns))
    )
    return rows, columns


def _span_level(tile: Tile) -> Planes:
    rows = (tile.pixels.samples.matrix(row[None], tile.average).planes[0] for row in bases.PAULI)
    return {"span": to_decibels(sum(rows))}


def _picture(planes: Planes, stretch: tuple[float, float]) -> dict[str, Array]:
    """Blue is smooth surface, magenta rough surface and green volume."""
    surface, brightest = planes["surface_power"], stretch[1]
    powers = surface * (planes["delta"] / 45) ** 2, planes["volume_power"], surface
    darkest = min(stretch[0], brightest) - 10
    return {
        name: stretched(to_decibels(power), darkest, brightest)
        for name, power in zip(_COLOURS, powers)
    }
