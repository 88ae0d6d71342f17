"""The dock, and the buttons and menu entries that open it and open a product."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QDockWidget, QLabel, QMenu

from ..dependencies import missing_advice
from ..processing_provider.base import ICON
from .opening import PAUSE, Opener, ProductDrop
from .pictures import keep_shown_pictures
from .state import SCENE, DockState

MENU = "&PolSea"
_WIDTH, _NEIGHBOUR_WIDTH = 400, 260
_NO_DEEPER = Qt.FindChildOption.FindDirectChildrenOnly  # all of QGIS's widgets would be a stall


class DockAction:
    """The dock is built when it is first opened, so QGIS starts without pyqtgraph."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.dock: Any = None
        self.panel: Any = None
        self._room_soon: Any = None
        self.action = QAction(QIcon(ICON), "Plot polygons", iface.mainWindow())
        self.action.setToolTip("PolSea: plot the selected polygons")
        self.action.setCheckable(True)
        self.action.triggered.connect(self._toggle)
        self.state, self.opener = DockState(iface.mainWindow()), Opener(iface)
        self.state.replaced.connect(self.opener.cancel)
        self.opener.opened.connect(self._show_product)
        icon = QgsApplication.getThemeIcon("/mActionAddRasterLayer.svg")
        self.open_action = QAction(icon, "Open product…", iface.mainWindow())
        self.open_action.setToolTip("PolSea: open a radar product")
        self.open_action.triggered.connect(self.opener.ask)
        for action in (self.open_action, self.action):
            iface.addToolBarIcon(action)
            iface.addPluginToRasterMenu(MENU, action)
        self.drop_handler = ProductDrop(self.opener)
        iface.registerCustomDropHandler(self.drop_handler)
        QgsProject.instance().writeProject.connect(keep_shown_pictures)

    def _toggle(self, wanted: bool) -> None:
        if self.dock is None:
            self._build()
        self.dock.setUserVisible(wanted)
        self._room_soon.start()

    def _build(self) -> None:
        window, area = self._iface.mainWindow(), Qt.DockWidgetArea.RightDockWidgetArea
        self.dock = QgsDockWidget("PolSea", window)
        self.dock.setObjectName("PolSeaDock")
        self.dock.setWidget(self._content())
        self.dock.hide()
        self.dock.openedStateChanged.connect(self.action.setChecked)
        # In a column of its own: under the toolbox, neither would have room on a laptop.
        window.addDockWidget(area, self.dock, Qt.Orientation.Horizontal)
        if (panels := window.findChild(QMenu, "mPanelMenu")) is not None:
            panels.addAction(self.dock.toggleViewAction())
        self._room_soon = timer = QTimer(self.dock)
        timer.setSingleShot(True)
        timer.timeout.connect(self._make_room)
        for each in window.findChildren(QgsDockWidget, options=_NO_DEEPER):
            each.opened.connect(timer.start)

    def _make_room(self) -> None:
        """From the map. Qt would squeeze the dock and the toolbox into the width of one."""
        window = self._iface.mainWindow()
        side = window.dockWidgetArea(self.dock)
        docks = [
            each
            for each in window.findChildren(QDockWidget, options=_NO_DEEPER)
            if window.dockWidgetArea(each) == side and each.isVisible() and not each.isFloating()
        ]
        widths = [max(d.width(), _WIDTH if d is self.dock else _NEIGHBOUR_WIDTH) for d in docks]
        if self.dock in docks:
            window.resizeDocks(docks, widths, Qt.Orientation.Horizontal)

    def _show_product(self, layer: Any) -> None:
        self.state.choose(SCENE, layer)
        if self.dock is None:
            self._build()
        if self.panel is not None:
            self.panel.show_facts()
        QTimer.singleShot(PAUSE, self._reveal)  # building and showing it at once would stall

    def _reveal(self) -> None:
        if self.dock is not None:
            self._toggle(True)
            QTimer.singleShot(PAUSE, self._iface.zoomToActiveLayer)

    def _content(self) -> Any:
        if advice := missing_advice():
            label = QLabel("\n\n".join(advice))
            label.setWordWrap(True)
            label.setMargin(16)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            return label
        from .panel import Panel

        self.panel = Panel(self._iface, self.state, self.opener)
        return self.panel

    def remove(self) -> None:
        QgsProject.instance().writeProject.disconnect(keep_shown_pictures)
        self._iface.unregisterCustomDropHandler(self.drop_handler)
        for action in (self.open_action, self.action):
            self._iface.removeToolBarIcon(action)
            self._iface.removePluginRasterMenu(MENU, action)
        self.opener.cancel()
        self.state.close()
        if self.panel is not None:
            self.panel.shut_down()
        if self.dock is not None:
            self._iface.removeDockWidget(self.dock)
            self.dock.deleteLater()
        for part in (self.open_action, self.action, self.opener, self.state):
            part.deleteLater()
        self.dock = self.panel = None
