"""What is true of a model at given values, by plain numerics on its flows. Nothing here uses flumath."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import product

import numpy as np
import sympy
from scipy.integrate import ODEintWarning, odeint
from scipy.linalg import null_space
from scipy.optimize import root

from .model import Model, Values

STARTS = 10  # of the search for equilibria, for each set of positive states


class Oracle:
    """A model's flows, compiled."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.parameters = [*model.values, *model.ties]
        states, flows = model.states, model.flows
        self.rates = self._compiled([states, self.parameters], [flow.rate for flow in flows])
        self.counted = self._compiled([states, self.parameters], list(model.counters.values()))
        self.disease_free = self._compiled([self.parameters], [model.disease_free.get(x, 0) for x in states])
        self.initial = self._compiled([self.parameters], [model.initial.get(x, 0) for x in states])
        # Each of these has a row for each state and a column for each flow.
        self.gains = np.array([[flow.target == x for flow in flows] for x in states], float)
        self.losses = np.array([[flow.source == x for flow in flows] for x in states], float)
        self.net = self.gains - self.losses
        self.new_infections = self.gains * [flow.is_new_infection for flow in flows]

        self.infected = np.array([x in model.infected for x in states])
        self.totals = np.array([[x in group for x in states] for group in model.conserved], float)
        # The directions in which the states can move without changing a conserved total.
        self.directions = null_space(self.totals) if model.conserved else np.eye(len(states))

    def _compiled(self, arguments: list, formulas: list) -> Callable:
        formulas = [self.model.written_out(sympy.sympify(formula)) for formula in formulas]
        return sympy.lambdify(arguments, formulas, "math", docstring_limit=0)

    @cached_property
    def supports(self) -> list[np.ndarray]:
        """The sets of states that can be the positive ones at an equilibrium with infection.

        Each state in the set must have both a gain and a loss, and no other state a gain.
        """
        found = []
        for present in map(np.array, product([True, False], repeat=len(self.infected))):
            if present[self.infected].any() and all(total @ present for total in self.totals):
                with suppress(ZeroDivisionError):
                    rates = self.rates(present.astype(float).tolist(), [0.5] * len(self.parameters))
                    if ((self.gains @ rates > 0) == present).all() and (self.losses @ rates > 0)[
                        present
                    ].all():
                        found.append(present)
        return found

    def at(self, values: Values) -> "Point":
        return Point(self, self.model.with_ties(values))


class Point:
    """A model at one set of values."""

    def __init__(self, oracle: Oracle, values: Values) -> None:
        self.oracle, self.values = oracle, values
        self.numbers = [float(values[parameter]) for parameter in oracle.parameters]
        self.disease_free = np.array(oracle.disease_free(self.numbers), float)
        self.sizes = oracle.totals @ self.disease_free if len(oracle.totals) else np.zeros(0)

    @property
    def hosts_survive(self) -> bool:
        return bool(self.disease_free.min() >= 0 and self.disease_free.max() > 0)

    def changed(self, parameter: sympy.Symbol, factor: float, follow_ties: bool = True) -> "Point":
        values = self.values | {parameter: self.values[parameter] * factor}
        return self.oracle.at(values) if follow_ties else Point(self.oracle, values)

    def rates(self, x: np.ndarray) -> np.ndarray:
        return np.array(self.oracle.rates(x.tolist(), self.numbers))

    def _slopes(self, x: np.ndarray) -> np.ndarray:
        """The derivative of each flow by each state, by the complex step."""
        return np.array([self.rates(x + 1e-40j * unit).imag * 1e40 for unit in np.eye(len(x))]).T

    @cached_property
    def R0(self) -> float:
        oracle = self.oracle
        slopes = self._slopes(self.disease_free)[:, oracle.infected]
        F = oracle.new_infections[oracle.infected] @ slopes
        V = F - oracle.net[oracle.infected] @ slopes
        return float(abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max())

    def eigenvalues(self, x: np.ndarray) -> np.ndarray:
        """Of the Jacobian, among the states with the same conserved totals."""
        directions = self.oracle.directions
        return np.linalg.eigvals(directions.T @ self.oracle.net @ self._slopes(x) @ directions)

    def equilibrium_near(self, start: np.ndarray) -> np.ndarray | None:
        """An equilibrium with the same positive states as the start, if the search finds one.

        It solves log(gains/losses) = 0 for the logarithms of those states, so it cannot end at
        the disease-free state, and small states are as accurate as large ones.
        """
        oracle, present = self.oracle, start > 0
        gains, losses = oracle.gains[present], oracle.losses[present]
        x = np.zeros(len(start))

        def imbalance(logarithms: np.ndarray) -> np.ndarray:
            x[present] = np.exp(np.minimum(np.maximum(logarithms, -80), 80))
            rates = self.rates(x)
            ratios = (gains @ rates) / (losses @ rates)
            return np.log(
                np.concatenate([ratios, oracle.totals @ x / self.sizes]) if len(self.sizes) else ratios
            )

        with np.errstate(all="ignore"):
            options = {"xtol": 1e-14, "ftol": 1e-10, "maxiter": 300, "factor": 1}
            solved = root(imbalance, np.log(start[present]), method="lm", options=options)
            balanced = abs(imbalance(solved.x)).max() < 1e-11
        return x if balanced else None

    @cached_property
    def with_infection(self) -> list[np.ndarray]:
        """The equilibria at which some infected state is positive."""
        found: list[np.ndarray] = []
        random = np.random.default_rng(0)
        typical = np.where(self.disease_free > 0, self.disease_free, self.disease_free.max())
        for present in self.oracle.supports:
            # The starts run from much infection to little, to find both states of a backward bifurcation.
            for prevalence in np.logspace(0.5, -5, STARTS):
                start = typical * np.where(self.disease_free > 0, 1 / (1 + 30 * prevalence), prevalence)
                x = self.equilibrium_near(present * start * random.lognormal(0, 0.7, len(start)))
                if x is not None and not any(np.allclose(x, other, rtol=1e-4, atol=0) for other in found):
                    found.append(x)
        return found

    @property
    def endemic(self) -> list[np.ndarray]:
        return [x for x in self.with_infection if x[self.oracle.infected].all()]

    def solution(self, time: float, tolerance: float) -> np.ndarray | None:
        """The states, then the counters, at this time."""
        oracle, count = self.oracle, len(self.disease_free)

        def derivative(x: np.ndarray, _: float) -> list[float]:
            return [*oracle.net @ self.rates(x[:count]), *oracle.counted(x[:count].tolist(), self.numbers)]

        start = np.array(oracle.initial(self.numbers) + [0] * len(oracle.model.counters), float)
        path = _integrated(derivative, start, [0, time], tolerance, tolerance * 1e-6 * start[start > 0].min())
        return None if path is None else path[-1]

    def long_runs(self, until: float, count: int) -> Iterator[np.ndarray | None]:
        """Solutions from random positive starts, integrated in logarithms, each at 200 times."""
        oracle, random = self.oracle, np.random.default_rng(0)

        def derivative(logarithms: np.ndarray, _: float) -> np.ndarray:
            x = np.exp(np.minimum(np.maximum(logarithms, -250), 80))
            return oracle.net @ self.rates(x) / x

        for _ in range(count):
            start = random.dirichlet(np.ones(len(self.disease_free))) * self.disease_free.max()
            for members, size in zip(oracle.totals > 0, self.sizes, strict=True):
                start[members] *= size / start[members].sum()
            path = _integrated(derivative, np.log(start), np.linspace(0, until, 200), 1e-7, 1e-7)
            yield None if path is None else np.exp(np.minimum(path, 80))


def _integrated(
    derivative: Callable, start: np.ndarray, times, rtol: float, atol: float
) -> np.ndarray | None:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", ODEintWarning)
        try:
            return odeint(derivative, start, times, rtol=rtol, atol=atol, mxstep=5000)
        except ODEintWarning:
            return None


def R0_formula(model: Model) -> sympy.Expr:
    """The spectral radius of F V^-1. In every random model, new infections enter one or two states."""
    infected = model.infected
    rest = {state: sympy.sympify(model.disease_free.get(state, 0)) for state in model.states}
    for total in map(sum, model.populations):
        rest[total] = sympy.factor(total.xreplace(rest))
    F, V = sympy.zeros(len(infected)), sympy.zeros(len(infected))
    for flow in model.flows:
        rate = model.written_out(flow.rate)
        for column, state in enumerate(infected):
            if rate.has(state) and (flow.source in infected or flow.target in infected):
                slope = rate.diff(state).xreplace(rest)
                if flow.source in infected:
                    V[infected.index(flow.source), column] += slope
                if flow.target in infected and flow.is_new_infection:
                    F[infected.index(flow.target), column] += slope
                elif flow.target in infected:
                    V[infected.index(flow.target), column] -= slope
    entered = [row for row in range(len(infected)) if any(entry != 0 for entry in F[row, :])]
    K = F[entered, :] * V.LUsolve(sympy.eye(len(infected))[:, entered], iszerofunc=lambda entry: entry == 0)
    if len(entered) == 1:
        return K[0]
    a, b, c, d = K
    if b == 0 or c == 0:
        return sympy.Max(a, d, evaluate=False)
    if a * d == b * c:
        return a + d
    return sympy.sqrt(b * c) if a == d == 0 else (a + d + sympy.sqrt((a - d) ** 2 + 4 * b * c)) / 2
