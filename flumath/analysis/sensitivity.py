"""Normalised forward sensitivity indices: the index of Q to p is (p/Q) dQ/dp."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import ctx, fmpq
from sympy import Add, Expr, Max, Min, Mul, S, Symbol

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import BITS, Undefined, evaluate_all, to_float
from flumath.algebra.floating import FLOATING, Array, floats, gradient, jacobian_values
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.tidy import size, tidy
from flumath.analysis.confirmation import confirm, trial_values
from flumath.analysis.equilibria.at_values import SteadyState
from flumath.analysis.equilibria.equations import balance_equations
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.analysis.next_generation.in_r0 import with_r0, without_r0
from flumath.analysis.next_generation.reproduction import reproduction_value
from flumath.interpretation.disease_free import disease_free, require_values
from flumath.interpretation.ties import ties_in_derivatives
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.systems.terms import joined

_LARGEST = 1500
_LARGEST_TIDIED = 40


@step()
def sensitivity_formula(study: Study, quantity: Expr, parameter: Symbol, in_r0: bool = False) -> Expr:
    """The index of a quantity, whose states stand for their endemic values.

    Where those solve a polynomial, the index holds its unknown. With `in_r0`, an endemic quantity that is
    shorter with R0 in it has R0 in its index too.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> model = {"S": "L - b*S*I - m*S", "I": "b*S*I - g*I"}
    >>> sensitivity_formula(open_study(read_spec({"equations": model})), R0, Symbol("g"))
    -1
    """
    formula = without_r0(study, study.model.write_out(quantity))
    free = optional(disease_free, study)
    if free and not symbols_of(formula).isdisjoint(free.implicit):
        raise Unavailable("the disease-free state has no closed form")
    branch = _endemic(study) if not symbols_of(formula).isdisjoint(study.model.states) else None
    if branch:
        formula = substitute(formula, branch.formulas)
    tied = ties_in_derivatives(study, parameter)
    if tied and branch and branch.unknown:
        raise Unavailable("the endemic state has no closed form to follow the ties through")
    formula = substitute(formula, tied)
    if formula == 0:
        raise Unavailable("the quantity is zero")
    if size(formula) > _LARGEST:
        raise Unavailable("the formula is too large to be of use")
    short = with_r0(study, formula) if in_r0 and branch and not (branch.unknown or tied) else formula
    index = _index(short, parameter)
    if R0 in symbols_of(short):  # the chain rule
        index += tidy(_index(short, R0), work=1e5) * sensitivity_formula(study, R0, parameter)
    _confirm(study, formula, parameter, without_r0(study, index))
    if branch and (x := branch.unknown) and x in symbols_of(formula):  # P(x, p) = 0 gives dx/dp = -P_p/P_x
        polynomial = Add(*(c * x**k for k, c in enumerate(reversed(branch.polynomial))))
        index -= (
            _index(formula, x)
            * parameter
            * derivative(polynomial, parameter)
            / (x * derivative(polynomial, x))
        )
    return tidy(index, work=1e5) if size(index) <= _LARGEST_TIDIED and index.is_Add else index


def _endemic(study: Study) -> Branch:
    found = [branch for branch in equilibria(study).branches if branch.kind == "endemic"]
    if len(found) != 1:
        raise Unavailable("there is no single formula for the endemic equilibrium")
    return found[0]


@lru_cache(maxsize=1 << 12)
def _index(formula: Expr, p: Symbol) -> Expr:
    """The index of a product is the sum of its factors' indices, which keeps each term short."""
    if p not in symbols_of(formula):
        return S.Zero
    if formula.is_Mul:
        return Add(*(_index(factor, p) for factor in formula.args))
    if formula.is_Pow and p not in symbols_of(formula.exp):
        return formula.exp * _index(formula.base, p)
    if any(p in symbols_of(part) for part in formula.atoms(Max, Min, SpectralRadius)):
        raise Unavailable("the index of a maximum or a Perron root has no closed form")
    slope = derivative(formula, p)
    return Mul(p, tidy(slope, work=1e5) if slope.is_Add and size(slope) < 15 else slope, 1 / formula)


def _confirm(study: Study, formula: Expr, parameter: Symbol, index: Expr) -> None:
    """Check the index against a difference quotient, in enough digits for a step of 2^-80."""
    program, step_size = Program([formula]), fmpq(1, 2**80)
    for values in trial_values(study, [formula, parameter], count=1):
        try:
            at, stated = evaluate_all([parameter, index], values)
            before, after = (
                evaluate_all(program, {**values, parameter: p})[0] for p in (at, at * (1 + step_size))
            )
            with ctx.workprec(BITS):
                confirm("the index", to_float(stated), to_float((after / before - 1) / step_size), scale=1e-6)
        except (Undefined, ZeroDivisionError):
            continue


@step()
def sensitivity_values(
    study: Study,
    quantity: Expr,
    point: Point,
    steady_state: SteadyState | None = None,
    by: Symbol | None = None,
) -> dict[Symbol, float]:
    """For each parameter that the quantity may depend on; nan where it has no derivative.

    An equilibrium needs no closed form: f(x, p) = 0 gives dx/dp = -f_x^-1 f_p. With `by`, only that
    parameter's index is wanted, so no other's ties are looked at.
    """
    if R0 in symbols_of(quantity):
        reproduction_value(study, point)
    formula = without_r0(study, study.model.write_out(quantity))
    state = steady_state.values if steady_state else {}
    point = require_values(study, point, [] if state else [formula], whole_model=bool(state))
    values = {**point, **state}
    try:
        value, slopes = floats(Program([formula]), values)[0], gradient(formula, values)
    except Undefined as why:
        raise Unavailable(str(why)) from None
    if not (value and math.isfinite(value)):
        raise Unavailable("the quantity is zero or undefined at these values")
    parameters = study.model.parameters
    total = {p: slope for p, slope in slopes.items() if not p.is_Dummy and p not in state}
    moving = [_disease_free_slopes(study, point)] if any(x.is_Dummy for x in slopes) else []
    if steady_state and not state.keys().isdisjoint(slopes):
        moving.append(_equilibrium_slopes(study, point, steady_state))
    for rows in moving:
        for x in (x for x in slopes if x in rows):
            for p, slope in zip(parameters, rows[x], strict=True):
                total[p] = total.get(p, 0.0) + slopes[x] * slope
    total |= _through_ties(study, total, point, by)
    indices = {
        p: FLOATING["input"](values[p]) * total[p] / value for p in sorted(total, key=lambda p: p.name)
    }
    return {p: 0.0 if abs(index) < 1e-13 else float(index) for p, index in indices.items()}


def _through_ties(
    study: Study, slopes: Mapping[Symbol, float], point: Point, by: Symbol | None
) -> dict[Symbol, float]:
    """The total derivative by each parameter that others follow."""
    leaders = {p for formula in study.model.ties.values() for p in symbols_of(formula)}
    return {
        p: slopes.get(p, 0.0) + sum(slopes.get(x, 0.0) * gradient(f, point)[p] for x, f in tied.items())
        for p in sorted(leaders & {by} if by else leaders & {*study.model.parameters}, key=str)
        if (tied := ties_in_derivatives(study, p, point))
    }


@step()
def _equilibrium_slopes(study: Study, point: Point, steady_state: SteadyState) -> Mapping[Symbol, Array]:
    formulas = [joined(own) for own in balance_equations(study).values()]
    return _implicit_slopes(study, formulas, study.model.states, {**point, **steady_state.values})


@step()
def _disease_free_slopes(study: Study, point: Point) -> Mapping[Symbol, Array]:
    """The derivatives of the disease-free components that have no closed form."""
    free = disease_free(study)
    formulas = [substitute(study.model.rates[x], free.state) for x in free.implicit.values()]
    return _implicit_slopes(study, formulas, list(free.implicit), point) if formulas else {}


def _implicit_slopes(
    study: Study, formulas: Sequence[Expr], unknowns: Sequence[Symbol], values: Mapping[Symbol, Any]
) -> dict[Symbol, Array]:
    both = jacobian_values(Program(formulas), values, [*unknowns, *study.model.parameters])
    try:
        slopes = -np.linalg.solve(both[:, : len(unknowns)], both[:, len(unknowns) :])
    except np.linalg.LinAlgError:
        raise Unavailable("the Jacobian is singular there") from None
    return dict(zip(unknowns, slopes, strict=True))
