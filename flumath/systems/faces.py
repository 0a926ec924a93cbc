"""The sets of states that can be zero, with all the others positive, at an equilibrium.

In each equation the gains must balance the losses: if one side is surely present, so must the other be.
Following that rule through leaves few sets out of the 2^n, and no boundary state is missed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sympy import Expr, Mul, Symbol, exp

from flumath.algebra.budget import TooLarge, spend
from flumath.algebra.region import Region
from flumath.algebra.signs import evident_sign
from flumath.systems.terms import Terms, factors_of

MOST_FACES = 300


@dataclass(frozen=True)
class _Term:
    factors: frozenset[Symbol]
    sign: int | None  # where every factor is positive; None if it may have either sign, or vanish


def faces(
    equations: Terms, region: Region, positive: Mapping[Symbol, bool] | None = None
) -> list[frozenset[Symbol]]:
    """The possible sets of zero states, the largest first. `positive` fixes some states beforehand."""
    balances = []
    for own in equations.values():
        balance = []
        for part, coefficient in own.items():
            factors = frozenset(factors_of(part))
            sure = evident_sign(part, region) == 1 and all(map(_vanishes_only_as_factor, Mul.make_args(part)))
            balance.append(_Term(factors, evident_sign(coefficient, region) if sure else None))
        balances.append(balance)
    found = []
    for zero in _search(balances, list(equations), dict(positive or {})):
        found.append(zero)
        if len(found) > MOST_FACES:
            raise TooLarge(f"the states can vanish in more than {MOST_FACES} ways")
    return sorted(found, key=lambda zero: -len(zero))


def _vanishes_only_as_factor(factor: Expr) -> bool:
    """True of a state, a divisor and an exponential; not of a sum of states, which can be zero."""
    base, exponent = factor.as_base_exp()
    return bool(base.is_Atom or isinstance(factor, exp) or (exponent.is_Rational and exponent < 0))


def _search(
    balances: list[list[_Term]], states: list[Symbol], positive: dict[Symbol, bool]
) -> Iterator[frozenset[Symbol]]:
    pending = [positive]
    while pending:
        positive = pending.pop()
        if _follow(balances, positive):
            state = next((x for x in states if x not in positive), None)
            if state is None:
                yield frozenset(x for x in states if not positive[x])
            else:
                pending += [{**positive, state: True}, {**positive, state: False}]


def _follow(balances: list[list[_Term]], positive: dict[Symbol, bool]) -> bool:
    """Add to `positive` all that the balances force; False if one of them cannot hold."""
    known = -1
    while known < len(positive):
        known = len(positive)
        for balance in (*balances, *reversed(balances)):
            spend(10 * len(balance))
            alive = [
                (term.sign, term.factors.difference(positive))
                for term in balance
                if all(positive.get(x, True) for x in term.factors)
            ]
            for side in (1, -1):
                own = [undecided for sign, undecided in alive if sign == side]
                opposed = [undecided for sign, undecided in alive if sign != side]
                if not opposed:
                    if not all(own):
                        return False
                    positive.update({x: False for undecided in own if len(undecided) == 1 for x in undecided})
                elif not all(own):
                    positive.update(dict.fromkeys(frozenset.intersection(*opposed), True))
    return True
