"""What a NISAR file says of itself, and its tables on the grid of one frequency band."""

from __future__ import annotations

import posixpath
import re
from dataclasses import dataclass

import numpy as np

from ...errors import PolSeaError
from ..fields import GridField
from ..sources import Plane
from ..tiling import Rect
from .hdf5 import Hdf5File
from .parts import checked_channel, image_of, unsupported
from .request import Request


@dataclass(frozen=True)
class Product:
    file: Hdf5File
    kind: str
    """RSLC, GSLC or GCOV."""
    top: str
    band: str
    """"A" or "B"."""
    channels_by_band: dict[str, list[str]]

    @property
    def is_geocoded(self) -> bool:
        return self.kind != "RSLC"

    @property
    def grid(self) -> str:
        """The group that holds the images."""
        return f"{self.top}/{'grids' if self.is_geocoded else 'swaths'}/frequency{self.band}"

    @property
    def channels(self) -> list[str]:
        return self.channels_by_band[self.band]

    @property
    def image(self) -> Rect:
        rows, columns = self.axes
        return image_of(len(columns), len(rows))

    @property
    def axes(self) -> list[Plane]:
        return self._axes_in(self.grid)

    @property
    def release(self) -> str:
        """Of the processing system, such as P05023. A subset may have it in its name only."""
        named = re.search(r"_([A-Z]\d{5})_", posixpath.basename(self.file.path))
        return self.identified("compositeReleaseId") or (named[1] if named else "")

    @property
    def frequency(self) -> float | None:
        """Hertz."""
        names = (
            f"{self.grid}/processedCenterFrequency",
            f"{self.grid}/centerFrequency",
            f"{self.top}/metadata/sourceData/swaths/frequency{self.band}/centerFrequency",
        )
        return next((self.file.values(name).item() for name in names if self.file.has(name)), None)

    def identified(self, name: str) -> str:
        return self.file.text(f"{posixpath.dirname(self.top)}/identification/{name}")

    def _axes_in(self, start: str) -> list[Plane]:
        """Coordinates lie in a dataset's own group, or in one above."""
        geocoded, radar = ("yCoordinates", "xCoordinates"), ("zeroDopplerTime", "slantRange")
        found: list[Plane] = []
        for axis in geocoded if self.is_geocoded else radar:
            group = start
            while group != self.top and not self.file.has(f"{group}/{axis}"):
                group = posixpath.dirname(group)
            found.append(self.file.values(f"{group}/{axis}").ravel())
        return found

    def nodes_of(self, name: str) -> list[Plane]:
        """A table's coordinates as rows and columns of the image."""
        return [
            (table - image[0]) / ((image[-1] - image[0]) / (len(image) - 1))
            for table, image in zip(self._axes_in(posixpath.dirname(name)), self.axes)
        ]

    def values(self, name: str) -> Plane:
        """A table, or a cube's values on the ellipsoid."""
        values = self.file.values(name)
        if values.ndim < 3:
            return values
        heights = self.file.values(f"{posixpath.dirname(name)}/heightAboveEllipsoid").ravel()
        nearest, *others = np.argsort(np.abs(heights))
        if heights[nearest] == 0 or not others:
            return values[nearest]
        step = values[others[0]] - values[nearest]
        if name.endswith("coordinateX"):  # a longitude may wrap between two layers
            step = np.where(np.abs(np.abs(step) - 360) < 1, step - np.sign(step) * 360, step)
        return values[nearest] + step * heights[nearest] / (heights[nearest] - heights[others[0]])

    def table(self, name: str) -> GridField:
        rows, columns = self.nodes_of(name)
        values = self.values(name)
        return GridField.of(rows, columns, np.broadcast_to(values, (len(rows), len(columns))))


def open_product(path: str, request: Request) -> Product:
    file = Hdf5File(path)
    kinds = {
        radar: file.text(f"/science/{radar}/identification/productType")
        for radar in ("LSAR", "SSAR")
    }
    if not (radar := next(filter(kinds.get, kinds), None)):
        raise unsupported(
            f"{path} is no NISAR product, and other HDF5", "Join its images with `assemble()`."
        )
    kind = "RSLC" if kinds[radar] == "SLC" else kinds[radar]
    if kind not in ("RSLC", "GSLC", "GCOV"):
        raise unsupported(f"The NISAR product {kind}", "Use RSLC, GSLC or GCOV.")
    for group in (f"{kind}/grids",) if kind != "RSLC" else ("RSLC/swaths", "SLC/swaths"):
        lists = {b: f"/science/{radar}/{group}/frequency{b}/listOfPolarizations" for b in "AB"}
        held = {
            band: [*map(checked_channel, file.texts(name))]
            for band, name in lists.items()
            if file.has(name)
        }
        if held:
            top = f"/science/{radar}/{posixpath.dirname(group)}"
            return Product(file, kind, top, _chosen_band(held, request), held)
    raise PolSeaError(
        f"{path} lacks the dataset listOfPolarizations. Use the product as delivered."
    )


def _chosen_band(held: dict[str, list[str]], request: Request) -> str:
    if not request.swath:
        return next((b for b in held if {*request.polarisations} <= {*held[b]}), min(held))
    if (band := request.swath.upper().removeprefix("FREQUENCY").strip()) not in held:
        choices = " and ".join(f"{b} ({', '.join(channels)})" for b, channels in held.items())
        raise PolSeaError(
            f"The product has no frequency band {request.swath!r}, only {choices}. "
            "Set `swath` to one of these letters."
        )
    return band
