"""The windows under training polygons, by class."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....algorithms.arrays import Array
from ....algorithms.classification.features import Features, joined
from ....algorithms.windows import Window, box_sum
from ....errors import PolSeaError
from ....scenes.polygons import PixelRegion, Polygons
from ..columns import field_named
from ..jobs import Job
from ..selection import projector_for
from .feature_map import FeatureMap

MOST_CLASSES = 30
MOST_POLYGONS = 5000
FEWEST_WINDOWS = 10
_WINDOWS_OF_A_CLASS = 6000
_TILE = (256, 1024)
_UNCOVERED = "Check the polygons' CRS, and that they lie over the scene, clear of the masked land."


@dataclass(frozen=True)
class Drawn:
    """A class's polygons, on the grid of the windows."""

    name: str
    region: PixelRegion


@dataclass(frozen=True)
class Examples:
    windows: Features
    polygons: Array
    """Which polygon each window is from."""


def drawn_classes(job: Job, window: Window, polygons: Polygons, field: str | None) -> list[Drawn]:
    """In the sorted order of the field's values."""
    if not 0 < len(polygons.shapes) <= MOST_POLYGONS:
        raise PolSeaError(
            f"`training` holds {len(polygons.shapes)} polygons. Give from 2 to {MOST_POLYGONS}."
        )
    values = [_class_of(value) for value in polygons.attributes[_field_name(polygons, field)]]
    if blank := values.count(None):
        job.monitor.warn(f"{blank} of the training polygons have no class, and are not used.")
    classes = sorted(set(values) - {None}, key=lambda value: (isinstance(value, str), value))
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise PolSeaError(
            f"`class_field` names {len(classes)} classes. Choose a field with 2 to {MOST_CLASSES} "
            "different values, in which polygons of one surface share a value."
        )
    grid = job.grid(window)
    coarse = replace(
        job.scene, width=grid.width, height=grid.height, georeference=grid.georeference
    )
    projector = projector_for(polygons, coarse, "TRAINING", job.monitor)
    drawn = [
        Drawn(str(c), projector.region([s for s, v in zip(polygons.shapes, values) if v == c]))
        for c in classes
    ]
    if sum(bool(each.region.parts) for each in drawn) < 2:
        raise PolSeaError(f"`training` covers the scene with fewer than two classes. {_UNCOVERED}")
    return drawn


def _field_name(polygons: Polygons, field: str | None) -> str:
    wanted = field or "class"
    if (name := field_named(polygons, wanted)) is None:
        raise PolSeaError(
            f"`training` has no field named {wanted!r}. Set `class_field` to the one that names each "
            f"polygon's class. Its fields are: {', '.join(polygons.attributes) or 'none'}."
        )
    return name


def _class_of(value: Any) -> Any:
    """A number, text, or None for a blank."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else value if np.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value).strip() or None


def examples_of(job: Job, features: FeatureMap, drawn: Sequence[Drawn]) -> dict[int, Examples]:
    """By the place in `drawn` of each class that has enough valid windows."""
    found = {}
    for index, each in enumerate(drawn):
        rivals = PixelRegion(
            [p for other in drawn if other is not each for p in other.region.parts]
        )
        most = _WINDOWS_OF_A_CLASS // max(len(each.region.parts), 3)
        parts = [
            _under(job, features, PixelRegion([part]), rivals, max(most, FEWEST_WINDOWS))
            for part in each.region.parts
        ]
        if sum(sizes := [len(part) for part in parts]) >= FEWEST_WINDOWS:
            found[index] = Examples(joined(parts), np.repeat(np.arange(len(parts)), sizes))
    if len(found) < 2:
        raise PolSeaError(
            f"`training` gives fewer than two classes the {FEWEST_WINDOWS} valid windows that each "
            f"needs. Draw larger polygons, or lower `step`. {_UNCOVERED}"
        )
    if lost := [each.name for index, each in enumerate(drawn) if index not in found]:
        job.monitor.warn(
            f"No class is mapped for {', '.join(lost)}: its polygons hold under {FEWEST_WINDOWS} "
            f"valid windows. Draw larger ones. {_UNCOVERED}"
        )
    return found


def _under(
    job: Job, features: FeatureMap, polygon: PixelRegion, rivals: PixelRegion, most: int
) -> Features:
    """An even sample, of the windows that lie wholly inside if there are enough of those."""
    stride, rim = max(int(np.sqrt(polygon.area / (4 * most))), 1), features.spacing // 2
    parts, is_whole = [], []
    for rect in polygon.bounds.tiles(*_TILE):
        job.monitor.checkpoint()
        around = polygon.mask(rect.grown(rim))
        inside, contested = around[rect.slices_in(rect.grown(rim))], rivals.mask(rect)
        if (inside & contested).any():
            job.monitor.warn(
                "Training polygons of different classes overlap. That part is not used."
            )
        lattice = np.s_[-rect.row % stride :: stride, -rect.column % stride :: stride]
        windows, chosen = features.read(rect), np.zeros(rect.shape, bool)
        chosen[lattice] = (inside & ~contested & windows.valid)[lattice]
        parts.append(windows[chosen])
        outside = box_sum((~around).astype(np.float32), Window.square(2 * rim + 1))
        is_whole.append(outside[chosen] == 0)
    windows, whole = joined(parts), np.concatenate(is_whole)
    if whole.sum() >= max(FEWEST_WINDOWS, len(whole) // 4):
        windows = windows[whole]
    windows = windows[np.linspace(0, len(windows) - 1, min(most, len(windows))).astype(int)]
    return replace(windows, planes=windows.planes.astype(float))
