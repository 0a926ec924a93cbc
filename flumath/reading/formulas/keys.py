"""The left sides of a spec: `dS/dt`, `S'`, `S[i]`, `f(I)`, `S(0)`."""

import re
import unicodedata

from flumath.errors import FormulaError
from flumath.reading.formulas.foreign import refuse_foreign
from flumath.reading.formulas.programs import refuse_program, usual_spelling
from flumath.reading.limits import MAX_NAME
from flumath.syntax import spelling

_D = r"(?:d|\\(?:mathrm|text|rm|operatorname)\{d\}|\{\\rmd\})"
_DT = rf"(?:{_D}[{{(]?t[}})]?|\({_D}t\))"
_DERIVATIVES = (
    rf"(?:{_D}(.+)|\({_D}(.+)\))/{_DT}",
    rf"\\[dt]?frac\{{{_D}(.+)\}}\{{{_DT}\}}",
    rf"(?:{_D}/{_DT}|\({_D}/{_DT}\)|\\[dt]?frac\{{{_D}\}}\{{{_DT}\}})(.+)",
    r"(?:(?:sp\.|sympy\.)?(?:[dD]iff|Derivative)|Dt?|der|deriv)[(\[](.+?)(?:,t(?:,1)?|,[\[{]t,1[\]}])?[)\]]",
    r"(.+)\.diff",
    r"Derivative\[1\](.+)",
    r"\\dot\{(.+?)\}((?:[_^].+)?)",
    r"\\dot(.+)",
    r"([^']+?)(?:'|\^\{?\\prime\}?|\u0307)(_[^']+|\[[\d,i-k]+\]|\(\d+\))?",
)
_HIGHER = re.compile(r"d\^?\{?[2-9²³].*d\s*t|''|\\ddot|″|, *[{\[]?t *[,$] *[t2-9]|Derivative\[[2-9]")
_OTHER_TIME = re.compile(
    r"(?:/\(?|\}\{)d(?!\(?t\b)\\?\w+|^(?:diff|D)[(\[].*,(?!t\b)[^\W\d]\w*[)\]]$|'[(\[][^\W\d]\w*[)\]]$"
)


def name_of(text: str) -> str | None:
    """The name that a key gives, or None.

    `beta[i, j]` is `beta_i_j`, `y(2)` is `y_2`, `n.ill` is `n_ill`, and `I_{k+1}` is `I_k+1`.
    """
    if len(text) > MAX_NAME:
        return None
    if text.isascii() and text.isidentifier():
        return text
    text = spelling.plain(usual_spelling(text)).strip().strip("$")
    text = re.sub(r"(?<=\w)\(([\d, ]+)\)$", r"[\1]", re.sub(r"(?<=\w)\.(?=\w)", "_", text))
    text = re.sub(r"\[([^\[\]]+)\]", r"_{\1}", text)
    text = re.sub(r"^([α-ωΑ-Ω])(?=[a-zA-Z])", lambda letter: spelling.spelled(letter[0]), text)  # βh_1
    found = spelling.word_at(text, 0)
    if found and found[2] == len(text) and not found[1] and re.fullmatch(r"[\w+-]+", found[0]):
        return found[0]
    return spelling.canonical(text)


def state_of(text: str) -> tuple[str | None, bool]:
    """The state that an equation's key names, if any, and whether the key is a derivative, as `S'` is."""
    if len(text) > MAX_NAME or (text.isascii() and text.isidentifier()):
        return name_of(text), False
    if "\u0307" in (dotted := unicodedata.normalize("NFD", text)):  # Ṡ
        text = dotted
    text = spelling.plain(usual_spelling(text))
    if higher := _HIGHER.search(text):
        hint = "give the first derivative a name and an equation of its own"
        raise FormulaError("only first derivatives can be read", *higher.span(), hint)
    refuse_program(text, key=True)
    refuse_foreign(text, key=True)
    bare = re.sub(r"\\(?:left|right|[,;! ])|[\s$&]", "", text)
    # Where time is in round brackets, [t] is a subscript.
    bare = bare.replace("(t)", "") if re.search(r"(?<!/d)\(t\)", bare) else re.sub(r"\[t\](?=$|,t)", "", bare)
    for pattern in _DERIVATIVES:
        if match := re.fullmatch(pattern, bare):
            inner = "".join(filter(None, match.groups()))
            if name := name_of(inner[1:-1] if inner[0] + inner[-1] in ("()", "{}", "[]") else inner):
                return name, True
    if _OTHER_TIME.search(bare):
        raise FormulaError("this derivative is not with respect to t", 0, len(text), "call time t")
    # MATLAB's column, dydt(2, 1) or dydt(2, :), is a vector.
    text = re.sub(r"(?<=\d), *[1:]\)$", ")", re.sub(r"\(t\)\s*$", "", text))
    return name_of(text), bare.startswith(("deriv(", "diff(", "D(", "D[")) and not name_of(text)


def function_of(text: str) -> tuple[str, tuple[str, ...]] | None:
    """A definition's name, and its arguments if it is written `f(S, I)` or, as in Mathematica, `f[x_]`."""
    if patterns := re.fullmatch(r"(.+)\[(\w+_(?:, *\w+_)*)\]", usual_spelling(text)):
        text = f"{patterns[1]}({patterns[2].replace('_', '')})"
    match = re.fullmatch(r"((?:[^()]|\(\w+\)\})+)\(([^()]*)\)\s*", text) if "(" in text else None
    name = name_of(match[1] if match else text)
    arguments = [name_of(part) for part in match[2].split(",")] if match else []
    return (name, tuple(filter(None, arguments))) if name and all(arguments) else None
