"""Formulas in floating point, on single numbers or whole arrays, and their derivatives."""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Basic, Expr, Symbol

from flumath.algebra.program import Arithmetic, Program

Array = NDArray[Any]
_STEP = 1e-100


def floats(program: Program, values: Mapping[Symbol, Any]) -> list[Any]:
    """The formulas' values, for numbers or arrays. They are nan or infinite where a formula is undefined.

    >>> from sympy.abc import x
    >>> floats(Program([1 / x]), {x: np.array([2.0, 0.0])})[0].tolist()
    [0.5, inf]
    """
    with np.errstate(all="ignore"):
        return program.run(values, FLOATING)


def jacobian_values(program: Program, values: Mapping[Symbol, Any], symbols: Sequence[Symbol]) -> Array:
    """The derivatives of the program's formulas by the complex step: Im f(x + ih)/h, free of cancellation.

    It uses no symbolic derivative, so it is an independent check on them.
    """
    steps = 1j * _STEP * np.eye(len(symbols))
    moved = {x: _input(values[x]) + steps[j] for j, x in enumerate(symbols)}
    jacobian = np.zeros((len(program.outputs), len(symbols)))
    for i, row in enumerate(floats(program, {**values, **moved})):
        jacobian[i] = np.where(np.isfinite(row), np.imag(row) / _STEP, np.nan)
    return jacobian


def gradient(formula: Expr, values: Mapping[Symbol, Any]) -> dict[Symbol, float]:
    """Every partial derivative in one backward pass, however many symbols there are; nan at a corner.

    >>> from sympy.abc import x, y
    >>> gradient(x**2 * y, {x: 3.0, y: 2.0})[x]
    12.0
    """
    program = Program([formula])
    with np.errstate(all="ignore"):
        results = program.trace(values, FLOATING)
        weights = [0.0] * len(results)
        weights[program.outputs[0]] = 1.0
        for place in reversed(range(len(results))):
            operation, datum, operands = program.instructions[place]
            if operands and weights[place]:
                slopes = _slopes(operation, datum, [results[i] for i in operands], results[place])
                for operand, slope in zip(operands, slopes, strict=True):
                    weights[operand] += weights[place] * slope
    return {symbol: float(weights[place]) for symbol, place in program.inputs.items()}


def _slopes(operation: str, datum: Any, operands: list[Any], result: Any) -> Sequence[Any]:
    if operation == "Add":
        return [1.0] * len(operands)
    if operation == "Mul":
        if result:
            return [result / operand for operand in operands]
        return [math.prod(operands[:i] + operands[i + 1 :]) for i in range(len(operands))]
    if operation == "integer_power":
        return [datum * operands[0] ** (datum - 1)]
    if operation == "Pow":
        base, exponent = operands
        return [exponent * base ** (exponent - 1), result * np.log(base) if result else 0.0]
    if operation in ("Max", "Min"):
        attained = [math.isclose(operand, result, rel_tol=1e-12) for operand in operands]
        return [(1.0 if sum(attained) == 1 else math.nan) if at else 0.0 for at in attained]
    if operation == "SpectralRadius":
        return _radius_slopes(datum, np.array(operands, dtype=float), float(result))
    return [np.imag(FLOATING[operation](operands[0] + 1j * _STEP)) / _STEP]


def _radius_slopes(order: int, entries: Array, radius: float) -> list[float]:
    """From w'(A - rB) = 0 and (A - rB)v = 0: dr = w'(dA - r dB)v / w'Bv, if r is a simple eigenvalue."""
    first, *second = entries.reshape(-1, order, order)
    divisor = second[0] if second else np.eye(order)
    left, singular, right = np.linalg.svd(first - radius * divisor)
    scale = np.abs(first).max()
    if singular[-1] > 1e-8 * scale or (order > 1 and singular[-2] < 1e-11 * scale):
        return [math.nan] * len(entries)
    slopes = np.outer(left[:, -1], right[-1]).ravel() / (left[:, -1] @ divisor @ right[-1])
    return [*slopes, *(-radius * slopes if second else ())]


def _radius(order: int, *entries: Any) -> Any:
    stacked = np.moveaxis(np.array(np.broadcast_arrays(*entries)), 0, -1)
    matrices = stacked.reshape(*stacked.shape[:-1], -1, order, order)
    finite = np.isfinite(stacked).all(axis=-1)
    matrices = np.where(finite[..., None, None, None], matrices, np.eye(order))
    matrix = matrices[..., 0, :, :]
    try:
        if len(entries) > order**2:
            matrix = np.linalg.solve(matrices[..., 1, :, :], matrix)
        return np.where(finite, np.abs(np.linalg.eigvals(matrix)).max(axis=-1), np.nan)[()]
    except np.linalg.LinAlgError:
        return np.full(finite.shape, np.nan)[()]


def _input(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.inexact):
        return value
    if isinstance(value, Basic) and value.is_Rational:
        return _rational((value.p, value.q))
    return np.complex128(value) if isinstance(value, complex) else np.float64(float(value))


def _rational(pair: tuple[int, int]) -> Any:
    try:
        return np.float64(pair[0] / pair[1])
    except OverflowError:
        return np.float64(math.inf if pair[0] > 0 else -math.inf)


def _choice(better: Any) -> Any:
    """Comparing real parts alone keeps the complex step valid through a maximum or minimum."""

    def choose(a: Any, b: Any) -> Any:
        return np.where(better(np.real(a), np.real(b)) | np.isnan(a), a, b)[()]

    return lambda *values: functools.reduce(choose, values)


FLOATING: Arithmetic = {
    "input": _input,
    "rational": _rational,
    "Add": lambda first, *rest: sum(rest, first),
    "Mul": lambda first, *rest: math.prod(rest, start=first),
    "integer_power": lambda exponent, base: base**exponent,
    "Pow": np.power,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "tanh": np.tanh,
    "atan": np.arctan,
    "Pi": lambda: np.float64(np.pi),
    "Exp1": lambda: np.float64(np.e),
    "Abs": lambda value: value * np.where(np.real(value) < 0, -1.0, 1.0),
    "Max": _choice(np.greater_equal),
    "Min": _choice(np.less_equal),
    "sign": lambda value: np.sign(np.real(value)),
    "Heaviside": lambda value: np.heaviside(np.real(value), 0.5),
    "SpectralRadius": _radius,
}
