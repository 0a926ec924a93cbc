import math

import numpy as np
import pytest
import sympy
from scipy.optimize import minimize
from support import SPECS
from sympy import Symbol, symbols

from flumath.interpretation.opening import open_study
from flumath.numerics import control
from flumath.numerics.control import optimal_control
from flumath.numerics.pontryagin import optimality_system
from flumath.reading.spec import read_spec


def solved(equations, initial, parameters=None, **problem):
    spec = {"equations": equations, "initial": initial, "parameters": parameters or {}, "control": problem}
    study = open_study(read_spec(spec))
    return optimality_system(study), optimal_control(study, study.values)


def direct_minimum(rates, start, horizon, bounds, pieces=50, steps=2):
    """Piecewise linear controls, Runge-Kutta and finite differences; the cost is the last rate."""
    count, h = len(bounds) * (pieces + 1), horizon / pieces / steps

    def cost_and_gradient(levels):
        trials = (levels[:, None] + 1e-7 * np.eye(count, count + 1)).reshape(len(bounds), pieces + 1, -1)
        x = np.repeat(np.array([*start, 0.0])[:, None], count + 1, axis=1)
        for piece in range(pieces):
            for step in range(steps):
                shares = (step + np.array([0, 0.5, 1])) / steps
                u = [trials[:, piece] * (1 - share) + trials[:, piece + 1] * share for share in shares]
                k1 = np.array(rates(*x[:-1], *u[0]))
                k2 = np.array(rates(*(x + h / 2 * k1)[:-1], *u[1]))
                k3 = np.array(rates(*(x + h / 2 * k2)[:-1], *u[1]))
                x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + np.array(rates(*(x + h * k3)[:-1], *u[2])))
        return x[-1, -1], (x[-1, :-1] - x[-1, -1]) / 1e-7

    box = np.repeat(bounds, pieces + 1, axis=0)
    return minimize(cost_and_gradient, box.mean(axis=1), jac=True, bounds=box).fun


@pytest.fixture(scope="module")
def purushwani():
    return open_study(read_spec(SPECS / "purushwani-2019.yaml"))


def test_purushwanis_adjoints_and_control_as_printed(purushwani):
    l1, l2, l3, l4, l5, l6, l7, l8 = symbols("lambda_1:9")
    lam, d, xi, sigma, nu, a, S1, S2, I2, C1, C2, C3 = symbols("lambda d xi sigma nu a S_1 S_2 I_2 C_1:4")
    printed = [
        l1 * (lam * I2 + d) - l2 * lam * I2,
        l2 * (d + xi) - l3 * xi,
        -C1 + l3 * (d + sigma + nu) - l4 * nu,
        l4 * d,
        l5 * ((1 - a) * lam * I2 + d) - l6 * (1 - a) * lam * I2,
        l6 * (d + xi) - l7 * xi,
        -C2 + (l1 - l2) * lam * S1 + (l5 - l6) * (1 - a) * lam * S2 + l7 * (d + sigma + nu) - l8 * nu,
        l8 * d,
    ]
    found = optimality_system(purushwani)
    assert [sympy.expand(f - g) for f, g in zip(found.adjoint_rates.values(), printed, strict=True)] == [
        0
    ] * 8
    assert sympy.expand(found.laws[a].stationary - (l6 - l5) * lam * S2 * I2 / C3) == 0
    assert set(found.transversality.values()) == {0}


def test_purushwanis_cost_against_direct_optimisation(purushwani):
    def rates(S1, E1, I1, S2, E2, I2, a):
        away, farm = 0.0055 * S1 * I2, (1 - a) * 0.0055 * S2 * I2
        first = [0.6 - away - 0.02 * S1, away - 0.32 * E1, 0.3 * E1 - 0.04 * I1]
        return [*first, 0.4 - farm - 0.02 * S2, farm - 0.32 * E2, 0.3 * E2 - 0.04 * I2, I1 + I2 + 10 * a**2]

    found = optimal_control(purushwani, purushwani.values)
    assert found.converged
    assert found.optimal.cost == pytest.approx(
        direct_minimum(rates, [25, 2, 2, 15, 2, 2], 100, [(0, 1)]), rel=1e-4
    )
    assert found.optimal.cost < 0.99 * found.constant.cost < found.idle.cost


def test_two_controls_one_of_them_saturating():
    def rates(S, I, u, v):
        new = (1 - u) * S * I
        return [0.02 - new - 0.02 * S, new - 0.2 * I - v * I / (1 + v), 5 * I + u**2 + v**2 / 2]

    conditions, found = solved(
        {"S": "0.02 - (1 - u)*S*I - 0.02*S", "I": "(1 - u)*S*I - 0.2*I - v*I/(1 + v)"},
        {"S": 0.9, "I": 0.1},
        controls={"u": [0, 0.8], "v": [0, 1]},
        cost="5*I + u^2 + v^2/2",
        horizon=20,
    )
    assert [law.kind for law in conditions.laws.values()] == ["projected", "implicit"]
    assert found.converged
    assert found.optimal.cost == pytest.approx(
        direct_minimum(rates, [0.9, 0.1], 20, [(0, 0.8), (0, 1)]), rel=1e-3
    )


def test_the_linear_quadratic_regulator():
    _, found = solved({"x": "-u"}, {"x": 1}, controls={"u": [0, 5]}, cost="x^2 + u^2", horizon=2)
    assert found.optimal.cost == pytest.approx(math.tanh(2), rel=1e-6)
    assert found.optimal.controls[0] == pytest.approx(np.sinh(2 - found.times) / math.cosh(2), abs=2e-3)


def test_a_terminal_cost_with_discounting():
    conditions, found = solved(
        {"x": "-u"}, {"x": 3}, controls={"u": [0, 9]}, cost="exp(-t)*u^2/2", terminal="x", horizon=1
    )
    assert conditions.transversality == {Symbol("x"): 1}
    assert found.optimal.cost == pytest.approx(3 - (math.e - 1) / 2, rel=1e-6)  # u = exp(t)


def test_a_linear_control_switches_once():
    """Reinvest everything until one unit of time is left, then consume."""
    conditions, found = solved({"x": "u*x"}, {"x": 1}, controls={"u": [0, 1]}, benefit="(1 - u)*x", horizon=3)
    law = conditions.laws[Symbol("u")]
    assert law.kind == "linear"
    assert sympy.expand(law.gradient - (Symbol("lambda_1") - 1) * Symbol("x")) == 0
    assert found.converged
    assert not found.singular
    assert found.optimal.cost == pytest.approx(math.e**2, rel=1e-4)


def test_a_singular_arc_is_noticed():
    _, found = solved({"x": "u - 1"}, {"x": 1}, controls={"u": [0, 2]}, cost="x^2", horizon=2)
    assert found.singular == (Symbol("u"),)
    assert found.optimal.cost == pytest.approx(1 / 3, rel=1e-3)


def test_a_concave_cost_gets_no_projection():
    conditions, found = solved({"x": "-u*x"}, {"x": 1}, controls={"u": [0, 1]}, cost="x - u^2", horizon=1)
    assert conditions.laws[Symbol("u")].optimal is None
    assert found.optimal.cost == pytest.approx(-math.exp(-1), rel=1e-6)


def test_a_sweep_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(control, "MOST_ROUNDS", 1)
    assert not solved({"x": "-u"}, {"x": 1}, controls={"u": [0, 5]}, cost="x^2 + u^2", horizon=9)[1].converged
