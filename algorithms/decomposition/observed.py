"""The moments of the data, brought into the model's form."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from ..arrays import Array
from ..polarimetry.hermitian import Hermitian, outer_planes
from .model import feature, gaussian_features

SECOND_ORDER = ("11", "re", "im", "13re", "13im", "22", "23re", "23im", "33")
"""The planes of the coherency matrix, in `Hermitian`'s order. "re" and "im" are those of T12."""
FORMS = ("11", "22", "re", "im", "33", "13re", "13im", "23re")
"""The quadratic forms of the Pauli vector that the model describes, at any orientation."""
PRODUCTS = {f"{a}*{b}": (a, b) for a, b in combinations_with_replacement(FORMS, 2)}


def terms(real: Sequence[Array], imag: Sequence[Array]) -> Iterator[tuple[str, Array]]:
    """The planes whose means `Observed.of` takes, from single-look Pauli vectors."""
    forms = dict(zip(SECOND_ORDER, outer_planes(real, imag)))
    yield from forms.items()
    for name, (first, second) in PRODUCTS.items():
        yield name, forms[first] * forms[second]


def turning(phase: Array, turn: Array) -> Array:
    """Weights (8, 8, ...) on FORMS that give the same forms of a turned vector.

    k2 and k3 are rotated by `turn`, which is twice the orientation. Then `phase` is taken out of
    T12 and T13.
    """
    c, s, x, y = np.cos(turn), np.sin(turn), np.cos(phase), np.sin(phase)
    rows = {
        "11": {"11": np.ones_like(c)},
        "22": {"22": c * c, "33": s * s, "23re": 2 * c * s},
        "33": {"22": s * s, "33": c * c, "23re": -2 * c * s},
        "23re": {"22": -c * s, "33": c * s, "23re": c * c - s * s},
        "re": {"re": c * x, "im": c * y, "13re": s * x, "13im": s * y},
        "im": {"re": -c * y, "im": c * x, "13re": -s * y, "13im": s * x},
        "13re": {"re": -s * x, "im": -s * y, "13re": c * x, "13im": c * y},
        "13im": {"re": s * y, "im": -s * x, "13re": -c * y, "13im": c * x},
    }
    zero = np.zeros_like(c)
    return np.array([[rows[new].get(old, zero) for old in FORMS] for new in FORMS])


_MODELLED = [FORMS.index(name) for name in ("11", "22", "re", "33")]


@dataclass(frozen=True)
class Observed:
    """Powers are in units of `scale`, each window's own span with its noise."""

    features: Array
    """(14, windows), or (4, windows) without the fourth order."""
    noise: Array
    """(5, windows): its matrix, and then the imaginary part that turning gave its T12."""
    samples: Array
    """How many independent samples each window holds."""
    fourth_samples: Array
    """The same, with the square of the speckle's correlation in its place. It is no less."""
    phase: Array
    """Of the signal's T12, in radians."""
    turn: Array
    """Twice the mean orientation that was taken out, in radians."""
    scale: Array
    asymmetry: Array
    """χ² against T13 = T23 = 0: of 3 degrees of freedom once levelled, and else of 4."""

    @classmethod
    def of(
        cls,
        means: Mapping[str, Array],
        noise: Hermitian | None,
        samples: Array,
        fourth_samples: Array | None = None,
        level: bool = True,
    ) -> Observed:
        """`level` takes out the orientation that a mean tilt of the surface gives."""
        scale = means["11"] + means["22"] + means["33"]
        named = dict(zip(SECOND_ORDER, noise.planes if noise else np.zeros((9, 1))))
        second = np.array([means[name] for name in FORMS]) / scale
        floor = np.array([named[name] / scale for name in FORMS])
        phase, turn = _angles(dict(zip(FORMS, second - floor)), level)
        weights = turning(phase, turn)
        second, floor = (weights * second).sum(axis=1), (weights * floor).sum(axis=1)
        features, with_third = second[_MODELLED], second[:4] * second[4]
        if "11*11" in means:
            fourth = _turned_products(means, weights[:5]) / scale**2
            pairs = combinations_with_replacement(_MODELLED, 2)
            features = np.vstack([features, [fourth[pair] for pair in pairs]])
            with_third = fourth[:4, 4]
        signal = {**dict(zip(FORMS, second - floor)), "23im": means["23im"] / scale}
        return cls(
            features,
            floor[[*_MODELLED, FORMS.index("im")]],
            samples,
            samples if fourth_samples is None else fourth_samples,
            phase,
            turn,
            scale,
            2 * samples * _asymmetry(signal, with_third, level),
        )

    @property
    def signal(self) -> Array:
        """The mean matrix without its noise."""
        return self.features[:4] - self.noise[:4]

    def select(self, index: Array | slice) -> Observed:
        return Observed(**{name: values[..., index] for name, values in vars(self).items()})


def _angles(signal: Mapping[str, Array], level: bool) -> tuple[Array, Array]:
    """The phase of T12, after the turn that makes it largest.

    The usual turn, which makes T33 smallest, is undefined for a surface with δ near 45°.
    """
    t12, t13 = signal["re"] + 1j * signal["im"], signal["13re"] + 1j * signal["13im"]
    turn = level * np.arctan2(2 * (t12 * t13.conj()).real, np.abs(t12) ** 2 - np.abs(t13) ** 2) / 2
    return np.angle(np.cos(turn) * t12 + np.sin(turn) * t13), turn


def _turned_products(means: Mapping[str, Array], weights: Array) -> Array:
    products = np.empty((len(FORMS), *weights.shape[1:]))
    for name, pair in PRODUCTS.items():
        first, second = map(FORMS.index, pair)
        products[first, second] = products[second, first] = means[name]
    half = np.asarray(sum(weights[:, k, None] * products[k] for k in range(len(FORMS))))
    return np.asarray(sum(half[:, None, k] * weights[:, k] for k in range(len(FORMS))))


def _asymmetry(signal: Mapping[str, Array], with_third: Array, level: bool) -> Array:
    """zᴴ Q⁻¹ z for z = (T13, T23), whose covariance Q is the mean of |k3|² times the 2×2 block."""
    q11, q22, real, imag = with_third
    q11, q22, q12 = q11 * (1 + 1e-6) + 1e-15, q22 * (1 + 1e-6) + 1e-15, real + 1j * imag

    def product(a: Sequence[Array], b: Sequence[Array]) -> Array:
        first, second = q22 * b[0] - q12 * b[1], q11 * b[1] - q12.conj() * b[0]
        return (a[0].conj() * first + a[1].conj() * second).real / (q11 * q22 - np.abs(q12) ** 2)

    z = signal["13re"] + 1j * signal["13im"], signal["23re"] + 1j * signal["23im"]
    tilt = signal["re"], signal["22"] - signal["33"]  # what a further turn would add to z
    explained = product(tilt, z) ** 2 / (product(tilt, tilt) + 1e-30)
    return np.asarray(np.maximum(product(z, z) - level * explained, 0))


def without_noise(features: Array, noise: Array) -> Array:
    """The signal's own features. What noise adds depends on the mean matrix alone."""
    noisy = gaussian_features(features[:4], noise[4])
    return np.asarray(features - noisy + gaussian_features(features[:4] - noise[:4]))


def span_variance(clean: Array) -> Array:
    """The texture's variance if the window held one kind of scatterer. `clean` has no noise."""
    pairs = [feature(a, b) for a in (0, 1, 3) for b in (0, 1, 3)]
    return clean[pairs].sum(axis=0) / gaussian_features(clean[:4])[pairs].sum(axis=0) - 1
