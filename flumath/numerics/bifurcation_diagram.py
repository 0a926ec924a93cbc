"""The curves of a bifurcation diagram: the equilibria, and their stability, as one parameter moves.

The equilibria found at a few values seed the curves, which are followed round their folds. A curve that
passes through none of those values is missed: the diagram illustrates, and the theorems prove.
"""

from dataclasses import dataclass

import numpy as np
from sympy import Rational, Symbol

from flumath.algebra.continuation import Place
from flumath.algebra.evaluate import to_float
from flumath.algebra.floating import Array
from flumath.algebra.program import Undefined
from flumath.analysis.equilibria.at_values import steady_states
from flumath.analysis.equilibria.curve import EquilibriumCurve
from flumath.interpretation.disease_free import complete
from flumath.interpretation.ties import followers
from flumath.numerics.landscape import extent
from flumath.numerics.values import number, with_value
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step

MOST_STATES = 70
_LONGEST = 0.0125  # step, as a share of each variable's size
_FARTHEST = 20  # sizes, beyond which a curve is not followed


@dataclass(frozen=True, eq=False)
class Line:
    kind: str  # as of a steady state
    parameter: Array
    states: Array  # one row a state
    stable: Array


def _distance(z: Array, path: Array) -> float:
    """From a point to the polygon through the rows of `path`."""
    chords = np.diff(path, axis=0)
    along = np.clip(((z - path[:-1]) * chords).sum(axis=1) / ((chords**2).sum(axis=1) + 1e-300), 0, 1)
    return float(np.linalg.norm(path[:-1] + along[:, None] * chords - z, axis=1).min())


@step("the bifurcation diagram")
def equilibrium_curves(study: Study, parameter: Symbol) -> tuple[Line, ...]:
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
    point, following = complete(study, study.values), followers(study, [parameter], study.values)
    lines: list[Line] = []
    for kind, values in seeds:
        seed = np.array(values)
        if any(_passes_through(line, seed, scale) for line in lines):
            continue
        zero = [x for x, value in zip(states, values, strict=False) if not value]
        moving = np.append(seed[:-1] != 0, True)
        try:
            curve = EquilibriumCurve(study, point, parameter, scale[moving], zero, following)
        except Undefined:
            continue
        if start := curve.through(seed[moving], np.eye(moving.sum())[-1]):
            back = _within_frame(curve, Place(start.values, -start.tangent), low, high)
            back = [Place(place.values, -place.tangent) for place in reversed(back)]
            if len(places := [*back, start, *_within_frame(curve, start, low, high)]) > 1:
                lines.append(_line(curve, kind, places))
    return tuple(lines)


def _passes_through(line: Line, seed: Array, scale: Array) -> bool:
    same_face = (line.states.any(axis=1) == (seed[:-1] != 0)).all()
    return same_face and _distance(seed / scale, np.vstack([line.states, line.parameter]).T / scale) < 2e-3


def _within_frame(curve: EquilibriumCurve, start: Place, low: float, high: float) -> list[Place]:
    """The places after the start, until a state is zero, the parameter leaves its range or a loop closes."""
    path = [start]
    for place in curve.follow(start, _LONGEST, most=2000):
        last, values = path[-1].values, place.values
        room, left = (np.append(z[:-1], [z[-1] - low, high - z[-1]]) for z in (last, values))
        if (out := left < 0).any():
            share = (room[out] / (room - left)[out]).min()
            return [*path[1:], Place(last + share * (values - last), place.tangent)]
        path.append(place)
        closed = len(path) > 20 and np.abs((values - start.values) / curve.scale).max() < _LONGEST
        if closed or np.abs(values / curve.scale).max() > _FARTHEST:
            break
    return path[1:]


def _line(curve: EquilibriumCurve, kind: str, places: list[Place]) -> Line:
    """With a point put in wherever the stability changes, so that solid and dashed lines meet there."""
    # An end may lie on another curve, where an eigenvalue is zero, so it is judged a little way in.
    first, last = (
        Place(0.9 * end.values + 0.1 * neighbour.values, end.tangent)
        for end, neighbour in (places[:2], places[:-3:-1])
    )
    marked: list[tuple[Place, bool]] = []
    for place, stable in zip(places, map(curve.stable, [first, *places[1:-1], last]), strict=True):
        if marked and stable != marked[-1][1]:
            event = curve.stable if stable else lambda place: not curve.stable(place)
            change = curve.between(event, marked[-1][0], place, halvings=8)
            marked += [(change, not stable), (change, stable)]
        marked.append((place, stable))
    parameter = np.array([place.values[-1] for place, _ in marked])
    states = np.array([curve.states(place.values) for place, _ in marked]).T
    return Line(kind, parameter, states, np.array([stable for _, stable in marked]))
