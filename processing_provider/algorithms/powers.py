from ... import workflows
from ...workflows.maps.powers import POWER_METHODS
from .. import shared
from ..base import WorkflowAlgorithm
from ..parameters import Choice, RasterOutput


class Powers(WorkflowAlgorithm):
    workflow = workflows.powers
    title = "Scattering powers (Yamaguchi, Freeman–Durden)"
    group_id = "maps"
    keywords = "yamaguchi,freeman,durden,decomposition,double bounce,volume,helix,y4r"
    help = """Splits the echo of quad-pol data into the classic kinds of scattering.

    Surface is a single bounce, as off water or level ice. Double bounce comes from a wall and the
    ground, or a hull and the sea. Volume comes from inside trees or old ice. Helix comes from
    complex man-made shapes. The powers are linear, and sum to the total power.

    Both methods take cross-polarised power for volume, though a rough surface gives some too.
    So they find too much volume on rough sea and deformed ice. They are the usual baselines for
    the surface and volume decomposition, which allows for that."""
    parameters = (
        shared.INPUT,
        Choice(
            "METHOD",
            "Method",
            "Yamaguchi first turns each window to undo a slope or an oblique wall, and finds four "
            "powers. Freeman–Durden finds three, and more volume. Its helix band is 0.",
            options=POWER_METHODS,
        ),
        *shared.WINDOWS,
        shared.SUBTRACT_NOISE_FROM_POWERS,
        shared.NOISE_SOURCE,
        *shared.COMMON,
        shared.NESZ,
        shared.COMPRESS,
        RasterOutput(
            "OUTPUT",
            "Scattering powers",
            "Bands surface_power, double_power, volume_power and helix_power.",
        ),
        shared.POWER_COLOURS,
    )
