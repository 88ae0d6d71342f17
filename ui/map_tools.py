"""Map tools: pick polygons with plain clicks, or draw one."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFeatureRequest, QgsGeometry, QgsRectangle
from qgis.gui import QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..processing_provider.compat import POLYGON
from .picking import Picking

_DRAG = 8  # pixels


class PickTool(QgsMapTool):
    hint = "A click selects the polygon under it, or takes it out. One beside them clears."

    def __init__(self, canvas: Any, picking: Picking) -> None:
        super().__init__(canvas)
        self._picking = picking
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def canvasReleaseEvent(self, event: Any) -> None:
        hits = []
        for layer in self._picking.layers:
            point = self.toLayerCoordinates(layer, event.mapPoint())
            near = layer.getFeatures(
                QgsFeatureRequest(QgsRectangle(point, point)).setNoAttributes()
            )
            hits += [
                (f.geometry().area(), f.id(), layer) for f in near if f.geometry().contains(point)
            ]
        if not hits:
            for layer in self._picking.layers:
                layer.removeSelection()
            return
        _, number, layer = min(hits, key=lambda hit: hit[0])
        (layer.deselect if number in layer.selectedFeatureIds() else layer.select)(number)


class DrawTool(QgsMapTool):
    hint = "Drag a rectangle, or click the corners and end with a right click."

    def __init__(self, canvas: Any, picking: Picking) -> None:
        super().__init__(canvas)
        self._picking = picking
        self._corners: list[Any] = []
        self._pressed: Any = None
        self._band: Any = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasPressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self._corners:
            self._pressed = event.pos(), event.mapPoint()

    def canvasMoveEvent(self, event: Any) -> None:
        shape = self._dragged(event) or QgsGeometry.fromPolygonXY(
            [[*self._corners, event.mapPoint()]]
        )
        if self._band is None:
            self._band = QgsRubberBand(self.canvas(), POLYGON)
            self._band.setColor(QColor(255, 255, 255, 70))
            self._band.setStrokeColor(QColor("white"))
            self._band.setWidth(2)
        self._band.setToGeometry(shape, None)

    def canvasReleaseEvent(self, event: Any) -> None:
        shape, self._pressed = self._dragged(event), None
        if shape is None and event.button() == Qt.MouseButton.LeftButton:
            self._corners.append(event.mapPoint())
            return
        if shape is None and len(self._corners) >= 3:
            shape = QgsGeometry.fromPolygonXY([self._corners])
        self._forget()
        if shape is not None:
            self._picking.add_drawn(shape)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._forget()

    def deactivate(self) -> None:
        self._forget()
        super().deactivate()

    def _dragged(self, event: Any) -> Any:
        if self._pressed is None or (event.pos() - self._pressed[0]).manhattanLength() < _DRAG:
            return None
        return QgsGeometry.fromRect(QgsRectangle(self._pressed[1], event.mapPoint()))

    def _forget(self) -> None:
        if self._band is not None:
            self.canvas().scene().removeItem(self._band)
        self._corners, self._pressed, self._band = [], None, None
