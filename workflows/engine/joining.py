"""Coarse results come in tiny tiles. Side by side in one piece, they are far quicker to store."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from .publishing import Piece

_LARGE_ENOUGH = 2**16  # pixels


def joined(pieces: Iterable[Piece]) -> Iterator[Piece]:
    """In the same order. Gaps between them stay gaps."""
    run: list[Piece] = []
    for piece in pieces:
        if run and not _continues(run[-1], piece):
            yield _as_one(run)
            run = []
        run.append(piece)
        if sum(each.rect.width for each in run) * piece.rect.height >= _LARGE_ENOUGH:
            yield _as_one(run)
            run = []
    if run:
        yield _as_one(run)


def _continues(last: Piece, new: Piece) -> bool:
    beside = replace(last.rect.shifted(last.rect.width, 0), width=new.rect.width)
    return new.rect == beside and new.planes.keys() == last.planes.keys()


def _as_one(run: list[Piece]) -> Piece:
    if len(run) == 1:
        return run[0]
    counts: Counter[str] = Counter()
    for piece in run:
        counts.update(piece.counts)
    planes = {name: np.hstack([piece.planes[name] for piece in run]) for name in run[0].planes}
    return Piece(replace(run[0].rect, width=sum(each.rect.width for each in run)), planes, counts)
