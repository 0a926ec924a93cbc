"""The Hopf point between values with an unstable endemic state and values with a stable one.

The equilibrium is followed in one parameter, in floating point. The two sides are then confirmed exactly.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sympy import Rational, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import to_float
from flumath.analysis.equilibria.curve import EquilibriumCurve
from flumath.analysis.next_generation.matrices import next_generation
from flumath.interpretation.disease_free import complete
from flumath.study.steps import Study, optional
from flumath.theorems.counterexamples.search import Sighting, endemic, equilibria_at

_STEPS = 60
_MOST_PARAMETERS = 6


@dataclass(frozen=True)
class Hopf:
    parameter: Symbol
    value: float
    frequency: float
    stable_at: Rational
    unstable_at: Rational


def _crossing(
    study: Study, start: Sighting, parameter: Symbol, direction: int
) -> tuple[float, complex] | None:
    """The parameter's value where a complex pair makes the equilibrium stable, and one of that pair."""
    states = {x: to_float(start.chosen.values.get(x, 0)) for x in study.model.states}
    zero = [x for x in states if not states[x]]
    values = np.array([*filter(None, states.values()), float(start.point[parameter])])
    # With so small a scale the coordinates are logarithms, and every variable stays positive.
    curve = EquilibriumCurve(study, complete(study, start.point), parameter, 1e-30 * values, zero)
    origin = curve.through(values, direction * np.eye(len(values))[-1])
    if not origin or not (found := curve.first(curve.stable, origin, curve.follow(origin, most=_STEPS))):
        return None
    root = complex(max(curve.eigenvalues(found), key=lambda z: z.real))
    return (float(found.values[-1]), root) if abs(root.real) < 1e-5 * abs(root.imag) else None


def hopf_point(study: Study, start: Sighting) -> Hopf | None:
    if abs(max(start.chosen.eigenvalues, key=lambda z: z.real).imag) == 0:
        return None
    for parameter, direction in _directions(study, start):
        if (found := _crossing(study, start, parameter, direction)) is None:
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
