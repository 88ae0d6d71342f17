"""Finding σ0, noise and angles among the columns of a user's table, and their units."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Union

import numpy as np

from ...advice import mention
from ...algorithms.arrays import Array, from_decibels
from ...errors import PolSeaError, check_choice
from ...scenes.files import PathLike
from ...scenes.layout import CHANNELS
from ...scenes.polygons import Polygons
from ...scenes.table import Table
from ...scenes.table_reading import numbers, read_table
from .monitor import Monitor, Silent

TableInput = Union[PathLike, Table]
BY_NAME, DECIBELS, LINEAR = UNITS = ("from the column names", "dB", "linear")
_ANGLE_UNITS = ("", "deg", "degrees", "angle", "angledeg", "angledegrees")


def load_table(table: TableInput) -> Table:
    return table if isinstance(table, Table) else read_table(table)


def field_named(polygons: Polygons, name: str) -> str | None:
    """The field of just this name, or else one that differs from it only in case."""
    if name in polygons.attributes:
        return name
    return next((each for each in polygons.attributes if each.lower() == name.lower()), None)


def _key(name: str) -> str:
    """Case, spaces and punctuation do not count: "Sigma0 HH (dB)" is sigma0_HH_db."""
    spelt = unicodedata.normalize("NFKC", name).lower().replace("σ°", "σ0").replace("σ", "sigma")
    return re.sub(r"[^a-z0-9]", "", spelt)


class Columns:
    """`picked` holds the columns that the user chose, by parameter name."""

    def __init__(self, table: Table, picked: Mapping[str, str | None], log: Monitor) -> None:
        self.table, self._picked, self._log = table, picked, log
        if not len(table):
            raise PolSeaError("The table has no rows. Give one that holds measurements.")

    @property
    def listing(self) -> str:
        names = list(self.table.columns)
        return ", ".join(names[:12]) + (", …" if len(names) > 12 else "")

    def named(self, *names: str) -> str | None:
        """The first of these that the table has."""
        for name in names:
            if len(same := [c for c in self.table.columns if _key(c) == _key(name)]) > 1:
                raise PolSeaError(
                    f"The columns {same[0]!r} and {same[1]!r} both mean {name}. Rename one."
                )
            if same:
                return same[0]
        return None

    def optional(self, *names: str) -> Array:
        """The first of these columns. All NaN if there is none, or it holds words such as "calm"."""
        with suppress(PolSeaError):
            if column := self.named(*names):
                return numbers(self.table, column)
        return np.full(len(self.table), np.nan)

    def chosen(self, parameter: str) -> str | None:
        if not (name := self._picked.get(parameter)):
            return None
        if column := name if name in self.table.columns else self.named(name):
            return column
        raise PolSeaError(
            f"{mention(parameter)} is {name!r}, but the table has {self.listing}. Choose one of them."
        )

    def angle(self, name: str) -> Array | None:
        column = self.chosen(f"{name.upper()}_FIELD") or self.named(
            *(name + u for u in _ANGLE_UNITS)
        )
        return None if column is None else numbers(self.table, column)

    def incidence(self) -> Array:
        grazing_first = self.chosen("GRAZING_FIELD") and not self.chosen("INCIDENCE_FIELD")
        incidence = None if grazing_first else self.angle("incidence")
        grazing = self.angle("grazing")
        if incidence is None or (grazing is not None and np.isnan(incidence).all()):
            incidence = None if grazing is None else 90 - grazing
        if incidence is None or np.isnan(incidence).all():
            raise PolSeaError(
                f"The table has no values of incidence or grazing; its columns are {self.listing}. "
                "Name one so. Or pick it as `incidence_field` or `grazing_field`."
            )
        known = incidence[np.isfinite(incidence)]
        in_radians = known.max() < 1.6 or known.min() > 88.4  # the second from a grazing angle
        if known.min() <= 0 or known.max() >= 90 or in_radians:
            raise PolSeaError(
                f"The table's incidence runs from {known.min():g} to {known.max():g}. Give the angles "
                "in degrees, between 0 and 90."
            )
        return incidence

    def sigma0(self, unit: str, subtract_noise: bool) -> dict[str, Array]:
        """Linear, for each channel that the table has. Values under the noise stay negative."""
        check_choice("UNIT", unit, UNITS)
        marker = self.named("noise_subtracted")
        done = numbers(self.table, marker) == 1 if marker else np.zeros(len(self.table), dtype=bool)
        found = {}
        for channel in CHANNELS:
            if (values := self._power(f"{channel}_FIELD", f"sigma0_{channel}", unit)) is None:
                continue
            wanted = subtract_noise and not done.all()
            noise = (
                self._power(f"NESZ_{channel}_FIELD", f"nesz_{channel}", unit) if wanted else None
            )
            if noise is not None:
                self._log.info(f"The noise is subtracted from {channel}.")
                values = values - np.where(done, 0, noise)
            elif wanted:
                self._log.info(f"The table has no noise for {channel}, so none is subtracted.")
            found[channel] = values
        if not found:
            raise PolSeaError(
                f"The table has no σ0; its columns are {self.listing}. Name one like sigma0_VV or "
                "sigma0_VV_db. Or pick it as `vv_field`."
            )
        return found

    def floors(self, unit: str) -> dict[str, Array]:
        """The linear noise of each channel, to show. One that cannot be read is left out."""
        quiet, found = Columns(self.table, self._picked, Silent()), {}
        for channel in CHANNELS:
            with suppress(PolSeaError):
                noise = quiet._power(f"NESZ_{channel}_FIELD", f"nesz_{channel}", unit)
                if noise is not None:
                    found[channel] = noise
        return found

    def _power(self, parameter: str, name: str, unit: str) -> Array | None:
        column = self.chosen(parameter) or self.named(
            name, f"{name}_lin", f"{name}_linear", f"{name}_db"
        )
        if column is None:
            return None
        if np.isnan(values := numbers(self.table, column)).all():
            self._log.warn(f"The column {column!r} is empty, and is not used.")
            return None
        if self._unit_of(column, name, values, unit) == LINEAR:
            return values
        if np.nanmax(np.abs(values)) > 200:
            raise PolSeaError(
                f"The column {column!r} holds {values[np.nanargmax(np.abs(values))]:g}, which is no level "
                "in dB. If it marks a missing value, leave such cells empty."
            )
        return from_decibels(values)

    def _unit_of(self, column: str, usual_name: str, values: Array, asked: str) -> str:
        key, middle = _key(column), np.nanmedian(values)
        is_linear = key == _key(usual_name) or key.endswith(("lin", "linear"))
        named = DECIBELS if key.endswith("db") else LINEAR if is_linear else None
        doubtful = middle < -1 if named == LINEAR else np.nanmax(np.abs(values)) < 1
        # A table may hold σ0 in dB and its noise linear, so UNIT leaves a clear noise column alone.
        if named and not doubtful and (asked == BY_NAME or usual_name.startswith("nesz")):
            return named
        if asked != BY_NAME:
            if named and not doubtful and named != asked:
                self._log.warn(f"The column {column!r} is read as {asked}, against its name.")
            return asked
        if named is None:
            raise PolSeaError(
                f"The column {column!r} does not say whether it is in dB or linear. Set `unit`."
            )
        raise PolSeaError(
            f"The unit of the column {column!r} is ambiguous: its name says {named}, and values such "
            f"as {middle:.3g} look {'like dB' if named == LINEAR else 'linear'}. Set `unit`."
        )


def picked(fields: Mapping[str, str | None], *more: str) -> dict[str, str | None]:
    """A workflow's `*_field` keywords, for `Columns`. `more` are stems beyond the usual ones."""
    stems = (
        *more,
        "grazing",
        "incidence",
        *(n + c for n in ("", "nesz_") for c in ("hh", "hv", "vh", "vv")),
    )
    if unknown := set(fields) - {f"{stem}_field" for stem in stems}:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return {name.upper(): value for name, value in fields.items()}
