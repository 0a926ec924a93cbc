"""Remainders: what is left of a total once some states are taken from it, as 1 - I - R or N - S - I.

One is an eliminated compartment, or the room that logistic growth fills. Each is found again in equations
that have been multiplied out.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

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
    states, equations = frozenset(equations), dict(equations)
    gains: dict[Monomial, list[tuple[Symbol, Monomial]]] = {}
    for x, own in equations.items():
        for constant, part in (parted(monomial, states) for monomial, number in own.items() if number > 0):
            gains.setdefault(part, []).append((x, constant))

    def is_flow(x: Symbol, loss: Monomial) -> bool:
        """The b*I of S*(r - b*I) is no part of a remainder: another state gains b*S*I."""
        constant, part = parted(loss, states)
        is_contact = (x, 1) in part and len(part) > 1
        return is_contact and any(y != x and constant <= theirs for y, theirs in gains.get(part, ()))

    known = [total for total in dict.fromkeys(typed) if is_remainder(total, states)]
    found = (total for x in untidy for total in _suggested(x, equations[x], states))
    used = []
    for total in sorted(dict.fromkeys([*known, *found]), key=_longest_and_plainest):
        pattern = multiplied_out(total)
        taken = [
            monomial for monomial, number in pattern.items() if number < 0 and parted(monomial, states)[1]
        ]
        for x, own in [(x, equations[x]) for x in untidy]:

            def is_wanted(
                rest: Monomial, number: Fraction, x: Symbol = x, taken: list[Monomial] = taken
            ) -> bool:
                losses = [times(rest, monomial) for monomial in taken]
                if any(factor.is_Add and power > 0 and factor.has(*states) for factor, power in rest):
                    return False
                if not parted(rest, states)[1]:  # a plain inflow, as the mu*(N - S) of births and deaths
                    return number > 0 and any((x, 1) not in loss for loss in losses)
                return number < 0 or not all(is_flow(x, loss) for loss in losses)

            if any(total.has(y) for monomial in own for y, _ in monomial if y in states):
                equations[x] = gathered_out(own, total, is_wanted, slack=total in known or len(pattern) > 3)
                used += [total] * (equations[x] != own)
    return equations, list(dict.fromkeys(used))


def _longest_and_plainest(total: Expr) -> tuple[int, int]:
    numbers = list(multiplied_out(total).values())
    return -len(numbers), len({number for number in numbers if number < 0})


def _suggested(x: Symbol, own: Monomials, states: frozenset[Symbol]) -> Iterator[Expr]:
    """From a gain t and the losses t*k*y, for states y and one k: the remainder 1/k less those states."""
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
            if is_remainder(formula := as_formula(total), states):
                yield formula


def _is_state(monomial: Monomial, states: frozenset[Symbol]) -> bool:
    return len(monomial) == 1 and all(x in states and power == 1 for x, power in monomial)
