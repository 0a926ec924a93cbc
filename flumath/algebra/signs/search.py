"""The search for a proof that a system has no solution.

The hypotheses are traded for new positive variables one by one, which maps the region onto the positive
orthant, and then the coefficients are read. Squares and case splits are for where they are still mixed.
"""

import functools
import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from flumath.algebra.budget import spend
from flumath.algebra.signs import squares
from flumath.algebra.signs.moves import Combination, Move, SignCases, Substitution, VariableCases
from flumath.algebra.signs.system import POSITIVE, Constraint, Coordinates, Kind, System, in_powers, variables

NODE_WORK = 500
DEPTH = 24
PIVOTS_TRIED = 3


@dataclass(frozen=True, eq=False)
class Proof:
    """The system has no solution: by a move and a proof for each of its cases, or by its terms' signs."""

    system: System
    move: Move | None = None
    cases: tuple["Proof", ...] = ()

    def walk(self) -> Iterator["Proof"]:
        yield self
        for case in self.cases:
            yield from case.walk()


class Solvable(Exception):
    """The system has this solution, so the search is pointless."""

    def __init__(self, point: Coordinates) -> None:
        self.point = point


def disprove(system: System) -> Proof | None:
    """A proof that the system has no solution. Raises `Solvable` on meeting a solution.

    The first pass takes only the most promising move at each step. Later passes may also try others.
    """
    for patience in (0, 1, 3):
        if proof := _search(system, DEPTH, patience, None):
            return proof
    return None


def _search(system: System, depth: int, patience: int, newest: int | None) -> Proof | None:
    if system.impossible:
        return Proof(system)
    spend(NODE_WORK)
    system = system.pruned()
    if not bounded_variable(system):
        system = system.cancelled()
    if system.impossible:
        return Proof(system)
    if bound := bounded_variable(system):
        return _follow(bound, depth, patience, None)
    for point in _trial_points(system.kinds):
        if all(c.holds_at(point) for c in system.constraints):
            raise Solvable(point)
    for move in _finishes(system):
        if (case := next(move.cases())).impossible:
            return Proof(system, move, (Proof(case),))
    if depth:
        for rank, choice in enumerate(itertools.islice(moves(system, newest), 1 + 3 * patience)):
            if proof := _follow(choice, depth - 1, patience - (rank + 2) // 3, newest):
                return proof
    return None


def _follow(move: Move, depth: int, patience: int, newest: int | None) -> Proof | None:
    proofs = []
    for position, case in enumerate(move.cases()):
        try:
            proof = _search(
                case, depth, patience, move.variable if isinstance(move, Substitution) else newest
            )
        except Solvable as found:
            if isinstance(move, Combination):  # the one move that loses information
                return None
            raise Solvable(move.back(position, found.point)) from None
        if not proof:
            return None
        proofs.append(proof)
    return Proof(move.system, move, tuple(proofs))


@functools.lru_cache(maxsize=256)
def _trial_points(kinds: tuple[Kind, ...]) -> list[Coordinates]:
    generator = random.Random(0)

    def draw(kind: Kind, spread: int) -> fmpq:
        size = fmpq(2) ** generator.randint(-spread, spread)
        return size * generator.choice({"positive": (1,), "nonnegative": (1, 1, 0), "real": (1, -1)}[kind])

    return [[fmpq(1)] * len(kinds), *([draw(kind, spread) for kind in kinds] for spread in (2, 4, 8, 12, 16))]


def bounded_variable(system: System) -> Substitution | None:
    """The substitution that removes a bound such as x < 1. It is always made, with no alternative tried."""
    for c in system.constraints:
        p = c.polynomial
        if len(p) == 2 and not c.goal and p.total_degree() == 1 and len(used := variables(p)) == 1:
            slope, constant = p.coeffs()
            if slope < 0 < constant and system.kinds[used[0]] == "positive":
                return Substitution(system, c, used[0], "upper")
    return None


def _finishes(system: System) -> Iterator[Combination]:
    """Moves that are kept only if they end the proof at once."""
    if len(system.constraints) == 1:
        for finish in (squares.means, squares.binomial_squares, squares.polya):
            if move := finish(system, system.constraints[0]):
                yield move


def moves(system: System, newest: int | None = None) -> Iterator[Move]:
    """The moves worth trying, the most promising first."""
    hypotheses = [c for c in system.constraints if not c.goal]
    goals = [c for c in system.constraints if c.goal]
    yield from _equalities(system)[:PIVOTS_TRIED]
    yield from _factor_cases(system, hypotheses)
    yield from _pivots(system, hypotheses, newest)[:PIVOTS_TRIED]
    yield from _factor_cases(system, goals)
    for goal in goals:
        yield from itertools.islice(squares.eliminations(system, goal), 2)
    yield from _pivots(system, goals, newest)[: 2 if hypotheses else 0]
    loose = [
        x for c in (*hypotheses, *goals) for x in variables(c.polynomial) if system.kinds[x] != "positive"
    ]
    for constraint in (*goals, *hypotheses):
        yield from itertools.islice(squares.completed_squares(system, constraint), 2)
    if loose:
        yield VariableCases(system, min(loose, key=lambda x: system.kinds[x] != "real"))
    yield from _slope_cases(system)
    yield from _orderings(system, newest)


def _equalities(system: System) -> list[Move]:
    weak = [c for c in system.constraints if not c.strict]
    found = []
    for c in weak:
        if any(c.polynomial == -other.polynomial for other in weak):
            for x, degree in enumerate(c.polynomial.degrees()):
                if degree == 1 and system.sign(slope := c.polynomial.derivative(x)) == POSITIVE:
                    clean = system.kinds[x] == "real" or system.sign(c.polynomial.subs({x: 0})) is not None
                    found.append(
                        ((not clean, len(slope), _degree(system, x)), Substitution(system, c, x, "equal"))
                    )
    return [move for _, move in sorted(found, key=lambda entry: entry[0])]


def _degree(system: System, x: int) -> int:
    return sum(max(int(c.polynomial.degrees()[x]), 0) for c in system.constraints)


def _pivots(system: System, constraints: list[Constraint], newest: int | None) -> list[Move]:
    """Substitutions, best first: one that adds no constraint, changes no other, and raises degrees least."""
    found: list[tuple[tuple[int, ...], Move]] = []
    for c in constraints:
        others = [other.polynomial for other in constraints if other is not c]
        for x, degree in enumerate(c.polynomial.degrees()):
            if degree != 1:
                continue
            constant, slope = in_powers(c.polynomial, x)
            sign, kind = system.sign(slope), system.kinds[x]
            if not sign or not sign.strict:
                continue
            rest = system.sign(constant)
            clean = kind == "real" or bool(rest and rest.direction == -sign.direction)
            if x == newest and not clean:
                continue
            move: Move
            if sign.direction > 0:
                move = Substitution(system, c, x, "lower")
            elif kind == "positive":
                move = Substitution(system, c, x, "upper")
            else:
                move = VariableCases(system, x)
            shared = sum(p.degrees()[x] > 0 for p in others)
            splits = isinstance(move, VariableCases)
            found.append(((not clean, splits, shared, len(slope), _degree(system, x), -sign.direction), move))
    return [move for _, move in sorted(found, key=lambda entry: entry[0])]


def _factor_cases(system: System, constraints: list[Constraint]) -> Iterator[Move]:
    for c in constraints:
        factors = c.factors[1]
        if sum(power for _, power in factors) > 1:
            factor = factors[0][0]
            if len(factor) == 1:
                yield VariableCases(system, variables(factor)[0])
            elif not all(any(k.polynomial == p for k in system.constraints) for p in (factor, -factor)):
                yield SignCases(system, factor)
            return


def _slope_cases(system: System) -> Iterator[Move]:
    """Split on the sign of a variable's coefficient, so that a substitution for it becomes possible."""
    slopes = [
        c.polynomial.derivative(x)
        for c in system.constraints
        for x, degree in enumerate(c.polynomial.degrees())
        if degree == 1
    ]
    if mixed := [slope for slope in slopes if not system.sign(slope)]:
        yield SignCases(system, min(mixed, key=len))


def _orderings(system: System, newest: int | None) -> Iterator[Move]:
    """Successive differences: x > y gives x = y + s. In one variable this is Vincent's bisection at 1."""
    used = sorted({x for c in system.constraints for x in variables(c.polynomial)}, key=lambda x: x == newest)
    if 0 < len(used) <= 4:
        x, y, *_ = *(system.constraints[0].polynomial.context().gen(i) for i in used), 1
        yield SignCases(system, x - y)
