"""Maps of the roughness angle β1."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...algorithms.arrays import Array, from_decibels
from ...algorithms.polarimetry import bases
from ...algorithms.sea import roughness as invert
from ...algorithms.sea.bragg import MODELS, X2_BRAGG
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE, klein_swift
from ...algorithms.sea.uncertainty import Uncertainty
from ...algorithms.windows import Window
from ...errors import Unsuitable, check_choice, check_range
from ...scenes.files import PathLike
from ...scenes.scene import Scene
from ...scenes.writing import GeoTiff
from ..engine.jobs import Analysis, Job
from ..engine.monitor import Result
from ..engine.noise import (
    FOURTH_EIGENVALUE,
    NOISE_SOURCES,
    SUBTRACT_NESZ,
    Floors,
    check_cross_phase,
    floors_for,
    stated_floor_offset,
    widened,
)
from ..engine.options import COHERENCE_LIMITS, Options, check_water
from ..engine.pixels import Needs
from ..engine.publishing import Planes
from ..engine.requirements import (
    missing_geometry,
    require_copolar_pair,
    require_phase,
    require_quad,
)
from ..engine.snr import low_snr, share_of, warn_of_low_snr
from ..engine.speckle import speckle_of
from ..engine.tiles import Tile

PR_FIT, H_ALPHA_FIT, MATRIX, PHASE_PAPER = METHODS = (
    "PR fit",
    "H/α fit",
    "matrix",
    "phase paper's eq. 6",
)
ERROR_LIMITS = (0.0, 5.0)
_COPOLAR = ("HH", "VV")
_VAGUE = 15  # degrees
_Found = tuple[dict[str, Array], tuple[Array, Array]]
"""The bands, and the powers of HH and VV with their noise."""
_WITH_GEOMETRY = (PR_FIT, H_ALPHA_FIT)
_POOR_FIT = {H_ALPHA_FIT: 0.1, MATRIX: 0.3}


def roughness(
    source: PathLike,
    output: PathLike,
    *,
    window: int = 31,
    step: int = 1,
    model: str = X2_BRAGG,
    method: str = PR_FIT,
    temporal_coherence: float = 1.0,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    noise: str = SUBTRACT_NESZ,
    nesz_error: float = 0.5,
    balance_error: float = 0.3,
    **options: Any,
) -> Result:
    """Write `beta1` in degrees, nodata where the model cannot reach the data, the `misfit`, and
    `beta1_error`.

    X2-Bragg allows for thermal noise and for `temporal_coherence`. X-Bragg allows for neither,
    unless `noise` asks for the fourth-eigenvalue filter. The error counts speckle, and by how many
    dB the noise floor (`nesz_error`) and VV/HH (`balance_error`) may be off.
    """
    shared = Options(**options)
    check_choice("MODEL", model, MODELS)
    check_choice("METHOD", method, METHODS)
    check_choice("NOISE", noise, NOISE_SOURCES)
    check_range("TEMPORAL_COHERENCE", temporal_coherence, *COHERENCE_LIMITS)
    check_range("NESZ_ERROR", nesz_error, *ERROR_LIMITS, "dB")
    check_range("BALANCE_ERROR", balance_error, *ERROR_LIMITS, "dB")
    check_water(temperature, salinity)
    box = shared.window(window, step)
    job = Job.open("roughness", source, shared)
    _check_input(job.scene, method)
    coherence = _checked_coherence(job, model, temporal_coherence)
    subtracted = model == X2_BRAGG or noise == FOURTH_EIGENVALUE
    channels = _COPOLAR if method == PR_FIT else job.scene.layout.channels
    floors = floors_for(job, noise, channels, subtracted)
    if method != PR_FIT:
        check_cross_phase(job)
    inversion = _Inversion(
        method,
        _permittivity(job.scene, method, temperature, salinity),
        coherence,
        floors,
        subtracted,
        _doubts(job, box, floors, nesz_error, balance_error),
    )
    settings = {
        "model": model,
        "method": method,
        "temporal_coherence": coherence,
        "noise": noise,
        "temperature": temperature,
        "salinity": salinity,
        "nesz_error": nesz_error,
        "balance_error": balance_error,
    }
    return job.run(
        Analysis(inversion, box, inversion.needs, floors.margin),
        {"OUTPUT": GeoTiff(output, ["beta1", "misfit", "beta1_error"])},
        settings,
        partial(_review, job, method),
    )


def _check_input(scene: Scene, method: str) -> None:
    purpose = f'The method "{method}"'
    require_copolar_pair(scene, "β1")
    if method != PR_FIT:
        require_phase(scene, purpose)
    if method in (MATRIX, PHASE_PAPER):
        require_quad(scene, purpose, 'Set `method` to "PR fit", which needs only HH and VV.')
    elif missing := missing_geometry(scene):
        has_matrix = scene.layout.is_quad and scene.layout.has_phase
        other = ' Or set `method` to "matrix", which needs neither.' if has_matrix else ""
        raise Unsuitable(f"{purpose} cannot run: {missing}{other}")


def _checked_coherence(job: Job, model: str, temporal_coherence: float) -> float:
    if model != X2_BRAGG and temporal_coherence != 1:
        job.monitor.warn(
            "X-Bragg has no temporal decorrelation, so `temporal_coherence` is not used."
        )
    return temporal_coherence if model == X2_BRAGG else 1.0


def _permittivity(scene: Scene, method: str, temperature: float, salinity: float) -> complex:
    if method not in _WITH_GEOMETRY:
        return 0j
    return klein_swift(scene.acquisition.frequency or 0, temperature, salinity)


def _doubts(
    job: Job, window: Window, floors: Floors, nesz_error: float, balance_error: float
) -> Uncertainty:
    """With the independent samples per pixel, and no noise yet."""
    speckle = speckle_of(job)
    if floors.measured:
        wide = widened(window)
        floor = speckle.samples(wide.rows.size, wide.columns.size) ** -0.5
    else:
        floor = float(from_decibels(np.hypot(nesz_error, stated_floor_offset(job)))) - 1
    per_pixel = speckle.samples(window.rows.size, window.columns.size) / window.area
    return Uncertainty(per_pixel, (), floor, float(from_decibels(balance_error)) - 1)


@dataclass(frozen=True)
class _Inversion:
    """The kernel."""

    method: str
    permittivity: complex
    coherence: float
    floors: Floors
    subtracts_noise: bool
    doubts: Uncertainty

    @property
    def needs(self) -> Needs:
        stated = self.floors.measured is None
        channels = _COPOLAR if stated and self.method == PR_FIT else ()
        return Needs(incidence=self.method in _WITH_GEOMETRY, noise=stated, channels=channels)

    def __call__(self, tile: Tile) -> Planes:
        floors = self.floors(tile)
        doubts = replace(self.doubts, samples=self.doubts.samples * tile.windows.count)
        measure = self._of_ratio if self.method == PR_FIT else self._of_matrix
        planes, powers = measure(tile, floors if self.subtracts_noise else {}, doubts)
        planes["unreached"] = np.isnan(planes["beta1"])
        planes["poor"] = ~planes["unreached"] & (
            planes["misfit"] > _POOR_FIT.get(self.method, np.inf)
        )
        planes["vague"] = planes["beta1_error"] > _VAGUE
        for channel, power in zip(_COPOLAR, powers):
            if channel in floors:
                planes.update(low_snr(channel, power, floors[channel]))
        return planes

    def _of_ratio(self, tile: Tile, removed: Planes, doubts: Uncertainty) -> _Found:
        samples = tile.pixels.samples
        if tile.pixels.layout.has_phase:
            hh, real, imag, vv = samples.matrix(bases.COPOLAR, tile.average).planes
            coupling: Array = real * real + imag * imag
        else:
            hh, vv = (tile.average(samples.power(channel)) for channel in _COPOLAR)
            coupling = np.zeros_like(hh)
        noise = [removed.get(channel, 0.0) for channel in _COPOLAR]
        found = invert.from_copolar_ratio(
            hh - noise[0],
            vv - noise[1],
            tile.incidence,
            self.permittivity,
            replace(doubts, noise=noise),
            coupling,
        )
        return found, (hh, vv)

    def _of_matrix(self, tile: Tile, removed: Planes, doubts: Uncertainty) -> _Found:
        samples = tile.pixels.samples
        basis = bases.PAULI if tile.pixels.layout.is_quad else bases.COPOLAR_PAULI
        coherency = samples.matrix(basis, tile.average)
        middle = (coherency.real(0, 0) + coherency.real(1, 1)) / 2
        powers = middle + coherency.real(0, 1), middle - coherency.real(0, 1)
        doubts = replace(doubts, noise=[0.0] * len(basis))
        if removed:
            noise = samples.noise_matrix(basis, removed)
            coherency, doubts = coherency - noise, replace(doubts, noise=noise.diagonal())
        if self.method == H_ALPHA_FIT:
            model = tile.incidence, self.permittivity, self.coherence
            return invert.from_entropy_and_alpha(coherency, *model, doubts), powers
        solve = invert.from_matrix if self.method == MATRIX else invert.from_phase_paper
        return solve(coherency, self.coherence, doubts), powers


def _review(job: Job, method: str, counts: Counter[str]) -> None:
    if method == PHASE_PAPER:
        job.monitor.warn(
            "This equation does not invert X-Bragg, and gives angles several times too small. "
            "Use it only to compare with the table of the paper that it comes from."
        )
    warn_of_low_snr(job, counts)
    if (vague := share_of(counts, "vague")) > 0.5:
        job.monitor.warn(
            f"β1 is uncertain by over {_VAGUE}° in {vague:.0%} of the windows: see the band "
            "beta1_error. Another `method` or a larger `window` may do better."
        )
    unreached, poor = share_of(counts, "unreached"), share_of(counts, "poor")
    (job.monitor.warn if unreached > 0.05 else job.monitor.info)(
        f"{counts['unreached']} windows ({unreached:.1%}) are outside the model's reach, and are "
        "nodata in beta1. Land, ships and too small a window cause this."
    )
    if poor > 0.05:
        job.monitor.warn(
            f"{poor:.0%} of the windows have a misfit above {_POOR_FIT[method]}. They are not "
            "Bragg surfaces, and their beta1 means little."
        )
