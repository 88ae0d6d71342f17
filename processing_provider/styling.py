"""What a result's layer gets when it is loaded: its name, its styles and its cautions.

A .qml file beside the result styles it when it is added later. It does not in toolbox and model
runs, where a post-processor applies the same style.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from html import escape
from typing import Any, Callable

import qgis.utils
from qgis.core import Qgis, QgsProcessingLayerPostProcessorInterface, QgsVectorLayer

from ..advice import cause_of
from ..errors import PolSeaError
from ..scenes.origins import product_name
from ..scenes.views import behind_view
from ..workflows.engine.monitor import Result
from ..workflows.engine.written import Written
from .band_styles import apply_style, give_band_styles, written_in
from .placing import place_layers
from .wording import layer_wording

_waiting: dict[str, Any] = {}  # a post-processor that Python no longer refers to does nothing
_CAUTION_SECONDS = 30
_NUMBERED = {"Slick": {"area_km2", "noise_limited"}, "Ship": {"margin_db", "contrast_db"}}


class _Finish(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, written: Written, place: Callable[[Any], None] | None = None) -> None:
        super().__init__()
        self._written, self._place = written, place
        self.is_done = False

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        place_layers([layer])
        apply_style(layer, self._written)
        give_band_styles(layer, self._written)
        _number_features(layer)
        show_cautions(self._written.cautions)
        self.is_done = True
        if self._place is not None:
            self._place(layer)


def style_output(
    written: Written, context: Any, place: Callable[[Any], None] | None = None
) -> None:
    """`place` is called with the layer once QGIS has loaded it."""
    if context.willLoadLayerOnCompletion(written.path):
        _waiting[written.path] = processor = _Finish(written, place)
        context.layerToLoadOnCompletionDetails(written.path).setPostProcessor(processor)


def name_layers(result: Result, source: Any, context: Any) -> None:
    """The layers that the run will load get their product's name after their own."""
    if not isinstance(source, str):
        return
    loaded = [w.path for w in result.outputs.values() if context.willLoadLayerOnCompletion(w.path)]
    for path in loaded:
        details = context.layerToLoadOnCompletionDetails(path)
        details.name, details.forceName = f"{details.name} · {product_name(source)}", True


def show_cautions(cautions: Iterable[str]) -> None:
    """In the message bar, each once, however many layers carry it."""
    if qgis.utils.iface is None:
        return
    bar, worded = qgis.utils.iface.messageBar(), layer_wording()
    shown = " ".join(item.text() for item in bar.items())
    texts = (escape(worded(cause_of(caution)), quote=False) for caution in cautions)
    if new := [text for text in texts if text not in shown]:
        bar.pushMessage("PolSea", " ".join(new), Qgis.MessageLevel.Warning, _CAUTION_SECONDS)


def finish_layers(layers: Iterable[Any]) -> None:
    """For results that come into the project by any way, such as by hand or from a saved one."""
    for layer in layers:
        _number_features(layer)
        if layer.providerType() == "gdal" and layer.isValid():
            path = behind_view(layer.source())
            if path not in _waiting or _waiting[path].is_done:
                with suppress(PolSeaError):
                    give_band_styles(layer, written_in(path))


def _number_features(layer: Any) -> None:
    """QGIS would name them all by their first text, the channel."""
    if not isinstance(layer, QgsVectorLayer):
        return
    for noun, fields in _NUMBERED.items():
        is_unnamed = layer.displayExpression().strip('"') in ("channel", "note", "fid")
        if fields <= set(layer.fields().names()) and is_unnamed:
            layer.setDisplayExpression(f"'{noun} ' || $id")
