"""Whole documents, built in this process."""

from contextlib import suppress

from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.report.document import Document
from flumath.report.outline import build_section, outline
from flumath.report.rendering import render
from flumath.report.sections.overview.header import header
from flumath.study.steps import Unavailable


def document(spec, keys=None):
    study, sections = open_study(read_spec(spec)), []
    for key in outline() if keys is None else keys:
        with suppress(Unavailable):
            sections.append((key, build_section(study, key)))
    return Document(header(study), tuple(sections), tuple((s.step, s.reason) for s in study.skipped))


def markdown(spec, *keys):
    return render(document(spec, keys), ["md"])["report.md"].decode()
