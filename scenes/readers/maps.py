"""A raster of incidence angles or of the noise floor, laid over a scene."""

from __future__ import annotations

import posixpath
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from osgeo import gdal

from ...errors import PolSeaError
from ..gdal_access import gdal_errors, open_raster
from ..georeference import Georeference
from ..layout import INCIDENCE
from ..raster_source import RasterSource
from ..sampling import sample
from ..scene import Scene
from .conversions import converted, without_fill
from .names import Meaning
from .rasters import Raster
from .units import ancillary_unit


def with_map(scene: Scene, path: str, bands: Sequence[str]) -> Scene:
    """Angles may be in degrees or radians, floors linear or in dB, and either on another grid."""
    raster = Raster.of(path, open_raster(path))
    what = "incidence angles" if INCIDENCE in bands else "noise floors"
    numbers = _numbers(raster, bands, what)
    dataset = raster.dataset if _shares_grid(raster, scene) else _regridded(raster, scene)
    stored = replace(scene, sources=(RasterSource(dataset, numbers, path),))
    stored = stored.with_sources(without_fill(stored, list(numbers)))
    units = {}
    for band, found in sample(stored, list(numbers), persist=True).items():
        if not (found.size and (unit := ancillary_unit(Meaning(band), found))):
            raise PolSeaError(
                f"{path} holds no {what} where the scene lies. Give those of this acquisition."
            )
        units[band] = unit
    return replace(
        scene.with_sources(*stored.sources, converted(stored, units)),
        files=(*scene.files, path, *(raster.dataset.GetFileList() or ())),
        notes=(*scene.notes, f"The {what} are read from {posixpath.basename(path)}."),
    )


def _numbers(raster: Raster, bands: Sequence[str], what: str) -> dict[str, int]:
    if len(raster.data_bands) == 1:
        return dict.fromkeys(bands, raster.data_bands[0])
    # The last one counts: the best by rank, and nesz_VV before a band that is just named VV.
    offers = sorted(raster.offers(), key=lambda offer: (not offer[1].is_power, -offer[1].rank))
    named = {
        meaning.band.replace("sigma0", "nesz") if not meaning.quantity else meaning.band: number
        for number, meaning in offers
    }
    if not (numbers := {band: named[band] for band in bands if band in named}):
        raise PolSeaError(
            f"{raster.path} has {raster.dataset.RasterCount} bands, and their names do not tell "
            f"which hold the {what}. Give a raster of one band, or one with a band named {bands[0]}."
        )
    return numbers


def _shares_grid(raster: Raster, scene: Scene) -> bool:
    size = scene.width, scene.height
    return raster.size == size and Georeference.of(raster.dataset).agrees_with(
        scene.georeference, *size
    )


def _regridded(raster: Raster, scene: Scene) -> Any:
    place = scene.georeference
    left, width, turn, top, shear, height = place.transform or (0,) * 6
    if turn or shear or height >= 0 or not (place.crs and Georeference.of(raster.dataset).crs):
        raise PolSeaError(
            f"{raster.path} does not lie on the scene's grid of {scene.width} by {scene.height} "
            "pixels, and can be fitted only if both are north-up maps. Give one on that grid."
        )
    with gdal_errors(f"{raster.path} cannot be laid over the scene", "Check its CRS."):
        return gdal.Warp(
            "",
            raster.path,
            format="VRT",
            dstSRS=place.crs,
            outputBounds=(left, top + height * scene.height, left + width * scene.width, top),
            width=scene.width,
            height=scene.height,
            resampleAlg="bilinear",
            outputType=gdal.GDT_Float32,
            dstNodata=float("nan"),
        )
