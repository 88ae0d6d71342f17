"""One raster file, and what its names and tags say that each of its bands is."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from osgeo import gdal

from ...errors import PolSeaError
from ..layout import ANCILLARY_BANDS, Layout
from ..raster_source import RasterSource, is_complex
from ..sampling import sample
from ..scene import Scene
from ..sources import Plane, Source
from . import evidence, names
from .names import Meaning
from .request import Request
from .snap_header import SnapHeader, as_described, nodata_of
from .xml_file import Node

DRIVERS = ["GTiff", "VRT", "ENVI", "HFA"]
_NO_NAME = re.compile(r"(b|band|layer)?[ _]*\d*|gr[ae]y", re.IGNORECASE)


def descriptions(dataset: Any) -> list[str]:
    bands = (dataset.GetRasterBand(n + 1) for n in range(dataset.RasterCount))
    return [band.GetDescription() or band.GetMetadataItem("long_name") or "" for band in bands]


@dataclass(frozen=True)
class Raster:
    path: str
    dataset: Any
    meanings: Sequence[Meaning | None]
    """One for each band."""
    header: SnapHeader | None = None
    nodes: Sequence[Node] = ()
    """The header's description of each band."""

    @classmethod
    def of(cls, path: str, dataset: Any) -> Raster:
        meanings = [names.of_band(name) for name in descriptions(dataset)]
        if dataset.GetMetadataItem("POLSEA_ALGORITHM"):  # sigma0_VV_db is then a finished map
            return cls(path, dataset, [m if m and m.is_native else None for m in meanings])
        header = SnapHeader.in_tiff(path) if dataset.GetDriver().ShortName == "GTiff" else None
        for nodes in (header.stored_bands, header.bands) if header else ():
            if header and len(nodes) == dataset.RasterCount:
                named = [own or its for own, its in zip(meanings, header.meanings(nodes))]
                return cls(path, dataset, named, header, nodes)
        return cls(path, dataset, meanings, header)

    @property
    def stem(self) -> str:
        return posixpath.splitext(posixpath.basename(self.path))[0]

    @property
    def tags(self) -> dict[str, str]:
        return {key.upper(): value for key, value in self.dataset.GetMetadata().items()}

    @property
    def size(self) -> tuple[int, int]:
        return self.dataset.RasterXSize, self.dataset.RasterYSize

    @property
    def data_bands(self) -> list[int]:
        return [
            number
            for number in range(1, self.dataset.RasterCount + 1)
            if self.dataset.GetRasterBand(number).GetColorInterpretation() != gdal.GCI_AlphaBand
        ]

    @property
    def channels(self) -> set[str]:
        return {m.channel for m in self.meanings if m and m.band not in ANCILLARY_BANDS}

    @property
    def unknown_name(self) -> str:
        """The first band's name, if it has one that is neither known nor a placeholder."""
        name = descriptions(self.dataset)[0]
        is_known = self.meanings[0] or names.of_file(name) or self.dataset.RasterCount > 1
        return "" if is_known or _NO_NAME.fullmatch(name) else name

    def named(self, bands: str) -> Raster:
        """By the user's list. What a band's own name tells of its unit and quantity is kept."""
        given = names.of_list(bands, self.dataset.RasterCount, self.path)
        return replace(
            self, meanings=[new and _merged(new, old) for new, old in zip(given, self.meanings)]
        )

    def holding(self, meaning: Meaning, request: Request) -> Raster:
        """The file as one channel or one map: a single band, or I and Q."""
        numbers = self.data_bands
        if len(numbers) == 1:
            held = [_merged(meaning, self.meanings[numbers[0] - 1])]
        elif len(numbers) == 2 and meaning.is_power and self._is_i_and_q(numbers):
            q_first = descriptions(self.dataset)[0].lower().startswith(("q", "imag"))
            parts = "qi" if q_first else "iq"
            held = [replace(meaning, band=f"{part}_{meaning.channel}") for part in parts]
        else:
            problem = (
                "two bands, but they are not I and Q"
                if len(numbers) == 2
                else f"{len(numbers)} bands"
            )
            raise PolSeaError(
                f"{self.path} has {problem}. Name its bands in order with "
                f'{request.parameter("bands")}, such as "{self.likely_bands()}".'
            )
        by_number = dict(zip(numbers, held))
        return replace(self, meanings=[by_number.get(n + 1) for n in range(len(self.meanings))])

    def _is_i_and_q(self, numbers: Sequence[int]) -> bool:
        is_real = not is_complex(self.dataset.GetRasterBand(numbers[0]))
        return is_real and evidence.is_i_and_q(*self.samples(numbers))

    def samples(self, numbers: Sequence[int]) -> list[Plane]:
        source = RasterSource(self.dataset, {str(number): number for number in numbers}, self.path)
        scene = Scene(self.path, *self.size, Layout("", ()), (source,))
        return list(sample(scene, source.bands).values())

    def likely_bands(self) -> str:
        """An example for the user to check: the weaker of two channels is the cross-polar one."""
        count = self.dataset.RasterCount
        words = set(names.words_of(self.stem))
        pair = ("HH", "HV") if words & {"hh", "hv"} else ("VV", "VH")
        roles = evidence.likely_roles(self.samples(range(1, min(count, 8) + 1)), *pair)
        return ",".join([*roles, *"-" * (min(count, 20) - len(roles))])

    def offers(self) -> list[tuple[int, Meaning]]:
        """Band numbers with their meanings. A complex band is both I and Q."""
        offered = []
        for number, meaning in enumerate(self.meanings, start=1):
            if meaning and not is_complex(self.dataset.GetRasterBand(number)):
                offered.append((number, meaning))
            elif meaning and meaning.is_power:
                offered += [(number, replace(meaning, band=f"{p}_{meaning.channel}")) for p in "iq"]
            elif meaning:
                raise PolSeaError(
                    f"{self.path} has a complex band named {meaning.band}, which should be real. "
                    "Name a complex band by its channel alone, with `calibrate(bands)`."
                )
        return offered

    def tags_zero(self, number: int) -> bool:
        """Whether 0 is this band's nodata."""
        in_header = bool(self.nodes) and nodata_of(self.nodes[number - 1]) == 0
        return in_header or self.dataset.GetRasterBand(number).GetNoDataValue() == 0

    def source(self, numbers: Mapping[str, int], siblings: int) -> Source:
        source = RasterSource(self.dataset, numbers, self.path, siblings, keeps_zeros=True)
        if not self.nodes or self.dataset.GetRasterBand(1).GetScale() not in (None, 1):
            return source
        return as_described(source, {band: self.nodes[n - 1] for band, n in numbers.items()})


def _merged(given: Meaning, own: Meaning | None) -> Meaning:
    if own is None or not (given.is_power and own.is_power):
        return given
    return replace(given, unit=given.unit or own.unit, quantity=given.quantity or own.quantity)
