"""The one place where rasters are written: names, nodata, georeferencing and metadata."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from typing import Any, Callable, Protocol

import numpy as np
from osgeo import gdal

from ..errors import PolSeaError
from .blocks import Blocks
from .classes import category_names
from .files import PathLike
from .gdal_access import close_dataset, configured, gdal_errors, open_raster, quietly
from .georeference import Grid as Grid
from .grid_record import grid_record
from .overviews import Overviews, overview_factors
from .sources import Plane
from .staging import Staging
from .tiling import Rect
from .views import view_of

BLOCK = 128
_COMPRESSED = ("COMPRESS=DEFLATE", "ZLEVEL=1")
PLACED = "POLSEA_PLACED"
"""Marks control points that have been checked for terrain, which those of 0.1.0 were not."""


class Writer(Protocol):
    def write(self, rect: Rect, planes: Mapping[str, Plane]) -> None: ...

    def close(self, metadata: Mapping[str, str]) -> None:
        """`metadata` is what was not known when the file was opened."""

    def abandon(self) -> None: ...


class Output(Protocol):
    @property
    def path(self) -> PathLike: ...

    @property
    def bands(self) -> Sequence[str]: ...

    @property
    def kind(self) -> str: ...

    def open(self, staging: Staging, grid: Grid, provenance: Mapping[str, str]) -> Writer: ...


def write_errors(path: PathLike) -> AbstractContextManager[None]:
    return gdal_errors(
        f"{os.fspath(path)} cannot be written", "Free some disk space, or choose another place."
    )


def geotiff_draft(staging: Staging, path: PathLike) -> str:
    if not os.fspath(path).lower().endswith((".tif", ".tiff")):
        raise PolSeaError(
            f"The output {os.fspath(path)} is not named as a GeoTIFF, the only raster format "
            "that PolSea writes. End its name with .tif."
        )
    return staging.draft(path)


@dataclass(frozen=True)
class GeoTiff:
    path: PathLike
    bands: Sequence[str]
    metadata: Mapping[str, str] = field(default_factory=dict)
    byte_nodata: int | None = None
    """Write bytes, with this value for NaN. None writes Float32."""
    kind: str = "bands"
    """Or "rgb", for a picture."""
    compressing_threads: int = 0
    """0 leaves it uncompressed."""
    late_metadata: Callable[[], Mapping[str, str]] = dict
    """Called once the pixels are written."""

    def size(self, grid: Grid) -> float:
        """In bytes, uncompressed."""
        overviews = sum(factor**-2 for factor in overview_factors(grid.width, grid.height))
        pixel = len(self.bands) * (4 if self.byte_nodata is None else 1)
        return float(grid.width * grid.height * pixel * (1 + overviews))

    def open(self, staging: Staging, grid: Grid, provenance: Mapping[str, str]) -> Writer:
        draft = geotiff_draft(staging, self.path)
        options = [
            *("TILED=YES", f"BLOCKXSIZE={BLOCK}", f"BLOCKYSIZE={BLOCK}", "INTERLEAVE=BAND"),
            "BIGTIFF=IF_SAFER",
            "SPARSE_OK=TRUE",  # or closing a cancelled file would first fill gigabytes
            f"PHOTOMETRIC={'RGB' if self.kind == 'rgb' else 'MINISBLACK'}",
        ]
        if self.compressing_threads:
            options += [*_COMPRESSED, f"NUM_THREADS={self.compressing_threads}"]
            options += ["PREDICTOR=3"] * (self.byte_nodata is None)
        data_type = gdal.GDT_Float32 if self.byte_nodata is None else gdal.GDT_Byte
        fill = float("nan") if self.byte_nodata is None else self.byte_nodata
        with write_errors(self.path):
            dataset = gdal.GetDriverByName("GTiff").Create(
                draft, grid.width, grid.height, len(self.bands), data_type, options
            )
            grid.georeference.apply_to(dataset)
            placed = {PLACED: "1"} if grid.georeference.points else {}
            dataset.SetMetadata({**self.metadata, **provenance, **placed, **grid_record(dataset)})
            for number, name in enumerate(self.bands, start=1):
                dataset.GetRasterBand(number).SetDescription(name)
                dataset.GetRasterBand(number).SetNoDataValue(fill)
            if names := category_names(self.metadata):
                dataset.GetRasterBand(1).SetCategoryNames(names)
        return _GeoTiffWriter(dataset, self, fill)


class RasterWriter:
    def __init__(self, dataset: Any, bands: Sequence[str], path: PathLike, fill: float) -> None:
        self._dataset = dataset
        self._bands = bands
        self._path = path
        self._fill = fill

    def write(self, rect: Rect, planes: Mapping[str, Plane]) -> None:
        with write_errors(self._path):
            for number, name in enumerate(self._bands, start=1):
                plane = planes[name]
                if not np.isnan(self._fill):
                    plane = np.where(np.isnan(plane), np.float32(self._fill), plane)
                band = self._dataset.GetRasterBand(number)
                band.WriteArray(plane, rect.column, rect.row)
                band.FlushCache()  # so that a full disk shows here, and not in another thread

    def close(self, metadata: Mapping[str, str]) -> None:
        with write_errors(self._path):
            for key, value in metadata.items():
                self._dataset.SetMetadataItem(key, value)
            self._dataset.FlushCache()
            self._release()

    def abandon(self) -> None:
        with quietly():
            self._release()

    def _release(self) -> None:
        dataset, self._dataset = self._dataset, None
        if dataset is not None:
            close_dataset(dataset)


class _GeoTiffWriter(RasterWriter):
    """Adds what QGIS needs to draw the file quickly and in its place."""

    def __init__(self, dataset: Any, file: GeoTiff, fill: float) -> None:
        super().__init__(dataset, file.bands, file.path, fill)
        self._draft, self._late_metadata = dataset.GetDescription(), file.late_metadata
        self._image = Rect(0, 0, dataset.RasterXSize, dataset.RasterYSize)
        self._blocks = Blocks(self._image, BLOCK, 8 * BLOCK)
        self._overviews: dict[str, Overviews] = {}
        if factors := overview_factors(dataset.RasterXSize, dataset.RasterYSize):
            try:
                self._add_overviews(factors, file.kind == "rgb")
            except PolSeaError:
                self.abandon()
                raise

    def _add_overviews(self, factors: list[int], is_picture: bool) -> None:
        """Empty ones, inside the file whatever the user's GDAL settings say."""
        inside = configured(GDAL_TIFF_OVR_BLOCKSIZE=str(BLOCK), USE_RRD="NO", TIFF_USE_OVR="NO")
        with write_errors(self._path), inside:
            self._dataset.BuildOverviews("NONE", factors)
            for number, name in enumerate(self._bands, start=1):
                band = self._dataset.GetRasterBand(number)
                self._overviews[name] = Overviews(band, name, is_picture, self._fill)

    def write(self, rect: Rect, planes: Mapping[str, Plane]) -> None:
        for block, values in self._blocks.add(rect, {name: planes[name] for name in self._bands}):
            super().write(block, values)
        with write_errors(self._path):
            for name, overviews in self._overviews.items():
                overviews.add(rect, planes[name])

    def close(self, metadata: Mapping[str, str]) -> None:
        for block, values in self._blocks.above(self._image.height):
            super().write(block, values)
        with write_errors(self._path):
            for overviews in self._overviews.values():
                overviews.close()
        super().close({**self._late_metadata(), **metadata})
        with suppress(PolSeaError):  # points that place nothing do not spoil the values
            view_of(open_raster(self._draft))

    def _release(self) -> None:
        self._overviews = {}
        super()._release()
