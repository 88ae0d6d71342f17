import zipfile
from pathlib import Path

import numpy as np
from helpers import pixel_box, read, write, write_polygons
from osgeo import gdal
from qgis_helpers import in_the_desktop

from polsea import workflows


def test_the_docks_state_belongs_to_the_project():
    for name, level in (("dark", 0.01), ("bright", 0.1)):
        write(f"{name}.tif", {"sigma0_VV": np.full((30, 30), level)}, {"LOOKS": 4})
    for name, left in (("west", 2), ("east", 16)):
        boxes = [[pixel_box(left, top, 10, 10)] for top in (2, 16)]
        names = [{"name": f"{name} {number}"} for number in range(2)]
        write_polygons(f"{name}.geojson", boxes, properties=names)
    in_the_desktop("project_state.py")


def test_the_walk_through_on_a_laptop():
    workflows.simulate("Harbour.tif", width=600, height=600)
    with zipfile.ZipFile("Bay.zip", "w") as archive:
        for channel, level in (("VV", 0.05), ("VH", 0.002)):
            power = np.random.default_rng(0).gamma(4, level / 4, (40, 50))
            archive.write(write(f"Sigma0_{channel}.tif", {"": power}))
    with zipfile.ZipFile("shapes.zip", "w") as archive:
        archive.writestr("shapes.geojson", "{}")
    in_the_desktop("walkthrough.py")


def test_layers_show_what_can_be_trusted():
    ice = read(workflows.simulate("ice.tif", preset="sea-ice test pattern", width=200, height=200))
    for name in (name for name in ice if name.endswith(("HV", "VH")) and name[1] == "_"):
        ice[name][:100] *= 1e-3  # with no volume, there is nothing to split
    ice = {name: plane for name, plane in ice.items() if name[1] == "_"}
    in_the_desktop("results.py", MIXED=str(Path(write("mixed.tif", ice)).resolve()))


def test_real_scenes_are_readable_and_measured(data):
    export = data.parent / "cases/stacks-have-no-way-in/earth_engine.tif"
    gdal.Translate("export.tif", str(export))  # QGIS writes statistics beside it
    in_the_desktop(
        "real_scenes.py",
        SAN_FRANCISCO=str(data / "sf-airsar-t3/T3/T11.bin"),
        EXPORT=str(Path("export.tif").resolve()),
    )


def test_plots_follow_the_selection_and_agree_with_polygon_statistics():
    in_the_desktop("dock.py")


def test_removing_layers_closing_the_project_and_unloading_in_mid_computation():
    in_the_desktop("interruptions.py")


def test_the_azimuth_tab_offers_a_simulated_flight():
    in_the_desktop("flight.py")


def test_the_ice_tab_shows_the_slopes_that_the_classifier_learns():
    in_the_desktop("ice.py")
