"""The wind of each scene and polygon, from the user's numbers, fields and table."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms.arrays import Array
from ...errors import PolSeaError, check_range
from ...scenes.polygons import Polygons
from ...scenes.table_reading import numbers
from ..engine.columns import Columns, TableInput, load_table
from ..engine.monitor import Monitor
from ..engine.options import DIRECTION_LIMITS, WIND_LIMITS
from ..regions.wind import per_polygon

_SCENE_NAMES = (
    *("scene", "product", "name", "scene name", "product name", "scene id", "product id"),
    *("file", "file name", "image", "granule", "granule name"),
)
_KNOT = 1852 / 3600
# Names, and the units that may follow them. A wind's direction is by custom where it blows from.
_QUANTITIES = {
    "wind": (
        ("wind", "wind speed", "speed", "wspd", "ws", "wind spd", "wind speed 10m", "si10", "ff"),
        {
            **dict.fromkeys(("", "m/s", "m s-1", "mps"), 1.0),
            **dict.fromkeys(("kn", "kt", "kts", "knots"), _KNOT),
            **dict.fromkeys(("km/h", "kph"), 1 / 3.6),
            "mph": 0.44704,
        },
    ),
    "wind_from": (
        (
            *("wind from", "wind from direction", "wind direction from", "wind direction"),
            *("wind dir", "direction", "dir", "wdir", "wd", "from", "wind direction 10m", "dd"),
        ),
        dict.fromkeys(("", "deg", "degrees", "degT"), 1.0),
    ),
}


def check_usual_wind(usual: Mapping[str, Any], polygons: Polygons | None) -> None:
    for name, limits in (("wind", WIND_LIMITS), ("wind_from", DIRECTION_LIMITS)):
        check_range(name.upper(), usual[name], *limits)
        if polygons is not None:
            per_polygon(
                polygons, f"{name.upper()}_FIELD", usual[f"{name}_field"], usual[name], limits
            )


def _wind_columns(columns: Columns, log: Monitor) -> tuple[str, dict[str, Array]]:
    """The column that names the scenes, and the speeds in m/s and the directions that there are."""
    scenes, values, used = columns.named(*_SCENE_NAMES), {}, set()
    for quantity, (names, units) in _QUANTITIES.items():
        spellings = (
            (columns.named(f"{n} {u}"), factor) for n in names for u, factor in units.items()
        )
        if found := next(((column, factor) for column, factor in spellings if column), None):
            values[quantity] = numbers(columns.table, found[0]) * found[1]
            used.add(found[0])
    if scenes is None or not values:
        raise PolSeaError(
            f"`winds` has the columns {columns.listing}. It needs scene, and wind or wind_from."
        )
    if unused := [repr(name) for name in columns.table.columns if name not in (scenes, *used)]:
        lacking = [name for name in _QUANTITIES if name not in values]
        remedy = (
            f" No column gives {lacking[0]}: if one of these does, name it so." if lacking else ""
        )
        log.warn(f"These columns of `winds` are not used: {', '.join(unused[:12])}.{remedy}")
    return scenes, values


def listed_winds(winds: TableInput | None, log: Monitor) -> dict[str, dict[str, float]]:
    if winds is None:
        return {}
    table = load_table(winds)
    scenes, values = _wind_columns(Columns(table, {}, log), log)
    listed: dict[str, dict[str, float]] = {}
    for row, scene in enumerate(str(cell).strip().lower() for cell in table.columns[scenes]):
        if scene in listed:
            raise PolSeaError(f"`winds` lists {scene!r} twice. Keep one row for each scene.")
        listed[scene] = {
            n: float(column[row]) for n, column in values.items() if np.isfinite(column[row])
        }
        check_range(f"The wind of {scene}", listed[scene].get("wind"), *WIND_LIMITS, "m/s")
        check_range(f"The wind_from of {scene}", listed[scene].get("wind_from"), *DIRECTION_LIMITS)
    return listed


def wind_of(
    listed: dict[str, dict[str, float]], source: str, name: str, log: Monitor
) -> dict[str, float]:
    for key in (source, name, Path(source).name, Path(source).parent.name):
        if key.lower() in listed:
            return listed[key.lower()]
    if listed:
        log.warn(f"`winds` has no row for {name}.")
    return {}
