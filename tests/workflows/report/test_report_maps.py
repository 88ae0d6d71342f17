import base64
import io

import numpy as np
import pytest
from helpers import UTM, wkt, write
from hypothesis import given, settings
from hypothesis import strategies as st

from polsea.scenes.georeference import ControlPoint, Georeference
from polsea.scenes.land import LandMask
from polsea.scenes.tiling import Rect
from polsea.workflows.engine.monitor import Written
from polsea.workflows.report import finds
from polsea.workflows.report.frame import Frame, Raster
from polsea.workflows.report.maps import Maps
from polsea.workflows.report.sheet import Sheet, in_degrees, towards
from polsea.workflows.report.thumbnails import thumbnail

pytest.importorskip("matplotlib")
IMAGE = Rect(0, 0, 100, 100)
PLACE = Georeference(wkt(32631), UTM)


def layer(path, bands, **more):
    write(path, bands)
    return Written(path, tuple(bands), **more)


def pixels_of(picture):
    from matplotlib.image import imread

    content = base64.b64decode(picture["image"].partition(",")[2])
    return imread(io.BytesIO(content), "jpeg").astype(int)


def where(picture, colour):
    """The rows and columns of a colour, above the legend."""
    pixels = pixels_of(picture)
    near = np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) < 14
    return np.argwhere(near[: -len(near) // 8])


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.floats(0, 6.28), st.sampled_from([1, -1]), st.sampled_from([3, 179.999, -70]))
def test_an_image_lies_north_up_however_it_is_turned_or_mirrored(turn, mirror, longitude):
    def metres(column, row):
        return 100 * (mirror * (column - 50) + 1j * (row - 50)) * np.exp(1j * turn)

    def tie(column, row):  # a degree is 55 800 by 111 412 m at 60° N
        at = metres(column, row)
        return ControlPoint(column, row, longitude + at.real / 55_800, 60 + at.imag / 111_412)

    ties = tuple(tie(column, row) for column in range(0, 101, 25) for row in range(0, 101, 25))
    place, cells = Georeference(wkt(4326), points=ties), np.zeros((100, 100), bool)
    cells[10:20, 70:80] = True
    frame = Frame(place, IMAGE)
    (drawn,) = frame.warped(Raster.of_land(LandMask.of_cells(cells, 1), place), 300)
    expected = metres(75, 15)
    assert frame.grid(300)[drawn == 1].mean(axis=0) == pytest.approx(
        (expected.real, expected.imag), abs=25
    )


def test_beside_the_pole_north_points_at_it():
    frame = Frame(Georeference(wkt(3413), (-2e4, 1000, 0, 3e4, 0, -1000)), IMAGE)
    places = frame.from_pixels(np.array([(5.0, 5), (95, 10), (40, 90)]))
    to_pole = frame.from_pixels(np.array([(20.0, 30)])) - places
    expected = to_pole / np.linalg.norm(to_pole, axis=1, keepdims=True)
    assert towards(frame, places, np.zeros(3)) == pytest.approx(expected, abs=0.01)
    assert "image" in Sheet(frame, 3).picture("", "")


def test_the_graticule_and_the_scale_bar_are_true_across_180_degrees():
    sheet = Sheet(Frame(Georeference(wkt(4326), (179.5, 0.01, 0, 0.5, 0, -0.01)), IMAGE), 6)
    sheet.picture("", "")
    ticks = {text.get_text(): text.get_position()[0] for text in sheet.axes.get_xticklabels()}
    assert (ticks["180°"], ticks["179.8°W"]) == pytest.approx((0, 22_264), abs=30)
    (bar,) = (line for line in sheet.axes.lines if len(line.get_xdata()) == 2)
    assert np.ptp(bar.get_xdata()) == pytest.approx(20_000)
    assert "20 km" in [text.get_text() for text in sheet.axes.texts]
    assert (in_degrees(-0.25, "NS"), in_degrees(0, "EW")) == ("0.25°S", "0°")


def test_a_ship_is_ringed_a_ghost_is_not_and_land_is_tinted():
    grey = np.full((100, 100), 50.0)
    backdrop = layer("quicklook.tif", {"VV_red": grey, "VV_green": grey, "VV_blue": grey})
    land = Raster.of_land(LandMask.of_cells(np.mgrid[:100, :100][1] < 20, 1), PLACE)
    maps = Maps(Frame(PLACE, IMAGE), backdrop, land)
    ship = {"column": 75, "row": 25, "number": 1, "doubt": ""}
    ghost = {"column": 40, "row": 70, "number": 2, "doubt": "a ghost"}
    (picture,) = maps.pictures({}, {finds.SHIPS: [ship, ghost]}, [])
    ring, sand = where(picture, "#ff5a1f"), where(picture, "#9e9273")
    assert np.ptp(ring, axis=0).max() < 40
    left, right = np.percentile(sand[:, 1], [5, 95])
    per_pixel = (right - left) / 18
    assert (ring[:, 1].mean() - left) / per_pixel + 1 == pytest.approx(75, abs=3)


def test_windows_that_were_not_solved_are_not_painted():
    status = np.where(np.mgrid[:100, :100][1] < 25, 0.0, 2.0)
    bands, frame = {"surface_fraction": np.ones((100, 100)), "status": status}, Frame(PLACE, IMAGE)
    picture = thumbnail("", layer("some.tif", bands), frame)
    solved, unsolved = len(where(picture, "#fde725")), len(where(picture, "#bbbbbb"))
    assert solved / (solved + unsolved) == pytest.approx(0.25, abs=0.03)
    assert picture["note"].startswith("2500 of 10000 windows were solved")
    assert "image" not in thumbnail("", layer("none.tif", {**bands, "status": 2}), frame)


def test_classes_get_their_shares_and_a_map_in_their_own_colours():
    plane = np.where(np.mgrid[:100, :100][0] < 30, 1.0, 2.0)
    plane[90:] = np.nan
    classes = ((1, "#0072b2", "$\\x{$"), (2, "#009e73", "Ice"), (3, "#cc79a7", "Absent"))
    results = finds.layers_of_finds({"Any": layer("c.tif", {"class": plane}, classes=classes)})
    assert finds.tallies(results, {})[finds.CLASSES]["shares"] == [
        ("$\\x{$", 1 / 3),
        ("Ice", 2 / 3),
    ]
    backdrop = layer("q.tif", dict.fromkeys("rgb", plane))
    picture, _ = Maps(Frame(PLACE, IMAGE), backdrop, None).pictures(results, {}, [])
    north, south = where(picture, "#0072b2"), where(picture, "#009e73")
    assert north[:, 0].mean() < south[:, 0].mean()
    assert len(south) / len(north) == pytest.approx(2, rel=0.1)
