"""How a running workflow reports, and learns that it is cancelled."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ...errors import Cancelled, PolSeaError
from ...scenes.datasets import as_dataset
from ...scenes.results import read_bands
from ...scenes.sources import Plane
from ...scenes.table import Table
from .styling.notebook import as_html
from .written import Written as Written

_log = logging.getLogger("polsea")
_Found = TypeVar("_Found")


class Monitor:
    """Writes to Python's `polsea` logger. Subclass it to show progress or to cancel."""

    def progress(self, fraction: float) -> None:
        """Called with rising values from 0 to 1."""

    def is_cancelled(self) -> bool:
        """Called often, also from worker threads."""
        return False

    def info(self, message: str) -> None:
        _log.info(message)

    def warn(self, message: str) -> None:
        _log.warning(message)

    def worded(self, message: str) -> str:
        """A message with parameters named as this monitor's user knows them."""
        return message

    def checkpoint(self) -> None:
        if self.is_cancelled():
            raise Cancelled


class Silent(Monitor):
    """For work whose warnings are given elsewhere."""

    def warn(self, message: str) -> None:
        pass


class Stage(Monitor):
    """One part of a longer job: its progress fills [start, end] of the whole."""

    def __init__(self, whole: Monitor, start: float = 0, end: float = 1) -> None:
        self._whole, self._start, self._end = whole, start, end
        self.warnings: list[str] = []
        self._of_some_rows: set[str] = set()

    def progress(self, fraction: float) -> None:
        self._whole.progress(self._start + fraction * (self._end - self._start))

    def is_cancelled(self) -> bool:
        return self._whole.is_cancelled()

    def info(self, message: str) -> None:
        self._whole.info(message)

    def warn(self, message: str) -> None:
        """A caution. It goes to the log, and into every file that the run writes."""
        if message not in self.warnings:
            self.warnings.append(message)
            self._whole.warn(message)

    def warn_of_rows(self, message: str) -> None:
        """A caution about some rows of a table, which say so themselves, or are left out."""
        self._of_some_rows.add(message)
        self.warn(message)

    @property
    def general_warnings(self) -> list[str]:
        return [message for message in self.warnings if message not in self._of_some_rows]

    def worded(self, message: str) -> str:
        return self._whole.worded(message)


@dataclass(frozen=True)
class Result:
    outputs: dict[str, Written]
    """By the output's parameter name, such as "OUTPUT"."""
    warnings: list[str]
    counts: dict[str, int] = field(default_factory=dict)
    """Numbers of output pixels: "valid", and whatever else the workflow counts."""
    tables: dict[str, Table] = field(default_factory=dict)
    """The tables among the outputs, as they were written."""
    scenes: dict[str, dict[str, Written]] = field(default_factory=dict)
    """Of a batch: each finished scene's files, by their titles."""
    failures: dict[str, str] = field(default_factory=dict)
    """Of a batch: why each of the other products failed, by its path."""

    @property
    def path(self) -> str:
        return _named(self.outputs, "OUTPUT", "file").path

    def __fspath__(self) -> str:
        """So a result can be given wherever a path can."""
        return self.path

    def read(self, output: str = "OUTPUT") -> dict[str, Plane]:
        """A raster's bands by name, with NaN for nodata."""
        return read_bands(_named(self.outputs, output, "file").path)

    def to_xarray(self, output: str = "OUTPUT", positions: bool = True) -> Any:
        """A raster's bands as a Dataset, with units, coordinates and CRS.

        An image that does not lie square on the map gets `xc` and `yc` for every pixel, unless
        `positions` is False.
        """
        return as_dataset(_named(self.outputs, output, "file").path, positions)

    def to_pandas(self, output: str = "OUTPUT") -> Any:
        """A table as a DataFrame."""
        return _named(self.tables, output, "table").to_pandas()

    def _repr_html_(self) -> str:
        return as_html(self.outputs, self.tables, self.warnings)


def _named(found: Mapping[str, _Found], name: str, kind: str) -> _Found:
    if name.upper() not in found:
        raise PolSeaError(f"This result has no {kind} {name}. It has {', '.join(found) or 'none'}.")
    return found[name.upper()]
