"""Which of a NISAR product's samples were fully focused."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import count, takewhile

import numpy as np

from ..sources import Field, Plane, Source, masked_by
from ..tiling import Rect
from .nisar_product import Product
from .parts import Parts, columns_between

# Of inputDataExceptionMask, from version 1.6.0 of the product specification. Set means valid.
_VALID_BITS = {
    channel: 256 << n for n, channel in enumerate(("HH", "HV", "VH", "VV", "LH", "LV", "RH", "RV"))
}
_OUTSIDE_SWATHS, _OUTSIDE_IMAGE, _NO_BITS = 0, 255, 65535


@dataclass(frozen=True)
class Validity:
    swath_numbers: Field | None
    """Of a geocoded product."""
    limits: list[Plane]
    """Of RSLC: each line's first valid sample and the one past its last, between transmit gaps."""
    bits: Field | None

    def applied_to(self, source: Source, channels: Iterable[str]) -> Source:
        """`source` holds one channel, or the product of two."""
        needed = sum({_VALID_BITS[channel] for channel in channels})

        def keep(rect: Rect) -> Plane | None:
            masks = [self._between_gaps(rect)]
            if self.swath_numbers:
                numbers = self.swath_numbers(rect)
                masks.append((numbers != _OUTSIDE_SWATHS) & (numbers != _OUTSIDE_IMAGE))
            if self.bits:
                bits = self.bits(rect)
                masks.append((bits & needed == needed) & (bits != _NO_BITS))
            partial = [mask for mask in masks if mask is not None and not mask.all()]
            return reduce(np.logical_and, partial) if partial else None

        return masked_by(source, keep)

    def _between_gaps(self, rect: Rect) -> Plane | None:
        lines = [limits[rect.row : rect.row + rect.height] for limits in self.limits]
        masks = [columns_between(ends[:, 0], ends[:, 1] - 1, rect) for ends in lines]
        partial = [mask for mask in masks if mask is not None]
        return reduce(np.logical_or, partial) if masks and len(partial) == len(masks) else None


def validity_of(product: Product, parts: Parts) -> Validity:
    file = product.file
    numbers, flags = f"{product.grid}/mask", f"{product.grid}/inputDataExceptionMask"
    # Before the validity bits, this layer had eight bits and told of anomalies only.
    has_bits = file.has(flags) and file.bits(flags) == 16
    has_bits = has_bits and "256" in str(file.attribute(flags, "description") or "256")
    return Validity(
        _layer(product, parts, numbers) if file.has(numbers) else None,
        [] if product.is_geocoded else _limits(product, parts.image),
        _layer(product, parts, flags) if has_bits else None,
    )


def _layer(product: Product, parts: Parts, name: str) -> Field:
    source = parts.raster(product.file.image(name), {"codes": 1}, parts.path)

    @lru_cache(maxsize=1)  # every channel asks for the same rectangle
    def codes(rect: Rect) -> Plane:
        return np.nan_to_num(source.read(rect, ["codes"])["codes"]).astype(np.uint16)

    return codes


def _limits(product: Product, image: Rect) -> list[Plane]:
    names = (f"{product.grid}/validSamplesSubSwath{number}" for number in count(1))
    tables = [product.file.values(name) for name in takewhile(product.file.has, names)]
    if any(table.shape != (image.height, 2) for table in tables):
        raise ValueError("validSamplesSubSwath does not have a pair for each line")
    return [table for table in tables if table.any()]  # all zero is a placeholder
