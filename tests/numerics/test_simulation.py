import csv
import io
import math

import mpmath
import numpy as np
import pytest
from support import SPECS
from sympy import Rational, S, Symbol, symbols

from flumath.interpretation.opening import open_study
from flumath.numerics.export import csv_files
from flumath.numerics.simulation import horizon, solution
from flumath.numerics.transform import multi_step
from flumath.numerics.trends import trend
from flumath.reading.spec import read_spec
from flumath.study.steps import Unavailable

x, y, I_A, tau = symbols("x y I_A tau")


def study_of(equations, initial, **keys):
    return open_study(read_spec({"equations": equations, "initial": initial, **keys}))


def at(study, formula, time):
    return solution(study, formula, S(time), study.values)


@pytest.fixture(scope="module")
def oluyo():
    return open_study(read_spec(SPECS / "oluyo-2018.yaml"))


@pytest.mark.parametrize(
    ("state", "printed"),
    {
        "S": "0.0316342471",
        "V": "144.062368",
        "E": "18.3361377",
        "I_A": "133.420492",
        "I_S": "22.7579806",
        "T": "930.629025",
    }.items(),
)
def test_oluyo_at_day_ten(oluyo, state, printed):
    found, unit = at(oluyo, Symbol(state), 10), 10.0 ** -len(printed.partition(".")[2])
    assert abs(found.value - float(printed)) <= unit / 2
    assert found.error < 1e-8 * found.value


def test_treatment_lowers_asymptomatic_infection_in_oluyo(oluyo):
    for rate, expected in (("0.2", 162.49907), ("0.417", 162.49801), ("0.8", 162.49614)):
        found = solution(oluyo, I_A, S.One, oluyo.values | {tau: Rational(rate)})
        assert found.value == pytest.approx(expected, abs=5e-6)
    for time in (None, Rational(1, 100), S(300)):
        assert trend(oluyo, I_A, tau, oluyo.values, time).direction == "falls"


def test_a_slight_contrary_change_is_real_and_is_reported(oluyo):
    found = trend(oluyo, I_A, tau, oluyo.values)
    assert "falls, but for a rise" in found.course
    change = found.rising
    for rate, expected in ((change.low, change.before), (change.high, change.after)):
        steps = multi_step(oluyo, oluyo.values | {tau: rate}, 12, change.time, None)
        assert abs(steps.at(np.array([change.time]))[3, 0] - expected.value) < expected.error


@pytest.mark.parametrize("time", [0, 1, 7, 40])
def test_the_error_estimate_covers_the_truth(time):
    study = study_of({"x": "r*x*(1 - x)", "y": "-3*y"}, {"x": "1e-6", "y": 1}, parameters={"r": 2})
    logistic = 1 / (1 + (10**6 - 1) * mpmath.exp(-2 * time))
    for state, truth in ((x, logistic), (y, mpmath.exp(-3 * time))):
        found = at(study, state, time)
        assert abs(found.value - truth) <= found.error <= 1e-7 * truth + 1e-45


def test_robertsons_stiff_reactions():
    equations = {"x": "-0.04*x + 1e4*y*z", "y": "0.04*x - 1e4*y*z - 3e7*y^2", "z": "3e7*y^2"}
    assert at(study_of(equations, {"x": 1}), x, 40).value == pytest.approx(0.7158270687, rel=1e-8)


def test_an_infection_returns_from_a_tiny_level():
    study = study_of({"x": "(t - 12)*x"}, {"x": 1})
    assert at(study, x, 12).value == pytest.approx(math.exp(-72), rel=1e-7)
    assert at(study, x, 24).value == pytest.approx(1, rel=1e-7)


def test_roots_minima_and_a_state_that_is_zero_by_cancellation():
    study = study_of(
        {"x": "-sqrt(x)", "y": "-min(y, 1)", "z": "(x + y)^2 - x^2 - 2*x*y - y^2"}, {"x": 4, "y": 2}
    )
    assert at(study, x, 3).value == pytest.approx(1 / 4, rel=1e-8)
    assert at(study, y, 3).value == pytest.approx(math.exp(-2), rel=1e-8)


@pytest.mark.parametrize(
    ("equations", "initial", "cause"),
    [
        ({"x": "x^2"}, {"x": 1}, "near t = 1: the solution grows without bound"),
        ({"x": "-x*y/(x + y)", "y": "-y", "z": "-z"}, {"z": 1}, "near t = 0: a rate has no value"),
        ({"x": "-k*x"}, {"x": 1}, "k has no value"),
    ],
)
def test_a_failure_is_reported(equations, initial, cause):
    with pytest.raises(Unavailable, match=cause):
        at(study_of(equations, initial), x, 2)


def test_trends_that_turn_or_are_absent():
    equations = {"x": "-k*x", "y": "k*x - y", "z": "-z"}
    study = study_of(equations, {"x": 1, "z": 1}, parameters={"k": 2}, simulation={"until": 10})
    found = {name: trend(study, Symbol(name), Symbol("k"), study.values) for name in "xyz"}
    assert [found[name].direction for name in "xyz"] == ["falls", "mixed", "flat"]
    assert found["y"].rising.time < found["y"].falling.time


def test_values_written_in_the_swept_parameter_follow_it():
    study = study_of({"x": "-k*x"}, {"x": 1}, parameters={"days": 2, "k": "1/days"}, simulation={"until": 5})
    assert trend(study, x, Symbol("days"), study.values).direction == "rises"


def test_a_share_is_not_swept_beyond_one():
    study = study_of(
        {"x": "(1 - u)*(1 - x)"}, {"x": 2}, parameters={"u": 0.1}, simulation={"sweeps": {"u": [0.5, 2]}}
    )
    with pytest.raises(Unavailable, match="between 0 and 1"):
        trend(study, x, Symbol("u"), study.values)


def test_the_unstated_horizon_shows_the_epidemic():
    study = study_of({"S": "-S*I/2", "I": "S*I/2 - I/4"}, {"S": 1, "I": "1e-8"})
    assert math.log(1e7) * 4 < horizon(study, study.values) <= 200


def test_csv_files_hold_the_solution():
    study = study_of(
        {"x": "-k*x"},
        {"x": 1},
        parameters={"k": 1},
        scenarios={"../fast": {"k": 3}},
        simulation={"until": 2, "scenarios": "all", "sweeps": {"k": [1, 2]}},
    )
    files = {name: list(csv.DictReader(io.StringIO(text))) for name, text in csv_files(study).items()}
    assert set(files) == {"simulation.csv", "simulation-fast.csv", "sweep-k.csv"}
    assert float(files["simulation-fast.csv"][-1]["x"]) == pytest.approx(math.exp(-6), rel=1e-8)
    assert {row["k"] for row in files["sweep-k.csv"]} == {"1", "2"}
    for row in files["sweep-k.csv"]:
        assert float(row["x"]) == pytest.approx(math.exp(-float(row["k"]) * float(row["t"])), rel=1e-8)
