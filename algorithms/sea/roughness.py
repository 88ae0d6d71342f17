"""Inversions of the X-Bragg model for its roughness angle β1.

Each takes data whose noise has been subtracted, and gives `beta1` and `misfit`. Where no β1
from 0° to 90° reaches the data, `beta1` is NaN and `misfit` tells how far off it is.

Given an `Uncertainty` they add `beta1_error`. β1 is far from linear in the data, so that is the
larger of the two changes that one standard error of the data makes, up or down.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from ..arrays import Array, Values, in_chunks, sinc
from ..polarimetry.haalpha import h_a_alpha
from ..polarimetry.hermitian import Hermitian
from ..tables import Axis, Curve, Surface
from .bragg import x2_bragg, x_bragg
from .sinc_roots import sinc_roots
from .uncertainty import Uncertainty

_INCIDENCE = Axis(1, 89, 353)
_FINE_INCIDENCE = Axis(1, 89, 4401)
_UNIT = Axis(0, 1, 513)
_CURVE_SEGMENTS = 128
_STEP = 90 / _CURVE_SEGMENTS
_ROUNDING = 1e-6
_FARTHEST = 0.25  # from the H/α curve; beyond it the nearest point says nothing of the data


def from_copolar_ratio(
    hh: Array,
    vv: Array,
    incidence: Values,
    permittivity: complex,
    uncertainty: Uncertainty | None = None,
    coupling: Values = 0.0,
) -> dict[str, Array]:
    """Match HH/VV, which rises from Bragg's ratio to 1. The misfit is in dB.

    `coupling` is |⟨HH VV*⟩|². Speckle that the two share drops out of their ratio.
    """
    smooth_contrast, angle = _ratio_tables(permittivity)

    def invert(hh: Array, vv: Array, incidence: Array, *rest: Array) -> dict[str, Array]:
        contrast = np.where((hh > 0) & (vv > 0), (vv - hh) / (vv + hh), np.nan)
        limit = smooth_contrast(incidence)
        nearest = np.minimum(np.maximum(contrast, 0), limit)
        ratio = (1 + contrast) * (1 - nearest) / ((1 - contrast) * (1 + nearest))
        misfit = np.abs(10 * np.log10(ratio.astype(np.float32)))
        beta1 = np.where(misfit < 1e-4, angle(incidence, np.sqrt(1 - nearest / limit)), np.nan)
        if uncertainty is None:
            return {"beta1": beta1, "misfit": misfit}
        of_ratio = uncertainty.at(rest[1:]).of((-1 / hh, 1 / vv), (hh, vv), rest[0], 1)
        step = of_ratio * (1 - contrast * contrast) / 2
        ends = (np.clip(1 - (contrast + change) / limit, 0, 1) for change in (step, -step))
        return _with_error(beta1, misfit, [angle(incidence, np.sqrt(end)) for end in ends])

    rest = (coupling, *uncertainty.planes) if uncertainty else ()
    return in_chunks(invert, hh, vv, incidence, *rest)


def _with_error(beta1: Array, misfit: Array, ends: Sequence[Array]) -> dict[str, Array]:
    error = np.maximum(np.abs(ends[0] - beta1), np.abs(ends[1] - beta1))
    return {"beta1": beta1, "misfit": misfit, "beta1_error": error}


@lru_cache(maxsize=8)
def _ratio_tables(permittivity: complex) -> tuple[Curve, Surface]:
    def contrast(incidence: Array, beta1: Values) -> Array:
        model = x_bragg(incidence, permittivity, beta1)
        return -2 * model.real(0, 1) / (model.real(0, 0) + model.real(1, 1))

    angles = np.linspace(0, 90, 721)
    curves = contrast(_INCIDENCE.nodes[:, None], angles)
    # Under the root the contrast falls evenly with β1, even at 0°.
    rows = [np.interp(_UNIT.nodes, np.sqrt(np.abs(1 - c / c[0])), angles) for c in curves]
    smooth = Curve.of(lambda incidence: contrast(incidence, 0), Axis(1, 89, 17601))
    return smooth, Surface(_INCIDENCE, _UNIT, np.array(rows))


def from_entropy_and_alpha(
    coherency: Hermitian,
    incidence: Values,
    permittivity: complex,
    temporal_coherence: float = 1.0,
    uncertainty: Uncertainty | None = None,
) -> dict[str, Array]:
    """The nearest point of the model's curve in the plane of H and α/90°, and the distance to it."""
    size = coherency.size
    curve, tangent, offset = _model_curves(permittivity, temporal_coherence, size)

    def nearest(first: Array, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """The node before the nearest point, the share of the way on, and whether it is no end."""

        def ahead(node: Array) -> Array:
            """How far along the curve the data lies beyond a node."""
            return x * tangent[0].take(node) + y * tangent[1].take(node) - offset.take(node)

        node, stride = first, _CURVE_SEGMENTS // 2
        while stride:
            node = node + stride * (ahead(node + stride) > 0)
            stride //= 2
        before, after = ahead(node), ahead(node + 1)
        reached = np.maximum(before, 0)
        part = np.where(after > 0, 1, reached / (reached - after))
        return node, part, (before >= -_ROUNDING) & (after <= _ROUNDING)

    def invert(incidence: Array, *planes: Array) -> dict[str, Array]:
        measured = h_a_alpha(Hermitian(planes[: size * size]), details=uncertainty is not None)
        index, share = _FINE_INCIDENCE.locate(incidence)
        first = (index + (share > 0.5)) * (_CURVE_SEGMENTS + 1)
        x, y = measured["entropy"] + 0 * share.astype(np.float32), measured["alpha"] / 90
        node, part, inside = nearest(first, x, y)
        point = [(1 - part) * axis.take(node) + part * axis.take(node + 1) for axis in curve]
        misfit = np.sqrt((x - point[0]) ** 2 + (y - point[1]) ** 2)
        beta1 = np.where(inside & (misfit < _FARTHEST), (node - first + part) * _STEP, np.nan)
        if uncertainty is None:
            return {"beta1": beta1, "misfit": misfit}
        eigen = ([measured[f"{n}{k + 1}"] for k in range(size)] for n in ("lambda", "alpha"))
        moved, of_alpha = uncertainty.at(planes[size * size :]).of_entropy_and_alpha(*eigen)
        along, ends = [axis.take(node) for axis in tangent], []
        for sign, (entropy, alpha) in zip((-1, 1), moved):
            shift = (entropy - x) * along[0] + (alpha / 90 - y) * along[1]
            shift = sign * np.sqrt(shift**2 + (of_alpha / 90 * along[1]) ** 2)
            end, part, _ = nearest(first, x + shift * along[0], y + shift * along[1])
            ends.append((end - first + part) * _STEP)
        return _with_error(beta1, misfit, ends)

    rest = uncertainty.planes if uncertainty else ()
    return in_chunks(invert, incidence, *coherency.planes, *rest)


@lru_cache(maxsize=2)
def _model_curves(permittivity: complex, coherence: float, size: int) -> tuple[Array, Array, Array]:
    angles = np.linspace(0, 90, _CURVE_SEGMENTS + 1)
    parts = []
    for incidence in np.array_split(_FINE_INCIDENCE.nodes, 32):
        model = h_a_alpha(
            x2_bragg(incidence[:, None], permittivity, angles, coherence).leading(size)
        )
        parts.append([model["entropy"], model["alpha"] / 90])
    curve = np.concatenate(parts, axis=1)
    tangent = np.gradient(curve, axis=-1)
    tangent /= np.maximum(np.hypot(*tangent), np.finfo(np.float32).tiny)
    return curve.reshape(2, -1), tangent.reshape(2, -1), (curve * tangent).sum(axis=0).ravel()


def from_matrix(
    coherency: Hermitian, temporal_coherence: float = 1.0, uncertainty: Uncertainty | None = None
) -> dict[str, Array]:
    """sinc 4β1 = (T22 − T33)/(T22 + T33), which needs neither incidence nor permittivity.

    Above 45° it has two roots, and the coherence of the first two Pauli channels picks one.
    The misfit is the error in that coherence, plus any excess over the range of the sinc.
    """
    # Undoing the decorrelation of HH and VV moves this share of T11 − T22 from T22 to T11.
    moved = (1 / temporal_coherence - 1) / 2

    def invert(*planes: Array) -> dict[str, Array]:
        m11, m22, t33, real, imag = planes[:5]
        t11, t22 = m11 + moved * (m11 - m22), m22 - moved * (m11 - m22)
        value = np.where((t11 > 0) & (t22 > 0), (t22 - t33) / (t22 + t33), np.nan)
        lower, upper, excess = sinc_roots(value)
        measured = np.sqrt((real * real + (imag / temporal_coherence) ** 2) / (t11 * t22))
        errors = [np.abs(measured - _model_coherence()(root)) for root in (lower, upper)]
        is_upper = errors[1] < errors[0]
        beta1 = np.where(excess < _ROUNDING, np.where(is_upper, upper, lower), np.nan)
        misfit = np.fmin(*errors) + excess
        if uncertainty is None:
            return {"beta1": beta1, "misfit": misfit}
        second, third = (1 - value) / (t22 + t33), -(1 + value) / (t22 + t33)
        step = _sinc_error((-moved * second, (1 + moved) * second, third), planes, uncertainty)
        roots = (sinc_roots(value + change) for change in (step, -step))
        ends = [np.where(is_upper, np.fmin(high, 90), low) for low, high, _ in roots]
        return _with_error(beta1, misfit, ends)

    return in_chunks(invert, *_symmetric_planes(coherency, uncertainty))


def from_phase_paper(
    coherency: Hermitian, temporal_coherence: float = 1.0, uncertainty: Uncertainty | None = None
) -> dict[str, Array]:
    """Eq. 6 of the study of σφC's sensitivity, as printed. It does not invert X-Bragg."""
    share = 1 / (4 * temporal_coherence)  # its Re C13 is (T11 − T22)/2, and its C22 is T33

    def invert(*planes: Array) -> dict[str, Array]:
        t11, t22, t33 = planes[:3]
        denominator = t11 + t22 + t33 - share * (t11 - t22)
        value = np.where(denominator > 0, 1 - 2 * t33 / denominator, np.nan)
        lower, _, excess = sinc_roots(value)
        beta1 = np.where(excess < _ROUNDING, lower, np.nan)
        if uncertainty is None:
            return {"beta1": beta1, "misfit": excess}
        slope = (1 - value) / denominator
        slopes = slope * (1 - share), slope * (1 + share), slope - 2 / denominator
        step = _sinc_error(slopes, planes, uncertainty)
        return _with_error(beta1, excess, [sinc_roots(value + s)[0] for s in (step, -step)])

    return in_chunks(invert, *_symmetric_planes(coherency, uncertainty))


def _symmetric_planes(coherency: Hermitian, uncertainty: Uncertainty | None) -> list[Values]:
    rest = uncertainty.planes if uncertainty else ()
    return [*coherency.diagonal(), coherency.real(0, 1), coherency.imag(0, 1), *rest]


def _sinc_error(slopes: Sequence[Array], planes: Sequence[Array], whole: Uncertainty) -> Array:
    real, imag = planes[3:5]
    by_balance = (slopes[0] + slopes[1]) * real / 2
    return whole.at(planes[5:]).of(slopes, planes[:3], real * real + imag * imag, by_balance)


@cache
def _model_coherence() -> Curve:
    return Curve.of(lambda b: sinc(2 * b) * np.sqrt(2 / (1 + sinc(4 * b))), Axis(0, 90, 1801))
