"""Whole zipped Sentinel-1 products, against the time that one thread takes merely to inflate them."""

from __future__ import annotations

import os
import shutil
import sys
from functools import partial
from pathlib import Path

from measure import Bench, Cost, cost_of
from whole_products import zipped_grd

INFLATE = """
import sys, zipfile
with zipfile.ZipFile(sys.argv[1]) as archive:
    for name in archive.namelist():
        with archive.open(name) as member:
            while member.read(2**20):
                pass
"""
KEEP_LAND = 2  # so that every pixel is worked on
MOST_WRITTEN = 0.3e9


def measure(bench: Bench) -> None:
    if not (data := os.environ.get("POLSEA_TEST_DATA")):
        print("| whole products: left out, as POLSEA_TEST_DATA is not set | | | | |")
        return
    # EW has a quarter of the pixels, so starting QGIS and drawing the report weigh far more.
    for mode, limits in (("IW", (2, 4, 7)), ("EW", (None, None, None))):
        product = zipped_grd(Path(data), mode, bench.folder)
        _measure(bench, f"zipped {mode} GRD", product, *limits)
        product.unlink()


def _measure(bench: Bench, name: str, product: Path, *limits: float | None) -> None:
    inflate = partial(cost_of, [sys.executable, "-c", INFLATE, str(product)], os.environ)
    whole = {"INPUT": product, "LAND": KEEP_LAND}
    picture = bench.algorithm("quicklook", **whole, STEP=10)
    bench.row(
        f"quicklook, step 10, {name}, against inflating", picture, inflate, limits[0], pairs=3
    )
    ships = bench.algorithm("detectships", **whole, OUTPUT=bench.folder / "ships.gpkg")
    bench.row("detectships on it", ships, inflate, limits[1])

    results = bench.folder / "characterised"
    settings = {"INPUTS": product, "LAND": KEEP_LAND, "KEEP_SCENE": "false", "OUTPUT": results}

    def characterise(**more: int) -> Cost:
        shutil.rmtree(results, ignore_errors=True)
        arguments = bench.qgis.arguments("characterise", {**settings, **more})
        return cost_of([bench.qgis.program, *arguments], bench.qgis.environment)

    bench.row("characterise on it, without the copy", characterise, inflate, limits[2], pairs=3)
    written = sum(path.stat().st_size for path in results.rglob("*") if path.is_file())
    missed = written > MOST_WRITTEN
    bench.misses += [f"characterise's files, {name}"] * missed
    print(
        f"| its files, in GB | | {written / 1e9:.2f} | {MOST_WRITTEN / 1e9} | |"
        + " MISSED" * missed
    )
    bench.row("the same on four threads", partial(characterise, THREADS=4))
    windy = partial(characterise, THREADS=4, LAND=0, WIND_FROM=200)
    bench.row("the same with the coast masked and a wind map", windy)
    shutil.rmtree(results)
