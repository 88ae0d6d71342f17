"""The 10 m wind of ECMWF, ERA5 and GFS files in GRIB 1 or 2."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from ...errors import PolSeaError
from ..gdal_access import gdal_errors, spatial_reference, try_open
from ..sources import Plane
from .field import WindField, no_wind

_AT_TEN_METRES = {"10U": "u", "10V": "v"}
_AT_ANY_LEVEL = {"UGRD": "u", "VGRD": "v", "U": "u", "V": "v"}
_EPOCH = datetime(1970, 1, 1)


def grib_field(path: str, name: str) -> WindField:
    if (dataset := try_open(path, ["GRIB"])) is None:
        raise PolSeaError(
            f"{name} cannot be opened as GRIB. Check that it was copied whole, and that it is on a "
            "regular grid of longitude and latitude."
        )
    bands: dict[tuple[datetime, str], int] = {}
    for number in range(1, dataset.RasterCount + 1):
        if (found := _component(dataset.GetRasterBand(number))) is not None:
            bands.setdefault(found, number)
    times = sorted(time for time, component in bands if component == "u" and (time, "v") in bands)
    if not times:
        raise no_wind(
            name, "10u and 10v from ECMWF, or UGRD and VGRD at 10 m above ground from GFS"
        )
    left, across, _, top, _, down = dataset.GetGeoTransform()
    if not _is_longitude_and_latitude(dataset):
        raise PolSeaError(
            f"{name} is on a projected or rotated grid, along whose axes its wind may be given. "
            "Regrid it to longitude and latitude, with the wind towards east and north."
        )

    def read(step: int) -> Plane:
        with gdal_errors(
            f"{name} cannot be read",
            "Check that it was copied whole. ECMWF's open data needs GDAL 3.8 or later.",
        ):
            u, v = (_values(dataset.GetRasterBand(bands[times[step], each])) for each in "uv")
        return u + np.complex64(1j) * v

    x = left + across * (np.arange(dataset.RasterXSize) + 0.5)
    y = top + down * (np.arange(dataset.RasterYSize) + 0.5)
    return WindField(name, x, y, 4326, [*times], read)


def _is_longitude_and_latitude(dataset: Any) -> bool:
    """A grid about a rotated pole counts as geographic too, but is derived."""
    crs = dataset.GetProjection()
    if not (crs and spatial_reference(crs).IsGeographic()):
        return False
    return "DERIVINGCONVERSION" not in dataset.GetSpatialRef().ExportToWkt(["FORMAT=WKT2"])


def _component(band: Any) -> tuple[datetime, str] | None:
    items = band.GetMetadata()
    names = _AT_ANY_LEVEL if items.get("GRIB_SHORT_NAME") == "10-HTGL" else {}
    component = {**names, **_AT_TEN_METRES}.get(items.get("GRIB_ELEMENT", "").upper())
    seconds = items.get("GRIB_VALID_TIME", "").split()  # older GDALs add "sec UTC"
    if not (component and seconds):
        return None
    return _EPOCH + timedelta(seconds=float(seconds[0])), component


def _values(band: Any) -> Plane:
    values = band.ReadAsArray()
    return np.where(values == band.GetNoDataValue(), np.nan, values).astype(np.float32)
