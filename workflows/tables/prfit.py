"""The correction of Bragg's polarisation ratio, from a table of measurements."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...algorithms.backscatter.copolar_ratio import correction, thompson
from ...algorithms.sea.bragg import bragg_ratio
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE, klein_swift
from ...algorithms.sea.ratio_fit import fit_correction
from ...dependencies import require
from ...errors import PolSeaError, check_range
from ...scenes.files import PathLike
from ...scenes.table import Table, fields_of
from ...scenes.table_reading import numbers
from ..engine.columns import BY_NAME, Columns, TableInput, load_table, picked
from ..engine.modelling.tilted_ratio import TILTED_WINDS, SeaState, tilted_fields
from ..engine.monitor import Monitor, Result, Stage
from ..engine.options import DIRECTION_LIMITS, FREQUENCY_LIMITS, check_water
from ..engine.table_outputs import as_rows, write_tables

_X_BAND = 9.65


def prfit(
    source: TableInput,
    output: PathLike,
    *,
    curves: PathLike | None = None,
    frequency: float | None = None,
    unit: str = BY_NAME,
    subtract_noise: bool = True,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    wind: float | None = None,
    direction: float | None = None,
    monitor: Monitor | None = None,
    **fields: str | None,
) -> Result:
    """Write one row: `a` of PR = PR_Bragg (1 − a sin²θ)/(1 + a sin²θ), and how well it fits.

    `a_tilted` is the `correction` with which the two-scale model gives the same ratio. It depends
    on `wind` and `direction`, which default to the table's own, and then to 10 m/s upwind.
    `curves` gets each measurement beside the three models. Columns are found as in `azimuthfit`.
    """
    require("scipy")
    check_range("FREQUENCY", frequency, *FREQUENCY_LIMITS, "GHz")
    check_range("WIND", wind, *TILTED_WINDS, "m/s")
    check_range("DIRECTION", direction, *DIRECTION_LIMITS, "degrees")
    check_water(temperature, salinity)
    log, table = Stage(monitor or Monitor()), load_table(source)
    columns = Columns(table, picked(fields), log)
    band = frequency or _frequency_of(columns, log)
    water = klein_swift(band, temperature, salinity)

    def make() -> dict[str, Table]:
        use, angles, ratio = _measured(columns, unit, subtract_noise, log)
        fit = fit_correction(angles, ratio, water)
        if not 0 <= fit["a"] <= 1.2:
            log.warn(
                f"a is {fit['a']:.2f}, where sea gives 0 to 1. Check that HH and VV are not swapped."
            )
        row = {
            **fit,
            "points": angles.size,
            "incidence_min": angles.min(),
            "incidence_max": angles.max(),
            "frequency": band,
            **tilted_fields(
                angles, ratio, SeaState.of(columns, use, wind, direction, log), band, water, log
            ),
        }
        return {
            "OUTPUT": Table.of_rows([row], fields_of(row, ["points"], ["note"])),
            "CURVES": _curves(angles, ratio, water, fit),
        }

    record = {
        **{"frequency": band, "temperature": temperature, "salinity": salinity, "unit": unit},
        **{"wind": wind, "direction": direction, "subtract_noise": subtract_noise, **fields},
    }
    return write_tables(
        "prfit", record, {"OUTPUT": output, "CURVES": curves}, make, log, [table.path]
    )


def _measured(
    columns: Columns, unit: str, subtract_noise: bool, log: Monitor
) -> tuple[Array, Array, Array]:
    """Which rows can be used, and their incidence and VV/HH."""
    incidence, powers = columns.incidence(), columns.sigma0(unit, subtract_noise)
    if not {"HH", "VV"} <= set(powers):
        raise PolSeaError(
            f"The polarisation ratio needs HH and VV, and the table has σ0 of {', '.join(powers)} "
            "only. Pick the columns as `hh_field` and `vv_field`."
        )
    use = np.isfinite(incidence) & (powers["HH"] > 0) & (powers["VV"] > 0)
    if not use.any():
        raise PolSeaError("No row has an angle with HH and VV above the noise. Give brighter sea.")
    if not use.all():
        log.warn(
            f"{(~use).sum()} of {use.size} rows lack a value or lie under the noise, and are left out."
        )
    return use, incidence[use], powers["VV"][use] / powers["HH"][use]


def _curves(angles: Array, ratio: Array, water: complex, fit: Mapping[str, float]) -> Table:
    bragg = bragg_ratio(angles, water)
    models = {
        "bragg": bragg,
        "thompson": thompson(angles, fit["thompson_alpha"]),
        "corrected": bragg * correction(angles, fit["a"]),
    }
    each = {"incidence": angles, "pr_db": to_decibels(ratio)}
    each.update({f"{name}_db": to_decibels(model) for name, model in models.items()})
    each.update({f"residual_{name}_db": to_decibels(ratio / m) for name, m in models.items()})
    return Table.of_rows(as_rows(each), fields_of(each))


def _frequency_of(columns: Columns, log: Monitor) -> float:
    column = columns.named("frequency", "frequency_ghz")
    values = numbers(columns.table, column) if column else np.array([])
    if not (values := values[np.isfinite(values)]).size:
        log.warn(
            f"The table has no frequency, so Bragg's ratio is taken at X-band ({_X_BAND} GHz). Set "
            "`frequency` for another band: at L-band a comes out about 0.05 higher."
        )
        return _X_BAND
    if values.max() > 1.1 * values.min():
        raise PolSeaError(
            f"The table mixes {values.min():g} and {values.max():g} GHz. Fit one band at a time."
        )
    check_range("The table's frequency", values.mean(), *FREQUENCY_LIMITS, "GHz")
    return float(values.mean())
