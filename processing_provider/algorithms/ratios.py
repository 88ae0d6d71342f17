from ... import workflows
from .. import shared
from ..base import WorkflowAlgorithm
from ..parameters import Flag, RasterOutput


class Ratios(WorkflowAlgorithm):
    workflow = workflows.ratios
    title = "Polarisation ratios"
    group_id = "maps"
    keywords = "polarization ratio,difference,non-bragg,breaking waves"
    help = """Maps how much brighter the VV channel is than HH, and what that says about the waves.

    Small wind ripples (Bragg scattering) are brighter in VV. Breaking waves and ice are about as
    bright in both. pr_db is VV over HH in dB. pd is VV minus HH, which follows the ripples alone.

    With quad-pol data, cross_ratio is HV over pd, which grows with the slope of the long waves.
    With the incidence and the frequency, the two nonbragg bands give the share of each channel
    that does not come from ripples. A share outside 0 to 1 means that the model does not hold."""
    parameters = (
        shared.INPUT,
        *shared.WINDOWS,
        Flag(
            "SUBTRACT_NOISE",
            "Subtract the noise floor, where it is known",
            "Noise that is left in pulls the ratio towards 0 dB in dark areas.",
        ),
        shared.NOISE_SOURCE,
        shared.TEMPERATURE,
        shared.SALINITY,
        *shared.COMMON,
        shared.INCIDENCE,
        shared.NESZ,
        shared.FREQUENCY,
        shared.COMPRESS,
        RasterOutput(
            "OUTPUT",
            "Polarisation ratio VV/HH",
            "Bands pr_db, pd, cross_ratio, nonbragg_HH and nonbragg_VV.",
        ),
    )
