"""The table of verdicts, on made-up judges; and that nothing but the door makes a verdict or a status."""

import ast
from dataclasses import dataclass

import pytest
from support import ROOT
from sympy import Integer, Symbol

from flumath import Verdict, derive
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.claims.setting import Setting
from flumath.claims.statements import kind_of
from flumath.claims.witnesses import InSetting
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.study.evidence import Convention, Counterexample, NearMiss, Open, Proof
from flumath.study.grounds import Question, Reading, Supposition
from flumath.study.verdicts import rule
from flumath.study.witness import Holds

SIR = {"S": "L - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I"}
b = Symbol("b")
TRUE, FALSE, OPEN, ABSENT = Proof(), Counterexample(None, ()), Open(), Open(absent=True)


@dataclass
class Case:
    evidence: object
    holds_if: tuple = ()


def study_of(*claims):
    return open_study(read_spec({"equations": SIR, "claims": list(claims)}))


def question(topic, meanings, formulas_only=False, **more):
    readings = (
        Reading(meaning, (f"It is way {k}.",), f"{topic}: {k}", formulas_only and k > 0)
        for k, meaning in enumerate(meanings)
    )
    return Question(topic, tuple(readings), **more)


def ruled(evidence, kind, **more):
    """Each reading's meaning is the evidence under it."""
    return rule(study_of(), lambda study: Case(study.choose(question("way", evidence, **more))), kind)[1]


@pytest.mark.parametrize(
    ("evidence", "formula", "statement"),
    [
        ((TRUE, TRUE), "correct", "correct"),
        ((FALSE, FALSE), "wrong", "wrong"),
        ((TRUE, FALSE), "correct", "undecided"),
        ((TRUE, OPEN), "correct", "undecided"),
        ((FALSE, TRUE), "equivalent", "undecided"),
        ((OPEN, TRUE), "equivalent", "undecided"),
        ((FALSE, OPEN), "undecided", "undecided"),
        ((FALSE, OPEN, TRUE), "equivalent", "undecided"),
        ((FALSE, ABSENT), "wrong", "wrong"),
        ((FALSE, NearMiss()), "imprecise", "undecided"),
        ((Convention(), TRUE), "equivalent", "equivalent"),
    ],
)
def test_the_table(evidence, formula, statement):
    assert (ruled(evidence, "formula").verdict, ruled(evidence, "statement").verdict) == (formula, statement)


def test_the_reading_is_named():
    assert [one.said for one in ruled((TRUE, FALSE), "formula").rests_on] == [("It is way 0.",)]
    (rival,) = ruled((FALSE, TRUE), "formula").rests_on
    assert "".join(rival.said) == "It is way 1. The report reads this otherwise."
    (remark,) = ruled((TRUE, FALSE), "statement").remark
    assert "correct with `way: 0`, and is wrong with `way: 1`" in remark


@pytest.mark.parametrize(("otherwise", "verdict"), [(TRUE, "correct"), (FALSE, "undecided")])
def test_a_more_exact_reading_takes_the_place_of_the_first_and_has_its_rivals(otherwise, verdict):
    sizes = Question("size", (Reading(False, (), "any"), Reading(True, (), "initial", True, narrows=True)))

    def judge(study):
        return Case(study.choose(question("way", (TRUE, otherwise))) if study.choose(sizes) else FALSE)

    assert rule(study_of(), judge, "statement")[1].verdict == verdict


def test_some_readings_have_no_say_on_some_statements():
    assert ruled((TRUE, FALSE), "statement", formulas_only=True).verdict == "correct"
    assert ruled((FALSE, TRUE), "formula", formulas_only=True).verdict == "equivalent"
    assert ruled((TRUE, FALSE), "threshold statement", same_threshold=True).verdict == "correct"
    assert ruled((TRUE, FALSE), "statement", same_threshold=True).verdict == "undecided"


@pytest.mark.parametrize(
    ("claim", "kind"),
    [
        ({"of": "R0", "stated": "b"}, "formula"),
        ({"holds": "R0 = 1.58"}, "formula"),
        ({"holds": "stable(disease_free)", "if": "R0 < 1"}, "threshold statement"),
        ({"holds": "stable(endemic)", "if": "R0 > 2"}, "statement"),
        ({"holds": "R0 rises with b"}, "statement"),
    ],
)
def test_the_kind_of_a_claim(claim, kind):
    assert kind_of(study_of(claim).spec.claims[0]) == kind


@pytest.mark.parametrize(
    ("count", "right_under", "verdict"), [(3, 3, "equivalent"), (3, 9, "wrong"), (8, 9, "undecided")]
)
def test_readings_are_combined_and_none_left_untried_before_an_accusation(count, right_under, verdict):
    def judge(study):
        rivals = sum(study.choose(question(f"way {k}", (0, 1))) for k in range(count))
        return Case(TRUE if rivals == right_under else FALSE)

    assert rule(study_of(), judge, "formula")[1].verdict == verdict


@pytest.mark.parametrize(("granted", "verdict"), [(True, "correct"), (False, "undecided")])
def test_a_proof_may_suppose_only_what_is_granted(granted, verdict):
    supposition = Supposition(("It is supposed that b > 1.",), Inequality(b - 1), granted)

    def judge(study):
        study.suppose(supposition)
        return Case(TRUE)

    ruling = rule(study_of(), judge, "statement")[1]
    assert (ruling.verdict, ruling.holds_if) == (verdict, () if granted else (Inequality(b - 1),))


@pytest.mark.parametrize(
    ("at", "verdict"), [(3, "wrong"), (7, "undecided"), (1, "undecided"), (-3, "undecided")]
)
def test_a_witness_must_be_admissible_meet_the_condition_and_bear_out_its_facts(at, verdict):
    study = study_of({"holds": "b > 5", "if": "b^2 > 4"})
    fact = InSetting(Setting(study, study.spec.claims[0]), (Holds(Inequality(5 - b)),))
    ruling = rule(study, lambda _: Case(Counterexample(Point({b: Integer(at)}), (fact,))), "statement")[1]
    assert (ruling.verdict, bool(ruling.remark)) == (verdict, verdict == "undecided")


def test_a_false_r0_of_flumath_s_own_accuses_nobody(monkeypatch):
    monkeypatch.setattr("flumath.catalogue.reproduction.r0", lambda scope: b / 1000)
    claim = {"of": "R0", "stated": "b*L/(mu*(g + mu))"}
    values = {"L": 1, "b": 0.1, "mu": 0.1, "g": 0.15}  # R0 = 4
    (found,) = derive({"equations": SIR, "parameters": values, "claims": [claim]}).claims
    assert (found.verdict, found.witness) == ("undecided", None)
    assert "wrong side of 1" in found.explanation


def test_a_verdict_can_still_be_built_from_the_released_fields():
    old = Verdict("a", None, "correct", *[None] * 7)
    assert (old.of, old["rests_on"], old.holds_if, hash(old)) == (None, [], None, hash(old))


WORDS = {"correct", "equivalent", "imprecise", "wrong", "undecided", "proved", "refuted"}
# These only lay out verdicts and statuses that are given to them, so they may list the words.
SHOWING = ("report/", "commands/")


def made_in(tree):
    """Any use of the words but to compare or as a key; and any ruling or standing built or altered."""
    read = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare):
            read.update(ast.walk(node))
        read.update(node.keys if isinstance(node, ast.Dict) else ())
    words = [x for x in ast.walk(tree) if isinstance(x, ast.Constant) and x.value in WORDS and x not in read]
    calls = [x for x in ast.walk(tree) if isinstance(x, ast.Call)]
    built = [x for x in calls if getattr(x.func, "id", getattr(x.func, "attr", "")) in ("Ruling", "Standing")]
    altered = [x for x in calls if any(word.arg in ("verdict", "status") for word in x.keywords)]
    return words, built + altered


def test_the_scan_sees_a_verdict_that_is_made():
    for source in ('x = "wrong" if y else z', "Ruling(v)", "replace(ruling, verdict=v)", 'f(a, "proved")'):
        assert any(made_in(ast.parse(source)))
    assert not any(made_in(ast.parse('{"correct": 1} if x.verdict in ("wrong", "undecided") else 0')))


def test_only_the_door_makes_a_verdict_or_a_status():
    found = []
    for path in (ROOT / "flumath").rglob("*.py"):
        name = path.relative_to(ROOT / "flumath").as_posix()
        # The sign prover has answers of its own, about inequalities and not about claims or theorems.
        if name not in ("study/verdicts.py", "algebra/signs/decision.py"):
            words, rulings = made_in(ast.parse(path.read_text(encoding="utf-8")))
            found += [(name, x.lineno) for x in rulings + ([] if name.startswith(SHOWING) else words)]
    assert found == []
