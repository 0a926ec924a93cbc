"""Formulas with names in them: the spec's own definitions, and the named sums."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from sympy import Add, Basic, Expr, ImmutableMatrix, MatrixBase, Mul, Pow, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.tidy import size, tidy
from flumath.interpretation.names import named_sums
from flumath.study.steps import Study, optional

_MOST_DEFINITIONS = 40


def cancelled(formula: Expr) -> Expr:
    """The formula with (a b - c)/a written as b - c/a, wherever that is shorter."""

    def divided(product: Expr) -> Expr:
        below = Mul(*(factor for factor in product.args if factor.is_Pow and factor.exp.is_negative))
        sums = (factor for factor in product.args if factor.is_Add and below != 1)
        forms = (product / total / below * Add(*(term * below for term in total.args)) for total in sums)
        return min((product, *forms), key=size)

    return formula.replace(lambda part: part.is_Mul, divided)


class Naming:
    """Puts names into formulas. The states in `zero` count as 0, so N may name the sum of the rest."""

    def __init__(self, study: Study, abbreviate: bool = True, zero: Collection[Symbol] = ()) -> None:
        self.model = model = study.model
        self.sums = optional(named_sums, study) if abbreviate else None
        moving = {*model.states, model.time}
        self.varying = [name for name, meaning in model.meanings.items() if symbols_of(meaning) & moving]
        self.forces = [name for name in self.varying if not _is_total(model.meanings[name])]
        self.definitions: dict[Symbol, Expr] = {}
        for name in self.varying[:_MOST_DEFINITIONS]:
            with suppress(Undefined):
                if (meaning := substitute(model.definitions[name], dict.fromkeys(zero, S.Zero))).args:
                    self.definitions[name] = meaning
        self._cleared: dict[Expr, Expr] = {}  # a named sum of fractions is also met times its denominator
        for name, meaning in self.sums.meanings.items() if self.sums else ():
            if meaning.is_Add and meaning.has(Pow) and not (parts := meaning.as_numer_denom())[1].is_Number:
                self._cleared[parts[0].expand()] = name * parts[1]

    def shorten(self, x: Any) -> Any:
        """The formula, matrix or list with the names of the named sums put in."""
        if self.sums is None or not isinstance(x, Basic | MatrixBase | list | tuple):
            return x
        if isinstance(x, MatrixBase):
            return ImmutableMatrix(x.rows, x.cols, [self.shorten(entry) for entry in x])
        if isinstance(x, list | tuple):
            return [self.shorten(item) for item in x]
        if x.is_Relational:
            return x.func(*map(self.shorten, x.args), evaluate=False)
        if not (isinstance(x, Expr) and x.args):
            return x
        for top, multiple in self._cleared.items():
            same = (part for part in x.atoms(Add) if symbols_of(part) == symbols_of(top))
            if found := {part: multiple for part in same if part.expand() == top}:
                x = cancelled(x.xreplace(found))
        return self.sums.shorten(x)

    def defined(self, x: Expr) -> Expr:
        """The formula with the spec's own names, such as N, put in for the expressions that they define."""
        for name, meaning in self.definitions.items():
            x = x.xreplace({meaning: name})
            if meaning.is_Mul:
                factors = set(meaning.args)
                x = x.replace(
                    lambda e, factors=factors: e.is_Mul and factors <= {*e.args},
                    lambda e, name=name, meaning=meaning: e / meaning * name,
                )
        return x

    def factored(self, flow: Expr) -> Expr:
        """The flow in its shortest form, with a force of infection that the spec defines put back by name."""
        forms = [flow]
        for name in self.forces[:_MOST_DEFINITIONS] if size(flow) < 200 else ():
            if symbols_of(meaning := self.model.meanings[name]) <= symbols_of(flow):
                share = tidy(flow / meaning, 1e5)
                forms += [name * share] * symbols_of(share.as_numer_denom()[1]).isdisjoint(self.model.states)
        return min(map(self.defined, forms), key=size)


def _is_total(meaning: Expr) -> bool:
    return bool(meaning.is_Add and all(term.is_Symbol for term in meaning.args))
