"""YAML text to entries.

Only the parser's events are used. They come without recursion from libyaml and from PyYAML's own parser
alike, so nesting and aliases are counted before anything is built, and no tag ever constructs an object.
"""

import re
from collections.abc import Callable
from typing import Any

import yaml

from flumath.errors import Problem, SpecError
from flumath.reading.limits import MAX_ENTRIES, MAX_NESTING
from flumath.reading.text.entries import Entry, Items, Scalar, Source, Table
from flumath.reading.text.shielding import shield, unshield

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000\x0c\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\xad\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INDENT = re.compile(r"^ *\t[ \t]*", re.MULTILINE)
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)  # copied with the spec from a README
_ADVICE = {
    "nesting": f"lists and mappings may be nested {MAX_NESTING} deep",
    "mapping values": "indent the keys of one section alike, and put each on a line of its own",
    "expected ':'": "write `name: formula`, indented under its section; indent a continued formula further",
    "expected ','": "close the bracket, or put the formula in 'single quotes'",
    "end of stream": "close the quotation mark",
    "block": "indent the keys of a section alike and a continued formula further; close brackets and quotes; "
    "put lines pasted from a program under `equations: |`",
}


def from_yaml(text: str, name: str) -> Entry:
    text = _SPACES.sub(" ", _INVISIBLE.sub("", re.sub(r"\r\n?", "\n", text)))
    text = _FENCE.sub("", text)
    try:
        return _parsed(text, name, 8)
    except SpecError:
        if "\t" not in text or not (indents := re.findall(r"(?m)^ +(?=[^\s#])", text)):
            raise
    return _parsed(text, name, min(8, *map(len, indents)))  # tabs among spaces: each is one level


def _parsed(text: str, name: str, tab: int) -> Entry:
    source = Source(name, _INDENT.sub(lambda match: match[0].expandtabs(tab), text).replace("\t", " "))
    if match := _CONTROL.search(source.text):
        cause = f"the control character U+{ord(match[0]):04X} cannot be part of a spec"
        hint = "delete it; in a Python string, write LaTeX as r'...'"
        raise SpecError(Problem(cause, source.locate(*match.span()), hint))
    loader = _Loader(shield(source.text))
    try:
        return _Composer(loader, source).document()
    except yaml.MarkedYAMLError as fault:
        told = f"{fault.problem} {fault.context or ''}".strip()
        unclosed = fault.context_mark and re.search("flow|quoted|simple key", fault.context or "")
        mark = fault.context_mark if unclosed else fault.problem_mark
        at = min(mark.index if mark else 0, len(source.text))
        hint = next((advice for sign, advice in _ADVICE.items() if sign in told), "put the text in quotes")
        raise SpecError(Problem(f"this is not valid YAML: {told}", source.locate(at, at), hint)) from None
    except SpecError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as fault:
        raise SpecError(Problem(f"this is not valid YAML: {fault}", source.locate(0, 0))) from None
    finally:
        loader.dispose()


class _Composer:
    def __init__(self, loader: yaml.BaseLoader, source: Source) -> None:
        self.next: Callable[[], Any] = loader.get_event
        self.source = source
        self.anchors: dict[str, tuple[Entry, int]] = {}
        self.size = 0  # in entries, with aliases written out and long scalars counted as several

    def refuse(self, event: yaml.Event, cause: str, hint: str = "") -> SpecError:
        return SpecError(Problem(cause, self.source.locate(*_span(event)), hint))

    def document(self) -> Entry:
        found: Entry = Scalar(self.source, 0, 0, "")
        while not isinstance(event := self.next(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent):
                entry = self.entry(event, 0)
                if isinstance(found, Scalar) and not found.text:
                    found = entry
                elif not isinstance(entry, Scalar) or entry.text:
                    raise self.refuse(event, "a second YAML document starts here", "keep one spec in a file")
        return found

    def entry(self, event: yaml.NodeEvent, depth: int, is_key: bool = False) -> Entry:
        before = self.size
        if (tag := getattr(event, "tag", None)) and not re.fullmatch(r"tag:yaml.org,2002:\w+", tag):
            raise self.refuse(event, "YAML tags are not read", "remove the tag, or put the text in quotes")
        if depth > MAX_NESTING:
            raise self.refuse(event, f"lists and mappings are nested more than {MAX_NESTING} deep")
        found: Entry
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"`*{event.anchor}` is a YAML alias, and no `&{event.anchor}` is complete before it"
                raise self.refuse(event, cause, "a formula cannot start with *")
            found, size = self.anchors[event.anchor]
        elif isinstance(event, yaml.ScalarEvent):
            empty = not (event.style or is_key) and event.value in ("~", "null")
            found = Scalar(self.source, *_span(event), "" if empty else unshield(event.value))
            size = 1 + len(event.value) // 50
        else:
            found, size = self.collection(event, depth), 1
        self.size += size
        if self.size > MAX_ENTRIES:
            raise self.refuse(event, f"the spec has more than {MAX_ENTRIES} entries, aliases written out")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = (found, self.size - before)
        return found

    def collection(self, opening: yaml.NodeEvent, depth: int) -> Items | Table:
        items: list[Entry] = []
        is_table = isinstance(opening, yaml.MappingStartEvent)
        while not isinstance(event := self.next(), yaml.CollectionEndEvent):
            items.append(self.entry(event, depth + 1, is_table and len(items) % 2 == 0))
        span = (_span(opening)[0], _span(event)[1])
        if not is_table:
            return Items(self.source, *span, tuple(items))
        pairs: list[tuple[Scalar, Entry]] = []
        merged: dict[str, tuple[Scalar, Entry]] = {}
        for key, value in zip(items[::2], items[1::2], strict=True):
            if not isinstance(key, Scalar):
                raise SpecError(Problem("a key must be a name", key.location, "put it in quotes"))
            tables = value.items if isinstance(value, Items) else (value,)
            if key.text == "<<" and all(isinstance(table, Table) for table in tables):
                for table in tables:
                    assert isinstance(table, Table)
                    merged |= {pair[0].text: pair for pair in table.pairs if pair[0].text not in merged}
            else:
                pairs.append((key, value))
        own = {key.text for key, _ in pairs}
        return Table(self.source, *span, (*(merged[key] for key in merged if key not in own), *pairs))


def _span(event: yaml.Event) -> tuple[int, int]:
    assert event.start_mark and event.end_mark
    return event.start_mark.index, event.end_mark.index
