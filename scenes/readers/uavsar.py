"""UAVSAR PolSAR products: MLC, GRD and SLC."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...errors import PolSeaError
from .. import files
from ..acquisition import Acquisition
from ..ellipsoid import (
    ECCENTRICITY_SQUARED,
    EQUATORIAL_RADIUS,
    local_axes,
    to_cartesian,
    to_geographic,
)
from ..fields import GridField, lattice
from ..gdal_access import spatial_reference
from ..geodesy import from_tie_points
from ..georeference import Georeference
from ..layout import CHANNELS, Layout
from ..scene import Scene
from ..sources import CombinedSource, Plane, Source
from ..tiling import Rect
from . import raw
from .parts import (
    SPEED_OF_LIGHT,
    Parts,
    image_of,
    iso_time,
    matrix_weights,
    member,
    positive,
    product_bands,
    unsupported,
)
from .request import Request

NAME = "UAVSAR"
_SIZE_KEYS = {"mlc": "mlc_pwr", "grd": "grd_pwr", "slc": "slc_mag"}
_PRODUCTS = ("HHHH", "HVHV", "VVVV", "HHHV", "HHVV", "HVVV")
_ENTRY = re.compile(r"([^=(]+)(\(.*\))?\s*=(.*)")


def find(entries: Mapping[str, str]) -> list[str]:
    return [path for name, path in entries.items() if name.endswith(".ann")]


def owns(main: str, path: str) -> bool:
    """Its files are named like the annotation, with a polarisation put in."""
    stems = [
        re.sub(r"[hv]{2,4}(?=_)", "", posixpath.basename(p).lower().split(".")[0])
        for p in (main, path)
    ]
    return stems[0] == stems[1] and not path.lower().endswith((".tif", ".tiff"))


def parse_annotation(text: str) -> dict[str, str]:
    """Lines read `key (unit) = value ; comment`. Keys come back in lower case, without units."""
    entries = (_ENTRY.fullmatch(line.split(";")[0][:1000]) for line in text.split("\n"))
    return {
        " ".join(entry[1].lower().split()): entry[3].split("!")[0].strip()
        for entry in entries
        if entry
    }


@dataclass(frozen=True)
class _Annotation:
    path: str
    entries: Mapping[str, str]

    def number(self, *keys: str) -> float:
        try:
            return float(next(self.entries[key] for key in keys if key in self.entries))
        except (StopIteration, ValueError):
            raise PolSeaError(
                f'{self.path} has no number for "{keys[0]}". Restore the original file.'
            ) from None


def read(main: str, request: Request) -> Scene:
    notes = _Annotation(main, parse_annotation(files.read_text(main)))
    if any("interferogram" in key or "rpi annotation" in key for key in notes.entries):
        raise unsupported(
            f"{main} describes a repeat-pass InSAR pair (RPI), which",
            "Use the flight's PolSAR product.",
        )
    kind = _kind(notes, request)
    width, height = (notes.number(f"{_SIZE_KEYS[kind]}.set_{axis}") for axis in ("cols", "rows"))
    parts = Parts(main, image_of(width, height))
    layout = _add_images(parts, notes, kind)
    track = _Track.of(notes)
    place, incidence = _geometry(notes, kind, parts.image, track)
    parts.add_incidence(incidence)
    return parts.scene(layout, place, _acquisition(notes, kind, track))


def _add_images(parts: Parts, notes: _Annotation, kind: str) -> Layout:
    big_endian = notes.entries.get("val_endi", "").upper().startswith("BIG")

    def image(term: str, bands: Mapping[str, int]) -> Source:
        name = notes.entries.get(kind + term.lower(), f"*{term}*.{kind}")
        path = member(posixpath.dirname(notes.path), name, f"the image of {term}")
        data_type = "CFloat32" if len(bands) == 2 else "Float32"
        form = raw.RawFormat(parts.image.width, parts.image.height, data_type, big_endian)
        return parts.raster(raw.open_raw(path, form), bands, path)

    if kind == "slc":
        parts.sources += [image(c, {f"i_{c}": 1, f"q_{c}": 1}) for c in CHANNELS]
        return Layout("S", CHANNELS)
    products = [image(term, product_bands(term)) for term in _PRODUCTS]
    parts.sources.append(CombinedSource(products, matrix_weights(CHANNELS, {*_PRODUCTS})))
    return Layout("C", CHANNELS)


def _geometry(
    notes: _Annotation, kind: str, image: Rect, track: _Track
) -> tuple[Georeference, GridField]:
    """The position and the incidence. GRD counts in degrees, the others in metres of track and range."""
    keys = ("col_addr", "row_addr", "col_mult", "row_mult")
    first_x, first_y, dx, dy = (notes.number(f"{_SIZE_KEYS[kind]}.{key}") for key in keys)
    rows, columns = lattice(image, 129)
    x, y = first_x + columns * dx, (first_y + rows * dy)[:, None]
    if kind == "grd":
        transform = first_x - dx / 2, dx, 0, first_y - dy / 2, 0, dy
        place = Georeference(spatial_reference(4326).ExportToWkt(), transform)
        return place, GridField.of(rows, columns, track.incidence(np.abs(track.arc_to(x, y))))
    arcs = track.arc_at(x)
    place = from_tie_points(columns[::8], rows[::8, None], *track.position(y[::8], arcs[::8]))
    return place, GridField.across(columns, track.incidence(arcs))


def _acquisition(notes: _Annotation, kind: str, track: _Track) -> Acquisition:
    range_looks, azimuth_looks = (
        notes.number(f"number of {way} looks in {kind}", f"number of {way} looks in mlc")
        for way in ("range", "azimuth")
    )
    centimetres = positive(notes.number("center wavelength"), "the wavelength")
    time = notes.entries.get("date of acquisition")
    return Acquisition(
        frequency=SPEED_OF_LIGHT / centimetres / 1e7,
        looks=1 if kind == "slc" else range_looks * azimuth_looks,
        sensor=NAME,
        acquired=iso_time(time or notes.entries.get("start time of acquisition", "")),
        look_azimuth=round((notes.number("set_phdg", "peg heading") - 90 * track.left) % 360, 2),
    )


def _kind(notes: _Annotation, request: Request) -> str:
    """That of the file that was given, or else the first of MLC, GRD and SLC that is there."""
    if (suffix := request.path.lower().rpartition(".")[2]) in _SIZE_KEYS:
        return suffix
    present = files.listing(posixpath.dirname(notes.path))
    for kind in _SIZE_KEYS:
        if any(
            key.startswith(kind) and name.lower() in present for key, name in notes.entries.items()
        ):
            return kind
    raise PolSeaError(
        f"None of the .mlc, .grd or .slc images that {notes.path} names lies beside it. Put them in one "
        "folder. The compressed Stokes file (.dat) is not supported."
    )


@dataclass(frozen=True)
class _Track:
    """The flight line, on the sphere that fits the ellipsoid along it at the peg point."""

    centre: Plane
    axes: Plane
    """Up at the peg, along the track, and to its left."""
    radius: float
    flight: float
    ground: float
    left: int

    @classmethod
    def of(cls, notes: _Annotation) -> _Track:
        longitude = notes.number("set_plon", "peg longitude")
        latitude = notes.number("set_plat", "peg latitude")
        heading = np.radians(notes.number("set_phdg", "peg heading"))
        flattening = 1 - ECCENTRICITY_SQUARED * np.sin(np.radians(latitude)) ** 2
        east_radius = EQUATORIAL_RADIUS / np.sqrt(flattening)
        north_radius = east_radius * (1 - ECCENTRICITY_SQUARED) / flattening
        radius = 1 / (np.cos(heading) ** 2 / north_radius + np.sin(heading) ** 2 / east_radius)
        east, north, up = local_axes(longitude, latitude)
        along = np.sin(heading) * east + np.cos(heading) * north
        return cls(
            to_cartesian(np.array(longitude), np.array(latitude)) - radius * up,
            np.array([up, along, np.cross(up, along)]),
            radius,
            radius + notes.number("global average altitude", "average altitude"),
            radius + notes.number("global average terrain height", "average terrain height"),
            -1 if notes.entries.get("look direction", "").lower() == "right" else 1,
        )

    def arc_at(self, slant_range: Plane) -> Plane:
        """The angle at the sphere's centre between the aircraft and the ground."""
        cosine = (self.flight**2 + self.ground**2 - slant_range**2) / (
            2 * self.flight * self.ground
        )
        return np.arccos(np.minimum(cosine, 1))

    def arc_to(self, longitude: Plane, latitude: Plane) -> Plane:
        offset = to_cartesian(longitude, latitude) - self.centre
        return np.arcsin(offset @ self.axes[2] / np.linalg.norm(offset, axis=-1))

    def incidence(self, arc: Plane) -> Plane:
        return np.degrees(
            np.arctan2(self.flight * np.sin(arc), self.flight * np.cos(arc) - self.ground)
        )

    def position(self, along: Plane, arc: Plane) -> tuple[Plane, Plane]:
        ahead, aside = np.broadcast_arrays(along / self.radius, self.left * arc)
        unit = np.stack(
            [np.cos(aside) * np.cos(ahead), np.cos(aside) * np.sin(ahead), np.sin(aside)], axis=-1
        )
        return to_geographic(self.centre + self.ground * unit @ self.axes)[:2]
