import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from checkout import ROOT
from helpers import (
    assert_same,
    box,
    folder_state,
    matrix_bands,
    outer,
    quad,
    read,
    rows_of,
    write_polygons,
)
from qgis_helpers import in_the_desktop, run

from polsea import workflows

pytestmark = pytest.mark.usefixtures("qgis_app")
MODEL = str(ROOT / "tests/fixtures/calibrate_multilook_haalpha.model3")


def algorithms():
    from qgis.core import QgsApplication

    return QgsApplication.processingRegistry().providerById("polsea").algorithms()


def test_every_workflow_is_an_algorithm_with_help_on_everything():
    assert {a.name() for a in algorithms()} == {
        name for name in workflows.__all__ if name.islower() and name != "circular_flight"
    }
    for algorithm in algorithms():
        assert len(algorithm.shortHelpString()) > 200
        assert algorithm.group()
        assert not algorithm.icon().isNull()
        assert all(len(definition.help()) > 15 for definition in algorithm.parameterDefinitions())


def test_a_run_equals_the_python_api_and_leaves_a_style(sea):
    from qgis.core import QgsRasterLayer

    run("haalpha", INPUT=QgsRasterLayer(str(sea)), NOISE=1, STEP=3, OUTPUT="a.tif", ZONES="z.tif")
    assert_same(read("a.tif"), read(workflows.haalpha(sea, "b.tif", noise="subtract NESZ", step=3)))
    zones = QgsRasterLayer("z.tif")
    assert zones.renderer().classes()[8].label == "9: Low entropy, surface"


def test_an_optional_parameter_that_is_cleared_takes_its_default(sea):
    empty = dict.fromkeys(("NOISE", "LAND", "NESZ_ERROR"))
    run("roughness", INPUT=sea, STEP=50, **empty, OUTPUT="a.tif")
    assert_same(read("a.tif"), read(workflows.roughness(sea, "b.tif", step=50)))


def test_a_scene_survives_both_of_qgis_clips(sea):
    mask = write_polygons("mask.geojson", [[box(480100, 6259500, 480600, 6259900)]])
    run("gdal:cliprasterbymasklayer", INPUT=sea, MASK=mask, KEEP_RESOLUTION=True, OUTPUT="a.tif")
    run(
        "gdal:cliprasterbyextent",
        INPUT=sea,
        PROJWIN="480100,480600,6259500,6259900",
        OUTPUT="b.tif",
    )
    run("calibrate", INPUT=sea, AREA=mask, OUTPUT="c.tif")
    first, *others = (read(workflows.sigma0(f"{name}.tif", "out.tif")) for name in "abc")
    for other in others:
        assert_same(first, other)
    assert "snr_VV_db" in first


def test_an_element_file_that_qgis_cannot_open_and_nothing_written_beside_it(qgis_process):
    Path("T2").mkdir()
    hh, _, _, vv = quad((20, 30)).values()
    for name, plane in matrix_bands("T", outer(hh + vv, hh - vv)).items():
        plane.astype("<f4").tofile(f"T2/{name}.bin")
    Path("T2/config.txt").write_text("Nrow\n20\n---\nNcol\n30\n")
    before = folder_state("T2")
    report = qgis_process.run("haalpha", INPUT="T2/T11.bin", WINDWO=3, OUTPUT="out.tif")
    assert np.isfinite(read("out.tif")["alpha"]).all()
    assert "no parameter WINDWO" in str(report["log"])
    assert folder_state("T2") == before


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"WINDOW": 5000}, "from 1 to 1024"),
        ({"WINDOW": "7,5"}, "Give a number"),
        ({"NOISE": "keep"}, r"0 \(keep\)"),
        ({"DETAILS": "no"}, "true or false"),
        ({"AREA": "absent.gpkg"}, "layer of polygons"),
        ({"INPUT": "absent.tif"}, "does not exist"),
        ({"INPUT": None}, "INPUT is missing"),
    ],
)
def test_bad_parameters_are_explained(sea, parameters, message):
    from qgis.core import QgsProcessingException

    with pytest.raises(QgsProcessingException, match=message):
        run("haalpha", **{"INPUT": sea, "OUTPUT": "out.tif", **parameters})


def test_an_error_in_qgis_process_has_no_traceback(qgis_process, sea):
    truth = sea.with_name("truth.tif")
    finished = qgis_process.call(
        *qgis_process.arguments("sigma0", {"INPUT": truth, "OUTPUT": "o.tif"})
    )
    assert finished.returncode == 1
    assert "is a result of simulate" in finished.stderr
    assert "Traceback" not in finished.stderr


def test_ctrl_c_in_qgis_process_leaves_nothing(qgis_process):
    arguments = qgis_process.arguments(
        "simulate", {"WIDTH": 8000, "HEIGHT": 8000, "OUTPUT": "o.tif"}
    )
    command = [qgis_process.program, *arguments]
    with subprocess.Popen(
        command, env=qgis_process.environment, stderr=subprocess.PIPE, text=True
    ) as job:
        while job.poll() is None and not list(Path().glob(".polsea-partial-*/o.tif")):
            time.sleep(0.02)
        job.send_signal(signal.SIGINT)
        assert "Cancelled" in job.stderr.read()
    assert folder_state() == {}


def test_a_saved_model_runs_headless(qgis_process, sea):
    qgis_process.run(MODEL, product=sea, **{"haalpha:entropy": Path("out.tif").resolve()})
    averaged = workflows.multilook(sea, "ml.tif", window=4)
    assert_same(read("out.tif"), read(workflows.haalpha(averaged.path, "b.tif", window=3)))


def test_toolbox_and_model_runs_give_styled_layers_in_the_desktop():
    in_the_desktop("toolbox.py", MODEL=MODEL)


def test_the_desktop_without_scipy_and_pyqtgraph():
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text(
        "import sys\nsys.modules.update(scipy=None, pyqtgraph=None)"
    )
    in_the_desktop("without_packages.py", PYTHONPATH=str(Path("site").resolve()))


def test_tables_run_in_qgis_process_with_a_spreadsheets_csv(qgis_process):
    rows = "".join(f"{a};30;{-20 + np.cos(np.radians(2 * a)):.4f}\r\n" for a in range(0, 360, 10))
    text = "Azimuth;Grazing;Sigma0_VV_dB\r\n\r\n" + rows.replace(".", ",")
    Path("sea.csv").write_text(text, encoding="utf-8-sig")
    qgis_process.run("azimuthfit", INPUT="sea.csv", OUTPUT="fit.gpkg")
    assert rows_of("fit.gpkg")[0]["uca_db"] == pytest.approx(2, abs=0.01)


def test_layers_keep_their_fields_and_selections_count(sea):
    from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

    shapes = [[box(480100 + 500 * n, 6259500, 480500 + 500 * n, 6259900)] for n in range(2)]
    properties = [{"seen": "2024-03-01", "u": 7}, {"seen": None, "u": None}]
    layer = QgsVectorLayer(write_polygons("p.geojson", shapes, properties=properties))
    QgsProject.instance().addMapLayer(layer)
    output = run("polygonstats", INPUT=sea, POLYGONS=layer, WIND_FIELD="u", OUTPUT="memory:")[
        "OUTPUT"
    ]
    output = QgsVectorLayer(output)
    first, second = output.getFeatures()
    assert (first["seen"].year(), first["wind_speed"], first["gmf"]) == (2024, 7, "XMOD2")
    assert not second["seen"]
    output.selectByIds([second.id()])
    QgsProject.instance().addMapLayer(output)
    selected = QgsProcessingFeatureSourceDefinition(output.id(), True)
    run("prfit", INPUT=selected, OUTPUT="a.csv")
    assert rows_of("a.csv")[0]["incidence_min"] == pytest.approx(second["incidence"])
