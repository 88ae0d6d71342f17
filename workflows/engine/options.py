"""The options that workflows share, their limits, and how they change a scene."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from typing import Union

import numpy as np

from ...algorithms.arrays import Array, from_decibels
from ...algorithms.windows import Span, Window
from ...errors import check_choice, check_range, check_whole
from ...scenes.files import PathLike
from ...scenes.layout import INCIDENCE, nesz_band
from ...scenes.polygons import Polygons
from ...scenes.scene import Scene
from ...scenes.sources import constant
from .monitor import Monitor

PolygonInput = Union[PathLike, Polygons]

LARGEST_WINDOW = 1024
MOST_THREADS = 64
INCIDENCE_LIMITS = (1.0, 89.0)
NESZ_LIMITS = (-150.0, 150.0)  # wide enough for data in digital numbers
FREQUENCY_LIMITS = (0.1, 100.0)
LOOKS_LIMITS = (0.5, 1e7)
TEMPERATURE_LIMITS = (-2.0, 40.0)
SALINITY_LIMITS = (0.0, 45.0)
WIND_LIMITS = (0.1, 60.0)
DIRECTION_LIMITS = (-360.0, 360.0)
LARGEST_SEED = 2**31 - 1
CORRECTION_LIMITS = (0.0, 1.0)
COHERENCE_LIMITS = (0.1, 1.0)
AUTOMATIC, MASK, KEEP = LAND_CHOICES = ("automatic", "mask", "keep")
DEFAULT_LAND_BUFFER = 300.0
LAND_BUFFER_LIMITS = (0.0, 50_000.0)
_DEFAULT_THREADS = 4  # beyond this Python's interpreter lock leaves little to gain


@dataclass(frozen=True)
class Options:
    """Keyword arguments that every workflow takes, where they apply."""

    window_rows: int | None = None
    """The window's height, if it is not square."""
    step_rows: int | None = None
    area: PolygonInput | None = None
    """Use only the pixels inside these polygons."""
    exclude: PolygonInput | None = None
    incidence: float | None = None
    """Degrees. This and the next four replace what the scene says."""
    nesz: float | None = None
    """The noise floor of every channel, in dB."""
    frequency: float | None = None
    """GHz."""
    looks: float | None = None
    polarisations: str | None = None
    """The channels of a 2×2 matrix, such as "HH,VV"."""
    threads: int | None = None
    tile: tuple[int, int] | None = None
    """Rows and columns of output per tile. It changes speed and memory, never a result."""
    monitor: Monitor | None = None
    land: str = AUTOMATIC
    """Or "mask" or "keep". Automatic masks the land in the detectors, and keeps it in plain maps."""
    land_buffer: float | None = None
    """Metres of sea that are masked with the land."""
    compress: bool = False
    """Write rasters compressed, without loss."""

    def __post_init__(self) -> None:
        check_range("INCIDENCE", self.incidence, *INCIDENCE_LIMITS, "degrees")
        check_range("NESZ", self.nesz, *NESZ_LIMITS, "dB")
        check_range("FREQUENCY", self.frequency, *FREQUENCY_LIMITS, "GHz")
        check_range("LOOKS", self.looks, *LOOKS_LIMITS)
        check_whole("THREADS", self.threads, 0, MOST_THREADS)
        check_choice("LAND", self.land, LAND_CHOICES)
        check_range("LAND_BUFFER", self.land_buffer, *LAND_BUFFER_LIMITS, "metres")

    @property
    def buffer(self) -> float:
        return DEFAULT_LAND_BUFFER if self.land_buffer is None else float(self.land_buffer)

    @property
    def thread_count(self) -> int:
        return int(self.threads or min(os.cpu_count() or 1, _DEFAULT_THREADS))

    @property
    def compressing_threads(self) -> int:
        return self.thread_count if self.compress else 0

    def window(self, size: int, step: int) -> Window:
        """A step of 0 means the window's own size: blocks that do not overlap."""
        check_whole("WINDOW", size, 1, LARGEST_WINDOW, "pixels")
        for name, value in (
            ("STEP", step),
            ("WINDOW_ROWS", self.window_rows),
            ("STEP_ROWS", self.step_rows),
        ):
            check_whole(name, value, 0, LARGEST_WINDOW, "pixels")
        rows = int(self.window_rows or size)
        return Window(
            Span(rows, int(self.step_rows or step or rows)), Span(int(size), int(step or size))
        )

    def overriding(self, scene: Scene) -> Scene:
        if self.incidence is not None:
            scene = scene.with_sources(constant(INCIDENCE, self.incidence))
        if self.nesz is not None:
            floor = float(from_decibels(self.nesz))
            scene = scene.with_sources(
                *(constant(nesz_band(c), floor) for c in scene.layout.channels)
            )
        acquisition = replace(
            scene.acquisition,
            frequency=self.frequency or scene.acquisition.frequency,
            looks=self.looks or scene.looks,
            looks_settled=bool(self.looks) or scene.acquisition.looks_settled,
        )
        return replace(scene, acquisition=acquisition)

    def overrides(self) -> dict[str, object]:
        """What an output should record of these options."""
        given: dict[str, object] = {
            name: getattr(self, name)
            for name in ("incidence", "nesz", "frequency", "looks", "polarisations", "land_buffer")
        }
        given["land"] = None if self.land == AUTOMATIC else self.land
        for name, polygons in (("area", self.area), ("exclude", self.exclude)):
            if polygons is not None:
                path = polygons.path if isinstance(polygons, Polygons) else polygons
                given[name] = os.path.basename(path) or "polygons"
        return {name: value for name, value in given.items() if value is not None}


def check_water(temperature: float, salinity: float) -> None:
    check_range("TEMPERATURE", temperature, *TEMPERATURE_LIMITS, "°C")
    check_range("SALINITY", salinity, *SALINITY_LIMITS, "psu")


MOST_POINTS = 2000


def incidences(first: float, last: float, step: float) -> Array:
    check_range("INCIDENCE_FROM", first, *INCIDENCE_LIMITS, "degrees")
    check_range("INCIDENCE_TO", last, first, INCIDENCE_LIMITS[1], "degrees")
    check_range("INCIDENCE_STEP", step, max((last - first) / MOST_POINTS, 1e-3), 90, "degrees")
    return np.round(np.arange(first, last + 1e-9, step), 9)
