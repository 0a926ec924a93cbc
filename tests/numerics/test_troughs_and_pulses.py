"""Expected values are closed forms, or come from DOP853 on equations put into logarithms by hand."""

import csv
import io
import math
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import i0e
from sympy import S, Symbol, sympify

from flumath.interpretation.opening import open_study
from flumath.numerics.control import optimal_control
from flumath.numerics.ensemble import solutions
from flumath.numerics.export import csv_files
from flumath.numerics.periodic import periodic_reproduction
from flumath.numerics.simulation import detailed, largest, solution, trajectory
from flumath.reading.spec import read_spec
from flumath.running.show import shown
from flumath.study.steps import Unavailable

MU, N = 1 / (75 * 365), 10_000
BIRTHS = {"N": N, "beta": 0.6, "gamma": 0.2, "mu": "1/(75*365)"}
ROOT_PI = math.sqrt(math.pi)


def study_of(equations, initial, **keys):
    return open_study(read_spec({"equations": equations, "initial": initial, **keys}))


def at(study, name, time):
    return solution(study, Symbol(name), sympify(time, rational=True), study.values)


def assert_covers(found, truth, digits=5):
    assert abs(found.value - truth) <= found.error + 1e-9 * abs(truth)  # the reference has its own error
    assert found.error <= 10.0**-digits * abs(truth)


def reference(rates, start, *times, **options):
    """The solver is restarted at each of the times."""
    for span in pairwise(times):
        with np.errstate(all="ignore"):
            start = solve_ivp(rates, span, start, "DOP853", rtol=1e-13, atol=1e-13, **options).y[:, -1]
    return start


def sir(incidence="beta*S*I/N", more="", **keys):
    equations = {"S": f"mu*N - {incidence} - mu*S", "I": f"{incidence} - (gamma + mu)*I {more}"}
    equations["R"] = "gamma*I - mu*R"
    return study_of(equations, {"S": 9990, "I": 10}, **{"parameters": BIRTHS, **keys})


def sir_reference(time, per_case=lambda t, i: 0.6, gamma=0.2, **options):
    def rates(t, y):
        s, i = y[0], math.exp(min(y[1], 50))
        return [MU * (N - s) - per_case(t, i) * s * i / N, per_case(t, i) * s / N - gamma - MU]

    s, log_i = reference(rates, [9990, math.log(10)], 0, time, **{"max_step": 20, **options})
    return s, math.exp(log_i)


@pytest.mark.parametrize("time", [3000, 19_000, 36_500])
def test_an_infection_returns_from_below_the_range_of_floats(time):
    study = sir()
    for name, truth in zip("SI", sir_reference(time), strict=True):
        assert_covers(at(study, name, time), truth, 4)


def test_a_seasonal_infection_returns():
    truth, _ = sir_reference(22_000, lambda t, i: 0.6 * (1 + math.cos(2 * math.pi * t / 365) / 5))
    assert_covers(at(sir("beta*(1 + cos(2*pi*t/365)/5)*S*I/N"), "S", 22_000), truth)


@pytest.mark.parametrize("time", [400, 22_000])
def test_an_incidence_that_floats_would_round_to_zero(time):
    truth = sir_reference(time, lambda t, i: 0.6 * (-math.expm1(-i / N) * N / i if i > 1e-200 else 1))
    assert_covers(at(sir("beta*S*(1 - exp(-I/N))"), "I", time), truth[1], 4)


def test_coupled_infected_states_of_which_one_starts_at_zero():
    equations = {
        "S": "mu*N - beta*S*I/N - mu*S",
        "E": "beta*S*I/N - (1/2 + mu)*E",
        "I": "E/2 - (gamma + mu)*I",
    }

    def rates(t, y):  # of S, E/I and log I
        s, ratio, growth = y[0], y[1], y[1] / 2 - 0.2 - MU
        infection = 0.6 * s / N
        return [MU * (N - s) - infection * math.exp(y[2]), infection - (0.5 + MU + growth) * ratio, growth]

    s, ratio, log_i = reference(rates, [9990, 0, math.log(10)], 0, 24_000, max_step=20)
    study = study_of(equations, {"S": 9990, "I": 10}, parameters=BIRTHS)
    assert_covers(at(study, "S", 24_000), s)
    assert_covers(at(study, "E", 24_000), ratio * math.exp(log_i), 4)


def test_troughs_of_both_signs_beside_a_state_that_crosses_zero():
    equations = {"x": "(t - 60)*x", "z": "(t - 60)*z - x", "u": "v", "v": "-u"}
    study = study_of(equations, {"x": 1, "u": 1})
    assert_covers(at(study, "x", 120), 1)
    assert_covers(at(study, "z", 120), -120)
    assert_covers(at(study, "u", 120), math.cos(120))


def test_states_that_truly_reach_zero_or_pass_it():
    emptied = at(study_of({"x": "-sqrt(x)"}, {"x": 4}), "x", 10)
    assert abs(emptied.value) <= emptied.error < 1e-6
    assert_covers(at(study_of({"x": "-x - 1e-9"}, {"x": 1}), "x", 200), -1e-9)
    assert_covers(at(study_of({"x": "-x - max(0, t - 900)"}, {"x": 1}), "x", 1000), -99)


def test_an_absent_infection_stays_absent():
    equations = {"S": "1000*(1 - S) - 3*S*I + 5000*I", "I": "3*S*I - I"}
    assert at(study_of(equations, {"S": 0.5}), "I", 5000).value == 0


@pytest.mark.parametrize("rate", ["(30 - t)*x*(1 - x)", "(t - 30)*(x - 1)"])
def test_a_state_that_rounding_holds_at_a_level_it_should_leave_is_withheld(rate):
    with pytest.raises(Unavailable, match="steady value"):
        at(study_of({"x": rate}, {"x": 0.5}), "x", 60)


def test_a_train_of_pulses_takes_a_state_deep():
    study = study_of({"x": "-x*exp(k*(cos(2*pi*(t - 100)/365) - 1))"}, {"x": 1}, parameters={"k": 10_000})
    assert_covers(at(study, "x", 36_500), math.exp(-36_500 * i0e(10_000)))


def test_an_oscillation_that_sinks_into_noise_and_returns_is_withheld():
    study = study_of({"u": "(t - 30)*u + 9*v", "v": "(t - 30)*v - 9*u"}, {"u": 1})
    with pytest.raises(Unavailable, match="integration failed"):
        at(study, "u", 60)


@pytest.mark.parametrize(
    ("pulse", "area"),
    [
        ("exp(-(t - 400)^2)", ROOT_PI),
        ("exp(-((t - 20000.3)/0.001)^2)", ROOT_PI / 1000),
        ("1/(t^2 - 800*t + 160001)^2", math.pi / 2),
        ("max(0, 1 - abs(t - 400)/0.25)", 0.25),
        ("max(0, min(1, 100*(t - 400), 100*(401 - t)))", 0.99),
        ("tanh(20*(t - 400)) - tanh(20*(t - 401))", 2),
        ("1/(1 + (t - 4000)^4)", math.pi / math.sqrt(2)),
        ("max(0, t - 400)*exp(400 - t)", 1),
        ("(t - 400 + abs(t - 400))*exp(-abs(t - 400))", 2),
        ("max(0, cos(2*pi*(t - 100)/3650) - 0.999999)", 10 * 3650 / math.pi * 2 / 3 * 1e-6 * 2e-6**0.5),
        ("1/(1 + exp(400 - t)) - 1/(1 + exp(900 - t))", 500),
        ("(t - 400)/abs(t - 400) - abs(t - 401)/(t - 401)", 2),
        ("1e-6*max(0, 1 - abs(t - 400))", 1e-6),
        ("exp(-(clock - 400)^2)", ROOT_PI),
        ("exp(-(t - 400)^2 - y)", ROOT_PI / math.e),
    ],
)
def test_no_pulse_is_stepped_over(pulse, area):
    study = study_of({"x": pulse, "clock": "1", "y": "x*(1 - y)"}, {"y": 1})
    assert at(study, "x", 36_500).value == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize("pulse", ["exp(-((t - 400)/1e-15)^2)", "exp(-(t - 400*y)^2)", "sin(1e6*t)"])
def test_a_pulse_that_cannot_be_located_withholds_the_solution(pulse):
    with pytest.raises(Unavailable):
        at(study_of({"x": pulse, "y": "-y/1000"}, {"y": 1}), "x", 36_500)


def test_imported_cases_start_an_outbreak():
    equations = {"S": "-0.3*S*I/1000", "I": "0.3*S*I/1000 - I/10 + 10*exp(-(t - 400)^2)"}

    def rates(t, y):
        return [-3e-4 * y[0] * y[1], 3e-4 * y[0] * y[1] - y[1] / 10 + 10 * math.exp(-((t - 400) ** 2))]

    truth = reference(rates, [1000, 0], 390, 400, 2000)[0]
    assert_covers(at(study_of(equations, {"S": 1000}), "S", 36_500), truth)


@pytest.mark.parametrize(
    ("pulse", "after"),
    [("exp(-(t - 900)^2)", ROOT_PI * math.exp(0.25)), ("max(0, 1 - abs(t - 900))", 2 * math.cosh(1) - 2)],
)
def test_a_pulse_into_a_deep_trough(pulse, after):
    study = study_of({"x": f"{pulse} - x", "y": "x - 2*y"}, {"x": 1})
    assert_covers(at(study, "y", 1200), after * math.exp(-300), 4)


def test_samples_follow_troughs_and_pulses():
    k, x = Symbol("k"), Symbol("x")
    values = {k: np.array([1.0, 30.0, 31.0])}
    study = study_of({"x": "k*(t - 5)*x"}, {"x": 1}, parameters={"k": 1})
    assert solutions(study, x, 10, values, 3) == pytest.approx(1, rel=1e-3)
    study = study_of({"x": "exp(-(t - 100*k)^2)"}, {"x": 1}, parameters={"k": 1})
    assert solutions(study, x, 5000, values, 3) == pytest.approx(1 + ROOT_PI, rel=1e-4)


def test_a_control_that_rests_on_a_lost_trough_is_withheld():
    control = {"controls": {"u": [0, 0.1]}, "cost": "x + u^2", "horizon": 24}
    study = study_of({"x": "(t - 12 - u)*x"}, {"x": 1}, control=control)
    with pytest.raises(Unavailable, match="too near zero"):
        optimal_control(study, study.values)


def test_a_short_season_counts_in_the_periodic_reproduction_number():
    equations = {"S": "1 - S", "I": "(1 + 100*exp(k*(cos(t - 1) - 1)))*S*I - 2*I"}
    study = study_of(equations, {"S": 1}, parameters={"k": 100_000}, infected=["I"])
    found = periodic_reproduction(study, study.values).value
    assert found.value == pytest.approx((1 + 100 * i0e(100_000)) / 2, rel=1e-6)  # the mean of F over V


def test_a_short_peak_in_a_long_simulation_is_found():
    study = study_of({"x": "exp(-(t - 400)^2)*(800 - 2*t)"}, {"x": 1})
    peak, time = largest(study, detailed(study, trajectory(study, study.values, 36_500)), Symbol("x"))
    assert peak.rounded(3) == 2
    assert time == pytest.approx(400, abs=0.1)


def is_right(text, truth):
    """Whether the printed number is within one unit of its last digit."""
    return abs(float(text) - truth) <= 10.0 ** Decimal(text).as_tuple().exponent


def test_only_supported_digits_are_shown():
    study = sir(parameters=BIRTHS | {"beta": 0.3, "gamma": 0.1})
    text = shown(study, "solution(I, 15000)", "value")
    assert 4 <= len(Decimal(text).as_tuple().digits) <= 9
    assert is_right(text, sir_reference(15_000, lambda t, i: 0.3, 0.1)[1])
    assert shown(study, "solution(S + I + R - N, 100)", "value").startswith("0e-")


def test_only_supported_digits_are_exported():
    study = study_of({"x": "(t - 30)*x", "u": "v", "v": "-u"}, {"x": 1, "u": 1}, simulation={"until": 60})
    for row in csv.DictReader(io.StringIO(csv_files(study)["simulation.csv"])):
        if (t := float(row["t"])) >= 0.06:  # the earlier times are rounded
            assert float(row["x"]) > 0
            assert is_right(row["x"], math.exp(t * t / 2 - 30 * t))
            assert is_right(row["u"], math.cos(t))


def test_the_error_of_a_state_passes_through_the_formula():
    study = study_of({"x": "-x"}, {"x": 1})
    found = solution(study, 10**290 * Symbol("x"), S(700), study.values)
    assert abs(found.value - math.exp(290 * math.log(10) - 700)) <= found.error
