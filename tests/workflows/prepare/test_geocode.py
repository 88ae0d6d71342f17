"""Where layers land, in QGIS and after `geocode`."""

import re

import numpy as np
import products
import pytest
from helpers import box, metadata_of, read, wkt, write, write_polygons
from osgeo import gdal, osr

from polsea import workflows
from polsea.workflows import PolSeaError

PASSES = {
    "descending": (-20, 45, 192),
    "ascending": (120, -35, 348),
    "antimeridian": (179.99, 62, 195),
    "85 north": (30, 85, 250),
    "85 north at the antimeridian": (-179.9, 85, 300),
}


def moved_product(data, longitude, latitude, heading):
    """The RADARSAT-2 product flown elsewhere, and the true position of any of its pixels."""
    local, geographic = osr.SpatialReference(), osr.SpatialReference()
    local.ImportFromProj4(f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84")
    geographic.SetFromUserInput("OGC:CRS84")
    transformation = osr.CoordinateTransformation(local, geographic)

    def truth(column, row):
        ahead = 1j * np.exp(-1j * np.radians(heading))
        offset = ahead * ((row - 6476) * 4.8 - 1j * (1411 - column) * 9.7)
        return transformation.TransformPoint(offset.real, offset.imag)[:2]

    def retie(match):
        row, column = (float(re.search(f"<{tag}>(.*?)<", match[0])[1]) for tag in ("line", "pixel"))
        text = match[0]
        for tag, value in zip(("longitude", "latitude", "height"), (*truth(column, row), 0)):
            text = re.sub(f"(<{tag}.*?>).*?<", rf"\g<1>{value!r}<", text)
        return text

    folder = products.radarsat(data, rows=range(6400, 6600))
    image = gdal.Open(str(folder / "imagery_HH.tif"), gdal.GA_Update)
    image.GetRasterBand(1).WriteArray(np.full((9, 9), 30000), 1446, 6496)
    image.FlushCache()
    path = folder / "product.xml"
    path.write_text(re.sub(r"(?s)<imageTiePoint>.*?</imageTiePoint>", retie, path.read_text()))
    return folder, truth


@pytest.mark.parametrize("flight", PASSES.values(), ids=PASSES)
def test_a_bright_target_lands_in_its_place(data, qgis_app, flight):
    from qgis.core import (
        QgsCoordinateReferenceSystem,
        QgsCoordinateTransform,
        QgsPointXY,
        QgsProject,
        QgsRasterLayer,
    )

    folder, truth = moved_product(data, *flight)
    scene = workflows.calibrate(folder, "scene.tif", subset=(1200, 6400, 400, 200))
    assert (float(metadata_of(scene)["LOOK_AZIMUTH"]) - flight[2]) % 360 == pytest.approx(
        90, abs=0.1
    )
    assert products.metres_between(products.position("scene.tif", -1200, -6400), truth(0, 0)) < 5
    workflows.sigma0("scene.tif", "sigma0.tif", window=1)
    workflows.geocode("sigma0.tif", "local.tif")
    workflows.geocode("sigma0.tif", "polynomial.tif", fit="polynomial")
    workflows.geocode("sigma0.tif", "degrees.tif", crs="EPSG:4326")
    for path in ("sigma0.tif", "local.tif", "polynomial.tif", "degrees.tif"):
        layer = QgsRasterLayer(path)
        to_layer = QgsCoordinateTransform(
            QgsCoordinateReferenceSystem("EPSG:4326"), layer.crs(), QgsProject.instance()
        )
        assert layer.width() * layer.height() < 1e6
        for column, is_bright in ((1450, True), (1462, False), (1300, False)):
            point = to_layer.transform(QgsPointXY(*truth(column, 6500)))
            if layer.crs().isGeographic():
                point.setX(point.x() - 360 * round((point.x() - layer.extent().center().x()) / 360))
            value, found = layer.dataProvider().sample(point, 1)
            assert found
            assert (value > 0) == is_bright


@pytest.mark.parametrize("flight", [PASSES["descending"], PASSES["85 north"]])
def test_a_polygon_cuts_a_small_scene_out_of_a_product(data, flight):
    folder, truth = moved_product(data, *flight)
    ring = [truth(*pixel) for pixel in box(1399.5, 6449.5, 1499.5, 6549.5)]
    bands = read(
        workflows.calibrate(folder, "out.tif", area=write_polygons("a.geojson", [[ring]], 4326))
    )
    assert bands["i_HH"].shape == (100, 100)
    assert np.isfinite(bands["i_HH"]).all()
    assert bands["i_HH"][50, 50] > 5


def test_geocode_keeps_names_values_types_and_metadata(sea):
    workflows.haalpha(sea, "h.tif", zones="z.tif")
    workflows.quicklook(sea, "q.tif")
    for path in ("h.tif", "z.tif", "q.tif"):
        result = workflows.geocode(path, "out.tif", crs=wkt(3035), resolution=4)
        after = gdal.Open("out.tif")
        assert after.GetGeoTransform()[1:3] == (4, 0)
        assert list(read(result)) == list(read(path))
        assert metadata_of(result)["POLSEA_ALGORITHM"] == metadata_of(path)["POLSEA_ALGORITHM"]
        old, new = (next(iter(read(p).values())) for p in (path, "out.tif"))
        assert set(new[np.isfinite(new)]) <= {*old.ravel(), 0}
        assert (np.nan_to_num(new) != 0).sum() * 16 == pytest.approx(old.size * 25, rel=0.01)


def test_geocode_refuses(sea):
    result = workflows.sigma0(sea, "s.tif").path
    for source, options, message in (
        (sea, {}, "never resampled"),
        (write("a.tif", {"x": np.ones((5, 5))}, transform=None), {}, "has no CRS"),
        (result, {"resolution": 0.001}, "nearer the input's own"),
        (result, {"crs": "EPSG:4326", "resolution": 10}, "degrees"),
        (result, {"crs": "nonsense"}, "not known"),
    ):
        with pytest.raises(PolSeaError, match=message):
            workflows.geocode(source, "out.tif", **options)
