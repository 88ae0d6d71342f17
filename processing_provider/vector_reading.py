"""From QGIS's vector layers to a workflow's polygons and tables."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsProviderRegistry,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QTime, QVariant

from ..errors import PolSeaError
from ..scenes.table_reading import TEXT_SUFFIXES, check_length
from ..workflows import Polygons, Table
from . import compat
from .definitions import is_file
from .parameters import Parameter
from .reading import Given, is_unset, output_path, wkt_of
from .reading import read as read  # with the kinds below added
from .vector_parameters import PolygonLayer, TableLayer, TableOutput


def plain(value: Any) -> Any:
    """A field's value without Qt."""
    if isinstance(value, (QVariant, QDate, QDateTime, QTime)) and value.isNull():
        return None
    if isinstance(value, QDateTime):
        return value.toPyDateTime()
    if isinstance(value, QDate):
        return value.toPyDate()
    return value.toString() if isinstance(value, QTime) else value


def columns_of(fields: Any, features: list[Any]) -> dict[str, list[Any]]:
    return {name: [plain(f[index]) for f in features] for index, name in enumerate(fields.names())}


def file_of(layer: Any) -> str:
    if layer is None:
        return ""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return str(parts.get("path") or "")


def is_plain_text(layer: Any) -> bool:
    """Whether a layer shows its text file as it stands, which PolSea reads better than QGIS."""
    changed = (
        layer.subsetString()
        or layer.isModified()
        or layer.fields() != layer.dataProvider().fields()
    )
    return file_of(layer).lower().endswith(TEXT_SUFFIXES) and not changed


def _features(parameter: Parameter, given: Given) -> tuple[Any, list[Any]]:
    source = QgsProcessingParameters.parameterAsSource(*given.arguments)
    if source is None:
        raise PolSeaError(f"`{parameter.argument}` cannot be opened. {parameter.expectation}")
    check_length(source.featureCount(), f"`{parameter.argument}`")
    # PolSea mends invalid polygons itself.
    return source, list(source.getFeatures(QgsFeatureRequest(), compat.UNCHECKED_GEOMETRY))


@read.register
def _polygons(parameter: PolygonLayer, given: Given) -> Any:
    if is_unset(given.raw):
        return None
    source, features = _features(parameter, given)
    return Polygons(
        [bytes(feature.geometry().asWkb()) for feature in features],
        wkt_of(source.sourceCrs()),
        file_of(QgsProcessingParameters.parameterAsVectorLayer(*given.arguments)),
        columns_of(source.fields(), features),
    )


@read.register
def _table(parameter: TableLayer, given: Given) -> Any:
    if is_unset(given.raw) or is_file(given.raw):
        return given.raw or None
    layer = QgsProcessingParameters.parameterAsVectorLayer(*given.arguments)
    is_part = isinstance(given.raw, QgsProcessingFeatureSourceDefinition)
    if layer is not None and not is_part and is_plain_text(layer):
        return file_of(layer)
    source, features = _features(parameter, given)
    return Table(columns_of(source.fields(), features), path=file_of(layer))


@read.register
def _table_output(parameter: TableOutput, given: Given) -> Any:
    if isinstance(given.raw, str) and given.raw.startswith("memory:"):
        return QgsProcessingUtils.generateTempFilename(f"{parameter.name}.gpkg")
    path = output_path(parameter, given)
    if path and path.startswith(("ogr:", "postgis:", "postgres:", "memory:")):
        raise PolSeaError(
            f"`{parameter.argument}` is a table in a database. Save it to a file of its own."
        )
    return path
