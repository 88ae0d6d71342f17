"""A named style for each band of a result, and colours that follow the band that is chosen."""

from __future__ import annotations

import os
from itertools import product
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsMapLayerStyle, QgsSingleBandPseudoColorRenderer
from qgis.PyQt.QtCore import QObject, QTimer
from qgis.PyQt.QtXml import QDomDocument

from ..scenes.cautions import cautions_in
from ..scenes.classes import classes_in
from ..scenes.gdal_access import try_open
from ..scenes.raster_source import RasterSource
from ..scenes.tiling import Rect
from ..scenes.writing import BLOCK
from ..workflows.engine.legends import legend_of
from ..workflows.engine.publishing import Sample
from ..workflows.engine.styling.styles import style_of
from ..workflows.engine.written import Written
from .wording import layer_wording

_SAMPLED_TILES = 3  # across and down


def written_in(path: str) -> Written:
    """A result as its file tells it, from a few tiles. Any other file has no bands."""
    dataset = try_open(path, ["GTiff"]) if os.path.isfile(path) else None
    if dataset is None or not dataset.GetMetadataItem("POLSEA_ALGORITHM"):
        return Written(path)
    bands = [dataset.GetRasterBand(n + 1) for n in range(dataset.RasterCount)]
    if bands[0].DataType == gdal.GDT_Byte:  # a picture or a mask
        return Written(path)
    numbers = {band.GetDescription(): band.GetBand() for band in bands}
    whole, source = Rect(0, 0, bands[0].XSize, bands[0].YSize), RasterSource(dataset, numbers, path)
    shares = (np.arange(_SAMPLED_TILES) + 0.5) / _SAMPLED_TILES
    rows, columns = ({int(s * side) // BLOCK * BLOCK for s in shares} for side in whole.shape)
    sample = Sample(10 * (_SAMPLED_TILES * BLOCK) ** 2)
    for column, row in product(columns, rows):
        sample.add(source.read(Rect(column, row, BLOCK, BLOCK).within(whole), list(numbers)))
    metadata, ranges = dataset.GetMetadata(), sample.ranges(numbers)
    return Written(
        path, tuple(numbers), ranges, cautions=cautions_in(metadata), classes=classes_in(metadata)
    )


def apply_style(layer: Any, written: Written, band: int = 1) -> None:
    if (style := _style(written, band)) is not None:
        document = QDomDocument()
        document.setContent(style)
        layer.importNamedStyle(document)
        layer.triggerRepaint()


def _style(written: Written, band: int) -> str | None:
    return style_of(written, band, layer_wording())


def give_band_styles(layer: Any, written: Written) -> None:
    """They are in the layer's menu, under Styles. One that the layer has already is kept."""
    if written.kind != "bands" or len(written.bands) < 2:
        return
    for band, name in enumerate(written.bands, start=1):
        title = legend_of(name, written).title
        label = name if title == name else f"{name}: {title}"
        layer.styleManager().addStyle(label, QgsMapLayerStyle(_style(written, band)))
    if layer.findChild(_BandFollower) is None:
        _BandFollower(layer, written)


class _BandFollower(QObject):
    """Symbology keeps the range when another band is chosen, which gives a flat map."""

    def __init__(self, layer: Any, written: Written) -> None:
        super().__init__(layer)
        self._written, self._shown = written, _band_and_range(layer)
        self._soon = QTimer(self)  # once the dialog has finished with the layer
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._follow)
        for signal in (layer.rendererChanged, layer.repaintRequested):
            signal.connect(self._wake)
        layer.styleManager().currentStyleChanged.connect(self._accept)

    def _wake(self, *_unused: Any) -> None:
        self._soon.start(0)

    def _accept(self, *_unused: Any) -> None:
        self._shown = _band_and_range(self.parent())

    def _follow(self) -> None:
        layer, before = self.parent(), self._shown
        now = _band_and_range(layer)
        if before and now:
            is_another_band = before[0] != now[0] and now[0] <= len(self._written.bands)
            if is_another_band and np.allclose(before[1:], now[1:], rtol=1e-3, atol=0):
                apply_style(layer, self._written, now[0])
                layer.emitStyleChanged()
        self._accept()


def _band_and_range(layer: Any) -> tuple[int, float, float] | None:
    renderer = layer.renderer()
    if not isinstance(renderer, QgsSingleBandPseudoColorRenderer):
        return None
    return renderer.usesBands()[0], renderer.classificationMin(), renderer.classificationMax()
