"""The rasters that the user gives for each channel, from any tool."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...errors import PolSeaError
from .. import files
from ..gdal_access import open_raster
from ..layout import CHANNELS, INCIDENCE
from ..scene import Scene
from ..views import behind_view
from . import names
from .exports import scene_of
from .rasters import Raster
from .request import Request

UNITS = names.UNITS


def read(given: Mapping[str, files.PathLike], request: Request) -> Scene:
    paths = {c: gdal_name(given[c]) for c in CHANNELS if c in given}
    if not paths:
        raise PolSeaError("No raster was given. Set at least one of HH, HV, VH and VV.")
    opened = [Raster.of(path, open_raster(path)) for path in dict.fromkeys(paths.values())]
    if request.bands and all(raster.dataset.RasterCount == 1 for raster in opened):
        raise PolSeaError("`bands` is for a raster of several bands. Leave it empty.")
    rasters = [_with_channels(raster, paths, request) for raster in opened]
    bands = [meaning.band for raster in rasters for _, meaning in raster.offers()]
    phased = [band[2:] for band in bands if band.startswith("i_")]
    if phased and not set(paths) <= set(phased):
        raise PolSeaError(
            f"{', '.join(phased)} holds complex samples and the other channels are detected. "
            "Give the same kind of raster for every channel."
        )
    return scene_of(rasters, request)


def gdal_name(raster: files.PathLike) -> str:
    path = files.normalised(raster)
    if files.size(path) is not None:
        return behind_view(path)
    if ':"' in str(raster):  # a subdataset, such as HDF5:"file.h5"://HH
        return str(raster)
    raise PolSeaError(f"{path} does not exist. Check the path.")


def _with_channels(raster: Raster, paths: Mapping[str, str], request: Request) -> Raster:
    """Of a stack, the channels that it was given for, or all that `bands` names."""
    own = [channel for channel, path in paths.items() if path == raster.path]
    if request.bands and raster.dataset.RasterCount > 1:
        raster = raster.named(request.bands)
    held = raster.channels
    if len(raster.data_bands) > 1 and (set(own) <= held or request.bands):
        if not set(own) <= held:
            raise PolSeaError(f"`bands` does not name {' and '.join(own)}. Add it to the list.")
        kept = {*own, *(held - set(paths) if request.bands else ())}
        meanings = [
            m if m and (m.channel in kept or m.band == INCIDENCE) else None for m in raster.meanings
        ]
        return replace(raster, meanings=meanings)
    if len(own) > 1 and len(raster.data_bands) == 1:
        raise PolSeaError("One raster is given for two channels. Leave a missing channel empty.")
    if len(own) > 1:
        raise PolSeaError(
            f"{raster.path} is given for {' and '.join(own)}, and its bands are not named so. "
            f'Name them in order with `bands`, such as "{raster.likely_bands()}".'
        )
    from_name = names.Meaning(f"sigma0_{own[0]}", quantity=names.quantity_in(raster.stem))
    return raster.holding(from_name, request)
