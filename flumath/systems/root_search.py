"""Positive equilibria by Newton's method, where exact elimination does not reach. Some may be missed."""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, ctx
from sympy import Symbol

from flumath.algebra.calculus import jacobian_rows
from flumath.algebra.evaluate import BITS, Real, Undefined, evaluate_all
from flumath.algebra.floating import Array, floats, jacobian_values
from flumath.algebra.newton import newton
from flumath.algebra.program import Program
from flumath.systems.terms import Terms, joined, multiplied_out

_LARGEST_CERTIFIED = 40
_LARGEST_SEARCHED_ON = 100  # after a first root


def search(equations: Terms, states: Sequence[Symbol], scale: float) -> list[tuple[dict[Symbol, Real], bool]]:
    """The roots found from seeded starts below `scale`, each with whether its balls are certified."""
    if sum(map(bool, equations.values())) < len(states):
        return []  # none is isolated
    balance = _Balance(equations, states)
    generator = np.random.default_rng(0)
    roots: list[Array] = []
    for attempt in range(max(4, min(40, 300 // len(states)))):
        spread = np.log(10) * (1 + attempt % 6)
        start = np.log(scale / len(states)) + generator.uniform(-spread, attempt % 3, len(states))
        root = balance.root(start)
        if root is not None and all(np.abs(root - other).max() > 1e-6 for other in roots):
            roots.append(root)
        if roots and len(states) > _LARGEST_SEARCHED_ON:
            break
    return [_enclosed(equations, states, np.exp(root)) for root in roots]


class _Balance:
    """log(gains/losses) of each equation against log(states): nearly linear, whatever the scales."""

    def __init__(self, equations: Terms, states: Sequence[Symbol]) -> None:
        # A lone term, such as r*x*log(K/x), has nothing to be weighed against: it gets x on both sides.
        present = [
            [*(c * part for part, c in own.items()), *((x, -x) if len(own) == 1 and x in states else ())]
            for x, whole in equations.items()
            if (own := multiplied_out(whole, x, frozenset(states)))
        ]
        self.states = states
        self.program = Program(term for own in present for term in own)
        self.owner = np.repeat(np.arange(len(present)), [len(own) for own in present])

    def _residual(self, logs: Array) -> Array:
        terms = np.array(floats(self.program, dict(zip(self.states, np.exp(logs), strict=True))))
        gains, losses = (
            np.bincount(self.owner, terms.clip(min=0)),
            -np.bincount(self.owner, terms.clip(max=0)),
        )
        self._sides = np.where(terms > 0, gains[self.owner], losses[self.owner])  # to which each term belongs
        return np.asarray(np.log(gains / losses))

    def _jacobian(self, logs: Array) -> Array:
        """At the point of the latest residual, which is where Newton's method asks for it."""
        point = dict(zip(self.states, np.exp(logs), strict=True))
        slopes = jacobian_values(self.program, point, self.states) * np.exp(logs)
        matrix = np.zeros((self.owner[-1] + 1, len(logs)))
        np.add.at(matrix, self.owner, slopes / self._sides[:, None])
        return matrix

    def root(self, start: Array) -> Array | None:
        """The logarithms of the root that Newton's method reaches, if that is isolated."""
        logs = newton(self._residual, self._jacobian, start)
        if np.isnan(logs).any():
            return None
        matrix = self._jacobian(logs)
        return logs if np.linalg.matrix_rank(matrix, 1e-11 * np.abs(matrix).max()) == len(logs) else None


def _enclosed(equations: Terms, states: Sequence[Symbol], root: Array) -> tuple[dict[Symbol, Real], bool]:
    formulas = [joined(own) for own in equations.values() if own]
    if len(formulas) == len(states) <= _LARGEST_CERTIFIED:
        rows = jacobian_rows(formulas, states)
        try:
            with ctx.workprec(BITS):
                box = _krawczyk(Program(formulas), Program(e for row in rows for e in row), states, root)
            if box:
                return dict(zip(states, box, strict=True)), True
        except (Undefined, ZeroDivisionError):
            pass
    return {x: arb(float(value), float(value) * 1e-10) for x, value in zip(states, root, strict=True)}, False


def _krawczyk(
    function: Program, jacobian: Program, states: Sequence[Symbol], root: Array
) -> list[Real] | None:
    """If x - Y f(x) + (I - Y f'(X))(X - x) lies inside the box X, then X holds exactly one root."""
    n = len(states)

    def at(program: Program, vector: arb_mat, columns: int) -> arb_mat:
        return arb_mat(n, columns, evaluate_all(program, dict(zip(states, vector.entries(), strict=True))))

    centre = arb_mat(n, 1, [float(x) for x in root])
    for _ in range(3):
        inverse = at(jacobian, centre, n).mid().inv().mid()
        centre = (centre - inverse * at(function, centre, 1)).mid()
    offsets = arb_mat(n, 1, [arb(0, x * arb(2) ** (-BITS // 2)) for x in centre.entries()])
    identity = arb_mat([[int(i == j) for j in range(n)] for i in range(n)])
    box = centre + offsets
    image = centre - inverse * at(function, centre, 1) + (identity - inverse * at(jacobian, box, n)) * offsets
    inside = all(x.contains_interior(y) for x, y in zip(box.entries(), image.entries(), strict=True))
    return list(image.entries()) if inside else None
