"""The sections of a report, in order. Builders are imported on use, so reading this needs no sympy."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from flumath.report.document import Section

if TYPE_CHECKING:
    from flumath.study.steps import Study

# key: "module.function" in report/sections. A builder with nothing to say raises NotApplicable.
OUTLINE = {
    # What is stated, against what is derived
    "findings": "findings.findings_section",
    "summary": "summary.summary_section",
    "model": "model.model_section",
    # The model's own soundness
    "queries": "lint.lint_section",
    "well-posedness": "well_posed.well_posed_section",
    "disease-free": "equilibria.disease_free_section",
    "next-generation": "next_generation.next_generation_section",
    "reproduction": "reproduction.reproduction_section",
    # Thresholds
    "thresholds": "thresholds.thresholds_section",
    "equilibria": "equilibria.equilibria_section",
    "linearisation": "linearisation.linearisation_section",
    # Theorems
    "stability": "stability.stability_section",
    "invasion": "invasion.invasion_section",
    "bifurcation": "bifurcation.bifurcation_section",
    "sensitivity": "sensitivity.sensitivity_section",
    # Numerical work
    "periodic": "periodic.periodic_section",
    "dependence": "dependence.dependence_section",
    "uncertainty": "uncertainty.uncertainty_section",
    "simulation": "simulation.simulation_section",
    "transform": "transform.transform_section",
    "control": "control.control_section",
}


def builder(key: str) -> Callable[["Study"], Section]:
    module, function = OUTLINE[key].split(".")
    found: Callable[[Study], Section] = getattr(import_module(f"flumath.report.sections.{module}"), function)
    return found
