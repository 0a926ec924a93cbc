"""The spec as nested text: every scalar as it was typed, and where.

Nothing is converted here, so `on`, `no`, `010` and `0.10` reach the formula parser unchanged.
"""

import numbers
import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from sympy import Basic, Float, MatrixBase, Rational, S

from flumath.algebra.printing import text as printed
from flumath.errors import Location, Problem, SpecError
from flumath.reading.limits import MAX_DIGITS, MAX_ENTRIES, MAX_NESTING
from flumath.syntax.spelling import canonical


@dataclass(frozen=True)
class Source:
    name: str
    text: str
    has_lines: bool = True  # False for a value from Python or from the command line

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def locate(self, start: int, end: int) -> Location:
        line = bisect_right(self._starts, start)
        first = self._starts[line - 1]
        last = self._starts[line] - 1 if line < len(self._starts) else len(self.text)
        width = max(min(end, last) - start, 1)
        return Location(self.name, line * self.has_lines, start - first + 1, self.text[first:last], width)


@dataclass(frozen=True, eq=False)
class _Placed:
    source: Source
    start: int
    end: int

    @property
    def location(self) -> Location:
        return self.source.locate(self.start, self.end)


@dataclass(frozen=True, eq=False)
class Scalar(_Placed):
    text: str
    symbols: tuple[str, ...] = ()  # where it was a sympy object: its symbols, which are never split

    def part(self, start: int, end: int) -> "Scalar":
        """A part of this text with its place in the source, allowing for quotes, escapes and folded lines."""
        raw, place, first = self.source.text, self.start, None
        for offset, character in enumerate(self.text[:end]):
            if not character.isspace() and (found := raw.find(character, place, self.end)) >= 0:
                place = found + 1
                if first is None and offset >= start:
                    first = found
        return Scalar(self.source, place if first is None else first, place, self.text[start:end])

    def stripped(self) -> "Scalar":
        return Scalar(self.source, self.start, self.end, self.text.strip())


@dataclass(frozen=True, eq=False)
class Items(_Placed):
    items: tuple["Entry", ...]


@dataclass(frozen=True, eq=False)
class Table(_Placed):
    pairs: tuple[tuple[Scalar, "Entry"], ...]


Entry: TypeAlias = Scalar | Items | Table


def is_empty(entry: Entry) -> bool:
    return isinstance(entry, Scalar) and not entry.text.strip()


def scalar(text: str, origin: str, symbols: tuple[str, ...] = ()) -> Scalar:
    """Text that stands in no file; `origin` says where it came from."""
    return Scalar(Source(origin, text, has_lines=False), 0, len(text), text, symbols)


def from_python(value: object, origin: str = "spec") -> Entry:
    """The entries that the same data would give in YAML. A float counts as the decimal that it prints as."""
    count = 0

    def convert(value: Any, path: str, depth: int) -> Entry:
        nonlocal count
        count += 1
        if depth > MAX_NESTING or count > MAX_ENTRIES:
            cause = f"the spec has more than {MAX_ENTRIES} entries or {MAX_NESTING} levels"
            raise SpecError(Problem(cause, Location(origin)))
        if isinstance(value, MatrixBase):
            value = list(value) if value.cols == 1 else value.tolist()
        elif hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, Mapping):
            keys = (_scalar(key, path) for key in value)
            pairs = zip(keys, value.values(), strict=True)
            entries = tuple((key, convert(item, f"{path}[{key.text!r}]", depth + 1)) for key, item in pairs)
            return Table(Source(path, "", False), 0, 0, entries)
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            ordered = sorted(value, key=str) if isinstance(value, set | frozenset) else value
            items = tuple(convert(item, f"{path}[{n}]", depth + 1) for n, item in enumerate(ordered))
            return Items(Source(path, "", False), 0, 0, items)
        return _scalar(value, path)

    return convert(value, origin, 0)


def _scalar(value: Any, path: str) -> Scalar:
    if isinstance(value, str):
        return scalar(value, path)
    if isinstance(value, Basic):
        if value.has(S.ImaginaryUnit, S.Infinity, S.NegativeInfinity, S.ComplexInfinity, S.NaN):
            hint = "sympy's own I is the imaginary unit: use Symbol('I')" * value.has(S.ImaginaryUnit)
            raise SpecError(Problem("this expression is not real and finite", Location(path), hint))
        value = value.xreplace({x: Rational(str(x)) for x in value.atoms(Float)})
        names = tuple(sorted(canonical(x.name) or "" for x in value.free_symbols))
        return scalar(printed(value), path, names)
    if (
        isinstance(value, numbers.Rational)
        and max(abs(int(value.numerator)), int(value.denominator)) > 10**MAX_DIGITS
    ):
        raise SpecError(Problem(f"a number here has more than {MAX_DIGITS} digits", Location(path)))
    if value is None or isinstance(value, numbers.Number):
        return scalar("" if value is None else str(value), path)
    hint = "give text, a number or a sympy expression"
    raise SpecError(Problem(f"a {type(value).__name__} cannot be part of a spec", Location(path), hint))
