"""The left sides of a spec: `dS/dt`, `S'`, `S[i]`, `f(I)`, `S(0)`."""

import re
import unicodedata

from flumath.errors import FormulaError
from flumath.reading.formulas.foreign import refuse_foreign
from flumath.reading.limits import MAX_NAME
from flumath.syntax import spelling

_D = r"(?:d|\\(?:mathrm|text|rm|operatorname)\{d\}|\{\\rmd\})"
_DT = rf"{_D}\{{?t\}}?"
_DERIVATIVES = (
    rf"{_D}(.+)/{_DT}",
    rf"\\[dt]?frac\{{{_D}(.+)\}}\{{{_DT}\}}",
    rf"(?:{_D}/{_DT}|\\[dt]?frac\{{{_D}\}}\{{{_DT}\}})(.+)",
    r"(?:diff|Derivative|D|deriv)\((.+?)(?:,t|,\[t,1\])?\)",
    r"\\dot\{(.+?)\}((?:[_^].+)?)",
    r"\\dot(.+)",
    r"([^']+?)(?:'|\^\{?\\prime\}?|\u0307)((?:_[^']+)?)",
)
_HIGHER = re.compile(r"d\^?\{?[2-9²³].*d\s*t|''|\\ddot|″")


def name_of(text: str) -> str | None:
    """The name that a key gives, or None. `beta[i, j]` is `beta_i_j`, and `I_{k+1}` is `I_k+1`."""
    if len(text) > MAX_NAME:
        return None
    if text.isascii() and text.isidentifier():
        return text
    text = re.sub(r"\[([^\[\]]+)\]", r"_{\1}", spelling.plain(text).strip().strip("$"))
    found = spelling.word_at(text, 0)
    if found and found[2] == len(text) and not found[1] and re.fullmatch(r"[\w+-]+", found[0]):
        return found[0]
    return spelling.canonical(text)


def state_of(text: str) -> str | None:
    """The state that an equation's key names, as `S`, `dS/dt` and `S'` do; otherwise None."""
    if len(text) > MAX_NAME or (text.isascii() and text.isidentifier()):
        return name_of(text)
    if "\u0307" in (dotted := unicodedata.normalize("NFD", text)):  # Ṡ
        text = dotted
    text = spelling.plain(text)
    if higher := _HIGHER.search(text):
        hint = "give the first derivative a name and an equation of its own"
        raise FormulaError("only first derivatives can be read", *higher.span(), hint)
    refuse_foreign(text, key=True)
    bare = re.sub(r"\\(?:left|right|[,;! ])|[\s$&]", "", text).replace("(t)", "")
    for pattern in _DERIVATIVES:
        if match := re.fullmatch(pattern, bare):
            inner = "".join(match.groups())
            return name_of(inner[1:-1] if inner[0] + inner[-1] in ("()", "{}", "[]") else inner)
    return name_of(re.sub(r"\(t\)\s*$", "", text))


def function_of(text: str) -> tuple[str, tuple[str, ...]] | None:
    """A definition's name, and its arguments if it is written `f(S, I)`."""
    match = re.fullmatch(r"((?:[^()]|\(\w+\)\})+)\(([^()]*)\)\s*", text) if "(" in text else None
    name = name_of(match[1] if match else text)
    arguments = [name_of(part) for part in match[2].split(",")] if match else []
    return (name, tuple(filter(None, arguments))) if name and all(arguments) else None
