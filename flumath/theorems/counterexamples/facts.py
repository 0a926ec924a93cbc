"""A counterexample as facts, which the door checks against the equations as they were typed."""

from collections.abc import Iterable
from contextlib import suppress

from flumath.algebra.evaluate import Undefined, evaluate_all
from flumath.algebra.point import Point
from flumath.analysis.equilibria.at_values import SteadyState
from flumath.analysis.next_generation.reproduction import reproduction_value
from flumath.interpretation.disease_free import complete, disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import tallies
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable
from flumath.study.witness import AtRest, Fact, Holds, Threshold
from flumath.theorems.conditions import Conditions, mentions_r0


def at_rest(states: Iterable[SteadyState]) -> tuple[Fact, ...]:
    return tuple(AtRest(state.values, state.stable if state.certified else None) for state in states)


def threshold_at(study: Study, point: Point) -> tuple[Fact, ...]:
    """That R0 is on the right side of 1. Nothing where the disease-free state has no value."""
    with suppress(Undefined, Unavailable):
        free = {x: value for x, value in disease_free(study).state.items() if x not in tallies(study)}
        state = dict(zip(free, evaluate_all(free.values(), complete(study, point)), strict=True))
        return (Threshold(state, infected(study), reproduction_value(study, point)),)
    return ()


def conditions_met(study: Study, conditions: Conditions, point: Point) -> tuple[Fact, ...]:
    if not mentions_r0(conditions):
        return tuple(map(Holds, conditions))
    value = {R0: reproduction_value(study, point)}
    return (*(Holds(condition, value) for condition in conditions), *threshold_at(study, point))
