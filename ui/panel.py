"""The dock's content: a scene, its selected polygons, and the tabs that follow them."""

from __future__ import annotations

from functools import partial
from html import escape
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import (
    QProgressBar,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ..processing_provider import compat
from ..processing_provider.placing import place_layers
from ..workflows.batch import demo
from .azimuth_page import AzimuthPage
from .controls import Form, LayerChoice
from .header import header
from .map_tools import DrawTool, PickTool
from .opening import Opener
from .pages import Choices, Page, PlotPage, polygon_pages
from .picking import Picking
from .remarks import Remarks, remarks_on
from .scene_page import ScenePage
from .settings import SettingsBox
from .state import POLYGONS, SCENE, DockState
from .surveying import Surveying
from .tabs import Tabs
from .welcome import NO_SCENE, NO_SELECTION, Welcome
from .worker import Worker

_SETTLING = 30  # ms, for a burst of signals to end
_PROGRESS_STYLE = """
QProgressBar { border: none; background: transparent }
QProgressBar::chunk { background: palette(highlight) }
"""
_SMALLEST = 370, 160  # pixels, of the pages


class Panel(QWidget):
    """It shows the state and reports the user's choices to it, and keeps none of its own."""

    def __init__(self, iface: Any, state: DockState, opener: Opener) -> None:
        super().__init__()
        self._canvas, self._bar = iface.mapCanvas(), iface.messageBar()
        self.state, self.opener = state, opener
        self.scene, self.polygons = map(LayerChoice, (compat.RASTER_LAYERS, compat.POLYGON_LAYERS))
        self.scene.setExcludedProviders(["wms", "wcs", "arcgismapserver"])
        self.picking, self.surveying = Picking(self._canvas, state, self), Surveying(self)
        self.figuring = Worker("PolSea: preparing plots", self)
        self.settings, self.choices, self.welcome = SettingsBox(), Choices(), Welcome()
        self._form = Form({**self.settings.controls, **self.choices.controls}, self)
        self.pick_tool, self.draw_tool = (
            kind(self._canvas, self.picking) for kind in (PickTool, DrawTool)
        )
        *plots, summary = polygon_pages(self.choices)
        self.azimuth, self.facts = AzimuthPage(), ScenePage()
        self.pages: list[Any] = [*plots, self.azimuth, summary, self.facts]
        self.tabs, self.stack = Tabs(page.title for page in self.pages), QStackedWidget()
        self.status, self.progress = Remarks(), QProgressBar()
        self._problem, self._page_in_work = "", self.pages[0]
        self._survey_soon, self._show_soon = self._timer(self._survey), self._timer(self._show)
        self._lay_out()
        self._connect()
        self._offer_all_layers()
        self._show()

    @property
    def page(self) -> Any:
        return self.pages[self.tabs.currentIndex()]

    @property
    def is_busy(self) -> bool:
        waiting = self._survey_soon.isActive() or self._show_soon.isActive()
        drawing = hasattr(self.page, "gallery") and self.page.gallery.is_drawing
        workers = (*self.findChildren(Worker), self.opener.worker)
        return bool(waiting or drawing or any(worker.task for worker in workers))

    def show_facts(self) -> None:
        self.tabs.setCurrentIndex(self.pages.index(self.facts))

    def shut_down(self) -> None:
        QgsProject.instance().layersAdded.disconnect(self._offer_layers)
        QgsProject.instance().layersRemoved.disconnect(self._offer_all_layers)
        for part in (self.scene, self.polygons, self.azimuth.table, *self.findChildren(QTimer)):
            part.blockSignals(True)
        for worker in self.findChildren(Worker):
            worker.cancel()
        self._put_tools_away()
        for tool in (self.pick_tool, self.draw_tool):
            tool.deleteLater()

    def _put_tools_away(self) -> None:
        for tool in (self.pick_tool, self.draw_tool):
            self._canvas.unsetMapTool(tool)
        self.picking.clear_marks()

    def resizeEvent(self, event: Any) -> None:
        self.tabs.fit(self.width())

    def showEvent(self, event: Any) -> None:
        self._survey_soon.start()

    def hideEvent(self, event: Any) -> None:
        self._survey_soon.start()

    def _timer(self, slot: Any) -> Any:
        timer = QTimer(self)
        timer.setSingleShot(True)
        timer.setInterval(_SETTLING)
        timer.timeout.connect(slot)
        return timer

    def _lay_out(self) -> None:
        for page in self.pages:
            self.stack.addWidget(page)
        self.stack.addWidget(self.welcome)
        self.stack.setMinimumSize(*_SMALLEST)  # or the largest page would size the window
        self.stack.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.progress.setStyleSheet(_PROGRESS_STYLE)
        self.progress.setTextVisible(False)
        self.progress.setFixedHeight(4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.setSpacing(3)
        layout.addLayout(
            header(self.scene, self.opener, self.polygons, self.pick_tool, self.draw_tool)
        )
        for widget in (self.settings, self.tabs, self.progress, self.stack, self.status):
            layout.addWidget(widget, int(widget is self.stack))

    def _connect(self) -> None:
        QgsProject.instance().layersAdded.connect(self._offer_layers)
        QgsProject.instance().layersRemoved.connect(self._offer_all_layers)
        self.scene.chosen.connect(partial(self.state.choose, SCENE))
        self.polygons.chosen.connect(partial(self.state.choose, POLYGONS))
        self._form.edited.connect(self.state.set_settings)
        self.state.changed.connect(self._show_state)
        for slot in (self._put_tools_away, self.welcome.cancel, self.azimuth.forget):
            self.state.replaced.connect(slot)
        self.picking.changed.connect(self._follow_selection)
        self.welcome.open_button.clicked.connect(self.opener.ask)
        for signal in (self.surveying.changed, self.choices.changed, self.tabs.currentChanged):
            signal.connect(self._refresh)
        for worker in (self.surveying.worker, self.welcome.worker, self.opener.worker):
            worker.progressed.connect(self._advance)
        self.opener.worker.ended.connect(self._refresh)
        self.surveying.worker.ended.connect(self._end_survey)
        self.figuring.produced.connect(self._fill_page)
        self.figuring.ended.connect(self._end_figuring)
        self.welcome.loaded.connect(self._use_demo)
        for page in self.pages:
            if isinstance(page, (PlotPage, AzimuthPage)):
                page.gallery.failed.connect(self._complain)

    def _offer_layers(self, layers: list[Any]) -> None:
        self.state.fill_gaps(layers)
        self._show_state()

    def _offer_all_layers(self, *_unused: Any) -> None:
        self._offer_layers(list(QgsProject.instance().mapLayers().values()))

    def _show_state(self) -> None:
        self.scene.show_layer(self.state.layer(SCENE))
        self.polygons.show_layer(self.state.layer(POLYGONS))
        self._form.show(self.state.settings)
        self.settings.setEnabled(self.state.layer(SCENE) is not None)
        if not self._survey_soon.isActive():
            self._survey_soon.start()

    def _follow_selection(self) -> None:
        if self.page is self.facts and self.picking.count:
            self.tabs.setCurrentIndex(0)
        self._survey_soon.start()

    def _use_demo(self, scene: Any, polygons: Any) -> None:
        self.scene.setLayer(scene)
        self.polygons.setLayer(polygons)
        self.choices.wind.setValue(demo.WIND)
        self.choices.wind_from.setValue(demo.WIND_FROM)
        self._canvas.setExtent(
            self._canvas.mapSettings().layerExtentToOutputExtent(scene, scene.extent())
        )
        self._canvas.refresh()
        self._canvas.setMapTool(self.pick_tool)
        polygons.selectByIds(sorted(polygons.allFeatureIds())[:2])

    def _survey(self) -> None:
        self._problem, layer = "", self.state.layer(SCENE)
        if layer is None or not self.isVisible():
            self.picking.clear_marks()
            self.surveying.stop()
        else:
            place_layers([layer], foreign=True)
            self.surveying.start(
                layer.source(),
                self.picking.take(),
                self.settings.options(),
                self.settings.settings(),
            )

    def _advance(self, percent: float) -> None:
        self.progress.setValue(round(percent) % 100)

    def _end_survey(self, problem: str) -> None:
        self._problem = problem
        self._refresh()

    def _refresh(self, *_unused: Any) -> None:
        """At a steady pace, so that the plots follow a slider while it moves."""
        if not self._show_soon.isActive():
            self._show_soon.start()

    def _show(self) -> None:
        self.figuring.cancel()
        working, page = self.surveying.worker.task is not None, self.page
        if not working:
            self.progress.setValue(0)
        remarks = []
        if isinstance(page, Page) and self.surveying.patches:
            remarks = [self._problem, *remarks_on(self.surveying, self.picking.count)]
        self.status.say(remarks)
        if page is self.facts:
            page.describe(self.state.layer(SCENE), self.settings.options().polarisations)
        if not isinstance(page, Page):
            self.stack.setCurrentWidget(page)
        elif self.surveying.patches:
            self._page_in_work = page
            self.figuring.start(page.work(self.surveying, self.choices.view(self.surveying)))
        else:
            offers_demo = bool(self._problem) or not self.surveying.picked
            self._say_instead(self._problem or self._why_empty(working), offers_demo)

    def _why_empty(self, working: bool) -> str:
        if self.state.layer(SCENE) is None:
            return NO_SCENE
        if not self.surveying.picked:
            return NO_SELECTION
        return (
            "Measuring…" if working else "The selected polygons cover no valid pixel of this scene."
        )

    def _say_instead(self, text: str, offers_demo: bool) -> None:
        self.welcome.say(text, offers_demo, offers_opening=self.state.layer(SCENE) is None)
        self.stack.setCurrentWidget(self.welcome)

    def _fill_page(self, result: Any) -> None:
        self._page_in_work.show_result(result)
        self.stack.setCurrentWidget(self._page_in_work)

    def _end_figuring(self, problem: str) -> None:
        if problem:
            self._say_instead(problem, offers_demo=False)

    def _complain(self, message: str) -> None:
        self._bar.pushWarning("PolSea", escape(message))
