"""That the eigenvalues of a sparse symbolic matrix have negative real parts, block by block."""

from collections.abc import Sequence

from sympy import Add, Symbol

from flumath.algebra.graph import components
from flumath.algebra.hurwitz import lienard_chipart
from flumath.algebra.identity import vanishes
from flumath.algebra.matrices import characteristic, determinant
from flumath.algebra.rational import Field
from flumath.algebra.region import Region
from flumath.algebra.signs import RatioInequality, certify, nonnegative, positive
from flumath.systems.linear import Sparse, dense

_LARGEST_EXPANDED = 5


def closed_classes(matrix: Sparse, region: Region) -> int | None:
    """How many irreducible blocks lose nothing, and so have a simple zero eigenvalue.

    None unless every other eigenvalue is proved to have a negative real part.
    """
    closed = 0
    for block in components({x: [y for y in row if y in matrix] for x, row in matrix.items()}):
        inner = {x: {y: entry for y, entry in matrix[x].items() if y in block} for x in block}
        if cooperative := is_cooperative(inner, region):
            losses = [-Add(*(inner[x][y] for x in block if y in inner[x])) for y in block]
            linked = all(positive(e, region) for x in block for y, e in inner[x].items() if y != x)
            if linked and all(map(vanishes, losses)):
                closed += 1
                continue
            if all(nonnegative(loss, region) for loss in losses):
                leaks = (positive(loss, region) for loss in losses)
                if any(leaks) if linked else all(leaks):
                    continue
        if len(block) > _LARGEST_EXPANDED or not _by_minors(inner, block, region, cooperative):
            return None
    return closed


def is_cooperative(matrix: Sparse, region: Region) -> bool:
    return all(nonnegative(entry, region) for x, row in matrix.items() for y, entry in row.items() if y != x)


def _by_minors(matrix: Sparse, block: Sequence[Symbol], region: Region, cooperative: bool) -> bool:
    """The leading minors of an M-matrix, or else the conditions of Routh and Hurwitz."""
    entries = dense(matrix, block)
    field = Field.of(*(entry for row in entries for entry in row))
    rows = [[field.convert(entry) for entry in row] for row in entries]
    if cooperative:
        conditions = [
            determinant([[-e for e in row[:k]] for row in rows[:k]]) for k in range(1, len(rows) + 1)
        ]
    else:
        conditions = lienard_chipart(characteristic(rows))
    return all(certify(RatioInequality(field, condition), region) for condition in conditions)
