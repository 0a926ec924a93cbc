"""Which readings of a spec have a say on a claim, and which model it is judged in."""

import re

import pytest
import yaml

from flumath import derive
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.claims import claims

SIR = {"S": "L - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I"}
STANDARD = {"S": "L - b*S*I/N - mu*S", "I": "b*S*I/N - (g + mu)*I", "R": "g*I - mu*R"}
ROSS = {"x": "a*y*(1 - x) - r*x", "y": "c*x*(1 - y) - mu*y"}  # R0^2 = a*c/(r*mu)
CHOLERA = {"S": "L - b*S*W - mu*S", "I": "b*S*W - g*I", "W": "x*I - d*W"}


def check(equations, *stated, **more):
    return claims(open_study(read_spec({"equations": equations, "claims": list(stated), **more})))["claims"]


def verdicts(equations, *stated, **more):
    return [found["verdict"] for found in check(equations, *stated, **more)]


ROOT, SQUARE = ({"of": "R0", "stated": stated} for stated in ("sqrt(a*c/(r*mu))", "a*c/(r*mu)"))
FOR_THE_SQUARE = (
    {"of": "endemic.x", "stated": "(R0 - 1)/(R0 + c/mu)"},
    {"of": "sensitivity(R0, a)", "stated": 1},
)


@pytest.mark.parametrize(
    ("own", "verdict"),
    [((ROOT,), "wrong"), ((SQUARE,), "equivalent"), ((ROOT, SQUARE), "equivalent"), ((), "equivalent")],
)
def test_a_paper_is_held_to_its_own_r0_wherever_it_states_it(own, verdict):
    assert verdicts(ROSS, *FOR_THE_SQUARE, *own)[:2] == [verdict, verdict]


def test_a_paper_is_held_to_its_own_f_and_v():
    split = (
        {"of": "next_generation.F", "stated": [[0, "b*L/mu"], [0, 0]]},
        {"of": "next_generation.V", "stated": [["g", 0], ["-x", "d"]]},
    )
    index = {"of": "sensitivity(R0, b)", "stated": "1/2"}  # where shedding is new infection
    assert verdicts(CHOLERA, index) == ["equivalent"]
    assert verdicts(CHOLERA, index, *split) == ["wrong", "correct", "correct"]


def test_a_paper_whose_r0_is_the_square_for_its_own_k_is_not_held_to_one_split():
    own = {"of": "R0", "stated": "b*L*x/(mu*g*d)"}
    matrix = {"of": "next_generation.K", "stated": [[0, "b*L/(mu*d)"], ["x/g", 0]]}
    assert verdicts(CHOLERA, own, matrix) == ["correct", "equivalent"]


def test_a_paper_is_held_to_the_size_in_its_own_r0():
    closed, start = {"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I"}, {"S": 900, "I": 100}
    critical, own = {"of": "threshold(b)", "stated": "g/900"}, {"of": "R0", "stated": "1000*b/g"}
    assert verdicts(closed, critical, initial=start) == ["equivalent"]
    assert verdicts(closed, critical, own, initial=start) == ["wrong", "correct"]


def test_a_formula_for_the_model_that_the_values_make_names_that_reading():
    stated = ("b/(g + mu)", "b/g", "2*b/g")
    values = {"L": 0, "mu": 0, "b": 0.5, "g": 0.1}
    more = {"parameters": values, "definitions": {"N": "S + I + R"}}
    general, closed, false = check(STANDARD, *({"of": "R0", "stated": x} for x in stated), **more)
    assert (general["verdict"], closed["verdict"], false["verdict"]) == ("correct", "correct", "wrong")
    assert any("taken with L = 0 and mu = 0" in ground for ground in closed["rests_on"])


def test_an_abbreviation_is_recorded():
    values = {"L": 1, "mu": 0.1, "K": "L/mu"}
    (found,) = check(SIR, {"of": "R0", "stated": "b*K/(g + mu)"}, parameters=values)
    assert found["verdict"] == "correct" and any("K = L/mu" in ground for ground in found["rests_on"])


def test_a_reading_that_leaves_a_statement_without_values_has_no_say():
    values = {"L": 1, "mu": 0.1, "b": 0.6, "g": 0.1}  # R0 = 3, where N is the total
    stated = ({"holds": f"{x}(disease_free)", "scenario": "base"} for x in ("unstable", "stable"))
    found = check(STANDARD, *stated, parameters=values)
    assert [one["verdict"] for one in found] == ["correct", "wrong"]
    assert all(any("the total" in ground for ground in one["rests_on"]) for one in found)


@pytest.mark.parametrize(
    ("equations", "values", "statement"),
    [
        (STANDARD, {}, "R0 rises with L"),
        (SIR, {"L": 1, "mu": 0.1, "g": 0.1, "b": "2*g"}, "R0 falls as g rises"),
        (ROSS, {}, "R0^2 <= a*c/(r*mu)"),
    ],
)
def test_each_line_that_is_offered_settles_the_statement(equations, values, statement):
    (found,) = check(equations, {"holds": statement}, parameters=values)
    offered = re.findall(r"is (correct|wrong) with `(.*?)`", found["explanation"])
    assert found["verdict"] == "undecided" and {verdict for verdict, _ in offered} == {"correct", "wrong"}
    for verdict, line in offered:
        ((key, entries),) = yaml.safe_load(line.replace("...", "1000")).items()
        more = {"parameters": {x: value for x, value in values.items() if x not in entries}}
        more[key] = more.get(key, {}) | entries
        assert verdicts(equations, {"holds": statement}, **more) == [verdict]


def test_an_equality_gives_the_model_that_the_whole_claim_is_judged_in():
    growing = {"S": "b*N - beta*S*I/N + g*I - m*S", "I": "beta*S*I/N - (g + m)*I"}
    stated = (
        {"if": "b = m and R0 > 1", "holds": f"globally_stable({x})"} for x in ("endemic", "disease_free")
    )
    assert verdicts(growing, *stated, definitions={"N": "S + I"}) == ["correct", "wrong"]
    powers = {"S": "mu - k*I^p*S^q - mu*S", "E": "k*I^p*S^q - (e + mu)*E", "I": "e*E - (g + mu)*I"}
    dies_out = {"if": "p = 1 and R0 <= 1", "holds": "globally_stable(disease_free)"}
    assert verdicts(powers, dies_out) == ["correct"]


def test_an_equality_does_not_make_a_signed_parameter_positive():
    """With r = u - v below -(g + mu), the infected multiply whatever b is."""
    equations = SIR | {"I": "b*S*I - (g + mu + r)*I", "X": "u - v*X"}
    claim = {"if": "r = u - v and b*L < mu*(g + mu)", "holds": "stable(disease_free)"}
    assert verdicts(equations, claim, parameters={"r": -0.01}) != ["correct"]


def test_a_maximum_moves_with_the_shares_that_are_tied():
    """R0 is the greater of a multiple of p and a multiple of 1 - p."""
    strains = {"S": "L - p*b*S*I - q*c*S*J - mu*S", "I": "p*b*S*I - g*I", "J": "q*c*S*J - h*J"}
    claim = {"holds": "R0 rises with p"}
    assert verdicts(strains, claim, parameters={"p": 0.3, "q": "1 - p"}) != ["correct"]


def test_a_maximum_does_not_rise_with_a_term_that_is_never_the_largest():
    strains = {"S": "L - b*S*I - c*S*J - mu*S", "I": "b*S*I - g*I", "J": "c*S*J - h*J"}
    flat, rising = verdicts(strains, *({"if": f"b/g {x} c/h", "holds": "R0 rises with b"} for x in "<>"))
    assert flat != "correct" and rising == "correct"


def test_a_bound_does_not_rest_on_the_sign_of_a_state_downstream():
    assert verdicts(SIR | {"R": "(g - d)*I - mu*R"}, {"of": "bound(S + I)", "stated": "L/mu"}) == ["correct"]


def test_a_bound_does_not_rest_on_what_another_state_needs():
    equations = SIR | {"X": "c*I - (d - r)*X"}
    hosts, other = check(
        equations, {"of": "bound(S + I)", "stated": "L/mu"}, {"of": "bound(X)", "stated": "c*L/(mu*(d - r))"}
    )
    assert (hosts["verdict"], other["verdict"], other["holds_if"]) == ("correct", "wrong", "d > r")


def test_an_equilibrium_with_no_closed_form_moves_beside_a_counter():
    equations = {x: rate.replace("b*S*I", "b*S*I/(1 + a*I^2)") for x, rate in SIR.items()} | {"C": "g*I"}
    stated = ({"holds": f"endemic.I {way} with b"} for way in ("rises", "falls"))
    assert verdicts(equations, *stated) == ["correct", "wrong"]


def test_an_equilibrium_with_no_closed_form_moves_in_a_closed_population():
    sis = {"S": "g*I - b*S*I/(1 + a*I^2)", "I": "b*S*I/(1 + a*I^2) - g*I"}
    stated = ({"holds": f"endemic.I {way} with b"} for way in ("rises", "falls"))
    assert verdicts(sis, *stated) == ["correct", "wrong"]


def test_a_condition_that_is_too_long_to_print_proves_nothing(monkeypatch):
    monkeypatch.setattr("flumath.theorems.bifurcation.theorem._LONGEST", 1)
    treated = SIR | {"I": "b*S*I - (g + mu)*I - a*I/(1 + c*I)"}
    found = derive({"equations": treated}).to_dict()["theorems"]
    assert [one["status"] for one in found if one["id"] == "bifurcation"] == ["undecided"]
