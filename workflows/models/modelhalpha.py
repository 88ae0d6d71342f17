"""H, A and α of the X-Bragg and X2-Bragg models."""

from __future__ import annotations

from itertools import product

import numpy as np

from ...algorithms.arrays import from_decibels
from ...algorithms.sea.bragg import X2_BRAGG, X_BRAGG
from ...algorithms.sea.bragg_curves import bragg_curves, equivalent_snr
from ...algorithms.sea.permittivity import DEFAULT_SALINITY, DEFAULT_TEMPERATURE, klein_swift
from ...errors import PolSeaError, check_choice, check_range
from ...scenes.files import PathLike
from ...scenes.table import Table, fields_of
from ..engine.modelling.sweeps import Sweep, swept
from ..engine.monitor import Monitor, Result, Stage
from ..engine.options import COHERENCE_LIMITS, FREQUENCY_LIMITS, INCIDENCE_LIMITS, check_water
from ..engine.table_outputs import as_rows, write_tables

SNR_KINDS = ("equivalent", "of HH+VV")
SNR_LIMITS = (-60.0, 100.0)
BETA1_STEP_LIMITS = (0.05, 90.0)
MOST_ROWS = 100_000


def modelhalpha(
    output: PathLike,
    *,
    incidence: float = 24.6,
    snr: float = 10.0,
    snr_kind: str = SNR_KINDS[0],
    temporal_coherence: float = 1.0,
    beta1_step: float = 1.0,
    frequency: float = 9.65,
    temperature: float = DEFAULT_TEMPERATURE,
    salinity: float = DEFAULT_SALINITY,
    incidence_sweep: Sweep | None = None,
    snr_sweep: Sweep | None = None,
    coherence_sweep: Sweep | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """Write H, A, α, the eigenvalues and PR against β1, for X-Bragg and then for X2-Bragg.

    `snr` is in dB. Eigenvalues are in units of the surface's own scale m². A sweep replaces its
    single value with several: a sequence, or text such as "0, 10, inf" or "-20:30:1". Every
    combination gets a curve.
    """
    given = {name: value for name, value in locals().items() if name not in ("output", "monitor")}
    check_range("INCIDENCE", incidence, *INCIDENCE_LIMITS, "degrees")
    check_range("SNR", snr, *SNR_LIMITS, "dB")
    check_choice("SNR_KIND", snr_kind, SNR_KINDS)
    check_range("TEMPORAL_COHERENCE", temporal_coherence, *COHERENCE_LIMITS)
    check_range("BETA1_STEP", beta1_step, *BETA1_STEP_LIMITS, "degrees")
    check_range("FREQUENCY", frequency, *FREQUENCY_LIMITS, "GHz")
    check_water(temperature, salinity)
    angles = swept("INCIDENCE_SWEEP", incidence_sweep, INCIDENCE_LIMITS) or [incidence]
    levels = swept("SNR_SWEEP", snr_sweep, SNR_LIMITS, infinite=True) or [snr]
    coherences = swept("COHERENCE_SWEEP", coherence_sweep, COHERENCE_LIMITS) or [temporal_coherence]
    betas, log = np.arange(0, 90 + 1e-9, beta1_step), Stage(monitor or Monitor())
    if (count := len(angles) * (1 + len(levels) * len(coherences)) * betas.size) > MOST_ROWS:
        raise PolSeaError(
            f"The sweeps give {count} rows, and the limit is {MOST_ROWS}. Raise `beta1_step`, or "
            "sweep over fewer values."
        )
    for name, values in (("incidence", angles), ("snr", levels), ("coherence", coherences)):
        if given[f"{name}_sweep"] is not None:
            given[f"{name}_sweep"] = ", ".join(f"{value:g}" for value in values)
    water = klein_swift(frequency, temperature, salinity)
    states = [
        *((X_BRAGG, angle, np.inf, 1.0) for angle in angles),
        *product([X2_BRAGG], angles, levels, coherences),
    ]

    def make() -> dict[str, Table]:
        rows = []
        for done, (model, angle, level, coherence) in enumerate(states):
            log.checkpoint()
            log.progress(done / len(states))
            linear = float(from_decibels(level))
            if snr_kind != SNR_KINDS[0]:
                linear = equivalent_snr(linear, angle, water)
            curves = {"beta1": betas, **bragg_curves(angle, water, betas, coherence, linear)}
            state = {"incidence": angle, "snr_db": level, "temporal_coherence": coherence}
            rows += [{"model": model, **row} for row in as_rows(curves, **state)]
        return {"OUTPUT": Table.of_rows(rows, fields_of(rows[0], text=["model"]))}

    return write_tables("modelhalpha", given, {"OUTPUT": output}, make, log)
