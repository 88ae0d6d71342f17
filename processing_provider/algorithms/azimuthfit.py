from ... import workflows
from ...workflows.engine.options import DIRECTION_LIMITS
from ...workflows.regions.azimuth import AZIMUTH_BIN_LIMITS, GRAZING_BIN_LIMITS
from .. import shared_tables as tables
from ..base import WorkflowAlgorithm
from ..parameters import Number
from ..vector_parameters import Field, TableOutput


class AzimuthFit(WorkflowAlgorithm):
    workflow = workflows.azimuthfit
    title = "Azimuth harmonics"
    group_id = "tables"
    keywords = "wind direction,upwind,fourier,uda,uca"
    help = """Fits how the sea's brightness changes as the radar looks round the compass.

    The table needs a column azimuth, in degrees, with at least 9 directions at each angle. It can
    come from a circling aircraft, or from the polygon statistics of many scenes.

    Each angle and channel gives a mean (a0) and four waves round the circle (a1 to a4, peaking at
    delta1 to delta4), with standard errors. uda_db is upwind over downwind, and uca_db upwind over
    crosswind. Noise is removed in linear units, so a signal far under it is still recovered."""
    parameters = (
        tables.TABLE,
        Number(
            "UPWIND",
            "Azimuth of upwind (degrees)",
            "The table's azimuth at which the radar looks into the wind. 0 for PolSea's own tables.",
            limits=DIRECTION_LIMITS,
        ),
        Number(
            "AZIMUTH_BIN",
            "Azimuth bin (degrees)",
            "Rows within one bin are averaged, and every bin weighs the same.",
            limits=AZIMUTH_BIN_LIMITS,
        ),
        Number(
            "GRAZING_BIN",
            "Grazing bin (degrees)",
            "Rows within one bin share a fit. The grazing angle is 90° minus the incidence.",
            limits=GRAZING_BIN_LIMITS,
        ),
        Field(
            "AZIMUTH_FIELD",
            "Column of azimuth",
            "In degrees, if it is not named azimuth.",
            advanced=True,
        ),
        *tables.READING,
        TableOutput("OUTPUT", "Azimuth harmonics", "A row for each grazing bin and channel."),
        TableOutput(
            "CURVES",
            "Fitted curves",
            "σ0, VV over HH, VV minus HH, and HV over that, from the fits at every 5° of azimuth.",
        ),
    )
