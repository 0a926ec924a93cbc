"""SIR whose birth and death rates have two names and one value. It has no rest if they differ."""

import pytest

import flumath

SPEC = {
    "equations": {"S": "nu*N - b*S*I/N - mu*S", "I": "b*S*I/N - (g + mu)*I", "R": "g*I - mu*R"},
    "definitions": {"N": "S + I + R"},
    "parameters": {"nu": 0.02, "mu": 0.02, "b": 0.6, "g": 0.1},
}
GROWING = {"scenarios": {"growing": {"nu": 0.03}}}


def judged(claim, **more):
    return flumath.derive({**SPEC, **more, "claims": [claim]}).to_dict()["claims"][0]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ({"of": "R0", "stated": "b/(g + nu)"}, "correct"),
        ({"of": "R0", "stated": "b/(g + mu)"}, "correct"),
        ({"of": "R0", "stated": "b/(g + 2*nu)"}, "wrong"),
        ({"of": "R0", "at": {"b": 1.2}, "stated": 10}, "correct"),
        ({"of": "endemic.S", "stated": "N*(g + nu)/b"}, "correct"),
        ({"of": "sensitivity(R0, mu)", "stated": -0.167}, "correct"),
        ({"of": "sensitivity(R0, nu)", "stated": -0.167}, "undecided"),
        ({"if": "R0 > 1", "holds": "stable(endemic)"}, "correct"),
    ],
)
def test_claims_are_judged_with_the_two_as_one(claim, verdict):
    found = judged(claim)
    assert found["verdict"] == verdict and "nu = mu" in found["explanation"]


def test_a_scenario_that_parts_them_keeps_the_general_model():
    found = judged({"of": "R0", "stated": "b/(g + nu)"}, **GROWING)
    assert (found["verdict"], found["explanation"]) == (
        "correct",
        "It is judged with nu = mu, as in the values.",
    )
    growing = judged({"of": "R0", "scenario": "growing", "stated": 5}, **GROWING)  # b/(g + mu), with S = N
    assert growing["verdict"] == "equivalent" and "everyone susceptible" in growing["explanation"]


def test_a_claim_about_growth_is_not_judged_at_rest():
    assert judged({"if": "nu > mu", "holds": "nu*N - mu*N > 0"})["verdict"] == "correct"
