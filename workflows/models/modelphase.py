"""The σφC that X-Bragg expects."""

from __future__ import annotations

import numpy as np

from ...algorithms.sea.bragg import copolar_phase
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, klein_swift
from ...errors import check_range, check_whole
from ...scenes.files import PathLike
from ...scenes.table import Table, fields_of
from ..engine.monitor import Monitor, Result, Stage
from ..engine.options import FREQUENCY_LIMITS, LARGEST_SEED, check_water, incidences
from ..engine.table_outputs import write_tables

DRAW_LIMITS = (10, 1_000_000)


def modelphase(
    output: PathLike,
    *,
    beta_mean: float = 9.9,
    beta_deviation: float = 0.8,
    draws: int = 1000,
    seed: int = 1,
    incidence_from: float = 20.0,
    incidence_to: float = 60.0,
    incidence_step: float = 1.0,
    frequency: float = 1.26,
    temperature: float = 25.0,
    salinity: float = DEFAULT_SALINITY,
    monitor: Monitor | None = None,
) -> Result:
    """Write σφC of a noise-free X-Bragg sea whose roughness angle is drawn from a normal law."""
    given = {name: value for name, value in locals().items() if name not in ("output", "monitor")}
    check_range("BETA_MEAN", beta_mean, 0, 90, "degrees")
    check_range("BETA_DEVIATION", beta_deviation, 0, 45, "degrees")
    check_whole("DRAWS", draws, *DRAW_LIMITS)
    check_whole("SEED", seed, 0, LARGEST_SEED)
    check_range("FREQUENCY", frequency, *FREQUENCY_LIMITS, "GHz")
    check_water(temperature, salinity)
    angles = incidences(incidence_from, incidence_to, incidence_step)
    log = Stage(monitor or Monitor())
    water = klein_swift(frequency, temperature, salinity)

    def make() -> dict[str, Table]:
        # The same draws serve every angle, so the curve is smooth.
        betas = np.random.default_rng(int(seed)).normal(beta_mean, beta_deviation, int(draws))
        rows = []
        for done, angle in enumerate(angles):
            log.checkpoint()
            log.progress(done / angles.size)
            phases = copolar_phase(angle, water, betas)
            rows.append(
                {"incidence": angle, "phase_std": phases.std(ddof=1), "phase_mean": phases.mean()}
            )
        return {"OUTPUT": Table.of_rows(rows, fields_of(rows[0]))}

    return write_tables("modelphase", given, {"OUTPUT": output}, make, log)
