"""The commands that analyse a spec: `derive`, `check` and `show`."""

import unicodedata
from argparse import Namespace
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from flumath.commands import terminal
from flumath.errors import FAILED, OUT_OF_MEMORY, Problem, SpecError
from flumath.record.parts import Record
from flumath.running.batch import run_all
from flumath.running.job import Job, Outcome
from flumath.running.streams import message, output
from flumath.running.supervisor import CRASHED

if TYPE_CHECKING:
    from flumath.report.rendering import Options


def _job(options: Namespace, path: str, command: Literal["derive", "check", "show"]) -> Job:
    return Job(path, command, options.time_limit, options.scenario, tuple(options.set))


def derive(options: Namespace) -> int:
    jobs = [_job(options, path, "derive") for path in options.specs]
    if options.json:
        return _print(jobs, as_json=True)[0]
    from flumath.report import rendering

    formats = _listed(options.format.lower(), "format", [*rendering.FORMATS, "csv"])
    reports = [name for name in formats if name != "csv"]
    style = rendering.Options(options.fragment, Path(options.templates) if options.templates else None)
    rendering.check(reports, style)
    folders = _folders(options)
    sections = _sections(options) if reports else ()
    status = 0
    with closing(run_all([replace(job, formats=formats, sections=sections) for job in jobs])) as runs:
        for position, (job, outcome) in enumerate(runs):
            try:
                written = _write(outcome, folders[job.path], reports, style)
            except SpecError as error:
                message(str(error))
                status = 2
            else:
                summary = terminal.rendered("summary", record=outcome.record, files=written)
                output("\n" * bool(position) + summary)
    return status


def _write(outcome: Outcome, folder: Path, reports: list[str], style: "Options") -> list[str]:
    """Write one spec's report. Gives the paths of the files, without the figures and the data."""
    from flumath.commands import files
    from flumath.report.document import Document, Header
    from flumath.report.rendering import render

    if outcome.error:
        raise outcome.error
    header = outcome.header or Header(outcome.record["name"])
    document = Document(header, tuple(outcome.sections.items()), tuple(outcome.skipped))
    contents = render(document, reports, style)
    contents |= {name: table.encode() for name, table in outcome.tables.items()}
    files.write(folder, contents)
    return [str(folder / name) for name in contents if "/" not in name]


def _listed(text: str, what: str, known: list[str]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(name.strip() for name in text.split(",")))
    for name in names:
        if name not in known:
            raise SpecError(Problem(f"there is no {what} `{name}`", hint=f"choose from {', '.join(known)}"))
    return names


def _sections(options: Namespace) -> tuple[str, ...]:
    from flumath.report.outline import outline

    keys = list(outline())
    return tuple(keys) if options.sections is None else _listed(options.sections, "section", keys)


def _folders(options: Namespace) -> dict[str, Path]:
    if options.output and len(options.specs) == 1:
        return {options.specs[0]: Path(options.output)}
    names = Counter(unicodedata.normalize("NFC", Path(path).stem).casefold() for path in set(options.specs))
    if shared := [name for name, times in names.items() if times > 1]:
        cause = f"two specs are named `{shared[0]}`, so their reports would share a folder"
        raise SpecError(Problem(cause, hint="derive them one at a time, each with -o"))
    return {path: Path(options.output or "reports") / Path(path).stem for path in options.specs}


def check(options: Namespace) -> int:
    jobs = [_job(options, path, "check") for path in options.specs]
    status, records = _print(jobs, options.json)
    verdicts = [{claim["verdict"] for claim in record["claims"]} for record in records]
    if status or any("wrong" in of_spec for of_spec in verdicts):
        return status or 1
    if any(_is_cut_short(record) for record in records):
        message("error: a claim was left undecided because flumath crashed or ran out of memory")
        return 2
    return 3 if options.strict and any("undecided" in of_spec or not of_spec for of_spec in verdicts) else 0


def _is_cut_short(record: Record) -> bool:
    """Whether a claim, which may be wrong, was lost to the machine and not to the mathematics."""
    undecided = [claim for claim in record["claims"] if claim["verdict"] == "undecided"]
    reasons = [skip["reason"] for skip in record["skipped"]] + [str(c["explanation"]) for c in undecided]
    return bool(undecided) and any(fault in text for text in reasons for fault in (OUT_OF_MEMORY, CRASHED))


def _print(jobs: list[Job], as_json: bool) -> tuple[int, list[Record]]:
    """Print the verdicts, or the JSON: one result for one spec, and a list for several."""
    records, rows, several = [], [], len(jobs) > 1
    with closing(run_all(jobs)) as runs:
        for job, outcome in runs:
            if outcome.error:
                message(str(outcome.error))
            else:
                records.append(outcome.record)
                if not as_json:
                    output(terminal.rendered("verdicts", record=outcome.record) + "\n" * several)
            rows.append((Path(job.path).stem, None if outcome.error else outcome.record["claims"]))
    if as_json and records:
        output(terminal.as_json(records if several else records[0]))
    if several and not as_json:
        output(terminal.rendered("totals", rows=rows))
    return 2 if len(records) < len(jobs) else 0, records


def show(options: Namespace) -> int:
    job = replace(_job(options, options.spec, "show"), quantity=options.quantity, notation=options.notation)
    [(_, outcome)] = run_all([job])
    if outcome.error:
        raise outcome.error
    for note in outcome.record.get("notes") or ():
        message(terminal.printable(f"note: {note}"))
    if outcome.shown is None:
        reason = outcome.refusal or "; ".join(dict.fromkeys(reason for _, reason in outcome.skipped))
        message(terminal.printable(f"{options.quantity} is not available: {reason}"))
        return 2 if any(fault in reason for fault in (FAILED, OUT_OF_MEMORY, CRASHED)) else 1
    output(outcome.shown)
    return 0
