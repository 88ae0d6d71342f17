"""Reading one file on several threads at once, which a single GDAL dataset does not allow."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from osgeo import gdal

from .gdal_access import configured, lock_of, try_open

_LARGEST_DIRECT_BLOCK = 256  # rows. A block is read whole for each tile that touches it


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


def _is_plain(dataset: Any) -> bool:
    """Stored as PolSea stores its scenes, so that its blocks need only be copied."""
    band = dataset.GetRasterBand(1)
    return (
        dataset.GetMetadata("IMAGE_STRUCTURE") == {"INTERLEAVE": "BAND"}
        and not band.GetMetadata("IMAGE_STRUCTURE")
        and band.DataType == gdal.GDT_Float32
        and band.GetBlockSize()[1] <= _LARGEST_DIRECT_BLOCK
    )


class Handles:
    """A tiled GeoTIFF on disk is opened again for each thread that would have to wait.

    Others keep one dataset, as each handle would read the same strips. A plain one is read past
    GDAL's cache, whose comings and goings scatter the heap to three times the cache's size.
    """

    def __init__(self, dataset: Any) -> None:
        self._first, self._lock, self._path = dataset, lock_of(dataset), dataset.GetDescription()
        is_tiled = dataset.GetRasterBand(1).GetBlockSize()[0] < dataset.RasterXSize
        is_tiff = dataset.GetDriver().ShortName == "GTiff"
        self._stamp = _stamp(self._path) if is_tiled and is_tiff else None
        self._is_direct = self._stamp is not None and _is_plain(dataset)
        self._idle: list[Any] = []

    @contextmanager
    def borrowed(self) -> Iterator[Any]:
        if (self._is_direct or self._lock.locked()) and (other := self._another()) is not None:
            try:
                yield other
            finally:
                self._idle.append(other)
        else:
            with self._lock:
                yield self._first

    def _another(self) -> Any:
        """None also if the file has been replaced meanwhile."""
        try:
            return self._idle.pop()
        except IndexError:
            if self._stamp is None or _stamp(self._path) != self._stamp:
                return None
        with configured(GTIFF_DIRECT_IO="YES" if self._is_direct else "NO"):
            return try_open(self._path, ["GTiff"])
