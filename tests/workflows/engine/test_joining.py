from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from polsea.scenes.tiling import Rect
from polsea.workflows.engine.joining import joined
from polsea.workflows.engine.publishing import Piece

IMAGE = Rect(0, 0, 900, 400)
VALUES = np.arange(1.0, 1 + 400 * 900).reshape(IMAGE.shape)


def laid_out(pieces):
    plane, counts = np.zeros(IMAGE.shape), Counter()
    for piece in pieces:
        plane[piece.rect.slices_in(IMAGE)] += piece.planes["value"]
        counts.update(piece.counts)
    return plane, counts


def pieces_of(rects):
    return [Piece(r, {"value": VALUES[r.slices_in(IMAGE)]}, Counter(valid=r.width)) for r in rects]


@given(st.integers(30, 400), st.integers(30, 900), st.sets(st.integers(0, 40)))
def test_joined_pieces_hold_the_same_pixels_gaps_and_counts(height, width, missing):
    pieces = pieces_of(r for n, r in enumerate(IMAGE.tiles(height, width)) if n not in missing)
    (plane, counts), expected = laid_out(joined(pieces)), laid_out(pieces)
    assert np.array_equal(plane, expected[0])
    assert counts == expected[1]


def test_only_small_pieces_are_joined():
    assert [piece.rect for piece in joined(pieces_of(IMAGE.tiles(20, 50)))] == IMAGE.tiles(20, 900)
    assert len(list(joined(pieces_of(IMAGE.tiles(400, 300))))) == 3
