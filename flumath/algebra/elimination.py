"""Solving polynomial equations by substitution, one unknown at a time, as far as linear steps go.

A pivot is an equation a x + b = 0 that is linear in an unknown x. It gives x = -b/a, which is put into
the other equations, and factors that cannot vanish are dropped from them. The division must lose no
solution, and `Eliminator.divisors` says how that is ensured:

- "generic": any a will do, and a = b = 0 becomes a case of its own, as does each factor that may vanish.
  The parameters are taken to meet no special equation, so an equation in them alone has no solution.
- "signed": a or b must have a proved sign. Then a is not zero at any positive solution, whatever the
  parameters, and there is only ever one case.
- "signed slope": a must have a proved sign. This also solves an equation with no positive solution, as x = 0.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from sympy import Expr

from flumath.algebra.budget import TooLarge, spend
from flumath.algebra.rational import Field, Polynomial, Ratio, coefficients, factors, homogenised
from flumath.algebra.signs.polynomials import CoefficientSigns, Signs

_LONGEST_EQUATION = 1500  # terms, where signs must be proved
_MOST_COMPARED = 40  # pivots


class Pivot:
    """The equation with this number, as slope * unknown + constant = 0."""

    def __init__(self, signs: CoefficientSigns, equation: int, polynomial: Polynomial, index: int) -> None:
        self.signs, self.equation, self.polynomial, self.index = signs, equation, polynomial, index
        self.unknown = signs.field.generators[index]

    @cached_property
    def slope(self) -> Polynomial:
        return self.polynomial.derivative(self.index)

    @cached_property
    def constant(self) -> Polynomial:
        return self.polynomial.subs({self.index: 0})

    @cached_property
    def value(self) -> Ratio:
        return self.signs.field.ratio(-self.constant, self.slope)

    @cached_property
    def known_signs(self) -> int:
        """How many of the slope and the constant have a proved sign. With both, the value is positive."""
        spend(len(self.polynomial))
        return bool(self.signs.of(self.slope)) + bool(self.signs.of(self.constant))


@dataclass(frozen=True, eq=False)
class _Equation:
    number: int  # its place among the equations that were given
    polynomial: Polynomial
    pivots: list[Pivot]


@dataclass(frozen=True)
class Chain:
    """One case. Its solutions are those of `equations` in `unknowns`, extended by `steps`, last first."""

    left: tuple[_Equation, ...]
    unknowns: tuple[int, ...]  # as indices of the field's generators
    steps: tuple[Pivot, ...] = ()
    nonzero: tuple[Polynomial, ...] = ()

    @property
    def equations(self) -> tuple[Polynomial, ...]:
        return tuple(equation.polynomial for equation in self.left)

    def formulas(self, field: Field) -> dict[int, Ratio]:
        """Every eliminated unknown in terms of those that remain."""
        solved: dict[int, Ratio] = {}
        for step in reversed(self.steps):
            solved[step.index] = step.value.subs({field.generators[i]: solved[i] for i in solved})
        return solved


@dataclass(frozen=True)
class Eliminator:
    """Finds the positive solutions. In the SIR model with births, S = g/b at an endemic state:

    >>> from sympy.abc import I, S, b, g
    >>> field = Field([S, I, b, g])
    >>> equations = [field.convert(rate).num for rate in (1 - b * S * I - S, b * S * I - g * I)]
    >>> (chain,) = Eliminator(CoefficientSigns(field)).solve(equations, unknowns=[0, 1])
    >>> chain.formulas(field)
    {1: Ratio((b - g)/(b*g)), 0: Ratio(g/b)}
    """

    signs: CoefficientSigns
    divisors: Literal["generic", "signed", "signed slope"] = "generic"
    rank: Callable[[Pivot], Any] | None = None  # the least is taken; without it, the one that disturbs least
    late: Collection[int] = ()  # unknowns to keep for as long as possible, where there is no `rank`

    @property
    def field(self) -> Field:
        return self.signs.field

    def sign(self, p: Polynomial) -> int | None:
        return self.signs.of(p)

    def solve(
        self, equations: Iterable[Polynomial], unknowns: Iterable[int], nonzero: Iterable[Polynomial] = ()
    ) -> list[Chain]:
        """The cases, which do not overlap. There is none if the equations have no solution."""
        pending = list(self._with(Chain((), tuple(unknowns)), list(enumerate(equations)), list(nonzero)))
        finished = []
        while pending:
            chain = pending.pop(0)
            if pivot := self._pivot(chain):
                pending[:0] = self._eliminate(chain, pivot)
            else:
                finished.append(chain)
        return finished

    def _can_vanish(self, p: Polynomial, unknowns: Sequence[int]) -> list[Polynomial]:
        """Factors of p, one of which is zero wherever p is."""
        if self.divisors != "generic":
            if len(p) > _LONGEST_EQUATION:
                raise TooLarge
            rest = self.signs.essential(p)[1]
            if rest.is_constant():
                return [p] if self.divisors == "signed slope" else []
            return [rest]
        if self.sign(p):
            return []
        p = p / p.term_content() if not self.signs.either_sign else p
        found = [p.primitive()[1]] if p.total_degree() == 1 else [factor for factor, _ in factors(p)[1]]
        found = [f if f.leading_coefficient() > 0 else -f for f in found if not self.sign(f)]
        return [f for f in found if any(map(f.degrees().__getitem__, unknowns))]

    def _with(
        self, chain: Chain, equations: list[tuple[int, Polynomial]], nonzero: list[Polynomial]
    ) -> Iterator[Chain]:
        """The cases of a chain with further numbered equations, and further polynomials that are not zero."""
        if any(map(self.signs.is_zero, nonzero)):
            return
        known = list(chain.nonzero)
        for p in nonzero:
            known += [f for f in self._can_vanish(p, chain.unknowns) if f not in known]
        if any(p in known for p in chain.equations):
            return
        choices = []
        for number, p in equations:
            if not self.signs.is_zero(p):
                p = self._of_true_degree(p, chain.unknowns)
                if not (options := [f for f in self._can_vanish(p, chain.unknowns) if f not in known]):
                    return
                if len(options) > 1:
                    choices.append((number, options))
                elif options[0] not in chain.equations:
                    chain = self._added(chain, number, options[0])
        yield from self._cases(replace(chain, nonzero=tuple(known)), choices)

    def _of_true_degree(self, p: Polynomial, unknowns: Sequence[int]) -> Polynomial:
        """A polynomial in one unknown, without the leading terms that only look as if they were there."""
        degrees = p.degrees()
        held = [x for x in unknowns if degrees[x]]
        if self.divisors != "generic" or len(held) != 1 or degrees[held[0]] < 2:
            return p
        parts = coefficients(p, held[0])
        while self.signs.is_zero(parts[-1]):
            p -= parts.pop() * p.context().gen(held[0]) ** len(parts)
        return p

    def _added(self, chain: Chain, number: int, p: Polynomial) -> Chain:
        degrees = p.degrees()
        pivots = [Pivot(self.signs, number, p, x) for x in chain.unknowns if degrees[x] == 1]
        return replace(chain, left=(*chain.left, _Equation(number, p, pivots)))

    def _cases(self, chain: Chain, choices: list[tuple[int, list[Polynomial]]]) -> Iterator[Chain]:
        """One factor of each choice vanishes and those before it do not, so no two cases overlap."""
        spend(1000)
        if not choices:
            yield chain
            return
        number, options = choices[0][0], [f for f in choices[0][1] if f not in chain.nonzero]
        if any(f in chain.equations for f in options):
            yield from self._cases(chain, choices[1:])
            return
        for i, factor in enumerate(options):
            case = replace(self._added(chain, number, factor), nonzero=(*chain.nonzero, *options[:i]))
            yield from self._cases(case, choices[1:])

    def _pivot(self, chain: Chain) -> Pivot | None:
        """The best one that may be used."""
        pivots = [pivot for equation in chain.left for pivot in equation.pivots]
        ranked = sorted(pivots, key=self.rank) if self.rank else self._least_disturbing(chain)
        return next(filter(self._may_divide, ranked), None)

    def _may_divide(self, pivot: Pivot) -> bool:
        if self.divisors == "generic":
            return True
        return bool(pivot.known_signs if self.divisors == "signed" else self.sign(pivot.slope))

    def _least_disturbing(self, chain: Chain) -> list[Pivot]:
        """First those whose slope cannot vanish; among them, those that lengthen the others least."""
        spend(len(chain.left) * len(self.field.generators))
        degrees = [p.degrees() for p in chain.equations]
        uses = {x: sum(int(row[x]) for row in degrees) - 1 for x in chain.unknowns}
        candidates = []
        for position, (equation, row) in enumerate(zip(chain.left, degrees, strict=True)):
            several = sum(bool(row[x]) for x in chain.unknowns) > 1
            for pivot in equation.pivots:
                x, terms = pivot.index, len(pivot.polynomial) - 1
                candidates.append((x in self.late and several, terms * uses[x], position, x, pivot))
        ranked = []
        for late, *cost, pivot in sorted(candidates)[:_MOST_COMPARED]:
            if not self.signs.is_zero(pivot.slope):
                powers = pivot.slope.degrees()
                held = [x for x in chain.unknowns if powers[x]]
                early, risky = (
                    any(x not in self.late for x in held),
                    bool(held) and not self.sign(pivot.slope),
                )
                ranked.append(((late, early, risky, bool(held), cost), pivot))
        return [pivot for _, pivot in sorted(ranked)]

    def _eliminate(self, chain: Chain, pivot: Pivot) -> Iterator[Chain]:
        x, a, b = pivot.index, pivot.slope, pivot.constant

        def solved(p: Polynomial) -> Polynomial:
            return homogenised(p, x, pivot.value)[0]

        others = tuple(e for e in chain.left if e.polynomial is not pivot.polynomial)
        same = tuple(e for e in others if not e.polynomial.degrees()[x])
        changed = [(e.number, solved(e.polynomial)) for e in others if e not in same]
        rest = tuple(y for y in chain.unknowns if y != x)
        after = Chain(
            same, rest, (*chain.steps, pivot), tuple(p for p in chain.nonzero if not p.degrees()[x])
        )
        if self.divisors != "generic":
            yield from self._with(after, changed, [])
            return
        yield from self._with(after, changed, [a, b, *(solved(p) for p in chain.nonzero if p.degrees()[x])])
        if any(f not in chain.nonzero for f in self._can_vanish(a, rest)):
            yield from self._with(replace(chain, left=others), [(pivot.equation, a), (pivot.equation, b)], [])


@dataclass(frozen=True)
class Elimination:
    """The positive solutions, one for one, for all admissible parameters."""

    solved: Mapping[Expr, Ratio]  # each value may hold the unknowns that come after it
    remaining: tuple[Polynomial, ...]
    conditions: tuple[Ratio, ...]  # each must be positive, for the solved unknowns to be admissible
    impossible: bool = False  # an equation has a strict sign: there is no positive solution


def eliminate(
    signs: Signs, equations: Iterable[Expr], unknowns: Iterable[Expr], rank: Callable[[Pivot], Any]
) -> Elimination:
    """With signed divisors, taking first the pivots whose value is surely positive.

    The equations' denominators are taken not to vanish, since the rates are defined at an equilibrium.
    """
    field = signs.field
    eliminator = Eliminator(signs, "signed", lambda p: (-p.known_signs, rank(p), p.equation))
    chains = eliminator.solve(
        (field.convert(f).num for f in equations), map(field.index, field.free(unknowns))
    )
    if not chains:
        return Elimination({}, (), (), impossible=True)
    steps = chains[0].steps
    solved, conditions = {step.unknown: step.value for step in steps}, []
    for step in steps:
        if step.known_signs < 2:
            conditions.append(step.value)
        if step.unknown in signs.region.fractions:
            conditions.append(1 - step.value)
    return Elimination(solved, chains[0].equations, tuple(c.subs(solved) for c in conditions))
