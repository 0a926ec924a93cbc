"""Models of the kinds that papers use, each with something awkward. Every R0 was worked out on paper."""

import numpy as np
import pytest
from analysis.numerical import Model, assert_lists_the_equilibria, parsed, same
from scipy.integrate import solve_ivp
from support import ROOT
from sympy import count_ops

import flumath
from benchmarks.models import groups, patches, seir, stages
from flumath.analysis.next_generation import reproduction
from flumath.interpretation.flows import flows
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.equilibria import listed

MODELS = ROOT / "tests" / "analysis" / "models"
HUMANS = "((psi_h - m1 + sqrt((psi_h - m1)^2 + 4*m2*L))/(2*m2))"
MOSQUITOES = "((psi_v - n1)/n2)"
R0 = {
    "aquatic_stage": "sqrt(a*s*K*(1 - mv*(s + ma)/(f*s))/mv/(g + mu) * b*L/mu/mv)",
    "balanced_births": "b/(g + mu)",
    "capped_treatment": "b*A/(d*(d + g + r))",
    "cholera_two_routes": "L/mu*(bh + be*xi/(K*(d - r)))/(g + mu)",
    "closed_seirs": "b/g",
    "closed_sir": "b/g",
    "coinfection": "max(b1/(g1 + mu), b2/(g2 + mu))",
    "counted_deaths": "b*L/(mu*(g + d + mu))",
    "immune_response": "b*L*k/(d*a*u)",
    "logistic_hosts_and_vectors": f"sqrt((a*h)^2*b*c*{HUMANS}*{MOSQUITOES}"
    f"/((a*{MOSQUITOES} + h*{HUMANS})^2*psi_v*(g + d + m1 + m2*{HUMANS})))",
    "malaria": "sqrt(a^2*b*c*L_v*mu_h*s_h*s_v/(L_h*mu_v^2*(s_h + mu_h)*(g + d + mu_h)*(s_v + mu_v)))",
    "power_incidence": "b*(L/mu)^q/(g + mu)",
    "predator_and_sick_prey": "b*K/c",
    "quarantine_by_tracing": "b*c*(1 - q)*L/mu*s/(s + mu)*(f/(t + g + mu) + h*(1 - f)/(g + mu))",
    "ross_macdonald": "sqrt(m*a^2*b*c/(r*g))",
    "saturated_treatment": "b*A/(d*(d + g + e + r))",
    "tb_reinfection": "b*k/((mu + k)*(mu + r + d))",
}
CLOSED = {"balanced_births", "closed_seirs", "closed_sir"}


def equilibria(spec):
    return listed(open_study(read_spec(spec)))["equilibria"]


@pytest.mark.parametrize("name", R0)
def test_r0(name):
    assert same(flumath.derive(MODELS / f"{name}.yaml").R0, R0[name])


@pytest.mark.parametrize("name", sorted(R0.keys() - CLOSED - {"counted_deaths"}))
def test_equilibria(name):
    assert_lists_the_equilibria(Model(MODELS / f"{name}.yaml"), equilibria(MODELS / f"{name}.yaml"))


def test_a_conserved_population_keeps_its_size():
    _, endemic = equilibria(MODELS / "closed_seirs.yaml")
    infectious = (1000 - 1000 / 3) / (1 / 2 + 1 + 10)
    expected = {"S": 1000 / 3, "E": infectious / 2, "I": infectious, "R": 10 * infectious}
    assert (endemic["values"], endemic["stable"]) == (pytest.approx(expected), True)


def test_cumulative_deaths_do_not_hide_the_endemic_state():
    free, endemic = equilibria(MODELS / "counted_deaths.yaml")
    assert free["values"] == {"S": 1000, "I": 0, "R": 0, "D": 0}
    infectious = 10 / 0.13 - 0.01 / 0.001
    assert endemic["values"] == pytest.approx({"S": 130, "I": infectious, "R": 10 * infectious, "D": None})
    assert (endemic["formulas"]["D"], endemic["stable"]) == (None, True)


def test_a_count_of_all_deaths_leaves_a_disease_free_state():
    spec = {"equations": {"S": "L - b*S*I - mu*S", "I": "b*S*I - (d + mu)*I", "D": "mu*S + (d + mu)*I"}}
    assert same(flumath.derive(spec).R0, "b*L/(mu*(d + mu))")
    assert equilibria(spec)[0]["formulas"] == {"S": "L/mu", "I": "0", "D": None}


def test_rates_set_to_zero_make_the_population_closed():
    result = flumath.derive(MODELS / "no_demography_at_these_values.yaml")
    assert result.value("R0") == pytest.approx(0.001 * 1000 / 0.1)
    assert result.to_dict()["warnings"] == []


def test_a_control_that_starts_at_zero_stays_in_the_model():
    spec = {
        "equations": {"S": "-b*S*I - u*S", "I": "b*S*I - g*I", "R": "g*I + u*S"},
        "parameters": {"b": 0.0005, "g": 0.1, "u": 0},
        "initial": {"S": 990, "I": 10},
        "control": {"controls": {"u": [0, 0.1]}, "cost": "I + 50*u^2", "horizon": 20},
    }
    result = flumath.derive(spec).to_dict()
    assert same(result["control"]["controls"]["u"]["gradient"], "100*u + (lambda_3 - lambda_1)*S")
    assert same(result["R0"]["formula"], "b*(S + I + R)/g") and result["R0"]["value"] == pytest.approx(5)
    assert flumath.derive(spec).value("R0") == pytest.approx(5)


def test_a_population_that_is_all_vaccinated_in_the_end():
    spec = {"equations": {"S": "-b*S*I/N - u*S", "I": "b*S*I/N - g*I", "R": "g*I + u*S"}}
    result = flumath.derive(spec).to_dict()
    assert result["equilibria"][0]["formulas"] == {"S": "0", "I": "0", "R": "N"}
    assert result["R0"]["formula"] == "0" and any("no one is susceptible" in note for note in result["notes"])
    assert "At the start of an outbreak the radius of F V^-1 is b*S/(N*g)." in result["notes"]
    assert same(flumath.derive(spec, values={"u": 0}).R0, "b/g")


def test_a_long_chain_of_ages_has_a_disease_free_state_in_closed_form():
    result = flumath.derive(groups(14, ageing=True))
    assert same(result["disease_free.S_3"], "Lambda_1*a_1*a_2/((mu_1 + a_1)*(mu_2 + a_2)*(mu_3 + a_3))")
    assert result["disease_free.R_14"] == 0


def test_a_difference_in_a_rate_makes_no_backward_flow():
    equations = {"S": "-c*S*I", "E": "c*S*I - s*E", "I": "s*E - d*I", "H": "d*I - g*H", "R": "g*H"}
    definitions = {"c": "(c0 - c1)*exp(-r) + c1", "d": "d0*d1/((d1 - d0)*exp(-r) + d0)"}
    found = flows(open_study(read_spec({"equations": equations, "definitions": definitions})))
    assert [f"{flow.source}{flow.target}" for flow in found] == ["SE", "EI", "IH", "HR"]


@pytest.mark.parametrize("growth", ["r*S*log(K/S)", "r*S*(1 - (S/K)^a)"])
def test_growth_that_is_not_rational(growth):
    values = {"r": 0.1, "K": 10**7, "a": 1.6, "b": 1e-7, "g": 0.25}
    spec = {"equations": {"S": f"{growth} - b*S*I", "I": "b*S*I - g*I"}, "parameters": values}
    assert flumath.derive(spec).value("R0") == pytest.approx(4)
    assert equilibria(spec)[-1]["values"]["S"] == pytest.approx(2.5e6)


def test_without_treatment_the_state_with_no_one_treated_is_endemic():
    equations = {"S": "L - b*S*I - m*S", "I": "b*S*I - (u + m)*I", "T": "u*I - (g + m)*T"}
    spec = {
        "equations": equations,
        "infected": ["I", "T"],
        "parameters": {"L": 1, "b": 2, "m": 1, "u": 0, "g": 1},
    }
    _, endemic = equilibria(spec)
    assert (endemic["kind"], endemic["values"]) == ("endemic", {"S": 0.5, "I": 0.5, "T": 0})


def test_a_state_that_never_changes():
    spec = {
        "equations": {"S": "-b*S*I", "I": "b*S*I*exp(-I) - g*I", "R": "0"},
        "parameters": {"b": 1, "g": 1},
    }
    assert [e["kind"] for e in equilibria(spec | {"disease_free": {"S": 2}})] == ["disease-free"]


def test_endemic_indices_are_written_with_r0():
    indices = flumath.derive(seir()).to_dict()["sensitivity"]["endemic.I"]
    assert indices["Lambda"]["formula"] == "R0/(R0 - 1)"
    assert same(indices["beta"]["formula"], "1/(R0 - 1)")


def test_a_population_that_grows_unless_births_equal_deaths():
    equations = {"S": "nu*N - b*S*I/N - mu*S", "I": "b*S*I/N - (g + mu)*I", "R": "g*I - mu*R"}
    spec = {"equations": equations, "definitions": {"N": "S + I + R"}}
    spec["parameters"] = {"nu": 0.02, "mu": 0.02, "b": 0.6, "g": 0.1}
    assert flumath.derive(spec).value("R0") == pytest.approx(5)
    growing = flumath.derive(spec, values={"nu": 0.03}).to_dict()
    assert growing["R0"]["value"] is None and "F V^-1 is b*S/((g + mu)*(S + R))" in growing["notes"][0]


def test_a_state_that_grows_by_itself_is_not_infected():
    """Fleas on rats, K of them to a rat, and the free ones that leave a rat when it dies."""
    equations = {
        "S": "L - b*S*F - m*S",
        "I": "b*S*F - d*I",
        "X": "r*X*(1 - X/K) + a*F",
        "F": "d*I*X - u*F",
    }
    result = flumath.derive({"equations": equations})
    assert [x.name for x in result.infected] == ["I", "F"]
    assert same(result.R0, "sqrt(b*L*K/(m*u))")


def test_the_stiflers_of_a_rumour_are_not_infected():
    equations = {"X": "-b*X*Y", "Y": "b*X*Y - a*Y*(Y + Z) - d*Y", "Z": "a*Y*(Y + Z) + d*Y"}
    result = flumath.derive({"equations": equations, "disease_free": {"X": 1}})
    assert [x.name for x in result.infected] == ["Y"]
    assert same(result.R0, "b/d")


def test_a_long_model_still_gets_its_polynomial():
    path = MODELS / "breakthrough.yaml"
    model, (_, endemic) = Model(path), equilibria(path)
    x = model.nearest_rest(model.vector(endemic["values"]))
    force = model.function(model.written_out("x"))(x)
    r0 = flumath.derive(path).R0
    coefficients = [parsed(text).subs("R0", r0) for text in endemic["polynomial"]["coefficients"]]
    assert max(np.roots(model.function(coefficients)(x))) == pytest.approx(force, rel=1e-9)


def test_among_many_strains_the_winner_is_found():
    strains = range(1, 10)
    equations = {f"I{i}": f"b{i}*S*I{i} - I{i} - I{i}^2" for i in strains}
    equations["S"] = "10 - S - " + " - ".join(f"b{i}*S*I{i}" for i in strains)
    spec = {"equations": equations, "parameters": {f"b{i}": f"{i}/10" for i in strains}}
    model, result = Model(spec), listed(open_study(read_spec(spec)))
    end = solve_ivp(lambda t, x: model.f(x), (0, 2000), np.ones(10), "LSODA", rtol=1e-10, atol=1e-12).y[:, -1]
    [stable] = [entry["values"] for entry in result["equilibria"] if entry["stable"]]
    assert model.vector(stable) == pytest.approx(end, abs=1e-6) and not result["equilibria_complete"]


def test_without_a_formula_r0_still_has_its_value(monkeypatch):
    monkeypatch.setattr(reproduction, "_LARGEST_BLOCK", 1)
    result = flumath.derive(seir()).to_dict()
    value = pytest.approx(0.0005 * 1000 * 0.3 / (0.31 * 0.21))
    assert result["R0"] == {"formula": None, "value": value, "form": "floating point"}
    assert result["skipped"][0]["step"] == "R0"


@pytest.mark.parametrize(
    ("values", "count"),
    [
        ({"b": 0.296, "K": 49100, "m": 0.063, "g": 0.0709, "beta": 2.31e-5}, 1),  # S is within 0.1% of K
        ({"b": 0.01, "K": 10**6, "m": 0.01, "g": 0.1, "beta": 5e-4}, 3),
    ],
)
def test_the_search_finds_each_root_that_a_scan_does(values, count):
    equations = {"S": "b*S*(1 - S/K) - beta*exp(-m*I)*S*I", "I": "beta*exp(-m*I)*S*I - g*I"}
    b, K, m, g, beta = values.values()
    I = np.geomspace(1e-3, 2000, 10**6)
    balance = b * (1 - g * np.exp(m * I) / (beta * K)) - beta * np.exp(-m * I) * I
    crossings = I[1:][balance[1:] * balance[:-1] < 0]
    found = [e["values"]["I"] for e in equilibria({"equations": equations, "parameters": values})[2:]]
    assert found == pytest.approx(crossings, rel=1e-4) and len(found) == count


def test_a_season_of_no_strength_leaves_constant_rates():
    equations = {"S": "1 - b*(1 + a*cos(t))*S*I - S", "I": "b*(1 + a*cos(t))*S*I - 2*I"}
    result = flumath.derive({"equations": equations, "parameters": {"a": 0, "b": 8}}).to_dict()
    assert (result["R0"]["formula"], result["equilibria"][1]["values"]["S"]) == ("b/2", 0.25)


def test_r0_is_as_short_as_a_person_writes_it():
    assert count_ops(flumath.derive(stages(4)).R0) <= 1.25 * 41


@pytest.mark.parametrize("spec", [stages(12), groups(3, ageing=True), patches(13)])
def test_large_models(spec):
    model, result = Model(spec), flumath.derive(spec)
    free, endemic = equilibria(spec)
    for entry in (free, endemic):
        x = model.vector(entry["values"])
        assert model.is_at_rest(x) and entry["stable"] == (model.growth(x) < 0)
    # Every new infection is a term in some beta, so dividing them all by R0 puts the model on its threshold.
    divided = {name: v / result.value("R0") for name, v in model.values.items() if name.startswith("beta")}
    sick = [model.states.index(x) for x in spec["infected"]]
    block = model.jacobian(model.vector(free["values"]), **divided)[np.ix_(sick, sick)]
    assert np.linalg.eigvals(block).real.max() == pytest.approx(0, abs=1e-10)
