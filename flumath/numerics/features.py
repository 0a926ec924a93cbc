"""The times that a solver must visit, so that it steps over no pulse, however short.

Every part of the rates that depends on time is bounded, with its derivative, over pieces of the span. A piece
is cut until each part is monotone or nearly constant on it. Then nothing can hide between the ends of the
pieces, and the knots are those ends at which a part turns, or passes half of its greatest size.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Abs, Add, Dummy, Expr, Symbol, cancel, cos, sin, tanh

from flumath.algebra.budget import spend
from flumath.algebra.calculus import derivative, symbols_of
from flumath.algebra.floating import FLOATING, Array
from flumath.algebra.program import Program
from flumath.numerics.intervals import INTERVALS
from flumath.study.steps import Unavailable

MOST_PIECES = 1_000_000
_CUTS = np.linspace(0, 1, 9)
# The most that a part may change on a piece, as a share of its greatest size: if it is monotone, and if not.
_STEADY, _TURNING = 0.25, 1e-3


@dataclass(frozen=True)
class _Part:
    """One operation, on constants and on earlier parts."""

    name: Symbol
    slope: Symbol
    value: Program
    bounds: Program  # of the value, and of its derivative in time


class Forcing:
    """How formulas depend on time. A state with a constant rate is a clock, and counts as time.

    The other states and the `inputs` are held at their first values: they scale a pulse and do not move it.
    """

    def __init__(
        self,
        formulas: Iterable[Expr],
        time: Symbol,
        rates: Mapping[Symbol, Expr],
        inputs: Iterable[Symbol] = (),
    ) -> None:
        varying = {time, *rates, *inputs}
        self._clocks = {
            x: x + rate * time for x, rate in rates.items() if varying.isdisjoint(symbols_of(rate))
        }
        self._timed, self._held = {time, *self._clocks}, varying - {time, *self._clocks}
        self._time, self._pace = time, Dummy()
        self._parts: list[_Part] = []
        self._names: dict[Expr, tuple[Symbol, Symbol]] = {time: (time, self._pace)}
        self._moving: Expr | None = None
        self._last: tuple[Any, list[Array]] = None, []
        for formula in formulas:
            self._find(formula)
        used = {x for part in self._parts for x in part.value.inputs}
        self.symbols = sorted(used - {name for name, _ in self._names.values()}, key=str)

    def _find(self, formula: Expr) -> None:
        """Look through sums and products that hold states, for the parts that depend on time."""
        if self._timed.isdisjoint(symbols_of(formula)) or formula.is_Symbol:
            return
        if not (formula.is_Add or formula.is_Mul) or self._held.isdisjoint(symbols_of(formula)):
            self._add(formula.xreplace(self._clocks).replace(lambda x: x.is_Mul, _with_steps))
            return
        alone = [x for x in formula.args if self._held.isdisjoint(symbols_of(x))]
        timed = [x for x in alone if not self._timed.isdisjoint(symbols_of(x))]
        for part in (formula.func(*timed), *(x for x in formula.args if x not in alone)):
            self._find(part)

    def _add(self, formula: Expr, inside: bool = False) -> Expr:
        """The name of the formula's part. It is `inside` if it lies within a function or a divisor."""
        if self._time not in symbols_of(formula):
            return formula
        if inside and self._is_moving_peak(formula):
            self._moving = formula
        if formula not in self._names:
            inside = inside or not (formula.is_Add or formula.is_Mul)
            shallow = formula.func(*(self._add(x, inside) for x in formula.args), evaluate=False)
            operands = dict.fromkeys(self._names[x] for x in formula.args if x in self._names)
            slope = Add(*(derivative(shallow, name) * rate for name, rate in operands))
            self._names[formula] = Dummy(), Dummy()
            self._parts.append(_Part(*self._names[formula], Program([shallow]), Program([shallow, slope])))
        return self._names[formula][0]

    def _is_moving_peak(self, formula: Expr) -> bool:
        """Whether it turns at a time that depends on a state, as (t - k*I)^2 does."""
        even = formula.is_Pow and formula.exp.is_even and formula.exp.is_positive
        return bool(even or isinstance(formula, Abs | sin | cos)) and any(
            self._time in symbols_of(x) and not self._held.isdisjoint(symbols_of(x)) and x.is_Add
            for x in formula.args[0].atoms(Add)
        )

    def knots(self, values: Mapping[Symbol, Any], span: float) -> Array:
        return np.unique(np.concatenate([[], *self._knots_by_part(values, span)]))

    def narrowest(self, values: Mapping[Symbol, Any], span: float) -> float:
        """The length of the shortest feature."""
        return float(
            min((np.diff(x).min(initial=span) for x in self._knots_by_part(values, span)), default=span)
        )

    def _knots_by_part(self, values: Mapping[Symbol, Any], span: float) -> list[Array]:
        if self._moving is not None:
            raise Unavailable(f"{self._moving} may give a pulse at a time that depends on the solution")
        constants = {x: FLOATING["input"](values.get(x, 0.0)) for x in self.symbols}
        if self._parts and self._last[0] != (constants, span):  # each solution is computed twice
            with np.errstate(all="ignore"):
                times = self._resolving(constants, span)
                samples = self._values(constants, times)
                self._last = (constants, span), [times[_marked(samples[x.name])] for x in self._parts]
        return self._last[1]

    def _values(self, constants: Mapping[Symbol, Any], times: Array) -> dict[Symbol, Any]:
        values = {**constants, self._time: times}
        for part in self._parts:
            (values[part.name],) = part.value.run(values, FLOATING)
        return values

    def _resolving(self, constants: Mapping[Symbol, Any], span: float) -> Array:
        """Times between which no part does anything unseen."""
        grid = np.linspace(0, span, 257)[None]  # each row holds the ends of adjacent pieces
        seen, sizes = [grid.ravel()], dict.fromkeys(self._parts, 0.0)
        while grid.size:
            spend()
            if sum(map(len, seen)) > MOST_PIECES:
                raise Unavailable(
                    "the rates change too often in that time to be sure that no pulse is missed"
                )
            values, left, right = self._values(constants, grid), grid[:, :-1], grid[:, 1:]
            bounds = {x: (c, c) for x, c in constants.items()} | {
                self._time: (left, right),
                self._pace: (1, 1),
            }
            divisible = right - left > 1e-13 * np.maximum(right, 1e-9 * span)
            unsettled = np.zeros(left.shape, dtype=bool)
            for part in self._parts:
                (low, high), slope = part.bounds.run(bounds, INTERVALS)
                ends = values[part.name][:, :-1], values[part.name][:, 1:]
                monotone = ((slope[0] >= 0) | (slope[1] <= 0)) & np.isfinite(high - low)
                low, high = (
                    np.where(monotone, np.minimum(*ends), low),
                    np.where(monotone, np.maximum(*ends), high),
                )
                bounds[part.name], bounds[part.slope] = (low, high), slope
                sizes[part] = size = max(sizes[part], _size(values[part.name]))
                wide = high - low > np.where(monotone, _STEADY, _TURNING) * size
                wide |= np.maximum(high, -low) > 2 * np.abs(ends).max(axis=0) + 1e-200  # a low but steep peak
                unsettled |= wide & (np.isfinite(ends[0]) | np.isfinite(ends[1]))
                if (
                    spikes := ~divisible & ~monotone & np.isfinite(high - low) & (high - low > 0.5 * size)
                ).any():
                    raise Unavailable(
                        f"a rate has a pulse near t = {left[spikes][0]:.4g} too short to follow"
                    )
            unsettled &= divisible
            grid = left[unsettled, None] + (right - left)[unsettled, None] * _CUTS
            seen.append(grid[:, 1:-1].ravel())
        return np.unique(np.concatenate(seen))


def _with_steps(product: Expr) -> Expr:
    """With u/|u| as a very steep tanh(u). Bounds of u and of |u| taken apart would never show it constant."""
    powers = product.as_powers_dict()
    for size in [x for x in powers if isinstance(x, Abs) and powers[x] in (1, -1)]:
        for u in powers:
            if powers[u] == -powers[size] and (ratio := cancel(u / size.args[0])).is_number:
                return product * (u / size / abs(ratio)) ** powers[size] * tanh(10**30 * u)
    return product


def _size(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _marked(values: Array) -> Array:
    """The places at which the values turn, and the first and last of each stretch beyond half their size."""
    size = _size(values)
    changes = np.diff(values)
    moving = np.flatnonzero(np.abs(changes) > 1e-12 * np.abs(values[1:]) + 1e-200)
    turns = moving[1:][np.diff(np.sign(changes[moving])) != 0]
    levels = np.nan_to_num(np.round(values / size))
    crossings = np.flatnonzero(np.diff(levels))
    return np.union1d(turns, crossings + (levels[crossings] == 0))
