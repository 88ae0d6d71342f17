"""How far a polygon lies from the nearest of some points, on the ground."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from osgeo import ogr

from .ellipsoid import local_axes, reprojected, to_cartesian
from .rings import with_points
from .sources import Plane

_CANDIDATES = 200


def _earth_fixed(positions: Plane, crs: str) -> Plane:
    return to_cartesian(*reprojected(positions, crs, 4326).T)


@dataclass(frozen=True)
class Points:
    places: Plane
    """(n, 3) metres from the Earth's centre."""

    @classmethod
    def of(cls, shapes: Iterable[bytes], crs: str) -> Points:
        """Other shapes than points count by their centres."""
        found = (ogr.CreateGeometryFromWkb(shape) for shape in shapes if shape)
        centres = [shape.Centroid().GetPoint_2D() for shape in found if not shape.IsEmpty()]
        return cls(_earth_fixed(np.array(centres), crs) if centres else np.empty((0, 3)))

    def distance_to(self, multipolygon: bytes, crs: str) -> float:
        """Metres: 0 if a point lies inside, and NaN if there is none."""
        if not len(self.places):
            return np.nan
        shape = ogr.CreateGeometryFromWkb(multipolygon)
        longitude, latitude = reprojected(np.array([shape.Centroid().GetPoint_2D()]), crs, 4326).T
        origin, axes = (
            to_cartesian(longitude, latitude),
            np.concatenate(local_axes(longitude, latitude)[:2]),
        )

        def flat(places: Plane) -> Plane:
            """East and north of the centre, at their true distance from it."""
            plane = (places - origin) @ axes.T
            stretch = np.linalg.norm(places - origin, axis=1) / np.maximum(np.hypot(*plane.T), 1e-9)
            return np.asarray(plane * stretch[:, None])

        points, nearest = flat(self.places), ogr.Geometry(ogr.wkbMultiPoint)
        for x, y in points[np.argsort(np.hypot(*points.T))[:_CANDIDATES]].tolist():
            point = ogr.Geometry(ogr.wkbPoint)
            point.AddPoint_2D(x, y)
            nearest.AddGeometry(point)
        parts = (with_points(part, lambda at: flat(_earth_fixed(at, crs))) for part in shape)
        return float(min(part.Distance(nearest) for part in parts))
