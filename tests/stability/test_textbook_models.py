"""Kinds of model that textbooks hold and the papers do not, against results derived apart from flumath."""

import numpy as np
import pytest
import sympy
from certificate_checker import formula

from flumath.algebra.region import Inequality
from flumath.interpretation.opening import open_study
from flumath.model.system import R0
from flumath.reading.spec import read_spec
from flumath.study.steps import optional
from flumath.theorems.conditions import ABOVE, BELOW
from flumath.theorems.counterexamples.search import UNSTABLE, sighting
from flumath.theorems.stability.collection import theorems
from flumath.theorems.statements import decide

RIVALS = {"S": "L - b*S*I - c*S*J - mu*S", "I": "b*S*I - k*I", "J": "c*S*J - q*J"}
WANING = {
    "S": "A - b*S*I/(1 + k*I) - d*S + w*R + e*Q + c*I",
    "I": "b*S*I/(1 + k*I) - (g + q + c + d + a)*I",
    "Q": "q*I - (e + d + a)*Q",
    "R": "g*I - (w + d)*R",
}


def study(equations, **keys):
    return open_study(read_spec({"equations": equations, **keys}))


def proved(equations, **keys):
    return {t.key.removesuffix("-stability"): t for t in theorems(study(equations, **keys))}


def words(prose):
    return "".join(map(str, prose))


def test_an_equilibrium_without_antibodies_refutes_nothing_about_one_with_them():
    """The positive equilibrium is globally stable, while one that lacks a response is a saddle."""
    equations = {
        "x": "L - d*x - b*x*v",
        "y": "b*x*v - a*y - p*y*z",
        "v": "k*y - u*v - q*v*w",
        "w": "g*v*w - h*w",
        "z": "c*y*z - e*z",
    }
    found = proved(equations, infected=["y", "v"])
    assert found["endemic-local"].holds and found["endemic-global"].holds


def test_nor_does_one_where_nobody_vaccinates():
    equations = {"S": "m*(1 - x) - b*S*I - m*S", "I": "b*S*I - (g + m)*I", "x": "k*x*(1 - x)*(w*I - 1)"}
    values = {"m": 0.01, "b": 1, "g": 0.1, "k": 0.01, "w": 100}
    seen = optional(sighting, study(equations, infected=["I"], parameters=values), (ABOVE,), UNSTABLE)
    assert seen is None or all(value > 0 for value in seen.chosen.values.values())


def test_the_printed_function_for_waning_immunity_falls_at_least_as_printed():
    found = study(WANING, infected=["I"])
    steps = next(t for t in theorems(found) if t.key == "endemic-global-stability").attempt.steps
    total, (function,), (slope,) = steps[0].text[1], steps[1].formulas, steps[2].formulas
    states, generator = found.model.states, np.random.default_rng(0)
    stars = {x: sympy.Symbol(f"{x}_star") for x in (*states, total.lhs)}
    meanings = {total.lhs: total.rhs, stars[total.lhs]: total.rhs.xreplace(stars)}
    L = function.rhs.replace(sympy.Function("h"), lambda u: u - 1 - sympy.log(u)).xreplace(meanings)
    along = sum(L.diff(x) * rate for x, rate in found.model.rates.items())
    at_rest = [rate.xreplace(stars) for rate in found.model.rates.values()]
    (rest,) = sympy.solve(at_rest, sympy.symbols("A b Q_star R_star"), dict=True)
    bound, along = (side.xreplace(rest) for side in (slope.rhs.xreplace(meanings), along))
    for _ in range(20):
        point = {x: 10 ** generator.uniform(-1, 1) for x in sorted(along.free_symbols, key=str)}
        assert along.xreplace(point) <= bound.xreplace(point) < 0
        point[sympy.Symbol("k")] = 0
        assert float(along.xreplace(point)) == pytest.approx(float(bound.xreplace(point)))


def test_waning_immunity_with_a_rising_contact_rate_is_not_proved_globally_stable():
    rising = {x: rate.replace("/(1 + k*I)", "*(1 + k*I)") for x, rate in WANING.items()}
    assert not proved(rising, infected=["I"])["endemic-global"].holds


@pytest.mark.parametrize(
    "equations",
    [
        {"S": "r*S*(1 - S/K) - b*S*I", "I": "b*S*I - m*I"},
        {"S": "g*I - a*S*Y", "I": "a*S*Y - g*I", "X": "m*Y - b*X*I", "Y": "b*X*I - m*Y"},
        {"S": "A - b*exp(-m*I)*S*I - d*S", "I": "b*exp(-m*I)*S*I - (g + d)*I"},
    ],
)
def test_one_endemic_state_attracts_above_the_threshold_and_there_is_none_below(equations):
    found = proved(equations)
    assert found["endemic-global"].holds
    assert "exactly one" in words(found["endemic-existence"].statement)
    assert (R0 <= 1) in found["endemic-existence"].statement


def test_rival_strains_coexist_only_by_coincidence():
    found = proved(RIVALS)
    _, equation, _ = found["endemic-existence"].statement
    assert set(equation.args) == {formula("b*q"), formula("c*k")} and "endemic-local" not in found
    unequal = (Inequality(formula("b*q - c*k")),)
    assert decide(study(RIVALS), "exists", "endemic", unequal, negated=True).holds
    assert not decide(study(RIVALS), "exists", "endemic", negated=True).holds


def test_a_mutant_coexists_where_its_parent_is_the_fitter_and_above_its_threshold():
    mutating = RIVALS | {"I": "b*S*I - (k + m)*I", "J": "c*S*J + m*I - q*J"}
    statement = proved(mutating)["endemic-existence"].statement
    conditions = {sympy.expand(part.lhs - part.rhs) for part in statement if isinstance(part, sympy.Gt)}
    assert conditions == {formula(text).expand() for text in ("b*q - c*(k + m)", "L*b - mu*(k + m)")}


def test_incidence_of_the_second_order_has_no_threshold_to_speak_of():
    found = proved({"S": "A - b*S*I^2 - d*S", "I": "b*S*I^2 - k*I"}, infected=["I"])
    assert "at most two" in words(found["endemic-existence"].statement)
    assert found["disease-free-global"].holds is found["endemic-local"].holds is False
    assert "R0" not in words(found["endemic-local"].statement)


def test_a_predator_that_may_be_absent_does_not_rule_out_the_disease():
    """R0 is taken with the predator present. Without it the disease can persist at R0 < 1."""
    equations = {"S": "L - b*S*I - m*S", "I": "b*S*I - k*I - c*I*P", "P": "r*P*(1 - P/K)"}
    assert not decide(study(equations, infected=["I"]), "exists", "endemic", (BELOW,), negated=True).holds


def test_a_model_with_its_total_as_a_state_dies_out_within_its_domain():
    equations = {"I": "b*(N - I - R)*I/N - (g + m + d)*I", "R": "g*I - m*R", "N": "L - m*N - d*I"}
    found = proved(equations)["disease-free-global"]
    assert found.holds and sympy.Ge(formula("N"), formula("I + R")) in found.hypotheses[0]


def test_global_stability_means_the_same_at_one_point_as_for_all_values():
    equations = {"S": "L - b*S*I - m*S", "I": "b*S*I - k*I - c*I*P", "P": "r*P*(1 - P/K)"}
    values = {"L": 1, "b": 0.05, "m": 0.1, "k": 0.2, "c": 0.1, "r": 1, "K": 5}
    found = study(equations, infected=["I"], parameters=values)
    assert decide(found, "globally_stable", "disease_free", (BELOW,)).holds
    assert decide(found, "globally_stable", "disease_free", point=found.values).holds


def test_recovery_that_slows_as_beds_fill_still_lets_the_disease_persist():
    recovery = "(m + (n - m)*b/(I + b))*I"
    equations = {"S": "A - d*S - c*S*I", "I": f"c*S*I - d*I - {recovery}", "R": f"{recovery} - d*R"}
    assert "exactly one endemic" in words(proved(equations)["endemic-existence"].statement)


def test_a_candidate_for_one_strain_alone_is_not_refuted_at_coexistence():
    """It is the usual function for competitive exclusion, with stars at the state without J."""
    found = proved(RIVALS, lyapunov="S - S_star*ln(S) + I - I_star*ln(I) + J")["lyapunov-1"]
    assert found.holds is None and formula("J") in found.reason


def test_what_is_singular_without_disease_is_undecided():
    assert proved(RIVALS, lyapunov="ln(I + J)")["lyapunov-1"].holds is None
    rough = {"S": "L - b*S*I - m*S + w*sqrt(R)", "I": "b*S*I - (m + g)*I", "R": "g*I - m*R - w*sqrt(R)"}
    assert proved(rough)["disease-free-local"].holds is None


def test_the_susceptibles_are_at_most_a_total_that_has_its_own_equation():
    """S <= N gives I' <= (b - g - m - d)*I."""
    equations = {
        "S": "L - b*S*I/N - m*S",
        "I": "b*S*I/N - (g + m + d)*I",
        "N": "L - m*S - (m + d)*I - m*(N - S - I)",
    }
    assert proved(equations, infected=["I"])["disease-free-global"].holds


def test_waning_immunity_is_globally_stable_with_the_removed_eliminated():
    equations = {"S": "A - b*S*I/(1 + k*I^2) - d*S + w*(A/d - S - I)", "I": "b*S*I/(1 + k*I^2) - (g + d)*I"}
    assert proved(equations, infected=["I"])["endemic-global"].holds


def test_a_state_that_never_changes_is_left_out():
    assert proved({"S": "L - b*S*I - m*S", "I": "b*S*I - k*I", "D": "0"}, infected=["I"])[
        "endemic-global"
    ].holds
