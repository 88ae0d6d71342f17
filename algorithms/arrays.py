"""Array types and unit conversions that the whole package shares."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Callable, Union

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Union[Array, float]
Box = tuple[slice, slice]
"""The rows and columns of part of a plane."""
Average = Callable[[Array], Array]
"""Turns a plane of samples into its means: over windows, a polygon, or not at all."""
NEPERS_PER_DECIBEL = float(np.log(10) / 10)


def to_decibels(power: Values) -> Array:
    """10 log10. A power at or below zero has no dB value and becomes NaN."""
    return 10 * np.log10(np.where(np.asarray(power) > 0, power, np.nan))


def from_decibels(decibels: Values) -> Array:
    return np.asarray(10 ** (np.asarray(decibels, dtype=np.float64) / 10))


def sinc(angle: Values) -> Array:
    """sin x / x of an angle in degrees."""
    return np.sinc(np.asarray(angle) / 180)


def cropped(planes: Array, border: int) -> Array:
    """Without the border that a filter has used up, which must not be 0."""
    return planes[..., border:-border, border:-border]


def chunks(length: int, size: int) -> Iterator[slice]:
    for start in range(0, length, size):
        yield slice(start, min(start + size, length))


def in_chunks(
    function: Callable[..., Mapping[str, Array]], *planes: Values, size: int = 32768
) -> dict[str, Array]:
    """Apply a function of single pixels to a few at a time, so its work arrays stay in the cache."""
    whole = np.broadcast_arrays(*planes)
    flat = [plane.ravel() for plane in whole]
    with np.errstate(invalid="ignore", divide="ignore"):
        parts = [function(*(p[chunk] for p in flat)) for chunk in chunks(flat[0].size, size)]
    joined = (
        {n: np.concatenate([part[n] for part in parts]) for n in parts[0]}
        if parts[1:]
        else parts[0]
    )
    return {name: values.reshape(whole[0].shape) for name, values in joined.items()}
