"""When every root of a0 x^n + a1 x^(n-1) + ... + an, with a0 > 0, has a negative real part."""

from collections.abc import Sequence
from typing import TypeVar

from flint import ctx

from flumath.algebra.evaluate import BITS, Real, sign
from flumath.algebra.matrices import determinant
from flumath.algebra.rational import Ratio

Entry = TypeVar("Entry")


def hurwitz_matrix(coefficients: Sequence[Entry], order: int, zero: Entry) -> list[list[Entry]]:
    """The leading block of that order; entry (i, j), from 1, is a_(2j - i)."""
    places = dict(enumerate(coefficients))
    return [[places.get(2 * j - i + 1, zero) for j in range(order)] for i in range(order)]


def hurwitz_determinant(coefficients: Sequence[Ratio], order: int) -> Ratio:
    return determinant(hurwitz_matrix(coefficients, order, coefficients[0].field.zero))


def lienard_chipart_orders(degree: int) -> range:
    """The orders of the Hurwitz determinants to check once a1, ..., an are positive: n - 1, n - 3, ..."""
    return range(3 - degree % 2, degree, 2)


def lienard_chipart(coefficients: Sequence[Ratio]) -> list[Ratio]:
    """The conditions of Liénard and Chipart. The polynomial is stable exactly when all are positive.

    >>> from sympy.abc import a, b, c
    >>> from flumath.algebra.rational import Field
    >>> field = Field([a, b, c])
    >>> lienard_chipart([field.one, *map(field.convert, (a, b, c))])
    [Ratio(a), Ratio(b), Ratio(c), Ratio(a*b - c)]
    """
    orders = lienard_chipart_orders(len(coefficients) - 1)
    return [*coefficients[1:], *(hurwitz_determinant(coefficients, order) for order in orders)]


def routh_column(coefficients: Sequence[Real], bits: int = BITS) -> list[Real]:
    """The first column of Routh's array below a0. It ends early at an entry that may be zero.

    The product of its first k entries is the Hurwitz determinant of order k.
    """
    upper, lower, column = list(coefficients[0::2]), list(coefficients[1::2]), []
    with ctx.workprec(bits):
        while lower:
            column.append(lower[0])
            if not sign(lower[0]):
                break
            padded = [*lower[1:], 0]
            upper, lower = (
                lower,
                [a - upper[0] / lower[0] * b for a, b in zip(upper[1:], padded, strict=False)],
            )
    return column


def has_unstable_root(coefficients: Sequence[Real], bits: int = BITS) -> bool | None:
    """True if a root surely has a positive real part, False if all surely have a negative one, else None.

    >>> from flint import fmpq
    >>> [has_unstable_root([fmpq(1), fmpq(1), fmpq(k), fmpq(2)]) for k in (1, 2, 3)]  # x^3 + x^2 + k x + 2
    [True, None, False]
    """
    if any(sign(a) == -1 for a in coefficients):
        return True
    signs = [sign(entry) for entry in routh_column(coefficients, bits)]
    if -1 in signs:  # the determinants of a polynomial with no root to the right are all non-negative
        return True
    return False if all(signs) else None
