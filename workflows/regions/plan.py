"""What is to be measured, and what the scene allows."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ...algorithms.arrays import Array
from ...algorithms.polarimetry import bases
from ...algorithms.polarimetry.samples import Samples
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE, klein_swift
from ...algorithms.statistics.k_shape import ESTIMATORS
from ...algorithms.statistics.speckle import Speckle
from ...errors import check_choice, check_range, check_whole
from ...scenes.scene import Scene
from ..engine.jobs import Job
from ..engine.noise_survey import NoiseSurvey, noise_survey_of
from ..engine.options import COHERENCE_LIMITS, check_water
from ..engine.phase_spread import preaverage_side
from ..engine.requirements import altered_speckle
from .range_bins import AUTOMATIC

WINDOW_LIMITS = (3, 101)
PHASE_WINDOW = 9


@dataclass(frozen=True)
class Settings:
    window: int = 11
    estimator: str = ESTIMATORS[0]
    detrend: bool = False
    range_axis: str = AUTOMATIC
    preaverage: int = 0
    temporal_coherence: float = 1.0
    temperature: float = DEFAULT_TEMPERATURE
    salinity: float = DEFAULT_SALINITY

    def __post_init__(self) -> None:
        check_whole("WINDOW", self.window, *WINDOW_LIMITS, "pixels")
        check_choice("ESTIMATOR", self.estimator, ESTIMATORS)
        check_range("TEMPORAL_COHERENCE", self.temporal_coherence, *COHERENCE_LIMITS)
        check_water(self.temperature, self.salinity)


@dataclass(frozen=True)
class Plan:
    scene: Scene
    settings: Settings
    polarimetry: bool = True
    """The matrix and the phase."""
    in_full: bool = True
    """Also the decomposition and the statistics of windows."""
    speckle: Speckle = field(default_factory=Speckle)
    noise: NoiseSurvey | None = None
    """Where HV and VH are apart."""

    def measured(self, job: Job) -> Plan:
        """With what the tiles need from a look at the scene's pixels."""
        settings = replace(self.settings, preaverage=self.preaverage)
        noise = noise_survey_of(job) if self.polarimetry else None
        return replace(self, settings=settings, noise=noise)

    @property
    def channels(self) -> tuple[str, ...]:
        return self.scene.layout.power_channels

    @property
    def formulas(self) -> Samples:
        """For the noise formulas, which need no pixels."""
        return Samples(self.scene.layout.kind, self.scene.layout.channels, [])

    @property
    def has_speckle(self) -> bool:
        return not altered_speckle(self.scene)

    @property
    def noisy(self) -> list[str]:
        """The channels that still hold noise of a known power."""
        if self.scene.acquisition.noise_subtracted:
            return []
        return [c for c in self.scene.layout.channels if self.scene.noise_band(c)]

    @property
    def basis(self) -> Array | None:
        layout = self.scene.layout
        if not (self.polarimetry and layout.has_phase and layout.has_copolar_pair):
            return None
        if layout.kind == "S" and len(layout.channels) == 4:
            return bases.PAULI_4
        return bases.PAULI if layout.is_quad else bases.COPOLAR_PAULI

    @property
    def has_fourth_moments(self) -> bool:
        return self.in_full and self.scene.layout.kind == "S" and self.scene.layout.is_quad

    @property
    def permittivity(self) -> complex | None:
        frequency, water = self.scene.acquisition.frequency, self.settings
        return klein_swift(frequency, water.temperature, water.salinity) if frequency else None

    @property
    def preaverage(self) -> int:
        return preaverage_side(self.scene, self.settings.preaverage)
