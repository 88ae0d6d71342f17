"""Run inside the QGIS desktop: how soon a whole scene is on the map, and drawn again."""

from __future__ import annotations

import json
import os
import time
from pathlib import Path
from typing import Callable

from driving import on_a_laptop, spin, wait_for
from qgis.utils import iface

on_a_laptop().hide()
spin(1000)
canvas, drawn = iface.mapCanvas(), []
canvas.mapCanvasRefreshed.connect(lambda: canvas.layers() and drawn.append(time.perf_counter()))


def until_drawn(action: Callable[[], object]) -> float:
    drawn.clear()
    start = time.perf_counter()
    action()
    wait_for(lambda: drawn, 120)
    spin(1000)
    return drawn[-1] - start


found = {"added": until_drawn(lambda: iface.addRasterLayer(os.environ["SCENE"], "scene"))}
found["whole"] = until_drawn(canvas.refreshAllLayers)
iface.mainWindow().grab().save("drawn.png")
found["zoomed"] = max(until_drawn(lambda: canvas.zoomByFactor(1 / 3)) for _ in range(3))
Path("drawing.json").write_text(json.dumps(found))
