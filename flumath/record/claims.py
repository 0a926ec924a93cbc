"""The verdicts, as JSON."""

from typing import Any

from sympy import Basic, Mul

from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.claims.checking import finding, findings
from flumath.claims.finding import Finding, Written
from flumath.model.claims import Claim
from flumath.record.formulas import formula, sentence
from flumath.study.evidence import Open
from flumath.study.steps import Study
from flumath.syntax.typed import typed
from flumath.theorems.suppositions import relation


def claims(study: Study) -> dict[str, Any]:
    return {"claims": [_record(study, found) for found in findings(study)]}


def claim_record(study: Study, claim: Claim, index: int) -> dict[str, Any]:
    return _record(study, finding(study, claim, index))


def unfinished_record(study: Study, claim: Claim, reason: str) -> dict[str, Any]:
    return _record(study, Finding(claim, Open(), (reason,)))


def _record(study: Study, found: Finding) -> dict[str, Any]:
    return {
        "id": found.claim.id,
        "where": found.claim.where or None,
        "of": _subject(found.claim),
        "verdict": found.verdict,
        "rests_on": list(dict.fromkeys(sentence(study, one.said) for one in found.ruling.rests_on)),
        "holds_if": " and ".join(formula(study, relation(c)) for c in found.ruling.holds_if) or None,
        "witness": None if found.witness is None else _witness(found.witness),
        "correct": None if found.correct is None else _correct(study, found.correct),
        "repair": sentence(study, found.repair) or None,
        "follows_from": found.follows_from,
        "explanation": sentence(study, found.explanation) or None,
        "effect": sentence(study, found.effect) or None,
        "cells": [_record(study, cell) for cell in found.cells] or None,
    }


def _subject(claim: Claim) -> str:
    """Its `of` or `holds`; of a table, those of its cells."""
    if subject := claim.holds or claim.of:
        return "not " * claim.negated + typed(subject)
    return ", ".join(dict.fromkeys(map(_subject, claim.cells)))


def _correct(study: Study, correct: Basic | Written) -> str:
    if not isinstance(correct, Written):
        return formula(study, correct)
    factors = []
    for coefficients, times in correct.factors:
        powers = (correct.variable**k for k in reversed(range(len(coefficients))))
        terms = [
            formula(study, c * x if x == 1 or c.is_Atom else Mul(c, x, evaluate=False))
            for c, x in zip(coefficients, powers, strict=True)
            if c != 0
        ]
        whole = " + ".join(terms).replace("+ -", "- ")
        factors.append(
            whole if len(correct.factors) == times == 1 else f"({whole})" + f"^{times}" * (times > 1)
        )
    return "*".join(factors)


def _witness(point: Point) -> dict[str, str]:
    return {x.name: text(point[x]) for x in sorted(point, key=lambda x: x.name)}
