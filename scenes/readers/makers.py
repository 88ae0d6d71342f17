"""What HyP3, OPERA and Earth Engine say of their exports, in names and tags."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from osgeo import gdal

from ...errors import PolSeaError
from ..acquisition import Acquisition
from ..layout import ANCILLARY_BANDS
from . import names
from .names import Meaning
from .rasters import Raster, descriptions
from .request import Request

_SENTINEL1_GHZ = 5.405
_TIME = r"(?P<time>\d{8}T\d{6})"
_HYP3 = re.compile(
    rf"S1(?P<unit>[A-Z])_\w\w_{_TIME}_\w{{3}}_RTC\d+_G_"
    r"(?P<quantity>[gs])(?P<scale>[pad])\w(?P<filter>[nf])\w\w_[0-9A-F]{4}",
    re.IGNORECASE,
)
_OPERA = re.compile(
    rf"OPERA_L2_RTC-S1_T\d+-\d+-IW\d_{_TIME}Z_\w+?_S1(?P<unit>[A-Z])_\d+_v\d+\.\d+", re.IGNORECASE
)
_HYP3_UNITS = dict(zip("pad", names.UNITS))
_UNIT_TAGS = ("OUTPUT_BACKSCATTER_EXPRESSION_CONVENTION", "UNIT", "UNITS")
_QUANTITY_TAGS = ("OUTPUT_BACKSCATTER_NORMALIZATION_CONVENTION", "RADIOMETRY", "BACKSCATTER_TYPE")


@dataclass(frozen=True)
class Maker:
    """What holds for an export unless its own names and tags say otherwise."""

    title: str = ""
    acquisition: Acquisition = Acquisition()  # noqa: RUF009
    unit: str | None = None
    quantity: str | None = None


def product_name(file_name: str) -> str:
    """The part that all files of a HyP3 or OPERA product begin with; empty for other files."""
    match = _HYP3.match(file_name) or _OPERA.match(file_name)
    return match[0] if match else ""


def maker_of(raster: Raster) -> Maker:
    if match := _HYP3.search(raster.stem):
        speckle_filter = "HyP3's enhanced Lee" if match["filter"].lower() == "f" else None
        return Maker(
            "a HyP3 RTC product",
            replace(_sentinel1(match), speckle_filter=speckle_filter),
            _HYP3_UNITS[match["scale"].lower()],
            names.GAMMA0 if match["quantity"].lower() == "g" else names.SIGMA0,
        )
    if match := _OPERA.search(raster.stem):
        return Maker("an OPERA RTC product", _sentinel1(match), None, names.GAMMA0)
    held = set(descriptions(raster.dataset))
    is_float = raster.dataset.GetRasterBand(1).DataType in (gdal.GDT_Float32, gdal.GDT_Float64)
    if is_float and held in ({"angle", *pair.split()} for pair in ("VV VH", "VV", "HH HV", "HH")):
        known = Acquisition(_SENTINEL1_GHZ, sensor="Sentinel-1", noise_subtracted=True)
        return Maker("Earth Engine's Sentinel-1, by its band names", known)
    return Maker(quantity=names.GAMMA0 if "rtc" in names.words_of(raster.stem) else None)


def _sentinel1(match: re.Match[str]) -> Acquisition:
    time = re.sub(r"(....)(..)(..).(..)(..)(..)", r"\1-\2-\3T\4:\5:\6Z", match["time"])
    sensor = f"Sentinel-1{match['unit'].upper()}"
    return Acquisition(_SENTINEL1_GHZ, sensor=sensor, acquired=time, noise_subtracted=True)


def acquisition_of(raster: Raster, known: Acquisition) -> Acquisition:
    """The scene format's tags over OPERA's, and those over what is `known` from elsewhere."""
    tags = raster.tags
    if (platform := tags.get("PLATFORM", "")).startswith("Sentinel-1"):
        time = tags.get("ZERO_DOPPLER_START_TIME") or known.acquired
        known = replace(known, frequency=_SENTINEL1_GHZ, sensor=platform, acquired=time)
    if corrected := _tag(tags, ("NOISE_CORRECTION_APPLIED", "NOISE_REMOVAL_APPLIED")):
        known = replace(known, noise_subtracted=corrected.lower() in ("true", "1", "yes"))
    own = Acquisition.from_metadata(tags, raster.path).for_width(raster.size[0])
    stated = {name: value for name, value in vars(own).items() if value not in (None, False)}
    if own.look_azimuth is not None:  # 0 is north, and equals False
        stated["look_azimuth"] = own.look_azimuth
    return replace(known, **stated)


def completed(meaning: Meaning, raster: Raster, number: int, request: Request) -> Meaning:
    """A channel's meaning, with what the tags and the file's name add to its own name."""
    if meaning.band in ANCILLARY_BANDS or raster.tags.get("POLSEA_ALGORITHM"):
        return meaning
    band, maker = raster.dataset.GetRasterBand(number), maker_of(raster)
    tags = {**raster.tags, **{key.upper(): value for key, value in band.GetMetadata().items()}}
    quantity = names.quantity_in(_tag(tags, _QUANTITY_TAGS))
    if quantity and meaning.quantity not in (None, quantity) and not request.quantity:
        raise PolSeaError(
            f"{raster.path} is named as {names.SYMBOLS[meaning.quantity or quantity]}, and its tags "
            f"say {names.SYMBOLS[quantity]}. Set {request.parameter('quantity')} to the true one."
        )
    unit = names.unit_in(band.GetUnitType() or _tag(tags, _UNIT_TAGS))
    return replace(
        meaning,
        unit=meaning.unit or unit or maker.unit,
        quantity=meaning.quantity or quantity or maker.quantity or names.quantity_in(raster.stem),
    )


def _tag(tags: Mapping[str, str], endings: tuple[str, ...]) -> str:
    """OPERA puts the name of a section in front."""
    wanted = {prefix + end for end in endings for prefix in ("", "PROCESSING_INFORMATION_")}
    return next((value for key, value in tags.items() if key in wanted), "")
