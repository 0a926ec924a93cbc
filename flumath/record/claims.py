"""The verdicts, as JSON."""

from typing import Any

from sympy import Basic, Mul

from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.claims.checking import finding
from flumath.claims.finding import Finding, Written
from flumath.record.formulas import formula, sentence
from flumath.study.steps import Study


def claims(study: Study) -> dict[str, Any]:
    return {"claims": [claim_record(study, index) for index in range(len(study.spec.claims))]}


def claim_record(study: Study, index: int) -> dict[str, Any]:
    return _record(study, finding(study, index))


def unfinished_record(id_: str, where: str, reason: str) -> dict[str, Any]:
    unknown = dict.fromkeys(("witness", "correct", "repair", "follows_from"))
    known = {"id": id_, "where": where or None, "verdict": "undecided"}
    return known | unknown | {"explanation": reason, "effect": None, "cells": None}


def _record(study: Study, found: Finding) -> dict[str, Any]:
    return {
        "id": found.claim.id,
        "where": found.claim.where or None,
        "verdict": found.verdict,
        "witness": None if found.witness is None else _witness(found.witness),
        "correct": None if found.correct is None else _correct(study, found.correct),
        "repair": sentence(study, found.repair) or None,
        "follows_from": found.follows_from,
        "explanation": sentence(study, found.explanation) or None,
        "effect": sentence(study, found.effect) or None,
        "cells": [_record(study, cell) for cell in found.cells] or None,
    }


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
