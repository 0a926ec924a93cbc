"""The numbers that a computation starts from: parameters, those that follow them, and initial values."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from sympy import Expr, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.floating import Array, floats
from flumath.algebra.point import Point
from flumath.algebra.program import Program, Undefined
from flumath.interpretation.ties import followers
from flumath.study.steps import NotApplicable, Study, Unavailable


def need(formulas: Iterable[Expr], values: Iterable[Symbol]) -> None:
    """Every symbol of the formulas must be among those with values."""
    missing = sorted(x.name for x in frozenset().union(*map(symbols_of, formulas)).difference(values))
    if missing:
        names = ", ".join(missing[:6]) + ", ..." * (len(missing) > 6)
        raise Unavailable(f"{names} {'has' if len(missing) == 1 else 'have'} no value")


def number(formula: Expr, values: Mapping[Symbol, Any]) -> float:
    need([formula], values)
    found = float(floats(Program([formula]), values)[0])
    if not np.isfinite(found):
        raise Unavailable(f"{formula} has no finite value")
    return found


def span(formula: Expr, values: Mapping[Symbol, Any]) -> float:
    """A length of time."""
    if (found := number(formula, values)) <= 0:
        raise Unavailable(f"the time {formula} is not positive")
    return found


def rows(program: Program, values: Mapping[Symbol, Any], size: int) -> Array:
    """One row a formula, of that length even where the formula is constant."""
    found = np.empty((len(program.outputs), size))
    for row, value in zip(found, floats(program, values), strict=True):
        row[:] = value
    return found


def with_value(study: Study, point: Point, parameter: Symbol, value: Expr) -> Point:
    changed = point | {parameter: value}
    try:
        return changed | {x: substitute(f, changed) for x, f in followers(study, [parameter], point).items()}
    except Undefined as fault:
        raise Unavailable(f"with {parameter} = {value}, {fault}") from None


def initial_state(study: Study) -> list[Expr]:
    if not study.spec.initial:
        raise NotApplicable("the spec gives no initial values")
    return [study.model.write_out(study.spec.initial.get(x, S.Zero)) for x in study.model.states]
