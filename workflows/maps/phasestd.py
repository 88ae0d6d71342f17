"""Maps of σφC, the spread of the phase difference between HH and VV."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...algorithms.polarimetry import bases, phase
from ...algorithms.statistics.speckle import Speckle
from ...algorithms.windows import Window
from ...dependencies import require
from ...errors import PolSeaError
from ...scenes.files import PathLike
from ...scenes.writing import GeoTiff
from ..engine.jobs import Analysis, Job
from ..engine.monitor import Result
from ..engine.options import Options
from ..engine.phase_spread import phase_spread, preaverage_side
from ..engine.pixels import Needs
from ..engine.publishing import Planes
from ..engine.requirements import altered_speckle, require_copolar_pair, require_phase
from ..engine.snr import low_snr, share_of, warn_of_low_snr
from ..engine.speckle import speckle_of
from ..engine.tiles import Tile


def phasestd(
    source: PathLike,
    output: PathLike,
    *,
    window: int = 9,
    step: int = 1,
    preaverage: int = 0,
    **options: Any,
) -> Result:
    """Write `phase_std` and `phase_mean` of arg⟨HH VV*⟩ in degrees, and the `coherence`.

    The product is first averaged in a sliding box of side `preaverage`. Where the noise floor
    is known, `phase_std_noise` is the deviation that noise alone would give.
    """
    shared = Options(**options)
    box = shared.window(window, step)
    if box.area < 2:
        raise PolSeaError("One pixel has no deviation. Set `window` to 2 or more; 9 is usual.")
    job = Job.open("phasestd", source, shared)
    require_phase(job.scene, "σφC")
    require_copolar_pair(job.scene, "σφC")
    side = preaverage_side(job.scene, preaverage)
    job.monitor.info(f"Phases are taken from boxes of {side} by {side} pixels.")
    has_noise = bool(job.scene.noise_band("HH") and job.scene.noise_band("VV"))
    speckle = speckle_of(job)
    kernel = _Kernel(box, side, speckle, has_noise, _allows_noise_band(job, speckle, has_noise))
    return job.run(
        Analysis(kernel, box, Needs(noise=True), margin=side // 2),
        {"OUTPUT": GeoTiff(output, kernel.bands)},
        {"preaverage": side},
        partial(_review, job, side),
    )


def _allows_noise_band(job: Job, speckle: Speckle, has_noise: bool) -> bool:
    """Whether `phase_std_noise` can be written. If not, the user is told why."""
    if altered := altered_speckle(job.scene):
        job.monitor.warn(
            f"The band phase_std_noise is left out, as the input has had {altered}."
            + " The filter also narrows the spread." * bool(job.scene.acquisition.speckle_filter)
        )
        return False
    known = {"the noise floor (set `nesz`)": has_noise, "the looks (set `looks`)": speckle.known}
    if needed := " and ".join(what for what, is_known in known.items() if not is_known):
        job.monitor.warn(f"The band phase_std_noise is left out. It needs {needed}.")
        return False
    require("scipy")
    return True


@dataclass(frozen=True)
class _Kernel:
    window: Window
    preaverage: int
    speckle: Speckle
    has_noise: bool
    with_noise_band: bool

    @property
    def bands(self) -> list[str]:
        return ["phase_std", "phase_mean", "coherence", *["phase_std_noise"] * self.with_noise_band]

    def __call__(self, tile: Tile) -> Planes:
        hh, real, imag, vv = tile.pixels.samples.matrix_planes(bases.COPOLAR)
        deviation, mean = phase_spread(tile, real, imag, self.preaverage)
        planes = {"phase_std": deviation, "phase_mean": mean}
        if not self.speckle.known:
            planes["single_look"] = tile.average((real**2 + imag**2) / (hh * vv)) > 0.9999
        hh, real, imag, vv = map(tile.average, (hh, real, imag, vv))
        planes["coherence"] = np.sqrt((real * real + imag * imag) / (hh * vv))
        if self.has_noise:
            floors = tile.floors
            planes.update({**low_snr("HH", hh, floors["HH"]), **low_snr("VV", vv, floors["VV"])})
            if self.with_noise_band:
                snrs = hh / floors["HH"] - 1, vv / floors["VV"] - 1
                planes["phase_std_noise"] = phase.noise_deviation(
                    *snrs, self.speckle, self.window, self.preaverage
                )
        return planes


def _review(job: Job, preaverage: int, counts: Counter[str]) -> None:
    warn_of_low_snr(job, counts)
    if preaverage == 1 and share_of(counts, "single_look") > 0.5:
        job.monitor.warn(
            "This matrix holds single looks, whose phases scatter several times more than "
            "averaged ones. Set `looks` to 1 to get the usual pre-averaging."
        )
