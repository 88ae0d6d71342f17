"""Incidence and noise over a tile, worked out for each pixel only if a kernel asks for that."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...algorithms.arrays import Array, Box
from ...algorithms.windows import WindowAverage, sliding_sum
from ...scenes.scene import Scene
from ...scenes.separable import Terms
from ...scenes.tiling import Rect


def padded(plane: Array, present: Rect, wanted: Rect) -> Array:
    """With zeros where `wanted` juts out of the image."""
    if present == wanted:
        return plane
    whole = np.zeros(wanted.shape, plane.dtype)
    whole[present.slices_in(wanted)] = plane
    return whole


@dataclass(frozen=True)
class Smooth:
    """One of a scene's `smooth_bands`, over a rectangle. It is 0 beyond the image."""

    scene: Scene
    band: str
    rect: Rect

    def __getitem__(self, part: Box) -> Smooth:
        rows, columns = (range(length)[span] for length, span in zip(self.rect.shape, part))
        inside = Rect(columns.start, rows.start, len(columns), len(rows))
        return Smooth(self.scene, self.band, inside.shifted(self.rect.column, self.rect.row))

    def plane(self) -> Array:
        present = self.rect.within(self.scene.rect)
        if present.is_empty:
            return np.zeros(self.rect.shape, np.float32)
        return padded(self.scene.read(present, [self.band])[self.band], present, self.rect)

    def terms(self) -> Terms:
        present = self.rect.within(self.scene.rect)
        if present.is_empty:
            return Terms(*(np.zeros((1, length)) for length in self.rect.shape))
        known = self.scene.terms(present, self.band)
        if present == self.rect:
            return known
        down, across = (np.zeros((len(known.down), length)) for length in self.rect.shape)
        rows, columns = present.slices_in(self.rect)
        down[:, rows], across[:, columns] = known.down, known.across
        return Terms(down, across)

    def means(self, windows: WindowAverage) -> Array:
        """As `windows(self.plane())`. A whole window's sum is that of its terms' sums."""
        window, terms = windows.window, self.terms()
        sums = Terms(
            sliding_sum(terms.down.T, window.rows).T, sliding_sum(terms.across.T, window.columns).T
        ).plane()
        return windows.completed(sums, lambda part: self[part].plane())


class Bands(Mapping[str, Array]):
    """Planes, of which the smooth ones are made at their first use."""

    def __init__(self, planes: Mapping[str, Array], smooth: Mapping[str, Smooth]) -> None:
        self._planes, self._smooth, self._names = dict(planes), smooth, [*planes, *smooth]

    def __getitem__(self, name: str) -> Array:
        if name not in self._planes:
            self._planes[name] = self._smooth[name].plane()
        return self._planes[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
