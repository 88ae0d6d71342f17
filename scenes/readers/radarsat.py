"""RADARSAT-2: SLC and detected products."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping

import numpy as np

from ...errors import PolSeaError
from ..acquisition import Acquisition
from ..fields import GridField
from ..gdal_access import open_raster
from ..scene import Scene
from ..sources import Plane, with_gain
from ..sub_swaths import SubSwath, SubSwaths
from ..tiling import Rect
from .parts import Parts, checked_channel, image_of, layout_of, member, positive, unsupported
from .radarsat_geometry import ghosts, placed
from .rcm import is_rcm
from .request import Request
from .xml_file import Node, read_xml

NAME = "RADARSAT-2"
_MEMBER = re.compile(r"(imagery|lut|product|browseimage|readme|li-|schemas/).*|.*\.(pdf|txt)")


def find(entries: Mapping[str, str]) -> list[str]:
    return [path for name, path in entries.items() if name == "product.xml" and not is_rcm(path)]


def owns(main: str, path: str) -> bool:
    return bool(_MEMBER.fullmatch(posixpath.relpath(path, posixpath.dirname(main)).lower()))


def read(main: str, request: Request) -> Scene:
    root = read_xml(main)
    satellite = root.text("sourceAttributes/satellite")
    if satellite.startswith("RCM"):
        raise PolSeaError(
            f"{main} is of {satellite}, and lies outside its product's folder metadata. "
            "Give the product as it was delivered."
        )
    if satellite != NAME:
        raise unsupported(
            f"The satellite {satellite}", "Calibrate it in SNAP, and give the .dim file."
        )
    if (kind := root.text(".//productType")) in ("SSG", "SPG"):
        raise unsupported(
            f"RADARSAT-2's geocoded {kind}, which has no calibration tables,",
            "Order SLC, SGF or SGX.",
        )
    attributes, processing = root.one("imageAttributes"), root.one(".//sarProcessingInformation")
    raster = attributes.one("rasterAttributes")
    parts = Parts(
        main, image_of(raster.number("numberOfSamplesPerLine"), raster.number("numberOfLines"))
    )
    has_phase = raster.text("dataType") == "Complex"

    # The tables run in the image's order, whether near or far range comes first.
    columns = np.arange(parts.image.width)
    sigma, offset = _divisors(parts, attributes, "Sigma Nought", has_phase)
    beta, _ = _divisors(parts, attributes, "Beta Nought", has_phase)
    incidence = GridField.across(columns, np.degrees(np.arcsin(np.minimum(beta / sigma, 1))))
    parts.add_incidence(incidence)
    subtracted = processing.text("noiseSubtractionPerformed", "") == "true"
    channels = []
    for image in attributes.some("fullResolutionImageData"):
        channels.append(channel := checked_channel(image.attribute("pole")))
        path = member(posixpath.dirname(main), image.text(), f"the image of {channel}")
        source = parts.channel(channel, open_raster(path), path, has_phase, offset)
        parts.sources.append(with_gain(source, GridField.across(columns, 1 / sigma)))
        _add_noise(parts, root, channel)

    place, azimuth = placed(root, parts.image, incidence)
    looks = processing.number("numberOfRangeLooks") * processing.number("numberOfAzimuthLooks")
    acquisition = Acquisition(
        frequency=root.number(".//radarCenterFrequency") / 1e9,
        looks=looks,
        sensor=satellite,
        acquired=root.text("sourceAttributes/rawDataStartTime"),
        look_azimuth=azimuth,
        noise_subtracted=subtracted,
        sub_swaths=_one_beam(root, parts.image, looks),
    )
    return parts.scene(layout_of(channels, has_phase), place, acquisition)


def _one_beam(root: Node, image: Rect, looks: float) -> SubSwaths | None:
    """None for ScanSAR, whose metadata does not tell where its beams meet."""
    if len(prfs := root.all(".//pulseRepetitionFrequency")) != 1:
        return None
    offsets = ghosts(root, image, prfs[0].number(), 0, image.width)
    return SubSwaths(
        image.width, (SubSwath(0, image.width, positive(looks, "the looks"), *offsets),)
    )


def _divisors(parts: Parts, attributes: Node, kind: str, has_phase: bool) -> tuple[Plane, float]:
    """What each column's power is divided by, and the offset that is added to it first."""
    name = attributes.text(f"lookupTable[@incidenceAngleCorrection='{kind}']")
    parts.files.append(path := member(posixpath.dirname(parts.path), name, f"the {kind} table"))
    table = read_xml(path)
    gains = table.numbers("gains")
    if len(gains) != parts.image.width or not (gains > 0).all():
        raise PolSeaError(
            f"{path} should hold {parts.image.width} positive gains, one for each column, and does "
            "not. Restore the file from the original product."
        )
    return gains**2 if has_phase else gains, table.number("offset", 0)


def _add_noise(parts: Parts, root: Node, channel: str) -> None:
    tables = root.all(".//referenceNoiseLevel[@incidenceAngleCorrection='Sigma Nought']")
    table = next((node for node in tables if node.attribute("pole") in ("", channel)), None)
    if table is None:
        parts.warnings.append(
            f"The product has no noise table for {channel}. Set `nesz` if you know the floor."
        )
        return
    levels = table.numbers("noiseLevelValues")
    first, step = table.number("pixelFirstNoiseValue"), table.number("stepSize")
    columns = first + step * np.arange(len(levels))
    parts.add_noise(channel, GridField.across(columns, levels).map(lambda db: 10 ** (db / 10)))
