"""Where the states are meant to lie: the non-negative ones, less those that have no meaning."""

from collections.abc import Iterable, Iterator, Mapping

from sympy import Add, Expr, S, preorder_traversal

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.identity import vanishes
from flumath.algebra.region import Inequality
from flumath.algebra.signs import empty, nonnegative, positive
from flumath.algebra.tidy import tidy
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.eliminated import eliminated
from flumath.interpretation.net_rates import net_terms, per_head, shared_rate, solved_for, totals
from flumath.interpretation.populations import Population, populations
from flumath.interpretation.terms import terms
from flumath.model.prose import listed
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, optional, step
from flumath.systems.tangency import WORK, Tangency, never_crossed, tangency
from flumath.systems.terms import factors_of, leaning, remainders_of

_MOST_EDGES = 60
_MOST_SAID = 4


@step()
def domain(study: Study) -> tuple[Expr, ...]:
    """The formulas besides the states that are not negative, such as 1 - I - R. No solution crosses one.

    Where solutions would leave the plainest domain, a smaller one may be what the author has in mind.
    """
    options = _domains(study)
    edges = next(options)
    if inward(study, edges).failed is not None and len(study.model.states) <= _MOST_EDGES:
        edges = next((smaller for smaller in options if inward(study, smaller).failed is None), edges)
    if not edges:
        return ()
    shown = listed([*edges[:_MOST_SAID], *["the like"] * (len(edges) > _MOST_SAID)])
    said = (
        "Only states at which ",
        *shown,
        " are" if edges[1:] else " is",
        " not negative are taken to have a meaning.",
    )
    return study.choose(Question("where the states lie", (Reading(edges, said, ""),)))


@step()
def inward(study: Study, edges: tuple[Expr, ...]) -> Tangency:
    return tangency(study.model, edges)


def _domains(study: Study) -> Iterator[tuple[Expr, ...]]:
    """The largest first."""

    def kept(edges: list[Expr]) -> tuple[Expr, ...]:
        return never_crossed(study.model, edges) if len(set(edges)) <= _MOST_EDGES else ()

    edges = [*(x for x in (*eliminated(study), *_filled(study)) if _is_linear(study, x)), *_simplexes(study)]
    yield kept(edges)
    for more in (_differences, _capacities):
        edges += more(study)
        if (smaller := kept(edges)) and not empty(study.model.region.where(*map(Inequality, smaller)), WORK):
            yield smaller


def _filled(study: Study) -> Iterator[Expr]:
    """The room that one state fills with the offspring of others, as the 1 - A/K of a mosquito's larvae."""
    for x, own in terms(study).items():
        yield from (room for part in own if x not in factors_of(part) for room in remainders_of(part))


def _simplexes(study: Study) -> Iterator[Expr]:
    """For a model in proportions whose sum could grow once it is past 1: what that sum lacks of 1."""
    free, model = optional(disease_free, study), study.model
    for group in populations(study) if free else ():
        if free and group.total.xreplace(free.state) == 1:
            change = Add(*(c * part for part, c in net_terms(study, group.weights).items()))
            if not nonnegative(-change, model.region.where(Inequality(group.total - 1)), WORK):
                yield 1 - group.total


def _differences(study: Study) -> Iterable[Expr]:
    """Any factor that is one thing less some states, such as N - I - R where N has an equation."""
    states = frozenset(study.model.states)
    return [
        total
        for rate in study.model.rates.values()
        for product in preorder_traversal(rate)
        for total in (remainders_of(product) if product.is_Mul else ())
        if [leaning(term) for term in total.args].count(-1) == len(total.args) - 1
        if all(leaning(term) == 1 or not states.isdisjoint(symbols_of(term)) for term in total.args)
        if _is_linear(study, total)
    ]


def _capacities(study: Study) -> Iterator[Expr]:
    """For each population with a constant inflow and a common death rate, its room below their ratio."""
    for group in populations(study):
        net = net_terms(study, group.weights)
        death = -shared_rate(per_head(net, group.weights).values())
        if S.One in net and positive(death, study.model.region) and not study.model.time:
            yield net[S.One] / death - group.total


def _is_linear(study: Study, total: Expr) -> bool:
    varying = {*study.model.states, study.model.time}
    return study.model.time not in symbols_of(total) and all(
        varying.isdisjoint(symbols_of(derivative(total, x))) for x in symbols_of(total) & varying
    )


@step()
def constant_totals(study: Study) -> Mapping[Population, Expr]:
    """The sums of states that keep their disease-free size once they have it, with that size."""
    free, rates, found = disease_free(study), study.model.rates, {}
    for group in totals(study):
        size, first = tidy(group.total.xreplace(free.state)), group[0]
        change = Add(*(weight * rates[x] for x, weight in group.weights.items()))
        if size != 0 and vanishes(substitute(change, {first: solved_for(group, first, size)})):
            found[group] = size
    return found
