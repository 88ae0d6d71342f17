"""Backscatter maps."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from ...algorithms.arrays import Array, to_decibels
from ...scenes.files import PathLike
from ...scenes.writing import GeoTiff
from ..engine.averaging import averaged
from ..engine.jobs import Analysis, Job
from ..engine.monitor import Result
from ..engine.options import Options
from ..engine.pixels import Needs
from ..engine.publishing import Planes
from ..engine.requirements import channels_with_noise
from ..engine.snr import share_of
from ..engine.tiles import Tile


def sigma0(
    source: PathLike,
    output: PathLike,
    *,
    window: int = 7,
    step: int = 1,
    subtract_noise: bool = True,
    decibels: bool = True,
    **options: Any,
) -> Result:
    """Write each channel's mean σ0, and its SNR where the noise floor is known.

    Noise is subtracted after averaging. A mean at or below zero stays signed in linear units,
    and is nodata in dB.
    """
    shared = Options(**options)
    box = shared.window(window, step)
    job = Job.open("sigma0", source, shared)
    channels = job.scene.layout.power_channels
    noisy = channels_with_noise(job, channels, warn=subtract_noise)
    names = {c: f"sigma0_{c}_db" if decibels else f"sigma0_{c}" for c in channels}

    def of_channel(tile: Tile, channel: str) -> dict[str, Array]:
        samples = tile.pixels.samples
        planes, power = {}, tile.average(tile.pixels.power(channel))
        if channel in noisy:
            noise = samples.noise_power(channel, tile.floors)
            planes[f"snr_{channel}_db"] = to_decibels(power / noise - 1)
            if subtract_noise:
                power = power - noise
                planes[f"under_noise_{channel}"] = power <= 0
        planes[names[channel]] = to_decibels(power) if decibels else power
        return {name: tile.where_usable(plane) for name, plane in planes.items()}

    def kernel(tile: Tile) -> Planes:
        each = (of_channel(tile.of_channel(channel), channel) for channel in channels)
        return {name: plane for planes in each for name, plane in planes.items()}

    def review(counts: Counter[str]) -> None:
        for channel in noisy:
            if decibels and (share := share_of(counts, f"under_noise_{channel}")) > 0.01:
                job.monitor.warn(
                    f"{channel} is at or under the noise floor in {share:.0%} of the windows, which "
                    "are nodata in dB. An average of the rest is too high. Use a larger `window`, "
                    "or turn `decibels` off."
                )

    def metadata() -> dict[str, str]:
        acquisition = averaged(job, box)
        if subtract_noise and noisy:
            acquisition = replace(acquisition, noise_subtracted=True)
        return acquisition.to_metadata()

    bands = [*names.values(), *(f"snr_{channel}_db" for channel in noisy)]
    return job.run(
        Analysis(kernel, box, Needs(noise=True, apart=not job.scene.layout.has_phase)),
        {"OUTPUT": GeoTiff(output, bands, late_metadata=metadata)},
        {"subtract_noise": bool(subtract_noise and noisy), "decibels": decibels},
        review,
    )
