"""Deciding `stable`, `unstable`, `exists`, `unique` and `globally_stable` of an equilibrium.

A theorem proves a statement for all admissible values. The certified equilibria at one point refute it.
"""

from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeAlias

from flumath.algebra.budget import OverBudget
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.algebra.signs import empty, example
from flumath.interpretation.disease_free import complete
from flumath.model.prose import Prose, listed
from flumath.study.evidence import Counterexample, Evidence, Open, Proof
from flumath.study.grounds import Supposition
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.study.witness import fault_in
from flumath.theorems.conditions import (
    ABOVE,
    AT_MOST,
    BELOW,
    Conditions,
    has_threshold,
    regions,
    sorted_needs,
    without_known_factors,
)
from flumath.theorems.counterexamples.facts import conditions_met
from flumath.theorems.counterexamples.observation import (
    Observation,
    observe_disease_free,
    observe_endemic,
    side_at,
)
from flumath.theorems.counterexamples.search import candidates, unknowns
from flumath.theorems.deduction import (
    Deduction,
    asserts_existence,
    is_absent,
    nearest_theorem,
    of_disease_free,
    of_endemic,
)
from flumath.theorems.dynamics import dynamics, endemic_is_interior
from flumath.theorems.suppositions import hypothesis, trial, without

_MOST_POINTS = 30
_WORK = 2e4


@dataclass(frozen=True)
class Decision:
    evidence: Evidence
    reason: Prose
    holds_if: Conditions = ()  # where it is not proved as stated: it is with these conditions added

    @property
    def holds(self) -> bool | None:
        """What the evidence points to. Only the door may turn a counterexample into an accusation."""
        return None if isinstance(self.evidence, Open) else isinstance(self.evidence, Proof)

    @property
    def witness(self) -> Point | None:
        return self.evidence.point if isinstance(self.evidence, Counterexample) else None


_Supposing: TypeAlias = tuple[Decision, tuple[Supposition, ...]]


@dataclass(frozen=True)
class _Statement:
    predicate: str
    subject: str
    negated: bool

    @property
    def presumes_endemic(self) -> bool:
        """It says something of the endemic state, other than whether there is one."""
        return self.subject == "endemic" and (
            self.predicate == "unstable" if self.negated else self.predicate != "exists"
        )

    def observe(self, study: Study, point: Point) -> Observation:
        look = observe_endemic if self.subject == "endemic" else observe_disease_free
        found = look(study, self.predicate, point)
        return replace(found, holds=None if found.holds is None else found.holds != self.negated)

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
    """At the point, or else for all admissible values that meet the conditions, which may hold R0.

    A proof supposes only what is granted. One that needs more is of a weaker statement, and gives `holds_if`.
    """
    statement = _Statement(predicate, subject, negated)
    try:
        with trial(study):
            if point is None:
                found, supposed = _everywhere(study, statement, tuple(conditions))
            else:
                found, supposed = _at_point(study, statement, point)
    except (Unavailable, OverBudget) as obstacle:
        return Decision(Open(), (f"It could not be decided: {obstacle}.",))
    for supposition in supposed:
        study.suppose(supposition)
    return found


@step()
def _at_point(study: Study, statement: _Statement, values: Point) -> _Supposing:
    point = complete(study, values)
    if missing := [x for x in study.model.parameters if x not in point]:
        return Decision(Open(), ("There is no value for ", *listed(missing), ".")), ()
    seen = statement.observe(study, point)
    if seen.holds is False:
        own = Point({x: point[x] for x in unknowns(study) if x in point})
        return Decision(Counterexample(own, seen.facts), seen.reason), ()
    if seen.holds:
        if fault := fault_in(study, point, seen.facts):
            raise Unavailable(fault)
        return Decision(Proof(), seen.reason), ()
    side = side_at(study, point)  # it is known only where the theorems' needs are met
    if side is not None and not seen.absent and study.model.region.contains(point):
        conditions = {1: (ABOVE,), -1: (BELOW,), 0: (AT_MOST,)}[side]
        exists = statement.presumes_endemic and endemic_is_interior(study) and _endemic_at(study, point)
        if proof := _proved(study, statement, conditions, exists):
            return proof
    reason = seen.reason or ("The equilibria at these values do not settle it, and no theorem does.",)
    return Decision(Open(), reason), ()


def _endemic_at(study: Study, point: Point) -> bool:
    return bool(observe_endemic(study, "exists", point).holds)


@step()
def _everywhere(study: Study, statement: _Statement, conditions: Conditions) -> _Supposing:
    granted, extra = sorted_needs(
        study, conditions, statement.subject != "endemic" and statement.predicate != "exists"
    )
    bare = without(study, extra)
    if conditions and all(map(empty, regions(bare, conditions))):
        return Decision(Open(), ("No admissible values meet the conditions.",)), ()
    presumed = not asserts_existence(statement.predicate, conditions)
    proof = _proved(study, statement, conditions, presumed)
    if not proof or not _has_instance(study, statement, conditions):
        found = _refuted(study, statement, [conditions], presumed)
        if extra and found.holds is None:
            return _everywhere(bare, statement, conditions)
        nearest = () if statement.negated else nearest_theorem(study, statement.predicate, statement.subject)
        return replace(found, reason=(*found.reason, *nearest)), ()
    # It remains to settle the statement where one of the proof's extra conditions fails.
    decision, supposed = proof
    open_cases = []
    for case in ((*conditions, need.negated()) for need in extra):
        if all(map(empty, regions(bare, case))):
            continue
        if more := _proved(bare, statement, case, presumed):
            supposed += more[1]
        elif not (statement.presumes_endemic and presumed and is_absent(bare, case)):
            open_cases.append(case)
    if not open_cases:
        return decision, (*(hypothesis(need, granted=True) for need in granted), *supposed)
    found = _refuted(bare, statement, open_cases, presumed)
    holds_if = tuple(without_known_factors(need, regions(bare, conditions), _WORK) for need in extra)
    return replace(found, holds_if=holds_if), ()


def _proved(study: Study, statement: _Statement, conditions: Conditions, exists: bool) -> _Supposing | None:
    """Under the study's needs. `exists` says that the endemic state is known or presumed to exist."""
    with trial(study) as grounds:
        if not (reason := statement.deduce(study, conditions)):
            return None
    supposed = [ground for ground in grounds if isinstance(ground, Supposition) and ground.granted]
    if statement.presumes_endemic:
        interior = endemic_is_interior(study)
        if not of_endemic(study, "exists", conditions, False):
            # Where no equilibrium is positive, the endemic state may be one that the theorems do not cover.
            if not (exists and interior):
                return None
            supposed.append(hypothesis(("the endemic state exists",), granted=True))
        if not interior:
            reason += (" The endemic state is taken to be the one with every state positive.",)
    return Decision(Proof(), reason), tuple(supposed)


def _has_instance(study: Study, statement: _Statement, conditions: Conditions) -> bool:
    """Whether some values meet the conditions and have the equilibrium, so that a proof is not empty."""

    def can_be_met(wanted: Conditions) -> bool:
        return not wanted or any(example(r, prefer=study.values) is not None for r in regions(study, wanted))

    if not statement.presumes_endemic or of_endemic(study, "exists", conditions, False):
        return can_be_met(conditions)
    above = (*conditions, ABOVE)
    if has_threshold(study) and of_endemic(study, "exists", above, False) and can_be_met(above):
        return True
    points = islice(candidates(study, conditions, False, broad=True), _MOST_POINTS)
    return not is_absent(study, conditions) and any(_endemic_at(study, point) for point in points)


def _refuted(study: Study, statement: _Statement, open_cases: list[Conditions], presumed: bool) -> Decision:
    """A counterexample, or what was tried. If the endemic state is `presumed`, its absence is none."""
    unstable = statement.subject == "endemic" and statement.predicate not in ("exists", "unstable")
    remark: Prose = ()
    examined = 0
    for case in open_cases:
        for point in islice(candidates(study, case, unstable, broad=True), _MOST_POINTS):
            seen, examined = statement.observe(study, point), examined + 1
            if seen.holds is False and not (presumed and seen.absent) and side_at(study, point) != 0:
                facts = (*conditions_met(study, case, point), *seen.facts)
                return Decision(Counterexample(point, facts), seen.reason)
            if seen.holds is None and not remark and seen.reason:
                remark = (" One set of values neither bears it out nor refutes it. ", *seen.reason)
    tried = "a search found no values at which it fails" if examined else "no values were found to try it at"
    return Decision(Open(), (f"No theorem that flumath proved gives it, and {tried}.", *remark))
