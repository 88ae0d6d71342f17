"""The light pictures that stand for opened products. They lie in the user's profile.

One that a project was saved with stays for good. Of the others, only the latest are kept.
"""

from __future__ import annotations

import hashlib
import math
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject

from .. import workflows
from ..scenes import files
from ..scenes.readers import open_scene
from ..scenes.views import behind_view
from ..version import VERSION

MOST_SPARE = 20  # of up to 13 MB each
_LONGEST_SIDE = 2048
_DIGITS = 16
_IN_A_PROJECT = ".in-a-project"  # an empty file beside the picture


def picture_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "polsea-pictures"


def picture_of(source: str, folder: Path, monitor: workflows.Monitor) -> Path:
    """It is made once for a product's files as they are."""
    scene = open_scene(source)
    stamps = [os.path.getmtime(p) for p in map(files.on_disk, scene.files) if os.path.exists(p)]
    digest = hashlib.sha256(ascii((scene.path, stamps, VERSION)).encode()).hexdigest()
    path = folder / f"{digest[:_DIGITS]}.tif"
    if path.exists():
        with suppress(OSError):
            os.utime(path)  # it counts as the latest again
    else:
        folder.mkdir(parents=True, exist_ok=True)
        step = math.ceil(max(scene.width, scene.height) / _LONGEST_SIDE)
        workflows.quicklook(source, path, window=max(step, 3), step=step, monitor=monitor)
    return path


def keep_shown_pictures(*_unused: Any) -> None:
    """For when the project is saved."""
    for picture in _stored() & _shown():
        with suppress(OSError):  # then it cannot be deleted either
            picture.with_suffix(_IN_A_PROJECT).touch()


def delete_old_pictures() -> None:
    """With their styles and views."""
    spare = [p for p in _stored() - _shown() if not p.with_suffix(_IN_A_PROJECT).exists()]
    with suppress(OSError):  # another QGIS has one open, or is deleting too
        for picture in sorted(spare, key=os.path.getmtime)[:-MOST_SPARE]:
            for path in (picture, *picture.parent.glob(f"{picture.stem}.*")):
                path.unlink(missing_ok=True)


def _stored() -> set[Path]:
    return set(picture_folder().glob("[0-9a-f]" * _DIGITS + ".tif"))


def _shown() -> set[Path]:
    """By name alone, as a project may spell the folder otherwise."""
    layers = QgsProject.instance().mapLayers().values()
    return {picture_folder() / os.path.basename(behind_view(each.source())) for each in layers}
