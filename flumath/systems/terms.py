"""Each equation as a sum of terms, coefficient times a function of the states, as a modeller reads it."""

from collections.abc import Iterable, Mapping
from itertools import product
from math import prod
from typing import TypeAlias

from sympy import Add, Expr, Heaviside, Max, Min, Mul, S, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.region import Region
from flumath.algebra.signs import evident_sign

Terms: TypeAlias = Mapping[Symbol, Mapping[Expr, Expr]]  # state: {part in the states: coefficient}


def split_equations(rates: Mapping[Symbol, Expr], states: frozenset[Symbol]) -> Terms:
    """Each rate as {part in the states: coefficient}.

    Products are multiplied out over sums of states. A remainder such as the 1 - x of b*y*(1 - x) stays whole,
    and so does the total N of births b*N.
    """
    found = {x: collected(_split(rate, states, x)) for x, rate in rates.items()}
    for x, own in found.items():
        # In S*(r - b*I) the bracket is a net growth rate, and b*S*I is some other state's gain.
        for part in [part for part in own if x in factors_of(part) and remainders_of(part)]:
            pieces = _split(part, states, x, keep_remainders=False)
            elsewhere = {p for y, theirs in found.items() if y != x for p in theirs}
            if part not in elsewhere and any(p in elsewhere and not p.is_Symbol for _, p in pieces):
                scale = own.pop(part)
                own.update(
                    collected([*((c, p) for p, c in own.items()), *((scale * c, p) for c, p in pieces)])
                )
    return found


def multiplied_out(own: Mapping[Expr, Expr], state: Symbol, states: frozenset[Symbol]) -> dict[Expr, Expr]:
    """One equation's terms with its own crowding factor opened: r*x*(1 - x/K) as a gain and a loss."""
    return collected(
        (coefficient * c, piece)
        for part, coefficient in own.items()
        for c, piece in _split(part, states, state, keep_remainders=state not in factors_of(part))
    )


def collected(pieces: Iterable[tuple[Expr, Expr]]) -> dict[Expr, Expr]:
    grouped: dict[Expr, list[Expr]] = {}
    for coefficient, part in pieces:
        grouped.setdefault(part, []).append(coefficient)
    return {part: total for part, group in grouped.items() if (total := Add(*group)) != 0}


def _split(
    formula: Expr, states: frozenset[Symbol], own: Symbol | None, keep_remainders: bool = True
) -> list[tuple[Expr, Expr]]:
    if states.isdisjoint(symbols_of(formula)):
        return [(formula, S.One)]
    if formula.is_Add:
        return [piece for term in formula.args for piece in _split(term, states, own, keep_remainders)]
    varying = [factor for factor in Mul.make_args(formula) if not states.isdisjoint(symbols_of(factor))]
    constant = [factor for factor in Mul.make_args(formula) if factor not in varying]

    def whole(factor: Expr) -> bool:
        if not factor.is_Add:
            return True
        if len(varying) > 1:
            return keep_remainders and _is_remainder(factor, states)
        return own in factor.args and all(x in states for x in factor.args) and leaning(Mul(*constant)) == 1

    parent = own if len(varying) == 1 else None  # within a contact, a sum of states is no total of births
    choices = [[(S.One, f)] if whole(f) else _split(f, states, parent, keep_remainders) for f in varying]
    spend(300 * prod(map(len, choices)))
    return [
        (Mul(*constant, *(c for c, _ in chosen)), Mul(*(part for _, part in chosen)))
        for chosen in product(*choices)
    ]


def _is_remainder(total: Expr, states: frozenset[Symbol]) -> bool:
    """A constant less something that varies: 1 - x, N - I - R, 1 - exp(-k*I)."""
    return all(
        leaning(term) == (1 if states.isdisjoint(symbols_of(term)) else -1) for term in total.args
    ) and any(states.isdisjoint(symbols_of(term)) for term in total.args)


def factors_of(part: Expr) -> list[Symbol]:
    """The states that multiply a part, so that it vanishes with any of them."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(part))
    return [base for base, exponent in powers if base.is_Symbol and leaning(exponent) == 1]


def remainders_of(part: Expr) -> list[Expr]:
    return [f for f in Mul.make_args(part) if f.is_Add and any(leaning(term) == -1 for term in f.args)]


def leaning(formula: Expr) -> int | None:
    """The sign that a formula appears to have, taking any 1 - x as positive. It proves nothing."""
    if formula.is_Rational:
        return int(formula.p > 0) - int(formula.p < 0)
    if formula.is_Pow:
        base = leaning(formula.base)
        return base if base == 1 or formula.exp is S.NegativeOne else None
    if not (formula.is_Add or formula.is_Mul):
        return 1
    signs = [leaning(part) for part in formula.args]
    if formula.is_Mul:
        return None if None in signs else prod(s for s in signs if s is not None)
    return signs[0] if len(set(signs)) == 1 or (formula.args[0] is S.One and set(signs[1:]) == {-1}) else None


def settled(formula: Expr, region: Region) -> Expr:
    """With each corner resolved whose side is evident: min(0, k) is 0 for a positive k."""
    for corner in formula.atoms(Min, Max, Heaviside):
        if isinstance(corner, Heaviside):
            side = evident_sign(corner.args[0], region)
            formula = formula.xreplace({corner: S.One if side == 1 else S.Zero}) if side else formula
        elif len(corner.args) == 2 and (side := evident_sign(corner.args[0] - corner.args[1], region)):
            formula = formula.xreplace({corner: corner.args[(side == 1) == isinstance(corner, Min)]})
    return formula


def summands(coefficient: Expr) -> list[Expr]:
    """A coefficient multiplied out over its sums. A difference in a product, as (1 - p), is one thing."""
    if coefficient.is_Add:
        return [piece for term in coefficient.args for piece in summands(term)]
    choices = [
        summands(f) if f.is_Add and len(set(map(written_sign, f.args))) == 1 else [f]
        for f in Mul.make_args(coefficient)
    ]
    spend(100 * prod(map(len, choices)))
    return [Mul(*chosen) for chosen in product(*choices)]


def written_sign(term: Expr) -> int:
    """Like `leaning`, but a factor whose form shows no sign is taken as positive."""
    return prod(leaning(factor) or 1 for factor in Mul.make_args(term))


def negated(coefficient: Expr) -> Expr:
    return Add(*(-term for term in Add.make_args(coefficient)))


def joined(own: Mapping[Expr, Expr]) -> Expr:
    """Terms as a formula again, with -mu*I - rho*I as -(mu + rho)*I."""
    return Add(
        *(Mul(-1, negated(c), part) if c.is_Add and leaning(c) == -1 else c * part for part, c in own.items())
    )
