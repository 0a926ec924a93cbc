"""One run of LSODA, which switches from Adams methods to backward differences as a problem turns stiff."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from flumath.algebra.budget import spend
from flumath.algebra.floating import Array
from flumath.study.steps import Unavailable

MOST_CALLS = 300_000
WATCHED = 64  # a run is looked at once in this many calls of the rates
TOO_MANY_STEPS = "the solver needs too many steps"
UNBOUNDED = "the solution grows without bound, or its rounding errors do"

Rates = Callable[[float, Array], Any]


class IntegrationFailed(Unavailable):
    def __init__(self, time: float, cause: str) -> None:
        super().__init__(f"the integration failed near t = {time:.4g}: {cause}")


class Stalled(IntegrationFailed):
    """A failure that a larger absolute tolerance, or other coordinates, may cure."""

    def __init__(self, time: float, cause: str) -> None:
        super().__init__(time, cause)
        self.time = time


def integrate(
    right: Rates,
    jacobian: Rates,
    start: Array,
    times: Array,
    knots: Array,
    relative: float,
    absolute: Array | float,
    *,
    pace: float = 1e-5,
    watch: Callable[[float, Array], None] = lambda t, x: None,
    **options: Any,
) -> Array:
    """The states at the times, one row each. No step passes a knot. `options` are those of scipy's `odeint`.

    The run has stalled if 4,096 calls of the rates pass no knot and cover less than `pace` of the span.
    """
    from scipy.integrate import ODEintWarning, odeint

    span, scale = times[-1] - times[0], float(np.abs(start).max()) or 1.0
    inner = knots[(knots > times[0] + 1e-12 * times[-1]) & (knots < times[-1])]
    # odeint heeds a critical time only if it is also an output.
    stops = np.union1d(times, inner) if inner.size else times
    calls, size, was = 0, scale, scale  # the largest state, now and at the last short check
    reached = recent = earlier = times[0]  # the time now, and at the last short and the last long check

    def watched(t: float, x: Array) -> Any:
        nonlocal calls, reached
        calls, reached = calls + 1, t
        if not calls % WATCHED:
            look(t, x)
        try:
            return right(t, x)
        except ZeroDivisionError:  # a step written as (t - T)/abs(t - T) has no value at T itself
            return right(t * (1 + 1e-15), x)

    def look(t: float, x: Array) -> None:
        nonlocal size, was, reached, recent, earlier
        watch(t, x)
        if not calls % 128:
            spend()
            size = float(np.abs(x).max())
            if calls > MOST_CALLS or not size < 1e150:
                raise OverflowError
        if not calls % 512:
            if abs(t - recent) <= 1e-9 * t and size < 2 * was:  # a solution that blows up is left to do so
                raise OverflowError
            recent, was = t, size
        if not calls % 4096:
            if t - earlier < pace * min(span, 100 * t) and not ((earlier < inner) & (inner <= t)).any():
                reached = earlier
                raise OverflowError
            earlier = t

    cause = TOO_MANY_STEPS
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            found: Array = odeint(
                *(watched, start, stops),
                Dfun=jacobian,
                tfirst=True,
                rtol=relative,
                atol=absolute,
                h0=max(span, times[0]) * 1e-14,
                tcrit=np.append(inner, times[-1]),
                mxstep=MOST_CALLS,
                **options,
            )
        if np.isfinite(found).all():
            return np.ascontiguousarray((found[stops.searchsorted(times)] if inner.size else found).T)
        size = math.nan
    except (ZeroDivisionError, ValueError):
        cause = "a rate has no value there, as in a division by zero"
    except (OverflowError, ODEintWarning):
        pass
    raise Stalled(reached, cause) if size < 1e12 * scale else IntegrationFailed(reached, UNBOUNDED)


def integrate_plainly(
    right: Rates,
    jacobian: Rates,
    start: Array,
    times: Array,
    knots: Array,
    tolerance: float,
    floors: tuple[float, float],
    **options: Any,
) -> tuple[Array, float]:
    """The states, and the absolute tolerance that was met: the first floor, or if that stalls the second.

    The floors are shares of the largest initial value. A state that falls below the floor is noise from then
    on, so the caller must check that this does no harm.
    """
    low, high = np.array(floors) * (float(np.abs(start).max()) or 1.0)
    try:
        return integrate(right, jacobian, start, times, knots, tolerance, low, pace=1e-2, **options), low
    except Stalled:
        return integrate(right, jacobian, start, times, knots, tolerance, high, **options), high
