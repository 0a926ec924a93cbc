"""Sweeps of one parameter, and whether a quantity rises or falls along one. This is evidence, not proof."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from sympy import Expr, Rational, Symbol

from flumath.algebra.floating import Array
from flumath.algebra.point import Point
from flumath.interpretation.infected import infected
from flumath.model.experiments import Sweep
from flumath.model.prose import Prose
from flumath.numerics.estimate import Estimate
from flumath.numerics.simulation import TOLERANCES, Trajectory, along, horizon, plan, trajectory
from flumath.numerics.values import need, span, with_value
from flumath.study.steps import Study, Unavailable, optional, step

Direction = Literal["rises", "falls", "mixed", "flat"]
# A contrary change below this share of the quantity, and a tenth of the main change, could be seen in no
# figure. It is reported, and does not make the trend mixed.
SLIGHT = 1e-4
_WAYS: tuple[tuple[Direction, int, str], ...] = (("rises", 1, "fall"), ("falls", -1, "rise"))


@dataclass(frozen=True)
class Change:
    """At `time` the quantity goes from `before` to `after` as the parameter goes from `low` to `high`."""

    time: float
    low: Expr
    high: Expr
    before: Estimate
    after: Estimate


@dataclass(frozen=True)
class Trend:
    direction: Direction
    values: tuple[Expr, ...]
    until: float
    rising: Change | None  # the largest each way, of those beyond the solver's error
    falling: Change | None
    course: str  # "rises up to t = 12, then falls"
    summary: Prose


def swept(study: Study, sweep: Sweep) -> tuple[Expr, ...]:
    """The quantities that a sweep shows."""
    return sweep.show or plan(study).show or (optional(infected, study) or study.model.states)[:6]


def sweep_runs(
    study: Study,
    sweep: Sweep,
    point: Point,
    until: float | None = None,
    tolerances: tuple[float, float] = TOLERANCES,
) -> list[Trajectory]:
    if sweep.parameter in study.model.region.fractions and max(sweep.values) > 1:
        raise Unavailable(f"{sweep.parameter} is taken as a fraction, so its values lie between 0 and 1")
    until = until or horizon(study, point, sweep.until)
    runs = []
    for value in sweep.values:
        try:
            runs.append(
                trajectory(study, with_value(study, point, sweep.parameter, value), until, tolerances)
            )
        except Unavailable as obstacle:
            raise Unavailable(f"with {sweep.parameter} = {float(value):g}, {obstacle}") from None
    return runs


def _sweep_of(study: Study, parameter: Symbol, point: Point) -> Sweep:
    """The spec's, or else admissible values on both sides of the parameter's own."""
    for sweep in plan(study).sweeps:
        if sweep.parameter == parameter:
            return sweep
    need([parameter], point)
    value, region = point[parameter], study.model.region
    higher = min(2 * value, (1 + value) / 2) if parameter in region.fractions else 2 * value
    values = []
    for candidate in sorted({value * Rational(1, 2), value, higher}):
        changed = with_value(study, point, parameter, candidate)
        if all(rule.holds_at(changed) is not False for rule in region.constraints):
            values.append(candidate)
    if len(values) < 2:
        raise Unavailable(f"no values of {parameter} to compare: give them under simulation.sweeps")
    return Sweep(parameter, tuple(values))


@step()
def trend(study: Study, formula: Expr, parameter: Symbol, point: Point, time: Expr | None = None) -> Trend:
    """Successive values of the sweep are compared at one time, or at every time of the simulation."""
    sweep = _sweep_of(study, parameter, point)
    runs = sweep_runs(study, sweep, point, None if time is None else span(time, point))
    window = slice(1 if time is None else -1, None)
    times = runs[0].times[window]
    values, errors = np.array([along(study, run, formula) for run in runs]).transpose(1, 0, 2)[:, :, window]
    if not np.isfinite(values).all():
        raise Unavailable(f"{formula} has no value at some times")
    changes = np.diff(values, axis=0)
    changes[np.abs(changes) <= errors[1:] + errors[:-1]] = 0

    def largest(signed: Array) -> Change | None:
        i, j = np.unravel_index(signed.argmax(), signed.shape)
        before, after = (Estimate(float(values[k, j]), float(errors[k, j])) for k in (i, i + 1))
        change = Change(float(times[j]), sweep.values[i], sweep.values[i + 1], before, after)
        return change if signed[i, j] > 0 else None

    rising, falling = largest(changes), largest(-changes)
    direction: Direction = (
        "mixed" if rising and falling else "rises" if rising else "falls" if falling else "flat"
    )
    course = _course(times, changes)
    shares = changes / (np.abs(values[1:]) + np.abs(values[:-1]) + 1e-300) * 2
    for way, sign, other in _WAYS if direction == "mixed" else ():
        contrary = (-sign * shares).max()
        if contrary < SLIGHT and (-sign * changes).max() < 0.1 * (sign * changes).max():
            near = float(f"{times[(-sign * shares).max(axis=0).argmax()]:.2g}")
            size = np.format_float_positional(100 * contrary, 1, fractional=False)
            direction, course = way, f"{way}, but for a {other} of {size}% near t = {near:g}"
    listed = ", ".join(f"{float(value):g}" for value in sweep.values)
    when = "for t up to" if time is None else "at t ="
    summary = (
        "as ",
        parameter,
        f" rises through {listed}, and {when} {times[-1]:g}, ",
        formula,
        f" {course}",
    )
    return Trend(
        direction,
        *(sweep.values, float(times[-1]), rising, falling, course, summary),
    )


def _course(times: Array, changes: Array) -> str:
    words = {1: "rises", 2: "falls"}  # 3 is both
    kinds: Any = (changes > 0).any(axis=0) + 2 * (changes < 0).any(axis=0)
    moving = [(int(kind), time) for kind, time in zip(kinds, times, strict=True) if kind]
    if not moving:
        return "does not change by more than the solver's error"
    first, last = moving[0][0], moving[-1][0]
    if first == 3:
        return "rises at some times or values and falls at others"
    turn = next((time for kind, time in moving if kind != first), None)
    if turn is None:
        return words[first] + " throughout" * (len(times) > 1)
    one_way = [kind for kind, _ in moving if kind != 3]
    turns_once = last != 3 and sum(kind != then for kind, then in pairwise(one_way)) == 1
    later = f"and {words[last]} later" if turns_once else "but not always later"
    return f"{words[first]} until about t = {float(f'{turn:.2g}'):g}, {later}"
