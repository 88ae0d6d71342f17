"""Filtering a scene's speckle, at its own pixel size."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.despeckling.filtering import FILTERS, REFINED_LEE, Filter, fitted
from ...algorithms.polarimetry import bases
from ...algorithms.polarimetry.hermitian import Hermitian
from ...errors import check_choice
from ...scenes.acquisition import Acquisition
from ...scenes.files import PathLike
from ...scenes.layout import Layout
from ...scenes.scene import scene_metadata
from ...scenes.writing import BLOCK, GeoTiff
from ..engine.averaging import averaged_layout
from ..engine.jobs import Analysis, Job
from ..engine.monitor import Result
from ..engine.options import Options
from ..engine.pixels import EVERYTHING
from ..engine.publishing import Planes
from ..engine.requirements import require_looks
from ..engine.speckle import speckle_of
from ..engine.tiles import Tile

_TILE = BLOCK, 2 * BLOCK  # the filters pass over a tile many times, so it should stay in the cache


def despeckle(
    source: PathLike, output: PathLike, *, filter: str = REFINED_LEE, **options: Any
) -> Result:
    """Write a scene with less speckle, which keeps the mean power, edges and point targets.

    Single-look complex data gives a matrix, and detected data σ0. The scene is marked as filtered.
    """
    shared = Options(**options)
    check_choice("FILTER", filter, FILTERS)
    job = Job.open("despeckle", source, shared)
    scene = job.scene
    layout = averaged_layout(scene.layout, "T") if scene.layout.kind == "S" else scene.layout
    require_looks(job, "A speckle filter")
    _caution(job)
    size = layout.matrix_size if layout.is_matrix else 1
    smoother, looks = fitted(filter, size, speckle_of(job))
    looks = float(f"{looks:.2g}")
    job.monitor.info(f"Output: {layout.title}, of about {looks:g} looks where the ground is even.")
    metadata = scene_metadata(layout, _marked(scene.acquisition, filter, looks))
    kernel = _Kernel(smoother, layout, scene.acquisition, scene.ancillary_bands)
    needs = replace(EVERYTHING, apart=not layout.is_matrix)
    return job.run(
        Analysis(kernel, needs=needs, margin=smoother.margin, tile=_TILE),
        {"OUTPUT": GeoTiff(output, layout.bands + scene.ancillary_bands, metadata)},
        {"filter": filter},
    )


@dataclass(frozen=True)
class _Kernel:
    smoother: Filter
    layout: Layout
    acquisition: Acquisition
    ancillary: list[str]

    def __call__(self, tile: Tile) -> Planes:
        if self.layout.is_matrix:
            planes = self._matrix(tile).planes
        else:
            planes = [self._power(tile.of_channel(c), c) for c in self.layout.channels]
        carried = {band: tile.inner(tile.pixels.bands[band]) for band in self.ancillary}
        return {**dict(zip(self.layout.bands, planes)), **carried}

    def _matrix(self, tile: Tile) -> Hermitian:
        """HH with VV is always filtered as T, so that the stored form does not matter."""
        samples, channels = tile.pixels.samples, self.layout.channels
        stored = bases.coherency_basis if self.layout.kind == "T" else bases.covariance_basis
        basis = bases.alpha_basis(channels)
        floors = self._subtracted_floors(tile)
        noise = samples.noise_matrix(basis, floors) if floors else None
        smooth = self._filtered(tile, Hermitian(list(samples.matrix_planes(basis))), noise)
        return smooth.projected(stored(channels) @ basis.T)

    def _power(self, tile: Tile, channel: str) -> Array:
        floor = self._subtracted_floors(tile).get(channel)
        noise = None if floor is None else Hermitian([floor])
        power = Hermitian([tile.pixels.samples.power(channel)])
        return self._filtered(tile, power, noise).planes[0]

    def _subtracted_floors(self, tile: Tile) -> dict[str, Array]:
        floors = tile.pixels.floors if self.acquisition.noise_subtracted else {}
        return {channel: np.nan_to_num(floor) for channel, floor in floors.items()}

    def _filtered(self, tile: Tile, matrices: Hermitian, noise: Hermitian | None) -> Hermitian:
        """Subtracted noise is put back meanwhile, as speckle goes with the power received."""
        columns = tile.output.column + np.arange(-tile.margin, tile.output.width + tile.margin)
        looks = self.acquisition.relative_looks(columns)
        received = matrices - noise.map(np.negative) if noise else matrices
        smooth = self.smoother(received, tile.pixels.valid, looks, tile.checkpoint)
        return smooth - noise.map(tile.inner) if noise else smooth


def _caution(job: Job) -> None:
    scene = job.scene
    if earlier := scene.acquisition.speckle_filter:
        job.monitor.warn(
            f"The input has been filtered already ({earlier}). A second filter takes what is left "
            "of the speckle for detail, and does little."
        )
    if scene.acquisition.noise_subtracted and not all(map(scene.noise_band, scene.layout.channels)):
        job.monitor.warn(
            "The input has had its noise subtracted, and states no floor. Dark areas are smoothed "
            "less, and may be biased. Set `nesz` to the floor that was subtracted, in dB."
        )


def _marked(acquisition: Acquisition, name: str, looks: float) -> Acquisition:
    earlier = acquisition.speckle_filter
    return replace(
        acquisition.coarsened(1, 1, looks),
        speckle_filter=f"{earlier}, then {name}" if earlier else name,
        looks_settled=True,
        overlapping_windows=True,
    )
