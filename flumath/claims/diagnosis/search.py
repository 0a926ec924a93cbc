"""The edits, and pairs of edits, that give a formula the right fingerprint, cheapest first.

One pass down the tree finds what each part would have to be. One pass up carries the value of every edit
to the root. Two edits meet at the lowest node above both, where sorting matches one with the other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from flumath.algebra.budget import spend
from flumath.algebra.floating import Array
from flumath.claims.diagnosis.edits import WIDTH, Edit, Options, Site
from flumath.claims.diagnosis.fingerprints import TOLERANCE, close, combine, solve
from flumath.claims.diagnosis.pieces import Pieces
from flumath.claims.diagnosis.trees import Path, at, parts, sites
from flumath.syntax.tree import Call, Name, Node, Number, Product, Sum

Candidate = tuple[float, tuple[Edit, ...]]

_MOST_CANDIDATES = 40  # of each sort
_MOST_BRACKETS_MOVED = 150  # parts of a formula
_MOST_COPIES_SORTED = 12  # into right and wrong, by trying every subset
CONFUSED = 1.6  # the cost of one name for another in some of its places
_REPEATED = 0.3  # the extra cost of making one edit in several places


@dataclass(frozen=True)
class _Trials:
    """Edits within one part, and its value after each."""

    numbers: Array
    values: Array


def _joined(trials: Sequence[_Trials]) -> _Trials:
    return _Trials(np.concatenate([t.numbers for t in trials]), np.vstack([t.values for t in trials]))


class Search:
    def __init__(self, stated: Node, pieces: Pieces) -> None:
        self.stated, self.pieces, self.prints = stated, pieces, pieces.prints
        self._options: list[tuple[int, Options]] = []  # each with the number of its first edit
        self._count = 0
        self._needed: dict[Path, Array] = {}
        self._own: dict[Path, list[tuple[Array, Options]]] = {}
        self._below: dict[Path, list[_Trials]] = {}  # by the part that holds the edit
        self._within: dict[Path, _Trials] = {}
        self._copies: dict[Node, list[Path]] = {}
        for path, node in sites(stated):
            self._copies.setdefault(node, []).append(path)
        self._names: dict[Node, list[Path]] = {x: p for x, p in self._copies.items() if isinstance(x, Name)}
        self._brackets = len(list(sites(stated))) <= _MOST_BRACKETS_MOVED
        self._visit((), stated, self.prints.truth)
        self._costs = np.concatenate([options.costs for _, options in self._options])

    def _visit(self, path: Path, node: Node, needed: Array) -> _Trials:
        operands = [self.prints.of(part) for part in parts(node)]
        first = [value[:WIDTH] for value in operands]
        below = []
        for i, part in enumerate(parts(node)):
            inner = self._visit((*path, i), part, solve(node, operands, i, needed))
            spend(len(inner.numbers) * len(first) // 8)
            values = combine(node, [*first[:i], inner.values, *first[i + 1 :]])
            # To make a bracket vanish is no repair, however right the result.
            kept = np.abs(values[:, 0]) > TOLERANCE * np.abs(inner.values[:, 0]) * isinstance(node, Sum)
            below.append(_Trials(inner.numbers[kept], values[kept]))
        own = []
        for options in Site(self.stated, path, self.pieces).options(needed, self._brackets):
            own.append((self._count + np.arange(len(options.costs)), options))
            self._options.append((self._count, options))
            self._count += len(options.costs)
        self._needed[path], self._own[path], self._below[path] = needed[:WIDTH], own, below
        self._within[path] = _joined(
            [*(_Trials(numbers, options.values) for numbers, options in own), *below]
        )
        return self._within[path]

    def _edit(self, number: int) -> Edit:
        start, options = next(entry for entry in reversed(self._options) if entry[0] <= number)
        return options.edit(number - start)

    def _fitting(self, numbers: Array, values: Array) -> list[int]:
        found = numbers[close(values, self.prints.truth[:WIDTH]).all(axis=1)]
        return [int(n) for n in found[np.argsort(self._costs[found], kind="stable")][:_MOST_CANDIDATES]]

    def singles(self) -> Iterator[Candidate]:
        whole = self._within[()]
        for number in self._fitting(whole.numbers, whole.values):
            yield self._costs[number], (self._edit(number),)
        for node, paths in self._copies.items():
            if len(paths) > 1 and not isinstance(node, Number):
                yield from self._repeated(node, paths)
        yield from self._exchanges()
        yield from self._clamp()

    def _repeated(self, node: Node, paths: list[Path]) -> Iterator[Candidate]:
        """One edit to every copy of a name or a bracket."""
        trials = self._within[paths[0]]
        spend(len(trials.numbers) * len(paths))
        values = self.prints.given(self.stated, dict.fromkeys(paths, trials.values), WIDTH)
        for number in self._fitting(trials.numbers, values):
            edit = self._edit(number)
            inner = edit.paths[0][len(paths[0]) :]
            place = paths[0] if inner else None
            everywhere = replace(edit, paths=tuple((*path, *inner) for path in paths), place=place)
            yield self._costs[number] + _REPEATED, (everywhere,)

    def confusions(self) -> Iterator[Candidate]:
        """A name stands rightly in some places, and for another name in the rest."""
        others = sorted(self.pieces.in_truth, key=lambda name: name in self._names)
        for name, paths in self._names.items():
            if 2 < len(paths) <= _MOST_COPIES_SORTED:
                chosen = (np.arange(2 ** len(paths))[:, None] >> np.arange(len(paths))) & 1 == 1
                for other in others[: max(2, min(30, 2**12 // len(chosen)))]:
                    yield from self._confused(name, other, chosen)

    def _confused(self, name: Node, other: Node, chosen: Array) -> Iterator[Candidate]:
        spend(chosen.size + 500)
        paths, own, value = self._names[name], self.prints.of(name)[:WIDTH], self.prints.of(other)[:WIDTH]
        given = {path: np.where(chosen[:, [i]], value, own) for i, path in enumerate(paths)}
        for row in self._fits(given)[:1]:
            places = tuple(path for i, path in enumerate(paths) if chosen[row, i])
            yield CONFUSED, (Edit(places, lambda _: other, ("has ", name, " where ", other, " belongs")),)

    def _fits(self, given: dict[Path, Array]) -> list[int]:
        """The rows of the given values that make the formula right."""
        values = self.prints.given(self.stated, given, WIDTH)
        return list(map(int, np.flatnonzero(close(values, self.prints.truth[:WIDTH]).all(axis=1))))

    def _exchanges(self) -> Iterator[Candidate]:
        """Two names, each written for the other."""
        copies = self._names
        pairs = list(combinations(copies, 2))
        if not 0 < len(pairs) < 1000:
            return
        own = {name: self.prints.of(name)[:WIDTH] for name in copies}
        values = {name: np.tile(value, (len(pairs), 1)) for name, value in own.items()}
        for row, (a, b) in enumerate(pairs):
            values[a][row], values[b][row] = own[b], own[a]
        given = {path: values[name] for name, paths in copies.items() for path in paths}
        for row in self._fits(given):
            a, b = pairs[row]
            other = {a: b, b: a}
            words = ("has ", a, " and ", b, " exchanged")
            yield 1.5, (Edit((*copies[a], *copies[b]), other.__getitem__, words),)

    def _clamp(self) -> Iterator[Candidate]:
        """min(0, max(1, x)) for max(0, min(1, x))."""
        other = {"min": "max", "max": "min"}
        paths = tuple(
            p for p, node in sites(self.stated) if isinstance(node, Call) and node.function in other
        )

        def exchanged(node: Node) -> Node:
            assert isinstance(node, Call)
            return Call(other[node.function], node.arguments)

        if len(paths) == 2:
            yield 1.5, (Edit(paths, exchanged, ("has min and max exchanged",)),)

    def openings(self) -> Iterator[Edit]:
        """Edits that may be the first of two which no sorting would match.

        A name that the true formula lacks gives way to one that it has; or one argument of a maximum comes
        right, which shows at some of the points.
        """
        present = self.pieces.in_truth
        for name, paths in self._names.items():
            for other in present if name not in present and len(paths) > 1 else ():
                if other not in self._names:
                    words = ("has ", name, " where ", other, " belongs")
                    yield Edit(tuple(paths), {name: other}.__getitem__, words)
        if self.pieces.is_maximum:
            whole, truth = self._within[()], self.prints.truth[:WIDTH]
            mended = close(whole.values, truth) & ~close(self.prints.of(self.stated)[:WIDTH], truth)
            numbers = whole.numbers[mended.any(axis=1)]
            yield from (self._edit(int(n)) for n in numbers[np.argsort(self._costs[numbers], kind="stable")])

    def pairs(self) -> Iterator[Candidate]:
        found = np.vstack(
            [np.zeros((0, 2), dtype=int), *(m for path in self._own for m in self._meeting(path))]
        )
        costs = self._costs[found].sum(axis=1)
        for row in np.argsort(costs, kind="stable")[:_MOST_CANDIDATES]:
            yield costs[row], tuple(self._edit(int(number)) for number in found[row])

    def _meeting(self, path: Path) -> Iterator[Array]:
        """The pairs that meet here: one edit inside another, or two in different terms or factors."""
        node, needed, below = at(self.stated, path), self._needed[path], self._below[path]
        outer = [
            _Trials(numbers, options.undo(needed)) for numbers, options in self._own[path] if options.undo
        ]
        if outer:
            inner, wanted = self._within[path], _joined(outer)
            rows, columns = _matches(inner.values, wanted.values)
            yield np.column_stack([inner.numbers[rows], wanted.numbers[columns]])
        if len(below) > 1 and isinstance(node, Sum | Product):
            trials, own = _joined(below), self.prints.of(node)[:WIDTH]
            rest = own + needed - trials.values if isinstance(node, Sum) else own * needed / trials.values
            rows, columns = _matches(trials.values, rest)
            part = np.repeat(np.arange(len(below)), [len(t.numbers) for t in below])
            apart = part[rows] < part[columns]
            yield np.column_stack([trials.numbers[rows[apart]], trials.numbers[columns[apart]]])


def _matches(values: Array, wanted: Array, most: int = 12) -> tuple[Array, Array]:
    """The pairs of rows that agree, wherever `wanted` is determined; so many at most for each wanted row."""
    spend(len(values) + len(wanted))
    order = np.argsort(values[:, 0], kind="stable")
    keys, sought = values[order, 0], wanted[:, 0]
    slack = TOLERANCE * np.abs(sought)
    low, high = np.searchsorted(keys, sought - slack), np.searchsorted(keys, sought + slack)
    counts = np.where(np.isfinite(sought), np.minimum(high - low, most), 0)
    columns = np.repeat(np.arange(len(wanted)), counts)
    rows = order[low[columns] + np.arange(len(columns)) - np.repeat(np.cumsum(counts) - counts, counts)]
    agree = (close(values[rows], wanted[columns]) | np.isnan(wanted[columns])).all(axis=1)
    return rows[agree], columns[agree]
