"""The polygons' numbers, to read, to copy, or to add as a layer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
)

from ..csv_text import csv_text
from ..processing_provider.vector_styles import outline
from ..workflows import Table
from .field_names import Topics
from .picking import Picked

_FIELD_TYPES = {int: "long", float: "double", str: "string"}


class Sheet(QTableWidget):
    """A column for each polygon, and a row for each field that any of them has."""

    fitted = pyqtSignal(int)
    """With the height that shows every row."""

    def __init__(self, topics: Topics) -> None:
        super().__init__()
        self.table, self.picked = Table({}), []
        self._topics, self._filter, self._shows_all = topics, "", False
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setAlternatingRowColors(True)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(90)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 4)

    def show_table(self, table: Table, picked: Sequence[Picked]) -> None:
        self.table, self.picked = table, list(picked)
        self._fill()

    def filter(self, text: str) -> None:
        """It searches all fields, by their names and their labels."""
        self._filter = text.strip().lower()
        self._fill()

    def show_all(self, wanted: bool) -> None:
        self._shows_all = wanted
        self._fill()

    def _fields(self) -> list[str]:
        """Those that have values, and pass the filter."""
        labels = {n: label for topic in self._topics.values() for n, label in topic.items()}
        return [
            name
            for name, values in self.table.columns.items()
            if any(value is not None for value in values)
            and self._filter in f"{name} {labels.get(name, '')}".lower()
        ]

    def _rows(self) -> list[tuple[str, str]]:
        """Labels and fields. A topic's heading has no field."""
        fields = self._fields()
        if self._shows_all or self._filter:
            return [(name, name) for name in fields]
        rows = []
        for topic, labels in self._topics.items():
            found = [(label, name) for name, label in labels.items() if name in fields]
            rows += [(topic, ""), *found] if topic and found else found
        return rows

    def _fill(self) -> None:
        rows, bold = self._rows(), self.font()
        bold.setBold(True)
        self.clear()
        self.setRowCount(len(rows))
        self.setColumnCount(len(self.picked))
        for column, each in enumerate(self.picked):
            swatch = QPixmap(10, 10)
            swatch.fill(QColor(each.colour))
            self.setHorizontalHeaderItem(column, QTableWidgetItem(QIcon(swatch), each.name))
        for row, (label, name) in enumerate(rows):
            heading = QTableWidgetItem(label)
            heading.setToolTip(name)
            heading.setFont(self.font() if name else bold)
            self.setVerticalHeaderItem(row, heading)
            for column, value in enumerate(self.table.columns.get(name, ())):
                text = f"{value:.4g}" if isinstance(value, float) else str(value)
                self.setItem(row, column, QTableWidgetItem("" if value is None else text))
        self._fit_rows()

    def _fit_rows(self, *_unused: Any) -> None:
        self.resizeRowsToContents()
        bars = self.horizontalHeader().height() + self.horizontalScrollBar().sizeHint().height()
        self.fitted.emit(self.verticalHeader().length() + bars + 2 * self.frameWidth())

    def copy(self) -> None:
        """All fields that pass the filter, by name and with every digit, for a spreadsheet."""
        rows = [
            ["field", *(each.name for each in self.picked)],
            *([name, *self.table.columns[name]] for name in self._fields()),
        ]
        QApplication.clipboard().setText(csv_text(rows, "\t"))

    def add_as_layer(self) -> None:
        if not self.picked:
            return
        project = QgsProject.instance()
        fields = "&".join(
            f"field={n}:{_FIELD_TYPES[kind]}"
            for n, kind in {"name": str, **self.table.types}.items()
        )
        layer = QgsVectorLayer(f"MultiPolygon?{fields}", "Polygon statistics", "memory")
        layer.setCrs(QgsCoordinateReferenceSystem.fromWkt(self.picked[0].crs))
        features: list[Any] = []
        for each, row in zip(self.picked, self.table.rows()):
            geometry = QgsGeometry()
            geometry.fromWkb(each.shape)
            geometry.convertToMultiType()
            own = QgsCoordinateReferenceSystem.fromWkt(each.crs)
            geometry.transform(QgsCoordinateTransform(own, layer.crs(), project))
            features.append(QgsFeature(layer.fields()))
            features[-1].setGeometry(geometry)
            features[-1].setAttributes([each.name, *row.values()])
        layer.dataProvider().addFeatures(features)
        layer.updateExtents()
        layer.renderer().setSymbol(outline())
        project.addMapLayer(layer)
