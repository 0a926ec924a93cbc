"""The solution at one time, for many sets of parameter values at once."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from sympy import Expr, Symbol

from flumath.algebra.floating import Array
from flumath.algebra.program import Program
from flumath.numerics.lsoda import IntegrationFailed, integrate_plainly
from flumath.numerics.simulation import system
from flumath.numerics.solver import FLOOR, MOST_REGROWTH, System
from flumath.numerics.values import initial_state, rows
from flumath.study.steps import Study

Values = Mapping[Symbol, Any]
TOLERANCE = 1e-7
_MOST_KNOTS = 20_000


def solutions(study: Study, formula: Expr, until: float, values: Values, size: int) -> Array:
    """The samples are integrated together. Any that this cannot follow is then integrated alone."""
    equations, times = system(study), np.linspace(0, until, 33)
    first = rows(Program(initial_state(study)), values, size)
    try:
        last, doubtful = _together(equations, values, first, times)
    except IntegrationFailed:
        last, doubtful = first.copy(), np.ones(size, dtype=bool)
    for k in np.flatnonzero(doubtful).tolist():
        last[:, k] = equations.solve(_sample(values, k), first[:, k], times, TOLERANCE).states[:, -1]
    at_end = {**values, **dict(zip(equations.variables, [*last, until], strict=True))}
    return np.asarray(rows(Program([formula]), at_end, size)[0])


def _sample(values: Values, k: int) -> Values:
    return {x: value[k] if np.ndim(value) else value for x, value in values.items()}


def _together(equations: System, values: Values, first: Array, times: Array) -> tuple[Array, Array]:
    """The last states, and which samples sank into the solver's noise and could grow from there.

    The samples form one system, whose Jacobian is block diagonal and so banded.
    """
    order, size = first.shape

    def at(t: float, x: Array) -> Values:
        return {**values, **dict(zip(equations.variables, [*x.reshape(size, order).T, t], strict=True))}

    def right(t: float, x: Array) -> Array:
        rates = rows(equations.rates, at(t, x), size)
        if np.isnan(rates).any():
            rates = rows(equations.rates, at(t, np.maximum(x, 0)), size)
        return rates.T.ravel()

    def jacobian(t: float, x: Array) -> Array:
        bands = np.zeros((2 * order - 1, size, order))
        slopes = np.nan_to_num(rows(equations.slopes, at(t, x), size), posinf=0, neginf=0)
        bands[equations.rows - equations.columns + order - 1, :, equations.columns] = slopes
        return np.asarray(bands.reshape(2 * order - 1, -1) * (x != 0))

    knots = _knots(equations, {**values, **dict(zip(equations.states, first, strict=True))}, times[-1])
    found, floor = integrate_plainly(
        right, jacobian, first.T.ravel(), times, knots, TOLERANCE, (FLOOR, 1e-13), ml=order - 1, mu=order - 1
    )
    states = found.reshape(size, order, -1).transpose(1, 0, 2)
    columns = {x: value[:, None] if np.ndim(value) else value for x, value in values.items()}
    grown = equations.regrowth(columns, times, states, np.array(1e3 * floor)) > MOST_REGROWTH
    return states[:, :, -1], grown.any(axis=1)


def _knots(equations: System, values: Values, span: float) -> Array:
    """Where the samples' pulses differ, the knots are as close everywhere as the narrowest of them needs."""
    forcing = equations.forcing
    varied = [values[x] for x in forcing.symbols if np.ndim(values[x]) and np.ptp(values[x])]
    if not varied:
        return forcing.knots(_sample(values, 0), span)
    extremes = {int(pick(column)) for column in varied for pick in (np.argmin, np.argmax)}
    narrowest = min(forcing.narrowest(_sample(values, k), span) for k in extremes)
    if span > narrowest * _MOST_KNOTS:
        raise IntegrationFailed(0, "the samples have short pulses at different times")
    return np.arange(0, span, min(narrowest, span / 200))
