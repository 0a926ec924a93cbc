"""The bifurcation at given values: the sign of a, and the fold of a backward branch by continuation."""

from dataclasses import dataclass
from itertools import takewhile
from typing import Any, Literal

import numpy as np
from flint import ctx, fmpq
from sympy import Dummy, Rational, Symbol

from flumath.algebra.continuation import Place
from flumath.algebra.evaluate import BITS, Undefined, evaluate_all, to_float
from flumath.algebra.floating import Array, floats
from flumath.algebra.newton import newton
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.analysis.confirmation import numerical_jacobian, rates_program
from flumath.analysis.equilibria.curve import EquilibriumCurve
from flumath.analysis.next_generation.matrices import next_generation
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.interpretation.disease_free import disease_free
from flumath.study.steps import NotApplicable, Study, Unavailable
from flumath.theorems.bifurcation.setting import conservation_laws

Direction = Literal["forward", "backward"]


@dataclass(frozen=True)
class Fold:
    scale: float  # of the varied parameters, against their given values
    reproduction: float


class Crossing:
    """The point where R0 = 1 is reached by multiplying the `varied` parameters by one factor, `scale`."""

    def __init__(self, study: Study, point: Point, varied: tuple[Symbol, ...]) -> None:
        self.study, self.point, self.varied, self.states = study, point, varied, study.model.states
        self.floats = dict(zip(point, floats(Program(point), point), strict=True))
        self.formula = Program([reproduction_number(study).formula])
        self.exact_rest = evaluate_all(disease_free(study).state.values(), point)
        self.rest = np.array([to_float(value) for value in self.exact_rest])
        laws = conservation_laws(study).items()
        self.laws = {self.states.index(x): np.array([y in group for y in self.states]) for x, group in laws}
        self.scale = self._critical_scale()
        self.v, self.w = self._null_vectors()

    def _values(self, scale: float, x: Array | None = None) -> dict[Symbol, Any]:
        values = self.floats | {p: self.floats[p] * scale for p in self.varied}
        return values if x is None else values | dict(zip(self.states, x, strict=True))

    def reproduction(self, scale: float) -> float:
        return float(floats(self.formula, self._values(scale))[0])

    def _critical_scale(self) -> float:
        """Solved in logarithms, which takes one step where R0 is a power of the scale."""

        def excess(log: Array) -> Array:
            return np.log([self.reproduction(np.exp(log[0]))])

        (log,) = newton(excess, lambda log: (excess(log + 1e-6) - excess(log))[None] / 1e-6, np.zeros(1))
        if np.isnan(log):
            raise Unavailable("no change in transmission brings R0 to 1 from these values")
        return float(np.exp(log))

    def _jacobian(self, scale: float, x: Array) -> Array:
        matrix = numerical_jacobian(self.study, self._values(scale, x))
        for row, members in self.laws.items():
            matrix[row] = members
        return matrix

    def _null_vectors(self) -> tuple[Array, Array]:
        matrix = self._jacobian(self.scale, self.rest)
        if not np.isfinite(matrix).all():
            raise NotApplicable("the equations are not smooth at the disease-free state")
        sick = np.isin([x.name for x in self.states], [x.name for x in next_generation(self.study).infected])
        inner, outer = matrix[np.ix_(sick, sick)], matrix[np.ix_(~sick, ~sick)]
        if (~sick).any() and np.linalg.matrix_rank(
            outer / np.abs(outer).max(axis=1, initial=1e-300)[:, None]
        ) < len(outer):
            raise NotApplicable("the disease-free state is not isolated, so there is no simple bifurcation")
        eigenvalues = np.sort(np.linalg.eigvals(inner).real)
        # At the threshold every eigenvalue may be rounding error, so the size of the rates is taken below it.
        below = self._jacobian(self.scale / 2, self.rest)[np.ix_(sick, sick)]
        if len(inner) > 1 and eigenvalues[-2] > -1e-10 * np.abs(np.linalg.eigvals(below)).max():
            raise NotApplicable("the zero eigenvalue at R0 = 1 is not simple")
        shifted = np.linalg.inv(1e-11 * (np.abs(eigenvalues).max() or 1) * np.eye(len(inner)) - inner)
        v, w = np.zeros(len(matrix)), np.zeros(len(matrix))
        v[sick], w[sick] = np.abs(shifted.sum(axis=0) @ shifted), np.abs(shifted @ shifted.sum(axis=1))
        v, w = v / v.max(), w / w.max()
        w[~sick] = np.linalg.solve(outer, -matrix[np.ix_(~sick, sick)] @ w[sick])
        return v, w

    def _curvature(self, direction: Array, exponent: int) -> Array:
        """The second derivative of the rates along a direction, by differences in high precision."""
        h, program = fmpq(1, 2**exponent), rates_program(self.study)
        values = {**self.point, **{p: self.point[p] * Rational(self.scale) for p in self.varied}}
        steps = [fmpq(*float(entry).as_integer_ratio()) * h for entry in direction]
        with ctx.workprec(BITS):
            at, near, far = (
                evaluate_all(
                    program,
                    values
                    | {x: r + k * s for x, r, s in zip(self.states, self.exact_rest, steps, strict=True)},
                )
                for k in range(3)
            )
            return np.array(
                [to_float((f0 - 2 * f1 + f2) / h**2) for f0, f1, f2 in zip(at, near, far, strict=True)]
            )

    def direction(self) -> Direction | None:
        """None where a is too near zero, compared with its parts, for its sign to be trusted."""
        try:
            parts, unsigned = self._curvature(self.w, 80), self._curvature(np.abs(self.w), 80)
        except Undefined:
            return None
        a = self.v @ parts
        if not abs(a) > 1e-8 * (self.v @ np.abs(parts) + self.v @ np.abs(unsigned)):
            return None
        return "backward" if a > 0 else "forward"

    def fold(self) -> Fold | None:
        """Follow the backward branch from the disease-free state until it turns."""
        present = self.rest > 0
        # The first steps along w must change the states that are present by only a small share.
        unit = 1e-3 / ((np.abs(self.w[present]) / self.rest[present]).max(initial=0) or 1)
        scale = np.append(np.where(present, self.rest / 100, unit), self.scale / 100)
        factor = Dummy("factor")
        scaled = {p: self.point[p] * factor for p in self.varied}
        curve = EquilibriumCurve(self.study, self.point, factor, scale, following=scaled)
        values = np.append(self.rest, self.scale)
        tangent = np.append(self.w, 0) / np.hypot(values, scale)
        start = Place(values, tangent / np.linalg.norm(tangent))
        feasible = takewhile(lambda place: (place.values > -1e-6 * scale).all(), curve.follow(start))
        turn = curve.first(lambda place: place.tangent[-1] > 0, start, feasible)
        return Fold(float(turn.values[-1]), self.reproduction(turn.values[-1])) if turn else None
