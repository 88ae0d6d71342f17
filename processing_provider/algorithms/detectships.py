from ... import workflows
from ...workflows.detection.detectships import (
    GUARD_LIMITS,
    LONGEST_SHIP_LIMITS,
    PFA_LIMITS,
    SHIP_CHANNELS,
    WINDOW_LIMITS,
)
from .. import shared
from ..base import WorkflowAlgorithm
from ..parameters import Choice, Number, Probability, RasterOutput
from ..vector_parameters import TableOutput


class DetectShips(WorkflowAlgorithm):
    workflow = workflows.detectships
    title = "Detect ships"
    group_id = "detection"
    keywords = "cfar,vessel,target,k distribution"
    help = """Finds spots that are too bright to be sea, and gives a point for each.

    The threshold follows the brightness and the spikiness of the water around each pixel, so that
    rough sea gives no more false alarms than calm sea. Land is left out by the built-in coastline.
    Rocks, icebergs, platforms and wind turbines all look like ships.

    Each point has its contrast, length, width and distance from the shore. Side lobes join their
    ship, and do not count in its size. ghost is 1 for a probable copy of something brighter, some
    kilometres along the radar's track. With HH and VV, a phase_std well above phase_std_sea and a
    coherence below coherence_sea are a second opinion that it is no wave."""
    parameters = (
        shared.INPUT,
        Probability(
            "PFA",
            "Chance of a false alarm",
            "For one pixel of sea. 0.000001 lets about one pixel in a million through. A smaller "
            "chance misses fainter ships.",
            limits=PFA_LIMITS,
        ),
        Choice(
            "CHANNEL",
            "Channel",
            "Automatic takes HH, then cross-pol, then VV: the sea is brightest in VV. All "
            "combines the channels by the whitening filter, which finds fainter ships and is slower.",
            options=SHIP_CHANNELS,
        ),
        Number(
            "LONGEST_SHIP",
            "Longest ship (metres)",
            "The windows follow from it and the pixel size. Bright parts are not joined into a "
            "target that would be longer.",
            limits=LONGEST_SHIP_LIMITS,
            added_later=True,
        ),
        Number(
            "WINDOW",
            "Window of sea (pixels)",
            "The side of the square in which the sea is measured. If not set, three times the "
            "guard.",
            advanced=True,
            limits=WINDOW_LIMITS,
            whole=True,
        ),
        Number(
            "GUARD",
            "Guard area (pixels)",
            "The middle of the window, which is left out so that a ship does not raise its own "
            "threshold. If not set, the length of the longest ship.",
            advanced=True,
            limits=GUARD_LIMITS,
            whole=True,
        ),
        Number(
            "MIN_PIXELS",
            "Smallest target (pixels)",
            "A smaller group counts only if it is twice as bright as the threshold. 1 keeps every "
            "one. If not set, 50 m² and at least 2 pixels.",
            limits=(1, 10_000),
            whole=True,
        ),
        *shared.AT_SEA,
        shared.LOOKS,
        shared.COMPRESS,
        TableOutput(
            "OUTPUT",
            "Ships",
            "A point for each target, the clearest first.",
            geometry="points",
        ),
        RasterOutput("MASK", "Bright pixels", "1 where a pixel is above the threshold."),
    )
