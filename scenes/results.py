"""Reading back what a workflow wrote."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ..errors import PolSeaError
from .files import normalised
from .gdal_access import gdal_errors, small_cache, try_open
from .raster_source import RasterSource
from .sources import Plane
from .tiling import Rect


def open_result(path: str) -> Any:
    if not os.path.exists(name := normalised(path)):
        raise PolSeaError(
            f"{name} does not exist. It was moved, or the working folder was changed."
        )
    if (dataset := try_open(name)) is None or not dataset.RasterCount:
        raise PolSeaError(f"{path} is not a raster. A table is in the result's tables.")
    return dataset


def read_bands(path: str) -> dict[str, Plane]:
    dataset = open_result(path)
    numbers = range(1, dataset.RasterCount + 1)
    bands = {dataset.GetRasterBand(number).GetDescription(): number for number in numbers}
    whole = Rect(0, 0, dataset.RasterXSize, dataset.RasterYSize)
    with small_cache():
        return RasterSource(dataset, bands, path).read(whole, list(bands))


def read_shrunk(path: str, number: int, side: int) -> Plane:
    """One band, at most `side` pixels a side, with NaN for nodata. It comes from the overviews."""
    dataset = open_result(path)
    size = dataset.RasterXSize, dataset.RasterYSize
    width, height = (max(round(each * min(side / max(size), 1)), 1) for each in size)
    band = dataset.GetRasterBand(number)
    with small_cache(), gdal_errors(f"{path} cannot be read", "Make it again."):
        plane = band.ReadAsArray(buf_xsize=width, buf_ysize=height).astype(np.float32)
    return np.where(plane == band.GetNoDataValue(), np.nan, plane)
