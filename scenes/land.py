"""The land in an image's own pixels, widened by a buffer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import coastline
from .gdal_access import spatial_reference
from .geodesy import ground_steps
from .georeference import Georeference
from .polygons import PixelProjector, PixelRegion
from .rings import polygons_in, with_points
from .sources import Plane
from .tiling import Rect

_MOST_CELLS = 16_000_000
_ARC_SEGMENTS = 4  # in a quarter circle, which keeps a buffer within 2%


def land_polygons(place: Georeference, image: Rect, buffer: float) -> list[Any]:
    """In pixels. They may overlap, and jut out of the image. `buffer` is in metres."""
    to_metres = ground_steps(place, np.array([(image.width / 2, image.height / 2)]))[0]
    to_pixels = np.linalg.inv(to_metres)
    reach = math.ceil(buffer * np.abs(to_pixels).sum(axis=1).max())
    projector = PixelProjector(spatial_reference(4326).ExportToWkt(), place, image.grown(reach))
    shapes = [*coastline.shapes_in(projector.boxes)]
    polygons = [polygon for _, polygon in projector.region(shapes).parts]
    if not buffer:
        return polygons
    widened = (_mapped(each, to_metres).Buffer(buffer, _ARC_SEGMENTS) for each in polygons)
    return [_mapped(part, to_pixels) for each in widened for part in polygons_in(each)]


def _mapped(polygon: Any, matrix: Plane) -> Any:
    return with_points(polygon, lambda points: points @ matrix.T)


def _burnt(polygons: Sequence[Any], grid: Rect, side: int) -> Plane:
    shrunk = [_mapped(each, np.eye(2) / side) for each in polygons] if side > 1 else polygons
    return PixelRegion([(grid, each) for each in shrunk]).mask(grid)


@dataclass(frozen=True)
class LandMask:
    """Burnt once for the whole image. In a large one, a cell stands for several pixels."""

    bits: Plane
    """The cells, with eight of a row in each byte."""
    columns: int
    side: int

    @classmethod
    def of(cls, polygons: Sequence[Any], image: Rect) -> LandMask:
        side = math.ceil(math.sqrt(image.width * image.height / _MOST_CELLS))
        grid = Rect(0, 0, -(-image.width // side), -(-image.height // side))
        return cls.of_cells(_burnt(polygons, grid, side), side)

    @classmethod
    def of_cells(cls, cells: Plane, side: int) -> LandMask:
        return cls(np.packbits(cells, axis=1), cells.shape[1], side)

    @property
    def cells(self) -> Plane:
        return self._rows(0, len(self.bits))

    def _rows(self, top: int, bottom: int) -> Plane:
        return np.unpackbits(self.bits[top:bottom], axis=1, count=self.columns).view(bool)

    def share_of(self, area: PixelRegion | None) -> float:
        """How much of an area, or of the whole image, is land."""
        cells, grid = self.cells, Rect(0, 0, self.columns, len(self.bits))
        if area is not None:
            cells = cells[_burnt([polygon for _, polygon in area.parts], grid, self.side)]
        return np.count_nonzero(cells) / max(cells.size, 1)

    def mask(self, rect: Rect) -> Plane:
        side, (top, left) = self.side, (rect.row // self.side, rect.column // self.side)
        bottom, right = -(-(rect.row + rect.height) // side), -(-(rect.column + rect.width) // side)
        cells = self._rows(top, bottom)[:, left:right]
        if cells.all() or not cells.any():
            return np.full(rect.shape, cells.any())
        pixels = cells.repeat(side, axis=1).repeat(side, axis=0)
        return pixels[rect.slices_in(Rect(left * side, top * side, 0, 0))]
