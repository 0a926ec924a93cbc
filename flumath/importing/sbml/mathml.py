"""MathML as syntax trees, with functions written out.

A condition on time or on parameters is settled at the start of time. One on a state must give a corner.
"""

import math
import operator
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import libsbml

from flumath.importing.draft import Unreadable
from flumath.importing.sbml.corners import with_corner
from flumath.importing.sbml.trees import number, product, total
from flumath.syntax.tree import ONE, ZERO, Call, Name, Node, Number, Power, Product, Sum
from flumath.syntax.tree import children as children_of

MAX_NODES = 500_000  # in the whole model, with its functions written out
TIME = Name("<time>")  # no SBML identifier can be this
MAX_CORNER = 60  # parts, of two cases and their condition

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


def _side(condition: Any) -> int | None:
    """1 for a < b, -1 for a > b, and None for any other condition."""
    relation = RELATIONS.get(condition.getType()) if condition.getNumChildren() == 2 else None
    return (
        1
        if relation in (operator.lt, operator.le)
        else -1
        if relation in (operator.gt, operator.ge)
        else None
    )


class OnState(Unreadable):
    """A condition depends on a state, so no one case holds throughout."""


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
            return self.cases(children, bound)
        if kind in RELATIONS or kind in CONNECTIVES:
            return ONE if self.holds(ast, bound) else ZERO
        if kind in (libsbml.AST_PLUS, libsbml.AST_TIMES):  # libsbml nests these in pairs, to the left
            rest: list[Any] = []
            while children and children[0].getType() == kind:
                rest += reversed(children[1:])
                children = [children[0].getChild(i) for i in range(children[0].getNumChildren())]
            parts = [(1, self.formula(child, bound)) for child in [*children, *reversed(rest)]]
            return total(*parts) if kind == libsbml.AST_PLUS else product(*parts)
        return self.operation(ast, self.operands(ast, bound))

    def cases(self, parts: list[Any], bound: Mapping[str, Node]) -> Node:
        """Formulas alternate with their conditions. The last formula may have none."""
        if not parts:
            raise Unreadable("no case of a piecewise formula applies at time 0")
        try:
            applies = len(parts) == 1 or self.holds(parts[1], bound)
        except OnState:
            if corner := self.corner(parts, bound):
                return corner
            raise
        return self.formula(parts[0], bound) if applies else self.cases(parts[2:], bound)

    def corner(self, parts: list[Any], bound: Mapping[str, Node]) -> Node | None:
        """Two cases on either side of one inequality, as a single formula, if they meet on the border."""
        side = _side(parts[1])
        if side is None or len(parts) not in (3, 4):
            return None
        if len(parts) == 4:  # the second condition must be the opposite of the first
            other = _side(parts[3])
            if (
                other is None
                or self.operands(parts[3], bound)[::other] != self.operands(parts[1], bound)[::-side]
            ):
                return None
        below, above = [self.formula(parts[0], bound), self.formula(parts[2], bound)][::side]
        left, right = self.operands(parts[1], bound)
        if sum(map(self.size, (below, above, left, right))) > MAX_CORNER:
            return None
        return with_corner(below, above, left, right)

    def operands(self, ast: Any, bound: Mapping[str, Node]) -> list[Node]:
        return [self.formula(ast.getChild(i), bound) for i in range(ast.getNumChildren())]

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
            values = map(self.value, self.operands(ast, bound))
            return all(RELATIONS[kind](left, right) for left, right in pairwise(list(values)))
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
