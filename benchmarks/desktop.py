"""Scripts that time the real QGIS desktop from within, and their rows of the table."""

from __future__ import annotations

import json
import os
import shutil
from pathlib import Path

from checkout import ROOT
from measure import Bench


def timed_in_desktop(bench: Bench, script: str, **environment: str) -> dict[str, float]:
    from qgis_helpers import in_the_desktop

    here, folder = Path.cwd(), bench.folder / script
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    os.chdir(folder)
    try:
        in_the_desktop(ROOT / f"benchmarks/{script}.py", **environment)
    finally:
        os.chdir(here)
    return json.loads((folder / f"{script}.json").read_text())


def report(
    bench: Bench, title: str, seconds: float, against: float = 0, limit: float | None = None
) -> None:
    """The limit is of the ratio, or else of the seconds."""
    figure = seconds / against if against else seconds
    missed = bool(limit and figure > limit)
    bench.misses += [title] * missed
    ratio, bound = (
        (f"{figure:.2g}", limit or "") if against else ("", f"{limit} s" if limit else "")
    )
    print(f"| {title} | {seconds:.2f} | {ratio} | {bound} | |" + " MISSED" * missed, flush=True)
