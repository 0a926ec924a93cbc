"""What a repair may bring into a formula, and recognising a product of such pieces from its values."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from sympy import Expr, Max, preorder_traversal

from flumath.algebra.calculus import symbols_of
from flumath.algebra.floating import Array
from flumath.algebra.tidy import size
from flumath.claims.diagnosis.fingerprints import Fingerprints
from flumath.claims.diagnosis.trees import ONE, leaves, number, parts, product, raised, sites, total, tree_of
from flumath.syntax.tree import Name, Node, Number, Product, Sum

_MOST_PIECES = 120
_LARGEST_PIECE = 40  # leaves
_LARGEST_TRUTH = 1500  # operations


class Pieces:
    """The names, small numbers, and the parts of the stated formula and of the true one."""

    def __init__(self, stated: Node, truth: Expr, names: Mapping[Node, Expr], prints: Fingerprints) -> None:
        self.prints = prints
        self.is_maximum = isinstance(truth, Max)
        self.in_truth = [name for name, meaning in names.items() if meaning in symbols_of(truth)]
        own = dict.fromkeys(node for _, node in sites(stated))
        inner = [x for x in preorder_traversal(truth) if x.args] if size(truth) < _LARGEST_TRUTH else []
        for name, meaning in names.items():  # the brackets inside its abbreviations
            if name in own and size(meaning) < _LARGEST_TRUTH:
                inner += [x for x in preorder_traversal(meaning) if x.is_Add]
        small = dict.fromkeys(x for x in inner if isinstance(x, Expr) and size(x) < _LARGEST_PIECE)
        found = [node for node in own if parts(node)] + [
            tree
            for tree in map(tree_of, small)
            if tree and all(node in names for _, node in sites(tree) if isinstance(node, Name))
        ]
        if (threshold := Name("R0")) in names:
            found += [Sum(((1, threshold), (-1, ONE))), Sum(((1, ONE), (-1, threshold)))]
        found = sorted((node for node in found if leaves(node) <= _LARGEST_PIECE), key=leaves)
        distinct: dict[str, Node] = {}
        for node in (*names, *(number(Fraction(n)) for n in (1, 2, 3, 4)), *found):
            first = prints.of(node)[:3]
            if (
                np.isfinite(first).all()
                and first.all()
                and not (isinstance(node, Sum) and len(node.terms) == 1)
            ):
                distinct.setdefault(" ".join(f"{x:.9e}" for x in first), node)
        self.nodes = list(distinct.values())[: len(names) + _MOST_PIECES]
        self.values = np.array([prints.of(node) for node in self.nodes])
        self._foreign = {name for name, meaning in names.items() if not meaning.is_Symbol and name not in own}
        self.sizes = np.array([self.size(node) for node in self.nodes])
        self._choose_atoms({name for name, meaning in names.items() if meaning.is_Mul or meaning.is_Pow})

    def size(self, node: Node) -> int:
        """Its leaves; an abbreviation that the stated formula does not use counts twice."""
        return sum(map(self.size, parts(node))) or 1 + (node in self._foreign)

    def _choose_atoms(self, composite: set[Node]) -> None:
        """A basis of pieces that are no products of each other. A name for a product (R0) shortens others."""
        logs = np.log(np.abs(self.values))
        usable = [i for i, node in enumerate(self.nodes) if np.isfinite(logs[i]).all()]
        named = [i for i in usable if self.nodes[i] in composite]
        plain = [i for i in usable if i not in named and not isinstance(self.nodes[i], Number | Product)]
        logs -= logs.mean(axis=1, keepdims=True)
        basis = np.zeros((0, logs.shape[1]))
        self._atoms: list[int] = []
        for i in (*plain, *named):
            rest = logs[i] - basis.T @ (basis @ logs[i])
            rest -= basis.T @ (basis @ rest)
            if (length := np.linalg.norm(rest)) > 1e-6 and len(basis) < logs.shape[1] - 4:
                basis = np.vstack([basis, rest / length])
                self._atoms.append(i)
        self._logs = logs[self._atoms]
        self._fits: dict[bytes, Array] = {}
        self._shorthands = [
            (self.nodes[i], halves)
            for i in named
            if i not in self._atoms and (halves := self._exponents(self.values[i])) is not None
        ]

    def _exponents(self, values: Array) -> Array | None:
        """Twice the atoms' exponents. The logarithm is linear in theirs, so least squares gives them."""
        known = np.isfinite(values)
        if known.sum() < 3 or not values[known].all():
            return None
        if (key := known.tobytes()) not in self._fits:
            logs = self._logs[:, known]
            self._fits[key] = np.linalg.pinv(logs - logs.mean(axis=1, keepdims=True))
        logs = np.log(np.abs(values[known]))
        fitted = 2 * (logs - logs.mean()) @ self._fits[key]
        halves: Array = np.round(fitted)
        return halves if np.all((np.abs(fitted - halves) < 1e-3) & (np.abs(halves) <= 12)) else None

    def monomial(self, values: Array, decimal: bool = False) -> Node | None:
        """A rational number times powers of pieces with these values, which are nan where they are free."""
        halves = self._exponents(values)
        if halves is None:
            return None
        powers: list[tuple[int, Node]] = []
        for name, own in self._shorthands:
            for side in (1, -1):
                if np.abs(halves - side * own).sum() + 2 < np.abs(halves).sum():
                    halves = halves - side * own
                    powers.append((side, name))
        powers[:0] = [
            (1 if half > 0 else -1, raised(self.nodes[atom], Fraction(abs(int(half)), 2)))
            for atom, half in zip(self._atoms, halves, strict=True)
            if half
        ]
        known = np.isfinite(values)
        ratios = values[known] / self.prints.of(product(powers))[known]
        constant = _rational(float(np.median(ratios)))
        if not constant or not np.allclose(ratios, float(constant), rtol=1e-6, atol=0):
            return None
        if decimal or constant.denominator > 12:
            powers.insert(0, (1, number(abs(constant), decimal=True)))
        else:
            above, below = (number(Fraction(abs(n))) for n in constant.as_integer_ratio())
            powers = [(1, above), (-1, below), *powers]
        whole = product(sorted(powers, key=lambda power: -power[0]))
        return total([(1 if constant > 0 else -1, whole)])


def _rational(value: float) -> Fraction | None:
    if not np.isfinite(value):
        return None
    for guess in (Fraction(f"{value:.6g}"), Fraction(value).limit_denominator(1000)):
        if abs(guess - value) < 1e-9 * abs(value):
            return guess
    return None
