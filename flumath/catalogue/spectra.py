"""The eigenvalues of a matrix of numbers, in certified balls."""

from flint import acb, acb_mat, ctx, fmpq, fmpq_mat

from flumath.algebra.budget import spend
from flumath.algebra.evaluate import BITS, Real
from flumath.algebra.graph import components
from flumath.study.steps import Unavailable


def eigenvalues(entries: list[Real], order: int) -> list[acb]:
    """From the entries row by row; the rightmost first."""
    pattern = {i: [j for j in range(order) if not entries[i * order + j] == 0] for i in range(order)}  # noqa: SIM201
    found: list[acb] = []
    with ctx.workprec(BITS):
        for block in components(pattern):
            spend(20 * len(block) ** 3)
            rows = [[entries[i * order + j] for j in block] for i in block]
            if all(isinstance(entry, fmpq) for row in rows for entry in row):
                found += [z for z, times in fmpq_mat(rows).charpoly().complex_roots() for _ in range(times)]
                continue
            try:
                found += acb_mat(rows).eig(multiple=True)
            except ValueError:
                raise Unavailable("the eigenvalues could not be told apart") from None
    return sorted(found, key=lambda z: (-float(z.real), -float(z.imag)))
