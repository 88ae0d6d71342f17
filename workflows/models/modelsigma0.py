"""Curves of modelled σ0."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...algorithms.arrays import NEPERS_PER_DECIBEL, Array, to_decibels
from ...algorithms.backscatter.compound import DEFAULT_STEEPEST, SLOPE_LIMITS, CompoundModel
from ...algorithms.backscatter.copolar_ratio import X_BAND_RATIOS, XBandRatio
from ...algorithms.backscatter.empirical import CMOD5N, L_BAND, Validity
from ...algorithms.backscatter.facet_kernels import CONDUCTOR, kernel_curves
from ...algorithms.backscatter.gmf import XMOD2_EXPONENT
from ...algorithms.backscatter.physical import DEFAULT_CORRECTION, DEFAULT_CUTOFF, GO_SSA_CUTOFF
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE, klein_swift
from ...dependencies import require
from ...errors import PolSeaError, check_choice, check_range
from ...scenes.files import PathLike
from ...scenes.table import Table, fields_of
from ..engine.columns import TableInput, load_table
from ..engine.modelling.sigma0_models import CROSS_POL_FORMS, EMPIRICAL, GO_SSA, MODELS, model_of
from ..engine.modelling.wave_spectra import SPECTRA
from ..engine.monitor import Monitor, Result, Stage
from ..engine.options import (
    CORRECTION_LIMITS,
    DIRECTION_LIMITS,
    FREQUENCY_LIMITS,
    INCIDENCE_LIMITS,
    WIND_LIMITS,
    check_water,
    incidences,
)
from ..engine.table_outputs import as_rows, write_tables

AXES = ("incidence", "direction", "wind")
LIMITS = {
    "wind": WIND_LIMITS,
    **dict.fromkeys(("direction", "swell_direction"), DIRECTION_LIMITS),
    "incidence": INCIDENCE_LIMITS,
    "direction_step": (0.25, 180.0),
    "frequency": FREQUENCY_LIMITS,
    "sea_state": (0.0, 9.0),
    "fetch": (0.01, 1e5),
    "swell_height": (0.0, 20.0),
    "swell_length": (10.0, 1500.0),
    "cutoff": (1.5, 16.0),
    "correction": CORRECTION_LIMITS,
    "slope_variance": SLOPE_LIMITS,
    **dict.fromkeys(("xmod2_exponent", "xpr_scale"), (0.1, 5.0)),
    **dict.fromkeys(("tpr_alpha", "epr_beta"), (0.0, 10.0)),
    "xpr_rate": (-0.2, 0.2),
    **dict.fromkeys(("valid_incidence_from", "valid_incidence_to"), (0.0, 90.0)),
    **dict.fromkeys(("valid_wind_from", "valid_wind_to"), (0.0, 100.0)),
}
_BANDS = {CMOD5N: 5.405, L_BAND: 1.26}
_FIRST_WIND, _WIND_STEP = 3.0, 0.5
_INTENSITIES = np.arange(-40, 30.1, 0.25)  # dB from the mean
_NOT_SETTINGS = ("output", "kernels", "densities", "monitor", "spectrum_table")

_Geometry = tuple[float, float]
"""An incidence and a direction."""


def modelsigma0(
    output: PathLike,
    *,
    model: str = MODELS[0],
    wind: float = 10.0,
    direction: float = 0.0,
    incidence_from: float = 20.0,
    incidence_to: float = 45.0,
    incidence_step: float = 1.0,
    against: str = AXES[0],
    incidence: float = 35.0,
    direction_step: float = 5.0,
    frequency: float | None = None,
    ratio: str = X_BAND_RATIOS[0],
    sea_state: float | None = None,
    spectrum: str = SPECTRA[0],
    spectrum_table: TableInput | None = None,
    fetch: float | None = None,
    swell_height: float = 0.0,
    swell_length: float = 200.0,
    swell_direction: float = 0.0,
    cutoff: float | None = None,
    correction: float = DEFAULT_CORRECTION,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    facet_weight: bool = False,
    cross_pol: str = CROSS_POL_FORMS[0],
    xmod2_exponent: float = XMOD2_EXPONENT,
    tpr_alpha: float = XBandRatio.tpr_alpha,
    epr_beta: float = XBandRatio.epr_beta,
    xpr_scale: float = XBandRatio.xpr_scale,
    xpr_rate: float = XBandRatio.xpr_rate,
    valid_incidence_from: float | None = None,
    valid_incidence_to: float | None = None,
    valid_wind_from: float | None = None,
    valid_wind_to: float | None = None,
    slope_variance: float = 0.009,
    kernels: PathLike | None = None,
    densities: PathLike | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """Write a model's σ0 `against` incidence, or against direction or wind at one `incidence`.

    `direction` is 0 when the radar looks into the wind. `outside_range` is 1 in rows that the
    model does not claim, and `note` says why. `kernels` gets the kernels of Bragg and Kirchhoff
    against incidence, and `densities` the law of a pixel's intensity at `incidence` and
    `slope_variance`. Neither depends on `model`.
    """
    given = {k: v for k, v in locals().items() if k not in _NOT_SETTINGS}
    choices = {"model": MODELS, "against": AXES, "ratio": X_BAND_RATIOS, "spectrum": SPECTRA}
    for name, options in {**choices, "cross_pol": CROSS_POL_FORMS}.items():
        check_choice(name.upper(), given[name], options)
    for name, limits in LIMITS.items():
        check_range(name.upper(), given[name], *limits)
    check_water(temperature, salinity)
    given["frequency"] = frequency or _BANDS.get(model, 9.65)
    given["cutoff"] = cutoff or (GO_SSA_CUTOFF if model == GO_SSA else DEFAULT_CUTOFF)
    points, log = _points(given), Stage(monitor or Monitor())
    water = klein_swift(given["frequency"], temperature, salinity)
    table = None if spectrum_table is None else load_table(spectrum_table)
    has_waves = swell_height or fetch or table is not None or spectrum != SPECTRA[0]
    if model in EMPIRICAL and has_waves:
        log.warn(f"{model} is empirical, so the spectrum, the fetch and the swell are not used.")

    def make() -> dict[str, Table]:
        found = {"OUTPUT": _curve(points, given, table, log)}
        if kernels:
            found["KERNELS"] = _kernels(_incidences(given), water, correction)
        if densities:
            found["DENSITIES"] = _densities(incidence, water, correction, slope_variance)
        return found

    paths = {"OUTPUT": output, "KERNELS": kernels, "DENSITIES": densities}
    inputs = [table.path] if table is not None else []
    return write_tables("modelsigma0", given, paths, make, log, inputs)


def _incidences(given: Mapping[str, Any]) -> Array:
    return incidences(*(given[f"incidence_{part}"] for part in ("from", "to", "step")))


def _points(given: Mapping[str, Any]) -> dict[float, list[_Geometry]]:
    """The rows of the curve, by their wind."""
    wind, incidence, direction = given["wind"], given["incidence"], given["direction"]
    if given["against"] == "incidence":
        return {wind: [(angle, direction) for angle in _incidences(given)]}
    if given["against"] == "direction":
        return {wind: [(incidence, a) for a in np.arange(0, 360 + 1e-9, given["direction_step"])]}
    winds = [*np.arange(_FIRST_WIND, wind - 1e-9, _WIND_STEP), wind]
    return {float(each): [(incidence, direction)] for each in winds}


def _adjusted(validity: Validity, given: Mapping[str, Any]) -> Validity:
    def limits(name: str) -> tuple[float, float]:
        asked = given[f"valid_{name}_from"], given[f"valid_{name}_to"]
        low, high = (
            usual if own is None else own for own, usual in zip(asked, getattr(validity, name))
        )
        return low, high

    return replace(validity, incidence=limits("incidence"), wind=limits("wind"))


def _curve(
    points: Mapping[float, list[_Geometry]],
    given: Mapping[str, Any],
    spectrum_table: Table | None,
    log: Stage,
) -> Table:
    rows: list[dict[str, Any]] = []
    for wind, geometries in points.items():
        model = model_of({**given, "wind": wind}, spectrum_table, log)
        validity = _adjusted(model.validity, given)
        for incidence, direction in geometries:
            log.checkpoint()
            log.progress(len(rows) / (len(points) * len(geometries)))
            with np.errstate(all="ignore"):
                value = model.at(incidence, direction)
            breaches = [*validity.breaches(incidence, wind, given["frequency"]), *value.breaches]
            levels = {f"sigma0_{c}_db": float(to_decibels(p)) for c, p in value.powers.items()}
            rows.append(
                {
                    **{"incidence": incidence, "direction": direction},
                    **dict(sorted(levels.items())),
                    "pr_db": levels.get("sigma0_VV_db", np.nan) - levels["sigma0_HH_db"],
                    "outside_range": bool(breaches),
                    "note": "; ".join([*breaches, *value.remarks]),
                    **{"model": given["model"], "wind": wind, "frequency": given["frequency"]},
                    "wave_height": model.wave_height,
                    "grazing": 90 - incidence,
                    "spectrum": None if given["model"] in EMPIRICAL else given["spectrum"],
                }
            )
    if outside := [row for row in rows if row["outside_range"]]:
        log.warn_of_rows(
            f"{len(outside)} of {len(rows)} rows are outside the model's range: {outside[0]['note']}."
        )
    return Table.of_rows(rows, fields_of(rows[0], ["outside_range"], ["note", "model", "spectrum"]))


def _kernels(angles: Array, water: complex, correction: float) -> Table:
    rows = []
    for surface, permittivity in (("sea water", water), ("conductor", CONDUCTOR)):
        curves = {"incidence": angles, **kernel_curves(angles, permittivity, correction)}
        rows += as_rows(curves, surface=surface)
    return Table.of_rows(rows, fields_of(["surface", *curves], text=["surface"]))


def _densities(incidence: float, water: complex, correction: float, mss_x: float) -> Table:
    """Per dB, of a single look without noise."""
    require("scipy")
    if incidence <= DEFAULT_STEEPEST:
        raise PolSeaError(
            f"The law of the intensity holds beyond {DEFAULT_STEEPEST:g}° of incidence. Raise "
            "`incidence`, or leave out `densities`."
        )
    curves: dict[str, Array] = {"intensity_db": _INTENSITIES}
    logs = _INTENSITIES * NEPERS_PER_DECIBEL
    for name, a in (("plain", 0.0), ("corrected", correction)):
        for channel in ("HH", "VV"):
            law = CompoundModel(incidence, water, a).law(channel, mss_x, 1.0)
            curves[f"{name}_{channel}"] = law.density(logs) * NEPERS_PER_DECIBEL
    return Table.of_rows(as_rows(curves), fields_of(curves))
