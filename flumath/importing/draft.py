"""A spec in the making, and its commented YAML."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

WIDTH = 110


class Unreadable(Exception):
    """Mathematics that cannot be imported with confidence; the argument says why."""


@dataclass(frozen=True)
class Imported:
    text: str  # the spec
    messages: tuple[str, ...] = ()  # for standard error; the spec's comments say the same


@dataclass
class Entry:
    formula: str = ""
    comment: str = ""
    description: str = ""


@dataclass
class DraftClaim:
    fields: Mapping[str, str]
    comment: str = ""


@dataclass
class Draft:
    title: str = ""
    source: str = ""
    preface: list[str] = field(default_factory=list)  # comments above the spec
    equations: dict[str, Entry] = field(default_factory=dict)
    definitions: dict[str, Entry] = field(default_factory=dict)
    parameters: dict[str, Entry] = field(default_factory=dict)
    initial: dict[str, Entry] = field(default_factory=dict)
    claims: list[DraftClaim] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # assumptions, which the report repeats
    remarks: list[str] = field(default_factory=list)  # what to check, and what was left out

    def finish(self) -> Imported:
        messages = [*self.preface[1:], *(f"note: {line}" for line in [*self.notes, *self.remarks])]
        return Imported(
            "\n\n".join("\n".join(b) for b in self._blocks() if b) + "\n", tuple(map(_clean, messages))
        )

    def _blocks(self) -> Iterator[list[str]]:
        yield _comments(self.preface)
        if self.remarks:
            yield _comments(["To check:", *(f"- {remark}" for remark in self.remarks)])
        yield [
            f"{key}: {_scalar(text)}"
            for key, text in [("title", self.title), ("source", self.source)]
            if text
        ]
        yield _section("equations", self.equations)
        yield _section("definitions", self.definitions)
        yield _section("parameters", self.parameters)
        yield _section("initial", self.initial)
        if self.claims:
            yield ["claims:", *(line for claim in self.claims for line in _claim(claim))]
        if self.notes:
            yield ["notes:", *(f"  - {_scalar(note)}" for note in self.notes)]


def in_words(items: Iterable[str], most: int = 12) -> str:
    """`a, b and c`, cut short where the list is long."""
    items = list(items)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _clean(text: str) -> str:
    """One line of printable characters: imported text can neither leave its comment nor steer a terminal."""
    return "".join(c if c.isprintable() else " " for c in text).rstrip()


def _scalar(text: str, in_flow: bool = False) -> str:
    text = _clean(text).strip()
    plain = re.fullmatch(r"(?:[\w(]|-[\w(])[\w ()*/^+.,-]*", text) and not (in_flow and "," in text)
    return text if plain else "'" + text.replace("'", "''") + "'"


def _comments(paragraphs: Iterable[str]) -> list[str]:
    return [
        line
        for paragraph in paragraphs
        for line in textwrap.wrap(
            _clean(paragraph), WIDTH, initial_indent="# ", subsequent_indent="#   ", break_on_hyphens=False
        )
    ]


def _commented(line: str, comment: str, column: int = 0) -> str:
    return f"{line:<{column}}  # {_clean(comment)}" if comment else line


def _section(key: str, entries: Mapping[str, Entry]) -> list[str]:
    lines = []
    for name, entry in entries.items():
        if entry.description:
            fields = {"value": entry.formula, "description": entry.description}
            value = "{" + ", ".join(f"{k}: {_scalar(v, True)}" for k, v in fields.items() if v) + "}"
        else:
            value = _scalar(entry.formula) if entry.formula else ""
        lines.append(f"  {name}: {value}".rstrip())
    column = max((len(line) for line in lines if len(line) < 80), default=0)
    lines = [_commented(line, e.comment, column) for line, e in zip(lines, entries.values(), strict=True)]
    return [f"{key}:", *lines] if lines else []


def _claim(claim: DraftClaim) -> list[str]:
    lines = [f"    {key}: {_scalar(text)}" for key, text in claim.fields.items() if text]
    return [_commented("  - " + lines[0].lstrip(), claim.comment), *lines[1:]]
