"""Linear compartmental systems V x = b: an inflow b keeps x members in the states, at rest."""

from collections.abc import Mapping, Sequence

from sympy import Add, Expr, S, Symbol

from flumath.algebra.budget import TooLarge, budget, spend
from flumath.algebra.evaluate import Undefined
from flumath.algebra.graph import components
from flumath.algebra.matrices import solve
from flumath.algebra.rational import Field
from flumath.algebra.tidy import innermost_sums, written
from flumath.systems.terms import leaning, negated

Sparse = Mapping[Symbol, Mapping[Symbol, Expr]]  # {row: {column: non-zero entry}}
_LARGEST_CYCLE = 8


def dense(matrix: Sparse, states: Sequence[Symbol]) -> list[list[Expr]]:
    return [[matrix[row].get(column, S.Zero) for column in states] for row in states]


def solved(V: Sparse, right: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
    """The non-zero entries of V^-1 b: the time that one who enters by b spends in each state.

    Outside cycles this is forward substitution, so each entry stays a product of branching probabilities
    and a mean time. Raises `TooLarge` for a long cycle, and `Undefined` if V is singular.
    """
    times: dict[Symbol, Expr] = {}
    for block in components({x: [y for y in row if y in V] for x, row in V.items()}):
        inflow = [
            Add(right.get(x, S.Zero), *(negated(e) * times[y] for y, e in V[x].items() if y in times))
            for x in block
        ]
        spend(30 * sum(len(total.args) for total in inflow))
        if any(inflow):
            if len(block) > 1:
                times.update(zip(block, _solved_cycle(dense(V, block), inflow), strict=True))
            elif block[0] in V[block[0]]:
                times[block[0]] = inflow[0] / V[block[0]][block[0]]
            else:
                raise Undefined(f"nothing leaves {block[0]}")
    return times


def _solved_cycle(rows: list[list[Expr]], inflow: list[Expr]) -> list[Expr]:
    if len(rows) > _LARGEST_CYCLE:
        raise TooLarge
    entries = [[(-1, negated(e)) if leaning(e) == -1 else (1, e) for e in row] for row in rows]
    formulas = [*inflow, *(e for row in entries for _, e in row)]
    whole = {total for e in formulas for total in innermost_sums(e) or [e] if total.is_Add}
    field = Field.of(*formulas, whole=whole)
    with budget(1e6):
        matrix = [[field.convert(e) * side for side, e in row] for row in entries]
        return [written(row[0]) for row in solve(matrix, [[field.convert(b)] for b in inflow])]
