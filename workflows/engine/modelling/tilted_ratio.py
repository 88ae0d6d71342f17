"""`a_tilted` of a table of measurements, and the sea state that it is fitted for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ....algorithms.arrays import Array
from ....algorithms.backscatter.physical import TILTED_ANGLES, Sea
from ....algorithms.sea.tilted_fit import fit_tilted_correction
from ..columns import Columns
from ..monitor import Monitor
from ..options import CORRECTION_LIMITS
from . import wave_spectra

TILTED_WINDS = wave_spectra.VALIDITY[wave_spectra.ELFOUHAILY].wind
_USUAL_WIND, _UPWIND = 10.0, 0.0  # as in modelsigma0, which then takes a_tilted back
_LEEWAY = 0.03  # so near a limit, the limit itself fits as well
_FIELDS = ("a_tilted", "a_tilted_error", "rms_tilted_db", "wind")


@dataclass(frozen=True)
class SeaState:
    wind: Array
    direction: Array
    spectrum: str

    @classmethod
    def of(
        cls, columns: Columns, use: Array, wind: float | None, direction: float | None, log: Monitor
    ) -> SeaState:
        """Of the rows in `use`. What the user gives wins over the table's own columns."""
        named = set(columns.table.columns.get("spectrum", ())) & set(wave_spectra.OF_WIND)
        return cls(
            _by_row(columns, ("wind", "wind_speed"), wind, _USUAL_WIND, log)[use],
            _by_row(columns, ("azimuth", "direction"), direction, _UPWIND, log)[use],
            named.pop() if len(named) == 1 else wave_spectra.ELFOUHAILY,
        )


def _by_row(
    columns: Columns, names: tuple[str, ...], given: float | None, usual: float, log: Monitor
) -> Array:
    if given is not None:
        return np.full(len(columns.table), float(given))
    known = np.isfinite(values := columns.optional(*names))
    origin = "from the table" if known.any() else f"as {usual:g}, since the table has none"
    log.info(f"a_tilted takes the {names[0]} {origin}.")
    return np.where(known, values, usual)


def tilted_fields(
    incidence: Array, ratio: Array, state: SeaState, frequency: float, water: complex, log: Monitor
) -> dict[str, Any]:
    """With a `note` where `a_tilted` is left empty, or rests on only some of the rows."""
    (low, high), (calmest, strongest) = TILTED_ANGLES, TILTED_WINDS
    use = (incidence >= low) & (incidence <= high)
    use &= (state.wind >= calmest) & (state.wind <= strongest)
    scope = f"at {low:g} to {high:g}° of incidence and {calmest:g} to {strongest:g} m/s"
    empty = dict.fromkeys(_FIELDS)
    if not use.any():
        return {**empty, "note": f"a_tilted needs rows {scope}"}

    @lru_cache(maxsize=4)
    def sea_of(wind: float) -> Sea:
        return Sea(wave_spectra.of_wind(state.spectrum, wind, None), frequency, water)

    def sea_at(wind: float) -> Sea:
        log.checkpoint()
        return sea_of(wind)

    wind = state.wind[use]
    fit = fit_tilted_correction(incidence[use], ratio[use], wind, state.direction[use], sea_at)
    nearest = float(np.clip(fit["a_tilted"], *CORRECTION_LIMITS))
    if abs(nearest - fit["a_tilted"]) > _LEEWAY:
        side = "lower" if nearest else "higher"
        note = f"VV/HH is {side} than the two-scale model gives with any a_tilted from 0 to 1"
        return {**empty, "wind": wind.mean(), "note": note}
    note = "" if use.all() else f"a_tilted is of the {use.sum()} rows {scope}"
    return {**fit, "a_tilted": nearest, "wind": wind.mean(), "note": note}
