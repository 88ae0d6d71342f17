"""Figures that hold the scenes and their polygons against each other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...figures import LINE, MARKERS, PALETTE, POINTS, Axis, Figure, Look, Series, span
from .cautions import Section, impossible_level

_ACROSS = {
    "incidence": (Axis("Incidence angle", "°"), 4.0),
    "frequency": (Axis("Radar frequency", "GHz", log=True), 0.5),
    "wind_speed": (Axis("Wind", "m/s"), 2.0),
}
_MOST_NAMED = 12
_WHOLE, *_NAMED = (
    Look(POINTS, marker=marker, hollow=hollow, width=2)
    for hollow, marker in (
        (True, MARKERS[0]),
        *((False, marker) for marker in MARKERS),
        *((True, marker) for marker in MARKERS[1:]),
    )
)
_OTHERS = Look(POINTS, width=0.8)


def compared(sections: Mapping[str, Section]) -> dict[str, list[Figure]]:
    """By what they are drawn against. Points are polygons, or whole scenes where there are none.

    A figure needs two places along its axis. Uncalibrated scenes are not in those of σ0.
    """
    channels = [channel for section in sections.values() for channel in section["channels"]]
    channel = max(("VV", "HH", "VH", "HV", "RV", "LV", "RH", "LH"), key=channels.count)
    quantities = {
        f"sigma0_{channel}_db": Axis(f"Backscatter σ0, {channel}", "dB"),
        f"snr_{channel}_db": Axis(f"Signal over noise, {channel}", "dB"),
        f"k_shape_{channel}": Axis(f"Evenness, K shape ν, {channel}", log=True),
        "phase_std": Axis("Phase spread σφC", "°"),
        "beta1_x2bragg": Axis("Roughness β1", "°"),
    }
    found = {}
    for across, (x, _) in _ACROSS.items():
        figures = (_figure(sections, across, field, y) for field, y in quantities.items())
        if kept := [figure for figure in figures if _is_spread(figure)]:
            found[x.name.lower()] = kept
    return found


def _is_spread(figure: Figure) -> bool:
    places = [place for series in figure.series for place in series.x]
    return bool(places) and max(places) > 1.001 * min(places)


def _values(rows: Sequence[Mapping[str, Any]], across: str, field: str) -> Any:
    pairs = np.array([(row.get(across), row.get(field)) for row in rows], dtype=float).reshape(
        -1, 2
    )
    return pairs[np.isfinite(pairs).all(axis=1)].T


def _figure(sections: Mapping[str, Section], across: str, field: str, y: Axis) -> Figure:
    names = dict.fromkeys(row["polygon"] for each in sections.values() for row in each["polygons"])
    looks, (x, least), series = dict(zip(names, _NAMED)), _ACROSS[across], []
    for index, (name, section) in enumerate(sections.items()):
        if field.startswith("sigma0") and impossible_level(section):
            continue
        colour, group = PALETTE[index % len(PALETTE)], name if len(sections) <= _MOST_NAMED else ""
        if across == "incidence" and (line := _values(section["profile"], across, field)).size:
            look = Look(LINE, colour, width=1.2)
            series.append(Series(line[0], line[1], look, group, "across the swath"))
        for role, look, rows in _points(section, field, looks):
            if (points := _values(rows, across, field)).size:
                series.append(
                    Series(points[0], points[1], replace(look, colour=colour), group, role)
                )
    limits = (
        span([each.x for each in series], x.log, least),
        span([each.y for each in series], y.log, 1 if y.log else 2),
    )
    axes = Axis(x.name, x.unit, limits[0], x.log), Axis(y.name, y.unit, limits[1], y.log)
    return Figure(f"{field}_{across}", y.name, *axes, series)


def _points(
    section: Section, field: str, looks: Mapping[str, Look]
) -> list[tuple[str, Look, list[Mapping[str, Any]]]]:
    """A polygon has the same marker in every scene."""
    if not (polygons := section["polygons"]):
        return [("whole scene", _WHOLE, [_whole(section, field)])]
    named = [(r["polygon"], looks[r["polygon"]], [r]) for r in polygons if r["polygon"] in looks]
    return [*named, ("other polygons", _OTHERS, [r for r in polygons if r["polygon"] not in looks])]


def _whole(section: Section, field: str) -> Mapping[str, Any]:
    """Over a whole swath the trend with range would pass for texture, so that is taken along it."""
    values = [row[field] for row in section["profile"] if row.get(field) is not None]
    if field.startswith("k_shape") and values:
        return {**section["whole"], field: float(np.median(values))}
    return dict(section["whole"])
