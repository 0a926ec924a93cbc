"""Whether a value such as `q: 1 - p` ties q to p, or only gives q its number."""

from collections.abc import Mapping

from sympy import Expr, Symbol

from flumath.algebra.point import Point
from flumath.study.steps import Study, step


@step()
def ties(study: Study, point: Point | None = None) -> Mapping[Symbol, Expr]:
    """The parameters that follow others in formulas and statements, each in the parameters that are free."""
    return {}


@step()
def ties_in_derivatives(study: Study, parameter: Symbol, point: Point | None = None) -> Mapping[Symbol, Expr]:
    """The parameters that move with this one in a sensitivity or a trend."""
    return {}
