"""The theorems derived unasked, on the papers' models and on textbook ones whose behaviour is known."""

import functools
from pathlib import Path

import numpy as np
import pytest
import sympy
import yaml
from support import PUBLISHED, SPECS

from flumath.analysis.equilibria.general import equilibria
from flumath.analysis.equilibria.linearisation import linearisation
from flumath.analysis.next_generation.in_r0 import with_r0
from flumath.interpretation.opening import open_study
from flumath.model.system import R0
from flumath.reading.spec import read_spec
from flumath.theorems.bifurcation.hopf import hopf_point
from flumath.theorems.conditions import ABOVE
from flumath.theorems.counterexamples.search import UNSTABLE, sighting
from flumath.theorems.methods.descartes import unique_above_threshold
from flumath.theorems.stability.collection import theorems
from flumath.theorems.stability.disease_free_global import disease_free_global
from flumath.theorems.stability.disease_free_local import disease_free_local
from flumath.theorems.stability.endemic_global import endemic_global
from flumath.theorems.stability.endemic_local import endemic_local
from flumath.theorems.stability.existence import descartes
from flumath.theorems.theorem import Theorem

MODELS = Path(__file__).parent / "models"
PAPERS = ["oluyo-2018", "kumar-2017-basic", "kumar-2017", "purushwani-2019", "shah-gupta-screening"]
LOCAL, GLOBAL = "disease-free-local-stability", "disease-free-global-stability"
ENDEMIC_LOCAL, ENDEMIC_GLOBAL = "endemic-local-stability", "endemic-global-stability"


def path(name):
    return next(p for folder in (SPECS, PUBLISHED, MODELS) if (p := folder / f"{name}.yaml").exists())


@functools.cache
def study_of(name):
    return open_study(read_spec(path(name)))


def changed(name, without=(), **keys):
    spec = {key: value for key, value in yaml.safe_load(path(name).read_text()).items() if key not in without}
    return open_study(read_spec(spec | keys))


def theorem(study, key):
    study = study_of(study) if isinstance(study, str) else study
    derive = {LOCAL: disease_free_local, GLOBAL: disease_free_global, ENDEMIC_GLOBAL: endemic_global}.get(key)
    return Theorem(study, derive) if derive else next(found for found in theorems(study) if found.key == key)


def words(prose):
    return "".join(map(str, prose))


def formulas(found):
    return [formula for step in found.attempt.steps for formula in step.formulas]


@pytest.mark.parametrize("name", PAPERS)
def test_papers_have_one_stable_endemic_state_exactly_above_the_threshold(name):
    assert unique_above_threshold(study_of(name))
    local = theorem(name, ENDEMIC_LOCAL)
    assert local.holds and "Routh-Hurwitz" in local.attempt.method and not local.hypotheses
    assert (
        all(certificate.terms > 0 for certificate in local.attempt.certificates)
        and local.attempt.certificates
    )


@pytest.mark.parametrize(
    "name",
    [
        *PAPERS,
        "flu-coinfection",
        "seirs",
        "svir",
        "host_vector",
        "seir_constant",
        "perelson_hiv",
        "codeco_cholera",
    ],
)
def test_disease_free_state_is_globally_stable_up_to_the_threshold(name):
    found = theorem(name, GLOBAL)
    assert theorem(name, LOCAL).holds and found.holds
    assert (R0 <= 1) in found.statement and "globally asymptotically stable" in words(found.statement)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("oluyo-2018", "Volterra"),
        ("purushwani-2019", "Volterra"),
        ("two_groups", "Volterra"),
        ("sird_saturated", "Volterra"),
        ("codeco_cholera", "Volterra"),
        ("host_vector", "Volterra"),
        ("immune_response", "Volterra"),
        ("seir_constant", "Volterra"),
        ("sirs_constant", "quadratic"),
        ("xiao_ruan_nonmonotone", "quadratic"),
        ("kribs_vaccination", "Dulac"),
        ("ross_macdonald", "Volterra"),
    ],
)
def test_endemic_state_is_globally_stable(name, method):
    found = theorem(name, ENDEMIC_GLOBAL)
    assert found.holds and method in found.attempt.method


@pytest.mark.parametrize("name", ["oluyo-2018", "purushwani-2019"])
def test_printed_volterra_function_has_the_printed_derivative(name):
    study = study_of(name)
    function, slope = formulas(theorem(name, ENDEMIC_GLOBAL))[-2:]

    def opened(formula):
        return formula.replace(sympy.Function("h"), lambda u: u - 1 - sympy.log(u))

    states, rates = study.model.states, [rate.subs(study.values) for rate in study.model.rates.values()]
    guess = {
        "oluyo-2018": [0.88, 0.32, 0.01, 0.011, 0.005, 0.4],
        "purushwani-2019": [19, 0.7, 5, 2.6, 15.5, 0.3, 2.1, 1],
    }
    rest = sympy.nsolve(rates, states, guess[name], prec=30)
    point = {
        **study.values,
        **{sympy.Symbol(f"{x}_star"): value for x, value in zip(states, rest, strict=True)},
    }
    point |= {x: sympy.Rational(k + 2, 3) for k, x in enumerate(states)}
    along = sum(opened(function.rhs).diff(x) * rate for x, rate in zip(states, rates, strict=True))
    assert float(opened(slope.rhs).subs(point)) == pytest.approx(float(along.subs(point)), rel=1e-12)
    assert along.subs(point) < 0


def test_characteristic_polynomial_is_written_with_r0():
    mu, rho, delta, gamma, tau = sympy.symbols("mu rho delta gamma tau")
    study = study_of("oluyo-2018")
    free = next(branch for branch in equilibria(study).branches if branch.kind == "disease-free")
    cubic = max(linearisation(study, free).factors, key=lambda factor: len(factor.coefficients))
    expected = (mu + rho) * (mu + delta + gamma) * (mu + delta + gamma + tau) * (1 - R0)
    assert sympy.expand(with_r0(study, cubic.coefficients[-1]) - expected) == 0


def hethcote_growth(beta, gamma, epsilon):
    infected = (1 - gamma / beta) / (1 + 3 * gamma / epsilon)
    jacobian = np.diag([0, -epsilon, -epsilon, -epsilon]) + np.diag([gamma, epsilon, epsilon], -1)
    jacobian[0] = -beta * infected
    return max(np.linalg.eigvals(jacobian), key=lambda z: z.real)


@pytest.mark.parametrize("without", [(), ("parameters",)])
def test_three_removed_stages_can_oscillate(without):
    study = changed("hethcote_sir3s_hopf", without)
    found = Theorem(study, endemic_local)
    values = {x.name: float(value) for x, value in found.witness.items()}
    assert found.holds is False and values["beta"] > values["gamma"] and hethcote_growth(**values).real > 0
    assert without or found.witness == study.values
    hopf = hopf_point(study, sighting(study, (ABOVE,), UNSTABLE))
    root = hethcote_growth(**values | {hopf.parameter.name: hopf.value})
    assert abs(root.real) < 1e-7 * abs(root) and abs(root.imag) == pytest.approx(hopf.frequency)
    for side, value in ((-1, hopf.stable_at), (1, hopf.unstable_at)):
        assert side * hethcote_growth(**values | {hopf.parameter.name: float(value)}).real > 0
    assert "Hopf" in words(found.reason) and theorem(study, ENDEMIC_GLOBAL).holds is False


def test_a_small_region_of_oscillation_is_found():
    """A virus whose target cells grow logistically, under two drugs."""
    equations = {
        "T": "s - d*T + r*T*(1 - T/T_max) - (1 - eta)*k*V*T",
        "I": "(1 - eta)*k*V*T - delta*I",
        "V": "(1 - epsilon)*N*delta*I - c*V",
    }
    found = Theorem(open_study(read_spec({"equations": equations})), endemic_local)
    assert found.holds is False
    at = {x.name: value for x, value in found.witness.items()}
    s, d, r, most, c, delta = (at[name] for name in ("s", "d", "r", "T_max", "c", "delta"))
    T = c / ((1 - at["eta"]) * (1 - at["epsilon"]) * at["k"] * at["N"])
    force, damping = s / T - d + r * (1 - T / most), s / T + r * T / most
    # The characteristic polynomial is (x + damping) x (x + c + delta) + c delta force.
    assert force > 0 and (damping + c + delta) * damping * (c + delta) < c * delta * force


@pytest.mark.parametrize("without", [(), ("parameters",)])
def test_leaky_vaccine_keeps_the_disease_below_the_threshold(without):
    found = theorem(changed("kribs_vaccination", without), GLOBAL)
    N, beta, c, mu, phi, sigma, theta = (
        found.witness[x] for x in sympy.symbols("N beta c mu phi sigma theta")
    )
    assert found.holds is False and sigma < 1
    assert beta / (mu + c) * (mu + theta + sigma * phi) / (mu + theta + phi) < 1
    I = sympy.Symbol("I")
    V = phi * (N - I) / (sigma * beta * I / N + mu + theta + phi)
    roots = sympy.real_roots(sympy.numer(sympy.together(beta * (N - I - (1 - sigma) * V) / N - mu - c)))
    assert len([root for root in roots if 0 < root < N]) == 2


@pytest.mark.parametrize("name", ["saturated_treatment", "host_vector_fatal", "reinfection", "leaky_vaccine"])
def test_known_backward_bifurcations_are_found(name):
    assert theorem(name, GLOBAL).holds is False


def test_descartes_table_of_a_quadratic():
    rows = {(row.above, row.signs): row.roots for row in descartes(study_of("kribs_vaccination")).rows}
    assert rows == {
        (True, (1, 1, -1)): (1,),
        (True, (1, -1, -1)): (1,),
        (False, (1, 1, 1)): (0,),
        (False, (1, -1, 1)): (0, 2),
    }


@pytest.mark.parametrize("name", ["seir_closed", "giordano_sidarthe"])
def test_a_closed_epidemic_is_not_called_asymptotically_stable(name):
    found = {theorem.key: theorem for theorem in theorems(study_of(name))}
    assert set(found) == {LOCAL, GLOBAL, "endemic-existence"} and all(t.holds for t in found.values())
    assert not any("asymptotically" in words(t.statement) for t in found.values())
    assert "no endemic" in words(found["endemic-existence"].statement)


def test_hypotheses_are_stated():
    mb, nb = sympy.symbols("mb nb")
    assert ((mb > nb),) in theorem("codeco_cholera", GLOBAL).hypotheses
    assert "is held at" in words(theorem("sis_closed", ENDEMIC_GLOBAL).hypotheses[0])
    assert "at the start" in words(theorem("cui_media", GLOBAL).statement)


@pytest.mark.parametrize(
    "equations",
    [
        # The uninfected population grows without bound.
        {"S": "L + r*S - b*S*I", "I": "b*S*I - g*I"},
        # Infection that grows faster than linearly: R0 says nothing far from the disease-free state.
        {"S": "L - b*S*I*(1 + a*I) - m*S", "I": "b*S*I*(1 + a*I) - (g + m)*I"},
        # Infected immigrants.
        {"S": "L - b*S*I - m*S", "I": "q + b*S*I - (g + m)*I"},
        # Seasons.
        {"S": "L - b*(2 + cos(t))*S*I - m*S", "I": "b*(2 + cos(t))*S*I - (g + m)*I"},
    ],
)
def test_extinction_is_not_proved_where_it_is_false(equations):
    study = open_study(read_spec({"equations": equations, "infected": ["I"]}))
    assert not any(found.holds for found in theorems(study) if found.key == GLOBAL)


def test_infected_immigrants_give_one_stable_equilibrium_and_no_threshold():
    equations = {"S": "(1 - p)*L - b*S*I - m*S", "I": "p*L + b*S*I - (g + m)*I"}
    found = theorems(open_study(read_spec({"equations": equations, "infected": ["I"]})))
    assert [t.key for t in found if t.holds] == ["endemic-existence", ENDEMIC_LOCAL, ENDEMIC_GLOBAL]
    assert "exactly one" in words(found[0].statement) and not any("R0" in words(t.statement) for t in found)


def test_a_closed_epidemic_with_deaths_and_standard_incidence_dies_out():
    equations = {"S": "-b*S*I/(S + I + R)", "I": "b*S*I/(S + I + R) - (g + d)*I", "R": "g*I", "D": "d*I"}
    found = theorem(open_study(read_spec({"equations": equations})), GLOBAL)
    assert found.holds and "dies out" in words(found.statement)


def test_a_long_chain_keeps_its_threshold_theorems():
    n = 40
    force = " + ".join(f"b{k}*I{k}" for k in range(1, n + 1))
    equations = {"S": f"L - S*({force}) - m*S", "I1": f"S*({force}) - (g1 + m)*I1"}
    equations |= {f"I{k}": f"g{k - 1}*I{k - 1} - (g{k} + m)*I{k}" for k in range(2, n + 1)}
    study = open_study(read_spec({"equations": equations}))
    assert theorem(study, LOCAL).holds and theorem(study, GLOBAL).holds


@pytest.mark.parametrize(
    ("candidate", "holds"),
    [
        ("I", True),
        ("S - S_star - S_star*ln(S/S_star) + I", True),
        ("S - S_star - S_star*ln(S/S_star) + I - I_star - I_star*ln(I/I_star)", True),
        ("S - S_star - S_star*ln(S/S_star) + 2*(I - I_star - I_star*ln(I/I_star))", False),
        ("I + 3*R", False),
    ],
)
def test_own_lyapunov_candidate(candidate, holds):
    study = changed("sir", lyapunov=candidate)
    found = theorem(study, "lyapunov-1")
    assert found.holds is holds
    if not holds:
        along = sum(study.spec.lyapunov[0].diff(x) * rate for x, rate in study.model.rates.items())
        assert along.subs(dict(found.witness)) > 0 and min(found.witness.values()) > 0
        stars = {x: found.witness.get(sympy.Symbol(f"{x}_star")) for x in study.model.states}
        if all(stars.values()):
            assert all(rate.subs(stars).subs(dict(found.witness)) == 0 for rate in study.model.rates.values())
