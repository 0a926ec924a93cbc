"""Verdicts on textbook models. In cases/, each claim's note is the verdict that it must get."""

from functools import cache
from pathlib import Path

import pytest
import sympy
import yaml

from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.claims import claims

CASES = Path(__file__).parent / "cases"
NAMES = sorted(path.stem for path in CASES.glob("*.yaml"))
SLOW = ("media", "water", "strains", "cholera")
SIR = {"S": "L - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I", "R": "g*I - mu*R"}
VALUES = {"L": 1, "b": 0.1, "mu": 0.1, "g": 0.15}  # R0 = 4


@cache
def case(name):
    study = open_study(read_spec(CASES / f"{name}.yaml"))
    return list(zip(study.spec.claims, claims(study)["claims"], strict=True))


def check(*stated, equations=SIR, **more):
    return claims(open_study(read_spec({"equations": equations, "claims": list(stated), **more})))["claims"]


def plain(text):
    names = {name: sympy.Symbol(name) for name in ("S", "E", "I", "N")}
    return sympy.sympify(text, locals=names, rational=True)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in NAMES]
)
def test_each_claim_gets_the_verdict_in_its_note(name):
    assert {c.id: found["verdict"] for c, found in case(name)} == {c.id: c.note for c, _ in case(name)}
    assert all(found["witness"] is not None for _, found in case(name) if found["verdict"] == "wrong")


@pytest.mark.parametrize(
    "name", ["seir", "vector", "closed", "own-r0", "slips", "backward", "leaky", "patches"]
)
def test_the_correct_form_can_be_pasted_back(name):
    spec = yaml.load((CASES / f"{name}.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
    pairs = zip(spec["claims"], case(name), strict=True)
    spec["claims"] = [
        {**claim, "stated": found["correct"]}
        for claim, (_, found) in pairs
        if found["verdict"] == "wrong" and found["correct"]
    ]
    assert spec["claims"]
    assert {found["verdict"] for found in claims(open_study(read_spec(spec)))["claims"]} == {"correct"}


def test_consequences_name_their_root_cause():
    causes = {claim.id: found["follows_from"] for claim, found in case("slips") if found["follows_from"]}
    from_v = dict.fromkeys(("inverse", "R0", "value", "index", "critical"), "V")
    assert causes == {**from_v, "R": "I", "E-value": "I"}


@pytest.mark.parametrize(
    ("name", "number", "key", "words"),
    [
        ("proportions", 12, "repair", "has a where a^2 belongs"),
        ("proportions", 12, "effect", "150 instead of 45"),
        ("proportions", 14, "repair", "has b where c belongs"),
        ("proportions", 15, "repair", "has the digits 5 and 4 transposed"),
        ("reinfection", 1, "repair", "the coefficient of x: "),
        ("reinfection", 8, "repair", "holds S + E + I + T constant"),
        ("leaky", 6, "repair", "the coefficient of I: has phi where phi*sigma belongs"),
        ("control", 6, "repair", "has min and max exchanged"),
    ],
)
def test_a_slip_is_named_in_the_paper_s_own_terms(name, number, key, words):
    assert words in case(name)[number - 1][1][key]


def test_a_theorem_about_the_paper_s_own_threshold_follows_from_its_r0():
    found = check(
        {"id": "R0", "of": "R0", "stated": "b*L/(mu*g)"},
        {"if": "b*L > mu*g", "holds": "unstable(disease_free)"},
        {"if": "b*L > mu*g", "holds": "stable(disease_free)"},
    )
    assert [(one["verdict"], one["follows_from"]) for one in found[1:]] == [("wrong", "R0"), ("wrong", None)]


def test_what_rests_on_r0_is_not_blamed_on_a_matrix_that_r0_ignores():
    found = check(
        {"of": "next_generation.V_inverse", "stated": "-1/(g + mu)"},
        {"of": "R0", "stated": "b*L/(mu*(g + mu))"},
        {"holds": "R0 rises with g"},
    )
    assert (found[2]["verdict"], found[2]["follows_from"]) == ("wrong", None)


def test_the_square_root_is_another_r0_only_where_the_infected_shed():
    virus = {"T": "L - mu*T - b*T*V", "I": "b*T*V - g*I", "V": "g*I - 0.25*V"}  # R0 = 4
    claim = {"of": "R0", "stated": "2.00"}
    assert check(claim, parameters=VALUES)[0]["verdict"] == "wrong"
    shed = check(claim, equations=virus | {"V": "p*I - 0.25*V"}, parameters={**VALUES, "p": 0.15})
    assert shed[0]["verdict"] == "equivalent"


def test_a_control_may_be_left_out_only_if_it_is_at_rest():
    equations = {x: rate.replace("b*", "(1 - u)*b*") for x, rate in SIR.items()}
    control = {"controls": {"u": [0, 1]}, "cost": "I + u^2", "horizon": 9}
    claim = {"of": "R0", "stated": "b*L/(mu*(g + mu))"}
    found = [
        check(
            claim,
            equations=equations,
            control=control,
            initial={"S": 9, "I": 1},
            parameters=VALUES | {"u": u},
        )[0]
        for u in (0, 0.5)
    ]
    assert [one["verdict"] for one in found] == ["equivalent", "wrong"]


def test_a_number_pasted_from_a_program_may_end_in_rounding_errors():
    values = {**VALUES, "g": 0.2}  # R0 = 10/3
    stated = ("3.3333333333333326", "3.3333333334333333")
    found = check(*({"of": "R0", "stated": number} for number in stated), parameters=values)
    assert [one["verdict"] for one in found] == ["correct", "wrong"]


def test_a_special_case_may_lie_where_the_general_formula_is_undefined():
    cells = {"T": "s + r*T*(1 - T/K) - d*T - k*V*T", "I": "k*V*T - a*I", "V": "p*I - c*V"}
    assert (
        check({"of": "R0", "if": "r = 0", "stated": "k*p*s/(a*c*d)"}, equations=cells)[0]["verdict"]
        == "correct"
    )


def test_a_missing_factor_may_hold_r0():
    assert check({"of": "endemic.I", "stated": "mu/b"})[0]["repair"] == "lacks the factor R0 - 1"


def test_a_state_that_can_go_negative_is_wrong_where_it_does():
    (found,) = check({"holds": "R >= 0"}, equations=SIR | {"R": "g*I - mu*R - h"})
    at = {plain(x): plain(value) for x, value in found["witness"].items()}
    assert (found["verdict"], found["witness"]["R"]) == ("wrong", "0")
    assert plain("g*I - mu*R - h").subs(at) < 0


@pytest.mark.parametrize(
    "claim",
    [
        {"of": "endemic.polynomial", "stated": [[1, 0], [0, 1]]},
        {"of": "endemic.eigenvalues", "stated": "jacobian"},
        {"of": "bound(N)", "stated": "endemic.I"},
        {"of": "R0", "stated": "1e400"},
        {"holds": "R0 rises with b", "if": "b < 0"},
        {"holds": "1/(b - b) > 0"},
    ],
)
def test_a_senseless_claim_is_undecided(claim):
    assert check(claim, parameters=VALUES)[0]["verdict"] == "undecided"


def test_effects_say_what_changes():
    effects = {claim.id: found["effect"] for claim, found in case("slips")}
    assert "7.57576 instead of 5.34759" in effects["V"]  # 0.2/0.22 over 0.12, and over 0.17
    assert "threshold moves" in effects["R0"]
    assert "conclusion changes" in effects["J"]


@pytest.mark.parametrize("values", [{}, VALUES, {**VALUES, "g": 0.1}])
def test_a_witness_is_admissible_and_tells_the_formulas_apart(values):
    """With g = mu the paper's own values do not serve."""
    (found,) = check({"of": "R0", "stated": "b*L/(g*(g + mu))"}, parameters=values)
    point = {plain(name): plain(value) for name, value in found["witness"].items()}
    assert all(value > 0 for value in point.values())
    assert plain("b*L/(g*(g + mu)) - b*L/(mu*(g + mu))").subs(point) != 0
    assert sympy.simplify(plain(found["correct"]) - plain("b*L/(mu*(g + mu))")) == 0


def test_a_witness_for_an_endemic_formula_has_an_endemic_state():
    (found,) = check({"of": "endemic.R", "stated": "g*I"}, parameters={**VALUES, "b": 0.001})
    assert plain("b*L/(mu*(g + mu))").subs({plain(x): plain(v) for x, v in found["witness"].items()}) > 1


def test_a_witness_respects_the_assumptions():
    (found,) = check({"of": "R0", "stated": "b*L/(mu*g)", "if": "b > 7"}, assume=["g > 100*mu"])
    b, g, mu = (plain(found["witness"][name]) for name in ("b", "g", "mu"))
    assert b > 7 and g > 100 * mu


def test_a_stated_equilibrium_shows_its_residual():
    (found,) = check({"of": "disease_free", "stated": ["L", 0, 0]})
    assert "the derivative of S is L*(1 - mu)" in found["explanation"]


def test_a_number_for_another_scenario_is_recognised():
    (found,) = check({"of": "R0", "stated": "0.800"}, parameters=VALUES, scenarios={"masks": {"b": 0.02}})
    assert (found["verdict"], found["repair"]) == ("wrong", "is the value for the scenario masks")


def test_a_table_has_a_verdict_for_each_cell():
    rows = {"0.05": ["2.00", "5.00"], "0.07": ["2.80", "3.58"], "0.09": ["6.30", "-"]}  # R0 = 40 b, S = 10/R0
    (found,) = check({"for": "b", "of": ["R0", "endemic.S"], "stated": rows}, parameters=VALUES)
    assert [cell["verdict"] for cell in found["cells"]] == [*["correct"] * 3, "imprecise", "wrong"]
    assert (found["verdict"], found["witness"]["b"]) == ("wrong", "9/100")


def test_a_slip_is_found_in_a_matrix_in_another_order():
    stated = [["-mu", "g", 0], [0, "b*S - g - mu", "b*I"], [0, "-b*S", "-b*I"]]  # R, I, S
    (found,) = check({"of": "jacobian", "stated": stated})
    assert "R, I, S" in found["explanation"]
    assert found["repair"].startswith("entry (3, 3): ") and ";" not in found["repair"]


def test_values_given_by_formulas_are_abbreviations():
    tied = check({"of": "R0", "stated": "b*K/(g + mu)"}, parameters={**VALUES, "K": "L/mu"})
    loose = check({"of": "R0", "stated": "b*K/(g + mu)"}, parameters={**VALUES, "K": 10})
    assert (tied[0]["verdict"], loose[0]["verdict"]) == ("correct", "undecided")


def test_only_what_a_claim_needs_is_derived(monkeypatch):
    monkeypatch.setattr("flumath.analysis.equilibria.at_values.rest_points", None)
    monkeypatch.setattr("flumath.analysis.equilibria.general.face_system", None)
    assert check({"of": "R0", "stated": 4}, parameters=VALUES)[0]["verdict"] == "correct"


def test_an_obstacle_costs_one_claim():
    found = check({"of": "solution(I, 1)", "stated": 3}, {"of": "R0", "stated": 4}, parameters=VALUES)
    assert [one["verdict"] for one in found] == ["undecided", "correct"]
    assert "initial" in found[0]["explanation"]
