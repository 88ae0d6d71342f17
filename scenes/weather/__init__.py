"""The wind of a weather model's file, at the place and time of a scene."""

from __future__ import annotations

import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ...errors import PolSeaError
from .. import files
from ..directions import NODES, between, nodes_of
from ..ellipsoid import reprojected
from ..scene import Scene
from ..sources import Plane
from .field import WindField, utc
from .grib import grib_field
from .netcdf import netcdf_field

_LONGEST_GAP = timedelta(hours=6)
_FARTHEST, _NEAR = timedelta(minutes=90), timedelta(minutes=30)
_STRONGEST = 120.0  # m/s
_LARGEST_UNPACKED = 2**31
_NETCDF, _ZIP = (b"CDF", b"\x89HDF"), b"PK\x03\x04"


@dataclass(frozen=True)
class ModelWind:
    vectors: Plane
    """At NODES by NODES points over the scene: the speed, and as its angle where it blows from."""
    account: str
    cautions: tuple[str, ...]


def model_wind(scene: Scene, path: str) -> ModelWind:
    if files.size(path) is None or files.is_folder(path):
        raise PolSeaError(f"`wind_model` is {path!r}, which is not a file.")
    with _unpacked(path) as plain:
        return _over(scene, _field(plain, os.path.basename(path)), os.path.basename(path))


def _field(path: str, name: str) -> WindField:
    start = files.read_bytes(path, 1024)
    if start.startswith(_NETCDF):
        return netcdf_field(path, name)
    if b"GRIB" in start:
        return grib_field(path, name)
    raise PolSeaError(
        f"{name} is neither GRIB nor NetCDF. Give a weather model's file as it was downloaded. A "
        "raster of directions goes in `wind_from`."
    )


@contextmanager
def _unpacked(path: str) -> Iterator[str]:
    """The Climate Data Store sends a zip, with instantaneous values such as the wind in one member."""
    if files.read_bytes(path, 4) != _ZIP:
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="polsea-") as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                held = [
                    member
                    for member in archive.infolist()
                    if member.filename.lower().endswith((".nc", ".grib", ".grib2", ".grb", ".grb2"))
                ]
                held = [m for m in held if "oper_stepType-instant" in m.filename] or held
                if len(held) != 1 or held[0].file_size > _LARGEST_UNPACKED:
                    raise zipfile.BadZipFile(
                        "it does not hold one GRIB or NetCDF file of under 2 GB"
                    )
                with archive.open(held[0]) as packed, open(f"{folder}/wind", "wb") as plain:
                    shutil.copyfileobj(packed, plain)
        except (zipfile.BadZipFile, OSError, RuntimeError, EOFError) as error:
            raise PolSeaError(
                f"{path} cannot be unpacked ({error}). Unpack it, and give the file with the wind."
            ) from None
        yield f"{folder}/wind"


def _over(scene: Scene, field: WindField, name: str) -> ModelWind:
    places, turn, cautions = _places(scene, field, name)
    size = np.array(field.size)
    inside = (np.abs(places - (size - 1) / 2) <= size / 2 + 1e-6).all(axis=1)
    if not inside.any():
        raise PolSeaError(f"{name} does not reach the scene. Download it for an area that does.")
    weights, account, late = _moments(field.times, scene.acquisition.acquired, name)
    towards = sum(
        weight * between(field.vectors(index), places) for index, weight in weights.items()
    )
    towards = np.where(inside, towards * turn, np.nan)
    if np.isnan(towards).all():
        raise PolSeaError(
            f"{name} has no values over the scene. Download it for an area that does."
        )
    if np.nanmax(np.abs(towards)) > _STRONGEST:
        raise PolSeaError(
            f"{name} holds winds over {_STRONGEST:g} m/s. Check its unit and its nodata value."
        )
    # East is real and north imaginary, but a bearing turns from north to east.
    vectors = (-towards.imag - 1j * towards.real).reshape(NODES, NODES)
    return ModelWind(vectors, f"The wind of {name} is {account}.", (*cautions, *late))


def _places(scene: Scene, field: WindField, name: str) -> tuple[Plane, Plane | float, list[str]]:
    """The nodes in the field's cells, what turns its vectors to east and north, and any caution."""
    pixels, ours = nodes_of(scene), scene.georeference
    if not (field.crs and ours.crs):
        if field.crs or field.size != (scene.width, scene.height):
            raise PolSeaError(
                f"{'The scene' if field.crs else name} has no position on the map, so the wind of "
                f"{name} cannot be laid over the scene. Give the direction as `wind_from`."
            )
        caution = (
            f"{name} has no position. Being of the scene's size, it is taken to lie on its grid."
        )
        return pixels - 0.5, 1.0, [caution]
    degrees = reprojected(ours.to_map(pixels), ours.crs, 4326)
    if field.crs == 4326:
        return field.cells_of(degrees), 1.0, []
    positions = reprojected(degrees, 4326, field.crs)
    turn: Plane | float = 1.0
    if field.along_grid:
        south = reprojected(degrees - np.array([0, 1e-3]), 4326, field.crs)
        north = (positions - south) @ np.array([1, 1j])
        turn = 1j * np.abs(north) / north
    return field.cells_of(positions), turn, []


def _moments(
    times: list[datetime | None], acquired: str | None, name: str
) -> tuple[dict[int, float], str, list[str]]:
    """The weight of each time step, an account of them, and any caution."""
    moment, known = utc(acquired or ""), sorted({time for time in times if time is not None})
    if moment is None or not known:
        lacking = "The scene" if moment is None else name
        if len(times) > 1:
            raise PolSeaError(
                f"{lacking} does not state its time, so none of the {len(times)} steps of {name} "
                "can be chosen. Give a file with only the hour of the pass, or set the scene's "
                "metadata item ACQUIRED to a time such as 2024-04-16T17:19:00Z."
            )
        unchecked = (
            f"{lacking} does not state its time. Check that {name} is of the hour of the pass."
        )
        return {0: 1.0}, f"that of {_shown(known[0])}" if known else "of unknown time", [unchecked]
    before, after = [t for t in known if t <= moment], [t for t in known if t > moment]
    if before and after and after[0] - before[-1] <= _LONGEST_GAP:
        share = (moment - before[-1]) / (after[0] - before[-1])
        weights = {times.index(before[-1]): 1 - share, times.index(after[0]): share}
        account = f"interpolated between {_shown(before[-1])} and {_shown(after[0])}"
        return {index: weight for index, weight in weights.items() if weight}, account, []
    nearest = min(known, key=lambda time: abs(time - moment))
    if (gap := abs(nearest - moment)) > _FARTHEST:
        raise PolSeaError(
            f"{name} misses the time of the pass, {_shown(moment)}: its nearest step is "
            f"{_shown(nearest)}. Download the hours before and after the pass."
        )
    late = f"The wind of {name} is {gap.total_seconds() / 60:.0f} minutes from the pass."
    return {times.index(nearest): 1.0}, f"that of {_shown(nearest)}", [late] * (gap > _NEAR)


def _shown(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"
