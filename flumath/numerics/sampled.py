"""Any quantity as a function of whole arrays of parameter values."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from sympy import Add, Dummy, Expr, Rational, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import to_float
from flumath.algebra.floating import Array, floats
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.newton import newton
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.analysis.equilibria.at_values import steady_states
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.analysis.next_generation.matrices import next_generation
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.interpretation.disease_free import complete, disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.ties import followers
from flumath.numerics.ensemble import solutions
from flumath.numerics.equations import Equations
from flumath.numerics.periodic import periodic_reproduction
from flumath.numerics.values import initial_state, need, rows, span
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.syntax.meaning import to_sympy
from flumath.syntax.tree import Call, Name, Node
from flumath.syntax.typed import typed

Values = Mapping[Symbol, Any]
Lookup = Callable[[Study, str], Expr]
"""The closed form of a named quantity, which the catalogue knows."""


class Sampled:
    """Call it with one row of values for each of `varied`. It gives nan where the quantity has no value,
    and where the values break one of the spec's assumptions."""

    def __init__(
        self, study: Study, node: Node, varied: tuple[Symbol, ...], lookup: Lookup | None = None
    ) -> None:
        self.study, self.varied, self.lookup = study, varied, lookup
        self.cost = 1  # of one sample, in closed-form evaluations: its order of magnitude
        self.endemic = False
        self._parts: dict[Symbol, Callable[[Values, int], Array]] = {}
        self.formula = study.model.write_out(to_sympy(node, self._resolve))
        if not isinstance(self.formula, Expr) or self.formula.is_Matrix:
            raise Unavailable(f"{typed(node)} is not a single number")
        if self.formula.has(SpectralRadius):
            self.cost = max(self.cost, 100)
        self.point = study.values
        following = followers(study, varied, self.point)
        totals = state.totals if (state := optional(disease_free, study)) else ()
        initial = (
            dict(zip(study.model.states, initial_state(study), strict=True)) if study.spec.initial else {}
        )
        for total in totals if initial else ():
            if total.symbol not in self.point:
                following[total.symbol] = Add(*(initial[x] for x in total.states)).xreplace(following)
        if state:
            self.point = complete(study, self.point)
        self._implicit = dict(state.implicit) if state else {}
        if self._implicit:
            self.cost = max(self.cost, 100)
            need(self._implicit, self.point)
        known = [*self.point, *varied, *following, *self._parts]
        need([self.formula, *(study.model.parameters if self._parts else ())], known)
        self._following = (tuple(following), Program(following.values()))
        rules = [c.expression for c in study.model.region.constraints if symbols_of(c.expression) <= {*known}]
        self._program, self._rules = Program([self.formula]), Program(rules)
        self._fixed = {x: floats(Program([value]), {})[0] for x, value in self.point.items()}

    def __call__(self, samples: Array) -> Array:
        size = samples.shape[1]
        values = self._fixed | dict(zip(self.varied, samples, strict=True))
        values |= zip(self._following[0], floats(self._following[1], values), strict=True)
        if self._implicit:
            values |= zip(self._implicit, _resting(self.study, values, size), strict=True)
        values |= {name: part(values, size) for name, part in self._parts.items()}
        found: Array = rows(self._program, values, size)[0]
        found[(rows(self._rules, values, size) < 0).any(axis=0) | ~np.isfinite(found)] = np.nan
        return found

    def _resolve(self, node: Name | Call) -> Expr | None:
        study = self.study
        if node == Name("R0"):
            if study.model.time is None:
                return reproduction_number(study).formula
            next_generation(study)  # derived once, for all samples
            return self._part(10_000, lambda values, size: _each(values, size, self._periodic)[0])
        if isinstance(node, Call) and node.function == "solution" and len(node.arguments) == 2:
            formula, time = (study.model.write_out(to_sympy(argument)) for argument in node.arguments)
            until = span(time, study.values)
            return self._part(1000, lambda values, size: solutions(study, formula, until, values, size))
        if isinstance(node, Name):
            owner, _, name = node.name.rpartition(".")
            if not owner and (
                Symbol(name) in {*study.model.parameters, *study.model.definitions, *study.values}
            ):
                return None
            formula = study.model.write_out(Symbol(name))
            if owner == "endemic" and not symbols_of(formula).isdisjoint(study.model.states):
                self.endemic = True
                cost = 100 if _branches(study) is not None else 10_000
                return self._part(cost, lambda values, size: _at_endemic(study, formula, values, size))
        if self.lookup is None:
            raise Unavailable(f"{typed(node)} has no closed form")
        return self.lookup(study, typed(node))

    def _part(self, cost: int, compute: Callable[[Values, int], Array]) -> Symbol:
        self.cost = max(self.cost, cost)
        self._parts[name := Dummy()] = compute
        return name

    def _periodic(self, point: Point) -> list[float]:
        found = optional(periodic_reproduction, self.study.aside(), point, 1e-3)
        return [found.value.value if found else np.nan]


def _each(values: Values, size: int, compute: Callable[[Point], list[float]]) -> Array:
    columns = {x: np.broadcast_to(value, size) for x, value in values.items()}
    found = []
    for i in range(size):
        spend()
        found.append(compute(Point({x: Rational(f"{column[i]:.12g}") for x, column in columns.items()})))
    return np.array(found).T


@step()
def _implicit_system(study: Study) -> Equations:
    found = disease_free(study)
    rates = {name: substitute(study.model.rates[x], found.state) for name, x in found.implicit.items()}
    return Equations(rates, None)


def _resting(study: Study, values: Values, size: int) -> Array:
    """The disease-free components that have no closed form, by Newton's method from their base values."""
    equations = _implicit_system(study)

    def at(logs: Array) -> Values:  # in logarithms, so that they stay positive
        return {**values, **dict(zip(equations.states, np.exp(logs.T), strict=True))}

    def jacobian(logs: Array) -> Array:
        matrices = np.zeros((*logs.shape, logs.shape[1]))
        matrices[:, equations.rows, equations.columns] = rows(equations.slopes, at(logs), size).T
        return np.asarray(matrices * np.exp(logs)[:, None])

    start = np.tile(np.log([values[x] for x in equations.states]), (size, 1))
    return np.asarray(np.exp(newton(lambda logs: rows(equations.rates, at(logs), size).T, jacobian, start).T))


def _branches(study: Study) -> list[Branch] | None:
    """The endemic branches, where they are all known."""
    solved = optional(equilibria, study)
    if not solved or not solved.complete:
        return None
    return [branch for branch in solved.branches if branch.kind == "endemic"]


def _at_endemic(study: Study, formula: Expr, values: Values, size: int) -> Array:
    """At the endemic state with the most infected; where there is none, at the disease-free state."""
    states, branches = study.model.states, _branches(study)
    sick = [states.index(x) for x in infected(study)]

    def search(point: Point) -> list[float]:
        found = optional(steady_states, study.aside(), point)
        kept = [s for s in found.states if s.kind != "boundary"] if found else []
        vectors = [[to_float(s.values[x]) for x in states] for s in kept]
        return max(vectors, key=lambda v: (sum(v[i] for i in sick), sum(v)), default=[np.nan] * len(states))

    if branches is None:
        best = _each(values, size, search)
    else:
        best = rows(Program(disease_free(study).state[x] for x in states), values, size)
    for candidate in _endemic_candidates(states, branches or [], values, size):
        better = (candidate >= 0).all(axis=0) & (candidate[sick].sum(axis=0) > best[sick].sum(axis=0))
        best = np.where(better & np.isfinite(candidate).all(axis=0), candidate, best)
    found: Array = rows(Program([formula]), {**values, **dict(zip(states, best, strict=True))}, size)[0]
    return found


def _endemic_candidates(
    states: tuple[Symbol, ...], branches: list[Branch], values: Values, size: int
) -> list[Array]:
    candidates = []
    for branch in branches:
        program = Program(branch.formulas[x] for x in states)
        if not branch.polynomial:
            candidates.append(rows(program, values, size))
            continue
        coefficients = rows(Program(branch.polynomial), values, size)
        companion = np.tile(np.eye(len(coefficients) - 1, k=-1), (size, 1, 1))
        with np.errstate(all="ignore"):
            companion[:, 0] = np.nan_to_num(-coefficients[1:] / coefficients[0], posinf=0, neginf=0).T
        for root in np.linalg.eigvals(companion).T:
            real = np.where(root.imag == 0, root.real, np.nan)
            candidates.append(rows(program, {**values, branch.unknown: real}, size))
    return candidates
