import configparser
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import package
import pytest
from checkout import ROOT
from helpers import assert_same, box, read, rows_of, write, write_polygons
from osgeo import gdal
from qgis_helpers import in_the_desktop

from polsea import workflows
from polsea.scenes.gdal_access import spatial_reference
from polsea.version import VERSION

NO_QGIS = "import sys\nsys.modules.update(qgis=None, PyQt5=None, PyQt6=None, pyqtgraph=None)"


def call(*command, **environment):
    finished = subprocess.run(
        command, env={**os.environ, **environment}, capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stderr


def coast():
    """Off Hvide Sande, whose coast runs north at 8.12° E: sea on the left, Jutland on the right."""
    speckle = np.random.default_rng(0).gamma(4, 0.005, (120, 200))
    dataset = gdal.Open(str(write("coast.tif", {"sigma0_VV": speckle})), gdal.GA_Update)
    dataset.SetGeoTransform((436_000, 100, 0, 6_240_000, 0, -100))
    dataset.SetProjection(spatial_reference(32632).ExportToWkt())
    return str(Path("coast.tif").resolve())


def assert_the_land_is_masked():
    seen = np.isfinite(read("out/coast/sigma0.tif")["sigma0_VV_db"])
    assert seen[10:-10, 10:50].all()
    assert not seen[:, 150:].any()
    assert "data:image/png" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def plugin_zip(tmp_path_factory):
    return package.build(tmp_path_factory.mktemp("dist"))


def test_the_zip_meets_the_plugin_repositorys_rules(plugin_zip):
    assert plugin_zip.name == f"polsea-{VERSION}.zip"
    assert plugin_zip.stat().st_size < 25e6
    with zipfile.ZipFile(plugin_zip) as archive:
        names, metadata = archive.namelist(), configparser.ConfigParser()
        metadata.read_string(archive.read("polsea/metadata.txt").decode())
    assert {name.split("/")[0] for name in names} == {"polsea"}
    assert {"polsea/__init__.py", "polsea/LICENSE", "polsea/_vendor/pyqtgraph/LICENSE.txt"} <= set(
        names
    )
    assert {"polsea/_vendor/gshhg/coastline.zip", "polsea/_vendor/gshhg/COPYING.LESSER"} <= set(
        names
    )
    assert not [
        n
        for n in names
        if n.endswith((".pyc", ".so", ".dll")) or n.startswith(("polsea/tests", "polsea/.git"))
    ]
    assert all(
        metadata["general"][key]
        for key in ("name", "description", "about", "qgisMinimumVersion", "author")
    )
    assert "scipy" in metadata["general"]["about"]


def test_bandit_finds_nothing_in_the_zip(plugin_zip):
    pytest.importorskip("bandit")
    shutil.unpack_archive(plugin_zip)
    scan = subprocess.run(
        [sys.executable, "-m", "bandit", "-r", "polsea"], capture_output=True, text=True
    )
    assert scan.returncode == 0, scan.stdout


def test_the_zip_installs_and_plots_with_its_own_pyqtgraph(plugin_zip):
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text("import sys\nsys.modules.update(pyqtgraph=None)")
    in_the_desktop(
        "from_zip.py", plugin=None, ZIP=str(plugin_zip), PYTHONPATH=str(Path("site").resolve())
    )


def test_the_zip_masks_the_land_in_qgis_process(plugin_zip, qgis_process):
    shutil.unpack_archive(plugin_zip, "plugins")
    job = {"INPUTS": coast(), "LAND": 1, "OUTPUT": Path("out").resolve()}
    elsewhere = {"QGIS_PLUGINPATH": str(Path("plugins").resolve()), "PYTHONPATH": ""}
    command = qgis_process.program, *qgis_process.arguments("characterise", job)
    call(*command, **{**qgis_process.environment, **elsewhere})
    assert_the_land_is_masked()


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_pip_installs_a_package_that_works_without_qgis(way):
    shutil.copytree(
        ROOT,
        "clone",
        ignore=shutil.ignore_patterns(".*", "build", "dist", "demo", "__pycache__", "*.egg-info"),
    )
    pip, offline = (
        (sys.executable, "-m", "pip"),
        ("--no-deps", "--no-build-isolation", "--no-index"),
    )
    if way == "wheel":
        call(*pip, "wheel", *offline, "./clone")
        source = next(Path().glob("polsea-*.whl"))
    else:
        git = ("git", "-C", "clone", "-c", "user.name=test", "-c", "user.email=test@localhost")
        for arguments in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
            call(*git, *arguments)
        source = f"git+{Path('clone').resolve().as_uri()}"
    call(*pip, "install", *offline, "--target", "site", source)
    assert Path("site/polsea/_vendor/gshhg/COPYING.LESSER").exists()
    shutil.rmtree("clone")
    Path("site/sitecustomize.py").write_text(NO_QGIS)
    job = ("characterise", "--inputs", coast(), "--land", "mask", "--output", "out")
    call("site/bin/polsea", *job, PYTHONPATH=str(Path("site").resolve()))
    assert_the_land_is_masked()


def test_make_install_links_the_checkout_where_qgis_looks(qgis_process):
    home = {
        k: v for k, v in qgis_process.environment.items() if not k.startswith(("QGIS_", "XDG_DATA"))
    }
    home["HOME"] = str(Path().resolve())
    for _ in range(2):
        subprocess.run([sys.executable, ROOT / "tools/install.py"], env=home, check=True)
    subprocess.run([qgis_process.program, "plugins", "enable", "polsea"], env=home, check=True)
    assert "polsea:characterise" in subprocess.check_output(
        [qgis_process.program, "list"], env=home, text=True
    )


@pytest.mark.usefixtures("qgis_app")
@pytest.mark.parametrize("path", sorted(ROOT.glob("models/*.model3")), ids=lambda path: path.stem)
def test_a_ready_model_is_valid_and_fixes_no_number_that_follows_from_the_scene(path):
    from qgis.core import QgsProcessingModelAlgorithm

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(path))
    assert model.validate() == (True, [])
    for child in model.childAlgorithms().values():
        for name in child.parameterSources():
            definition = child.algorithm().parameterDefinition(name)
            is_measured = definition.type() == "number" and definition.defaultValue() is None
            assert not is_measured, (child.childId(), name)


def run_model(qgis_process, name, outputs, **inputs):
    paths = {key: Path(key.split(":")[1] + suffix).resolve() for key, suffix in outputs.items()}
    qgis_process.run(str(ROOT / "models" / name), **inputs, **paths)


def test_the_sea_survey_model_runs_headless(qgis_process, sea):
    maps = (
        "sigma0:sigma0",
        "shape:k_shape",
        "ratios:ratios",
        "phasestd:phase_spread",
        "haalpha:entropy_alpha",
        "roughness:roughness",
    )
    tables = ("detectships:ships", "detectslicks:slicks", "rangeprofile:range_profile")
    land = write_polygons("land.geojson", [[box(480000, 6259960, 480100, 6260000)]])
    outputs = {**dict.fromkeys(maps, ".tif"), **dict.fromkeys(tables, ".gpkg")}
    run_model(qgis_process, "sea_survey.model3", outputs, product=sea, land=land, step=4)
    assert (
        len(rows_of("ships.gpkg")),
        len(rows_of("slicks.gpkg")),
        len(rows_of("range_profile.gpkg")),
    ) == (3, 1, 10)
    assert np.nanmedian(read("roughness.tif")["beta1"]) == pytest.approx(30, abs=1)
    assert np.isnan(read("sigma0.tif")["sigma0_VV_db"][0, 0])


def test_the_sea_ice_model_runs_headless(qgis_process):
    ice = workflows.simulate("ice.tif", preset="sea-ice test pattern", width=300, height=300).path
    outputs = dict.fromkeys(
        ("decompose:decomposition", "decompose:colours", "haalpha:entropy_alpha"), ".tif"
    )
    run_model(qgis_process, "sea_ice_decomposition.model3", outputs, product=ice, window=50)
    assert_same(
        read("decomposition.tif"),
        read(workflows.decompose(ice, "api.tif", errors=True, powers=True)),
    )
    assert read("entropy_alpha.tif")["alpha"].shape == read("colours.tif")["volume"].shape == (6, 6)
