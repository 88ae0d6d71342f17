"""What the coastline adds to ship detection, on a scene of a GRD's size off western Norway."""

from __future__ import annotations

import numpy as np
from helpers import wkt
from measure import Bench
from osgeo import gdal

WIDTH, HEIGHT = 26_000, 16_700


def measure(bench: Bench) -> None:
    path, found = bench.folder / "norway.tif", bench.folder / "ships.gpkg"
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), WIDTH, HEIGHT, 1, gdal.GDT_Float32)
    dataset.SetGeoTransform((90_000, 10, 0, 6_800_000, 0, -10))
    dataset.SetProjection(wkt(32632))
    band = dataset.GetRasterBand(1)
    band.SetDescription("sigma0_VV")
    strip = np.random.default_rng(0).gamma(4.4, 0.02 / 4.4, (HEIGHT // 20, WIDTH)).astype("f4")
    for row in range(0, HEIGHT, len(strip)):
        band.WriteArray(strip, 0, row)
    del band, dataset
    masking, keeping = (
        bench.algorithm("detectships", INPUT=path, LAND=n, OUTPUT=found) for n in (1, 2)
    )
    title = "detectships with the coast of Norway masked, against kept"
    bench.row(title, masking, keeping, 1.15, pairs=5)
    path.unlink()
