"""How each kind of parameter is declared to QGIS."""

from __future__ import annotations

import os
from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingParameterVectorDestination,
)

from . import compat
from . import parameters as kinds
from .vector_parameters import Field, PointLayer, PolygonLayer, TableLayer, TableOutput
from .wording import tr

_GEOMETRIES = {
    "": compat.TABLE_SOURCE,
    "points": compat.POINT_SOURCE,
    "polygons": compat.POLYGON_SOURCE,
}


def is_path(value: Any) -> bool:
    return isinstance(value, str) and os.path.exists(value)


def is_file(value: Any) -> bool:
    return isinstance(value, str) and os.path.isfile(value)


class _RasterDefinition(QgsProcessingParameterRasterLayer):
    """Accepts a path unopened. QGIS would scan it, and leave .aux.xml files in the product."""

    def clone(self) -> Any:
        return _RasterDefinition(self)

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        return is_path(value) or super().checkValueIsAcceptable(value, context)


class _TableDefinition(QgsProcessingParameterFeatureSource):
    """Accepts a path unopened, as QGIS rejects many a CSV that PolSea can read."""

    def clone(self) -> Any:
        return _TableDefinition(self)

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        return is_file(value) or super().checkValueIsAcceptable(value, context)


def define(parameter: kinds.Parameter, default: Any, required: bool) -> Any:
    named = parameter.name, tr(parameter.label)
    if isinstance(parameter, kinds.Destination):
        definition = _output(parameter, named, required)
    elif isinstance(parameter, kinds.Number):
        definition = _number(parameter, named, default, required)
    else:
        definition = _input(parameter, named, default, not required)
    definition.setHelp(tr(parameter.help))
    if parameter.advanced:
        definition.setFlags(definition.flags() | compat.ADVANCED)
    if parameter.added_later:
        definition.setFlags(definition.flags() | compat.OPTIONAL)
    return definition


def _number(number: kinds.Number, named: tuple[str, str], default: Any, required: bool) -> Any:
    kind = compat.INTEGER if number.whole else compat.DOUBLE
    optional = default is None and not required
    definition = QgsProcessingParameterNumber(*named, kind, default, optional, *number.limits)
    if isinstance(number, kinds.Probability):  # the usual six decimals would round 1e-7 to nothing
        definition.setMetadata({"widget_wrapper": {"decimals": 12}})
    return definition


def _input(parameter: kinds.Parameter, named: tuple[str, str], default: Any, optional: bool) -> Any:
    """A kind comes before those that it is a special case of."""
    if isinstance(parameter, kinds.Flag):
        return QgsProcessingParameterBoolean(*named, bool(default))
    if isinstance(parameter, kinds.Choice):
        index = parameter.options.index(default) if default in parameter.options else 0
        labels = [tr(option) for option in parameter.options]
        return QgsProcessingParameterEnum(*named, labels, defaultValue=index)
    if isinstance(parameter, kinds.Crs):
        return QgsProcessingParameterCrs(*named, optional=optional)
    if isinstance(parameter, kinds.AnyFile):
        return QgsProcessingParameterFile(*named, optional=optional)
    if isinstance(parameter, kinds.Raster):
        return _RasterDefinition(*named, optional=optional)
    if isinstance(parameter, kinds.Products):
        return QgsProcessingParameterMultipleLayers(*named, compat.FILE_SOURCE, optional=True)
    if isinstance(parameter, kinds.Folder):
        return QgsProcessingParameterFile(*named, compat.FOLDER, optional=True)
    if isinstance(parameter, PolygonLayer):
        shapes = compat.POINT_SOURCE if isinstance(parameter, PointLayer) else compat.POLYGON_SOURCE
        return QgsProcessingParameterFeatureSource(*named, [shapes], optional=optional)
    if isinstance(parameter, TableLayer):
        return _TableDefinition(*named, [compat.TABLE_SOURCE], optional=optional)
    if isinstance(parameter, Field):
        return QgsProcessingParameterField(*named, None, parameter.parent, optional=True)
    return QgsProcessingParameterString(*named, default, optional=optional)


def _output(output: kinds.Destination, named: tuple[str, str], required: bool) -> Any:
    need = {"optional": not required, "createByDefault": required or output.usual}
    if isinstance(output, TableOutput):
        geometry = _GEOMETRIES[output.geometry]
        return QgsProcessingParameterVectorDestination(*named, geometry, **need)
    if isinstance(output, kinds.FolderOutput):
        return QgsProcessingParameterFolderDestination(*named, **need)
    return QgsProcessingParameterRasterDestination(*named, **need)
