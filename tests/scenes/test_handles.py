"""Handles of their own, and reads past GDAL's cache, against GDAL's usual way."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from osgeo import gdal

from polsea.errors import PolSeaError
from polsea.scenes.handles import Handles
from polsea.scenes.raster_source import RasterSource
from polsea.scenes.tiling import Rect

IMAGE = Rect(0, 0, 150, 110)
NUMBERS = {"first": 1, "third": 3}


def tiled(path, *options, seed=0):
    """Its lower right blocks are never written."""
    usual = ["TILED=YES", "BLOCKXSIZE=32", "BLOCKYSIZE=32", "SPARSE_OK=YES"]
    dataset = gdal.GetDriverByName("GTiff").Create(
        path, IMAGE.width, IMAGE.height, 3, gdal.GDT_Float32, [*options, *usual]
    )
    values = np.random.default_rng(seed).random((3, *IMAGE.shape), np.float32)
    values[:, 64:, 64:] = np.nan
    for number, plane in enumerate(values, start=1):
        band = dataset.GetRasterBand(number)
        band.SetNoDataValue(float("nan"))
        band.WriteArray(plane[:64])
        band.WriteArray(plane[64:, :64], 0, 64)
    return values


@pytest.mark.parametrize(
    "options",
    [
        ["INTERLEAVE=BAND"],
        ["INTERLEAVE=BAND", "ENDIANNESS=BIG", "BIGTIFF=YES"],
        ["INTERLEAVE=BAND", "COMPRESS=DEFLATE", "PREDICTOR=3"],
        ["INTERLEAVE=PIXEL"],
    ],
)
@pytest.mark.parametrize("names", [["third"], ["first", "third"]])
def test_threads_read_what_was_written(options, names):
    values = tiled("in.tif", *options)
    source = RasterSource(gdal.Open("in.tif"), NUMBERS, "in.tif")
    rects = [IMAGE, *IMAGE.tiles(32, 32), *IMAGE.tiles(37, 45), *IMAGE.tiles(1, IMAGE.width)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda rect: source.read(rect, names), rects))
    for rect, planes in zip(rects, found):
        for name in names:
            expected = values[NUMBERS[name] - 1][rect.slices_in(IMAGE)]
            np.testing.assert_array_equal(planes[name], expected)


@pytest.mark.parametrize("options", [["INTERLEAVE=BAND"], ["COMPRESS=DEFLATE"]])
def test_a_second_reader_does_not_wait(options):
    tiled("in.tif", *options)
    handles = Handles(gdal.Open("in.tif"))
    with handles.borrowed() as first, ThreadPoolExecutor(1) as pool:
        borrowing = handles.borrowed()
        assert pool.submit(borrowing.__enter__).result(timeout=20) is not first


def test_a_file_that_is_replaced_meanwhile_is_not_mixed_in():
    values = tiled("in.tif", "INTERLEAVE=BAND")
    source = RasterSource(gdal.Open("in.tif"), NUMBERS, "in.tif")
    tiled("new.tif", "INTERLEAVE=BAND", seed=1)
    os.replace("new.tif", "in.tif")
    np.testing.assert_array_equal(source.read(IMAGE, ["first"])["first"], values[0])


def test_a_truncated_file_is_named():
    tiled("in.tif", "INTERLEAVE=BAND")
    os.truncate("in.tif", os.path.getsize("in.tif") - 9000)
    source = RasterSource(gdal.Open("in.tif"), NUMBERS, "in.tif")
    with pytest.raises(PolSeaError, match="truncated or damaged"):
        source.read(IMAGE, list(NUMBERS))
