"""What Calibrate and Assemble may be told about the data, where its files do not say it."""

from __future__ import annotations

from ..workflows.engine import importing, options
from .parameters import Choice, Flag, Number, Parameter, Raster, Text

ADDITIONS: tuple[Parameter, ...] = (
    Number(
        "GAIN",
        "Extra gain (dB)",
        "Added to the brightness of every channel. For data in raw digital numbers, give the "
        "product's calibration constant. Leave it at 0 for calibrated data.",
        limits=importing.GAIN_LIMITS,
    ),
    Number(
        "INCIDENCE_NEAR",
        "Incidence at the near edge (degrees)",
        "The angle between the radar beam and the vertical at the edge of the whole product that is "
        "nearest the radar. With the far angle it gives every pixel an incidence, by a straight line.",
        limits=options.INCIDENCE_LIMITS,
    ),
    Number(
        "INCIDENCE_FAR",
        "Incidence at the far edge (degrees)",
        "The same angle at the edge farthest from the radar. It is the larger of the two.",
        limits=options.INCIDENCE_LIMITS,
    ),
    Choice(
        "RANGE_DIRECTION",
        "Direction from near to far",
        "The way from the near edge to the far edge in the image file. Sea is brighter at the near "
        "edge. It is used only with the two angles above.",
        options=importing.RANGE_DIRECTIONS,
    ),
)
BANDS = Text(
    "BANDS",
    "Names of the bands",
    "For a raster whose bands have no names, or wrong ones: what each band is, in order, with - "
    "for one to skip. For example VH,VV,incidence. Also known are i_VV and q_VV for complex "
    "samples, C11 and its like for a matrix, and nesz_VV for a noise floor.",
    advanced=True,
)
STATEMENTS: tuple[Parameter, ...] = (
    Choice(
        "QUANTITY",
        "Quantity in the files",
        "What an export holds: σ0, γ0 (σ0 over the cosine of the incidence, as in terrain-"
        "corrected RTC products) or β0 (σ0 over its sine). The scene is converted to σ0, which "
        "needs the incidence. Automatic goes by names and tags, and takes σ0 if they are silent.",
        advanced=True,
        options=importing.QUANTITIES,
        added_later=True,
    ),
    Flag(
        "NOISE_REMOVED",
        "The noise has been subtracted already",
        "Marks the scene, so that no analysis subtracts the noise again. Negative or clipped "
        "pixels, SNAP's history, and HyP3, OPERA and Earth Engine data are recognised without it.",
        advanced=True,
        added_later=True,
    ),
    Raster(
        "INCIDENCE_RASTER",
        "Incidence angles, as a raster",
        "In degrees or radians, for the whole product. It replaces the scene's own angles. If "
        "both are north-up maps, it may have another CRS and pixel size.",
        advanced=True,
    ),
    Raster(
        "NESZ_RASTER",
        "Noise floor, as a raster",
        "As σ0, linear or in dB: one band for all channels, or bands named like nesz_VV. It "
        "replaces the scene's own floor, and is laid over the scene as the angles are.",
        advanced=True,
    ),
    Number(
        "PHASE_OFFSET",
        "Phase correction (degrees)",
        "Added to the phase of the channels that are received in V (HV and VV), which lowers the "
        "HH-VV phase by as much. Over sea that phase is near 0, so give the value that you measure "
        "there. It replaces any correction that PolSea makes by itself: 0 turns that off.",
        advanced=True,
        limits=importing.PHASE_LIMITS,
    ),
)
