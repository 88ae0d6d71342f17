"""SNAP's BEAM-DIMAP: complex, matrix or detected bands."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...errors import PolSeaError
from .. import files
from ..fields import GridField
from ..gdal_access import spatial_reference
from ..geodesy import from_tie_points, look_azimuth
from ..georeference import Georeference
from ..layout import ANCILLARY_BANDS, INCIDENCE, Layout
from ..scene import Scene
from ..sea_level import from_slant_ranges
from ..sources import Plane, Source
from . import names, raw
from .orbits import snap_orbit
from .parts import SPEED_OF_LIGHT, Parts, image_of, member
from .request import Request, named_pair
from .snap_header import SEVERAL_IMAGES, SnapHeader, as_described, nodata_of
from .units import in_scene_units
from .xml_file import Node, read_xml

NAME = "SNAP BEAM-DIMAP"
_TYPES = {
    "int16": "Int16",
    "uint16": "UInt16",
    "int32": "Int32",
    "float32": "Float32",
    "float64": "Float64",
}


def find(entries: Mapping[str, str]) -> list[str]:
    return [path for name, path in entries.items() if name.endswith(".dim")]


def owns(main: str, path: str) -> bool:
    return path == main or path.lower().startswith(main.lower()[:-4] + ".data/")


def read(main: str, request: Request) -> Scene:
    root = read_xml(main)
    header = SnapHeader.of(root)
    parts = Parts(
        main,
        image_of(root.number("Raster_Dimensions/NCOLS"), root.number("Raster_Dimensions/NROWS")),
    )
    nodes = header.stored_bands
    meanings = (
        names.of_list(request.bands, len(nodes), main) if request.bands else header.meanings(nodes)
    )
    known = [((node, meaning), meaning) for node, meaning in zip(nodes, meanings) if meaning]
    stored = names.best_of(known, main, SEVERAL_IMAGES)
    layout = Layout.of(stored, main)
    if layout is None:
        raise header.without_backscatter()
    if not layout.channels:  # SNAP does not record which channel it put first
        layout = named_pair(layout, request.polarisations, main)
    grids = {node.text("TIE_POINT_GRID_NAME"): node for node in root.all(".//Tie_Point_Grid_Info")}
    gridded = [INCIDENCE] if "incident_angle" in grids else []
    wanted = [b for b in (*layout.bands, *ANCILLARY_BANDS) if b in stored and b not in gridded]
    parts.sources += [_band(parts, band, stored[band][0]) for band in wanted]
    parts.warnings += header.warnings(layout)

    place, azimuth = _map_grid(root), None
    if not place.is_known and {"latitude", "longitude"} <= grids.keys():
        place = _at_sea_level(parts, root, grids)
    if gridded:  # on the ellipsoid, and so better at sea than a terrain's angles
        angles = GridField.of(*_tie_points(parts, grids["incident_angle"]))
        parts.add_incidence(angles)
        towards_far = 1 if angles.values[0, -1] > angles.values[0, 0] else -1
        azimuth = look_azimuth(place, parts.image.width / 2, parts.image.height / 2, towards_far)
    acquisition = header.acquisition(layout)
    if azimuth is not None:
        acquisition = replace(acquisition, look_azimuth=azimuth)
    return in_scene_units(
        parts.scene(layout, place, acquisition),
        {band: stored[band][1] for band in wanted},
        request,
        {band for band in wanted if nodata_of(stored[band][0]) == 0},
    )


def _data_file(parts: Parts, relative: str, what: str) -> str:
    """The .dim names its folder too, but users rename the two together."""
    folder, name = posixpath.split(parts.path)
    parts.files.append(path := member(folder, f"{name[:-4]}.data/{relative}.img", what))
    return path


def _format(path: str, default: raw.RawFormat) -> raw.RawFormat:
    header = raw.header_of(path, files.listing(posixpath.dirname(path)))
    return raw.envi_format(raw.parse_header(files.read_text(header)), header) if header else default


def _band(parts: Parts, name: str, node: Node) -> Source:
    theirs = node.text("BAND_NAME")
    path = _data_file(parts, theirs, f"the band {theirs}")
    data_type = _TYPES.get(node.text("DATA_TYPE", ""), "Float32")
    form = _format(
        path, raw.RawFormat(parts.image.width, parts.image.height, data_type, big_endian=True)
    )
    return as_described(parts.raster(raw.open_raw(path, form), {name: 1}, path), {name: node})


def _map_grid(root: Node) -> Georeference:
    crs = root.text("Coordinate_Reference_System/WKT", "")
    transform = root.text("Geoposition/IMAGE_TO_MODEL_TRANSFORM", "")
    if not (crs and transform):
        return Georeference()
    x_column, y_column, x_row, y_row, x, y = map(float, transform.split(","))
    reference = spatial_reference(crs)
    if reference.IsGeographic() and "WGS84" in crs.replace(" ", "").replace("_", ""):
        reference = spatial_reference(4326)  # SNAP's own spelling is not recognised as such
    return Georeference(reference.ExportToWkt(), (x, x_column, x_row, y, y_column, y_row))


def _at_sea_level(parts: Parts, root: Node, grids: Mapping[str, Node]) -> Georeference:
    """SNAP's positions lie on the terrain. With the orbit and the ranges they are brought down."""
    rows, columns, latitude = _tie_points(parts, grids["latitude"])
    nodes = columns, rows[:, None], _tie_points(parts, grids["longitude"])[2], latitude
    if "slant_range_time" in grids and (orbit := snap_orbit(root)) is not None:
        nanoseconds = _tie_points(parts, grids["slant_range_time"])[2]
        if nanoseconds.shape == latitude.shape:
            return from_slant_ranges(*nodes, nanoseconds * 1e-9 * SPEED_OF_LIGHT / 2, orbit)
    return from_tie_points(*nodes)


def _tie_points(parts: Parts, node: Node) -> tuple[Plane, Plane, Plane]:
    name = node.text("TIE_POINT_GRID_NAME")
    path = _data_file(parts, f"tie_point_grids/{name}", f"the tie-point grid {name}")
    size = image_of(node.number("NCOLS"), node.number("NROWS"))
    dataset = raw.open_raw(
        path, _format(path, raw.RawFormat(size.width, size.height, big_endian=True))
    )
    values = raw.read_lines(dataset, 0, dataset.RasterYSize, path).astype(float)
    if values.shape != size.shape:
        raise PolSeaError(
            f"{path} does not have the size that {parts.path} states. Save the product again in SNAP."
        )
    rows, columns = (
        node.number(f"OFFSET_{axis}") - 0.5 + node.number(f"STEP_{axis}") * np.arange(count)
        for axis, count in zip("YX", size.shape)
    )
    return rows, columns, values
