"""Every theorem, and the bifurcation."""

from typing import Any

from flumath.algebra.region import Region
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.record.formulas import formula, number, sentence
from flumath.study.steps import Study, optional
from flumath.theorems.bifurcation.direction import direction
from flumath.theorems.bifurcation.numerical import Direction
from flumath.theorems.bifurcation.theorem import Bifurcation, bifurcations
from flumath.theorems.stability.collection import theorems as stability_theorems
from flumath.theorems.theorem import Theorem
from flumath.theorems.well_posed.collection import well_posedness


def theorem_record(study: Study, theorem: Theorem) -> dict[str, Any]:
    witness = theorem.witness
    return {
        "id": theorem.key,
        "status": theorem.status,
        "statement": sentence(study, theorem.statement).strip(),
        "hypotheses": [sentence(study, hypothesis) for hypothesis in theorem.hypotheses],
        "rests_on": [sentence(study, said) for said in theorem.rests_on],
        "witness": None if witness is None else {x.name: formula(study, witness[x]) for x in witness},
        "reason": sentence(study, theorem.reason).strip() or None,
    }


def theorems(study: Study) -> dict[str, Any]:
    found = [*well_posedness(study), *stability_theorems(study), *(optional(bifurcations, study) or ())]
    return {"theorems": [theorem_record(study, theorem) for theorem in found]}


def _for_all_values(study: Study, general: dict[Theorem, Bifurcation]) -> Direction | None:
    """The direction that every infection is proved to have, unless the spec's values may be an exception."""
    if not general or len(general) < len(reproduction_number(study).blocks):
        return None
    admissible = Region(study.model.region.fractions, study.model.region.signed).contains(study.values)
    conditional = any(len(theorem.hypotheses) >= len(general) for theorem in general)  # one for each rival
    directions = {one.always if theorem.holds else None for theorem, one in general.items()}
    return (
        directions.pop()
        if len(directions) == 1 and admissible and not (conditional and study.values)
        else None
    )


def bifurcation(study: Study) -> dict[str, Any]:
    general, particular = optional(bifurcations, study) or {}, optional(direction, study, study.values)
    only = next((one for theorem, one in general.items() if theorem.key == "bifurcation"), None)
    proved = _for_all_values(study, general)
    return {
        "bifurcation": {
            "direction": (particular.direction if particular else None) or proved,
            "parameter": only.coefficients.parameter.name if only else None,
            "a": formula(study, only.coefficients.a) if only else None,
            "b": formula(study, only.coefficients.b) if only else None,
            "saddle_node_R0": number(particular.fold.reproduction)
            if particular and particular.fold
            else None,
        }
    }
