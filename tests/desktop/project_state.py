"""The dock against a plain model of it, through seeded random sequences of a user's actions."""

import copy
import os
import random
from dataclasses import dataclass, field

from driving import open_dock, settle, show_tab, spin
from qgis.core import QgsGeometry, QgsProject, QgsRasterLayer, QgsRectangle, QgsVectorLayer
from qgis.gui import QgsRubberBand
from qgis.utils import iface, loadPlugin, startPlugin, unloadPlugin

project, canvas = QgsProject.instance(), iface.mapCanvas()
LEVELS = {"dark": -20, "bright": -10}  # dB
DRAWN = "PolSea polygons"
canvas.setRenderFlag(False)


@dataclass
class Model:
    """Layers by their names, which tell their files."""

    scenes: list = field(default_factory=list)
    selected: dict = field(default_factory=dict)
    scene: str = ""
    polygons: str = ""
    drawn: list = field(default_factory=list)
    settings: dict = field(default_factory=dict)


def layer(name):
    (found,) = project.mapLayersByName(name)
    return found


class User:
    def __init__(self, seed):
        self.random, self.model, self.saved, self.count = random.Random(seed), Model(), None, 0

    def _name(self, stems):
        self.count += 1
        stem = self.random.choice(stems)
        return stem, f"{stem} {self.count}"

    def add_scene(self):
        stem, name = self._name(list(LEVELS))
        project.addMapLayer(QgsRasterLayer(os.path.abspath(f"{stem}.tif"), name))
        self.model.scenes.append(name)
        self.model.scene = self.model.scene or name

    def add_polygons(self):
        stem, name = self._name(["east", "west"])
        project.addMapLayer(QgsVectorLayer(os.path.abspath(f"{stem}.geojson"), name))
        self.model.selected[name] = []
        self.model.polygons = self.model.polygons or name

    def remove(self):
        model = self.model
        if not (names := [*model.scenes, *model.selected, *[DRAWN] * bool(model.drawn)]):
            return
        name = self.random.choice(names)
        project.removeMapLayer(layer(name))
        model.scenes = [each for each in model.scenes if each != name]
        model.selected.pop(name, None)
        model.drawn = [] if name == DRAWN else model.drawn
        # Any other of its kind may take its place.
        for role, others in (("scene", model.scenes), ("polygons", model.selected)):
            if getattr(model, role) == name:
                setattr(model, role, getattr(panel, role).currentLayer().name() if others else "")
                assert not others or getattr(model, role) in others

    def choose(self):
        for role, names in (("scene", self.model.scenes), ("polygons", list(self.model.selected))):
            if names:
                setattr(self.model, role, name := self.random.choice(names))
                box = getattr(panel, role)
                box.setCurrentIndex(_row(box, name))

    def select(self):
        if self.model.selected:
            name = self.random.choice(list(self.model.selected))
            self.model.selected[name] = self.random.sample([0, 1], self.random.randint(1, 2))
            layer(name).selectByIds(self.model.selected[name])

    def draw(self):
        if self.model.scene and len(self.model.drawn) < 3:
            scene, share = layer(self.model.scene), self.random.uniform(0.3, 0.9)
            canvas.setDestinationCrs(scene.crs())
            box = QgsRectangle(scene.extent())
            box.scale(share)
            panel.picking.add_drawn(QgsGeometry.fromRect(box))
            self.model.drawn.append(box.area())

    def set_values(self):
        if self.model.scene:
            values = self.random.randint(2, 20), self.random.randint(20, 45)
            self.model.settings[self.model.scene] = values
            panel.choices.wind.setValue(values[0])
            panel.settings.numbers["incidence"].setValue(values[1])

    def save(self):
        assert project.write(os.path.abspath("saved.qgs"))
        self.saved = copy.deepcopy(self.model)

    def reopen(self):
        if self.saved:
            assert project.read(os.path.abspath("saved.qgs"))
            self.model = model = copy.deepcopy(self.saved)
            model.selected = {n: s * (n == model.polygons) for n, s in model.selected.items()}

    def new(self):
        iface.newProject(False)
        self.model = Model()

    def check(self):
        settle(panel)
        model = self.model
        shown = [box.currentLayer() for box in (panel.scene, panel.polygons)]
        assert [each.name() if each else "" for each in shown] == [model.scene, model.polygons]
        wind, incidence = model.settings.get(model.scene, (None, None))
        assert (panel.choices.wind.number, panel.settings.options().incidence) == (wind, incidence)
        stem = model.polygons.partition(" ")[0]
        names = [f"{stem} {number}" for number in model.selected.get(model.polygons, ())]
        names += [f"Drawn {number + 1}" for number in range(len(model.drawn))]
        names, patches = names if model.scene else [], panel.surveying.patches
        assert sorted(patch.name for patch in patches) == sorted(names)
        assert (panel.stack.currentWidget() is panel.page) == bool(names)
        bands = [item for item in canvas.scene().items() if isinstance(item, QgsRubberBand)]
        assert sum(band.numberOfVertices() > 3 for band in bands) == len(names)
        for row in panel.page.sheet.table.rows() if names else ():
            assert abs(row["sigma0_VV_db"] - LEVELS[model.scene.split()[0]]) < 0.01
            assert (row["wind_speed"], row["incidence"] and round(row["incidence"])) == (
                wind,
                incidence,
            )
        areas = [f.geometry().area() for f in layer(DRAWN).getFeatures()] if model.drawn else []
        assert [round(area) for area in areas] == [round(area) for area in model.drawn]

    def do(self, actions):
        for done, action in enumerate(actions, start=1):
            try:
                getattr(self, action)()
                self.check()
            except AssertionError as error:
                raise AssertionError(f"{actions[:done]}\n{self.model}") from error


def _row(box, name):
    return next(row for row in range(box.count()) if box.layer(row).name() == name)


panel = open_dock().widget()
show_tab(panel, "Summary")
TRICKY = (
    "add_scene draw save new reopen draw",
    "add_scene add_polygons select add_polygons remove remove remove",
    "add_scene draw set_values new add_scene draw",
)
WEIGHTS = {
    **{"add_scene": 3, "add_polygons": 3, "remove": 3, "choose": 3, "select": 4},
    **{"draw": 3, "set_values": 3, "save": 3, "reopen": 2, "new": 1},
}
for sequence in TRICKY:
    User(0).do(["new", *sequence.split()])
for seed in range(int(os.environ.get("SEQUENCES", 3))):
    User(seed).do(["new", *random.Random(seed).choices([*WEIGHTS], [*WEIGHTS.values()], k=25)])

# A project keeps its state through a session in which the dock stays shut, and a plugin's reload.
user = User(1)
user.do(["new", "add_scene", "draw", "set_values", "save"])
for reopened in (True, False):
    assert unloadPlugin("polsea")
    spin(50)
    assert loadPlugin("polsea")
    assert startPlugin("polsea")
    for action in (user.reopen, user.save, user.reopen) * reopened:
        action()
    panel = open_dock().widget()
    show_tab(panel, "Summary")
    user.check()
