"""Differentiation and substitution that keep a formula's shape.

sympy's own `diff` and `subs` query assumptions at every node, and turn 0 * (1/0) into nonsense silently.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from sympy import Abs, Add, Basic, Expr, ImmutableMatrix, Max, Min, Mul, S, Symbol, log, sign, sympify

from flumath.algebra.budget import spend
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.program import Undefined


@lru_cache(maxsize=1 << 16)
def symbols_of(formula: Basic) -> frozenset[Symbol]:
    """The formula's free symbols. Unlike sympy's `free_symbols`, this is cached."""
    if formula.is_Symbol:
        return frozenset((formula,))
    return frozenset().union(*map(symbols_of, formula.args))


def derivative(formula: Expr, x: Symbol) -> Expr:
    """The derivative by the sum, product and chain rules, with nothing expanded.

    >>> from sympy.abc import I, a, b
    >>> derivative(b * I / (1 + a * I), I)
    -I*a*b/(I*a + 1)**2 + b/(I*a + 1)
    """
    if formula.is_Symbol:
        return S.One if formula == x else S.Zero
    if x not in symbols_of(formula):
        return S.Zero
    spend()
    parts = formula.args
    if formula.is_Add:
        return Add(*(derivative(term, x) for term in parts if x in symbols_of(term)))
    if formula.is_Mul:
        return Add(
            *(
                Mul(*parts[:i], *Mul.make_args(derivative(factor, x)), *parts[i + 1 :])
                for i, factor in enumerate(parts)
                if x in symbols_of(factor)
            )
        )
    if formula.is_Pow:
        base, exponent = parts
        slope = Mul(exponent, base ** (exponent - 1), derivative(base, x))
        if x in symbols_of(exponent):
            slope += Mul(formula, log(base), derivative(exponent, x))
        return slope
    if isinstance(formula, Abs):
        return sign(parts[0]) * derivative(parts[0], x)
    if isinstance(formula, SpectralRadius):
        raise Undefined("the derivative of a spectral radius has no closed form")
    return Add(
        *(formula.fdiff(i + 1) * derivative(part, x) for i, part in enumerate(parts) if x in symbols_of(part))
    )


def jacobian_rows(formulas: Sequence[Expr], symbols: Sequence[Symbol]) -> list[list[Expr]]:
    return [[derivative(formula, x) for x in symbols] for formula in formulas]


def jacobian(formulas: Sequence[Expr], symbols: Sequence[Symbol]) -> ImmutableMatrix:
    return ImmutableMatrix(jacobian_rows(formulas, symbols))


def substitute(formula: Expr, replacements: Mapping[Symbol, Expr]) -> Expr:
    """Replace symbols all at once, in a formula or a matrix. Raises `Undefined` on a division by zero.

    >>> from sympy.abc import x, y
    >>> substitute(x / y, {x: y, y: x + 1})
    y/(x + 1)
    """
    if getattr(formula, "is_Matrix", False):
        return formula.applyfunc(lambda entry: substitute(entry, replacements))
    names = replacements.keys()
    done: dict[Basic, Basic] = {}

    def visit(node: Basic) -> Basic:
        if node.is_Symbol:
            return sympify(replacements.get(node, node), strict=True)
        if names.isdisjoint(symbols_of(node)):
            return node
        if node not in done:
            parts = [visit(part) for part in node.args]
            if node.is_Mul and any(part is S.Zero for part in parts):
                done[node] = S.Zero
            elif node.is_Pow and parts[0] is S.Zero and not parts[1].is_Number:
                done[node] = _power_of_zero(parts[1])
            elif isinstance(node, Max | Min) and any(map(symbols_of, parts)):
                done[node] = node.func(*parts, evaluate=False)  # sympy would compare every pair, slowly
            else:
                done[node] = node.func(*parts)
            if any(done[node] is bad for bad in (S.ComplexInfinity, S.NaN, S.NegativeInfinity)):
                raise Undefined(f"{node if len(symbols_of(node)) < 4 else 'a term'} is undefined there")
        return done[node]

    return visit(formula)


def _power_of_zero(exponent: Expr) -> Expr:
    """0^p is 0 for a parameter p, which is positive; 0^(p - 1) could be anything."""
    positive = all(term.as_coeff_Mul()[0] > 0 and not term.has(Add) for term in Add.make_args(exponent))
    return S.Zero if positive else S.NaN


def slopes_at(formula: Expr, point: Mapping[Symbol, Expr], symbols: frozenset[Symbol]) -> dict[Symbol, Expr]:
    """The non-zero partial derivatives at a point, with respect to some of the symbols that it gives.

    Where one factor of a product vanishes, the others need only be continuous. So x/(1 + x^p) has slope 1
    at 0 for every p > 0, although its derivative's formula has no value there. Raises `Undefined`.
    """
    present = symbols & symbols_of(formula)
    if not present:
        return {}
    if formula.is_Add:
        collected: dict[Symbol, list[Expr]] = {}
        for term in formula.args:
            for x, slope in slopes_at(term, point, symbols).items():
                collected.setdefault(x, []).append(slope)
        return {x: total for x, slopes in collected.items() if (total := Add(*slopes)) != 0}
    if formula.is_Mul:
        values = [substitute(factor, point) for factor in formula.args]
        zeros = [i for i, value in enumerate(values) if value == 0]
        if zeros:
            i = min(zeros, key=lambda i: not formula.args[i].is_Symbol)
            slopes = slopes_at(formula.args[i], point, symbols)
            return {} if zeros[1:] else {x: Mul(*values[:i], s, *values[i + 1 :]) for x, s in slopes.items()}
    found = {x: substitute(derivative(formula, x), point) for x in sorted(present, key=lambda x: x.name)}
    return {x: slope for x, slope in found.items() if slope != 0}
