"""A paper's own R0, F and V show which split or size it uses. Its other claims are held to that."""

from typing import Any

from flumath.catalogue.reproduction import F, V
from flumath.claims.finding import Finding
from flumath.claims.hearing import CLAIM_WORK, heard
from flumath.claims.judging import is_numeric
from flumath.model.claims import Claim
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, step
from flumath.study.verdicts import Ruling, rule
from flumath.syntax.tree import Name, names_in

_R0 = Name("R0")
_TELLING = (_R0, Name(F), Name(V))


def is_ruled_out(study: Study, question: Question[Any], rival: Reading[Any]) -> bool:
    """Whether the paper's R0, or its F and V, are as derived without this reading, and not with it."""
    if not rival.yields:
        return False
    with study.recording(passed_up=False):
        confirmed = _confirmed(study)
        other = study.under(question, rival) if confirmed else study
        there = [heard(other, claim, False) for claim in confirmed]
    failing = {found.claim.of for found in there if not (found.proved or found.open)}
    return _R0 in failing or failing >= {Name(F), Name(V)}


def has_our_r0(study: Study) -> bool:
    """Whether the paper's formula shows that by R0 it means the derived one, and not its square."""
    with study.recording(passed_up=False):
        return any(claim.of == _R0 for claim in _confirmed(study))


@step(work=CLAIM_WORK)
def _confirmed(study: Study) -> list[Claim]:
    """The correct formulas for R0, F and V. None count if the paper may also use another R0."""
    every = (one for claim in study.spec.claims for one in claim.cells or (claim,))
    rulings = {claim: _ruling(study, claim) for claim in every if _shows_the_split(claim)}
    if any(map(_needs_another_reading, rulings.values())):
        return []
    right = (claim for claim, ruling in rulings.items() if ruling.verdict == "correct")
    formulas = [one for one in right if one.of in _TELLING and one.stated and not is_numeric(one.stated)]
    is_unknown = any(claim.of == _R0 for claim in rulings) and all(claim.of != _R0 for claim in formulas)
    return [] if is_unknown else formulas


def _shows_the_split(claim: Claim) -> bool:
    names = names_in(claim.of) if claim.of else ()
    return claim.of == _R0 or any(name.startswith("next_generation.") for name in names)


def _needs_another_reading(ruling: Ruling) -> bool:
    return ruling.verdict == "equivalent" or (ruling.verdict == "imprecise" and bool(ruling.remark))


def _ruling(study: Study, claim: Claim) -> Ruling:
    def judge(under: Study) -> Finding:
        return heard(under, claim, under is study)

    return rule(study, judge, "formula")[1]
