"""A model's equilibria as one parameter moves: the curve to follow, and the stability along it."""

from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np
from sympy import Expr, S, Symbol

from flumath.algebra.calculus import jacobian_rows, substitute
from flumath.algebra.continuation import Curve, Place, array_function
from flumath.algebra.floating import Array
from flumath.algebra.newton import Function
from flumath.algebra.point import Point
from flumath.analysis.equilibria.at_values import within_totals
from flumath.analysis.equilibria.equations import balance_equations
from flumath.study.steps import Study
from flumath.systems.terms import joined


class EquilibriumCurve(Curve):
    """Its variables are the states that are not held at `zero`, and then the parameter.

    `scale` has an entry for each of them. `following` gives other parameters as formulas in this one.
    Raises `Undefined` if the rates have no value where those states are zero.
    """

    def __init__(
        self,
        study: Study,
        point: Point,
        parameter: Symbol,
        scale: Array,
        zero: Collection[Symbol] = (),
        following: Mapping[Symbol, Expr] | None = None,
    ) -> None:
        self.study, self.point, self.parameter, self.following = study, point, parameter, following or {}
        self.present = np.array([x not in zero for x in study.model.states])
        held = {**dict.fromkeys(zero, S.Zero), **self.following}
        equations = [substitute(joined(own), held) for own in balance_equations(study).values()]
        variables = [*(x for x in study.model.states if x not in zero), parameter]
        super().__init__([f for f in equations if f != 0], variables, point, scale)

    def states(self, values: Array) -> Array:
        """Every state, from the values of the variables."""
        states = np.zeros(len(self.present))
        states[self.present] = values[:-1]
        return states

    @cached_property
    def _linearisation(self) -> Function:
        states = self.study.model.states
        rates = [substitute(rate, self.following) for rate in self.study.model.rates.values()]
        entries = (entry for row in jacobian_rows(rates, states) for entry in row)
        return array_function(entries, [*states, self.parameter], self.point)

    def eigenvalues(self, place: Place) -> Array:
        """Among the states with the same conserved totals; nan where the rates are not smooth."""
        entries = self._linearisation(np.append(self.states(place.values), place.values[-1]))
        matrix = within_totals(self.study, entries.reshape(len(self.present), -1), self.study.values)
        return np.linalg.eigvals(matrix) if np.isfinite(matrix).all() else np.array([np.nan])

    def stable(self, place: Place) -> bool:
        """No mode grows, beyond rounding."""
        roots = self.eigenvalues(place)
        return bool(self.study.model.evolution.growth(roots).max() < 1e-13 * np.abs(roots).max())
