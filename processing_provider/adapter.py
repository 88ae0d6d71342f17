"""A declaration as an algorithm of QGIS Processing."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from html import escape
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
)
from qgis.PyQt.QtGui import QIcon

from ..advice import Wording
from ..errors import PolSeaError
from ..workflows import Monitor, Result
from .base import GROUPS, ICON, WorkflowAlgorithm
from .definitions import define
from .groups import load_group
from .manual import help_url
from .parameters import Destination, Parameter
from .reading import Given, check
from .styling import name_layers, style_output
from .threads import off_the_pool
from .vector_reading import read
from .vector_styles import lay_over
from .wording import shows_labels, tr, wording_for

_MOST_GROUPS = 10


class FeedbackMonitor(Monitor):
    def __init__(self, feedback: Any, wording: Wording) -> None:
        self._feedback, self._wording = feedback, wording

    def progress(self, fraction: float) -> None:
        self._feedback.setProgress(100 * fraction)
        if QgsApplication.platform() == "qgis_process":
            QgsApplication.processEvents()  # with --json, nothing else would notice a Ctrl+C

    def is_cancelled(self) -> bool:
        return bool(self._feedback.isCanceled())

    def info(self, message: str) -> None:
        self._feedback.pushInfo(self.worded(message))

    def warn(self, message: str) -> None:
        self._feedback.pushWarning(self.worded(message))

    def worded(self, message: str) -> str:
        return self._wording(message)


class Adapter(QgsProcessingAlgorithm):
    def __init__(self, declaration: type[WorkflowAlgorithm]) -> None:
        super().__init__()
        self.declaration = declaration
        self._is_batch = declaration.group_id == "batch"

    def createInstance(self) -> Adapter:
        return Adapter(self.declaration)

    def name(self) -> str:
        return self.declaration.name()

    def displayName(self) -> str:
        return tr(self.declaration.title)

    def groupId(self) -> str:
        return self.declaration.group_id

    def group(self) -> str:
        return tr(GROUPS[self.groupId()])

    def tags(self) -> list[str]:
        return ["sar", "radar", *tr(self.declaration.keywords).split(",")]

    def icon(self) -> Any:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def helpUrl(self) -> str:
        return help_url(self.name())

    def shortDescription(self) -> str:
        return tr(self.declaration.paragraphs()[0])

    def shortHelpString(self) -> str:
        # QGIS makes a paragraph of each line.
        return "\n".join(escape(tr(text), quote=False) for text in self.declaration.paragraphs())

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in self.declaration.parameters:
            self.addParameter(define(parameter, *self.declaration.default_of(parameter)))
        if self._is_batch:
            self.addOutput(QgsProcessingOutputHtml("REPORT", tr("Report")))
            self.addOutput(QgsProcessingOutputNumber("FAILED", tr("Products that failed")))

    def checkParameterValues(self, values: Mapping[str, Any], context: Any) -> tuple[bool, str]:
        try:
            for parameter in self.declaration.parameters:
                check(parameter, self._given(parameter, values, context))
        except PolSeaError as error:
            return False, wording_for(self.name(), shows_labels())(str(error))
        return True, ""

    def processAlgorithm(
        self, values: Mapping[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        known = {parameter.name for parameter in self.declaration.parameters}
        if unknown := sorted(name for name in values if name.upper() == name and name not in known):
            feedback.pushWarning(
                f"{self.name()} has no parameter {', '.join(unknown)}: it is ignored."
            )
        monitor = FeedbackMonitor(feedback, wording_for(self.name(), shows_labels(feedback)))
        try:
            arguments = self._arguments(values, context)
            result = off_the_pool(partial(self.declaration.workflow, **arguments, monitor=monitor))
        except PolSeaError as error:
            message = monitor.worded(str(error))
        else:
            if self._is_batch:
                return _present_batch(result, context, feedback)
            return self._present(result, arguments, context)
        raise QgsProcessingException(message)

    def _arguments(self, values: Mapping[str, Any], context: Any) -> dict[str, Any]:
        arguments = {}
        for parameter in self.declaration.parameters:
            given = self._given(parameter, values, context)
            check(parameter, given)
            if (value := read(parameter, given)) is not None:
                arguments[parameter.argument] = value
        return arguments

    def _given(self, parameter: Parameter, values: Mapping[str, Any], context: Any) -> Given:
        return Given(self.parameterDefinition(parameter.name), values, context)

    def _present(
        self, result: Result, arguments: Mapping[str, Any], context: Any
    ) -> dict[str, Any]:
        paths = {name: written.path for name, written in result.outputs.items()}
        place = None
        for output in (p for p in self.declaration.parameters if isinstance(p, Destination)):
            if output.name not in paths:
                _do_not_load(arguments.get(output.argument), context)
            elif output.above:
                place = partial(lay_over, paths[output.name], paths[output.above])
        for written in result.outputs.values():
            style_output(written, context, place)
        name_layers(result, arguments.get("source"), context)
        return paths


def _do_not_load(path: str | None, context: Any) -> None:
    """QGIS would try to load an output that was asked for, and that the input did not allow."""
    if path and context.willLoadLayerOnCompletion(path):
        waiting = context.layersToLoadOnCompletion()
        context.setLayersToLoadOnCompletion({p: d for p, d in waiting.items() if p != path})


def _present_batch(result: Result, context: Any, feedback: Any) -> dict[str, Any]:
    if len(result.scenes) > _MOST_GROUPS:
        feedback.pushInfo(
            f"QGIS loads the first {_MOST_GROUPS} scenes. The others are in the folder."
        )
    for index, (name, layers) in enumerate(result.scenes.items()):
        if index < _MOST_GROUPS and context.project() is not None:
            load_group(name, layers, context)
        else:
            for written in layers.values():
                style_output(written, context)
    return {
        "OUTPUT": result.path,
        "REPORT": result.outputs["REPORT"].path,
        "FAILED": len(result.failures),
    }
