"""Following a curve of solutions by pseudo-arclength continuation, and locating events along it.

Each step goes along the tangent, and returns to the curve by Newton's method within the plane at right
angles to the tangent. So the curve is followed round its folds, where the parameter turns back.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from sympy import Expr, Symbol

from flumath.algebra.calculus import jacobian_rows
from flumath.algebra.compiled import compiled
from flumath.algebra.floating import Array
from flumath.algebra.newton import linear_solution, newton
from flumath.algebra.point import Point
from flumath.algebra.program import Program

_SHORTEST = 1e-6
_CORNER = 1e-4  # a turn that is still sharp after so short a step is a corner, as min and max make


@dataclass(frozen=True, eq=False)
class Place:
    """A point of a curve."""

    values: Array  # of the variables
    tangent: Array  # of length 1, in the curve's coordinates


class Curve:
    """The solutions of `equations` in `variables`, of which the last is the parameter.

    Lengths are measured in the coordinates asinh(variable/scale). These are linear below the scale, so a
    variable may pass through zero, and logarithmic above it, so it may cover many orders of magnitude.

    The parabola p = x^2 - 2x has its fold at x = 1:

    >>> from sympy.abc import p, x
    >>> curve = Curve([x**2 - 2 * x - p], [x, p], Point(), scale=np.ones(2))
    >>> start = curve.through(np.array([3.0, 3.0]), heading=np.array([0, -1]))
    >>> fold = curve.first(lambda place: place.tangent[-1] > 0, start, curve.follow(start))
    >>> fold.values.round(6).tolist()
    [1.0, -1.0]
    """

    def __init__(
        self, equations: Sequence[Expr], variables: Sequence[Symbol], constants: Point, scale: Array
    ) -> None:
        slopes = (slope for row in jacobian_rows(equations, variables) for slope in row)
        self._equations = array_function(equations, variables, constants)
        self._slopes = array_function(slopes, variables, constants)
        self.scale = scale

    def coordinates(self, values: Array) -> Array:
        return np.asarray(np.arcsinh(values / self.scale))

    def _jacobian(self, z: Array) -> Array:
        return np.asarray(self._slopes(self.scale * np.sinh(z)).reshape(-1, len(z)) * self.scale * np.cosh(z))

    def through(self, values: Array, heading: Array) -> Place | None:
        """Where the curve meets the plane through `values` at right angles to `heading`, facing that way."""
        guess = self.coordinates(values)
        sizes = np.abs(self._jacobian(guess)).max(axis=1) + 1e-300  # to give the equations equal weight

        def residual(z: Array) -> Array:
            return np.append(self._equations(self.scale * np.sinh(z)) / sizes, heading @ (z - guess))

        def jacobian(z: Array) -> Array:
            return np.vstack([self._jacobian(z) / sizes[:, None], heading])

        z = newton(residual, jacobian, guess, steps=8)
        if np.isnan(z).any():
            return None
        tangent = linear_solution(jacobian(z), np.append(np.zeros(len(sizes)), 1))
        return Place(self.scale * np.sinh(z), tangent / np.linalg.norm(tangent))

    def follow(self, place: Place, longest: float = 0.5, most: int = 200) -> Iterator[Place]:
        """The places after this one, at most `longest` apart in any coordinate, in up to `most` attempts."""
        length = longest / 4
        for _ in range(most):
            move = length * place.tangent / np.abs(place.tangent).max()
            found = self.through(self.scale * np.sinh(self.coordinates(place.values) + move), place.tangent)
            if found and (found.tangent @ place.tangent > 1 - longest / 4 or length < _CORNER):
                yield (place := found)
                length = min(longest, 2 * length)
            elif (length := length / 2) < _SHORTEST:
                return

    def first(self, event: Callable[[Place], bool], start: Place, places: Iterable[Place]) -> Place | None:
        """Where the event, which is false at the start, first becomes true along these places."""
        for place in places:
            if event(place):
                return self.between(event, start, place)
            start = place
        return None

    def between(
        self, event: Callable[[Place], bool], before: Place, after: Place, halvings: int = 30
    ) -> Place:
        """By bisection, where the event turns from false to true."""
        for _ in range(halvings):
            middle = (self.coordinates(before.values) + self.coordinates(after.values)) / 2
            if not (found := self.through(self.scale * np.sinh(middle), before.tangent)):
                break
            before, after = (before, found) if event(found) else (found, after)
        return after


def array_function(
    formulas: Iterable[Expr], variables: Sequence[Symbol], constants: Point
) -> Callable[[Array], Array]:
    """The formulas as a fast function of the variables, which is nan where any of them has no value."""
    program = Program(formulas)
    run = compiled(program, variables, constants)

    def function(values: Array) -> Array:
        try:
            return np.array(run(values.tolist()))
        except (ArithmeticError, ValueError):
            return np.full(len(program.outputs), np.nan)

    return function
