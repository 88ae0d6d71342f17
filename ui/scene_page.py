"""The tab that tells what the chosen scene is, and offers the analyses that suit it."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QTextBrowser

from .. import workflows
from .worker import Worker

_NO_SCENE = "Press Open, or drop a product's zip on the map."
_FIRST = ("detectships", "detectslicks", "wind", "classify", "characterise")


class ScenePage(QTextBrowser):
    title = "Scene"

    def __init__(self) -> None:
        super().__init__()
        self.facts: dict[str, str] = {}
        self.dialog: Any = None
        self._asked: Any = ()
        self.worker = Worker("PolSea: describing the scene", self)
        self.worker.produced.connect(self._fill)
        self.worker.ended.connect(self._end)
        self.setOpenLinks(False)
        self.anchorClicked.connect(self._follow_link)

    def describe(self, layer: Any, polarisations: str | None) -> None:
        asked = layer and (layer.id(), layer.source(), polarisations)
        if asked == self._asked:
            return
        self._asked, self.facts = asked, {}
        self.worker.cancel()
        self.setPlainText("Reading…" if asked else _NO_SCENE)
        if asked:
            self.worker.start(
                lambda monitor: workflows.describe(
                    asked[1], polarisations=polarisations, monitor=monitor
                ).tables.values()
            )

    def _fill(self, table: workflows.Table) -> None:
        self.facts = dict(zip(table.columns["property"], table.columns["value"]))
        self.setHtml(_html(self.facts))

    def _end(self, problem: str) -> None:
        if problem:
            self.setPlainText(problem)

    def _follow_link(self, address: Any) -> None:
        import processing

        name, (layer, source, polarisations) = address.toString(), self._asked
        given = {
            "INPUT": source if name == "calibrate" else layer,  # it has a chooser of files
            "INPUTS": [source],
            "POLARISATIONS": polarisations,
        }
        known = {each.name() for each in _algorithm(name).parameterDefinitions()}
        values = {key: value for key, value in given.items() if key in known and value}
        self.dialog = processing.createAlgorithmDialog(f"polsea:{name}", values)
        self.dialog.show()


def _algorithm(name: str) -> Any:
    return QgsApplication.processingRegistry().algorithmById(f"polsea:{name}")


def _titles(names: str) -> dict[str, str]:
    """Of algorithms listed with commas, those that most users want first."""
    ids = [name for name in names.split(", ") if _algorithm(name)]
    ids.sort(key=lambda name: name not in _FIRST)
    return {name: escape(_algorithm(name).displayName()) for name in ids}


def _html(facts: Mapping[str, str]) -> str:
    links = [
        f'<a href="{name}">{title.partition(" (")[0].replace(" ", "&nbsp;")}</a>'
        for name, title in _titles(facts["algorithms"]).items()
    ]
    lacking = [
        f"<p>{', '.join(_titles(name.removeprefix('not ')).values())}: {escape(needs)}.</p>"
        for name, needs in facts.items()
        if name.startswith("not ")
    ]
    rows = [
        f"<tr><td><i>{escape(name.capitalize())}</i></td><td>{escape(value)}</td></tr>"
        for name, value in facts.items()
        if name not in ("algorithms", "cautions") and not name.startswith("not ")
    ]
    cautions = facts["cautions"]
    return "".join(
        [
            "" if cautions == "none" else f"<p><b>Caution.</b> {escape(cautions)}</p>",
            f"<p><b>Analyse:</b> {'&nbsp;· '.join(links)}</p>",
            f'<table cellspacing="0" cellpadding="3">{"".join(rows)}</table>',
            "<p><b>Not with this scene</b></p>" if lacking else "",
            *lacking,
        ]
    )
