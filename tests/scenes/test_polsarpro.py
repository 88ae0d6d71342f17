import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    assert_same,
    coherency,
    covariance,
    folder_state,
    matrix_bands,
    metadata_of,
    outer,
    quad,
    read,
    slc_bands,
    write,
)
from hypothesis import given
from hypothesis import strategies as st
from osgeo import gdal
from products import edit

from polsea import workflows
from polsea.scenes.readers import polsarpro, raw
from polsea.workflows import PolSeaError

CHANNELS = quad((12, 17))
T3 = matrix_bands("T", coherency(CHANNELS))
S2 = dict(zip(("s11", "s12", "s21", "s22"), {**CHANNELS, "VH": 2 * CHANNELS["VH"]}.values()))
C2 = matrix_bands("C", outer(CHANNELS["HH"], CHANNELS["VV"]))
MAP = "map info = {UTM, 1, 1, 500000, 6000000, 10, 10, 31, North,WGS-84}\n"


def folder(
    elements, name="product", header=".bin.hdr", order="<", polar="full", extra=None, **text
):
    Path(name).mkdir(parents=True)
    spell = text.pop("spell", str)
    for element, values in elements.items():
        code = 6 if np.iscomplexobj(values) else 4
        values.astype(order + ("c8" if code == 6 else "f4")).tofile(
            f"{name}/{spell(element + '.bin')}"
        )
        if header:
            with open(f"{name}/{spell(element + header)}", "w", **text) as file:
                file.write(
                    "ENVI\ndescription = {\nlines = 3}\nsamples = 17\nlines   = 12\nbands = 1\n"
                    f"data type = {code}\nbyte order = {int(order == '>')}\n"
                    + (extra or {}).get(element, "")
                )
    if polar:
        with open(f"{name}/{spell('config.txt')}", "w", **text) as file:
            file.write(f"Nrow\n12\n---------\nNcol\n17\n---------\nPolarType\n{polar}\n")
    return name


def imported(path, **options):
    return read(workflows.calibrate(path, "out.tif", **options))


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"header": ".hdr", "polar": None},
        {"header": None},
        {"header": None, "order": ">"},
        {"order": ">"},
        {"newline": "\r\n"},
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16"},
        {"spell": str.upper},
        {"spell": str.lower, "name": "données & <été>/T3"},
    ],
    ids=str,
)
@pytest.mark.parametrize("elements", [T3, S2], ids=["T3", "S2"])
def test_folders_as_users_have_them(elements, form):
    name = folder(elements, extra={list(elements)[2]: MAP}, **form)
    before = folder_state(name)
    expected = T3 if elements is T3 else slc_bands(dict(zip(CHANNELS, S2.values())))
    for path in [name, *sorted(Path(name).iterdir())[::3]]:
        assert_same(imported(path), expected, rtol=1e-7)
    placed = gdal.Open("out.tif").GetGeoTransform() == (500000, 10, 0, 6000000, 0, -10)
    assert placed == bool(form.get("header", True))
    assert folder_state(name) == before


def test_geotiff_elements_a_parent_folder_and_a_zip():
    Path("top/C3").mkdir(parents=True)
    bands = matrix_bands("C", covariance(CHANNELS))
    for name, plane in bands.items():
        write(f"top/C3/{name}.tif", {name: plane})
    folder(T3, "raw/T3")
    for path in ("top", "top/C3/C22.tif", shutil.make_archive("a", "zip", "top")):
        assert_same(imported(path), bands, rtol=1e-7)
    assert_same(imported(shutil.make_archive("b", "zip", "raw")), T3, rtol=1e-7)


def test_a_scene_saved_as_line_interleaved_envi():
    gdal.Translate(
        "scene.img", write("in.tif", T3), format="ENVI", creationOptions=["INTERLEAVE=BIL"]
    )
    assert_same(imported("scene.img"), T3, rtol=1e-7)
    assert_same(
        imported("scene.img", subset="2,0,9,12"), {n: p[:, 2:11] for n, p in T3.items()}, rtol=1e-7
    )


def test_the_placeholder_map_is_no_georeferencing():
    imported(folder(T3, extra={"T11": "map info = {UTM,1,1,0.0,0.0,1.0,1.0,30,North}\n"}))
    assert gdal.Open("out.tif").GetProjection() == ""


def test_the_valid_pixel_mask_is_honoured():
    mask = np.ones((12, 17))
    mask[3] = 0
    planes = imported(folder({**T3, "mask_valid_pixels": mask}))
    np.testing.assert_array_equal(np.isnan(planes["T22"]), mask == 0)


@pytest.mark.parametrize(
    ("polar", "channels"), [("pp1", "HH,HV"), ("pp2", "VV,VH"), ("pp3", "HH,VV")]
)
def test_dual_pol_channels_come_from_config(polar, channels):
    result = workflows.sigma0(folder(C2, polar=polar), "out.tif", window=1, decibels=False)
    names = [f"sigma0_{channel}" for channel in channels.split(",")]
    assert_same(read(result), dict(zip(names, (C2["C11"], C2["C22"]))), rtol=1e-7)
    assert any("pp1" in warning for warning in result.warnings) == (polar == "pp1")


def test_dual_pol_scattering_folders():
    planes = imported(folder({"s22": S2["s22"], "s12": S2["s12"]}, polar="pp2"))
    assert_same(planes, slc_bands({"VH": S2["s12"], "VV": S2["s22"]}), rtol=1e-7)


def test_unnamed_channels_are_asked_for():
    name = folder(C2, polar=None)
    with pytest.raises(PolSeaError, match="`polarisations`"):
        imported(name)
    imported(name, polarisations="vv+hh")
    assert metadata_of("out.tif")["POLARISATIONS"] == "VV,HH"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda: os.remove("product/T23_imag.bin"), "lacks T23_imag"),
        (lambda: os.remove("product/T33.bin"), "lacks T33"),
        (lambda: os.truncate("product/T22.bin", 800), r"T22\.bin is truncated"),
        (lambda: os.truncate("product/T22.bin", 900), "larger than"),
        (lambda: edit("product/config.txt", "12", "13"), "sizes do not match"),
        (lambda: edit("product/T22.bin.hdr", "order = 0", "order = 1"), "byte order = 0"),
        (lambda: edit("product/T22.bin.hdr", "samples", "x"), 'no usable "samples"'),
        (
            lambda: edit("product/T22.bin.hdr", "bands = 1\n", MAP.replace("5", "6")),
            "different places",
        ),
        (lambda: shutil.copy("product/T33.bin", "product/T44.bin"), "T4 matrix"),
        (lambda: shutil.copy("product/T11.bin", "product/C11.bin"), "could mean 2 products"),
    ],
)
def test_damaged_folders(damage, message):
    folder(T3, extra={"T11": MAP})
    damage()
    with pytest.raises(PolSeaError, match=message):
        imported("product")
    assert os.listdir() == ["product"]


def test_another_raster_in_the_folder_is_not_taken_for_the_product():
    with pytest.raises(PolSeaError, match="not a radar scene"):
        imported(folder({**T3, "entropy": T3["T11"]}) + "/entropy.bin")


@pytest.mark.parametrize("matrix", ["T", "C"])
@pytest.mark.parametrize("gcps", [None, [(0, 0, 5, 60), (17, 0, 6, 60), (0, 12, 5, 59)]])
def test_an_exported_folder_reads_back(matrix, gcps):
    bands = {
        name: np.where(np.arange(17) < 4, np.nan, p) for name, p in slc_bands(CHANNELS).items()
    }
    source = write("in.tif", bands, gcps=gcps)
    result = workflows.multilook(source, "ml.tif", window=2, matrix=matrix, polsarpro="export")
    assert_same(imported("export"), read(result))
    plain = np.fromfile(f"export/{matrix}22.bin", "<f4").reshape(6, 9)
    np.testing.assert_array_equal(plain, np.nan_to_num(read(result)[f"{matrix}22"]))
    ours, back = gdal.Open("ml.tif"), gdal.Open("out.tif")
    assert back.GetGeoTransform() == pytest.approx(ours.GetGeoTransform())
    assert [p.GCPPixel for p in back.GetGCPs()] == [p.GCPPixel for p in ours.GetGCPs()]
    assert "partial" not in Path(f"export/{matrix}11.bin.hdr").read_text()


def test_an_export_never_lands_on_its_input_or_on_other_data():
    before = folder_state(folder(T3))
    for matrix, message in (("T", "overwrite an input"), ("C", "other PolSARpro data")):
        with pytest.raises(PolSeaError, match=message):
            workflows.multilook("product", "ml.tif", matrix=matrix, polsarpro="product")
    assert folder_state("product") == before


@given(st.integers(1, 10**6), st.integers(1, 10**6), st.text(" \t", max_size=3), st.booleans())
def test_parsers_find_the_size_however_it_is_spaced(width, height, gap, upper):
    spell = str.upper if upper else str
    header = (
        f"ENVI\n{gap}samples{gap}={gap}{width}{gap}\n; lines = 1\nlines={height}\ndata  type = 4"
    )
    form = raw.envi_format(raw.parse_header(spell(header)), "x.hdr")
    assert (form.width, form.height) == (width, height)
    config = polsarpro.parse_config(spell(f"Nrow{gap}\n\n{height}\n---\n{gap}Ncol\n{width}{gap}"))
    assert config == {"nrow": str(height), "ncol": str(width)}


@given(st.binary(max_size=60), st.integers(0, 80))
def test_a_mangled_header_gives_the_right_pixels_or_a_clear_error(junk, position):
    if not Path("product").exists():
        shutil.copy(folder(T3) + "/T11.bin.hdr", "good.hdr")
    good = Path("good.hdr").read_bytes()
    Path("product/T11.bin.hdr").write_bytes(good[:position] + junk + good[position:])
    try:
        planes = imported("product")
    except PolSeaError as error:
        planes, message = T3, str(error)
        assert "T11" in message
    assert_same(planes, T3, rtol=1e-7)
