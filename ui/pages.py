"""The dock's tabs about the selected polygons. Each makes its content in the background."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from ..scenes.looking import look_direction
from ..workflows import Monitor, Table
from ..workflows.engine.monitor import Stage
from ..workflows.engine.options import WIND_LIMITS
from ..workflows.engine.table_outputs import write_tables
from ..workflows.plots import GROUPS, ICE, Patch, View, levels
from ..workflows.regions import rows
from ..workflows.regions.wind import Wind
from . import field_names
from .controls import OptionalNumber, narrow, refill, row_of
from .sheet import Sheet
from .surveying import Surveying
from .widgets.cards import Gallery
from .worker import Work

_CHANNEL_ORDER = ("VV", "HH", "HV", "VH", "RV", "RH", "LV", "LH")


class Choices(QWidget):
    """The controls that change a figure and no measurement. The pages lay them out."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.channels = [narrow(QComboBox()) for _ in range(2)]
        self.wind = OptionalNumber(WIND_LIMITS, 7, " m/s", "not set")
        self.wind_from = OptionalNumber((0, 360), 0, "°", "any", 0)
        self.wind_from.setSingleStep(15)
        self.wind_from.setToolTip("Where the wind blows from, clockwise from north")
        self.coherence, self.coherence_label = QSlider(Qt.Orientation.Horizontal), QLabel()
        self.coherence.setRange(50, 100)
        self.coherence.setValue(100)
        self.coherence.setToolTip("The temporal coherence of the X2-Bragg curves")
        self.filtered = QCheckBox("Noise filter")
        for box in self.channels:
            box.currentTextChanged.connect(self._choose_channel)
        for signal in (
            self.wind.valueChanged,
            self.wind_from.valueChanged,
            self.coherence.valueChanged,
            self.filtered.toggled,
        ):
            signal.connect(self.changed)
        self.coherence.valueChanged.connect(self._label_coherence)
        self._label_coherence()

    @property
    def controls(self) -> dict[str, Any]:
        return {n: getattr(self, n) for n in ("wind", "wind_from", "coherence", "filtered")}

    def _label_coherence(self) -> None:
        self.coherence_label.setText(f"ρtemp {self.coherence.value() / 100:.2f}")

    def _choose_channel(self, channel: str) -> None:
        for box in self.channels:
            box.setCurrentText(channel)
        self.changed.emit()

    def view(self, surveying: Surveying) -> View:
        plan = surveying.finished[0][1].plan
        for box in self.channels:
            refill(box, sorted(plan.channels, key=_CHANNEL_ORDER.index))
        look = look_direction(plan.scene)
        self.wind_from.setEnabled(look is not None)
        wind = Wind.seen(self.wind.number, None if look is None else self.wind_from.number, look)
        return View(
            self.channels[0].currentText(),
            wind,
            self.coherence.value() / 100,
            self.filtered.isChecked(),
        )


class Page(QWidget):
    def __init__(self, title: str, *parts: Any) -> None:
        super().__init__()
        self.title = title
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 4, 2, 2)
        for part in parts:
            layout.addWidget(part)

    def work(self, surveying: Surveying, view: View) -> Work:
        raise NotImplementedError

    def show_result(self, result: Any) -> None:
        raise NotImplementedError


def _figuring(builders: Sequence[Any], patches: Sequence[Patch], view: View) -> Work:
    def work(monitor: Monitor) -> Iterator[Any]:
        figures = []
        for builder in builders if patches else ():
            monitor.checkpoint()
            figures.append(builder(patches, view))
        yield figures

    return work


class PlotPage(Page):
    def __init__(self, title: str, *controls: Any) -> None:
        self.gallery = Gallery()
        super().__init__(title, *([row_of(*controls)] if controls else []), self.gallery)

    def work(self, surveying: Surveying, view: View) -> Work:
        return _figuring(GROUPS[self.title], surveying.patches, view)

    def show_result(self, result: Any) -> None:
        self.gallery.show_figures(result)


class BackscatterPage(PlotPage):
    def work(self, surveying: Surveying, view: View) -> Work:
        patches, against_range = surveying.patches, super().work(surveying, view)

        def work(monitor: Monitor) -> Iterator[Any]:
            for figures in against_range(monitor):
                lacks_range = bool(figures[0].reason)
                yield [levels.levels(patches, view), *figures] if lacks_range else figures

        return work


class IcePage(PlotPage):
    def work(self, surveying: Surveying, view: View) -> Work:
        """Polygons of one class take its name, and the colour of the first."""
        found = [(each, survey) for each, survey in surveying.finished if survey.tally.samples]
        colours = {each.kind: each.colour for each, _ in reversed(found)}
        return _figuring(ICE, [Patch(e.kind, colours[e.kind], s) for e, s in found], view)


def _tabulating(surveying: Surveying, wind: Wind) -> Work:
    """The table of Polygon statistics, with the same notes."""
    finished, cautions = surveying.finished, [*surveying.cautions, *wind.cautions]

    def work(monitor: Monitor) -> Iterator[Any]:
        found, log = [], Stage(monitor)
        log.warnings += cautions
        for _, survey in finished:
            monitor.checkpoint()
            found.append(rows.polygon_row(survey, wind.over(survey)))
        table = Table.of_rows(found, rows.polygon_fields(finished[0][1].plan.channels))
        noted = write_tables("polygonstats", {}, {}, lambda: {"OUTPUT": table}, log)
        yield noted.tables["OUTPUT"], [each for each, _ in finished]

    return work


class DecompositionPage(PlotPage):
    def __init__(self) -> None:
        super().__init__("Decomposition")
        self.sheet = Sheet(field_names.DECOMPOSITION)
        self.sheet.fitted.connect(self.sheet.setFixedHeight)
        self.gallery.append(self.sheet)

    def work(self, surveying: Surveying, view: View) -> Work:
        parts = (
            super().work(surveying, view),
            _tabulating(surveying, replace(view.wind, speed=None)),
        )
        return lambda monitor: zip(*(part(monitor) for part in parts))

    def show_result(self, result: Any) -> None:
        super().show_result(result[0])
        self.sheet.show_table(*result[1])
        self.sheet.setVisible(bool(self.sheet.rowCount()))


class SummaryPage(Page):
    def __init__(self) -> None:
        self.sheet, search = Sheet(field_names.SUMMARY), QLineEdit()
        self.all_fields = QCheckBox("All")
        self.copy_button, self.layer_button = QPushButton("Copy"), QPushButton("Add as layer")
        controls = row_of(search, self.all_fields, self.copy_button, self.layer_button)
        super().__init__("Summary", controls, self.sheet)
        self.all_fields.setToolTip("Every field of Polygon statistics, by its name")
        self.all_fields.toggled.connect(self.sheet.show_all)
        search.setPlaceholderText("Find a field")
        search.setClearButtonEnabled(True)
        search.textChanged.connect(self.sheet.filter)
        self.copy_button.clicked.connect(self.sheet.copy)
        self.layer_button.clicked.connect(self.sheet.add_as_layer)

    def work(self, surveying: Surveying, view: View) -> Work:
        return _tabulating(surveying, view.wind)

    def show_result(self, result: Any) -> None:
        self.sheet.show_table(*result)


def polygon_pages(choices: Choices) -> Sequence[Page]:
    return [
        BackscatterPage(
            "Backscatter", choices.channels[0], "Wind", choices.wind, "from", choices.wind_from
        ),
        PlotPage("Statistics", "Channel", choices.channels[1]),
        PlotPage("Polarimetry", choices.filtered, choices.coherence_label, choices.coherence),
        DecompositionPage(),
        IcePage("Ice"),
        SummaryPage(),
    ]
