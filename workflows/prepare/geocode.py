"""Putting a result on a north-up map grid."""

from __future__ import annotations

import json
from contextlib import closing
from typing import Any, Callable

from osgeo import gdal

from ...errors import PolSeaError, check_choice, check_range
from ...scenes import files
from ...scenes.cautions import cautions_in
from ...scenes.gdal_access import open_raster
from ...scenes.georeference import Georeference
from ...scenes.looking import looking
from ...scenes.raster_source import RasterSource, is_complex
from ...scenes.table_reading import number
from ...scenes.tiling import Rect
from ...scenes.views import behind_view
from ...scenes.warping import north_up
from ...scenes.writing import BLOCK, GeoTiff, Grid
from ..engine.jobs import work_through
from ..engine.monitor import Monitor, Result, Stage
from ..engine.options import Options
from ..engine.publishing import Piece, inherit, write_pieces

FITS = ("polynomial", "thin plate spline")
RESOLUTION_LIMITS = (1e-9, 1e6)


def geocode(
    source: files.PathLike,
    output: files.PathLike,
    *,
    crs: str | None = None,
    resolution: float | None = None,
    fit: str = FITS[1],
    monitor: Monitor | None = None,
    compress: bool = False,
) -> Result:
    """Write any result north-up, by nearest neighbour. `resolution` is in the units of `crs`.

    Without a `crs` it keeps a projected one, or takes the local UTM zone or polar grid.
    """
    check_range("RESOLUTION", resolution, *RESOLUTION_LIMITS)
    check_choice("FIT", fit, FITS)
    path = behind_view(files.normalised(source))
    dataset = open_raster(path)
    bands = [dataset.GetRasterBand(index + 1) for index in range(dataset.RasterCount)]
    names = [band.GetDescription() or f"band_{number + 1}" for number, band in enumerate(bands)]
    if any(map(is_complex, bands)) or any(name.lower().startswith(("i_", "q_")) for name in names):
        raise PolSeaError(
            "Complex samples are never resampled, as that would spoil their statistics. Geocode a "
            "result, or a scene that `multilook()` has made."
        )
    if not bands or not Georeference.of(dataset).crs or len(set(names)) < len(names):
        raise PolSeaError(
            f"{path} has no CRS, or no bands with names of their own. Give a PolSea result of a product "
            "that has positions, or place it with QGIS's Georeferencer."
        )
    is_byte = bands[0].DataType == gdal.GDT_Byte and bands[0].GetNoDataValue() is not None
    fill = bands[0].GetNoDataValue() if is_byte else float("nan")
    warped = north_up(dataset, crs or None, resolution, fit == FITS[1], fill)
    grid = Grid(warped.RasterXSize, warped.RasterYSize, Georeference.of(warped))
    pixels = RasterSource(warped, {name: number + 1 for number, name in enumerate(names)}, path)

    def prepare(rect: Rect) -> Callable[[], Piece]:
        piece = Piece(rect, pixels.read(rect, names))
        return lambda: piece

    is_picture = bands[0].GetColorInterpretation() == gdal.GCI_RedBand and len(bands) == 3
    file = GeoTiff(
        output,
        names,
        _metadata(dataset),
        int(fill) if is_byte else None,
        "rgb" if is_picture else "bands",
    )
    record = {
        "POLSEA_GEOCODED": json.dumps({"FIT": fit, "RESOLUTION": warped.GetGeoTransform()[1]})
    }
    log = Stage(monitor or Monitor())
    inherit(cautions_in(dataset.GetMetadata()), log)
    with closing(work_through(grid.rect.tiles(2 * BLOCK, 4 * BLOCK), prepare, 1, log)) as pieces:
        written, _ = write_pieces(
            pieces,
            grid,
            {"OUTPUT": file},
            record,
            log,
            [path, *(dataset.GetFileList() or ())],
            compressing_threads=Options(compress=compress).compressing_threads,
        )
    return Result(written, log.warnings)


def _metadata(dataset: Any) -> dict[str, str]:
    """With the look azimuth of the raster's own middle, which a map grid could no longer tell."""
    metadata = dict(dataset.GetMetadata())
    if (stated := number(metadata.get("LOOK_AZIMUTH", ""))) is not None:
        image = Rect(0, 0, dataset.RasterXSize, dataset.RasterYSize)
        metadata["LOOK_AZIMUTH"] = f"{looking(Georeference.of(dataset), image, stated).centre:g}"
    return metadata
