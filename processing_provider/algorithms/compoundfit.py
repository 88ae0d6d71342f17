from ... import workflows
from ...workflows.tables.compoundfit import STEEPEST_LIMITS
from .. import shared
from .. import shared_tables as tables
from ..base import WorkflowAlgorithm
from ..parameters import Number
from ..vector_parameters import TableOutput


class CompoundFit(WorkflowAlgorithm):
    workflow = workflows.compoundfit
    title = "Slope variance (compound fit)"
    group_id = "tables"
    keywords = "mss,two-scale,clutter,distribution"
    help = """Estimates how steep the long waves are, from how spiky the sea is in each polygon.

    Waves tilt each pixel towards the radar or away from it, which brightens or darkens it. The
    result mss_x is the variance of that slope which best explains HH and VV together.

    Fits to each channel alone should agree with it. Those of the plain model, in the fields that
    begin with plain_, usually do not, which is the reason for the correction.

    It needs pixels smaller than the waves, and sea without ships. Use polygons that are narrow in
    range. A misfit above about 0.3 means that the model does not describe the data."""
    parameters = (
        shared.INPUT,
        tables.POLYGONS,
        tables.CORRECTION,
        tables.DETREND,
        Number(
            "STEEPEST",
            "Least local incidence (degrees)",
            "Facets tilted nearer to the radar than this are taken as no brighter. The result depends "
            "on it where the incidence is under about 35°.",
            advanced=True,
            limits=STEEPEST_LIMITS,
        ),
        tables.RANGE_AXIS,
        *tables.WATER,
        *shared.COMMON_BUT_AREA,
        *shared.OVERRIDES,
        TableOutput(
            "OUTPUT",
            "Slope variance",
            "The polygons with mss_x, its error and the misfit.",
            geometry="polygons",
        ),
    )
