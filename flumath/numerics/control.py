"""Optimal control by a damped forward-backward sweep.

Each round integrates the states forward and the adjoints backward, finds the control that makes the
Hamiltonian least at each time, and moves towards it as far as lowers the cost. The round's `gap`, the
integral of H less its least value, is the gain that is left to first order, and is zero at an extremal.
"""

import contextlib
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Symbol

from flumath.algebra.budget import OutOfTime
from flumath.algebra.floating import Array
from flumath.algebra.point import Point
from flumath.numerics.control_grid import ControlGrid, Policy
from flumath.numerics.estimate import Estimate
from flumath.numerics.lsoda import IntegrationFailed
from flumath.numerics.pontryagin import control_problem
from flumath.study.steps import Study, Unavailable, step

MOST_ROUNDS = 150
MOST_STATES = 80
GOAL = 1e-7  # for the gap, as a share of the cost
ACCEPTED = 1e-3  # where the cost has stopped falling, as on a singular arc or at a switch between two times


@dataclass(frozen=True, eq=False)
class OptimalControl:
    times: Array
    bounds: Array  # one row a control
    optimal: Policy
    constant: Policy  # the best constant control
    idle: Policy | None  # each control at 0, or the bound nearest it; None if that cannot be integrated
    adjoints: Array
    rounds: int
    gap: float  # as a share of the cost
    converged: bool
    singular: tuple[Symbol, ...]  # linear controls that stay between their bounds for a while


def _best_constant(problem: ControlGrid) -> Array:
    """A coarse search, for there may be several minima, and then descent with the adjoints' gradient."""
    from scipy.optimize import minimize

    width, count = problem.high - problem.low, len(problem.controls)

    def cost(shares: Any) -> float:
        try:
            return problem.sign * problem.forward(problem.low + width * np.c_[list(shares)], 1e-6)[0].cost
        except IntegrationFailed:
            return np.inf

    levels = np.linspace(0, 1, 9 if count == 1 else 3 if count < 4 else 2).tolist()
    corners = itertools.product(levels, repeat=count) if count < 6 else [(x,) * count for x in (0, 0.5, 1)]
    first = np.array(min(corners, key=cost))
    scale = abs(problem.forward(problem.low + width * first[:, None])[0].cost) or 1.0

    def with_gradient(shares: Array) -> tuple[float, Array]:
        try:
            policy, staged = problem.forward(problem.low + width * shares[:, None])
        except IntegrationFailed:
            return 1e6, np.zeros(count)
        slopes = problem.slopes(problem.setting(policy, problem.backward(policy, staged)))
        return problem.sign * policy.cost / scale, problem.integral(slopes) * width[:, 0] / scale

    options = {"maxfun": 40, "ftol": 1e-9, "gtol": 1e-6}
    found = minimize(with_gradient, first, jac=True, bounds=[(0, 1)] * count, options=options)
    best: Array = problem.low + width * found.x[:, None]
    return best


class _Sweep:
    def __init__(self, problem: ControlGrid, policy: Policy, staged: Array, linear: Array) -> None:
        self.problem, self.linear = problem, linear
        self.costs: list[float] = []
        self.accept(policy, staged)
        self.damping = 1.0
        # A linear control follows its switching function by degrees: jumping to the bounds would chatter.
        self.reach = 1 / (float(np.abs(self.slopes * linear * (problem.high - problem.low)).max()) or 1.0)

    def accept(self, policy: Policy, staged: Array) -> None:
        problem = self.problem
        self.policy, self.adjoints = policy, problem.backward(policy, staged)
        setting = problem.setting(policy, self.adjoints)
        self.best, self.slopes = problem.best(setting), problem.slopes(setting)
        least = problem.heights(setting | dict(zip(problem.controls, self.best, strict=True)))
        self.gap = abs(float(problem.integral(problem.heights(setting) - least))) / (abs(policy.cost) or 1.0)
        self.costs.append(policy.cost)

    def settled(self) -> bool:
        recent, little = self.costs[-8:], 2e-5 if self.linear.any() else 1e-6
        return self.gap <= ACCEPTED and len(recent) == 8 and np.ptp(recent) < little * abs(recent[0])

    def advance(self) -> bool:
        """One round. False if no step lowers the cost."""
        problem, now, slopes = self.problem, self.policy, self.slopes
        width = problem.high - problem.low
        for _ in range(14):
            gradual = np.clip(now.controls - self.reach * slopes * width**2, problem.low, problem.high)
            moved = np.where(self.linear, gradual, now.controls + self.damping * (self.best - now.controls))
            promised = float(problem.integral((slopes * (now.controls - moved)).sum(axis=0)))
            try:
                trial, staged = problem.forward(moved)
                saved = problem.sign * (now.cost - trial.cost)
            except IntegrationFailed:
                saved = -abs(promised)
            # The cost along the step is nearly a parabola, whose vertex gives the next step's length.
            factor = max(0.1, 0.5 / max(1 - saved / promised, 0.01)) if promised > 0 else 0.5
            factor = factor if saved > 0 else min(factor, 0.5)
            self.damping, self.reach = min(1.0, self.damping * factor), self.reach * factor
            if saved > 0:
                self.accept(trial, staged)
                return True
        return False


@step("the optimal control")
def optimal_control(study: Study, point: Point) -> OptimalControl:
    """A local optimum, reached from the best constant control and so never worse than that."""
    if len(control_problem(study).adjoints) > MOST_STATES:
        raise Unavailable(f"the sweep takes at most {MOST_STATES} states")
    problem = ControlGrid(study, point)
    for _ in range(8):
        problem.refine(problem.forward((problem.low + problem.high) / 2, 1e-6)[0].states)
    constant, staged = problem.forward(_best_constant(problem))
    try:
        idle = problem.forward(np.clip(0, problem.low, problem.high))[0]
    except IntegrationFailed:
        idle = None
    for reported in filter(None, (constant, idle)):
        problem.confirm(reported)
    linear = np.array([[law.kind == "linear"] for law in problem.laws])
    sweep = _Sweep(problem, constant, staged, linear)
    with contextlib.suppress(OutOfTime):  # the last round is still worth reporting
        while (
            sweep.gap > GOAL and len(sweep.costs) <= MOST_ROUNDS and not sweep.settled() and sweep.advance()
        ):
            pass
    policy = sweep.policy
    problem.confirm(policy)
    margin = 0.02 * (problem.high - problem.low)
    inside = (policy.controls > problem.low + margin) & (policy.controls < problem.high - margin) & linear
    lasting = problem.integral(inside * 1.0) > 0.05 * problem.times[-1]
    singular = tuple(u for u, stays in zip(problem.controls, lasting, strict=True) if stays)
    return OptimalControl(
        problem.times,
        np.hstack([problem.low, problem.high]),
        policy,
        constant,
        idle,
        sweep.adjoints,
        len(sweep.costs) - 1,
        sweep.gap,
        sweep.gap <= ACCEPTED,
        singular,
    )


def optimal_cost(study: Study, point: Point) -> Estimate:
    """The error allows for the gap and for the grid, but not for a better optimum far from this one."""
    found = optimal_control(study, point)
    if not found.converged:
        raise Unavailable("the forward-backward sweep did not converge")
    return Estimate(found.optimal.cost, (10 * found.gap + 1e-4) * abs(found.optimal.cost))
