"""Release 0.1.0 itself, from git's history, against today's code."""

import io
import json
import subprocess
import sys
import tarfile
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from checkout import ROOT
from helpers import assert_same, read

from polsea import workflows

RELEASE = "c2fbfb7"
WRITING = """
import sys
sys.path.insert(0, sys.argv[1])
from polsea import workflows as w
assert w.__file__.startswith(sys.argv[1])
sea = w.simulate("sea.tif", width=120, height=100, ships=1).path
w.multilook(sea, "matrix.tif", window=2)
w.maskoutliers(sea, "masked.tif", window=31)
w.sigma0(sea, "powers.tif", decibels=False)
w.characterise([sea, "matrix.tif"], "results", wind_from=80)
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    archive = subprocess.run(
        ["git", "-C", ROOT, "archive", "--prefix=polsea/", RELEASE], capture_output=True
    )
    if archive.returncode:
        pytest.skip(f"this copy has no git history with {RELEASE}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    return folder


def test_every_module_keeps_its_path_and_its_algorithms(release):
    for path in (release / "polsea").glob("*/**/*.py"):
        parts = path.relative_to(release).with_suffix("").parts
        if parts[1] in ("workflows", "scenes", "algorithms"):
            module = import_module(".".join(parts).removesuffix(".__init__"))
            for name in workflows.__all__:
                if (
                    parts[1] == "workflows"
                    and parts[2] != "plots"
                    and f"\ndef {name}(" in path.read_text(encoding="utf-8")
                ):
                    assert getattr(module, name) is getattr(workflows, name)
        elif parts[1] in ("ui", "processing_provider"):
            assert (ROOT / path.relative_to(release / "polsea")).exists()
    assert import_module("polsea.workflows.engine").Job is workflows.engine.jobs.Job


@pytest.mark.usefixtures("qgis_app")
def test_the_modeler_finds_nothing_missing_in_a_model_that_it_saved(release):
    from qgis.core import QgsApplication

    record = json.loads((release / "polsea/tests/fixtures/public.json").read_text("utf-8"))
    for name, released in record["algorithms"].items():
        for each in QgsApplication.processingRegistry().algorithmById(name).parameterDefinitions():
            is_optional = each.flags() & each.Flag.FlagOptional
            assert is_optional or each.name() in released["parameters"], (name, each.name())


def test_its_scenes_open_whole_and_its_batch_resumes(release):
    subprocess.run([sys.executable, "-c", WRITING, release], check=True)
    for scene in ("sea.tif", "matrix.tif", "masked.tif", "powers.tif", "results/sea/scene.tif"):
        stored, copy = read(scene), read(workflows.calibrate(scene, "copy.tif"))
        for name in (name for name in stored if not name.startswith("snr_")):
            np.testing.assert_array_equal(copy[name], stored[name], err_msg=f"{scene} {name}")

    def files():
        return {path.relative_to("results") for path in Path("results").rglob("*.*")}

    before, names = files(), ["sea.tif", "matrix.tif"]
    # Every kind of result has been corrected since, so none may pass for current.
    result = workflows.characterise(names, "results", wind_from=80)
    fresh = workflows.characterise(names, "fresh", wind_from=80)
    assert list(result.scenes) == ["sea", "matrix"]
    assert before <= files()
    assert result.counts == fresh.counts
    for scene, layers in fresh.scenes.items():
        for title in (title for title, written in layers.items() if written.kind != "table"):
            assert_same(read(result.scenes[scene][title]), read(layers[title]))
    assert json.loads(Path("results/sea/polsea.json").read_text())["format"] == 1
    again = workflows.characterise(names, "results", wind_from=80)
    assert again.counts["steps"] == 0
