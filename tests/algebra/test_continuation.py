"""Newton's method and the branch follower, on curves and models whose answers are known in closed form."""

import numpy as np
import pytest
from scipy.special import lambertw
from sympy import Min, Symbol
from sympy.abc import p, x

from flumath.algebra.continuation import Curve
from flumath.algebra.newton import newton
from flumath.algebra.point import Point
from flumath.interpretation.opening import open_study
from flumath.numerics.bifurcation_diagram import equilibrium_curves
from flumath.numerics.sampled import Sampled
from flumath.reading.spec import read_spec
from flumath.syntax.tree import Name


@pytest.mark.parametrize(("second", "root"), [(1, 1), (2, np.nan)])
def test_two_equations_in_one_unknown_have_a_root_only_if_they_agree(second, root):
    found = newton(lambda z: z - [1, second], lambda z: np.ones((2, 1)), np.zeros(1))
    assert found[0] == pytest.approx(root, nan_ok=True)


def test_a_singular_system_does_not_spoil_the_others_of_its_batch():
    found = newton(lambda z: z**2 - 4, lambda z: 2 * z[..., None], np.array([[0.0], [1.0]]))
    assert found.ravel() == pytest.approx([np.nan, 2], nan_ok=True)


def test_damping_reaches_a_root_from_which_plain_steps_run_away():
    assert newton(np.arctan, lambda z: 1 / (1 + z[None] ** 2), np.array([2.0]))[0] == pytest.approx(0)


def test_a_curve_is_followed_past_a_corner_to_its_fold():
    """p = x + min(x, 1) - x^2/4 has its corner at x = 1 and its greatest value, 2, at x = 2."""
    curve = Curve([x + Min(x, 1) - x**2 / 4 - p], [x, p], Point(), np.ones(2))
    start = curve.through(np.zeros(2), np.array([1, 0]))
    fold = curve.first(lambda place: place.tangent[-1] < 0, start, curve.follow(start))
    assert fold.values == pytest.approx([2, 2])


def test_a_count_of_deaths_does_not_hide_the_endemic_curve():
    equations = {"S": "1 - b*S*I - S", "I": "b*S*I - 2*I", "D": "I"}
    study = open_study(read_spec({"equations": equations, "parameters": {"b": 3}}))
    (endemic,) = (line for line in equilibrium_curves(study, Symbol("b")) if line.kind == "endemic")
    assert endemic.states[1] == pytest.approx(1 / 2 - 1 / endemic.parameter, abs=1e-3)
    assert endemic.stable.all()


def test_a_disease_free_state_with_no_closed_form_is_solved_for_each_sample():
    """S = a exp(-S) at rest, so S is Lambert's W(a)."""
    equations = {"S": "a*exp(-S) - S - b*S*I", "I": "b*S*I - I"}
    study = open_study(read_spec({"equations": equations, "parameters": {"a": 1, "b": 2}}))
    births = np.geomspace(1e-4, 1e4, 9)
    assert Sampled(study, Name("R0"), (Symbol("a"),))(births[None]) == pytest.approx(
        2 * lambertw(births).real
    )
