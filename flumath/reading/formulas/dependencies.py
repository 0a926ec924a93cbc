"""Formulas that refer to each other: their order, and how large they grow when written out."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from flumath.syntax.tree import Name, Node, Product, Sum, children, names_in


class Circular(Exception):
    def __init__(self, names: list[str]) -> None:
        shown = names if len(names) < 9 else [*names[:4], "...", *names[-3:]]
        super().__init__(" -> ".join(shown))
        self.first = names[0]


def in_order(formulas: Mapping[str, Node], wanted: Iterable[str]) -> list[str]:
    """The wanted names as given, but each after those that its formula uses."""
    done: dict[str, None] = {}
    path: dict[str, Iterator[str]] = {"": iter(wanted)}
    while path:
        name = next(reversed(path))
        needed = next((x for x in path[name] if x in formulas and x not in done), None)
        if needed is None:
            done[path.popitem()[0]] = None
        elif needed in path:
            raise Circular([*list(path)[list(path).index(needed) :], needed])
        else:
            path[needed] = iter(names_in(formulas[needed]))
    return list(done)[:-1]


class Extent(NamedTuple):
    size: int = 1
    depth: int = 0
    kind: type = Name


def extent(node: Node, defined: Mapping[str, Extent]) -> Extent:
    """A formula's size and depth with its definitions written out. A sum in a sum adds no depth."""
    if isinstance(node, Name):
        return defined.get(node.name, Extent())
    parts = [extent(child, defined) for child in children(node)]
    flat = type(node) if isinstance(node, Sum | Product) else None
    depth = max((part.depth + (part.kind is not flat) for part in parts), default=0)
    return Extent(sum(part.size for part in parts) or 1, depth, type(node))
