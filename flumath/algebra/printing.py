"""Formulas in the order and with the signs that a person gives them, as spec syntax or as code.

`Layout` decides order and sign once, for every notation: what is added before what is taken away,
rates before states, (1 - e) and not -(e - 1), and one radical over a product of roots.
"""

import keyword
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

from sympy import Basic, Dummy, Expr, MatrixBase, Mul, Pow, Rational, S, Symbol, Tuple, cos, sin

_PI = Symbol("pi")


@lru_cache(maxsize=4096)
def natural(name: str) -> tuple[Any, ...]:
    """A key that puts k2 before k10."""
    return tuple(int(part) if i % 2 else part for i, part in enumerate(re.split("([0-9]+)", name)))


@dataclass(frozen=True)
class Term:
    """`±number × above / below`, with no negative power left in it."""

    negative: bool
    number: Expr
    above: tuple[Expr, ...]
    below: tuple[Expr, ...]


class Layout:
    """`variables` (a model's states) close a product, in the order given; other symbols go by name."""

    def __init__(self, variables: Sequence[Symbol] = ()) -> None:
        self.variables = {x: position for position, x in enumerate(variables)}
        self._backwards: dict[Expr, bool] = {}
        self._keys: dict[Basic, tuple[Any, ...]] = {}

    def symbol_key(self, symbol: Symbol) -> tuple[Any, ...]:
        return natural(symbol.name)

    def key(self, x: Basic) -> tuple[Any, ...]:
        """A sort key: whether the formula has a variable, its kind, and its symbols. It uses no hashes."""
        if x not in self._keys:
            self._keys[x] = self._key(x)
        return self._keys[x]

    def _key(self, x: Basic) -> tuple[Any, ...]:
        if x in self.variables:
            return True, 1, ((2, self.variables[x]),)
        if x.is_Symbol:
            return False, 1, ((int(isinstance(x, Dummy)), self.symbol_key(x)),)
        if x.is_Pow and x.exp.is_Integer:
            return self.key(x.base)
        parts = sorted(map(self.key, x.args))
        kind = 0 if not any(part[2] for part in parts) else 2 if x.is_Add else 3
        return any(part[0] for part in parts), kind, tuple(name for part in parts for name in part[2])[:12]

    def terms(self, x: Expr) -> list[Term]:
        if not x.is_Add:
            return [self.term(x, alone=True)]

        def place(term: Term) -> tuple[Any, ...]:
            keys = [self.key(factor) for factor in (*term.above, *term.below)]
            names = [name for key in keys for name in key[2]]
            states = [name for name in names if name[0] == 2]
            return term.negative, bool(states), -len(states) * term.negative, states, names

        terms = sorted((self.term(part) for part in x.args), key=place)
        if S.One in x.args and len(terms) > 2:  # 1 - p + p q, with the share kept together
            shares = [(-part,) for part in x.args if (-part).is_Symbol and (x - part).has(-part)]
            terms[1:] = sorted(terms[1:], key=lambda term: bool(term.below) or term.above not in shares)
        return _in_falling_powers(terms)

    def is_backwards(self, total: Expr) -> bool:
        """Whether the sum reads better negated, as -a - b and e - 1 do."""
        if total not in self._backwards:
            negative = all(self.term(part).negative for part in total.args)
            self._backwards[total] = negative or (S.NegativeOne in total.args and _is_complement(-total))
        return self._backwards[total]

    def term(self, x: Expr, alone: bool = False) -> Term:
        """Split a term into its parts. If it stands `alone`, its minus sign goes into a difference in it."""
        number, powers = S.One, []
        for factor in _one_radical(Mul.make_args(x)):
            if factor.is_Rational or factor.is_Float:
                number *= factor
                continue
            base, exponent = factor.args if factor.is_Pow else (factor, S.One)
            if base.is_Add and exponent.is_Integer and self.is_backwards(base):
                base, number = -base, number * (-1) ** (int(exponent) % 2)
            powers.append((base, exponent))
        powers.sort(key=lambda power: self.key(power[0] if power[1].is_Integer else _power(*power)))
        if alone and number < 0:
            differences = [
                (exponent < 0, position)
                for position, (base, exponent) in enumerate(powers)
                if exponent.is_Integer and exponent % 2 and _takes_a_minus(base, exponent > 0)
            ]
            if differences:
                position = min(differences)[1]
                powers[position], number = (-powers[position][0], powers[position][1]), -number
        above = tuple(_power(base, n) for base, n in powers if not _is_negative(n))
        below = tuple(_power(base, -n) for base, n in powers if _is_negative(n))
        return Term(bool(number < 0), abs(number), above, below)


def _in_falling_powers(terms: list[Term]) -> list[Term]:
    """Order a sum by falling powers of a symbol, if each term has another power. 1 + x + x^2 stays."""
    powers = [dict(factor.as_base_exp() for factor in term.above) for term in terms]
    for x in dict.fromkeys(x for own in powers for x, n in own.items() if x.is_Symbol and n != 1):
        degrees = [own.get(x, S.Zero) for own in powers]
        if len({*degrees}) == len(terms) > 2 and terms[0].above and all(n.is_Integer for n in degrees):
            ordered = [
                term for _, term in sorted(zip(degrees, terms, strict=True), key=lambda pair: -pair[0])
            ]
            last = [tuple(sorted(term.above, key=lambda f: f.as_base_exp()[0] == x)) for term in ordered]
            if not ordered[0].negative:
                return [replace(term, above=above) for term, above in zip(ordered, last, strict=True)]
    return terms


def _power(base: Expr, exponent: Expr) -> Expr:
    return base if exponent is S.One else Pow(base, exponent, evaluate=False)


def _is_negative(x: Expr) -> bool:
    first = x.args[0] if x.is_Mul else x
    return bool((first.is_Rational and first.p < 0) or (first.is_Float and first < 0))


def _is_complement(x: Expr) -> bool:
    """Whether it is 1 - p, 1 - p - q or 1 - p q, of symbols other than a reproduction number."""
    rest = [part for part in x.args if part is not S.One]
    if not x.is_Add or len(rest) == len(x.args) or not all(map(_is_negative, rest)):
        return False
    factors = [factor for part in rest for factor in part.args[1:]]
    return all(f.is_Symbol and not re.fullmatch(r"R(_.*|\d.*)", f.name) for f in factors)


def _takes_a_minus(x: Expr, above: bool) -> bool:
    """Whether a sum reads as well negated, as R0 - 1 and a - b do. In 1 - p and k - a*b the sign is meant."""
    negatives = sum(map(_is_negative, x.args)) if x.is_Add else 0
    if not negatives or _is_complement(x):
        return False
    degrees = {len(Mul.make_args(part.as_coeff_Mul()[1])) for part in x.args}
    return 2 * negatives > len(x.args) or (above and (len(degrees) == 1 or S.NegativeOne in x.args))


def _one_radical(factors: Sequence[Expr]) -> Sequence[Expr]:
    roots = [f for f in factors if f.is_Pow and f.exp.is_Rational and abs(f.exp.p) == 1 and f.exp.q > 1]
    if len(roots) < 2 or len({root.exp.q for root in roots}) > 1:
        return factors
    radicand = Mul(*(root.base**root.exp.p for root in roots))
    return [*(f for f in factors if f not in roots), _power(radicand, Rational(1, roots[0].exp.q))]


def _number(x: Expr) -> str:
    """A number as text. A float keeps only the digits that it was given."""
    return str(x) if x.is_Rational else f"{float(str(x)):.15g}"


def is_root(x: Basic, degree: int = 2) -> bool:
    return bool(x.is_Pow and x.exp.is_Rational and (x.exp.p, x.exp.q) == (1, degree))


class _Spec:
    """The spec's own syntax; the languages below differ from it in a few words."""

    power = "^"
    words: ClassVar[dict[str, str]] = {
        "Exp1": "exp(1)",
        "Pi": "(4*atan(1))",
        "Abs": "abs",
        "Max": "max",
        "Min": "min",
        "Infinity": "inf",
    }
    relations: ClassVar[dict[str, str]] = {"==": "="}

    def __init__(self, variables: Sequence[Symbol] = ()) -> None:
        self.layout = Layout(variables)
        self.printed: dict[Basic, str] = {}

    def __call__(self, x: Any) -> str:
        if isinstance(x, MatrixBase):
            return self.vector(list(x)) if x.cols == 1 else self.matrix(x.tolist())
        if isinstance(x, list | tuple | Tuple):
            return self.matrix(x) if x and isinstance(x[0], list | tuple | Tuple) else self.vector(x)
        if not isinstance(x, Basic):
            return str(x)
        if x not in self.printed:
            self.printed[x] = self.formula(x)
        return self.printed[x]

    def formula(self, x: Basic) -> str:
        kind = type(x).__name__
        if x.is_Symbol:
            return self.name(x)
        if x.is_Rational or x.is_Float:
            return _number(x)
        if x.is_Relational:
            return f"{self(x.lhs)} {self.relations.get(x.rel_op, x.rel_op)} {self(x.rhs)}"
        if x.is_Pow and not _is_negative(x.exp) and not (x.base.is_Add and x.exp.is_Integer):
            return self.factor(x)
        if x.is_Add or x.is_Mul or x.is_Pow:
            return self.sum(self.layout.terms(x))
        if kind == "SpectralRadius":
            return self.spectral_radius(*map(self.matrix, x.args))
        if kind == "Derivative":
            return f"d{self.operand(x.expr)}/d{self(x.variables[0])}"
        if kind == "And":
            return " and ".join(sorted(map(self, x.args)))
        arguments = sorted(x.args, key=self.layout.key) if kind in ("Max", "Min") else x.args
        return self.call(kind, list(map(self, arguments))) if x.args else self.words.get(kind, str(x))

    def sum(self, terms: list[Term]) -> str:
        if len(terms) > 1 and terms[0].negative:
            return f"-({' + '.join(map(self.product, terms))})"
        joined = "".join((" - " if term.negative else " + ") + self.product(term) for term in terms)
        return "-" * terms[0].negative + joined[3:]

    def product(self, term: Term) -> str:
        top, bottom = (term.number.p, term.number.q) if term.number.is_Rational else (_number(term.number), 1)
        above = [str(top)] * (top != 1 or not term.above) + list(map(self.factor, term.above))
        below = [str(bottom)] * (bottom != 1) + list(map(self.factor, term.below))
        divisor = f"({'*'.join(below)})" if len(below) > 1 else "".join(below)
        return "*".join(above) + (f"/{divisor}" if below else "")

    def factor(self, x: Expr) -> str:
        if is_root(x):
            return self.call("sqrt", [self(x.base)])
        if x.is_Pow:
            return self.operand(x.base) + self.power + self.operand(x.exp)
        return f"({self(x)})" if x.is_Add or x.is_Mul else self(x)

    def operand(self, x: Expr) -> str:
        compound = x.is_Add or x.is_Mul or x.is_Pow or _is_negative(x) or (x.is_Rational and x.q > 1)
        return f"({self(x)})" if compound else self(x)

    def name(self, symbol: Symbol) -> str:
        return str(symbol.name)

    def call(self, function: str, arguments: list[str]) -> str:
        return f"{self.words.get(function, function)}({', '.join(arguments)})"

    def vector(self, items: Sequence[Any]) -> str:
        return f"[{', '.join(map(self, items))}]"

    def matrix(self, rows: Sequence[Any]) -> str:
        return f"[{', '.join(_Spec.vector(self, row) for row in rows)}]"

    def spectral_radius(self, *matrices: str) -> str:
        return f"spectral_radius({', '.join(matrices)})"


def _words(words: str) -> frozenset[str]:
    return frozenset(words.split())


class _Code(_Spec):
    reserved: ClassVar[frozenset[str]]
    relations: ClassVar[dict[str, str]] = {}
    taken: frozenset[str] = frozenset()

    def name(self, symbol: Symbol) -> str:
        name = re.sub(r"\W", "_", symbol.name)
        if name in self.reserved:
            while name in self.reserved or name in self.taken:
                name += "_"
        return name


class _Python(_Code):
    power = "**"
    reserved = frozenset([*keyword.kwlist, "np", "max", "min"])
    words: ClassVar[dict[str, str]] = {
        **{
            name: f"np.{name}" for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "tanh", "sinh", "cosh")
        },
        **{"Exp1": "np.e", "Pi": "np.pi", "Abs": "np.abs", "atan": "np.arctan", "Max": "max", "Min": "min"},
    }

    def vector(self, items: Sequence[Any]) -> str:
        return f"np.array({super().vector(items)})"

    def matrix(self, rows: Sequence[Any]) -> str:
        return f"np.array({super().matrix(rows)})"

    def spectral_radius(self, *matrices: str) -> str:
        product = matrices[0] + "".join(f" @ np.linalg.inv({m})" for m in matrices[1:])
        return f"np.abs(np.linalg.eigvals({product})).max()"


class _R(_Code):
    reserved = _words("if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA")

    def vector(self, items: Sequence[Any]) -> str:
        return f"c({', '.join(map(self, items))})"

    def matrix(self, rows: Sequence[Any]) -> str:
        return f"rbind({', '.join(map(self.vector, rows))})"

    def spectral_radius(self, *matrices: str) -> str:
        product = matrices[0] + "".join(f" %*% solve({m})" for m in matrices[1:])
        return f"max(Mod(eigen({product})$values))"


class _Matlab(_Code):
    reserved = _words(
        "break case catch classdef continue else elseif end for function global if otherwise parfor "
        "persistent return spmd switch try while max min abs eig exp log sqrt"
    )

    def call(self, function: str, arguments: list[str]) -> str:
        return super().call(
            function, [f"[{', '.join(arguments)}]"] if function in ("Max", "Min") else arguments
        )

    def vector(self, items: Sequence[Any]) -> str:
        return f"[{'; '.join(map(self, items))}]"

    def matrix(self, rows: Sequence[Any]) -> str:
        return f"[{'; '.join(', '.join(map(self, row)) for row in rows)}]"

    def spectral_radius(self, *matrices: str) -> str:
        return f"max(abs(eig({'/'.join(matrices)})))"


LANGUAGES = {"python": _Python, "r": _R, "matlab": _Matlab}


def text(x: Any, variables: Sequence[Symbol] = ()) -> str:
    """A formula, relation, vector or matrix in the spec's syntax."""
    if isinstance(x, Basic) and x.has(S.Pi) and not x.has(_PI):  # in a sine, a bare pi is read as the number
        x = x.xreplace({wave: wave.xreplace({S.Pi: _PI}) for wave in x.atoms(sin, cos)})
    return _Spec(variables)(x)


def code(x: Any, language: str, variables: Sequence[Symbol] = ()) -> str:
    """An expression of Python (with numpy as `np`), R or MATLAB. A reserved name gains an underscore."""
    printer = LANGUAGES[language](variables)
    printer.taken = frozenset(
        s.name for s in Tuple(*(x if isinstance(x, list | tuple) else [x])).atoms(Symbol)
    )
    return printer(x)
