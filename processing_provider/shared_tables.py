"""The parameters that the table and model algorithms share, with their help."""

from __future__ import annotations

from dataclasses import replace

from ..algorithms.statistics.k_shape import ESTIMATORS
from ..scenes.layout import CHANNELS
from ..workflows.engine import columns, options
from ..workflows.regions import range_bins
from . import shared
from .parameters import Choice, Flag, Number, Parameter
from .vector_parameters import Field, PolygonLayer, TableLayer

POLYGONS = PolygonLayer(
    "POLYGONS",
    "Polygons",
    "The patches to describe, in any CRS. Each should hold one kind of surface. A pixel belongs to "
    "a polygon when its centre does.",
)
ESTIMATOR = Choice(
    "ESTIMATOR",
    "Estimator of the K shape",
    "Four formulas for the same ν. The first is the steadiest over the whole range.",
    advanced=True,
    options=ESTIMATORS,
)
DETREND = Flag(
    "DETREND",
    "Remove the trend with range from the texture",
    "The sea darkens away from the radar, and in a wide polygon that counts as spikiness. This "
    "divides it out before the distributions are measured. It does not change σ0.",
)
RANGE_AXIS = Choice(
    "RANGE_AXIS",
    "Direction of range",
    "Which way the distance from the radar grows in the image file. Set it if the scene has no "
    "incidence angles to show it.",
    advanced=True,
    options=range_bins.RANGE_AXES,
)
WIND = Number(
    "WIND", "Wind speed (m/s)", "The wind 10 m above the sea.", limits=options.WIND_LIMITS
)
WIND_FROM = Number(
    "WIND_FROM",
    "Wind direction (degrees)",
    "Where the wind blows from, clockwise from north: 270 is a west wind.",
    limits=options.DIRECTION_LIMITS,
)
WIND_FIELDS: tuple[Parameter, ...] = (
    Field(
        "WIND_FIELD",
        "Field with the wind speed",
        "Each polygon's own wind in m/s. Where it is empty, the speed above is used.",
        parent="POLYGONS",
    ),
    Field(
        "WIND_FROM_FIELD",
        "Field with the wind direction",
        "Each polygon's own direction. Where it is empty, the direction above is used.",
        parent="POLYGONS",
    ),
)
LOOK_AZIMUTH = Number(
    "LOOK_AZIMUTH",
    "Radar's look direction (degrees)",
    "The way the radar looks, clockwise from north. It replaces the scene's own value.",
    advanced=True,
    limits=options.DIRECTION_LIMITS,
)
CORRECTION = Number(
    "CORRECTION",
    "Correction a",
    "How far the corrected two-scale model lowers each facet's ratio of VV to HH. Give a_tilted "
    "of the polarisation ratio fit. Schreiber et al. (2020) use 0.77 to 0.93 at X-band.",
    limits=options.CORRECTION_LIMITS,
)
MODEL_FREQUENCY = replace(
    shared.FREQUENCY,
    help="About 9.65 for X-band, 5.4 for C-band and 1.26 for L-band.",
    advanced=False,
)
WATER: tuple[Parameter, ...] = (shared.TEMPERATURE, shared.SALINITY)
INCIDENCES: tuple[Parameter, ...] = (
    Number(
        "INCIDENCE_FROM",
        "First incidence (degrees)",
        "The angle between the radar beam and the vertical at which the curve begins.",
        limits=options.INCIDENCE_LIMITS,
    ),
    Number(
        "INCIDENCE_TO",
        "Last incidence (degrees)",
        "The angle at which the curve ends.",
        limits=options.INCIDENCE_LIMITS,
    ),
    Number(
        "INCIDENCE_STEP",
        "Incidence step (degrees)",
        "From one row to the next. A curve has at most 2000 steps.",
        limits=(0.001, 90),
    ),
)

TABLE = TableLayer(
    "INPUT",
    "Table of σ0",
    "A layer, CSV, xlsx or GeoPackage with a row per measurement. Columns are found by name: "
    "incidence or grazing, sigma0_VV or sigma0_VV_db, and optionally nesz_VV or nesz_VV_db, and "
    "likewise for the other channels.",
)
READING: tuple[Parameter, ...] = (
    Choice(
        "UNIT",
        "Unit of σ0 and noise",
        "By name, a column that ends in _db is in dB, and sigma0_VV is linear. If the values look "
        "otherwise, or the name does not tell, you are asked to set this.",
        options=columns.UNITS,
    ),
    Flag(
        "SUBTRACT_NOISE",
        "Subtract the table's noise",
        "Turn it off if your σ0 has had its noise removed already. PolSea's own tables say so in "
        "their column noise_subtracted, and are never corrected twice.",
    ),
    *(
        Field(
            f"{name.upper()}_FIELD",
            f"Column of {name}",
            f"In degrees, if it is not named {name}.",
            advanced=True,
        )
        for name in ("incidence", "grazing")
    ),
    *(
        Field(
            f"{prefix}{c}_FIELD",
            f"Column of {what} {c}",
            f"Pick it if it is not named {stem}_{c}.",
            advanced=True,
        )
        for prefix, what, stem in (("", "σ0", "sigma0"), ("NESZ_", "noise", "nesz"))
        for c in CHANNELS
    ),
)
