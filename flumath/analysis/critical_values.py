"""Control thresholds: the value of a parameter at which R0 = 1, the others being held fixed.

R0 = 1 makes det(I - K) vanish. That is a polynomial equation in the parameter, solved in closed form up
to degree two and by isolating its roots beyond. Where it is no polynomial, R0 itself is scanned.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from flint import arb, ctx, fmpq, fmpq_poly
from sympy import Expr, Max, Min, S, Symbol, sqrt

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import (
    BITS,
    Real,
    Undefined,
    as_constant,
    evaluate,
    evaluate_all,
    sign,
    to_float,
)
from flumath.algebra.floating import Array, floats
from flumath.algebra.matrices import determinant
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.rational import Field, Polynomial, coefficients, common_sign, factors
from flumath.algebra.region import Inequality
from flumath.algebra.signs import RatioInequality, certify, positive, sign_of
from flumath.algebra.signs.witness import polynomial_value
from flumath.algebra.tidy import innermost_sums, size, written
from flumath.analysis.confirmation import is_m_matrix, sparse_values
from flumath.analysis.next_generation.assumptions import assumptions
from flumath.analysis.next_generation.matrices import next_generation
from flumath.analysis.next_generation.reproduction import Block, reproduction_number
from flumath.interpretation.disease_free import complete, disease_free
from flumath.interpretation.infected import infected
from flumath.model.evolution import Evolution
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step

Side: TypeAlias = Literal["above", "below"]
_WORK = 2e4
_LARGEST_SOLVED = 1500  # operations in R0
_LONGEST = 80  # terms of a closed form
_BRIEF = 12
MOST_UNASKED = 40  # parameters


@dataclass(frozen=True)
class Threshold:
    parameter: Symbol
    formula: Expr | None  # the only value at which R0 can cross 1; None where no closed form was found
    dies_out: Side | None = None  # where proved, under the next-generation assumptions


@dataclass(frozen=True)
class Crossing:
    value: Real
    dies_out: Side | None  # None where R0 only touches 1


@dataclass(frozen=True)
class ThresholdValue:
    parameter: Symbol
    crossings: tuple[Crossing, ...]  # the admissible ones, the nearest to the parameter's value first
    complete: bool  # False where they come from a scan, which could miss some
    beyond: Real | None = None  # the equation's only root, if it is not admissible: a coverage above 1, say
    below_one: bool | None = None  # whether R0 < 1, where there is no crossing

    @property
    def value(self) -> Real | None:
        return self.crossings[0].value if self.crossings else self.beyond

    @property
    def reachable(self) -> bool | None:
        return True if self.crossings else False if self.complete else None


@dataclass(frozen=True)
class _Equation:
    """The factors of det(K - I)'s numerator, for one block, that hold the parameter and may vanish."""

    block: Block
    field: Field
    factors: list[list[Polynomial]]  # each by its coefficients, the constant term first


def control_parameters(study: Study) -> tuple[Symbol, ...]:
    """The parameters whose thresholds are in every result. Those of a large model must be asked for."""
    formula = reproduction_number(study).formula
    found = tuple(
        p for p in study.model.parameters if p in symbols_of(formula) and not _moves_implicitly(study, p)
    )
    if not found or len(found) > MOST_UNASKED or size(formula) > _LARGEST_SOLVED:
        raise NotApplicable("a model of this size has its thresholds derived on request")
    return found


def _moves_implicitly(study: Study, parameter: Symbol) -> bool:
    """Whether it changes a disease-free component that has no closed form."""
    sick = dict.fromkeys(infected(study), S.Zero)
    rates = (substitute(study.model.rates[x], sick) for x in disease_free(study).implicit.values())
    return any(parameter in symbols_of(rate) for rate in rates)


@step(valid_for=Evolution)
def _equations(study: Study, parameter: Symbol) -> list[_Equation] | None:
    if _moves_implicitly(study, parameter):
        raise Unavailable(f"the disease-free state depends on {parameter} and has no closed form")
    blocks = [block for block in reproduction_number(study).blocks if parameter in symbols_of(block.formula)]
    if not blocks:
        raise Unavailable(f"R0 does not depend on {parameter}")
    try:
        with budget(10 * _WORK):
            found = [_equation(block, parameter) for block in blocks]
    except (TooLarge, Undefined):
        return None
    return None if None in found else [equation for equation in found if equation]


def _equation(block: Block, parameter: Symbol) -> _Equation | None:
    if block.matrix is None or size(block.formula) > _LARGEST_SOLVED:
        return None
    rows = block.matrix.tolist() if block.threshold is None else [[block.threshold + 1]]
    entries = [entry for row in rows for entry in row]
    whole = {x for entry in entries for x in innermost_sums(entry) if parameter not in symbols_of(x)}
    field = Field.of(*entries, whole=whole)
    if len(rows) > 4 or any(g != parameter and parameter in symbols_of(g) for g in field.generators):
        return None
    shifted = [[field.convert(e) - int(i == j) for j, e in enumerate(row)] for i, row in enumerate(rows)]
    index = field.index(parameter)
    found = [coefficients(factor, index) for factor, _ in factors(determinant(shifted).num)[1]]
    return _Equation(block, field, [parts for parts in found if len(parts) > 1 and sum(map(bool, parts)) > 1])


@step(valid_for=Evolution)
def threshold(study: Study, parameter: Symbol) -> Threshold:
    """The critical value as a formula, and the side of it on which R0 < 1.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> study = open_study(read_spec({"equations": {"S": "L - b*S*I - m*S", "I": "b*S*I - g*I"}}))
    >>> threshold(study, Symbol("b"))
    Threshold(parameter=b, formula=g*m/L, dies_out='below')
    """
    equations = _equations(study, parameter) or []
    sides = {_side(study, equation, parameter) for equation in equations}
    side = sides.pop() if len(sides) == 1 else None
    try:
        formulas = [_closed_form(study, equation, parameter) for equation in equations]
    except TooLarge:
        formulas = []
    if not formulas or None in formulas or (len(formulas) > 1 and not side):
        return Threshold(parameter, None, side)
    if (
        len(formulas) > 1
        and side == "below"
        and not all(positive(f, study.model.region, _WORK) for f in formulas)
    ):
        return Threshold(parameter, None, side)
    extreme = Max if side == "above" else Min  # every block must be brought below 1
    return Threshold(
        parameter, formulas[0] if len(formulas) == 1 else extreme(*formulas, evaluate=False), side
    )


def brief_threshold(study: Study, parameter: Symbol) -> Threshold | None:
    """The threshold, if its formula is likely to be short or the parameter is a share, such as a coverage."""
    equations = optional(_equations, study, parameter) or ()
    control = parameter in study.model.region.fractions
    brief = all(
        equation.block.threshold is not None and len(parts) == 2 and sum(map(len, parts)) <= _BRIEF
        for equation in equations
        for parts in equation.factors
    )
    return optional(threshold, study, parameter) if equations and (brief or control) else None


def _side(study: Study, equation: _Equation, parameter: Symbol) -> Side | None:
    """R0 rises with each entry of K, so it is monotone in the parameter if all entries move the same way."""
    block = equation.block
    entries = (
        block.matrix.flat() if block.threshold is None and block.matrix is not None else [block.threshold]
    )
    slopes = [derivative(entry, parameter) for entry in entries if parameter in symbols_of(entry)]
    needs = (need for check in optional(assumptions, study) or () for need in check.needs)
    region = study.model.region.where(*needs)
    signs = {sign_of(slope, region, _WORK) for slope in slopes} - {0}
    return "below" if signs == {1} else "above" if signs == {-1} else None


def _closed_form(study: Study, equation: _Equation, parameter: Symbol) -> Expr | None:
    field = equation.field
    mixed = [parts for parts in equation.factors if {common_sign(p) for p in parts if p} not in ({1}, {-1})]
    if len(mixed) != 1 or len(mixed[0]) > 3 or sum(map(len, mixed[0])) > _LONGEST:
        return None
    if len(mixed[0]) == 2:
        return written(field.ratio(-mixed[0][0], mixed[0][1]))
    c, b, a = mixed[0]
    if common_sign(a) == -1:
        a, b, c = -a, -b, -c
    square, linear, constant = (written(field.ratio(p)) for p in (a, -b, -c))
    roots = [(linear + side * sqrt(linear**2 + 4 * square * constant)) / (2 * square) for side in (1, -1)]
    region = study.model.region
    opposite = certify(RatioInequality(field, field.ratio(-a * c)), region, _WORK)  # the roots' signs
    if opposite and (leading := sign_of(square, region, _WORK)):
        return roots[leading < 0]
    return _root_at_values(study, parameter, roots)


def _root_at_values(study: Study, parameter: Symbol, roots: list[Expr]) -> Expr | None:
    """Where signs do not single out a root of the quadratic, the spec's values may."""
    point = complete(study, study.values)
    try:
        values = evaluate_all(roots, point)
    except Undefined:
        return None
    fit = [root for root, x in zip(roots, values, strict=True) if _admissible(study, parameter, point, x)]
    return fit[0] if len(fit) == 1 else None


@step(valid_for=Evolution)
def threshold_at(study: Study, parameter: Symbol, point: Point) -> ThresholdValue:
    """The values at which R0 = 1, with the other parameters at the point."""
    equations, point = _equations(study, parameter), complete(study, point)
    formula = reproduction_number(study).formula
    if missing := sorted(x.name for x in symbols_of(formula) - point.keys() - {parameter}):
        raise NotApplicable(f"there is no value for {', '.join(missing[:8])}")
    program, now = Program([formula]), to_float(evaluate(point.get(parameter, S.Half), {}))
    roots = None if equations is None else _roots(equations, parameter, point)
    crossings = []
    for root in _scanned(study, parameter, point, program, now) if roots is None else roots:
        x = to_float(root)
        before, at, after = (
            floats(program, {**point, parameter: x * np.array([1 - 1e-6, 1, 1 + 1e-6])})[0] - 1
        )
        if (
            abs(at) < 1e-8
            and _admissible(study, parameter, point, root)
            and _meaningful(study, parameter, point, root)
        ):
            falls = (before > 0 > after, before < 0 < after)[:: 1 if x > 0 else -1]
            crossings.append(Crossing(root, "above" if falls[0] else "below" if falls[1] else None))
    crossings.sort(key=lambda crossing: abs(to_float(crossing.value) - now))
    plain = roots and len(roots) == 1 and all(e.block.threshold is not None for e in equations or ())
    beyond = roots[0] if roots and plain and not _admissible(study, parameter, point, roots[0]) else None
    current = floats(program, {parameter: now, **point})[0]
    below_one = bool(current < 1) if not crossings and np.isfinite(current) else None
    return ThresholdValue(parameter, tuple(crossings), roots is not None, beyond, below_one)


def _roots(equations: list[_Equation], parameter: Symbol, point: Point) -> list[Real] | None:
    """All real roots; None if a coefficient is irrational in an equation that is not linear."""
    found: list[Real] = []
    for equation in equations:
        known = evaluate_all(equation.field.generators, {parameter: 0, **point})
        for parts in equation.factors:
            values = [polynomial_value(part, known) for part in parts]
            if all(isinstance(value, fmpq) for value in values):
                if not any(values):
                    return None
                for factor, _ in fmpq_poly(values).factor()[1]:
                    found += _real_roots(factor)
            elif len(values) == 2 and sign(values[1]):
                found.append(-values[0] / values[1])
            else:
                return None
    return list({to_float(root): root for root in found}.values())


def _real_roots(factor: fmpq_poly) -> list[Real]:
    if factor.degree() == 1:
        return [-factor[0] / factor[1]]
    with ctx.workprec(BITS):
        return [root.real for root, _ in factor.complex_roots() if root.imag == 0]


def _scanned(study: Study, parameter: Symbol, point: Point, program: Program, now: float) -> Iterator[Real]:
    """Changes of sign of R0 - 1 over twenty decades, narrowed to balls of relative width 1e-11."""
    grid = 10 ** np.linspace(-10, 10, 161)
    region = study.model.region
    grid = grid / (1 + grid) if parameter in region.fractions else grid * (abs(now) or 1)
    if parameter in region.signed:
        grid = np.concatenate([-grid[::-1], grid])

    def changes(xs: Array) -> list[tuple[float, float]]:
        above = np.sign(floats(program, {**point, parameter: xs})[0] - 1)
        return [
            (xs[i], xs[i + 1]) for i in np.flatnonzero((above[:-1] * above[1:] < 0) | (above[:-1] == 0))[:4]
        ]

    for low, high in changes(grid):
        while high - low > 1e-11 * abs(high) and (inner := changes(np.linspace(low, high, 33))):
            low, high = inner[0]
        yield arb((low + high) / 2, high - low)


def _admissible(study: Study, parameter: Symbol, point: Point, value: Real) -> bool:
    region = study.model.region
    bounds = [Inequality(parameter)] * (parameter not in region.signed)
    bounds += [Inequality(1 - parameter)] * (parameter in region.fractions)
    there = point | {parameter: as_constant(value)}
    own = [c for c in region.constraints if parameter in symbols_of(c.expression)]
    return all(condition.holds_at(there) is not False for condition in (*bounds, *own))


def _meaningful(study: Study, parameter: Symbol, point: Point, value: Real) -> bool:
    """Whether the formula is R0 at that value, which needs F to be non-negative and V an M-matrix."""
    found, there = next_generation(study), {**point, parameter: to_float(value)}
    inside = [x for block in reproduction_number(study).blocks for x in block.states]
    try:
        F, V = (sparse_values(side, inside, there) for side in (found.sparse_F, found.sparse_V))
    except Undefined:  # they hold a parameter with no value, which cancels in R0
        return True
    return bool((F >= 0).all()) and is_m_matrix(V)
