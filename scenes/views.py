"""A view of a raster with control points, which QGIS draws where PolSea places its pixels.

QGIS lays one quadratic through a file's points. Where that is not close enough, NAME.tif gets a
small NAME.tif.placed.vrt beside it, and its layer shows that.
"""

from __future__ import annotations

import hashlib
import os
import re
from html import unescape
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from .gdal_access import gdal_errors
from .georeference import Georeference, Grid
from .warped_vrt import warped_vrt

SUFFIX = ".placed.vrt"
_CLOSE_ENOUGH = 0.25  # pixels. QGIS's own resampling can add 0.7.
_needless: set[tuple[str, str]] = set()
"""Rasters found to need no view. The dock asks at every polygon, on the window's thread."""


def behind_view(path: str) -> str:
    """The raster that a view shows. Any other path comes back as it is."""
    if not path.endswith(SUFFIX):
        return path
    if found := re.search(r"<SourceDataset[^>]*>([^<]+)<", _text_of(path)):
        return os.path.join(os.path.dirname(path), unescape(found[1]))
    return path.removesuffix(SUFFIX)


def view_of(dataset: Any, folder: str | None = None) -> str | None:
    """The path of its view, which is written unless it is up to date. None if it needs none.

    It lies beside the dataset's file, or in `folder`.
    """
    stored, path = Georeference.as_stored(dataset), dataset.GetDescription()
    if not (stored.points and stored.crs):
        return None
    source = os.path.abspath(path) if folder else os.path.basename(path)
    bands = [dataset.GetRasterBand(n + 1).GetDescription() for n in range(dataset.RasterCount)]
    facts = source, dataset.RasterXSize, dataset.RasterYSize, bands, dataset.GetMetadata()
    digest = hashlib.sha256(ascii(facts).encode() + stored.control.positions.tobytes())
    digest.update(stored.control.pixels.tobytes())
    stamp = f"<!-- PolSea view {digest.hexdigest()} -->"
    view = (os.path.join(folder, digest.hexdigest()[:16]) if folder else path) + SUFFIX
    if stamp in _text_of(view):
        return view
    if (stamp, stored.crs) in _needless:
        return None
    place, size = Georeference.of(dataset), (dataset.RasterXSize, dataset.RasterYSize)
    pixels = np.stack(np.meshgrid(*(np.linspace(0, side, 41) for side in size)), -1).reshape(-1, 2)
    positions = place.to_map(pixels)
    if place.crs == stored.crs and _quadratic_error(dataset, pixels, positions) < _CLOSE_ENOUGH:
        _needless.add((stamp, stored.crs))
        return None
    xml = warped_vrt(dataset, place, _north_up(place.crs, pixels, positions), source, not folder)
    Path(view).parent.mkdir(exist_ok=True)
    Path(view).write_text(f"{xml}\n{stamp}\n", encoding="utf-8", errors="surrogateescape")
    return view


def _text_of(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8", errors="surrogateescape")
    except OSError:
        return ""


def _quadratic_error(dataset: Any, pixels: Any, positions: Any) -> float:
    with gdal_errors("The control points cannot be fitted", "Check that they are not in one line."):
        drawn, _ = gdal.Transformer(dataset, None, []).TransformPoints(1, positions.tolist())
    return float(np.hypot(*(np.array(drawn)[:, :2] - pixels).T).max())


def _north_up(crs: str, pixels: Any, positions: Any) -> Grid:
    """Just so fine that every pixel of the image is seen, be it a ship's only one."""
    slopes = np.abs(np.linalg.pinv(positions - positions.mean(axis=0)) @ pixels)
    cell = 1 / np.linalg.norm(slopes, axis=1)
    cell /= 1.03 * (cell @ slopes).max()
    low, high = positions.min(axis=0) - cell, positions.max(axis=0) + cell
    width, height = np.ceil((high - low) / cell).astype(int).tolist()
    return Grid(width, height, Georeference(crs, (low[0], cell[0], 0, high[1], 0, -cell[1])))
