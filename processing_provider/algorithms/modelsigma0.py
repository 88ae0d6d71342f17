from dataclasses import replace

from ... import workflows
from ...algorithms.backscatter.copolar_ratio import X_BAND_RATIOS
from ...workflows.engine.modelling.sigma0_models import CROSS_POL_FORMS, MODELS
from ...workflows.engine.modelling.wave_spectra import SPECTRA
from ...workflows.models.modelsigma0 import AXES, LIMITS
from .. import shared
from .. import shared_tables as tables
from ..base import WorkflowAlgorithm
from ..parameters import Choice, Flag, Number
from ..vector_parameters import TableLayer, TableOutput

_UNVERIFIED = " The default is unverified: check it against the paper before you publish."
_STATED = (
    " Rows beyond it are flagged. If not set, it is the model's own limit. XMOD2's winds and "
    "CMOD5.N's angles are unverified."
)


def _number(name: str, label: str, help_text: str, advanced: bool = True) -> Number:
    return Number(name, label, help_text, advanced, limits=LIMITS[name.lower()])


class ModelSigma0(WorkflowAlgorithm):
    workflow = workflows.modelsigma0
    title = "Model of backscatter (σ0)"
    group_id = "models"
    keywords = "gmf,xmod2,cmod5,nrl,bragg,go-ssa,kirchhoff,spectrum,wind"
    help = """Tabulates how bright the sea should be in a given wind, against incidence, direction or wind.

    Five models are fits to measurements: XMOD2 for X-band, CMOD5.N for C-band, the L-band model
    function (GMF), and for a radar near the horizon NRL (Naval Research Laboratory) and GIT
    (Georgia Institute of Technology).

    The others are theory. Bragg is the echo of ripples, and Kirchhoff that of mirrors. SSA, the
    small-slope approximation, covers both, and GO-SSA adds geometrical optics for the long waves.
    They work at any frequency, rest on a wave spectrum, and give the height of its waves. All but
    Kirchhoff give HV as well.

    The field outside_range is 1 where the model does not claim to hold, and note says why.

    Not verified against their papers: XMOD2's final exponent, the constants of its three
    formulas for HH (T-PR, E-PR and X-PR), GO-SSA's average over facets, the simplified
    second-order (SSA2) form of HV, and some limits of validity. Each can be changed among the
    advanced parameters."""
    parameters = (
        Choice(
            "MODEL",
            "Model",
            "Take the fit for your band to compare with measurements. Among the theories, GO-SSA holds "
            "over the most angles, and the corrected two-scale model has the best ratio of VV to HH.",
            options=MODELS,
        ),
        tables.WIND,
        _number(
            "DIRECTION",
            "Look direction (degrees from upwind)",
            "0 when the radar looks into the wind, 90 across it and 180 with it. NRL ignores it.",
            advanced=False,
        ),
        *tables.INCIDENCES,
        Choice(
            "AGAINST",
            "Run the curve against",
            "Against direction, the curve goes round the compass at the single incidence below. "
            "Against wind, it runs at that incidence from 3 m/s up to the wind speed above.",
            options=AXES,
        ),
        _number(
            "INCIDENCE",
            "Single incidence (degrees)",
            "For a curve against direction or wind, and for the densities of intensity.",
            advanced=False,
        ),
        _number("DIRECTION_STEP", "Direction step (degrees)", "From one row to the next."),
        replace(
            tables.MODEL_FREQUENCY,
            help="If not set: 5.405 for CMOD5.N, 1.26 for the L-band GMF, and 9.65 for the others.",
        ),
        Choice(
            "RATIO",
            "XMOD2's ratio for HH",
            "XMOD2 gives VV, and one of these formulas for the polarisation ratio (PR) turns it into "
            "HH. Their constants are unverified.",
            options=X_BAND_RATIOS,
        ),
        Choice(
            "SPECTRUM",
            "Wave spectrum",
            "For the theoretical models. At X-band Elfouhaily's gives 3 dB between upwind and "
            "crosswind, and Kudryavtsev's about 6, where Guerraou et al. (2016) measured 7. The tuned "
            "one has Kudryavtsev's spreading, at the level of CMOD5.N, XMOD2 and the L-band GMF.",
            options=SPECTRA,
        ),
        TableLayer(
            "SPECTRUM_TABLE",
            "Table of the spectrum",
            "Columns k (rad/m), curvature (B) or spectrum (S in m³), and optionally delta (the spread "
            "with direction). It should reach from the longest waves to twice the radar's wavenumber.",
        ),
        _number(
            "SEA_STATE", "Sea state", "For NRL, from 0 to 6. If not set, it follows from the wind."
        ),
        _number(
            "FETCH",
            "Fetch (km)",
            "How far the wind has blown over water. If not set, without limit.",
        ),
        _number(
            "SWELL_HEIGHT", "Swell height (m)", "From crest to trough. Swell adds to the tilt."
        ),
        _number(
            "SWELL_LENGTH", "Swell wavelength (m)", "In deep water, 1.56 times the period squared."
        ),
        _number(
            "SWELL_DIRECTION",
            "Swell direction (degrees)",
            "The angle between the swell and the wind.",
        ),
        _number(
            "CUTOFF",
            "Facet size (radar wavelengths)",
            "Longer waves tilt the surface, and shorter ones scatter. If not set it is 4, and 8 for "
            "GO-SSA, which hardly depends on it.",
        ),
        shared.advanced(tables.CORRECTION),
        *tables.WATER,
        Flag(
            "FACET_WEIGHT",
            "Weight facets by their visible area",
            "Programs differ in this. Whether GO-SSA's authors do it is unverified.",
            advanced=True,
        ),
        Choice(
            "CROSS_POL",
            "Form of HV",
            "For Bragg, SSA and GO-SSA. The first follows from tilted Bragg. The second is that of "
            "Guérin and Johnson (2015), and is unverified. They differ by under 0.5 dB.",
            advanced=True,
            options=CROSS_POL_FORMS,
        ),
        _number("XMOD2_EXPONENT", "XMOD2's exponent", "σ0 is z to this power." + _UNVERIFIED),
        _number("TPR_ALPHA", "T-PR's α", "The factor of tan²θ." + _UNVERIFIED),
        _number("EPR_BETA", "E-PR's β", "The factor of sin²θ." + _UNVERIFIED),
        _number("XPR_SCALE", "X-PR's scale", "The factor before the exponential." + _UNVERIFIED),
        _number("XPR_RATE", "X-PR's rate", "The exponent per degree." + _UNVERIFIED),
        _number("VALID_INCIDENCE_FROM", "Least valid incidence", "In degrees." + _STATED),
        _number("VALID_INCIDENCE_TO", "Greatest valid incidence", "In degrees." + _STATED),
        _number("VALID_WIND_FROM", "Least valid wind", "In m/s." + _STATED),
        _number("VALID_WIND_TO", "Greatest valid wind", "In m/s." + _STATED),
        Number(
            "SLOPE_VARIANCE",
            "Slope variance of the densities",
            "Of the facets, along the look. The compound fit measures it as mss_x.",
            advanced=True,
            added_later=True,
            limits=LIMITS["slope_variance"],
        ),
        TableOutput(
            "OUTPUT",
            "Modelled σ0",
            "Fields incidence, direction, σ0 of each channel in dB, and wave_height in m.",
        ),
        TableOutput(
            "KERNELS",
            "Scattering kernels",
            "How Bragg, corrected Bragg and Kirchhoff scattering depend on incidence, apart from the "
            "waves: for sea water and for a perfect conductor. The same for every model.",
        ),
        TableOutput(
            "DENSITIES",
            "Densities of intensity",
            "How a single-look pixel's brightness is distributed in the plain and in the corrected "
            "two-scale model, at the single incidence. The same for every model.",
        ),
    )
