"""The points at which witnesses are looked for."""

from itertools import islice

import pytest
from sympy import Rational
from sympy.abc import p, u, x, y

from flumath.algebra.identity import compare
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import refute
from flumath.algebra.suggestions import suggestions
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.theorems.counterexamples.search import candidates

AT_REST = Point({u: Rational(0), x: Rational(37, 10)})


def test_suggestions_are_admissible_distinct_and_the_same_each_time():
    region = Region(fractions=frozenset([p])).where(Inequality(x - 2 * y))
    first, second = (list(islice(suggestions(region, [p, u], [AT_REST], simple=5), 60)) for _ in range(2))
    assert first == second and len(set(first)) == 60
    assert all(0 < at[p] < 1 and at[u] > 0 and at[x] > 2 * at[y] > 0 for at in first)


def test_preferred_values_are_offered_where_sampling_cannot_hit_the_region():
    thin = Region().where(Inequality(Rational(1, 10**12) - (x - Rational(37001, 10000)) ** 2))
    own = Point({x: Rational(37001, 10000)})
    assert list(suggestions(thin, [x], [own], tries=20)) == [own]


def test_a_zero_among_the_preferred_values_does_not_lose_the_others():
    for witness in (
        compare(x + u, x, Region(), AT_REST).witness,
        refute(Inequality(u - x), Region(), AT_REST),
    ):
        assert witness[x] == AT_REST[x] and witness[u] > 0


@pytest.mark.parametrize("value", [0, 1])
def test_a_control_on_its_bound_does_not_hide_the_specs_values(value):
    equations = {"S": "1 - (1 - u)*b*S*I - S", "I": "(1 - u)*b*S*I - I"}
    study = open_study(read_spec({"equations": equations, "parameters": {"b": 3.7, "u": value}}))
    first = {name.name: number for name, number in next(candidates(study, (), unstable=False)).items()}
    assert first["b"] == Rational(37, 10) and 0 < first["u"] < 1 and abs(first["u"] - value) < 0.01
