"""Inequalities whose truth is known from elementary mathematics."""

import pytest
from certificate_checker import check, parse
from sympy import Add, Mul, Rational, Symbol, symbols

from flumath.algebra.budget import budget
from flumath.algebra.point import Point
from flumath.algebra.rational import Field
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import RatioInequality, certify, empty, example, prove, sign_of

FRACTIONS, SIGNED = frozenset(symbols("p q")), frozenset(symbols("u v"))


def problem(text):
    """`claim if condition; condition`. p and q are fractions, u and v have any sign."""
    claim, _, conditions = text.partition(" if ")
    constraints = tuple(Inequality(*parse(c)) for c in conditions.split(";") if c)
    return Inequality(*parse(claim)), Region(FRACTIONS, SIGNED, constraints)


TRUE = [
    "(a + b)*(1 - p)/(1 - p*q) > 0",
    "a + b - a*p > 0",
    "1 - p - q + p*q > 0",
    "b*L - m*(g + m) > 0 if b*L/(m*(g + m)) > 1",
    "g + m - b1 > 0 if (b1 + b2*x)/(g + m) < 1",
    "b1 + 2*b2 - g > 0 if (b1 + b2)/(g + m) > 1",
    "a*e/(mb - nb) > 0 if mb > nb",
    "mb > nb if a/(mb - nb) > 1",
    "b*I*(L/m - S) >= 0 if S + I <= L/m",
    "b*S - g < 0 if S + I <= L/m; b*L/(m*g) < 1",
    "L/m*(1 + p) - S - p*V >= 0 if S <= L/m; V <= L/m",
    "x - z > 0 if x > y; y >= z",
    "x^2 - y^2 >= 0 if x >= y; y >= x",
    "x^2 - x*y + y^2 > 0",
    "x^2 - 2*x*y + y^2 >= 0",
    "x^2 + y^2 + z^2 - x*y - y*z - z*x >= 0",
    "x^3 + y^3 + z^3 - 3*x*y*z >= 0",
    "x/y + y/z + z/x >= 3",
    "5 - x - y/x - z/y - w/z - 1/w <= 0",
    "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 >= 0",
    "x^4 - 3*x^3 + 3*x^2 - 2*x + 2 > 0",
    "u^2 + u*v + v^2 >= 0",
    "u^2 - 2*u + 2 > 0",
    "u*v > 0 if u < 0; v < 0",
    "u + x > 0 if u >= 0",
    "x^4 > y^6 if x^2 > y^3",
    "sqrt(x^2 + y^2) > x",
    "a - d + sqrt((a - d)^2 + 4*s*a/T) > 0",
    "a*b > c if sqrt(a*b/c) > 1",
    "sqrt(a*b/c) < 1 if a*b < c",
    "(1 - a)*(1 - d) - b*c > 0 if (a + d + sqrt((a - d)^2 + 4*b*c))/2 < 1",
    "(a + d + sqrt((a - d)^2 + 4*b*c))/2 > a",
    "(x + y)/2 >= sqrt(x*y)",
    "sqrt(x - y) >= 0 if x >= y",
    "g - b > 0 if Max(a/m, b/g) < 1",
    "Max(a, b) < a + b",
    "a/m + b/g > 1 if Max(a/m, b/g) > 1",
    "Abs(u) >= u",
    "1 - exp(-m*I) > 0",
    "1 - exp(-m*I) <= m*I",
    "x - 1 - log(x) >= 0",
    "x^a/(1 + x^a) < 1",
    "x^a < 1 if x < 1",
    "1 + p*cos(x) > 0",
    "(x - y)/(x - z) > 0 if x > y + z",
]

FALSE = [
    "1 - a > 0",
    "1 - p - q > 0",
    "(x - y)^2 > 0",
    "(x - 3*y)^2 > 0",
    "x > y if x >= y",
    "x*y > 7 if x*y >= 7; x*y <= 7",
    "u^2 > 0",
    "u*x > 0 if u >= 0",
    "1/(x - y) > 0",
    "x > y if 1/(x - y)^2 > 0",
    "x^2 - 2001/1000*x*y + y^2 > 0",
    "x^3 + y^3 + z^3 - 3001/1000*x*y*z >= 0",
    "x < 10^9",
    "x + y/x + 1/y > 3",
    "b < g if (b + c)/g < 1 + 1/10^6",
    "a > 1 if (a + d + sqrt((a - d)^2 + 4*b*c))/2 > 1",
    "a > m if Max(a/m, b/g) > 1",
    "exp(u) > 1",
    "exp(x) < 1 + x + x^2",
    "x^a < 1 + x",
    "sqrt(u^2) <= u",
    "1 + a*cos(x) > 0",
]

NOT_PROVABLE = [
    "sqrt(x - y) >= 0",
    "1/(x - y)^2 > 0",
    "1/(x - y)^2 >= 0",
    "log(u)^2 >= 0",
    "exp(1/(x - 1)) > 0",
]


@pytest.mark.parametrize("text", TRUE)
def test_true_inequalities_are_proved_and_their_certificates_check(text):
    decision = prove(*problem(text))
    assert decision.holds is True
    check(decision.certificate.data())


@pytest.mark.parametrize("text", FALSE)
def test_false_inequalities_are_refuted_by_admissible_values(text):
    claim, region = problem(text)
    decision = prove(claim, region)
    assert decision.holds is False
    values = dict(decision.witness)
    assert all(value.is_Rational and (x in SIGNED or value > 0) for x, value in values.items())
    assert all(values[x] < 1 for x in FRACTIONS & values.keys())
    for inequality in (claim.negated(), *region.constraints):
        value = inequality.expression.subs(values)
        assert value > 0 if inequality.strict else value >= 0


@pytest.mark.parametrize("text", NOT_PROVABLE)
def test_a_formula_that_is_undefined_somewhere_is_not_proved(text):
    assert prove(*problem(text)).holds is None


@pytest.mark.parametrize(
    "conditions", ["x > y; y > x", "p > 1", "x + y < 0", "b/g > 1; b/(g + m) < 1/2; m < g"]
)
def test_impossible_conditions_prove_nothing(conditions):
    claim, region = problem(f"x > 0 if {conditions}")
    assert empty(region)
    assert (prove(claim, region).holds, prove(claim, region).vacuous) == (None, True)


def test_the_preferred_values_are_the_witness_where_they_serve():
    b, g, m = symbols("b g m")
    paper = Point({b: Rational(3, 10), g: Rational(3, 28), m: Rational(1, 50)})
    assert prove(*problem("b/(g + m) < 1"), paper).witness == paper
    changed = prove(*problem("b/(g + m) > 1"), paper).witness
    assert sum(changed[x] != paper[x] for x in paper) == 1


def test_an_example_meets_an_equality():
    _, region = problem("x > 0 if b*(1 - p)/(g + m) >= 1; b*(1 - p)/(g + m) <= 1")
    assert region.constraints[0].expression.subs(dict(example(region))) == 0


def test_a_product_of_positive_sums_costs_no_polynomial_work():
    formula = Mul(*(Add(*symbols(f"a{i} b{i} c{i}")) ** (-1) ** i for i in range(300))) * (1 - Symbol("p"))
    with budget(work=0):
        assert certify(Inequality(formula), Region(FRACTIONS)).lemmas == ()
        assert sign_of(-formula, Region(FRACTIONS)) == -1


def test_a_polynomial_need_not_pass_through_sympy():
    claim, region = problem("(b - g)*(x + sqrt(y))^3/(1 - p) > 0 if b/(g + m) > 1")
    field = Field([Symbol("unused"), *Field.of(claim.expression).generators])
    ratio = field.convert(claim.expression)
    check(prove(RatioInequality(field, ratio), region).certificate.data())
    witness = prove(RatioInequality(field, ratio), Region(FRACTIONS)).witness
    assert claim.expression.subs(dict(witness)) <= 0
