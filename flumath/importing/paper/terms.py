"""Equations multiplied out, roughly: enough to see which terms are flows, births and deaths."""

from collections.abc import Mapping

from flumath.syntax.tree import Name, Node, Number, Product, Sum
from flumath.syntax.typed import typed

MAX_FACTORS = 300_000  # in all, as the equations are multiplied out

Term = tuple[int, tuple[str, ...]]  # its sign and its factors; a divisor starts with /


def terms_of(equations: Mapping[str, Node], definitions: Mapping[str, Node]) -> dict[str, list[Term]]:
    """The terms of each equation, without their numbers. Raises OverflowError if there are too many."""
    known: dict[str, list[Term]] = {}
    left = MAX_FACTORS

    def spend(factors: int) -> None:
        nonlocal left
        if (left := left - factors) < 0:
            raise OverflowError

    def terms(node: Node) -> list[Term]:
        found: list[Term] = [(1, ())]
        if isinstance(node, Name) and node.name in definitions:
            found = known[node.name] = known.get(node.name) or terms(definitions[node.name])
        elif isinstance(node, Sum):
            found = [(sign * own, factors) for sign, part in node.terms for own, factors in terms(part)]
        elif isinstance(node, Product):
            for way, factor in node.factors:
                more: list[Term] = terms(factor) if way > 0 else [(1, ("/" + typed(factor),))]
                spend(len(more) * _size(found) + len(found) * _size(more))
                found = [(a * b, (*first, *second)) for a, first in found for b, second in more]
        elif not isinstance(node, Number):
            found = [(1, (typed(node),))]
        spend(_size(found))
        return found

    return {state: terms(node) for state, node in equations.items()}


def _size(terms: list[Term]) -> int:
    return sum(1 + len(factors) for _, factors in terms)
