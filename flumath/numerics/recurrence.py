"""The differential transform of a model: a recurrence for the Taylor coefficients X(k) of its solution.

Each nonlinear part of the rates is named, so that every rate is linear in the states and those names. A name
stands for one operation on such linear forms, and each operation has a rule that gives its k-th coefficient.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from sympy import Dummy, Expr, Mul, S, Symbol, cos, exp, log, sin, tan, tanh

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.study.steps import Unavailable

Linear = tuple[tuple[Expr, Expr], ...]
"""Pairs of a coefficient, in the parameters, and a series: a state, the time, a named part, or 1."""


@dataclass(frozen=True)
class Part:
    name: Symbol
    meaning: Expr  # in the states; its value at the start is the coefficient of order 0
    rule: str  # a key of RULES
    operands: tuple[Expr, ...]  # series; but a sum has none, and a power's second is its constant exponent
    terms: Linear = ()  # of a sum


class Recurrence:
    """(k + 1) X(k + 1) is the k-th coefficient of `rates[X]`. `extra` formulas get their coefficients too."""

    def __init__(self, rates: Mapping[Symbol, Expr], time: Symbol | None, extra: Sequence[Expr] = ()) -> None:
        self.time = time
        self.parts: list[Part] = []
        self._varying = frozenset([*rates, *([time] if time else [])])
        self._names: dict[Expr, Symbol] = {}
        self.rates = {x: self._linear(rate) for x, rate in rates.items()}
        self.extra = [self._linear(formula) for formula in extra]

    def _varies(self, formula: Expr) -> bool:
        return not self._varying.isdisjoint(symbols_of(formula))

    def _linear(self, formula: Expr) -> Linear:
        if not self._varies(formula):
            return ((formula, S.One),)
        if formula.is_Add:
            gathered: dict[Expr, Expr] = {}
            for term in formula.args:
                for coefficient, series in self._linear(term):
                    gathered[series] = gathered.get(series, S.Zero) + coefficient
            return tuple((coefficient, series) for series, coefficient in gathered.items())
        factors = Mul.make_args(formula)
        constant = Mul(*(f for f in factors if not self._varies(f)))
        rest = Mul(*filter(self._varies, factors))
        inner = self._linear(rest) if rest.is_Add else ((S.One, self._series(rest)),)
        return tuple((constant * coefficient, series) for coefficient, series in inner)

    def _name(self, meaning: Expr, rule: str, *operands: Expr, terms: Linear = ()) -> Symbol:
        name = self._names.setdefault(meaning, Dummy("W"))
        self.parts.append(Part(name, meaning, rule, operands, terms))
        return name

    def _series(self, x: Expr) -> Expr:
        if x.is_Symbol and self._varies(x):
            return x
        if x in self._names:
            return self._names[x]
        factors = Mul.make_args(x)
        if x.is_Add or not all(map(self._varies, factors)):
            return self._name(x, "sum", terms=self._linear(x))
        below = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0]
        if below:
            above = Mul(*(f for f in factors if f not in below))
            top = S.One if above is S.One else self._series(above)
            return self._name(x, "quotient", top, self._series(Mul(*(f.base**-f.exp for f in below))))
        if x.is_Mul:
            return self._name(x, "product", self._series(Mul(*factors[:-1])), self._series(factors[-1]))
        if x.is_Pow and x.exp.is_Integer:
            halves = (x.base ** (x.exp // 2), x.base ** (x.exp - x.exp // 2))
            return self._name(x, "product", *map(self._series, halves))
        if x.is_Pow and self._varies(x.exp):
            return self._name(x, "exp", self._series(x.exp * log(x.base)))
        if x.is_Pow:
            return self._name(x, "power", self._series(x.base), x.exp)
        if isinstance(x, exp | log):
            return self._name(x, type(x).__name__, self._series(x.args[0]))
        if isinstance(x, sin | cos):  # each one's rule needs the other
            angle, other = self._series(x.args[0]), (cos if isinstance(x, sin) else sin)(x.args[0])
            partner = self._names[other] = Dummy("W")
            name = self._name(x, type(x).__name__, angle, partner)
            self._name(other, type(other).__name__, angle, name)
            return name
        if isinstance(x, tan | tanh):
            a = x.args[0]
            return self._series(sin(a) / cos(a) if isinstance(x, tan) else 1 - 2 / (exp(2 * a) + 1))
        raise Unavailable(f"the differential transform has no rule for {type(x).__name__.lower()}")

    def constants(self) -> list[Expr]:
        """The formulas in the parameters whose values `coefficients` needs."""
        forms = [*self.rates.values(), *self.extra, *(part.terms for part in self.parts)]
        found = [coefficient for form in forms for coefficient, _ in form]
        return list(
            dict.fromkeys([S.Zero, *found, *(p.operands[1] for p in self.parts if p.rule == "power")])
        )

    def leading(self) -> list[Expr]:
        """The formulas whose values at the start `coefficients` needs."""
        return [*self.rates, *([self.time] if self.time else []), *(part.meaning for part in self.parts)]

    def coefficients(
        self, constants: Mapping[Expr, Any], leading: Sequence[Any], order: int
    ) -> tuple[list[list[Any]], list[list[Any]]]:
        """Those of the states and of the extra formulas, in whatever arithmetic the values have."""
        zero = constants[S.Zero]
        names = [*self.rates, *([self.time] if self.time else []), *(part.name for part in self.parts)]
        series: dict[Expr, list[Any]] = {name: [value] for name, value in zip(names, leading, strict=True)}
        series[S.One] = [zero + 1, *[zero] * order]
        if self.time:
            series[self.time] += series[S.One]

        def resolved(form: Linear) -> Callable[[int], Any]:
            pairs = [(constants[coefficient], series[name]) for coefficient, name in form]
            return lambda k: sum([coefficient * values[k] for coefficient, values in pairs], zero)

        def rule(part: Part) -> Callable[[int], Any]:
            if part.rule == "sum":
                return resolved(part.terms)
            operands = [series[x] if x in series else constants[x] for x in part.operands]
            if part.rule == "power":
                operands[1] = constants[part.operands[1]]
            return partial(RULES[part.rule], series[part.name], *operands)

        rates = [(series[x], resolved(form)) for x, form in self.rates.items()]
        parts = [(series[part.name], rule(part)) for part in self.parts]
        for k in range(1, order + 1):
            spend()
            for values, rate in rates:
                values.append(rate(k - 1) / k)
            for values, find in parts:
                values.append(find(k))
        extra = [list(map(resolved(form), range(order + 1))) for form in self.extra]
        return [values for values, _ in rates], extra


def _weighted(a: list[Any], b: list[Any], k: int, last: int) -> Any:
    return sum([j * a[j] * b[k - j] for j in range(1, last + 1)], 0 * a[0]) / k


# The k-th coefficient, k > 0, of w = operation(a, b). All but the first two come from differentiating once.
RULES: dict[str, Callable[..., Any]] = {
    "product": lambda w, a, b, k: sum([a[j] * b[k - j] for j in range(k + 1)]),
    "quotient": lambda w, a, b, k: (a[k] - sum([b[j] * w[k - j] for j in range(1, k + 1)])) / b[0],
    "exp": lambda w, a, k: _weighted(a, w, k, k),
    "log": lambda w, a, k: (a[k] - _weighted(w, a, k, k - 1)) / a[0],
    "sin": lambda w, a, cosine, k: _weighted(a, cosine, k, k),
    "cos": lambda w, a, sine, k: -_weighted(a, sine, k, k),
    "power": lambda w, a, p, k: (
        sum([((p + 1) * j - k) * a[j] * w[k - j] for j in range(1, k + 1)]) / (k * a[0])
    ),
}
