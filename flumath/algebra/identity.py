"""Whether two formulas are the same function."""

import random
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from flint import fmpq
from sympy import Expr

from flumath.algebra.budget import OverBudget, TooLarge, budget
from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined, evaluate_all, sign
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.rational import Field, coefficients
from flumath.algebra.region import Region
from flumath.algebra.suggestions import suggestions

_RANDOM_BITS = 160


@dataclass(frozen=True)
class Identity:
    equal: bool | None
    method: Literal["expansion", "random evaluation", "witness", "none"]
    witness: Point | None = None  # admissible, and the two sides differ there in exact or ball arithmetic


def vanishes(formula: Expr, work: float = 2e6) -> bool:
    """Whether the formula expands to zero. False means only that this was not shown within the work allowed.

    >>> from sympy import sqrt
    >>> from sympy.abc import x
    >>> vanishes((sqrt(x) + 1) * (sqrt(x) - 1) - x + 1)
    True
    """
    if formula.is_Rational or formula.is_Symbol:
        return bool(formula == 0)
    try:
        with budget(work):
            return _expands_to_zero(formula)
    except (TooLarge, Undefined):
        return False


def _expands_to_zero(formula: Expr) -> bool:
    """Reduce each root's powers by root^q = radicand, outer roots first."""
    radicands: set[Expr] = set()
    while True:
        field = Field.of(formula, *radicands)
        roots = [g for g in field.generators if g.is_Pow and g.exp.is_Rational and g.exp.p == 1]
        if radicands >= {root.base for root in roots}:
            break
        radicands |= {root.base for root in roots}
    remainder = field.convert(formula).num
    for root in sorted(roots, key=lambda g: -len(g.atoms(type(g)))):
        radicand, generator, order = field.convert(root.base), field.convert(root), root.exp.q
        terms = (
            field.ratio(c) * radicand ** (k // order) * generator ** (k % order)
            for k, c in enumerate(coefficients(remainder, field.index(root)))
        )
        remainder = sum(terms, field.zero).num
    return bool(remainder.is_zero())


def compare(left: Expr, right: Expr, region: Region, prefer: Point | None = None) -> Identity:
    """Look for a witness, at the preferred values first; then for a proof.

    A rational identity too large to expand is accepted on exact evaluation at random 160-bit points:
    by the Schwartz-Zippel lemma a false one of degree below 2^60 passes one with a chance below 2^-100.

    >>> from sympy import S
    >>> from sympy.abc import x, y
    >>> compare((x + y) ** 2, x**2 + y**2, Region(), Point({x: S(2), y: S(3)}))
    Identity(equal=False, method='witness', witness=Point({x: 2, y: 3}))
    """
    difference = Program([left - right])
    sides = Program([left, right])
    points = suggestions(region, symbols_of(left) | symbols_of(right), [prefer or Point()], simple=13)

    def witness(most: int) -> Identity | None:
        for point in islice(points, most):
            try:
                evaluate_all(sides, point)
                if sign(evaluate_all(difference, point)[0]):
                    return Identity(False, "witness", point)
            except Undefined:
                continue
        return None

    if found := witness(3):
        return found
    if vanishes(left - right):
        return Identity(True, "expansion")
    try:
        if _rational(difference) and _zero_at_random(difference):
            return Identity(True, "random evaluation")
        return witness(200) or Identity(None, "none")
    except (OverBudget, Undefined):
        return Identity(None, "none")


def _rational(program: Program) -> bool:
    allowed = ("input", "rational", "Add", "Mul", "integer_power")
    return all(operation in allowed for operation, _, _ in program.instructions)


def _zero_at_random(program: Program) -> bool:
    generator = random.SystemRandom()  # a fixed seed would let a formula be built to vanish at the point
    point = {x: fmpq(generator.getrandbits(_RANDOM_BITS) + 1) for x in program.inputs}
    value = evaluate_all(program, point)[0]
    return isinstance(value, fmpq) and bool(value == 0)
