"""How R, MATLAB, Python, Maple and Mathematica spell what a formula may hold, and what it may not."""

import re

from flumath.errors import FormulaError
from flumath.syntax.meaning import FUNCTIONS
from flumath.syntax.spelling import LETTER_NAMES

FUNCTION_SYNONYMS = {
    **{name.title(): name for name in FUNCTIONS},
    **dict.fromkeys(("arctan", "ArcTan"), "atan"),
    **dict.fromkeys(("pmin", "fmin", "minimum"), "min"),
    **dict.fromkeys(("pmax", "fmax", "maximum"), "max"),
    **dict.fromkeys(("pow", "power", "Power"), "pow"),
    "fabs": "abs",
}
OTHER_FUNCTIONS = re.compile(
    "(?i)sinh|cosh|arc(sin|cos|tan)|a(sin|cos)|sec|csc|cot|log_?(10|2|1p)|erfc?|heaviside|(unit)?step|sign|sgn"
    "|floor|ceil(ing)?|round|mod|prod|if|ifelse|piecewise|diff|derivative|rand(om|n)?|exp(m1|it)?|sqrt|log|ln"
    "|abs|min|max|sin|cos|boole|which|where|clip|plogis|sigmoid|interp(1|olate)?|approx(fun)?|zeros|dot|total"
)
"""Common functions that flumath lacks. Before a bracket they must not pass for factors."""
KNOWN_FUNCTIONS = "the functions are exp, log, sqrt, sin, cos, tan, tanh, atan, abs, min and max"
PREFIX = re.compile(
    r"(?:(?P<library>j?np|numpy|math|sp|sympy)|p|pars?|para?ms?|parameters|self)\.(?=[^\W\d])"
)
"""What may stand before a name and a dot without changing the name: `np.exp`, `params.beta`."""

_LETTERS = {  # Mathematica's names for them
    "Capital" * letter.isupper() + name.title(): letter for letter, name in LETTER_NAMES.items()
}
_LETTERS |= {f"Curly{name}": _LETTERS[name] for name in ("Epsilon", "Theta", "Kappa", "Rho", "Phi")}
_NAMED_LETTER = rf"\\\[({'|'.join(_LETTERS)})\]"
_REWRITES = [
    (re.compile(pattern), new)
    for pattern, new in (
        (rf"(?<!\w)(?:\w*+{_NAMED_LETTER})+\w*", None),
        (r"Subscript\[ *(\w+), *([\w, ]+)\]", r"\1[\2]"),
        (r"(?<!\w)(\w++)\[\[([\d, ]+)\]\]", r"\1[\2]"),
        (r"""(?<!\w)\w++\[\[?(["'])([\w.]+)\1\](?:\](?<=["']\]\]))?""", r"\2"),  # parms["beta"]
        (r"(?<![\w\\$])\w++\$(?=[^\W\d](?:[^$]|\b\$\b)*$)", ""),  # parms$beta
        (r"(?<![\w.])([\d.]++)\*\^", r"\1e"),  # 1.5*^-3
        (r"(?<=[-+*/(] )\.\.\.(?= *\n)|\.\.\.(?= *\n *[-+*/])|\\(?=\n)(?<!\\\\)", ""),  # a continued line
        (r"(?<![\w.])(\d{1,3})_(\d{3})(?:_(\d{3}))?(?:_(\d{3}))?(?!\w)", r"\1\2\3\4"),  # 100_000
        (r":\s*$", ""),  # Maple's end of a statement
    )
]
_STATEMENT = r"(?:function|def|return|end|with|list|for|if|else|global|import|syms|dim)\b"
_IN_FORMULA = re.compile(
    rf"[\n;] *({_STATEMENT}|\}}\)?\s*$)|^\s*(?P<function>function *\(|@\(|lambda \w+ *[:,]|\w+ *->)"
)
_LONE_WORD = re.compile(r"\w\*\w.*[\w)] *\n\s*([^\W\d]\w+) *(?:$|\n)", re.DOTALL)  # as XPP's `done`
_IN_KEY = re.compile(rf"\s*({_STATEMENT}[ (\[]|\S+ *,[\w, ]+$|[\w()\[\]]+ [-+*/]$)")


def usual_spelling(text: str) -> str:
    r"""The text with `\[Beta]` as β, `parms$beta` as beta, and so on. Spaces keep the rest in its place."""
    for pattern, new in _REWRITES:

        def padded(match: re.Match[str], new: str | None = new) -> str:
            if new is None:
                return re.sub(_NAMED_LETTER, lambda named: _LETTERS[named[1]], match[0]).rjust(len(match[0]))
            return match.expand(new).rjust(len(match[0]))

        text = pattern.sub(padded, text)
    return text


def refuse_program(text: str, key: bool = False) -> None:
    """Raise if a formula, or an equation's left side, holds the code that surrounds a program's equations."""
    if not (match := _IN_KEY.match(text) if key else _IN_FORMULA.search(text) or _LONE_WORD.search(text)):
        return
    if match.lastgroup == "function":
        hint = "put the arguments on the left, as in `f(t): formula` under `definitions`; "
        hint += "of the function for the whole model, keep only the equations"
        raise FormulaError("this is a program's way to define a function", *match.span("function"), hint)
    hint = "delete it, and keep only the lines that give a derivative or a definition"
    raise FormulaError("this is a line of a program, not an equation", *match.span(1), hint)
