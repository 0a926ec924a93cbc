"""Remainders: what is left of a total once some states are taken from it, as 1 - I - R or N - S - I.

One is an eliminated compartment, or the room that logistic growth fills. Each is found again in equations
that have been multiplied out.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial

from sympy import Expr, Symbol

from flumath.algebra.budget import spend
from flumath.systems.monomials import (
    Monomial,
    Monomials,
    added,
    as_formula,
    gathered_out,
    multiplied_out,
    order,
    parted,
    times,
)

Equations = Mapping[Symbol, Monomials]


def is_remainder(total: Expr, states: frozenset[Symbol]) -> bool:
    """A constant or a state, less other states that all have the same parameters as their factor."""
    terms = [(*parted(monomial, states), number) for monomial, number in multiplied_out(total).items()]
    whole = [(constant, part) for constant, part, number in terms if number > 0]
    taken = [(constant, part) for constant, part, number in terms if number < 0]
    if all(not constant for constant, part in taken if part):  # in 1 - p - m the whole is 1 - p
        taken = [(constant, part) for constant, part in taken if part]
    if len(whole) != 1 or len({constant for constant, _ in taken}) != 1:
        return False
    if whole[0][1] and not (_is_state(whole[0][1], states) and whole[0][0] == taken[0][0]):
        return False
    return all(_is_state(part, states) for _, part in taken)


def with_remainders(
    equations: Equations, typed: Iterable[Expr], untidy: Sequence[Symbol]
) -> tuple[Equations, list[Expr]]:
    """With each remainder as one factor in the equations of the `untidy` states; and those remainders."""
    states, flows, equations = frozenset(equations), _Flows(equations), dict(equations)
    known = [total for total in dict.fromkeys(typed) if is_remainder(total, states)]
    found = (total for x in untidy for total in _suggested(x, equations[x], states))
    used = []
    for total in sorted(dict.fromkeys([*known, *found]), key=_longest_and_plainest):
        terms = multiplied_out(total)
        taken = [monomial for monomial, number in terms.items() if number < 0 and parted(monomial, states)[1]]
        for x in untidy:
            wanted, may_lack = partial(flows.is_multiplier, x, taken), partial(flows.is_lost_elsewhere, x)
            gathered = gathered_out(equations[x], total, wanted, total in known or len(terms) > 3, may_lack)
            if any(number > 0 for monomial, number in gathered.items() if (total, 1) in monomial):
                equations[x] = gathered
                used.append(total)
    return equations, list(dict.fromkeys(used))


class _Flows:
    """Who gains and who loses each product of states, which tells a flow from a piece of a remainder."""

    def __init__(self, equations: Equations) -> None:
        self.states = frozenset(equations)
        self.ends: dict[tuple[Monomial, bool], list[tuple[Symbol, Monomial]]] = {}
        for x, own in equations.items():
            for monomial, number in own.items():
                constant, part = parted(monomial, self.states)
                self.ends.setdefault((part, number > 0), []).append((x, constant))

    def is_multiplier(self, x: Symbol, taken: list[Monomial], rest: Monomial, number: Fraction) -> bool:
        """Whether, in the equation of x, `rest` may be taken to multiply the remainder that lacks `taken`."""
        losses = [times(rest, monomial) for monomial in taken]
        if any(factor.is_Add and power > 0 and factor.has(*self.states) for factor, power in rest):
            return False
        if not parted(rest, self.states)[1]:  # an inflow; but mu*(N - S) is only births and deaths
            return number > 0 and any((x, 1) not in loss for loss in losses)
        return number < 0 or not all(self._is_gained_elsewhere(x, loss) for loss in losses)

    def _is_gained_elsewhere(self, x: Symbol, loss: Monomial) -> bool:
        """The b*I of S*(r - b*I) is no part of a remainder: another state gains b*S*I."""
        constant, part = parted(loss, self.states)
        gainers = self.ends.get((part, True), ()) if (x, 1) in part and len(part) > 1 else ()
        return any(y != x and constant <= theirs for y, theirs in gainers)

    def is_lost_elsewhere(self, x: Symbol, gain: Monomial) -> bool:
        """In b*I*(1 - I - V) + b*I*V the last two terms cancel. That V loses b*I*V shows that they were
        there.
        """
        constant, part = parted(gain, self.states)
        ends = [end for side in (True, False) for end in self.ends.get((part, side), ())]  # 1 - u has both
        return len(part) > 1 and any(y != x and (y, 1) in part and constant == theirs for y, theirs in ends)


def _longest_and_plainest(total: Expr) -> tuple[int, int]:
    numbers = list(multiplied_out(total).values())
    return -len(numbers), len({number for number in numbers if number < 0})


def _suggested(x: Symbol, own: Monomials, states: frozenset[Symbol]) -> Iterator[Expr]:
    """From a gain t and losses t*k*y, for one k and some states y, x among them: 1/k less those states."""
    losses = [monomial for monomial in sorted(own, key=order) if own[monomial] < 0]
    for gain in (monomial for monomial in sorted(own, key=order) if own[monomial] > 0):
        spend(30 * len(losses))
        groups: dict[Monomial, Monomials] = {}
        for loss in losses:
            quotient = times(loss, gain, -1)
            above = frozenset(pair for pair in parted(quotient, states)[1] if pair[1] > 0)
            ours, theirs = parted(gain, states)[0], parted(loss, states)[0]
            related = ours & theirs or not (ours or theirs or (x, 1) in loss)
            if _is_state(above, states) and related:
                groups.setdefault(times(above, quotient, -1), {})[above] = own[loss] / own[gain]
        for whole, taken in groups.items():
            scale = min(abs(number) for number in taken.values())
            total = added((m, number / scale) for m, number in [(whole, Fraction(1)), *taken.items()])
            if frozenset([(x, 1)]) in taken and is_remainder(formula := as_formula(total), states):
                yield formula


def _is_state(monomial: Monomial, states: frozenset[Symbol]) -> bool:
    return len(monomial) == 1 and all(x in states and power == 1 for x, power in monomial)
