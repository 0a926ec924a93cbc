"""Solutions that keep their relative accuracy through deep troughs.

A run starts in plain floating point, and most runs end so. Three things can interrupt it:

- A state sinks towards zero. From then on its logarithm is integrated, and the rates are computed in balls,
  whose exponents have no limit. So an infection returns on time from 1e-1000.
- Rounding spoils a rate. The leg is run again, with the rates in balls.
- The solver stalls. A logarithm that changes without bound is given up: that state truly reaches zero, or
  leaves it at a corner. If there is none, the absolute tolerance is raised.
"""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb
from sympy import Symbol

from flumath.algebra.floating import Array
from flumath.numerics.equations import Equations, Field, Inputs
from flumath.numerics.lsoda import (
    MOST_CALLS,
    TOO_MANY_STEPS,
    UNBOUNDED,
    WATCHED,
    IntegrationFailed,
    Stalled,
    integrate,
)

TINY = 1e-300  # a state below this is returned as 0
# As shares of the largest initial value: the first absolute tolerance, and where logarithms take over.
FLOOR, DEEP = 1e-50, 1e-30
MOST_REGROWTH = np.log(1e3)


@dataclass(frozen=True, eq=False)
class Solution:
    states: Array  # one row a state
    noise: Array  # at each time, the size below which a state has no digits; mostly 0
    effort: Array  # times between which the solver did equal work


class System(Equations):
    def solve(
        self,
        values: Mapping[Symbol, Any],
        start: Array,
        times: Array,
        tolerance: float,
        inputs: Inputs | None = None,
        **options: Any,
    ) -> Solution:
        """From t = 0. Raises `Unavailable` where the solution cannot be found, or cannot be trusted."""
        knots = self.forcing.knots({**values, **dict(zip(self.states, start, strict=True))}, times[-1])
        found = _Run(Field(self, values, inputs), start, times, knots, tolerance, options).finish()
        if inputs is None:
            some = slice(None, None, 1 + len(times) * max(len(start), 8) // 1000)
            grown = self.regrowth(values, times[some], found.states[:, None, some], found.noise[some])[0]
            if grown.max() > MOST_REGROWTH:
                cause = (
                    "a state came too near zero, or a steady value, to be followed, and may leave it again"
                )
                raise IntegrationFailed(times[some][(grown > MOST_REGROWTH).argmax()], cause)
        return found


class _Sinking(Exception):
    """Its argument is the time."""


class _Spoilt(Exception):
    pass


class _Run:
    """A run is made of legs. `y` holds the states, but for a `logged` one the logarithm of its size."""

    def __init__(
        self, field: Field, start: Array, times: Array, knots: Array, tolerance: float, options: Any
    ) -> None:
        self.field, self.times, self.knots = field, times, knots
        self.tolerance, self.options = tolerance, options
        self.scale = float(np.abs(start).max()) or 1.0
        self.floors = [self.scale * x for x in (FLOOR, 1e-10 * tolerance, 1e-2 * tolerance, tolerance)]
        self.now, self.y = 0.0, start.astype(float)
        self.logged, self.signs = np.zeros(len(start), dtype=bool), np.ones(len(start))
        self.precise = False  # whether the rates are computed in balls
        self.lowest, self.highest = np.minimum(start, 0), np.maximum(start, 0)  # of each state so far
        self.speeds = np.zeros(len(start))  # of the coordinates: the largest of late
        self.states = np.tile(self.y[:, None], len(times))
        self.noise = np.zeros(len(times))
        self.effort: list[float] = []
        self._take_logarithms((start != 0) & (np.abs(start) < DEEP * self.scale))

    def finish(self) -> Solution:
        end = self.times[-1]
        while self.now < end:
            remedy: Callable[[], None]
            try:
                self._leg(end)
                continue
            except _Sinking as sinking:
                time, remedy = sinking.args[0], self._follow_sinking
            except Stalled as stall:
                time, remedy = stall.time * (1 - 1e-7), self._remedy_for(stall)
            # An interrupted leg leaves no results, so it is run again up to the interruption.
            if time > self.now * (1 + 1e-9):
                with contextlib.suppress(Stalled):
                    self._leg(time if time < end * (1 - 1e-9) else end, may_sink=True)
            remedy()
        self.states[np.abs(self.states) < TINY] = 0
        return Solution(self.states, self.noise, np.unique(self.effort))

    def _leg(self, until: float, may_sink: bool = False) -> None:
        """Go on to that time, and record the states on the way."""
        first, last = self.times.searchsorted(np.array([self.now, until]) + 1e-13 * self.times[-1], "right")
        due = np.minimum(self.times[first:last], until)
        times = np.concatenate([[self.now], due[due < until], [until]])
        try:
            found = self._integrate(times, may_sink)
        except _Spoilt:
            self.precise = True
            found = self._integrate(times, may_sink)
        states = self._plain(found.T).T
        if not (finite := np.isfinite(states).all(axis=0)).all():
            raise IntegrationFailed(times[finite.argmin()], UNBOUNDED)
        states, noise = states[:, times.searchsorted(due)], 1e3 * self.floors[0]
        self.states[:, first:last] = states
        if (low := (np.abs(states) < noise) & ~self.logged[:, None]).any():
            moved = np.logical_or.accumulate(states != 0, axis=1) | (self.highest > self.lowest)[:, None]
            self.noise[first:last] = noise * (low & moved).any(axis=0)
        self.now, self.y = until, found[:, -1]

    def _integrate(self, times: Array, may_sink: bool) -> Array:
        field, negligible = self.field, self.floors[0] / self.times[-1]
        seen = self.now, self._plain(self.y)

        def watch(t: float, y: Array) -> None:
            nonlocal seen
            self.effort.append(t)
            if len(self.effort) * WATCHED > 2 * MOST_CALLS:
                raise IntegrationFailed(t, TOO_MANY_STEPS)
            if self.precise:
                self.speeds *= 0.1
            elif not len(self.effort) % 64 and field.is_spoilt(t, y, negligible):
                raise _Spoilt
            if t > seen[0]:  # or else what was last seen belonged to a rejected step
                self.lowest, self.highest = (
                    np.minimum(self.lowest, seen[1]),
                    np.maximum(self.highest, seen[1]),
                )
            seen = t, (x := self._plain(y).copy())
            if not may_sink and min(map(abs, x.tolist())) < self._low and self._sinking(x).any():
                raise _Sinking(t)

        right, jacobian = (self._rates, self._jacobian) if self.precise else (field.rates, field.jacobian)
        absolute = np.where(self.logged, self.tolerance, self.floors[0])
        found = integrate(
            right, jacobian, self.y, times, self.knots, self.tolerance, absolute, watch=watch, **self.options
        )
        if not self.precise:  # rounding does most harm at the start, or where states have fallen furthest
            sizes = np.abs(found) + TINY
            fallen = sizes / np.maximum.accumulate(sizes, axis=1)
            depths = fallen.min(axis=1)
            deepest = [fallen[i].argmin() for i in depths.argsort()[:3] if depths[i] < 1e-3]
            if any(field.is_spoilt(times[k], found[:, k], negligible) for k in {0, *deepest}):
                raise _Spoilt
        return found

    @property
    def _low(self) -> float:
        """The size below which a state is better followed by its logarithm."""
        return max(DEEP * self.scale, self.floors[0] / self.tolerance)

    def _sinking(self, x: Array, margin: float = 1.0) -> Array:
        """The states that have kept one sign, and have fallen so far that they will soon lose digits."""
        sizes, floor = np.abs(x), self.floors[0]
        low = sizes < margin * self._low
        one_sign = np.minimum(-self.lowest, self.highest) < 1e3 * floor
        fallen = sizes < min(1e-3 * margin, 1e-2) * (self.highest - self.lowest)
        return np.asarray(low & one_sign & fallen & (sizes > 1e3 * floor) & ~self.logged)

    def _follow_sinking(self) -> None:
        x = self._plain(self.y)
        sinking = self._sinking(x, margin=1e20)  # with those that would soon follow
        if not sinking.any():  # it was only seen in a step that the solver went on to reject
            self.lowest, self.highest = np.minimum(x, 0), np.maximum(x, 0)
        self._take_logarithms(sinking)

    def _take_logarithms(self, which: Array) -> None:
        self.signs[which], self.y[which] = np.sign(self.y[which]), np.log(np.abs(self.y[which]))
        self.logged |= which
        self.precise |= bool(which.any())

    def _remedy_for(self, stall: Stalled) -> Callable[[], None]:
        wild = self.logged & (self.speeds * stall.time > 1e6)
        if not wild.any() and len(self.floors) == 1:
            raise stall

        def remedy() -> None:
            self.y = np.where(wild, self._plain(self.y), self.y)
            self.logged &= ~wild
            self.highest[wild] = self.lowest[wild] = 0  # it must rise again before it counts as sinking
            if len(self.floors) > (3 if wild.any() else 1):
                del self.floors[0]

        return remedy

    def _plain(self, y: Array) -> Array:
        """The states, from their coordinates."""
        if not self.precise:
            return y
        with np.errstate(all="ignore"):
            return np.where(self.logged, self.signs * np.exp(y), y)

    def _balls(self, y: Array) -> tuple[list[arb], list[arb]]:
        """The states, and the derivative of each with respect to its coordinate."""
        y = np.where(self.logged, y.clip(-1e15, 1e3), y)  # a trial step may overshoot by any factor
        pairs = list(zip(y.tolist(), (self.signs * self.logged).tolist(), strict=True))
        x = [(sign * arb(value).exp()).mid() if sign else arb(value) for value, sign in pairs]
        return x, [state if sign else arb(1) for state, (_, sign) in zip(x, pairs, strict=True)]

    def _rates(self, t: float, y: Array) -> Array:
        x, units = self._balls(y)
        small = np.where(self.logged, 1e-15, self.floors[0]) / self.times[-1]
        rates = self.field.precise_rates(
            t, x, [abs(u) * e for u, e in zip(units, small.tolist(), strict=True)]
        )
        found = np.array([float(rate / unit) for rate, unit in zip(rates, units, strict=True)])
        self.speeds = np.maximum(self.speeds, sizes := np.minimum(np.abs(found), 1e100))
        return np.asarray(np.copysign(sizes, found))

    def _jacobian(self, t: float, y: Array) -> Array:
        (x, units), equations = self._balls(y), self.field.equations
        matrix = np.diag(-self._rates(t, y) * self.logged)
        with contextlib.suppress(ZeroDivisionError):
            for i, j, slope in zip(
                equations.rows, equations.columns, self.field.precise_slopes(t, x), strict=True
            ):
                matrix[i, j] += float(slope * units[j] / units[i]) if x[j] != 0 else 0
        return np.asarray(np.nan_to_num(matrix).clip(-1e100, 1e100))
