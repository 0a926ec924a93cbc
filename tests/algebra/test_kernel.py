"""The exact kernel, against sympy's own routines and numpy on seeded random inputs."""

import random

import numpy as np
import pytest
import sympy
from flint import fmpq
from sympy import Matrix, Rational, symbols

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import derivative, substitute
from flumath.algebra.elimination import Eliminator
from flumath.algebra.evaluate import Undefined, evaluate
from flumath.algebra.floating import gradient
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.hurwitz import has_unstable_root, lienard_chipart
from flumath.algebra.identity import compare, vanishes
from flumath.algebra.matrices import characteristic, solve
from flumath.algebra.rational import Field, factors
from flumath.algebra.real_solutions import NotIsolated, positive_solutions
from flumath.algebra.region import Region
from flumath.algebra.signs.polynomials import CoefficientSigns
from flumath.algebra.tidy import gathered, size, tidy

NAMES = a, b, c, x, y = symbols("a b c x y")
POINT = dict(
    zip(
        NAMES,
        (Rational(3, 7), Rational(11, 5), Rational(2, 13), Rational(17, 3), Rational(5, 19)),
        strict=True,
    )
)


def formula(generator, depth=3):
    if not depth:
        return generator.choice([*NAMES, sympy.Integer(2), 1 - a])
    left, right = formula(generator, depth - 1), formula(generator, generator.randrange(depth))
    return generator.choice([left + right, left - right, left * right, left / (1 + right**2)])


@pytest.mark.parametrize("seed", range(25))
def test_rewriting_and_differentiating_keep_the_value(seed):
    generator = random.Random(seed)
    f, g = formula(generator), formula(generator)
    value, slope = f.subs(POINT), f.diff(x).subs(POINT)
    assert evaluate(f, POINT) == fmpq(value.p, value.q)
    assert tidy(f).subs(POINT) == Field.of(f).convert(f).to_sympy().subs(POINT) == value
    assert gathered([a * f, a * g]).subs(POINT) == (a * f + a * g).subs(POINT)
    assert derivative(f, x).subs(POINT) == slope
    assert gradient(f, POINT).get(x, 0.0) == pytest.approx(float(slope), abs=1e-9)
    assert compare(f, sympy.cancel(f), Region()).equal
    assert compare(f, f + b / 10**40, Region()).equal is False


def test_tidy_finds_the_factors():
    short = a * (1 - c) * (a + b) / (x + y)
    assert size(tidy(sympy.expand(short))) <= size(short)


def test_roots_are_reduced_but_their_sign_is_not_assumed():
    assert vanishes((sympy.sqrt(a + b) - 1) * (sympy.sqrt(a + b) + 1) - (a + b - 1))
    assert compare(sympy.sqrt(a**2 - 2 * a * b + b**2), a - b, Region()).equal is False


def test_zero_times_undefined_is_undefined():
    with pytest.raises(Undefined):
        substitute(x * y / (x + y), {x: 0, y: 0})


def test_a_huge_product_is_refused_before_it_is_formed():
    huge = sum(symbols("p:30")) ** 40
    with budget(1e6), pytest.raises(TooLarge):
        Field.of(huge).convert(huge)


def test_factors_with_large_coefficients():
    parts = [x + 10**30, x + 10**31 * y]
    field = Field.of(x, y)
    content, found = factors(field.convert(-6 * parts[0] * parts[1]).num)
    assert (content, {field.to_sympy(f) for f, _ in found}) == (-6, set(parts))


@pytest.mark.parametrize("seed", range(5))
def test_matrices(seed):
    generator = random.Random(seed)
    matrix = Matrix(
        4, 4, lambda i, j: formula(generator, 1) if i == j or generator.random() < 0.5 else 0
    ) + c * sympy.eye(4)
    field, numbers = Field.of(*NAMES), matrix.subs(POINT)
    rows = [[field.convert(entry) for entry in row] for row in matrix.tolist()]
    assert [k.to_sympy().subs(POINT) for k in characteristic(rows)] == numbers.charpoly().all_coeffs()
    solution = Matrix([row[0].to_sympy().subs(POINT) for row in solve(rows, [[field.one]] * 4)])
    assert numbers * solution == sympy.ones(4, 1)


@pytest.mark.parametrize("degree", range(1, 10))
def test_routh_hurwitz_of_any_order(degree):
    generator, field, verdicts = np.random.default_rng(degree), Field.of(x), set()
    for _ in range(40):
        matrix = generator.integers(-3, 4, (degree, degree)) - int(2 * degree**0.5) * np.eye(
            degree, dtype=int
        )
        growth = np.linalg.eigvals(matrix).real.max()
        if abs(growth) > 1e-3:
            coefficients = [int(k) for k in Matrix(matrix).charpoly().all_coeffs()]
            conditions = lienard_chipart([field.constant(k) for k in coefficients])
            assert all(k.to_sympy() > 0 for k in conditions) == (growth < 0)
            assert has_unstable_root(list(map(fmpq, coefficients))) == (growth > 0)
            verdicts.add(growth < 0)
    assert verdicts == {True, False}


def test_roots_on_the_imaginary_axis_decide_nothing():
    assert has_unstable_root([fmpq(k) for k in (1, 1, 1, 1)]) is None


@pytest.mark.parametrize("order", [2, 5, 20])
def test_the_perron_root_is_enclosed(order):
    matrix = np.random.default_rng(order).integers(0, 9, (order, order))
    radius = evaluate(SpectralRadius(matrix.tolist()), {})
    assert float(radius) == pytest.approx(max(abs(np.linalg.eigvals(matrix))), rel=1e-12)


def solutions(*equations):
    field = Field.of(x, y)
    found = positive_solutions(
        Eliminator(CoefficientSigns(field)), [field.convert(e).num for e in equations], [0, 1], []
    )
    return sorted((float(point[0]), float(point[1])) for point in found)


def test_every_positive_solution_and_no_other():
    low, high = (2 - 3**0.5) ** 0.5, (2 + 3**0.5) ** 0.5
    assert np.allclose(solutions(x**2 + y**2 - 4, x**2 * y**2 - 1), [(low, high), (high, low)])
    assert solutions(x**2 + y**2 - 2, x * y - 1) == [(1, 1)]
    assert solutions(x**2 + y**2 - 1, x * y - 1) == []
    with pytest.raises(NotIsolated):
        solutions(x**2 + y**2 - 1)
