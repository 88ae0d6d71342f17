"""The report's page, and the table of all scenes beside it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...dependencies import advice, is_installed
from ...scenes.layout import ALL_CHANNELS
from ...scenes.staging import Staging
from ...scenes.table import Table
from ...scenes.table_writing import TableFile
from ...version import VERSION
from ..engine.monitor import Monitor
from ..regions.rows import polygon_fields
from . import findings
from .cautions import Section
from .comparison import compared
from .details import MOST_ROWS, details
from .drawing import picture
from .findings import Part
from .markup import Html, gallery, listing, quiet, table, tag
from .outcome import Outcome
from .words import COMPARED, GLOSSARY, PARAMETERS

_MOST_WITH_PICTURES = 50
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_report(
    folder: Path,
    outcomes: Sequence[Outcome],
    cautions: Sequence[str],
    settings: Mapping[str, Any],
    log: Monitor,
) -> str:
    finished = [outcome for outcome in outcomes if not outcome.problem]
    parts = [_read(index, outcome) for index, outcome in enumerate(finished)]
    sections = {part.outcome.name: part.section for part in parts}
    text = _page(
        tag("h1", "PolSea report"),
        quiet(
            f"Products characterised: {len(finished)} of {len(outcomes)}, by PolSea {VERSION}.",
            Html(' Click a picture to enlarge it. <a href="#words">The words</a> are explained.')
            if parts
            else "",
        ),
        findings.grave_cautions(parts),
        listing(map(log.worded, [*cautions, *_limits(parts)]), "warning"),
        *_failures(outcomes, log),
        *_findings(parts, log),
        *_comparison(parts, sections, log),
        *(html for part in parts for html in details(part, log)),
        *(_glossary() if parts else ()),
        *_parameters(settings),
    )
    with Staging() as staging:
        TableFile(staging, folder / "summary.csv").write(_summary(sections, log), {})
        Path(staging.draft(folder / "report.html")).write_text(
            text, encoding="utf-8", errors="replace"
        )
    log.progress(1)
    return str(folder / "report.html")


def _read(index: int, outcome: Outcome) -> Part:
    section = json.loads(Path(outcome.section).read_text(encoding="utf-8"))
    if index >= _MOST_WITH_PICTURES:
        section.update(large_maps=[], maps=[], plots=[])
    return Part(index, outcome, section)


def _page(*body: Html) -> str:
    head = (
        tag("meta", charset="utf-8"),
        tag("meta", **{"http-equiv": "Content-Security-Policy", "content": _POLICY}),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", "PolSea report"),
        tag("style", Html(Path(__file__).with_name("report.css").read_text(encoding="utf-8"))),
    )
    return "<!DOCTYPE html>\n" + tag("html", tag("head", *head), tag("body", *body), lang="en")


def _summary(sections: Mapping[str, Section], log: Monitor) -> Table:
    rows = [
        {"scene": name, **row, "note": log.worded(row["note"] or "")}
        for name, each in sections.items()
        for row in each["polygons"] or [each["whole"]]
    ]
    channels = [
        c for c in ALL_CHANNELS if any(c in section["channels"] for section in sections.values())
    ]
    return Table.of_rows(rows, {"scene": str, "polygon": str, **polygon_fields(channels)})


def _failures(outcomes: Sequence[Outcome], log: Monitor) -> list[Html]:
    failed = [
        tag("span", tag("b", _name_of(outcome)), ": ", log.worded(outcome.problem))
        for outcome in outcomes
        if outcome.problem
    ]
    return [tag("h2", "Products that failed"), listing(failed, "failure")] if failed else []


def _name_of(failed: Outcome) -> str:
    """The whole path, unless the problem tells it."""
    return Path(failed.source).name if failed.source in failed.problem else failed.source


def _limits(parts: list[Part]) -> list[str]:
    if parts and not is_installed("matplotlib"):
        return [f"This report has tables only. {advice('matplotlib')}"]
    too_many = len(parts) > _MOST_WITH_PICTURES
    return [f"Only the first {_MOST_WITH_PICTURES} scenes have pictures here."] * too_many


def _findings(parts: list[Part], log: Monitor) -> list[Html]:
    if not parts:
        return []
    several = len(parts) > 1
    return [
        tag("h2", "What was found"),
        *([findings.overview(parts)] if several else []),
        *(findings.scene(part, log, repeat_grave=several) for part in parts),
    ]


def _comparison(parts: list[Part], sections: Mapping[str, Section], log: Monitor) -> list[Html]:
    rows = [
        [part.link, row["polygon"], *map(row.get, COMPARED)]
        for part in parts
        for row in part.section["polygons"][:MOST_ROWS] or [part.section["whole"]]
    ]
    found = []
    if len(rows) > 1:
        found += [
            table(["Scene", "Polygon", *COMPARED.values()], rows),
            quiet(
                log.worded(
                    "Means, with the noise subtracted where it is known. Land counts in them, unless "
                    '`land` is "mask".'
                )
            ),
        ]
    if parts and is_installed("matplotlib"):
        for across, figures in compared(sections).items():
            log.checkpoint()
            found += [tag("h3", f"Against {across}"), gallery([*map(picture, figures)], "plots")]
    return [tag("h2", "Comparison"), *found] if found else []


def _glossary() -> list[Html]:
    entries = (
        tag(name, text) for pair in GLOSSARY.items() for name, text in zip(("dt", "dd"), pair)
    )
    return [tag("h2", "The words", id="words"), tag("dl", *entries)]


def _parameters(settings: Mapping[str, Any]) -> list[Html]:
    rows = [
        (
            PARAMETERS.get(name, name.replace("_", " ").capitalize()),
            ("yes" if value else "no") if isinstance(value, bool) else str(value),
            name.upper(),
        )
        for name, value in settings.items()
        if value is not None
    ]
    return [
        tag("h2", "Parameters"),
        table(["Parameter", "Value", "In qgis_process"], rows),
        quiet("Each map and layer records its own algorithm and parameters in its metadata."),
    ]
