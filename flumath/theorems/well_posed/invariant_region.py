"""A bounded region that solutions do not leave, and approach."""

from dataclasses import dataclass

from sympy import Eq, Le, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.region import Inequality
from flumath.model.prose import Prose, listed, say
from flumath.study.steps import Study, step
from flumath.theorems.suppositions import suppose
from flumath.theorems.theorem import Attempt, Step, rate_of
from flumath.theorems.well_posed.balance import balances
from flumath.theorems.well_posed.bounds import Bound, find_bounds, initial
from flumath.theorems.well_posed.positivity import positivity, suppose_start

_MOST_SHOWN = 6
_LONGEST_SUM = 12


@dataclass(frozen=True)
class InvariantRegion:
    bounds: tuple[Bound, ...]
    unbounded: tuple[Symbol, ...]  # no bound was found
    assumed: tuple[Inequality, ...]  # of the parameters, beyond their being admissible
    attempt: Attempt


@step("the invariant region")
def invariant_region(study: Study) -> InvariantRegion:
    bounds = find_bounds(study)
    bounded = frozenset().union(*(symbols_of(bound.total) for bound in bounds))
    unbounded = tuple(x for x in study.model.states if x not in bounded)
    assumed = tuple(
        dict.fromkeys((*positivity(study).assumed, *(c for bound in bounds for c in bound.assumed)))
    )
    return InvariantRegion(bounds, unbounded, assumed, _theorem(study, bounds, unbounded, assumed))


def _theorem(
    study: Study, bounds: tuple[Bound, ...], unbounded: tuple[Symbol, ...], assumed: tuple[Inequality, ...]
) -> Attempt:
    key, title = "invariant-region", "Invariant region"
    if not bounds:
        reason = ("No weighted sum of the states was found whose growth is at most affine or logistic.",)
        return Attempt(key, title, ("Every non-negative solution is bounded.",), reason=reason)
    for condition in assumed:
        suppose(study, condition)
    if not positivity(study).attempt.has_proof:
        suppose(study, ("solutions stay non-negative",))
    shown = bounds[:_MOST_SHOWN]
    limits = [Le(b.name, initial(b.name) if b.limit is None else b.limit, evaluate=False) for b in shown]
    named = {*study.model.definitions, *(b.name for b in balances(study) if len(b.states) > _LONGEST_SUM)}
    new = [Eq(b.name, b.total, evaluate=False) for b in shown if b.name != b.total and b.name not in named]
    statement: Prose = (
        *(("Let ", *listed(new), ". ") if new else ()),
        "The non-negative states with ",
        *listed(limits),
    )
    if len(bounds) > len(shown):
        statement += (f", and {len(bounds) - len(shown)} more such bounds,",)
    attracting = any(b.limit is not None and b.comparison is not None for b in bounds)
    if attracting:
        suppose_start(study)
    statement += (
        " form a positively invariant set",
        ", which every solution approaches. " if attracting else ". ",
    )
    if unbounded:
        more = f" and {len(unbounded) - _MOST_SHOWN} more" * (len(unbounded) > _MOST_SHOWN)
        statement += ("No bound was found for ", *listed(unbounded[:_MOST_SHOWN]), more, ".")
    else:
        statement += ("In particular, solutions are bounded.",)
    steps = [_step(bound) for bound in shown if bound.comparison is not None]
    if len(steps) < len(shown):
        steps.insert(
            0, Step(("The domain in the theorem on positivity is invariant, and bounds its states.",))
        )
    if len(bounds) > len(shown):
        steps.append(Step(("The other bounds are found in the same way.",)))
    method = "the comparison theorem for differential inequalities" if attracting else ""
    return Attempt(key, title, statement, method).with_proof(*steps)


def _step(bound: Bound) -> Step:
    slope = (Eq if bound.exact else Le)(rate_of(bound.name), bound.comparison, evaluate=False)
    if bound.limit is None:
        end: Prose = (", so ", bound.name, " is constant." if bound.exact else " does not increase.")
    else:
        end = say(
            ", so {} cannot cross {} upwards, and its upper limit is at most that.", bound.name, bound.limit
        )
    opening = (
        "We have "
        if bound.exact
        else "Within the bounds so far, "
        if bound.driven
        else "As no state is negative, "
    )
    return Step((opening, slope, *end), certificate=bound.certificate)
