"""One claim under one reading of the spec: the model that it is judged in, and the evidence there."""

from contextlib import suppress
from dataclasses import replace

from flumath.algebra.calculus import substitute
from flumath.algebra.evaluate import Undefined
from flumath.algebra.point import Point
from flumath.analysis.next_generation.reproduction import specialised
from flumath.catalogue.anchors import anchor
from flumath.claims.admissible import comparisons
from flumath.claims.conventions.customs import reread
from flumath.claims.finding import Finding, joined, sentence
from flumath.claims.judging import is_numeric, judge
from flumath.claims.setting import Setting
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.special_cases import general_or_special, special_case
from flumath.model.claims import Claim
from flumath.study.evidence import Open
from flumath.study.steps import Study, Unavailable, Unfinished, optional, step
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Conjunction, names_in

CLAIM_WORK = 1e8


def heard(study: Study, claim: Claim, diagnosing: bool) -> Finding:
    try:
        return _heard(study, claim, diagnosing)
    except Unavailable as obstacle:
        return Finding(claim, Open(), sentence(obstacle))


@step(work=CLAIM_WORK)
def _heard(study: Study, claim: Claim, diagnosing: bool) -> Finding:
    own = claim.values or Point()
    if any(x in own and substitute(value, own) != own[x] for x, value in study.put.items()):
        return Finding(claim, Open(absent=True), ("Its values contradict this reading of the spec.",))
    study = _model_for(study, claim)
    setting = Setting(study, claim, None if diagnosing else {})
    found = judge(setting)
    found = found if found.right else reread(study, found)
    if found.open:
        found = _in_special_case(study, claim) or found
    if found.open and claim.holds and _is_about_nothing(setting):
        return replace(found, evidence=Open(absent=True))
    return found


def _model_for(study: Study, claim: Claim) -> Study:
    """Values can change a model's structure: with its births and deaths at 0, say, it is a closed one."""
    if claim.values is not None or (claim.stated and is_numeric(claim.stated)):
        return optional(specialised, study, study.values if claim.values is None else claim.values) or study
    if claim.of is None:
        return study
    with study.recording(passed_up=False):
        if (special := optional(specialised, study, study.values) or study) is study:
            return study
        is_needed = bool(anchor(study, claim.of)) and _has_no_disease_free(study)
    return general_or_special(study, special, special_first=is_needed)


def _in_special_case(study: Study, claim: Claim) -> Finding | None:
    """The model that the equalities in its `if` give may have an R0, or closed forms, of its own."""
    parts = comparisons(claim.condition)
    equalities = tuple(part for part in parts if part.relation == "=" and "R0" not in names_in(part))
    if claim.values is not None or not equalities:
        return None
    with suppress(Unavailable, Undefined, BadFormula):
        special = special_case(study, Setting(study, replace(claim, condition=Conjunction(equalities))).fixed)
        found = judge(Setting(special, claim, {}))
        gone = ", ".join(x.name for x in study.model.states if x not in special.model.states)
        if found.right and gone:
            remark = (f"It is right for the model without {gone}.",)
            return replace(found, explanation=joined(remark, found.explanation))
        return None if found.open or gone else found  # with states gone, a stated vector may only be longer
    return None


def _is_about_nothing(setting: Setting) -> bool:
    """Whether, under this reading, a statement's values lack a parameter, or its R0 or state is undefined."""
    study, values = setting.study, setting.claim.values
    if values is not None and not values.keys() >= set(study.model.parameters):
        return True
    needs_it = any(name.partition(".")[0] in ("R0", "disease_free", "endemic") for name in setting.names)
    return needs_it and _has_no_disease_free(study)


def _has_no_disease_free(study: Study) -> bool:
    try:
        disease_free(study)
    except Unavailable as obstacle:
        return not isinstance(obstacle, Unfinished)
    return False
