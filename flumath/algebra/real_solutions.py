"""Every positive solution of polynomial equations with rational coefficients, exactly.

Resultants project the system down to one polynomial. Its roots are lifted back by greatest common divisors
over the number field that they generate, so no solution is missed and none is spurious.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from math import prod

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly

from flumath.algebra.budget import TooLarge, spend
from flumath.algebra.elimination import Chain, Eliminator
from flumath.algebra.evaluate import BITS, Real
from flumath.algebra.rational import Polynomial, coefficients

_HIGHEST_DEGREE = 150
_T = fmpq_poly([0, 1])


class NotIsolated(ArithmeticError):
    """The equations, over the complex numbers at least, leave a curve of solutions."""


@dataclass(frozen=True)
class _Conjugates:
    """One solution for each root t of the irreducible `modulus`; its coordinates are polynomials in t."""

    modulus: fmpq_poly
    coordinates: Mapping[int, fmpq_poly]

    def value(self, p: Polynomial) -> fmpq_poly:
        height = max((c.numer().height_bits() for c in self.coordinates.values() if c), default=0)
        spend(len(p) * (p.context().nvars() + self.modulus.degree() ** 2 * (1 + height // 200)))
        total = fmpq_poly(0)
        for powers, c in p.terms():
            term = fmpq_poly(c)
            for i, exponent in enumerate(powers):
                if exponent:
                    term = term * self.coordinates[i] ** int(exponent) % self.modulus
            total += term
        return total

    def inverse(self, element: fmpq_poly) -> fmpq_poly:
        spend(self.modulus.degree() ** 2 * element.numer().height_bits() / 10)
        return element.xgcd(self.modulus)[1]

    def gcd(self, first: list[fmpq_poly], second: list[fmpq_poly]) -> list[fmpq_poly]:
        """Of two polynomials over the number field, constant terms first, with no leading zeros."""
        while second:
            if len(second) == 1:
                return second
            scale = self.inverse(second[-1])
            first, second = list(first), [c * scale % self.modulus for c in second]
            while len(first) >= len(second):
                shift, leading = len(first) - len(second), first[-1]
                for i, c in enumerate(second):
                    first[shift + i] = (first[shift + i] - leading * c) % self.modulus
                first = _trimmed(first)
            first, second = second, first
        return first

    def positive(self) -> list[dict[int, Real]]:
        """The real solutions with every coordinate positive."""
        if not all(self.coordinates.values()):
            return []
        for bits in (2 * BITS << doubling for doubling in count()):
            spend(self.modulus.degree() ** 2 * bits / 10)
            with ctx.workprec(bits):
                roots = [root.real for root, _ in self.modulus.complex_roots() if root.imag.is_zero()]
                points = [{i: _at(c, root) for i, c in self.coordinates.items()} for root in roots]
            balls = [x for point in points for x in point.values() if isinstance(x, arb)]
            if all(x.rel_accuracy_bits() > BITS for x in balls):
                return [point for point in points if all(x > 0 for x in point.values())]
        raise AssertionError


def _at(element: fmpq_poly, root: arb) -> Real:
    return element[0] if element.degree() < 1 else element.numer()(root) / element.denom()


def _trimmed(polynomial: list[fmpq_poly]) -> list[fmpq_poly]:
    while polynomial and not polynomial[-1]:
        polynomial.pop()
    return polynomial


def positive_solutions(
    eliminator: Eliminator,
    equations: Sequence[Polynomial],
    unknowns: Sequence[int],
    nonzero: Sequence[Polynomial],
) -> list[dict[int, Real]]:
    """The positive solutions at which no polynomial in `nonzero` vanishes, as rationals or balls.

    Every generator that occurs must be among the unknowns. Raises `NotIsolated` or `OverBudget`.

    >>> from sympy.abc import x, y
    >>> from flumath.algebra.rational import Field
    >>> from flumath.algebra.signs.polynomials import CoefficientSigns
    >>> field = Field([x, y])
    >>> equations = [field.convert(f).num for f in (x**2 + y**2 - 25, x - y - 1)]
    >>> positive_solutions(Eliminator(CoefficientSigns(field)), equations, [0, 1], [])
    [{1: 3, 0: 4}]
    """
    return [point for found in _solve(eliminator, equations, unknowns, nonzero) for point in found.positive()]


def _solve(
    eliminator: Eliminator,
    equations: Sequence[Polynomial],
    unknowns: Sequence[int],
    nonzero: Sequence[Polynomial],
) -> Iterator[_Conjugates]:
    for chain in eliminator.solve(equations, unknowns, nonzero):
        for solution in _solve_nonlinear(eliminator, chain):
            if all(solution.value(p) for p in chain.nonzero) and solution.positive():
                coordinates = dict(solution.coordinates)
                extended = _Conjugates(solution.modulus, coordinates)
                for step in reversed(chain.steps):
                    quotient = extended.value(step.value.num) * extended.inverse(
                        extended.value(step.value.den)
                    )
                    coordinates[step.index] = quotient % solution.modulus
                yield extended


def _solve_nonlinear(eliminator: Eliminator, chain: Chain) -> Iterator[_Conjugates]:
    if not chain.unknowns:
        yield _Conjugates(_T, {})
        return
    if len(chain.equations) < len(chain.unknowns):
        raise NotIsolated
    holding = {x: [p for p in chain.equations if p.degrees()[x]] for x in chain.unknowns}
    if not all(holding.values()):
        raise NotIsolated
    x = min(chain.unknowns, key=lambda x: (len(holding[x]) > 1, sum(int(p.degrees()[x]) for p in holding[x])))
    pivot, *others = sorted(holding[x], key=lambda p: (p.degrees()[x], len(p)))
    projected = [p for p in chain.equations if not p.degrees()[x]] + [resultant(pivot, p, x) for p in others]
    rest = [y for y in chain.unknowns if y != x]
    for below in _solve(eliminator, projected, rest, [p for p in chain.nonzero if not p.degrees()[x]]):
        if below.positive():
            common: list[fmpq_poly] = []
            for p in holding[x]:
                common = below.gcd(_trimmed([below.value(c) for c in coefficients(p, x)]), common)
            if not common:
                raise NotIsolated
            yield from _adjoin(below, x, common)


def resultant(p: Polynomial, q: Polynomial, x: int) -> Polynomial:
    m, n = int(p.degrees()[x]), int(q.degrees()[x])
    degrees = [n * int(i) + m * int(j) for i, j in zip(p.degrees(), q.degrees(), strict=True)]
    degrees[x] = 0
    if max(degrees) > _HIGHEST_DEGREE:
        raise TooLarge
    terms = min(prod(d + 1 for d in degrees), len(p) ** n * len(q) ** m)
    spend(min(terms, 10**30) * (len(p) + len(q)) * (m + n))
    return p.resultant(q, x)


def _adjoin(below: _Conjugates, x: int, polynomial: list[fmpq_poly]) -> Iterator[_Conjugates]:
    """Extend solutions by each root x of a polynomial over their field."""
    if len(polynomial) == 2:
        root = -polynomial[0] * below.inverse(polynomial[1]) % below.modulus
        yield _Conjugates(below.modulus, {**below.coordinates, x: root})
    elif len(polynomial) > 2:
        if (len(polynomial) - 1) * below.modulus.degree() > _HIGHEST_DEGREE:
            raise TooLarge
        for shift in count():
            if (found := _primitive_extensions(below, x, polynomial, shift)) is not None:
                yield from found
                return


def _primitive_extensions(
    below: _Conjugates, x: int, polynomial: list[fmpq_poly], shift: int
) -> list[_Conjugates] | None:
    """The new fields as generated by s = x + shift * t; None if s does not tell the solutions apart."""
    spend(10 * (len(polynomial) * below.modulus.degree()) ** 3)
    s, t = fmpq_mpoly_ctx.get(("s", "t"), "lex").gens()

    def lifted(element: fmpq_poly) -> Polynomial:
        return sum((c * t**k for k, c in enumerate(element.coeffs())), 0 * t)

    shifted = sum(lifted(c) * (s - shift * t) ** k for k, c in enumerate(polynomial))
    norm = lifted(below.modulus).resultant(shifted, 1)
    found = []
    for factor, _ in _in_first(norm).factor()[1]:
        above = _Conjugates(factor, {})
        old = [fmpq_poly(c) for c in below.modulus.coeffs()]
        common = above.gcd(old, _trimmed([_in_first(c) % factor for c in coefficients(shifted, 1)]))
        if len(common) != 2:
            return None
        old_root = -common[0] * above.inverse(common[1]) % factor
        coordinates = {i: c(old_root) % factor for i, c in below.coordinates.items()}
        found.append(_Conjugates(factor, {**coordinates, x: (_T - shift * old_root) % factor}))
    return found


def _in_first(p: Polynomial) -> fmpq_poly:
    by_power = {int(powers[0]): c for powers, c in p.terms()}
    return fmpq_poly([by_power.get(k, fmpq(0)) for k in range(max(by_power, default=0) + 1)])
