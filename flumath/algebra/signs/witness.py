"""Counterexamples. Any search may suggest one; only exact or interval arithmetic accepts it."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr, Rational, S, Symbol

from flumath.algebra.budget import TooLarge, budget, spend
from flumath.algebra.evaluate import Real, evaluate_all, sign, to_sympy
from flumath.algebra.floating import Array, floats
from flumath.algebra.point import Point
from flumath.algebra.program import Program, Undefined
from flumath.algebra.rational import Polynomial
from flumath.algebra.region import Inequality, Region
from flumath.algebra.screening import Columns, Screen, rounded
from flumath.algebra.signs.descent import likely_solutions
from flumath.algebra.signs.search import Solvable, disprove
from flumath.algebra.signs.system import Coordinates
from flumath.algebra.signs.translation import Claim, Translation, claim_symbols
from flumath.algebra.suggestions import suggestions

Values: TypeAlias = dict[Symbol, Expr]
SAMPLES = 400
MOST_SIMPLIFIED = 60  # symbols


class Hunt:
    """The search for admissible values at which a claim is defined and false.

    >>> from sympy.abc import x
    >>> Hunt(Inequality(5 - x), Region(), Point()).search(work=1e5)
    Point({x: 10})
    """

    def __init__(self, claim: Claim, region: Region, prefer: Point, symbols: Iterable[Symbol] = ()) -> None:
        self.claim, self.region = claim, region
        self.symbols = region.symbols_with(claim_symbols(claim).union(symbols))
        self.plain = {x: S.Half if x in region.fractions else S.One for x in self.symbols}
        self.prefer = region.within_bounds({x: prefer[x] for x in self.symbols if x in prefer})
        self.program = Program([claim.expression] if isinstance(claim, Inequality) else claim.generators)

    def confirms(self, values: Mapping[Symbol, Expr]) -> bool:
        spend()
        false = (-1, 0) if self.claim.strict else (-1,)
        try:
            return (
                self.region.contains(values) and self._claim_sign(evaluate_all(self.program, values)) in false
            )
        except Undefined:
            return False

    def _claim_sign(self, found: list[Real]) -> int | None:
        if isinstance(self.claim, Inequality):
            return sign(found[0])
        known = dict(zip(self.claim.generators, found, strict=True))
        point = [known.get(g, fmpq(0)) for g in self.claim.field.generators]
        above, below = (
            sign(polynomial_value(p, point)) for p in (self.claim.ratio.num, self.claim.ratio.den)
        )
        return above * below if below and above is not None else None

    def at_preferred(self) -> Point | None:
        values = self.plain | self.prefer
        return Point(values) if self.confirms(values) else None

    def search(self, work: float) -> Point | None:
        for candidates in (iter([self.plain]), self._from_systems(work), self._from_samples()):
            with contextlib.suppress(TooLarge, Undefined):
                for values in candidates:
                    if self.confirms(values):
                        return Point(self._simplified(values))
        return None

    def _from_systems(self, work: float) -> Iterator[Values]:
        with budget(work):
            translation = Translation(self.claim, self.region, self.region.constraints)
            systems = [system for attempt in translation.attempts() for system in attempt][:6]

        def named(point: Coordinates) -> Values:
            pairs = zip(translation.generators, point, strict=True)
            return self.plain | {g: to_sympy(value) for g, value in pairs if g.is_Symbol}

        for system in systems:
            points: list[Coordinates] = []
            try:
                with budget(work / 8):
                    if disprove(system):
                        continue
            except Solvable as found:
                yield named(found.point)
            except TooLarge:
                pass
            with contextlib.suppress(TooLarge), budget(2 * work):
                points.append(next(solutions := likely_solutions(system), [fmpq(1)] * len(system.kinds)))
                if translation.atoms:
                    points.extend(solutions)
            yield from map(named, points)

    def _from_samples(self) -> Iterator[Values]:
        """A formula is screened in floating point. An expanded ratio would lose its digits, so it is not."""
        if not isinstance(self.claim, Inequality):
            yield from map(dict, islice(suggestions(self.region, self.symbols, [Point(self.prefer)]), 100))
            return

        def score(values: Columns) -> Array:
            spend()
            margins = [*floats(self.region.margins, values), -floats(self.program, values)[0]]
            return np.where(
                np.min(np.broadcast_arrays(*margins, *map(abs, values.values())), axis=0) >= 0, 1, 0
            )

        bounded = [c.expression for c in self.region.constraints]
        signed = [x for x in self.symbols if x in self.region.signed and x not in bounded]
        batch = SAMPLES if len(self.program.instructions) < 3000 else SAMPLES // 10
        for decades, centre in (((1, 3), self.prefer), ((1, 3), {}), ((4, 6), {})) if self.symbols else ():
            screen = Screen(self.region, self.symbols, score, decades, centre, signed)
            yield from map(dict, rounded(*screen.good(batch), most=4))

    def _simplified(self, values: Values) -> Values:
        """A simpler witness: the preferred values with one change, or else the roundest values that serve."""
        if len(self.symbols) > MOST_SIMPLIFIED:
            return values
        if self.prefer:
            start = self.plain | self.prefer
            for factor in map(Rational, ("1/2", "2", "1/10", "10", "1/1000", "1000")):
                for x in self.symbols:
                    if self.confirms(changed := start | {x: start[x] * factor}):
                        return changed
        for _ in range(2):
            before = values
            for x in self.symbols:
                for simpler in self._simpler(x, values[x]):
                    if simpler == values[x]:
                        break
                    if self.confirms(values | {x: simpler}):
                        values = values | {x: simpler}
                        break
            if values == before:
                break
        return values

    def _simpler(self, x: Symbol, value: Expr) -> Iterator[Expr]:
        if x in self.prefer:
            yield self.prefer[x]
        yield self.plain[x]
        if value.is_Rational and value and 1e-200 < abs(number := float(value)) < 1e200:
            unit = 1 if number > 0 else -1
            yield unit * (S(2) if abs(number) > 1 else S.Half)
            power = round(np.log10(abs(number)))
            yield from (unit * Rational(10) ** (k if power > 0 else -k) for k in range(1, abs(power) + 1))
            yield from (Rational(f"{number:.{digits}g}") for digits in (1, 2, 3, 4, 6))


def polynomial_value(polynomial: Polynomial, point: list[Real]) -> Real:
    p = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.get(("x", len(point)), "lex"))
    exact = {i: value for i, value in enumerate(point) if isinstance(value, fmpq)}
    if len(exact) == len(point):
        return p(*point)
    total: Real = fmpq(0)
    for exponents, coefficient in p.subs(exact).terms():
        for value, exponent in zip(point, exponents, strict=True):
            coefficient *= value**exponent if exponent else 1
        total += coefficient
    return total
