"""Likely solutions of a polynomial system, found in floating point. Nothing here is trusted.

In logarithmic coordinates a constraint holds where log(positive terms) - log(negative terms) is positive.
Climbing that margin leads towards a corner of the Newton polytope with the right sign, or into a pocket.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from flumath.algebra.budget import spend
from flumath.algebra.signs.moves import Combination, Move, VariableCases
from flumath.algebra.signs.search import bounded_variable, moves
from flumath.algebra.signs.system import Constraint, Coordinates, System, variables

Array = NDArray[Any]
Path = tuple[tuple[Move, int], ...]
ROUNDS = 90
CHARTS = 4


def likely_solutions(system: System) -> Iterator[Coordinates]:
    for chart, path in itertools.islice(_charts(system, ()), CHARTS):
        for logarithms in _climb(chart):
            for digits in (1, 2, 4, 9):
                point: Coordinates = [_rounded(value, digits) for value in np.exp(logarithms)]
                if all(c.holds_at(point) for c in chart.constraints):
                    for move, case in reversed(path):
                        point = move.back(case, point)
                    yield point
                    break


def _rounded(value: float, digits: int) -> fmpq:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return int(mantissa.replace(".", "")) * fmpq(10) ** (int(exponent) - digits + 1)


def _charts(system: System, path: Path) -> Iterator[tuple[System, Path]]:
    """Split the region into pieces, each in new positive variables that always meet most hypotheses."""
    spend(200)
    system = system.pruned()
    if system.impossible:
        return
    move: Move | None = bounded_variable(system)
    if not move and len(path) < 40 and any(not c.goal for c in system.constraints):
        move = next(moves(system, getattr(path[-1][0], "variable", None) if path else None), None)
        traded = getattr(move, "constraint", None)
        if isinstance(move, Combination) or not traded or traded.goal or _repeats(path):
            move = None
    real = [x for c in system.constraints for x in variables(c.polynomial) if system.kinds[x] == "real"]
    if not move and real:
        move = VariableCases(system, real[0])
    if not move:
        yield system, path
        return
    for position, case in enumerate(move.cases()):
        yield from _charts(case, (*path, (move, position)))


def _repeats(path: Path) -> bool:
    traded = [getattr(move, "variable", None) for move, _ in path]
    return len(traded) - len(set(traded)) > 3


def _sides(constraint: Constraint) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    p = constraint.polynomial
    spend(5 * len(p))
    exponents = np.array([[int(e) for e in powers] for powers in p.monoms()], dtype=float)
    sizes = np.array([math.log(abs(int(c.p))) - math.log(int(c.q)) for c in p.coeffs()])
    above = np.array([c > 0 for c in p.coeffs()])
    return (exponents[above], sizes[above]), (exponents[~above], sizes[~above])


def _log_sum(side: tuple[Array, Array], points: Array) -> tuple[Array, Array]:
    """The logarithm of a sum of terms at each point, and its gradient."""
    logs = points @ side[0].T + side[1]
    largest = logs.max(axis=1, keepdims=True)
    weights = np.exp(logs - largest)
    total = weights.sum(axis=1, keepdims=True)
    return (largest + np.log(total))[:, 0], weights @ side[0] / total


def _climb(system: System) -> Iterator[Array]:
    """Points of positive margin, the least extreme first."""
    sides = [pair for pair in map(_sides, system.constraints) if len(pair[1][1])]
    if any(not len(above[1]) for above, _ in sides):
        return
    if not sides:
        yield np.zeros(len(system.kinds))
        return
    terms = sum(len(c.polynomial) for c in system.constraints)
    used = np.zeros(len(system.kinds))
    used[[x for c in system.constraints for x in variables(c.polynomial)]] = 1
    generator = np.random.default_rng(0)
    count = int(np.clip(40_000 // terms, 12, 64))
    points = generator.normal(size=(count, len(used))) * np.linspace(0.3, 5, count)[:, None] * used
    (wanted, _), (unwanted, _) = sides[0]
    corners = wanted[generator.integers(len(wanted), size=count // 3)] - unwanted.mean(axis=0)
    points[-len(corners) :] = corners * generator.uniform(1, 4, (len(corners), 1))
    rows = np.arange(count)
    for step in range(ROUNDS):
        spend(terms * count / 100)
        pairs = [(_log_sum(above, points), _log_sum(below, points)) for above, below in sides]
        margins = np.array([above[0] - below[0] for above, below in pairs])
        worst = margins.argmin(axis=0)
        if (good := margins[worst, rows] > 1e-9).any():
            yield from sorted(points[good], key=lambda point: float(np.abs(point).sum()))[:3]
            return
        slopes = np.array([above[1] - below[1] for above, below in pairs])[worst, rows]
        length = 1.5 * (1 - step / ROUNDS) ** 2 + 0.01
        points += length * slopes / (np.linalg.norm(slopes, axis=1, keepdims=True) + 1e-300)
        points = points.clip(-30, 30)
