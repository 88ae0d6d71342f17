from ... import workflows
from ...workflows.engine.options import LARGEST_SEED
from ...workflows.prepare.simulate import LIMITS, MOST_SHIPS, PRESETS, SIDE_LIMITS, USUAL
from .. import shared
from ..base import WorkflowAlgorithm
from ..parameters import Choice, Number, RasterOutput


def _setting(name: str, label: str, help_text: str) -> Number:
    if varies := name.lower() in USUAL[PRESETS[0]]:
        sea, pattern, swath = (USUAL[preset][name.lower()] for preset in PRESETS)
        others = f"{sea:g}" if sea == pattern else f"{sea:g} for sea, {pattern:g} for the pattern"
        help_text += f" If not set: {others}, or {swath:g} for the wide swath."
    limits = LIMITS[name.lower()]
    return Number(name, label, help_text, advanced=True, limits=limits, starts_empty=varies)


class Simulate(WorkflowAlgorithm):
    workflow = workflows.simulate
    title = "Simulate a scene"
    group_id = "scenes"
    keywords = "demo,synthetic,test,x-bragg"
    help = """Makes a radar scene whose true values are known, for trying PolSea out.

    The sea preset is wind-roughened sea in the North Sea, seen from the west, with a dark slick,
    a few ships and the radar's own noise. It is quad-pol, and has no waves or wakes.

    The sea-ice test pattern is 6 by 6 blocks, each with its own mixture of surface and volume
    scattering, for trying the decomposition. Ships, slick, roughness and water do not apply to it.

    The wide swath is HH and HV without phase, like Sentinel-1's ice scenes, for trying the
    classifier. It has open water and floes of level and deformed ice. Each darkens with incidence
    at its own rate, so in HH the water is the brightest on the left and the darkest on the right.

    A real radar's neighbouring pixels are alike. An oversampling of 1.3 and a weighting of 0.7
    give that to the first two presets as well.

    Compare a map with the truth layer to learn how far a window size can be trusted."""
    parameters = (
        Choice(
            "PRESET",
            "What to simulate",
            "Sea with ships and a slick, the sea-ice test pattern, or a wide swath of ice and water.",
            options=PRESETS,
        ),
        Number("WIDTH", "Width (pixels)", "The number of columns.", limits=SIDE_LIMITS, whole=True),
        Number("HEIGHT", "Height (pixels)", "The number of rows.", limits=SIDE_LIMITS, whole=True),
        Number(
            "SEED",
            "Random seed",
            "The same seed gives the same scene. Another gives other grain and other ships.",
            limits=(0, LARGEST_SEED),
            whole=True,
        ),
        Number("SHIPS", "Ships", "How many ships to place.", limits=(0, MOST_SHIPS), whole=True),
        Number(
            "SLICK_DAMPING",
            "Slick darkness (dB)",
            "How much darker the slick is than the sea. 0 gives no slick.",
            limits=LIMITS["slick_damping"],
        ),
        _setting(
            "INCIDENCE_NEAR",
            "Incidence at the left edge (degrees)",
            "The angle between the radar beam and the vertical in the first column.",
        ),
        _setting(
            "INCIDENCE_FAR",
            "Incidence at the right edge (degrees)",
            "The same angle in the last column.",
        ),
        _setting(
            "FREQUENCY", shared.FREQUENCY.label, "9.65 is X-band, 5.4 C-band and 1.26 L-band."
        ),
        _setting(
            "SIGMA0",
            "Brightness (dB)",
            "For sea, σ0 of VV in the middle column. For the pattern, the total power. For the wide "
            "swath, HH of the deformed ice at 33°.",
        ),
        _setting(
            "NESZ",
            shared.NESZ.label,
            "How bright the radar's own noise is. -150 turns it off.",
        ),
        _setting(
            "BETA1",
            "Roughness β1 (degrees)",
            "How far long waves tilt the surface sideways: 0 is flat, 90 is any direction.",
        ),
        _setting(
            "TEMPORAL_COHERENCE",
            "Temporal coherence",
            "1 if the channels are recorded at one instant, less if the sea moves in between.",
        ),
        _setting(
            "K_SHAPE",
            "Texture (K shape)",
            "How spiky the surface is: 1 is very spiky, 20 nearly even. 0 turns it off.",
        ),
        shared.TEMPERATURE,
        shared.SALINITY,
        _setting("PIXEL_SIZE", "Pixel size (m)", "The side of a pixel on the map."),
        _setting(
            "OVERSAMPLING",
            "Oversampling",
            "Pixels to a resolution cell, along each side. Real products have 1.1 to 2.",
        ),
        _setting(
            "WEIGHTING",
            "Weighting",
            "The Hamming coefficient that lowers the sidelobes: 1 is none, and 0.6 to 0.75 usual.",
        ),
        shared.THREADS,
        shared.COMPRESS,
        RasterOutput("OUTPUT", "Simulated scene", "The scene, as a GeoTIFF."),
        RasterOutput(
            "TRUTH",
            "Truth",
            "What each pixel is (sea, slick, ship or kind of ice), and the values it was drawn from.",
        ),
    )
