import re

import pytest
from support import ROOT
from sympy import symbols

import flumath
from flumath.errors import SpecError
from flumath.reading.spec import read_text

MODEL = """
equations: {S: 1 - (1 - u)*b*S*I - S, I: (1 - u)*b*S*I - I}
parameters: {b: 2, u: 0.1}
"""
START = "initial: {S: 1, I: 0.1}\n"
CONTROL = "control: {controls: {u: [0, 1]}, cost: I + u^2, horizon: 5"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("simulation: {until: 5}", "needs initial values"),
        (START + "simulation: {until: -5}", "must be positive"),
        (START + "simulation: {until: S}", "formula in the parameters"),
        (START + "simulation: {untill: 5}", "until"),
        (START + "simulation: {show: [Z]}", "Z"),
        (START + "simulation: {scenarios: [low]}", "low"),
        (START + "simulation: {sweeps: {S: [1, 2]}}", "a parameter"),
        (START + "simulation: {sweeps: {b: [1, 1]}}", "two values or more"),
        (START + "simulation: {sweeps: {b: [-1, 1]}}", "cannot be negative"),
        (START + "fractions: [u]\nsimulation: {sweeps: {u: [0.5, 2]}}", "between 0 and 1"),
        (START + "simulation: {sweeps: {b: {show: [I]}}}", "values"),
        (START + "simulation: {phase: [S]}", "a pair"),
        (START + "simulation: {series: 1000}", "60"),
        ("control: {controls: {u: [0, .inf]}, cost: I, horizon: 5}", "must be finite"),
        ("control: {controls: {u: [1, 0]}, cost: I, horizon: 5}", "lower bound must be less"),
        ("control: {controls: {w: [0, 1]}, cost: I, horizon: 5}", "w"),
        ("control: {controls: {u: [0, 1]}, horizon: 5}", "exactly one integrand"),
        ("control: {controls: {u: [0, 1]}, cost: I}", "horizon"),
        (CONTROL + ", terminal: u}", "cannot depend on a control"),
        (CONTROL + ", adjoints: [p, b]}", "already names"),
        (CONTROL + ", adjoints: [p]}", "2 different names"),
        ("uncertainty: {samples: 100}", "no parameter has a range"),
        ("figures: {R0: [[b, b]]}", "two different parameters"),
    ],
)
def test_bad_input_names_its_cause_and_its_line(text, cause):
    with pytest.raises(SpecError, match=cause) as raised:
        read_text(MODEL + text)
    assert raised.value.problems[0].location.line == (MODEL + text).count("\n") + 1


def test_adjoints_avoid_the_models_own_names():
    spec = read_text(MODEL.replace("b", "lambda1") + CONTROL + "}")
    assert spec.experiments.control.adjoints == symbols("psi_1 psi_2")


def test_cost_weights_need_no_values():
    spec = read_text(MODEL + CONTROL.replace("I + u^2", "A*I + B*u^2") + "}")
    assert set(symbols("A B")) <= spec.experiments.control.running.free_symbols


def test_the_manuals_examples_are_one_spec():
    text = "".join(re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "numerics.md").read_text("utf-8"), re.S))
    asked = read_text(text).experiments
    assert [len(asked.simulation.sweeps), len(asked.uncertainty.of), len(asked.figures.reproduction)] == [
        2,
        3,
        3,
    ]
    assert asked.control.horizon == 50


def test_a_control_with_no_value_is_at_its_lower_bound_elsewhere():
    spec = {
        "equations": {"S": "1 - (1 - u)*b*S*I - S", "I": "(1 - u)*b*S*I - I"},
        "parameters": {"b": 4},
        "scenarios": {"high": {"b": 8}},
        "control": {"controls": {"u": [0.25, 1]}, "cost": "I + u^2", "horizon": 5},
    }
    assert flumath.derive(spec).value("R0") == 3
    assert flumath.derive(spec, scenario="high").value("R0") == 6
    assert flumath.derive(spec, values={"b": 2}).value("R0") == 1.5
