"""Control thresholds, invasion numbers and type reproduction numbers."""

from typing import Any

from sympy import Symbol

from flumath.analysis.critical_values import brief_threshold, control_parameters, threshold_at
from flumath.analysis.next_generation.invasion import invasions
from flumath.analysis.next_generation.type_reproduction import target_value, type_numbers
from flumath.record.formulas import formula, number
from flumath.study.steps import Study, optional


def thresholds(study: Study) -> dict[str, Any]:
    types = optional(type_numbers, study) or {}
    return {
        "thresholds": {p.name: _threshold(study, p) for p in optional(control_parameters, study) or ()},
        "type_reproduction": {
            x.name: {
                "formula": formula(study, target.formula),
                "value": number(optional(target_value, study, target, study.values)),
            }
            for x, target in types.items()
        },
    }


def _threshold(study: Study, parameter: Symbol) -> dict[str, Any]:
    general, particular = (
        brief_threshold(study, parameter),
        optional(threshold_at, study, parameter, study.values),
    )
    side = general.dies_out if general else None
    return {
        "formula": formula(study, general.formula) if general and general.formula is not None else None,
        "value": number(particular.value) if particular else None,
        "dies_out": particular.crossings[0].dies_out if particular and particular.crossings else side,
        "reachable": particular.reachable if particular else None,
    }


def invasion(study: Study) -> dict[str, Any]:
    """One entry for each absent infection at each boundary equilibrium."""
    return {
        "invasion": [
            {
                "resident": [x.name for x in found.resident],
                "invader": [x.name for x in found.invader],
                "formula": formula(study, found.in_states if found.formula is None else found.formula),
                "value": number(value),
            }
            for found in optional(invasions, study, study.values) or ()
            for value in [value for _, value in found.values] or [None]
        ]
    }
