"""The differential transformation method: coefficients, their radius of convergence, and many steps."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import arb, ctx, fmpq
from sympy import Expr, S

from flumath.algebra.calculus import substitute
from flumath.algebra.compiled import compiled
from flumath.algebra.evaluate import Real, Undefined, evaluate_all
from flumath.algebra.floating import Array, floats
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.numerics.recurrence import Recurrence
from flumath.numerics.simulation import start
from flumath.numerics.values import initial_state, need
from flumath.study.steps import Study, Unavailable, step

MOST_ORDERS = 200
MOST_SYMBOLIC_ORDERS = 6
MOST_STEPS = 4000
RADIUS_ORDER = 64
_BITS = 1024
_NOT_ANALYTIC = "the rates have no Taylor series at the initial values"


@dataclass(frozen=True, eq=False)
class MultiStep:
    knots: Array  # where each step starts, and where the last one ends
    pieces: Array  # step, state, order

    def at(self, times: Array) -> Array:
        piece = np.clip(np.searchsorted(self.knots, times, side="right") - 1, 0, len(self.pieces) - 1)
        offsets = (times - self.knots[piece])[:, None]
        with np.errstate(all="ignore"):
            found: Array = np.polynomial.polynomial.polyval(
                offsets, np.moveaxis(self.pieces[piece], 2, 0), tensor=False
            )
        return found.T


@step()
def recurrence(study: Study, *extra: Expr) -> Recurrence:
    model = study.model
    return Recurrence(model.rates, model.time, [model.write_out(formula) for formula in extra])


def _at_start(study: Study, formulas: list[Expr]) -> list[Expr]:
    model = study.model
    origin = dict(zip(model.states, initial_state(study), strict=True))
    return [substitute(f, origin | ({model.time: S.Zero} if model.time else {})) for f in formulas]


def _certified(
    study: Study, rules: Recurrence, order: int, point: Point, exact: bool = True
) -> tuple[list[list[Real]], list[list[Real]]]:
    constants = rules.constants()
    try:
        formulas = [*constants, *_at_start(study, rules.leading())]
        need(formulas, point)
        values = evaluate_all(formulas, point, _BITS)
        with ctx.workprec(_BITS):
            values = values if exact else [arb(value) for value in values]
            found = rules.coefficients(
                dict(zip(constants, values, strict=False)), values[len(constants) :], order
            )
    except (Undefined, ZeroDivisionError):
        raise Unavailable(_NOT_ANALYTIC) from None
    if not all(isinstance(row[-1], fmpq) or row[-1].is_finite() for rows in found for row in rows):
        raise Unavailable(_NOT_ANALYTIC)
    return found


@step()
def coefficients(study: Study, order: int, point: Point) -> list[list[Real]]:
    """Of each state, from order 0: rational numbers where the rates allow, else balls that hold the truth."""
    return _certified(study, recurrence(study), order, point)[0]


@step()
def series(study: Study, formula: Expr, order: int, point: Point) -> Real:
    """One coefficient of a state, or of a formula in the states."""
    if not 0 <= order <= MOST_ORDERS:
        raise Unavailable(f"the order of a coefficient is from 0 to {MOST_ORDERS}")
    return _certified(study, recurrence(study, formula), order, point)[1][0][order]


@step()
def series_formula(study: Study, formula: Expr, order: int) -> Expr:
    """The same, in the parameters."""
    if not 0 <= order <= MOST_SYMBOLIC_ORDERS:
        raise Unavailable(f"a coefficient is given as a formula up to order {MOST_SYMBOLIC_ORDERS}")
    rules = recurrence(study, formula)
    try:
        leading = _at_start(study, rules.leading())
    except Undefined:
        raise Unavailable(_NOT_ANALYTIC) from None
    found = rules.coefficients({c: c for c in rules.constants()}, leading, order)[1][0][order]
    if found.has(S.ComplexInfinity, S.NaN):
        raise Unavailable(_NOT_ANALYTIC)
    return found


@step()
def radius(study: Study, point: Point) -> float:
    """Estimated from |X(k)| ~ radius^-k; infinite where the coefficients fall faster than any such law."""
    rules = recurrence(study)
    if not rules.parts and not rules.time:
        return math.inf
    least = math.inf
    for row in _certified(study, rules, RADIUS_ORDER, point, exact=False)[0]:
        sizes = [(k, float(abs(x.mid()).log())) for k, x in enumerate(map(arb, row)) if not x.contains(0)]
        early, late = (_envelope_slope(sizes, RADIUS_ORDER * share) for share in (0.4, 0.8))
        if late > early - 0.25:  # 1/k! loses log 2 between the two, and a pole loses nothing
            least = min(least, math.exp(-late))
    return least


def _envelope_slope(points: list[tuple[int, float]], at: float) -> float:
    """Of the upper hull of the points near `at`. Complex singularities make the points dip below it."""
    hull: list[tuple[int, float]] = []
    for k, y in (point for point in points if 0.6 * at <= point[0] <= 1.25 * at):
        while len(hull) > 1 and (hull[-1][1] - hull[-2][1]) * (k - hull[-2][0]) <= (y - hull[-2][1]) * (
            hull[-1][0] - hull[-2][0]
        ):
            hull.pop()
        hull.append((k, y))
    slopes = [(y - x) / (k - j) for (j, x), (k, y) in pairwise(hull) if k >= 0.9 * at]
    return slopes[0] if slopes else -math.inf


@step()
def multi_step(study: Study, point: Point, order: int, until: float, length: float | None) -> MultiStep:
    """The series restarted from its own end, in floating point.

    Without a fixed `length`, each step keeps its last two terms below 1e-10 of the state; more below order 9.
    """
    rules, model = recurrence(study), study.model
    state, formulas = start(study, point), rules.constants()
    constants = dict(zip(formulas, map(float, floats(Program(formulas), point)), strict=True))
    leading = compiled(Program(rules.leading()), [*model.states, *filter(None, [model.time])], point)
    tolerance, orders = max(1e-10, 0.1 ** (order + 1)), np.arange(order + 1)
    scale = np.abs(state).max() or 1.0
    knots = [0.0]
    pieces: list[Array] = []
    while until - knots[-1] > 1e-9 * until:
        if len(pieces) >= MOST_STEPS:
            raise Unavailable(f"{MOST_STEPS} steps of the series reach only t = {knots[-1]:.4g}")
        try:
            at_knot = leading([*state.tolist(), *knots[-1:] * (model.time is not None)])
            piece = np.array(rules.coefficients(constants, at_knot, order)[0])
        except (ArithmeticError, ValueError):
            piece = np.full((len(state), order + 1), np.nan)
        with np.errstate(all="ignore"):
            allowed = tolerance * (np.abs(state) + 1e-12 * scale + 1e-3 * scale * (state == 0))
            last = orders[-2:] if order > 2 else orders[-1:]
            size = length or float(((allowed[:, None] / np.abs(piece[:, last])) ** (1 / last)).min())
            size = min(size, until - knots[-1])
            state = piece @ size**orders
        if not np.abs(state).max() < 1e100:
            raise Unavailable(f"the multi-step series diverges near t = {knots[-1]:.4g}")
        knots.append(knots[-1] + size)
        pieces.append(piece)
    return MultiStep(np.array(knots), np.array(pieces))
