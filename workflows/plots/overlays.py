"""The models that are drawn over measurements round the compass."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...algorithms.arrays import Array, Values
from ...figures import DASH_DOT, DASHED, LONG_DASHED, Look
from ..engine.modelling.circle_models import CircleModel
from ..engine.modelling.wave_spectra import ELFOUHAILY, KUDRYAVTSEV, TUNED, VALIDITY
from ..engine.monitor import Monitor
from ..regions.azimuth import Circles, quantities_of

SHORT_NAMES = {ELFOUHAILY: "Elfouhaily", KUDRYAVTSEV: "Kudryavtsev", TUNED: "tuned"}
_DASHES = {ELFOUHAILY: DASHED, KUDRYAVTSEV: DASH_DOT, TUNED: LONG_DASHED}
_LOWEST_GRAZING = 20.0  # GO-SSA claims no lower


@dataclass(frozen=True)
class Overlays:
    frequency: float | None = None
    models: Mapping[str, CircleModel] = field(default_factory=dict)
    """By spectrum."""
    remark: str = ""

    @classmethod
    def of(
        cls,
        circles: Circles,
        spectra: Sequence[str],
        wind: float | None,
        frequency: float | None,
        log: Monitor,
    ) -> Overlays:
        """Each model only where it claims to hold."""
        if wind is None or frequency is None:
            return cls(frequency, remark="Set a wind and a frequency to see GO-SSA.")
        low, high = max(min(circles), _LOWEST_GRAZING), max(circles)
        remarks, models = [f"GO-SSA is at {wind:g} m/s and {frequency:g} GHz."], {}
        if min(circles) < _LOWEST_GRAZING:
            remarks.append(f"It holds from {_LOWEST_GRAZING:g}° of grazing.")
        for spectrum in spectra if low <= high else ():
            if breaches := VALIDITY[spectrum].breaches(90 - low, wind, frequency):
                remarks.append(f"The {SHORT_NAMES[spectrum]} spectrum is left out: {breaches[0]}.")
            else:
                models[spectrum] = CircleModel.of(spectrum, wind, frequency, low, high, log)
        return cls(frequency, models, " ".join(remarks))

    def curves(
        self, key: str, grazing: Values, azimuth: Values, colour: str
    ) -> Iterator[tuple[Array, Look, str]]:
        """Each model's values of one quantity, with their look and their name in the legend."""
        for spectrum, model in self.models.items():
            look = Look(colour=colour, dashes=_DASHES[spectrum], width=1.1)
            values = quantities_of(model(grazing, azimuth))[key.replace("VH", "HV")]
            if np.isfinite(values).any():
                yield values, look, f"GO-SSA, {SHORT_NAMES[spectrum]}"
