"""Tiles that must wait for the end of a pass, kept out of memory meanwhile."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from tempfile import SpooledTemporaryFile, gettempdir
from typing import IO

import numpy as np

from ...errors import PolSeaError
from .passes import is_in_first_pass
from .publishing import Piece

_IN_A_SHARED_PASS = 2**21  # bytes in memory


class Spool:
    """Add all the pieces, then read them."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._index: list[tuple[Piece, list[str]]] = []
        self.size = 0

    def add(self, piece: Piece, names: Iterable[str]) -> None:
        """Only the planes of these names."""
        self._index.append((replace(piece, planes={}), names := list(names)))
        try:
            for name in names:
                np.save(self._file, piece.planes[name])
            self._file.flush()
        except OSError as error:
            raise PolSeaError(
                f"The folder for temporary files, {gettempdir()}, cannot be written "
                f"({error.strerror or error}). Free some space there."
            ) from None
        self.size = self._file.tell()

    def __iter__(self) -> Iterator[Piece]:
        self._file.seek(0)
        for piece, names in self._index:
            yield replace(piece, planes={name: np.load(self._file) for name in names})


@contextmanager
def spooling(in_memory: int = 2**27) -> Iterator[Spool]:
    """More than these bytes go to a temporary file. So does nearly all in a shared pass."""
    file = SpooledTemporaryFile(_IN_A_SHARED_PASS if is_in_first_pass() else in_memory)  # noqa: SIM115
    try:
        yield Spool(file)
    finally:
        with suppress(OSError):  # on a full disk it would fail once more
            file.close()
