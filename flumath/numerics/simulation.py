"""Solutions of the model from its initial values."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Expr, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.floating import Array
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.model.evolution import Evolution
from flumath.model.experiments import Simulation
from flumath.numerics.estimate import Estimate
from flumath.numerics.lsoda import WATCHED, IntegrationFailed
from flumath.numerics.solver import TINY, System
from flumath.numerics.values import initial_state, need, number, rows, span
from flumath.resources import imported
from flumath.study.steps import NotApplicable, Study, Unavailable, step

INTERVALS = 1000
TOLERANCES = (1e-8, 1e-11)  # of the run that checks, and of the run that is shown
FINEST = (1e-11, 1e-13)  # for values that are printed or claimed to many digits


@dataclass(frozen=True, eq=False)
class Trajectory:
    point: Point
    times: Array
    states: Array  # one row a state
    rough: Array  # the same at a looser tolerance
    tolerance: float
    noise: Array  # at each time, the size below which a state has no digits
    effort: Array  # times between which the solver did equal work


def plan(study: Study) -> Simulation:
    """Initial values alone ask for the plain simulation."""
    initial_state(study)
    return study.spec.experiments.simulation or Simulation()


@step(valid_for=Evolution)
def system(study: Study) -> System:
    integrator: type[System] = imported(study.model.evolution.integrator)
    return integrator(study.model.rates, study.model.time)


def start(study: Study, point: Point) -> Array:
    """The initial state, once every value that a simulation needs is seen to be there."""
    model, initial = study.model, initial_state(study)
    need([*model.parameters, *initial], point)
    return np.array([number(value, point) for value in initial])


@step()
def trajectory(
    study: Study, point: Point, until: float, tolerances: tuple[float, float] = TOLERANCES
) -> Trajectory:
    early = np.geomspace(1e-3, 1, 24, endpoint=False) / INTERVALS  # a fast transient is seen too
    times = until * np.concatenate([[0], early, np.arange(1, INTERVALS + 1) / INTERVALS])
    return _solved(study, point, times, tolerances)


def _solved(study: Study, point: Point, times: Array, tolerances: tuple[float, float]) -> Trajectory:
    first = start(study, point)
    rough, fine = (system(study).solve(point, first, times, x) for x in tolerances)
    noise = np.maximum(rough.noise, fine.noise)
    allowed = 1e-2 * np.abs(fine.states).max(axis=1, keepdims=True) + noise
    if (apart := (np.abs(fine.states - rough.states) > allowed).any(axis=0)).any():
        cause = "runs at two tolerances part there, so neither can be trusted"
        raise IntegrationFailed(times[apart.argmax()], cause)
    return Trajectory(point, times, fine.states, rough.states, tolerances[1], noise, fine.effort)


def detailed(study: Study, run: Trajectory) -> Trajectory:
    """The same solution, at more times if some peak is too short to show at the usual ones."""
    crowded = np.flatnonzero(np.diff(run.effort) < 4 * run.times[-1] / INTERVALS)
    crowded = crowded[run.effort[crowded] > run.times[1]]
    if not 0 < len(crowded) < INTERVALS / 2:
        return run
    more = np.linspace(run.effort[crowded], run.effort[crowded + 1], WATCHED // 2)
    return _solved(study, run.point, np.union1d(run.times, more), TOLERANCES)


def along(study: Study, run: Trajectory, formula: Expr) -> tuple[Array, Array]:
    """A formula's values on the trajectory, and their errors.

    The gap to the rough run is about that run's error, which is some hundred times the fine one's. It is
    taken at its largest over nearby times, as it may pass through zero by chance. Added to it is the effect
    of the least error that each state can have.
    """
    model = study.model
    formula = model.write_out(formula)
    given = {**run.point, **({model.time: run.times} if model.time else {})}
    need([formula], [*given, *model.states])
    program = Program([formula])
    fine, rough = (given | dict(zip(model.states, x, strict=True)) for x in (run.states, run.rough))

    def at(values: dict[Symbol, Any]) -> Array:
        return np.asarray(rows(program, values, len(run.times))[0])

    with np.errstate(all="ignore"):
        values = at(fine)
        gap, sizes = np.abs(values - at(rough)), np.abs(values)
        # A value that falls by powers of ten must not inherit the absolute gap of its neighbours.
        errors = 3 * np.fmin(_nearby(gap), np.fmax(gap, _nearby(gap / sizes) * sizes))
        for x in sorted(symbols_of(formula) & {*model.states}, key=str):
            least = 100 * run.tolerance * np.abs(fine[x]) + run.noise + TINY
            errors += np.abs(at(fine | {x: fine[x] + least}) - values)
    return values, errors + 1e-15 * sizes + TINY


def _nearby(values: Array) -> Array:
    """The largest within five places on either side."""
    padded = np.concatenate([np.zeros(5), values, np.zeros(5)])
    return functools.reduce(np.fmax, (padded[k : k + len(values)] for k in range(11)))


def largest(study: Study, run: Trajectory, formula: Expr) -> tuple[Estimate, float]:
    """A formula's greatest value, and about when it has it. The error allows for a peak between two times."""
    values, errors = along(study, run, formula)
    peak = int(np.nan_to_num(values, nan=-np.inf).argmax())
    between = 0.0
    if 0 < peak < len(values) - 1:  # the most that a parabola through three points rises above the middle one
        gaps, slopes = np.diff(run.times[peak - 1 : peak + 2]), np.diff(values[peak - 1 : peak + 2])
        between = np.ptp(slopes / gaps) / gaps.sum() * gaps.max() ** 2 / 4
    return Estimate(float(values[peak]), float(errors[peak] + between)), float(run.times[peak])


@step()
def solution(study: Study, formula: Expr, time: Expr, point: Point) -> Estimate:
    """A state, or a formula in the states, at one time."""
    until = number(time, point)
    if until < 0:
        raise Unavailable("a solution starts at t = 0")
    values, errors = along(study, trajectory(study, point, until or 1e-9, FINEST), formula)
    at = -1 if until else 0
    if not math.isfinite(values[at] + errors[at]):
        raise Unavailable(f"{formula} has no value at that time")
    return Estimate(float(values[at]), float(errors[at]))


@step()
def horizon(study: Study, point: Point, until: Expr | None = None) -> float:
    """How long to simulate: as given, as the spec says, or until the solution has shown what it does."""
    until = plan(study).until if until is None else until
    if until is not None:
        return span(until, point)
    if not study.spec.experiments.simulation and not all(x in point for x in study.model.parameters):
        raise NotApplicable("some parameters have no value")
    first = start(study, point)
    forced = study.model.time is not None
    for length in 4.0 ** np.arange(-1, 12):
        times = np.linspace(0, length, 401)
        states = system(study).solve(point, first, times, 1e-6).states
        swing = np.ptp(states, axis=1, keepdims=True)
        visible = swing + 1e-6 * np.abs(states).max(axis=1, keepdims=True)
        unsettled = (np.abs(states - states[:, -1:]) > 0.02 * visible).any(axis=0)
        last = times[unsettled][-1] if unsettled.any() else math.inf
        slopes = np.diff(states)
        turns = ((slopes[:, 1:] * slopes[:, :-1] < 0) & (np.abs(slopes[:, 1:]) > 1e-5 * visible)).sum(axis=1)
        grown = np.abs(states).max() > 100 * np.abs(first).max() and np.abs(slopes).max(axis=0).argmax() > 390
        if turns.max() >= 8 or (grown and length > 100):
            return _round_up(length)
        if last < length / 2 and not (forced and length < 1000):
            return _round_up(1.2 * last)
    return 100.0  # nothing moves


def _round_up(length: float) -> float:
    exponent = math.floor(math.log10(length))
    return next(x for x in (float(f"{n}e{exponent}") for n in (1, 1.5, 2, 3, 4, 5, 6, 8, 10)) if x >= length)


def scenario_points(study: Study) -> dict[str, Point]:
    """What the spec asks to simulate, by name; the run's own values have the name ""."""
    return {"": study.values} | {name: study.spec.scenarios[name] for name in plan(study).scenarios}


def shown(study: Study) -> tuple[Expr, ...]:
    return plan(study).show or study.model.states


def simulation_name(scenario: str) -> str:
    return f"the simulation of the scenario {scenario}" if scenario else "the simulation"
