"""ALOS PALSAR and ALOS-2 PALSAR-2 in CEOS format, levels 1.1 and 1.5."""

from __future__ import annotations

import posixpath
import re
import struct
from collections.abc import Mapping

import numpy as np

from ...errors import PolSeaError
from .. import files
from ..acquisition import Acquisition
from ..ellipsoid import reprojected
from ..fields import GridField, lattice
from ..gdal_access import spatial_reference
from ..geodesy import from_tie_points
from ..georeference import Georeference
from ..orbit import Orbit
from ..scene import Scene
from ..sea_level import at_sea_level
from ..sources import Plane, Source, masked_by, with_gain
from ..tiling import Rect
from . import raw
from .ceos import Record, read_records
from .parts import (
    SPEED_OF_LIGHT,
    Parts,
    checked_channel,
    columns_between,
    image_of,
    layout_of,
    positive,
    unsupported,
    zero_as_fill,
)
from .request import Request

NAME = "ALOS PALSAR, PALSAR-2"
_SUMMARY, _MAP, _ORBIT, _RADIOMETRY, _DESCRIPTOR = 10, 20, 30, 50, 192
_TYPES = {"C*8": "CFloat32", "IU2": "UInt16"}
_POSITIONS_AT = {True: 192, False: 132}  # in the prefix of a complex line, and of a detected one
_COMPLEX_OFFSET = 32  # dB, which JAXA's formula takes off the factor at level 1.1
# JAXA's factors for PALSAR products processed before 2009-01-09, by channels and off-nadir angle.
_EARLY_FACTORS = {
    1: {9.9: -83.16, 21.5: -83.55, 34.3: -83.4, 41.5: -83.65, 50.8: -83.30},
    2: {34.3: -83.2, 41.5: -83.19},
    4: {21.5: -83.4},
}


def find(entries: Mapping[str, str]) -> list[str]:
    return [
        path
        for name, path in entries.items()
        if re.match(r"led-(alos2|alpsr)", name) and not name.endswith(".xml")
    ]


def owns(main: str, path: str) -> bool:
    name, scene = posixpath.basename(path).lower(), posixpath.basename(main).lower()[4:]
    return (
        name in ("summary.txt", "workreport")
        or scene in name.replace("_fb", "-fb")
        or name.endswith(".kml")
    )


def read(main: str, request: Request) -> Scene:
    leader = read_records(main)
    if _SUMMARY not in leader:
        raise PolSeaError(f"{main} has no data set summary record. Copy the file again.")
    summary = leader[_SUMMARY]
    if (level := summary.text(1095, 1110)) not in ("1.1", "1.5") or _RADIOMETRY not in leader:
        raise unsupported(f"ALOS level {level or '1.0'}", "Order level 1.1 or 1.5.")
    paths = _image_files(main)
    forms = {channel: _image_format(path) for channel, path in paths.items()}
    first_path, form = next(iter(paths.values())), next(iter(forms.values()))
    has_phase = form.data_type == "CFloat32"
    parts = Parts(main, image_of(form.width, form.height))
    factors = _factors(parts, leader, list(paths))
    for channel, path in paths.items():
        source = parts.channel(channel, raw.open_raw(path, forms[channel]), path, has_phase)
        source = _without_fill(source, path, forms[channel]) if has_phase else zero_as_fill(source)
        gain = 10 ** ((factors[channel] - _COMPLEX_OFFSET * has_phase) / 10)
        parts.sources.append(with_gain(source, GridField.across([0], [gain])))

    orbit = _orbit(leader[_ORBIT]) if _ORBIT in leader else None
    if _MAP in leader and not has_phase:
        place = _from_map_record(leader[_MAP], parts.image)
    else:
        place = _from_line_prefixes(first_path, form, _POSITIONS_AT[has_phase], orbit)
    azimuth = None
    if place.is_known and orbit:
        rows, columns = lattice(parts.image, 33)
        pixels = np.stack(np.meshgrid(columns, rows), axis=-1) + 0.5
        positions = reprojected(
            place.to_map(pixels.reshape(-1, 2)).reshape(pixels.shape), place.crs, 4326
        )
        angles, azimuth = orbit.view_of(positions[..., 0], positions[..., 1])
        parts.add_incidence(GridField.of(rows, columns, angles))
    else:
        parts.warnings.append(
            "The product lacks positions or an orbit, so the scene has no incidence."
        )

    time = re.sub(r"(....)(..)(..)(..)(..)(..).*", r"\1-\2-\3T\4:\5:\6Z", summary.text(69, 100))
    acquisition = Acquisition(
        frequency=SPEED_OF_LIGHT / positive(summary.number(501, 516), "the wavelength") / 1e9,
        looks=1 if has_phase else summary.number(1175, 1190, 1) * summary.number(1191, 1206, 1),
        sensor=summary.text(397, 412),
        acquired=time,
        look_azimuth=azimuth,
    )
    return parts.scene(layout_of(list(paths), has_phase), place, acquisition)


def _image_files(main: str) -> dict[str, str]:
    scene = posixpath.basename(main).lower()[4:]
    entries = files.listing(posixpath.dirname(main))
    if any(re.fullmatch(rf"img-..-{re.escape(scene)}-[bf]\d", name) for name in entries):
        raise unsupported("PALSAR-2 ScanSAR at level 1.1", "Order level 1.5.")
    paths = {
        checked_channel(n[4:6]): p for n, p in entries.items() if n[:4] == "img-" and n[7:] == scene
    }
    listed = entries.get("summary.txt") or entries.get("workreport")
    summary = files.read_text(listed).lower() if listed else ""
    named = [channel.upper() for channel in re.findall(rf"img-(..)-{re.escape(scene)}", summary)]
    if missing := [channel for channel in named or paths or ["HH"] if channel not in paths]:
        raise PolSeaError(
            f"The product lacks the image of {missing[0]}: IMG-{missing[0]}-{scene.upper()} is missing. "
            "Restore it, or unpack the product again."
        )
    return paths


def _image_format(path: str) -> raw.RawFormat:
    descriptor = read_records(path, most=1).get(_DESCRIPTOR)
    if descriptor is None or descriptor.text(429, 432) not in _TYPES:
        raise unsupported(
            f"The pixel format of {path}", "Use a level 1.1 or 1.5 product as delivered."
        )
    image = image_of(descriptor.number(249, 256), descriptor.number(237, 244))
    bare = raw.RawFormat(image.width, image.height, _TYPES[descriptor.text(429, 432)])
    suffix = int(descriptor.number(289, 292, 0))
    prefix = int(descriptor.number(187, 192)) - bare.line_bytes - suffix
    return raw.RawFormat(
        image.width, image.height, bare.data_type, True, len(descriptor.data), prefix, suffix
    )


def _without_fill(source: Source, path: str, form: raw.RawFormat) -> Source:
    """Each line's prefix counts its fill on the left, its samples, and its fill on the right."""
    counts = raw.open_raw(
        path, raw.RawFormat(3, form.height, "Int32", True, form.offset, 20, form.line_bytes - 32)
    )

    def is_valid(rect: Rect) -> Plane | None:
        left, _, right = raw.read_lines(counts, rect.row, rect.height, path).T
        return columns_between(left, form.width - 1 - right, rect)

    return masked_by(source, is_valid)


def _factors(parts: Parts, leader: Mapping[int, Record], channels: list[str]) -> dict[str, float]:
    stated = leader[_RADIOMETRY].number(21, 36)
    if not -120 < stated < -40:
        raise ValueError(f"the calibration factor is {stated:g} dB")
    name = posixpath.basename(parts.path).lower()
    volume = files.listing(posixpath.dirname(parts.path)).get("vol" + name[3:])
    processed = Record(files.read_bytes(volume, 360), volume).text(113, 120) if volume else ""
    angle = round(leader[_SUMMARY].number(1839, 1854, 0), 1)
    early = _EARLY_FACTORS.get(len(channels), {}).get(angle)
    if not name.startswith("led-alpsrp") or early is None or not "2006" < processed < "20090109":
        return dict.fromkeys(channels, stated)
    factors = {c: early + 3 * (len(channels) == 2 and c[0] != c[1]) for c in channels}
    parts.warnings.append(
        f"The product was processed before 9 January 2009, so JAXA's revised factors "
        f"replace its {stated:g} dB: "
        + ", ".join(f"{channel} {factor:.2f}" for channel, factor in factors.items())
    )
    return factors


def _from_map_record(record: Record, image: Rect) -> Georeference:
    """Its corners are pixel centres, clockwise from the top left."""
    columns = np.array([0, 1, 1, 0]) * (image.width - 1)
    rows = np.array([0, 0, 1, 1]) * (image.height - 1)

    def corners(start: int) -> Plane:
        return np.array(
            [record.number(at, at + 15) for at in range(start, start + 128, 16)]
        ).reshape(4, 2)

    if not record.text(413, 444).startswith("UTM"):
        return from_tie_points(columns, rows, *corners(1073).T[::-1])
    origin, right, _, below = 1000 * corners(945)[:, ::-1]
    along_row, down = (right - origin) / max(columns[1], 1), (below - origin) / max(rows[2], 1)
    x, y = np.column_stack([origin - (along_row + down) / 2, along_row, down]).round(6).tolist()
    code = (32700 if record.number(497, 512) else 32600) + int(record.number(477, 480))
    return Georeference(spatial_reference(code).ExportToWkt(), (*x, *y))


def _from_line_prefixes(
    path: str, form: raw.RawFormat, at: int, orbit: Orbit | None
) -> Georeference:
    """Each line holds the positions of its first, middle and last pixel, in millionths of a degree."""
    rows = np.unique(np.linspace(0, form.height - 1, 16).astype(int))
    prefixes = (
        files.read_bytes(path, 24, form.offset + int(row) * form.line_bytes + at) for row in rows
    )
    degrees = np.array([struct.unpack(">6i", prefix) for prefix in prefixes]) / 1e6
    if not degrees.any(axis=1).all():
        return Georeference()
    columns = np.linspace(0, form.width - 1, 3)
    return at_sea_level(columns, rows[:, None], degrees[:, 3:], degrees[:, :3], 0.0, orbit=orbit)


def _orbit(record: Record) -> Orbit:
    count = min(int(record.number(141, 144)), 128)
    states = np.array(
        [record.number(at, at + 21) for at in range(387, 387 + 132 * count, 22)]
    ).reshape(-1, 6)
    return Orbit(np.arange(count) * record.number(183, 204), states[:, :3], states[:, 3:])
