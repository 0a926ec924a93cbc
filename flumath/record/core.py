"""The model and R0."""

from collections.abc import Sequence
from contextlib import suppress

from sympy import S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined, evaluate
from flumath.analysis.next_generation.assumptions import assumptions
from flumath.analysis.next_generation.matrices import DEPENDS_ON_TIME, next_generation
from flumath.analysis.next_generation.reproduction import (
    outbreak_number,
    reproduction_number,
    reproduction_value,
    specialised,
)
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.ties import binding_ties
from flumath.record.formulas import formula, number, sentence
from flumath.record.parts import Record
from flumath.study.steps import Study, optional
from flumath.systems.linear import Sparse, dense

_LARGEST_WRITTEN = 30


def _names(symbols: Sequence[Symbol] | None) -> list[str] | None:
    return None if symbols is None else [x.name for x in symbols]


def model(study: Study) -> Record:
    return {
        "title": study.spec.title or None,
        "states": _names(study.model.states),
        "infected": _names(study.model.infected),
        "notes": list(study.spec.notes),
    }


def reproduction(study: Study) -> Record:
    """Where the values change the model's structure, the formula goes with the value."""
    study = optional(specialised, study, study.values) or study
    found = optional(reproduction_number, study)
    value = number(optional(reproduction_value, study, study.values))
    if found:
        r0 = {"formula": formula(study, found.formula), "value": value, "form": found.form}
    elif study.model.time:
        r0 = _periodic(study)
    else:
        r0 = {"formula": None, "value": value, "form": None if value is None else "floating point"}
    return {
        "infected": _names(optional(infected, study)),
        "notes": [*_outbreak(study), *study.spec.notes, *_assumed(study)],
        "R0": r0,
        "next_generation": _next_generation(study),
    }


def _periodic(study: Study) -> Record:
    from flumath.numerics.periodic import periodic_reproduction

    found = optional(periodic_reproduction, study, study.values)
    if not found:
        study.skip("R0", DEPENDS_ON_TIME)
    return {"formula": None, "value": found and number(found.value.value), "form": found and "periodic"}


def _outbreak(study: Study) -> list[str]:
    """What stands in for R0 where the susceptibles have no state of rest."""
    found = optional(reproduction_number, study)
    lacking = found.formula == 0 if found else not optional(next_generation, study)
    if not (lacking and (outbreak := optional(outbreak_number, study))):
        return []
    start = {x: study.model.write_out(study.spec.initial.get(x, S.Zero)) for x in study.model.states}
    size = None
    with suppress(Undefined):
        size = number(evaluate(substitute(outbreak, start), study.values)) if study.spec.initial else None
    value = f" {size:.7g} at the initial values, and in general" if size else ""
    return [f"At the start of an outbreak the radius of F V^-1 is{value} {formula(study, outbreak)}."]


def _assumed(study: Study) -> list[str]:
    """What flumath chose or took for granted on the way to R0."""
    notes = []
    if study.model.infected is None and (sick := optional(infected, study)):
        notes.append(f"The infected states were inferred: {_some(sick)}.")
    if study.spec.inferred_fractions:
        notes.append(
            f"Taken to lie between 0 and 1, for appearing as 1 - x: {_some(study.spec.inferred_fractions)}."
        )
    if cut := [x for x in study.model.parameters if _is_cut(study, x)]:
        notes.append(
            f"In sensitivities {_some(cut)} stay{'s' * (not cut[1:])} fixed as other parameters vary, "
            "though given in terms of them. Under `definitions` a formula is followed."
        )
    if free := optional(disease_free, study):
        notes += [sentence(study, assumption) for assumption in free.assumptions]
        if free.implicit:
            states = _some(list(free.implicit.values()))
            notes.append(
                f"In R0, {states} stand for their disease-free values, which have no short closed form."
            )
    needs = [need for checked in optional(assumptions, study) or () for need in checked.needs]
    if needs:
        conditions = " and ".join(f"{formula(study, need.expression)} > 0" for need in needs[:4])
        notes.append(f"R0 is a threshold provided that {conditions}{', ...' if needs[4:] else '.'}")
    return notes


def _is_cut(study: Study, x: Symbol) -> bool:
    leaders = symbols_of(study.model.ties.get(x, S.Zero))
    return not leaders.isdisjoint(study.model.parameters) and x not in binding_ties(study)


def _some(symbols: Sequence[Symbol]) -> str:
    names = [x.name for x in symbols]
    return ", ".join(names if len(names) <= 12 else [*names[:6], "...", names[-1]])


def _next_generation(study: Study) -> Record | None:
    found = optional(next_generation, study)
    if not found:
        return None

    def rows(matrix: Sparse) -> list[list[str]] | None:
        if len(found.infected) > _LARGEST_WRITTEN:
            return None
        return [[formula(study, entry) for entry in row] for row in dense(matrix, found.infected)]

    checked = {
        assumption.label: {
            "holds": assumption.holds,
            "needs": [f"{formula(study, need.expression)} > 0" for need in assumption.needs],
        }
        for assumption in optional(assumptions, study) or ()
    }
    return {"F": rows(found.sparse_F), "V": rows(found.sparse_V), "assumptions": checked or None}
