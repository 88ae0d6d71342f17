"""`make gallery`: runs the Python blocks of docs/papers.md, and saves the picture of each.

The page is the only copy of that code, so what it shows is what ran.
"""

from __future__ import annotations

import contextlib
import io
import logging
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from checkout import ROOT, import_polsea

PAGE = ROOT / "docs/papers.md"
SIDE, DRAFT_SIDE = 600, 96
_BLOCK = re.compile(  # with the picture above it, if it has one
    r"(?:^!\[[^\]]*\]\((?P<picture>[^)]+)\).*?)?^```python\n(?P<code>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)


def redraw(folder: Path, draft: bool = False) -> list[Path]:
    """The pictures go under `folder`, where the page's links would find them.

    A draft has small scenes and tiny pictures, and skips the layout, which is most of the drawing.
    """
    import matplotlib

    matplotlib.use("Agg")
    import_polsea()
    text, pictures = PAGE.read_text(encoding="utf-8"), []
    names = {"SIDE": DRAFT_SIDE if draft else SIDE}
    set_up_first = sorted(_BLOCK.finditer(text), key=lambda block: bool(block["picture"]))
    with _in_a_scratch_folder(), matplotlib.rc_context():
        for block in set_up_first:
            lines_before = "\n" * text.count("\n", 0, block.start("code"))  # for tracebacks
            exec(compile(lines_before + block["code"], str(PAGE), "exec"), names)
            if block["picture"]:
                pictures.append(_save(folder / block["picture"], draft))
    return pictures


@contextlib.contextmanager
def _in_a_scratch_folder() -> Iterator[None]:
    before = Path.cwd()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        try:
            yield
        finally:
            os.chdir(before)


def _save(path: Path, draft: bool) -> Path:
    """With a palette, which makes it a third of the size."""
    from matplotlib import pyplot
    from PIL import Image

    (number,) = pyplot.get_fignums()
    drawn = io.BytesIO()
    figure = pyplot.figure(number)
    if draft:
        figure.set_layout_engine("none")
    figure.savefig(drawn, format="png", dpi=25 if draft else 90)
    pyplot.close(number)
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.open(drawn).convert("RGB").quantize(dither=0).save(path, optimize=True)
    return path


if __name__ == "__main__":
    logging.getLogger("polsea").setLevel(logging.ERROR)  # the papers take models past their ranges
    written = redraw(PAGE.parent)
    print(f"{len(written)} pictures, {sum(each.stat().st_size for each in written) / 1e6:.2f} MB")
