"""What other programs' band and file names say about the pixels."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from ...errors import PolSeaError
from ..layout import ALL_CHANNELS, INCIDENCE, canonical_band, canonical_channel

INTENSITY, AMPLITUDE, DECIBELS = UNITS = ("intensity", "amplitude", "dB")
SIGMA0, GAMMA0, BETA0 = QUANTITIES = ("sigma0", "gamma0", "beta0")
SYMBOLS = dict(zip(QUANTITIES, ("σ0", "γ0", "β0")))

_WORD = re.compile(r"(?:sigma|gamma|beta)[ _-]?(?:0|n[ao]ught|zero)|[σγβ]0|[^\W_]+")
_JOINED_UNIT = re.compile(r"(?<=[hv]{2})(?=db(?![a-z]))")
_MODE = re.compile(r"[hv]{2}(\+[hv]{2})+")  # "VV+VH" names the acquisition, and not the file
_QUANTITY_WORDS = {
    **dict.fromkeys(("sigma", "σ0", "s0", "sig0", "nrcs"), SIGMA0),
    **dict.fromkeys(("gamma", "γ0", "g0"), GAMMA0),
    **dict.fromkeys(("beta", "β0"), BETA0),
}
_UNIT_WORDS = {
    **dict.fromkeys(("db", "decibel", "decibels"), DECIBELS),
    **dict.fromkeys(("amplitude", "amp", "magnitude"), AMPLITUDE),
    **dict.fromkeys(("intensity", "power", "pwr", "linear", "lin"), INTENSITY),
}
_PART_WORDS = {"i": "i", "real": "i", "q": "q", "imag": "q", "nesz": "nesz", "noise": "nesz"}
_IDLE_WORD = re.compile(
    r"\d+|[ie]w\d?|s1[a-d]?|b\d*|band|mst|slv\d*|\d\d[a-z]{3}\d{4}|backscatter|rtc|mean|median"
)
_DERIVED_WORDS = {"coh", "coherence", "ratio", "snr", "mask", "phase", "rgb", "std", "stddev"}
_ANGLES = (
    # On the ellipsoid, which is the sea's own surface; then on the terrain, which is the same at sea.
    *("incidence", "incidenceanglefromellipsoid", "ellipsoidincidenceangle", "incmapell"),
    *("incidenceangle", "incidentangle", "incangle", "inc", "angle", "theta"),
    *("localincidenceangle", "localincangle", "incmap", "lia", "projectedlocalincidenceangle"),
)

Key = TypeVar("Key")


@dataclass(frozen=True)
class Meaning:
    band: str
    """The scene format's name for it, such as sigma0_VV, whatever its unit and quantity."""
    unit: str | None = None
    quantity: str | None = None
    rank: int = 0
    """Of two that could be the same band, the lower one is read."""
    is_native: bool = False
    """Named exactly as the scene format names it."""

    @property
    def channel(self) -> str:
        """Of a band that belongs to one channel."""
        return self.band[-2:]

    @property
    def is_power(self) -> bool:
        return self.band.startswith("sigma0")


def words_of(name: str) -> list[str]:
    return _WORD.findall(_JOINED_UNIT.sub("_", name.lower()))


def unit_in(text: str) -> str | None:
    """Decibels win, as in SNAP's "intensity_db"."""
    units = {_UNIT_WORDS.get(word) for word in words_of(text)}
    return next((unit for unit in reversed(UNITS) if unit in units), None)


def quantity_in(text: str) -> str | None:
    return next(filter(None, map(_quantity, words_of(text))), None)


def _quantity(word: str) -> str | None:
    return _QUANTITY_WORDS.get(re.sub(r"(?<=[mt]a)[ _-]?(0|n[ao]ught|zero)$", "", word))


def _is_channel(word: str) -> bool:
    return canonical_channel(word) in ALL_CHANNELS


def _says_something(word: str) -> bool:
    return bool(_is_channel(word) or _quantity(word) or word in _UNIT_WORDS or word in _PART_WORDS)


def of_band(name: str) -> Meaning | None:
    """None unless every word is understood: VV_stdDev and snr_VV_db are no backscatter."""
    if (band := canonical_band(name)) and (band == name or not band.startswith("sigma0")):
        return Meaning(band, quantity=SIGMA0 if band.startswith("sigma0") else None, is_native=True)
    words = [word for word in words_of(name) if not _IDLE_WORD.fullmatch(word)]
    if angle := _angle(words):
        return angle
    channels = [word for word in words if _is_channel(word)]
    if len(channels) != 1 or not all(map(_says_something, words)):
        return None
    part = next((_PART_WORDS[word] for word in words if word in _PART_WORDS), "sigma0")
    return _of_channel(part, channels[0], name)


def _of_channel(part: str, channel: str, name: str) -> Meaning:
    unit, quantity = unit_in(name), quantity_in(name)
    rank = 2 * (*QUANTITIES, None).index(quantity) + (unit in (AMPLITUDE, DECIBELS))
    return Meaning(f"{part}_{canonical_channel(channel)}", unit, quantity, rank)


def _angle(words: list[str]) -> Meaning | None:
    joined = "".join(w for w in words if w not in ("deg", "degrees", "rad", "radians"))
    return Meaning(INCIDENCE, rank=_ANGLES.index(joined)) if joined in _ANGLES else None


def of_file(stem: str) -> tuple[tuple[str, ...], Meaning] | None:
    """The words that a file shares with those of the other channels, and what it is among them."""
    words = words_of(_MODE.sub("", stem.lower()))
    # Not CH or LH, which are common in file names with other meanings.
    channels = {word for word in words if re.fullmatch("[hvr][hv]", word)}
    for start in range(max(len(words) - 4, 0), len(words)):
        if angle := _angle(words[start:]):
            return tuple(words[:start]), angle
    if len(channels) != 1 or _DERIVED_WORDS & set(words):
        return None
    channel = channels.pop()
    at = words.index(channel)
    beside = (word for word in words[max(at - 1, 0) : at + 2] if word != "noise")
    part = next((word for word in beside if word in _PART_WORDS), "")
    shared = tuple(word for word in words if word not in (channel, part))
    return shared, _of_channel(_PART_WORDS.get(part, "sigma0"), channel, stem)


def without_form(words: Iterable[str]) -> tuple[str, ...]:
    """What names the acquisition, without the words for unit, quantity and channel."""
    return tuple(word for word in words if not _says_something(word))


def of_list(text: str, count: int, where: str) -> list[Meaning | None]:
    """The user's own names for a raster's bands, such as "VH,VV,-,incidence"."""
    names = re.split(r"\s*[,;]\s*|\s+", text.strip())
    if len(names) != count:
        raise PolSeaError(
            f"`bands` has {len(names)} names, and {where} has {count} bands. "
            'Name every band in order, with "-" for one to skip, such as "VH,VV,-,incidence".'
        )
    meanings = [of_band(name) for name in names]
    if unknown := [name for name, known in zip(names, meanings) if not known and name != "-"]:
        raise PolSeaError(
            f"`bands` has the name {unknown[0]!r}, which is not known. Use a channel such as VV, "
            'i_VV or q_VV for complex samples, C11 for a matrix, incidence, nesz_VV, or "-".'
        )
    return meanings


def best_of(meanings: Iterable[tuple[Key, Meaning]], where: str, remedy: str) -> Mapping[str, Key]:
    """Which candidate is read for each band. Two that are equally good are refused."""
    best: dict[str, tuple[Key, int]] = {}
    for key, meaning in sorted(meanings, key=lambda pair: pair[1].rank):
        if meaning.band in best and best[meaning.band][1] == meaning.rank:
            raise PolSeaError(f"{where} has two bands named {meaning.band}. {remedy}")
        best.setdefault(meaning.band, (key, meaning.rank))
    return {band: key for band, (key, _) in best.items()}
