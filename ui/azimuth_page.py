"""The tab that fits azimuth harmonics to a table."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from qgis.core import QgsProcessingUtils, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QPushButton, QSpinBox, QVBoxLayout, QWidget

from ..processing_provider import compat
from ..workflows import Monitor
from ..workflows.engine.columns import UNITS
from ..workflows.engine.modelling.tilted_ratio import TILTED_WINDS
from ..workflows.plots import azimuth, grazing
from ..workflows.plots.overlays import SHORT_NAMES, Overlays
from .azimuth_work import MODEL_FREQUENCIES, Fitted, fitted, flight_file, reader_of
from .controls import Form, OptionalNumber, narrow, refill, row_of
from .widgets.cards import Gallery, plain_label
from .worker import Worker

_HINT = (
    "Choose a table with the columns azimuth, incidence or grazing, and σ0 such as sigma0_VV_db. "
    "It can be your own, or the merged polygon statistics of passes from many directions."
)
_FLIGHT = "Circular flight (simulated)"
_FLIGHT_RING = "42°"  # that of Fig. 14 in Guerraou et al. (2016)
_OVERVIEWS = ("a few", "all, as the axis")


class AzimuthPage(QWidget):
    title = "Azimuth"

    def __init__(self) -> None:
        super().__init__()
        self._make_controls()
        self.message, self.gallery = plain_label(_HINT), Gallery()
        self.worker = Worker("PolSea: fitting azimuth harmonics", self)
        named = ("unit", "upwind", "wind", "frequency", "spectrum")
        self._form = Form({name: getattr(self, name) for name in named}, self)
        self._fitted: Fitted | None = None
        self._overlays, self._first_ring = Overlays(), ""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 4, 2, 2)
        layout.addWidget(row_of("Table", self.table, "Unit", self.unit))
        layout.addWidget(row_of("Grazing", self.grazing, "Upwind at", self.upwind))
        layout.addWidget(row_of("Wind", self.wind, self.frequency, "Spectrum", self.spectrum))
        layout.addWidget(self.message)
        layout.addWidget(self.flight_button, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addWidget(self.gallery, 1)
        for signal, slot in (
            (self.table.layerChanged, self._fit),
            (self.unit.currentIndexChanged, self._fit),
            (self.upwind.valueChanged, self._fit),
            (self.wind.valueChanged, self._model),
            (self.frequency.valueChanged, self._model),
            (self.spectrum.currentIndexChanged, self._model),
            (self.grazing.currentIndexChanged, self._draw),
            (self.flight_button.clicked, self._simulate),
            (self.worker.produced, self._receive),
            (self.worker.ended, self._end),
        ):
            signal.connect(slot)

    def forget(self) -> None:
        """One project's values must not pass to the next."""
        self._form.show({})
        self._fit()

    def _make_controls(self) -> None:
        self.table = narrow(QgsMapLayerComboBox())
        self.table.setFilters(compat.VECTOR_LAYERS)
        self.table.setAllowEmptyLayer(True)
        self.table.setLayer(None)
        self.grazing, self.unit, self.spectrum = (narrow(QComboBox()) for _ in range(3))
        self.grazing.setToolTip(
            "The grazing angles to draw round the compass, or all along the x axis"
        )
        self.unit.addItems(["by name", *UNITS[1:]])
        self.upwind = QSpinBox()
        self.upwind.setRange(0, 359)
        self.upwind.setSuffix("°")
        self.upwind.setKeyboardTracking(False)
        self.wind = OptionalNumber(TILTED_WINDS, 8, " m/s", "table's m/s")
        self.wind.setToolTip("The wind of the GO-SSA curves, if the table has no column wind")
        self.frequency = OptionalNumber(MODEL_FREQUENCIES, 9.65, " GHz", "table's GHz", 2)
        self.frequency.setToolTip("The radar's frequency, if the table has no column frequency")
        self.spectrum.addItems(["all three", *SHORT_NAMES.values()])
        self.spectrum.setToolTip("The wave spectrum of the GO-SSA curves")
        self.flight_button = QPushButton("Load a simulated circular flight")

    def _simulate(self, *_unused: Any) -> None:
        folder = tempfile.mkdtemp(prefix="polsea-flight-", dir=QgsProcessingUtils.tempFolder())
        self._say("Simulating…")
        self.worker.start(partial(flight_file, os.path.join(folder, "circular_flight.gpkg")))

    def _fit(self, *_unused: Any) -> None:
        self._fitted, self._overlays = None, Overlays()
        self._draw()
        self._model()

    def _model(self, *_unused: Any) -> None:
        """Fits the table too, unless that is done."""
        self.worker.cancel()
        layer = self.table.currentLayer()
        self.flight_button.setVisible(layer is None)
        if layer is None:
            self._say(_HINT)
            return
        known, read = self._fitted, reader_of(layer)
        unit, upwind = UNITS[self.unit.currentIndex()], self.upwind.value()
        spectra = [s for s, name in SHORT_NAMES.items() if name == self.spectrum.currentText()]
        state = spectra or list(SHORT_NAMES), self.wind.number, self.frequency.number

        def work(monitor: Monitor) -> Iterator[Any]:
            found = known or fitted(read, unit, upwind, monitor)
            yield found, Overlays()
            yield found, found.overlays(*state, monitor)

        self._say("Fitting…")
        self.worker.start(work)

    def _receive(self, result: Any) -> None:
        if isinstance(result, str):
            self._first_ring = _FLIGHT_RING
            self.table.setLayer(QgsProject.instance().addMapLayer(QgsVectorLayer(result, _FLIGHT)))
            return
        self._fitted, self._overlays = result
        refill(self.grazing, [*_OVERVIEWS, *(f"{angle:.3g}°" for angle in result[0].circles)])
        if self._first_ring:
            self.grazing.setCurrentText(self._first_ring)
            self._first_ring = ""
        self._draw()

    def _draw(self, *_unused: Any) -> None:
        if self._fitted is None:
            figures = []
        elif self.grazing.currentText() == _OVERVIEWS[1]:
            figures = grazing.figures(self._fitted.circles, self._overlays)
        else:
            chosen = [None, None, *self._fitted.circles][max(self.grazing.currentIndex(), 0)]
            figures = azimuth.figures(self._fitted.circles, chosen, self._overlays)
        self.gallery.show_figures(figures)

    def _end(self, problem: str) -> None:
        cautions = self._fitted.cautions if self._fitted else ()
        self._say(problem or " ".join([*cautions, self._overlays.remark]))

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setVisible(bool(text))
