"""Simulated scenes, with the truth that they were drawn from."""

from __future__ import annotations

from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from ...algorithms.arrays import from_decibels
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE, klein_swift
from ...algorithms.simulation import swath
from ...algorithms.simulation.drawing import Drawing, Model
from ...algorithms.simulation.fields import SmoothField
from ...algorithms.simulation.focusing import Focusing
from ...algorithms.simulation.ice import IcePattern
from ...algorithms.simulation.sea import SeaScene
from ...errors import check_choice, check_range, check_whole
from ...scenes.acquisition import Acquisition
from ...scenes.files import PathLike
from ...scenes.gdal_access import spatial_reference
from ...scenes.georeference import Georeference
from ...scenes.layout import CHANNELS, DETECTED, INCIDENCE, Layout, nesz_band
from ...scenes.scene import scene_metadata
from ...scenes.tiling import Rect
from ...scenes.writing import BLOCK, GeoTiff, Grid
from ..engine.jobs import work_through
from ..engine.monitor import Monitor, Result, Stage
from ..engine.options import (
    FREQUENCY_LIMITS,
    INCIDENCE_LIMITS,
    LARGEST_SEED,
    NESZ_LIMITS,
    Options,
    check_water,
)
from ..engine.publishing import Piece, provenance, write_pieces
from ..engine.styling.styles import restyled

SEA, SEA_ICE, ICE_SWATH = PRESETS = ("sea", "sea-ice test pattern", "wide-swath sea ice")
NO_NOISE = NESZ_LIMITS[0]
SIDE_LIMITS = (16, 50_000)
LIMITS = {
    "incidence_near": INCIDENCE_LIMITS,
    "incidence_far": INCIDENCE_LIMITS,
    "frequency": FREQUENCY_LIMITS,
    "sigma0": (-60.0, 20.0),
    "nesz": NESZ_LIMITS,
    "beta1": (0.0, 90.0),
    "temporal_coherence": (0.0, 1.0),
    "k_shape": (0.0, 1000.0),
    "slick_damping": (0.0, 40.0),
    "pixel_size": (0.1, 100.0),
    "oversampling": (1.0, 4.0),
    "weighting": (0.5, 1.0),
}
MOST_SHIPS = 100
_NARROW = {
    **{"incidence_near": 30.0, "incidence_far": 42.0, "frequency": 9.65, "pixel_size": 5.0},
    **{"oversampling": 1.0, "weighting": 1.0},
}
USUAL = {
    SEA: {**_NARROW, "nesz": -26.0, "k_shape": 8.0},
    SEA_ICE: {**_NARROW, "nesz": NO_NOISE, "k_shape": 0.0},
    ICE_SWATH: {
        **{"incidence_near": 19.0, "incidence_far": 47.0, "frequency": 5.405, "pixel_size": 40.0},
        **{"oversampling": 1.5, "weighting": 0.75, "nesz": -28.0, "k_shape": 50.0},
    },
}
"""What each preset takes for the settings that are not given."""
_NORTH_SEA, _FRAM_STRAIT = (480_000.0, 6_260_000.0), (420_000.0, 8_780_000.0)  # top left corners
_EPSG = 32631
_ICE_LEGEND = tuple(
    zip(swath.CLASS_NAMES, ("#12355b", "#56b4e9", "#f0f0f0"), swath.CLASS_NAMES.values())
)
_TEXTURE_WIDTH = 3.0  # pixels; focusing would average a finer texture away
_NOT_SETTINGS = ("output", "truth", "threads", "monitor", "compress")
_DRAWN_TILE = (BLOCK, 4 * BLOCK)  # each has its own random stream, so this fixes the pixels


class _OfTheSea(float):
    """A default that shows the sea's value, and gives way to another preset's."""


_NEAR, _FAR, _FREQUENCY, _PIXEL_SIZE = (
    _OfTheSea(_NARROW[name])
    for name in ("incidence_near", "incidence_far", "frequency", "pixel_size")
)


def simulate(
    output: PathLike,
    *,
    truth: PathLike | None = None,
    preset: str = PRESETS[0],
    width: int = 1200,
    height: int = 1200,
    seed: int = 1,
    incidence_near: float | None = _NEAR,
    incidence_far: float | None = _FAR,
    frequency: float | None = _FREQUENCY,
    sigma0: float = -12.0,
    nesz: float | None = None,
    beta1: float = 30.0,
    temporal_coherence: float = 1.0,
    k_shape: float | None = None,
    ships: int = 5,
    slick_damping: float = 8.0,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    pixel_size: float | None = _PIXEL_SIZE,
    oversampling: float | None = None,
    weighting: float | None = None,
    threads: int | None = None,
    monitor: Monitor | None = None,
    compress: bool = False,
) -> Result:
    """Write a scene of known truth. The same settings and seed give the same pixels.

    The sea and the test pattern are quad-pol single looks, and the wide swath is detected HH and HV.
    `sigma0` in dB is the sea's VV at mid-swath, the pattern's span, or the deformed ice's HH at 33°.
    `k_shape` 0 means no texture, `nesz` -150 no noise, and `slick_damping` 0 no slick.
    `oversampling` above 1, or a Hamming `weighting` under 1, makes neighbouring pixels alike.
    `USUAL` holds what each preset takes for the settings that are not given.
    """
    settings = {name: value for name, value in locals().items() if name not in _NOT_SETTINGS}
    _check(settings)
    for name, usual in USUAL[preset].items():
        if settings[name] is None or isinstance(settings[name], _OfTheSea):
            settings[name] = usual
    log = Stage(monitor or Monitor())
    focusing = Focusing(settings["oversampling"], settings["weighting"])
    model = _model(settings, focusing)
    if isinstance(model, SeaScene) and len(model.ships) < ships:
        log.warn(
            f"Only {len(model.ships)} of {ships} ships fit. Raise `width` and `height` for more."
        )
    layout = Layout(DETECTED, swath.CHANNELS) if preset == ICE_SWATH else Layout("S", CHANNELS)
    incidence = np.linspace(settings["incidence_near"], settings["incidence_far"], model.width)
    floors = {nesz_band(channel): model.noise for channel in layout.channels if model.noise}
    drawing = Drawing(model, focusing, int(seed))

    def draw(rect: Rect) -> Piece:
        columns = range(rect.column, rect.column + rect.width)
        drawn, known = drawing.tile(range(rect.row, rect.row + rect.height), columns)
        planes: dict[str, Any] = {
            **dict(zip(layout.bands, drawn)),
            INCIDENCE: incidence[columns],
            **floors,
            **known,
        }
        whole = {n: np.broadcast_to(p, rect.shape).astype(np.float32) for n, p in planes.items()}
        return Piece(rect, whole)

    looks = swath.LOOKS if preset == ICE_SWATH else 1
    acquisition = Acquisition(settings["frequency"], looks, sensor="simulated", look_azimuth=90)
    bands = [*layout.bands, INCIDENCE, *floors]
    outputs = {"OUTPUT": GeoTiff(output, bands, scene_metadata(layout, acquisition))}
    if truth:
        outputs["TRUTH"] = GeoTiff(truth, model.truth_bands)
    grid = Grid(model.width, model.height, _place(preset, settings["pixel_size"]))
    options, record = Options(threads=threads, compress=compress), provenance("simulate", settings)
    rects, workers = grid.rect.tiles(*_DRAWN_TILE), options.thread_count
    with closing(work_through(rects, lambda rect: partial(draw, rect), workers, log)) as pieces:
        written, _ = write_pieces(
            pieces, grid, outputs, record, log, compressing_threads=options.compressing_threads
        )
    if truth and preset == ICE_SWATH:
        written["TRUTH"] = restyled(written["TRUTH"], log, classes=_ICE_LEGEND)
    return Result(written, log.warnings)


def _model(settings: dict[str, Any], focusing: Focusing) -> Model:
    width, height, seed = (int(settings[name]) for name in ("width", "height", "seed"))
    frame = width, height, seed, settings["incidence_near"], settings["incidence_far"]
    noise = 0.0 if settings["nesz"] == NO_NOISE else float(from_decibels(settings["nesz"]))
    k_shape, field = settings["k_shape"], SmoothField((seed, 2), _TEXTURE_WIDTH)
    if settings["preset"] == ICE_SWATH:
        return swath.IceSwath(*frame, settings["sigma0"], k_shape, field, noise)
    level, texture = float(from_decibels(settings["sigma0"])), None if focusing.is_white else field
    if settings["preset"] == SEA_ICE:
        return IcePattern(width, height, level, k_shape, noise, texture)
    return SeaScene(
        *frame,
        permittivity=klein_swift(
            settings["frequency"], settings["temperature"], settings["salinity"]
        ),
        sigma0_vv=level,
        beta1=settings["beta1"],
        temporal_coherence=settings["temporal_coherence"],
        k_shape=k_shape,
        noise=noise,
        ship_count=int(settings["ships"]),
        slick_damping=settings["slick_damping"],
        texture=texture,
    )


def _place(preset: str, pixel_size: float) -> Georeference:
    east, north = _NORTH_SEA if preset == SEA else _FRAM_STRAIT
    transform = east, pixel_size, 0, north, 0, -pixel_size
    return Georeference(spatial_reference(_EPSG).ExportToWkt(), transform)


def _check(settings: dict[str, Any]) -> None:
    check_choice("PRESET", settings["preset"], PRESETS)
    check_whole("WIDTH", settings["width"], *SIDE_LIMITS, "pixels")
    check_whole("HEIGHT", settings["height"], *SIDE_LIMITS, "pixels")
    check_whole("SEED", settings["seed"], 0, LARGEST_SEED)
    check_whole("SHIPS", settings["ships"], 0, MOST_SHIPS)
    check_water(settings["temperature"], settings["salinity"])
    for name, limits in LIMITS.items():
        check_range(name.upper(), settings[name], *limits)
