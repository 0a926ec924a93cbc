"""Cut the mathematics into statements, `a = b = c`, joining the lines of one that is continued."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from flumath.importing.paper.displays import Display, Row, displays
from flumath.importing.paper.names import letter_run
from flumath.importing.paper.source import Source
from flumath.importing.paper.tokens import GAP, UPRIGHT, WORDS, bracket_balance, depths, flat, split
from flumath.syntax.scanner import Token
from flumath.syntax.tex import ROW

_IMPLICATIONS = "Rightarrow Longrightarrow Leftrightarrow Longleftrightarrow implies iff therefore forall"
_STOPS = {",", ";", WORDS, *(f"\\{word}" for word in _IMPLICATIONS.split())}
_RELATIONS = {"=", "<", r"\in"}
_OPERATORS = {*_RELATIONS, "+", "-", "/", "*", r"\cdot", r"\pm"}
_BARE_WORDS = ("and", "where", "with", "for")
_NEXT_DISPLAY = "$$"
JOINED = "two parts with no sign between them were read as a product"
MAX_STATEMENTS, MAX_CHARACTERS = 20_000, 1_000_000  # of mathematics, in the whole paper
MAX_JOINED = 20_000  # tokens of one statement


@dataclass(eq=False)
class Statement:
    tokens: list[Token]
    display: Display
    line: int
    number: str = ""
    label: str = ""
    doubtful: bool = False  # two parts with no operator between them were joined
    listed: bool = False  # more values follow, as in `a = 0.1, 0.2`

    @property
    def at(self) -> int:
        return self.tokens[0].at

    @cached_property
    def sides(self) -> list[list[Token]]:
        """The expressions that are stated to be equal: the sides up to the first inequality."""
        return split(split(self.tokens, "<")[0], "=")

    @property
    def place(self) -> str:
        return f"line {self.line}" + (f", ({self.number})" if self.number else "")


def statements(source: Source) -> list[Statement]:
    found: list[Statement] = []
    previous_end, separator, unclosed, characters = 0, ";", 0, 0
    for display in displays(source):
        is_adjacent = not display.inline and not source.text[previous_end : display.start].strip()
        separator = _NEXT_DISPLAY if is_adjacent and separator not in _STOPS else ";"
        previous_end, characters = display.end, characters + display.end - display.start
        if len(found) > MAX_STATEMENTS or characters > MAX_CHARACTERS:
            raise source.too_large(
                display.start, f"{MAX_STATEMENTS:,} formulas or {MAX_CHARACTERS:,} characters of them"
            )
        for row in display.rows:
            for tokens, after in _fragments(row):
                if not tokens:
                    is_stronger = after in _STOPS or separator not in (*_STOPS, ROW, _NEXT_DISPLAY)
                    separator = after if is_stronger else separator
                    continue
                new = Statement(tokens, display, source.line(tokens[0].at), row.number, row.label)
                if not (found and _joined(found[-1], new, separator, unclosed > 0)):
                    found.append(new)
                    unclosed = 0
                unclosed += bracket_balance(tokens)
                separator = after
    return found


def _joined(last: Statement, new: Statement, separator: str, in_bracket: bool) -> bool:
    """Append `new` to `last` if it continues it."""
    first = new.tokens[0].text
    has_relation = any(token.text in _RELATIONS for token in new.tokens)
    follows_equation = any(token.text == "=" for token in last.tokens[:200])
    is_open = _is_open(last.tokens)
    # A sign with no `=` after it cannot begin a statement, even if the line before ended in a comma.
    joins = first in _OPERATORS and not (first == "-" and has_relation)
    if separator in _STOPS:
        is_number = flat(new.tokens).lstrip("-").replace(".", "").isdigit()
        last.listed |= separator == "," and (is_number or first == r"\dots")
        joins = joins and last.display is new.display and follows_equation and not is_number
        if in_bracket and separator == "," and not has_relation:  # a vector, continued on the next line
            new.tokens.insert(0, Token(",", new.at))
            joins = True
    elif is_open or in_bracket:
        joins |= not has_relation or (is_open and last.tokens[-1].text == "=")
    elif not joins and not has_relation and follows_equation and separator != _NEXT_DISPLAY:
        is_comment = any(token.text in (UPRIGHT, r"\dots") for token in new.tokens[:2])
        joins = not is_comment
        last.doubtful |= joins
    if not joins or len(last.tokens) > MAX_JOINED:
        return False
    repeats_sign = is_open and first == last.tokens[-1].text and separator in (ROW, _NEXT_DISPLAY)
    last.tokens += new.tokens[1:] if repeats_sign else new.tokens
    last.number, last.label = last.number or new.number, last.label or new.label
    return True


def _is_open(tokens: list[Token]) -> bool:
    return bool(tokens) and tokens[-1].text in _OPERATORS and flat(tokens[-2:]) != "^*"


def _fragments(row: Row) -> Iterator[tuple[list[Token], str]]:
    """The parts of a row between separators, each with the separator that follows it."""
    part: list[Token] = []
    tokens, skip = row.tokens, 0
    for position, (token, depth) in enumerate(depths(tokens)):
        if position < skip:
            continue
        ahead = [t for t in tokens[position + 1 : position + 5] if t.text not in ("&", GAP)]
        following = tokens[position + 1] if position + 1 < len(tokens) else Token(ROW)
        text = token.text
        if (
            text.isalpha()
            and (token.spaced or not part)
            and (word := letter_run(tokens, position)) in _BARE_WORDS
        ):
            text, skip = WORDS, position + len(word)
        elif text == "." and following.text in (ROW, ";", GAP, "&", WORDS):
            text = ";"
        if text in ("&", GAP):
            if depth > 0 or _is_open(part) or (ahead and ahead[0].text in _OPERATORS - {"-"}):
                continue
        elif (
            text not in _STOPS
            or not (text == ";" or following.text == ROW or depth <= 0)
            or _belongs(part, token, following)
        ):
            part.append(token)
            continue
        yield part, text
        part = []
    yield part, ROW


def _belongs(part: list[Token], token: Token, following: Token) -> bool:
    """Whether what would be a separator is inside a number, or stands where an operand must."""
    if token.text == ",":
        return bool(part) and part[-1].text.isdigit() and following.text.isdigit() and not following.spaced
    scales = re.match(r"(?i)\\?%|million|billion|thousand|to\b", token.words)
    return token.text == WORDS and (_is_open(part) or bool(scales))
