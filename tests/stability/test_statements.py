"""Claims about equilibria: what is proved, what is refuted, and what is left to the author's reading."""

import functools
from pathlib import Path

import pytest
import sympy
from support import PUBLISHED, SPECS

from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.interpretation.opening import open_study
from flumath.model.system import R0
from flumath.reading.spec import read_spec
from flumath.theorems.statements import decide

ABOVE, BELOW = Inequality(R0 - 1), Inequality(1 - R0)
AT_LEAST, AT_MOST = Inequality(R0 - 1, False), Inequality(1 - R0, False)
Lambda, beta, beta1, beta2, c, gamma, mu = sympy.symbols("Lambda beta beta1 beta2 c gamma mu")


@functools.cache
def study_of(name):
    folders = (SPECS, PUBLISHED, Path(__file__).parent / "models")
    return open_study(read_spec(next(p for folder in folders if (p := folder / f"{name}.yaml").exists())))


def ask(name, statement, *conditions, point=None):
    *negation, predicate, subject = statement.split()
    return decide(study_of(name), predicate, subject, conditions, point, negated=bool(negation))


@pytest.mark.parametrize(
    ("name", "statement", "conditions", "expected"),
    [
        ("sir", "stable disease_free", [BELOW], True),
        ("sir", "stable disease_free", [AT_MOST], True),
        ("sir", "stable disease_free", [Inequality(1 - 2 * R0)], True),
        ("sir", "stable disease_free", [Inequality(mu * (gamma + mu) - beta * Lambda)], True),
        ("sir", "stable disease_free", [Inequality(2 - R0)], False),
        ("sir", "stable disease_free", [Inequality(gamma - beta)], False),
        ("sir", "stable disease_free", [ABOVE], False),
        ("sir", "stable disease_free", [ABOVE, BELOW], None),
        ("sir", "unstable disease_free", [ABOVE], True),
        ("sir", "unstable disease_free", [AT_LEAST], None),
        ("sir", "not stable disease_free", [ABOVE], True),
        ("sir", "exists disease_free", [], True),
        ("sir", "unique disease_free", [], True),
        ("sir", "globally_stable disease_free", [], False),
        ("sir", "exists endemic", [ABOVE], True),
        ("sir", "exists endemic", [BELOW], False),
        ("sir", "exists endemic", [], False),
        ("sir", "not exists endemic", [AT_MOST], True),
        ("sir", "not exists endemic", [ABOVE], False),
        ("sir", "unique endemic", [], True),
        ("sir", "stable endemic", [], True),
        ("sir", "stable endemic", [BELOW], False),
        ("sir", "stable endemic", [AT_LEAST], None),
        ("sir", "unstable endemic", [BELOW], None),
        ("sir", "unstable endemic", [ABOVE], False),
        ("sir", "globally_stable endemic", [ABOVE], True),
        ("sirs_constant", "globally_stable endemic", [], True),
        ("seir_closed", "stable disease_free", [BELOW], True),
        ("seir_closed", "globally_stable disease_free", [BELOW], None),
        ("seir_closed", "not exists endemic", [], True),
        ("sird_saturated", "exists endemic", [ABOVE], True),
        ("sird_saturated", "not exists endemic", [ABOVE], False),
        ("sird_saturated", "stable endemic", [BELOW], False),
        ("oluyo-2018", "globally_stable endemic", [ABOVE], True),
        ("kumar-2017", "stable endemic", [ABOVE], True),
        ("kumar-2017", "globally_stable disease_free", [BELOW], True),
        ("flu-coinfection", "globally_stable disease_free", [BELOW], True),
        ("hethcote_sir3s_hopf", "stable endemic", [ABOVE], False),
        ("kribs_vaccination", "globally_stable disease_free", [BELOW], False),
        ("kribs_vaccination", "stable disease_free", [BELOW], True),
        ("kribs_vaccination", "stable disease_free", [AT_MOST], None),
        ("kribs_vaccination", "not exists endemic", [BELOW], False),
        ("kribs_vaccination", "unique endemic", [], False),
        ("kribs_vaccination", "unique endemic", [ABOVE], True),
        ("kribs_vaccination", "stable endemic", [ABOVE], True),
        ("kribs_vaccination", "stable endemic", [], None),
        ("vdw_tb_treatment", "globally_stable disease_free", [BELOW, Inequality(beta1 - beta2)], True),
        ("vdw_tb_treatment", "globally_stable disease_free", [BELOW], False),
        ("vdw_two_strain", "exists endemic", [ABOVE], False),
        ("vdw_two_group", "exists endemic", [ABOVE], True),
        ("cui_media", "unique disease_free", [], None),
    ],
)
def test_for_all_values(name, statement, conditions, expected):
    decision = ask(name, statement, *conditions)
    assert decision.holds is expected and decision.reason
    assert (decision.witness is not None) == (expected is False)
    if decision.witness:
        assert study_of(name).model.region.contains(decision.witness)
    if decision.witness and name == "sir":
        point = {**decision.witness, R0: (beta * Lambda / (mu * (gamma + mu))).subs(dict(decision.witness))}
        assert all(condition.expression.subs(point) > 0 for condition in conditions) and point[R0] != 1


def test_coinfection_theorems_fail_at_the_papers_own_values():
    own = study_of("flu-coinfection").values
    always_stable, exists = (
        ask("flu-coinfection", "stable disease_free"),
        ask("flu-coinfection", "exists endemic"),
    )
    for decision in (always_stable, exists):
        assert decision.holds is False and all(own[x] == value for x, value in decision.witness.items())
    assert "0.0498709" in "".join(map(str, always_stable.reason)).replace("0.0498708", "0.0498709")
    assert "0.0470135" in "".join(map(str, exists.reason))  # T at the state with influenza alone


@pytest.mark.parametrize(
    ("contact", "statement", "expected"),
    [
        ("0.3", "stable endemic", True),
        ("0.3", "unique endemic", True),
        ("0.3", "stable disease_free", False),
        ("0.3", "globally_stable disease_free", False),
        ("0.003", "exists endemic", False),
        ("0.003", "stable endemic", False),
        ("0.003", "stable disease_free", True),
        ("0.003", "globally_stable disease_free", True),
        ("0.18", "stable disease_free", True),  # R0 = 1 exactly
    ],
)
def test_at_one_point(contact, statement, expected):
    point = study_of("kumar-2017").values | {c: sympy.Rational(contact)}
    assert ask("kumar-2017", statement, point=point).holds is expected


@pytest.mark.parametrize("statement", ["exists endemic", "stable endemic", "globally_stable endemic"])
def test_a_count_of_deaths_does_not_rule_out_the_endemic_state(statement):
    point = Point(dict.fromkeys(study_of("sird_saturated").model.parameters, sympy.S.One)) | {
        beta: sympy.S(9)
    }
    assert ask("sird_saturated", statement, point=point).holds


def test_a_point_needs_values():
    decision = ask("sir", "stable endemic", point=study_of("sir").values)
    assert decision.holds is None and beta in decision.reason


def test_an_equilibrium_beyond_the_simplex_refutes_nothing():
    """At its values this model also rests at i = 3.15, where the shares add up to more than 1."""
    assert ask("proportions", "globally_stable disease_free", BELOW).holds is not False
    assert ask("proportions", "unique endemic", point=study_of("proportions").values).holds
