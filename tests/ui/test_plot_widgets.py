"""These need neither QGIS nor GDAL, so that they also run on PyQt6."""

import csv
import os
from pathlib import Path
from xml.dom import minidom

import numpy as np
import pytest

from polsea.figures import (
    DASHED,
    DENSITY,
    LABELS,
    PALETTE,
    POINTS,
    REGION,
    Axis,
    Figure,
    Look,
    Series,
)

NAME = "=<b>sea</b> & ice"
X = np.linspace(20, 45, 26)
FIGURE = Figure(
    "test",
    "Title <i>",
    Axis("Incidence", "°", (20, 45)),
    Axis("Share", limits=(1e-4, 1), log=True),
    [
        Series([20, 30, 30], [1e-4, 1e-4, 1e-3], Look(REGION), role="region"),
        Series(
            np.array([40.0, 42, 44]),
            np.array([0.01, 0.1, 1]),
            Look(DENSITY, PALETTE[2]),
            "cloud",
            values=np.array([[0, 9], [0, 0]]),
        ),
        Series(X, np.exp(-X / 5), Look(POINTS, PALETTE[0]), NAME, "measured"),
        Series(
            [25, 35, 60],
            [0.5, np.nan, 0.1],
            Look(POINTS, PALETTE[1]),
            "slick",
            errors=np.array([0.1, 0.1, np.nan]),
        ),
        Series(X, np.exp(-X / 3), Look(dashes=DASHED), role="model"),
        Series([25], [0.1], Look(LABELS), texts=["Z9"]),
    ],
)


@pytest.fixture(scope="module")
def qt(request):
    if "POLSEA_TEST_QT" not in os.environ:
        request.getfixturevalue("qgis_app")
    from polsea.ui.widgets import qt

    assert os.environ.get("POLSEA_TEST_QT", qt.pg.Qt.QT_LIB) == qt.pg.Qt.QT_LIB
    qt.pg.mkQApp()
    return qt


@pytest.fixture
def gallery(qt):
    from polsea.ui.widgets.cards import Gallery

    gallery = Gallery()
    gallery.resize(420, 700)
    gallery.show()
    gallery.show_figures([FIGURE, Figure("none", "Phase", Axis(""), Axis(""), reason="No phase.")])
    while gallery.is_drawing:
        qt.QtWidgets.QApplication.processEvents()
    qt.QtWidgets.QApplication.processEvents()
    yield gallery
    gallery.close()


def colour_at(qt, canvas, x, y):
    place = canvas.plot.getViewBox().mapViewToScene(qt.QtCore.QPointF(x, np.log10(y)))
    return canvas.grab().toImage().pixelColor(canvas.mapFromScene(place)).name()


def test_data_is_painted_where_its_axes_say(qt, gallery):
    canvas = gallery.cards["test"].canvas
    assert colour_at(qt, canvas, 41, 0.3) == PALETTE[2]
    assert colour_at(qt, canvas, 43, 0.03) == "#ffffff"
    assert canvas.y.tickStrings([-3, -1, 0], 1, 1) == ["10⁻³", "0.1", "1"]
    assert gallery.cards["none"].caption.text() == "No phase."
    assert not gallery.cards["none"].canvas.isVisible()


def test_the_cursor_reads_values_and_the_legend_hides_series(qt, gallery):
    card = gallery.cards["test"]
    card.canvas.scene().sigMouseMoved.emit(
        card.canvas.plot.getViewBox().mapViewToScene(qt.QtCore.QPointF(30, -2))
    )
    assert card.readout.text() == "Incidence (°): 30, Share: 0.01"
    card.canvas.legend.toggled.emit("cloud")
    assert colour_at(qt, card.canvas, 41, 0.3) == "#ffffff"


def test_a_dark_theme_darkens_the_plot_and_not_its_export(qt, gallery):
    palette = gallery.palette()
    palette.setColor(qt.QtGui.QPalette.ColorRole.Window, qt.QtGui.QColor("#303030"))
    gallery.setPalette(palette)
    while gallery.is_drawing:
        qt.QtWidgets.QApplication.processEvents()
    assert qt.QtGui.QColor(colour_at(qt, gallery.cards["test"].canvas, 43, 0.03)).lightness() < 60
    gallery.cards["test"].save("plot.png")
    picture = qt.QtGui.QImage("plot.png")
    assert (picture.width(), picture.pixelColor(2, 2).name()) == (2240, "#ffffff")
    column = [picture.pixelColor(800, y).lightness() < 200 for y in range(picture.height() // 8)]
    assert 3 <= sum(column) <= 5  # the frame is as thick as on screen


def test_exports_keep_the_users_text_as_text(gallery):
    card, failures = gallery.cards["test"], []
    gallery.failed.connect(failures.append)
    for name in ("plot.svg", "plot.csv", "absent/plot.png"):
        card.save(name)
    texts = [
        node.firstChild.data.strip()
        for node in minidom.parse("plot.svg").getElementsByTagName("text")
        if node.firstChild
    ]
    assert {NAME, "Title <i>", "Incidence (°)"} <= set(texts)
    rows = list(csv.reader(Path("plot.csv").read_text("utf-8-sig").splitlines()))
    measured = np.array([row[2:4] for row in rows if row[0] == "'" + NAME], dtype=float)
    assert measured == pytest.approx(np.stack([X, np.exp(-X / 5)], axis=1))
    assert "cannot be written" in failures[0]


def test_exported_rows_name_categories_and_keep_angles_exact():
    series = [Series([0.2, 90.4], [1, 2], Look(POINTS), "sea")]
    channels, compass = Axis("Channel", ticks={0: "VV"}), Axis("Azimuth", "°", ticks={90: "90"})
    for axis, expected in ((channels, ["VV", 90.4]), (compass, [0.2, 90.4])):
        _, *rows = Figure("key", "Title", axis, Axis("σ0"), series).rows()
        assert [row[2] for row in rows] == expected
