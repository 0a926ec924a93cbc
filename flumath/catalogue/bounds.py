"""The limit that the invariant region sets to a total of states."""

from sympy import Add, Expr, S

from flumath.algebra.calculus import symbols_of
from flumath.algebra.graph import reachable
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.tidy import tidy
from flumath.catalogue.scope import Scope
from flumath.interpretation.special_cases import special_case
from flumath.study.steps import Study, Unavailable, optional
from flumath.syntax.tree import Node
from flumath.syntax.typed import typed
from flumath.theorems.suppositions import waived, without
from flumath.theorems.well_posed.invariant_region import invariant_region


def bound(scope: Scope, of: Node) -> Expr:
    total = scope.scalar(of)
    study = _upstream(scope.study, total) if waived(scope.study) else scope.study
    bounds = [bound for bound in invariant_region(study).bounds if bound.limit is not None]
    for bound in bounds:
        if vanishes(bound.total - total):
            return bound.limit
    parts = [bound for bound in bounds if symbols_of(bound.total) <= symbols_of(total)]
    if parts and vanishes(Add(*(bound.total for bound in parts)) - total):
        return tidy(Add(*(bound.limit for bound in parts)))
    raise Unavailable(f"no bound on {typed(of)} was derived")


def _upstream(study: Study, total: Expr) -> Study:
    """Without the states that have no effect on the total, and so without what only they need."""
    rates = study.model.rates
    causes = {x: [y for y in rates if y in symbols_of(rate)] for x, rate in rates.items()}
    own = symbols_of(total).intersection(rates)
    idle = Point(dict.fromkeys(rates.keys() - own.union(reachable(causes, own)), S.Zero))
    smaller = optional(special_case, study, idle) if idle else None
    return without(smaller, waived(study)) if smaller else study
