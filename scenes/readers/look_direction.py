"""The way that the radar looked, from an export's map of angles: incidence grows with range."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geodesy import ground_steps
from ..layout import INCIDENCE
from ..scene import Scene
from ..tiling import Rect

_NODES = 6
_FEWEST_NODES = 8
_LEAST_RISE = 0.02  # degrees
_ROUGHEST = 0.04  # of the rise; hills and a map in coarse steps are rougher


def with_look_direction(scene: Scene) -> Scene:
    """Unchanged if it has one, or if its angles are not close to a tilted plane."""
    if scene.acquisition.look_azimuth is not None or not scene.has_incidence:
        return scene
    columns, rows = (
        (2 * np.arange(_NODES) + 1) * side // (2 * _NODES) for side in (scene.width, scene.height)
    )
    nodes = np.array([(column, row) for row in rows for column in columns])
    angles = np.array(
        [scene.read(Rect(int(c), int(r), 1, 1), [INCIDENCE])[INCIDENCE].item() for c, r in nodes]
    )
    nodes, angles = nodes[np.isfinite(angles)], angles[np.isfinite(angles)]
    design = np.column_stack([nodes, np.ones(len(nodes))])
    if len(angles) < _FEWEST_NODES or np.linalg.matrix_rank(design) < 3:
        return scene
    plane = np.linalg.lstsq(design, angles, rcond=None)[0]
    rise, roughness = np.ptp(design @ plane), np.std(angles - design @ plane)
    steps = ground_steps(scene.georeference, nodes.mean(axis=0, keepdims=True))[0]
    if rise < _LEAST_RISE or roughness > _ROUGHEST * rise or not np.isfinite(steps).all():
        return scene
    east, north = np.linalg.solve(steps.T, plane[:2])
    azimuth = round(float(np.degrees(np.arctan2(east, north))), 1) % 360
    return replace(
        scene,
        acquisition=replace(scene.acquisition, look_azimuth=azimuth),
        notes=(
            *scene.notes,
            f"By the slope of its incidence, the radar looks {azimuth:.0f}° from north.",
        ),
    )
