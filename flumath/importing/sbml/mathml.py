"""MathML as syntax trees: functions are written out, and each condition is settled at the start of time."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any

import libsbml

from flumath.importing.draft import Unreadable
from flumath.syntax.tree import ONE, ZERO, Call, Name, Node, Number, Power, Product, Sum
from flumath.syntax.tree import children as children_of

MAX_NODES = 500_000  # in the whole model, with its functions written out
TIME = Name("<time>")  # no SBML identifier can be this

RELATIONS = {
    libsbml.AST_RELATIONAL_EQ: operator.eq,
    libsbml.AST_RELATIONAL_NEQ: operator.ne,
    libsbml.AST_RELATIONAL_GT: operator.gt,
    libsbml.AST_RELATIONAL_GEQ: operator.ge,
    libsbml.AST_RELATIONAL_LT: operator.lt,
    libsbml.AST_RELATIONAL_LEQ: operator.le,
}
CONNECTIVES: dict[int, Callable[[list[bool]], bool]] = {
    libsbml.AST_LOGICAL_AND: all,
    libsbml.AST_LOGICAL_OR: any,
    libsbml.AST_LOGICAL_XOR: lambda parts: sum(parts) % 2 == 1,
    libsbml.AST_LOGICAL_NOT: lambda parts: not any(parts),
    libsbml.AST_LOGICAL_IMPLIES: lambda parts: not all(parts[:1]) or all(parts),
    libsbml.AST_CONSTANT_TRUE: lambda parts: True,
    libsbml.AST_CONSTANT_FALSE: lambda parts: False,
}
NUMERIC: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ["exp", "log", "sin", "cos", "tan", "tanh", "atan", "floor"]},
    "ceiling": math.ceil,
    "rem": math.fmod,
    "abs": abs,
    "pi": lambda: math.pi,
    "max": lambda *values: max(values),
    "min": lambda *values: min(values),
}


def number(value: float) -> Node:
    """The shortest decimal that is this double, which is what the file has unless it gives over 17 digits."""
    if not math.isfinite(value):
        raise Unreadable(f"the number {value} is not finite")
    text = repr(abs(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")
    magnitude = Number(Fraction(text), text)
    return Sum(((-1, magnitude),)) if value < 0 else magnitude


def total(*terms: tuple[int, Node]) -> Node:
    flat: list[tuple[int, Node]] = []
    for sign, term in terms:
        if isinstance(term, Sum) and (sign > 0 or len(term.terms) == 1):
            flat += [(sign * inner_sign, inner) for inner_sign, inner in term.terms]
        elif term != ZERO:
            flat.append((sign, term))
    return ZERO if not flat else flat[0][1] if len(flat) == 1 and flat[0][0] > 0 else Sum(tuple(flat))


def product(*factors: tuple[int, Node]) -> Node:
    """A flat product, with the signs of its factors brought to the front."""
    flat: list[tuple[int, Node]] = []
    sign = 1
    for power, factor in factors:
        if isinstance(factor, Sum) and len(factor.terms) == 1:
            sign, factor = sign * factor.terms[0][0], factor.terms[0][1]
        if isinstance(factor, Product) and power > 0:
            flat += factor.factors
        elif factor != ONE:
            flat.append((power, factor))
    if not flat or flat[0][0] < 0:
        flat.insert(0, (1, ONE))
    result = flat[0][1] if len(flat) == 1 else Product(tuple(flat))
    return result if sign > 0 else Sum(((-1, result),))


def divided(node: Node, divisor: Node) -> Node:
    """A rate divided by a volume. Most kinetic laws have the volume as a factor, which then cancels."""
    if isinstance(node, Product) and (1, divisor) in node.factors:
        at = node.factors.index((1, divisor))
        return product(*node.factors[:at], *node.factors[at + 1 :])
    return ONE if node == divisor else product((1, node), (-1, divisor))


def approximate(node: Node, value_of: Callable[[str], float]) -> float:
    match node:
        case Number(value):
            return float(value)
        case Name(name):
            return value_of(name)
        case Sum(terms):
            return sum(sign * approximate(term, value_of) for sign, term in terms)
        case Product(factors):
            return math.prod(approximate(factor, value_of) ** power for power, factor in factors)
        case Power(base, exponent):
            return math.pow(approximate(base, value_of), approximate(exponent, value_of))
        case Call(function, arguments) if function in NUMERIC:
            return float(NUMERIC[function](*(approximate(argument, value_of) for argument in arguments)))
    raise Unreadable("a condition cannot be evaluated")


class Converter:
    """`meaning` gives the formula for an identifier, and `value` the value of a formula in a condition."""

    def __init__(self, model: Any, meaning: Callable[[str], Node], value: Callable[[Node], float]) -> None:
        self.functions = {function.getId(): function for function in model.getListOfFunctionDefinitions()}
        self.meaning = meaning
        self.value = value
        self.sizes: dict[int, tuple[Node, int]] = {}
        self.nodes = 0

    def formula(self, ast: Any, bound: Mapping[str, Node]) -> Node:
        """`bound` holds a function's arguments or a reaction's local parameters."""
        if ast is None:
            raise Unreadable("the formula is missing")
        self.spend(1)
        kind = ast.getType()
        children = [ast.getChild(i) for i in range(ast.getNumChildren())]
        if kind == libsbml.AST_NAME:
            node = bound.get(ast.getName()) or self.meaning(ast.getName())
            self.spend(self.size(node))
            return node
        if kind == libsbml.AST_FUNCTION_PIECEWISE:
            for branch, condition in zip(children[::2], [*children[1::2], None], strict=False):
                if condition is None or self.holds(condition, bound):
                    return self.formula(branch, bound)
            raise Unreadable("no case of a piecewise formula applies at time 0")
        if kind in RELATIONS or kind in CONNECTIVES:
            return ONE if self.holds(ast, bound) else ZERO
        if kind in (libsbml.AST_PLUS, libsbml.AST_TIMES):  # libsbml nests these in pairs, to the left
            rest: list[Any] = []
            while children and children[0].getType() == kind:
                rest += reversed(children[1:])
                children = [children[0].getChild(i) for i in range(children[0].getNumChildren())]
            parts = [(1, self.formula(child, bound)) for child in [*children, *reversed(rest)]]
            return total(*parts) if kind == libsbml.AST_PLUS else product(*parts)
        return self.operation(ast, [self.formula(child, bound) for child in children])

    def operation(self, ast: Any, operands: list[Node]) -> Node:
        match ast.getType(), operands:
            case libsbml.AST_NAME_TIME, []:
                return TIME
            case libsbml.AST_RATIONAL, []:
                return product((1, number(ast.getNumerator())), (-1, number(ast.getDenominator())))
            case libsbml.AST_REAL_E, []:
                return number(float(f"{ast.getValue():.15g}"))  # mantissa times power is off in the last bit
            case libsbml.AST_INTEGER | libsbml.AST_REAL | libsbml.AST_NAME_AVOGADRO, []:
                return number(ast.getValue())
            case libsbml.AST_CONSTANT_PI, []:
                return Call("pi", ())
            case libsbml.AST_CONSTANT_E, []:
                return Call("exp", (ONE,))
            case libsbml.AST_MINUS, [only]:
                return total((-1, only))
            case libsbml.AST_MINUS, [left, right]:
                return total((1, left), (-1, right))
            case libsbml.AST_DIVIDE, [left, right]:
                return product((1, left), (-1, right))
            case libsbml.AST_POWER | libsbml.AST_FUNCTION_POWER, [base, exponent]:
                return Call("exp", (exponent,)) if base == Call("exp", (ONE,)) else Power(base, exponent)
            case libsbml.AST_FUNCTION_ROOT, [degree, radicand]:
                return Power(radicand, product((-1, degree)))
            case libsbml.AST_FUNCTION_LN, [argument]:
                return Call("log", (argument,))
            case libsbml.AST_FUNCTION_COSH | libsbml.AST_FUNCTION_SINH, [argument]:
                sign = 1 if ast.getType() == libsbml.AST_FUNCTION_COSH else -1
                both = total((1, Call("exp", (argument,))), (sign, Call("exp", (total((-1, argument)),))))
                self.spend(self.size(argument))
                return product((1, both), (-1, number(2)))
            case libsbml.AST_FUNCTION_ARCTAN, [argument]:
                return Call("atan", (argument,))
            case libsbml.AST_FUNCTION_LOG, [base, argument]:
                return product((1, Call("log", (argument,))), (-1, Call("log", (base,))))
            case libsbml.AST_FUNCTION_DELAY, _:
                raise Unreadable(
                    "`delay` makes this a delay differential equation, which flumath does not analyse"
                )
            case libsbml.AST_FUNCTION, _:
                return self.call(ast.getName(), operands)
        if ast.getName() in ("min", "max") and len(operands) == 1:
            return operands[0]
        if ast.isFunction() and ast.getName() and operands:
            return Call(ast.getName(), tuple(operands))
        raise Unreadable("a formula is not valid MathML")

    def call(self, name: str, arguments: list[Node]) -> Node:
        function = self.functions.get(name)
        if function is None or function.getNumArguments() != len(arguments):
            raise Unreadable(f"the file defines no function `{name}` of {len(arguments)} arguments")
        if "sbml.org/annotations/distribution" in function.getAnnotationString():
            raise Unreadable(f"`{name}` draws a random number, which makes this a stochastic model")
        names = [function.getArgument(i).getName() for i in range(len(arguments))]
        return self.formula(function.getBody(), dict(zip(names, arguments, strict=True)))

    def holds(self, ast: Any, bound: Mapping[str, Node]) -> bool:
        kind = ast.getType()
        children = [ast.getChild(i) for i in range(ast.getNumChildren())]
        if kind in CONNECTIVES:
            return CONNECTIVES[kind]([self.holds(child, bound) for child in children])
        if kind in RELATIONS:
            values = [self.value(self.formula(child, bound)) for child in children]
            return all(RELATIONS[kind](left, right) for left, right in pairwise(values))
        return self.value(self.formula(ast, bound)) != 0

    def size(self, node: Node) -> int:
        """The size when printed, which a formula that shares its parts can make exponential."""
        if id(node) not in self.sizes:
            self.sizes[id(node)] = node, 1 + sum(map(self.size, children_of(node)))
        return self.sizes[id(node)][1]

    def spend(self, nodes: int) -> None:
        self.nodes += nodes
        if self.nodes > MAX_NODES:
            raise Unreadable(f"written out, the formulas have more than {MAX_NODES:,} parts")
