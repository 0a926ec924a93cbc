"""The Hopf point between values with an unstable endemic state and values with a stable one.

The equilibrium is followed in one parameter, in floating point. The two sides are then confirmed exactly.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sympy import Rational, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import jacobian_rows, symbols_of
from flumath.algebra.evaluate import to_float
from flumath.algebra.floating import Array, floats
from flumath.algebra.program import Program
from flumath.analysis.next_generation.matrices import next_generation
from flumath.study.steps import Study, optional
from flumath.theorems.counterexamples.search import Sighting, endemic, equilibria_at
from flumath.theorems.dynamics import dynamics

_STEPS = 40
_LONGEST_STEP = 0.3  # in the logarithm of the parameter
_MOST_PARAMETERS = 6


@dataclass(frozen=True)
class Hopf:
    parameter: Symbol
    value: float
    frequency: float
    stable_at: Rational
    unstable_at: Rational


class _Path:
    """The equilibrium as a function of one parameter, both in logarithms so that they stay positive."""

    def __init__(self, study: Study, start: Sighting) -> None:
        system = dynamics(study)
        self.states, self.order = system.states, len(system.jacobian)
        slopes = jacobian_rows(system.steady, system.states)
        self.newton = Program([*system.steady, *(entry for row in slopes for entry in row)])
        self.jacobian = Program([entry for row in system.jacobian for entry in row])
        self.values = {x: float(value) for x, value in start.point.items()}
        self.origin = np.log([to_float(start.chosen.values[x]) for x in system.states])

    def follow(self, parameter: Symbol, place: float, guess: Array) -> tuple[Array, complex] | None:
        """The equilibrium near the guess, and its rightmost eigenvalue."""
        n, values = len(self.states), {**self.values, parameter: np.exp(place)}
        for _ in range(10):
            spend(100 * n)
            values |= dict(zip(self.states, np.exp(guess), strict=True))
            results = np.array(floats(self.newton, values), dtype=float)
            try:
                change = np.linalg.solve(results[n:].reshape(n, n) * np.exp(guess), results[:n])
                if abs(change).max() < 1e-11:
                    matrix = np.array(floats(self.jacobian, values), dtype=float).reshape(self.order, -1)
                    return guess, complex(max(np.linalg.eigvals(matrix), key=lambda z: z.real))
            except np.linalg.LinAlgError:
                return None
            if not abs(change).max() < 2:
                return None
            guess = guess - change
        return None

    def crossing(self, parameter: Symbol, direction: int) -> tuple[float, complex] | None:
        place, state, length = float(np.log(self.values[parameter])), self.origin, 0.02
        for _ in range(_STEPS):
            found = self.follow(parameter, place + direction * length, state)
            if found is None:
                length /= 3
            elif found[1].real < 0:
                return self._bisect(parameter, place, place + direction * length, state)
            else:
                place, state, length = place + direction * length, found[0], min(2 * length, _LONGEST_STEP)
        return None

    def _bisect(
        self, parameter: Symbol, unstable: float, stable: float, state: Array
    ) -> tuple[float, complex] | None:
        root = 0j
        while abs(unstable - stable) > 1e-10:
            middle = (unstable + stable) / 2
            if (found := self.follow(parameter, middle, state)) is None:
                return None
            state, root = found
            unstable, stable = (unstable, middle) if root.real < 0 else (middle, stable)
        return (float(np.exp(unstable)), root) if abs(root.real) < 1e-5 * abs(root.imag) else None


def hopf_point(study: Study, start: Sighting) -> Hopf | None:
    if abs(max(start.chosen.eigenvalues, key=lambda z: z.real).imag) == 0:
        return None
    path = _Path(study, start)
    for parameter, direction in _directions(study, start):
        with np.errstate(all="ignore"):
            found = path.crossing(parameter, direction)
        if found is None:
            continue
        value, root = found
        unit = Rational(10) ** (math.floor(math.log10(value)) - 4)
        unstable, stable = [(round(value / float(unit)) + k) * unit for k in (-1, 1)][::direction]
        sides = [start.point | {parameter: stable}, start.point | {parameter: unstable}]
        if all(map(study.model.region.contains, sides)):
            verdicts = [[s.stable for s in endemic(at)] for p in sides if (at := equilibria_at(study, p))]
            if (
                len(verdicts) == 2
                and verdicts[0].count(True) > verdicts[1].count(True)
                and False in verdicts[1]
            ):
                return Hopf(parameter, value, abs(root.imag), stable, unstable)
    return None


def _directions(study: Study, start: Sighting) -> Iterator[tuple[Symbol, int]]:
    """The parameters of transmission first."""
    split = optional(next_generation, study)
    first = frozenset().union(*map(symbols_of, split.new_infections)) if split else frozenset()
    ordered = sorted((x for x in study.model.parameters if start.point[x] > 0), key=lambda x: x not in first)
    return ((x, direction) for x in ordered[:_MOST_PARAMETERS] for direction in (-1, 1))
