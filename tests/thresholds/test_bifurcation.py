"""The direction of the bifurcation, against published conditions and equilibria solved by hand."""

import pytest
import sympy
from certificate_checker import check, formula
from support import PUBLISHED, SPECS
from sympy import Rational, Symbol

from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.theorems import bifurcation as record
from flumath.theorems.bifurcation.direction import direction
from flumath.theorems.bifurcation.theorem import bifurcation, bifurcations

REINFECTION = {
    "equations": {
        "S": "L - beta*S*I/N - mu*S",
        "E": "beta*(S + sigma*T - p*E)*I/N - (mu + k)*E",
        "I": "p*beta*E*I/N + k*E - (mu + r + d)*I",
        "T": "r*I - sigma*beta*T*I/N - mu*T",
    },
    "definitions": {"N": "S + E + I + T"},
    "infected": ["E", "I"],
}
TREATMENT = {"equations": {"S": "A - d*S - beta*S*I", "I": "beta*S*I - (d + g)*I - r*I/(1 + alpha*I)"}}


def test_the_leaky_vaccine_bifurcates_backward_under_the_published_condition():
    study = open_study(read_spec(PUBLISHED / "kribs_vaccination.yaml"))
    published = formula("(mu + c)*sigma*(1 - sigma)*phi - (mu + theta + sigma*phi)^2")
    assert sympy.expand(bifurcation(study, 0).backward_if.expression - published) == 0
    assert record(study)["bifurcation"]["direction"] == "backward"


def test_the_saddle_node_is_the_least_r0_on_the_endemic_branch():
    study = open_study(read_spec(PUBLISHED / "kribs_vaccination.yaml"))
    # With x = beta I/N: V = phi S/(sigma x + mu + theta), (mu + c) I = x (S + sigma V), S + I + V = N.
    ratios = ((x, 0.4 / (0.12 * x + 0.02)) for x in (k / 20000 for k in range(1, 100000)))
    beta = min(x + 1.01 * (1 + v) / (1 + 0.12 * v) for x, v in ratios)
    found = direction(study, study.values)
    assert found.fold.reproduction == pytest.approx(beta / 1.01 * 0.068 / 0.42, rel=1e-7)
    assert float(found.fold_formula.subs(dict(study.values))) == pytest.approx(beta, rel=1e-7)


@pytest.mark.parametrize(
    "path", [SPECS / "oluyo-2018.yaml", SPECS / "kumar-2017.yaml", PUBLISHED / "vdw_two_group.yaml"]
)
def test_forward_for_all_values(path):
    study = open_study(read_spec(path))
    found = bifurcation(study, 0)
    assert found.always == direction(study, study.values).direction == "forward"


def test_the_certificate_of_a_forward_bifurcation_checks():
    found = bifurcation(open_study(read_spec(PUBLISHED / "xiao_ruan_nonmonotone.yaml")), 0)
    assert found.always == "forward"
    for certificate in found.attempt.certificates:
        check(certificate.data())


@pytest.mark.parametrize("alpha", ["1/100", "1/10", "1", "10"])
def test_saturated_treatment_turns_where_beta_falls_along_the_branch(alpha):
    values = {"A": 2, "d": 0.1, "beta": 0.01, "g": 0.3, "r": 2, "alpha": alpha}
    study = open_study(read_spec(TREATMENT | {"parameters": values}))
    loss = formula("4/10 + 2/(1 + alpha*I)").subs(Symbol("alpha"), Rational(alpha))
    beta = loss / 10 / (2 - loss * Symbol("I"))  # from S = loss/beta in the first equation
    expected = "backward" if beta.diff(Symbol("I")).subs(Symbol("I"), 0) < 0 else "forward"
    assert direction(study, study.values).direction == expected
    assert bifurcation(study, 0).backward_if.holds_at(study.values) == (expected == "backward")


def test_the_closed_form_and_the_numerical_route_agree():
    study = open_study(read_spec(REINFECTION))
    condition, seen = bifurcation(study, 0).backward_if, set()
    for point in study.model.region.samples(study.model.parameters, tries=12):
        seen.add(found := direction(study, point).direction)
        assert condition.holds_at(point) == (found == "backward")
    assert seen == {"forward", "backward"}


def test_a_closed_epidemic_has_no_bifurcation_but_waning_immunity_gives_one():
    equations = {"S": "-b*S*I/N", "I": "b*S*I/N - g*I", "R": "g*I"}
    values = {"b": 0.3, "g": 0.1, "N": 1000}
    assert (
        record(open_study(read_spec({"equations": equations, "parameters": values})))["bifurcation"][
            "direction"
        ]
        is None
    )
    equations |= {"S": "w*R - b*S*I/N", "R": "g*I - w*R"}
    study = open_study(read_spec({"equations": equations, "parameters": values | {"w": 0.01}}))
    assert direction(study, study.values).direction == bifurcation(study, 0).always == "forward"


def test_cumulative_counts_do_not_hide_the_bifurcation():
    equations = TREATMENT["equations"] | {"C": "beta*S*I", "D": "g*I"}
    values = {"A": 2, "d": 0.1, "beta": 0.01, "g": 0.3, "r": 2, "alpha": 10}
    study = open_study(read_spec({"equations": equations, "parameters": values}))
    assert direction(study, study.values).direction == "backward"
    assert bifurcation(study, 0).backward_if.holds_at(study.values)
    assert [theorem.hypotheses for theorem in bifurcations(study)] == [()]


def test_a_cap_on_treatment_is_not_felt_at_the_threshold():
    capped = TREATMENT["equations"] | {"I": "beta*S*I - (d + g)*I - min(r*I, k)"}
    assert bifurcation(open_study(read_spec({"equations": capped})), 0).always == "forward"


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "L - d*x - b*x*v", "y": "b*x*v - a*y", "v": "k*y - u*v - b*x*v"},
        {"S": "A - (b - c*I/(m + I))*S*I - d*S", "I": "(b - c*I/(m + I))*S*I - k*I"},
    ],
)
def test_transmission_may_stand_inside_a_bracket_or_in_v(equations):
    found = bifurcation(open_study(read_spec({"equations": equations})), 0)
    assert found.always == "forward" and found.coefficients.parameter == Symbol("b")


def test_a_direction_proved_for_positive_rates_is_not_given_where_they_are_zero():
    equations = {"S": "L - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I", "R": "g*I - mu*R"}
    spec = {"equations": equations, "parameters": {"L": 0, "b": 0.001, "g": 0.1, "mu": 0}}
    assert (
        record(open_study(read_spec(spec | {"initial": {"S": 999, "I": 1}})))["bifurcation"]["direction"]
        is None
    )


@pytest.mark.parametrize(("c", "expected"), [(0.001, "backward"), (0.1, None)])
def test_of_two_strains_only_the_one_that_sets_r0_bifurcates(c, expected):
    """If both are above their thresholds, neither one's transmission brings R0 to 1."""
    equations = TREATMENT["equations"] | {"S": "A - d*S - beta*S*I - c*S*J", "J": "c*S*J - (d + g)*J"}
    values = {"A": 2, "d": 0.1, "beta": 0.2, "g": 0.3, "r": 2, "alpha": 10, "c": c}
    assert (
        record(open_study(read_spec({"equations": equations, "parameters": values})))["bifurcation"][
            "direction"
        ]
        == expected
    )


@pytest.mark.slow
def test_global_stability_at_the_threshold_settles_the_direction():
    """The sign of a is hard to see here, but two groups of fixed size have no backward bifurcation."""
    equations = {}
    for i in "12":
        infection = f"S{i}*(b{i}1*I1/(S1 + I1 + R1) + b{i}2*I2/(S2 + I2 + R2))"
        equations[f"S{i}"] = f"L{i} - {infection} - m{i}*S{i}"
        equations[f"I{i}"] = f"{infection} - (g + m{i})*I{i}"
        equations[f"R{i}"] = f"g*I{i} - m{i}*R{i}"
    assert bifurcation(open_study(read_spec({"equations": equations})), 0).always == "forward"


@pytest.mark.parametrize("b", ["0.5", "0.7", "3", "11"])
def test_a_double_zero_eigenvalue_gets_no_direction(b):
    """Nothing leaves Z, so it has the eigenvalue 0 at any R0, and no equilibrium has Y > 0."""
    equations = {"X": "-b*X*Y", "Y": "b*X*Y - a*Y*(Y + Z) - d*Y", "Z": "a*Y*(Y + Z) + d*Y"}
    values = {"b": b, "a": 0.2, "d": 0.3}
    spec = {"equations": equations, "infected": ["Y", "Z"], "parameters": values, "initial": {"X": 1}}
    assert record(open_study(read_spec(spec)))["bifurcation"]["direction"] is None
