"""The equations that an equilibrium solves, and its kind."""

from collections.abc import Collection
from typing import Literal

from sympy import S, Symbol

from flumath.algebra.tidy import tidy
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import conserved, tallies
from flumath.interpretation.terms import terms
from flumath.study.steps import NotApplicable, Study, optional, step
from flumath.systems.terms import Terms, factors_of, leaning, split_equations

Kind = Literal["disease-free", "boundary", "endemic"]
KINDS: tuple[Kind, ...] = ("disease-free", "boundary", "endemic")


@step()
def balance_equations(study: Study) -> Terms:
    """The rates; but in a conserved population one is redundant, and its size takes that place.

    A tally is held at zero.
    """
    model = study.model
    if (rest := model.evolution.at_rest(model.rates)) is None:
        raise NotApplicable("the model depends on time, so it has no endemic equilibria")
    own = terms(study) if rest is model.rates else split_equations(rest, frozenset(model.states))
    equations = {**own, **{x: {x: S.NegativeOne} for x in tallies(study)}}
    free = optional(disease_free, study)
    for group in conserved(study):
        if free and (size := tidy(group.size_at(free.state))) != 0:
            redundant = next((x for x in group if free.state[x] != 0), group[0])
            equations[redundant] = {**group.weights, S.One: -size}
    return equations


def kind_of(study: Study, zero: Collection[Symbol], equations: Terms) -> Kind:
    """The kind of an equilibrium with these zero states.

    An infected state that nothing feeds, as the treated at a treatment rate of 0, does not make it a boundary
    one.
    """
    unfed: set[Symbol] = set()
    while more := [
        x
        for x in infected(study)
        if x in zero
        and x not in unfed
        and all(leaning(c) == -1 or not unfed.isdisjoint(factors_of(p)) for p, c in equations[x].items())
    ]:
        unfed.update(more)
    absent = [x in zero for x in infected(study) if x not in unfed]
    return "disease-free" if all(absent) else "boundary" if any(absent) else "endemic"


def growing(study: Study, zero: Collection[Symbol]) -> list[Symbol]:
    """The tallies that keep counting at an equilibrium with these zero states, and so have no value there."""
    rates = {x: terms(study)[x] for x in tallies(study)}
    return [x for x, own in rates.items() if any(set(factors_of(part)).isdisjoint(zero) for part in own)]
