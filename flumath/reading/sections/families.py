"""The `indices` section, and keys that stand for a whole family."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flumath.reading.formulas.indices import Binding, Index, span
from flumath.reading.formulas.keys import name_of
from flumath.reading.limits import MAX_INDEX
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, Items, Scalar, Table

_RANGE = re.compile(r"(?:([\w+ -]+?)\s*(?:\.\.\.?|…|:| to )\s*)?([\w+ -]+?)(,? +cyclic)?")


class Line(NamedTuple):
    """The key and the entry that give one name its formula or value, and the values of its indices."""

    key: Scalar
    entry: Entry
    binding: Binding


def read_indices(reader: Reader, entry: Entry, parameters: Iterable[tuple[Scalar, Entry]]) -> None:
    indices, before = reader.vocabulary.indices, len(reader.problems)
    for key, value in parameters:
        if isinstance(value, Table):
            value = next((x for field, x in value.pairs if field.text.lower() == "value"), value)
        if isinstance(value, Scalar) and re.fullmatch("[0-9]{1,9}", value.text):
            indices.sizes[name_of(key.text) or ""] = int(value.text)
    for key, value in reader.pairs(entry, "`indices`"):
        with reader.attempt(value):
            index = _index(reader, value)
            for word in key.text.replace(",", " ").split():
                name = name_of(word)
                if not name or "_" in name or name in indices.declared:
                    raise reader.error(key, f"`{word}` cannot name an index", "use a letter of its own: i, j")
                indices.declared[name] = index
    if len(reader.problems) > before:
        reader.finish()  # every use of a faulty index would be an error too


def _index(reader: Reader, entry: Entry) -> Index:
    if isinstance(entry, Items):
        labels = tuple(map(reader.text, entry.items))
        if 0 < len(set(labels)) == len(labels) <= MAX_INDEX and all(
            x.isalnum() and x.isascii() for x in labels
        ):
            return Index(labels)
        raise reader.error(entry, f"an index needs 1 to {MAX_INDEX} different labels, of letters and digits")
    if not (match := _RANGE.fullmatch(reader.text(entry)[:100])):
        raise reader.error(entry, "this is not a range", "write 1..3, 1..n, 1..5 cyclic or [young, old]")
    indices = reader.vocabulary.indices
    if not (values := span(indices.whole(match[1] or "1", {}), indices.whole(match[2], {}))):
        raise reader.error(entry, "this range is empty")
    return Index(values, cyclic=bool(match[3]))


def lines(
    reader: Reader, named: Iterable[tuple[str | None, Scalar, Entry]], what: str, arrays: bool = False
) -> dict[str, Line]:
    """The line of each name. One for a single member overrides its family's.

    With `arrays`, a list gives each member its own entry.
    """
    found: dict[str, Line] = {}
    for name, key, entry in named:
        with reader.attempt():
            members = reader.members(key, name)
            spread = _spread(reader, members, key, entry) if arrays else ((*m, entry) for m in members)
            for member, binding, own in spread:
                if member not in found or len(binding) < len(found[member].binding):
                    found[member] = Line(key, own, binding)
                elif len(binding) == len(found[member].binding):
                    reader.repeated(key, found[member].key, what)
    return found


def _spread(
    reader: Reader, members: list[tuple[str, Binding]], key: Scalar, entry: Entry
) -> Iterator[tuple[str, Binding, Entry]]:
    fields = entry.pairs if isinstance(entry, Table) else ()
    array = next((value for field, value in fields if field.text.lower() == "value"), entry)

    def with_value(value: Entry) -> Entry:
        pairs = tuple((field, value if old is array else old) for field, old in fields)
        return Table(entry.source, entry.start, entry.end, pairs) if fields else value

    indices = reader.vocabulary.indices
    if not isinstance(array, Items):
        yield from ((name, binding, entry) for name, binding in members)
    elif not members[0][1]:
        for name, item in _numbered(members[0][0], array):
            indices.add_members([name])
            yield name, {"": ""}, with_value(item)
    else:
        places = {i: {v: n for n, v in enumerate(indices.declared[i].values)} for i in members[0][1]}
        for name, binding in members:
            value: Entry = array
            for index, label in binding.items():
                if not isinstance(value, Items) or len(value.items) != len(places[index]):
                    cause = f"`{key.text}` needs a list of {len(places[index])} here, one for each {index}"
                    raise reader.error(value, cause)
                value = value.items[places[index][label]]
            yield name, binding, with_value(value)


def _numbered(name: str, entry: Entry) -> Iterator[tuple[str, Entry]]:
    if isinstance(entry, Items):
        for number, item in enumerate(entry.items, 1):
            yield from _numbered(f"{name}_{number}", item)
    else:
        yield name, entry
