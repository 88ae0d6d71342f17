"""Opening a product as a light picture that stands for it, by a button or by a drop."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsSettings
from qgis.gui import QgsCustomDropHandler
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog

from ..dependencies import missing_advice
from ..errors import PolSeaError
from ..processing_provider.styling import show_cautions
from ..scenes.cautions import cautions_in
from ..scenes.gdal_access import open_raster
from ..scenes.origins import product_name
from ..scenes.readers import is_radar_data
from ..workflows import Monitor
from .pictures import delete_old_pictures, picture_folder, picture_of
from .worker import Worker

PAUSE = 10  # ms, in which the window lays itself out and draws
_LAST_FOLDER = "polsea/lastProductFolder"
_DROPPED = (".zip", ".safe", ".xml", ".dim", ".h5", ".ann")  # QGIS itself opens plain rasters


def _opening(source: str, folder: Path, monitor: Monitor) -> Iterator[str]:
    path = picture_of(source, folder, monitor)
    if not missing_advice():
        import_module(".panel", __package__)  # it comes next, and would stall the window
    yield str(path)


class Opener(QObject):
    """One product at a time."""

    opened = pyqtSignal(object)

    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mainWindow())
        self._iface = iface
        self._queue: list[str] = []
        self.worker = Worker("PolSea: opening a product", self)
        self.worker.produced.connect(self._add_layer)
        self.worker.ended.connect(self._end)

    def ask(self, *_unused: Any) -> None:
        path, _ = QFileDialog.getOpenFileName(
            self._iface.mainWindow(),
            "Open a radar product: its zip, or any one of its files",
            QgsSettings().value(_LAST_FOLDER, ""),
        )
        if path:
            QgsSettings().setValue(_LAST_FOLDER, os.path.dirname(path))
            self.open(path)

    def open(self, path: str) -> None:
        self._queue.append(path)
        if len(self._queue) == 1:
            self._start()

    def cancel(self) -> None:
        self._queue = []
        self.worker.cancel()

    def _start(self) -> None:
        self._iface.statusBarIface().showMessage(f"Opening {Path(self._queue[0]).name}…", 5000)
        self.worker.start(partial(_opening, self._queue[0], picture_folder()))

    def _add_layer(self, path: str) -> None:
        project = QgsProject.instance()
        layer = project.addMapLayer(QgsRasterLayer(path, product_name(self._queue[0])), False)
        if layer is None:
            self._complain(f"The picture {path} cannot be opened. Delete it, and try again.")
            return
        root = project.layerTreeRoot()
        nodes = enumerate(
            node.layer() if hasattr(node, "layer") else None for node in root.children()
        )
        under_vectors = (n for n, each in nodes if each is None or isinstance(each, QgsRasterLayer))
        root.insertLayer(next(under_vectors, -1), layer).setExpanded(False)
        self._iface.setActiveLayer(layer)
        show_cautions(cautions_in(open_raster(path).GetMetadata()))
        delete_old_pictures()
        QTimer.singleShot(PAUSE, partial(self._present, layer.id()))

    def _present(self, layer_id: str) -> None:
        if (layer := QgsProject.instance().mapLayer(layer_id)) is not None:
            self.opened.emit(layer)

    def _end(self, problem: str) -> None:
        if problem:
            self._complain(problem)
        self._queue = self._queue[1:]
        if self._queue:
            self._start()

    def _complain(self, problem: str) -> None:
        self._iface.messageBar().pushCritical("PolSea", escape(problem))


class ProductDrop(QgsCustomDropHandler):
    """Whatever is no radar product is left to QGIS."""

    def __init__(self, opener: Opener) -> None:
        super().__init__()
        self._opener = opener

    def handleFileDrop(self, file: str) -> bool:
        try:
            is_product = file.rstrip("/").lower().endswith(_DROPPED) and is_radar_data(file)
        except PolSeaError:
            return False
        if is_product:
            self._opener.open(file)
        return is_product
