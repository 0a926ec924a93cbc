"""The reproduction number where transmission is periodic in time.

It is the r for which w' = (F(t)/r - V(t)) w neither grows nor decays over a period: its monodromy matrix
has spectral radius 1 (Wang and Zhao, 2008). The R0 of the averaged F and V may lie on the other side of 1.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from sympy import Expr, Symbol, cos, pi, sin

from flumath.algebra.budget import spend
from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.floating import Array
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.analysis.next_generation.matrices import next_generation
from flumath.interpretation.disease_free import complete
from flumath.model.evolution import TimeDependent
from flumath.numerics.estimate import Estimate
from flumath.numerics.features import Forcing
from flumath.numerics.values import need, number, rows
from flumath.study.steps import NotApplicable, Study, Unavailable, step

_GAUSS = 0.5 + np.array([-1, 1]) * 3**0.5 / 6
_WEIGHTS = 0.25 + np.array([[1, -1], [-1, 1]]) * 3**0.5 / 6
_MOST_ENTRIES = 2**21  # of all the matrices of one period


@dataclass(frozen=True)
class Periodic:
    value: Estimate
    period: Expr | None  # None: F and V are constant, though other rates are not
    averaged: float  # the spectral radius of F V^-1 for the means of F and V


def period_of(formulas: list[Expr], time: Symbol, point: Point) -> Expr | None:
    """The time may appear only as sin(a t + b) and cos(a t + b), with frequencies in rational ratio."""
    frequencies: list[Expr] = []

    def visit(x: Expr) -> None:
        if time not in symbols_of(x):
            return
        if isinstance(x, sin | cos) and time not in symbols_of(slope := derivative(x.args[0], time)):
            frequencies.append(abs(substitute(slope, point)))
        elif x == time:
            raise NotApplicable("the model depends on time, and not through sines and cosines alone")
        else:
            for part in x.args:
                visit(part)

    for formula in formulas:
        visit(formula)
    frequencies = sorted(set(frequencies) - {0}, key=lambda x: number(x, {}))
    if not frequencies:
        return None
    cycles = 1
    for frequency in frequencies:
        ratio = number(frequency / frequencies[0], {})
        fraction = Fraction(ratio).limit_denominator(100)
        if abs(fraction - ratio) > 1e-12 * ratio:
            raise Unavailable("the model's periodic terms have no common period")
        cycles = math.lcm(cycles, fraction.denominator)
    return 2 * pi * cycles / frequencies[0]


@step("the periodic reproduction number", valid_for=TimeDependent)
def periodic_reproduction(study: Study, point: Point, tolerance: float = 1e-9) -> Periodic:
    time = study.model.time
    assert time is not None
    matrices = next_generation(study)
    entries, order = [*matrices.F, *matrices.V], matrices.F.rows
    point = complete(study, point)
    need(entries, [*point, time])
    period = period_of(entries, time, point)
    length, program = number(period, {}) if period else 1.0, Program(entries)
    value = previous = error = math.nan
    # Two grids that both miss a short season would agree.
    coarsest = max(5, math.ceil(math.log2(length / Forcing(entries, time, {}).narrowest(point, length))))
    for steps in (2**n for n in range(coarsest, 15) if n < 8 or 2**n * order**2 <= _MOST_ENTRIES):
        times = length / steps * (np.arange(steps)[:, None] + _GAUSS).ravel()
        sampled = rows(program, {**point, time: times}, len(times)).T.reshape(steps, 2, 2, order, order)
        if not np.isfinite(sampled).all():
            raise Unavailable("F or V has no value at some times")
        F, V = sampled[:, :, 0], sampled[:, :, 1]
        if F.min() < -1e-12 * F.max():
            raise Unavailable("a rate of new infections is negative for part of the period")
        if _growth(-V * length / steps) >= 0:
            raise Unavailable("the infected states do not empty in the absence of new infections")
        averaged = _radius(F.mean(axis=(0, 1)) @ np.linalg.pinv(V.mean(axis=(0, 1))))
        guess = previous if previous > 0 else averaged
        value = _balance(F * length / steps, V * length / steps, guess) if averaged else 0.0
        error, previous = abs(value - previous), value
        if error <= tolerance * value:
            break
    if not error <= 1e-3 * value:
        raise Unavailable("the monodromy matrix does not settle as the time steps shrink")
    return Periodic(Estimate(value, 3 * error + 1e-11 * value), period, averaged)


def _radius(matrix: Array) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def _exponentials(matrices: Array) -> Array:
    """By scaling, a Taylor polynomial and squaring, all at once: scipy's `expm` takes them one by one."""
    halvings = max(0, math.frexp(float(np.abs(matrices).sum(axis=1).max()))[1] + 2)
    scaled, found = matrices / 2**halvings, np.eye(matrices.shape[-1])
    identity = found
    for k in range(11, 0, -1):
        found = identity + scaled @ found / k
    for _ in range(halvings):
        found = found @ found
    return found


def _growth(samples: Array) -> float:
    """The logarithm of the monodromy matrix's spectral radius, from h A(t) at each step's two Gauss points.

    Two exponentials a step give fourth order (a commutator-free Magnus method) and do not mind stiffness.
    """
    spend()
    exponents = np.einsum("ab,sbij->saij", _WEIGHTS, samples).reshape(-1, *samples.shape[2:])
    shifts = np.diagonal(exponents, axis1=1, axis2=2).max(axis=1)
    with np.errstate(all="ignore"):
        factors = _exponentials(exponents - shifts[:, None, None] * np.eye(samples.shape[-1]))
        logarithm = float(shifts.sum())
        while len(factors) > 1:  # scaled as they are multiplied: a year's growth can overflow
            sizes = np.abs(factors).max(axis=(1, 2), keepdims=True)
            logarithm += float(np.log(sizes).sum())
            factors = factors / sizes
            factors = factors[1::2] @ factors[::2]
    if not np.isfinite(factors).all():
        raise Unavailable("the monodromy matrix overflows")
    return logarithm + math.log(_radius(factors[0]) or 1e-300)


def _balance(F: Array, V: Array, guess: float) -> float:
    from scipy.optimize import brentq

    known: dict[float, float] = {}

    def growth(logarithm: float) -> float:
        if logarithm not in known:
            known[logarithm] = _growth(F * math.exp(-logarithm) - V)
        return known[logarithm]

    near = math.log(guess)
    towards = 1 if growth(near) > 0 else -1  # growth falls as r rises
    for width in (1e-4, 1e-2, 0.3, 1, 2, 4, 8, 16):
        far = math.log(guess) + towards * width
        if growth(far) * towards <= 0:
            return math.exp(brentq(growth, near, far, xtol=1e-13))
        near = far
    raise Unavailable("no factor on the new infections brings growth over a period to zero")
