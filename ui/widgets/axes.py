"""An axis that may be logarithmic, with ticks that read well in a narrow dock."""

from __future__ import annotations

import math
from html import escape
from typing import Any

import numpy as np

from ...figures import Axis
from .qt import pg
from .theme import Theme

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PIXELS_PER_TICK = {"bottom": 52, "left": 32}


class AxisItem(pg.AxisItem):
    """A logarithmic axis is drawn in decades, and labelled with the values."""

    def __init__(self, side: str) -> None:
        self.axis = Axis("")
        super().__init__(side, maxTickLength=-4)
        self.enableAutoSIPrefix(False)

    def describe(self, axis: Axis, theme: Theme, font: Any) -> None:
        self.axis = axis
        self.setPen(theme.hairline())
        self.setTextPen(pg.mkPen(theme.ink))
        self.setStyle(tickFont=font, tickTextOffset=4, hideOverlappingLabels=False)
        self.setLabel(escape(axis.label), color=theme.ink)
        self.label.setFont(font)

    def place(self, values: Any) -> Any:
        values = np.asarray(values, dtype=float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.axis.log else values

    def value(self, place: float) -> float:
        return 10 ** min(place, 300) if self.axis.log else place

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        room = max(size / _PIXELS_PER_TICK[self.orientation], 2)
        if not (high > low and math.isfinite(high - low)):
            return []
        if self.axis.ticks:
            return [(1, [tick for tick in self.axis.ticks if low <= tick <= high])]
        if self.axis.log and 0.6 < high - low < room / 2.5:
            decades = range(math.floor(low), math.ceil(high))
            ticks = [decade + math.log10(step) for decade in decades for step in (1, 2, 5)]
            return [(1, [tick for tick in ticks if low <= tick <= high])]
        if self.axis.log and high - low <= 0.6:
            return [
                (1, [math.log10(tick) for tick in _even(self.value(low), self.value(high), room)])
            ]
        return [(1, _even(low, high, min(room, high - low) if self.axis.log else room))]

    def tickStrings(self, places: list[float], _scale: float, _spacing: float) -> list[str]:
        return [self.axis.ticks.get(place) or self._label(place) for place in places]

    def _label(self, place: float) -> str:
        if self.axis.log and not -2 <= place <= 3 and place == round(place):
            return "10" + str(round(place)).translate(_RAISED)
        value = self.value(place)
        return f"{'−' if value < 0 else ''}{abs(value):.6g}"


def _even(low: float, high: float, count: float) -> list[float]:
    least = (high - low) / count or 1
    decade = 10 ** math.floor(math.log10(least))
    step = next(decade * size for size in (1, 2, 5, 10) if decade * size >= least * 0.999)
    return [
        n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]
