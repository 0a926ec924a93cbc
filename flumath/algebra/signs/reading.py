"""Signs that can be read off a formula as it stands: a product of positive sums is never expanded."""

import functools
from collections.abc import Iterable

from sympy import Abs, Expr, Max, Min, S, Symbol, cos, exp, log, sin, tanh

from flumath.algebra.functions import SpectralRadius
from flumath.algebra.region import Region
from flumath.algebra.signs.system import NONNEGATIVE, POSITIVE, ZERO, Kind, Sign

NEGATIVE = Sign(-1, True)
_TOTAL = (exp, Abs, Max, Min, sin, cos, tanh)  # defined wherever their arguments are


def implies(found: Sign | None, wanted: Sign) -> bool:
    return found is not None and found.direction in (0, wanted.direction) and found.strict >= wanted.strict


def sum_sign(signs: Iterable[Sign | None]) -> Sign | None:
    total = ZERO
    for sign in signs:
        if sign is None or sign.direction * total.direction < 0:
            return None
        total = Sign(total.direction or sign.direction, total.strict or sign.strict)
    return total


def obligations(formula: Expr) -> list[tuple[Expr, Sign]] | None:
    """The signs that its operands need for a root, power or function to be defined; None if not known."""
    if formula.is_Pow and not formula.exp.is_Integer:
        root = formula.exp.is_Rational and formula.exp.p > 0
        return [(formula.base, NONNEGATIVE if root else POSITIVE)]
    if isinstance(formula, log):
        return [(formula.args[0], POSITIVE)]
    plain = formula.is_Atom or formula.is_Add or formula.is_Mul or formula.is_Pow
    return [] if plain or isinstance(formula, _TOTAL) else None


class Reader:
    """Reads signs off formulas. It gives a sign only to a formula that is defined on the whole region."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self._signs: dict[Expr, Sign | None] = {}
        self._defined: dict[Expr, bool] = {}
        self._given: dict[Expr, Sign] = {}
        for constraint in sorted(region.constraints, key=lambda c: c.strict):
            self._given[constraint.expression] = Sign(1, constraint.strict)
            if constraint.expression.is_Add:
                self._given[-constraint.expression] = Sign(-1, constraint.strict)

    def sign(self, formula: Expr) -> Sign | None:
        try:
            return self._signs[formula]
        except KeyError:
            read, given = self._read(formula), self._given.get(formula)
            found = self._signs[formula] = read if given is None or (read and read.strict) else given
            return found

    def kind(self, formula: Expr) -> Kind:
        sign = self.sign(formula)
        return "positive" if sign == POSITIVE else "nonnegative" if sign == NONNEGATIVE else "real"

    def defined(self, formula: Expr) -> bool:
        if formula not in self._defined:
            self._defined[formula] = self.sign(formula) is not None or self._operands_fit(formula)
        return self._defined[formula]

    def _operands_fit(self, formula: Expr) -> bool:
        if formula.is_Atom:
            return bool(formula.is_Symbol)
        if formula.is_Pow and formula.exp.is_Integer and formula.exp.p < 0:
            return bool((base := self.sign(formula.base)) and base.strict)
        needs = obligations(formula)
        fit = needs is not None and all(implies(self.sign(part), sign) for part, sign in needs)
        return fit and all(map(self.defined, formula.args))

    def _read(self, formula: Expr) -> Sign | None:
        if formula.is_Symbol:
            return None if formula in self.region.signed else POSITIVE
        if formula.is_Rational:
            return POSITIVE if formula.p > 0 else NEGATIVE if formula.p < 0 else ZERO
        if formula.is_Add:
            return sum_sign(map(self.sign, formula.args)) or self._complement(formula)
        if formula.is_Mul:
            total = POSITIVE
            for factor in formula.args:
                if (sign := self.sign(factor)) is None:
                    return None
                total = total.times(sign)
            return total
        if formula.is_Pow:
            return self._power(formula.base, formula.exp)
        if isinstance(formula, SpectralRadius):
            return self._radius(formula)
        if formula is S.Pi or formula is S.Exp1:
            return POSITIVE
        return self._function(formula) if isinstance(formula, _TOTAL) else None

    def _power(self, base: Expr, exponent: Expr) -> Sign | None:
        sign = self.sign(base)
        if exponent.is_Integer:
            if exponent.p < 0 and not (sign and sign.strict):
                return None
            if exponent.p % 2:
                return sign
            return sign.times(sign) if sign else NONNEGATIVE if self.defined(base) else None
        if sign == POSITIVE and self.defined(exponent):
            return POSITIVE
        return NONNEGATIVE if implies(sign, NONNEGATIVE) and self.sign(exponent) == POSITIVE else None

    def _function(self, formula: Expr) -> Sign | None:
        if not all(map(self.defined, formula.args)):
            return None
        signs = [self.sign(part) for part in formula.args]
        if isinstance(formula, exp):
            return POSITIVE
        if isinstance(formula, Abs):
            return Sign(1, bool(signs[0] and signs[0].strict))
        if isinstance(formula, tanh):
            return signs[0]
        if isinstance(formula, Max | Min):
            side = 1 if isinstance(formula, Max) else -1
            for strict in (True, False):
                if any(implies(sign, Sign(side, strict)) for sign in signs):
                    return Sign(side, strict)
                if all(implies(sign, Sign(-side, strict)) for sign in signs):
                    return Sign(-side, strict)
        return None

    def _radius(self, formula: SpectralRadius) -> Sign | None:
        """The sign of a spectral radius: for a non-negative matrix it is at least the least row sum."""
        rows = formula.args[0]
        if len(formula.args) > 1 or not all(self.defined(entry) for row in rows for entry in row):
            return None
        return Sign(1, all(sum_sign(map(self.sign, row)) == POSITIVE for row in rows))

    def _complement(self, formula: Expr) -> Sign | None:
        """The sign of 1 - x or x - 1, where x is a product of factors p or 1 - p with 0 < p < 1."""
        if len(formula.args) != 2 or not formula.args[0].is_Rational:
            return None
        constant, term = formula.args
        coefficient, factors = term.as_coeff_mul()
        if coefficient == -constant and all(map(self._is_fraction, factors)):
            return self.sign(constant)
        return None

    def _is_fraction(self, formula: Expr) -> bool:
        if isinstance(formula, Symbol):
            return formula in self.region.fractions and formula not in self.region.signed
        return bool(formula.is_Add and formula.args[0] is S.One and self._complement(formula))


@functools.lru_cache(maxsize=128)
def reader_for(region: Region) -> Reader:
    return Reader(region)
