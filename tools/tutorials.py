"""`make tutorials`: runs the commands of the three tutorials, and redraws their pictures.

The pages are the only copy of those commands. The real scenes come from POLSEA_TEST_DATA. It also
draws the speckle filters of docs/polarimetry.md. Arguments pick pictures by their function's name.
"""

from __future__ import annotations

import os
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from checkout import ROOT, import_polsea

DOCS = ROOT / "docs"
_COMMAND = re.compile(r"^qgis_process run polsea:(\w+) +-- (.*)$", re.MULTILINE)


def follow(
    tutorial: str, only: Collection[str] = (), **instead: Mapping[str, object]
) -> dict[str, Any]:
    """Run a page's commands in the working folder, and give each algorithm's last results.

    `instead` replaces parameters, by algorithm.
    """
    import processing

    for example in (DOCS / "examples").iterdir():
        shutil.copyfile(example, example.name)
    results = {}
    page = (DOCS / f"tutorial-{tutorial}.md").read_text(encoding="utf-8")
    for algorithm, words in _COMMAND.findall(page):
        if algorithm in only or not only:
            given = dict(word.split("=", 1) for word in shlex.split(words))
            given.update(instead.get(algorithm, {}))
            values = {name: _absolute(str(value)) for name, value in given.items()}
            results[algorithm] = processing.run(f"polsea:{algorithm}", values)
    return results


def _absolute(value: str) -> str:
    """qgis_process looks for files in the working folder, and a running QGIS does not."""
    return os.path.abspath(value) if re.search(r"\.[a-z]+$", value) else value


def draw(
    name: str, panels: Mapping[str, str], stretch: tuple[float, ...] = (), legends: bool = True
) -> None:
    """Each panel lists its files from the top down."""
    import overview

    layers = {}
    for title, files in panels.items():
        layers[title] = overview.load_layers({file: Path(file).resolve() for file in files.split()})
        if files.split()[0].endswith(".geojson"):
            overview.outlined(layers[title][0])
        if stretch:
            overview.stretched(layers[title][-1], *stretch)
    path, size = DOCS / f"images/tutorials/{name}.jpg", 1.3 if len(panels) == 1 else 0.85
    overview.draw_overview(layers, path, min(len(panels), 3), size, legends)


def west_hinder(data: Path) -> Path:
    """The cut of its VH image, put back into an otherwise empty product."""
    import products
    from osgeo import gdal

    folder = products.copy(data / "s1-grd-ships-westhinder/chip.SAFE", "product.SAFE")
    (image,) = folder.glob("measurement/*")
    samples = gdal.Open(str(image)).ReadAsArray()
    products.patched_tiff(image, 26316, 16683, samples, 4000, 4000)
    return folder


def ships(data: Path) -> None:
    follow(
        "sentinel1", ("calibrate", "sigma0", "detectships"), calibrate={"INPUT": west_hinder(data)}
    )
    draw("ships", {"Ships off Belgium, on σ0 VH (dB)": "ships.gpkg sigma0.tif"}, stretch=(-28, -8))


def slicks(data: Path) -> None:
    image = data / "s1-iw-calm-lookalike/vv_dn.tif"
    # It has no calibration table. This gain gives its sea a usual level.
    cut = {"INPUT": image, "SUBSET": "450,400,650,500", "BANDS": "VV", "UNIT": 2, "GAIN": -55}
    only = ("calibrate", "sigma0", "detectslicks")
    follow("sentinel1", only, calibrate=cut, sigma0={"WINDOW": 1}, detectslicks={"SHIPS": ""})
    draw("slicks", {"Dark water off North Carolina": "slicks.gpkg sigma0.tif"}, legends=False)


def wind(data: Path) -> None:
    folder = data / "s1-iw-wind-metno"
    model = folder / "meps_mbr000_sfc_20240416T18Z.nc"
    given = {"INPUT": folder / "iw24_scene.tif", "WIND_MODEL": model, "WINDOW": 1, "LAND": 2}
    follow("sentinel1", ("wind",), wind=given)
    draw("wind", {"Wind off west Norway (m/s)": "arrows.gpkg wind.tif"})


def ice(data: Path) -> None:
    follow("ice")
    draw(
        "ice",
        {
            "σ0 HH (dB), and the polygons": "ice_training.geojson sigma0.tif",
            "The map": "classes.tif",
            "The truth": "truth.tif",
        },
    )


def pack_ice(data: Path) -> None:
    real = {"INPUT": data / "s1-ew-seaice-hh/hh_db.tif"}
    follow("ice", ("sigma0", "classify"), sigma0=real, classify={**real, "TRAINING": ""})
    draw("pack-ice", {"σ0 HH (dB)": "sigma0.tif", "Classes found": "classes.tif"})


def clutter(data: Path) -> None:
    follow("clutter")
    draw(
        "clutter",
        {
            "σ0 HH (dB), and the polygons": "sea_patches.geojson sigma0.tif",
            "Texture: K shape of HH": "shape.tif",
            "VV over HH (dB)": "ratios.tif",
            "Phase spread (°)": "phase.tif",
            "Entropy, with the noise": "entropy_noisy.tif",
            "Entropy, without the noise": "entropy.tif",
        },
    )


def despeckle(data: Path) -> None:
    from polsea import workflows

    focused = {"oversampling": 1.3, "weighting": 0.7}
    scenes = {
        "Unfiltered": workflows.simulate("sea.tif", width=256, height=256, ships=3, **focused)
    }
    for title, name in (("Refined Lee", "refined Lee"), ("Non-local", "non-local")):
        scenes[title] = workflows.despeckle("sea.tif", f"{name}.tif", filter=name)
    panels = {title: f"panel{index}.tif" for index, title in enumerate(scenes)}
    for title, file in panels.items():
        workflows.quicklook(scenes[title], file, window=1)
    draw("despeckle", panels, legends=False)


def main(names: list[str]) -> None:
    if not (data := os.environ.get("POLSEA_TEST_DATA")):
        sys.exit("Set POLSEA_TEST_DATA to the folder of real SAR data.")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    sys.path.insert(0, str(ROOT / "tests"))
    import_polsea()
    from overview import qgis_application, with_processing

    with tempfile.TemporaryDirectory() as scratch:
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = scratch
        with qgis_application(), with_processing():
            for picture in (ships, slicks, wind, ice, pack_ice, clutter, despeckle):
                if picture.__name__ in names or not names:
                    os.chdir(tempfile.mkdtemp(dir=scratch))
                    picture(Path(data))


if __name__ == "__main__":
    main(sys.argv[1:])
