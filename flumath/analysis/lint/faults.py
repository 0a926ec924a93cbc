"""All the checks of the model itself."""

from flumath.analysis.lint.balance import flow_faults
from flumath.analysis.lint.fault import Fault
from flumath.analysis.lint.spelling import name_faults, total_faults
from flumath.analysis.lint.units import unit_faults
from flumath.model.evolution import Evolution
from flumath.study.steps import Study, optional, step


@step("the checks of the model", valid_for=Evolution)
def model_faults(study: Study) -> tuple[Fault, ...]:
    checks = (name_faults, total_faults, flow_faults, unit_faults)
    return tuple(fault for check in checks for fault in optional(check, study) or ())
