"""Untidy models whose reading takes a guess. Every expected value was worked out on paper."""

from functools import cache

import pytest
import yaml
from analysis.numerical import parsed, same
from support import ROOT
from sympy import expand

import flumath

CASES = ROOT / "tests" / "interpretation" / "cases"
SIR = {"S": "L - b*S*I - m*S", "I": "b*S*I - (g + m)*I", "R": "g*I - m*R"}


@cache
def result(name):
    return flumath.derive(CASES / f"{name}.yaml")


def case(name, **changes):
    return flumath.derive(yaml.safe_load((CASES / f"{name}.yaml").read_text()) | changes)


def verdict(spec, **claim):
    return flumath.derive(spec | {"claims": [claim]}).claims[0]


@pytest.mark.parametrize(
    ("name", "r0", "verdicts"),
    [
        ("births-equal-deaths", 0.5 / 0.11, "correct"),
        ("closed-hosts-and-vectors", 4.8**0.5, "correct wrong correct"),
        ("closed-vaccination", 0.5, "equivalent"),
        ("common-denominator", 0.5 / 0.11, "correct"),
        ("expanded-fraction", 0.7 / 0.11, "correct correct correct"),
        ("kink-at-disease-free", 1.5, "wrong correct"),
        ("linked-values", 0.5 * 0.65 / 0.11, "wrong correct correct correct correct correct"),
        ("period-of-one", 2.2, "correct correct"),
        ("predators-in-a-scenario", 2, "correct"),
        ("reduced-leaky-vaccine", 1.8, "correct correct correct"),
        ("reduced-reinfection", 3, "correct correct correct wrong"),
        ("states-in-thousands", 3, "correct"),
        ("total-as-state", 3, "correct correct"),
        ("two-closed-groups", 0.832, "correct correct wrong"),
        ("two-stable-dfes", 1 / 0.12, "correct"),
        ("wolbachia", 0.95 * 11 * 15.8 / (13 * 17.5), ""),
    ],
)
def test_r0_and_the_verdicts(name, r0, verdicts):
    assert result(name).value("R0") == pytest.approx(r0)
    assert [claim.verdict for claim in result(name).claims] == verdicts.split()


@pytest.mark.parametrize(
    ("name", "states"),
    [("rumour", "S"), ("counter", "L I V"), ("wolbachia", "A_w F_w"), ("total-as-state", "I")],
)
def test_the_infected_states_whatever_the_letters(name, states):
    assert [x.name for x in result(name).infected] == states.split()


@pytest.mark.parametrize("incidence", ["b*(N - Y)*Y/N", "b*(N - Y)*Y/K"])
def test_a_logistic_total_is_not_infected(incidence):
    equations = {"Y": f"{incidence} - (d + r*N/K)*Y", "N": "r*N*(1 - N/K) - d*Y"}
    assert same(flumath.derive({"equations": equations}).R0, "b/(d + r)")


def test_an_eliminated_compartment_whose_whole_is_a_difference():
    equations = {"f": "b*(p - f)*m/(1 - p) - g*f", "m": "c*(1 - p - m)*f/p - h*m"}
    assert same(flumath.derive({"equations": equations}).R0 ** 2, "b*c/(g*h)")


def test_a_total_that_cancels_out_of_a_remainder():
    """(N - Y)/N times X is X less X*Y/N, whose first term is no contact by itself."""
    equations = {"N": "L - m*N", "Y": "a*X*(N - Y)/N - g*Y", "M": "A - c*M - b*M*Y/N", "X": "b*M*Y/N - c*X"}
    assert same(flumath.derive({"equations": equations}).R0 ** 2, "a*b*A*m/(c^2*L*g)")


def test_an_eliminated_compartment_from_which_a_term_has_cancelled():
    """b*I*(S + (1 - e)*V) with S = 1 - I - V. Without disease V = v/(v + w)."""
    equations = {"I": "b*I - b*I^2 - b*e*I*V - g*I", "V": "v - v*I - v*V - w*V - b*I*V + b*e*I*V"}
    assert same(flumath.derive({"equations": equations}).R0, "b*(1 - e*v/(v + w))/g")
    controlled = {x: str(expand(parsed(rate.replace("b", "b*(1 - u)")))) for x, rate in equations.items()}
    assert same(flumath.derive({"equations": controlled}).R0, "b*(1 - u)*(1 - e*v/(v + w))/g")


def test_the_vaccinated_eliminated_from_a_closed_population():
    rest = "(200 - S - I - R)"
    equations = {"S": f"w*{rest} - b*S*I - v*S", "I": f"b*I*(S + (1 - e)*{rest}) - g*I", "R": "g*I"}
    assert same(flumath.derive({"equations": equations}).R0, "200*b*(w + (1 - e)*v)/(g*(v + w))")


def test_a_bracket_that_holds_a_flow_is_no_remainder():
    equations = {"x": "y*(g - b*x)", "y": "y*(b*x - g)"}
    assert (
        flumath.derive({"equations": equations, "initial": {"x": 9, "y": 1}}, values={"b": 1, "g": 2}).value(
            "R0"
        )
        == 5
    )


def test_a_statement_that_fails_only_for_a_multiplier_above_one():
    """R0 is proportional to (m + e*v)/(m + v), which falls as v rises exactly if e < 1."""
    equations = {"S": "L - b*S*I - (m + v)*S", "V": "v*S - e*b*V*I - m*V", "I": "b*(S + e*V)*I - g*I"}
    falls = {"holds": "R0 falls as v rises"}
    doubtful = verdict({"equations": equations, "parameters": {"e": 0.2}}, **falls)
    assert doubtful.verdict == "undecided" and "fractions: [e]" in doubtful.explanation
    assert verdict({"equations": equations, "fractions": ["e"]}, **falls).verdict == "correct"
    assert verdict({"equations": equations, "parameters": {"e": 2}}, **falls).verdict == "wrong"
    assert verdict({"equations": equations}, holds="R0 rises with v").verdict == "wrong"
    assert verdict({"equations": equations}, **falls, **{"if": "e > 1"}).verdict == "wrong"


def test_each_split_that_papers_make_gives_an_equivalent_number():
    equations = {"N": "B - (m + c*y)*N", "y": "b*y*(1 - y) - g*y - c*y*(1 - y) - B*y/N"}
    spec = {"equations": equations, "parameters": {"B": 50, "m": 0.1, "c": 0.2, "b": 0.9, "g": 0.15}}
    verdicts = [verdict(spec, of="R0", stated=x).verdict for x in ("2.80", "2.00", "3.60")]
    assert verdicts == ["correct", "equivalent", "wrong"]  # (b - c)/(g + m), b/(g + c + m), b/(g + m)


def test_infection_less_crowding_is_no_share():
    equations = {"x": "b*(x + y) - c*x - x*(x + y)/K - a*x*y", "y": "a*x*y - c*y - y*(x + y)/K"}
    assert same(flumath.derive({"equations": equations}).R0, "a*K*(b - c)/b")


def test_infection_on_the_way_between_two_cities():
    equations = {}
    for i, j in ("12", "21"):
        here, there = (f"S{k}*I{k}/(S{k} + I{k})" for k in (i, j))
        equations[f"S{i}"] = f"1 - b*{here} - m*S{i} + a*(S{j} - S{i}) - g*a*{there}"
        equations[f"I{i}"] = f"b*{here} - c*I{i} + a*(I{j} - I{i}) + g*a*{there}"
    found = flumath.derive({"equations": equations, "parameters": {"b": 2, "m": 1, "a": 3, "g": 0.5, "c": 4}})
    assert found.value("R0") == pytest.approx((2 + 0.5 * 3) / 4)


def test_infected_births_may_be_counted_as_new_however_they_were_typed():
    equations = {"S": "m - p*m*I - b*S*I - m*S", "I": "b*S*I - (1 - p)*m*I - g*I"}
    spec = {"equations": equations, "parameters": {"m": 0.1, "p": 0.4, "b": 1, "g": 0.3}}
    assert verdict(spec, of="R0", stated="2.600").verdict == "equivalent"  # (b + p*m)/(m + g)


def test_a_size_with_no_value_is_that_of_initial():
    equations = {"S": "m*N - b*S*I - m*S", "I": "b*S*I - (g + m)*I"}
    spec = {"equations": equations, "parameters": {"m": 1, "b": 0.01, "g": 1}, "initial": {"S": 990, "I": 10}}
    assert flumath.derive(spec).value("R0") == pytest.approx(5)
    assert verdict(spec, of="R0", at={"b": 0.02}, stated="10.0").verdict == "correct"


def test_a_sum_within_a_force_of_infection_is_multiplied_out():
    equations = {"S": "1 - f*S - S", "E": "f*S - 2*E", "I": "E - 2*I"}
    assert (
        flumath.derive({"equations": equations, "definitions": {"f": "q*(I + k*(E + I))"}}).to_dict()[
            "warnings"
        ]
        == []
    )


def test_the_recovered_who_win_others_over_are_no_second_strain():
    equations = {"S": "1 - b*S*I - a*S*R - S", "I": "b*S*I - 2*I", "R": "I + a*S*R - 3*R"}
    spec = {"equations": equations, "parameters": {"a": 1, "b": 4}}
    assert same(flumath.derive(spec).R0, "b/2")
    assert verdict(spec, of="R0", stated="max(b/2, a/3)").verdict == "equivalent"


def test_no_r0_is_wrong_for_want_of_susceptibles_whose_number_is_not_given():
    equations = {"S": "-b*S*I - m*S", "I": "b*S*I - g*I"}
    found = verdict(
        {"equations": equations, "parameters": {"b": 0.001, "m": 1, "g": 0.5}}, of="R0", stated=2.0
    )
    assert found.verdict == "undecided"


def test_a_rumour_that_nothing_ends_has_no_r0():
    with pytest.raises(flumath.Unavailable, match="singular"):
        _ = result("rumour").R0


def test_no_r0_comes_of_a_split_that_is_never_valid():
    spec = {"equations": SIR, "new_infections": {"I": "b*S*I - 2*(g + m)*I"}}  # then V = -(g + m)
    with pytest.raises(flumath.Unavailable, match="does not die out under V alone"):
        _ = flumath.derive(spec).R0


def test_a_split_that_the_values_rule_out_yields_to_a_valid_one():
    """Bacteria that outgrow their deaths, r > d, make V singular unless their growth counts as infection."""
    equations = {"S": "1 - b*S*B - S", "I": "b*S*B - 2*I", "B": "e*I + r*B - d*B"}
    found = flumath.derive({"equations": equations, "parameters": {"b": 1, "e": 2, "r": 3, "d": 2}})
    assert found.value("R0") == pytest.approx(
        (1.5 + (1.5**2 + 4 * 0.5) ** 0.5) / 2
    )  # of [[0, 1/2], [1, 3/2]]


def test_an_undefined_total_is_a_second_reading_and_gets_a_warning():
    record = result("N-not-defined").to_dict()
    (claim,), (warning,) = record["claims"], record["warnings"]
    assert claim["verdict"] == "equivalent" and "N = S + I + R" in " ".join(claim["rests_on"])
    assert "S + I + R" in warning["message"]


def test_a_statement_on_which_the_readings_disagree_names_the_line_that_settles_it():
    claims = [{"holds": "R0 rises with Lambda"}]  # only if N is a constant
    (found,) = case("N-not-defined", claims=claims).claims
    assert found.verdict == "undecided" and "definitions: {N: S + I + R}" in found.explanation
    assert case("N-not-defined", claims=claims, definitions={"N": "S + I + R"}).claims[0].verdict == "wrong"


def test_a_size_of_one_is_one_reading_for_every_formula():
    assert [claim.verdict for claim in result("proportions-endemic").claims] == ["equivalent"] * 2


def test_a_statement_is_about_the_size_that_initial_gives():
    spec = {"equations": {"S": "g*I - b*S*I", "I": "b*S*I - g*I"}, "initial": {"S": 990, "I": 10}}
    assert verdict(spec, holds="R0 < 1", **{"if": "1000*b < g"}).verdict == "correct"
    assert verdict(spec, holds="R0 < 1", **{"if": "500*b < g"}).verdict == "wrong"


def test_first_cases_on_top_of_n_leave_it_the_size():
    equations = {"S": "-b*S*I/N", "I": "b*S*I/N - g*I", "R": "g*I"}
    spec = {"equations": equations, "parameters": {"N": 1000}, "initial": {"S": 1000, "I": 1}}
    assert same(flumath.derive(spec).R0, "b/g")


def test_the_note_on_a_closed_population_says_who_is_in_it():
    assert not any("susceptible" in note for note in result("closed-vaccination").to_dict()["notes"])


@pytest.mark.parametrize(
    ("of", "stated", "expected"),
    [
        ("sensitivity(R0, g)", -0.98, "correct"),
        ("sensitivity(R0, g)", 0, "equivalent"),
        ("sensitivity(R0, g)", -0.5, "wrong"),
        ("sensitivity(endemic.Z, Rb)", 0.3333, "correct"),
    ],
)
def test_a_tie_may_be_cut_or_followed(of, stated, expected):
    assert case("tied-sensitivity", claims=[{"of": of, "stated": stated}]).claims[0].verdict == expected


def test_sensitivities_say_that_they_cut_a_tie_and_follow_shares():
    assert any("c stays fixed" in note for note in result("tied-sensitivity").to_dict()["notes"])
    index = result("linked-values").to_dict()["sensitivity"]["R0"]["p"]
    assert index["value"] == pytest.approx(0.15 / 0.65)
    assert same(index["formula"], "p*(1 - eta)/(p + eta*(1 - p))")


def test_a_share_above_one_is_refused_however_it_was_typed():
    with pytest.raises(flumath.SpecError, match="between 0 and 1"):
        flumath.derive(CASES / "expanded-fraction.yaml", values={"p": 3})


def test_a_flow_that_arrives_as_something_else_is_named():
    (warning,) = result("misrouted-flow").to_dict()["warnings"]
    assert warning["message"] == "A flow leaves U as c*U*Z/M but arrives in Z as c*Z^2/M."


def test_a_defined_total_has_its_theorems():
    record = result("defined-total").to_dict()
    assert record["skipped"] == record["warnings"] == []


def test_a_verdict_rests_on_what_it_used_and_no_more():
    assert verdict({"equations": SIR, "infected": ["I"]}, of="R0", stated="b*L/(m*(g + m))").rests_on == []
    assert verdict({"equations": SIR}, of="derivative(R)", stated="g*I - m*R").rests_on == []
    (inferred,) = verdict({"equations": SIR}, of="R0", stated="b*L/(m*(g + m))").rests_on
    assert "infected state" in inferred


def test_a_share_of_one_in_n_that_is_multiplied_out():
    equations = {
        "S": "L - b*S*M - c*S*G - m*S",
        "M": "b*S*M + c*S*G - b*S*M/n - c*S*G/n - g*M",
        "G": "b*S*M/n + c*S*G/n - h*G",
    }
    spec = {"equations": equations, "assume": ["n > 1"]}
    assert verdict(spec, of="R0", stated="L/m*((n - 1)*b/(n*g) + c/(n*h))").verdict == "correct"


def test_births_to_the_healthy_are_no_infection():
    spec = {"equations": {"n": "n*(a*(1 - y) - m - c*n)", "y": "y*(b*n - a)*(1 - y)"}, "assume": ["a > m"]}
    assert flumath.derive(spec).to_dict()["infected"] == ["y"]
    assert verdict(spec, of="R0", stated="b*(a - m)/(c*a)").verdict in ("correct", "equivalent")


def test_a_mutant_counts_in_r0():
    equations = {"x": "L - d*x - b*x*(u + v)", "u": "(b*x - g - s)*u", "v": "(b*x - h)*v + s*u"}
    assert verdict({"equations": equations}, of="R0", stated="b*L/(d*(g + s))").verdict == "wrong"


def test_recovery_on_contact_is_a_transition():
    equations = {"S": "m - b*S*V + e*S*V - m*S", "V": "b*S*V - e*S*V - m*V"}
    spec = {"equations": equations, "infected": ["V"]}
    assert verdict(spec, of="R0", stated="b/(m + e)").verdict == "correct"


def test_a_relation_is_not_right_because_it_holds_with_nobody_left():
    equations = {"A": "f*(1 - A/C)*(M + W) - s*A", "M": "s*A - b*M*W - m*M", "W": "b*M*W - m*W"}
    spec = {"equations": equations, "assume": ["f > m"]}
    assert verdict(spec, of="disease_free.M", stated="s*A/(2*m)").verdict == "wrong"
    assert verdict(spec, of="disease_free.M", stated="s*A/m").verdict == "correct"
    assert verdict(spec, of="disease_free.M", stated="0").verdict == "correct"


def test_logistic_deaths_with_vaccination_have_a_rational_disease_free_state():
    equations = {
        "S": "a*(S + V) - (b + c*N)*S - k*S*I - p*S + w*V",
        "I": "k*S*I - (h + b + c*N)*I",
        "V": "p*S - (w + b + c*N)*V",
    }
    spec = {"equations": equations, "definitions": {"N": "S + I + V"}, "assume": ["a > b"]}
    assert verdict(spec, of="R0", stated="k*(a - b)*(w + a)/(c*(p + w + a)*(h + a))").verdict == "correct"
    assert verdict(spec, of="disease_free.V", stated="p*S/w").verdict == "wrong"


@pytest.mark.parametrize("claim", [{"of": "endemic.S", "stated": "(g + m)/b"}, {"holds": "endemic.S > 0"}])
def test_nothing_is_correct_of_a_state_that_the_condition_rules_out(claim):
    assert verdict({"equations": SIR}, **claim, **{"if": "R0 < 1"}).verdict == "undecided"
    assert verdict({"equations": SIR}, **claim, **{"if": "R0 > 1"}).verdict == "correct"


def test_a_steep_switch_late_in_time():
    spec = {"equations": {"I": "-I/(1 + exp(50*(400 - t)))"}, "initial": {"I": 1}}
    assert verdict(spec, of="solution(I, 402)", stated="0.1353").verdict == "correct"


def test_a_host_called_i_does_not_settle_what_is_endemic():
    equations = {"I": "r*I*(1 - I/K) - m*I - b*I*C", "C": "b*I*C - g*C"}
    spec = {"equations": equations, "parameters": {"r": 2, "K": 1, "m": 1, "b": 1, "g": 1}}
    assert verdict(spec, holds="exists(endemic)", scenario="base").verdict != "correct"  # R0 = 1/2


def test_the_whole_of_a_remainder_is_the_size_of_a_closed_population():
    equations = {"S": "-b*S*I", "I": "b*S*I + k*b*I*(500 - S - I) - g*I"}
    spec = {"equations": equations, "initial": {"S": 490, "I": 10}}
    assert verdict(spec, holds="R0 = 500*b/g").verdict == "correct"


def test_a_size_that_two_groups_share_is_that_of_neither():
    equations = {"S": "g*I - b*S*(I + J)/N", "I": "b*S*(I + J)/N - g*I"}
    equations |= {"U": "h*J - c*U*(I + J)/N", "J": "c*U*(I + J)/N - h*J"}
    spec = {"equations": equations, "parameters": {"N": 801}, "initial": {"S": 1, "U": 796, "J": 4}}
    assert verdict(spec, of="R0", stated="b/(N*g) + 800*c/(N*h)").verdict in ("correct", "equivalent")


@pytest.mark.parametrize(("birth", "expected"), [(0.02, "equivalent"), (0.03, "wrong")])
def test_a_formula_may_take_an_inflow_to_equal_the_deaths_where_the_values_do(birth, expected):
    equations = {"S": "a*N - b*S*I/N - m*S", "I": "b*S*I/N - (g + m)*I"}
    spec = {"equations": equations, "parameters": {"a": birth, "m": 0.02, "N": 100, "b": 1, "g": 0.3}}
    assert verdict(spec, of="R0", stated="b/(g + m)").verdict == expected


def test_a_bare_one_is_not_nearly_eight_ninths():
    spec = {"equations": SIR, "parameters": {"L": 1, "b": 0.8, "g": 0.8, "m": 0.1}}
    assert verdict(spec, of="sensitivity(R0, g)", stated="-1").verdict == "wrong"


def test_logistic_births_to_the_whole_population_are_no_flow():
    equations = {"X": "(r + d - r*N/K)*N - b*X*Y - d*X", "Y": "b*X*Y - (g + a + d)*Y", "Z": "g*Y - d*Z"}
    spec = {"equations": equations, "definitions": {"N": "X + Y + Z"}}
    assert flumath.derive(spec).to_dict()["warnings"] == []


def test_a_trend_that_turns_on_a_tie_is_not_called_wrong():
    """With b = c*g, the endemic I is 1 - 1/c - m/(c*g)."""
    spec = {"equations": {"I": "b*I*(1 - I) - (g + m)*I"}, "parameters": {"b": "c*g", "c": 3, "g": 1, "m": 1}}
    assert verdict(spec, holds="endemic.I rises as g rises").verdict == "undecided"


def test_a_strain_that_superinfects_may_have_another_strain_for_its_host():
    equations = {"P": "a*P*(1 - P - Q) - k*P*Q - g*P", "Q": "b*Q*(1 - P - Q) + k*P*Q - h*Q"}
    assert verdict({"equations": equations}, of="R0", stated="max(a/g, b/h)").verdict == "equivalent"


def test_an_incidence_factored_with_a_recovery_is_still_a_flow():
    equations = {"X": "B*(v - a*X/(1 + f*B))", "B": "a*B*X/(1 + f*B) - v*B"}
    spec = {"equations": equations, "parameters": {"a": 1, "f": 1, "v": 2}, "initial": {"X": 9, "B": 1}}
    assert flumath.derive(spec).value("R0") == pytest.approx(5)


def test_denominators_that_differ_by_a_number_are_one():
    equations = {"U": "-1000*b*U*Z/(1 + 1000*a*Z)", "Z": "1000*b*U*Z/(1000 + 1000000*a*Z) - g*Z"}
    spec = {"equations": equations, "parameters": {"a": 1, "b": 1, "g": 1}, "initial": {"U": 900, "Z": 0.1}}
    assert flumath.derive(spec).value("R0") == pytest.approx(1000)


def test_in_a_closed_population_the_eliminated_are_susceptible_and_not_the_recovered():
    equations = {"I": "b*I*(1 - I - R) + k*b*I*R - g*I", "R": "g*I - k*b*I*R"}
    spec = {"equations": equations, "initial": {"I": 0.1}, "parameters": {"b": 2, "k": 0.5, "g": 1}}
    assert flumath.derive(spec).value("R0") == pytest.approx(2)
