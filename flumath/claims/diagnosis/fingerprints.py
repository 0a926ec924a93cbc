"""A formula's values at a few dozen random points, which tell it from any other that a search will meet.

They only guide the search. Whatever it finds is verified exactly before anyone is told.
"""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
from sympy import Expr, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.floating import Array, floats
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.region import Region
from flumath.claims.diagnosis.trees import Path, parts
from flumath.syntax.tree import Call, Node, Number, Power, Product, Sum

POINTS = 96
TOLERANCE = 1e-9
_MOST_GIVEN_POINTS = 40

_FUNCTIONS: dict[str, Callable[..., Array]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "max": lambda *values: functools.reduce(np.maximum, values),
    "min": lambda *values: functools.reduce(np.minimum, values),
}
_INVERSES: dict[str, Callable[[Array], Array]] = {
    "sqrt": np.square,
    "exp": np.log,
    "log": np.exp,
    "ln": np.exp,
}


@dataclass(frozen=True)
class Target:
    """What a stated formula should equal, and how it is to be read."""

    truth: Expr  # written out
    meaning: Callable[[Node], Expr]  # of a tree, in the symbols of the truth
    names: Sequence[str]  # that a repair may bring in
    region: Region = field(default_factory=Region)
    is_right: Callable[[Node], bool] | None = None  # the exact check, where it is not a plain identity
    points: Callable[[], Iterable[Point]] | None = None  # where the symbols are tied to each other


def close(a: Array, b: Array) -> Array:
    found: Array = np.abs(a - b) <= TOLERANCE * np.abs(b)
    return found


def combine(node: Node, operands: Sequence[Array]) -> Array:
    """The node's value, given those of its parts. Any of them may have a row for each of many trials."""
    result: Any
    match node:
        case Sum(terms):
            result = 0.0
            for (sign, _), value in zip(terms, operands, strict=True):
                result = result + value if sign > 0 else result - value
        case Product(factors):
            result = 1.0
            for (side, _), value in zip(factors, operands, strict=True):
                result = result * value if side > 0 else result / value
        case Call(function):
            result = _FUNCTIONS[function](*operands)
        case _:
            result = np.power(*operands)
    return np.asarray(result)


def solve(node: Node, operands: Sequence[Array], i: int, needed: Array) -> Array:
    """What part i would have to be for the node to be `needed`; nan where that does not determine it."""

    def without(neutral: float) -> Array:
        return combine(node, [np.array(neutral) if j == i else value for j, value in enumerate(operands)])

    result: Any = needed * np.nan
    match node:
        case Sum(terms):
            result = terms[i][0] * (needed - without(0))
        case Product(factors):
            result = (needed / without(1)) ** factors[i][0]
        case Power() if i == 0:
            like = np.where(operands[1] % 2 == 0, operands[0], needed)  # an even power hides the sign
            result = np.copysign(np.abs(needed) ** (1 / operands[1]), like)
        case Power():
            result = np.log(needed) / np.log(operands[0])
        case Call("max" | "min" as function):
            others = without(-np.inf if function == "max" else np.inf)
            result = np.where(close(others, needed), np.nan, needed)
        case Call(function) if function in _INVERSES:
            result = _INVERSES[function](needed)
    return np.asarray(result)


class Fingerprints:
    """The points at which the stated formula fails come first, so that a few of them screen well."""

    def __init__(self, stated: Node, target: Target, meanings: Mapping[Node, Expr]) -> None:
        self._known: dict[int, tuple[Node, Array]] = {}  # the node is kept so that its id stays its own
        program = Program([target.truth, *meanings.values()])
        for decades in (0.5, 2.5):
            self.truth, *values = _sample(program, target, decades)
            self._leaves = dict(zip(meanings, values, strict=True))
            self._known.clear()
            usable = np.isfinite(self.truth)
            fails = usable & ~close(self.of(stated), self.truth)
            if fails.sum() > 2 or target.points:
                break
        order = np.concatenate([np.flatnonzero(fails)[: POINTS // 2], np.flatnonzero(usable & ~fails)])
        order = np.concatenate([order, np.flatnonzero(fails)[POINTS // 2 :]])[:POINTS]
        self.truth = self.truth[order]
        self._leaves = {leaf: value[order] for leaf, value in self._leaves.items()}
        self._known.clear()

    def of(self, node: Node) -> Array:
        if id(node) not in self._known:
            if inner := parts(node):
                value = combine(node, [self.of(part) for part in inner])
            elif isinstance(node, Number):
                value = np.full(self.truth.shape, float(node.value) if node.value < 1e300 else np.inf)
            else:
                value = self._leaves[node]
            self._known[id(node)] = node, value
        return self._known[id(node)][1]

    def given(self, node: Node, values: Mapping[Path, Array], width: int) -> Array:
        """The node's value at the first few points, with other values at some addresses."""
        if () in values:
            return values[()]
        if not values:
            return self.of(node)[:width]
        operands = [
            self.given(part, {path[1:]: value for path, value in values.items() if path[0] == i}, width)
            for i, part in enumerate(parts(node))
        ]
        return combine(node, operands)


def _sample(program: Program, target: Target, decades: float) -> list[Array]:
    region = target.region
    if target.points:
        points = list(islice(target.points(), _MOST_GIVEN_POINTS))
        count = len(points)
        values = {x: np.array([float(p.get(x, np.nan)) for p in points]) for x in program.inputs}
    else:
        count = 8 * POINTS
        limits = [constraint.expression for constraint in region.constraints]
        generator = np.random.default_rng(0)

        def draw(symbol: Symbol) -> Array:
            if symbol in region.fractions:
                return generator.uniform(0.05, 0.95, count)
            signs = generator.choice((-1, 1), count) if symbol in region.signed else 1
            return np.asarray(signs * 10 ** generator.uniform(-decades, decades, count))

        symbols = set(program.inputs).union(*map(symbols_of, limits))
        values = {x: draw(x) for x in sorted(symbols, key=lambda x: x.name)}
        inside = np.ones(count, dtype=bool)
        for limit in floats(Program(limits), values):
            inside &= limit > 0
        if inside.sum() > POINTS // 4:  # otherwise trust that an identity holds beyond its region
            count, values = int(inside.sum()), {x: value[inside] for x, value in values.items()}
    return [np.broadcast_to(value, count) for value in floats(program, values)]
