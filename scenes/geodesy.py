"""An image on the ellipsoid: its control points, and its pixels' size and bearing."""

from __future__ import annotations

import numpy as np

from .control_points import ControlPoints
from .ellipsoid import azimuths_of, local_axes, reprojected, to_cartesian
from .georeference import Georeference
from .sources import Plane


def look_azimuth(place: Georeference, column: float, row: float, towards_far: int) -> float | None:
    """The bearing of the image's rows at a pixel: to the right for +1, to the left for -1."""
    if not place.crs:
        return None
    pixels = np.array([(column, row), (column + towards_far, row)])
    longitude, latitude = reprojected(place.to_map(pixels), place.crs, 4326).T
    start, end = to_cartesian(longitude, latitude)
    return round(float(azimuths_of(end - start, longitude[0], latitude[0])), 2)


def ground_steps(place: Georeference, pixels: Plane) -> Plane:
    """Metres east and north of a step along a row and down a column: (n, 2, 2). NaN without a CRS."""
    if not (place.crs and place.is_known and len(pixels)):
        return np.full((len(pixels), 2, 2), np.nan)
    corners = (pixels[:, None] + np.array([(0, 0), (1, 0), (0, 1)])).reshape(-1, 2)
    longitude, latitude = reprojected(place.to_map(corners), place.crs, 4326).reshape(-1, 3, 2).T
    origin, *ends = to_cartesian(longitude, latitude)
    axes = np.array(local_axes(longitude[0], latitude[0])[:2])
    return np.einsum("anx,snx->nas", axes, np.array(ends) - origin)


def from_tie_points(columns: Plane, rows: Plane, longitude: Plane, latitude: Plane) -> Georeference:
    """Control points from the sea-level positions of pixel centres, counted from 0."""
    return Georeference.through(ControlPoints.of_ties(columns, rows, longitude, latitude))
