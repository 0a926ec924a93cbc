"""Closed populations: their size is not fixed by the equations, so it must be named."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sympy import Add, Dummy, Expr, Mul, S, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.graph import components, reachable
from flumath.algebra.identity import vanishes
from flumath.interpretation.flows import transfers
from flumath.interpretation.infected import infected
from flumath.interpretation.names import spec_names
from flumath.interpretation.new_infections import contacts
from flumath.interpretation.terms import terms
from flumath.study.steps import Study, optional, step
from flumath.systems.terms import collected, factors_of, joined

_SOUNDS_LIKE_A_SIZE = re.compile(r"N(?![a-z]{3})|.*([Pp]op|[Tt]ot)")


@dataclass(frozen=True)
class Total:
    """A positive constant that stands for the sum of some states."""

    symbol: Symbol
    states: tuple[Symbol, ...]


class Population(tuple[Symbol, ...]):
    """States that flows join. Weighted, they are in one unit: a state counted in thousands weighs 1000."""

    weights: Mapping[Symbol, Expr]
    total: Expr

    def __new__(cls, weights: Mapping[Symbol, Expr]) -> "Population":
        self = super().__new__(cls, weights)
        self.weights, self.total = weights, Add(*(weight * x for x, weight in weights.items()))
        return self


@step("the populations")
def populations(study: Study) -> tuple[Population, ...]:
    """The sets of states that flows join, such as hosts and vectors, in the order of their first states."""
    neighbours: dict[Symbol, list[Symbol]] = {state: [] for state in study.model.states}
    for transfer in transfers(study):
        if transfer.source and transfer.target:
            neighbours[transfer.source].append(transfer.target)
            neighbours[transfer.target].append(transfer.source)
    return tuple(Population(dict.fromkeys(group, S.One)) for group in components(neighbours))


@step("the conserved populations")
def conserved(study: Study) -> tuple[Population, ...]:
    equations = terms(study)
    return tuple(
        group
        for group in populations(study)
        if vanishes(joined(collected((c, part) for x in group for part, c in equations[x].items())), work=1e5)
    )


def counters(study: Study) -> list[Symbol]:
    """The states on which no rate depends: they only add up flows, as the dead do."""
    used = {x for rate in study.model.rates.values() for x in symbols_of(rate)}
    return [x for x, rate in study.model.rates.items() if x not in used and rate != 0]


@step()
def tallies(study: Study) -> tuple[Symbol, ...]:
    """The counters that are neither infected nor part of a conserved population.

    One may grow for ever while the rest are at rest, so the equilibria are those of the model without them.
    """
    if not (idle := counters(study)):
        return ()
    kept = {*(optional(infected, study) or ()), *(x for group in conserved(study) for x in group)}
    return tuple(x for x in idle if x not in kept)


@step()
def first_susceptibles(study: Study) -> frozenset[Symbol]:
    """Those that the infected do not turn into; or, in a population with none such, the first susceptible."""
    susceptible = {x for contact in contacts(study) for x in contact.susceptible}
    moves: dict[Symbol, list[Symbol]] = {}
    for transfer in transfers(study):
        if transfer.source and transfer.target:
            moves.setdefault(transfer.source, []).append(transfer.target)
    later = reachable(moves, infected(study))
    groups = ([x for x in group if x in susceptible] for group in populations(study))
    return frozenset(x for group in groups for x in [y for y in group if y not in later] or group[:1])


def size_parameter(study: Study, group: Sequence[Symbol]) -> Symbol | None:
    """The N of beta*S*I/N, where N is a parameter and all of S, I, ... are in the group."""
    own = [contact for contact in contacts(study) if set(contact.susceptible) & set(group)]
    inner = [contact for contact in own if set(factors_of(contact.part)) <= set(group)]
    start = Add(*(study.spec.initial.get(x, S.Zero) for x in group)).xreplace(study.values)
    candidates = {
        factor.base
        for contact in inner or own
        for factor in Mul.make_args(Add.make_args(contact.coefficient)[0])
        if factor.is_Pow and factor.exp is S.NegativeOne and factor.base.is_Symbol
    }

    def fits(size: Symbol) -> bool:
        label = size.name[1:].lstrip("_")  # N_v belongs to S_v
        named = _SOUNDS_LIKE_A_SIZE.match(size.name) and (
            inner or any(x.name[1:].lstrip("_") == label for x in group)
        )
        return bool(named or (start != 0 and study.values.get(size) == start))

    fitting = [size for size in candidates if fits(size)]
    return fitting[0] if len(fitting) == 1 else None


def total_of(study: Study, states: Sequence[Symbol], taken: Sequence[Total]) -> Total:
    """Named after the definition that adds up those states, if there is one."""
    whole: Expr = Add(*states)
    defined = [name.name for name, meaning in study.model.meanings.items() if meaning == whole]
    used = spec_names(study) | {total.symbol.name for total in taken}
    fresh = ["N", "N_0", *(f"N_{i}" for i in range(1, len(used) + 1))]
    if len(states) == 1 or len(populations(study)) > 1:
        fresh = [
            f"{states[0].name}_0" if len(states) == 1 else f"N_{states[0].name.replace('_', '')}",
            *fresh,
        ]
    return Total(Dummy(next(iter(defined), None) or next(n for n in fresh if n not in used)), tuple(states))
