"""From means, whether of a window, a range bin or a polygon, to the numbers that describe the sea."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...algorithms.arrays import Array, to_decibels
from ...algorithms.decomposition import observed, solve, sums
from ...algorithms.polarimetry import bases, phase
from ...algorithms.polarimetry.haalpha import h_a_alpha
from ...algorithms.polarimetry.hermitian import Hermitian
from ...algorithms.sea import roughness
from ...algorithms.sea.ratios import copolar_ratios, cross_ratio, non_bragg_shares
from ...algorithms.statistics import moments
from ...algorithms.statistics.k_shape import ORDERS, k_shape
from ...algorithms.windows import Window
from ...scenes.layout import INCIDENCE
from .plan import PHASE_WINDOW, Plan
from .tally import SAMPLES, SPECKLE_VARIANCE, Means

Columns = dict[str, Array]
_FEWEST_FOR_TEXTURE = 9
_PAULI_TO_COPOLAR = np.sqrt(0.5) * np.array([[1, 1], [1, -1]])
DECOMPOSITION = (*solve.BANDS[:-2], *solve.ERROR_BANDS)
MIXING = (*solve.LAST_BANDS, solve.PURITY_ERROR)
H_A_ALPHA = ("entropy", "anisotropy", "alpha")


def floors_of(plan: Plan, means: Mapping[str, Array]) -> Columns:
    return {channel: means[f"floor {channel}"] for channel in plan.noisy}


def coherency_of(plan: Plan, means: Mapping[str, Array]) -> Hermitian | None:
    if plan.basis is None:
        return None
    return Hermitian([means[f"matrix {number}"] for number in range(len(plan.basis) ** 2)])


def of_means(plan: Plan, means: Mapping[str, Array]) -> Columns:
    """Whatever the mean powers and the mean matrix tell. A field that is absent cannot be had."""
    found = _powers(plan, means)
    coherency = coherency_of(plan, means)
    if plan.scene.layout.has_copolar_pair:
        found.update(_ratios(plan, means, found, coherency))
    if coherency is not None:
        found.update(_polarimetry(plan, floors_of(plan, means), coherency))
    if plan.noise and "lambda4" in found:
        found.update(_filtered_ratio(plan, means, plan.noise.floors(found["lambda4"])))
    return found


def _filtered_ratio(plan: Plan, means: Mapping[str, Array], noise: Mapping[str, Array]) -> Columns:
    """With the noise that the fourth eigenvalue shows."""
    hh, vv = means["power HH"] - noise["HH"], means["power VV"] - noise["VV"]
    found = {"pr_filtered_db": copolar_ratios(hh, vv)["pr_db"]}
    if INCIDENCE in means and (water := plan.permittivity) is not None:
        fit = roughness.from_copolar_ratio(hh, vv, means[INCIDENCE], water)
        found["beta1_filtered"] = fit["beta1"]
    return found


def _powers(plan: Plan, means: Mapping[str, Array]) -> Columns:
    found, floors = {}, floors_of(plan, means)
    for channel in plan.channels:
        power = means[f"power {channel}"]
        if channel in floors:
            noise = plan.formulas.noise_power(channel, floors)
            power = power - noise
            found[f"nesz_{channel}_db"] = to_decibels(noise)
            found[f"snr_{channel}_db"] = to_decibels(power / noise)
        found[f"sigma0_{channel}"], found[f"sigma0_{channel}_db"] = power, to_decibels(power)
    return found


def _ratios(
    plan: Plan, means: Mapping[str, Array], powers: Columns, coherency: Hermitian | None
) -> Columns:
    hh, vv = powers["sigma0_HH"], powers["sigma0_VV"]
    found = copolar_ratios(hh, vv)
    if plan.scene.layout.is_quad:
        cross = coherency.real(2, 2) / 2 if coherency else means[f"power {bases.CROSS}"]
        if floors := floors_of(plan, means):
            cross = cross - plan.formulas.noise_power(bases.CROSS, floors)
        found["cross_ratio"] = cross_ratio(hh, cross, vv)
    if INCIDENCE in means and (water := plan.permittivity) is not None:
        angle = means[INCIDENCE]
        found.update(non_bragg_shares(hh, vv, angle, water))
        measured = means["power HH"], means["power VV"]
        for name, pair in (("beta1_x2bragg", (hh, vv)), ("beta1_xbragg", measured)):
            found[name] = roughness.from_copolar_ratio(*pair, angle, water)["beta1"]
    return found


def _polarimetry(plan: Plan, floors: Columns, measured: Hermitian) -> Columns:
    coherency = measured.leading(3) if measured.size == 4 else measured
    basis = bases.PAULI if coherency.size == 3 else bases.COPOLAR_PAULI
    found = h_a_alpha(coherency, details=True)
    clean = coherency - plan.formulas.noise_matrix(basis, floors) if floors else None
    filtered = clean
    if measured.size == 4 and plan.noise and plan.noise.holds_noise:
        found["lambda4"] = plan.noise.reciprocity.of_matrix(measured)
        noise = plan.formulas.noise_matrix(basis, plan.noise.floors(found["lambda4"]))
        filtered = coherency - noise
    if filtered is not None:
        found.update({f"{name}_filtered": values for name, values in h_a_alpha(filtered).items()})
    if coherency.size == 3:
        coherence = plan.settings.temporal_coherence
        found["beta1_matrix"] = roughness.from_matrix(clean or coherency, coherence)["beta1"]
        found["beta_eq6"] = roughness.from_phase_paper(clean or coherency, coherence)["beta1"]
    hh, real, imag, vv = coherency.leading(2).projected(_PAULI_TO_COPOLAR).planes
    found["phase_mean"] = np.degrees(np.arctan2(imag, real))
    found["coherence"] = np.hypot(real, imag) / np.sqrt(hh * vv)
    return found


def of_samples(plan: Plan, means: Means) -> Columns:
    """What needs the samples' own statistics: texture, and the spread of the phase."""
    found, speckle, estimator = {}, plan.speckle, plan.settings.estimator
    for channel in plan.channels if plan.has_speckle else ():
        terms = means.under(f"{channel} ")
        values = moments.details(terms)
        if speckle.shows_texture:
            looks = speckle.looks_at(ORDERS[estimator]) / means[SPECKLE_VARIANCE]
            values["k_shape"] = k_shape(terms, estimator, looks)
        enough = means.sums[f"{SAMPLES} {channel}"] >= _FEWEST_FOR_TEXTURE
        found.update({f"{n}_{channel}": np.where(enough, v, np.nan) for n, v in values.items()})
    if plan.basis is not None:
        found["phase_std"] = means["window phase_std"]
        found["phase_std_sd"] = means.deviation("window phase_std")
        if speckle.known and plan.has_speckle and {"HH", "VV"} <= set(plan.noisy):
            hh, vv = (means[f"power {c}"] / means[f"floor {c}"] - 1 for c in ("HH", "VV"))
            window = Window.square(PHASE_WINDOW)
            found["phase_std_noise"] = phase.noise_deviation(
                hh, vv, speckle, window, plan.preaverage
            )
    return found


def of_decomposition(plan: Plan, means: Means) -> dict[str, Any]:
    """Of one bin. A matrix holds second-order moments only."""
    coherency, samples = coherency_of(plan, means), means.sums[SAMPLES]
    if coherency is None or coherency.size < 3:
        return {}
    if plan.has_fourth_moments:
        method, terms = solve.TEXTURED, means.under("moment ")
    else:
        method, terms = solve.SECOND_ORDER, dict(zip(observed.SECOND_ORDER, coherency.planes))
    samples = samples * (1 if plan.has_fourth_moments else plan.speckle.looks)
    second, fourth = sums.independent_shares(plan.speckle, np.inf, np.inf)
    floors = floors_of(plan, means)
    noise = plan.formulas.noise_matrix(bases.PAULI, floors) if floors else None
    data = observed.Observed.of(terms, noise, samples * second, samples * fourth)
    found = solve.decompose(data, method)
    if np.isnan(found["status"][0]):
        return {}
    return {
        **{name: float(found[name][0]) for name in (*DECOMPOSITION, *MIXING)},
        "decomposition_misfit": float(found["misfit"][0]),
        "decomposition_status": solve.STATUS_NAMES[int(found["status"][0])],
        "decomposition_method": method,
    }
