"""Curves of equilibria as one parameter moves, by pseudo-arclength continuation.

The equilibria found at a few values seed the curves, which are followed round their folds. A curve that
passes through none of those values is missed: the diagram illustrates, and the theorems prove.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from sympy import Rational, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import derivative, substitute
from flumath.algebra.evaluate import to_float
from flumath.algebra.floating import Array
from flumath.algebra.program import Program
from flumath.analysis.equilibria.at_values import steady_states
from flumath.numerics.compiled import compiled
from flumath.numerics.landscape import extent
from flumath.numerics.solver import System
from flumath.numerics.values import followers, number, with_value
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step

MOST_STATES = 70
_LONGEST = 0.015  # step, in units of each variable's size


@dataclass(frozen=True, eq=False)
class Curve:
    kind: str  # as of a steady state
    parameter: Array
    states: Array  # one row a state
    stable: Array


class _Equations:
    """f(x, p) = 0, with z = (x, p) in units of `scale`."""

    def __init__(self, study: Study, parameter: Symbol, scale: Array) -> None:
        following = followers(study, [parameter], study.values)
        rates = {x: substitute(rate, following) for x, rate in study.model.rates.items()}
        system, variables = System(rates, None), [*rates, parameter]
        self.scale, self.places = scale, (system.rows, system.columns)
        self.rates = compiled(system.rates, variables, study.values)
        self.slopes = compiled(system.slopes, variables, study.values)
        self.drifts = compiled(
            Program(derivative(f, parameter) for f in rates.values()), variables, study.values
        )
        # The rates span less than the whole space where totals are conserved, as in a closed population.
        points = np.random.default_rng(0).uniform(0.1, 1, (2 * len(scale), len(scale)))
        sampled = np.array([self.at(z)[0] for z in points]).T
        sizes = np.abs(sampled).max(axis=1, keepdims=True) + 1e-300 * (np.abs(sampled).max() == 0)
        sizes[sizes == 0] = 1
        directions, weights, _ = np.linalg.svd(sampled / sizes)
        self.conserved = np.linalg.qr(directions[:, weights <= 1e-12 * weights[0]] / sizes)[0].T
        self.moving = np.linalg.svd(self.conserved)[2][len(self.conserved) :]

    def at(self, z: Array) -> tuple[Array, Array]:
        values = (z * self.scale).tolist()
        matrix = np.zeros((len(z) - 1, len(z)))
        matrix[self.places], matrix[:, -1] = self.slopes(values), self.drifts(values)
        return np.array(self.rates(values)) / self.scale[:-1], matrix * self.scale / self.scale[:-1, None]

    def stable(self, z: Array) -> bool:
        eigenvalues = np.linalg.eigvals(self.moving @ self.at(z)[1][:, :-1] @ self.moving.T)
        return bool(eigenvalues.real.max() < 1e-13 * np.abs(eigenvalues).max())

    def corrector(self, seed: Array) -> Callable[[Array, Array], Array | None]:
        """Newton's method across the curve, keeping the seed's totals and its states that are zero."""
        free = seed != 0
        free[-1] = True
        totals = np.pad(self.conserved, ((0, 0), (0, 1)))

        def correct(guess: Array, across: Array) -> Array | None:
            z = guess.copy()
            for _ in range(8):
                try:
                    rates, matrix = self.at(z)
                    sizes = np.abs(matrix).max(axis=1) + 1e-300
                    left = np.vstack([(matrix / sizes[:, None])[free[:-1]], totals, across])[:, free]
                    right = np.concatenate(
                        [(rates / sizes)[free[:-1]], totals @ (z - seed), [across @ (z - guess)]]
                    )
                    change = np.linalg.lstsq(left, right)[0]
                except (ArithmeticError, ValueError):
                    return None
                z[free] -= change
                if np.abs(change).max() < 1e-8:
                    return z if np.abs(rates / sizes).max() < 1e-6 else None
            return None

        return correct


def _follow(equations: _Equations, seed: Array, heading: int, ends: Array) -> list[Array]:
    correct, axis = equations.corrector(seed), np.eye(len(seed))[-1]
    near = correct(seed + heading * 1e-6 * axis, axis)
    if near is None:
        return []
    path, tangent, length = [seed], (near - seed) / np.linalg.norm(near - seed), _LONGEST / 4
    while len(path) < 1500 and length > 1e-6:
        spend()
        z = correct(path[-1] + length * tangent, tangent)
        chord = None if z is None else (z - path[-1]) / np.linalg.norm(z - path[-1])
        if z is None or chord is None or chord @ tangent < 0.99:
            length /= 2
            continue
        room, left = (np.append(x[:-1], [x[-1] - ends[0], ends[1] - x[-1]]) for x in (path[-1], z))
        if (out := left < 0).any():  # it ends on the boundary, where it meets another curve or the frame
            return [*path[1:], path[-1] + (room[out] / (room - left)[out]).min() * (z - path[-1])]
        path.append(z)
        if np.abs(z).max() > 20 or (len(path) > 20 and np.linalg.norm(z - seed) < length):
            break
        tangent, length = chord, min(_LONGEST * max(1, np.abs(z).max()), 1.5 * length)
    return path[1:]


def _distance(z: Array, path: Array) -> float:
    chords = np.diff(path, axis=0)
    along = np.clip(((z - path[:-1]) * chords).sum(axis=1) / ((chords**2).sum(axis=1) + 1e-300), 0, 1)
    return float(np.linalg.norm(path[:-1] + along[:, None] * chords - z, axis=1).min())


@step("the bifurcation diagram")
def equilibrium_curves(study: Study, parameter: Symbol) -> tuple[Curve, ...]:
    states = study.model.states
    if len(states) > MOST_STATES or study.model.time:
        asked = study.spec.experiments.figures.bifurcation
        raise (Unavailable if asked else NotApplicable)(
            f"it is drawn for models of up to {MOST_STATES} states that do not depend on time"
        )
    low, high = extent(study, parameter)
    others = [Rational(f"{low + share * (high - low):.3g}") for share in (0.93, 0.37, 0.07)]
    points = [study.values, *(with_value(study, study.values, parameter, value) for value in others)]
    seeds = []
    for point in points[: 4 if len(states) <= 20 else 2]:
        if point is study.values or all(
            c.holds_at(point) is not False for c in study.model.region.constraints
        ):
            found = optional(steady_states, study if point is study.values else study.aside(), point)
            for state in found.states if found else ():
                seeds.append(
                    (state.kind, [*(to_float(state.values[x]) for x in states), number(parameter, point)])
                )
    if not seeds:
        raise NotApplicable("no equilibrium is known")
    scale = np.abs([z for _, z in seeds]).max(axis=0)
    scale[scale == 0], scale[-1] = 1, high - low
    try:
        equations = _Equations(study, parameter, scale)
    except (ArithmeticError, ValueError):
        raise Unavailable("the rates have no value at some states") from None
    paths: list[tuple[str, Array, Array]] = []
    for kind, values in seeds:
        seed = np.array(values) / scale
        if any(((seed == 0) == zero)[:-1].all() and _distance(seed, path) < 2e-3 for _, zero, path in paths):
            continue
        back, forth = (
            _follow(equations, seed, heading, np.array([low, high]) / scale[-1]) for heading in (-1, 1)
        )
        if back or forth:
            paths.append((kind, seed == 0, np.array([*back[::-1], seed, *forth])))
    return tuple(_curve(equations, kind, path) for kind, _, path in paths)


def _curve(equations: _Equations, kind: str, path: Array) -> Curve:
    """With a point put in wherever the stability changes, so that solid and dashed lines meet there."""
    points: list[Array] = []
    flags: list[bool] = []

    def stable(z: Array) -> bool:
        try:
            return equations.stable(z)
        except (ArithmeticError, ValueError):
            return False

    inner = np.vstack([(path[:1] * 9 + path[1:2]) / 10, path[1:-1], (path[-1:] * 9 + path[-2:-1]) / 10])
    for z, flag in zip(path, map(stable, inner), strict=True):
        if flags and flag != flags[-1]:
            before, after = points[-1], z
            for _ in range(8):
                middle = (before + after) / 2
                before, after = (before, middle) if stable(middle) == flag else (middle, after)
            points += [after, after]
            flags += [flags[-1], flag]
        points.append(z)
        flags.append(flag)
    found = (np.array(points) * equations.scale).T
    return Curve(kind, found[-1], found[:-1], np.array(flags))
