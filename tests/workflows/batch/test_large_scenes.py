"""Zips, shared passes, compression, and the room that results need."""

import os
import shutil
import sys
import threading
import zipfile
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import (
    UTM,
    assert_same,
    folder_state,
    metadata_of,
    pixel_box,
    read,
    rows_of,
    write,
    write_polygons,
)
from hypothesis import example, given
from hypothesis import strategies as st
from osgeo import gdal

from polsea import workflows
from polsea.scenes import raster_source, rows
from polsea.scenes.blocks import Blocks
from polsea.scenes.tiling import Rect
from polsea.workflows import Cancelled, Monitor, PolSeaError

HEIGHT, WIDTH = 3000, 160
KNOWN = {"incidence": 35, "nesz": -30, "frequency": 5.4, "land": "keep", "step": 8}


class Log(Monitor):
    def __init__(self):
        self.lines, self.fractions, self.threads = [], [0], set()

    def info(self, message):
        self.lines.append(message)

    def progress(self, fraction):
        self.fractions.append(fraction)
        self.threads.add(threading.get_ident())


def about(table, **tolerance):
    return [
        {k: pytest.approx(v, **tolerance) if isinstance(v, float) else v for k, v in row.items()}
        for row in table
    ]


@pytest.fixture
def product(monkeypatch):
    """A tall VV and VH export with a ship and a slick, in a folder and in a zip."""
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setattr(rows, "_CHUNK_BYTES", 32 * WIDTH * 4)
    monkeypatch.setattr("polsea.scenes.sampling._PIXELS_UNZIPPED", 100 * WIDTH)
    Path("pass").mkdir()
    with zipfile.ZipFile("pass.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for seed, (channel, level) in enumerate((("VV", 0.05), ("VH", 0.005))):
            power = np.random.default_rng(seed).gamma(4, level / 4, (HEIGHT, WIDTH))
            power[1500:1503, 80:86] = 30
            power[1600:1700, 50:110] /= 6
            path = write(f"pass/sea_{channel}.tif", {f"sigma0_{channel}": power})
            archive.write(path, f"sea_{channel}.tif")
    return "pass.zip"


@pytest.fixture
def rows_read(monkeypatch):
    """Those that are asked for, without any that are inflated on the way to them."""
    counts, checked = Counter(), raster_source.checked

    def counting(read, dataset, row_bytes):
        read, path = checked(read, dataset, row_bytes), dataset.GetDescription()

        def counted(first, count):
            counts[path] += count
            return read(first, count)

        return counted

    monkeypatch.setattr(raster_source, "checked", counting)
    return counts


@pytest.mark.parametrize(("looks", "passes"), [(4, 1), (None, 2)])
def test_a_zip_without_a_copy_gives_what_the_copy_gives(product, rows_read, looks, passes):
    """Without stated looks, the ships must wait until the first pass has measured them."""
    settings = {
        "area": write_polygons("area.geojson", [[pixel_box(8, 40, 144, 2900)]]),
        "exclude": write_polygons("out.geojson", [[pixel_box(20, 620, 50, 300)]]),
        "looks": looks,
    }
    log = Log()
    quick = workflows.characterise(
        product, "a", keep_scene=False, threads=1, monitor=log, **KNOWN, **settings
    )
    assert len(rows_read) == 2
    assert max(rows_read.values()) < (passes + 0.6) * HEIGHT  # with the samples at its opening
    assert not list(Path("a").rglob("scene.tif"))
    assert log.fractions == sorted(log.fractions)
    assert log.threads == {threading.get_ident()}

    (ours,), (copied,) = (
        result.scenes.values()
        for result in (quick, workflows.characterise("pass", "b", threads=3, **KNOWN, **settings))
    )
    assert set(copied) - set(ours) == {"Calibrated scene"}
    for title, written in ours.items():
        if written.kind == "table":
            assert rows_of(written) == about(rows_of(copied[title])) != []
        else:
            assert_same(read(written), read(copied[title]), rtol=1e-6)
    assert rows_of("a/summary.csv")[0]["samples"] == 144 * 2900 - 50 * 300
    # From the ship's middle to the slick's first row.
    assert rows_of(ours["Slicks"])[0]["ship_distance_m"] == pytest.approx(98.5 * UTM[1], rel=0.1)

    again = workflows.characterise(product, "a", **KNOWN, **settings)
    assert again.counts["steps"] == 1
    assert_same(read(again.scenes["pass"]["Calibrated scene"]), read(copied["Calibrated scene"]))


def test_steps_share_the_blocks_of_a_wide_zip_and_give_what_they_give_alone(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    power = np.random.default_rng(0).gamma(4, 0.01, (1100, 3100))
    power[:, :37], power[600:603, 1020:1030] = np.nan, 30  # fill, and a ship on two blocks
    source = write("sea_VV.tif", {"sigma0_VV": power})
    with zipfile.ZipFile("sea.zip", "w") as archive:
        archive.write(source, "sea_VV.tif")
    tall, copy = [], rows.RowBuffer.copy

    def counted(buffer, rect, target):
        tall.extend([rect] * (rect.height > 300))
        copy(buffer, rect, target)

    monkeypatch.setattr(rows.RowBuffer, "copy", counted)
    known = {"nesz": -30, "land": "keep", "incidence": 35, "looks": 4}
    (ours,) = workflows.characterise(
        "sea.zip", "a", keep_scene=False, step=13, **known
    ).scenes.values()
    assert power.size < sum(rect.width * rect.height for rect in tall) < 2 * power.size

    sigma0 = workflows.sigma0(source, "sigma0.tif", window=13, step=13, **known)
    assert_same(read(ours["Backscatter σ0"]), read(sigma0), rtol=1e-6)
    assert_same(read(ours["K shape"]), read(workflows.shape(source, "k.tif", step=13, **known)))
    for title, alone in (
        ("Ships", workflows.detectships),
        ("Range profile", workflows.rangeprofile),
    ):
        expected = rows_of(alone(source, f"alone{Path(ours[title].path).suffix}", **known))
        assert rows_of(ours[title]) == about(expected, rel=1e-4) != []


def test_no_room_for_temporary_files_is_named_and_leaves_no_draft(product, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np, "save", full)
    with pytest.raises(PolSeaError, match=r"temporary files.*No space left"):
        workflows.characterise(product, "out", keep_scene=False, **KNOWN)
    assert os.listdir("out/pass") == ["polsea.json"]


@pytest.mark.parametrize(
    ("draft", "kept"),
    [("sigma0.tif", set()), ("shape.tif", {"quicklook.tif", "ships.gpkg", "sigma0.tif"})],
)
def test_a_cancel_keeps_the_steps_that_are_finished_and_no_other(product, draft, kept):
    """σ0 is written during the pass, and the shape once the pass has measured the looks."""

    class OnceItIsBegun(Monitor):
        def is_cancelled(self):
            return bool(list(Path("out").glob(f"pass/.polsea-partial-*/{draft}")))

    settings = {**KNOWN, "keep_scene": False, "looks": 4}
    with pytest.raises(Cancelled, match="is kept"):
        workflows.characterise(product, "out", monitor=OnceItIsBegun(), **settings)
    left = {name for name in os.listdir("out/pass") if not name.endswith(".qml")}
    assert left == {"polsea.json", *kept}
    # The picture, the ships, σ0, the shape, the profile, the slicks and the report's part.
    assert workflows.characterise(product, "out", **settings).counts["steps"] == 7 - len(kept)


def test_a_zip_that_is_damaged_halfway_fails_and_leaves_no_draft(product):
    data = bytearray(Path(product).read_bytes())
    data[len(data) // 4 : len(data) // 4 + 50_000] = b"\xff" * 50_000
    Path(product).write_bytes(data)
    with pytest.raises(PolSeaError, match="truncated or damaged"):
        workflows.characterise(product, "out", **KNOWN)
    assert not list(Path("out").rglob(".polsea-*"))


def test_a_quicklook_takes_one_pass_and_is_the_same_in_two(product, rows_read, monkeypatch):
    held = workflows.quicklook(product, "held.tif", step=2, threads=1)
    assert max(rows_read.values()) < 1.3 * HEIGHT
    monkeypatch.setattr("polsea.workflows.engine.jobs._MOST_HELD", 0)
    assert_same(read(held), read(workflows.quicklook("pass", "streamed.tif", step=2)), atol=1)


def test_a_weather_model_that_cannot_be_used_costs_only_the_wind(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    known = {"LOOK_AZIMUTH": 90, "LOOKS": 4}
    product = write(
        "pass.tif", {"sigma0_VV": np.random.default_rng(0).gamma(4, 0.01, (60, 60))}, known
    )
    with pytest.raises(PolSeaError, match=r"`wind_model`.*does not exist"):
        workflows.characterise(product, "out", wind_model="absent.grib")
    Path("model.grib").write_text("no wind")
    result = workflows.characterise(product, "out", wind_model="model.grib", detect=False, **KNOWN)
    assert {"Wind speed", "K shape"} & set(result.scenes["pass"]) == {"K shape"}
    assert any("`wind()` is left out" in warning for warning in result.warnings)


def test_compression_loses_nothing_whatever_the_tiles():
    amplitudes = np.random.default_rng(0).integers(1, 60, (300, 2100))
    source = write("in.tif", {"sigma0_VV": amplitudes / 1024})
    plain = workflows.calibrate(source, "plain.tif").path
    packed = workflows.calibrate(source, "packed.tif", compress=True, tile=(37, 500)).path
    assert_same(read(packed), read(source))
    assert os.path.getsize(packed) < os.path.getsize(plain) / 2
    first, second = gdal.Open(plain), gdal.Open(packed)
    overviews = [each.GetRasterBand(1).GetOverview(1).ReadAsArray() for each in (first, second)]
    np.testing.assert_allclose(*overviews, rtol=1e-6)
    assert metadata_of(packed) == metadata_of(plain)


def test_the_size_is_told_first_and_a_disk_without_room_is_refused(monkeypatch):
    source, log = write("in.tif", {"sigma0_VV": np.full((512, 1024), 0.1)}), Log()
    size = os.path.getsize(workflows.calibrate(source, "out.tif", monitor=log).path)
    assert f"About {size / 1e6:.1f} MB will be written." in log.lines
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=10**9, free=10**6))
    before = folder_state()
    with pytest.raises(PolSeaError, match=r"2\.1 MB is needed, and the disk has 1 MB free"):
        workflows.calibrate(source, "out.tif")
    assert folder_state() == before
    with pytest.raises(PolSeaError, match="Turn `keep_scene` off"):
        workflows.characterise(source, "results", step=20)
    assert not list(Path("results").rglob("*.tif"))
    workflows.sigma0(
        source, "part.tif", area=write_polygons("a.geojson", [[pixel_box(0, 0, 99, 99)]])
    )
    workflows.calibrate(source, "packed.tif", compress=True)


def test_four_terapixels_are_refused_but_a_part_can_be_cut():
    options = ["TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES", "BLOCKXSIZE=1024", "BLOCKYSIZE=1024"]
    huge = gdal.GetDriverByName("GTiff").Create(
        "huge.tif", 2**21, 2**21, 1, gdal.GDT_Float32, options
    )
    huge.GetRasterBand(1).SetDescription("sigma0_VV")
    huge.SetMetadataItem("POLSEA_FORMAT", "1")
    del huge
    with pytest.raises(PolSeaError, match="up to 20 gigapixels"):
        workflows.detectships("huge.tif", "ships.gpkg")
    assert (
        read(workflows.calibrate("huge.tif", "part.tif", subset="0,0,9,9"))["sigma0_VV"].size == 81
    )


sides = st.integers(1, 40)


@given(st.lists(st.builds(Rect, st.integers(0, 39), st.integers(0, 39), sides, sides)), sides)
def test_a_row_buffer_gives_any_rectangles_in_any_order(rects, block):
    image = np.arange(1600).reshape(40, 40)
    buffer = rows.RowBuffer(lambda row, count: image[row : row + count], 40, block, 2**20, 2**23)
    for rect in (rect.within(Rect(0, 0, 40, 40)) for rect in rects):
        buffer.copy(rect, found := np.zeros(rect.shape))
        np.testing.assert_array_equal(found, image[rect.slices_in(Rect(0, 0, 40, 40))])


@given(sides, sides, st.integers(0, 99))
@example(16, 32, 0)
def test_tiles_with_gaps_become_blocks_that_come_once(height, width, seed):
    whole, random = Rect(0, 0, 45, 37), np.random.default_rng(seed)
    image, blocks, done = np.full(whole.shape, np.nan, np.float32), Blocks(whole, 8, 16), []
    for rect in whole.tiles(height, width):
        if random.random() < 0.8:
            image[rect.slices_in(whole)] = random.random(rect.shape)
            done += blocks.add(rect, {"a": image[rect.slices_in(whole)]})
    done += blocks.above(whole.height)
    found = np.full_like(image, np.nan)
    for block, planes in done:
        found[block.slices_in(whole)] = planes["a"]
    assert len(dict(done)) == len(done)
    np.testing.assert_array_equal(found, image)


def test_a_weather_model_gives_the_wind_that_it_gives_alone(data, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    model = data / "s1-iw-wind-metno/meps_mbr000_sfc_20240416T18Z.nc"
    shape = read(model.with_name("iw24_scene.tif"))["sigma0_VV"].shape  # it lies on that grid
    bands = {"sigma0_VV": np.random.default_rng(0).gamma(4, 0.01, shape), "incidence": 35}
    scene = write("sea.tif", bands, {"FREQUENCY_GHZ": 5.405, "LOOK_AZIMUTH": 80})
    result = workflows.characterise(scene, "out", wind_model=model, keep_scene=False, land="keep")
    (layers,) = result.scenes.values()
    alone = read(workflows.wind(scene, "wind.tif", wind_model=model, land="keep"))
    assert np.isfinite(alone["wind_speed"]).any()
    assert_same(read(layers["Wind speed"]), alone)
    assert "Wind arrows" in layers


def test_pack_ice_gets_classes_that_a_second_run_remembers(data, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    power = 10 ** (gdal.Open(str(data / "s1-ew-seaice-hh/hh_db.tif")).ReadAsArray() / 10)
    source = write("ice.tif", {"sigma0_HH": power}, transform=(500000, 100, 0, 6000000, 0, -100))
    layers = workflows.characterise(source, "out", land="keep").scenes["ice"]
    assert np.nanmax(read(layers["Surface classes"])["class"]) >= 1
    again = workflows.characterise(source, "out", land="keep").scenes["ice"]
    assert again["Surface classes"].classes == layers["Surface classes"].classes != ()
