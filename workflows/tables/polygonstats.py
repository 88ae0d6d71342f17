"""The table with a row for each polygon."""

from __future__ import annotations

from typing import Any

from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE
from ...algorithms.statistics.k_shape import ESTIMATORS
from ...errors import Unsuitable
from ...scenes.files import PathLike
from ...scenes.looking import look_direction
from ...scenes.table import Table
from ..engine.jobs import Job
from ..engine.monitor import Result
from ..engine.options import DIRECTION_LIMITS, WIND_LIMITS, Options, PolygonInput
from ..engine.requirements import missing_geometry
from ..engine.selection import load_polygons
from ..engine.table_outputs import write_tables
from ..regions import rows
from ..regions.plan import Plan, Settings
from ..regions.range_bins import AUTOMATIC
from ..regions.surveyor import explain_gaps, review_rows, surveys_of
from ..regions.wind import Wind, per_polygon


def polygonstats(
    source: PathLike,
    polygons: PolygonInput,
    output: PathLike,
    *,
    wind: float | None = None,
    wind_from: float | None = None,
    wind_field: str | None = None,
    wind_from_field: str | None = None,
    look_azimuth: float | None = None,
    window: int = 11,
    estimator: str = ESTIMATORS[0],
    detrend: bool = False,
    range_axis: str = AUTOMATIC,
    preaverage: int = 0,
    temporal_coherence: float = 1.0,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    **options: Any,
) -> Result:
    """Write the polygons with every descriptor that the input allows. The rest are null.

    Values are of all a polygon's pixels pooled. Fields that end in `_mean` and `_sd` are over
    its windows. `wind` and `wind_from` stand in where the polygons' own fields are empty.
    """
    settings = Settings(
        window,
        estimator,
        detrend,
        range_axis,
        preaverage,
        temporal_coherence,
        temperature,
        salinity,
    )
    job = Job.open("polygonstats", source, Options(**options))
    shapes, plan = load_polygons(polygons), Plan(job.scene, settings)
    look = look_direction(job.scene, look_azimuth)
    speeds = per_polygon(shapes, "WIND_FIELD", wind_field, wind, WIND_LIMITS)
    origins = per_polygon(shapes, "WIND_FROM_FIELD", wind_from_field, wind_from, DIRECTION_LIMITS)
    winds = [Wind.seen(speed, origin, look) for speed, origin in zip(speeds, origins)]
    explain_gaps(job)
    if any(speeds) and (missing := missing_geometry(job.scene)):
        raise Unsuitable(f"σ0 cannot be held against the wind's models: {missing}")
    for caution in {caution for each in winds for caution in each.cautions}:
        job.monitor.warn(caution)

    def make() -> dict[str, Table]:
        found = [
            rows.polygon_row(survey, each.over(survey))
            for survey, each in zip(surveys_of(job, plan, shapes), winds)
        ]
        review_rows(job, found)
        table = Table.of_rows(found, rows.polygon_fields(plan.channels))
        return {"OUTPUT": rows.with_polygons(table, shapes)}

    given = {"wind": wind, "wind_from": wind_from, "look_azimuth": look and look.centre}
    fields = {"wind_field": wind_field, "wind_from_field": wind_from_field}
    record = {**vars(settings), **given, **fields, **job.options.overrides()}
    inputs = (*job.input_files, shapes.path)
    return write_tables("polygonstats", record, {"OUTPUT": output}, make, job.monitor, inputs)
