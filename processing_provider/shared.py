"""The parameters that several algorithms have, with their help."""

from __future__ import annotations

from dataclasses import replace

from ..workflows.engine import noise, options, phase_spread
from .parameters import Choice, Flag, Number, Parameter, Raster, RasterOutput, Text
from .vector_parameters import PolygonLayer

_SIDES = (0, options.LARGEST_WINDOW)

INPUT = Raster(
    "INPUT",
    "Radar scene",
    "A PolSea scene, or any file of a product that PolSea knows, such as T11.bin in a PolSARpro "
    "folder. The product's other files are found by themselves.",
)
WINDOW = Number(
    "WINDOW",
    "Window size (pixels)",
    "The side of the square of pixels behind each result, up to 1024. Radar images are grainy "
    "(speckle): a larger window gives steadier values and a less sharp map.",
    limits=(1, options.LARGEST_WINDOW),
    whole=True,
)
STEP = Number(
    "STEP",
    "Step (pixels; 0 = the window size)",
    "How far the window moves from one result to the next. 1 keeps the input's pixel size. A "
    "larger step gives a smaller, coarser map, sooner. 0 lays the windows side by side.",
    limits=_SIDES,
    whole=True,
)
WINDOW_ROWS = Number(
    "WINDOW_ROWS",
    "Window height (rows)",
    "Makes the window a rectangle, for pixels that are not square on the ground. If not set, "
    "the window is as high as it is wide.",
    advanced=True,
    limits=_SIDES,
    whole=True,
)
STEP_ROWS = Number(
    "STEP_ROWS",
    "Step down the rows",
    "The step from row to row, if it should differ from the step from column to column.",
    advanced=True,
    limits=_SIDES,
    whole=True,
)
AREA = PolygonLayer(
    "AREA",
    "Only inside these polygons",
    "Polygons in any CRS. Pixels outside them are not used, and are nodata in the result.",
)
EXCLUDE = PolygonLayer(
    "EXCLUDE",
    "Leave out these polygons",
    "Polygons in any CRS, such as ice, or land that the coastline misses. Pixels inside them are "
    "not used, so they cannot brighten the sea beside them.",
)
LAND = Choice(
    "LAND",
    "Land",
    "Mask leaves out the land, by the built-in coastline. Automatic does so for ships, slicks, wind "
    "and classes, and keeps the land in the other maps. Polygons to leave out are added to it.",
    options=options.LAND_CHOICES,
    added_later=True,
)
LAND_BUFFER = Number(
    "LAND_BUFFER",
    "Buffer around land (metres)",
    "How much sea is masked with the land, as the coastline and the image are both a little off. "
    f"If not set, {options.DEFAULT_LAND_BUFFER:g} m.",
    advanced=True,
    limits=options.LAND_BUFFER_LIMITS,
)
THREADS = Number(
    "THREADS",
    "Threads",
    "How many processor cores to use. If not set, up to 4. It never changes the result.",
    advanced=True,
    limits=(0, options.MOST_THREADS),
    whole=True,
)
COMPRESS = Flag(
    "COMPRESS",
    "Compress the rasters",
    "Makes the files about half as large, without loss. Writing takes longer.",
    advanced=True,
    added_later=True,
)
INCIDENCE = Number(
    "INCIDENCE",
    "Incidence angle (degrees)",
    "The angle between the radar beam and the vertical, as one value for the whole scene. It "
    "replaces the scene's own angles.",
    advanced=True,
    limits=options.INCIDENCE_LIMITS,
)
NESZ = Number(
    "NESZ",
    "Noise floor (dB)",
    "How bright the radar's own noise is, such as -25. The sensor's specification calls it NESZ. "
    "It replaces the scene's own noise floor, in every channel.",
    advanced=True,
    limits=options.NESZ_LIMITS,
)
FREQUENCY = Number(
    "FREQUENCY",
    "Radar frequency (GHz)",
    "About 9.65 for X-band, 5.4 for C-band and 1.26 for L-band. It replaces the scene's own value.",
    advanced=True,
    limits=options.FREQUENCY_LIMITS,
)
LOOKS = Number(
    "LOOKS",
    "Number of looks",
    "How many independent samples were averaged into each input pixel. If not set, it is measured "
    "from the scene, and the log says what was found.",
    advanced=True,
    limits=options.LOOKS_LIMITS,
)
POLARISATIONS = Text(
    "POLARISATIONS",
    "Channels of a 2×2 matrix",
    "For C2 and T2 input whose files do not name its two channels, or name them wrongly: "
    "the channels in order, such as HH,VV or VV,VH.",
    advanced=True,
)
TEMPERATURE = Number(
    "TEMPERATURE",
    "Water temperature (°C)",
    "With the salinity, it sets how well the sea reflects radar waves. A rough value is enough.",
    advanced=True,
    limits=options.TEMPERATURE_LIMITS,
)
SALINITY = Number(
    "SALINITY",
    "Salinity (psu)",
    "Grams of salt in a kilogram of water: about 35 in the open ocean, 7 in the Baltic.",
    advanced=True,
    limits=options.SALINITY_LIMITS,
)
TEMPORAL_COHERENCE = Number(
    "TEMPORAL_COHERENCE",
    "Temporal coherence",
    "1 if the channels were recorded at one instant. Less if the sea moved in between, as in "
    "TerraSAR-X quad-pol data, where 0.9 to 1 is usual. The ratio of VV to HH does not depend "
    "on it.",
    limits=options.COHERENCE_LIMITS,
)
PREAVERAGE = Number(
    "PREAVERAGE",
    "Pre-averaging (pixels; 0 = automatic)",
    "The side of the small box that is averaged before each phase is taken. Automatic is 3 "
    "for single-look data, and 1 (none) for multilooked data.",
    limits=(0, phase_spread.LARGEST_PREAVERAGE),
    whole=True,
)
NOISE_SOURCE = Choice(
    "NOISE",
    "Which noise to subtract",
    "The scene's noise floor (NESZ), or the noise that the difference between HV and VH shows "
    "around each window (fourth eigenvalue). The second needs no noise floor, but single-look data "
    "with all four channels.",
    options=noise.NOISE_SOURCES,
    added_later=True,
)
SUBTRACT_NOISE_FROM_POWERS = Flag(
    "SUBTRACT_NOISE",
    "Subtract the noise floor, where it is known",
    "Noise that is left in counts as volume, so that dark water looks like old ice.",
)
POWER_COLOURS = RasterOutput(
    "RGB",
    "Scattering colours",
    "A picture: red is double bounce, green volume and blue surface, on one scale in dB.",
)

WINDOWS: tuple[Parameter, ...] = (WINDOW, STEP, WINDOW_ROWS, STEP_ROWS)
AT_SEA: tuple[Parameter, ...] = (AREA, EXCLUDE, LAND, LAND_BUFFER, POLARISATIONS, THREADS)
COMMON = tuple(replace(each, advanced=True) if each is LAND else each for each in AT_SEA)
COMMON_BUT_AREA = tuple(each for each in COMMON if each is not AREA)
OVERRIDES: tuple[Parameter, ...] = (INCIDENCE, NESZ, FREQUENCY, LOOKS)


def advanced(parameter: Parameter) -> Parameter:
    return replace(parameter, advanced=True)
