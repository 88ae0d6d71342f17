"""Holding a zipped image against its checksum, in the pass that reads it anyway.

GDAL checks only on meeting the packed data's end. Damage that lengthens the data moves every
later pixel, and hides that end. Of a member that is stored unpacked, it checks nothing.
"""

from __future__ import annotations

import zipfile
import zlib
from contextlib import suppress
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
    path, height = dataset.GetDescription(), dataset.RasterYSize
    start = dataset.GetRasterBand(1).GetMetadataItem("BLOCK_OFFSET_0_0", "TIFF")
    if not (start and int(start) <= _LONGEST_HEADER and (member := _member(path))):
        return read
    if int(start) + height * row_bytes != member.file_size:
        return read
    header = read_bytes(path, int(start))
    return _Checked(read, height, path, member, header) if header.startswith(b"II") else read


def _member(path: str) -> zipfile.ZipInfo | None:
    if path.startswith("/vsizip/"):
        with suppress(OSError, KeyError, ValueError, zipfile.BadZipFile):
            archive = on_disk(path)
            with zipfile.ZipFile(archive) as opened:
                return opened.getinfo(path[len(f"/vsizip/{archive}/") :])
    return None


class _Checked:
    """For one thread. The verdict comes with the last row."""

    def __init__(
        self, read: Rows, height: int, path: str, member: zipfile.ZipInfo, header: bytes
    ) -> None:
        self._read, self._height, self._path, self._member = read, height, path, member
        self._next_row, self._sum, self._is_damaged = 0, zlib.crc32(header), False

    def __call__(self, first: int, count: int) -> Plane:
        # Rows that are skipped must be inflated in any case.
        while self._next_row < first and self._member.compress_type != zipfile.ZIP_STORED:
            self._summed(self._next_row, min(first - self._next_row, _ROWS_AT_ONCE))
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
