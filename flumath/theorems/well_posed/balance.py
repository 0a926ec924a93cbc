"""The rate of change of each population's size: what is left when the transfers have cancelled."""

from dataclasses import dataclass

from sympy import Add, Expr, Mul, S, Symbol

from flumath.algebra.tidy import tidy
from flumath.interpretation.names import fresh_symbols
from flumath.interpretation.net_rates import net_terms, per_head, shared_rate, totals
from flumath.interpretation.populations import Population
from flumath.interpretation.terms import terms
from flumath.interpretation.units import weights
from flumath.study.steps import Study, step
from flumath.systems.terms import leaning


@dataclass(frozen=True)
class Leak:
    """A nonlinear term that some equations lose and others gain, in different amounts."""

    net: Expr
    losers: tuple[Symbol, ...]
    gainers: tuple[Symbol, ...]


@dataclass(frozen=True)
class Balance:
    name: Symbol  # the spec's own, if it has one for this sum
    states: Population
    rate: Expr  # in the states, and in `name` where all of them share a rate of birth or death


@step("the population's balance")
def balances(study: Study) -> tuple[Balance, ...]:
    model, groups = study.model, totals(study)
    own = {meaning: name for name, meaning in reversed(list(model.meanings.items()))}
    plain, numbered = next(fresh_symbols(study, "NPMW")), fresh_symbols(study, "NPMW", numbered=True)
    found = []
    for members, spare in zip(groups, numbered, strict=False):
        whole = len(groups) == 1 or len(members) == len(model.states)
        found.append(_balance(study, own.get(members.total) or (plain if whole else spare), members))
    return tuple(sorted(found, key=lambda balance: len(balance.states) < len(model.states)))


def _balance(study: Study, name: Symbol, members: Population) -> Balance:
    net = net_terms(study, members.weights)
    own = per_head(net, members.weights)
    common = shared_rate(own.values())
    rest: dict[Expr, list[Expr]] = {}
    for part, coefficient in net.items():
        if part in own:
            rest.setdefault(own[part] - common, []).append(members.weights[part] * part)
        else:
            rest.setdefault(coefficient, []).append(part)
    sums = {c: Add(*parts) for c, parts in rest.items() if c != 0}
    sums = {c: tidy(parts) if len(rest[c]) > 1 and parts.has(Mul) else parts for c, parts in sums.items()}
    rate = Add(_times(common, name), *(_times(c, parts) for c, parts in sums.items()))
    return Balance(name, members, rate.xreplace({members.total: name}))


@step("the population's balance")
def leaks(study: Study) -> tuple[Leak, ...]:
    sides: dict[Expr, dict[int | None, list[Symbol]]] = {}
    for x, own in terms(study).items():
        for part, coefficient in own.items():
            sides.setdefault(part, {}).setdefault(leaning(coefficient), []).append(x)
    return tuple(
        Leak(coefficient * part, tuple(found[-1]), tuple(found[1]))
        for part, coefficient in net_terms(study, weights(study)).items()
        if part.args and {1, -1} <= (found := sides.get(part, {})).keys()
    )


def _times(coefficient: Expr, part: Expr) -> Expr:
    """-(a + b) x, not (-a - b) x."""
    if coefficient.is_Add and leaning(coefficient) == -1 and part is not S.One:
        return -(-coefficient * part)
    return coefficient * part
