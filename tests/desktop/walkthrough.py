"""docs/walkthrough.md as it is written, on a laptop's screen with the toolbox open."""

import os
from pathlib import Path
from unittest import mock

import numpy as np
from driving import (
    drag_map,
    drawn,
    drop,
    on_a_laptop,
    press_run,
    run_dialog,
    settle,
    show_tab,
    spin,
    wait_for,
)
from qgis.core import QgsProject, QgsRectangle
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.utils import iface, plugins

window, canvas, toolbox = iface.mainWindow(), iface.mapCanvas(), on_a_laptop()
actions, cramped = plugins["polsea"].dock_action, {}


def look(name):
    spin(300)
    canvas.waitWhileRendering()
    window.grab().save(f"{name}.png")
    fits = (window.width(), window.height()) == (1366, 768)
    if not (fits and toolbox.height() > 400 and toolbox.width() > 200 and canvas.width() > 300):
        cramped[name] = window.size(), toolbox.size(), canvas.size()
    if window.minimumSizeHint().height() > 700:  # the title and the task bar need the rest
        cramped[name] = window.minimumSizeHint()


def part(left, top, right, bottom):
    box = picture.extent()
    x, y = box.xMinimum(), box.yMaximum()
    width, height = box.width(), box.height()
    return QgsRectangle(x + left * width, y - bottom * height, x + right * width, y - top * height)


drop(os.path.abspath("Bay.zip"))
wait_for(lambda: actions.panel, 30)
panel = actions.panel
settle(panel)
assert panel.scene.currentLayer().name() == "Bay"
assert panel.facts.facts["size"] == "50 by 40 pixels"
assert QgsProject.instance().write("bay.qgs")
assert Path(panel.scene.currentLayer().source()).with_suffix(".in-a-project").exists()
iface.newProject(False)

with mock.patch("polsea.ui.opening.QFileDialog") as chooser:
    chooser.getOpenFileName.return_value = os.path.abspath("Harbour.tif"), ""
    actions.open_action.trigger()
settle(panel)
(picture,) = QgsProject.instance().mapLayers().values()
assert (picture.name(), picture.renderer().type()) == ("Harbour", "multibandcolor")
assert panel.scene.currentLayer() is picture
assert panel.stack.currentWidget() is panel.facts
assert panel.facts.facts["size"] == "600 by 600 pixels"
assert 'href="detectships"' in panel.facts.toHtml()
look("open")

panel.facts.anchorClicked.emit(QUrl("sigma0"))
(sigma0,) = press_run(panel.facts.dialog, "dialog.png")
assert sigma0.name().endswith(" · Harbour")
assert sigma0.extent() == picture.extent()

(masked,) = run_dialog("polsea:maskoutliers", {"INPUT": picture})
(phase,) = run_dialog("polsea:phasestd", {"INPUT": masked})
assert phase.name().endswith(" · Harbour")
assert "phase_std_noise" in " ".join(phase.styleManager().styles())
assert np.ptp(drawn(phase)[..., 1]) > 100
look("map")

iface.messageBar().clearWidgets()
canvas.zoomToFullExtent()
canvas.setMapTool(panel.draw_tool)
for box in (part(0.42, 0.52, 0.48, 0.58), part(0.35, 0.8, 0.6, 0.95)):
    drag_map(box)
settle(panel)
assert panel.page.title == "Backscatter"
slick, sea = (patch.survey.values["sigma0_VV_db"] for patch in panel.surveying.patches)
assert slick < sea - 3
for page in panel.pages:
    show_tab(panel, page.title)
    look(page.title.lower())
    if cards := list(getattr(getattr(page, "gallery", None), "cards", {}).values()):
        assert cards[0].canvas.height() <= page.gallery.viewport().height(), page.title

show_tab(panel, "Decomposition")
sheet = panel.page.sheet
assert sheet.verticalHeaderItem(0).text() == "Status"
assert sheet.rowHeight(0) >= sheet.sizeHintForRow(0)
panel.page.gallery.verticalScrollBar().setValue(280)
look("status")
show_tab(panel, "Summary")
sheet = panel.page.sheet
labels = [sheet.verticalHeaderItem(row).text() for row in range(sheet.rowCount())]
assert len(labels) < 36
assert {"Brightness", "σ0, VV (dB)"} <= set(labels)
assert sheet.item(labels.index("σ0, VV (dB)"), 1).text() == f"{sea:.4g}"
panel.page.all_fields.click()
assert sheet.rowCount() > 150
panel.page.all_fields.click()
panel.settings.setCollapsed(False)
look("settings")

panel.settings.setCollapsed(True)
toolbox.hide()
spin(100)
window.resizeDocks([actions.dock], [400], Qt.Orientation.Horizontal)
spin(100)
toolbox.show()  # after the dock
look("toolbox")

(north_up,) = run_dialog("polsea:geocode", {"INPUT": phase})
assert north_up.name().endswith(" · Harbour")

assert not actions.drop_handler.handleFileDrop(os.path.abspath("shapes.zip"))
actions.opener.open(os.path.abspath("shapes.zip"))
settle(panel)
assert "holds no product" in iface.messageBar().currentItem().text()
assert not cramped, cramped
