"""Entropy, anisotropy and alpha maps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...algorithms.arrays import Array
from ...algorithms.polarimetry import bases
from ...algorithms.polarimetry.haalpha import h_a_alpha
from ...algorithms.polarimetry.haalpha import zones as zone_of
from ...algorithms.windows import Window
from ...errors import PolSeaError, Unsuitable, check_choice
from ...scenes.files import PathLike
from ...scenes.scene import Scene
from ...scenes.writing import GeoTiff
from ..engine.jobs import Analysis, Job
from ..engine.monitor import Result
from ..engine.noise import (
    MARGIN,
    MEASURE_IT,
    NOISE_SOURCES,
    check_cross_phase,
    check_stated_floor,
    measured_noise,
    require_measured_noise,
)
from ..engine.noise_survey import NoiseSurvey, noise_survey_of
from ..engine.options import Options
from ..engine.pixels import Needs
from ..engine.publishing import Planes
from ..engine.requirements import require_noise, require_phase
from ..engine.speckle import FEWEST_LOOKS, has_few_looks
from ..engine.tiles import Tile, roomy_tile_shape

KEEP, SUBTRACT_NESZ, FOURTH_EIGENVALUE = NOISE_OPTIONS = ("keep", *NOISE_SOURCES)


def haalpha(
    source: PathLike,
    output: PathLike,
    *,
    window: int = 11,
    step: int = 1,
    noise: str = KEEP,
    details: bool = False,
    zones: PathLike | None = None,
    **options: Any,
) -> Result:
    """Write `entropy`, `anisotropy` and `alpha` of quad-pol data, or of HH/VV, HH/HV or VV/VH.

    `details` adds the eigenvalues and their alpha angles. `zones` is a second file, with the
    Cloude–Pottier zone of each pixel.
    """
    shared = Options(**options)
    check_choice("NOISE", noise, NOISE_OPTIONS)
    box = shared.window(window, step)
    job = Job.open("haalpha", source, shared)
    _check_channels(job.scene)
    _check_noise(job, noise, box)
    _caution(job, box, noise, bool(zones))
    measured = noise_survey_of(job) if details or noise == FOURTH_EIGENVALUE else None
    kernel = _Eigen(
        bases.alpha_basis(job.scene.layout.channels), noise, measured, details, bool(zones)
    )
    outputs = {"OUTPUT": GeoTiff(output, kernel.bands)}
    if zones:
        outputs["ZONES"] = GeoTiff(zones, ["zone"], byte_nodata=0)
    margin = MARGIN if measured else 0
    tile = roomy_tile_shape(box, margin, shared.thread_count)
    analysis = Analysis(kernel, box, Needs(noise=noise == SUBTRACT_NESZ), margin, tile)
    return job.run(analysis, outputs, {"noise": noise, "details": details})


@dataclass(frozen=True)
class _Eigen:
    """The kernel."""

    basis: Array
    noise: str
    measured: NoiseSurvey | None
    details: bool
    zones: bool

    @property
    def bands(self) -> list[str]:
        size, bands = len(self.basis), ["entropy", "anisotropy", "alpha"]
        if self.details:
            bands += [f"lambda{rank + 1}" for rank in range(4 if self.measured else size)]
            bands += [f"alpha{rank + 1}" for rank in range(size)]
        return bands

    def __call__(self, tile: Tile) -> Planes:
        samples, planes = tile.pixels.samples, {}
        coherency = samples.matrix(self.basis, tile.average)
        if self.measured:
            planes["lambda4"] = measured_noise(self.measured, tile)
        if self.measured and self.noise == FOURTH_EIGENVALUE:
            coherency -= samples.noise_matrix(self.basis, self.measured.floors(planes["lambda4"]))
        elif self.noise == SUBTRACT_NESZ:
            coherency -= samples.noise_matrix(self.basis, tile.floors)
        planes.update(h_a_alpha(coherency, self.details))
        if self.zones:
            planes["zone"] = zone_of(planes["entropy"], planes["alpha"])
        return planes


def _check_channels(scene: Scene) -> None:
    require_phase(scene, "H/A/α")
    layout = scene.layout
    if len(layout.channels) < 2 or not {"HH", "VV"} & set(layout.channels):
        mislabelled = " If these names are wrong, set `polarisations`." * layout.is_matrix
        raise Unsuitable(
            f"H/A/α needs HH with VV, or one of them with a cross-polarised channel, and the input "
            f"is {layout.title}. Set `source` to quad-pol, HH/VV, HH/HV or VV/VH data.{mislabelled}"
        )


def _check_noise(job: Job, noise: str, window: Window) -> None:
    if noise == SUBTRACT_NESZ:
        require_noise(job.scene, job.scene.layout.channels, '`noise` "subtract NESZ"')
        check_stated_floor(job, MEASURE_IT)
    elif noise == FOURTH_EIGENVALUE:
        if window.area < FEWEST_LOOKS:
            raise PolSeaError(
                f"The matrix of {window.area} pixels is too rough to have its noise taken off. "
                "Set `window` to 3 at the least, and to 11 or more for a good estimate."
            )
        require_measured_noise(job)


def _caution(job: Job, window: Window, noise: str, zones: bool) -> None:
    layout = job.scene.layout
    check_cross_phase(job)
    if has_few_looks(job, window):
        job.monitor.warn(
            f"Under {FEWEST_LOOKS} looks, entropy comes out far too low. Use a larger `window`."
        )
    if not layout.has_copolar_pair:
        co, cross, *_ = sorted(layout.channels, key=lambda channel: channel[0] != channel[1])
        kept = noise == KEEP and not job.scene.acquisition.noise_subtracted
        job.monitor.warn(
            f"From {co} and {cross}, entropy and alpha tell how much of the echo is depolarised: "
            f"both rise with {cross}/{co}. They cannot tell a surface from a double bounce, and are "
            "not comparable with quad-pol values."
            + f" Over sea, {cross} is largely noise, which is left in." * kept
            + " The zones' names do not apply." * zones
        )
    elif zones and not layout.is_quad:
        job.monitor.warn(
            "The zones' limits were drawn for quad-pol data. For HH/VV they are a guide only."
        )
