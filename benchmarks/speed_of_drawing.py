"""Whole calibrated scenes, drawn in their place by the real QGIS desktop."""

from __future__ import annotations

import os
from pathlib import Path

from desktop import report, timed_in_desktop
from measure import Bench
from whole_products import zipped_grd

_LONGEST = 1  # seconds


def measure(bench: Bench) -> None:
    """The EW image has the real geometry of Nares Strait."""
    data = Path(os.environ.get("POLSEA_TEST_DATA", "missing"))
    if not (polar := next(data.glob("../cases/s1-ew-sea-position/*.SAFE"), None)):
        print("| drawing: left out, as POLSEA_TEST_DATA is not set | | | | |")
        return
    zipped, scene = zipped_grd(data, "IW", bench.folder), bench.folder / "wide.tif"
    for name, product in (("zipped IW GRD", zipped), ("EW HH, 15988×16753", polar)):
        run = bench.algorithm("calibrate", INPUT=product, OUTPUT=scene)
        bench.row(f"calibrate, Sentinel-1 {name}, with overviews and view", run)
        found = timed_in_desktop(bench, "drawing", SCENE=str(scene))
        report(bench, "QGIS opens and draws it", found["added"])
        report(bench, "QGIS draws all of it again", found["whole"], limit=_LONGEST)
        report(bench, "the slowest of three steps of zooming in", found["zoomed"], limit=_LONGEST)
    for path in (zipped, scene):
        path.unlink()
