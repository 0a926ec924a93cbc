"""A manuscript in LaTeX, Markdown or text, to a spec."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from flumath.errors import Location, Problem, SpecError
from flumath.importing.draft import Draft, Imported, in_words
from flumath.importing.paper.derivatives import other_kind
from flumath.importing.paper.drafting import UNREAD, draft_of
from flumath.importing.paper.families import written_out
from flumath.importing.paper.search import find_systems
from flumath.importing.paper.source import Source, read_source
from flumath.importing.paper.statements import Statement, statements
from flumath.importing.paper.system import System
from flumath.reading.limits import MAX_STATES
from flumath.reading.text.decoding import decode

MAX_REMARKS = 60
MAX_TRIED = 8  # systems among which the default is chosen


def import_paper(data: bytes, name: str, choice: int | None) -> Imported:
    if data.startswith((b"%PDF", b"PK\x03\x04", b"\x1f\x8b")):
        hint = "give the LaTeX, Markdown or SBML file itself; pandoc converts Word files to LaTeX"
        raise SpecError(Problem("this is a PDF, a Word file or an archive, not text", Location(name), hint))
    try:
        return _imported(*decode(data, name), name, choice)
    except RecursionError:
        raise SpecError(Problem("a formula is nested too deeply to be read", Location(name))) from None


def _imported(text: str, notes: Sequence[str], name: str, choice: int | None) -> Imported:
    source = read_source(text, name)
    found = written_out(source, statements(source))
    systems, passed_over = find_systems(source, found)
    if not systems:
        raise _nothing_found(source, found)
    listing = [_described(number, system) for number, system in enumerate(systems, 1)]
    if choice is not None and not 1 <= choice <= len(systems):
        hint = "\n".join(["choose one of these:", *listing])
        raise SpecError(Problem(f"there is no system {choice}", Location(name), hint))
    number, draft = _chosen(source, found, systems, choice)
    system, file = systems[number - 1], PurePath(name).name
    draft.source = f"{file}, " + (f"equations {system.numbers}" if system.numbers else system.lines)
    draft.preface = [f"Imported by flumath from {file}. Compare it with the paper before relying on it."]
    if len(systems) > 1:
        draft.preface += [
            f"The paper has {len(systems)} systems. This is system {number}; choose another with --system N:",
            *listing,
        ]
    draft.remarks = _gathered([*draft.remarks, *notes, *source.remarks, *passed_over, *_other_kinds(found)])
    return draft.finish()


def _chosen(
    source: Source, found: list[Statement], systems: list[System], choice: int | None
) -> tuple[int, Draft]:
    """The system asked for; by default the first that was read whole, preferably one with a stated R0."""
    numbers = [choice] if choice else range(1, min(len(systems), MAX_TRIED) + 1)
    drafts = {}
    for number in numbers:
        system = systems[number - 1]
        if len(system.states) > MAX_STATES:
            raise SpecError(Problem(f"the system has more than {MAX_STATES:,} states", Location(source.file)))
        if not system.other_kind:
            drafts[number] = draft_of(source, found, system)
    if not drafts:
        equation = systems[numbers[0] - 1].other_kind
        assert equation
        raise _refusal(
            source, equation.statement, f"the equation for {equation.state} is no ODE: {equation.fault}"
        )

    def merit(number: int) -> tuple[bool, bool]:
        draft = drafts[number]
        is_whole = all(entry.formula != UNREAD for entry in draft.equations.values())
        return is_whole, any(claim.fields["of"] == "R0" for claim in draft.claims)

    best = max(drafts, key=merit)
    return best, drafts[best]


def _gathered(remarks: list[str]) -> list[str]:
    """The remarks, with one that is repeated on several lines made once."""
    places: dict[str, list[str]] = {}
    for remark in dict.fromkeys(remarks):
        match = re.fullmatch(r"(line \d+[^:]*): (.*)", remark)
        places.setdefault(match[2] if match else remark, []).append(match[1] if match else "")
    gathered = []
    for text, where in places.items():
        lines = dict.fromkeys(re.findall(r"line (\d+)", " ".join(where)))
        place = f"lines {in_words(lines)}" if len(lines) > 1 else where[0]
        gathered.append(f"{place}: {text}" if place else text)
    more = len(gathered) - MAX_REMARKS
    return [*gathered[:MAX_REMARKS], f"{more} more are not shown."] if more > 0 else gathered


def _described(number: int, system: System) -> str:
    place = ", ".join(filter(None, [system.lines, system.numbers]))
    fault = f" (no ODEs: {system.other_kind.fault})" if system.other_kind else ""
    return f"  {number}. {place}: {in_words(system.states)}{fault}"


def _other_kinds(found: list[Statement]) -> list[str]:
    first: dict[str, Statement] = {}
    for statement in found:
        if not statement.display.inline and (kind := other_kind(statement)):
            first.setdefault(kind, statement)
    return [f"{statement.place}: {kind} was passed over." for kind, statement in first.items()]


def _refusal(source: Source, statement: Statement, cause: str) -> SpecError:
    location = Location(source.file, statement.line, text=source.original[statement.line - 1][:300])
    return SpecError(
        Problem(cause, location, "flumath analyses ordinary differential equations of first order")
    )


def _nothing_found(source: Source, found: list[Statement]) -> SpecError:
    for statement in found:
        if kind := other_kind(statement):
            return _refusal(source, statement, f"this is {kind}")
    hint = r"equations are recognised by a left side such as \frac{dS}{dt}, \dot S, S' or dS/dt"
    cause = "no system of differential equations was found"
    return SpecError(Problem(cause, Location(source.file), "\n".join([hint, *source.remarks[:10]])))
