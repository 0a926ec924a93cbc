"""Breaking a formula into lines, or putting dots in it, never changes what it says."""

import random
import re

import pytest
from sympy import Rational, Symbol

from flumath.reading.formulas.parser import parse as read
from flumath.report.maths.breaking import broken, extent
from flumath.report.maths.latex import to_latex
from flumath.report.maths.tree import parse
from flumath.syntax.meaning import to_sympy

LETTERS = [r"\alpha", r"\beta", r"\gamma", r"\mu", r"\nu"]


def random_tex(generator, depth):
    if not depth:
        return generator.choice(LETTERS) + " "
    x, y, z = (random_tex(generator, depth - 1) for _ in range(3))
    shapes = [
        f"{x} + {y} + {z}",
        rf"\frac{{{x}}}{{{y} + {z}}}",
        rf"\frac{{\boxed{{{x} + {y}}}}}{{{z}}}",
        rf"\frac{{{x}}}{{\boxed{{{y} + {z}}}}} \mu ",
        rf"\frac{{2 ({x})}}{{\nu}} ({y} + {z})^{{2}}",
        rf"\sqrt{{{x} + {y}}} ({z})",
    ]
    return generator.choice(shapes)


def value(tex):
    tex = re.sub(r"\\boxed|\\quad|\\bigg?[lr]|\{\}", " ", tex)
    point = {Symbol(name[1:]): Rational(i + 2, 3) for i, name in enumerate(LETTERS)}
    return float(to_sympy(read(tex)).xreplace(point))


@pytest.mark.parametrize("seed", range(40))
def test_the_lines_fit_and_have_the_same_value(seed):
    tex = random_tex(random.Random(seed), 3)
    lines = broken(parse(tex), 14)
    assert max(map(extent, lines)) <= 16
    assert value(" ".join(map(to_latex, lines))) == pytest.approx(value(tex))


def sum_over(indices):
    return " + ".join(f"b_{{{i}}} I_{{{i},1}}" for i in indices)


def test_only_a_regular_sum_gets_dots():
    assert to_latex(parse(sum_over(range(1, 31)))).endswith(r"b_{3}I_{3,1} + \cdots + b_{30}I_{30,1}")
    with_a_gap = to_latex(parse(sum_over([*range(1, 15), *range(16, 31)])))
    assert r"\cdots + b_{14}I_{14,1} + b_{16}I_{16,1} + b_{17}" in with_a_gap
    assert "cdots" not in to_latex(parse(sum_over(range(1, 60, 2))))
