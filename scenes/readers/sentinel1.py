"""Sentinel-1 level 1: GRD, and SLC by swath."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .. import files
from ..acquisition import Acquisition
from ..fields import GridField
from ..gdal_access import configured, open_raster
from ..geodesy import look_azimuth
from ..scene import Scene
from ..separable import Product
from ..sources import Field, PickedRowsSource, Source, masked_by, with_gain
from ..sub_swaths import SubSwath, SubSwaths, fm_rate_from, ghost_offsets
from ..tiling import Rect
from .parts import SPEED_OF_LIGHT, Parts, calibrated_power, layout_of, squared
from .request import Request
from .sentinel1_annotation import Annotation, Beam, Bursts, annotation_of
from .sentinel1_border import FIRST_CLEAN_PROCESSOR, Border
from .sentinel1_files import FILE_NAME, Contents, contents_of
from .sentinel1_position import position
from .sentinel1_tables import Noise, read_calibration, read_noise
from .xml_file import read_xml

NAME = "Sentinel-1"
_FIRST_CLEAN_DAY = "2018-03-13"


def find(entries: Mapping[str, str]) -> list[str]:
    """The manifest, or the folder of a download that left it out."""
    if "metadata" in entries and "product.xml" in files.listing(entries["metadata"]):
        return []  # RADARSAT Constellation has a manifest too
    if "manifest.safe" in entries:
        return [entries["manifest.safe"]]
    is_bare = "annotation" in entries and "measurement" in entries
    return [posixpath.dirname(entries["annotation"])] if is_bare else []


def owns(main: str, path: str) -> bool:
    name = posixpath.basename(path).lower()
    return not name.endswith(".tif") or bool(FILE_NAME.fullmatch(name))


def read(main: str, request: Request) -> Scene:
    contents = contents_of(main if files.is_folder(main) else posixpath.dirname(main), request)
    root = read_xml(contents.annotation)
    notes = annotation_of(root)
    parts = Parts(main, notes.image, files=[contents.annotation], most_images=2)
    _add_channels(parts, contents, notes)
    _report_left_out(parts, contents)

    grid, rows = notes.grid, notes.grid.rows
    lines = np.unique(rows)
    parts.add_incidence(
        GridField.of_lines(
            lines, [(grid.columns[rows == n], grid.incidence[rows == n]) for n in lines]
        )
    )
    if notes.bursts:
        rows = np.array([notes.bursts.row_at(time) for time in grid.times])
        rows += _join_or_keep(parts, notes.bursts, request.subset)
    place = position(root, rows)
    swaths = _sub_swaths(notes)
    acquisition = Acquisition(
        frequency=notes.frequency / 1e9,
        looks=swaths.looks,
        sensor=notes.mission,
        acquired=notes.start + "Z",
        look_azimuth=look_azimuth(place, parts.image.width / 2, parts.image.height / 2, 1),
        noise_subtracted=notes.noise_subtracted,
        sub_swaths=swaths,
    )
    return parts.scene(layout_of(list(contents.channels), notes.has_phase), place, acquisition)


def _add_channels(parts: Parts, contents: Contents, notes: Annotation) -> None:
    images, gains, noises = {}, {}, {}
    for channel, paths in contents.channels.items():
        # Past GDAL's cache, through which a GRD's lines would go one by one.
        with configured(GTIFF_DIRECT_IO="NO" if notes.has_phase else "YES"):
            dataset = open_raster(paths.image)
        images[channel] = parts.samples(channel, dataset, paths.image, notes.has_phase)
        calibration = read_calibration(paths.calibration)
        gains[channel] = calibration.gain
        parts.files += filter(None, (paths.calibration, paths.noise))
        if paths.noise:
            noises[channel] = read_noise(paths.noise, notes, calibration, contents.processor)
            parts.add_noise(channel, Product(noises[channel], calibration.gain))
        else:
            parts.warnings.append(
                f"The noise file of {channel} is missing, so it has no noise floor."
            )

    is_valid: Field | None = notes.bursts.is_valid if notes.bursts else None
    if not notes.has_phase and _has_border_noise(contents, notes):
        is_valid = _border(images, noises, notes.image)
        parts.notes.append("The border noise of processors before version 2.90 is masked.")
    for channel, image in images.items():
        if notes.has_phase:
            source = with_gain(image, gains[channel])
        else:
            source = calibrated_power(image, gains[channel], not notes.noise_subtracted)
        parts.sources.append(masked_by(source, is_valid) if is_valid else source)


def _has_border_noise(contents: Contents, notes: Annotation) -> bool:
    if contents.processor is None:
        return notes.start < _FIRST_CLEAN_DAY
    return contents.processor < FIRST_CLEAN_PROCESSOR


def _border(images: Mapping[str, Source], noises: Mapping[str, Noise], image: Rect) -> Border:
    channel = min(images, key=lambda name: name[0] != name[1])
    return Border(squared(images[channel]), channel[0] == channel[1], noises.get(channel), image)


def _report_left_out(parts: Parts, contents: Contents) -> None:
    for channel, is_partial in contents.left_out.items():
        message = f"The product lacks the image of {channel}, and is read without it."
        (parts.warnings if is_partial else parts.notes).append(message)


def _sub_swaths(notes: Annotation) -> SubSwaths:
    edges = [0, *(beam.first_column for beam in notes.beams[1:]), notes.image.width]
    swaths = (
        SubSwath(a, b, 1 if notes.has_phase else beam.looks, *_ghosts(notes, beam, a, b))
        for beam, a, b in zip(notes.beams, edges, edges[1:])
        if a < b
    )
    return SubSwaths(notes.image.width, tuple(swaths))


def _ghosts(
    notes: Annotation, beam: Beam, start: float, stop: float
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """From the orbit: a GRD's own FM rate is that of its first beam, and 1% off in the last."""
    grid, interval, orbit = notes.grid, notes.line_interval, notes.orbit
    if not (beam.prf and interval and orbit and np.isfinite(grid.delay).all()):
        return (), ()
    slant_range = np.polynomial.Polynomial.fit(grid.columns, grid.delay * SPEED_OF_LIGHT / 2, 4)
    columns, wavelength = np.linspace(start, stop, 5) - 0.5, SPEED_OF_LIGHT / notes.frequency
    rate = fm_rate_from(orbit, orbit.times.mean(), slant_range(columns), True, wavelength)
    return ghost_offsets(beam.prf, rate, wavelength, interval, slant_range.deriv()(columns))


def _join_or_keep(parts: Parts, bursts: Bursts, subset: Rect | None) -> int:
    """Join the bursts, unless a subset counts the file's own lines. Gives the row of time zero."""
    if subset is None:
        lines = bursts.joined_lines()
        parts.sources = [PickedRowsSource(source, lines) for source in parts.sources]
        parts.image = replace(parts.image, height=len(lines))
        return 0
    first, last = (
        min(max(row // bursts.length, 0), len(bursts.first_rows) - 1)
        for row in (subset.row, subset.row + subset.height - 1)
    )
    if first != last:
        parts.warnings.append(
            f"`subset` spans several bursts of {bursts.length} lines, which stay apart, and only the first "
            "lies in its right place. Cut with `area` to have them joined."
        )
    return int(first * bursts.length - bursts.first_rows[first])
