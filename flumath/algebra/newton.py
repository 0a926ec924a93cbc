"""Newton's method in floating point, for one system or for many of the same shape at once."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from flumath.algebra.budget import spend
from flumath.algebra.floating import Array

Function = Callable[[Array], Array]

_CONVERGED = 1e-7  # the error after a step of this length is about its square
_SAFE = 1e-4  # a shorter step is never damped, since rounding may hide what it gains
_LONGEST = 4.0
_HALVINGS = 12


def newton(residual: Function, jacobian: Function, start: Array, steps: int = 60) -> Array:
    """A zero of `residual` near `start`, or nan where none is reached.

    Each step is halved until the residual falls. Steps are measured absolutely, so the unknowns should be
    logarithms or of size 1. There may be more equations than unknowns. The last axis holds the unknowns,
    and any axes before it hold separate square systems.

    >>> squares = np.array([[4.0], [9.0], [-1.0]])
    >>> newton(lambda x: x**2 - squares, lambda x: 2 * x[..., None], np.ones((3, 1))).round(12).tolist()
    [[2.0], [3.0], [nan]]
    """
    with np.errstate(all="ignore"):
        x, values = start, residual(start)
        for step in range(1, steps + 1):
            spend()
            matrix = jacobian(x)
            move = linear_solution(matrix, -values)
            length = _largest(move)
            if step == steps or not (length > _CONVERGED).any():
                break
            x, values = _damped(residual, x, values, move / np.maximum(1, length / _LONGEST), length > _SAFE)
            if np.isnan(x).all():
                break
        # A short step is not enough: least squares also comes to rest where the equations disagree.
        met = (np.abs(values) <= 1e-5 * np.abs(matrix).max(axis=-1)).all(axis=-1, keepdims=True)
        return np.where(met & (length <= _CONVERGED), x + move, np.nan)


def _damped(residual: Function, x: Array, values: Array, move: Array, risky: Array) -> tuple[Array, Array]:
    """The next point and its residual; the point is nan where no part of the step lowers the residual."""
    before = (values**2).sum(axis=-1, keepdims=True)
    for _ in range(_HALVINGS):
        values = residual(moved := x + move)
        worse = risky & ~((values**2).sum(axis=-1, keepdims=True) < before)
        if not worse.any():
            return moved, values
        move = np.where(worse, move / 2, move)
    return np.where(worse, np.nan, moved), values


def _largest(vectors: Array) -> Array:
    return np.asarray(np.abs(vectors).max(axis=-1, keepdims=True))


def linear_solution(matrix: Array, right: Array) -> Array:
    """x with matrix @ x = right. Least squares is much slower, and is kept for singular or tall matrices."""
    with suppress(np.linalg.LinAlgError):
        found = np.linalg.solve(matrix, right[..., None])[..., 0]
        if matrix.ndim > 2 or not (np.abs(found) > 1e6).any():
            return found
    if matrix.ndim > 2:  # of many systems, which must be square, the singular ones are given up
        singular = np.linalg.slogdet(matrix).sign == 0
        return np.linalg.solve(np.where(singular[..., None, None], np.nan, matrix), right[..., None])[..., 0]
    if not (np.isfinite(matrix).all() and np.isfinite(right).all()):
        return np.full(matrix.shape[1], np.nan)
    sizes = np.abs(matrix).max(axis=1) + 1e-300
    return np.asarray(np.linalg.lstsq(matrix / sizes[:, None], right / sizes, rcond=1e-11)[0])
