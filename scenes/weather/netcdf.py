"""The 10 m wind of a NetCDF file: ERA5 in its old and new layouts, GFS, and regional models."""

from __future__ import annotations

from datetime import datetime, timedelta
from itertools import islice
from typing import Any

import numpy as np
from osgeo import gdal

from ...errors import PolSeaError
from ..gdal_access import gdal_errors, try_open
from ..sources import Plane
from .field import WindField, no_wind, utc

_COMPONENTS = (
    *(("u10", "v10"), ("u10n", "v10n"), ("10u", "10v"), ("u10m", "v10m"), ("uas", "vas")),
    *(("ugrd10m", "vgrd10m"), ("ugrd_10maboveground", "vgrd_10maboveground")),
    ("u-component_of_wind_height_above_ground", "v-component_of_wind_height_above_ground"),
    *(("eastward_wind", "northward_wind"), ("x_wind_10m", "y_wind_10m")),
)
_POLAR = ("wind_speed", "wind_direction")
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}
_METRES_A_SECOND = {  # by the unit's letters
    **dict.fromkeys(("", "ms", "msec", "mps", "metersecond", "metresecond"), 1.0),
    **dict.fromkeys(("meterssecond", "metressecond", "meterssec", "metresec", "metersec"), 1.0),
    **dict.fromkeys(("kt", "kts", "kn", "knot", "knots"), 1852 / 3600),
    **dict.fromkeys(("kmh", "kmhr", "kph"), 1 / 3.6),
    "cms": 0.01,
    "mph": 0.44704,
}
_JULIAN_LEAD = timedelta(days=2)  # of GrADS's and NCEP's year 1 over Python's


def netcdf_field(path: str, name: str) -> WindField:
    # Without the prefix, GDAL takes a NetCDF 4 file of another ending than .nc for plain HDF5.
    if (dataset := try_open(f'NETCDF:"{path}"', ["netCDF"], gdal.OF_MULTIDIM_RASTER)) is None:
        raise PolSeaError(f"{name} cannot be opened as NetCDF. Check that it was copied whole.")
    with gdal_errors(f"{name} cannot be read", "Check that it was copied whole."):
        return _field(dataset.GetRootGroup(), name)


def _field(root: Any, name: str) -> WindField:
    held = {each.lower(): each for each in root.GetMDArrayNames() or ()}
    first, second = _wind_arrays(root, held, name)
    polar = first.GetName().lower() == _POLAR[0]
    *others, rows, columns = first.GetDimensions()
    x, y, crs = _grid(first, rows, columns, name)
    along_grid = not polar and crs != 4326 and _attribute(first, "standard_name") != "eastward_wind"
    if along_grid and not crs:
        raise PolSeaError(
            f"{name} does not state its grid, so neither the place nor the direction of its wind is "
            "known. Give the model's own file."
        )
    steps, factor = _steps(root, held, second, others, name), _in_metres_a_second(first, name)

    def read(step: int) -> Plane:
        with gdal_errors(f"{name} cannot be read", "Check that it was copied whole."):
            a, b = (_slab(array, [*steps.values()][step]) for array in (first, second))
        vectors = -1j * a * np.exp(-1j * np.radians(b)) if polar else a + np.complex64(1j) * b
        vectors *= factor
        return vectors if crs else vectors[::-1]  # without coordinates, rows run upwards

    return WindField(name, x, y, crs, [*steps], read, along_grid)


def _in_metres_a_second(array: Any, name: str) -> float:
    letters = "".join(filter(str.isalpha, array.GetUnit().lower().replace("per", "")))
    if letters not in _METRES_A_SECOND:
        raise PolSeaError(
            f"{name} gives its wind in {array.GetUnit()!r}, which PolSea does not know as a speed. "
            "Give a file in m/s or knots."
        )
    return _METRES_A_SECOND[letters]


def _wind_arrays(root: Any, held: dict[str, str], name: str) -> list[Any]:
    """Speed and direction if that is from north, whatever the grid. Else the two components."""
    pairs = {
        pair: [root.OpenMDArray(held[each]) for each in pair]
        for pair in (*_COMPONENTS, _POLAR)
        if set(pair) <= set(held)
    }
    polar = pairs.pop(_POLAR, None)
    is_from_north = polar and _attribute(polar[1], "standard_name") == "wind_from_direction"
    arrays = polar if is_from_north else next(iter(pairs.values()), None)
    if not arrays or arrays[0].GetDimensionCount() < 2:
        raise no_wind(name, "u10 and v10 from ERA5")
    return arrays


def _attribute(array: Any, name: str) -> str:
    found = [each for each in array.GetAttributes() if each.GetName() == name]
    return str(found[0].ReadAsString() or "") if found else ""


def _numbers(array: Any) -> Plane:
    return np.array(
        array.ReadAsArray(buffer_datatype=gdal.ExtendedDataType.Create(gdal.GDT_Float64))
    )


def _grid(array: Any, rows: Any, columns: Any, name: str) -> tuple[Plane, Plane, str | int]:
    across, down = columns.GetIndexingVariable(), rows.GetIndexingVariable()
    if across is None or down is None:
        return np.arange(columns.GetSize()), np.arange(rows.GetSize()), ""
    x, y, unit = _numbers(across), _numbers(down), across.GetUnit().lower()
    is_named_longitude = across.GetName().lower() in ("lon", "longitude")
    if is_named_longitude or unit.startswith(("degrees_e", "degree_e")):
        return x, y, 4326
    if (reference := array.GetSpatialRef()) is None or not reference.IsProjected():
        raise PolSeaError(
            f"{name} is on a grid that PolSea cannot place. Regrid it to longitude and latitude."
        )
    metres = (1000 if unit == "km" else 1) / reference.GetLinearUnits()
    return x * metres, y * metres, reference.ExportToWkt()


def _times(array: Any) -> list[datetime | None]:
    """Empty unless the array counts from a date."""
    unit, _, start = (array.GetUnit() if array is not None else "").partition(" since ")
    seconds, origin = _SECONDS.get(unit.lower().strip().rstrip("s")), utc(start)
    if not (seconds and origin):
        return []
    lead = _JULIAN_LEAD * (origin.year == 1)
    return [
        origin + (timedelta(seconds=round(value * seconds)) - lead)
        if abs(value * seconds) < 1e11
        else None
        for value in _numbers(array).ravel().tolist()
    ]


def _steps(
    root: Any, held: dict[str, str], array: Any, dimensions: list[Any], name: str
) -> dict[datetime | None, list[tuple[int, ...]]]:
    """Each time's slabs. ERA5 keeps final and preliminary values in two, of which one is empty."""
    names = [dimension.GetName() for dimension in dimensions]
    # A forecast's own time is when it was made, and valid_time what it is for.
    clocks = [
        root.OpenMDArray(held[n])
        for n in ("valid_time", *map(str.lower, names), "time")
        if n in held
    ]
    clock = next((each for each in clocks if _times(each)), None)
    axes = [d.GetName() for d in clock.GetDimensions()] if clock is not None else []
    times = _times(clock) or [utc(_attribute(array, "time"))]
    shape = [d.GetSize() for d in clock.GetDimensions()] if clock is not None else []
    if any(size > 1 and axis not in names for axis, size in zip(axes, shape)):
        axes, shape, times = [], [], [None]
    chosen = [_levels(dimension, axes, name) for dimension in dimensions]
    steps: dict[datetime | None, list[tuple[int, ...]]] = {}
    for place in islice(np.ndindex(*map(len, chosen)), 10**6):
        slab = tuple(indices[at] for indices, at in zip(chosen, place))
        at = [dict(zip(names, slab)).get(axis, 0) for axis in axes]
        steps.setdefault(times[int(np.ravel_multi_index(at, shape)) if at else 0], []).append(slab)
    if not steps:
        raise no_wind(name, "u10 and v10 from ERA5")
    return steps


def _levels(dimension: Any, time_axes: list[str], name: str) -> list[int]:
    """Which places along a dimension are read: every time, the height of 10 m, the first member."""
    axis, variable = dimension.GetName(), dimension.GetIndexingVariable()
    if axis in time_axes or axis == "expver":
        return list(range(dimension.GetSize()))
    if axis.lower().startswith("height") and variable is not None:
        return [int(index) for index in np.flatnonzero(_numbers(variable) == 10)[:1]]
    if axis.lower().startswith(("lev", "plev", "pressure", "isobaric")):
        return []
    is_ensemble = axis.lower().startswith(("number", "ensemble", "realization"))
    if dimension.GetSize() > 1 and not is_ensemble:
        raise PolSeaError(
            f"{name} has several winds along {axis!r}, which is not a time that PolSea can read. "
            "Give a file with only the hour of the pass."
        )
    return [0]


def _slab(array: Any, places: list[tuple[int, ...]]) -> Plane:
    size = [dimension.GetSize() for dimension in array.GetDimensions()[-2:]]
    values = np.full(size, np.nan, np.float32)
    for place in places:
        stored = array.ReadAsArray(array_start_idx=[*place, 0, 0], count=[1] * len(place) + size)
        stored = stored.reshape(size)
        known = np.isnan(values) & (stored != array.GetNoDataValueAsDouble())
        values[known] = stored[known] * (array.GetScale() or 1.0) + (array.GetOffset() or 0.0)
    return values
