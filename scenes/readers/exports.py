"""Scenes and other programs' exports: a stack of named bands, or one file for each channel."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...errors import PolSeaError
from ..cautions import cautions_in
from ..gdal_access import open_raster
from ..georeference import Georeference
from ..grid_record import resampling_caution
from ..layout import ANCILLARY_BANDS, INCIDENCE, Layout, parse_channels
from ..scene import Scene
from . import makers, names, raw
from .channel_files import ChannelFiles, set_around, sets_in
from .look_direction import with_look_direction
from .maps import with_map
from .rasters import Raster
from .request import Request, named_pair
from .units import in_scene_units

NAME = "an export"


def find(entries: Mapping[str, str]) -> list[str]:
    return [each.main for each in sets_in(entries)]


def owns(main: str, path: str) -> bool:
    return (found := set_around(path)) is not None and found.main == main


def likely_bands(path: str) -> str:
    return Raster.of(path, open_raster(path)).likely_bands()


def read(main: str, request: Request) -> Scene:
    first = Raster.of(main, open_raster(main))
    if request.bands:
        scene = scene_of([first.named(request.bands)], request)
    elif _is_whole(first) or (found := set_around(main)) is None:
        scene = scene_of([first], request)
    else:
        scene = _of_files(first, found, request)
    # In the scene format the angles may be a ramp that only stands for the true ones.
    is_scene = all(meaning and meaning.is_native for meaning in first.meanings)
    return scene if is_scene else with_look_direction(scene)


def _is_whole(raster: Raster) -> bool:
    """Whether its bands are those of several channels, whatever the file is named."""
    return len(raster.channels) > 1


def _of_files(first: Raster, found: ChannelFiles, request: Request) -> Scene:
    """A file that was only found beside the first must not keep that from being read."""
    rasters, unused = [_as_its_name_says(first, found.channels[first.path], request)], []
    for path in (path for path in found.channels if path != first.path):
        try:
            raster = _as_its_name_says(
                Raster.of(path, open_raster(path)), found.channels[path], request
            )
            _common_place([rasters[0], raster])
            rasters.append(raster)
        except PolSeaError as error:
            unused.append(error)
    scene = scene_of(rasters, request)
    for path, meaning in sorted(found.maps.items(), key=lambda pair: pair[1].rank):
        try:
            if meaning.band not in scene.ancillary_bands:
                scene = with_map(scene, path, [meaning.band])
        except PolSeaError as error:
            unused.append(error)
    return replace(scene, warnings=(*scene.warnings, *(f"A file is not used: {e}" for e in unused)))


def _as_its_name_says(raster: Raster, meaning: names.Meaning, request: Request) -> Raster:
    own = next((m for m in raster.meanings if m and m.band not in ANCILLARY_BANDS), None)
    if own and own.channel != meaning.channel:
        raise PolSeaError(
            f"{raster.path} is named as {meaning.channel}, and its band as {own.band}. "
            f"Say which it is with {request.parameter('bands')}."
        )
    if unknown := raster.unknown_name:
        raise PolSeaError(
            f"{raster.path} is not a radar scene: its band is named {unknown}. If it holds "
            f"backscatter, give its channel as {request.parameter('bands')}."
        )
    return raster if own and len(raster.data_bands) > 1 else raster.holding(meaning, request)


def scene_of(rasters: Sequence[Raster], request: Request) -> Scene:
    """Of rasters on one grid, whose bands have their meanings."""
    first = rasters[0]
    offers = [
        ((index, number, makers.completed(meaning, raster, number, request)), meaning)
        for index, raster in enumerate(rasters)
        for number, meaning in raster.offers()
        if not (meaning.band == INCIDENCE and any(meaning in r.meanings for r in rasters[:index]))
    ]
    remedy = f"Choose one with {request.parameter('bands')}."
    chosen = names.best_of(offers, first.path, remedy)
    layout = _layout(first, chosen, request)
    chosen = {b: key for b, key in chosen.items() if b in (*layout.bands, *ANCILLARY_BANDS)}
    sources = [
        raster.source({b: n for b, (i, n, _) in chosen.items() if i == index}, len(rasters))
        for index, raster in enumerate(rasters)
    ]
    maker, header = makers.maker_of(first), first.header
    acquisition = makers.acquisition_of(
        first, header.acquisition(layout) if header else maker.acquisition
    )
    resampled = resampling_caution(first.dataset, layout)
    stored = Scene(
        first.path,
        *first.size,
        layout,
        tuple(sources),
        _common_place(rasters),
        acquisition,
        files=tuple(f for r in rasters for f in (r.path, *(r.dataset.GetFileList() or ()))),
        warnings=(*(header.warnings(layout) if header else ()), *filter(None, [resampled])),
        cautions=tuple(
            dict.fromkeys(c for r in rasters for c in cautions_in(r.dataset.GetMetadata()))
        ),
        notes=_notes(rasters, maker),
    )
    return in_scene_units(
        stored,
        {band: meaning for band, (_, _, meaning) in chosen.items()},
        request,
        {band for band, (index, number, _) in chosen.items() if rasters[index].tags_zero(number)},
        is_ours="POLSEA_ALGORITHM" in first.tags,
    )


def _notes(rasters: Sequence[Raster], maker: makers.Maker) -> tuple[str, ...]:
    listed = ", ".join(posixpath.basename(raster.path) for raster in rasters)
    return (
        *[f"The input is taken as {maker.title}."] * bool(maker.title),
        *[f"The channels are read from {listed}."] * (len(rasters) > 1),
    )


def _layout(raster: Raster, bands: Mapping[str, object], request: Request) -> Layout:
    layout = Layout.of(bands, raster.path)
    if layout is None and raster.header and not request.bands:
        raise raster.header.without_backscatter()
    if layout is None:
        raise PolSeaError(f'`bands` names no channel of {raster.path}. Name one, such as "VV".')
    if layout.is_matrix and layout.matrix_size == 2:
        stated = raster.tags.get("POLARISATIONS") or ("HH,VV" if layout.kind == "T" else "")
        channels = request.polarisations or (parse_channels(stated) if stated else ())
        return named_pair(layout, channels, raster.path)
    if layout.is_matrix and (cross := raster.tags.get("SINGLE_CROSS_CHANNEL")) in ("HV", "VH"):
        return Layout(layout.kind, ("HH", cross, "VV"))
    return layout


def _common_place(rasters: Sequence[Raster]) -> Georeference:
    first, places = rasters[0], [Georeference.of(raster.dataset) for raster in rasters]
    place = next((place for place in places if place.is_known), Georeference())
    remedy = "Give the channels of one acquisition, cut alike."
    for raster, own in zip(rasters, places):
        raw.check_length(raster.dataset, raster.path)
        if raster.size != first.size:
            raise PolSeaError(
                f"The sizes do not match: {raster.path} has {raster.size} columns and rows, and "
                f"{first.path} has {first.size}. {remedy}"
            )
        if not own.agrees_with(place, *first.size):
            raise PolSeaError(
                f"{raster.path} lies elsewhere on the map than the other channels. {remedy}"
            )
    return place
