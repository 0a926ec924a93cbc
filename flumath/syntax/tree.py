"""A formula as it was typed: order, brackets and digits kept, nothing simplified."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias


@dataclass(frozen=True)
class Number:
    value: Fraction  # never negative: a sign belongs to a Sum
    text: str  # the digits as printed, in ASCII: "0.0100", "5e-5"


@dataclass(frozen=True)
class Name:
    name: str  # canonical: `beta_1` for \beta_1 and β₁. A quantity may be dotted: `endemic.I`


@dataclass(frozen=True)
class Sum:
    terms: tuple[tuple[int, "Node"], ...]  # (+1 or -1, term); a lone negation has one term


@dataclass(frozen=True)
class Product:
    factors: tuple[tuple[int, "Node"], ...]  # (+1 to multiply or -1 to divide, factor)


@dataclass(frozen=True)
class Power:
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Call:
    function: str  # exp, max, ..., or a quantity such as sensitivity or stable
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Vector:
    items: tuple["Node", ...]  # a matrix is a vector of rows


@dataclass(frozen=True)
class Comparison:
    left: "Node"
    relation: Literal["<", "<=", "=", ">=", ">"]
    right: "Node"


@dataclass(frozen=True)
class Conjunction:
    parts: tuple["Node", ...]  # from `a and b`, and from chains such as `0 < x < 1`


Node: TypeAlias = Number | Name | Sum | Product | Power | Call | Vector | Comparison | Conjunction
ZERO, ONE = Number(Fraction(0), "0"), Number(Fraction(1), "1")


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Sum(signed) | Product(signed):
            return tuple(child for _, child in signed)
        case Power(left, right) | Comparison(left, _, right):
            return (left, right)
        case Call(_, parts) | Vector(parts) | Conjunction(parts):
            return parts
    return ()


def walk(node: Node) -> Iterator[Node]:
    """The node and all that is in it, in the order typed."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting.extend(reversed(children(node)))


def names_in(node: Node) -> list[str]:
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def with_children(node: Node, parts: Iterable[Node]) -> Node:
    """The same kind of node, with these parts in place of its children."""
    match node:
        case Sum(signed) | Product(signed):
            return type(node)(tuple(zip((sign for sign, _ in signed), parts, strict=True)))
        case Power():
            return Power(*parts)
        case Call(function):
            return Call(function, tuple(parts))
        case Vector() | Conjunction():
            return type(node)(tuple(parts))
        case Comparison(_, relation):
            left, right = parts
            return Comparison(left, relation, right)
    return node


def replace_names(node: Node, replacements: Mapping[str, Node]) -> Node:
    if isinstance(node, Name):
        return replacements.get(node.name, node)
    return with_children(node, [replace_names(child, replacements) for child in children(node)])
