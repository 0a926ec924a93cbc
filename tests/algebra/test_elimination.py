"""What the eliminator may divide by."""

import pytest
from sympy import cancel, exp
from sympy.abc import a, b, x, y

from flumath.algebra.elimination import Eliminator
from flumath.algebra.rational import Field
from flumath.algebra.region import Region
from flumath.algebra.signs.polynomials import Signs
from flumath.claims.comparing.identities import eliminated, linear_solution


def solutions(equation, divisors):
    """The values found for x, or None if the equation is found to have no solution."""
    field = Field.of(equation)
    eliminator = Eliminator(Signs(field, Region()), divisors)
    chains = eliminator.solve([field.convert(equation).num], [field.index(x)])
    return [step.value.to_sympy() for chain in chains for step in chain.steps] if chains else None


@pytest.mark.parametrize(
    ("equation", "value", "solved_with"),
    [
        (a * x - (b - 1), (b - 1) / a, ["generic", "signed", "signed slope"]),
        ((a - 1) * x - b, b / (a - 1), ["generic", "signed"]),
        ((a - 1) * x - (b - 1), (b - 1) / (a - 1), ["generic"]),  # at a = b = 1 any x will do
    ],
)
@pytest.mark.parametrize("divisors", ["generic", "signed", "signed slope"])
def test_only_generic_elimination_divides_by_what_may_vanish(equation, value, solved_with, divisors):
    found = solutions(equation, divisors)
    assert [cancel(root - value) for root in found] == ([0] if divisors in solved_with else [])


def test_a_condition_may_set_a_positive_parameter_to_zero():
    assert solutions(a * x, "signed") is None
    assert linear_solution(a * x, [x, a], Region()) == (x, 0)


def test_an_unknown_is_also_put_in_where_it_stands_inside_a_function():
    assert linear_solution(x - exp(-x), [x], Region()) is None
    assert eliminated([a * x - b, exp(x) - y], [x], Region(), x**2) == [b**2 / a**2, exp(b / a) - y]
