"""The value of a formula at a point: exact where it is rational, and otherwise a ball sure to hold it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq
from sympy import Basic, Expr, Rational, Symbol

from flumath.algebra.perron import certified_radius
from flumath.algebra.program import Arithmetic, Program, Undefined

__all__ = [
    "BITS",
    "CERTIFIED",
    "Real",
    "Undefined",
    "as_constant",
    "evaluate",
    "evaluate_all",
    "power",
    "sign",
    "to_float",
    "to_sympy",
]

Real: TypeAlias = fmpq | arb
BITS = 256
_LARGEST_EXACT_POWER = 1_000_000  # bits


def evaluate(formula: Expr, point: Mapping[Symbol, Any], bits: int = BITS) -> Real:
    """The exact value if it is rational, and otherwise a ball that holds it.

    >>> from sympy import sqrt
    >>> from sympy.abc import x
    >>> evaluate(sqrt(x) + 1, {x: Rational(1, 4)})
    3/2
    >>> sign(evaluate(sqrt(x) - Rational(141, 100), {x: 2}))
    1
    """
    return evaluate_all([formula], point, bits)[0]


def evaluate_all(
    formulas: Iterable[Expr] | Program, point: Mapping[Symbol, Any], bits: int = BITS
) -> list[Real]:
    """The point may hold sympy constants, integers, rationals and balls. Raises `Undefined`."""
    program = formulas if isinstance(formulas, Program) else Program(formulas)
    with ctx.workprec(bits):
        try:
            values = program.run(point, CERTIFIED)
        except ZeroDivisionError:
            raise Undefined("it divides by zero") from None
    if any(isinstance(value, arb) and not value.is_finite() for value in values):
        raise Undefined("it has no finite real value")
    return values


def sign(value: Real) -> int | None:
    """+1, -1 or 0; None for a ball that holds both zero and other numbers."""
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def to_float(value: Real) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def to_sympy(value: fmpq) -> Rational:
    return Rational(int(value.p), int(value.q))


def as_constant(value: Real) -> Rational:
    """The value itself if it is rational, and otherwise the centre of its ball."""
    if isinstance(value, fmpq):
        return to_sympy(value)
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Rational(2) ** int(exponent)


def power(value: Real, exponent: int) -> Real:
    if isinstance(value, fmpq) and abs(exponent) * value.height_bits() < _LARGEST_EXACT_POWER:
        return value**exponent
    ball = arb(value)
    if exponent > 0 and ball.contains(0):  # arb takes a logarithm, and fails, on such a ball
        return arb(0, ball.abs_upper() ** exponent)
    return ball**exponent


def _input(value: Any) -> Real:
    if isinstance(value, Basic):
        return fmpq(value.p, value.q) if value.is_Rational else Program([value]).run({}, CERTIFIED)[0]
    return fmpq(value) if isinstance(value, int) else value


def _general_power(base: Real, exponent: Real) -> Real:
    if isinstance(exponent, fmpq):
        if exponent.q == 1:
            return power(base, int(exponent.p))
        if isinstance(base, fmpq) and base >= 0 and exponent.q < 1000:
            root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
            if root ** int(exponent.q) == base:
                return power(root, int(exponent.p))
    return arb(base) ** arb(exponent)


def _function(name: str, exact_at: int, exactly: int) -> Any:
    return lambda x: fmpq(exactly) if x == exact_at else getattr(arb(x), name)()


def _maximum(*values: Real) -> Real:
    best = values[0]
    for value in values[1:]:
        best = value if value >= best else best if value <= best else arb(best).max(value)
    return best


def _sign(value: Real) -> Real:
    found = sign(value)
    return arb(0, 1) if found is None else fmpq(found)


CERTIFIED: Arithmetic = {
    "input": _input,
    "rational": lambda pair: fmpq(*pair),
    "Add": lambda first, *rest: sum(rest, first),
    "Mul": lambda first, *rest: math.prod(rest, start=first),
    "integer_power": lambda exponent, base: power(base, exponent),
    "Pow": _general_power,
    "exp": _function("exp", 0, 1),
    "log": _function("log", 1, 0),
    "sin": _function("sin", 0, 0),
    "cos": _function("cos", 0, 1),
    "tan": _function("tan", 0, 0),
    "tanh": _function("tanh", 0, 0),
    "atan": _function("atan", 0, 0),
    "Pi": arb.pi,
    "Exp1": arb.const_e,
    "Abs": abs,
    "Max": _maximum,
    "Min": lambda *values: -_maximum(*(-value for value in values)),
    "sign": _sign,
    "Heaviside": lambda value: (1 + _sign(value)) / 2,
    "SpectralRadius": certified_radius,
}
