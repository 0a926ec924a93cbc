"""Find the mathematics in a manuscript, row by row, with the numbers that it is printed with."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from flumath.importing.draft import Unreadable
from flumath.importing.paper.names import FUNCTIONS
from flumath.importing.paper.source import Source
from flumath.importing.paper.tokens import GAP, LABEL, TAG, UNNUMBERED, WORDS, flat, split, tokenise
from flumath.syntax.scanner import Token
from flumath.syntax.spelling import GREEK_NAMES
from flumath.syntax.tex import ROW

MAX_DISPLAY = 300_000
_BY_ROW = "align|alignat|flalign|eqnarray|gather|IEEEeqnarray|numcases|subnumcases|empheq"
_WHOLE = "equation|multline|dmath"
_BARE = "displaymath|math|aligned|cases|split"
_OPENING = re.compile(
    rf"\\begin\s*\{{(?P<environment>(?:{_BY_ROW}|{_WHOLE}|{_BARE})\*?)\}}|\$\$|\$|\\[\[(]"
    r"|(?P<counter>\\(?:begin|end)\{subequations\}|\\(?:section|chapter)\s*[{[]|\\appendix|\\setcounter\{equation\}\{\d{1,4}\})"
    r"|\\."
)
_CLOSING = {"$$": r"\$\$", r"\[": r"(?<!\\)\\\]", r"\(": r"\\\)", "$": r"(?<!\\)\$|\n[ \t]*\n"}
_NUMBER = r"\(((?:[A-Z]\.?)?[1-9]\d{0,2}(?:\.\d{1,2}){0,2}[a-z]?)\)"
_NUMBER_AFTER = re.compile(rf"(?:[\s.,…]|\\l?dots|\{{\}}){{0,80}}+{_NUMBER}[ \t]*(?:\n|$)")
_DERIVATIVE = (
    r"(?:d[^\W\d]\w{0,20}(?:\(t\))? ?/ ?dt|[^\W\d]\w{0,20}'(?:\(t\))?"
    r"|\\d?frac\{d[^=\n]{1,40}|\\dot[ {][^=\n]{1,30})"
)
# A new equation on a new line of the source, where the author left out the `\\`.
_UNBROKEN = re.compile(
    rf"(?<=[\w)\]}}])(?<!dt\}})\s"
    rf"(?=(?:(?<=\n)|[ \t]{{0,40}}\n)[ \t]{{0,80}}(?:{_DERIVATIVE}|[A-Z](?:_\w)?) ?=)"
)
_PLAIN_LINE = re.compile(
    rf"(?m)^[ \t]*(?:[-*] +)?`?((?:{_DERIVATIVE}|[^\W\d][\w()]{{0,20}}) *&?= *[^\n`]+)`?[ \t]*$"
)
_PLAIN_CLAUSE = re.compile(  # "where N = S + I + R."
    r"\b(?:where|with|is|by) ([^\W\d]\w{0,8}(?:\(t\))? ?= ?(?:\w*[^\W\d]|\()"
    r"[\w ()+*/^−,-]{2,300}?)(?=[.;](?:\s|$)|,?\n)"
)
_PLAIN_VALUE = re.compile(r"(?<![\w\\^{/*+-])([^\W\d]\w{0,12}(?:\{\w{1,8}\})?(?:\(0\))?) ?= ?\.?\d")
_VALUE = re.compile(
    r"[ ~]?= ?\.?\d(?:[\d/×^{}()*⁰¹²³⁴-⁹⁻%–−-]|[.,]\d|[eE][-−+]?\d| ?[×x] ?10| (?:to|million) )*"
)


@dataclass
class Row:
    tokens: list[Token]
    number: str = ""
    label: str = ""


@dataclass(eq=False)
class Display:
    start: int
    end: int
    inline: bool
    plain: bool = False  # typed without TeX, so that `beta` is one name
    rows: list[Row] = field(default_factory=list)


class _Counter:
    """LaTeX's equation counter, for the standard classes."""

    def __init__(self, text: str) -> None:
        within = re.search(r"\\(?:numberwithin|counterwithin)\{equation\}\{(section|chapter)\}", text)
        self.within = within[1] if within else "chapter" if "\\chapter{" in text else ""
        self.part, self.equation, self.in_appendix = 0, 0, False
        self.letter: int | None = None

    def see(self, command: str) -> None:
        if command.endswith("{subequations}"):
            self.letter = 0 if command.startswith(r"\begin") else None
            self.equation += self.letter == 0
        elif command.startswith(r"\setcounter"):
            self.equation = int(re.sub(r"\D", "", command))
        elif command == r"\appendix":
            self.part, self.in_appendix = 0, True
        elif self.within and command.startswith("\\" + self.within):
            self.part, self.equation = self.part + 1, 0

    def next(self) -> str:
        if self.letter is None:
            self.equation += 1
        else:
            self.letter += 1
        part = chr(64 + self.part % 27) if self.in_appendix else str(self.part)
        letter = chr(96 + self.letter % 27) if self.letter else ""
        return f"{part}.{self.equation}{letter}" if self.within else f"{self.equation}{letter}"


def displays(source: Source) -> Iterator[Display]:
    text, at, prose = source.text, 0, 0
    counter = _Counter(text)
    unclosed: set[str] = set()
    while opening := _OPENING.search(text, at):
        at, name = opening.end(), opening["environment"]
        if opening["counter"]:
            counter.see(opening[0])
        pattern = rf"\\end\s*\{{{re.escape(name)}\}}" if name else _CLOSING.get(opening[0])
        if pattern is None or pattern in unclosed:
            continue
        closing = re.compile(pattern).search(text, at)
        if closing is None:
            unclosed.add(pattern)
            if opening[0] != "$":
                source.remarks.append(
                    f"line {source.line(at)}: {opening[0]} is never closed, and was not read."
                )
        if closing is None or not closing[0].strip():
            continue
        yield from _in_prose(source, prose, opening.start())
        display = Display(opening.start(), closing.end(), inline=opening[0] in ("$", r"\("))
        start, end = (opening.start(), closing.end()) if name else (at, closing.start())
        at = closing.end()
        if opening[0] == "$" and (value := _VALUE.match(text, at)):  # $\beta$ = 0.3
            end = at = display.end = value.end()
        _fill(display, source, start, end)
        _number(display, source, (name or "") if source.is_tex else "", counter)
        prose = at
        yield display
    yield from _in_prose(source, prose, len(text))


def _in_prose(source: Source, start: int, end: int) -> Iterator[Display]:
    """Equations on lines of their own, and values such as `β = 0.3`, written without dollars."""
    spans = []
    if not source.is_tex:
        for line in _PLAIN_LINE.finditer(source.text, start, end):
            is_whole = source.text[line.end() : line.end() + 1] in ("", "\n")
            if is_whole and not re.search(
                r"[a-z]{2} [a-z]{2,} [a-z]{2}|= *(?:the|is) ", line[1].split("#")[0]
            ):
                spans.append((line.start(1), line.start(1) + len(line[1].split("#")[0]), False))
    lines = {source.line(span[0]) for span in spans}
    for clause in () if source.is_tex else _PLAIN_CLAUSE.finditer(source.text, start, end):
        words = set(re.findall(r"\b[a-z]{2,}\b", clause[1]))
        if words <= {*GREEK_NAMES, *FUNCTIONS} and source.line(clause.start()) not in lines:
            spans.append((*clause.span(1), True))
    for match in _PLAIN_VALUE.finditer(source.text, start, end):
        if (value := _VALUE.match(source.text, match.end(1), end)) and source.line(
            match.start()
        ) not in lines:
            spans.append((match.start(), value.end(), True))
    for first, last, inline in sorted(spans):
        display = Display(first, last, inline, plain="\\" not in source.text[first:last])
        _fill(display, source, first, last)
        _number(display, source, "", None)
        yield display


def _fill(display: Display, source: Source, start: int, end: int) -> None:
    text = source.text[start:end]
    if len(text) > MAX_DISPLAY:
        raise source.too_large(start, f"{MAX_DISPLAY:,} characters in one display")
    if not source.is_tex:
        text = re.sub(r"(?<![\\\d])(?<!\d )%.*", lambda match: " " * len(match[0]), text)
        # Markdown eats a backslash, so authors write one or four where TeX wants two.
        text = re.sub(r"\\{3,4}(?=\s)|(?<!\\)\\(?: *\n)", lambda match: ROW.ljust(len(match[0])), text)
    try:
        tokens = tokenise(text if display.inline else _UNBROKEN.sub(";", text), start)
    except Unreadable as error:
        source.remarks.append(f"line {source.line(start)}: a formula was not read: {error}.")
        return
    display.rows = [Row([])]
    for token in tokens:
        if token.text == ROW:
            display.rows.append(Row([]))
        else:
            display.rows[-1].tokens.append(token)


def _number(display: Display, source: Source, environment: str, counter: _Counter | None) -> None:
    """A row has its own number if it is given one, and otherwise that of the next row to have one."""
    text = source.text[display.start : display.end]
    by_row = re.fullmatch(_BY_ROW, environment) and not re.search(
        r"\\begin\{(split|aligned|cases|array)", text
    )
    is_unnumbered = re.search(r"\\(tag|nonumber|notag)", text)
    for row in display.rows:
        marks = {token.text: token.words for token in row.tokens if token.text in (TAG, LABEL, UNNUMBERED)}
        row.tokens = [token for token in row.tokens if token.text not in marks]
        row.label = marks.get(LABEL, "")
        row.number = marks.get(TAG, "").strip("() ") or _typed_number(row, display, source)
        is_last = row is display.rows[-1]
        is_counted = UNNUMBERED not in marks if by_row else is_last and not is_unnumbered
        if counter and is_counted and not row.number and re.fullmatch(f"{_BY_ROW}|{_WHOLE}", environment):
            row.number = counter.next()
    after = _NUMBER_AFTER.match(source.text, display.end)
    number = after[1] if after else ""
    label = next((row.label for row in display.rows if row.label), "")
    for row in reversed(display.rows):
        number = row.number = row.number or number
        row.label = row.label or ("" if by_row else label)


def _typed_number(row: Row, display: Display, source: Source) -> str:
    r"""Take `\quad (2.7)` off the end of a row."""
    tokens = row.tokens[:-1] if row.tokens and row.tokens[-1].text == ";" else row.tokens
    if tokens and tokens[-1].text == WORDS and (match := re.fullmatch(_NUMBER, tokens[-1].words)):
        return match[1]
    opening = max((n for n, token in enumerate(tokens) if token.text == "("), default=0)
    match = re.fullmatch(_NUMBER, flat(tokens[opening:]))
    if not match or display.inline:
        return ""
    before = tokens[opening - 1].text if opening else GAP
    is_set_off = before in (GAP, "&", ",", ";", ".", r"\dots", r"\eqno")
    has_operand = before not in ("=", "+", "-", "/", "*", r"\cdot", "^") and len(split(tokens, "=")) > 1
    if not (is_set_off or (tokens[opening].spaced and has_operand and not before.isdigit())):
        return ""
    while opening and tokens[opening - 1].text in (GAP, ".", r"\dots", r"\eqno"):
        opening -= 1
    row.tokens = [*tokens[:opening], *row.tokens[len(tokens) :]]
    return match[1]
