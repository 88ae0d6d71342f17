"""A simulated circular flight, with the geometry of run day 9 in Guerraou et al. (2016)."""

from __future__ import annotations

import numpy as np

from ...algorithms.arrays import Array, from_decibels, to_decibels
from ...scenes.table import Table, fields_of
from ..engine.modelling.circle_models import CircleModel
from ..engine.modelling.wave_spectra import TUNED
from ..engine.monitor import Monitor
from ..engine.table_outputs import as_rows

WIND, FREQUENCY = 8.5, 10.1
_LOWEST, _HIGHEST = 15, 45
_BREAKERS = 0.2  # as a share of VV times the sine of the grazing angle
_NOISE_DB = (-28.0, -33.0)  # at the lowest and the highest grazing angle
_SEA_SCATTER, _NOISE_SCATTER = 0.05, 0.01  # of a bin's mean


def circular_flight(seed: int = 1, monitor: Monitor | None = None) -> Table:
    """σ0 with its noise in HH, HV and VV, every 5° of azimuth from 15° to 45° of grazing.

    It is a table to try `azimuthfit` and `prfit` on, and no measurement. The sea is GO-SSA with the
    tuned spectrum at 10.1 GHz and 8.5 m/s, plus an unpolarised return from the fronts of breakers,
    which a radar that looks downwind does not see.
    """
    model = CircleModel.of(TUNED, WIND, FREQUENCY, _LOWEST, _HIGHEST, monitor or Monitor())
    azimuth, grazing = (
        grid.ravel() for grid in np.meshgrid(np.arange(0, 360, 5), np.arange(_LOWEST, _HIGHEST + 1))
    )
    powers, in_view = model(grazing, azimuth), 1 - np.sin(np.radians(azimuth) / 2) ** 6
    breakers = _BREAKERS * np.sin(np.radians(grazing)) * powers["VV"] * in_view
    floor = np.interp(grazing, (_LOWEST, _HIGHEST), _NOISE_DB)
    random = np.random.default_rng(seed)
    gusts = random.lognormal(0, _SEA_SCATTER, azimuth.size)
    columns: dict[str, Array] = {"azimuth": azimuth, "grazing": grazing}
    for channel, power in powers.items():
        sea = gusts * (power if channel == "HV" else power + breakers)
        noise = from_decibels(floor) * random.normal(1, _NOISE_SCATTER, azimuth.size)
        columns[f"sigma0_{channel}_db"] = to_decibels(sea + noise)
        columns[f"nesz_{channel}_db"] = floor
    rows = as_rows(columns, wind=WIND, frequency=FREQUENCY, note="simulated")
    return Table.of_rows(rows, fields_of(rows[0], text=["note"]))
