"""`make screenshots`: every tab of the dock, in the real desktop, into build/screenshots.

Those that the docs show are copied to docs/images.

With POLSEA_TEST_DATA set, they are also taken on the real San Francisco scene.
"""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path

from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from checkout import ROOT, import_polsea
from helpers import box, write_polygons
from qgis_helpers import in_the_desktop

_WATER = {"Near": (550, 70, 200, 100), "Middle": (50, 250, 200, 100), "Far": (10, 600, 100, 200)}


def main() -> None:
    import_polsea()
    folder = ROOT / "build/screenshots"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    os.chdir(folder)
    inputs = {}
    if data := os.environ.get("POLSEA_TEST_DATA"):
        rings = [[box(x, -y - height, x + width, -y)] for x, y, width, height in _WATER.values()]
        names = [{"name": name} for name in _WATER]
        inputs["POLYGONS"] = write_polygons(folder / "water.geojson", rings, properties=names)
        inputs["SCENE"] = f"{data}/sf-airsar-t3/T3/T11.bin"
    in_the_desktop(ROOT / "tools/screenshots.py", **inputs)
    shutil.rmtree("config")
    for name in ("open.png", "map.png", "dock.png"):
        picture = Image.open(name).convert("RGB").quantize(128, method=Image.Quantize.FASTOCTREE)
        picture.save(ROOT / "docs/images" / name, optimize=True)


if __name__ == "__main__":
    main()
