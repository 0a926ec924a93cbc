"""What every format shares: the order of sections, the abbreviations in use, punctuation and numbering."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

from flumath.report.document import (
    Abbreviations,
    Attachment,
    Block,
    Cite,
    Display,
    Document,
    Equation,
    Figure,
    Finding,
    Items,
    Math,
    Paragraph,
    Section,
    Table,
    Theorem,
    walk,
    with_code,
)
from flumath.report.outline import outline
from flumath.report.references import REFERENCES, Reference

_MOST_SKIPPED = 40  # steps named for one reason


@dataclass(frozen=True)
class Report:
    """A document ready to be set; templates see it as `report`."""

    name: str
    title: str
    source: str
    sections: tuple[tuple[str, Section], ...]
    references: dict[str, Reference]

    @property
    def blocks(self) -> list[Block]:
        return [block for _, section in self.sections for block in walk(section.blocks)]

    @property
    def values(self) -> dict[str, Math]:
        return {name: value for _, section in self.sections for name, value in section.values}


def arrange(document: Document) -> Report:
    header, given = document.header, dict(document.sections)
    gist = tuple(line for key in outline() if key in given for line in given[key].gist)
    if gist and "summary" in given:
        given["summary"] = replace(given["summary"], blocks=(*given["summary"].blocks, Items(gist)))
    sections = [(key, given[key]) for key in dict.fromkeys([*outline(), *given]) if key in given]
    sections = [(key, section) for key, section in sections if section.blocks]
    if document.skipped:
        sections.append(("skipped", _skipped(document.skipped)))
    placed = any(Abbreviations() in section.blocks for _, section in sections)
    definitions = _definitions((*header.definitions * (not placed), *header.abbreviations), sections)
    if definitions and not placed:
        sections.insert(0, ("notation", Section("Notation", (Abbreviations(),))))
    finished = tuple(
        (key, replace(section, blocks=_finished(section.blocks, definitions))) for key, section in sections
    )
    cited = {part.key for part in _parts(finished) if isinstance(part, Cite)}
    order = sorted(cited & {*REFERENCES}, key=lambda k: (REFERENCES[k].names.lower(), REFERENCES[k].year, k))
    title = header.title or f"Analysis of {header.name}"
    return Report(header.name, title, header.source, finished, {key: REFERENCES[key] for key in order})


def _skipped(skipped: Sequence[tuple[str, str]]) -> Section:
    steps: dict[str, list[str]] = {}
    for step, reason in skipped:
        steps.setdefault(reason.rstrip("."), []).append(step)
    items = []
    for reason, names in steps.items():
        more = f" and {len(names) - _MOST_SKIPPED} more" * (len(names) > _MOST_SKIPPED)
        line = f"{', '.join(names[:_MOST_SKIPPED])}{more}: {reason}."
        items.append(with_code(line[:1].upper() + line[1:]))
    opening = "These steps were not completed. Nothing above rests on them."
    return Section("What was skipped", (Paragraph((opening,)), Items(tuple(items))))


def _parts(data: Any) -> Iterator[Any]:
    """The citations and formulas anywhere in some plain data."""
    if isinstance(data, Cite | Math | Equation):
        yield data
    elif isinstance(data, tuple | list):
        for item in data:
            if not isinstance(item, str | float | int):
                yield from _parts(item)
    elif is_dataclass(data):
        yield from _parts([getattr(data, field.name) for field in fields(data) if field.name != "gist"])


def _definitions(abbreviations: Sequence[Equation], sections: Any) -> tuple[Block, ...]:
    formulas = (part for part in _parts(sections) if not isinstance(part, Cite))
    written = " ".join(f.tex if isinstance(f, Math) else f"{f.left} {f.right}" for f in formulas)
    used: list[str] = []
    for abbreviation in reversed(abbreviations):
        name = re.escape(abbreviation.left)  # a pattern that begins with plain text is found far sooner
        if re.search(rf"{name}(?<![A-Za-z\\]{name})(?![A-Za-z_])", written):
            used.insert(0, f"{abbreviation.left} {abbreviation.right}")
            written += f" {abbreviation.right}"
    if not used:
        return ()
    return Paragraph(("Throughout, for brevity,",)), Display((Equation(r", \qquad ".join(used)),), "sums")


def _finished(blocks: Sequence[Block], definitions: tuple[Block, ...]) -> tuple[Block, ...]:
    """With the definitions in their place, nothing empty, and displays punctuated as in a sentence."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Abbreviations):
            kept += definitions
        elif isinstance(block, Theorem):
            kept.append(
                replace(block, statement=_finished(block.statement, ()), proof=_finished(block.proof, ()))
            )
        elif isinstance(block, Finding):
            kept.append(replace(block, body=tuple(part for part in block.body if not _is_empty(part))))
        elif not _is_empty(block):
            kept.append(block)
    return tuple(
        _punctuated(block, following) if isinstance(block, Display) else block
        for block, following in zip(kept, [*kept[1:], None], strict=False)
    )


def _is_empty(block: Block) -> bool:
    match block:
        case Display(content) | Items(content) | Table(_, content) | Paragraph(content):
            return not any(content)
    return False


def _punctuated(display: Display, following: Block | None) -> Display:
    words = next(filter(None, following.text)) if isinstance(following, Paragraph) else ""
    runs_on = isinstance(following, Display) or (isinstance(words, str) and words[:1].islower())
    last = "," if runs_on else "."
    if isinstance(words, str) and re.match(
        r"(is|are|has|have|for|on|at|if|when|of|in|to|gives?|holds?)\b", words
    ):
        last = ""
    marks = [
        "," if equation.left or r"\vdots" in equation.right else "" for equation in display.equations[1:]
    ] + [last]

    def closed(equation: Equation, mark: str) -> Equation:
        if (equation.right or equation.left).rstrip().endswith((",", ".", ";", r"\vdots")):
            return equation
        side = "right" if equation.right else "left"
        return replace(equation, **{side: getattr(equation, side) + mark})

    return replace(display, equations=tuple(map(closed, display.equations, marks)))


def numbers(report: Report) -> dict[int | tuple[str, str], int]:
    """The number of each theorem, figure and captioned table, by its `id` and by its kind and name."""
    counts: Counter[type] = Counter()
    found: dict[int | tuple[str, str], int] = {}
    for block in report.blocks:
        if isinstance(block, Theorem | Figure) or (isinstance(block, Table) and block.caption):
            counts[type(block)] += 1
            found[id(block)] = counts[type(block)]
            found.setdefault((type(block).__name__, block.name), counts[type(block)])
    return found


def slug(name: str) -> str:
    """Safe in a file's name, a label and an address."""
    return re.sub(r"[^A-Za-z0-9_.]+", "-", name).strip("-.") or "x"


def paths(report: Report) -> dict[int, str]:
    """Each figure's and attachment's path from the report's folder, by its `id`; a figure's has no extension.

    No two differ by case alone, since Windows and macOS would take them for one file.
    """
    found: dict[int, str] = {}
    for block in report.blocks:
        if isinstance(block, Figure):
            stem, extension = f"figures/{slug(block.name).replace('.', '-')}", ""
        elif isinstance(block, Attachment):
            stem, extension = re.split(r"(?=(?:\.json)?\.\w+$|$)", f"data/{slug(block.name)}", maxsplit=1)
        else:
            continue
        while (stem + extension).lower() in map(str.lower, found.values()):
            stem += "_"
        found[id(block)] = stem + extension
    return found
