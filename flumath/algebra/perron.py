"""The spectral radius of a matrix of numbers, with a certified error."""

from typing import Any

from flint import acb_mat, arb, arb_mat, ctx, fmpq, fmpq_mat

from flumath.algebra.budget import spend
from flumath.algebra.graph import components

_LARGEST_EXACT = 12


def certified_radius(order: int, *entries: Any) -> Any:
    """The radius of A, or of A B^-1, from the entries of A and then of B, row by row.

    >>> certified_radius(2, *map(fmpq, (0, 2, 8, 0)))
    4
    """
    spend(order**3 / 10)
    exact = order <= _LARGEST_EXACT and all(isinstance(entry, fmpq) for entry in entries)
    kind = fmpq_mat if exact else arb_mat
    matrix = kind(order, order, entries[: order**2])
    if divisor := entries[order**2 :]:
        matrix = kind(order, order, divisor).transpose().solve(matrix.transpose())
    if exact:
        return _largest_root(matrix.charpoly())
    rows = matrix.tolist()
    pattern = {i: [j for j, entry in enumerate(row) if not entry.is_zero()] for i, row in enumerate(rows)}
    radius = arb(0)
    for block in components(pattern):
        radius = radius.max(_irreducible_radius(arb_mat([[rows[i][j] for j in block] for i in block])))
    return radius


def _largest_root(polynomial: Any) -> Any:
    """The largest modulus of a root; rational where a rational root attains it."""
    rational, others = fmpq(0), arb(0)
    for factor, _ in polynomial.factor()[1]:
        if factor.degree() == 1:
            rational = max(rational, abs(factor[0] / factor[1]))
        else:
            for root, _ in factor.complex_roots():
                others = others.max(abs(root))
    return rational if rational >= others else others.max(rational)


def _irreducible_radius(matrix: Any) -> Any:
    """For A >= 0 and any x > 0, the radius lies between the least and the greatest (Ax)_i/x_i.

    This is the bound of Collatz and Wielandt; it is tight at the Perron vector.
    """
    order = matrix.nrows()
    if order == 1:
        return abs(matrix[0, 0])
    if any(entry < 0 for entry in matrix.entries()):
        radius = arb(0)
        for value in acb_mat(matrix).eig(multiple=True, nonstop=True):
            radius = radius.max(abs(value))
        return radius
    # An entry whose ball holds zero may be slightly negative; the bound for |A| then errs only by its width.
    matrix = arb_mat(order, order, [abs(entry) for entry in matrix.entries()])
    identity = arb_mat([[int(i == j) for j in range(order)] for i in range(order)])
    vector = arb_mat([[1]] * order)
    for _ in range(60):  # Noda's iteration: inverse iteration shifted by the upper bound
        spend()
        ratios = [y / x for y, x in zip((matrix * vector).entries(), vector.entries(), strict=True)]
        low, high = min(r.lower() for r in ratios), max(r.upper() for r in ratios)
        if high - low <= max(high * arb(2) ** (-ctx.prec // 2), 16 * max(r.rad() for r in ratios)):
            break
        better = (identity * high - matrix).mid().solve(vector, nonstop=True, algorithm="approx").mid()
        if not all(entry > 0 for entry in better.entries()):
            break
        vector = better
    return low.union(high)
