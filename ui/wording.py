"""Advice in the dock's words."""

from __future__ import annotations

import re

from ..advice import MENTION
from ..processing_provider.wording import wording_for

_AZIMUTH_CONTROLS = {"unit": "“Unit”", "upwind": "“Upwind at”", "wind": "“Wind”"}


def dock_wording(message: str) -> str:
    """The dock's settings carry the labels of Polygon statistics."""
    return wording_for("polygonstats", labels=True)(message)


def azimuth_wording(message: str) -> str:
    """A parameter is one of the Azimuth tab's controls, or else one of Azimuth harmonics."""

    def named(found: re.Match[str]) -> str:
        own = found[3]
        return _AZIMUTH_CONTROLS.get(own, f"`azimuthfit({own})`") if own else found[0]

    return dock_wording(MENTION.sub(named, message))
