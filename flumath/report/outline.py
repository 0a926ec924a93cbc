"""The sections of a report, in order. Builders are imported on use, so reading this needs no sympy."""

from dataclasses import replace
from typing import TYPE_CHECKING

from flumath.registry.quantities import QUANTITIES
from flumath.report.document import Section
from flumath.resources import imported

if TYPE_CHECKING:
    from flumath.study.steps import Study

# key: "module.function" in report/sections. The registry adds the sections of its quantities.
_SECTIONS = {
    "findings": "overview.findings.findings_section",
    "summary": "overview.summary.summary_section",
    "model": "overview.model.model_section",
    "queries": "overview.lint.lint_section",
    "well-posedness": "theorems.well_posed.well_posed_section",
    "disease-free": "analysis.equilibria.disease_free_section",
    "next-generation": "analysis.next_generation.next_generation_section",
    "reproduction": "analysis.reproduction.reproduction_section",
    "equilibria": "analysis.equilibria.equilibria_section",
    "linearisation": "analysis.linearisation.linearisation_section",
    "stability": "theorems.stability.stability_section",
    "bifurcation": "theorems.bifurcation.bifurcation_section",
    "sensitivity": "analysis.sensitivity.sensitivity_section",
    "periodic": "numerics.periodic.periodic_section",
    "dependence": "numerics.dependence.dependence_section",
    "uncertainty": "numerics.uncertainty.uncertainty_section",
    "simulation": "numerics.simulation.simulation_section",
    "transform": "numerics.transform.transform_section",
    "control": "numerics.control.control_section",
}


def outline() -> dict[str, list[str]]:
    """Each section's key, with the paths of the functions that build it."""
    builders = {key: [f"report.sections.{path}"] for key, path in _SECTIONS.items()}
    order = list(builders)
    for chapter in filter(None, (entry.report for entry in QUANTITIES.values())):
        if chapter.key not in order:
            order.insert(order.index(chapter.after) + 1, chapter.key)
        builders.setdefault(chapter.key, []).append(chapter.build)
    return {key: builders[key] for key in order}


def build_section(study: "Study", key: str) -> Section:
    """A builder with nothing to say raises `NotApplicable`, and so does this if all of them do."""
    from flumath.study.steps import NotApplicable

    parts: list[Section] = []
    reason = ""
    for path in outline()[key]:
        try:
            parts.append(imported(path)(study))
        except NotApplicable as nothing:
            reason = str(nothing)
    if not parts:
        raise NotApplicable(reason)
    return replace(
        parts[0],
        blocks=tuple(block for part in parts for block in part.blocks),
        values=tuple(value for part in parts for value in part.values),
        gist=tuple(line for part in parts for line in part.gist),
    )
