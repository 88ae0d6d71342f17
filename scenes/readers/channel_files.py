"""Folders with one file for each channel: which files belong together."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .. import files
from ..layout import ANCILLARY_BANDS
from . import names
from .makers import product_name
from .names import Meaning
from .scene_file import made_by

_RASTER = re.compile(r"(.+?)\.(tiff?|img|(?<!placed\.)vrt)")
_BURST = re.compile(r"t\d{3}-\d{6}-iw\d")
_PRODUCT_FOLDERS = ("measurement", "imagedata", "imagery")  # raw counts of a damaged product


@dataclass(frozen=True)
class ChannelFiles:
    channels: Mapping[str, Meaning]
    """By path."""
    maps: Mapping[str, Meaning]
    """Incidence angles and noise floors."""

    @property
    def main(self) -> str:
        return next(iter(self.channels))

    def owns(self, path: str) -> bool:
        if path in self.channels or path in self.maps:
            return True
        name, product = posixpath.basename(path), product_name(posixpath.basename(self.main))
        is_other_version = _RASTER.fullmatch(name.lower()) and names.of_file(_stem(path))
        return bool(product and name.startswith(product) and not is_other_version)


def _stem(path: str) -> str:
    return posixpath.splitext(posixpath.basename(path))[0]


def sets_in(entries: Mapping[str, str]) -> list[ChannelFiles]:
    return _without_results(_by_name(entries))


def set_around(path: str) -> ChannelFiles | None:
    """The one that a file belongs to. None also for a map that several share."""
    named = _by_name(files.listing(posixpath.dirname(path)))
    found = _without_results([each for each in named if each.owns(path)])
    return found[0] if len(found) == 1 and found[0].owns(path) else None


def _without_results(sets: Iterable[ChannelFiles]) -> list[ChannelFiles]:
    """PolSea's own outputs may be named like channels too."""

    def foreign(paths: Mapping[str, Meaning]) -> dict[str, Meaning]:
        return {path: meaning for path, meaning in paths.items() if not made_by(path)}

    kept = (ChannelFiles(foreign(each.channels), foreign(each.maps)) for each in sets)
    return [each for each in kept if each.channels]


def _by_name(entries: Mapping[str, str]) -> list[ChannelFiles]:
    groups: dict[tuple[str, ...], dict[str, Meaning]] = {}
    maps: dict[tuple[str, ...], dict[str, Meaning]] = {}
    for name, path in entries.items():
        if posixpath.basename(posixpath.dirname(path)).lower() in _PRODUCT_FOLDERS:
            break
        if (match := _RASTER.fullmatch(name)) and (named := names.of_file(match[1])):
            words, meaning = named
            if meaning.band not in ANCILLARY_BANDS:
                groups.setdefault((match[2][:3], *words), {})[path] = meaning
            else:
                key = _burst(path) if "static" in words else names.without_form(words)
                maps.setdefault(key, {})[path] = meaning
    acquisitions = {key: names.without_form(key[1:]) for key in groups}
    is_alone = len(set(acquisitions.values())) == 1  # then a bare "incidence.tif" is its own
    sets = []
    for key, channels in groups.items():
        keys = [acquisitions[key]]
        if burst := _burst(next(iter(channels))):
            keys.append(burst)
        if is_alone:
            keys.append(())
        own_maps = {path: meaning for k in keys for path, meaning in maps.get(k, {}).items()}
        sets.append(ChannelFiles(channels, own_maps))
    return sets


def _burst(path: str) -> tuple[str, ...]:
    """OPERA's angles are a "static" product of their own, one for all dates of a burst."""
    return tuple(_BURST.findall(_stem(path).lower()))
