"""The slope variance that explains a polygon's clutter distribution."""

from __future__ import annotations

from typing import Any

from ...algorithms.backscatter.compound import DEFAULT_STEEPEST
from ...algorithms.backscatter.physical import DEFAULT_CORRECTION
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE
from ...errors import PolSeaError, check_range
from ...scenes.files import PathLike
from ...scenes.layout import INCIDENCE
from ...scenes.table import Table, fields_of
from ..engine.jobs import Job
from ..engine.monitor import Result
from ..engine.options import CORRECTION_LIMITS, Options, PolygonInput
from ..engine.requirements import channels_with_noise, missing_geometry, require_texture
from ..engine.selection import load_polygons
from ..engine.table_outputs import write_tables
from ..regions.plan import Plan, Settings
from ..regions.range_bins import AUTOMATIC
from ..regions.rows import NO_PIXELS, cautions, with_polygons
from ..regions.slopes import FEWEST_SAMPLES, slope_fit
from ..regions.survey import Survey
from ..regions.surveyor import review_rows, surveys_of

STEEPEST_LIMITS = (1.0, 45.0)
_RESULTS = ("mss_x", "mss_x_error", "mss_x_HH", "mss_x_VV", "misfit", "misfit_HH", "misfit_VV")
_FIELDS = fields_of(
    ("samples", "note", INCIDENCE, *_RESULTS, *(f"plain_{name}" for name in _RESULTS)),
    whole=["samples"],
    text=["note"],
)


def compoundfit(
    source: PathLike,
    polygons: PolygonInput,
    output: PathLike,
    *,
    correction: float = DEFAULT_CORRECTION,
    steepest: float = DEFAULT_STEEPEST,
    detrend: bool = False,
    range_axis: str = AUTOMATIC,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    **options: Any,
) -> Result:
    """Write each polygon's `mss_x`, from HH and VV together and from each alone.

    Fields that begin with `plain_` are of the two-scale model without its `correction`.
    """
    check_range("CORRECTION", correction, *CORRECTION_LIMITS)
    check_range("STEEPEST", steepest, *STEEPEST_LIMITS, "degrees")
    settings = Settings(
        detrend=detrend, range_axis=range_axis, temperature=temperature, salinity=salinity
    )
    job = Job.open("compoundfit", source, Options(**options))
    scene, purpose = job.scene, "The compound fit"
    if not (channels := tuple(c for c in ("HH", "VV") if c in scene.layout.channels)):
        raise PolSeaError(
            f"{purpose} needs HH or VV, and the input is {scene.layout.title}. Choose another `source`."
        )
    if require_texture(job, purpose).looks > 1.1:
        job.monitor.warn("Multilooking averages facets too, so mss_x holds only the longer waves.")
    if missing := missing_geometry(scene):
        raise PolSeaError(f"{purpose} cannot run: {missing}")
    if scene.acquisition.outlier_threshold:
        job.monitor.warn(
            "Masking outliers has cut the tail that is fitted, so mss_x comes out too low."
        )
    channels_with_noise(job, channels)
    shapes, plan = load_polygons(polygons), Plan(scene, settings, polarimetry=False, in_full=False)

    def make() -> dict[str, Table]:
        found = [_row(each, correction, steepest) for each in surveys_of(job, plan, shapes)]
        review_rows(job, found)
        return {"OUTPUT": with_polygons(Table.of_rows(found, _FIELDS), shapes)}

    record = {
        "correction": correction,
        "steepest": steepest,
        "detrend": detrend,
        "range_axis": range_axis,
        "temperature": temperature,
        "salinity": salinity,
        **job.options.overrides(),
    }
    inputs = (*job.input_files, shapes.path)
    return write_tables("compoundfit", record, {"OUTPUT": output}, make, job.monitor, inputs)


def _row(survey: Survey, correction: float, steepest: float) -> dict[str, Any]:
    row: dict[str, Any] = {"samples": survey.tally.samples}
    if not survey.tally.samples:
        return {**row, "note": NO_PIXELS}
    notes = cautions(survey)
    for prefix, a in (("", correction), ("plain_", 0.0)):
        for suffix, channels in (("", ("HH", "VV")), ("_HH", ("HH",)), ("_VV", ("VV",))):
            if (fit := slope_fit(survey, channels, a, steepest)) is None:
                continue
            row[f"{prefix}misfit{suffix}"] = fit.misfit
            if fit.at_a_limit:
                notes.append("no slope variance from 0.0001 to 0.1 fits")
            else:
                row[f"{prefix}mss_x{suffix}"] = fit.mss_x
                row[f"{prefix}mss_x{suffix}_error"] = fit.error
    if "misfit" not in row:
        notes.append(
            f"needs {FEWEST_SAMPLES} samples above the noise, at an incidence above `steepest`"
        )
    return {**row, INCIDENCE: survey.values[INCIDENCE], "note": "; ".join(dict.fromkeys(notes))}
