"""The variation of σ0 with the direction of look, from a table of measurements."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...algorithms.sea.harmonics import cubic_in_grazing, widest_gap
from ...scenes.files import PathLike
from ...scenes.table import Table, fields_of
from ..engine.columns import BY_NAME, Columns, TableInput, load_table, picked
from ..engine.monitor import Monitor, Result, Stage
from ..engine.table_outputs import as_rows, write_tables
from ..regions.azimuth import CARDINAL, WIDE_GAP, Circle, Circles, circles, curves_of

_ESTIMATES = (*(f"a{k}" for k in range(5)), *(f"delta{k}" for k in range(1, 5)), "uda_db", "uca_db")
_FIELDS = fields_of(
    [
        *("grazing", "channel", *_ESTIMATES, *(f"{name}_error" for name in _ESTIMATES)),
        *(f"a{k}_ratio" for k in range(1, 5)),
        *(f"{look}{kind}_db" for kind in ("", "_cubic") for look in CARDINAL),
        *("pr_peak", "bins", "widest_gap", "residual", "note", "nesz_db"),
    ],
    whole=["bins"],
    text=["channel", "note"],
)


def azimuthfit(
    source: TableInput,
    output: PathLike,
    *,
    curves: PathLike | None = None,
    upwind: float = 0.0,
    azimuth_bin: float = 5.0,
    grazing_bin: float = 1.0,
    unit: str = BY_NAME,
    subtract_noise: bool = True,
    monitor: Monitor | None = None,
    **fields: str | None,
) -> Result:
    """Write four harmonics for each grazing bin and channel, and on request their `curves`.

    `upwind` is the table's azimuth at which the radar looks into the wind. Columns are found by
    name, or picked with `azimuth_field`, `grazing_field`, `incidence_field`, `hh_field`,
    `nesz_hh_field` and so on.
    """
    log, table = Stage(monitor or Monitor()), load_table(source)
    settings = {"upwind": upwind, "azimuth_bin": azimuth_bin, "grazing_bin": grazing_bin}

    def make() -> dict[str, Table]:
        columns = Columns(table, picked(fields, "azimuth"), log)
        found = circles(columns, log, unit, subtract_noise, **settings)
        return {"OUTPUT": harmonics_table(found), "CURVES": curves_table(found)}

    record = {**settings, "unit": unit, "subtract_noise": subtract_noise, **fields}
    return write_tables(
        "azimuthfit", record, {"OUTPUT": output, "CURVES": curves}, make, log, [table.path]
    )


def curves_table(found: Circles) -> Table:
    azimuth = np.arange(0.0, 360, 5)
    channels = dict.fromkeys(channel for ring in found.values() for channel in ring)
    rows = []
    for grazing, ring in found.items():
        if curves := curves_of(ring, azimuth):
            rows += as_rows({"azimuth": azimuth, **curves}, grazing=grazing)
    powers = [f"sigma0_{channel}{unit}" for unit in ("", "_db") for channel in channels]
    return Table.of_rows(
        rows, fields_of(["grazing", "azimuth", *powers, "pr_db", "pd", "cross_ratio"])
    )


def harmonics_table(found: Circles) -> Table:
    with np.errstate(all="ignore"):
        rows = [_row(grazing, channel, ring) for grazing, ring in found.items() for channel in ring]
    for channel in {row["channel"] for row in rows}:
        own = [row for row in rows if row["channel"] == channel]
        grazing = np.array([row["grazing"] for row in own])
        for look in CARDINAL:
            levels = np.array([row.get(f"{look}_db", np.nan) for row in own])
            if cubic := cubic_in_grazing(grazing, levels):
                for row, value in zip(own, np.where(np.isfinite(levels), cubic(grazing), np.nan)):
                    row[f"{look}_cubic_db"] = value
    return Table.of_rows(rows, _FIELDS)


def _row(grazing: float, channel: str, ring: Mapping[str, Circle]) -> dict[str, Any]:
    circle = ring[channel]
    row: dict[str, Any] = {"grazing": grazing, "channel": channel, "bins": circle.azimuth.size}
    row.update(widest_gap=widest_gap(circle.azimuth), nesz_db=circle.noise_level)
    if circle.fit is None:
        return {**row, "note": "too few directions"}
    row.update(circle.fit.description(), residual=circle.fit.residual)
    row.update({f"a{k}_ratio": row[f"a{k}"] / row["a0"] for k in range(1, 5) if row["a0"] > 0})
    row.update({f"{look}_db": circle.level(look) for look in CARDINAL})
    if np.isfinite(ratio := curves_of(ring, np.arange(360.0)).get("pr_db", np.nan)).all():
        row["pr_peak"] = float(np.argmax(ratio))
    return {**row, "note": "bridges a wide gap" if row["widest_gap"] > WIDE_GAP else ""}
