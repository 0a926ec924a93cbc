"""Positivity, balances and invariant regions, against hand derivations and against integration."""

import numpy as np
import pytest
import sympy
from certificate_checker import check, formula
from support import PUBLISHED, SPECS

from flumath.algebra.region import Inequality
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.theorems.well_posed.balance import balances, leaks
from flumath.theorems.well_posed.collection import well_posedness
from flumath.theorems.well_posed.invariant_region import invariant_region
from flumath.theorems.well_posed.positivity import positivity
from flumath.theorems.well_posed.solutions import local_existence

CTL = {
    "equations": {
        "x": "l - d*x - beta*x*v",
        "y": "beta*x*v - a*y - p*y*z",
        "v": "k*y - u*v",
        "z": "c*y*z - b*z",
    },
    "parameters": {"l": 10, "d": 0.1, "beta": 0.01, "a": 0.5, "p": 1, "k": 5, "u": 3, "c": 0.1, "b": 0.2},
}
RESERVOIR = {
    "equations": {"S": "L - b*S*B - mu*S", "I": "b*S*B - (g + mu)*I", "B": "e*I + r*B*(1 - B/M) - d*B"},
    "parameters": {"L": 1, "b": 0.1, "mu": 0.1, "g": 0.2, "e": 1, "r": 0.5, "M": 100, "d": 0.3},
}


def study(equations):
    return open_study(read_spec({"equations": equations}))


def of(path):
    return open_study(read_spec(path))


def same(found, text):
    return sympy.simplify(found - formula(text)) == 0


def test_the_balance_and_region_of_a_paper():
    oluyo = of(SPECS / "oluyo-2018.yaml")
    (balance,) = balances(oluyo)
    assert same(balance.rate, "pi - mu*N - delta*(I_A + I_S)")
    (bound,) = invariant_region(oluyo).bounds
    assert same(bound.limit, "pi/mu")
    assert positivity(oluyo).attempt.has_proof and local_existence(oluyo).has_proof and not leaks(oluyo)


def test_each_subpopulation_has_its_own_bound():
    limits = {b.name.name: b.limit for b in invariant_region(of(SPECS / "purushwani-2019.yaml")).bounds}
    assert same(limits["N_1"], "Pi_1/d") and same(limits["N_2"], "(1 - Pi_1)/d")


def test_standard_incidence_needs_a_positive_denominator():
    assert sympy.Gt(formula("S + I"), 0) in local_existence(of(SPECS / "kumar-2017.yaml")).statement


def test_a_bound_says_what_it_assumes():
    region = invariant_region(of(PUBLISHED / "codeco_cholera.yaml"))
    assert region.assumed == (Inequality(formula("mb - nb")),) and not region.unbounded


def test_a_compartment_with_no_equation_bounds_the_domain():
    domain = positivity(study({"x": "a*y*(1 - x) - r*x", "y": "c*x*(1 - y) - g*y"}))
    assert domain.attempt.has_proof and set(domain.implicit) == {formula("1 - x"), formula("1 - y")}
    for certificate in positivity(of(PUBLISHED / "hethcote_sir3s_hopf.yaml")).attempt.certificates:
        check(certificate.data())


def test_the_term_that_makes_a_state_negative_is_named():
    _, theorem, *_ = well_posedness(
        study({"S": "L - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I - h", "R": "g*I + h - mu*R"})
    )
    assert theorem.status == "refuted" and formula("-h") in theorem.reason


def test_the_term_that_breaks_conservation_is_named():
    (leak,) = leaks(study({"S": "L - b*S*I - mu*S", "I": "c*S*I - mu*I"}))
    assert same(leak.net, "(c - b)*S*I") and (leak.losers, leak.gainers) == ((formula("S"),), (formula("I"),))


@pytest.mark.parametrize(
    "equations",
    [
        {"S": "b*S + b*I - c*S*I - mu*S", "I": "c*S*I - mu*I"},
        {"S": "L - c*S*I", "I": "c*S*I"},
        {"S": "L + a*S*I - mu*S", "I": "c*S*I - mu*I"},
    ],
)
def test_a_model_that_can_grow_for_ever_gets_no_unconditional_bound(equations):
    region = invariant_region(study(equations))
    assert region.unbounded or region.assumed


@pytest.mark.parametrize(
    "source",
    [CTL, RESERVOIR, *(PUBLISHED / f"{n}.yaml" for n in ("cui_media", "perelson_hiv", "codeco_cholera"))],
)
def test_the_field_points_inward_wherever_a_bound_is_attained(source):
    found = open_study(read_spec(source))
    region, states, values = invariant_region(found), found.model.states, dict(found.values)
    assert not region.unbounded
    rates = sympy.lambdify([states], [rate.subs(values) for rate in found.model.rates.values()])
    weights = np.array([[float(b.total.diff(x).subs(values)) for x in states] for b in region.bounds])
    limits = np.array([float(b.limit.subs(values)) for b in region.bounds])
    generator = np.random.default_rng(0)
    reach = np.array(
        [min(limits[weights[:, i] > 0] / weights[weights[:, i] > 0, i]) for i in range(len(states))]
    )
    for _ in range(300):
        x = reach * generator.uniform(size=len(states)) ** 3
        x /= (loads := weights @ x / limits).max()
        assert weights[loads.argmax()] @ rates(x) <= 1e-9 * limits[loads.argmax()]


@pytest.mark.parametrize(
    ("equations", "edge"),
    [
        ({"I": "b*(N - I)*I - (g + m + d)*I", "N": "L - m*N - d*I"}, "N - I"),
        ({"S": "m - b*S*I - (1 - q)*m*I - m*S + g*I", "I": "b*S*I - (g + q*m)*I"}, "1 - S - I"),
    ],
)
def test_positivity_is_proved_on_the_domain_that_is_meant(equations, edge):
    found = study(equations)
    assert positivity(found).attempt.has_proof and positivity(found).implicit == (formula(edge),)
    assert not invariant_region(found).unbounded


def test_a_total_that_grows_for_ever_bounds_nothing_beneath_it():
    region = invariant_region(study({"I": "b*(N - I)*I - g*I", "N": "L + N*I - d*I*I"}))
    assert formula("I") in region.unbounded


def test_logistic_growth_with_immigration_is_bounded_by_its_rest_point():
    equations = {"S": "L + r*(S + I) - b*S*I - q*(S + I)*S", "I": "b*S*I - (d + q*(S + I))*I"}
    (bound,) = invariant_region(study(equations)).bounds
    assert same(formula("L + r*N - q*N^2").subs(formula("N"), bound.limit), "0")


def test_adults_are_bounded_by_the_capacity_for_their_larvae():
    region = invariant_region(study({"A": "f*M*(1 - A/K) - (s + a)*A", "M": "s*A - m*M"}))
    assert same(region.bounds[-1].limit, "s*K/m") and not region.unbounded


def test_the_unburied_are_bounded_by_those_who_die():
    region = invariant_region(
        study({"S": "L - b*S*D - m*S", "I": "b*S*D - (m + d)*I", "D": "(m + d)*I - r*D"})
    )
    assert same(region.bounds[-1].limit, "(m + d)*L/(m*r)") and not region.unbounded
