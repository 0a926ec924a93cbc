"""States with linear equations, such as the stages after exposure, as multiples of the states that feed them.

With a name for each multiple, the equilibrium equations of a long model are no larger than a short one's.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Add, Dummy, Expr, S, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.region import Region
from flumath.algebra.signs import evident_sign
from flumath.systems.linear import solved
from flumath.systems.terms import Terms, joined, negated, split_equations


@dataclass(frozen=True)
class Reduced:
    equations: Terms  # of the other states, in the named multiples
    passive: Mapping[Symbol, Expr]  # each in the other states and the named multiples
    multiples: Mapping[Symbol, Expr]  # all positive


def without_passive_states(equations: Terms, region: Region) -> Reduced | None:
    """The reduced equations; None if no state is passive, or a multiple is not evidently positive.

    Raises `TooLarge` or `Undefined`.
    """
    linear = {x: own for x, own in equations.items() if x in own and all(part.is_Symbol for part in own)}
    V = {x: {y: negated(c) for y, c in own.items() if y in linear} for x, own in linear.items()}
    multiples: dict[Symbol, Expr] = {}
    parts: dict[Symbol, list[Expr]] = {x: [] for x in linear}
    for source in (y for y in equations if y not in linear):
        for x, multiple in solved(V, {x: own.get(source, S.Zero) for x, own in linear.items()}).items():
            multiples[name := Dummy(f"c_{len(multiples)}")] = multiple
            parts[x].append(name * source)
    if not (parts and all(parts.values()) and all(evident_sign(m, region) == 1 for m in multiples.values())):
        return None
    passive = {x: Add(*own) for x, own in parts.items()}
    rates = {x: substitute(joined(own), passive) for x, own in equations.items() if x not in linear}
    return Reduced(split_equations(rates, frozenset(rates)), passive, multiples)
