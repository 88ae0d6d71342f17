"""Where the wind blows from over a scene: a number, a raster of them, or a weather model."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np

from ....algorithms.arrays import Array
from ....algorithms.tables import Axis, Surface
from ....errors import PolSeaError, check_range
from ....scenes import files
from ....scenes.directions import NODES, directions_over
from ....scenes.files import PathLike
from ....scenes.scene import Scene
from ....scenes.table_reading import number
from ....scenes.weather import model_wind
from ..monitor import Monitor
from ..options import DIRECTION_LIMITS


@dataclass(frozen=True)
class GivenWind:
    origin: float | str | None
    """Degrees, or a raster's path. It wins over the model's direction."""
    model: str | None

    @classmethod
    def of(
        cls, origin: float | PathLike | None, raster: PathLike | None, model: PathLike | None
    ) -> GivenWind:
        if origin is not None and raster is not None:
            raise PolSeaError(
                "The wind's direction is given twice. Set `wind_from` or `wind_from_raster`, and not both."
            )
        return cls(
            _origin(raster if origin is None else origin),
            files.normalised(model) if model else None,
        )

    @property
    def is_known(self) -> bool:
        return self.origin is not None or self.model is not None

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(path for path in (self.origin, self.model) if isinstance(path, str))

    @property
    def record(self) -> dict[str, float | str]:
        given = {"wind_from": self.origin, "wind_model": self.model}
        return {
            name: os.path.basename(value) if isinstance(value, str) else value
            for name, value in given.items()
            if value is not None
        }

    def over(self, scene: Scene, monitor: Monitor) -> Directions:
        def surface(vectors: Array) -> Surface:
            axes = Axis(0, scene.height, NODES), Axis(0, scene.width, NODES)
            return Surface(*axes, vectors.astype(np.complex64))

        model = None
        if self.model is not None:
            found = model_wind(scene, self.model)
            monitor.info(found.account)
            for caution in found.cautions:
                monitor.warn(caution)
            model = surface(found.vectors)
        if isinstance(self.origin, str):
            return Directions(surface(directions_over(scene, self.origin)), model)
        return Directions(self.origin, model)


def _origin(given: float | PathLike | None) -> float | str | None:
    if given is None:
        return None
    if (degrees := number(given)) is not None:
        check_range("WIND_FROM", degrees, *DIRECTION_LIMITS, "degrees")
        return degrees
    text = str(given)
    if text.startswith(("NETCDF:", "HDF5:")):
        return text
    if files.size(files.normalised(text)) is None:
        raise PolSeaError(
            f"`wind_from` is {text!r}, which is neither a number of degrees nor a file."
        )
    return files.normalised(text)


@dataclass(frozen=True)
class Directions:
    origin: float | Surface | None
    model: Surface | None

    @property
    def bands(self) -> list[str]:
        known = self.origin is not None or self.model is not None
        return ["wind_from"] * known + ["model_speed"] * (self.model is not None)

    def at(self, columns: Array, rows: Array) -> dict[str, Array]:
        """The `bands`, at pixels that broadcast."""
        planes = {}
        if self.model is not None:
            vectors = self.model(rows, columns)
            planes = {
                "wind_from": np.angle(vectors, deg=True) % 360,
                "model_speed": np.abs(vectors),
            }
        if isinstance(self.origin, Surface):
            planes["wind_from"] = np.angle(self.origin(rows, columns), deg=True) % 360
        elif self.origin is not None:
            planes["wind_from"] = np.array(self.origin % 360)
        return planes
