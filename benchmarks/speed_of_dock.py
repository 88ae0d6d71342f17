"""The desktop: a dropped product's picture, the dock's first plot, and the window's stalls."""

from __future__ import annotations

import os
import time
import zipfile
from pathlib import Path

from desktop import report, timed_in_desktop
from measure import Bench
from standard import reference, sea_scene
from whole_products import zipped_grd

_LONGEST_STALL = 0.2  # seconds
_INFLATINGS = 2.5


def measure(bench: Bench) -> None:
    against = reference(bench)().seconds
    for title, seconds in timed_in_desktop(bench, "dock", SCENE=str(sea_scene(bench))).items():
        if "stall" in title:
            report(bench, f"dock, {title}", seconds, limit=_LONGEST_STALL)
        else:
            report(bench, f"dock, {title}", seconds, against)
    if data := os.environ.get("POLSEA_TEST_DATA"):
        open_product(bench, zipped_grd(Path(data), "IW", bench.folder))


def open_product(bench: Bench, product: Path) -> None:
    inflating = _inflating(product)
    found = timed_in_desktop(bench, "opening", PRODUCT=str(product))
    title = "Open product, a zipped Sentinel-1 IW GRD"
    report(bench, f"{title}: on the map, against inflating", found["drawn"], inflating, _INFLATINGS)
    report(bench, f"{title}: longest stall of the window", found["stall"], limit=_LONGEST_STALL)
    product.unlink()


def _inflating(product: Path) -> float:
    start = time.perf_counter()
    with zipfile.ZipFile(product) as archive:
        archive.testzip()
    return time.perf_counter() - start
