"""Solving equations for positive unknowns one at a time, losing no solution and gaining none.

An equation a v = b is solved for v only where a or b has a proved sign. Then a cannot vanish at a
positive solution, whatever the parameters, so no case is left out as "not generic".
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sympy import Expr

from flumath.algebra.budget import TooLarge
from flumath.algebra.calculus import symbols_of
from flumath.algebra.rational import Field, Polynomial, Ratio, coefficients, common_sign, factors, homogenised
from flumath.algebra.region import Region
from flumath.algebra.signs import positive, sign_of

_LONGEST_EQUATION = 1500
_LARGEST_FACTORED = 15_000  # terms times degree times variables
_LONGEST_ASSUMED = 12  # terms of a polynomial whose sign may follow from `assume`


class Signs:
    """Signs that show in the coefficients once each fraction is written t/(1 + t).

    `sums` gives the meaning of generators that stand for sums, to be written out where a sign needs it.
    """

    def __init__(self, field: Field, region: Region, sums: Mapping[Expr, Ratio] | None = None) -> None:
        self.field, self.region, self.sums = field, region, sums or {}
        self._fractions = [
            (i, field.convert(x) / (1 + field.convert(x)))
            for i, x in enumerate(field.generators)
            if x in region.fractions
        ]
        self._unsigned = [i for i, x in enumerate(field.generators) if not positive(x, region)]
        self._assumed = frozenset().union(*(symbols_of(c.expression) for c in region.constraints))

    def of(self, value: Polynomial | Ratio) -> int | None:
        if isinstance(value, Ratio):
            above, below = self.of(value.num), self.of(value.den)
            return None if above is None or not below else above * below
        if value.is_zero():
            return 0
        degrees, mapped = value.degrees(), value
        if not any(degrees[i] for i in self._unsigned):
            for i, fraction in self._fractions:
                if degrees[i] and common_sign(mapped) is None:
                    mapped = homogenised(mapped, i, fraction)[0]
            if found := common_sign(mapped):
                return found
        if (written_out := self.field.ratio(value).subs(self.sums)).num != value:
            return self.of(written_out)
        present = {x for x, degree in zip(self.field.generators, degrees, strict=True) if degree}
        if len(value) <= _LONGEST_ASSUMED and present <= self._assumed:
            return sign_of(self.field.to_sympy(value), self.region)
        return None

    def essential(self, p: Polynomial) -> tuple[int, Polynomial]:
        """p as a factor of proved sign, of which the sign is returned, times the rest."""
        if p.is_zero():
            return 1, p
        if len(p) * p.total_degree() * sum(map(bool, p.degrees())) <= _LARGEST_FACTORED:
            content, found = factors(p)
        else:
            content, found = 1, [(p.term_content(), 1), (p / p.term_content(), 1)]
        direction, rest = (1 if content > 0 else -1), self.field.one.num
        for factor, times in found:
            if known := self.of(factor):
                direction *= known**times
            else:
                rest *= factor**times
        return direction, rest


@dataclass(frozen=True)
class Pivot:
    equation: int
    unknown: Expr
    above: Polynomial
    below: Polynomial
    positive: bool  # whatever positive values the other unknowns take

    @property
    def size(self) -> int:
        return len(self.above) + len(self.below)


@dataclass(frozen=True)
class Elimination:
    solved: Mapping[Expr, Ratio]  # each value may hold the unknowns that come after it
    remaining: tuple[Polynomial, ...]
    conditions: tuple[Ratio, ...]  # each must be positive, for the solved unknowns to be
    impossible: bool = False  # an equation has a strict sign: there is no positive solution


def eliminate(
    signs: Signs, equations: Iterable[Expr], unknowns: Iterable[Expr], rank: Callable[[Pivot], Any]
) -> Elimination:
    """Take the pivot of least rank, those with a positive value first, for as long as there is one.

    The equations' denominators are taken not to vanish, since the rates are defined at an equilibrium.
    """
    field = signs.field
    inside = frozenset().union(*(symbols_of(g) for g in field.generators if g.args))
    free = [x for x in unknowns if x in field and x not in inside]
    left: dict[int, tuple[Polynomial, list[Pivot]]] = {}
    solved: dict[Expr, Ratio] = {}
    conditions: list[Ratio] = []
    changed = {i: field.convert(equation).num for i, equation in enumerate(equations)}
    while True:
        for i, p in changed.items():
            if len(p) > _LONGEST_EQUATION:
                raise TooLarge
            p = signs.essential(p)[1]
            if p.is_zero():
                left.pop(i, None)
            elif p.is_constant():
                return Elimination(solved, (), (), impossible=True)
            else:
                left[i] = p, list(_pivots(signs, i, p, free))
        pivots = [pivot for _, found in left.values() for pivot in found]
        if not pivots:
            remaining = tuple(p for p, _ in left.values())
            return Elimination(solved, remaining, tuple(c.subs(solved) for c in conditions))
        best = min(pivots, key=lambda pivot: (not pivot.positive, rank(pivot)))
        del left[best.equation]
        value = solved[best.unknown] = field.ratio(best.above, best.below)
        if not best.positive:
            conditions.append(value)
        if best.unknown in signs.region.fractions:
            conditions.append(1 - value)
        index = field.index(best.unknown)
        changed = {i: homogenised(p, index, value)[0] for i, (p, _) in left.items() if p.degrees()[index]}


def _pivots(signs: Signs, equation: int, p: Polynomial, unknowns: list[Expr]) -> Iterator[Pivot]:
    degrees = p.degrees()
    for x in unknowns:
        if degrees[index := signs.field.index(x)] == 1:
            constant, slope = coefficients(p, index)
            above, below = signs.of(constant), signs.of(slope)
            if above or below:
                yield Pivot(equation, x, -constant, slope, bool(above and below))
