"""Reachability in a directed graph given as successor lists."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def reachable(successors: Mapping[Vertex, Iterable[Vertex]], starts: Iterable[Vertex]) -> set[Vertex]:
    """The starts, and all that can be reached from them."""
    seen = set(starts)
    pending = list(seen)
    while pending:
        for vertex in successors.get(pending.pop(), ()):
            if vertex not in seen:
                seen.add(vertex)
                pending.append(vertex)
    return seen


def components(successors: Mapping[Vertex, Iterable[Vertex]]) -> list[list[Vertex]]:
    """The strongly connected components (Tarjan), each listed after all those that it reaches.

    Within one, the vertices keep the mapping's order.

    >>> components({"E": ["I"], "I": ["E", "R"], "R": []})
    [['R'], ['E', 'I']]
    """
    order = {vertex: position for position, vertex in enumerate(successors)}
    number: dict[Vertex, int] = {}
    low: dict[Vertex, int] = {}  # only of vertices still on the stack
    stack: list[Vertex] = []
    found: list[list[Vertex]] = []

    def enter(vertex: Vertex) -> tuple[Vertex, Iterator[Vertex], int]:
        number[vertex] = low[vertex] = len(number)
        stack.append(vertex)
        return vertex, iter(sorted(successors[vertex], key=order.__getitem__)), len(stack) - 1

    for root in successors:
        path = [] if root in number else [enter(root)]
        while path:
            vertex, remaining, height = path[-1]
            for following in remaining:
                if following not in number:
                    path.append(enter(following))
                    break
                if following in low:
                    low[vertex] = min(low[vertex], number[following])
            else:
                path.pop()
                if low[vertex] == number[vertex]:
                    found.append(sorted(stack[height:], key=order.__getitem__))
                    for member in stack[height:]:
                        del low[member]
                    del stack[height:]
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[vertex])
    return found
