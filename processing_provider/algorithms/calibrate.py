from dataclasses import replace

from ... import workflows
from ...workflows.prepare.calibrate import UNITS
from .. import shared, shared_imports
from ..base import WorkflowAlgorithm
from ..parameters import Choice, Product, RasterOutput, Text


class Calibrate(WorkflowAlgorithm):
    workflow = workflows.calibrate
    title = "Calibrate a product"
    group_id = "scenes"
    keywords = (
        "import,read,subset,polsarpro,terrasar,radarsat,sentinel,alos,nisar,uavsar,snap,"
        "rcm,hyp3,opera,earth engine,gamma0"
    )
    help = """Turns a radar product into a PolSea scene: one GeoTIFF that every other algorithm takes.

    The scene holds all channels with their phase, scaled to σ0 (the radar brightness of the
    ground), together with the incidence angle and the noise floor where they are known.

    It reads TerraSAR-X, TanDEM-X, PAZ, RADARSAT-2, the RADARSAT Constellation (RCM), Sentinel-1,
    ALOS PALSAR and PALSAR-2, NISAR, UAVSAR, SNAP's .dim products and PolSARpro folders, and
    GeoTIFFs from SNAP, Earth Engine, HyP3 and OPERA.

    Every analysis reads these directly too. Come here to cut a part out, or to say what
    a file does not: its bands, unit and quantity are under the advanced parameters.

    A PolSARpro folder is taken as calibrated already. It knows no incidence, noise floor or
    frequency, so give here those that you have. Cut out a subset to work quickly on a part
    of a large product."""
    parameters = (
        Product("INPUT", "Product", "The product's folder, its zip, or any one of its files."),
        Text(
            "SUBSET",
            "Subset in pixels (x,y,width,height)",
            "The rectangle to keep: first column, first row, width and height, counted from 0 at "
            "the top left of the image file. For example 2000,500,1000,1000.",
        ),
        replace(
            shared.AREA,
            label="Cut to these polygons",
            help="Polygons in any CRS. The scene is cut to the rectangle around them, and pixels "
            "outside them become nodata.",
        ),
        shared.EXCLUDE,
        Text(
            "SWATH",
            "Swath (Sentinel-1 SLC, NISAR)",
            "Which strip of a Sentinel-1 SLC product to read, such as IW2, or which of NISAR's two "
            "frequencies, A or B. Other products need none.",
        ),
        *shared_imports.ADDITIONS,
        *shared.OVERRIDES,
        shared.POLARISATIONS,
        shared_imports.BANDS,
        Choice(
            "UNIT",
            "Unit in the files",
            "What an export's numbers are: intensity (linear power), amplitude (its square root), "
            "or dB. Automatic goes by names, tags and values, and asks where they leave a doubt.",
            advanced=True,
            options=UNITS,
            added_later=True,
        ),
        *shared_imports.STATEMENTS,
        shared.THREADS,
        shared.COMPRESS,
        RasterOutput("OUTPUT", "Calibrated scene", "The scene, as a GeoTIFF."),
    )
