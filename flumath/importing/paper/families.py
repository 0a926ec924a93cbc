r"""Write out indexed equations and sums, where the paper gives the range: `S_i` for `i = 1, 2`."""

import re
from dataclasses import replace

from flumath.importing.paper.source import Source
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.tokens import GROUP, Tokens, depths, flat
from flumath.syntax.scanner import Token

REACH = 1_500  # characters between an indexed equation and the statement of its range
MAX_MEMBERS = 60
MAX_WRITTEN = 500_000  # characters, in the whole paper
_DOTS = r"(?:\\[lc]?dots\w?|\.\.\.?|…)"
_RANGE = re.compile(
    r"(?<![\w\\{^])(?P<letters>[ijklap](?: ?, ?[jkl])?) ?(?:=|\\in|∈) ?(?:\\left)?(?P<set>\\?\{)? ?"
    rf"(?P<listed>\w{{1,2}}(?: ?,(?:\\[, ]| )? ?\w{{1,2}}\b(?![_^(.]\w| ?=)){{0,20}})"
    rf"(?: ?,? ?{_DOTS} ?,? ?(?P<last>\d{{1,3}}|[A-Za-z]\b))?"
)


def written_out(source: Source, statements: list[Statement]) -> list[Statement]:
    families = _Families(source)
    return [member for statement in statements for member in families.members(statement)]


class _Families:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.allowance = MAX_WRITTEN
        self.sizes = dict(
            reversed(re.findall(r"(?<![\w\\])([nmKMGP]) ?= ?(\d{1,2})(?![\w.,]?\d)", source.text))
        )
        self.ranges: list[tuple[int, str, list[str]]] = []
        for _, match in zip(range(300), _RANGE.finditer(source.text), strict=False):
            values = re.findall(r"\w+", match["listed"])
            if match["last"]:
                values = self.between(values[0], match["last"])
            is_counting = values[:2] in (["1", "2"], ["0", "1"])
            if is_counting or (match["set"] and len(values) > 1):
                self.ranges += [
                    (match.start(), letter, values) for letter in re.findall("[a-z]", match["letters"])
                ]

    def between(self, first: str, last: str) -> list[str]:
        last = self.sizes.get(last, last)
        is_known = (first + last).isdecimal() and len(first + last) < 6 and int(last) <= MAX_MEMBERS
        return [str(n) for n in range(int(first), int(last) + 1)] if is_known else []

    def values(self, letter: str, at: int) -> list[str]:
        near = [
            (abs(place - at), values)
            for place, name, values in self.ranges
            if name == letter and abs(place - at) < REACH
        ]
        return min(near)[1] if near else []

    def require(self, characters: int, at: int) -> None:
        self.allowance -= characters
        if self.allowance < 0:
            raise self.source.too_large(at, f"{MAX_WRITTEN:,} characters in its families, written out")

    def members(self, statement: Statement) -> list[Statement]:
        tokens = statement.tokens
        equals = next((n for n, token in enumerate(tokens) if token.text == "="), 0)
        if not equals or not (self.ranges or r"\sum" in flat(tokens)):
            return [statement]
        letters = re.findall(r"_\{?\w?,?([ijklap])\b", flat(tokens[:equals]))
        values = self.values(letters[0], statement.at) if letters else []
        self.require(len(values) * len(flat(tokens)), statement.at)
        copies = [self.put(tokens, letters[0], value) for value in values] or [tokens]
        return [replace(statement, tokens=self.summed(copy, statement.at)) for copy in copies]

    def put(self, tokens: Tokens, letter: str, value: str) -> list[Token]:
        """The tokens with the value in place of the index, wherever the index is in a short subscript."""
        result = []
        for position, token in enumerate(tokens):
            script = token.inner if token.text == GROUP else (token,)
            if position and tokens[position - 1].text == "_" and len(script) < 4:
                separated = [",", *value, ","] if len(value) > 1 and len(script) > 1 else list(value)
                texts = [
                    [Token(c, part.at) for c in separated] if part.text == letter else [part]
                    for part in script
                ]
                result.append(Token(GROUP, token.at, inner=tuple(part for text in texts for part in text)))
            else:
                result.append(
                    token._replace(inner=tuple(self.put(token.inner, letter, value)))
                    if token.inner
                    else token
                )
        return result

    def summed(self, tokens: Tokens, at: int) -> list[Token]:
        """Write out each sum whose range is known. A sum ends at the next plus or minus outside brackets."""
        result = [t._replace(inner=tuple(self.summed(t.inner, at))) if t.inner else t for t in tokens]
        starts = [position for position, token in enumerate(result) if token.text == r"\sum"]
        for start in reversed(starts[:MAX_MEMBERS]):
            limits = {
                flat(result[n : n + 1]): flat(result[n + 1 : n + 2]).strip("{}")
                for n in (start + 3, start + 1)
            }
            letter, _, first = limits.get("_", "").partition("=")
            values = self.between(first, limits.get("^", "")) if first else []
            values = values or (self.values(letter, at) if first in ("", "1") else [])
            body = start + (5 if "^" in limits else 3)
            ends = (
                n
                for n, (t, level) in enumerate(depths(result[body:]))
                if level < 0 or (not level and t.text in ("+", "-", "=", ","))
            )
            end = body + next(ends, len(result))
            if values:
                self.require(len(values) * len(flat(result[body:end])), at)
                terms = [
                    token
                    for value in values
                    for token in (Token("+", at), *self.put(result[body:end], letter, value))
                ]
                result[start:end] = [Token(r"\cdot", at)] * _is_operand(result[:start]) + [
                    Token("(", at),
                    *terms[1:],
                    Token(")", at),
                ]
        return result


def _is_operand(tokens: Tokens) -> bool:
    return bool(tokens) and tokens[-1].text not in ("=", "+", "-", "(", "[", r"\{", ",", "*", "/", r"\cdot")
