"""Loading a batch's results as a layer group for each scene."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingUtils, QgsProject

from ..scenes.views import behind_view
from ..workflows.engine.written import Written
from .styling import style_output

_RANK, _OWNER = "polsea/rank", "polsea/group"


def load_group(name: str, layers: Mapping[str, Written], context: Any) -> None:
    """The first of the layers, which come by title, lies on top."""
    for rank, (title, written) in enumerate(layers.items()):
        hints = QgsProcessingUtils.LayerHint
        hint = hints.Vector if written.kind == "table" else hints.Raster
        details = QgsProcessingContext.LayerDetails(title, context.project(), "OUTPUT", hint)
        details.forceName = True
        context.addLayerToLoadOnCompletion(written.path, details)
        style_output(written, context, partial(_move, name, rank))


def _move(name: str, rank: int, layer: Any) -> None:
    project = QgsProject.instance()
    root = project.layerTreeRoot()
    if (node := root.findLayer(layer.id())) is None:
        return
    group = next((g for g in root.findGroups() if g.customProperty(_OWNER) == name), None)
    if group is None:
        group = root.insertGroup(0, name)
        group.setCustomProperty(_OWNER, name)
    # A rerun replaces the layers of the run before it.
    earlier = [
        n.layerId()
        for n in group.findLayers()
        if n.layer() not in (None, layer)
        and behind_view(n.layer().source()) == behind_view(layer.source())
    ]
    moved = node.clone()
    moved.setCustomProperty(_RANK, rank)
    moved.setExpanded(False)
    group.insertChildNode(
        sum(int(n.customProperty(_RANK, 0)) < rank for n in group.children()), moved
    )
    node.parent().removeChildNode(node)
    project.removeMapLayers(earlier)
