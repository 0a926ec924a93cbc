"""The edits that can be made at one place in a formula: their effect on its value, their cost, their words.

An edit costs about 1, and more for each leaf that it takes out or brings in.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice

import numpy as np

from flumath.algebra.floating import Array
from flumath.claims.diagnosis.brackets import crossing, rebracketed
from flumath.claims.diagnosis.pieces import Pieces
from flumath.claims.diagnosis.trees import (
    ONE,
    ZERO,
    Change,
    Path,
    Words,
    at,
    factors,
    flipped,
    leaves,
    parts,
    product,
    raised,
    terms,
    total,
)
from flumath.syntax.tree import Call, Node, Number, Power, Product, Sum

WIDTH = 5  # points at which every edit is tried
_MOST_BRACKETS = 300
_EXPONENTS = [Fraction(n) for n in ("2", "1/2", "3", "1/3")]


@dataclass(frozen=True)
class Edit:
    paths: tuple[Path, ...]  # more than one where the same slip is repeated
    change: Change
    words: Words
    place: Path | None = None  # the part of the formula to name, if the words alone do not find the spot


@dataclass(frozen=True)
class Options:
    """Edits of one kind, a row each. Only the few that fit are ever built."""

    values: Array
    costs: Array
    edit: Callable[[int], Edit]
    undo: Callable[[Array], Array] | None = None  # where they keep the old part: from their value to its


def _per_leaf(count: Array | int) -> Array:
    return np.asarray(np.minimum(0.2 * count, 0.9 + 0.01 * count))


class Site:
    def __init__(self, stated: Node, path: Path, pieces: Pieces) -> None:
        self.path, self.pieces = path, pieces
        self.node = at(stated, path)
        self.size, self.share = leaves(self.node), leaves(self.node) / leaves(stated)
        self.value = pieces.prints.of(self.node)
        self.parent = at(stated, path[:-1]) if path else None
        signed = (terms if isinstance(self.parent, Sum) else factors)(self.parent) if self.parent else ()
        self.sign = signed[path[-1]][0] if isinstance(self.parent, Sum | Product) else 1
        self.is_term = isinstance(self.parent, Sum) and len(self.parent.terms) > 1
        self.is_factor = isinstance(self.parent, Product)
        above = [at(stated, path[:depth]) for depth in range(len(path))]
        self.carries_sign = all(isinstance(x, Sum | Product) and len(terms(x)) == 1 for x in above)
        self.is_exponent = isinstance(self.parent, Power) and path[-1] == 1

    def options(self, needed: Array, brackets: bool) -> Iterator[Options]:
        """`needed` is the value that would put the whole formula right, where that is known."""
        yield from self._with(self.pieces.nodes, self.pieces.values[:, :WIDTH], self.pieces.sizes, "*+=")
        yield from self._solved(needed)
        yield from self._alone()
        yield from self._rewritten(self._misread(), 0.98)
        if brackets:
            yield from self._rewritten(islice(self._moves(needed), _MOST_BRACKETS), 1.15)

    def _rewritten(self, forms: Iterable[tuple[Node, Words]], cost: float) -> Iterator[Options]:
        if found := list(forms):
            yield Options(
                np.array([self.pieces.prints.of(new)[:WIDTH] for new, _ in found]),
                np.full(len(found), cost),
                lambda i: Edit((self.path,), lambda _: found[i][0], found[i][1]),
            )

    def _misread(self) -> Iterator[tuple[Node, Words]]:
        """A difference the wrong way round, and a sum, a maximum and a minimum taken for each other."""
        match node := self.node:
            case Sum(((1, first), (-1, second))) if not self.is_term:
                new: Node = Sum(((1, second), (-1, first)))
                opening = "has the wrong sign: " if self.carries_sign else "has "
                yield new, (opening, node, " where ", new, " belongs")
            case Sum(items) if not self.path and all(sign > 0 for sign, _ in items):
                yield Call("max", parts(node)), ("has a sum where the largest of its terms belongs",)
            case Call("max" | "min" as function, arguments) if len(arguments) > 1:
                has, other = f"has a {function}imum where a ", "min" if function == "max" else "max"
                yield Call(other, arguments), (f"{has}{other}imum belongs",)
                yield Sum(tuple((1, argument) for argument in arguments)), (f"{has}sum belongs",)
                for i, argument in enumerate(arguments):
                    rest = arguments[:i] + arguments[i + 1 :]
                    new = Call(function, rest) if len(rest) > 1 else rest[0]
                    yield new, ("should not have ", argument, f" in the {function}imum")

    def _moves(self, needed: Array) -> Iterator[tuple[Node, Words]]:
        negated = isinstance(self.parent, Sum) and self.sign < 0
        items = terms(self.node)
        for i, j in combinations(range(len(items) + 1), 2):
            if 1 < j - i < len(items) < 13:  # a sign or a factor that belongs to several terms in a row
                sign, run = items[i][0], total(flipped(items[i:j], items[i][0]))
                yield total((*items[:i], *flipped(items[i:j]), *items[j:])), ("has the wrong sign on ", run)
                ratio = 1 + sign * (needed - self.value) / self.pieces.prints.of(run)
                if (found := self._factor(ratio)) and leaves(found[1]) <= 3:
                    scaled = product([(1, run), found] if found[0] < 0 else [*factors(found[1]), (1, run)])
                    words = ("multiply " if found[0] > 0 else "divide ", run, " by ", found[1])
                    yield total((*items[:i], (sign, scaled), *items[j:])), words
        yield from rebracketed(self.node, negated)

    def _solved(self, needed: Array) -> Iterator[Options]:
        """Solve for a missing factor, a missing term or the part itself, and see if it is a monomial."""
        found = {}
        decimal = isinstance(self.node, Number) and "." in self.node.text
        if whole := self.pieces.monomial(needed, decimal):
            count = sum(factor != ONE for _, factor in factors(terms(whole)[0][1]))
            if count <= 2 or not self.is_factor:  # more would be any factor at all, in disguise
                found["="] = whole
        if not self.is_factor and (factor := self._factor(needed / self.value)):
            found["*"] = factor[1]
        if not self.is_term and (term := self.pieces.monomial(needed - self.value)):
            found["+"] = term.terms[0][1] if isinstance(term, Sum) and len(term.terms) == 1 else term
        for kind, piece in found.items():
            value = self.pieces.prints.of(piece)[None, :WIDTH]
            quotient = kind == "+" and any(side < 0 for side, _ in factors(piece))  # seldom what was left out
            yield from self._with([piece], value, np.array([self.pieces.size(piece) + 3 * quotient]), kind)

    def _factor(self, ratio: Array) -> tuple[int, Node] | None:
        """With its side of the bar. Of those on both sides, only a plain quotient (L/mu) is one edit."""
        piece = self.pieces.monomial(ratio)
        if piece is None or (isinstance(piece, Sum) and len(piece.terms) == 1):
            return None
        own = [factor for factor in factors(piece) if factor[1] != ONE]
        if len({side for side, _ in own}) == 1:
            return own[0][0], product(flipped(own, own[0][0]))
        return (1, piece) if len(own) == 2 and min(leaves(factor) for _, factor in own) == 1 else None

    def _with(self, nodes: Sequence[Node], values: Array, sizes: Array, kinds: str) -> Iterator[Options]:
        """Bring in each node: as a factor, as a term, or in place of this part."""
        own, count = self.value[:WIDTH], len(nodes)
        added = np.tile(1 + _per_leaf(sizes), 2)
        if "=" in kinds and (self.size == 1 or self.share <= 2 / 3):
            idle = (ONE,) * (not self.is_term and not self.is_exponent)  # that is to drop a factor
            alike = np.array([type(node) is type(self.node) and node not in idle for node in nodes])
            costs = (
                1 + 0.3 * (self.size + sizes - 2) + (0.45 if isinstance(self.node, Number) else 0.25) * ~alike
            )
            yield Options(values, np.minimum(costs, 3 + 0.01 * costs), lambda i: self._replace(nodes[i]))
        if self.is_exponent and isinstance(self.node, Number):
            return
        if "*" in kinds and not self.is_factor and self.node not in (ZERO, ONE):
            scales = np.vstack([values, 1 / values])
            yield Options(
                own * scales,
                added,
                lambda i: self._multiply(1 if i < count else -1, nodes[i % count]),
                lambda value: value / scales,
            )
        if "+" in kinds and not self.is_term and self.node != ZERO:
            shifts = np.vstack([values, -values])
            yield Options(
                own + shifts,
                added + (0 if isinstance(self.node, Sum) else 0.05),
                lambda i: self._add(1 if i < count else -1, nodes[i % count]),
                lambda value: value - shifts,
            )
        if "+" in kinds and not self.path and self.pieces.is_maximum:
            yield Options(np.maximum(own, values), added[:count] + 0.1, lambda i: self._compete(nodes[i]))

    def _alone(self) -> Iterator[Options]:
        """The edits that bring nothing in."""
        node, own, nearby = self.node, self.value[:WIDTH], self.path[:-1]

        def one(
            value: Array,
            cost: float,
            change: Change,
            words: Words,
            undo: Callable[[Array], Array] | None = None,
        ) -> Options:
            edit = Edit((self.path,), change, words, nearby)
            return Options(value[None], np.array([cost]), lambda _: edit, undo and (lambda x: undo(x)[None]))

        removal = 0.95 + float(_per_leaf(self.size))
        if not self.is_factor:
            unsigned = terms(node)[0][1] if len(terms(node)) == 1 else node
            words: Words = ("has the wrong sign on ", *["the term "] * isinstance(node, Number), unsigned)
            words = words if self.share < 1 else ("has the wrong sign",)
            cost = 1.15 if self.is_exponent else 1  # x^2 for 1/x^2 is on the wrong side of the bar
            cost -= 0.1 * (unsigned is not node)
            yield one(-own, cost, lambda old: total(flipped(terms(old))), words, np.negative)
        if self.is_term:
            yield one(0 * own, removal, lambda _: ZERO, ("has the extra term ", node))
        if isinstance(node, Number) and node.value in (0, 1):
            return
        if self.is_factor:
            words = ("has the extra factor " if self.sign > 0 else "should not divide by ", node)
            yield one(np.ones(WIDTH), removal, lambda _: ONE, words)
        if self.is_exponent:
            return
        if self.is_factor or not self.path:
            words = crossing(node, self.sign) if self.path else ("is the reciprocal of the true value",)
            yield one(1 / own, 1.1, lambda old: product(flipped(factors(old))), words, np.reciprocal)
        if not isinstance(self.parent, Power) and not isinstance(node, Number):
            powers = np.array(_EXPONENTS, dtype=float)[:, None]
            yield Options(
                own**powers,
                np.array([1.1, 1.1, 1.2, 1.4]),
                lambda i: self._raise(_EXPONENTS[i]),
                lambda value: np.copysign(np.abs(value) ** (1 / powers), own),
            )

    def _instead(self, new: Node, change: Change) -> Edit:
        return Edit((self.path,), change, ("has ", self.node, " where ", new, " belongs"), self.path[:-1])

    def _replace(self, new: Node) -> Edit:
        if self.is_exponent and isinstance(self.parent, Power):
            right = self.parent.base if new == ONE else Power(self.parent.base, new)
            words = ("has ", self.parent, " where ", right, " belongs")
            return Edit((self.path,), lambda _: new, words, self.path[:-2])
        if self.node == ZERO and not self.path:
            return Edit(((),), lambda _: new, ("should be ", new))
        return self._instead(new, lambda _: new)

    def _raise(self, exponent: Fraction) -> Edit:
        def change(old: Node) -> Node:
            return raised(old, exponent)

        if self.size > 4 and exponent in _EXPONENTS[:2]:
            rooted = isinstance(self.node, Call) and self.node.function == "sqrt"
            words = "lacks a square root" if exponent < 1 else "has an extra square root" if rooted else ""
            what: Words = (" on ", parts(self.node)[0] if rooted else self.node) if self.path else ()
            return Edit((self.path,), change, (words or "lacks a square", *what))
        return self._instead(change(self.node), change)

    def _multiply(self, side: int, factor: Node) -> Edit:
        def change(old: Node) -> Node:
            if isinstance(old, Sum) and len(old.terms) == 1:
                return Sum(((old.terms[0][0], change(old.terms[0][1])),))
            own = list(factors(old))
            bar = next((i for i, (s, _) in enumerate(own) if s < 0), len(own))
            where = len(own) if side < 0 else 0 if isinstance(factor, Number) else bar
            return product((*own[:where], *(factors(factor) if side > 0 else [(-1, factor)]), *own[where:]))

        if self.size == 1 and self.path:
            return self._instead(change(self.node), change)
        words = ("lacks the factor " if side > 0 else "lacks a division by ", factor)
        return Edit((self.path,), change, words, self.path)

    def _add(self, sign: int, term: Node) -> Edit:
        def change(old: Node) -> Node:
            return total((*terms(old), *(terms(term) if sign > 0 else [(-1, term)])))

        if self.size == 1 and self.path:
            return self._instead(change(self.node), change)
        lacks = "lacks the terms " if len(terms(term)) > 1 else "lacks the term "
        return Edit((self.path,), change, (lacks, total([(sign, term)])), self.path)

    def _compete(self, other: Node) -> Edit:
        def change(old: Node) -> Node:
            own = old.arguments if isinstance(old, Call) and old.function == "max" else (old,)
            return Call("max", (*own, other))

        return Edit((self.path,), change, ("should be the larger of this and ", other))
