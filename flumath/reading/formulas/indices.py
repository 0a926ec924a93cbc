"""Indexed families: with `i: 1..3`, the name `S_i` stands for `S_1`, `S_2` and `S_3`."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from flumath.errors import FormulaError
from flumath.reading.limits import MAX_FAMILY, MAX_INDEX

Binding: TypeAlias = Mapping[str, str]
"""The value of each index in force: a whole number's digits, or a label."""

_OFFSET = re.compile(r"([^-+]+)([-+])([^-+]+)")


@dataclass(frozen=True)
class Index:
    values: tuple[str, ...]
    cyclic: bool = False  # one past the last is the first


def span(first: int, last: int) -> tuple[str, ...]:
    if first < 0 or last - first >= MAX_INDEX:
        raise FormulaError(f"an index runs over at most {MAX_INDEX} whole numbers, none negative")
    return tuple(map(str, range(first, last + 1)))


class Indices:
    def __init__(self) -> None:
        self.declared: dict[str, Index] = {}
        self.sizes: dict[str, int] = {}  # parameters with a whole number as their value
        self.fixed: set[str] = set()  # those of them on which the states or the sums depend
        self._members: set[str] = set()

    def is_member(self, name: str) -> bool:
        return name in self._members

    def add_members(self, names: Iterable[str]) -> None:
        self._members.update(names)

    def whole(self, text: str, binding: Binding) -> int:
        """The value of `3`, `n`, `i` or `n-1`."""
        text = text.replace(" ", "")
        if match := _OFFSET.fullmatch(text):
            return self.whole(match[1], binding) + int(match[2] + "1") * self.whole(match[3], binding)
        if re.fullmatch("[0-9]{1,9}", value := binding.get(text, text)):
            return int(value)
        if text.isdigit():
            raise FormulaError(f"`{text[:20]}` is too large for an index")
        if text not in self.sizes or text in binding:
            hint = f"give `{text}` a whole number as its value" if text.isidentifier() else ""
            raise FormulaError(f"`{text}` is not a whole number", hint=hint)
        self.fixed.add(text)
        return self.sizes[text]

    def places(self, name: str, binding: Binding) -> list[str]:
        """The stem and the subscripts, with `ij` as two where both letters are indices."""
        stem, *subscripts = name.split("_")
        places = [stem]
        for text in subscripts:
            letters = len(text) > 1 and all(x in self.declared or x in binding for x in text)
            places += list(text) if letters and text not in self.declared else [text]
        return places

    def within(self, name: str, binding: Binding | None = None) -> list[str]:
        """The indices among a name's subscripts."""
        if not (self.declared or binding) or "_" not in name:
            return []
        words = (word for text in self.places(name, binding or {})[1:] for word in re.split("[-+]", text))
        return list(dict.fromkeys(w for w in words if w in self.declared or w in (binding or {})))

    def member(self, name: str, binding: Binding) -> str:
        """The name with the value of each index put in."""
        used = self.within(name, binding)
        if missing := [index for index in used if index not in binding]:
            hint = f"sum over it, as in sum({missing[0]}, ...), or put it in the name on the left"
            raise FormulaError(f"the index `{missing[0]}` has no value here", hint=hint)
        if not used and not (self.declared and "_" in name):
            return name
        stem, *places = self.places(name, binding)
        member = "_".join([stem, *(self._place(text, binding) for text in places)])
        if used:
            self._members.add(member)
        return member

    def _place(self, text: str, binding: Binding) -> str:
        match = _OFFSET.fullmatch(text)
        if not match:
            return (
                str(self.sizes[text])
                if text in self.fixed and text not in binding
                else binding.get(text, text)
            )
        index = self.declared.get(match[1])
        if index and match[1] in binding and (index.cyclic or not index.values[0].isdigit()):
            position = index.values.index(binding[match[1]]) if binding[match[1]] in index.values else 0
            position += int(match[2] + "1") * self.whole(match[3], binding)
            if index.cyclic or 0 <= position < len(index.values):
                return index.values[position % len(index.values)]
        elif (value := self.whole(text, binding)) >= 0:
            return str(value)
        raise FormulaError(f"`{text}` leaves the range of its index", hint="give that member its own line")

    def bindings(self, *names: str) -> list[Binding]:
        """Each combination of values of the indices in these names; one empty binding if there is none."""
        used = list(dict.fromkeys(index for name in names for index in self.within(name)))
        values = [self.declared[index].values for index in used]
        if math.prod(map(len, values)) > MAX_FAMILY:
            raise FormulaError(f"this family has more than {MAX_FAMILY} members")
        return [dict(zip(used, choice, strict=True)) for choice in itertools.product(*values)]
