"""What stands above the sections: the title, and the abbreviations that any of them may use."""

from flumath.interpretation.names import named_sums
from flumath.report.document import Header
from flumath.report.writer import Writer
from flumath.study.steps import Study, optional


def header(study: Study) -> Header:
    spec, w = study.spec, Writer(study, abbreviate=False)
    names = optional(named_sums, study)
    ours = [
        (name, "=", x)
        for name, x in (names.meanings if names else {}).items()
        if name not in spec.model.definitions
    ]
    theirs = [(name, "=", x) for name, x in spec.model.definitions.items()]
    return Header(spec.name, spec.title, spec.source, *(tuple(map(w.equation, xs)) for xs in (ours, theirs)))
