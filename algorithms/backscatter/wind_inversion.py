"""Wind speed from σ0, through a table of the model function."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import NEPERS_PER_DECIBEL, Array, Values, in_chunks
from ..tables import Axis
from .empirical import CrossPolarFunction, ModelFunction

_HALVINGS = 6
_SPEEDS = 2**_HALVINGS + 1
_NODES_PER_DEGREE = 4  # of incidence
_DIRECTION = Axis(0, 180, 181)
_SLACK = 0.04  # m/s, so that the ends of the range come back
_ANGLE_STRIDE, _DIRECTION_STRIDE = 8, 6  # nodes of σ0 to one of the error

# The errors that `wind_error` stands for, as standard deviations
CALIBRATION_ERROR = 0.5  # dB
NOISE_ERROR = 0.5  # dB, of the noise floor
DIRECTION_ERROR = 20  # degrees
_STORM = (15.0, 20.0)  # m/s over which cross-pol comes in
_STORM_OVER_COPOLAR = 1.3  # how much stronger a storm may be than co-pol reads it
_BEYOND_SATURATION = 10**0.15  # how much brighter than its function a storm's co-pol may be


class WindTable:
    def __init__(self, function: ModelFunction | CrossPolarFunction, channel: str) -> None:
        (near, far), (calm, strong) = function.validity.incidence, function.validity.wind
        self._incidence = Axis(near - 1e-3, far + 1e-3, int(_NODES_PER_DEGREE * (far - near)) + 1)
        self._roots = np.linspace(np.sqrt(calm - _SLACK), np.sqrt(strong + _SLACK), _SPEEDS)
        angles, directions = self._incidence.nodes[:, None, None], _DIRECTION.nodes[:, None]
        levels = np.log(function(channel, angles, self._roots**2, directions))
        # Where a function falls again in a storm, this keeps the lower of the two speeds.
        levels = np.fmax.accumulate(levels, axis=-1)
        self._levels = levels.astype(np.float32).ravel()
        self._sensitivity, self._fixed_error = _sensitivity(levels[::_ANGLE_STRIDE], self._roots**2)

    def __call__(self, sigma0: Array, incidence: Values, direction: Values) -> dict[str, Array]:
        """`wind_speed`, and where it is NaN for being `too_dark`, `too_bright` or `off_angle`."""
        return in_chunks(self._invert, sigma0, incidence, _folded(direction))

    def error(self, speed: Array, incidence: Values, direction: Values, relative: Values) -> Array:
        """In m/s, from calibration, direction and a further `relative` error of σ0."""
        return in_chunks(self._error, speed, incidence, _folded(direction), relative)["error"]

    def _error(
        self, speed: Array, incidence: Array, direction: Array, relative: Array
    ) -> dict[str, Array]:
        def nearest(values: Array, first: float, step: float, axis: int) -> Array:
            last = self._sensitivity.shape[axis] - 1
            return np.fmin(np.fmax((values - first) / step + 0.5, 0), last).astype(np.intp)

        _, directions, speeds = self._sensitivity.shape
        node = nearest(incidence, self._incidence.first, _ANGLE_STRIDE / _NODES_PER_DEGREE, 0)
        node = (node * directions + nearest(direction, 0, _DIRECTION_STRIDE, 1)) * speeds
        node += nearest(np.sqrt(speed), self._roots[0], self._roots[1] - self._roots[0], 2)
        deviation = np.sqrt(self._fixed_error.take(node) ** 2 + relative**2)
        return {"error": speed * self._sensitivity.take(node) * deviation}

    def _invert(self, sigma0: Array, incidence: Array, direction: Array) -> dict[str, Array]:
        row, down = self._incidence.locate(incidence)
        column, across = _DIRECTION.locate(direction)
        down, across = down.astype(np.float32), across.astype(np.float32)
        beside, below = self._levels[_SPEEDS:], self._levels[_SPEEDS * _DIRECTION.count :]

        def level(node: Array) -> Array:
            top, bottom = self._levels.take(node), below.take(node)
            top += across * (beside.take(node) - top)
            bottom += across * (below[_SPEEDS:].take(node) - bottom)
            return top + down * (bottom - top)

        measured = np.log(np.maximum(sigma0, 1e-30).astype(np.float32))
        first = node = (row * _DIRECTION.count + column) * _SPEEDS
        for power in reversed(range(_HALVINGS)):
            node = node + 2**power * (level(node + 2**power) < measured)
        low, high = level(node), level(node + 1)
        position = node - first + (measured - low) / (high - low)
        speed = (self._roots[0] + position * (self._roots[1] - self._roots[0])) ** 2
        too_dark, too_bright = measured < low, measured > high
        return {
            "wind_speed": np.where(too_dark | too_bright, np.nan, speed),
            "too_dark": too_dark,
            "too_bright": too_bright,
            "off_angle": np.isnan(down),
        }


def _folded(direction: Values) -> Array:
    return np.asarray(np.abs((direction + 180) % 360 - 180))


def _sensitivity(levels: Array, speeds: Array) -> tuple[Array, Array]:
    """The relative error of the speed for each of σ0, and σ0's from calibration and direction.

    It is a secant over that error: a tangent would be endless where a function is level.
    """
    directions = np.arange(0, _DIRECTION.count, _DIRECTION_STRIDE)
    middle = levels[:, directions]
    turned = [levels[:, _folded(directions + sign * DIRECTION_ERROR)] - middle for sign in (-1, 1)]
    deviation = np.sqrt(
        (NEPERS_PER_DECIBEL * CALIBRATION_ERROR) ** 2 + np.mean(np.square(turned), axis=0)
    )
    spans = np.empty(middle.shape)
    for place in np.ndindex(middle.shape[:2]):
        curve, reach = middle[place], deviation[place]
        lower, higher = (np.interp(curve + s * reach, curve, speeds) for s in (-1, 1))
        spans[place] = (higher - lower) / 2
        cut_short = (curve - reach < curve[0]) | (curve + reach > curve[-1])
        spans[place][cut_short] = np.maximum(higher - speeds, speeds - lower)[cut_short]
    return (spans / speeds / deviation).astype(np.float32), deviation.astype(np.float32)


@dataclass(frozen=True)
class Echo:
    """One channel's windows."""

    table: WindTable
    sigma0: Array
    """Without the noise."""
    noise: Values
    samples: Values
    """How many independent ones each window holds."""

    def error(self, speed: Array, incidence: Values, direction: Values) -> Array:
        share = self.noise / self.sigma0
        variance = (1 + share) ** 2 / self.samples + (NEPERS_PER_DECIBEL * NOISE_ERROR * share) ** 2
        return self.table.error(speed, incidence, direction, np.sqrt(variance))


def retrieved(echo: Echo, incidence: Array, direction: Values) -> dict[str, Array]:
    """The table's planes, and `wind_error`."""
    planes = echo.table(echo.sigma0, incidence, direction)
    return {**planes, "wind_error": echo.error(planes["wind_speed"], incidence, direction)}


def storminess(planes: dict[str, Array]) -> Array:
    """From 0 to 1, by co-pol alone, which reads low in a storm. Cross-pol counts no more than this."""
    return np.where(planes["too_bright"], 1.0, _onset(_STORM_OVER_COPOLAR * planes["wind_speed"]))


def _onset(speed: Array) -> Array:
    return np.asarray(np.clip(np.nan_to_num((speed - _STORM[0]) / (_STORM[1] - _STORM[0])), 0, 1))


def with_cross_polar(
    planes: dict[str, Array], co: Echo, cross: Echo, incidence: Array, direction: Values
) -> dict[str, Array]:
    """In a storm, the mean of the two channels' speeds, each weighted by its error."""
    first, second = planes["wind_speed"], cross.table(cross.sigma0, incidence, 0.0)["wind_speed"]
    gate = np.minimum(storminess(planes), _onset(second))
    variances = [echo.error(second, incidence, direction) ** 2 for echo in (co, cross)]
    weight = np.nan_to_num(gate * variances[0] / (variances[0] + variances[1]))
    alone = planes["too_bright"] & (gate == 1)
    if alone.any():
        alone &= ~co.table(co.sigma0 / _BEYOND_SATURATION, incidence, direction)["too_bright"]
    mixed = (weight > 0) & ~planes["too_bright"]
    speed = np.where(alone, second, np.where(mixed, first + weight * (second - first), first))
    errors = [echo.error(speed, incidence, direction) for echo in (co, cross)]
    error = np.where(
        mixed, np.hypot((1 - weight) * errors[0], weight * errors[1]), planes["wind_error"]
    )
    return {
        **planes,
        "wind_speed": speed,
        "wind_error": np.where(alone, errors[1], error),
        "too_bright": planes["too_bright"] & ~alone,
        "cross_polar": alone | mixed,
    }
