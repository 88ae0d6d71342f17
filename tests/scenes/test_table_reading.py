from pathlib import Path

import pytest
from circles import AROUND, assert_recovered, fit, harmonics
from helpers import decibels, rows_of, write_csv
from hypothesis import given
from hypothesis import strategies as st
from osgeo import gdal

from polsea import workflows
from polsea.scenes.table_reading import number, read_table
from polsea.workflows import PolSeaError


def clean_text():
    columns = {"azimuth": AROUND, "grazing": 20.5, "sigma0_HH_db": decibels(harmonics(AROUND))}
    return Path(write_csv("clean.csv", columns)).read_text()


SAVED = {
    "semicolons and decimal commas": lambda t: t.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": lambda t: "\n".join(
        ",".join(f'"{c.replace(".", ",")}"' for c in line.split(",")) for line in t.split()
    ).encode(),
    "byte-order mark and CRLF": lambda t: t.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": lambda t: t.replace(",", "\t").encode("utf-16"),
    "spaces": lambda t: t.replace(",", "   ").encode(),
    "capitals": lambda t: t.upper().encode(),
    "empty rows": lambda t: ("\n" + t.replace("\n", "\n,,\n\n", 5)).encode(),
    "a title and a hint": lambda t: ("sep=;\nRun 9, Darwin\n\n" + t.replace(",", ";")).encode(),
    "typed names": lambda t: (
        t.replace("sigma0_HH_db", "σ⁰ HH (dB)")
        .replace("azimuth", "Azimuth [°]")
        .replace("-", "−")
        .encode()
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_text_as_people_save_it(how):
    Path("saved.csv").write_bytes(SAVED[how](clean_text()))
    assert rows_of(workflows.azimuthfit("saved.csv", "a.csv")) == rows_of(
        workflows.azimuthfit("clean.csv", "b.csv")
    )


@pytest.mark.parametrize("name", ["saved.xlsx", "saved.ods", "saved.gpkg"])
@pytest.mark.parametrize("typed", ["YES", "NO"])
def test_spreadsheets_and_geopackages(name, typed):
    clean_text()
    gdal.VectorTranslate(name, gdal.OpenEx("clean.csv", open_options=[f"AUTODETECT_TYPE={typed}"]))
    assert_recovered(rows_of(workflows.azimuthfit(name, "a.csv"))[0], 1e-8)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sigma0_HH_db", "sigma0_HH", "ambiguous.*Set `unit`"),
        ("sigma0_HH_db", "power", "has no σ0"),
        ("azimuth", "heading", "`azimuth_field`"),
        ("grazing", "AZIMUTH", "both mean azimuth"),
        ("20.5", "0.35", "in degrees"),
        ("\n10.0,", "\nten,", "'ten' in row 4"),
        ("\n10.0,", "\n10,0,", "Row 4 .* more values"),
        ("\n10.0,20.5,", "\n10.0,20.5,-9999\n10.0,20.5,", "missing value"),
        ("azimuth,grazing,sigma0_HH_db\n", "", "column names"),
    ],
)
def test_doubtful_tables_are_stopped(old, new, message):
    Path("bad.csv").write_text(clean_text().replace(old, new))
    with pytest.raises(PolSeaError, match=message):
        workflows.azimuthfit("bad.csv", "a.csv")


def test_picked_columns_need_their_unit():
    table = write_csv("t.csv", {"look": AROUND, "angle": 20, "power": harmonics(AROUND)})
    fields = {"azimuth_field": "look", "grazing_field": "angle", "vv_field": "Power"}
    with pytest.raises(PolSeaError, match="dB or linear"):
        workflows.azimuthfit(table, "a.csv", **fields)
    assert_recovered(rows_of(workflows.azimuthfit(table, "a.csv", unit="linear", **fields))[0])
    with pytest.raises(PolSeaError, match="ambiguous"):
        fit({"azimuth": AROUND, "grazing": 20, "sigma0_VV_db": harmonics(AROUND)})


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_is_read_with_a_point_or_a_comma(value):
    assert number(repr(value)) == number(f" {value!r} ".replace(".", ",")) == value


@given(st.binary(max_size=200) | st.text('a1,;."\n\t -', max_size=80).map(str.encode))
def test_any_file_gives_a_table_or_a_message(content):
    Path("any.csv").write_bytes(content)
    try:
        table = read_table("any.csv")
    except PolSeaError:
        return
    assert all(len(values) == len(table.lines) for values in table.columns.values())
