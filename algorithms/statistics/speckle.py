"""What a scene's speckle is like, and how many independent samples a window then holds."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array
from .independence import between_runs, pixels_per_sample

GIVEN, STATED, MEASURED, UNKNOWN = "given", "stated", "measured", "unknown"
ROUGH = "roughly measured"
"""Of speckle that seems filtered, with no stated looks to hold it against."""
_UNCORRELATED = 0.03


@dataclass(frozen=True)
class Speckle:
    looks: float = 1.0
    """The equivalent looks of one pixel: its speckle's squared mean over its variance."""
    down: tuple[float, ...] = ()
    """The correlation of the speckle's intensity between pixels 1, 2, ... rows apart."""
    across: tuple[float, ...] = ()
    """The same, columns apart. For single looks it is the complex correlation's squared modulus."""
    origin: str = UNKNOWN
    """Where the looks come from. If that is UNKNOWN they are 1, the fewest possible."""
    log_ratio: float = 1.0
    """The looks that the variance of ln(intensity) shows, over `looks`. 1 for gamma speckle."""
    error: float = 0.0
    """The relative standard error of measured looks."""

    @property
    def known(self) -> bool:
        return self.origin != UNKNOWN

    @property
    def shows_texture(self) -> bool:
        """Whether the looks are good enough for the rest of the variance to count as texture."""
        return self.origin not in (UNKNOWN, ROUGH)

    @property
    def is_correlated(self) -> bool:
        return max((*self.down, *self.across), default=0) > _UNCORRELATED

    @property
    def faintest_texture(self) -> float:
        """The 1/ν that a doubt of the looks, or speckle that is not quite gamma, could feign."""
        return (2.5 * self.error + (self.log_ratio - 1) / 2) / self.looks

    def share(self, rows: float, columns: float) -> float:
        """Independent pixels in a box, as a share of all its pixels. A side may be infinite."""
        return 1 / (pixels_per_sample(self.down, rows) * pixels_per_sample(self.across, columns))

    def samples(self, rows: float, columns: float) -> float:
        """Independent samples in a box: the equivalent looks of its mean."""
        return self.looks * rows * columns * self.share(rows, columns)

    def between_boxes(self, side: int, lags: Array) -> tuple[Array, Array]:
        """The correlation of two square boxes' means, so many rows and so many columns apart."""
        return between_runs(self.down, side, lags), between_runs(self.across, side, lags)

    def looks_at(self, order: float) -> float:
        """The looks for a statistic that weighs pixels by their intensity to the power `order`.

        Looks that overlap count unequally, so their sum is not quite gamma: it has fewer very
        dark pixels. Order 1 is the variance, and order 0 the variance of the logarithm.
        """
        return float(self.looks * self.log_ratio ** (1 - order))
