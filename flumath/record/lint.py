"""Likely slips in the model itself."""

from typing import Any

from flumath.analysis.lint.faults import model_faults
from flumath.record.formulas import sentence
from flumath.study.steps import Study


def lint(study: Study) -> dict[str, Any]:
    faults = model_faults(study)
    return {"warnings": [{"kind": f.kind, "message": sentence(study, f.sentence)} for f in faults]}
