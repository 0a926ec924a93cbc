"""Linear algebra on sparse matrices of rational functions, given as lists of rows."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from flumath.algebra.budget import spend
from flumath.algebra.graph import components
from flumath.algebra.program import Undefined
from flumath.algebra.rational import Ratio

Rows = Sequence[Sequence[Ratio]]


def blocks(matrix: Any) -> list[list[int]]:
    """The indices of the irreducible diagonal blocks, ordered so that each depends only on earlier ones."""
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    return components({i: [j for j, entry in enumerate(row) if entry] for i, row in enumerate(rows)})


def determinant(rows: Rows) -> Ratio:
    return _expand([[[entry] if entry else [] for entry in row] for row in rows], rows[0][0].field.one)[0]


def characteristic(rows: Rows) -> list[Ratio]:
    """The coefficients of det(xI - A), the highest power first.

    >>> from sympy.abc import a, b
    >>> from flumath.algebra.rational import Field
    >>> field = Field([a, b])
    >>> characteristic([[field.convert(-a), field.zero], [field.one, field.convert(-b)]])
    [Ratio(1), Ratio(a + b), Ratio(a*b)]
    """
    one = rows[0][0].field.one
    entries = [
        [[-entry, one] if i == j else [-entry] if entry else [] for j, entry in enumerate(row)]
        for i, row in enumerate(rows)
    ]
    return _expand(entries, one)[::-1]


def _expand(entries: Sequence[Sequence[list[Ratio]]], one: Ratio) -> list[Ratio]:
    """The determinant of a matrix of polynomials (constant terms first), by minors, each computed once.

    On sparse symbolic matrices this beats elimination: nothing is formed only to cancel later.
    """
    order, zero = len(entries), one.field.zero
    last_use = [max((i for i in range(order) if entries[i][j]), default=-1) for j in range(order)]

    @cache
    def minor(columns: tuple[int, ...]) -> list[Ratio]:
        if not columns:
            return [one]
        spend(100)
        row, total = order - len(columns), [zero]
        if any(last_use[j] < row for j in columns):
            return total
        for position, j in enumerate(columns):
            if entries[row][j]:
                rest = minor(columns[:position] + columns[position + 1 :])
                total += [zero] * (len(entries[row][j]) + len(rest) - 1 - len(total))
                for m, a in enumerate(entries[row][j]):
                    for n, b in enumerate(rest):
                        if a and b:
                            total[m + n] += -(a * b) if position % 2 else a * b
        return total

    return minor(tuple(range(order)))


def solve(rows: Rows, right: Rows) -> list[list[Ratio]]:
    """X with A X = B, by Gauss-Jordan elimination. Raises `Undefined` if A is singular.

    >>> from sympy.abc import a
    >>> from flumath.algebra.rational import Field
    >>> field = Field([a])
    >>> solve([[field.convert(a), field.zero], [-field.one, field.convert(a)]], [[field.one], [field.zero]])
    [[Ratio(1/a)], [Ratio(a**(-2))]]
    """
    order = len(rows)
    table = [[*row, *extra] for row, extra in zip(rows, right, strict=True)]
    for column in range(order):
        usable = [i for i in range(column, order) if table[i][column]]
        if not usable:
            raise Undefined("the matrix is singular")
        best = min(usable, key=lambda i: sum(len(entry) for entry in table[i] if entry))
        table[column], table[best] = table[best], table[column]
        pivot = table[column][column]
        table[column] = [entry / pivot if entry else entry for entry in table[column]]
        for i, row in enumerate(table):
            if i != column and row[column]:
                spend(len(row))
                table[i] = [a - row[column] * b if b else a for a, b in zip(row, table[column], strict=True)]
    return [row[order:] for row in table]
