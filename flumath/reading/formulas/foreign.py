"""Kinds of model that are not systems of ordinary differential equations, recognised so as to be named."""

import re
from collections.abc import Container

from flumath.errors import FormulaError

KINDS = {
    "delay": ("a delay differential equation", "replace the delay by a chain of stages"),
    "fractional": ("a fractional-order equation", "the model of order 1 has the same equilibria"),
    "stochastic": ("a stochastic differential equation", "leave out the noise to analyse the drift"),
    "partial": ("a partial differential equation", "use an indexed family of patches or age groups"),
    "integral": ("an integro-differential equation", "replace the distributed delay by a chain of stages"),
    "discrete": ("a difference equation", "write the model in continuous time"),
}
_ORDER = r"\^\s*[{(]?\s*(?:\\?[a-zA-Zα-ω]|[01]\.\d)"
_SIGNS = {
    "partial": r"\\partial|∂|\\nabla|∇|\b(?:laplacian|Laplacian)\s*\("
    r"|\bd\^?[2²] ?\w+(?: ?/ ?|\}\{)d[xyz]\^?[2²]",
    "integral": r"\\int(?![a-z])|∫|\b(?:integral|integrate|Integral)\s*\(",
}
_KEY_SIGNS = {
    "fractional": rf"(?<![a-zA-Z])[cC]?[Dd]\}}?(?:_\{{[^}}]*\}}|_\w+)?{_ORDER}|^[{{}}_0\s]*\^|[Cc]aputo|ᵅ",
    "partial": r"(?<!iff)(?<!^D)(?<!ative)(?:\([^()]*\bt\b[^()]*,[^()]*\)|\([^()]*,\s*t\s*\))",
    "discrete": r"[({\[]\s*[tn]\s*\+\s*(?:1|dt)\s*[)}\]]|^update\(",
}
_ANYWHERE, _IN_KEY = ({kind: re.compile(x) for kind, x in signs.items()} for signs in (_SIGNS, _KEY_SIGNS))
_NOISE = re.compile(
    r"(?:(?<![a-zA-Z_])d\}? ?|\\dot\s*\{?)(([WB])(?:_?[0-9]+|_\w+|_\{\w+\})?)(?![a-zA-Z])(\(t\))?"
)
_DT = re.compile(r"(?<![a-zA-Z_\\])d\}?t\b")


def refusal(kind: str, start: int, end: int) -> FormulaError:
    what, hint = KINDS[kind]
    return FormulaError(
        f"this is {what}; flumath analyses ordinary differential equations only", start, end, hint
    )


def refuse_foreign(text: str, known: Container[str] = (), key: bool = False) -> None:
    """Raise if the text of a formula, or of an equation's left side, belongs to another kind of model."""
    for kind, pattern in (*(_IN_KEY.items() if key else ()), *_ANYWHERE.items()):
        if match := pattern.search(text):
            raise refusal(kind, *match.span())
    for match in () if key else _NOISE.finditer(text):
        # dB may also be a rate d times the state B, or a parameter.
        unexplained = not any(name in known for name in (match[1], match[2], "d" + match[1], "d" + match[2]))
        if (_DT.search(text) and "dt" not in known) or (unexplained and (match[2] == "W" or match[3])):
            raise refusal("stochastic", *match.span())
