"""Figures with their notes and their menu, in as many columns as there is room for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from ...errors import PolSeaError
from ...figures import Figure
from .canvas import Canvas
from .export import FORMATS, export
from .qt import Qt, QtCore, QtWidgets, Signal
from .theme import Theme

_NARROWEST, _LOWEST = 400, 220


def plain_label(text: str = "") -> Any:
    """It wraps, and never takes a user's text for markup."""
    label = QtWidgets.QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


class Card(QtWidgets.QFrame):
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self.canvas, self.heading, self.caption = Canvas(), plain_label(), plain_label()
        self.readout = QtWidgets.QLabel(self.canvas)
        self.readout.hide()
        self.canvas.pointed.connect(self._show_position)
        self._save = QtWidgets.QToolButton(self.canvas)
        self._save.setText("Save")
        self._save.setAutoRaise(True)
        self._save.setPopupMode(QtWidgets.QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QtWidgets.QMenu(self)
        for suffix, name in FORMATS.items():
            menu.addAction(f"{name}…").triggered.connect(partial(self._ask, suffix))
        self._save.setMenu(menu)
        self.heading.setStyleSheet("font-weight: bold")
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 4)
        layout.setSpacing(0)
        for label in (self.heading, self.caption):
            label.setContentsMargins(8, 2, 8, 2)
        layout.addWidget(self.heading)
        layout.addWidget(self.canvas)
        layout.addWidget(self.caption, 1)
        self.setObjectName("card")

    def draw(self, figure: Figure) -> None:
        self.figure, theme = figure, Theme.of(self.window())
        self.setStyleSheet(
            f"#card, QLabel, QToolButton {{ background: {theme.paper}; color: {theme.ink} }}"
        )
        self.heading.setText(figure.title)
        self.heading.setVisible(bool(figure.reason))
        self.canvas.setVisible(not figure.reason)
        self.caption.setText(figure.reason or figure.note)
        self.caption.setStyleSheet(f"font-size: {max(self.font().pointSizeF() - 1, 8)}pt")
        if not figure.reason:
            self.canvas.draw(figure, theme)

    def _show_position(self, text: str) -> None:
        self.readout.setText(text)
        self.readout.setGeometry(4, 2, self._save.x() - 4, self._save.height())
        self.readout.setVisible(bool(text))

    def _ask(self, suffix: str, _checked: bool = False) -> None:
        name = f"{self.figure.key if self.figure else 'plot'}.{suffix}"
        path, _ = QtWidgets.QFileDialog.getSaveFileName(
            self, "Save the plot", name, f"{FORMATS[suffix]} (*.{suffix})"
        )
        if path:
            self.save(path if path.rpartition(".")[2].lower() in FORMATS else f"{path}.{suffix}")

    def save(self, path: str) -> None:
        try:
            export(self.canvas, path)
        except PolSeaError as error:
            self.failed.emit(str(error))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._save.adjustSize()
        self._save.move(self.width() - self._save.width() - 2, 0)


class Gallery(QtWidgets.QScrollArea):
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.cards: dict[str, Card] = {}
        self._figures: Sequence[Figure] = ()
        self._waiting: list[Figure] = []
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._draw_next)
        self.setWidgetResizable(True)
        self.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(QtWidgets.QWidget())
        page = QtWidgets.QVBoxLayout(self.widget())
        page.setContentsMargins(0, 0, 0, 0)
        self._grid = QtWidgets.QGridLayout()
        page.addLayout(self._grid)
        page.addStretch(1)

    @property
    def is_drawing(self) -> bool:
        return bool(self._waiting)

    def show_figures(self, figures: Sequence[Figure]) -> None:
        """They are drawn one at a time, so that the window stays alive in between."""
        self._figures, self._waiting = figures, list(figures)
        for key in set(self.cards) - {figure.key for figure in figures}:
            card = self.cards.pop(key)
            self._grid.removeWidget(card)
            card.hide()
            card.deleteLater()
        self._timer.start(0)

    def append(self, widget: Any) -> None:
        """Under the figures, and scrolling with them."""
        page = self.widget().layout()
        page.insertWidget(page.count() - 1, widget)

    def _draw_next(self) -> None:
        if not self._waiting:
            self._timer.stop()
            return
        figure = self._waiting.pop(0)
        if figure.key not in self.cards:
            self.cards[figure.key] = Card()
            self.cards[figure.key].failed.connect(self.failed)
        self._arrange()
        self.cards[figure.key].draw(figure)

    def _arrange(self) -> None:
        width, count = self.viewport().width(), max(len(self._figures), 1)
        rows = math.ceil(count / max(width // _NARROWEST, 1))
        columns = math.ceil(count / rows)  # as few as fill these rows
        roomy = max(self.viewport().height() // rows - 50, 330)
        roomy = min(roomy, max(self.viewport().height(), _LOWEST))  # never taller than is seen
        # Those that only say why they are empty go last.
        ordered = sorted(self._figures, key=lambda figure: bool(figure.reason))
        for index, figure in enumerate(ordered):
            if card := self.cards.get(figure.key):
                card.canvas.setFixedHeight(min(max(int(0.8 * width / columns), 300), roomy))
                self._grid.addWidget(card, *divmod(index, columns))
        for column in range(self._grid.columnCount()):
            self._grid.setColumnStretch(column, int(column < columns))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._arrange()

    def changeEvent(self, event: Any) -> None:
        if event.type() == QtCore.QEvent.Type.PaletteChange and hasattr(self, "_timer"):
            self.show_figures(self._figures)
        super().changeEvent(event)
