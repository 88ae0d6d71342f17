"""The wave spectrum that a user asks for: a model's, or their own table."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ....algorithms.backscatter.elfouhaily import CALMEST_WIND, WindSea, inverse_wave_age
from ....algorithms.backscatter.empirical import Limits, Validity
from ....algorithms.backscatter.kudryavtsev import kudryavtsev
from ....algorithms.backscatter.spectrum import WAVENUMBERS, Spectrum
from ....algorithms.backscatter.tuned import TUNED_WINDS, tuned
from ....errors import PolSeaError
from ....scenes.table import Table
from ....scenes.table_reading import numbers
from ..columns import Columns
from ..monitor import Monitor

ELFOUHAILY, KUDRYAVTSEV, FROM_TABLE, TUNED = SPECTRA = (
    *("Elfouhaily", "Kudryavtsev–Yurovskaya", "table", "tuned to the model functions"),
)
OF_WIND: dict[str, Callable[[WindSea], Spectrum]] = {
    ELFOUHAILY: WindSea.spectrum,
    KUDRYAVTSEV: kudryavtsev,
    TUNED: tuned,
}
VALIDITY = {
    ELFOUHAILY: Validity(wind=(CALMEST_WIND, 25.0)),
    KUDRYAVTSEV: Validity(wind=(5.0, 15.0)),
    FROM_TABLE: Validity(),
    TUNED: Validity(wind=TUNED_WINDS, frequency=(1.0, 12.0)),
}
_YOUNGEST = 5.0
_STEEPEST_CURVATURE = 0.5


def of_wind(name: str, wind: float, fetch: float | None) -> Spectrum:
    """`fetch` is in km."""
    if wind < CALMEST_WIND:
        raise PolSeaError(
            f"Under {CALMEST_WIND} m/s the wave spectra have no short waves. Raise `wind`, or choose an "
            "empirical `model`."
        )
    inverse_age = inverse_wave_age(wind, fetch and 1000 * fetch)
    if inverse_age > _YOUNGEST:
        raise PolSeaError(
            f"At {wind:g} m/s this `fetch` gives a sea too young for the spectra. Raise it."
        )
    return OF_WIND[name](WindSea(wind, inverse_age))


def of_table(table: Table, log: Monitor) -> tuple[Spectrum, Limits]:
    """And the wavenumbers that it covers."""
    columns = Columns(table, {}, log)
    wavenumber = columns.named("k", "k_rad_m", "wavenumber", "wavenumber_rad_m")
    curvature = columns.named("curvature", "curvature_b", "b")
    height, spread = columns.named("spectrum", "s"), columns.named("delta")
    if wavenumber is None or (either := curvature or height) is None:
        raise PolSeaError(
            f"`spectrum_table` has the columns {columns.listing}. It needs k (rad/m), and curvature "
            "(B) or spectrum (S in m³). A column delta is optional."
        )
    k, level = numbers(table, wavenumber), numbers(table, either)
    level = level if curvature else level * k**3
    delta = numbers(table, spread) if spread else np.zeros(k.size)
    complete = np.flatnonzero(np.isfinite(k + level + delta))
    order = complete[np.argsort(k[complete])]
    if order.size < k.size:
        log.warn(f"{k.size - order.size} rows of the spectrum lack a value, and are left out.")
    k, level, delta = k[order], level[order], delta[order]
    faults = {
        "has fewer than two rows": k.size < 2,
        "has a wavenumber twice": (np.diff(k) == 0).any(),
        f"has a wavenumber outside {WAVENUMBERS[0]:g} to 100000 rad/m": (
            (k < 0.999e-3) | (k > 1e5)
        ).any(),
        "has a negative level, perhaps in dB": (level < 0).any(),
        "has a curvature far above any sea's, which is near 0.005": (
            level > _STEEPEST_CURVATURE
        ).any(),
        "has a delta outside -1 to 1": (np.abs(delta) > 1 + 1e-6).any(),
    }
    if fault := next((text for text, found in faults.items() if found), None):
        raise PolSeaError(
            f"`spectrum_table` {fault}. Give one linear spectrum, with a row for each k in rad/m."
        )
    if not spread:
        log.warn("The spectrum has no column delta, so it is the same in all directions.")
    return Spectrum.tabulated(k, level, np.clip(delta, -1, 1)), (float(k[0]), float(k[-1]))
