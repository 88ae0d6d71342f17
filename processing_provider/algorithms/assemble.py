from ... import workflows
from ...workflows.prepare.assemble import UNITS
from .. import shared, shared_imports
from ..base import WorkflowAlgorithm
from ..parameters import Choice, Raster, RasterOutput

_WAVES = {"H": "horizontal", "V": "vertical"}


class Assemble(WorkflowAlgorithm):
    workflow = workflows.assemble
    title = "Assemble a scene from rasters"
    group_id = "scenes"
    keywords = "import,stack,merge,channels"
    help = """Joins one raster per channel into a PolSea scene, for data that another program made.

    Give the channels that you have. Each is either complex (one complex band, or two bands with
    I and Q) or detected (one band of brightness, with no phase). All must be of one kind and
    lie on the same pixel grid. From a raster of several named bands, the channel's own is taken.

    Files named like scene_VV.tif and scene_VH.tif need no assembling: give either to any analysis.

    Detected data is enough for σ0. Analyses that use the phase, such as H/A/α, need complex data."""
    parameters = (
        *(
            Raster(
                channel,
                f"{channel} channel",
                f"The image sent with {_WAVES[channel[0]]} and received with "
                f"{_WAVES[channel[1]]} polarisation. Leave it empty if you have none.",
            )
            for channel in ("HH", "HV", "VH", "VV")
        ),
        Choice(
            "UNIT",
            "Unit of detected rasters",
            "What the numbers in a one-band raster are: intensity (power, linear σ0), amplitude "
            "(its square root), or dB. Sea in dB lies between about -35 and 0. Automatic goes by "
            "names, tags and values, and asks where they leave a doubt.",
            options=UNITS,
        ),
        *shared_imports.ADDITIONS,
        *shared.OVERRIDES,
        shared_imports.BANDS,
        *shared_imports.STATEMENTS,
        shared.THREADS,
        shared.COMPRESS,
        RasterOutput("OUTPUT", "Assembled scene", "The scene, as a GeoTIFF."),
    )
