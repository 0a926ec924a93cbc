"""A program made fast for a solver, which calls it many thousand times on plain floats.

What does not vary is computed once, and the rest becomes a flat list of two-operand steps.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from sympy import Symbol

from flumath.algebra.floating import FLOATING
from flumath.algebra.program import Program, Undefined

_Operation = Callable[[float, float], float]

_BINARY: dict[str, _Operation] = {
    "Add": operator.add,
    "Mul": operator.mul,
    "Pow": math.pow,
    "Max": max,
    "Min": min,
}


def compiled(
    program: Program, variables: Sequence[Symbol], constants: Mapping[Symbol, Any]
) -> Callable[[list[float]], list[float]]:
    """A function of the variables' values. It raises ArithmeticError or ValueError where it has no value.

    >>> from sympy.abc import b, x
    >>> compiled(Program([b * x**2]), [x], {b: 2})([3.0])
    [18.0]
    """
    with np.errstate(all="ignore"):
        fixed = program.trace({**constants, **dict.fromkeys(variables, math.nan)}, FLOATING)
    known = [float(value) for value in fixed]
    position = {x: len(known) + i for i, x in enumerate(variables)}
    steps: list[tuple[_Operation, int, int]] = []
    places: list[int] = []  # the register of each instruction: its own number where it is constant

    def emit(operation: _Operation, a: int, b: int) -> int:
        steps.append((operation, a, b))
        return len(known) + len(variables) + len(steps) - 1

    for own, (name, datum, operands) in enumerate(program.instructions):
        registers = sorted(places[i] for i in operands) if name != "Pow" else [places[i] for i in operands]
        if name == "input":
            place = position.get(datum, own)
        elif all(register < len(known) for register in registers):
            place = own
        elif name in _BINARY:
            settled = [r for r in registers if r < len(known)]
            if len(settled) > 1:  # the instruction's own slot is free to hold their combined value
                known[own] = float(FLOATING[name](*(known[r] for r in settled)))
                registers = [own, *registers[len(settled) :]]
            place = registers[0]
            for register in registers[1:]:
                place = emit(_BINARY[name], place, register)
        elif name == "integer_power":
            known[own] = float(datum)
            place = emit(math.pow, registers[0], own)
        elif len(registers) == 1:
            place = emit(_unary(name), registers[0], own)
        else:
            raise Undefined(f"{name} of the states cannot be simulated")
        places.append(place)
    outputs = [places[i] for i in program.outputs]

    def run(values: list[float]) -> list[float]:
        registers = known + values
        keep = registers.append
        for operation, a, b in steps:
            keep(operation(registers[a], registers[b]))
        return [registers[i] for i in outputs]

    return run


def _unary(name: str) -> _Operation:
    function = getattr(math, name, None) or FLOATING[name]
    return lambda x, _: float(function(x))
