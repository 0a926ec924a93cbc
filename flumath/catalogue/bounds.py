"""The limit that the invariant region sets to a total of states."""

from sympy import Add, Expr

from flumath.algebra.calculus import symbols_of
from flumath.algebra.identity import vanishes
from flumath.algebra.tidy import tidy
from flumath.catalogue.scope import Scope
from flumath.study.steps import Unavailable
from flumath.syntax.tree import Node
from flumath.syntax.typed import typed
from flumath.theorems.well_posed.invariant_region import invariant_region


def bound(scope: Scope, of: Node) -> Expr:
    total = scope.scalar(of)
    bounds = [bound for bound in invariant_region(scope.study).bounds if bound.limit is not None]
    for bound in bounds:
        if vanishes(bound.total - total):
            return bound.limit
    parts = [bound for bound in bounds if symbols_of(bound.total) <= symbols_of(total)]
    if parts and vanishes(Add(*(bound.total for bound in parts)) - total):
        return tidy(Add(*(bound.limit for bound in parts)))
    raise Unavailable(f"no bound on {typed(of)} was derived")
