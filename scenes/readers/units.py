"""Settling the unit of each band from the user's word, its name and its values."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import PolSeaError
from ..layout import DETECTED, INCIDENCE
from ..sampling import sample, values_in
from ..scene import Scene
from ..sources import Plane, Source
from ..tiling import Rect
from . import evidence
from .conversions import RADIANS, converted, linear, with_nan, without_fill
from .names import AMPLITUDE, DECIBELS, INTENSITY, SIGMA0, SYMBOLS, Meaning
from .request import Request


def in_scene_units(
    stored: Scene,
    meanings: Mapping[str, Meaning],
    request: Request,
    tagged_zero: Collection[str] = (),
    is_ours: bool = False,
) -> Scene:
    """`stored` has the format's band names, but still the files' own numbers.

    In the bands `tagged_zero` 0 is nodata, unless it is noise that was subtracted and clipped:
    leaving such pixels out would make a dark channel too bright.
    """
    powers = stored.layout.bands if stored.layout.kind == DETECTED else []
    if not powers and request.unit not in (None, INTENSITY):
        raise PolSeaError(
            f"`unit` is {request.unit}, but {stored.path} holds {stored.layout.title}, which has "
            "no such unit. Leave `unit` at its default."
        )
    held = [band for band in stored.ancillary_bands if band in meanings]
    samples = (
        sample(stored.with_sources(without_fill(stored, powers)), powers, persist=True)
        if powers
        else {}
    )
    units = _named_units(samples, meanings, request, stored.path)
    # assemble's default is intensity, which is therefore no statement.
    unsure = {b: samples[b] for b in powers if b not in units or request.unit == INTENSITY}
    guess = evidence.Guess(INTENSITY)
    if unsure and not is_ours:
        guess = _linear_unit(unsure, meanings, request, stored.path)
    units.update(dict.fromkeys(unsure, guess.unit or INTENSITY))
    quantity = request.quantity or _quantity(stored, meanings, request)
    denoised = _is_denoised(samples, units, all(meanings[band].is_native for band in powers))
    holed = [b for b in powers if b in tagged_zero and (not denoised or units[b] == DECIBELS)]
    if not is_ours:
        stored = stored.with_sources(without_fill(stored, [*powers, *held], holed))
    scene = replace(
        stored.with_sources(converted(stored, units)),
        acquisition=replace(
            stored.acquisition,
            noise_subtracted=stored.acquisition.noise_subtracted or denoised,
            quantity=None if quantity == SIGMA0 else quantity,
        ),
        stored_as=f"{SYMBOLS[quantity]}, {' and '.join(sorted(set(units.values())))}".strip(", "),
    )
    is_plain = all(meanings[band].is_native and units[band] == INTENSITY for band in powers)
    if not (is_plain and guess.is_sure):
        is_named = bool(request.quantity or any(meanings[band].quantity for band in powers))
        scene = _with_account(scene, request, is_named, guess.is_sure)
    for band in held:
        scene = _with_ancillary(scene, meanings[band])
    return scene


def _with_account(scene: Scene, request: Request, knows_quantity: bool, knows_unit: bool) -> Scene:
    note = f"The pixels are read as {scene.stored_as}."
    if not knows_quantity:
        note += (
            f" If they are γ0 or β0, which they do not say, set {request.parameter('quantity')}."
        )
    doubt = (
        "The pixels are taken as powers, but could be amplitudes, which would read far too "
        f"bright. If they are, set {request.parameter('unit')} to amplitude."
    )
    warnings = scene.warnings if knows_unit else (*scene.warnings, doubt)
    return replace(scene, notes=(*scene.notes, note), warnings=warnings)


def _is_denoised(samples: Mapping[str, Plane], units: Mapping[str, str], is_native: bool) -> bool:
    """In the scene format, a pixel that is zero in every channel is fill, and so no evidence."""
    is_fill = np.all([found == 0 for found in samples.values()], axis=0) & is_native
    return any(
        # Decibels have no value for a power of 0 or less.
        evidence.is_denoised(np.nan_to_num(linear(with_nan(found, found == 0), DECIBELS)))
        if units[band] == DECIBELS
        else evidence.is_denoised(linear(with_nan(found, is_fill), units[band]))
        for band, found in samples.items()
    )


def _quantity(scene: Scene, meanings: Mapping[str, Meaning], request: Request) -> str:
    """A scene that still waits for its incidence says so in its metadata, not in its names."""
    if scene.acquisition.quantity:
        return scene.acquisition.quantity
    named = {q for band in scene.layout.bands if (q := meanings[band].quantity)}
    if len(named) > 1:
        raise PolSeaError(
            f"{scene.path} mixes {' and '.join(SYMBOLS[name] for name in sorted(named))}. "
            f"Choose the bands of one of them with {request.parameter('bands')}."
        )
    return named.pop() if named else SIGMA0


def _named_units(
    samples: Mapping[str, Plane], meanings: Mapping[str, Meaning], request: Request, where: str
) -> dict[str, str]:
    """The units that are stated, checked against the values, and decibels wherever they show."""
    parameter = request.parameter("unit")
    units: dict[str, str] = {}
    for band, values in samples.items():
        unit = request.unit or meanings[band].unit
        if evidence.is_decibels(values) and unit != DECIBELS:
            if unit:
                raise PolSeaError(
                    f"{where} is negative nearly everywhere, which {unit} cannot be. "
                    f"If it is in decibels, set {parameter} to dB."
                )
            unit = DECIBELS
        if unit == DECIBELS and evidence.cannot_be_decibels(values):
            raise _not_decibels(values, where, parameter)
        if unit:
            units[band] = unit
    return units


def _linear_unit(
    samples: Mapping[str, Plane], meanings: Mapping[str, Meaning], request: Request, where: str
) -> evidence.Guess:
    guess = evidence.power_or_amplitude({band[-2:]: found for band, found in samples.items()})
    named = meanings[next(iter(samples))]
    if request.unit or named.is_native:
        return evidence.Guess(INTENSITY, is_sure=AMPLITUDE not in (guess.unit, named.unit))
    if named.quantity and guess.unit != AMPLITUDE:
        return evidence.Guess(INTENSITY)  # σ0 and γ0 are powers
    if named.quantity or guess.unit is None:
        raise PolSeaError(
            f"{where} could hold powers or amplitudes: its name and its values do not settle "
            f"which. Set {request.parameter('unit')} to intensity or to amplitude."
        )
    return guess


def _not_decibels(values: Plane, where: str, parameter: str) -> PolSeaError:
    middle = np.median(values_in(values))
    if middle < -1:
        return PolSeaError(
            f"{where} has values around {middle:.0f}, which look like decibels times a factor that "
            "the file does not state. Give it its scale, for example with gdal_edit -scale 0.01."
        )
    return PolSeaError(
        f"{where} is said to be in dB, but its values lie around {middle:.3g}, where sea has -35 "
        f"to 0. Set {parameter} to intensity or to amplitude."
    )


def _with_ancillary(scene: Scene, meaning: Meaning) -> Scene:
    """Angles in degrees and noise floors as powers. A band that can be neither is left out."""
    band = meaning.band
    found = sample(scene, [band])[band]
    middle = Rect(0, scene.height // 2, scene.width, 1)
    is_placeholder = not found.size and (scene.read(middle, [band])[band] == 0).all()
    if not is_placeholder and (unit := ancillary_unit(meaning, found)):
        return scene.with_sources(converted(scene, {band: unit}))
    what = "an incidence angle" if band == INCIDENCE else "a positive linear power"
    return replace(
        scene,
        sources=tuple(_Without(source, band) for source in scene.sources),
        warnings=(*scene.warnings, f"The band {band} is not {what}, and is not used."),
    )


def ancillary_unit(meaning: Meaning, found: Plane) -> str | None:
    """INTENSITY if they need no conversion, and None if they cannot be what the band should hold."""
    values = values_in(found)
    if not values.size:
        return INTENSITY
    middle = np.median(values)
    if meaning.band == INCIDENCE:
        return None if not 0 < middle < 90 else RADIANS if middle < np.pi / 2 else INTENSITY
    if middle > 0:
        return INTENSITY
    return DECIBELS if middle > -100 and not meaning.is_native else None


@dataclass(frozen=True)
class _Without:
    source: Source
    hidden: str

    @property
    def bands(self) -> Sequence[str]:
        return [band for band in self.source.bands if band != self.hidden]

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        return self.source.read(rect, bands)
