"""The bar of the dock's tabs, which all stay in view however narrow it is."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QTabBar

_STYLE = """
QTabBar::tab { padding: 6px 2px; border: none; border-bottom: 1px solid palette(mid) }
QTabBar::tab:selected { border-bottom: 3px solid palette(highlight) }
"""
_SHORT = {
    "Backscatter": "σ0",
    "Statistics": "Stats",
    "Polarimetry": "Polar.",
    "Decomposition": "Decomp.",
    "Azimuth": "Azim.",
}


class Tabs(QTabBar):
    def __init__(self, titles: Iterable[str]) -> None:
        super().__init__()
        self._titles = list(titles)
        self.setElideMode(Qt.TextElideMode.ElideRight)
        self.setUsesScrollButtons(False)
        self.setDrawBase(False)
        self.setStyleSheet(_STYLE)
        for title in self._titles:
            self.setTabToolTip(self.addTab(title), title)

    def fit(self, width: int) -> None:
        cramped = width < 40 * self.fontMetrics().height()
        for index, title in enumerate(self._titles):
            self.setTabText(index, _SHORT.get(title, title) if cramped else title)
