"""Slicks of any width: the narrow and the wide search, and which of their finds are kept."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..arrays import Array, from_decibels
from .dark_areas import labelled, spreads_by_scale
from .dark_lines import Mapper, Trace, traces
from .look_alikes import BROAD, FAINT, VAGUE, assessed
from .outlining import outline_of_area, outline_of_trace
from .packed_image import PackedImage
from .patches import Patch, united

Progress = Callable[[float], None]

MOST_TRACES = 1000
_LEAST_DEPTH = 1.0  # dB
_SMALLEST_FAINT = 150  # cells
_LARGE_SHARE = 0.03  # of the scene. So large an area is reported, if only to explain its bays.
_LEAST_WIDE_DEPTH = 2.0
_LEAST_WIDE_SIGNIFICANCE = 5.0


@dataclass(frozen=True)
class Rules:
    threshold: float | None
    """dB. None leaves it to the sea's own spread."""
    fixed_window: bool
    """Only the wide search runs, and its outlines stay in its cells."""
    smallest: float
    smallest_wide: float
    broadest: float
    """Two areas and a width, in the image's cells."""

    @property
    def ratio(self) -> float | None:
        return None if self.threshold is None else float(from_decibels(-self.threshold))


def rough_areas(contrast: Array, side: int, rules: Rules) -> tuple[list[Patch], Array]:
    """The wide areas in a map of dB over the sea, and the sizes of those that are too small."""
    from scipy.ndimage import find_objects, uniform_filter

    valid = np.isfinite(contrast)
    if rules.threshold is not None:
        dark = contrast < -rules.threshold
    else:
        limited = np.clip(np.nan_to_num(contrast), -6, 3)
        dark = valid & (uniform_filter(limited, 3) < -_LEAST_WIDE_DEPTH)
    labels, dropped = labelled(dark, valid, rules.smallest_wide / side**2)
    spreads, areas = spreads_by_scale(contrast), []
    for number, (rows, columns) in enumerate(find_objects(labels), start=1):
        area = Patch(labels[rows, columns] == number, rows.start, columns.start, side, 0)
        scale = int(np.clip(np.log2(area.width / side), 0, len(spreads) - 1))
        significance = -float(np.median(contrast[area.box][area.mask])) / spreads[scale]
        is_sure = significance >= _LEAST_WIDE_SIGNIFICANCE
        if is_sure or rules.threshold is not None or area.mask.sum() > _LARGE_SHARE * valid.size:
            note = BROAD if area.width > rules.broadest else "" if is_sure else VAGUE
            areas.append(replace(area, significance=significance, note=note))
    # Without a threshold, small areas are left to the narrow search.
    return areas, dropped * side**2 if rules.threshold is not None else dropped[:0]


def wide_patches(
    image: PackedImage, areas: Sequence[Patch], sea: Array, rules: Rules, progress: Progress
) -> Iterator[Patch]:
    for done, area in enumerate(areas):
        progress(done / len(areas))
        patch = area if rules.fixed_window else outline_of_area(image, area, sea, rules.ratio)
        if patch is not None:
            patch = replace(patch.without_holes(rules.smallest_wide), note=area.note)
            patch = assessed(image, patch)
            if rules.threshold is not None or not patch.inside >= patch.sea:
                yield patch


def narrow_patches(
    image: PackedImage, rules: Rules, progress: Progress, mapped: Mapper = map
) -> tuple[list[Patch], int]:
    """And the number of the least significant traces that were too many to outline."""
    found = traces(image, lambda share: progress(0.7 * share), mapped)
    patches: list[Patch] = []
    most = float(from_decibels(-(rules.threshold or _LEAST_DEPTH)))
    outlined = 0
    for done, trace in enumerate(found):
        progress(0.7 + 0.3 * max(done / len(found), outlined / MOST_TRACES))
        if _is_explained(trace, patches):
            continue
        if outlined == MOST_TRACES:
            return patches, len(found) - done
        outlined += 1
        for part in outline_of_trace(image, trace):
            if trace.is_faint and part.cells < _SMALLEST_FAINT:
                continue
            patch = replace(part, note=FAINT if trace.is_faint else "")
            patch = assessed(image, patch.without_holes(max(rules.smallest, patch.cells / 50)))
            if patch.inside < most * patch.darker_side:
                patches = _with(patch, patches, image)
    return patches, 0


def _is_explained(trace: Trace, patches: Sequence[Patch]) -> bool:
    """Whether it is what has been outlined already, seen at another scale."""
    from scipy.ndimage import maximum_filter

    box = trace.box(2)
    near = [patch.cover(box, trace.factor) for patch in patches if patch.reaches(box, trace.factor)]
    if not near:
        return False
    covered = maximum_filter(sum(near), 3)[trace.rows - box[0].start, trace.columns - box[1].start]
    return bool(np.average(covered > 0, weights=trace.significance**4) > 0.5)


def _with(new: Patch, patches: Sequence[Patch], image: PackedImage) -> list[Patch]:
    """A less significant patch joins those that it continues or holds, unless it is much shallower."""
    met = [patch for patch in patches if new.share_in(patch) > 0]
    if met and 1 - new.inside / new.sea < 0.6 * (1 - met[0].inside / met[0].sea):
        return list(patches)
    alike = [patch for patch in met if new.width < 2 * patch.width or patch.share_in(new) > 0.7]
    if not alike:
        return [*patches, new]
    others = [patch for patch in patches if not any(patch is each for each in alike)]
    return [*others, assessed(image, united([*alike, new]))]


def _is_part(patch: Patch, share: float, area: Patch) -> bool:
    """Of a narrow patch that has this share of itself in a wide area."""
    is_corner = share > 0.7 and patch.inside > 0.5 * area.inside
    if not area.note and (is_corner or area.cells < 30 * patch.cells):
        return True
    is_distinct = patch.significance > area.significance or patch.inside < 0.7 * area.inside
    return share > 0.3 and (bool(patch.note) or not is_distinct)


def merged(image: PackedImage, wide: Sequence[Patch], narrow: Sequence[Patch]) -> list[Patch]:
    """One patch for one slick. A slick within calm water, or beside it, stays apart from it."""
    kept, rest = [], list(narrow)
    for area in wide:
        met = [(patch, share) for patch in rest if (share := patch.share_in(area)) > 0]
        # The wide search draws a line too thick.
        enough = 0.5 if area.width < 6 * image.side else 0.8
        if sum(share * patch.cells for patch, share in met) > enough * area.cells and not area.note:
            continue
        parts = [patch for patch, share in met if _is_part(patch, share, area)]
        rest = [patch for patch in rest if not any(patch is part for part in parts)]
        beyond = [part for part in parts if part.share_in(area) < 0.7 and not area.note]
        whole = assessed(image, united([area, *beyond])) if beyond else area
        kept.append(replace(whole, significance=max(p.significance for p in (area, *parts))))
    return kept + rest
