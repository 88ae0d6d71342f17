"""Run inside the QGIS desktop by tools/pictures.py: every tab of the dock, narrow and large."""

from __future__ import annotations

import os
from typing import Any

from driving import on_a_laptop, run_dialog, settle, show_tab, spin, wait_for
from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar
from qgis.utils import iface, plugins

from polsea import workflows


def every_tab(dock: Any, name: str) -> None:
    panel = dock.widget()
    for size, floating in (((420, 940), False), ((1400, 960), True)):
        dock.setFloating(True)
        dock.resize(*size)
        for index, page in enumerate(panel.pages):
            panel.tabs.setCurrentIndex(index)
            settle(panel)
            spin(300)
            dock.grab().save(f"{name}_{'large' if floating else 'narrow'}_{page.title.lower()}.png")
    dock.setFloating(False)


def main() -> None:
    window = iface.mainWindow()
    dock = plugins["polsea"].dock_action.dock
    panel = dock.widget()
    spin(300)
    dock.grab().save("empty.png")
    panel.welcome.button.click()
    settle(panel)
    panel.azimuth.flight_button.click()
    settle(panel)
    tidy(dock)
    window.resizeDocks([dock], [860], Qt.Orientation.Horizontal)
    show_tab(panel, "Polarimetry")
    whole_window("dock.png")
    for suffix in ("png", "svg"):
        panel.page.gallery.cards["haalpha"].save(f"export.{suffix}")
    every_tab(dock, "demo")
    if scene := os.environ.get("SCENE"):
        QgsProject.instance().clear()
        layers = [
            QgsRasterLayer(scene, "San Francisco"),
            QgsVectorLayer(os.environ["POLYGONS"], "Water"),
        ]
        QgsProject.instance().addMapLayers(layers)
        panel.settings.range_axis.setCurrentIndex(2)
        layers[1].selectAll()
        every_tab(dock, "real")
    QgsApplication.setUITheme("Night Mapping")
    show_tab(panel, "Polarimetry")
    spin(500)
    dock.grab().save("dark.png")


def tidy(kept: Any, *names: str) -> None:
    window = iface.mainWindow()
    for other in window.findChildren(QDockWidget):
        other.setVisible(other is kept or other.objectName() in names)
    for bar in window.findChildren(QToolBar):
        if bar.parent() is window:
            bar.setVisible(bar.objectName() in ("mFileToolBar", "mMapNavToolBar", "mPluginToolBar"))


def whole_window(name: str) -> None:
    spin(500)
    iface.messageBar().clearWidgets()
    iface.mapCanvas().zoomToFullExtent()
    spin(2000)
    iface.mainWindow().grab().save(name)


def walk_through() -> None:
    workflows.simulate("Simulated.tif")
    actions = plugins["polsea"].dock_action
    on_a_laptop()
    actions.opener.open(os.path.abspath("Simulated.tif"))
    wait_for(lambda: actions.panel)
    settle(actions.panel)
    tidy(actions.dock, "Layers")
    whole_window("open.png")
    (masked,) = run_dialog("polsea:maskoutliers", {"INPUT": actions.panel.scene.currentLayer()})
    run_dialog("polsea:phasestd", {"INPUT": masked})
    tidy(None, "Layers")
    iface.mainWindow().resize(900, 560)
    whole_window("map.png")
    QgsProject.instance().clear()
    on_a_laptop()


walk_through()
main()
