"""The table with a row for each range bin."""

from __future__ import annotations

from typing import Any

from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE
from ...algorithms.statistics.k_shape import ESTIMATORS
from ...dependencies import require
from ...errors import check_whole
from ...scenes.files import PathLike
from ...scenes.table import Table
from ..engine.jobs import Job
from ..engine.monitor import Result
from ..engine.options import Options
from ..engine.snr import MUCH
from ..engine.table_outputs import write_tables
from ..regions import rows
from ..regions.plan import Plan, Settings
from ..regions.range_bins import AUTOMATIC, range_direction
from ..regions.survey import survey
from ..regions.surveyor import explain_gaps

BIN_LIMITS = (1, 100_000)


def rangeprofile(
    source: PathLike,
    output: PathLike,
    *,
    bin: int = 32,
    range_axis: str = AUTOMATIC,
    estimator: str = ESTIMATORS[0],
    preaverage: int = 0,
    temporal_coherence: float = 1.0,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    **options: Any,
) -> Result:
    """Write a row for each strip of `bin` pixels along the range, from all its valid pixels."""
    require("scipy")
    check_whole("BIN", bin, *BIN_LIMITS, "pixels")
    settings = Settings(
        estimator=estimator,
        range_axis=range_axis,
        preaverage=preaverage,
        temporal_coherence=temporal_coherence,
        temperature=temperature,
        salinity=salinity,
    )
    job = Job.open("rangeprofile", source, Options(**options))
    plan = Plan(job.scene, settings, in_full=False)
    if (direction := range_direction(job.scene, range_axis)) is None:
        job.monitor.warn(
            "The input has no incidence that shows the direction of range, so the bins are strips "
            "of columns. If range runs down the rows, set `range_axis`."
        )

    def make() -> dict[str, Table]:
        table = rows.profile_table(survey(job, plan, direction, job.selection.area, int(bin)))
        explain_gaps(job)
        if not len(table):
            job.monitor.warn(
                "The profile is empty: the input has no valid pixel where it was read."
            )
        for channel in plan.noisy:
            dark = ~(table.floats(f"snr_{channel}_db") >= 3)
            if channel in plan.channels and dark.sum() > MUCH * len(table):
                job.monitor.warn(
                    f"The SNR of {channel} is under 3 dB in {dark.mean():.0%} of the bins."
                )
        return {"OUTPUT": table}

    record = {"bin": bin, **vars(settings), **job.options.overrides()}
    return write_tables(
        "rangeprofile", record, {"OUTPUT": output}, make, job.monitor, job.input_files
    )
