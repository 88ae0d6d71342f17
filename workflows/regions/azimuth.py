"""A table of measurements as circles: σ0 all the way round, at each grazing angle."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...algorithms.sea.harmonics import UNKNOWNS, Harmonics, binned, widest_gap
from ...algorithms.sea.ratios import copolar_ratios, cross_ratio
from ...errors import PolSeaError, check_range
from ..engine.columns import BY_NAME, Columns
from ..engine.monitor import Stage
from ..engine.options import DIRECTION_LIMITS

AZIMUTH_BIN_LIMITS = (0.1, 40.0)
GRAZING_BIN_LIMITS = (0.1, 90.0)
WIDE_GAP = 60.0
CARDINAL = {"up": [0], "cross": [90, 270], "down": [180]}


@dataclass(frozen=True)
class Circle:
    """One channel at one grazing angle, all the way round."""

    azimuth: Array
    sigma0: Array
    """Without the noise."""
    fit: Harmonics | None
    noise: Array
    """In each bin. NaN where it is not known."""

    def level(self, look: str) -> float:
        """The fit in dB, looking one of the CARDINAL ways."""
        return float(to_decibels(self.fit(np.array(CARDINAL[look])).mean())) if self.fit else np.nan

    @property
    def noise_level(self) -> float:
        return float(to_decibels(self.noise.mean()))


Circles = dict[float, dict[str, Circle]]


def circles(
    columns: Columns,
    log: Stage,
    unit: str = BY_NAME,
    subtract_noise: bool = True,
    upwind: float = 0.0,
    azimuth_bin: float = 5.0,
    grazing_bin: float = 1.0,
) -> Circles:
    check_range("UPWIND", upwind, *DIRECTION_LIMITS, "degrees")
    check_range("AZIMUTH_BIN", azimuth_bin, *AZIMUTH_BIN_LIMITS, "degrees")
    check_range("GRAZING_BIN", grazing_bin, *GRAZING_BIN_LIMITS, "degrees")
    if (azimuth := columns.angle("azimuth")) is None or np.isnan(azimuth).all():
        raise PolSeaError(
            f"The table has no values of azimuth; its columns are {columns.listing}. Name one so. "
            "Or pick it as `azimuth_field`. `polygonstats()` fills it in when it is given a wind "
            "direction."
        )
    if np.nanmax(np.abs(azimuth)) > 720:
        raise PolSeaError("The table has an azimuth beyond 720°. Leave missing values empty.")
    grazing, powers = 90 - columns.incidence(), columns.sigma0(unit, subtract_noise)
    floors = columns.floors(unit) if subtract_noise else {}
    numbers = np.floor(grazing / grazing_bin + 0.5 + 1e-9)
    placed = np.isfinite(numbers + azimuth)
    if skipped := int((~placed | np.isnan(list(powers.values())).all(axis=0)).sum()):
        log.warn_of_rows(f"{skipped} of {len(placed)} rows lack an angle or σ0, and are left out.")
    found: Circles = {}
    for number in np.unique(numbers[placed]):
        log.checkpoint()
        inside = placed & (numbers == number)
        for channel, values in powers.items():
            if (use := inside & np.isfinite(values)).any():
                noise = floors[channel][use] if channel in floors else np.nan * values[use]
                angles, (means, noise), design = binned(
                    azimuth[use] - upwind, (values[use], noise), azimuth_bin
                )
                ring = found.setdefault(round(float(grazing[inside].mean()), 6), {})
                ring[channel] = Circle(angles, means, Harmonics.fit(design, means), noise)
    every = [circle for ring in found.values() for circle in ring.values()]
    if not any(circle.fit for circle in every):
        most = max((circle.azimuth.size for circle in every), default=0)
        raise PolSeaError(
            f"Four harmonics need {UNKNOWNS} azimuth bins spread round the circle, and the fullest "
            f"grazing bin has {most}. Give azimuths in degrees "
            "from more directions. Or raise `grazing_bin`."
        )
    if failed := sum(circle.fit is None for circle in every):
        log.warn_of_rows(
            f"{failed} of {len(every)} rows have too few directions for a fit, and are left empty."
        )
    if gaps := sum(widest_gap(c.azimuth) > WIDE_GAP for c in every if c.fit):
        log.warn_of_rows(
            f"{gaps} fits bridge a gap of over {WIDE_GAP:g}°. Look at their standard errors."
        )
    return found


def curves_of(ring: Mapping[str, Circle], azimuth: Array) -> dict[str, Array]:
    """The fits of one grazing bin, and PR, PD and R from them."""
    return quantities_of({name: circle.fit(azimuth) for name, circle in ring.items() if circle.fit})


def quantities_of(fitted: Mapping[str, Array]) -> dict[str, Array]:
    """From linear σ0 by channel."""
    found = {f"sigma0_{channel}": values for channel, values in fitted.items()}
    found.update({f"sigma0_{channel}_db": to_decibels(v) for channel, v in fitted.items()})
    if "HH" in fitted and "VV" in fitted:
        found.update(copolar_ratios(fitted["HH"], fitted["VV"]))
        if cross := [fitted[channel] for channel in ("HV", "VH") if channel in fitted]:
            found["cross_ratio"] = cross_ratio(fitted["HH"], np.mean(cross, axis=0), fitted["VV"])
    return found
