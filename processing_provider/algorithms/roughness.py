from ... import workflows
from ...algorithms.sea.bragg import MODELS
from ...workflows.maps.roughness import ERROR_LIMITS, METHODS
from .. import shared
from ..base import WorkflowAlgorithm
from ..parameters import Choice, Number, RasterOutput


class Roughness(WorkflowAlgorithm):
    workflow = workflows.roughness
    title = "Roughness (β1)"
    group_id = "maps"
    keywords = "beta1,x-bragg,x2-bragg,tilt,slope"
    help = """Maps how rough the sea is, as the angle β1 by which waves tilt its small ripples sideways.

    0° is a flat sea with ripples only, and 90° a surface with no preferred direction. Breaking
    waves raise it. It describes water: values on land, ice and ships mean nothing.

    Where no angle explains the data, beta1 is nodata. The band misfit tells how far the data lies
    from the model, so look at it before you trust a value.

    A small misfit does not make β1 right: a noise floor that is 0.5 dB off can move it by 10°.
    beta1_error (degrees) counts that, an imbalance of HH and VV, and speckle. It does not count
    what the model lacks, such as breaking waves."""
    parameters = (
        shared.INPUT,
        *shared.WINDOWS,
        Choice(
            "MODEL",
            "Model",
            "X2-Bragg allows for the radar's noise and for the sea moving between channels. Plain "
            "X-Bragg takes both for roughness, and so reads too high on dark sea.",
            options=MODELS,
        ),
        Choice(
            "METHOD",
            "Method",
            "The PR fit uses the polarisation ratio of HH and VV, and the H/α fit entropy and alpha; "
            "both need the incidence and the frequency. The matrix method needs neither, but "
            "quad-pol data. The last is no true inversion, and serves only to compare with Buono et "
            "al. (2019).",
            options=METHODS,
        ),
        shared.TEMPORAL_COHERENCE,
        shared.TEMPERATURE,
        shared.SALINITY,
        shared.NOISE_SOURCE,
        Number(
            "NESZ_ERROR",
            "Uncertainty of the noise floor (dB)",
            "How far the stated noise floor may be off. It goes into beta1_error only. Where HV and "
            "VH show that it is off, that is added.",
            advanced=True,
            limits=ERROR_LIMITS,
            added_later=True,
        ),
        Number(
            "BALANCE_ERROR",
            "Uncertainty of VV/HH (dB)",
            "How far the calibration of VV against HH may be off. It goes into beta1_error only.",
            advanced=True,
            limits=ERROR_LIMITS,
            added_later=True,
        ),
        *shared.COMMON,
        shared.INCIDENCE,
        shared.NESZ,
        shared.FREQUENCY,
        shared.COMPRESS,
        RasterOutput("OUTPUT", "Roughness β1", "Bands beta1 (degrees), misfit and beta1_error."),
    )
