"""Holding a zipped image against its checksum, in the pass that reads it anyway.

GDAL checks only on meeting the packed data's end. Damage that lengthens the data moves every
later pixel, and hides that end. Of a member that is stored unpacked, it checks nothing.
"""

from __future__ import annotations

import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Callable

from ..errors import PolSeaError
from .files import on_disk, read_bytes
from .sources import Plane

Rows = Callable[[int, int], Plane]
"""Takes a first row and a number of rows."""
_LONGEST_HEADER = 2**24
_ROWS_AT_ONCE = 32


def checked(read: Rows, dataset: Any, row_bytes: int) -> Rows:
    """For a zipped TIFF that is a header and then plain rows, as Sentinel-1's are. Else `read`."""
    path, height, band = dataset.GetDescription(), dataset.RasterYSize, dataset.GetRasterBand(1)
    start, (width, strip) = band.GetMetadataItem("BLOCK_OFFSET_0_0", "TIFF"), band.GetBlockSize()
    if not start or int(start) > _LONGEST_HEADER or width != dataset.RasterXSize:
        return read
    if not (member := _member(path)) or member.file_size != int(start) + height * row_bytes:
        return read
    if not (header := read_bytes(path, int(start))).startswith(b"II"):
        return read
    at_once = max(_ROWS_AT_ONCE // strip, 1) * strip
    return _Checked(read, height, at_once, path, member, zlib.crc32(header))


def _member(path: str) -> zipfile.ZipInfo | None:
    if path.startswith("/vsizip/"):
        with suppress(OSError, KeyError, ValueError, zipfile.BadZipFile):
            archive = on_disk(path)
            with zipfile.ZipFile(archive) as opened:
                return opened.getinfo(path[len(f"/vsizip/{archive}/") :])
    return None


@dataclass
class _Checked:
    """For one thread. The verdict comes with the last row."""

    _read: Rows
    _height: int
    _rows_at_once: int
    _path: str
    _member: zipfile.ZipInfo
    _sum: int
    _next_row: int = 0
    _is_damaged: bool = False

    def __call__(self, first: int, count: int) -> Plane:
        # Rows that are skipped must be inflated in any case.
        while self._next_row < first and self._member.compress_type != zipfile.ZIP_STORED:
            self._summed(self._next_row, min(first - self._next_row, self._rows_at_once))
        return self._summed(first, count)

    def _summed(self, first: int, count: int) -> Plane:
        rows = self._read(first, count)
        if first == self._next_row:
            self._next_row, self._sum = first + count, zlib.crc32(rows.data, self._sum)
            if self._next_row == self._height and self._sum != self._member.CRC:
                self._is_damaged = not self._unpacks()  # its strips may just be out of order
        if self._is_damaged:
            raise PolSeaError(
                f"{self._path} does not match its checksum. The zip is truncated or damaged: "
                "download or copy it again."
            )
        return rows

    def _unpacks(self) -> bool:
        try:
            with zipfile.ZipFile(on_disk(self._path)) as opened, opened.open(self._member) as file:
                while file.read(2**20):
                    pass
        except (zipfile.BadZipFile, zlib.error, EOFError):
            return False
        except (OSError, NotImplementedError):  # nothing is known, then
            pass
        return True
