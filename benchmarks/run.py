"""`make bench`, or `make bench ONLY="haalpha"`. Every figure is a ratio within this one run."""

from __future__ import annotations

import sys
import tempfile
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))

from checkout import QgisProcess, import_polsea
from measure import Bench

GROUPS = {
    path.stem.removeprefix("speed_of_"): path.stem
    for path in sorted(Path(__file__).parent.glob("speed_of_*.py"))
}


def main(only: list[str]) -> int:
    if unknown := set(only) - set(GROUPS):
        sys.exit(f"There is no group {min(unknown)}. Choose from: {' '.join(GROUPS)}.")
    import_polsea()  # the tests' builders of products use it
    with tempfile.TemporaryDirectory(prefix="polsea-bench-") as folder:
        bench = Bench(Path(folder), QgisProcess(Path(folder) / "qgis"))
        print("| Run | Seconds | Ratio | Limit | Peak MiB |\n|---|---|---|---|---|")
        for group in only or GROUPS:
            import_module(GROUPS[group]).measure(bench)
    return 1 if bench.misses else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
