"""Admissible values at which the equilibria, computed exactly, contradict a statement."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from sympy import Eq, Float, Symbol

from flumath.algebra.budget import TooLarge
from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import evaluate_all, sign, to_float
from flumath.algebra.point import Point
from flumath.algebra.signs import example
from flumath.algebra.suggestions import just_inside, suggestions
from flumath.analysis.equilibria.at_values import SteadyState, SteadyStates, steady_states
from flumath.analysis.next_generation.reproduction import reproduction_value
from flumath.interpretation.disease_free import complete, disease_free
from flumath.interpretation.domain import domain
from flumath.interpretation.populations import tallies
from flumath.model.prose import Prose, listed
from flumath.model.system import R0
from flumath.study.evidence import Counterexample
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.theorems.conditions import Conditions, cases, met
from flumath.theorems.counterexamples.facts import at_rest, conditions_met
from flumath.theorems.dynamics import needs
from flumath.theorems.methods.parametrisation import chart
from flumath.theorems.theorem import Attempt

MOST_STATES = 12  # beyond it, only the spec's own values are tried
_MOST_SHOWN = 8
_MOST_POINTS = 12
_MOST_RANDOM = 8
_TRIES = 30  # for random points, in each range of sizes


@dataclass(frozen=True)
class Target:
    """The equilibrium that would contradict a statement, and whether to sample for unstable ones."""

    pick: Callable[[SteadyStates], SteadyState | None]
    unstable: bool = False


@dataclass(frozen=True)
class Sighting:
    point: Point
    found: SteadyStates
    chosen: SteadyState


def with_infection(found: SteadyStates) -> list[SteadyState]:
    return [state for state in found.states if state.kind != "disease-free" and state.certified]


def endemic(found: SteadyStates) -> list[SteadyState]:
    return [state for state in with_infection(found) if state.kind == "endemic"]


def repels(state: SteadyState) -> bool:
    """An eigenvalue surely has a positive real part."""
    return state.certified and state.stable is False


def interior(found: SteadyStates) -> list[SteadyState]:
    """With every state positive: one that lacks, say, an immune response is rightly unstable."""
    return [state for state in endemic(found) if all(value > 0 for value in state.values.values())]


UNSTABLE = Target(lambda found: next(filter(repels, interior(found)), None), unstable=True)


def _rival(found: SteadyStates) -> SteadyState | None:
    """Beside a positive equilibrium, a second one or a stable one; or itself, if it repels."""
    inside = interior(found)
    if len(inside) != 1:
        return inside[-1] if inside else None
    others = (state for state in found.states if state is not inside[0] and state.certified and state.stable)
    return inside[0] if repels(inside[0]) else next(others, None)


RIVAL = Target(_rival, unstable=True)


@step()
def lasting_infection(study: Study) -> Target:
    """An equilibrium with infection, but no unstable one that lacks part of the healthy population."""
    healthy = [x for x, value in disease_free(study).state.items() if value != 0]

    def pick(found: SteadyStates) -> SteadyState | None:
        states = with_infection(found)
        whole = (state for state in states if all(state.values.get(x, 1) > 0 for x in healthy))
        return next((state for state in states if state.stable), None) or next(whole, None)

    return Target(pick)


def equilibria_at(study: Study, point: Point) -> SteadyStates | None:
    """Those that have a meaning; and without the states that only count, which have no value there."""
    own = all(study.values.get(x) == value for x, value in point.items())
    listed_before = len(study.skipped)
    found = optional(steady_states, study, study.values if own else point)
    if not own:  # what goes wrong at a point that is only being tried is not missing from the report
        del study.skipped[listed_before:]
    if found is None:
        return None
    kept = [state for state in found.states if _has_meaning(study, point, state)]
    if idle := tallies(study):
        kept = [replace(s, values={x: v for x, v in s.values.items() if x not in idle}) for s in kept]
    return replace(found, states=tuple(kept))


def _has_meaning(study: Study, point: Point, state: SteadyState) -> bool:
    """It has none outside the model's domain, as where proportions add up to more than 1."""
    edges = optional(domain, study) or ()
    return all(sign(value) != -1 for value in evaluate_all(edges, {**point, **state.values}))


@step()
def sighting(study: Study, conditions: Conditions, target: Target) -> Sighting:
    """Where there is none, `Unavailable` says how far the search went."""
    examined = 0
    for point in islice(candidates(study, conditions, target.unstable), _MOST_POINTS):
        found = equilibria_at(study, point)
        if found and (chosen := target.pick(found)):
            return Sighting(point, found, chosen)
        examined += found is not None
    raise Unavailable(_searched(study, examined))


def refutation(
    study: Study,
    claim: Attempt,
    obstacle: object,
    conditions: Conditions,
    target: Target,
    explain: Callable[[Study, Sighting], Prose],
) -> Attempt:
    """For a statement whose proof met the obstacle: a counterexample, or else what was tried."""
    try:
        seen = sighting(study, conditions, target)
    except Unavailable as failure:
        return replace(claim, reason=(f"No proof was reached: {obstacle}. {str(failure).rstrip('.')}.",))
    states = dict.fromkeys((seen.chosen, *(interior(seen.found) if target is RIVAL else ())))
    facts = (*conditions_met(study, conditions, seen.point), *at_rest(states))
    return replace(claim, evidence=Counterexample(seen.point, facts), reason=explain(study, seen))


def unknowns(study: Study) -> list[Symbol]:
    """What a witness must give a value: the parameters, and the sizes of closed populations."""
    found = optional(disease_free, study)
    return [*study.model.parameters, *(total.symbol for total in (found.totals if found else ()))]


def candidates(study: Study, conditions: Conditions, unstable: bool, broad: bool = False) -> Iterator[Point]:
    """Points that surely meet the conditions: the spec's own, then samples with a positive equilibrium.

    `broad` adds simple and random ones, which need have no such equilibrium.
    """
    region = study.model.region
    used = set().union(*(symbols_of(c.expression) for c in (*region.constraints, *conditions)))
    names = [*unknowns(study), *used.intersection(study.values)]
    given = (
        optional(complete, study, values) or values
        for values in (study.values, *study.spec.scenarios.values())
    )
    own = [just_inside(region, values) for values in given if all(x in values for x in names)]
    small = len(study.model.states) <= MOST_STATES and used.isdisjoint(study.model.states)
    optimised = _optimised(study, names, conditions, unstable, broad) if small else ()
    meets = partial(met, study, (*needs(study), *conditions))
    yield from filter(meets, suggestions(region, names, own, optimised=optimised, tries=0))
    if small and broad:
        others = islice(suggestions(region, names, own[:1], tries=_TRIES), len(own[:1]), None)
        yield from islice(filter(meets, others), _MOST_RANDOM)


def _optimised(
    study: Study, names: list[Symbol], conditions: Conditions, unstable: bool, broad: bool
) -> Iterator[Point]:
    """The simplest values that meet the conditions, if `broad`; then values with a positive equilibrium."""
    region = study.model.region
    with suppress(Unavailable, TooLarge):
        for case in cases(study, conditions) if broad else ():
            if (simple := example(region.where(*case), names, study.values)) is not None:
                # The coordinates of a disease-free state with no closed form are not free to choose.
                yield Point({x: value for x, value in simple.items() if x in region.symbols_with(names)})
        if (plain := optional(chart, study, False)) and not plain.found.impossible:
            from flumath.theorems.counterexamples.sampling import with_equilibrium  # a proof needs no numpy

            yield from with_equilibrium(study, plain, conditions, unstable)


def _searched(study: Study, examined: int) -> str:
    """How far a search without success went."""
    if len(study.model.states) <= MOST_STATES and optional(chart, study, False) is not None:
        return "A numerical search found no counterexample."
    if examined:
        return "A counterexample was looked for only at the spec's own values."
    return "No counterexample was looked for, as the spec has no values that meet its conditions."


def number(value: float) -> Float:
    return Float(f"{value:.6g}", 6)


def reproduction_at(study: Study, point: Point) -> Prose:
    """The opening of a sentence: "There R0 = 1.05, and "."""
    value = optional(reproduction_value, study, point)
    return (
        ("There ",)
        if value is None
        else ("There ", Eq(R0, number(to_float(value)), evaluate=False), ", and ")
    )


def described(state: SteadyState) -> Prose:
    """ "S = 1, I = 2 and R = 3"."""
    shown = [Eq(x, number(to_float(value)), evaluate=False) for x, value in state.values.items()]
    return listed(shown) if len(shown) <= _MOST_SHOWN else (*listed(shown[:_MOST_SHOWN], ", "), " and so on")


def rivalry(study: Study, seen: Sighting) -> Prose:
    """Why the equilibrium that `RIVAL` picked rules out a globally stable endemic state."""
    opening, values = reproduction_at(study, seen.point), described(seen.chosen)
    if len(interior(seen.found)) > 1:
        return (*opening, "more than one equilibrium is positive. One of them has ", *values, ".")
    if seen.chosen.stable:
        return (
            *opening,
            "another equilibrium, with ",
            *values,
            ", is stable, so it attracts positive solutions.",
        )
    return (*opening, "the endemic equilibrium, with ", *values, ", is not even locally stable.")


def persisting(study: Study, seen: Sighting) -> Prose:
    """Why the equilibrium that `lasting_infection` picked rules out a globally stable disease-free state."""
    kind = "a stable equilibrium" if seen.chosen.stable else "an equilibrium"
    return (
        *reproduction_at(study, seen.point),
        f"the infection persists in {kind} with ",
        *described(seen.chosen),
        ".",
    )


def growth(state: SteadyState) -> Prose:
    """The eigenvalue furthest to the right, as an object: "the eigenvalue 0.05"."""
    roots: Sequence[complex] = state.eigenvalues
    root = max(roots, key=lambda z: z.real)
    if abs(root.imag) <= 1e-12 * abs(root):
        return ("the eigenvalue ", number(root.real))
    return (
        "a pair of eigenvalues with real part ",
        number(root.real),
        " and imaginary parts ±",
        number(abs(root.imag)),
    )
