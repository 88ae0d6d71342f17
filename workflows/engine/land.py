"""Whether a run leaves out the land, and what the user is told of it."""

from __future__ import annotations

from collections.abc import Hashable
from weakref import WeakValueDictionary

import numpy as np

from ...algorithms.arrays import Array
from ...scenes import coastline
from ...scenes.ellipsoid import reprojected
from ...scenes.land import LandMask, land_polygons
from ...scenes.polygons import PixelRegion
from ...scenes.scene import Scene
from .monitor import Monitor
from .options import AUTOMATIC, KEEP, Options

AT_SEA = ("detectships", "detectslicks", "wind", "classify")
NO_COASTLINE = (
    "This copy of PolSea lacks its coastline. Install the plugin's zip, or run make install in "
    "the checkout."
)
_LEAST_SEA = 0.002  # of the scene. A lagoon in the corner of a lake's scene is no sea

_in_use: WeakValueDictionary[Hashable, LandMask] = WeakValueDictionary()
"""So that the detectors of a shared pass have one mask between them."""


def why_no_coast(scene: Scene) -> str:
    """Empty if the coastline can be laid over this scene."""
    if not (scene.georeference.crs and scene.georeference.is_known):
        return "The scene has no position on the Earth."
    return "" if coastline.is_available() else NO_COASTLINE


def shore_distance(scene: Scene, pixels: Array) -> Array:
    """Metres from each column and row to the nearest shore. NaN where that cannot be known."""
    if why_no_coast(scene) or not len(pixels):
        return np.full(len(pixels), np.nan)
    place = scene.georeference
    return coastline.shore_distances(reprojected(place.to_map(pixels), place.crs, 4326))


def _land_of(scene: Scene, buffer: float) -> LandMask | None:
    key = scene.georeference, scene.rect, buffer
    if (land := _in_use.get(key)) is None:
        if not (polygons := land_polygons(scene.georeference, scene.rect, buffer)):
            return None
        _in_use[key] = land = LandMask.of(polygons, scene.rect)
    return land


def land_to_mask(
    algorithm: str, scene: Scene, options: Options, area: PixelRegion | None, log: Monitor
) -> LandMask | None:
    if options.land == KEEP or (options.land == AUTOMATIC and algorithm not in AT_SEA):
        return None
    if reason := why_no_coast(scene):
        tell = log.warn if options.land != AUTOMATIC or reason == NO_COASTLINE else log.info
        tell(f"No land is masked. {reason} Give any land as `exclude`.")
        return None
    land = _land_of(scene, options.buffer)
    if land is None or not land.bits.any():
        log.info("The coastline shows no land in the scene.")
        return None
    if (share := land.share_of(area)) > 1 - _LEAST_SEA:
        log.warn(
            "The coastline is not applied, as it would leave no sea: this is a lake or land, or "
            "its position is wrong. Give any land as `exclude`."
        )
        return None
    log.info(
        f"Land and {options.buffer:g} m around it are left out, by the GSHHG coastline: {share:.0%} "
        'of the scene. Set `land` to "keep" to use every pixel.'
    )
    return land
