"""The admissible values of symbols, and random points among them."""

import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr, Rational, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, evaluate_all, sign
from flumath.algebra.point import Point
from flumath.algebra.program import Program


@dataclass(frozen=True)
class Inequality:
    """`expression > 0`, or `expression >= 0` where it is not strict."""

    expression: Expr
    strict: bool = True

    def negated(self) -> "Inequality":
        return Inequality(-self.expression, not self.strict)

    def holds_at(self, point: Mapping[Symbol, Expr]) -> bool | None:
        """Decided in exact or interval arithmetic; None where that cannot tell."""
        try:
            found = sign(evaluate(self.expression, point))
        except Undefined:
            return None
        return None if found is None else found > 0 or (found == 0 and not self.strict)


@dataclass(frozen=True)
class Region:
    """Every symbol is positive, but `fractions` lie in (0, 1) and `signed` ones are any real number.

    >>> from sympy.abc import p, x
    >>> region = Region(fractions=frozenset([p])).where(Inequality(x - p))
    >>> [region.contains({p: Rational(k, 2), x: Rational(3)}) for k in range(3)]
    [False, True, False]
    """

    fractions: frozenset[Symbol] = frozenset()
    signed: frozenset[Symbol] = frozenset()
    constraints: tuple[Inequality, ...] = ()

    def where(self, *constraints: Inequality) -> "Region":
        return replace(self, constraints=(*self.constraints, *constraints))

    @cached_property
    def margins(self) -> Program:
        """The constraints' expressions."""
        return Program(c.expression for c in self.constraints)

    def symbols_with(self, symbols: Iterable[Symbol]) -> list[Symbol]:
        """These and the symbols of the constraints, by name."""
        names = set(symbols).union(*(symbols_of(c.expression) for c in self.constraints))
        return sorted(names, key=lambda x: (x.name, x.is_Dummy))

    def within_bounds(self, point: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        """The values that are positive, and below 1, where they have to be."""

        def inside(x: Symbol, value: Expr) -> bool:
            if isinstance(value, Rational):  # much the quicker
                return bool(
                    (x in self.signed or value.p > 0) and (x not in self.fractions or value.p < value.q)
                )
            bounds = [x] * (x not in self.signed) + [1 - x] * (x in self.fractions)
            return all(Inequality(bound).holds_at({x: value}) for bound in bounds)

        return {x: value for x, value in point.items() if inside(x, value)}

    def contains(self, point: Mapping[Symbol, Expr]) -> bool:
        """Whether the point, which must give a value to each symbol of the constraints, is surely inside."""
        return len(self.within_bounds(point)) == len(point) and self._meets_constraints(point)

    def _meets_constraints(self, point: Mapping[Symbol, Expr]) -> bool:
        try:
            pairs = zip(self.constraints, evaluate_all(self.margins, point), strict=True)
        except Undefined:
            return False
        return all(sign(margin) in ((1,) if c.strict else (0, 1)) for c, margin in pairs)

    def samples(
        self, symbols: Iterable[Symbol], *, decades: float = 1, tries: int = 400, seed: int = 0
    ) -> Iterator[Point]:
        """Seeded rational points, log-uniform within `decades` of 1, that meet the constraints.

        They give values to `symbols` and to the symbols of the constraints.
        """
        generator = random.Random(seed)
        ordered = self.symbols_with(symbols)

        def draw(symbol: Symbol) -> Rational:
            if symbol in self.fractions:
                return Rational(generator.randint(1, 999), 1000)
            size = Rational(f"{10 ** generator.uniform(-decades, decades):.3g}")
            return size * generator.choice((-1, 1)) if symbol in self.signed else size

        for _ in range(tries):
            spend()
            point = Point({x: draw(x) for x in ordered})
            if self._meets_constraints(point):
                yield point
