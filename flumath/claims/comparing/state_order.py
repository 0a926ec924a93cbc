"""The order of the states that a stated vector or matrix was written in."""

import math
from collections.abc import Callable, Sequence

_MOST_TRIED = 20_000
_MOST_MISFITS = 2


def close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-10, abs_tol=1e-40)


def cell(order: Sequence[int], columns: int, position: int) -> int:
    """Where an entry, counted row by row, lies in the true array."""
    return (
        order[position] if columns == 1 else order[position // columns] * columns + order[position % columns]
    )


def best_order(rows: int, columns: int, fits: Callable[[int, int], bool]) -> tuple[int, ...]:
    """The true row of each stated row, given whether a stated entry fits a true one.

    Another order than the spec's is chosen only if it explains most of the misfits and leaves few.
    """
    best = tuple(range(rows))
    if columns not in (1, rows):
        return best
    misfits = sum(not fits(k, k) for k in range(rows * columns))
    allowed = min(misfits - 2, rows // 4, misfits // 3)
    if columns > 1:
        allowed = min(misfits - 1, _MOST_MISFITS, misfits // 2)
    tried = 0

    def extend(order: tuple[int, ...], cost: int) -> None:
        nonlocal best, allowed, tried
        if (i := len(order)) == rows:
            best, allowed = order, cost - 1
            return
        for row in sorted(set(range(rows)).difference(order), key=lambda row: (row != i, row)):
            if (tried := tried + 1) > _MOST_TRIED or cost > allowed:
                return
            longer = (*order, row)
            new = {i} if columns == 1 else {k for j in range(i + 1) for k in (i * rows + j, j * rows + i)}
            more = cost + sum(not fits(k, cell(longer, columns, k)) for k in new)
            if more <= allowed:
                extend(longer, more)

    extend((), 0)
    return best
