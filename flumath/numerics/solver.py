"""Ordinary differential equations in floating point: LSODA with the exact Jacobian.

LSODA switches between an explicit-like Adams method and backward differences as the problem turns stiff.
"""

import contextlib
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from sympy import Dummy, Expr, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import derivative, symbols_of
from flumath.algebra.compiled import compiled
from flumath.algebra.floating import Array
from flumath.algebra.program import Program
from flumath.study.steps import Unavailable

MOST_CALLS = 300_000
# Relative to the largest initial value. The first keeps the digits of an infection that falls to 1e-30 and
# returns; the second serves where a state leaves zero at a corner, or is zero but for rounding noise.
FLOORS = (1e-50, 1e-13)

Rates = Callable[[float, Array], Any]


class IntegrationFailed(Unavailable):
    def __init__(self, time: float, cause: str) -> None:
        super().__init__(f"the integration failed near t = {time:.4g}: {cause}")


class System:
    """x' = f(x, t, u), where the `inputs` u are given functions of time."""

    def __init__(
        self, rates: Mapping[Symbol, Expr], time: Symbol | None, inputs: Sequence[Symbol] = ()
    ) -> None:
        self.states = tuple(rates)
        self.variables = (*self.states, time or Dummy("t"), *inputs)
        self.forced = time is not None or bool(inputs)
        self.rates = Program(rates.values())
        column = {x: j for j, x in enumerate(self.states)}
        entries = [
            (i, j, derivative(rate, self.states[j]))
            for i, rate in enumerate(rates.values())
            for j in sorted(column[x] for x in symbols_of(rate) if x in column)
        ]
        self.rows = np.array([i for i, _, _ in entries], dtype=int)
        self.columns = np.array([j for _, j, _ in entries], dtype=int)
        self.slopes = Program(slope for _, _, slope in entries)

    def solve(
        self,
        values: Mapping[Symbol, Any],
        start: Array,
        times: Array,
        tolerance: float,
        inputs: Callable[[float], list[float]] = lambda _: [],
        floors: Sequence[float] = FLOORS,
    ) -> tuple[Array, float]:
        """The states (one row each) at the times, and the absolute tolerance that was met."""
        rates = compiled(self.rates, self.variables, values)
        slopes = compiled(self.slopes, self.variables, values)

        def right(t: float, x: Array) -> list[float]:
            try:
                return rates([*x.tolist(), t, *inputs(t)])
            except ValueError:  # a root or logarithm of a state that a trial step took just below zero
                return rates([*np.maximum(x, 0).tolist(), t, *inputs(t)])

        def jacobian(t: float, x: Array) -> Array:
            matrix = np.zeros((len(x), len(x)))
            with contextlib.suppress(ArithmeticError, ValueError):  # it only speeds Newton's method up
                matrix[self.rows, self.columns] = slopes([*x.tolist(), t, *inputs(t)])
            return matrix

        return integrate(right, jacobian, start, times, tolerance, forced=self.forced, floors=floors)


def integrate(
    right: Rates,
    jacobian: Rates,
    start: Array,
    times: Array,
    tolerance: float,
    *,
    forced: bool,
    band: int | None = None,
    floors: Sequence[float] = FLOORS,
) -> tuple[Array, float]:
    """Raises `IntegrationFailed`. A `forced` system takes short steps, so as not to step over a pulse."""
    from scipy.integrate import ODEintWarning, odeint

    span, scale = times[-1] - times[0], float(np.abs(start).max()) or 1.0
    calls, reached, earlier, size = 0, 0.0, 0.0, scale

    def watched(t: float, x: Array) -> Any:
        nonlocal calls, reached, earlier, size
        calls, reached = calls + 1, t
        if not calls % 128:
            spend()
            size = float(np.abs(x).max())
            if calls > MOST_CALLS or not size < 1e150:
                raise OverflowError
        if not calls % 4096:
            if t - earlier < min(span, 100 * t) * (1e-5 if floor == floors[-1] else 1e-2):  # stalled
                raise OverflowError
            earlier = t
        return right(t, x)

    for floor in floors:
        calls, earlier, cause = 0, 0.0, "the solver needs too many steps"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", ODEintWarning)
                found = odeint(
                    *(watched, start, times),
                    Dfun=jacobian,
                    tfirst=True,
                    rtol=tolerance,
                    atol=floor * scale,
                    ml=band,
                    mu=band,
                    h0=span * 1e-14,
                    hmax=span / 200 if forced else 0.0,
                    tcrit=times[-1:],
                    mxstep=MOST_CALLS,
                )
            if np.isfinite(found).all():
                return found.T, floor * scale
            size = math.nan
        except (ZeroDivisionError, ValueError):
            cause = "a rate has no value there, as in a division by zero"
        except (OverflowError, ODEintWarning):
            pass
        if not size < 1e12 * scale:
            raise IntegrationFailed(reached, "the solution grows without bound")
    raise IntegrationFailed(reached, cause)
