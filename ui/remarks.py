"""What the dock says under its plots: the cautions of each polygon, and of the scene."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from qgis.PyQt.QtWidgets import QPlainTextEdit

from ..advice import cause_of
from ..figures import PALETTE
from ..workflows.regions.rows import NO_PIXELS, cautions
from .surveying import Surveying
from .wording import dock_wording


class Remarks(QPlainTextEdit):
    """Two lines that scroll, so that long cautions take no room from the plots."""

    def __init__(self) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.setStyleSheet("background: transparent")
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 10)

    def say(self, remarks: Iterable[str]) -> None:
        self.setPlainText(" ".join(filter(None, remarks)))
        self.setVisible(bool(self.text()))

    def text(self) -> str:
        return str(self.toPlainText())


def remarks_on(surveying: Surveying, selected: int) -> Iterator[str]:
    if selected > len(PALETTE):
        yield f"Showing {len(PALETTE)} of {selected} polygons. Polygon statistics takes them all."
    for each, survey in surveying.finished:
        if notes := cautions(survey) if survey.tally.samples else [NO_PIXELS]:
            yield f"{each.name}: {dock_wording('; '.join(notes))}."
    for caution in surveying.cautions:
        yield dock_wording(cause_of(caution))
