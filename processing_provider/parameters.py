"""Kinds of parameter, as plain data. The toolbox and the shell are both made from them."""

from __future__ import annotations

from dataclasses import dataclass

from ..advice import keyword_of
from ..errors import PolSeaError, check_range, check_whole


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    help: str
    advanced: bool = False
    added_later: bool = False
    """To a released algorithm. QGIS is told that it is optional, or saved models would be invalid."""

    @property
    def argument(self) -> str:
        return keyword_of(self.name)

    @property
    def expectation(self) -> str:
        """What to give, for a user who gave something else."""
        return self.help


@dataclass(frozen=True)
class Number(Parameter):
    limits: tuple[float, float] = (-1e9, 1e9)
    whole: bool = False
    starts_empty: bool = False
    """Shows no default, because that follows another parameter."""

    def parse(self, text: str | float) -> float:
        try:
            value = float(text)
        except ValueError:
            raise PolSeaError(
                f"`{self.argument}` is {text!r}. Give a number, with a point for decimals."
            ) from None
        low, high = self.limits
        if self.whole:
            check_whole(self.name, value, int(low), int(high))
        check_range(self.name, value, low, high)
        return int(value) if self.whole else value


@dataclass(frozen=True)
class Probability(Number):
    """A number that can be as small as 1e-12."""


@dataclass(frozen=True)
class Flag(Parameter):
    def parse(self, text: str) -> bool:
        if text.lower() not in ("true", "false", "1", "0"):
            raise PolSeaError(f"`{self.argument}` is {text!r}. Give true or false.")
        return text.lower() in ("true", "1")


@dataclass(frozen=True)
class Choice(Parameter):
    options: tuple[str, ...] = ()
    """The workflow's own words. Models store the index, so only ever append."""

    @property
    def numbered(self) -> str:
        return ", ".join(f"{index} ({option})" for index, option in enumerate(self.options))

    @property
    def expectation(self) -> str:
        return f"Give the number of an option: {self.numbered}."


@dataclass(frozen=True)
class Text(Parameter):
    pass


@dataclass(frozen=True)
class Crs(Parameter):
    pass


@dataclass(frozen=True)
class Raster(Parameter):
    """A layer, or the path of a file that QGIS itself need not be able to open."""


@dataclass(frozen=True)
class NumberOrRaster(Text):
    """Text that is a number, a path, or a raster layer of the project."""


@dataclass(frozen=True)
class AnyFile(Raster):
    """A file that the raster chooser would not offer."""


@dataclass(frozen=True)
class Product(AnyFile):
    """A folder, a zip or any one file of a product."""


@dataclass(frozen=True)
class Products(Parameter):
    pass


@dataclass(frozen=True)
class Folder(Text):
    pass


@dataclass(frozen=True)
class Destination(Parameter):
    usual: bool = False
    """It can be skipped, but a dialog makes it unless told otherwise."""
    above: str = ""
    """The output whose layer must lie below this one's."""


@dataclass(frozen=True)
class RasterOutput(Destination):
    pass


@dataclass(frozen=True)
class FolderOutput(Destination):
    """A batch's folder, which comes with a report."""
