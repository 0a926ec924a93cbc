"""The rate of change of each population's size: what is left when the transfers have cancelled."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Add, Expr, Mul, S, Symbol

from flumath.algebra.tidy import tidy
from flumath.interpretation.names import fresh_symbols
from flumath.interpretation.populations import populations
from flumath.interpretation.terms import terms
from flumath.study.steps import Study, step
from flumath.systems.terms import leaning, summands

Weights = Mapping[Symbol, Expr]


@dataclass(frozen=True)
class Leak:
    """A nonlinear term that some equations lose and others gain, in different amounts."""

    net: Expr
    losers: tuple[Symbol, ...]
    gainers: tuple[Symbol, ...]


@dataclass(frozen=True)
class Balance:
    name: Symbol  # the spec's own, if it has one for this sum
    states: tuple[Symbol, ...]
    rate: Expr  # in the states, and in `name` where all of them share a rate of birth or death


def net_terms(study: Study, weights: Weights) -> dict[Expr, Expr]:
    """The derivative of a weighted sum of states, as {function of the states: coefficient}."""
    grouped: dict[Expr, list[Expr]] = {}
    for state, weight in weights.items():
        for part, coefficient in terms(study)[state].items():
            for piece in Add.make_args(part):
                grouped.setdefault(piece, []).append(coefficient if weight is S.One else weight * coefficient)
    totals = {part: Add(*group) for part, group in grouped.items()}
    totals = {part: total if _plain(total) else _opened(total) for part, total in totals.items()}
    return {part: total for part, total in totals.items() if total != 0}


def _plain(coefficient: Expr) -> bool:
    return not any(term.has(Add) for term in Add.make_args(coefficient))


def _opened(coefficient: Expr) -> Expr:
    """As a sum, so that a rate that every state shares can be seen."""
    total = Add(*summands(coefficient))
    return total if _plain(total) else Add(*summands(tidy(total)))


def shared_rate(coefficients: list[Expr]) -> Expr:
    """The terms that all the coefficients have."""
    return Add(*set.intersection(*(set(Add.make_args(c)) for c in coefficients)))


@step("the population's balance")
def balances(study: Study) -> tuple[Balance, ...]:
    """Of each population, of each total that the spec names, and of the whole if all share a death rate."""
    model = study.model
    own = {meaning: name for name, meaning in reversed(list(model.meanings.items()))}
    groups: list[tuple[Symbol, ...]] = [members for members in populations(study) if len(members) > 1]
    for meaning in model.meanings.values():
        if meaning.is_Add and all(x in model.equations for x in meaning.args):
            groups.append(tuple(x for x in model.states if x in meaning.args))
    net = net_terms(study, dict.fromkeys(model.states, S.One))
    if len(groups) > 1 and shared_rate([net.get(x, S.Zero) for x in model.states]) != 0:
        groups.append(model.states)
    groups = list(dict.fromkeys(groups))
    plain, numbered = next(fresh_symbols(study, "NPMW")), fresh_symbols(study, "NPMW", numbered=True)
    found = []
    for members, spare in zip(groups, numbered, strict=False):
        whole = len(groups) == 1 or len(members) == len(model.states)
        found.append(_balance(study, own.get(Add(*members)) or (plain if whole else spare), members))
    return tuple(sorted(found, key=lambda balance: len(balance.states) < len(model.states)))


def _balance(study: Study, name: Symbol, members: tuple[Symbol, ...]) -> Balance:
    net = net_terms(study, dict.fromkeys(members, S.One))
    common, total = shared_rate([net.get(x, S.Zero) for x in members]), Add(*members)
    rest: dict[Expr, list[Expr]] = {}
    for part, coefficient in net.items():
        rest.setdefault(coefficient - common if part in members else coefficient, []).append(part)
    sums = {c: Add(*parts) for c, parts in rest.items() if c != 0}
    sums = {c: tidy(parts) if len(rest[c]) > 1 and parts.has(Mul) else parts for c, parts in sums.items()}
    rate = Add(_times(common, name), *(_times(c, parts) for c, parts in sums.items()))
    return Balance(name, members, rate.xreplace({total: name}))


@step("the population's balance")
def leaks(study: Study) -> tuple[Leak, ...]:
    sides: dict[Expr, dict[int | None, list[Symbol]]] = {}
    for x, own in terms(study).items():
        for part, coefficient in own.items():
            sides.setdefault(part, {}).setdefault(leaning(coefficient), []).append(x)
    return tuple(
        Leak(coefficient * part, tuple(found[-1]), tuple(found[1]))
        for part, coefficient in net_terms(study, dict.fromkeys(study.model.states, S.One)).items()
        if part.args and {1, -1} <= (found := sides.get(part, {})).keys()
    )


def _times(coefficient: Expr, part: Expr) -> Expr:
    """-(a + b) x, not (-a - b) x."""
    if coefficient.is_Add and leaning(coefficient) == -1 and part is not S.One:
        return -(-coefficient * part)
    return coefficient * part
