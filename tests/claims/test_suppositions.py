"""A claim may suppose only what is granted, and is never correct for want of anything to be about."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy
import yaml

from flumath import derive
from flumath.cli import main

SPECS = Path(__file__).parent / "suppositions"
SIR = {"S": "L - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I"}


@cache
def case(name):
    return derive(SPECS / f"{name}.yaml").claims


def spec_of(name):
    return yaml.safe_load((SPECS / f"{name}.yaml").read_text(encoding="utf-8"))


def value(formula, witness):
    return sympy.sympify(formula, locals={x: sympy.Rational(v) for x, v in witness.items()})


def judged(claim, equations=SIR, **more):
    return derive({"equations": equations, "claims": [claim], **more}).claims[0]


def test_a_claim_that_a_state_is_positive_may_not_suppose_so():
    (found,) = case("empty-truth-positive")
    assert found.verdict == "wrong" and found.holds_if is None
    assert value("beta*Lambda - mu*(gamma + mu)", found.witness) < 0


@pytest.mark.parametrize(
    ("condition", "verdict"), [({"if": "R0 > 1"}, "correct"), ({}, "wrong"), ({"if": "R0 < 1"}, "wrong")]
)
@pytest.mark.parametrize("incidence", ["b*S*I", "b*S*I/(1 + a*I^2)"])
def test_an_endemic_state_is_positive_exactly_above_the_threshold(condition, verdict, incidence):
    equations = {x: rate.replace("b*S*I", incidence) for x, rate in SIR.items()}
    assert judged({"holds": "endemic.I > 0", **condition}, equations).verdict == verdict


def test_nothing_is_proved_of_an_equilibrium_that_the_condition_rules_out():
    assert judged({"holds": "endemic.I + endemic.S > 0", "if": "R0 < 1"}).verdict == "undecided"
    assert judged({"holds": "endemic.I + endemic.S > 0"}).verdict == "correct"


def test_a_feasible_disease_free_state_is_granted_unless_it_is_asserted():
    spec = spec_of("supposed-host-survives")
    spec["claims"].append({"holds": "R0 rises with beta"})
    asserted, granted = derive(spec).claims
    assert asserted.verdict == "wrong" and value("r - mu", asserted.witness) < 0
    assert granted.verdict == "correct" and any("r > mu" in ground for ground in granted.rests_on)


@pytest.mark.parametrize("r", [0.5, 5])
def test_the_values_do_not_decide_what_is_supposed(r):
    """R0 is defined where the infected do not multiply by themselves, r < g + mu."""
    equations, values = SIR | {"I": "b*S*I - (g + mu - r)*I"}, {"L": 1, "b": 1, "mu": 1, "g": 1, "r": r}
    found = judged({"holds": "R0 rises with b"}, equations, parameters=values, new_infections={"I": "b*S*I"})
    assert found.verdict == "correct" and any("g + mu > r" in ground for ground in found.rests_on)


def test_a_theorem_that_forgets_a_condition_is_wrong_outside_it():
    at = case("supposed-no-hopf")["theorem"].witness
    prey = value("m*h/(e*a - m)", at)  # the state without disease is unstable where this is below the hump
    assert 0 < prey < value("(K - h)/2", at)


@pytest.mark.parametrize("name", ["supposed-host-survives", "supposed-no-hopf"])
def test_joining_holds_if_to_the_condition_makes_it_correct(name):
    spec, found = spec_of(name), case(name)[0]
    claim = spec["claims"][0]
    assert found.verdict == "wrong"
    claim["if"] = " and ".join(filter(None, (claim.get("if"), found.holds_if)))
    mended = derive(spec | {"claims": [claim]}).claims[0]
    assert (mended.verdict, mended.holds_if) == ("correct", None)


def test_a_proof_about_no_equilibrium_does_not_hide_an_unstable_one():
    found = case("empty-truth-ctl")["theorem"]
    x = value("a*u/(beta*k)", found.witness)
    v = value(f"(s + r*({x})*(1 - ({x})/K))/(beta*({x}))", found.witness)
    rows = f"[[r - 2*r*({x})/K - beta*({v}), 0, -beta*({x})], [beta*({v}), -a, beta*({x})], [0, k, -u]]"
    assert found.verdict == "wrong" and v > 0
    assert np.linalg.eigvals(np.array(value(rows, found.witness), float)).real.max() > 0


def test_a_bare_one_for_r0_must_fit_to_a_decimal():
    assert [one.verdict for one in case("R0-stated-one")] == ["wrong", "wrong"]
    assert (
        judged({"of": "R0", "stated": 1}, parameters={"L": 1, "mu": 1, "g": 1, "b": 2.04}).verdict
        == "correct"
    )


def test_a_simplex_is_invariant():
    spec = spec_of("simplex")
    assert derive(spec | {"claims": spec["claims"][:1]}).claims[0].verdict == "correct"


@pytest.mark.parametrize(
    ("region", "verdict"),
    [
        ("S + I <= L/mu", "correct"),
        ("S + I <= 2*L/mu", "correct"),
        ("S + I >= L/(mu + g)", "correct"),
        ("S + I >= L/mu", "wrong"),
        ("S + I <= L/(2*mu)", "wrong"),
        ("I <= S", "wrong"),
        ("I <= 0", "wrong"),
    ],
)
def test_a_comparison_of_the_states_is_about_an_invariant_region(region, verdict):
    """With N = S + I, dN/dt = L - mu*N - g*I."""
    assert judged({"holds": region}).verdict == verdict


def test_check_judges_a_lyapunov_candidate(capsys):
    assert main(["check", str(SPECS / "lyapunov.yaml"), "--json"]) == 1
    (found,) = json.loads(capsys.readouterr().out)["claims"]
    rates = spec_of("lyapunov")["equations"]
    rise = " + ".join(f"(1 - {x}_star/{x})*({rate})" for x, rate in rates.items())
    assert (found["id"], found["verdict"]) == ("lyapunov-1", "wrong") and value(rise, found["witness"]) > 0


def test_check_says_once_what_many_verdicts_rest_on(tmp_path, capsys):
    spec = spec_of("supposed-host-survives")
    spec["claims"] = [{"id": x, "holds": f"R0 rises with {x}"} for x in ("beta", "K", "r")]
    (tmp_path / "spec.yaml").write_text(yaml.safe_dump(spec, sort_keys=False), encoding="utf-8")
    assert main(["check", str(tmp_path / "spec.yaml")]) == 0
    printed = capsys.readouterr().out
    assert printed.count("r > mu") == 1 and printed.count("[1, 2, 3]") == 3
