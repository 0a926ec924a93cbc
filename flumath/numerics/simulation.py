"""Solutions of the model from its initial values."""

import math
from dataclasses import dataclass

import numpy as np
from sympy import Expr

from flumath.algebra.floating import Array
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.model.evolution import Evolution
from flumath.model.experiments import Simulation
from flumath.numerics.estimate import Estimate
from flumath.numerics.solver import IntegrationFailed, System
from flumath.numerics.values import initial_state, need, number, rows, span
from flumath.resources import imported
from flumath.study.steps import NotApplicable, Study, Unavailable, step

INTERVALS = 1000
TOLERANCES = (1e-8, 1e-11)  # of the run that checks, and of the run that is shown
FINEST = (1e-11, 1e-13)  # for a single value, whose every digit may be claimed


@dataclass(frozen=True, eq=False)
class Trajectory:
    point: Point
    times: Array
    states: Array  # one row a state
    rough: Array  # the same at a looser tolerance
    tolerance: float
    floor: float  # the absolute tolerance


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
    first = start(study, point)
    (rough, loose), (fine, floor) = (system(study).solve(point, first, times, x) for x in tolerances)
    apart = np.abs(fine - rough) > 1e-2 * np.abs(fine).max(axis=1, keepdims=True) + 1e3 * max(loose, floor)
    if apart.any():
        time = times[apart.any(axis=0).argmax()]
        raise IntegrationFailed(time, "runs at two tolerances part there, so neither can be trusted")
    return Trajectory(point, times, fine, rough, tolerances[1], max(loose, floor))


def along(study: Study, run: Trajectory, formula: Expr) -> tuple[Array, Array]:
    """A formula's values on the trajectory, and their errors.

    The gap to the rough run is about that run's error, which is some hundred times the fine one's. It is
    taken at its largest over nearby times, as it may pass through zero by chance.
    """
    model = study.model
    formula = model.write_out(formula)
    given = {**run.point, **({model.time: run.times} if model.time else {})}
    need([formula], [*given, *model.states])
    program = Program([formula])
    fine, rough = (
        rows(program, given | dict(zip(model.states, states, strict=True)), len(run.times))[0]
        for states in (run.states, run.rough)
    )
    with np.errstate(all="ignore"):
        gap = np.lib.stride_tricks.sliding_window_view(np.pad(np.abs(fine - rough), 5), 11)
        return fine, 3 * np.nanmax(gap, axis=1) + 100 * run.tolerance * np.abs(fine) + 1e3 * run.floor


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
        states, _ = system(study).solve(point, first, times, 1e-6)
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
