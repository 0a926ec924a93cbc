"""A formula as a program that the HTML report runs as its sliders move."""

from collections.abc import Sequence

from sympy import Expr, Symbol

from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.report.document import Explorer, Math, Slider
from flumath.report.writer import Writer
from flumath.study.steps import Study

_MOST_INSTRUCTIONS, _LARGEST_MATRIX = 5000, 20
_OPERATIONS = {"Add", "Mul", "Pow", "Max", "Min", "Abs", "exp", "log", "sin", "cos", "tan", "tanh", "atan"}


def explorer(
    study: Study, name: Math, formula: Expr, values: Point, moving: Sequence[Symbol]
) -> tuple[Explorer, ...]:
    """Nothing, where the formula lacks a value or is too heavy for a browser to follow a hand."""
    instructions = Program([formula]).instructions
    if not moving or len(instructions) > _MOST_INSTRUCTIONS:
        return ()
    program: list[tuple[str, tuple[float, ...]]] = []
    registers: list[int] = []

    def emit(operation: str, *operands: float) -> int:
        program.append((operation, operands))
        return len(moving) + len(program) - 1

    for operation, datum, places in instructions:
        operands = [registers[place] for place in places]
        if operation == "input" and datum in moving:
            registers.append(emit("add", moving.index(datum)))
        elif operation == "input" and datum in values:
            registers.append(emit("number", float(values[datum])))
        elif operation == "rational":
            registers.append(emit("number", datum[0] / datum[1]))
        elif operation == "integer_power":
            registers.append(emit("pow", *operands, emit("number", datum)))
        elif operation == "SpectralRadius" and datum <= _LARGEST_MATRIX:
            registers.append(emit("radius" if len(operands) == datum**2 else "radius2", *operands))
        elif operation in _OPERATIONS:
            registers.append(emit(operation.lower(), *operands))
        else:
            return ()
    w = Writer(study, abbreviate=False)
    return (Explorer(name, tuple(_slider(study, w.math(x), x) for x in moving), tuple(program)),)


def _slider(study: Study, name: Math, parameter: Symbol) -> Slider:
    value, declared = float(study.values[parameter]), study.spec.parameters.get(parameter)
    if declared and declared.range:
        low, high = map(float, declared.range)
    else:
        low, high = (0.0, 1.0) if parameter in study.model.region.fractions else (0.0, 3 * value or 1.0)
    return Slider(name, value, min(low, high, value), max(low, high, value))
