"""Styles are written without QGIS, and must mean to QGIS what they are meant to."""

from pathlib import Path

import numpy as np
import pytest
from helpers import box, write, write_polygons

from polsea import workflows
from polsea.workflows.engine.styling.styles import save_style
from polsea.workflows.engine.written import Written

pytestmark = pytest.mark.usefixtures("qgis_app")


def opened(planes, **facts):
    """The layer as QGIS opens it, with nothing but the file beside it to go by."""
    from qgis.core import QgsRasterLayer

    write("a.tif", {name: np.array([row], dtype=float) for name, row in planes.items()})
    save_style(Written("a.tif", tuple(planes), **facts), workflows.Monitor())
    return QgsRasterLayer("a.tif")


def painted(layer):
    block = layer.renderer().block(1, layer.extent(), layer.width(), 1)
    return [f"{block.color(0, column):08x}" for column in range(layer.width())]


def test_a_ramp_is_painted_between_its_limits():
    layer = opened({"entropy": [0, 0.5, 1, 2, np.nan]})
    assert painted(layer) == ["ff440154", "ff21918c", "fffde725", "fffde725", "00000000"]
    renderer = layer.renderer()
    assert (renderer.classificationMin(), renderer.classificationMax()) == (0, 1)
    shader = renderer.shader().rasterShaderFunction()
    assert shader.sourceColorRamp().color(0.5).name() == "#21918c"
    assert shader.legendSettings().numericFormat().numberDecimalPlaces() == 3


def test_powers_are_painted_in_decibels():
    layer = opened({"sigma0_VV": [1e-3, 10**-1.5, 1]}, ranges={"sigma0_VV": (1.5e-3, 1)})
    assert [int(grey[-2:], 16) for grey in painted(layer)] == pytest.approx([0, 128, 255], abs=1)


def test_unsolved_windows_are_not_painted():
    layer = opened({"surface_fraction": [1, 1], "opacity": [255, 0]})
    assert painted(layer) == ["fffde725", "00000000"]


def test_a_picture_keeps_its_colours():
    assert painted(opened({"r": [255], "g": [128], "b": [1]}, kind="rgb")) == ["ffff8001"]


def test_classes_and_cautions_stay_text():
    from qgis.core import QgsLayerNotesUtils

    label = 'Is "ny" & <tynn> på sjøen'
    classes = (0, "transparent", "none"), (7, "#102030", label)
    layer = opened({"class": [0, 7]}, classes=classes, cautions=("σ0 <b>\x01. Set `gain`.",))
    assert painted(layer) == ["00000000", "ff102030"]
    assert layer.renderer().classes()[1].label == label
    assert QgsLayerNotesUtils.layerNotes(layer) == "<p>σ0 &lt;b&gt; .</p>"


def test_each_band_has_its_own_style():
    from polsea.processing_provider.band_styles import apply_style

    layer = opened({"entropy": [1], "alpha": [45]})
    apply_style(layer, Written("a.tif", ("entropy", "alpha")), band=2)
    assert painted(layer) == ["ffb73779"]


def symbols_of(marks, geometry, rows):
    """The look of the symbol that QGIS picks for each row."""
    from qgis.core import QgsFeature, QgsRenderContext, QgsVectorLayer

    from polsea.processing_provider.band_styles import apply_style

    kinds = {k: "string" if k == "note" else "double" for k in rows[0]}
    fields = "&".join(f"field={name}:{kind}" for name, kind in kinds.items())
    layer = QgsVectorLayer(f"{geometry}?crs=EPSG:4326&{fields}", "rows", "memory")
    apply_style(layer, Written("a.gpkg", tuple(kinds), kind="table", marks=marks))
    renderer, context, looks = layer.renderer(), QgsRenderContext(), []
    context.expressionContext().setFields(layer.fields())
    renderer.startRender(context, layer.fields())
    for row in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(row.values()))
        context.expressionContext().setFeature(feature)
        (symbol,) = renderer.symbolsForFeature(feature, context)
        look = symbol.symbolLayer(0).properties()
        if marks == "points":
            look["angle"], _ = symbol.dataDefinedAngle().value(context.expressionContext())
        looks.append(look)
    renderer.stopRender(context)
    return looks


def test_doubtful_finds_look_different_and_arrows_fly_with_the_wind():
    ship, ghost = symbols_of("points", "Point", [{"ghost": 0}, {"ghost": 1}])
    assert (ship["size"], ghost["size"]) == ("5", "3")
    assert ship["outline_color"].startswith("213,94,0,255")
    assert ship["color"].startswith("0,0,0,0")
    rows = [{"significance": 9, "width_pixels": 9, "note": n} for n in (None, "may be a calm")]
    assert [s["line_style"] for s in symbols_of("polygons", "Polygon", rows)] == ["solid", "dash"]
    (arrow,) = symbols_of("points", "Point", [{"wind_from": 70, "wind_error": 1}])
    assert (arrow["name"], arrow["angle"]) == ("arrow", 250)


def test_python_leaves_a_style_beside_polygons_but_spares_a_rasters(sea):
    from qgis.core import QgsVectorLayer

    polygons = write_polygons("p.geojson", [[box(480100, 6259500, 480200, 6259600)]])
    Path("same.tif").touch()
    Path("same.qml").write_text("the raster's")
    for name in ("own.gpkg", "same.gpkg", "plain.csv"):
        workflows.polygonstats(sea, polygons, name)
    layer = QgsVectorLayer("own.gpkg")
    assert layer.renderer().symbol().color().name() == "#e69f00"
    assert Path("same.qml").read_text() == "the raster's"
    assert not Path("plain.qml").exists()
