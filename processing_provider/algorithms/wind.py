from ... import workflows
from ...algorithms.backscatter.copolar_ratio import X_BAND_RATIOS
from ...workflows.engine.requirements import CHANNEL_CHOICES
from .. import shared
from .. import shared_tables as tables
from ..base import WorkflowAlgorithm
from ..parameters import AnyFile, Choice, NumberOrRaster, Raster, RasterOutput
from ..vector_parameters import TableOutput


class Wind(WorkflowAlgorithm):
    workflow = workflows.wind
    title = "Wind speed"
    group_id = "detection"
    keywords = "gmf,cmod5,xmod2,retrieval,era5,ecmwf,gfs,storm"
    help = """Maps the wind 10 m above the sea, from how bright the sea is.

    Give a weather model's file, from ERA5, ECMWF or GFS, or the wind's direction itself. The model
    function follows the band: XMOD2 for X, CMOD5.N for C, and that of Isoguchi and Shimada (2009)
    for L. XMOD2's final exponent is unverified. At C-band, cross-pol joins in above 15 m/s, as it
    keeps growing in a storm.

    Read wind_error beside the speed. It stands for speckle, 0.5 dB in the calibration and in the
    noise floor, and 20° in the direction: about 2 m/s at 10 m/s in C-band, and up to 5 in L-band.

    Ships are left out. Slicks read as calm and ice as gale, so give them as polygons to leave out.
    Windows of 500 m or more average out the waves. Where no wind in the model's range explains the
    brightness, the map is nodata, and the log counts those windows."""
    parameters = (
        shared.INPUT,
        AnyFile(
            "WIND_MODEL",
            "Weather model (GRIB or NetCDF)",
            "The 10 m wind of ERA5, ECMWF or GFS, as downloaded, for the hours around the pass.",
        ),
        NumberOrRaster(
            "WIND_FROM",
            "Or the wind's direction (degrees)",
            "Where the wind blows from, clockwise from north: 270 is a west wind. It can also be the "
            "path of a raster. It wins over the weather model's direction.",
        ),
        Raster(
            "WIND_FROM_RASTER",
            "Or a raster of wind directions",
            "One band of the same degrees, in any CRS and of any pixel size.",
            advanced=True,
        ),
        *shared.WINDOWS,
        Choice(
            "CHANNEL",
            "Channel",
            "Automatic takes the one that the model was fitted to: VV, or HH at L-band, with "
            "cross-pol in a storm. VH or HV alone needs no direction, but is noisy in light wind.",
            advanced=True,
            options=CHANNEL_CHOICES,
        ),
        Choice(
            "RATIO",
            "XMOD2's ratio for HH",
            "Three formulas for the ratio of VV to HH, used only for HH at X-band. Their constants "
            "are not verified against the paper.",
            advanced=True,
            options=X_BAND_RATIOS,
        ),
        *shared.AT_SEA,
        shared.INCIDENCE,
        shared.NESZ,
        shared.FREQUENCY,
        tables.LOOK_AZIMUTH,
        shared.COMPRESS,
        RasterOutput(
            "OUTPUT",
            "Wind speed",
            "The bands wind_speed and wind_error in m/s, wind_from in degrees, and the weather "
            "model's own model_speed.",
        ),
        TableOutput(
            "ARROWS",
            "Wind arrows",
            "Points with the same values, drawn as arrows that fly with the wind.",
            usual=True,
            above="OUTPUT",
            geometry="points",
        ),
    )
