"""The Python interface, and what a fault in one step costs."""

import doctest

import pytest
import sympy
from support import ROOT

import flumath
import flumath.api
from flumath.analysis.next_generation import reproduction

S, I, L, b, g, m = sympy.symbols("S I L b g m")
SIR = {
    "equations": {"S": "L - b*S*I - m*S", "I": "b*S*I - (g + m)*I"},
    "parameters": {"L": 1, "b": 1, "g": 0.1, "m": 0.4},
    "claims": [{"id": "r", "of": "R0", "stated": "b*L/(m*g)"}, {"of": "endemic.S", "stated": "(g + m)/b"}],
}


def test_quantities_are_plain_sympy():
    result = flumath.derive(SIR)
    assert (result.states, result.infected, set(result.parameters)) == ((S, I), (I,), {L, b, g, m})
    assert result.R0 == result["R0"] == b * L / (m * (g + m))
    assert result["sensitivity(R0, g)"] == -g / (g + m)
    assert result["next_generation.V"] == sympy.Matrix([g + m])
    assert result.value("endemic") == pytest.approx([0.5, 1.6])


def test_a_spec_may_hold_sympy_objects():
    assert (
        b * L / (m * g) == flumath.derive({"equations": {S: L - b * S * I - m * S, I: b * S * I - g * I}}).R0
    )


def test_claims_by_position_and_by_id():
    claims = flumath.derive(SIR).claims
    assert [claim.verdict for claim in claims] == ["wrong", "correct"]
    assert claims["r"] is claims[0] and claims["r"]["verdict"] == "wrong"


def test_errors():
    with pytest.raises(flumath.SpecError, match="equations"):
        flumath.derive({"equation": {}})
    with pytest.raises(flumath.SpecError, match="nonsense"):
        flumath.derive(SIR)["nonsense"]
    with pytest.raises(flumath.Unavailable, match="no endemic"):
        flumath.derive(SIR, values={"b": 0.01}).value("endemic.I")


def test_a_formula_that_fails_its_numerical_check_is_withheld(monkeypatch):
    monkeypatch.setattr(reproduction, "_short_sum", lambda parts: 2 * sympy.Add(*parts))
    result = flumath.derive(SIR).to_dict()
    assert result["R0"]["formula"] is None and "numerical check" in result["skipped"][0]["reason"]
    assert [entry["kind"] for entry in result["equilibria"]] == ["disease-free", "endemic"]


def test_a_fault_costs_one_step(monkeypatch):
    monkeypatch.delenv("FLUMATH_DEBUG")
    monkeypatch.setattr(reproduction, "blocks_of", lambda found: 1 / 0)
    result = flumath.derive(SIR).to_dict()
    assert result["skipped"][0]["step"] == "R0" and "ZeroDivisionError" in result["skipped"][0]["reason"]
    assert [claim["verdict"] for claim in result["claims"]] == ["undecided", "correct"]


def test_the_examples_in_the_docs(monkeypatch):
    monkeypatch.chdir(ROOT)
    for outcome in (doctest.testmod(flumath.api), doctest.testfile("docs/python.md", module_relative=False)):
        assert outcome.attempted and not outcome.failed
