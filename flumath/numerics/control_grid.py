"""A control problem on a grid of times: states forward, adjoints backward, and the best control."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Dummy, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.floating import Array, floats
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.numerics.equations import Field, Inputs
from flumath.numerics.lsoda import integrate_plainly
from flumath.numerics.pontryagin import control_problem, optimality_system
from flumath.numerics.simulation import start
from flumath.numerics.solver import System
from flumath.numerics.values import need, number, rows, span
from flumath.study.steps import Study, Unavailable

INTERVALS = 400
_FLOORS = (1e-16, 1e-10)  # the controls have corners
_RADAU = np.array([[5, -1], [9, 3]]) / 12  # stages at 1/3 and 1 of a step


@dataclass(frozen=True, eq=False)
class Policy:
    controls: Array  # one row a control; linear between the times
    states: Array
    cost: float  # or benefit, with the spec's sign


class ControlGrid:
    """The cost is carried as one more state. A benefit is turned into a cost by `sign`."""

    def __init__(self, study: Study, point: Point) -> None:
        problem, model, conditions = control_problem(study), study.model, optimality_system(study)
        self.states, self.controls, self.adjoints = model.states, tuple(problem.bounds), problem.adjoints
        self.time = problem.time or model.time or Dummy("t")
        need([problem.running, problem.terminal], [*point, *self.states, *self.controls, self.time])
        self.start = np.append(start(study, point), 0.0)
        self.values = {x: number(value, {}) for x, value in point.items()}
        self.sign = -1.0 if problem.maximise else 1.0
        self.low, self.high = np.array(
            [[number(end, point) for end in ends] for ends in problem.bounds.values()]
        ).T[:, :, None]
        if (self.low >= self.high).any():
            raise Unavailable("a control's lower bound is not below its upper bound")
        self.system = System({**model.rates, Dummy("J"): problem.running}, self.time, self.controls)
        self.terminal = Program([problem.terminal, *conditions.transversality.values()])
        self.laws = list(conditions.laws.values())
        self.gradients = Program(law.gradient for law in self.laws)
        # Terms without a control cannot change the choice, and would only add rounding error.
        terms = conditions.hamiltonian.as_ordered_terms()
        self.hamiltonian = Program([t for t in terms if not symbols_of(t).isdisjoint(self.controls)])
        self.stationary = [
            Program([law.stationary]) if law.kind == "projected" else None for law in self.laws
        ]
        horizon = span(problem.horizon, point)
        first = dict(zip(self.system.states, self.start, strict=True))
        self.knots = self.system.forcing.knots(self.values | first, horizon)
        self.times = np.linspace(0, horizon, INTERVALS + 1)

    def refine(self, states: Array) -> None:
        """Halve the intervals in which a state moves fast."""
        moves = (np.abs(np.diff(states)) / (np.ptp(states, axis=1, keepdims=True) + 1e-300)).max(axis=0)
        fast = np.flatnonzero(moves > 0.02)
        self.times = np.sort(np.append(self.times, (self.times[fast] + self.times[fast + 1]) / 2))

    def _stages(self, nodal: Array) -> Array:
        """A piecewise linear function at each interval's start and two thirds along it, and at the end."""
        staged = np.repeat(nodal, 2, axis=-1)[..., :-1]
        staged[..., 1::2] += np.diff(nodal) * 2 / 3
        return staged

    def _inputs(self, controls: Array) -> Inputs:
        times, levels = self.times.tolist(), controls.T.tolist()
        slopes = [*(np.diff(controls) / np.diff(self.times)).T.tolist(), [0.0] * len(controls)]

        def control_at(t: float) -> list[float]:
            i = bisect_right(times, t) - 1
            return [u + slope * (t - times[i]) for u, slope in zip(levels[i], slopes[i], strict=False)]

        return control_at

    def forward(self, controls: Array, tolerance: float = 1e-9) -> tuple[Policy, Array]:
        """The policy, and the states at the stages. It is quick, and does not follow a deep trough."""
        controls = np.broadcast_to(controls, (len(self.controls), len(self.times)))
        field = Field(self.system, self.values, self._inputs(controls))
        staged, _ = integrate_plainly(
            *(field.rates, field.jacobian, self.start, self._stages(self.times), self.knots),
            *(tolerance, _FLOORS),
            hmax=2 * self.times[-1] / INTERVALS,
        )
        cost = staged[-1, -1] + self._at_end(staged)[0]
        return Policy(controls, staged[:-1, ::2], float(cost)), staged

    def confirm(self, policy: Policy) -> None:
        """Where a state comes near the floor of `forward`, the careful solver must find the same states."""
        sizes = np.abs(policy.states)
        if not (sizes < 1e-8 * np.maximum.accumulate(sizes, axis=1)).any():
            return
        inputs, longest = self._inputs(policy.controls), 2 * self.times[-1] / INTERVALS
        states = self.system.solve(self.values, self.start, self.times, 1e-9, inputs, hmax=longest).states[
            :-1
        ]
        if (
            np.abs(states - policy.states) > 1e-4 * sizes.max(axis=1, keepdims=True) + 1e-9 * sizes.max()
        ).any():
            raise Unavailable("a state falls too near zero for the sweep to follow, and then grows again")

    def _at_end(self, staged: Array) -> Array:
        end = dict(zip(self.states, staged[:-1, -1], strict=True))
        return rows(self.terminal, {**self.values, **end, self.time: self.times[-1]}, 1)[:, 0]

    def backward(self, policy: Policy, staged: Array) -> Array:
        """The adjoint equations are linear, so each step of the Radau IIA method, which damps stiff
        components, is a matrix; all are found at once. The adjoint of the cost itself is 1."""
        system, size = self.system, len(staged)
        along = [*staged, self._stages(self.times), *self._stages(policy.controls)]
        transposed = np.zeros((staged.shape[1], size, size))
        transposed[:, system.columns, system.rows] = rows(
            system.slopes, self.values | dict(zip(system.variables, along, strict=True)), staged.shape[1]
        ).T
        at_stages = np.stack([transposed[1::2], transposed[:-1:2]], axis=1)
        blocks = np.einsum("s,ab,sbij->saibj", np.diff(self.times), _RADAU, at_stages)
        matrices = np.eye(2 * size) - blocks.reshape(-1, 2 * size, 2 * size)
        if not np.isfinite(matrices).all():
            raise Unavailable("the adjoint equations have no value at some times")
        steps = np.linalg.solve(matrices, np.tile(np.eye(size), (2, 1))[None])[:, size:]
        adjoints = [np.append(self._at_end(staged)[1:], 1.0)]
        for matrix in steps[::-1]:
            adjoints.append(matrix @ adjoints[-1])
        return np.array(adjoints[::-1]).T[:-1]

    def setting(self, policy: Policy, adjoints: Array) -> dict[Symbol, Any]:
        names = (*self.states, *self.adjoints, *self.controls, self.time)
        return self.values | dict(
            zip(names, [*policy.states, *adjoints, *policy.controls, self.times], strict=True)
        )

    def heights(self, setting: Mapping[Symbol, Any]) -> Array:
        total: Array = self.sign * np.asarray(sum(floats(self.hamiltonian, setting))) + 0 * self.times
        return total

    def slopes(self, setting: Mapping[Symbol, Any]) -> Array:
        return self.sign * rows(self.gradients, setting, len(self.times))

    def best(self, setting: Mapping[Symbol, Any]) -> Array:
        """The controls that make H least, one after another."""
        setting = dict(setting)
        for i, (u, vertex) in enumerate(zip(self.controls, self.stationary, strict=True)):
            low, high = self.low[i], self.high[i]
            if vertex:
                found = np.clip(rows(vertex, setting, len(self.times))[0], low, high)
            elif self.laws[i].kind == "linear":
                slope = self.slopes(setting)[i]
                found = np.where(slope > 0, low, np.where(slope < 0, high, np.nan))
            else:
                found, width = (low + high) / 2 + 0 * self.times, high - low
                for _ in range(7):  # ever finer grids about the best point so far
                    trials = np.clip(found + width * np.linspace(-0.5, 0.5, 33)[:, None], low, high)
                    heights = np.nan_to_num(self.heights({**setting, u: trials}), nan=np.inf)
                    found, width = np.take_along_axis(trials, heights.argmin(axis=0)[None], 0)[0], width / 16
            setting[u] = np.where(np.isnan(found), setting[u], found)
        return np.array([setting[u] for u in self.controls])

    def integral(self, values: Array) -> Any:
        return ((values[..., 1:] + values[..., :-1]) / 2) @ np.diff(self.times)
