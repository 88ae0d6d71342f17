"""What Processing calls the algorithms and their parameters, for advice."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication

from ..advice import Names, Wording
from .algorithms import ALGORITHMS


def tr(text: str) -> str:
    return str(QCoreApplication.translate("PolSea", text))


def shows_labels(feedback: Any = None) -> bool:
    """Whether the user sees dialogs, and so knows parameters by their labels."""
    in_dialog = feedback is not None and "Dialog" in feedback.metaObject().className()
    return in_dialog or QgsApplication.platform() == "desktop"


def wording_for(algorithm: str, labels: bool) -> Wording:
    return Wording(algorithm, _names(labels))


def layer_wording() -> Wording:
    """For a layer's cautions. Their run is over, so only Calibrate can still be advised."""
    return wording_for("calibrate", labels=True)


@cache
def _names(labels: bool) -> dict[str, Names]:
    return {
        each.name(): Names(
            _quoted(each.title) if labels else f"polsea:{each.name()}",
            {p.argument: _quoted(p.label) if labels else p.name for p in each.parameters},
        )
        for each in ALGORITHMS
    }


def _quoted(label: str) -> str:
    """Without the unit in brackets at its end."""
    return "“" + re.sub(r" \([^()]*\)$", "", tr(label)) + "”"
