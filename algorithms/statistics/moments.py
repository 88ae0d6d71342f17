"""Moments of intensity, from means that can be taken over windows or gathered over a polygon."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ..arrays import Array

DETAIL_TERMS = ("z", "z2", "z3", "z4", "log", "log2", "log3")
DETAIL_NAMES = ("nim2", "nim3", "nim4", "kappa2", "kappa3")
_FEW_ROWS = 16


def terms(intensity: Array, names: Iterable[str]) -> Iterator[tuple[str, Array]]:
    """The planes whose means make up the statistics.

    Integer products hold true zeros. They count in the powers, and are NaN in the logarithms,
    to be left out of those means. The logarithm has the intensity's precision, and powers are
    in double precision.
    """
    has_zeros = not intensity.min(axis=-1, initial=np.inf).min() > 0
    positive = intensity > 0 if has_zeros else True
    log = None
    for name in names:
        if "log" in name and log is None:
            log = np.log(np.where(positive, intensity, np.nan) if has_zeros else intensity)
        if name == "root":
            yield name, np.sqrt(np.maximum(intensity, 0), dtype=float)
        elif name == "z_log":
            yield name, np.where(positive, intensity * log, 0) if has_zeros else intensity * log
        else:
            base = plane = log if log is not None and "log" in name else intensity
            for _ in range(int(name[-1]) - 1 if name[-1].isdigit() else 0):
                plane = np.multiply(plane, base, dtype=float)
            yield name, plane


def column_sums(intensity: Array) -> dict[str, Array]:
    """Of DETAIL_TERMS and z log z, and the count of positive values.

    `intensity` is not negative, and in single precision, which halves the time. Scaled to about 1,
    its powers do not overflow and its logarithms' moments do not cancel.
    """
    total = sums_down(intensity)
    scale = 2.0 ** -int(np.frexp(total.mean() / len(intensity))[1].clip(-100, 100))
    z = intensity * np.float32(scale)
    other, shift = z * z, -np.log(scale)
    powers = {
        "z2": sums_down(other) / scale**2,
        "z3": sums_down(other, z) / scale**3,
        "z4": sums_down(other, other) / scale**4,
    }
    if z.min() > 0:
        log, count = np.log(z, out=other), np.full(z.shape[1], len(z))
    else:
        log, count = np.log(z + (z == 0), out=other), np.count_nonzero(z, axis=0)
    z_log, log2 = sums_down(z, log), np.multiply(log, log, out=z)
    first, second, third = sums_down(log), sums_down(log2), sums_down(log2, log)
    return {
        "positive": count,
        "z": total,
        **powers,
        "z_log": z_log / scale + shift * total,
        "log": first + shift * count,
        "log2": second + shift * (2 * first + shift * count),
        "log3": third + shift * (3 * second + shift * (3 * first + shift * count)),
    }


def sums_down(*factors: Array) -> Array:
    """Each column's sum of their product.

    So few rows are added in single precision that only rounding is lost.
    """
    whole = len(factors[0]) // _FEW_ROWS * _FEW_ROWS
    groups = [plane[:whole].reshape(-1, _FEW_ROWS, plane.shape[1]) for plane in factors]
    sums = np.einsum("gij,gij->gj", *groups) if groups[1:] else groups[0].sum(axis=1)
    if whole < len(factors[0]):
        sums = np.concatenate([sums, np.prod([plane[whole:] for plane in factors], axis=0)])
    return np.asarray(sums.sum(axis=0, dtype=float))


def details(means: Mapping[str, Array]) -> dict[str, Array]:
    """Normalised intensity moments ⟨Zⁿ⟩/⟨Z⟩ⁿ, and the log-cumulants of Z."""
    mean, log = means["z"], means["log"]
    square = mean * mean
    kappa2 = means["log2"] - log * log
    return {
        "nim2": means["z2"] / square,
        "nim3": means["z3"] / (square * mean),
        "nim4": means["z4"] / (square * square),
        "kappa2": kappa2,
        "kappa3": means["log3"] - log * (3 * kappa2 + log * log),
    }
