"""The critical value of each parameter."""

from typing import Any

from sympy import Symbol

from flumath.analysis.critical_values import brief_threshold, control_parameters, threshold_at
from flumath.study.steps import Study, optional


def thresholds(study: Study) -> dict[str, Any]:
    return {p.name: _threshold(study, p) for p in optional(control_parameters, study) or ()}


def _threshold(study: Study, parameter: Symbol) -> dict[str, Any]:
    general = brief_threshold(study, parameter)
    particular = optional(threshold_at, study, parameter, study.values)
    side = general.dies_out if general else None
    return {
        "formula": general.formula if general else None,
        "value": particular.value if particular else None,
        "dies_out": particular.crossings[0].dies_out if particular and particular.crossings else side,
        "reachable": particular.reachable if particular else None,
    }
