"""The rate of change of a weighted sum of states: what is left when the transfers have cancelled."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from sympy import Add, Expr, S, Symbol

from flumath.algebra.tidy import tidy
from flumath.interpretation.populations import Population, populations
from flumath.interpretation.terms import terms
from flumath.interpretation.units import weights
from flumath.study.steps import Study, step
from flumath.systems.terms import summands

Weights: TypeAlias = Mapping[Symbol, Expr]


def net_terms(study: Study, weights: Weights) -> dict[Expr, Expr]:
    """The derivative of a weighted sum of states, as {function of the states: coefficient}."""
    grouped: dict[Expr, list[Expr]] = {}
    for state, weight in weights.items():
        for part, coefficient in terms(study)[state].items():
            for piece in Add.make_args(part):
                grouped.setdefault(piece, []).append(coefficient if weight is S.One else weight * coefficient)
    sums = {part: Add(*group) for part, group in grouped.items()}
    sums = {part: total if _plain(total) else _opened(total) for part, total in sums.items()}
    return {part: total for part, total in sums.items() if total != 0}


def _plain(coefficient: Expr) -> bool:
    return not any(term.has(Add) for term in Add.make_args(coefficient))


def _opened(coefficient: Expr) -> Expr:
    """As a sum, so that a rate that every state shares can be seen."""
    total = Add(*summands(coefficient))
    return total if _plain(total) else Add(*summands(tidy(total)))


def per_head(net: Mapping[Expr, Expr], weights: Weights) -> dict[Symbol, Expr]:
    """The linear part of a sum's rate, for each state divided by its weight."""
    return {x: Add(*(term / w for term in Add.make_args(net.get(x, S.Zero)))) for x, w in weights.items()}


def shared_rate(rates: Iterable[Expr]) -> Expr:
    """The terms that all the rates have."""
    return Add(*set.intersection(*(set(Add.make_args(rate)) for rate in rates)))


@step()
def totals(study: Study) -> tuple[Population, ...]:
    """The populations of several states, the spec's named sums, and the whole if all die at one rate."""
    model, unit = study.model, weights(study)
    groups = [group for group in populations(study) if len(group) > 1]
    for meaning in model.meanings.values():
        named = meaning.as_coefficients_dict() if meaning.is_Add else {}
        if named and all(unit.get(x) == weight for x, weight in named.items()):
            groups.append(Population({x: named[x] for x in model.states if x in named}))
    if len(groups) > 1 and shared_rate(per_head(net_terms(study, unit), unit).values()) != 0:
        groups.append(Population(unit))
    return tuple(dict.fromkeys(groups))


def solved_for(group: Population, state: Symbol, size: Expr) -> Expr:
    """The state in terms of the others, where their total has that size."""
    return (size - Add(*(w * x for x, w in group.weights.items() if x != state))) / group.weights[state]
