"""Maps of the K distribution's shape."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.statistics import moments
from ...algorithms.statistics.k_shape import (
    ESTIMATORS,
    LARGEST_SHAPE,
    ORDERS,
    TERMS,
    shape_from,
    statistic_of,
)
from ...algorithms.statistics.speckle import MEASURED, Speckle
from ...algorithms.windows import Window
from ...dependencies import require
from ...errors import PolSeaError, check_choice
from ...scenes.files import PathLike
from ...scenes.scene import Scene
from ...scenes.tiling import Rect
from ...scenes.writing import GeoTiff
from ..engine.finishing import USABLE, finished
from ..engine.jobs import Analysis, Job
from ..engine.monitor import Result
from ..engine.options import Options
from ..engine.passes import is_in_first_pass
from ..engine.pixels import Needs
from ..engine.publishing import Piece, Planes
from ..engine.requirements import require_noise, require_speckle, require_texture
from ..engine.snr import low_snr, share_of, warn_of_low_snr
from ..engine.speckle import speckle_of
from ..engine.spool import spooling
from ..engine.tiles import Tile

_FEWEST_SAMPLES = 9
_PURPOSE = "The K shape"
_NEEDS = Needs(noise=True, apart=True)


def shape(
    source: PathLike,
    output: PathLike,
    *,
    window: int = 51,
    step: int = 1,
    estimator: str = ESTIMATORS[0],
    subtract_noise: bool = False,
    details: bool = False,
    **options: Any,
) -> Result:
    """Write each channel's K shape ν, which is 1000 where no texture can be measured.

    `subtract_noise` gives the ν of the surface under the noise. `details` adds the normalised
    intensity moments and log-cumulants, which always describe the data as measured.
    """
    require("scipy")
    shared = Options(**options)
    check_choice("ESTIMATOR", estimator, ESTIMATORS)
    box = shared.window(window, step)
    if box.area < _FEWEST_SAMPLES:
        raise PolSeaError(
            f"{box.area} pixels have no texture. Set `window` to 3 at the least; 51 is usual."
        )
    job = Job.open("shape", source, shared)
    require_speckle(job.scene, _PURPOSE)
    if subtract_noise:
        require_noise(job.scene, job.scene.layout.power_channels, "`subtract_noise`")
    if threshold := job.scene.acquisition.outlier_threshold:
        job.monitor.warn(
            f"Outliers were masked at threshold {threshold:g}. That trims the sea's own spikes too, "
            "so the K shape comes out higher than it is."
        )
    shapes = _Shapes(job.scene, box, estimator, subtract_noise, details)
    can_wait = is_in_first_pass() and job.can_hold(box)
    record = {"estimator": estimator, "subtract_noise": subtract_noise, "details": details}
    with _held(job, shapes) if can_wait else closing(_streamed(job, shapes)) as pieces:
        return job.write(
            pieces,
            box,
            {"OUTPUT": GeoTiff(output, shapes.bands)},
            {**record, "looks": speckle_of(job).looks},
            partial(_review, job),
        )


@dataclass(frozen=True)
class _Shapes:
    """The kernel, in two halves. Only the second needs the looks."""

    scene: Scene
    window: Window
    estimator: str
    subtract_noise: bool
    details: bool

    @property
    def bands(self) -> list[str]:
        names = ["k_shape", *(moments.DETAIL_NAMES if self.details else ())]
        return [f"{name}_{c}" for name in names for c in self.scene.layout.power_channels]

    def statistics(self, tile: Tile) -> Planes:
        """With the estimator's statistic in the place of ν."""
        wanted = (*TERMS[self.estimator], *(moments.DETAIL_TERMS if self.details else ()))
        planes: dict[str, Array] = {}
        for channel in self.scene.layout.power_channels:
            own = tile.of_channel(channel)
            terms = moments.terms(own.pixels.power(channel), dict.fromkeys(wanted))
            means = {name: own.windows.of_known(plane) for name, plane in terms}
            found = {"k_shape": statistic_of(means, self.estimator)}
            if channel in own.floors:
                noise = own.pixels.samples.noise_power(channel, own.floors)
                planes.update(low_snr(channel, means["z"], noise))
                found.update({"snr": means["z"] / noise - 1} if self.subtract_noise else {})
            found.update(moments.details(means) if self.details else {})
            planes.update({f"{n}_{channel}": own.where_usable(p) for n, p in found.items()})
        return planes

    def from_statistics(self, planes: Planes, rect: Rect, speckle: Speckle) -> Planes:
        columns = (rect.column + np.arange(rect.width) + 0.5) * self.window.columns.step - 0.5
        relative = self.scene.acquisition.relative_looks(columns)
        looks = speckle.looks_at(ORDERS[self.estimator]) * relative
        shapes = {
            f"k_shape_{c}": shape_from(
                planes[f"k_shape_{c}"], self.estimator, looks, planes.get(f"snr_{c}")
            )
            for c in self.scene.layout.power_channels
        }
        capped = np.logical_and.reduce([nu >= LARGEST_SHAPE for nu in shapes.values()])
        return {**planes, **shapes, "capped": capped}


def _streamed(job: Job, shapes: _Shapes) -> Generator[Piece, None, None]:
    speckle = require_texture(job, _PURPOSE)

    def kernel(tile: Tile) -> Planes:
        return shapes.from_statistics(shapes.statistics(tile), tile.output, speckle)

    return job.pieces(Analysis(kernel, shapes.window, _NEEDS))


@contextmanager
def _held(job: Job, shapes: _Shapes) -> Iterator[Iterator[Piece]]:
    """The statistics wait while the same pass measures the looks."""

    def finish(piece: Piece, speckle: Speckle) -> Piece:
        planes = shapes.from_statistics(piece.planes, piece.rect, speckle)
        return finished(piece.rect, planes, piece.planes[USABLE])

    pieces = job.pieces(Analysis(shapes.statistics, shapes.window, _NEEDS, unfinished=True))
    with spooling() as held, closing(pieces):
        for piece in pieces:
            held.add(piece, piece.planes)
        speckle = require_texture(job, _PURPOSE)
        yield (finish(piece, speckle) for piece in held)


def _review(job: Job, counts: Counter[str]) -> None:
    warn_of_low_snr(job, counts)
    speckle = speckle_of(job)
    if share_of(counts, "capped") > 0.9 and speckle.origin != MEASURED:
        job.monitor.warn(
            f"The data is smoother than speckle of {speckle.looks:.3g} looks nearly "
            "everywhere. The looks are too low, or the data was speckle-filtered and has lost "
            "its texture. Check `looks`."
        )
