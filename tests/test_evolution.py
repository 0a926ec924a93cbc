"""A step declines a kind of evolution that it is not marked for, and a refusal keeps its reason."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq
from sympy import Symbol

from flumath.analysis.equilibria.at_values import steady_states
from flumath.api import Result
from flumath.catalogue.lookup import quantity
from flumath.interpretation.opening import open_study
from flumath.model.evolution import Autonomous, Evolution, Ordinary, TimeDependent
from flumath.reading.spec import read_spec
from flumath.study.steps import NotApplicable, Skip, Unavailable, step

SIR = {
    "equations": {"S": "L - b*S*I - m*S", "I": "b*S*I - (g + m)*I"},
    "parameters": {"L": 1, "b": 0.1, "g": 0.4, "m": 0.1},
    "initial": {"S": 9, "I": 1},
}
FADING = """
equations:
  S: -beta*exp(-k*t)*S*I
  I: beta*exp(-k*t)*S*I - gamma*I
parameters: {beta: 0.5, k: 0.01, gamma: 0.1}
initial: {S: 0.99, I: 0.01}
"""


class Yearly(Evolution):
    """x(t + 1) = x(t) + f(x(t)), for which a negative real part is not enough."""

    name, integrator = "yearly steps", ""

    def at_rest(self, rates):
        return rates

    def growth(self, eigenvalues):
        return abs(1 + eigenvalues) - 1

    def is_unstable(self, characteristic, bits=0):
        return None


def yearly(mapping):
    spec = read_spec(mapping)
    return replace(spec, model=replace(spec.model, kind=Yearly()))


@pytest.fixture
def fading(tmp_path):
    (path := tmp_path / "fading.yaml").write_text(FADING, encoding="utf-8")
    return path


def test_the_kind_follows_from_the_equations(fading):
    steady, changing = read_spec(SIR).model, read_spec(fading).model
    assert (type(steady.evolution), type(changing.evolution)) == (Autonomous, TimeDependent)
    assert steady.evolution.at_rest(steady.rates) == steady.rates
    assert changing.evolution.at_rest(changing.rates) is None


@pytest.mark.parametrize("coefficients", [(1, 3, 2), (1, -1, 4), (1, 1, 1, 2), (1, 2, 3, 1)])
def test_both_tests_of_stability_agree_with_the_roots(coefficients):
    roots, evolution = np.roots(coefficients), Autonomous()
    unstable = any(root.real > 0 for root in roots)
    assert evolution.is_unstable([fmpq(c) for c in coefficients]) is unstable
    assert (evolution.growth(roots).max() > 0) == unstable


def test_a_step_declines_another_kind_by_name():
    study = open_study(yearly(SIR))
    reason = "flumath does not derive the old theorem for yearly steps"
    with pytest.raises(Unavailable, match=reason):
        step("the old theorem")(lambda study: "proved")(study)
    assert study.skipped[-1] == Skip("the old theorem", reason)
    for kinds in (Yearly, (Ordinary, Yearly), Evolution):
        assert step("a new theorem", valid_for=kinds)(lambda study: "proved")(study) == "proved"


def test_equilibria_and_their_stability_come_from_the_evolution():
    class Stepped(Autonomous):
        """Yearly steps, passed off as ordinary so that the analysis runs. At rest nobody recovers."""

        growth, is_unstable = Yearly.growth, Yearly.is_unstable

        def at_rest(self, rates):
            return {x: rate.subs(Symbol("g"), 0) for x, rate in rates.items()}

    def equilibria(kind, values):
        spec = read_spec(SIR | {"parameters": SIR["parameters"] | values})
        study = open_study(replace(spec, model=replace(spec.model, kind=kind)))
        return steady_states(study, study.values).states

    # At the disease-free state one eigenvalue is -m = -3, and a yearly step overshoots: |1 - 3| > 1.
    assert [equilibria(kind, {"m": 3})[0].stable for kind in (None, Stepped())] == [True, False]
    endemic = [float(equilibria(kind, {})[1].values[Symbol("S")]) for kind in (None, Stepped())]
    assert endemic == pytest.approx([5, 1])  # (g + m)/b, and m/b


def test_a_step_for_autonomous_models_is_not_listed_as_skipped_for_others(fading):
    study = open_study(read_spec(fading))
    with pytest.raises(NotApplicable, match="the model depends on time"):
        step("a theorem", valid_for=Autonomous)(lambda study: "proved")(study)
    assert study.skipped == []


def test_nothing_is_proved_or_judged_for_an_unknown_kind():
    claims = [{"holds": "stable(disease_free)", "if": "R0 < 1"}, {"of": "R0", "stated": "b"}]
    spec = yearly(SIR | {"claims": claims})
    result = Result(spec, spec.values).to_dict()
    assert [claim["verdict"] for claim in result["claims"]] == ["undecided", "undecided"]
    assert all(theorem["status"] == "undecided" for theorem in result["theorems"] or ())
    assert (result["R0"]["value"], result["equilibria"]) == (None, None)
    assert {"yearly steps" in skip["reason"] for skip in result["skipped"]} == {True}


@pytest.mark.parametrize("name", ["R0", "jacobian", "derivative(S*I)", "solution(I, 1)", "bound(S + I)"])
def test_quantities_decline_too(name):
    spec = yearly(SIR)
    with pytest.raises(Unavailable, match="yearly steps"):
        Result(spec, spec.values).value(name)


def test_plain_algebra_serves_every_kind():
    assert quantity(open_study(yearly(SIR)), "partial(b*S*I, I)") == Symbol("b") * Symbol("S")


@pytest.mark.parametrize("notation", ["value", "text"])
def test_show_says_why_there_is_nothing_to_show(fading, notation):
    command = [sys.executable, "-m", "flumath", "show", fading, "R0", "--as", notation]
    assert (
        "R0 is not available: the model depends on time"
        in subprocess.run(command, capture_output=True, text=True).stderr
    )
