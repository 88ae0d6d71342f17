"""Reading a rectangle of a scene into `Pixels`."""

from __future__ import annotations

import numpy as np

from ...algorithms.arrays import Array
from ...scenes.scene import Scene
from ...scenes.tiling import Rect
from .pixels import Needs, Pixels, held_by_any, noise_bands
from .sharing import SharedBlocks
from .smooth import Bands, Smooth, padded
from .validity import finite_in, in_lines, is_all_positive, shortest_fill, zeros_of


class Loader:
    def __init__(self, blocks: SharedBlocks | None) -> None:
        self._blocks = blocks
        # Zeros are judged with their neighbours, which are read only once a zero has been met.
        self._has_met_zeros = False

    def load(self, scene: Scene, needs: Needs, wanted: Rect, selected: Array | None) -> Pixels:
        """On any thread. `selected` covers what is in the image, and None selects all of it."""
        layout, run, present = needs.layout(scene), shortest_fill(scene), wanted.within(scene.rect)
        with_neighbours = self._has_met_zeros
        read = present.grown(run - 1).within(scene.rect) if with_neighbours else present
        names, separable = needs.bands(scene), scene.smooth_bands
        smooth = {name: Smooth(scene, name, wanted) for name in names if name in separable}
        bands = scene.read(read, [name for name in names if name not in smooth])
        planes = [bands[name] for name in layout.bands]
        is_known = self._blocks is not None and self._blocks.are_positive(read, layout.bands)
        is_whole = is_known or (not layout.has_phase and all(map(is_all_positive, planes)))
        zeros = None if is_whole else zeros_of(planes)
        if zeros is not None and run > 1 and not with_neighbours:
            self._has_met_zeros = True
            return self.load(scene, needs, wanted, selected)
        floors = {c: band for c, band in noise_bands(scene).items() if c in layout.channels}

        def fitted(plane: Array) -> Array:
            return padded(plane[present.slices_in(read)], present, wanted)

        if is_whole:
            held: Array = np.ones(read.shape, dtype=bool)
        elif needs.apart and not layout.is_matrix:
            held = held_by_any(layout, bands)
        else:
            held = finite_in(planes)
        if zeros is not None:
            held &= ~in_lines(zeros, run)
        measured = fitted(held)
        valid = measured if selected is None else measured & padded(selected, present, wanted)
        fitting = {name: fitted(plane) for name, plane in bands.items()}
        return Pixels(layout, Bands(fitting, smooth), valid, floors, measured, is_whole, smooth)
