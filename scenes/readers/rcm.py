"""The RADARSAT Constellation Mission: GRD, MLC, and SLC of one beam."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import PolSeaError
from .. import files
from ..acquisition import Acquisition
from ..fields import GridField
from ..gdal_access import open_raster
from ..layout import Layout
from ..raster_source import is_complex
from ..scene import Scene
from ..sources import CombinedSource, Plane, Source, with_gain
from ..tiling import Rect
from .parts import Parts, checked_channel, layout_of, positive, unsupported, zero_as_fill
from .radarsat_geometry import placed
from .rcm_product import Product, incidence_of, product_of, sub_swaths_of
from .rcm_tables import bursts_of, noise_of
from .request import Request
from .xml_file import read_xml

NAME = "RADARSAT Constellation"
_CROSS_TERM = "XC"


def is_rcm(path: str) -> bool:
    """Whether a product.xml is this mission's, and not RADARSAT-2's."""
    is_placed = posixpath.basename(posixpath.dirname(path)).lower() == "metadata"
    return is_placed and "rcm" in files.decode(files.read_bytes(path, 4096)).lower()


def find(entries: Mapping[str, str]) -> list[str]:
    beside = files.listing(entries["metadata"]) if "metadata" in entries else entries
    return [path for name, path in beside.items() if name == "product.xml" and is_rcm(path)]


def owns(main: str, path: str) -> bool:
    top = posixpath.relpath(path, posixpath.dirname(posixpath.dirname(main))).split("/")[0].lower()
    return top in ("imagery", "metadata", "preview", "support") or top.endswith((".safe", ".pdf"))


def read(main: str, request: Request) -> Scene:
    root = read_xml(main)
    product = product_of(root)
    parts = Parts(main, product.image)
    layout = _add_matrix(product, parts) if product.kind == "MLC" else _add_channels(product, parts)
    incidence = incidence_of(product, parts)
    parts.add_incidence(incidence)
    poles = [pole for pole in product.image_names if pole != _CROSS_TERM]
    subtracted = root.text(".//noiseSubtractionPerformed", "") == "true"
    for pole in [] if subtracted else poles:
        _add_noise(product, parts, pole)

    place, azimuth = placed(root, product.image, incidence)
    swaths = sub_swaths_of(product, bursts_of(root, poles[0]))
    acquisition = Acquisition(
        frequency=root.number(".//radarCenterFrequency") / 1e9,
        looks=swaths.looks,
        sensor=root.text("sourceAttributes/satellite"),
        acquired=root.text("sourceAttributes/rawDataStartTime"),
        look_azimuth=azimuth,
        noise_subtracted=subtracted,
        sub_swaths=swaths,
    )
    return parts.scene(layout, place, acquisition)


def _divisors(product: Product, parts: Parts, pole: str) -> tuple[GridField, float]:
    """The σ0 table's gains, and the offset that is added to a power first."""
    where = f"lookupTableFileName[@sarCalibrationType='Sigma Nought'][@pole='{pole}']"
    table = product.table(where, f"the σ0 table of {pole}")
    parts.files.append(table.path)
    gains = table.numbers("gains")
    positive(gains.min(), f"a gain of {pole}")
    return product.columns.table(table, "Lut", gains), table.number("offset", 0)


def _channel(product: Product, parts: Parts, pole: str) -> Source:
    channel, has_phase = checked_channel(pole), product.kind in ("SLC", "GRC")
    path = product.path_of(product.image_names[pole], f"the image of {pole}")
    divisors, offset = _divisors(product, parts, pole)
    source = parts.channel(channel, open_raster(path), path, has_phase, offset)
    if has_phase:
        return with_gain(source, divisors.map(lambda gains: gains**-2))
    return with_gain(zero_as_fill(source), divisors.map(np.reciprocal))


def _add_channels(product: Product, parts: Parts) -> Layout:
    parts.sources += [_channel(product, parts, pole) for pole in product.image_names]
    channels = [*map(checked_channel, product.image_names)]
    return layout_of(channels, has_phase=product.kind != "GRD")


@dataclass(frozen=True)
class _SquaredRoot:
    """MLC stores the complex square root of C12, as it stores the roots of C11 and C22."""

    root: Source
    bands = ("C12_real", "C12_imag")

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        planes = self.root.read(rect, self.bands)
        real, imaginary = (planes[band] for band in self.bands)
        squared = {"C12_real": real**2 - imaginary**2, "C12_imag": 2 * real * imaginary}
        return {band: squared[band] for band in bands}


def _add_matrix(product: Product, parts: Parts) -> Layout:
    poles = sorted(pole for pole in product.image_names if pole != _CROSS_TERM)
    if poles not in (["CH", "CV"], ["HH", "VV"]) or _CROSS_TERM not in product.image_names:
        raise unsupported(
            f"An RCM MLC product of {', '.join(product.image_names)}",
            "Use one of CH, CV and XC, or of HH, VV and XC.",
        )
    layout = Layout("C", tuple(map(checked_channel, poles)))
    powers = [_channel(product, parts, pole) for pole in poles]
    weights = {name: {source.bands[0]: 1.0} for name, source in zip(("C11", "C22"), powers)}
    path = product.path_of(product.image_names[_CROSS_TERM], "the image of XC")
    dataset = open_raster(path)
    if dataset.RasterCount != (1 if is_complex(dataset.GetRasterBand(1)) else 2):
        raise PolSeaError(
            f"{path} should hold complex samples, and does not. Restore the original image."
        )
    root = parts.raster(dataset, {"C12_real": 1, "C12_imag": dataset.RasterCount}, path)
    gain = _divisors(product, parts, _CROSS_TERM)[0].map(np.reciprocal)
    diagonal, cross = CombinedSource(powers, weights), with_gain(_SquaredRoot(root), gain)
    parts.sources += [diagonal, cross]
    if _exceeds_its_powers(diagonal, cross, product.image):
        parts.warnings.append(
            "This MLC product's cross term is larger than its two powers allow, so it is not "
            "scaled as expected. Use only the powers."
        )
    return layout


def _exceeds_its_powers(diagonal: Source, cross: Source, image: Rect) -> bool:
    line = Rect(0, min(image.height // 2, 500), image.width, 1)  # early, as a zip cannot seek
    first, second = diagonal.read(line, diagonal.bands).values()
    coherence = np.hypot(*cross.read(line, cross.bands).values()) / np.sqrt(first * second)
    return bool(np.count_nonzero(coherence > 1.05) > 0.05 * np.isfinite(coherence).sum())


def _add_noise(product: Product, parts: Parts, pole: str) -> None:
    try:
        table = product.table(f"noiseLevelFileName[@pole='{pole}']", "its noise table")
        noise = noise_of(table, product.columns, bursts_of(product.root, pole))
    except PolSeaError:
        parts.warnings.append(
            f"The noise table of {pole} is missing or damaged. Set `nesz` if you know the floor."
        )
        return
    parts.files.append(table.path)
    parts.add_noise(checked_channel(pole), noise)
