"""Seeded properties: what is printed reads back equal, and damaged text gives a SpecError or a Spec."""

import random
from fractions import Fraction

import pytest
import sympy

from flumath.algebra.functions import SpectralRadius
from flumath.algebra.printing import text
from flumath.errors import SpecError
from flumath.reading.formulas.names import Vocabulary
from flumath.reading.formulas.parser import parse
from flumath.reading.spec import read_text
from flumath.reading.starter import starter
from flumath.syntax.meaning import to_sympy
from flumath.syntax.tree import Call, Name, Number, Power, Product, Sum
from flumath.syntax.typed import typed

STATES = ["S", "E", "I", "I_A", "R_0"]
PARAMETERS = ["beta", "beta_1", "beta1", "lambda", "e", "pi", "N", "on", "dT", "SI", "x", "t", "gamma"]


def random_tree(generator, depth):
    def signed(least):
        return [
            (generator.choice((1, -1)), random_tree(generator, depth - 1))
            for _ in range(least + generator.randrange(3))
        ]

    kind = generator.randrange(7) if depth else generator.randrange(2)
    if kind == 0:
        digits = generator.choice(["2", "0.50", "1e-3", "17"])
        return Number(Fraction(digits), digits)
    if kind == 1:
        return Name(generator.choice(STATES + PARAMETERS))
    if kind in (2, 3):
        return Sum(tuple(signed(2))) if kind == 2 else Sum(((-1, random_tree(generator, depth - 1)),))
    if kind == 4:
        return Product(((1, random_tree(generator, depth - 1)), *signed(1)))
    if kind == 5:
        return Power(random_tree(generator, depth - 1), random_tree(generator, depth - 1))
    return Call(generator.choice(["exp", "log", "sqrt", "cos", "abs"]), (random_tree(generator, depth - 1),))


def test_a_printed_tree_reads_back_as_itself():
    generator, vocabulary = random.Random(1), Vocabulary(STATES, PARAMETERS)
    for _ in range(500):
        tree = random_tree(generator, 4)
        assert parse(typed(tree), vocabulary) == tree


def random_expression(generator, depth):
    if not depth:
        number = sympy.Rational(generator.randint(1, 9), generator.randint(1, 4))
        return generator.choice([number, *sympy.symbols(generator.sample(STATES + PARAMETERS, 4))])
    x, y = (random_expression(generator, generator.randrange(depth)) for _ in range(2))
    return generator.choice(
        [
            *(lambda: x + y, lambda: x - y, lambda: x * y, lambda: -x * y, lambda: x / (1 + y**2)),
            *(
                lambda: (1 - x) ** 2 * y,
                lambda: (1 + x**2) ** sympy.Symbol("e") * y,
                lambda: sympy.sqrt(1 + x**2),
            ),
            *(lambda: sympy.exp(-(x**2)) * y, lambda: sympy.cos(sympy.pi * x), lambda: sympy.E * x),
            *(lambda: sympy.Max(x, y, evaluate=False), lambda: (1 + x**2) ** sympy.Rational(-2, 3)),
        ]
    )()


def test_a_printed_expression_reads_back_equal():
    generator = random.Random(2)
    point = {x: sympy.Float(generator.uniform(0.2, 0.9), 30) for x in sympy.symbols(STATES + PARAMETERS)}
    for _ in range(150):
        expression = random_expression(generator, 4)
        names = [
            x for x in PARAMETERS if x != "pi" or expression.has(sympy.Symbol(x))
        ]  # else pi is the number
        back = to_sympy(parse(text(expression), Vocabulary(STATES, names, closed=True), claim=True))
        assert float(back.xreplace(point)) == pytest.approx(float(expression.xreplace(point)), rel=1e-12)


def test_printed_matrices_read_back():
    a, b = sympy.symbols("a b")
    for value in (
        sympy.ImmutableMatrix([[a, b], [0, a + b]]),
        sympy.ImmutableMatrix([[a, b]]),
        sympy.ImmutableMatrix([a, b]),
        sympy.ImmutableMatrix([a + b]),
        SpectralRadius([[a + b]]),
        2 * SpectralRadius([[a, b], [b, 0]], [[1, 0], [-a, b]]),
    ):
        assert to_sympy(parse(text(value))) == value


FAMILIES = r"""
indices: {i: 1..n, j: 1..n cyclic}
flows:
  -> S_i: L_i
  S_i -> I_i: S_i \sum_j \beta_{ij} I_j
equations:
  dI[j]/dt: "-\frac{g}{2} I_j + f(I[j+1]) e^{-mI_1} + sum(i != j, I_i)"
definitions: {f(x): x/(1 + x²), b(t): cos(2 π t)}
parameters: {n: 2, beta_ij: [[1, 2e-3], [3%, 4]], g: &g {value: 1/7, range: [0, 1]}, m: *g}
assume: [0 < g < 1]
disease_free: {S_i: 1}
new_infections: {I_i: S_i*I_i}
lyapunov: I_1 - I_1^*
"""
DEBRIS = [
    *"()[]{},:;-+*/^_=<>|&!#'\"\\.% \n\t0129eSIit²₁β“”\u0304",
    "\\frac",
    "sum(",
    "**",
    "..",
    "(t)",
    "\\bar",
    "- ",
]


def damaged(generator, original):
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(original))
        source = generator.randrange(len(original))
        put = generator.choice(
            ["", generator.choice(DEBRIS), generator.choice(DEBRIS), original[source : source + 9]]
        )
        original = original[:at] + put + original[at + generator.choice((0, 0, 1, 1, 6)) :]
    return original


@pytest.mark.parametrize("original", [starter(), FAMILIES], ids=["starter", "families"])
def test_damaged_specs_never_crash(original):
    assert read_text(original).model.states
    generator, refused = random.Random(3), 0
    for _ in range(200):
        try:
            read_text(damaged(generator, original))
        except SpecError as error:
            refused += 1
            assert all(problem.location.line for problem in error.problems), error
    assert 0 < refused < 200
