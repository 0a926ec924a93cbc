"""Symbols, numbers and formulas in LaTeX."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from sympy import Basic, Dummy, Expr, MatrixBase, Symbol, Tuple
from sympy.core.function import AppliedUndef

from flumath.algebra.printing import Layout, Term, is_root, natural
from flumath.syntax.tex import FUNCTIONS, GREEK

_GREEK = "|".join(sorted(GREEK, key=len, reverse=True))
_SUBSCRIPTED = re.compile(
    rf"({_GREEK}|[A-Z](?![A-Z])|[a-z](?=[A-Z]))((?:max|min|[A-Za-z])\d*|\d+)|(\D+)(\d+)"
)
_ACCENTS = {"hat": r"\hat", "bar": r"\bar", "tilde": r"\tilde", "dot": r"\dot"}
_ABOVE = {"star": "*", "naught": "0"}
RELATIONS = {"==": "=", "<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_CONSTANTS = {
    "Exp1": r"\mathrm{e}",
    "Pi": r"\pi",
    "ImaginaryUnit": r"\mathrm{i}",
    "Infinity": r"\infty",
    "NegativeInfinity": r"-\infty",
    "BooleanTrue": r"\text{true}",
    "BooleanFalse": r"\text{false}",
}
_OPERATORS = {command[1:].replace("arc", "a"): command for command in FUNCTIONS} | {"log": r"\ln"}


def _word(word: str) -> str:
    if word in GREEK:
        return "\\" + word
    if not word.isascii():
        return rf"\text{{{word}}}"
    return word if re.fullmatch(r"[A-Za-z]{1,2}\d*|\d+[A-Za-z]?", word) else rf"\mathit{{{word}}}"


@lru_cache(maxsize=4096)
def name_tex(name: str) -> str:
    r"""`beta_1` and `beta1` are \beta_{1}, `I_A` is I_{A}, `S_star` is S^{*}; a longer word stays whole."""
    head, *rest = re.findall(r"[^\W_]+", name.replace("*", "_star").replace("'", "_prime")) or ["x"]
    if head not in GREEK and (parts := _SUBSCRIPTED.fullmatch(head)):
        head, rest = parts[1] or parts[3], [parts[2] or parts[4], *rest]
    tex = _word(head)
    if len(head) > 1 and tex == head:
        tex = rf"\mathit{{{head}}}"
    for accent in (part for part in rest if part in _ACCENTS):
        tex = f"{_ACCENTS[accent]}{{{tex}}}"
    below = ",".join(_word(part) for part in rest if part not in (*_ACCENTS, *_ABOVE, "prime"))
    above = "".join(_ABOVE.get(part, "") for part in rest)
    return tex + f"_{{{below}}}" * bool(below) + "'" * rest.count("prime") + f"^{{{above}}}" * bool(above)


def starred(tex: str, mark: str = "*") -> str:
    """A symbol with a superscript, as at an equilibrium."""
    return f"{{{tex}}}^{{{mark}}}" if "^" in tex or "'" in tex else f"{tex}^{{{mark}}}"


def number_tex(value: float | complex, digits: int = 6) -> str:
    """A number in LaTeX, rounded to this many significant digits."""
    if isinstance(value, complex):
        if not value.imag:
            return number_tex(value.real, digits)
        sign = "-" if value.imag < 0 else "+"
        return rf"{number_tex(value.real, digits)} {sign} {number_tex(abs(value.imag), digits)}\,\mathrm{{i}}"
    if not math.isfinite(value):
        return r"\text{undefined}" if math.isnan(value) else "-" * (value < 0) + r"\infty"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if not exponent:
        return mantissa
    power = f"10^{{{int(exponent)}}}"
    return mantissa[:-1] + power if mantissa in ("1", "-1") else rf"{mantissa} \times {power}"


def bracket(tex: str, opening: str = "(", closing: str = ")", square: bool = True) -> str:
    """Brackets as tall as what is in them; a second level may be `square`."""
    if square and opening == "(" and "(" in tex and "[" not in tex:
        opening, closing = "[", "]"
    tall = any(command in tex for command in (r"\frac", r"\sqrt", r"\begin", r"\sum"))
    return rf"\left{opening}{tex}\right{closing}" if tall else opening + tex + closing


def juxtapose(factors: Sequence[str]) -> str:
    """A product. A thin space sets a word apart; a dot goes between two words, and before a number."""
    tex = ""
    for previous, factor in zip(["", *factors], factors, strict=False):
        words = [f.startswith((r"\mathit", r"\text")) for f in (previous, factor)]
        if all(words) or (previous and re.match(r"(\\boxed\{)?(\d|\\frac\{\d)", factor)):
            tex += r" \cdot "
        elif previous:
            tex += r"\," if any(words) else " "
        tex += factor
    return tex


def call_tex(function: str, arguments: Sequence[str]) -> str:
    inside = ", ".join(arguments)
    if function == "sqrt":
        return rf"\sqrt{{{inside}}}"
    if function == "abs":
        return rf"\left|{inside}\right|"
    if function == "exp" and len(inside) < 40 and r"\frac" not in inside:
        return rf"\mathrm{{e}}^{{{inside}}}"
    if function in ("max", "min"):
        return _OPERATORS[function] + bracket(inside, r"\lbrace ", r"\rbrace ").rstrip()
    if re.fullmatch(r".(_.*)?", function):
        return name_tex(function) + bracket(inside, square=False)
    word = r"\rho" if function in ("spectralradius", "spectral_radius") else _OPERATORS.get(function)
    return (word or rf"\mathrm{{{re.sub('[^A-Za-z0-9]+', '-', function)}}}") + bracket(inside, square=False)


def matrix_tex(rows: Sequence[Sequence[str]]) -> str:
    body = r" \\ ".join(" & ".join("{}" * cell.startswith("[") + cell for cell in row) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


class _Layout(Layout):
    def symbol_key(self, symbol: Symbol) -> tuple[Any, ...]:
        """Greek letters first, in their own order; named sums and other Latin letters after them."""
        head = re.match(_GREEK, symbol.name)
        return GREEK.index(head[0]) if head else len(GREEK), natural(symbol.name.swapcase())


class Latex:
    """Prints sympy objects. `names` gives some symbols a notation of their own."""

    def __init__(self, variables: Sequence[Symbol] = (), names: Mapping[Symbol, str] | None = None) -> None:
        self.layout = _Layout(variables)
        self.printed: dict[Basic, str] = dict(names or {})

    def __call__(self, x: Any) -> str:
        if isinstance(x, MatrixBase):
            return matrix_tex([list(map(self, row)) for row in x.tolist()])
        if isinstance(x, list | tuple | Tuple):
            if x and isinstance(x[0], list | tuple | Tuple):
                return matrix_tex([list(map(self, row)) for row in x])
            return bracket(", ".join(map(self, x)), square=False)
        if not isinstance(x, Basic):
            return str(x) if isinstance(x, int) else number_tex(x if isinstance(x, complex) else float(x))
        if x not in self.printed:
            self.printed[x] = self.formula(x)
        return self.printed[x]

    def formula(self, x: Basic) -> str:
        kind = type(x).__name__
        if x.is_Symbol:
            reproduction = isinstance(x, Dummy) and re.fullmatch(r"R(0|_0_\d+)", x.name)
            return r"\mathcal{R}" + name_tex(x.name)[1:] if reproduction else name_tex(x.name)
        if x.is_Relational:
            return f"{self(x.lhs)} {RELATIONS.get(x.rel_op, x.rel_op)} {self(x.rhs)}"
        if x.is_Add or x.is_Mul or x.is_Pow or x.is_Rational or x.is_Float:
            return self.sum(self.layout.terms(x))
        if kind in ("And", "Or"):
            return rf" \text{{ {kind.lower()} }} ".join(sorted(map(self, x.args)))
        if kind == "SpectralRadius":
            return call_tex(kind.lower(), [" ".join(map(self, x.args)) + "^{-1}" * (len(x.args) - 1)])
        if kind == "Derivative":
            return rf"\frac{{d{self.factor(x.expr)}}}{{d{self(x.variables[0])}}}"
        if not x.args:
            return _CONSTANTS.get(kind) or name_tex(str(x))
        arguments = sorted(x.args, key=self.layout.key) if kind in ("Max", "Min") else x.args
        return call_tex(kind if isinstance(x, AppliedUndef) else kind.lower(), list(map(self, arguments)))

    def sum(self, terms: list[Term]) -> str:
        if len(terms) > 1 and terms[0].negative:
            return "-" + bracket(" + ".join(map(self.product, terms)))
        joined = "".join((" - " if term.negative else " + ") + self.product(term) for term in terms)
        return "-" * terms[0].negative + joined[3:]

    def product(self, term: Term) -> str:
        top, bottom = _digits(term.number)
        above = [top] * (top != "1" or not term.above) + list(map(self.factor, term.above))
        below = [bottom] * (bottom != "1") + list(map(self.factor, term.below))
        if not below:
            return juxtapose(above)
        numerator = self(term.above[0]) if len(above) == len(term.above) == 1 else juxtapose(above)
        denominator = self(term.below[0]) if len(below) == len(term.below) == 1 else juxtapose(below)
        tall = [factor for factor in above if r"\frac" in factor]
        if tall and (len(above) > 1 or not term.above[0].is_Pow):  # no fraction stands on another
            flat = juxtapose([factor for factor in above if factor not in tall]) or "1"
            return juxtapose([rf"\frac{{{flat}}}{{{denominator}}}", *tall])
        return rf"\frac{{{numerator}}}{{{denominator}}}"

    def factor(self, x: Expr) -> str:
        """The formula as one factor of a product, so that a sum is in brackets."""
        if not x.is_Pow:
            return bracket(self(x)) if x.is_Add or x.is_Mul else self(x)
        if is_root(x):
            return rf"\sqrt{{{self(x.base)}}}"
        base = self(x.base)
        if not (x.base.is_Symbol or (x.base.is_Integer and x.base > 0)):
            base = bracket(base)
        elif "^" in base or "'" in base:
            base = f"({base})"
        return f"{base}^{{{x.exp if x.exp.is_Rational else self(x.exp)}}}"


def _digits(number: Expr) -> tuple[str, str]:
    """A numerator and a denominator; a number that was surely typed as a decimal stays one."""
    if not number.is_Rational:
        return number_tex(float(str(number))), "1"
    if (number.q >= 10 or number.p >= 10**7) and number.p.bit_length() + number.q.bit_length() < 900:
        short = f"{number.p / number.q:.9g}"
        if type(number)(short) == number if number.q > 1 else float(short) == number.p:
            return number_tex(float(short), 9 if number.q > 1 else len(str(number.p).rstrip("0"))), "1"
    return str(number.p), str(number.q)
