"""A table's file records the settings that change its numbers."""

import json

import pytest
from helpers import box, write_polygons
from osgeo import ogr

from polsea import workflows


def assert_recorded(result, settings):
    dataset = ogr.Open(result.path)
    record = json.loads(dataset.GetLayer(0).GetMetadataItem("POLSEA_PARAMETERS"))
    assert {name: record.get(name.upper()) for name in settings} == settings


@pytest.mark.parametrize(
    ("workflow", "settings"),
    [
        (workflows.polygonstats, {"wind_field": "u", "wind_from_field": "from"}),
        (workflows.compoundfit, {"range_axis": "up and down", "temperature": 3, "salinity": 7}),
    ],
)
def test_of_polygons(sea, workflow, settings):
    shapes = [[box(480100, 6259800, 480200, 6259900)]]
    layer = write_polygons("p.geojson", shapes, properties=[{"u": 8, "from": 30}])
    assert_recorded(workflow(sea, layer, "t.gpkg", **settings), settings)


def test_of_the_ratio_fit():
    table = workflows.Table({"incidence": [75, 80], "sigma0_HH": [0.1] * 2, "sigma0_VV": [0.5] * 2})
    settings = {"subtract_noise": False}
    assert_recorded(workflows.prfit(table, "t.gpkg", **settings), settings)
