from ... import workflows
from ...workflows.regions.plan import WINDOW_LIMITS
from .. import shared
from .. import shared_tables as tables
from ..base import WorkflowAlgorithm
from ..parameters import Number
from ..vector_parameters import TableOutput


class PolygonStats(WorkflowAlgorithm):
    workflow = workflows.polygonstats
    title = "Polygon statistics"
    group_id = "tables"
    keywords = "zonal,table,distribution,weibull,roi"
    help = """Describes the sea or ice inside each polygon, in one row of a table.

    The row holds brightness and noise, spikiness and the distribution that fits it best, the
    ratios, the phase spread, entropy and alpha, roughness and the decomposition. What the scene
    cannot give is left empty, and the field note tells of anything to beware of.

    Values are of all a polygon's pixels together. Fields that end in _mean and _sd are the mean
    and deviation over small windows. Where the noise floor is known, σ0 has it subtracted.

    With a wind, fields that begin with diff_ give σ0 minus what each model expects. With a wind
    direction, tables from several passes can be merged and given to the azimuth fit."""
    parameters = (
        shared.INPUT,
        tables.POLYGONS,
        tables.WIND,
        tables.WIND_FROM,
        *tables.WIND_FIELDS,
        tables.DETREND,
        Number(
            "WINDOW",
            "Window size (pixels)",
            "The side of the windows behind the fields that end in _mean and _sd. "
            "The phase spread always uses 9.",
            advanced=True,
            limits=WINDOW_LIMITS,
            whole=True,
        ),
        tables.ESTIMATOR,
        tables.RANGE_AXIS,
        shared.advanced(shared.PREAVERAGE),
        shared.advanced(shared.TEMPORAL_COHERENCE),
        *tables.WATER,
        *shared.COMMON_BUT_AREA,
        *shared.OVERRIDES,
        tables.LOOK_AZIMUTH,
        TableOutput(
            "OUTPUT",
            "Polygon statistics",
            "The polygons with their own fields and the new ones.",
            geometry="polygons",
        ),
    )
