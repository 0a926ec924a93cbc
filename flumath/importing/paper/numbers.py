"""A value as it is printed in a table or a sentence: with units, separators, a source or a range."""

import re

from flumath.importing.draft import Unreadable
from flumath.importing.paper.formulas import meaning, read_formula
from flumath.importing.paper.names import Lexicon
from flumath.importing.paper.tokens import GROUP, UPRIGHT, WORDS, Tokens, flat, tokenise
from flumath.syntax.scanner import Token
from flumath.syntax.tree import Node, names_in

_UNIT = re.compile(
    r"(?i)(per|da?ys?|d|years?|yrs?|y|weeks?|wks?|months?|hours?|hrs?|h|ml|cells?|persons?|people|individuals?|"
    r"humans?|mosquito\w*|bites?|virions?|copies|time|unit\w*|fixed|assumed|estimated|fitted)\b"
)
_TIME_UNIT = re.compile(r"(?i)(?<![a-z])(day|week|month|year|yr|hour)s?(?![a-z])")
_SCALES = {"%": "/100", "thousand": "*10^{3}", "million": "*10^{6}", "billion": "*10^{9}"}
_AFTER_VALUE = re.compile(  # a word, a command, or a range or a source in brackets
    r"(?<![\\A-Za-z])(?![eE][-+]?\d)[^\W\d]|\\(?!frac|cdot)|[\0%,;]"
    r"|(?<=[\d})]) ?(\[|\((?=[^()]*([-,%]|[a-z]{2}))|\^\{?\*)"
)
_PLAIN_NUMBER = r"\d[\d.]*(?:[eE]-?\d+|\\cdot 10\^\{?-?\d+\}?)?"


def time_units(text: str) -> list[str]:
    return [unit.lower().replace("yr", "year") for unit in _TIME_UNIT.findall(text)]


def is_numeric(tokens: Tokens) -> bool:
    """Whether this is a number, perhaps with a unit: `2 day` is not a product of d, a and y."""
    text = _text(tokens)
    letters = re.search(r"(?<![\\A-Za-z])(?![eE][-+]? ?\d|x ?10)[^\W\d]|\\(?!frac|cdot|pm)[A-Za-z]", text)
    if not re.search(r"\d", text[: letters.start() if letters else None]):
        return False
    unit = _UNIT.match(text, letters.start()) if letters else None
    return (
        not letters
        or bool(unit and (len(unit[0]) > 1 or text[unit.end() :].strip() == "^{-1}"))
        or text[letters.start() - 1] == "\0"
    )


def read_value(tokens: Tokens) -> tuple[Node, list[str]]:
    """The value, and the choices made in reading it. In a table, any words after it are its unit."""
    doubts = []
    text = re.sub(r"\^\{([\d.]+)\}/_\{([\d.]+)\}", r"\1/\2", _text(tokens)).strip()
    text = re.sub(r"(?<=\d) ?[xX] ?(?=10 ?[-^])", r"\\cdot ", text)
    text = re.sub(r"(?<=\d) ?\0?[eE] ?([-+]?) ?(?=\d)", r"e\1", text)
    text = re.sub(r"^\(([\d.]+) ?\0?[a-z]+ ?\) ?\^\{-1\}", r"1/\1", text)  # (5 days)^{-1}
    text, lowered = re.subn(r"(?<=\\cdot )\s?10-(\d+)", r"10^{-\1}", text)
    doubts += ["the number after 10 was read as its exponent"] * lowered
    text = re.sub(r"(?<![\d.])\d{1,3}(?: \d{3})+(?!\d)", lambda match: match[0].replace(" ", ""), text)
    if re.search(r"(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])", text):
        doubts += ["the comma was read as separating thousands"] * (
            text.count(",") == 1 and not re.search(",000", text)
        )
        text = re.sub(r"(?<=\d),(?=\d{3})", "", text)
    elif re.match(r"0,\d+(?![\d,.])", text):
        doubts.append("the comma was read as a decimal point")
        text = text.replace(",", ".", 1)
    if re.match(rf"[\[(]? ?{_PLAIN_NUMBER} ?(-+|—|,|\0?to\b) ?\d", text):
        raise Unreadable("it is a range or a list")
    end = match.start() if (match := _AFTER_VALUE.search(text)) else len(text)
    value, rest = text[:end].rstrip(" /(.*"), text[end:].lstrip("\0 ")
    if scale := next((factor for word, factor in _SCALES.items() if rest.lstrip("\\").startswith(word)), ""):
        value = f"({value}){scale}"
    if per := re.match(r"per ([\d,]{3,9}|thousand|million)", rest):  # 12 per 1000
        value = (
            f"({value})/(1{_SCALES[per[1]]})" if per[1] in _SCALES else f"({value})/{per[1].replace(',', '')}"
        )
    if re.match(r"(to|or)\b|[kKM]\b|[xX] ?\d", rest) or value.count("{") != value.count("}"):
        raise Unreadable("it is not one plain number")
    if re.match(r"\\(?!pm)[A-Za-z]|[A-Zα-ω](?![A-Za-z])", rest):
        raise Unreadable("it is a formula")
    node = read_formula(tokenise(value), Lexicon()).node
    if names_in(node) or not getattr(meaning(node), "is_number", False):
        raise Unreadable("it is not a number")
    return node, doubts


def _text(tokens: Tokens) -> str:
    """TeX again, with spaces kept and a null character before prose."""

    def one(token: Token) -> str:
        if token.text in (WORDS, UPRIGHT):
            return f"\0{token.words} " if token.words != "E" else "e"
        return " " * token.spaced + (f"{{{_text(token.inner)}}}" if token.text == GROUP else flat([token]))

    return re.sub(" +", " ", "".join(map(one, tokens)))
