"""Bands that GDAL reads, as planes with NaN for nodata."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from osgeo import gdal

from .gdal_access import cache_strips, configured, gdal_errors, lock_of
from .handles import Handles
from .layout import is_signed
from .rows import RowBuffer
from .sources import Plane
from .tiling import Rect
from .zip_checksum import checked

_BYTES_OF_ROWS = 256 * 2**20  # the most that is kept of all a scene's files


def is_complex(band: Any) -> bool:
    return bool(gdal.DataTypeIsComplex(band.DataType))


def _read_errors(path: str) -> AbstractContextManager[None]:
    return gdal_errors(
        f"{path} cannot be read", "It is truncated or damaged: copy or export it again."
    )


@dataclass(frozen=True)
class _Coding:
    """What a band's tags say of its numbers."""

    nodata: float | None
    scale: float
    offset: float
    has_mask: bool

    @classmethod
    def of(cls, band: Any) -> _Coding:
        has_mask = bool(band.GetMaskFlags() & gdal.GMF_PER_DATASET)
        return cls(band.GetNoDataValue(), band.GetScale() or 1, band.GetOffset() or 0, has_mask)


class RasterSource:
    def __init__(
        self,
        dataset: Any,
        numbers: Mapping[str, int],
        path: str,
        siblings: int = 1,
        keeps_zeros: bool = False,
    ) -> None:
        """`numbers` are GDAL's band numbers by name. `i_XX` and `q_XX` may share a complex band.

        `siblings` files like this one make up the scene, and share the memory. With `keeps_zeros`,
        a nodata tag of 0 on a power is left to the caller, for it may mark clipped pixels too.
        """
        self.dataset, self.numbers, self.path = dataset, numbers, path
        self._siblings, self._keeps_zeros, self._lock = siblings, keeps_zeros, lock_of(dataset)
        with _read_errors(path), self._lock:
            bands = {number: dataset.GetRasterBand(number) for number in numbers.values()}
            self._codings = {number: _Coding.of(band) for number, band in bands.items()}
            self._types = {
                n: np.complex64 if is_complex(b) else np.float32 for n, b in bands.items()
            }
            self._rows = _row_buffer(dataset, path, _BYTES_OF_ROWS // siblings)
            self._handles = Handles(dataset)

    @property
    def bands(self) -> Sequence[str]:
        return list(self.numbers)

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        if not bands:
            return {}
        numbers = sorted({self.numbers[name] for name in bands})
        pixels = np.empty((len(numbers), *rect.shape), self._types[numbers[0]])
        if self._rows is None:
            with _read_errors(self.path), self._handles.borrowed() as dataset:
                self._fill(dataset, pixels, numbers, rect)
        else:
            self._rows.copy(rect, pixels.view(np.float32).reshape(*rect.shape, -1))
        stored = dict(zip(numbers, pixels))
        return {name: self._plane(name, stored[self.numbers[name]], rect) for name in bands}

    def _fill(self, dataset: Any, pixels: Plane, numbers: list[int], rect: Rect) -> None:
        """In one call, so that interleaved bands are decoded once."""
        first = dataset.GetRasterBand(numbers[0])
        if first.GetBlockSize()[0] >= dataset.RasterXSize:
            pixel_bytes = dataset.RasterCount * gdal.GetDataTypeSize(first.DataType) // 8
            cache_strips(rect.height * dataset.RasterXSize * pixel_bytes * self._siblings)
        window = rect.column, rect.row, rect.width, rect.height
        # Raw files are read in place, past the cache. Not whole lines: GDAL 3.6 would then take
        # the bytes between the lines for pixels.
        with configured(GDAL_ONE_BIG_READ="YES" if rect.width < dataset.RasterXSize else "NO"):
            if len(numbers) == 1:
                read = first.ReadAsArray(*window, buf_obj=pixels[0])
            else:
                read = dataset.ReadAsArray(*window, buf_obj=pixels, band_list=numbers)
        if read is None:
            raise RuntimeError("the read failed")

    def _plane(self, name: str, pixels: Plane, rect: Rect) -> Plane:
        coding, plane = self._codings[self.numbers[name]], pixels
        if np.iscomplexobj(pixels):
            plane = pixels.imag if name.startswith("q_") or name.endswith("_imag") else pixels.real
        nodata, scale, offset = coding.nodata, coding.scale, coding.offset
        # A tag of 0 on I or Q marks zero fill. Dropping every sample with I = 0 would bias σ0.
        is_kept = is_signed(name) or (
            self._keeps_zeros and name.startswith("sigma0") and not offset
        )
        if nodata is not None and not np.isnan(nodata) and not (nodata == 0 and is_kept):
            largest = float(np.finfo(np.float32).max)
            tag = np.float32(min(max(nodata, -largest), largest))
            plane[(plane == tag) | np.isinf(plane)] = np.nan
        if coding.has_mask:
            with _read_errors(self.path), self._lock:
                band = self.dataset.GetRasterBand(self.numbers[name]).GetMaskBand()
                mask = band.ReadAsArray(rect.column, rect.row, rect.width, rect.height)
            plane[mask == 0] = np.nan
        return plane if (scale, offset) == (1, 0) else plane * scale + offset


def _row_buffer(dataset: Any, path: str, most_bytes: int) -> RowBuffer | None:
    """For a file of one band that lies in a zip, or is a TIFF in strips."""
    band, width = dataset.GetRasterBand(1), dataset.RasterXSize
    block_width, block_rows = band.GetBlockSize()
    in_strips = block_width >= width and dataset.GetDriver().ShortName == "GTiff"
    if dataset.RasterCount > 1 or not (in_strips or path.startswith("/vsizip/")):
        return None
    row_bytes = width * gdal.GetDataTypeSize(band.DataType) // 8
    read = partial(_stored_rows, dataset, lock_of(dataset), path)
    return RowBuffer(
        checked(read, dataset, row_bytes), dataset.RasterYSize, block_rows, row_bytes, most_bytes
    )


def _stored_rows(dataset: Any, lock: Any, path: str, first: int, count: int) -> Plane:
    """As (row, column, part): complex numbers have two parts."""
    with _read_errors(path), lock, configured(GDAL_ONE_BIG_READ="NO"):
        band, window = dataset.GetRasterBand(1), (0, first, dataset.RasterXSize, count)
        if band.DataType == gdal.GDT_CInt16:  # as numpy's complex numbers they take twice the room
            rows = np.frombuffer(band.ReadRaster(*window), np.int16)
        else:
            rows = band.ReadAsArray(*window)
        if rows is None:  # a read past the cache fails without a message
            raise RuntimeError("the read failed")
        band.FlushCache()
        return np.asarray(rows.view(rows.real.dtype).reshape(count, window[2], -1))
