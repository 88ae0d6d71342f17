"""A tile of a simulated scene. Its pixels depend on the seed and on the tiling, which is fixed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, Union

import numpy as np

from ..arrays import Array, cropped
from .focusing import REACH, Focusing
from .ice import IcePattern
from .sea import SeaScene
from .speckle import white
from .swath import LOOKS, IceSwath

Model = Union[SeaScene, IcePattern, IceSwath]
_Draw = Callable[[np.random.Generator, Array, Array], list[Array]]


@dataclass(frozen=True)
class Drawing:
    model: Model
    focusing: Focusing
    seed: int

    def tile(self, rows: range, columns: range) -> tuple[list[Array], dict[str, Array]]:
        """The planes of the scene's bands, and the truth."""
        model, grid = self.model, np.ix_(rows, columns)
        if isinstance(model, IceSwath):
            powers, truth = model.powers(*grid)
            speckled = [power * self._speckle(n, rows, columns) for n, power in enumerate(powers)]
            return speckled, truth
        if self.focusing.is_white:
            generator = np.random.default_rng([self.seed, 1, rows.start, columns.start])
            channels, truth = model.draw(generator, *grid)
            return [part for c in channels for part in (c.real, c.imag)], truth

        def draw(generator: np.random.Generator, *where: Array) -> list[Array]:
            channels, truth = model.draw(generator, *where)
            return [*channels, *truth.values()]

        planes = self._with_border(draw, 0, rows, columns)
        known = [cropped(plane, REACH) for plane in planes[4:]]
        parts = [part for c in map(self.focusing, planes[:4]) for part in (c.real, c.imag)]
        return parts, dict(zip(model.truth_bands, known))

    def _speckle(self, channel: int, rows: range, columns: range) -> Array:
        def draw(generator: np.random.Generator, *where: Array) -> list[Array]:
            return [white(generator, (where[0].size, where[1].size))]

        streams = range(channel * LOOKS, (channel + 1) * LOOKS)
        looks = (self.focusing(self._with_border(draw, n, rows, columns)[0]) for n in streams)
        return np.asarray(sum(look.real**2 + look.imag**2 for look in looks) / LOOKS)

    def _with_border(self, draw: _Draw, stream: int, rows: range, columns: range) -> list[Array]:
        """The tile and REACH around it. Strips along its edges have random streams of their own,
        so that the neighbours draw the same samples there, and the focusing leaves no seam."""
        blocks = []
        for down in _strips(rows):
            line = []
            for across in _strips(columns):
                place = down.start + REACH, across.start + REACH
                generator = np.random.default_rng([self.seed, 4, stream, *place])
                inside = np.ix_(
                    np.clip(down, 0, self.model.height - 1),
                    np.clip(across, 0, self.model.width - 1),
                )
                shape = len(down), len(across)
                line.append([np.broadcast_to(p, shape) for p in draw(generator, *inside)])
            blocks.append([np.hstack(planes) for planes in zip(*line)])
        shape = len(rows) + 2 * REACH, len(columns) + 2 * REACH
        return [np.vstack(planes)[: shape[0], : shape[1]] for planes in zip(*blocks)]


def _strips(span: range) -> Iterator[range]:
    """Around the start, the middle, and around the end. A last, short tile is drawn longer."""
    stop = max(span.stop, span.start + 2 * REACH + 1)
    edges = span.start - REACH, span.start + REACH, stop - REACH, stop + REACH
    return map(range, edges, edges[1:])
