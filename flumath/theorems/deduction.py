"""Which theorem, if any, gives a statement under a claim's conditions."""

from typing import TypeAlias

from flumath.algebra.calculus import symbols_of
from flumath.interpretation.disease_free import disease_free
from flumath.model.prose import Prose, listed
from flumath.model.system import R0
from flumath.study.steps import Study, optional
from flumath.theorems.conditions import ABOVE, AT_MOST, BELOW, Conditions, implies, mentions_r0
from flumath.theorems.dynamics import dynamics, endemic_is_interior, needs
from flumath.theorems.methods.descartes import count, never_endemic
from flumath.theorems.methods.routh_hurwitz import routh_hurwitz
from flumath.theorems.methods.uniform_persistence import persistence
from flumath.theorems.stability.disease_free_global import disease_free_global, extinction
from flumath.theorems.stability.disease_free_local import disease_free_local, threshold_behaviour
from flumath.theorems.stability.endemic_global import attraction, endemic_global
from flumath.theorems.stability.endemic_local import endemic_local
from flumath.theorems.stability.existence import existence
from flumath.theorems.suppositions import relation
from flumath.theorems.theorem import Attempt

Deduction: TypeAlias = Prose  # why the statement follows


def proved_statement(attempt: Attempt | None) -> Deduction | None:
    return attempt.statement if attempt and attempt.has_proof else None


def of_disease_free(study: Study, predicate: str, conditions: Conditions, negated: bool) -> Deduction | None:
    threshold = optional(threshold_behaviour, study)
    if threshold is None:
        return None
    if predicate == "exists" and not negated and not disease_free(study).implicit:
        return ("Its formula makes every rate zero, and has no negative component.",)
    if predicate == "unique" and not negated and threshold.linear and threshold.asymptotic:
        return ("Without infection the equations are linear and have one equilibrium.",)
    if predicate in ("exists", "unique"):
        return None
    if (predicate == "unstable") != negated:
        return proved_statement(disease_free_local(study)) if implies(study, conditions, ABOVE) else None
    if predicate != "globally_stable" and implies(study, conditions, BELOW):
        return proved_statement(disease_free_local(study))
    return dies_out(study, conditions, settling=True)


def dies_out(study: Study, conditions: Conditions, settling: bool) -> Deduction | None:
    """That the infection dies out: by R0 alone if possible, and else with the other conditions too.

    If `settling`, every solution must tend to the disease-free state. Otherwise the proof must rule out every
    endemic state, also one in which a state that grows logistically is zero.
    """
    moving = {R0, *study.model.states}
    own = tuple(c for c in conditions if moving.isdisjoint(symbols_of(c.expression)))
    for used in dict.fromkeys(((), own)):
        found = optional(extinction, study, used)
        if (
            found
            and (found.settles if settling else not found.started or endemic_is_interior(study))
            and implies(study, conditions, AT_MOST if found.at_one else BELOW)
        ):
            return proved_statement(disease_free_global(study, *([used] if used else [])))
    return None


def of_endemic(study: Study, predicate: str, conditions: Conditions, negated: bool) -> Deduction | None:
    """A proof of `unique`, `stable` or `globally_stable` does not say that the endemic state exists."""
    if negated:
        if predicate == "unstable":
            return of_endemic(study, "stable", conditions, False)
        return absent(study, conditions)
    if predicate == "exists":
        return _exists(study, conditions)
    if predicate == "unique":
        found = optional(count, study, conditions)
        return _counted("at most one") if found and found.most <= 1 else _attracts(study, conditions)
    if predicate == "stable":
        return _stable(study, conditions)
    return _attracts(study, conditions) if predicate == "globally_stable" else None


def absent(study: Study, conditions: Conditions) -> Deduction | None:
    if never_endemic(study):
        return proved_statement(existence(study))
    counted = optional(count, study, conditions)
    if counted and counted.most == 0 and endemic_is_interior(study):
        return _counted("no")
    return dies_out(study, conditions, settling=False)


def is_absent(study: Study, conditions: Conditions) -> bool:
    return optional(dynamics, study) is not None and absent(study, conditions) is not None


def _exists(study: Study, conditions: Conditions) -> Deduction | None:
    if (found := optional(count, study, conditions)) and found.least:
        return _counted("exactly one" if found.most == 1 else "an")
    if implies(study, conditions, ABOVE) and optional(persistence, study) is not None:
        return ("The infection is uniformly persistent, so there is a positive equilibrium.",)
    return None


def _counted(amount: str) -> Deduction:
    return (f"By elimination and signs, there is {amount} equilibrium with every state positive.",)


def _above_wherever_present(study: Study, conditions: Conditions) -> bool:
    return implies(study, conditions, ABOVE) or absent(study, (*conditions, AT_MOST)) is not None


def _stable(study: Study, conditions: Conditions) -> Deduction | None:
    theorem = optional(endemic_local, study)
    if theorem and theorem.has_proof:
        attracts = None if optional(routh_hurwitz, study, ()) else optional(attraction, study)
        everywhere = optional(routh_hurwitz, study, ()) or (attracts and not attracts.above)
        if everywhere or _above_wherever_present(study, conditions):
            return proved_statement(theorem)
    if conditions and conditions != (ABOVE,) and optional(routh_hurwitz, study, conditions) is not None:
        return ("Under these conditions, every Routh-Hurwitz condition holds at each positive equilibrium.",)
    return None


def _attracts(study: Study, conditions: Conditions) -> Deduction | None:
    found = optional(attraction, study)
    if found and (not found.above or _above_wherever_present(study, conditions)):
        return proved_statement(optional(endemic_global, study))
    return None


def nearest_theorem(study: Study, predicate: str, subject: str) -> Prose:
    """For a statement that is not proved: what is proved that comes nearest to it."""
    if optional(dynamics, study) is None:
        return ()
    found = None
    if subject == "endemic" and of_endemic(study, predicate, (ABOVE,), False):
        prove = {"stable": endemic_local, "globally_stable": endemic_global}.get(predicate, existence)
        found = proved_statement(optional(prove, study))
    elif subject != "endemic" and predicate == "globally_stable":
        found = dies_out(study, (BELOW,), settling=False)
    elif subject != "endemic" and "stable" in predicate:
        found = proved_statement(optional(disease_free_local, study))
    supposing: Prose = (", supposing ", *listed([*map(relation, needs(study))])) if needs(study) else ()
    return (" What is proved is this", *supposing, ". ", *found) if found else ()


def asserts_existence(predicate: str, conditions: Conditions) -> bool:
    """A statement with a condition on R0 also says that the endemic state exists. Others presume it."""
    return predicate == "exists" or mentions_r0(conditions)
