"""TerraSAR-X, TanDEM-X and PAZ level 1b: SSC and detected products."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...errors import PolSeaError
from .. import files
from ..acquisition import Acquisition
from ..ellipsoid import reprojected
from ..fields import GridField, fitted
from ..gdal_access import open_raster
from ..geodesy import from_tie_points
from ..georeference import Georeference
from ..scene import Scene
from ..sea_level import at_sea_level
from ..sources import Plane, Source, with_gain
from ..sub_swaths import SubSwath, SubSwaths, ghost_offsets
from ..tiling import Rect
from .cosar import is_cosar, read_cosar
from .orbits import orbit_in
from .parts import (
    SPEED_OF_LIGHT,
    Parts,
    checked_channel,
    image_of,
    layout_of,
    member,
    positive,
    unsupported,
    zero_as_fill,
)
from .request import Request
from .terrasar_annotation import (
    Polynomial,
    TiePoints,
    corner_points,
    grid_points,
    noise_records,
    of_channel,
    pixels_of,
)
from .xml_file import Node, read_xml, starts_with_element

NAME = "TerraSAR-X, TanDEM-X, PAZ"
_FOLDERS = ("annotation", "auxraster", "imagedata", "preview", "support")
_GEOCODED, _SCANSAR = ("GEC", "EEC"), ("SC", "WS")
_HIGHEST_SEA = 120  # metres over the ellipsoid: the geoid's highest, and a margin


def find(entries: Mapping[str, str]) -> list[str]:
    candidates = [
        path for name, path in entries.items() if name.endswith(".xml") and ".aux." not in name
    ]
    return [path for path in candidates[:50] if starts_with_element(path, "level1Product")]


def owns(main: str, path: str) -> bool:
    return (
        path == main
        or posixpath.relpath(path, posixpath.dirname(main)).split("/")[0].lower() in _FOLDERS
    )


@dataclass(frozen=True)
class _Geometry:
    place: Georeference
    incidence: GridField
    time: GridField
    delay: GridField
    """Past `first_delay`, as single precision could not hold the whole."""
    first_delay: float


def read(main: str, request: Request) -> Scene:
    root = read_xml(main)
    info, raster = root.one("productInfo"), root.one("productInfo/imageDataInfo/imageRaster")
    parts = Parts(main, image_of(raster.number("numberOfColumns"), raster.number("numberOfRows")))
    variant = _checked_variant(info, parts)
    has_phase = variant == "SSC"
    images, grid = _images(root, parts, variant)
    geometry = _geometry(root, parts, variant, grid)
    parts.add_incidence(geometry.incidence)
    sine = geometry.incidence.map(lambda degrees: np.sin(np.radians(degrees)))

    corrected = not has_phase and root.text(".//noiseCorrectedFlag", "") == "true"
    subtracted = corrected and info.text(".//resolutionVariant", "") == "RE"
    if corrected:
        parts.warnings.append(
            "This detected product is marked as noise-corrected, so its noise table is not used."
        )
    for channel, image in images.items():
        gain = replace(sine, values=sine.values * np.float32(_factor(root, channel)))
        parts.sources.append(
            with_gain(image if has_phase or subtracted else zero_as_fill(image), gain)
        )
        if not corrected:
            _add_noise(parts, root, channel, gain, geometry)

    side = -90 if info.text("acquisitionInfo/lookDirection") == "LEFT" else 90
    hertz = root.number("instrument/radarParameters/centerFrequency", 9.65e9)
    looks = 1 if has_phase else raster.number("azimuthLooks", 1) * raster.number("rangeLooks", 1)
    ghosts = None if variant in _GEOCODED else _ghosts(root, geometry, parts.image, hertz, looks)
    acquisition = Acquisition(
        frequency=hertz / 1e9,
        looks=looks,
        sensor=info.text("missionInfo/mission"),
        acquired=info.text("sceneInfo/start/timeUTC"),
        look_azimuth=round((info.number("sceneInfo/headingAngle") + side) % 360, 2),
        noise_subtracted=subtracted,
        sub_swaths=ghosts,
    )
    return parts.scene(layout_of(list(images), has_phase), geometry.place, acquisition)


def _checked_variant(info: Node, parts: Parts) -> str:
    variant = info.text(".//productVariant")
    if variant == "SSC" and info.text("acquisitionInfo/imagingMode") in _SCANSAR:
        raise unsupported("TerraSAR-X ScanSAR as SSC", "Order the MGD product.")
    if info.text(".//radiometricCorrection", "CALIBRATED") != "CALIBRATED":
        raise unsupported("A TerraSAR-X product marked NOTCALIBRATED", "Order a calibrated one.")
    if variant == "SSC" and info.text(".//polarisationMode", "") == "TWIN":
        parts.warnings.append(
            "In twin-pol mode the channels are not coherent: use their powers only."
        )
    return variant


def _images(root: Node, parts: Parts, variant: str) -> tuple[dict[str, Source], Georeference]:
    """Each channel, and the image files' own georeferencing."""
    images, grid = {}, Georeference()
    for layer in root.some("productComponents/imageData"):
        channel = checked_channel(layer.text("polLayer"))
        if channel in images:
            raise unsupported(
                "TerraSAR-X along-track interferometry (two layers of a channel)",
                "Use an SRA product.",
            )
        name = f"{layer.text('file/location/path')}/{layer.text('file/location/filename')}"
        path = member(posixpath.dirname(root.path), name, f"the image of {channel}")
        if is_cosar(path):
            images[channel] = read_cosar(parts, channel, path)
            continue
        dataset = open_raster(path)
        images[channel] = parts.channel(channel, dataset, path, variant == "SSC")
        grid = Georeference.of(dataset)
        if variant in _GEOCODED and not (grid.transform and grid.crs):
            raise PolSeaError(f"{path} has lost its map grid. Restore the original image.")
    return images, grid


def _factor(root: Node, channel: str) -> float:
    where = "calibration/calibrationConstant"
    if not (nodes := of_channel(root, where, channel)):
        raise PolSeaError(f"{root.path} has no <{where}> for {channel}. Restore the original file.")
    return positive(nodes[0].number("calFactor"), "calFactor")


def _tie_points(root: Node, parts: Parts, variant: str) -> TiePoints:
    folder = posixpath.dirname(root.path)
    if path := files.listing(files.listing(folder).get("annotation", folder)).get("georef.xml"):
        parts.files.append(path)
        return grid_points(root, path)
    if variant in _GEOCODED:
        parts.notes.append("GEOREF.xml is missing, so the incidence comes from the corners.")
    else:
        parts.warnings.append(
            "GEOREF.xml is missing, so position and incidence come from the corners alone, and the "
            "position may be hundreds of metres off."
        )
    return corner_points(root)


def _geometry(root: Node, parts: Parts, variant: str, grid: Georeference) -> _Geometry:
    ties = _tie_points(root, parts, variant)
    if variant in _GEOCODED:
        degrees = np.column_stack([ties.longitude, ties.latitude])
        place, (columns, rows) = grid, grid.to_pixels(reprojected(degrees, 4326, grid.crs)).T - 0.5
    else:
        columns, rows = pixels_of(ties, root)
        place = _placed(root, ties, columns, rows)
    if variant == "GEC":
        height = root.number("productInfo/sceneInfo/sceneAverageHeight", 0)
        if (error := abs(height) / np.tan(np.radians(ties.incidence.mean()))) > 150:
            parts.warnings.append(
                f"This GEC product is mapped at a height of {height:.0f} m, which puts the sea "
                f"about {error:.0f} m off. An MGD or EEC product has it in its place."
            )
    first = float(ties.delay.min())
    fields = (ties.incidence, ties.time, ties.delay - first)
    if ties.lines and variant not in _GEOCODED:  # a fit would spread a coast's height over the sea
        down, across = rows.reshape(ties.lines, -1)[:, 0], columns.reshape(ties.lines, -1)[0]
        incidence, time, delay = (
            GridField.of(down, across, v.reshape(ties.lines, -1)) for v in fields
        )
    else:
        incidence, time, delay = (fitted(rows, columns, v, parts.image) for v in fields)
    return _Geometry(place, incidence, time, delay, first)


def _placed(root: Node, ties: TiePoints, columns: Plane, rows: Plane) -> Georeference:
    """GEOREF.xml has a point every 500 m, so it shows when a scene holds no sea, only lakes."""
    if ties.height.min() > _HIGHEST_SEA and np.ptp(ties.height) > 0:
        return from_tie_points(columns, rows, ties.longitude, ties.latitude)
    return at_sea_level(
        columns, rows, ties.longitude, ties.latitude, ties.height, ties.incidence, orbit_in(root)
    )


def _add_noise(
    parts: Parts, root: Node, channel: str, gain: GridField, geometry: _Geometry
) -> None:
    if not (records := noise_records(root, channel)):
        parts.warnings.append(
            f"The product has no single noise table for {channel}. Set `nesz` if you know the floor."
        )
        return
    delays = geometry.delay.values.astype(float) + geometry.first_delay
    times = [time for time, _ in records]
    power = sum(
        np.interp(geometry.time.values, times, share) * polynomial(delays)
        for (_, polynomial), share in zip(records, np.eye(len(records)))
    )
    parts.add_noise(channel, gain.map(lambda values: values * power))


def _ghosts(
    root: Node, geometry: _Geometry, image: Rect, hertz: float, looks: float
) -> SubSwaths | None:
    """None for ScanSAR, whose annotation does not tell where its beams meet."""
    prfs = [node.number() for node in root.all("instrument/settings/settingRecord/PRF")]
    rates = root.all("processing/geometry/dopplerRate/dopplerRatePolynomial")
    if not (prfs and rates) or root.text(".//acquisitionInfo/imagingMode") in _SCANSAR:
        return None
    columns, ends = np.linspace(0, image.width - 1, 5), np.array([0, image.height])
    delays = geometry.delay.at(ends / 2, columns)[1].astype(float) + geometry.first_delay
    range_step = np.gradient(delays, columns, edge_order=2) * SPEED_OF_LIGHT / 2
    interval = np.diff(geometry.time.at(ends, columns), axis=0).mean() / image.height
    fm_rate = Polynomial.of(rates[len(rates) // 2])(delays)
    prf, wavelength = float(np.median(prfs)), SPEED_OF_LIGHT / hertz
    ghosts = ghost_offsets(prf, fm_rate, wavelength, interval, range_step)
    return SubSwaths(image.width, (SubSwath(0, image.width, looks, *ghosts),))
