"""The populations: sets of states that flows join, as hosts and vectors, each with its weighted total."""

from collections.abc import Mapping

from sympy import Add, Expr, Symbol

from flumath.algebra.graph import components
from flumath.algebra.identity import vanishes
from flumath.interpretation.flows import counters, transfers
from flumath.interpretation.terms import terms
from flumath.interpretation.ties import binding_ties
from flumath.interpretation.units import weights
from flumath.study.steps import Study, step
from flumath.systems.terms import collected, joined

__all__ = ["Population", "conserved", "counters", "populations", "tallies"]


class Population(tuple[Symbol, ...]):
    """States that flows join. Weighted, they are in one unit: a state counted in thousands weighs 1000."""

    weights: Mapping[Symbol, Expr]
    total: Expr

    def __new__(cls, weights: Mapping[Symbol, Expr]) -> "Population":
        self = super().__new__(cls, weights)
        self.weights, self.total = weights, Add(*(weight * x for x, weight in weights.items()))
        return self

    def size_at(self, state: Mapping[Symbol, Expr]) -> Expr:
        """A state that is left out counts as zero."""
        return Add(*(weight * state[x] for x, weight in self.weights.items() if x in state))


@step("the populations")
def populations(study: Study) -> tuple[Population, ...]:
    """In the order of their first states."""
    neighbours: dict[Symbol, list[Symbol]] = {state: [] for state in study.model.states}
    for transfer in transfers(study):
        if transfer.source and transfer.target:
            neighbours[transfer.source].append(transfer.target)
            neighbours[transfer.target].append(transfer.source)
    return tuple(Population({x: weights(study)[x] for x in group}) for group in components(neighbours))


def _change_of(study: Study, group: Population) -> dict[Expr, Expr]:
    equations = terms(study)
    return collected((w * c, part) for x, w in group.weights.items() for part, c in equations[x].items())


@step("the conserved populations")
def conserved(study: Study) -> tuple[Population, ...]:
    ties = binding_ties(study)
    return tuple(
        group
        for group in populations(study)
        if vanishes(joined(_change_of(study, group)).xreplace(ties), work=1e5)
    )


@step()
def tallies(study: Study) -> tuple[Symbol, ...]:
    """The counters that are neither infected nor part of a conserved population.

    One may grow for ever while the rest are at rest, so the equilibria are those of the model without them.
    """
    if not (idle := counters(study)):
        return ()
    declared = study.model.infected or ()
    kept = {*declared, *(x for group in conserved(study) for x in group)}
    return tuple(x for x in idle if x not in kept)
