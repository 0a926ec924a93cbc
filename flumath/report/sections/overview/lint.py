"""Likely slips in the model itself."""

from flumath.analysis.lint.faults import model_faults
from flumath.report.document import Finding, Section
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study

_MOST_SHOWN = 20
_TITLES = {
    "flow": "A flow that does not balance",
    "units": "Units that cannot agree",
    "unused": "Declared and never used",
    "typo": "A possible misspelling",
}


def lint_section(study: Study) -> Section:
    faults = model_faults(study)
    if not faults:
        raise NotApplicable("the checks of the model found nothing")
    w = Writer(study, abbreviate=False)
    shown = faults[:_MOST_SHOWN]
    opening = w.paragraph(
        "The following may be slips in the model, or may be meant. Every result in this report is for the",
        " equations as they are written.",
        *([f" These are the first {len(shown)} of {len(faults)}."] if len(shown) < len(faults) else []),
    )
    queries = (Finding(w.text(_TITLES[f.kind]), "warning", (w.paragraph(f.sentence),)) for f in shown)
    return Section("Queries about the equations", (opening, *queries))
