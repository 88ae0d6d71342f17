"""Damage that leaves a product readable, and would give a plausible map."""

import os
import struct
import zipfile
import zlib
from pathlib import Path

import numpy as np
import products
import pytest
from helpers import assert_same, read

from polsea import workflows
from polsea.scenes import rows
from polsea.workflows import PolSeaError

POWER = np.random.default_rng(0).gamma(4, 0.01, (300, 200)).astype("<f4")
NAME = "sigma0_VV.tif"


def tiff(image, order=None):
    """A header and then strips of one row, as ESA writes it. They lie in this `order`."""
    (height, width), line = image.shape, image[0].nbytes
    order, tables = np.arange(height) if order is None else order, 8 + 2 + 10 * 12 + 4
    tags = {256: width, 257: height, 258: 8 * image.itemsize, 259: 1, 262: 1, 273: tables, 277: 1}
    tags |= {278: 1, 279: tables + 4 * height, 339: 3 if image.dtype.kind == "f" else 1}
    header = struct.pack("<2sHIH", b"II", 42, 8, len(tags))
    for tag, value in tags.items():
        header += struct.pack("<HHII", tag, 4, height if tag in (273, 279) else 1, value)
    starts = tables + 8 * height + line * np.argsort(order)
    header += np.concatenate([[0], starts, np.full(height, line)]).astype("<u4").tobytes()
    return header + image[order].tobytes()


def zipped(held, method, stated=None):
    """A zip that holds these bytes, and has the length and checksum of the `stated` ones."""
    with zipfile.ZipFile("sea.zip", "w", method) as archive:
        archive.writestr(NAME, held)
    data, stated = bytearray(Path("sea.zip").read_bytes()), stated or held
    for at in (14, data.rindex(b"PK\1\2") + 16):
        struct.pack_into("<I", data, at, zlib.crc32(stated))
        struct.pack_into("<I", data, at + 8, len(stated))
    Path("sea.zip").write_bytes(data)
    return "sea.zip"


@pytest.fixture(autouse=True)
def _in_several_chunks(monkeypatch):
    monkeypatch.setattr(rows, "_CHUNK_BYTES", 32 * POWER[0].nbytes)


@pytest.mark.parametrize(
    ("method", "extra"),
    [(zipfile.ZIP_DEFLATED, 0), (zipfile.ZIP_DEFLATED, 40), (zipfile.ZIP_STORED, 0)],
)
def test_a_zip_with_changed_or_shifted_pixels_is_refused(method, extra):
    whole, at = tiff(POWER), -POWER.nbytes // 2
    damaged = whole[:at] + POWER[0, : 5 + extra // 4].tobytes() + whole[at + 20 :]
    with pytest.raises(PolSeaError, match="truncated or damaged"):
        workflows.sigma0(zipped(damaged, method, whole), "out.tif")
    assert os.listdir() == ["sea.zip"]


def test_damage_in_rows_that_are_skipped_is_found():
    whole = tiff(POWER)
    shifted = zipped(whole[:-99_000] + bytes(8) + whole[-99_000:], zipfile.ZIP_DEFLATED, whole)
    with pytest.raises(PolSeaError, match="checksum"):
        workflows.calibrate(shifted, "out.tif", subset="0,290,200,10")


@pytest.mark.parametrize("order", [None, np.r_[0, 2, 1, 3:300]])
def test_a_sound_zip_passes_in_any_order_of_its_strips(order):
    result = workflows.sigma0(
        zipped(tiff(POWER, order), zipfile.ZIP_DEFLATED), "out.tif", window=1, decibels=False
    )
    assert_same(read(result), {"sigma0_VV": POWER})


def test_a_grd_image_that_is_cut_short_is_refused(data):
    folder = products.sentinel1_grd(data, "EW", np.ones((1, 1)))
    for path in folder.glob("measurement/*"):
        path.write_bytes(tiff(np.full((10708, 10487), 100, "<u2"))[:-100])
    with pytest.raises(PolSeaError, match="truncated or damaged"):
        workflows.calibrate(folder, "out.tif", subset="0,10700,50,8")
