"""A figure as plain data. The dock draws it with pyqtgraph, and the report with matplotlib."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

# Okabe and Ito's colours for colour-blind readers, less black and yellow, and two of Paul Tol's.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#999933", "#aa4499")
INK, FAINT = "ink", "faint"
"""Stand for the theme's text colour, and for a paler one."""
LINE, POINTS, REGION, DENSITY, LABELS = "line", "points", "region", "density", "labels"
# Lengths of dashes and gaps, in line widths.
SOLID: tuple[float, ...] = ()
DASHED, DOTTED, DASH_DOT, LONG_DASHED = (4.0, 2.5), (1.0, 2.0), (6.0, 2.0, 1.0, 2.0), (10.0, 3.0)
MARKERS = ("circle", "square", "triangle", "diamond")


@dataclass(frozen=True)
class Axis:
    name: str
    unit: str = ""
    limits: tuple[float, float] | None = None
    """None follows the data."""
    log: bool = False
    ticks: Mapping[float, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def entry(self, value: float) -> float | str:
        """As a table gives it. Where ticks name things, and not amounts, it is the nearest's name."""
        return value if self.unit else self.ticks.get(round(value), value)


@dataclass(frozen=True)
class Look:
    kind: str = LINE
    colour: str = INK
    dashes: tuple[float, ...] = SOLID
    marker: str = MARKERS[0]
    hollow: bool = False
    width: float = 1.5
    """Of a line, or in the same proportion of a marker."""
    opacity: float = 0.12
    """Of a region."""


@dataclass(frozen=True)
class Series:
    """The legend explains colours by `group`, and the kinds of line and marker by `role`."""

    x: Any
    y: Any
    look: Look
    group: str = ""
    role: str = ""
    errors: Any = None
    values: Any = None
    """For a density: counts by x and y, which are then the edges of its cells."""
    texts: Sequence[str] = ()


@dataclass(frozen=True)
class Figure:
    key: str
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    reason: str = ""
    """Why there is nothing to draw."""
    note: str = ""

    def legend(self) -> dict[str, Look]:
        shown = [s for s in self.series if s.look.kind != LABELS]
        entries = {s.group: Look(REGION, s.look.colour, opacity=1) for s in shown if s.group}
        for series in shown:
            if series.role and series.role not in entries:
                colour = INK if series.group else series.look.colour
                entries[series.role] = replace(series.look, colour=colour)
        return entries

    def limits(self, name: str) -> tuple[float, float]:
        """Of the axis "x" or "y"."""
        axis = getattr(self, name)
        return axis.limits or span([getattr(s, name) for s in self.series], axis.log)

    def rows(self) -> Iterator[list[Any]]:
        """Its data, for a CSV file."""
        yield ["group", "series", self.x.label, self.y.label, "error", "count"]
        for s in self.series:
            if s.look.kind == DENSITY:
                for i, j in zip(*np.nonzero(s.values)):
                    x, y = s.x[i : i + 2].mean(), s.y[j : j + 2].mean()
                    yield [s.group, s.role, float(x), float(y), None, int(s.values[i, j])]
            elif s.look.kind != LABELS and (s.group or s.role):
                errors = np.full(len(s.x), np.nan) if s.errors is None else s.errors
                for x, y, error in zip(*(map(float, each) for each in (s.x, s.y, errors))):
                    if np.isfinite(x + y):
                        known_error = error if np.isfinite(error) else None
                        yield [s.group, s.role, self.x.entry(x), y, known_error, None]


def span(
    columns: Sequence[Any], log: bool = False, least: float = 0, margin: float = 0.06
) -> tuple[float, float]:
    """Limits that hold all the values. `least` is the narrowest span, in decades on a log axis."""
    values = np.concatenate([np.empty(0), *(np.ravel(column).astype(float) for column in columns)])
    values = values[np.isfinite(values)]
    values = np.log10(values[values > 0]) if log else values
    low, high = (values.min(), values.max()) if values.size else (0, 1)
    half = max((high - low) * (0.5 + margin), least / 2) or 0.5
    low, high = (low + high) / 2 - half, (low + high) / 2 + half
    return (float(10**low), float(10**high)) if log else (float(low), float(high))


def density_opacity(counts: Any) -> Any:
    """From 0 to 1. Any filled cell shows, and the root keeps the skirts visible."""
    return np.where(counts > 0, 0.12 + 0.88 * np.sqrt(counts / max(counts.max(), 1)), 0)
