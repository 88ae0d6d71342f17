"""Writing a workflow's tables, with a record of what made them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Callable

from ...advice import cause_of
from ...scenes.cautions import caution_metadata
from ...scenes.files import PathLike
from ...scenes.staging import Staging
from ...scenes.table import Table
from ...scenes.table_writing import TableFile
from .monitor import Result, Stage, Written
from .publishing import provenance
from .styling.styles import save_style


def as_rows(columns: Mapping[str, Iterable[Any]], **same: Any) -> list[dict[str, Any]]:
    """Columns of one length as rows, each of which ends with the `same` values."""
    return [{**dict(zip(columns, values)), **same} for values in zip(*columns.values())]


def write_tables(
    algorithm: str,
    settings: Mapping[str, Any],
    paths: Mapping[str, PathLike | None],
    make: Callable[[], Mapping[str, Table]],
    log: Stage,
    inputs: Iterable[str] = (),
) -> Result:
    """`make` runs only once every path has proved usable. A path of None is not written."""
    record = provenance(algorithm, {k: v for k, v in settings.items() if v is not None})
    with Staging(path for path in inputs if path) as staging:
        files = {name: TableFile(staging, path) for name, path in paths.items() if path}
        tables = {name: _with_notes(table, log) for name, table in make().items()}
        log.checkpoint()
        for name, file in files.items():
            file.write(tables[name], {**record, **caution_metadata(log.warnings)})
    log.progress(1)
    written = {
        name: Written(
            file.path,
            tuple(tables[name].columns),
            kind="table",
            marks=_marks(tables[name], file),
            cautions=tuple(log.warnings),
        )
        for name, file in files.items()
    }
    for each in written.values():
        save_style(each, log)
    return Result(written, log.warnings, tables=tables)


def _with_notes(table: Table, log: Stage) -> Table:
    """Each row's `note` ends with the cautions that hold for all. A CSV has no other place."""
    general = [cause_of(warning).rstrip(".") for warning in log.general_warnings]
    notes = [
        log.worded("; ".join(filter(None, (own, *general)))) or None
        for own in table.columns.get("note", [None] * len(table))
    ]
    return replace(
        table, columns={**table.columns, "note": notes}, types={**table.types, "note": str}
    )


def _marks(table: Table, file: TableFile) -> str:
    if table.shapes is None or not file.holds_shapes:
        return ""
    return "points" if table.points else "polygons"
