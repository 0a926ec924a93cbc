"""A system's rates and their Jacobian: in floating point, and in balls where that is not enough."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, ctx
from sympy import Dummy, Expr, Symbol

from flumath.algebra.calculus import derivative, symbols_of
from flumath.algebra.compiled import compiled
from flumath.algebra.evaluate import CERTIFIED
from flumath.algebra.floating import Array, floats
from flumath.algebra.program import Program
from flumath.numerics.features import Forcing
from flumath.numerics.values import rows

Inputs = Callable[[float], list[float]]
_MOST_BITS = 2**17


class Equations:
    """x' = f(x, t, u), where the `inputs` u are given functions of time."""

    def __init__(
        self, rates: Mapping[Symbol, Expr], time: Symbol | None, inputs: Sequence[Symbol] = ()
    ) -> None:
        self.states, self.time = tuple(rates), time or Dummy("t")
        self.variables = (*self.states, self.time, *inputs)
        self.rates = Program(rates.values())
        self.forcing = Forcing(rates.values(), self.time, rates, inputs)
        column = {x: j for j, x in enumerate(self.states)}
        entries = [
            (i, j, derivative(rate, self.states[j]))
            for i, rate in enumerate(rates.values())
            for j in sorted(column[x] for x in symbols_of(rate) if x in column)
        ]
        self.rows = np.array([i for i, _, _ in entries], dtype=int)
        self.columns = np.array([j for _, j, _ in entries], dtype=int)
        self.slopes = Program(slope for _, _, slope in entries)

    def regrowth(self, values: Mapping[Symbol, Any], times: Array, states: Array, floor: Array) -> Array:
        """By each time, the logarithm of the factor by which errors in the lost states have grown.

        A state is lost if it falls below the floor, or comes so near a steady value that rounding holds it
        there. That is harmless only while the Jacobian among such states lets nothing grow.
        `states` is indexed by state, solution and time; `values` may hold a column with a row a solution.
        """
        sizes = np.abs(states)
        sunk = (sizes < floor) & (sizes < 1e-3 * np.maximum.accumulate(sizes, axis=-1))
        changes = np.abs(np.diff(states, prepend=np.inf))
        held = (changes < 1e-14 * sizes) & np.logical_or.accumulate(states != states[..., :1], axis=-1)
        lost = sunk | (held.any(axis=0) & (changes < 1e-6 * sizes))  # with those that are nearly held
        growth = np.zeros(lost.shape[1:])
        if not lost.any():
            return growth
        where, which = lost.any(axis=0), np.flatnonzero(lost.any(axis=(1, 2)))
        given = {**values, **dict(zip(self.states, np.where(sunk, floor, states), strict=True))}
        at = {x: np.broadcast_to(v, where.shape)[where] if np.ndim(v) else v for x, v in given.items()}
        at[self.time] = np.broadcast_to(times, where.shape)[where]
        slopes = np.nan_to_num(rows(self.slopes, at, where.sum()), posinf=1e100, neginf=-1e100)
        slopes *= lost[self.rows][:, where] & lost[self.columns][:, where]
        kept = np.isin(self.rows, which) & np.isin(self.columns, which)
        i, j = np.searchsorted(which, [self.rows[kept], self.columns[kept]])
        matrices = np.zeros((where.sum(), len(which), len(which)))
        matrices[:, i, j] = slopes[kept].T
        growth[where] = np.linalg.eigvals(matrices).real.max(axis=1)
        total = np.cumsum(growth * np.gradient(times), axis=-1)
        return np.asarray(total - np.minimum(np.minimum.accumulate(total, axis=-1), 0))


class Field:
    """The equations at given values of the parameters."""

    def __init__(
        self, equations: Equations, values: Mapping[Symbol, Any], inputs: Inputs | None = None
    ) -> None:
        self.equations, self.values, self.inputs = equations, values, inputs or (lambda _: [])
        self._driven = inputs is not None
        self._rates = compiled(equations.rates, equations.variables, values)
        self._slopes = compiled(equations.slopes, equations.variables, values)
        self._bits = 128

    def rates(self, t: float, x: Array) -> list[float]:
        arguments = x.tolist()  # this is the solver's inner loop, so it makes no needless list or call
        arguments.append(t)
        if self._driven:
            arguments += self.inputs(t)
        try:
            return self._rates(arguments)
        except ValueError:  # a root or logarithm of a state that a trial step took just below zero
            return self._rates([*np.maximum(x, 0).tolist(), t, *self.inputs(t)])
        except OverflowError:  # infinity does no harm in a switch such as 1/(1 + exp(-k*(t - T)))
            varying = zip(self.equations.variables, [*x, t, *self.inputs(t)], strict=True)
            found = floats(self.equations.rates, {**self.values, **dict(varying)})
            if not np.isfinite(found).all():
                raise
            return found

    def jacobian(self, t: float, x: Array) -> Array:
        """It only speeds Newton's method up, so it need not be right where it has no value."""
        matrix = np.zeros((len(x), len(x)))
        with contextlib.suppress(ArithmeticError, ValueError):
            slopes = self._slopes([*x.tolist(), t, *self.inputs(t)])
            matrix[self.equations.rows, self.equations.columns] = slopes
        matrix[:, x == 0] = 0  # or rounding in the linear algebra could seed an infection that is absent
        return matrix

    def precise_rates(self, t: float, x: list[arb], negligible: list[arb]) -> list[arb]:
        """Each to 15 digits, or to within what is negligible for it, however small the states are."""
        while self._bits <= _MOST_BITS:
            found = self._in_balls(self.equations.rates, t, x)
            if not all(rate.is_finite() for rate in found):
                if not any(value < 0 for value in x):
                    raise ZeroDivisionError
                x = [value.max(0) for value in x]
            elif all(
                f.rel_accuracy_bits() > 50 or f.rad() <= e for f, e in zip(found, negligible, strict=True)
            ):
                spare = min(f.rel_accuracy_bits() for f in found) - 100
                self._bits = max(128, self._bits - max(0, spare))
                return found
            else:
                self._bits *= 2
        self._bits = 128
        raise OverflowError

    def precise_slopes(self, t: float, x: list[arb]) -> list[arb]:
        return self._in_balls(self.equations.slopes, t, x)

    def is_spoilt(self, t: float, x: Array, negligible: float) -> bool:
        """Whether floating point loses a rate's digits here, as it does in 1 - exp(-I) for a tiny I."""
        try:
            plain = np.array(self.rates(t, x))
            precise = self.precise_rates(t, list(map(arb, x.tolist())), [arb(negligible)] * len(x))
        except (ArithmeticError, ValueError):
            return False
        allowed = 1e-11 * (np.abs(self.jacobian(t, x)) @ np.abs(x) + np.abs(plain)) + 2 * negligible
        return bool((np.abs(plain - np.array(precise, dtype=float)) > allowed).any())

    @cached_property
    def _constants(self) -> dict[Symbol, Any]:
        used = {x: self.values[x] for x in self.equations.rates.inputs if x not in self.equations.variables}
        return {
            x: CERTIFIED["input"](v) if getattr(v, "is_Rational", 0) else arb(float(v))
            for x, v in used.items()
        }

    def _in_balls(self, program: Program, t: float, x: list[arb]) -> list[arb]:
        varying = zip(self.equations.variables, [*x, *map(arb, [t, *self.inputs(t)])], strict=True)
        with ctx.workprec(self._bits):
            return list(map(arb, program.run(self._constants | dict(varying), _BALLS)))


_BALLS = {**CERTIFIED, "input": lambda value: value}
