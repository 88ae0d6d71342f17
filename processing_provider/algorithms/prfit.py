from dataclasses import replace

from ... import workflows
from ...workflows.engine.modelling.tilted_ratio import TILTED_WINDS
from ...workflows.engine.options import DIRECTION_LIMITS
from .. import shared_tables as tables
from ..base import WorkflowAlgorithm
from ..parameters import Number
from ..vector_parameters import TableOutput


class PrFit(WorkflowAlgorithm):
    workflow = workflows.prfit
    title = "Polarisation ratio fit"
    group_id = "tables"
    keywords = "pr,thompson,bragg,correction,two-scale"
    help = """Measures how far the sea's ratio of VV to HH falls short of Bragg's theory.

    The result a is 0 for pure Bragg scattering. X-band sea has given 0.77 to 0.93 (Schreiber et
    al., 2020). Part of that is the tilt of long waves. a_tilted leaves that part out: it is the
    correction to give to the corrected two-scale model and to the compound fit, which tilt the sea
    themselves.

    Give a range profile, polygon statistics or your own table of HH and VV against incidence. The
    fields rms_db, rms_bragg_db and rms_thompson_db tell how well each formula fits."""
    parameters = (
        tables.TABLE,
        replace(
            tables.MODEL_FREQUENCY,
            help="If not set, it is read from the table's column frequency. Failing that it is 9.65 "
            "(X-band), with a warning.",
        ),
        *tables.READING,
        *tables.WATER,
        replace(
            tables.WIND,
            help="For a_tilted: a stronger wind tilts the sea more. If not set, it is read from the "
            "table's column wind or wind_speed. Failing that it is 10.",
            limits=TILTED_WINDS,
        ),
        Number(
            "DIRECTION",
            "Look direction (degrees from upwind)",
            "For a_tilted. If not set, it is read from the table's column azimuth or direction. "
            "Failing that it is 0, into the wind.",
            advanced=True,
            limits=DIRECTION_LIMITS,
        ),
        TableOutput(
            "OUTPUT",
            "Ratio fit",
            "One row: a and a_tilted, their standard errors, and the residuals.",
        ),
        TableOutput(
            "CURVES", "Ratios and models", "Each measured ratio beside the three formulas."
        ),
    )
