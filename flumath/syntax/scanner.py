r"""The one scanner of TeX. It cuts text into commands and characters, each in its usual spelling.

>>> [token.text for token in scan(r"\left( \dfrac\mu2 \right) ≤ x²")]
['(', '\\frac', '\\mu', '2', ')', '\\le', 'x', '^', '{', '2', '}']
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from flumath.errors import FormulaError
from flumath.syntax.tex import ASIDES, ROW, SIZES, STYLES, SYNONYMS, USUAL_CHARACTER

LOWERED, RAISED = "₀-₉ₐ-ₜᵢ-ᵪⱼ", "⁰¹²³⁴-⁹"  # Unicode's subscripts and raised digits, as character classes
_TOKEN = re.compile(
    r"(?P<row>\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?)|\\[A-Za-z]+|\\.|(?P<dots>\.\.\.+)|:=|=:|<=|>="
    rf"|_?(?P<lowered>[{LOWERED}]+)|(?P<raised>[⁺⁻]?(?:[{RAISED}]+|ⁿ)|[⁺⁻])|\S",
    re.S,
)
_AFTER_SIZE = re.compile(r"(?:\s*(?:\.|(\|)))?")
_OPTIONS = re.compile(r"\*?\s*(?:\[[^]]{0,80}\])?")
_ARGUMENT = re.compile(r"\s*(\\[A-Za-z]+|\\?.|)", re.S)
_BRACE = re.compile(r"\\.|[{}]", re.S)
_WITH_WORDS = (r"\begin", r"\end", r"\label", r"\tag", r"\hspace")


class Token(NamedTuple):
    text: str  # a character or a command
    at: int = 0  # where it starts in the source
    end: int = 0
    spaced: bool = False  # white space comes before it
    words: str = ""  # the argument of \begin, \end, \label, \tag or \hspace; after ^ or _, a Unicode script
    inner: tuple["Token", ...] = ()  # for a reader that nests tokens


def token_at(text: str, at: int) -> Token | None:
    """The first token from this place on. Its text is empty if it changes only how the formula looks."""
    if not (match := _TOKEN.search(text, at)):
        return None
    found, end, words = USUAL_CHARACTER.get(match[0], match[0]), match.end(), ""
    found = ROW if match["row"] else r"\dots" if match["dots"] else SYNONYMS.get(found, found)
    if script := match["lowered"] or match["raised"]:
        found = "_" if match["lowered"] else "^"
        words = unicodedata.normalize("NFKC", script).replace("−", "-")
    elif found in SIZES and (after := _AFTER_SIZE.match(text, end)):
        bar = {r"\left": r"\lvert", r"\right": r"\rvert"}.get(found, "|")
        found, end = bar if after[1] else "", after.end()
    elif found in STYLES:
        found = ""
    elif found in ASIDES:
        found, end = "", words_at(text, end)[1]
    elif found in _WITH_WORDS:
        words, end = words_at(text, end)
    return Token(found, match.start(), end, match.start() > at, words)


def scan(text: str) -> Iterator[Token]:
    """Every token that is printed, with `x²` as `x^{2}`."""
    at = 0
    while token := token_at(text, at):
        at = token.end
        if token.text:
            yield token
        if token.words and token.text in ("^", "_"):
            yield from (Token(character, token.at, at) for character in f"{{{token.words}}}")


def argument_at(text: str, at: int) -> tuple[str, int]:
    """The text of a command's argument, and where it ends. Without braces it is one character or command."""
    first = _ARGUMENT.match(text, at)
    assert first
    if first[1] != "{":
        return first[1], first.end()
    depth = 1
    for brace in _BRACE.finditer(text, first.end()):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if depth == 0:
            return text[first.end() : brace.start()], brace.end()
    raise FormulaError("this `{` is never closed", *first.span(1))


def words_at(text: str, at: int) -> tuple[str, int]:
    r"""The argument of a command that may have a star or an option: `\tag*{1}`, `\cite[p. 2]{x}`."""
    options = _OPTIONS.match(text, at)
    return argument_at(text, options.end() if options else at)


def written(*texts: str) -> str:
    """Tokens as TeX again. A space follows a command, and there is no other."""
    return "".join(f"{text} " if text[1:].isalpha() else text for text in texts)
