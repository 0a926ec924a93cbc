"""The model's equations as sums of terms, the same whether they were typed expanded, factored or by flows.

Terms that are typed as flows are kept. Otherwise each equation is multiplied out, and gathered again:
denominators are cancelled, remainders such as 1 - I - R become one factor, and so do shares such as 1 - p.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from sympy import Add, Expr, Mul, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import symbols_of
from flumath.algebra.identity import vanishes
from flumath.algebra.rational import Field
from flumath.algebra.tidy import common_factor, written
from flumath.interpretation.remainders import is_remainder, with_remainders
from flumath.model.evolution import Evolution
from flumath.study.steps import Study, step
from flumath.systems.monomials import (
    Monomials,
    as_formula,
    as_product,
    gathered_out,
    multiplied_out,
    order,
    parted,
    times,
    with_denominators_cancelled,
)
from flumath.systems.terms import Terms, collected, factors_of, leaning, remainders_of, split_equations

_WORK = 3e6


@dataclass(frozen=True)
class Regrouped:
    terms: Terms
    remainders: tuple[Expr, ...]
    changed: tuple[Symbol, ...] = ()  # the states whose terms are not those that were typed


def terms(study: Study) -> Terms:
    return regrouped(study).terms


@step("the terms of the equations", valid_for=Evolution)
def regrouped(study: Study) -> Regrouped:
    return _remembered(tuple(study.model.rates.items()))


@lru_cache(maxsize=4)  # the studies of one spec under several readings mostly have the same equations
def _remembered(rates: tuple[tuple[Symbol, Expr], ...]) -> Regrouped:
    return regroup(dict(rates))


def regroup(rates: Mapping[Symbol, Expr]) -> Regrouped:
    """
    >>> from sympy.abc import b, g, x
    >>> regroup({x: x*(b - g - b*x)}).terms[x]
    {x*(1 - x): b, x: -g}
    """
    states = frozenset(rates)
    typed = split_equations(rates, states)
    gained = {part for own in typed.values() for part, c in own.items() if leaning(c) == 1}
    if untidy := [x for x, own in typed.items() if not _are_flows(x, own, gained, states)]:
        with suppress(TooLarge), budget(_WORK):
            return _from_monomials(rates, typed, untidy)
    return Regrouped(typed, _remainders_in(typed))


def _remainders_in(equations: Terms) -> tuple[Expr, ...]:
    sums = dict.fromkeys(total for own in equations.values() for part in own for total in remainders_of(part))
    states = frozenset(equations)
    return tuple(total for total in sums if is_remainder(total, states))


def _are_flows(x: Symbol, own: Mapping[Expr, Expr], gained: set[Expr], states: frozenset[Symbol]) -> bool:
    """Whether each term has one sign, each loss is of the state itself, and nothing is left to cancel."""
    gains = frozenset().union(*(symbols_of(c) for c in own.values() if leaning(c) != -1))
    may_grow = x in own and leaning(own[x]) != -1
    for part, coefficient in own.items():
        side, brackets = leaning(coefficient), remainders_of(part)
        if part != x and (side is None or (side == -1 and x not in factors_of(part))):
            return False
        is_crowding = side == -1 and part != x and not brackets and part not in gained
        if is_crowding and (
            may_grow or coefficient.is_Number or not gains.isdisjoint(symbols_of(coefficient))
        ):
            return False  # with a gain it may make up a remainder
        if not all(is_remainder(total, states) or _is_function(total, states) for total in brackets):
            return False
        if any(part / total * x in gained for total in brackets if x in symbols_of(total)):
            return False  # as in I*(g - b*S), where b*S*I is a flow
    below = Counter(f.base for part in own for f in Mul.make_args(part) if f.is_Pow and f.base.is_Add)
    return all(
        count < len(total.args) and common_factor(total.args) == 1 and total.primitive()[0].p == 1
        for total, count in below.items()
    )


def _is_function(total: Expr, states: frozenset[Symbol]) -> bool:
    """A constant less a function, as 1 - exp(-k*I) or b - c*I/(m + I), which is one factor as it stands."""
    factors = [factor for term in total.args if leaning(term) == -1 for factor in Mul.make_args(term)]
    curved = [f for f in factors if f.is_Function or (f.is_Pow and (f.base.is_Add or not f.exp.is_Integer))]
    outside = states.intersection(factors).difference(*map(symbols_of, curved))  # the S of b*S/(1 + a*I)
    return len(total.args) == 2 and bool(curved) and not outside


def _from_monomials(rates: Mapping[Symbol, Expr], typed: Terms, untidy: list[Symbol]) -> Regrouped:
    states = frozenset(rates)
    sums = {total for own in typed.values() for part in own for total in remainders_of(part)}
    functions = {total for total in sums if _is_function(total, states)}
    expanded = {
        x: with_denominators_cancelled(multiplied_out(rate, functions.__contains__))
        for x, rate in rates.items()
    }
    products = (product for rate in rates.values() for product in rate.atoms(Mul))
    brackets = sorted({total for product in products for total in remainders_of(product)}, key=str)
    gathered, remainders = with_remainders(expanded, brackets, untidy)
    found = _with_shares({**typed, **{x: _by_part(gathered[x], states) for x in untidy}})
    for x, own in found.items():
        for part, coefficient in typed[x].items():  # a coefficient stays as typed unless it gains a sign
            kept = part in own and (leaning(coefficient) or not leaning(own[part]))
            if kept and vanishes(coefficient - own[part]):
                own[part] = coefficient
    changed = tuple(x for x in found if found[x] != typed[x])
    equations = {**typed, **{x: found[x] for x in changed}}
    return Regrouped(equations, tuple(dict.fromkeys([*_remainders_in(equations), *remainders])), changed)


def _by_part(monomials: Monomials, states: frozenset[Symbol]) -> dict[Expr, Expr]:
    """A remainder with no other state beside it is a linear inflow, and is multiplied out again."""
    pieces = []
    for monomial in sorted(monomials, key=order):
        constant, part = parted(monomial, states)
        is_inflow = len(part) == 1 and as_product(part).is_Add and is_remainder(as_product(part), states)
        for piece, number in (multiplied_out(as_product(part)) if is_inflow else {part: 1}).items():
            more, varying = parted(piece, states)
            pieces.append(
                (as_product(times(constant, more), number * monomials[monomial]), as_product(varying))
            )
    return collected(pieces)


def _with_shares(equations: Terms) -> dict[Symbol, dict[Expr, Expr]]:
    """Each coefficient with one sign, where factors such as 1 - p can give it one.

    A difference is a share only if the model needs its sign: in a gain from another state, or in a flow whose
    two ends both hold it. The a - 1/K of an infection less crowding is two terms.
    """
    mixed = {
        (x, part): _complements(c, x not in factors_of(part))
        for x, own in equations.items()
        for part, c in own.items()
        if not leaning(c)
    }
    ends = Counter((part, share) for (_, part), own in mixed.items() for share in own)
    shares = [s for own in equations.values() for c in own.values() for s in shares_in(c)]
    for (x, part), own in mixed.items():
        is_gain = x not in factors_of(part) or bool(remainders_of(part))
        if is_gain and leaning(_one_signed(equations[x][part], own)) == 1:
            shares += own
        shares += [share for share in own if ends[part, share] > 1]
    found = {x: dict(own) for x, own in equations.items()}
    for x, part in mixed:
        own_shares = [share for share in mixed[x, part] if share in shares]
        found[x][part] = _one_signed(found[x][part], own_shares)
    return found


def _one_signed(coefficient: Expr, shares: Iterable[Expr]) -> Expr:
    if leaning(coefficient) or not (shares := list(shares)):
        return coefficient
    factored = written(Field.of(coefficient).convert(coefficient))
    monomials = multiplied_out(coefficient)
    for share in shares:
        monomials = gathered_out(monomials, share, lambda *_: True)
    turned = Mul(*(Mul(-1, -f, evaluate=False) if leaning(-f) == 1 else f for f in Mul.make_args(factored)))
    forms = [form for form in (factored, turned, as_formula(monomials)) if leaning(form)]
    return next((form for form in forms if leaning(form) == leaning(forms[-1])), coefficient)


def _complements(coefficient: Expr, is_gain: bool) -> list[Expr]:
    """1 - k, for each product k of parameters by which one term is the opposite of another.

    In a gain, k is what is taken away, and may be a quotient such as 1/n.
    """
    monomials = {} if leaning(coefficient) else multiplied_out(coefficient)
    quotients = {times(m, n, -1): m for m, c in monomials.items() for n, d in monomials.items() if c == -d}
    named = [quotient for quotient in quotients if all(x.is_Symbol for x, _ in quotient)]
    plain = [quotient for quotient in named if all(power > 0 for _, power in quotient)]
    if is_gain:
        plain = [k for k in named if monomials[quotients[k]] < 0 and k <= quotients[k]] or plain
    return [1 - as_product(quotient) for quotient in sorted(plain, key=lambda q: (len(q), order(q)))]


def shares_in(coefficient: Expr) -> list[Expr]:
    """Its factors of the form 1 - p or 1 - p - q."""
    factors = (f for term in Add.make_args(coefficient) for f in Mul.make_args(term) if f is not coefficient)
    return [
        total
        for total in (coefficient, *factors)
        if total.is_Add and total.args[0] == 1 and leaning(total) == 1 and leaning(total - 1) == -1
        if symbols_of(total)
    ]
