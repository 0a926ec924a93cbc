"""Deciding `stable`, `unstable`, `exists`, `unique` and `globally_stable` of an equilibrium.

A theorem proves a statement for all admissible values. The certified equilibria at one point refute it.
"""

from dataclasses import dataclass
from itertools import islice

from flumath.algebra.budget import OverBudget
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.algebra.signs import empty
from flumath.interpretation.disease_free import complete
from flumath.model.prose import Prose, listed
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.theorems.conditions import ABOVE, AT_MOST, BELOW, Conditions, hypotheses, regions
from flumath.theorems.counterexamples.observation import (
    Observation,
    observe_disease_free,
    observe_endemic,
    side_at,
)
from flumath.theorems.counterexamples.search import candidates, unknowns
from flumath.theorems.deduction import (
    Deduction,
    absent,
    asserts_existence,
    dies_out,
    of_disease_free,
    of_endemic,
)
from flumath.theorems.dynamics import dynamics, endemic_is_interior, needs
from flumath.theorems.theorem import Theorem

PREDICATES = ("stable", "unstable", "exists", "unique", "globally_stable")
_MOST_POINTS = 30


@dataclass(frozen=True)
class Decision:
    holds: bool | None
    reason: Prose
    witness: Point | None = None
    theorem: Theorem | None = None


@dataclass(frozen=True)
class _Statement:
    predicate: str
    subject: str
    negated: bool

    def observe(self, study: Study, point: Point) -> Observation:
        look = observe_endemic if self.subject == "endemic" else observe_disease_free
        found = look(study, self.predicate, point)
        return Observation(
            None if found.holds is None else found.holds != self.negated, found.reason, found.absent
        )

    def deduce(self, study: Study, conditions: Conditions) -> Deduction | None:
        if optional(dynamics, study) is None:
            return None
        derive = of_endemic if self.subject == "endemic" else of_disease_free
        return derive(study, self.predicate, conditions, self.negated)


def decide(
    study: Study,
    predicate: str,
    subject: str,
    conditions: tuple[Inequality, ...] = (),
    point: Point | None = None,
    *,
    negated: bool = False,
) -> Decision:
    """At the point, or else for all admissible values that meet the conditions, which may hold R0."""
    statement = _Statement(predicate, subject, negated)
    try:
        if point is None:
            return _everywhere(study, statement, tuple(conditions))
        return _at_point(study, statement, point)
    except (Unavailable, OverBudget) as obstacle:
        return Decision(None, (f"It could not be decided: {obstacle}.",))


@step()
def _at_point(study: Study, statement: _Statement, values: Point) -> Decision:
    point = complete(study, values)
    if missing := [x for x in study.model.parameters if x not in point]:
        return Decision(None, ("There is no value for ", *listed(missing), "."))
    seen = statement.observe(study, point)
    if seen.holds is not None:
        own = Point({x: point[x] for x in unknowns(study) if x in point})
        return Decision(seen.holds, seen.reason, None if seen.holds else own)
    side = side_at(study, point)
    if side is not None and not seen.absent and study.model.region.contains(point):
        conditions = {1: (ABOVE,), -1: (BELOW,), 0: (AT_MOST,)}[side]
        if proof := _proved(study, statement, conditions, exists=_seen_to_exist(study, statement, point)):
            return proof
    return Decision(
        None, seen.reason or ("The equilibria at these values do not settle it, and no theorem does.",)
    )


def _seen_to_exist(study: Study, statement: _Statement, point: Point) -> bool:
    return (
        statement.subject == "endemic"
        and endemic_is_interior(study)
        and bool(observe_endemic(study, "exists", point).holds)
    )


@step()
def _everywhere(study: Study, statement: _Statement, conditions: Conditions) -> Decision:
    if conditions and all(map(empty, regions(study, conditions))):
        return Decision(None, ("No admissible values meet the conditions.",))
    asserted = asserts_existence(statement.predicate, conditions)
    intended = all(need.holds_at(study.values) is not False for need in needs(study))
    if intended and (proof := _proved(study, statement, conditions, exists=not asserted)):
        return proof
    unstable = statement.subject == "endemic" and statement.predicate in (
        "stable",
        "unique",
        "globally_stable",
    )
    remark: Prose = ()
    refutable = (
        statement.subject == "endemic" or statement.predicate not in ("exists", "unique") or statement.negated
    )
    for point in islice(candidates(study, conditions, unstable, broad=True), _MOST_POINTS * refutable):
        seen = statement.observe(study, point)
        if seen.holds is False and (asserted or not seen.absent) and side_at(study, point) != 0:
            return Decision(False, (*seen.reason, *_partly(study, statement, conditions)), point)
        if seen.holds is None and not remark and seen.reason:
            remark = (
                " At one set of values that meet the conditions, it is open to two readings. ",
                *seen.reason,
            )
    tried = "No theorem that flumath proved gives it, and a search found no values at which it fails."
    return Decision(None, (tried, *_partly(study, statement, conditions), *remark))


def _proved(study: Study, statement: _Statement, conditions: Conditions, exists: bool) -> Decision | None:
    """`exists` says that the endemic state is known, or may be presumed, to exist."""
    if not (found := statement.deduce(study, conditions)):
        return None
    notes: Prose = ()
    if statement.subject == "endemic" and statement.predicate != "exists" and not statement.negated:
        if not of_endemic(study, "exists", conditions, False):
            if not exists or absent(study, conditions):
                return None
            notes = (" The statement is read as being about the endemic state wherever it exists.",)
        if not endemic_is_interior(study):
            notes += (" The endemic state is taken to be the one with every state positive.",)
    assumed = found.theorem.hypotheses if found.theorem else hypotheses(study)
    for place, hypothesis in enumerate(assumed):
        notes += (" It is supposed that " if place == 0 else ", and that ", *hypothesis)
    return Decision(True, (*found.reason, *notes, *["."] * bool(assumed)), theorem=found.theorem)


def _partly(study: Study, statement: _Statement, conditions: Conditions) -> Prose:
    """The nearest thing to the statement that is proved."""
    if statement.negated or optional(dynamics, study) is None:
        return ()
    if statement.subject == "endemic":
        found = statement.deduce(study, conditions) or statement.deduce(study, (ABOVE,))
    elif statement.predicate == "globally_stable":
        found = dies_out(study, (BELOW,), settling=False)
    else:
        found = statement.deduce(study, (BELOW if statement.predicate == "stable" else ABOVE,))
    proved = found and found.theorem and found.theorem.holds
    return (
        (" What is proved is this. ", *found.theorem.statement) if found and found.theorem and proved else ()
    )
