import os
import shutil

import numpy as np
import pytest
from helpers import write

from polsea.workflows import Monitor

pytestmark = pytest.mark.usefixtures("qgis_app")


def test_old_pictures_go_unless_a_project_shows_them_or_was_saved_with_them():
    from qgis.core import QgsProject, QgsRasterLayer

    from polsea.ui import pictures

    project, folder = QgsProject.instance(), pictures.picture_folder()
    power = np.random.default_rng(0).exponential(0.02, (12, 12))

    def picture_of(name):
        return pictures.picture_of(os.path.abspath(name), folder, Monitor())

    names = [str(write(f"{number}.tif", {"sigma0_VV": power})) for number in range(4)]
    saved, shown, reopened, forgotten = made = [picture_of(name) for name in names]
    others = [shutil.copy(saved, folder / f"{n:016x}.tif") for n in range(pictures.MOST_SPARE)]
    foreign = shutil.copy(saved, folder / "mine.tif")
    for time, path in enumerate([foreign, *made, *others]):
        os.utime(path, (time, time))
    assert forgotten.with_suffix(".qml").exists()

    project.addMapLayer(QgsRasterLayer(str(saved)))
    pictures.keep_shown_pictures()
    project.clear()
    project.addMapLayer(QgsRasterLayer(str(shown)))
    assert picture_of(names[2]) == reopened
    pictures.delete_old_pictures()
    project.clear()

    assert set(folder.glob("*.tif")) == {foreign, saved, shown, reopened, *others[1:]}
    assert not list(folder.glob(f"{forgotten.stem}*"))
