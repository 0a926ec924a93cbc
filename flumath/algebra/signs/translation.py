"""From a claim and a region to systems of polynomial inequalities that any counterexample must solve.

A root, exponential, power or maximum becomes a variable of its own, tied to its operands by facts that
are true of it. The systems may so have more solutions than there are counterexamples, but never fewer.
"""

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Abs, Expr, Max, Min, S, Symbol, cos, exp, log, sin, tanh

from flumath.algebra.budget import TooLarge, spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.rational import Field, Polynomial, Ratio
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs.reading import implies, reader_for
from flumath.algebra.signs.system import NONNEGATIVE, POSITIVE, Constraint, System, product, read_sign

MOST_VARIABLES = 150
MOST_CASES = 24
HIGHEST_ROOT = 12


@dataclass(frozen=True, eq=False)
class RatioInequality:
    """`ratio > 0`, or `>= 0`: a claim too large to pass through sympy."""

    field: Field
    ratio: Ratio
    strict: bool = True

    @cached_property
    def generators(self) -> list[Expr]:
        degrees = zip(self.field.generators, self.ratio.num.degrees(), self.ratio.den.degrees(), strict=True)
        return [generator for generator, above, below in degrees if above > 0 or below > 0]


Claim: TypeAlias = Inequality | RatioInequality
Fact: TypeAlias = tuple[Ratio, bool]  # positive if strict, else non-negative


def claim_symbols(claim: Claim) -> frozenset[Symbol]:
    formulas = [claim.expression] if isinstance(claim, Inequality) else claim.generators
    return frozenset().union(*map(symbols_of, formulas))


def relevant(constraints: Sequence[Inequality], symbols: Collection[Symbol]) -> list[Inequality]:
    """The constraints that a chain of shared symbols links to the given ones."""
    reached, size = set(symbols), -1
    while len(reached) > size:
        size = len(reached)
        for constraint in constraints:
            if not reached.isdisjoint(names := symbols_of(constraint.expression)):
                reached |= names
    return [c for c in constraints if not reached.isdisjoint(symbols_of(c.expression))]


def _operands(generator: Expr) -> tuple[Expr, ...]:
    return () if isinstance(generator, SpectralRadius) else tuple(generator.args)


class Translation:
    """Each sum in `whole` becomes one variable. That expands less, but forgets how the sums are related."""

    def __init__(
        self, claim: Claim, region: Region, constraints: Sequence[Inequality], whole: Collection[Expr] = ()
    ) -> None:
        self.claim, self.region, self.reader = claim, region, reader_for(region)
        self.hypotheses = [c for c in constraints if self._usable(c.expression)]
        own = [claim.expression] if isinstance(claim, Inequality) else claim.generators
        self._kept = whole
        whole = {*whole, *(() if isinstance(claim, Inequality) else own)}
        formulas = {*own, *(c.expression for c in self.hypotheses)}
        while True:
            self.field = Field.of(*formulas, whole=whole)
            opened = [g for g in self.field.generators if g not in self._kept]
            if formulas >= (operands := {part for g in opened for part in _operands(g)}):
                break
            formulas |= operands
        self.generators = self.field.generators
        if len(self.generators) > MOST_VARIABLES:
            raise TooLarge
        spend(50 * len(self.generators))
        self.atoms = [g for g in opened if not g.is_Symbol]
        self.context = fmpq_mpoly_ctx.get(("x", len(self.generators)), "lex")
        self.kinds = tuple(map(self.reader.kind, self.generators))

    def _usable(self, formula: Expr) -> bool:
        """x^(2p) is taken as the square of x^p, which needs x^p to be real."""
        powers = (g for g in Field.of(formula).generators if g.is_Pow and not g.exp.is_Rational)
        return all(implies(self.reader.sign(power.base), NONNEGATIVE) for power in powers)

    def _lifted(self, p: Polynomial) -> fmpq_mpoly:
        return fmpq_mpoly(p, self.context)

    @cached_property
    def goal(self) -> Ratio:
        if isinstance(self.claim, Inequality):
            return self.field.convert(self.claim.expression)
        places = {self.claim.field.index(g): self.field.index(g) for g in self.claim.generators}
        parts = (self.claim.ratio.num, self.claim.ratio.den)
        num, den = (p.project_to_context(self.field.context, places) for p in parts)
        return Ratio(self.field, num, den) if den.leading_coefficient() > 0 else Ratio(self.field, -num, -den)

    def _cleared(self, ratio: Ratio, strict: bool, goal: bool = False) -> Constraint:
        num, den = self._lifted(ratio.num), self._lifted(ratio.den)
        sign = read_sign(den, self.kinds)
        return Constraint(num * sign.direction if sign and sign.strict else product(num, den), strict, goal)

    def _given(self, facts: Iterator[Fact] | Sequence[Fact]) -> list[Constraint]:
        """The facts as constraints on polynomials, which also say that no denominator is zero."""
        found = []
        for ratio, strict in facts:
            found.append(self._cleared(ratio, strict))
            if not strict and not self._nonzero(den := self._lifted(ratio.den)):
                found.append(Constraint(product(den, den), True))
        return found

    def _nonzero(self, p: fmpq_mpoly) -> bool:
        return bool((sign := read_sign(p, self.kinds)) and sign.strict)

    @cached_property
    def _failures(self) -> list[list[Constraint]]:
        """The claim fails by its sign, or by a denominator that vanishes."""
        failures = [[self._cleared(-self.goal, not self.claim.strict, goal=True)]]
        if not self.claim.strict and not self._nonzero(den := self._lifted(self.goal.den)):
            failures.append([Constraint(den, False, goal=True), Constraint(-den, False, goal=True)])
        return failures

    @cached_property
    def _conditions(self) -> list[Constraint]:
        convert = self.field.convert
        facts = [(1 - convert(g), True) for g in self.generators if g in self.region.fractions]
        facts += [(convert(c.expression), c.strict) for c in self.hypotheses]
        return self._given([*facts, *(fact for atom in self.atoms for fact in self._plain_facts(atom))])

    def attempts(self) -> Iterator[list[System]]:
        """Lists of systems. Disproving any one list proves the claim; the second uses finer facts."""
        yield [System(self.kinds, (*failure, *self._conditions)) for failure in self._failures]
        choices = [found for atom in self.atoms if (found := self._finer_facts(atom))]
        if choices and math.prod(map(len, choices)) <= MOST_CASES:
            yield [
                System(
                    self.kinds, (*failure, *self._conditions, *self._given(list(itertools.chain(*chosen))))
                )
                for failure in self._failures
                for chosen in itertools.product(*choices)
            ]

    def _plain_facts(self, atom: Expr) -> Iterator[Fact]:
        value, parts = self.field.convert(atom), [self.field.convert(part) for part in _operands(atom)]
        if atom.is_Pow and atom.exp.is_Rational and atom.exp.p == 1 and atom.exp.q <= HIGHEST_ROOT:
            yield value, False
            yield from _zero(value ** int(atom.exp.q) - parts[0])
        elif isinstance(atom, exp) and (sign := self.reader.sign(atom.args[0])):
            yield (value - 1) * sign.direction, sign.strict
        elif isinstance(atom, Max | Min | Abs):
            yield from ((gap, False) for gap in self._gaps(atom))
        elif isinstance(atom, sin | cos | tanh):
            yield from ((gap, isinstance(atom, tanh)) for gap in (1 - value, 1 + value))
        elif isinstance(atom, log):  # 1 - 1/u <= log u <= u - 1
            yield parts[0] - 1 - value, False
            yield value - 1 + 1 / parts[0], False
        elif isinstance(atom, SpectralRadius):
            yield value, False
        elif atom is S.Pi or atom is S.Exp1:
            least = self.field.constant(S(314159 if atom is S.Pi else 271828) / 10**5)
            yield from ((value - least, True), (least + self.field.constant(S.One / 10**5) - value, True))

    def _gaps(self, atom: Expr) -> list[Ratio]:
        value, parts = self.field.convert(atom), [self.field.convert(part) for part in atom.args]
        if isinstance(atom, Abs):
            parts.append(-parts[0])
        return [part - value if isinstance(atom, Min) else value - part for part in parts]

    def _finer_facts(self, atom: Expr) -> list[list[Fact]]:
        """Cases for a root or function, one of which holds, each with sharper facts about it."""
        value, parts = self.field.convert(atom), [self.field.convert(part) for part in _operands(atom)]
        if isinstance(atom, Max | Min | Abs):
            return [_zero(gap) for gap in self._gaps(atom)]
        if isinstance(atom, exp):  # exp(u) >= 1 + u, for u and for -u
            return [[(value - 1 - parts[0], False), (1 - value * (1 - parts[0]), False)]]
        if atom.is_Add:
            return [_zero(value - sum(parts, self.field.zero))]
        if (
            atom.is_Pow
            and not atom.exp.is_Rational
            and all(self.reader.sign(x) == POSITIVE for x in atom.args)
        ):
            gaps = (parts[0] - 1, value - 1)
            return [
                [(gap, True) for gap in gaps],
                [(-gap, True) for gap in gaps],
                _zero(gaps[0]) + _zero(gaps[1]),
            ]
        return []


def _zero(ratio: Ratio) -> list[Fact]:
    return [(ratio, False), (-ratio, False)]
