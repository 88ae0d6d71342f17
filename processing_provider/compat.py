"""Enums that QGIS has moved: QGIS 4's spelling first, and then that of 3.22."""

from __future__ import annotations

from functools import reduce
from typing import Any

from qgis import core


def _either(new: str, old: str) -> Any:
    try:
        return reduce(getattr, new.split("."), core.Qgis)
    except AttributeError:
        return reduce(getattr, old.split("."), core)


def _source(kind: str) -> Any:
    return _either(f"ProcessingSourceType.{kind}", f"QgsProcessing.SourceType.Type{kind}")


def _number(kind: str) -> Any:
    return _either(
        f"ProcessingNumberParameterType.{kind}", f"QgsProcessingParameterNumber.Type.{kind}"
    )


def _layers(kind: str) -> Any:
    return _either(f"LayerFilter.{kind}Layer", f"QgsMapLayerProxyModel.Filter.{kind}Layer")


ADVANCED = _either(
    "ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.Flag.FlagAdvanced"
)
OPTIONAL = _either(
    "ProcessingParameterFlag.Optional", "QgsProcessingParameterDefinition.Flag.FlagOptional"
)
DOUBLE, INTEGER = _number("Double"), _number("Integer")
POLYGON_SOURCE, POINT_SOURCE = _source("VectorPolygon"), _source("VectorPoint")
TABLE_SOURCE, FILE_SOURCE = _source("Vector"), _source("File")
RASTER_LAYERS, POLYGON_LAYERS, VECTOR_LAYERS = map(_layers, ("Raster", "Polygon", "Vector"))
FOLDER = _either(
    "ProcessingFileParameterBehavior.Folder", "QgsProcessingParameterFile.Behavior.Folder"
)
UNCHECKED_GEOMETRY = _either(
    "ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks",
)
WKT_FOR_GDAL = _either(
    "CrsWktVariant.PreferredGdal", "QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL"
)
NO_GEOMETRY = _either("FeatureRequestFlag.NoGeometry", "QgsFeatureRequest.Flag.NoGeometry")
POLYGON = _either("GeometryType.Polygon", "QgsWkbTypes.GeometryType.PolygonGeometry")
