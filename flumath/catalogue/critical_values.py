"""The value of a parameter at which R0 = 1."""

from typing import Any

from sympy import Expr, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Real
from flumath.algebra.point import Point
from flumath.algebra.rational import Field
from flumath.algebra.rational import coefficients as powers
from flumath.algebra.tidy import written
from flumath.analysis.critical_values import threshold, threshold_at
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.catalogue.scope import Scope
from flumath.catalogue.values import Deferred
from flumath.study.steps import Unavailable


def critical_value(scope: Scope, parameter: Symbol) -> Expr:
    study = scope.study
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
    """Solve a paper's own R0 = 1, where R0 or its square is linear in the parameter."""
    for equation in (reproduction - 1, reproduction**2 - 1):
        field = Field.of(equation)
        if parameter in field and not any(g.args and parameter in symbols_of(g) for g in field.generators):
            parts = powers(field.convert(equation).num, field.index(parameter))
            if len(parts) == 2:
                return written(field.ratio(-parts[0], parts[1]))
    raise Unavailable(f"the stated R0 could not be solved for {parameter}")
