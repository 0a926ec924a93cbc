"""Bounds of formulas over many intervals at once. Rounding is ignored.

Balls would not serve: they are slow one by one, and the square of a wide ball holds negative numbers.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from flumath.algebra.floating import FLOATING
from flumath.algebra.program import Arithmetic

Interval = tuple[Any, Any]  # the lower ends and the upper ends


def _product(a: Interval, b: Interval) -> Interval:
    corners = [x * y for x in a for y in b]  # 0 times infinity is nan, which fmin and fmax pass over
    return functools.reduce(np.fmin, corners), functools.reduce(np.fmax, corners)


def _absolute(a: Interval) -> Interval:
    return np.maximum(np.maximum(a[0], -a[1]), 0), np.maximum(-a[0], a[1])


def _integer_power(exponent: int, a: Interval) -> Interval:
    low, high = (end ** abs(exponent) for end in (a if exponent % 2 else _absolute(a)))
    if exponent >= 0:
        return low, high
    return np.where((low < 0) & (high >= 0), -np.inf, 1 / high), np.where(
        (low <= 0) & (high >= 0), np.inf, 1 / low
    )


def _power(base: Interval, exponent: Interval) -> Interval:
    corners = [np.power(np.maximum(x, 0), y) for x in base for y in exponent]
    return functools.reduce(np.fmin, corners), functools.reduce(np.fmax, corners)


def _passes(a: Interval, phase: float, period: float) -> Any:
    return np.floor((a[0] - phase) / period) != np.floor((a[1] - phase) / period)


def _wave(function: Any, crest: float) -> Callable[[Interval], Interval]:
    def bounds(a: Interval) -> Interval:
        ends = function(a[0]), function(a[1])
        return (
            np.where(_passes(a, crest + np.pi, 2 * np.pi), -1.0, np.minimum(*ends)),
            np.where(_passes(a, crest, 2 * np.pi), 1.0, np.maximum(*ends)),
        )

    return bounds


def _tangent(a: Interval) -> Interval:
    pole = _passes(a, np.pi / 2, np.pi)
    return np.where(pole, -np.inf, np.tan(a[0])), np.where(pole, np.inf, np.tan(a[1]))


def _rising(function: Any) -> Callable[..., Interval]:
    """For an operation that rises with each of its operands."""
    return lambda *operands: (function(*(a[0] for a in operands)), function(*(a[1] for a in operands)))


INTERVALS: Arithmetic = {
    **{name: _rising(FLOATING[name]) for name in ("Add", "Max", "Min", "exp", "tanh", "sign", "Heaviside")},
    **{name: _rising(FLOATING[name]) for name in ("atan", "Pi", "Exp1")},
    "input": lambda interval: interval,
    "rational": lambda pair: (FLOATING["rational"](pair),) * 2,
    "Mul": lambda *factors: functools.reduce(_product, factors),
    "integer_power": _integer_power,
    "Pow": _power,
    "log": _rising(lambda x: np.log(np.maximum(x, 0))),
    "sin": _wave(np.sin, np.pi / 2),
    "cos": _wave(np.cos, 0),
    "tan": _tangent,
    "Abs": _absolute,
}
