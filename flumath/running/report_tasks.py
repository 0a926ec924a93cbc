"""The tasks of a report, placed among those of the JSON result so that the main parts come first."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from flumath.report.outline import build_section
from flumath.report.sections.overview.header import header
from flumath.running.job import Job
from flumath.study.steps import Study

Task = tuple[str, str, Callable[[], Any]]

# The sections that are built as soon as a part of the result is there. The rest follow the last part.
_AFTER = {
    "R0": ("model", "disease-free", "next-generation", "reproduction"),
    "the equilibria": ("equilibria", "summary"),
    "the sensitivity of R0": ("sensitivity",),
    "the queries on the model": ("findings", "queries", "linearisation"),
}


def interleaved(job: Job, study: Study, parts: list[Task]) -> Iterator[Task]:
    left = list(job.sections)

    def section(key: str) -> Task:
        left.remove(key)
        return f"the report's section `{key}`", "section", lambda: (key, build_section(study, key))

    yield "the report's header", "header", partial(header, study)
    for task in parts:
        yield task
        yield from [section(key) for key in _AFTER.get(task[0], ()) if key in left]
    yield from [section(key) for key in list(left)]
    if "csv" in job.formats:
        yield "the CSV files", "tables", partial(_tables, study)


def _tables(study: Study) -> dict[str, str]:
    from flumath.numerics.export import csv_files

    return csv_files(study)
