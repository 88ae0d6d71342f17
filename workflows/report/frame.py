"""The plane that a scene's maps are drawn in: metres from its middle, with north up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from osgeo import gdal

from ...algorithms.arrays import Array
from ...scenes.ellipsoid import reprojected
from ...scenes.gdal_access import gdal_errors, open_raster, small_cache
from ...scenes.georeference import Georeference
from ...scenes.land import LandMask
from ...scenes.polygons import outline_of
from ...scenes.tiling import Rect
from ..engine.monitor import Written

_NODES = np.stack(np.meshgrid(*[np.linspace(0, 1, 11)] * 2), axis=-1).reshape(-1, 2)
_MOST_CELLS = 2048  # along a side
_NARROWEST, _FLATTEST = 0.9, 0.45  # which leave room for the legend and the colour bar


@dataclass(frozen=True)
class Raster:
    """Some bands of a map, thinned to the size of a picture."""

    planes: Sequence[Array]
    nodes: Array
    """Where a regular grid over it lies, in the scene's CRS."""

    @classmethod
    def read(cls, written: Written, bands: Sequence[str]) -> Raster:
        dataset, planes = open_raster(written.path), []
        size = np.array([dataset.RasterXSize, dataset.RasterYSize])
        width, height = np.ceil(size * min(_MOST_CELLS / size.max(), 1)).astype(int).tolist()
        with (
            small_cache(),
            gdal_errors(f"{written.path} cannot be read", "Remove it, and run this again."),
        ):
            for name in bands:
                band = dataset.GetRasterBand(written.bands.index(name) + 1)
                plane = band.ReadAsArray(buf_xsize=width, buf_ysize=height).astype(np.float32)
                planes.append(np.where(plane == band.GetNoDataValue(), np.float32("nan"), plane))
        return cls(planes, Georeference.of(dataset).to_map(_NODES * size))

    @classmethod
    def of_land(cls, land: LandMask, place: Georeference) -> Raster:
        whole = land.cells
        step = -(-max(whole.shape) // _MOST_CELLS)
        cells = whole[step // 2 :: step, step // 2 :: step]
        return cls([cells], place.to_map(_NODES * cells.shape[::-1] * step * land.side))


class Frame:
    """A scene with no position on the Earth lies in it as QGIS would draw it."""

    def __init__(self, place: Georeference, image: Rect) -> None:
        self._place, self._crs = place, ""
        if place.crs and place.is_known:
            middle = place.to_map(np.array([(image.width / 2, image.height / 2)]))
            self.longitude, latitude = reprojected(middle, place.crs, 4326)[0]
            self._crs = f"+proj=aeqd +lon_0={self.longitude:f} +lat_0={latitude:f} +datum=WGS84"
        self.outline = self.from_pixels(outline_of(image))
        low, high = self.outline.min(axis=0), self.outline.max(axis=0)
        self.size = 1.02 * np.maximum(high - low, (high - low)[::-1] * (_NARROWEST, _FLATTEST))
        self.low, self.high = (low + high - self.size) / 2, (low + high + self.size) / 2

    @property
    def is_on_earth(self) -> bool:
        return bool(self._crs)

    def from_map(self, points: Array) -> Array:
        return reprojected(points, self._place.crs, self._crs) if self._crs else points

    def from_pixels(self, pixels: Array) -> Array:
        return self.from_map(self._place.to_map(pixels))

    def from_degrees(self, points: Array) -> Array:
        return reprojected(points, 4326, self._crs)

    def to_degrees(self, points: Array) -> Array:
        """Longitudes run on across 180°."""
        degrees = reprojected(points, self._crs, 4326)
        degrees[..., 0] -= 360 * np.round((degrees[..., 0] - self.longitude) / 360)
        return degrees

    def grid(self, across: int) -> Array:
        """The middles of square cells over the frame, from its top left: rows, columns, x and y."""
        width, height = self._cells(across)
        x, y = (np.arange(width) + 0.5) / width, 1 - (np.arange(height) + 0.5) / height
        return np.asarray(self.low + np.stack(np.meshgrid(x, y), axis=-1) * self.size)

    def warped(self, raster: Raster, across: int) -> Array:
        """Its planes in the cells of `grid`, with NaN around them."""
        rows, columns = raster.planes[0].shape
        source = gdal.GetDriverByName("MEM").Create(
            "", columns, rows, len(raster.planes), gdal.GDT_Float32
        )
        for number, plane in enumerate(raster.planes, start=1):
            source.GetRasterBand(number).WriteArray(plane.astype(np.float32))
        ties = zip(self.from_map(raster.nodes).tolist(), (_NODES * (columns, rows)).tolist())
        source.SetGCPs([gdal.GCP(*place, 0, *pixel) for place, pixel in ties], "")
        width, height = self._cells(across)
        with gdal_errors("The report's map cannot be drawn", "Check the scene's georeferencing."):
            drawn = gdal.Warp(
                "",
                source,
                format="MEM",
                tps=True,
                errorThreshold=0.125,
                outputBounds=(*self.low, *self.high),
                width=width,
                height=height,
                dstNodata=np.nan,
            )
            return np.asarray(drawn.ReadAsArray()).reshape(-1, height, width)

    def _cells(self, across: int) -> tuple[int, int]:
        width, height = np.ceil(across * self.size / self.size.max())
        return int(width), int(height)
