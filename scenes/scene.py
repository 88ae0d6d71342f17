"""A radar image, whatever it was read from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..errors import PolSeaError
from .acquisition import Acquisition
from .georeference import Georeference
from .layout import ANCILLARY_BANDS, INCIDENCE, Layout, nesz_band
from .looking import look_of_part
from .separable import Terms
from .sources import Plane, SmoothSource, Source, constant, shifted
from .tiling import Rect

LARGEST_SCENE = 20 * 10**9  # pixels: 45 times a Sentinel-1 IW product


@dataclass(frozen=True)
class Scene:
    """Pixels are read on demand, by any thread."""

    path: str
    width: int
    height: int
    layout: Layout
    sources: tuple[Source, ...]
    """Where two hold the same band, the later one counts."""
    georeference: Georeference = field(default_factory=Georeference)
    acquisition: Acquisition = field(default_factory=Acquisition)
    files: tuple[str, ...] = ()
    """Everything that is read, and so must not be overwritten."""
    warnings: tuple[str, ...] = ()
    """What the reader noticed."""
    cautions: tuple[str, ...] = ()
    """What the file carries from the run that wrote it."""
    notes: tuple[str, ...] = ()
    """What the reader recognised or corrected. It goes to the log, and is no caution."""
    stored_as: str = ""
    """The unit and quantity of the files' own numbers, where the reader had to work them out."""
    masks: str = ""
    """Tells it from the same files with other pixels left out."""

    @property
    def rect(self) -> Rect:
        return Rect(0, 0, self.width, self.height)

    @property
    def is_zipped(self) -> bool:
        """Then it is best read once, and from the top down."""
        return any(path.startswith("/vsizip/") for path in self.files)

    @property
    def bands(self) -> list[str]:
        """With `read`, this lets a scene be the source of another."""
        return [*self.layout.bands, *self.ancillary_bands]

    @property
    def ancillary_bands(self) -> list[str]:
        held = {band for source in self.sources for band in source.bands}
        useful = {INCIDENCE, *map(nesz_band, self.layout.channels)}
        return [band for band in ANCILLARY_BANDS if band in held & useful]

    @property
    def has_incidence(self) -> bool:
        return INCIDENCE in self.ancillary_bands

    @property
    def looks(self) -> float | None:
        return self.acquisition.looks or (1.0 if self.layout.kind == "S" else None)

    def noise_band(self, channel: str) -> str | None:
        """The band with a channel's noise floor. In a 3×3 matrix HV and VH can share one."""
        merged = self.layout.is_matrix and self.layout.matrix_size == 3 and channel[0] != channel[1]
        names = [nesz_band(channel), *([nesz_band(channel[::-1])] if merged else [])]
        return next((name for name in names if name in self.ancillary_bands), None)

    def read(self, rect: Rect, bands: Sequence[str]) -> dict[str, Plane]:
        planes: dict[str, Plane] = {}
        for source in reversed(self.sources):
            if wanted := [band for band in bands if band in source.bands and band not in planes]:
                planes.update(source.read(rect, wanted))
        return {band: planes[band] for band in bands}

    @property
    def smooth_bands(self) -> dict[str, SmoothSource]:
        """Those that can be had as `terms`."""
        last = {band: source for source in self.sources for band in source.bands}
        return {band: each for band, each in last.items() if isinstance(each, SmoothSource)}

    def terms(self, rect: Rect, band: str) -> Terms:
        return self.smooth_bands[band].terms(rect)

    def with_sources(self, *sources: Source) -> Scene:
        return replace(self, sources=(*self.sources, *sources))

    def without_pixels(self) -> Scene:
        """Its description alone, which keeps no file open."""
        return replace(
            self, sources=tuple(constant(band, math.nan) for band in self.ancillary_bands)
        )

    def subset(self, rect: Rect) -> Scene:
        if rect.is_empty or rect.within(self.rect) != rect:
            raise PolSeaError(
                f"`subset` {rect.column},{rect.row},{rect.width},{rect.height} does not lie inside "
                f"the scene, which has {self.width} columns and {self.height} rows. "
                "Give x,y,width,height in pixels from the top left corner."
            )
        return replace(
            self,
            width=rect.width,
            height=rect.height,
            sources=tuple(shifted(source, rect) for source in self.sources),
            georeference=self.georeference.cropped(rect),
            acquisition=replace(
                self.acquisition.cropped(rect.column, rect.width),
                look_azimuth=look_of_part(self, rect),
            ),
        )


def scene_metadata(layout: Layout, acquisition: Acquisition) -> dict[str, str]:
    """In the oldest format that can hold the scene, so that older releases open what they can."""
    metadata = {"POLSEA_FORMAT": "2" if layout.is_compact else "1", **acquisition.to_metadata()}
    if layout.channels:
        metadata["POLARISATIONS"] = ",".join(layout.channels)
    if layout.is_matrix and len(layout.channels) == 3:
        metadata["SINGLE_CROSS_CHANNEL"] = layout.channels[1]
    return metadata
