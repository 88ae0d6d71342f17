"""The six methods, and the misfit and status that go with every estimate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..arrays import Array, Values, chunks
from . import algebra, likelihood, model, moment_fit, scatter
from .descent import with_differences
from .model import BETA, DELTA, FRACTION, LOWER, PURITY, RHO, SPAN, UPPER, VARIANCE
from .observed import Observed

TEXTURED, GAUSSIAN, ALGEBRAIC, SECOND_ORDER, LIKELIHOOD, PURE_PIXELS = METHODS = (
    "fourth order with texture",
    "fourth order Gaussian",
    "algebraic",
    "second order only",
    "likelihood",
    "paper's pure pixels",
)
SOLVED, AT_A_BOUND, NOT_IDENTIFIABLE, DOES_NOT_FIT, TOO_FEW_SAMPLES = range(5)
STATUS_NAMES = ("solved", "at a bound", "not identifiable", "model does not fit", "too few samples")
BANDS = (
    *("surface_fraction", "volume_fraction", "delta", "rho", "beta_abs2", "beta_phase"),
    *("span", "texture", "misfit", "status"),
)
ERROR_BANDS = ("surface_fraction_error", "delta_error", "rho_error", "beta_abs2_error")
POWER_BANDS = ("surface_power", "volume_power")
LAST_BANDS = ("purity", "orientation")
PURITY_ERROR = "purity_error"
_EVERY_BAND = (*BANDS, *ERROR_BANDS, *POWER_BANDS, *LAST_BANDS, PURITY_ERROR)

FEWEST_SAMPLES = 200
LARGEST_MISFIT = 4.0
_MIXTURE_EVIDENCE = 45.0  # χ² of 9 degrees of freedom, with room for fourth moments' long tails
_IMPURITY_EVIDENCE = 2.5  # standard errors
_LARGEST_FRACTION_ERROR = 0.15
_CORRELATED = 1.05  # from this ratio of the two counts of samples on, no pixel is taken as pure
_MISFIT_CAP = 1e6
_WINDOWS_AT_ONCE = 1100
_PIXELS_AT_ONCE = 200_000


@dataclass(frozen=True)
class _Solution:
    parameters: Array
    errors: Array
    misfit: Array
    status: Array
    phase: Array
    turn: Array


def decompose(
    observed: Observed,
    method: str,
    samples_of: likelihood.SamplesOf | None = None,
    area: int = 0,
    checkpoint: Callable[[], None] = lambda: None,
) -> dict[str, Array]:
    """Every band, for each window. The likelihood needs `samples_of`, and the windows' `area`."""
    results: dict[str, Array] = {name: np.full(observed.scale.size, np.nan) for name in _EVERY_BAND}
    known = np.isfinite(observed.features).all(axis=0) & np.isfinite(observed.noise).all(axis=0)
    has_signal = known & (observed.signal[[0, 1, 3]].sum(axis=0) > 1e-3)
    results["status"][known] = NOT_IDENTIFIABLE
    numbers = np.flatnonzero(has_signal)
    for chunk in chunks(numbers.size, _WINDOWS_AT_ONCE):
        checkpoint()
        some = numbers[chunk]
        part = observed.select(some)
        with np.errstate(all="ignore"):
            found = _second_order(part) if method == SECOND_ORDER else _fourth_order(part, method)
            found.status[part.samples < FEWEST_SAMPLES] = TOO_FEW_SAMPLES
            if method == LIKELIHOOD:
                if samples_of is None:
                    raise ValueError("the likelihood needs the samples")
                worthwhile = np.flatnonzero(found.status <= AT_A_BOUND)
                for group in chunks(worthwhile.size, max(_PIXELS_AT_ONCE // area, 1)):
                    windows = worthwhile[group]
                    _refine(found, windows, part, samples_of(some[windows]), checkpoint)
            for name, values in _bands(found, part.scale).items():
                results[name][some] = values
    return results


def _second_order(observed: Observed) -> _Solution:
    parameters, errors = algebra.second_order(observed.signal)
    t11, t22, t12, t33 = observed.features[:4]
    variances = np.stack([t11 * t11, t22 * t22, (t11 * t22 + t12 * t12) / 2, t33 * t33])
    residuals = model.mixture_features(parameters, observed.noise)[:4] - observed.features[:4]
    misfit = (observed.samples * (residuals**2 / variances).sum(axis=0) + observed.asymmetry) / 3
    status = np.where(misfit > LARGEST_MISFIT, DOES_NOT_FIT, NOT_IDENTIFIABLE)
    parameters[PURITY] = errors[PURITY] = np.nan
    return _Solution(parameters, errors, misfit, status, observed.phase, observed.turn)


def _fourth_order(observed: Observed, method: str) -> _Solution:
    evidence, weights = moment_fit.one_population(observed)
    held = {VARIANCE: 0.0} if method in (GAUSSIAN, ALGEBRAIC) else {}
    start = moment_fit.first_guess(observed, held, weights)
    parameters, errors = moment_fit.fit(observed, start, held)
    mixed = _is_mixed(observed, parameters, errors)
    if method == PURE_PIXELS:
        parameters, errors = _pure_pixels(observed, parameters)
    # The algebra and the likelihood do not minimise χ², so theirs would overstate the misfit.
    freedom = 12 if method == PURE_PIXELS else 10 + len(held)
    misfit = (moment_fit.goodness(observed, parameters) + observed.asymmetry) / freedom
    if method == ALGEBRAIC:
        parameters, errors = _algebraic(observed, mixed)
    denied = mixed & (method == PURE_PIXELS)
    status = np.select(
        [~(evidence > _MIXTURE_EVIDENCE), ~(misfit <= LARGEST_MISFIT) | denied],
        [NOT_IDENTIFIABLE, DOES_NOT_FIT],
        _status_of_fit(parameters, errors),
    )
    return _Solution(
        parameters, errors, misfit, status, observed.phase.copy(), observed.turn.copy()
    )


def _status_of_fit(parameters: Array, errors: Array) -> Array:
    at_bound = (parameters.T <= LOWER * (1 + 1e-6)) | (parameters.T >= UPPER * (1 - 1e-6))
    return np.select(
        [
            at_bound[:, [FRACTION, DELTA, RHO, BETA]].any(axis=1),
            ~(errors[FRACTION] <= _LARGEST_FRACTION_ERROR),
        ],
        [AT_A_BOUND, NOT_IDENTIFIABLE],
        SOLVED,
    )


def is_focused(samples: Values, fourth_samples: Values) -> Array:
    """Whatever correlates neighbouring pixels has mixed their scatterers too."""
    return np.asarray(fourth_samples > _CORRELATED * samples)


def _is_mixed(observed: Observed, parameters: Array, errors: Array) -> Array:
    """Where pixels cannot be taken as pure, given a fit with the purity free.

    On focused data the fit alone would pass a third of small windows whose fs is then 0.07 low.
    """
    impure = 1 - parameters[PURITY] > _IMPURITY_EVIDENCE * errors[PURITY]
    return np.asarray(impure | is_focused(observed.samples, observed.fourth_samples))


def _pure_pixels(observed: Observed, free: Array) -> tuple[Array, Array]:
    """The paper's fit. Its errors count how far the purity would move it."""
    parameters, errors = moment_fit.fit(observed, free, {PURITY: 1.0})
    return parameters, np.hypot(errors, parameters - free)


def _algebraic(observed: Observed, mixed: Array) -> tuple[Array, Array]:
    """With the errors that the moments' own carry through the formulas."""
    raw, slopes = with_differences(
        lambda f: algebra.algebraic(f, observed.noise[:, None], mixed), observed.features
    )
    parameters, jacobian = model.bounded(raw), slopes.transpose(2, 0, 1)
    variances = ((jacobian @ scatter.of_mixture(parameters, observed)) * jacobian).sum(axis=-1)
    return parameters, np.sqrt(variances.T)


def _refine(
    found: _Solution,
    windows: Array,
    whole: Observed,
    samples: Array,
    checkpoint: Callable[[], None],
) -> None:
    """Replaces the moment fit of these windows by the likelihood's."""
    observed, start = whole.select(windows), found.parameters[:, windows]
    maybe_pure = ~_is_mixed(observed, start, found.errors[:, windows])
    parameters, errors, angles = likelihood.fit(observed, start, maybe_pure, samples, checkpoint)
    found.parameters[:, windows], found.errors[:, windows] = parameters, errors
    found.phase[windows], found.turn[windows] = angles
    found.status[windows] = _status_of_fit(parameters, errors)


def _bands(found: _Solution, scale: Array) -> dict[str, Array]:
    parameters, errors = found.parameters, found.errors
    span, fraction, beta = parameters[SPAN] * scale, parameters[FRACTION], parameters[BETA]
    return {
        "surface_fraction": fraction,
        "volume_fraction": 1 - fraction,
        "delta": parameters[DELTA],
        "rho": parameters[RHO],
        "beta_abs2": beta * beta,
        "beta_phase": np.angle(np.exp(-1j * found.phase), deg=True),
        "span": span,
        "texture": 1 + parameters[VARIANCE],
        "misfit": np.fmin(found.misfit, _MISFIT_CAP),
        "status": found.status,
        "surface_fraction_error": errors[FRACTION],
        "delta_error": errors[DELTA],
        "rho_error": errors[RHO],
        "beta_abs2_error": 2 * beta * errors[BETA],
        "surface_power": fraction * span,
        "volume_power": (1 - fraction) * span,
        "purity": parameters[PURITY],
        "orientation": np.degrees(found.turn) / 2,
        "purity_error": errors[PURITY],
    }
