"""Advice names only what the user can set, in the words of their front end."""

import ast
import inspect
import re
from pathlib import Path

import numpy as np
import pytest
from checkout import ROOT
from helpers import (
    matrix_bands,
    metadata_of,
    outer,
    pixel_box,
    quad,
    rows_of,
    write,
    write_polygons,
)
from qgis_helpers import run

from polsea import workflows
from polsea.advice import MENTION, cause_of, keywords_in, limited_to
from polsea.workflows import PolSeaError

pytestmark = pytest.mark.usefixtures("qgis_app")
ORDINARY_WORDS = {"HH", "HV", "VH", "VV", "CRS", "SNR", "RGB"}


@pytest.fixture(scope="module")
def declared(qgis_app):
    from polsea.processing_provider.algorithms import ALGORITHMS

    return {each.workflow.__name__: each for each in ALGORITHMS}


def keywords_of(algorithm):
    return {parameter.argument for parameter in algorithm.parameters}


def texts_in(path):
    tree = ast.parse(Path(path).read_text(encoding="utf-8"))
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    constants = (
        n for n in ast.walk(tree) if isinstance(n, ast.Constant) and id(n) not in docstrings
    )
    return [node.value for node in constants if isinstance(node.value, str)]


def test_each_algorithm_is_in_the_file_of_its_name_and_advises_its_own_parameters(declared):
    for name, algorithm in declared.items():
        path = Path(inspect.getfile(algorithm.workflow))
        assert path.stem == Path(inspect.getfile(algorithm)).stem == name
        advised = {keyword for text in texts_in(path) for keyword in keywords_in(text)}
        assert advised <= keywords_of(algorithm), name


def test_shared_code_names_real_parameters_and_never_by_their_bare_ids(declared):
    ids = {p.name for each in declared.values() for p in each.parameters} - ORDINARY_WORDS
    bare = re.compile(rf"(?<![\w`])(?<!subtract )({'|'.join(ids)})(?![\w`])")
    anywhere = set().union(*map(keywords_of, declared.values()))
    for path in (*ROOT.glob("workflows/**/*.py"), *ROOT.glob("scenes/**/*.py")):
        for text in texts_in(path):
            assert not (re.search(r"[a-z] | [a-z]", text) and bare.search(text)), (path, text)
            for other, keyword, own in MENTION.findall(text):
                assert own in anywhere if own else other in declared, (path, text)
                assert not keyword or keyword in keywords_of(declared[other]), (path, text)


def poor_scenes():
    """Each lacks what most analyses want: looks, noise, incidence, frequency, phase or channels."""
    channels = quad((64, 64))
    return [
        write("one.tif", {"sigma0_VV": np.abs(channels["VV"]) ** 2}),
        write("pair.tif", matrix_bands("C", outer(channels["HH"], channels["VV"]))),
        write("matrix.tif", matrix_bands("C", outer(*(channels[c] for c in ("HH", "HV", "VV"))))),
    ]


def test_every_algorithms_advice_on_poor_scenes_can_be_followed(declared):
    polygons, advised = write_polygons("p.geojson", [[pixel_box(2, 2, 60, 60)]]), set()
    for name, algorithm in declared.items():
        own, needed = keywords_of(algorithm), inspect.signature(algorithm.workflow).parameters
        if not {"source", "inputs"} & own or "azimuth_field" in own or "hh_field" in own:
            continue
        output_kind = type(next(p for p in algorithm.parameters if p.name == "OUTPUT")).__name__
        suffix = {"TableOutput": ".csv", "RasterOutput": ".tif"}.get(output_kind, "")
        extra = {"polygons": polygons, "wind_from": 0}
        for scene in poor_scenes():
            try:
                given = {key: value for key, value in extra.items() if key in needed}
                messages = algorithm.workflow(scene, output=f"out{suffix}", **given).warnings
            except PolSeaError as error:
                messages = [str(error)]
            for message in messages:
                assert keywords_in(message) <= own, (name, message)
                advised |= keywords_in(message)
    assert {"nesz", "source", "polarisations", "incidence"} <= advised


def test_each_front_end_gets_its_own_words():
    from qgis.core import QgsProcessingException

    from polsea.processing_provider.wording import wording_for

    message = (
        "It is too dark. Set `nesz`. Or raise `guard`. Or set `calibrate(gain)`. `x.tif` stays."
    )
    assert wording_for("sigma0", labels=False)(message) == (
        "It is too dark. Set NESZ. Or set GAIN of polsea:calibrate. `x.tif` stays."
    )
    assert wording_for("sigma0", labels=True)(message) == (
        "It is too dark. Set “Noise floor”. Or set “Extra gain” of “Calibrate a product”. `x.tif` stays."
    )
    assert limited_to(message, {"guard"}).startswith("It is too dark. Or raise `guard`. Or set")
    assert cause_of("`min_pixels` is low. Raise `min_pixels`.") == "min pixels is low."
    scene = poor_scenes()[0]
    with pytest.raises(QgsProcessingException, match="Set INPUT to"):
        run("ratios", INPUT=scene, OUTPUT="a.tif")
    with pytest.raises(PolSeaError, match="Set `source` to"):
        workflows.ratios(scene, "a.tif")


def test_a_caution_travels_with_its_result():
    from qgis.core import QgsLayerNotesUtils, QgsRasterLayer

    scene, caution = poor_scenes()[0], "Noise is not subtracted from VV"
    run("sigma0", INPUT=scene, DECIBELS=False, OUTPUT="map.tif")
    assert metadata_of("map.tif")["POLSEA_CAUTION_1"].startswith(caution)
    assert caution in QgsLayerNotesUtils.layerNotes(QgsRasterLayer("map.tif"))
    for onward in (workflows.geocode, workflows.multilook):
        (inherited,) = onward("map.tif", "next.tif").warnings
        assert inherited.startswith(f"From the input: {caution}")
        assert not keywords_in(inherited)
    assert all(caution in row["note"] for row in rows_of(workflows.rangeprofile(scene, "a.csv")))
    workflows.characterise(scene, "out")
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert report.index(caution) < report.index(" in detail</h2>")
