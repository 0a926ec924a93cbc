"""What the exactly computed equilibria at one point say of a statement."""

from dataclasses import dataclass

from flumath.algebra.evaluate import Undefined, evaluate_all, sign, to_float
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.analysis.equilibria.at_values import SteadyState, SteadyStates
from flumath.analysis.next_generation.reproduction import reproduction_value
from flumath.interpretation.disease_free import disease_free
from flumath.model.prose import Prose, say
from flumath.study.steps import Study, optional
from flumath.study.witness import Fact, Holds
from flumath.theorems.conditions import met
from flumath.theorems.counterexamples.facts import at_rest, threshold_at
from flumath.theorems.counterexamples.search import (
    RIVAL,
    Sighting,
    described,
    endemic,
    equilibria_at,
    growth,
    interior,
    lasting_infection,
    persisting,
    repels,
    reproduction_at,
    rivalry,
    with_infection,
)
from flumath.theorems.dynamics import needs
from flumath.theorems.stability.disease_free_local import threshold_behaviour


@dataclass(frozen=True)
class Observation:
    holds: bool | None
    reason: Prose
    facts: tuple[Fact, ...] = ()
    absent: bool = False  # the statement is about an endemic state, and there is none


def side_at(study: Study, point: Point) -> int | None:
    """The sign of R0 - 1, where R0 is defined."""
    value = optional(reproduction_value, study, point) if met(study, needs(study), point) else None
    return None if value is None else sign(value - 1)


def observe_disease_free(study: Study, predicate: str, point: Point) -> Observation:
    opening, found = reproduction_at(study, point), equilibria_at(study, point)
    state = _chosen(study, found, point) if found else None
    if predicate == "exists":
        if state:
            return Observation(True, (*opening, "it has ", *described(state), "."), at_rest([state]))
        return _infeasible(study, point)
    if predicate == "unique":
        return _only_disease_free(study, found, opening) if found and state else _SILENT
    if not state and _infeasible(study, point).holds is False:
        return _SILENT  # a statement on its stability is granted that it is feasible
    applies = optional(threshold_behaviour, study) is not None and study.model.region.contains(point)
    side = side_at(study, point) if applies else None
    facts = (*at_rest([state] if state else []), *(threshold_at(study, point) if side else ()))
    if side == 1 or (state and repels(state)):
        why: Prose = (": its Jacobian has ", *growth(state)) if state else ()
        return Observation(
            predicate == "unstable", (*opening, "the disease-free state is unstable", *why, "."), facts
        )
    if predicate == "globally_stable":
        if found and (other := lasting_infection(study).pick(found)):
            return Observation(False, persisting(study, Sighting(point, found, other)), at_rest([other]))
    elif side == -1 or (state and state.certified and state.stable):
        return Observation(
            predicate == "stable", (*opening, "the disease-free state is locally stable."), facts
        )
    return _SILENT


def _infeasible(study: Study, point: Point) -> Observation:
    for x, value in disease_free(study).state.items():
        if (negative := Inequality(-value)).holds_at(point):
            return Observation(
                False, ("There the formula for the disease-free ", x, " is negative."), (Holds(negative),)
            )
    return _SILENT


def _chosen(study: Study, found: SteadyStates, point: Point) -> SteadyState | None:
    """The disease-free state at which R0 is taken."""
    kept = found.states[0].values if found.states else {}
    formulas = {x: value for x, value in disease_free(study).state.items() if x in kept}
    try:
        values = dict(zip(formulas, map(to_float, evaluate_all(formulas.values(), point)), strict=True))
    except (Undefined, KeyError):
        return None
    for state in found.states:
        gaps = (
            abs(to_float(value) - values[x]) <= 1e-9 * abs(values[x]) for x, value in state.values.items()
        )
        if state.kind == "disease-free" and all(gaps):
            return state
    return None


def _only_disease_free(study: Study, found: SteadyStates, opening: Prose) -> Observation:
    """Never false: an author who calls it unique does not count equilibria with a population extinct."""
    free = [state for state in found.states if state.kind == "disease-free"]
    if found.complete and len(free) == 1 and not disease_free(study).family:
        return Observation(True, (*opening, "only one equilibrium is free of disease."))
    return Observation(None, ("Other equilibria without disease exist, or were not excluded.",))


def observe_endemic(study: Study, predicate: str, point: Point) -> Observation:
    opening, found = reproduction_at(study, point), equilibria_at(study, point)
    if found is None:
        return _SILENT
    states = endemic(found)
    if not states:
        if not found.complete or any(state.kind == "endemic" for state in found.states):
            return _SILENT
        holds = None if predicate == "unstable" else False
        return Observation(holds, (*opening, *_without_endemic(found)), absent=True)
    if predicate == "exists":
        return Observation(
            True, (*opening, "an endemic equilibrium has ", *described(states[-1]), "."), at_rest(states[-1:])
        )
    if predicate == "globally_stable":
        if not (rival := RIVAL.pick(found)):
            return _SILENT
        facts = at_rest(dict.fromkeys((rival, *interior(found))))
        return Observation(False, rivalry(study, Sighting(point, found, rival)), facts)
    if predicate == "unique":
        supports = [tuple(value > 0 for value in state.values.values()) for state in states]
        if len(set(supports)) < len(supports):
            return Observation(
                False, (*opening, f"there are {len(states)} endemic equilibria."), at_rest(states)
            )
        alone = found.complete and len(states) == 1
        return (
            Observation(True, (*opening, "there is exactly one endemic equilibrium.")) if alone else _SILENT
        )
    return _stability(predicate, found, opening)


def _stability(predicate: str, found: SteadyStates, opening: Prose) -> Observation:
    """With a stable and an unstable endemic state side by side, either may be the one that is meant."""
    states = endemic(found)
    first = (*opening, "the endemic equilibrium with ", *described(states[0]))
    incomplete = (
        "" if found.complete else " A numerical search found no endemic equilibrium that differs in this."
    )
    if all(state.stable for state in states):
        return Observation(
            predicate == "stable", (*first, " is locally stable." + incomplete), at_rest(states)
        )
    # A saddle that a numerical search found may well have a stable neighbour that it missed.
    if all(map(repels, states)) and (found.complete or all(s.eigenvalues[0].imag for s in states)):
        why = (" is unstable: its Jacobian has ", *growth(states[0]), "." + incomplete)
        return Observation(predicate == "unstable", (*first, *why), at_rest(states))
    if any(state.stable for state in states) and any(map(repels, states)):
        return Observation(None, (*opening, "one endemic equilibrium is stable and another is unstable."))
    return _SILENT


def _without_endemic(found: SteadyStates) -> Prose:
    partial = max(with_infection(found), key=lambda state: bool(state.stable), default=None)
    if partial is None:
        return ("no equilibrium has any infection.",)
    kind = "A stable one" if partial.stable else "One"
    return say(
        "no equilibrium has every infected state positive. {} on the boundary has {}.",
        kind,
        described(partial),
    )


_SILENT = Observation(None, ())
