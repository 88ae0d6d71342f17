"""TerraSAR-X's complex image files. GDAL 3.6's own driver loses each line's last sample."""

from __future__ import annotations

import struct

import numpy as np

from .. import files
from ..sources import Plane, Source, masked_by
from ..tiling import Rect
from . import raw
from .parts import Parts, columns_between, image_of, unsupported


def is_cosar(path: str) -> bool:
    return files.read_bytes(path, 4, 28) == b"CSAR"


def read_cosar(parts: Parts, channel: str, path: str) -> Source:
    width, height, _, line_bytes, _, _, version = struct.unpack(
        ">7i", files.read_bytes(path, 28, 8)
    )
    if version == 2:
        raise unsupported(
            "COSAR version 2 (half floats, as in TanDEM-X CoSSC)", "Use an SSC product."
        )
    image_of(width, height)  # refuses an absurd size
    form = raw.RawFormat(
        width, height, "CInt16", True, 4 * line_bytes, 8, max(line_bytes - 8 - 4 * width, 0)
    )
    image = parts.channel(channel, raw.open_raw(path, form), path, has_phase=True)
    limits = raw.open_raw(
        path, raw.RawFormat(2, height, "Int32", True, form.offset, 0, form.line_bytes - 8)
    )
    top, bottom = _valid_rows(path, form)

    def in_range(rect: Rect) -> Plane | None:
        first, last = raw.read_lines(limits, rect.row, rect.height, path).T - 1
        return columns_between(first, last, rect)

    def in_azimuth(rect: Rect) -> Plane | None:
        columns = np.s_[rect.column : rect.column + rect.width]
        turned = Rect(rect.row, rect.column, rect.height, rect.width)
        mask = columns_between(top[columns], bottom[columns], turned)
        return None if mask is None else mask.T

    return masked_by(masked_by(image, in_range), in_azimuth)


def _valid_rows(path: str, form: raw.RawFormat) -> tuple[Plane, Plane]:
    """Each column's first and last, from the header's third and fourth line, where it has them."""
    first, last = (
        np.frombuffer(files.read_bytes(path, 4 * form.width, n * form.line_bytes + 8), ">i4")
        for n in (2, 3)
    )
    stated = (first >= 1) & (first <= last) & (last <= form.height)
    return np.where(stated, first, 1) - 1, np.where(stated, last, form.height) - 1
