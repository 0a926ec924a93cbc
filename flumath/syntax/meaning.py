"""What a typed formula means, in sympy.

Sums stay as they were bracketed: each product is built in one call, since sympy would multiply
`-(a + b)` out before it met the next factor.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TypeAlias

import sympy
from sympy import Add, Expr, Function, ImmutableMatrix, Mul, Pow, Rational, S, Symbol

from flumath.algebra.evaluate import Undefined, evaluate
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.region import Inequality
from flumath.syntax.tree import (
    Call,
    Comparison,
    Conjunction,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Vector,
)

MAX_EXPONENT = 1000
MAX_DIGITS = 1000
_MAX_BITS = MAX_DIGITS * 10 // 3 + 1
_MAX_IRRATIONALS = 8
_LONG = f"a number here has more than {MAX_DIGITS} digits"
_HIGH = f"an exponent here is above {MAX_EXPONENT}"

_UNARY = {
    "exp": sympy.exp,
    "log": sympy.log,
    "ln": sympy.log,
    "sqrt": sympy.sqrt,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tan": sympy.tan,
    "tanh": sympy.tanh,
    "atan": sympy.atan,
    "abs": sympy.Abs,
}
_EXTREMES = {"min": sympy.Min, "max": sympy.Max}
FUNCTIONS = (*_UNARY, *_EXTREMES, "spectral_radius")

Resolve: TypeAlias = Callable[[Name | Call], "Expr | ImmutableMatrix | None"]

_symbol = lru_cache(maxsize=50_000)(Symbol)  # sympy's own cache is too small for a large model


class BadFormula(ValueError):
    """The formula parses but has no value; the message says why."""


def to_sympy(node: Node, resolve: Resolve | None = None) -> Expr | ImmutableMatrix:
    """`resolve` is asked for each name, and each call that is not of `FUNCTIONS`; None leaves a symbol."""
    match node:
        case Name(name):
            found = resolve(node) if resolve else None
            return _symbol(name) if found is None else found
        case Number(value):
            return Rational(value.numerator, value.denominator)
        case Sum():
            return _sum([_product(term, sign, resolve) for sign, term in _terms(node, 1)])
        case Product():
            return _product(node, 1, resolve)
        case Power(base, exponent):
            return _power(to_sympy(base, resolve), _scalar(exponent, resolve))
        case Call():
            return _call(node, resolve)
        case Vector(items):
            return _matrix(items, resolve)
    raise BadFormula("a formula is needed here, not a comparison")


def to_inequalities(node: Node, resolve: Resolve | None = None) -> tuple[Inequality, ...]:
    if isinstance(node, Conjunction):
        return tuple(found for part in node.parts for found in to_inequalities(part, resolve))
    if not isinstance(node, Comparison) or node.relation == "=":
        raise BadFormula("an inequality is needed here, with <, <=, > or >=")
    left, right = _scalar(node.left, resolve), _scalar(node.right, resolve)
    return (Inequality(left - right if ">" in node.relation else right - left, "=" not in node.relation),)


def _scalar(node: Node, resolve: Resolve | None) -> Expr:
    value = to_sympy(node, resolve)
    if value.is_Matrix and value.shape != (1, 1):
        raise BadFormula("a single formula is needed here, not a vector or matrix")
    return value[0] if value.is_Matrix else value


def _terms(node: Sum, outer: int) -> Iterator[tuple[int, Node]]:
    for sign, term in node.terms:
        yield from _terms(term, sign * outer) if isinstance(term, Sum) else ((sign * outer, term),)


def _sum(terms: list[Expr]) -> Expr:
    if not any(term.is_Matrix for term in terms):
        if sum(term.as_coeff_Mul()[0].q.bit_length() - 1 for term in terms) > 100 * _MAX_BITS:
            raise BadFormula(_LONG)
        return _bounded(Add(*terms))
    if len({term.shape if term.is_Matrix else None for term in terms}) > 1:
        raise BadFormula("the terms of this sum are not all of one size")
    return sum(terms[1:], terms[0])


def _product(node: Node, sign: int, resolve: Resolve | None) -> Expr:
    if sign > 0 and not isinstance(node, Product):
        return to_sympy(node, resolve)
    factors = [S.NegativeOne] if sign < 0 else []

    def gather(part: Node, power: int) -> None:
        if isinstance(part, Product) and (power > 0 or all(inner > 0 for inner, _ in part.factors)):
            for inner, factor in part.factors:
                gather(factor, inner * power)
        elif isinstance(part, Sum) and len(part.terms) == 1:
            factors.append(S(part.terms[0][0]))
            gather(part.terms[0][1], power)
        else:
            value = to_sympy(part, resolve)
            factors.append(value if power > 0 else _power(value, S.NegativeOne))

    gather(node, 1)
    symbols = {factor.name: factor for factor in factors if type(factor) is Symbol}
    if len(symbols) == len(factors) - (sign < 0) and len(factors) > 1:
        # Most terms are products of distinct symbols, whose canonical order is by name.
        return Mul(*factors[: sign < 0], *(symbols[name] for name in sorted(symbols)), evaluate=False)
    scalars = [factor for factor in factors if not factor.is_Matrix]
    compound = [factor for factor in scalars if not factor.is_Symbol]
    roots = (factor.base for part in compound for factor in Mul.make_args(part) if factor.is_Pow)
    if sum(map(_bits, compound)) > 10 * _MAX_BITS or sum(map(_bits, roots)) > 600:
        raise BadFormula(_LONG)
    product = _bounded(Mul(*scalars))
    for matrix in (factor for factor in factors if factor.is_Matrix):
        if product.is_Matrix and product.cols != matrix.rows:
            raise BadFormula("the sizes of the matrices in this product do not fit")
        product = product * matrix
    return product


def _bits(value: Expr) -> int:
    """About the length of the numbers that a power of the value would raise."""
    if value.is_Rational:
        return int(max(abs(value.p), value.q).bit_length()) - 1
    if value.is_Pow and value.exp.is_Rational:
        return int(_bits(value.base) * abs(value.exp.p) // value.exp.q)
    return sum(map(_bits, value.args)) if value.is_Mul else 0


def _bounded(value: Expr) -> Expr:
    for factor in Mul.make_args(value):
        if factor.is_Rational and _bits(factor) > _MAX_BITS:
            raise BadFormula(_LONG)
        if factor.is_Pow and factor.exp.is_Rational and abs(factor.exp.p) > MAX_EXPONENT * factor.exp.q:
            raise BadFormula(_HIGH)
    return value


def _power(base: Expr, exponent: Expr) -> Expr:
    if base.is_Matrix:
        raise BadFormula("a vector or matrix cannot be raised to a power or divided by")
    if base.is_Symbol and exponent is S.NegativeOne:
        return Pow(base, exponent)
    if any(abs(term.as_coeff_Mul()[0]) > MAX_EXPONENT for term in Add.make_args(exponent)):
        raise BadFormula(_HIGH)
    constant = exponent.as_coeff_Add()[0]
    if _bits(base) * abs(constant.p) > _MAX_BITS * constant.q:
        raise BadFormula(_LONG)
    if base is S.Zero and (constant.p < 0 or exponent.could_extract_minus_sign()):
        raise BadFormula("this formula divides by zero")
    if base.is_Rational and base.p < 0 and not exponent.is_Integer:
        raise BadFormula("a negative number can be raised to whole powers only")
    # For an exact root, sympy factors numbers as large as the base to the power of the root's degree.
    bits, degree = _bits(base), constant.q
    is_smooth = bits < 15 or (base.is_Rational and constant.p == 1 and bits < 64 and 10**20 % base.q == 0)
    if degree > 1 and bits and not (bits * degree < 600 or (is_smooth and degree <= 10_000)):
        raise BadFormula("this root has too many digits to take exactly; write its value")
    return _real(_bounded(Pow(base, exponent)))


def _real(value: Expr) -> Expr:
    """An irrational constant must be real, and simple enough for sympy, which evaluates it at every turn."""
    if value.is_Rational or not value.is_number:
        return value
    if len(value.atoms(Function, Pow)) > _MAX_IRRATIONALS:
        raise BadFormula(f"this constant has more than {_MAX_IRRATIONALS} roots and functions in it")
    try:
        if abs(evaluate(value, {})) < 10**MAX_DIGITS:
            return value
    except Undefined:
        pass
    raise BadFormula(f"this is not a real number of at most {MAX_DIGITS} digits")


def _matrix(items: tuple[Node, ...], resolve: Resolve | None) -> ImmutableMatrix:
    rows = [item.items if isinstance(item, Vector) else (item,) for item in items]
    if len({len(row) for row in rows}) > 1:
        lengths = ", ".join(str(len(row)) for row in rows)
        raise BadFormula(f"the rows of this matrix are not of one length: they have {lengths} entries")
    return ImmutableMatrix([[_scalar(entry, resolve) for entry in row] for row in rows])


def _call(node: Call, resolve: Resolve | None) -> Expr:
    function, arguments = node.function, node.arguments
    if function == "pi":
        return sympy.pi
    if function == "spectral_radius":
        matrices = [to_sympy(argument, resolve) for argument in arguments]
        square = all(m.is_Matrix and m.rows == m.cols == matrices[0].rows > 0 for m in matrices)
        if not square or len(matrices) not in (1, 2):
            raise BadFormula("spectral_radius takes a square matrix, or two of one size")
        return SpectralRadius(*(matrix.tolist() for matrix in matrices))
    if function not in FUNCTIONS:
        if (found := resolve(node) if resolve else None) is None:
            raise BadFormula(f"{function}(...) cannot be used here")
        return found
    values = [_scalar(argument, resolve) for argument in arguments]
    if function in _EXTREMES:
        # To compare symbols sympy would ask its slow assumptions, and learn nothing.
        return _EXTREMES[function](*dict.fromkeys(values), evaluate=all(v.is_Rational for v in values))
    if len(values) != 1:
        raise BadFormula(f"{function} takes one argument, not {len(values)}")
    (value,) = values
    if function == "sqrt":
        return _power(value, S.Half)
    if function in ("log", "ln") and value.is_Rational and value.p <= 0:
        raise BadFormula("this formula takes the logarithm of a number that is not positive")
    if function == "exp" and any(  # in exp(50*(400 - t)) the large number is never an exponent by itself
        abs(term.as_coeff_Mul()[0]) > MAX_EXPONENT and (value.is_number or term.has(sympy.log))
        for term in Add.make_args(value)
    ):
        raise BadFormula(_HIGH)
    if (result := _UNARY[function](value)) is S.ComplexInfinity:
        raise BadFormula("this formula divides by zero")
    return _real(result)
