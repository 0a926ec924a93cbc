"""Systems of polynomial inequalities, and the signs that can be read off their coefficients.

A claim is proved by showing that its negation and its hypotheses, as one system, have no solution.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly

from flumath.algebra.budget import spend

Kind: TypeAlias = Literal["positive", "nonnegative", "real"]
Coordinates: TypeAlias = Sequence[fmpq]

# Factoring cannot be interrupted, so it is refused beyond these.
FACTOR_TERMS = 600
FACTOR_DEGREE = 60


class Sign(NamedTuple):
    """`direction * value` is positive, or only non-negative where not strict. Zero has direction 0."""

    direction: int
    strict: bool

    def times(self, other: "Sign") -> "Sign":
        return Sign(self.direction * other.direction, self.strict and other.strict)


POSITIVE, NONNEGATIVE, ZERO = Sign(1, True), Sign(1, False), Sign(0, False)


def product(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    spend(len(p) * len(q) / 8)
    return p * q


def variables(p: fmpq_mpoly) -> list[int]:
    return [i for i, degree in enumerate(p.degrees()) if degree > 0]


def in_powers(p: fmpq_mpoly, x: int) -> list[fmpq_mpoly]:
    """The coefficients of p in the variable x, lowest power first."""
    found, generator = [], p.context().gen(x)
    for _ in range(max(p.degrees()[x], 0) + 1):
        spend(len(p) / 8)
        p, rest = divmod(p, generator)
        found.append(rest)
    return found


def composed(p: fmpq_mpoly, x: int, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> fmpq_mpoly:
    """p at x = numerator/denominator, times the power of the denominator that clears it."""
    *lower, result = in_powers(p, x)
    scale = p.context().constant(1)
    for coefficient in reversed(lower):
        scale = product(scale, denominator)
        result = product(result, numerator) + product(coefficient, scale)
    return result


def read_sign(p: fmpq_mpoly, kinds: Sequence[Kind]) -> Sign | None:
    """The sign of a polynomial all of whose terms have the same one."""
    if p.is_zero():
        return ZERO
    coefficients = p.coeffs()
    direction = 1 if coefficients[0] > 0 else -1
    if (min(coefficients) < 0) if direction > 0 else (max(coefficients) > 0):
        return None
    loose = [i for i in variables(p) if kinds[i] != "positive"]
    real = [i for i in loose if kinds[i] == "real"]
    if real and any(exponents[i] % 2 for exponents in p.monoms() for i in real):
        return None
    return Sign(direction, not loose or not p.subs(dict.fromkeys(loose, 0)).is_zero())


@dataclass(frozen=True, eq=False)
class Constraint:
    """`polynomial > 0`, or `>= 0`. The goal is the one that stems from the negated claim."""

    polynomial: fmpq_mpoly
    strict: bool
    goal: bool = False

    @cached_property
    def factors(self) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        p = self.polynomial
        if len(p) > FACTOR_TERMS or p.total_degree() > FACTOR_DEGREE:
            content = p.term_content()
            return fmpq(1), [*content.factor()[1], (p / content, 1)]
        spend(20 * len(p))
        constant, found = p.factor()
        return constant, sorted(found, key=lambda factor: len(factor[0]))

    def holds_at(self, point: Coordinates) -> bool:
        spend(len(self.polynomial) / 2)
        value = self.polynomial(*point)
        return bool(value > 0 or (value == 0 and not self.strict))


@dataclass(frozen=True, eq=False)
class System:
    kinds: tuple[Kind, ...]
    constraints: tuple[Constraint, ...]

    def sign(self, p: fmpq_mpoly) -> Sign | None:
        return read_sign(p, self.kinds)

    def adding(self, *constraints: Constraint) -> "System":
        return System(self.kinds, (*self.constraints, *constraints))

    def with_kind(self, x: int, kind: Kind) -> "System":
        return System((*self.kinds[:x], kind, *self.kinds[x + 1 :]), self.constraints)

    def substituted(self, x: int, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> "System":
        """The denominator must be positive."""
        constraints = (
            replace(c, polynomial=composed(c.polynomial, x, numerator, denominator))
            if c.polynomial.degrees()[x] > 0
            else c
            for c in self.constraints
        )
        return System(self.kinds, tuple(constraints))

    @cached_property
    def _signs(self) -> list[Sign | None]:
        return [self.sign(c.polynomial) for c in self.constraints]

    @cached_property
    def impossible(self) -> Constraint | None:
        """A constraint that the signs of its own terms contradict."""
        for constraint, sign in zip(self.constraints, self._signs, strict=True):
            if sign and sign.direction <= 0 and (sign.strict or constraint.strict):
                return constraint
        return None

    def pruned(self) -> "System":
        """The system without the constraints that always hold, and without repeated ones."""
        kept: list[Constraint] = []
        for c, sign in zip(self.constraints, self._signs, strict=True):
            evident = sign and sign.direction >= 0 and (sign.strict or not c.strict)
            if not evident and not any(k.polynomial == c.polynomial and k.strict >= c.strict for k in kept):
                kept.append(c)
        return self if len(kept) == len(self.constraints) else System(self.kinds, tuple(kept))

    def cancelled(self) -> "System":
        """The same solutions, with every factor of known sign divided out."""
        constraints = list(self.pruned().constraints)
        for position in sorted(range(len(constraints)), key=lambda i: len(constraints[i].polynomial)):
            others = constraints[:position] + constraints[position + 1 :]
            constraints[position] = self._cancel(constraints[position], others)
        return System(self.kinds, tuple(constraints)).pruned()

    def _cancel(self, constraint: Constraint, others: Iterable[Constraint]) -> Constraint:
        constant, factors = constraint.factors
        strict = [c.polynomial for c in others if c.strict]
        rest = constraint.polynomial.context().constant(1 if constant > 0 else -1)
        for factor, power in factors:
            sign = self.sign(factor)
            if sign and sign.strict:
                rest *= sign.direction**power
            elif factor in strict or -factor in strict:
                rest *= 1 if factor in strict else (-1) ** power
            else:
                rest *= factor ** (2 - power % 2)
        return constraint if rest == constraint.polynomial else replace(constraint, polynomial=rest)
