"""The bifurcation at R0 = 1: its coefficients a and b, and R0 at the saddle-node."""

from sympy import Expr

from flumath.algebra.calculus import substitute
from flumath.algebra.point import Point
from flumath.algebra.tidy import tidy
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.catalogue.scope import Scope
from flumath.numerics.estimate import Estimate
from flumath.study.steps import Study, Unavailable
from flumath.theorems.bifurcation.closed_form import Coefficients, coefficients
from flumath.theorems.bifurcation.direction import direction


def critical(scope: Scope) -> Coefficients:
    if len(reproduction_number(scope.study).blocks) != 1:
        raise Unavailable("R0 is the largest of several numbers, each with a bifurcation of its own")
    return coefficients(scope.study, 0)


def a(scope: Scope) -> Expr:
    found = critical(scope)
    return tidy(substitute(found.a, {found.parameter: found.critical}))


def b(scope: Scope) -> Expr:
    found = critical(scope)
    return tidy(substitute(found.b, {found.parameter: found.critical}))


def fold(study: Study, point: Point) -> Estimate:
    if (found := direction(study, point).fold) is None:
        raise Unavailable("no saddle-node was found below R0 = 1 at these values")
    return Estimate(found.reproduction, 1e-8)
