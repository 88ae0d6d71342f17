"""What an empty dock says, and the demo that it offers."""

from __future__ import annotations

import tempfile
from typing import Any

from qgis.core import (
    QgsPalLayerSettings,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QPushButton, QVBoxLayout, QWidget

from ..processing_provider.band_styles import apply_style
from ..processing_provider.vector_styles import outline
from ..workflows import Result
from ..workflows.batch.demo import make_demo
from .widgets.cards import plain_label
from .worker import Worker

NO_SCENE = (
    "Add a radar scene: open a product, or drop its zip on the map. "
    "Or try PolSea on a simulated one."
)
NO_SELECTION = (
    "Press Pick and click polygons on the map, or press Draw and drag a rectangle.\n\n"
    "Each polygon gets its own colour here and on the map."
)


class Welcome(QWidget):
    loaded = pyqtSignal(object, object)
    """The demo's scene and polygons."""

    def __init__(self) -> None:
        super().__init__()
        self.advice, self.button = plain_label(), QPushButton("Load the demo scene")
        self.open_button = QPushButton("Open product…")
        self.advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.worker = Worker("PolSea: simulating the demo scene", self)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 12, 24, 12)
        layout.addStretch(1)
        layout.addWidget(self.advice)
        layout.addSpacing(12)
        layout.addWidget(self.open_button, 0, Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(self.button, 0, Qt.AlignmentFlag.AlignCenter)
        layout.addStretch(2)
        self.button.clicked.connect(self._simulate)
        self.worker.produced.connect(self._add_layers)
        self.worker.ended.connect(self._end)

    def say(self, text: str, offers_demo: bool, offers_opening: bool) -> None:
        self.advice.setText(text)
        self.button.setVisible(offers_demo)
        self.open_button.setVisible(offers_opening)

    def cancel(self) -> None:
        self.worker.cancel()
        self._end("")

    def _simulate(self) -> None:
        folder = tempfile.mkdtemp(prefix="polsea-demo-", dir=QgsProcessingUtils.tempFolder())
        self.button.setEnabled(False)
        self.worker.start(lambda monitor: [make_demo(folder, monitor)])

    def _end(self, problem: str) -> None:
        self.button.setEnabled(True)
        if problem:
            self.advice.setText(problem)

    def _add_layers(self, demo: Result) -> None:
        project = QgsProject.instance()
        group = project.layerTreeRoot().insertGroup(0, "PolSea demo (simulated)")
        polygons = _outlined(QgsVectorLayer(demo.outputs["POLYGONS"].path, "Sample polygons"))
        layers = [polygons]
        for name, title in (("PICTURE", "Pauli colours"), ("SCENE", "Demo scene")):
            layers.append(QgsRasterLayer(demo.outputs[name].path, title))
            apply_style(layers[-1], demo.outputs[name])
        for layer in project.addMapLayers(layers, False):
            group.addLayer(layer).setExpanded(False)
        self.loaded.emit(layers[-1], polygons)


def _outlined(layer: Any) -> Any:
    layer.renderer().setSymbol(outline("white"))
    labels = QgsPalLayerSettings()
    labels.fieldName = "name"
    text = labels.format()
    text.setColor(QColor("white"))
    labels.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
    return layer
