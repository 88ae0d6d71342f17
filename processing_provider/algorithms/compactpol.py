from ... import workflows
from .. import shared
from ..base import WorkflowAlgorithm
from ..parameters import RasterOutput


class CompactPol(WorkflowAlgorithm):
    workflow = workflows.compactpol
    title = "Compact polarimetry (Stokes, m-χ)"
    group_id = "maps"
    keywords = "compact,hybrid,rcm,stokes,m-chi,raney,circular,conformity,degree of polarisation"
    help = """Maps how the surface scatters a circular wave, as the RADARSAT Constellation sends.

    g0 is the total power, and g1 to g3 complete the Stokes vector. The degree of polarisation m
    is near 1 on open water, and lower on old or deformed ice. Chi is +45° for a single bounce and
    -45° for a double bounce, and the conformity +1 and -1. The circular ratio is near 0 on water,
    and 1 for a volume. The three powers are linear, and sum to g0.

    It needs RH and RV (or LH and LV) with their phase: an SLC or MLC product, not a GRD. Quad-pol
    data is first turned into what such a radar would have received."""
    parameters = (
        shared.INPUT,
        *shared.WINDOWS,
        shared.SUBTRACT_NOISE_FROM_POWERS,
        shared.NOISE_SOURCE,
        *shared.COMMON,
        shared.NESZ,
        shared.COMPRESS,
        RasterOutput(
            "OUTPUT",
            "Compact polarimetry",
            "Bands g0 to g3, m, chi, circular_ratio, conformity, surface_power, double_power and "
            "volume_power.",
        ),
        shared.POWER_COLOURS,
    )
