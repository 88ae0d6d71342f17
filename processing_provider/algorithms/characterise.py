from dataclasses import replace

from ... import workflows
from ...workflows.prepare.maskoutliers import THRESHOLD_LIMITS
from .. import shared
from .. import shared_tables as tables
from ..base import WorkflowAlgorithm
from ..parameters import AnyFile, Flag, Folder, FolderOutput, Number, Products, Text
from ..vector_parameters import TableLayer


class Characterise(WorkflowAlgorithm):
    workflow = workflows.characterise
    title = "Characterise scenes (maps, tables, report)"
    group_id = "batch"
    keywords = "report,batch,pipeline,archive,dask"
    help = """Takes radar products from their files to maps, tables and a report, in one step.

    Each is calibrated, and gets every map that its channels allow, a range profile, and the
    statistics of your polygons. The report, report.html, shows them and compares the scenes.

    A product that fails is listed in the report with the cause, and the others go on. If you run
    it again into the same folder, whatever is finished and unchanged is kept.

    The folder needs room for a calibrated copy of each product, unless you turn that off, and for
    another if outliers are masked."""
    parameters = (
        Products(
            "INPUTS",
            "Products",
            "PolSea scenes, zips, or any one file of each product. A folder stands for all in it.",
        ),
        Folder(
            "FOLDER",
            "Or a folder of products",
            "Every product in it and in its subfolders is taken.",
        ),
        replace(
            tables.POLYGONS,
            help="Patches to describe and plot, in any CRS. Without them, each scene is described whole.",
        ),
        Flag(
            "MASK_OUTLIERS",
            "Mask ships and other outliers",
            "Removes bright spots before the statistics. It also makes the sea look a little less spiky.",
        ),
        Number(
            "THRESHOLD",
            "Outlier threshold (deviations)",
            "How far above its surroundings an outlier's amplitude lies.",
            advanced=True,
            limits=THRESHOLD_LIMITS,
        ),
        Flag(
            "DETECT",
            "Detect ships and slicks",
            "Adds a layer of each.",
        ),
        shared.advanced(tables.DETREND),
        tables.WIND,
        replace(
            tables.WIND_FROM, help=tables.WIND_FROM.help + " With it, the wind speed is mapped too."
        ),
        TableLayer(
            "WINDS",
            "Table of each scene's wind",
            "Columns scene (its name in the report, or its file's), wind and wind_from, or the like, "
            "such as Wind speed (knots) and Wind direction. Scenes that it does not "
            "list get the wind above.",
        ),
        AnyFile(
            "WIND_MODEL",
            "Weather model (GRIB or NetCDF)",
            "The 10 m wind of ERA5, ECMWF or GFS for the hours around the passes. With it, the wind "
            "speed is mapped too.",
        ),
        *map(shared.advanced, tables.WIND_FIELDS),
        Number(
            "STEP",
            "Step of the maps (pixels; 0 = automatic)",
            "How many input pixels make one map pixel. Automatic keeps a map under 2048 pixels a side.",
            limits=(0, 1024),
            whole=True,
        ),
        Flag(
            "KEEP_SCENE",
            "Keep a calibrated copy",
            "Writes scene.tif, which is about 9 GB for a Sentinel-1 IW product. The maps and tables "
            "are the same without it, and come sooner.",
            added_later=True,
        ),
        Text(
            "SWATH",
            "Swath",
            "For products that hold several, such as IW2 of a Sentinel-1 SLC.",
            advanced=True,
        ),
        Text(
            "SCHEDULER",
            "Dask scheduler",
            "An address such as tcp://127.0.0.1:8786 spreads the scenes over that scheduler's workers. "
            "They must see the products and the output folder under the same paths.",
            advanced=True,
        ),
        *tables.WATER,
        *shared.AT_SEA,
        *shared.OVERRIDES,
        shared.COMPRESS,
        FolderOutput(
            "OUTPUT", "Results", "It gets report.html, summary.csv and a folder for each scene."
        ),
    )
