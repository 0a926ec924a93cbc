"""The spectral radius of F V^-1 from a small matrix: F in factors of low rank, and that matrix's radius."""

from collections.abc import Mapping
from itertools import pairwise
from math import gcd
from typing import Any, Literal

from sympy import Add, Expr, Max, Mul, Pow, Rational, S, Symbol, sqrt

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, sign
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.graph import components
from flumath.algebra.identity import vanishes
from flumath.algebra.tidy import common_factor, gathered
from flumath.systems.linear import Sparse

Form = Literal["sum", "root", "radical", "maximum", "perron"]
Vector = Mapping[Symbol, Expr]


def factored(F: Sparse) -> tuple[list[Vector], list[Vector]]:
    """F as a sum of products: where infections enter (a column) times who causes them (a row)."""
    entries, rates = _proportional({x: row for x, row in F.items() if row})
    columns: dict[Symbol, dict[int, Expr]] = {}
    for i, rate in enumerate(rates):
        for x, entry in rate.items():
            columns.setdefault(x, {})[i] = entry
    weights, shapes = _proportional(columns)
    if len(shapes) >= len(rates):
        return entries, rates
    return [{x: c * e for i, c in shape.items() for x, e in entries[i].items()} for shape in shapes], weights


def _proportional(rows: Mapping[Symbol, Mapping[Any, Expr]]) -> tuple[list[Vector], list[Mapping[Any, Expr]]]:
    """Classes of rows that are multiples of each other: the multiples in each, and one row of each."""
    classes: list[tuple[dict[Symbol, Expr], Mapping[Any, Expr]]] = []
    for name, row in rows.items():
        first = next(iter(row))
        for multiples, model in classes:
            if row.keys() == model.keys():
                multiple = row[first] / model[first]
                if all(_equal(row[x], multiple * model[x]) for x in row):
                    multiples[name] = multiple
                    break
        else:
            classes.append(({name: S.One}, row))
    scaled = []
    for multiples, model in classes:  # (p, 1 - p) times a row, rather than (1, (1 - p)/p) times p of it
        first = next(iter(model))
        shared = common_factor([rows[name][first] for name in multiples])
        scale = model[first] / shared
        scaled.append(
            (
                {name: rows[name][first] / shared for name in multiples},
                {x: e / scale for x, e in model.items()},
            )
        )
    return [multiples for multiples, _ in scaled], [row for _, row in scaled]


def _equal(a: Expr, b: Expr) -> bool:
    if a == b:
        return True
    if not (a.has(Add) or b.has(Add)):
        return False
    point = {x: 2 + i * i for i, x in enumerate(sorted(symbols_of(a) | symbols_of(b), key=str))}
    try:
        if sign(evaluate(a - b, point)):
            return False
    except Undefined:
        pass
    return vanishes(a - b, work=1e5)


def radius(rows: list[list[Expr]]) -> tuple[Expr, Form, Expr | None]:
    """The spectral radius of a small non-negative matrix, its form, and a formula with the sign of radius -
    1.

    >>> from sympy.abc import a, b
    >>> radius([[S.Zero, a], [b, S.Zero]])
    (sqrt(a*b), 'root', a*b - 1)
    """
    if len(rows) == 1:
        return rows[0][0], "sum", rows[0][0] - 1
    classes = _cyclic_classes(rows)
    if len(classes) > 1:
        # The matrix maps each class into the next, so its power of that order has a block for each.
        start = min(range(len(classes)), key=lambda k: len(classes[k]))
        turn = [*classes[start:], *classes[: start + 1]]
        power = [[rows[i][j] for j in turn[1]] for i in turn[0]]
        for here, there in pairwise(turn[1:]):
            power = [
                [gathered([a * rows[k][j] for a, k in zip(row, here, strict=True)]) for j in there]
                for row in power
            ]
        inner, _, threshold = radius(power)
        # Only a number can leave the root, and sympy is slow to find that nothing else does.
        plain = inner.is_Mul and not any(factor.is_number for factor in inner.args)
        return Pow(inner, Rational(1, len(classes)), evaluate=not plain), "root", threshold
    if len(rows) == 2:
        (a, b), (c, d) = rows
        if b * c == 0:
            return Max(a, d, evaluate=False), "maximum", None
        # With a zero on the diagonal the other root is negative, so the determinant alone decides.
        threshold = a + d + b * c - 1 if a * d == 0 else None
        return Mul(S.Half, a + d + sqrt((a - d) ** 2 + 4 * b * c), evaluate=False), "radical", threshold
    return SpectralRadius(rows), "perron", None


def _cyclic_classes(rows: list[list[Expr]]) -> list[list[int]]:
    """The indices by their distance from the first, modulo the common divisor of all cycles' lengths."""
    edges = {i: [j for j, entry in enumerate(row) if entry != 0] for i, row in enumerate(rows)}
    if len(components(edges)) > 1:
        return [list(edges)]
    distance, queue, period = {0: 0}, [0], 0
    for i in queue:
        for j in edges[i]:
            if j not in distance:
                distance[j] = distance[i] + 1
                queue.append(j)
            period = gcd(period, distance[i] + 1 - distance[j])
    return [[i for i in edges if distance[i] % period == k] for k in range(period)]
