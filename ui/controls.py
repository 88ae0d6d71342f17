"""Small pieces that the dock's forms are made of."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.gui import QgsDoubleSpinBox, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QWidget,
)


class OptionalNumber(QgsDoubleSpinBox):
    """One step below its range it is not set."""

    def __init__(
        self, limits: tuple[float, float], usual: float, suffix: str, unset: str, decimals: int = 1
    ) -> None:
        super().__init__()
        self._usual = usual
        self.setDecimals(decimals)
        self.setRange(limits[0] - 10**-decimals, limits[1])
        self.setClearValueMode(QgsDoubleSpinBox.ClearValueMode.MinimumValue, unset)
        self.setSuffix(suffix)
        self.setKeyboardTracking(False)
        self.clear()

    def stepBy(self, steps: int) -> None:
        if self.number is None:
            self.setValue(self._usual)
        else:
            super().stepBy(steps)

    @property
    def number(self) -> float | None:
        return None if self.value() == self.minimum() else float(self.value())


class LayerChoice(QgsMapLayerComboBox):
    """`chosen` is not emitted when the box moves by itself, because layers come or go."""

    chosen = pyqtSignal(object)

    def __init__(self, kind: Any) -> None:
        super().__init__()
        self._is_moving = False
        self.setFilters(kind)
        narrow(self)
        model = self.model()
        for signal in (model.rowsAboutToBeInserted, model.rowsAboutToBeRemoved):
            signal.connect(self._begin_move)
        for signal in (model.rowsInserted, model.rowsRemoved):
            signal.connect(self._end_move)
        self.currentIndexChanged.connect(self._announce)

    def show_layer(self, layer: Any) -> None:
        if not self._is_moving:
            self._begin_move()
            self.setLayer(layer)
            self._end_move()

    def _begin_move(self, *_unused: Any) -> None:
        self._is_moving = True

    def _end_move(self, *_unused: Any) -> None:
        self._is_moving = False

    def _announce(self, _index: int) -> None:
        if not self._is_moving:
            self.chosen.emit(self.currentLayer())


class Form(QObject):
    """Controls by name, as the plain values that differ from those they start with."""

    edited = pyqtSignal(object)

    def __init__(self, controls: Mapping[str, Any], parent: Any) -> None:
        super().__init__(parent)
        self._controls, self._is_showing = controls, False
        self._blank = self._read()
        for control in controls.values():
            main = control.metaObject().userProperty().notifySignal().name()
            is_text = isinstance(control, QLineEdit)  # not at every key
            getattr(control, "editingFinished" if is_text else bytes(main).decode()).connect(
                self._announce
            )

    def show(self, values: Mapping[str, Any]) -> None:
        self._is_showing = True
        for name, control in self._controls.items():
            control.metaObject().userProperty().write(control, values.get(name, self._blank[name]))
        self._is_showing = False

    def _read(self) -> dict[str, Any]:
        return {n: c.metaObject().userProperty().read(c) for n, c in self._controls.items()}

    def _announce(self, *_unused: Any) -> None:
        if not self._is_showing:
            self.edited.emit({n: v for n, v in self._read().items() if v != self._blank[n]})


def row_of(*parts: Any) -> Any:
    """Widgets side by side. A text becomes the label of the widget after it."""
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        widget = QLabel(part) if isinstance(part, str) else part
        layout.addWidget(widget, int(not isinstance(widget, (QLabel, QAbstractButton))))
    return row


def narrow(box: Any) -> Any:
    """Lets a combo box shrink below its longest entry."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(4)
    return box


def refill(box: Any, entries: list[str]) -> None:
    """Without a signal, and keeping the choice if it is still there."""
    if entries != [box.itemText(index) for index in range(box.count())]:
        choice = box.currentText()
        box.blockSignals(True)
        box.clear()
        box.addItems(entries)
        box.setCurrentText(choice)
        box.blockSignals(False)
