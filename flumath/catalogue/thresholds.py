"""Control thresholds, invasion and type numbers, the bifurcation at R0 = 1, and bounds on populations."""

from collections.abc import Callable
from typing import Any

from sympy import Add, Expr, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Real
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.rational import Field
from flumath.algebra.rational import coefficients as powers
from flumath.algebra.tidy import tidy, written
from flumath.analysis.critical_values import threshold, threshold_at
from flumath.analysis.next_generation.invasion import invasion_of
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.analysis.next_generation.type_reproduction import type_reproduction
from flumath.catalogue.dynamics import estimated, parameter_of
from flumath.catalogue.equilibria import state_of
from flumath.catalogue.scope import Place, Scope
from flumath.catalogue.values import Deferred, Value
from flumath.interpretation.infected import infected
from flumath.numerics.estimate import Estimate
from flumath.study.steps import Unavailable
from flumath.syntax.tree import Node
from flumath.syntax.typed import typed
from flumath.theorems.bifurcation.closed_form import Coefficients, coefficients
from flumath.theorems.bifurcation.direction import direction
from flumath.theorems.well_posed.invariant_region import invariant_region


def _threshold(scope: Scope, of: Node) -> Expr:
    study, parameter = scope.study, parameter_of(scope, of)
    if scope.premises and (stated := scope.named("R0")) != reproduction_number(study).formula:
        return _solved(stated, parameter)

    def formula() -> Expr:
        if (found := threshold(study, parameter).formula) is None:
            raise Unavailable(f"the threshold of {parameter} has no closed form")
        return found

    def value(point: Point, _: Any) -> Real:
        if (found := threshold_at(study, parameter, point).value) is None:
            raise Unavailable(f"no value of {parameter} was found at which R0 = 1")
        return found

    return scope.defer("threshold", Deferred(value, formula))


def _solved(reproduction: Expr, parameter: Symbol) -> Expr:
    """For a paper's own R0, where that or its square gives a linear equation."""
    for equation in (reproduction - 1, reproduction**2 - 1):
        field = Field.of(equation)
        if parameter in field and not any(g.args and parameter in symbols_of(g) for g in field.generators):
            parts = powers(field.convert(equation).num, field.index(parameter))
            if len(parts) == 2:
                return written(field.ratio(-parts[0], parts[1]))
    raise Unavailable(f"the stated R0 could not be solved for {parameter}")


def _invasion(scope: Scope, invader: Node) -> Expr:
    study = scope.study
    found = invasion_of(study, state_of(scope, invader), study.values)
    scope.enter(Place("boundary", frozenset(found.resident), frozenset(infected(study)) - {*found.resident}))
    return substitute(found.in_states, scope.stars)


def _bound(scope: Scope, of: Node) -> Expr:
    """The limit that the invariant region sets to a total of states."""
    total = scope.scalar(of)
    bounds = [bound for bound in invariant_region(scope.study).bounds if bound.limit is not None]
    for bound in bounds:
        if vanishes(bound.total - total):
            return bound.limit
    parts = [bound for bound in bounds if symbols_of(bound.total) <= symbols_of(total)]
    if parts and vanishes(Add(*(bound.total for bound in parts)) - total):
        return tidy(Add(*(bound.limit for bound in parts)))
    raise Unavailable(f"no bound on {typed(of)} was derived")


def critical(scope: Scope) -> Coefficients:
    if len(reproduction_number(scope.study).blocks) != 1:
        raise Unavailable("R0 is the largest of several numbers, each with a bifurcation of its own")
    return coefficients(scope.study, 0)


def _coefficient(name: str) -> Callable[[Scope], Expr]:
    def entry(scope: Scope) -> Expr:
        found = critical(scope)
        return tidy(substitute(getattr(found, name), {found.parameter: found.critical}))

    return entry


def _saddle_node(scope: Scope) -> Expr:
    def estimate(point: Point) -> Estimate:
        if (fold := direction(scope.study, point).fold) is None:
            raise Unavailable("no saddle-node was found below R0 = 1 at these values")
        return Estimate(fold.reproduction, 1e-8)

    return estimated(scope, "R0 at the saddle-node", estimate)


ENTRIES: dict[str, Callable[..., Value]] = {
    "threshold": _threshold,
    "invasion": _invasion,
    "type_reproduction": lambda scope, *states: (
        type_reproduction(scope.study, tuple(state_of(scope, x) for x in states)).formula
    ),
    "bound": _bound,
    "bifurcation.a": _coefficient("a"),
    "bifurcation.b": _coefficient("b"),
    "bifurcation.saddle_node": _saddle_node,
}
