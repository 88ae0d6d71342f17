"""PolSARpro folders: S2, C3, T3, C2 and T2, with one file per matrix element."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...errors import PolSeaError
from .. import files
from ..gdal_access import open_raster
from ..georeference import Georeference
from ..layout import CHANNELS, Layout, canonical_band
from ..raster_source import RasterSource, is_complex
from ..scene import Scene
from ..sources import Source, masked_by
from . import raw
from .request import Request, named_pair

NAME = "PolSARpro"
MASK = "mask_valid_pixels"
POLAR_TYPES = {"pp1": ("HH", "HV"), "pp2": ("VV", "VH"), "pp3": ("HH", "VV")}
_FILE = re.compile(r"(s[12][12]|[ct][1-6][1-6](?:_real|_imag)?)\.(bin|tiff?)")
_COMPANION = re.compile(rf"config(_\w+)?\.txt|{MASK}\..*")
_SCATTERING = dict(zip(("s11", "s12", "s21", "s22"), CHANNELS))
_DUAL_SCATTERING: dict[tuple[str, ...], tuple[str, ...]] = {
    ("s11", "s21"): ("HH", "HV"),
    ("s12", "s22"): ("VH", "VV"),
}
_PLACEHOLDER_MAP = (0.0, 1.0, 0.0, 0.0, 0.0, -1.0)  # the "UTM 30 North" of radar-geometry data


def _grouped(entries: Mapping[str, str]) -> dict[str, dict[str, str]]:
    groups: dict[str, dict[str, str]] = {}
    for name, path in entries.items():
        if match := _FILE.fullmatch(name):
            groups.setdefault(name[0] + match[2][:3], {})[match[1]] = path
    return groups


def element_files(folder: str) -> dict[str, dict[str, str]]:
    """{group: {element: path}}. A group is one matrix in one file type, such as "tbin"."""
    return _grouped(files.listing(folder))


def find(entries: Mapping[str, str]) -> list[str]:
    groups = _grouped(entries)
    # PolSARpro's exports leave .tif copies beside the .bin files.
    originals = [key for key in groups if key[1:] == "bin" or f"{key[0]}bin" not in groups]
    return [next(iter(groups[key].values())) for key in originals]


def owns(main: str, path: str) -> bool:
    name = posixpath.basename(path).lower()
    element = re.sub(r"(\.bin)?\.hdr$|\.tiff?$", ".bin", name.removesuffix(".aux.xml"))
    same_matrix = _FILE.fullmatch(element) and name[0] == posixpath.basename(main)[0].lower()
    beside = posixpath.dirname(path) == posixpath.dirname(main)
    return beside and bool(same_matrix or _COMPANION.fullmatch(name))


def parse_config(text: str) -> dict[str, str]:
    """config.txt holds each name and its value on lines of their own, between rows of dashes."""
    words = [word for word in text.lower().split() if word.strip("-")]
    return {
        word: following
        for word, following in zip(words, words[1:])
        if word in ("nrow", "ncol", "polartype")
    }


def read(main: str, request: Request) -> Scene:
    folder = posixpath.dirname(main)
    entries = files.listing(folder)
    groups = _grouped(entries).values()
    paths = next(g for wanted in (request.path, main) for g in groups if wanted in g.values())
    config = parse_config(files.read_text(entries["config.txt"])) if "config.txt" in entries else {}
    layout, bands = _layout(paths, config, folder)
    warnings: list[str] = []
    if not layout.channels:
        channels = request.polarisations or _stated_channels(layout, config, folder, warnings)
        layout = named_pair(layout, channels, folder)

    paths = {element: paths[element] for element in bands}
    images = _open_images(paths, entries, config, complex_samples=layout.kind == "S")
    first = next(iter(images.values()))
    sources: list[Source] = [
        RasterSource(image.dataset, dict.fromkeys(bands[element], 1), image.path, len(images))
        for element, image in images.items()
    ]
    if mask_path := entries.get(f"{MASK}.bin"):
        big_endian = bool(raw.looks_big_endian(mask_path))
        dataset = raw.open_raw(mask_path, raw.RawFormat(*first.size, big_endian=big_endian))
        mask = RasterSource(dataset, {MASK: 1}, mask_path)
        sources[0] = masked_by(sources[0], lambda rect: mask.read(rect, [MASK])[MASK] != 0)
    return Scene(
        folder,
        *first.size,
        layout,
        tuple(sources),
        _georeference(list(images.values())),
        files=tuple(path for path in entries.values() if owns(main, path)),
        warnings=tuple(warnings),
    )


def _layout(
    paths: Mapping[str, str], config: Mapping[str, str], folder: str
) -> tuple[Layout, dict[str, list[str]]]:
    """The layout, and the bands that each element's file holds."""
    is_full = config.get("polartype") == "full"
    if next(iter(paths)).startswith("s"):
        missing = [element for element in _SCATTERING if element not in paths]
        if missing and (is_full or len(paths) == 1):
            raise PolSeaError(
                f"{folder} holds an S2 matrix but lacks {', '.join(missing)}. Restore what is missing."
            )
        # In PolSARpro's dual-pol folders s21 is the partner of HH, and s12 that of VV.
        channels = _DUAL_SCATTERING.get(tuple(paths), tuple(_SCATTERING[e] for e in paths))
        bands = {e: [f"i_{c}", f"q_{c}"] for e, c in zip(paths, channels)}
        return Layout("S", channels), bands
    bands = {element: [canonical_band(element) or ""] for element in paths}
    layout = Layout.of((band for (band,) in bands.values()), folder) or Layout("C", ())
    return layout, {e: band for e, band in bands.items() if band[0] in layout.bands}


def _stated_channels(
    layout: Layout, config: Mapping[str, str], folder: str, warnings: list[str]
) -> tuple[str, ...]:
    polar_type = config.get("polartype", "")
    channels = POLAR_TYPES.get(polar_type, ("HH", "VV") if layout.kind == "T" else ())
    if polar_type == "full" and layout.kind == "T":
        return ()  # a T3 that has lost its third row, or a T2 with a T3's config.txt
    if polar_type != "pp1":
        return channels
    # Several tools write pp1 for every 2×2 matrix, whatever its channels.
    hint = re.search(
        r"vv[_+-]?vh|hh[_+-]?vv|(?<![a-z])[rl]c?hv|compact", posixpath.basename(folder).lower()
    )
    if hint:
        raise PolSeaError(
            f'config.txt in {folder} says HH/HV (pp1), but the folder is named "{hint[0]}". Set '
            '`polarisations` to the true channels, such as "VV,VH", or "RH,RV" for compact-pol.'
        )
    warnings.append(
        "The channels are taken as HH and HV, because config.txt says pp1. Some tools write pp1 "
        "for any dual-pol data: if that is so here, set `polarisations`."
    )
    return channels


@dataclass(frozen=True)
class _Image:
    path: str
    dataset: Any
    georeference: Georeference

    @property
    def size(self) -> tuple[int, int]:
        return self.dataset.RasterXSize, self.dataset.RasterYSize


def _open_images(
    paths: Mapping[str, str],
    entries: Mapping[str, str],
    config: Mapping[str, str],
    complex_samples: bool,
) -> dict[str, _Image]:
    if next(iter(paths.values())).lower().endswith(".bin"):
        images = _open_binaries(paths, entries, config, complex_samples)
    else:
        datasets = {element: open_raster(path) for element, path in paths.items()}
        images = {e: _Image(paths[e], d, Georeference.of(d)) for e, d in datasets.items()}
    first = next(iter(images.values()))
    stated = _stated_size(config)
    for image in images.values():
        if image.size != (stated or first.size):
            other = "config.txt" if stated else posixpath.basename(first.path)
            raise PolSeaError(
                f"The sizes do not match: {image.path} has {image.size} columns and rows, and "
                f"{other} has {stated or first.size}. Use the files of one export."
            )
        band = image.dataset.GetRasterBand(1)
        if image.dataset.RasterCount != 1 or is_complex(band) != complex_samples:
            kind = "complex" if complex_samples else "real"
            raise PolSeaError(
                f"{image.path} should hold one {kind} band, and does not. Export the folder "
                "again, or make a scene with `assemble()`."
            )
    return images


def _stated_size(config: Mapping[str, str]) -> tuple[int, int] | None:
    texts = config.get("ncol", ""), config.get("nrow", "")
    if all(re.fullmatch(r"0*[1-9][0-9]{0,8}", text) for text in texts):
        return int(texts[0]), int(texts[1])
    return None


def _open_binaries(
    paths: Mapping[str, str],
    entries: Mapping[str, str],
    config: Mapping[str, str],
    complex_samples: bool,
) -> dict[str, _Image]:
    header_paths = {e: h for e, path in paths.items() if (h := raw.header_of(path, entries))}
    headers = {e: raw.parse_header(files.read_text(h)) for e, h in header_paths.items()}
    forms = {e: raw.envi_format(header, header_paths[e]) for e, header in headers.items()}
    if forms:
        common = next(iter(forms.values()))
    elif size := _stated_size(config):
        common = raw.RawFormat(*size, "CFloat32" if complex_samples else "Float32")
    else:
        raise PolSeaError(
            f"The size of {next(iter(paths.values()))} is not known. Put its .hdr file beside it, "
            "or a config.txt with Nrow and Ncol."
        )
    orders = {e: raw.looks_big_endian(path) for e, path in paths.items()}
    usual_order = next((order for order in orders.values() if order is not None), common.big_endian)
    images = {}
    for element, path in paths.items():
        form, seen = forms.get(element, common), orders[element]
        if "byte order" not in headers.get(element, {}):
            form = replace(form, big_endian=usual_order if seen is None else seen)
        dataset = raw.open_raw(path, form)
        if form.data_type.endswith("Float32") and seen not in (None, form.big_endian):
            raise PolSeaError(
                f"{path} holds nonsense in the byte order that its header states. "
                f'Set "byte order = {int(bool(seen))}" in {header_paths[element]}.'
            )
        place = raw.envi_georeference(path, headers[element]) if element in headers else None
        images[element] = _Image(path, dataset, place or Georeference())
    return images


def _georeference(images: list[_Image]) -> Georeference:
    placed = [
        image
        for image in images
        if image.georeference.is_known and image.georeference.transform != _PLACEHOLDER_MAP
    ]
    for image in placed[1:]:
        if not image.georeference.agrees_with(placed[0].georeference, *image.size):
            raise PolSeaError(
                f"{image.path} and {placed[0].path} lie in different places on the map. "
                "Use the files of one export."
            )
    return placed[0].georeference if placed else Georeference()
