"""Formulas come out as a person writes them, and mean the same in every language."""

import random

import numpy as np
import pytest
from report.typesetting import run
from sympy import Matrix, Max, Rational, Symbol, exp, sqrt, symbols

from flumath.algebra.functions import SpectralRadius
from flumath.algebra.printing import code, text
from flumath.model.system import R0
from flumath.reading.formulas.parser import parse
from flumath.report.notation import Latex, name_tex, number_tex
from flumath.report.typed import typed_tex
from flumath.syntax.meaning import to_sympy

S, I, a, b, c, beta, mu, epsilon, nu = symbols("S I a b c beta mu epsilon nu")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (-(a * (epsilon - 1)), "a*(1 - epsilon)"),
        ((epsilon - 1) * (nu - 1) / mu, "(1 - epsilon)*(1 - nu)/mu"),
        (-beta * (1 - epsilon), "-beta*(1 - epsilon)"),
        (-a / (-mu - nu), "a/(mu + nu)"),
        (-mu - nu, "-(mu + nu)"),
        (-a * (R0 - 1) / b, "a*(1 - R0)/b"),
        (a * (R0 - 1), "a*(R0 - 1)"),
        (1 - a + a * b / c, "1 - a + a*b/c"),
        (b - a, "b - a"),
        (mu**3 + a * mu**2 - b * mu + c, "mu^3 + a*mu^2 - b*mu + c"),
        (-mu * S - I * S * beta + a, "a - beta*S*I - mu*S"),
        (beta * I * S / (a * I + 1), "beta*S*I/(1 + a*I)"),
        (sqrt(a) * sqrt(b) / sqrt(c), "sqrt(a*b/c)"),
        (Symbol("k10") + Symbol("k2"), "k2 + k10"),
        (a ** (-b) / 2, "1/(2*a^b)"),
        (Matrix([[a, 0], [-b, Rational(1, 2)]]), "[[a, 0], [-b, 1/2]]"),
        (R0 >= 1, "R0 >= 1"),
    ],
)
def test_order_and_sign(formula, expected):
    assert text(formula, [S, I]) == expected


def random_formula(generator, depth):
    if not depth:
        return generator.choice(
            [a, b, c, Symbol("lambda"), Symbol("end"), Rational(generator.randint(1, 9), 4)]
        )
    x, y = (random_formula(generator, generator.randrange(depth)) for _ in range(2))
    shapes = [
        x + y,
        x - y,
        x * y,
        -x / (y or 1),
        (x - 1) * y,
        x**2,
        (1 + y**2) ** -a,
        sqrt(1 + x**2) * sqrt(b),
    ]
    return generator.choice([*shapes, exp(-(x**2)), (x - y or 1) ** -3])


VALUES = {"a": 0.7, "b": 1.9, "c": 0.31, "lambda": 2.3, "end": 0.13}
FORMULAS = [random_formula(random.Random(seed), 4) for seed in range(120)] + [
    Max(a, b / 2, c),
    SpectralRadius([[a, b], [c, 0]]),
    SpectralRadius([[a, b], [0, 0]], [[b, 0], [-c, a]]),
]


def value(formula):
    return float(formula.xreplace({Symbol(name): Rational(str(x)) for name, x in VALUES.items()}).evalf(30))


EXPECTED = pytest.approx([value(formula) for formula in FORMULAS], rel=1e-9, abs=1e-12)


def test_spec_syntax_reads_back():
    assert [value(to_sympy(parse(text(formula)))) for formula in FORMULAS] == EXPECTED


def test_latex_reads_back():
    printed = [Latex()(formula.xreplace({Symbol("end"): Rational("0.13")})) for formula in FORMULAS[:-2]]
    assert [value(to_sympy(parse(tex))) for tex in printed] + list(map(value, FORMULAS[-2:])) == EXPECTED


def test_python():
    names = {**VALUES, "lambda_": VALUES["lambda"], "np": np}
    assert [eval(code(formula, "python"), names) for formula in FORMULAS] == EXPECTED


def test_r():
    script = [f"{name} <- {x}" for name, x in VALUES.items()]
    script += [f"cat(sprintf('%.17g ', {code(formula, 'r')}))" for formula in FORMULAS]
    assert list(map(float, run("Rscript", "-", given="\n".join(script)).stdout.split())) == EXPECTED


def test_matlab():
    script = [f"{name.replace('end', 'end_')} = {x};" for name, x in VALUES.items()]
    script += [f"fprintf('%.17g ', {code(formula, 'matlab')});" for formula in FORMULAS]
    assert list(map(float, run("octave", "--quiet", given="\n".join(script)).stdout.split())) == EXPECTED


def test_a_renamed_keyword_takes_no_other_name():
    assert code(Symbol("lambda") - Symbol("lambda_"), "python") == "lambda__ - lambda_"


@pytest.mark.parametrize(
    ("name", "tex"),
    [
        ("beta_1", r"\beta_{1}"),
        ("beta12", r"\beta_{12}"),
        ("beta_1_2", r"\beta_{1,2}"),
        ("I_A", "I_{A}"),
        ("muH", r"\mu_{H}"),
        ("mb", r"\mathit{mb}"),
        ("pivot", r"\mathit{pivot}"),
        ("S_h_star", "S_{h}^{*}"),
        ("S_bar", r"\bar{S}"),
        ("N_total", r"N_{\mathit{total}}"),
        ("dT", "d_{T}"),
        ("Sh", "S_{h}"),
        ("Pi1", r"\Pi_{1}"),
    ],
)
def test_names(name, tex):
    assert name_tex(name) == tex


def test_numbers():
    assert [number_tex(x) for x in (-0.0, 1.4839104, 1e-7, -2.5e9)] == [
        "0",
        "1.48391",
        "10^{-7}",
        r"-2.5 \times 10^{9}",
    ]
    assert Latex()(Rational("0.385") * a + b / 3) == r"0.385 a + \frac{b}{3}"


@pytest.mark.parametrize(
    ("stated", "correct", "marked"),
    [
        ("d + sigma + xi", "d + sigma + nu", r"d + \sigma + \boxed{\xi}"),
        ("-(a + b)", "a + b", r"\,\boxed{-}\, (a + b)"),
        ("1/mu*a*b*c", "1/mu*c", r"\frac{1}{\mu} \boxed{a b} c"),
        ("a - b", "a + b", r"a \,\boxed{-}\, b"),
        ("a*b/(c + d)", "a*b/c", r"\frac{a b}{c + \boxed{d}}"),
        ("a*b/c", "a*b/(c + d)", r"\frac{a b}{c}"),
        ("c/(S + I)^2", "c/(S + I)", r"\frac{c}{(S + I)^{\boxed{2}}}"),
        ("b*a*(1 - p)", "a*(1 - p)", r"\boxed{b} a (1 - p)"),
    ],
)
def test_differences_are_boxed(stated, correct, marked):
    assert typed_tex(parse(stated), parse(correct)) == marked
