"""Control thresholds, invasion numbers and type reproduction numbers."""

import math

import pytest
import sympy
from certificate_checker import formula
from support import PUBLISHED, SPECS
from sympy import Symbol

from flumath.algebra.evaluate import to_float
from flumath.analysis.critical_values import threshold, threshold_at
from flumath.analysis.next_generation.invasion import invasion_of, invasions
from flumath.analysis.next_generation.type_reproduction import (
    target_reproduction,
    target_value,
    type_reproduction,
)
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.study.steps import Unavailable

p = Symbol("p")


def vaccination(efficacy="1", incidence="b*S*I", **values):
    equations = {"S": f"(1 - {efficacy}*p)*mu - {incidence} - mu*S", "I": f"{incidence} - (g + mu)*I"}
    parameters = {"b": 0.6, "g": 0.1, "mu": 0.02, "p": 0.5, **values}
    return open_study(read_spec({"equations": equations, "fractions": ["p"], "parameters": parameters}))


def at_values(study, name):
    return threshold_at(study, Symbol(name), study.values)


def test_herd_immunity():
    study = vaccination()
    found = threshold(study, p)
    assert sympy.simplify(found.formula - formula("1 - (g + mu)/b")) == 0 and found.dies_out == "above"
    value = at_values(study, "p")
    assert (to_float(value.value), value.reachable, value.crossings[0].dies_out) == (0.8, True, "above")


def test_a_weak_vaccine_cannot_reach_the_threshold():
    value = at_values(vaccination(efficacy="1/2"), "p")
    assert (to_float(value.value), value.reachable, value.below_one) == (1.6, False, False)


def test_a_parameter_in_an_exponent_is_found_numerically():
    value = at_values(vaccination(incidence="b*exp(-k)*S*I", k=0.1), "k")
    assert to_float(value.value) == pytest.approx(math.log(0.6 * 0.5 / 0.12), rel=1e-9)


def test_a_parameter_that_r0_lacks_has_no_threshold():
    with pytest.raises(Unavailable, match="does not depend on a"):
        threshold(vaccination(incidence="b*S*I/(1 + a*I)", a=1), Symbol("a"))


def test_the_vaccination_threshold_of_shah_and_gupta():
    study = open_study(read_spec(SPECS / "shah-gupta-vaccination.yaml"))
    value = at_values(study, "p")
    assert to_float(value.value) == pytest.approx(0.0031033207, abs=5e-11)
    assert value.crossings[0].dies_out == "above"
    assert float(threshold(study, p).formula.subs(dict(study.values))) == pytest.approx(
        0.0031033207, abs=5e-11
    )


def test_with_two_strains_both_must_be_brought_down():
    study = open_study(read_spec(PUBLISHED / "vdw_two_strain.yaml"))
    assert to_float(at_values(study, "b").value) == pytest.approx(0.9 - 0.23)
    assert at_values(study, "beta1").reachable is False


def test_both_crossings_are_found_where_r0_is_not_monotone():
    crossings = at_values(open_study(read_spec(PUBLISHED / "kribs_vaccination.yaml")), "mu").crossings
    assert [crossing.dies_out for crossing in crossings] == ["below", "above"]
    for mu in (to_float(crossing.value) for crossing in crossings):
        assert 5 / (mu + 1) * (mu + 0.01 + 0.12 * 0.4) / (mu + 0.41) == pytest.approx(1)


def test_the_bacteria_cannot_invade_influenza():
    study = open_study(read_spec(SPECS / "flu-coinfection.yaml"))
    found = invasion_of(study, Symbol("I_b"), study.values)
    assert sympy.simplify(found.in_states - formula("beta_3*T/(mu + delta_2 + tau_2)")) == 0
    assert to_float(found.values[0][1]) == pytest.approx(0.092550262, abs=5e-10)
    assert float(found.formula.subs(dict(study.values))) == pytest.approx(0.092550262, abs=5e-10)


def test_superinfection_counts_for_one_strain_and_against_the_other():
    study = open_study(read_spec(PUBLISHED / "vdw_two_strain.yaml"))
    values = {found.invader[0].name: to_float(found.values[0][1]) for found in invasions(study, study.values)}
    assert values["I1"] == pytest.approx((0.4 * 5 / 18 + 0.6 * 13 / 18) / 0.3)
    assert values["I2"] == pytest.approx(0.9 * 0.75 / (0.25 + 0.6 * 0.25))


def test_the_type_number_of_a_host_is_the_square_of_r0():
    study = open_study(read_spec(PUBLISHED / "vdw_vector_host.yaml"))
    found = type_reproduction(study, (Symbol("I"),))
    assert sympy.simplify(found.formula - formula("beta_s*beta_m/(c*(b + gamma))")) == 0


def test_dividing_the_target_by_its_number_puts_r0_at_one():
    equations = {"x": "(a*x + b*y)*(1 - x) - x", "y": "(c*x + d*y)*(1 - y) - y"}
    study = open_study(
        read_spec({"equations": equations, "parameters": {"a": 1.5, "b": 0.4, "c": 0.7, "d": 0.5}})
    )
    x, y = study.model.states
    number = to_float(target_value(study, target_reproduction(study, ((x, x),)), study.values))
    assert max(sympy.Matrix([[1.5 / number, 0.4], [0.7, 0.5]]).eigenvals()) == pytest.approx(1)
    assert target_value(study, type_reproduction(study, (y,)), study.values) is None
