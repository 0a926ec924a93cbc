"""The values that a claim speaks of: those that meet its `if`, its ties and what it is granted."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import empty, example
from flumath.catalogue.bifurcation import critical
from flumath.catalogue.scope import Scope
from flumath.claims.comparing.identities import linear_solution
from flumath.claims.granted import granted
from flumath.model.claims import Claim
from flumath.study.steps import Study, Unavailable
from flumath.syntax.tree import Comparison, Conjunction, Name, Node, names_in, walk

_OF_BIFURCATION = {"bifurcation", "bifurcation.a", "bifurcation.b"}


def admissible(scope: Scope, claim: Claim, tied: Point, side: Callable[[Node], Expr]) -> tuple[Point, Region]:
    """The parameters that are fixed, and the region of the others. `side` reads a side of a comparison."""
    study, control = scope.study, scope.study.spec.experiments.control
    region = study.model.region
    region = replace(region, signed=region.signed | set(control.adjoints if control else ()))
    fixed = {x: substitute(value, claim.changes) for x, value in tied.items()}
    region = region.where(*(need for pair in fixed.items() for need in in_range(region, *pair)))
    fixed |= claim.changes
    parts = comparisons(claim.condition)
    if _is_at_threshold(claim):
        at_one = critical(scope)
        fixed[at_one.parameter] = substitute(at_one.critical, fixed)
        region = region.where(Inequality(at_one.critical))
        parts = tuple(part for part in parts if Name("R0") not in walk(part))
    for part in parts:
        left, right = side(part.left), side(part.right)
        if part.relation != "=":
            excess = left - right if ">" in part.relation else right - left
            region = region.where(Inequality(excess, "=" not in part.relation))
            continue
        equation = substitute(left - right, fixed)
        names = sorted(symbols_of(equation), key=lambda x: (x != left, x in region.fractions, x.name))
        if (solved := linear_solution(equation, names, region)) is None:
            raise Unavailable("the equality in its condition could not be solved for a parameter")
        x, value = solved
        fixed = {y: substitute(old, {x: value}) for y, old in fixed.items()} | {x: value}
        region = region.where(*in_range(region, x, value))
    constraints = (replace(c, expression=substitute(c.expression, fixed)) for c in region.constraints)
    region = replace(region, constraints=(*constraints, *_granted(study, claim, fixed)))
    if parts and not is_inhabited(region, study.values):
        found = "meet" if empty(region) else "were found that meet"
        raise Unavailable(f"no admissible values {found} its condition")
    return Point(fixed), region


def conjuncts(node: Node | None) -> tuple[Node, ...]:
    if isinstance(node, Conjunction):
        return tuple(found for part in node.parts for found in conjuncts(part))
    return () if node is None else (node,)


def comparisons(condition: Node | None) -> tuple[Comparison, ...]:
    """The parts of an `if`."""
    return tuple(part for part in conjuncts(condition) if isinstance(part, Comparison))


def is_inhabited(region: Region, prefer: Point) -> bool:
    """True is shown by an example. A proof about no values at all is no proof of a claim."""
    return next(region.samples((), tries=20), None) is not None or example(region, (), prefer) is not None


def in_range(region: Region, x: Symbol, value: Expr) -> list[Inequality]:
    """That a parameter which is given by a formula is admissible."""
    bounds = (value, 1 - value) if x in region.fractions else (value,)
    return [] if value.is_number or x in region.signed else [*map(Inequality, bounds)]


def _is_at_threshold(claim: Claim) -> bool:
    """The bifurcation is at R0 = 1, so throughout the claim its parameter has the critical value."""
    subject = claim.of or claim.holds
    return subject is not None and not _OF_BIFURCATION.isdisjoint(names_in(subject))


def _granted(study: Study, claim: Claim, fixed: Mapping[Symbol, Expr]) -> Iterator[Inequality]:
    for supposition in granted(study, claim):
        assert supposition.condition is not None
        with suppress(Undefined):
            if symbols_of(left := substitute(supposition.condition.expression, fixed)):
                study.suppose(supposition)
                yield replace(supposition.condition, expression=left)
