"""The equilibrium equations on one face, as polynomials in its positive states and forces of infection.

With each force of infection as an unknown of its own the other equations are linear, and eliminating
the states leaves one polynomial in the force. Sums of rates are kept whole, as single generators.
"""

import random
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass

from sympy import Add, Dummy, Expr, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.elimination import Chain, Eliminator
from flumath.algebra.evaluate import evaluate
from flumath.algebra.rational import Field, Polynomial, Ratio
from flumath.algebra.region import Region
from flumath.algebra.signs import evident_sign
from flumath.algebra.signs.polynomials import CoefficientSigns
from flumath.algebra.tidy import innermost_sums
from flumath.systems.terms import Terms, collected, factors_of, leaning, negated

Row = dict[Expr, Expr]  # a force of infection: {part in the states: coefficient}


class NotPolynomial(ArithmeticError):
    """The equations are not rational in the unknowns."""


def restricted(equations: Terms, values: Mapping[Symbol, Expr]) -> Terms:
    """The terms with some states or parameters given. Raises `Undefined`."""
    return {
        state: collected(_restricted_term(part, coefficient, values) for part, coefficient in own.items())
        for state, own in equations.items()
    }


def _restricted_term(part: Expr, coefficient: Expr, values: Mapping[Symbol, Expr]) -> tuple[Expr, Expr]:
    number, part = substitute(part, values).as_coeff_Mul()
    return (number * substitute(coefficient, values) if number else S.Zero), part


@dataclass(frozen=True)
class FaceSystem:
    eliminator: Eliminator
    equations: list[Polynomial]
    unknowns: list[int]
    nonzero: list[Polynomial]
    forces: Mapping[Symbol, Expr]  # each added unknown, in the states

    @property
    def field(self) -> Field:
        return self.eliminator.field

    def chains(self) -> list[Chain]:
        return self.eliminator.solve(self.equations, self.unknowns, self.nonzero)


def face_system(
    equations: Terms,
    positive: Collection[Symbol],
    region: Region,
    infected: Collection[Symbol] = (),
    with_forces: bool = True,
    with_sums: bool = True,
) -> FaceSystem:
    """`equations` must hold no states but the positive ones. Raises `NotPolynomial`."""
    rows, plain = _force_rows(equations, infected) if with_forces else ({}, equations)
    pieces = [piece for own in (*plain.values(), *rows.values()) for term in own.items() for piece in term]
    whole = _sums_of_rates(pieces, positive, region) if with_sums else set()
    base = Field.of(*positive, *map(_turned, pieces), whole=whole)
    if any(not g.is_Symbol and not symbols_of(g).isdisjoint(positive) for g in base.generators):
        raise NotPolynomial
    spare = [Dummy("x") for _ in rows]
    field = Field([*base.generators, *spare])

    def convert(formula: Expr) -> Ratio:
        turned = _turned(formula)
        return field.convert(turned) if turned is formula else -field.convert(turned)

    def total(row: Mapping[Expr, Expr]) -> Ratio:
        return sum((convert(coefficient) * convert(part) for part, coefficient in row.items()), field.zero)

    basis = _Forces(field, convert, region, spare)
    sums = {state: total(own) for state, own in plain.items()}
    for (state, carrier), row in sorted(
        rows.items(), key=lambda item: (len(item[1]), item[0][0] != item[0][1])
    ):
        sums[state] += field.convert(carrier) * basis.express(row)
    defining = [field.convert(force) - total(row) for force, row in basis.rows.items()]
    ratios = [*sums.values(), *defining]
    signed = [i for i, g in enumerate(field.generators) if g not in whole and evident_sign(g, region) != 1]
    late = [field.index(x) for x in (*basis.rows, *basis.bare)]
    divisors = [convert(part).den for own in (*plain.values(), *rows.values()) for part in own]
    return FaceSystem(
        Eliminator(CoefficientSigns(field, signed, _zero_test(field, whole)), late=late),
        [ratio.num for ratio in ratios],
        [field.index(x) for x in (*positive, *basis.rows)],
        [divisor for divisor in divisors if len(divisor) > 1],
        {force: Add(*(c * part for part, c in row.items())) for force, row in basis.rows.items()},
    )


def _turned(formula: Expr) -> Expr:
    """-mu - rho as mu + rho; anything else unchanged."""
    return negated(formula) if formula.is_Add and leaning(formula) == -1 else formula


def _sums_of_rates(pieces: Iterable[Expr], states: Collection[Symbol], region: Region) -> set[Expr]:
    found: set[Expr] = set()
    for piece in map(_turned, pieces):
        found |= innermost_sums(piece) or ({piece} if piece.is_Add else set())
    return {
        total
        for total in found
        if symbols_of(total).isdisjoint(states) and evident_sign(total, region) == 1 and _is_integral(total)
    }


def _is_integral(formula: Expr) -> bool:
    """Whether it is a polynomial with integer coefficients."""
    if formula.is_Pow:
        return bool(formula.exp.is_Integer and formula.exp > 0 and _is_integral(formula.base))
    if formula.is_Add or formula.is_Mul:
        return all(map(_is_integral, formula.args))
    return bool(formula.is_Symbol or formula.is_Integer)


def _zero_test(field: Field, whole: set[Expr]) -> Callable[[Polynomial], bool]:
    """k - mu - rho is zero when k names mu + rho. Its value at one random 128-bit point tells."""
    if not whole:
        return lambda p: bool(p.is_zero())
    generator = random.Random(0)
    names = {x for total in whole for x in symbols_of(total)}.union(
        g for g in field.generators if g not in whole
    )
    point = {x: generator.getrandbits(128) for x in sorted(names, key=str)}
    values = [evaluate(g, point).p if g in whole else point[g] for g in field.generators]
    return lambda p: bool(p.is_zero() or p(*values) == 0)


def _force_rows(
    equations: Terms, infected: Collection[Symbol]
) -> tuple[dict[tuple[Symbol, Symbol], Row], Terms]:
    """Each equation's contact terms, as carrier state times force; and its other terms."""
    carriers: dict[Expr, Symbol] = {}
    for state in sorted(equations, key=lambda x: x in infected):
        for part, coefficient in equations[state].items():
            if state in factors_of(part) and leaning(coefficient) == -1 and part not in carriers:
                driver = part / state
                if state not in factors_of(driver) and symbols_of(driver) & equations.keys() - {state}:
                    carriers[part] = state
    rows: dict[tuple[Symbol, Symbol], Row] = {}
    for state, own in equations.items():
        for part in own:
            if part in carriers:
                rows.setdefault((state, carriers[part]), {})[part / carriers[part]] = own[part]
    return rows, {x: {p: c for p, c in own.items() if p not in carriers} for x, own in equations.items()}


class _Forces:
    """A basis for the rows that it is shown, so that sigma*x and x + y need no unknowns beyond x and y."""

    def __init__(self, field: Field, convert: Callable[[Expr], Ratio], region: Region, spare: list[Symbol]):
        self.field, self.convert, self.region, self.spare = field, convert, region, spare
        self.rows: dict[Symbol, Row] = {}
        self.bare: list[Symbol] = []  # a force that is a multiple of one state needs no new unknown
        self._echelon: list[tuple[Expr, dict[Expr, Ratio], Ratio]] = []  # pivot part, row, its value

    def express(self, row: Row) -> Ratio:
        rest, value = {part: self.convert(c) for part, c in row.items()}, self.field.zero
        for pivot, known, worth in self._echelon:
            if pivot in rest:
                multiple = rest[pivot] / known[pivot]
                value += multiple * worth
                changed = {part: rest.get(part, self.field.zero) - multiple * c for part, c in known.items()}
                rest = {part: c for part, c in {**rest, **changed}.items() if c}
        if not rest:
            return value
        signs = {evident_sign(coefficient * part, self.region) for part, coefficient in row.items()}
        if len(row) == 1 and (part := next(iter(row))).is_Symbol:
            self.bare.append(part)
        elif signs in ({1}, {-1}):
            force, side = self.spare.pop(), 1 if signs == {1} else -1
            self.rows[force] = {part: c if side == 1 else negated(c) for part, c in row.items()}
            result = self.field.convert(force) * side
            self._echelon.append((next(iter(rest)), rest, result - value))
            return result
        return sum((self.convert(c) * self.convert(part) for part, c in row.items()), self.field.zero)
