import math

import mpmath
import numpy as np
import pytest
import sympy
from flint import fmpq
from support import SPECS
from sympy import Symbol

from flumath.interpretation.opening import open_study
from flumath.numerics.transform import multi_step, radius, series, series_formula
from flumath.reading.spec import read_spec
from flumath.study.steps import Unavailable

x = Symbol("x")


def study_of(equations, initial, **keys):
    return open_study(read_spec({"equations": equations, "initial": initial, **keys}))


def test_oluyo():
    study = open_study(read_spec(SPECS / "oluyo-2018.yaml"))
    found = [series(study, Symbol("S"), k, study.values) for k in range(4)]
    assert found[:2] == [500, fmpq(-33752987218, 10**6)]
    assert [float(c) for c in found[2:]] == pytest.approx([1138796.89648, -25890675.5221], rel=5e-12)
    assert radius(study, study.values) == pytest.approx(0.08, abs=0.01)
    steps = multi_step(study, study.values, 10, 10.0, None)
    assert steps.at(np.array([10.0]))[[0, 3], 0] == pytest.approx([0.0316342471, 133.420492], rel=1e-8)


@pytest.mark.parametrize(
    "rate",
    [
        "x**3 - 2*x",
        "x/(1 + 2*x)**2",
        "3/x",
        "x*exp(-2*x)",
        "log(1 + x)*x",
        "x**(3/2)",
        "2**x",
        "(1 + cos(3*t + 1))*x - sin(x)*t",
        "tanh(x) + tan(x/4)",
    ],
)
def test_each_rule_against_repeated_differentiation(rate):
    t, study = Symbol("t"), study_of({"x": rate}, {"x": 2})
    f, slope = sympy.sympify(rate), x
    for k in range(1, 5):
        slope = slope.diff(x) * f + slope.diff(t)
        expected = float(slope.evalf(30, subs={x: 2, t: 0})) / math.factorial(k)
        assert float(series(study, x, k, study.values)) == pytest.approx(expected, rel=1e-13, abs=1e-20)


def test_a_formula_in_the_parameters():
    study = study_of({"x": "a*x^2"}, {"x": "b"}, parameters={"a": 1, "b": 1})
    assert sympy.expand(series_formula(study, x, 3)) == Symbol("a") ** 3 * Symbol("b") ** 4


@pytest.mark.parametrize(
    ("rate", "start", "expected"),
    [
        ("x^2", 4, 0.25),
        ("1 + x^2", 0, math.pi / 2),
        ("x*(1 - x)", 0.1, float(abs(mpmath.log(-9)))),  # a pair of complex poles
        ("1/x", 1, 0.5),  # a branch point
        ("-2*x", 1, math.inf),
        ("t*x", 1, math.inf),
    ],
)
def test_the_radius_is_the_distance_to_the_nearest_singularity(rate, start, expected):
    study = study_of({"x": rate, "y": "-y"}, {"x": start, "y": 1})
    assert radius(study, study.values) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("rate", ["sqrt(x)", "abs(x) + 1", "1/x"])
def test_no_series_where_the_rate_is_not_analytic(rate):
    study = study_of({"x": rate, "y": "-y"}, {"x": 0, "y": 1})
    with pytest.raises(Unavailable, match=r"no Taylor series|no rule for abs"):
        series(study, x, 3, study.values)


def test_steps_beyond_the_radius_diverge_and_say_so():
    study = study_of({"x": "-x^2"}, {"x": 10})
    with pytest.raises(Unavailable, match="diverges"):
        multi_step(study, study.values, 8, 10.0, 1.0)
