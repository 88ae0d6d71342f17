"""H/A/α against numpy's eigh."""

from __future__ import annotations

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from measure import Bench, Cost, cost_of
from standard import SIDE, sea_scene

# A sixteenth of the scene's matrices, four times over, in one thread. It is scaled to the whole.
EIGH = """
import sys, time
import numpy as np
from osgeo import gdal
t11, a, b, c, d, t22, e, f, t33 = gdal.Open(sys.argv[1]).ReadAsArray(0, 0, 1024, 1024).astype(float)
rows = [[t11, a + 1j * b, c + 1j * d], [a - 1j * b, t22, e + 1j * f], [c - 1j * d, e - 1j * f, t33]]
matrices = np.ascontiguousarray(np.moveaxis(np.array(rows), (0, 1), (2, 3)))
start = time.perf_counter()
for _ in range(4):
    np.linalg.eigh(matrices)
open(sys.argv[2], "w").write(str(4 * (time.perf_counter() - start)))
"""


def measure(bench: Bench) -> None:
    from osgeo import gdal

    with_floors, matrix, large, half, note = (
        bench.folder / n for n in ("all.tif", "t3.tif", "large.tif", "half.tif", "eigh.txt")
    )
    bench.qgis.run("multilook", INPUT=sea_scene(bench), WINDOW=2, STEP=1, OUTPUT=with_floors)
    options = ["TILED=YES", "INTERLEAVE=BAND", "BIGTIFF=YES"]
    gdal.Translate(str(matrix), str(with_floors), bandList=[*range(1, 10)], creationOptions=options)
    single_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

    def eigh(scenes: int = 1) -> Cost:
        cost_of([sys.executable, "-c", EIGH, str(matrix), str(note)], single_thread)
        return Cost(scenes * float(note.read_text()))

    small = bench.algorithm("haalpha", INPUT=with_floors, WINDOW=7, STEP=1)
    bench.row(f"haalpha, {SIDE}² T3, 7×7, against eigh", small, eigh, 0.125, pairs=5)
    gdal.Translate(str(large), str(matrix), width=12953, height=12953, creationOptions=options)
    tenfold = bench.algorithm("haalpha", INPUT=large, WINDOW=7, STEP=1)
    bench.row("the same with ten times the pixels", tenfold, partial(eigh, 10), 0.125)
    one, two = (bench.algorithm("haalpha", INPUT=large, WINDOW=7, THREADS=n) for n in (1, 2))
    bench.row("the same, two threads against one", two, one, pairs=3)

    side = 2 * SIDE
    gdal.Translate(str(large), str(matrix), width=side, height=side, creationOptions=options)
    bench.row(f"haalpha, {side}² T3, two threads against one", two, one, 0.625, pairs=5)
    bench.row("the same on two threads, against eigh", two, partial(eigh, 4), pairs=3)
    gdal.Translate(str(half), str(large), srcWin=[0, 0, side, SIDE], creationOptions=options)
    bench.row(
        "two processes with a half each, against one", partial(_twice, bench, half), one, pairs=3
    )
    for path in (with_floors, matrix, large, half):
        path.unlink()


def _twice(bench: Bench, source: Path) -> Cost:
    """The most that a second core can give on this machine, with QGIS's start counted."""
    outputs = [bench.folder / name for name in ("result.tif", "other.tif")]
    runs = [
        bench.algorithm("haalpha", INPUT=source, WINDOW=7, THREADS=1, OUTPUT=o) for o in outputs
    ]
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(lambda run: run(), runs), key=lambda cost: cost.seconds)
