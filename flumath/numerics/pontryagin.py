"""The necessary conditions of Pontryagin's principle.

With H = L + sum of lambda_i f_i, an optimal control makes H least at each time (greatest, for a benefit), and

    d lambda_i/dt = -dH/dx_i,    lambda_i(T) = d(terminal cost)/dx_i.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from sympy import Add, Expr, Max, Min, Mul, S, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import derivative, substitute
from flumath.algebra.identity import vanishes
from flumath.algebra.tidy import size, tidy
from flumath.model.experiments import Control
from flumath.study.steps import NotApplicable, Study, step


@dataclass(frozen=True)
class Law:
    """How one control follows from the states, the adjoints and the other controls.

    projected: H is a parabola in it that opens the right way, so the optimum is the vertex, kept in bounds.
    linear: it sits at the bound that the sign of `gradient`, the switching function, picks.
    implicit: it is a bound or a root of `gradient`, whichever makes H best.
    """

    kind: Literal["projected", "linear", "implicit"]
    gradient: Expr  # dH/du
    stationary: Expr | None = None
    optimal: Expr | None = None


@dataclass(frozen=True, eq=False)
class OptimalitySystem:
    hamiltonian: Expr
    adjoints: Mapping[Symbol, Symbol]  # by state, as are the next two
    adjoint_rates: Mapping[Symbol, Expr]
    transversality: Mapping[Symbol, Expr]
    laws: Mapping[Symbol, Law]


def control_problem(study: Study) -> Control:
    if study.spec.experiments.control is None:
        raise NotApplicable("the spec has no control section")
    return study.spec.experiments.control


@step("the optimality system")
def optimality_system(study: Study) -> OptimalitySystem:
    problem, model = control_problem(study), study.model
    adjoints = dict(zip(model.states, problem.adjoints, strict=True))
    weighted = [(S.One, problem.running), *((adjoints[x], model.rates[x]) for x in model.states)]

    def partial(x: Symbol, sign: int = 1) -> Expr:
        spend()
        return _gather([(sign * weight, derivative(f, x)) for weight, f in weighted if x in f.free_symbols])

    return OptimalitySystem(
        hamiltonian=Add(*(weight * f for weight, f in weighted)),
        adjoints=adjoints,
        adjoint_rates={x: partial(x, -1) for x in model.states},
        transversality={x: derivative(problem.terminal, x) for x in model.states},
        laws={u: _law(problem, u, partial(u)) for u in problem.bounds},
    )


def _gather(products: list[tuple[Expr, Expr]]) -> Expr:
    """The sum of weight × rate, a flow that leaves one state for another appearing once: (l1 - l2) b I."""
    weights: dict[Expr, Expr] = {}
    for weight, rate in products:
        for term in Add.make_args(rate):
            number, rest = term.as_coeff_Mul()
            weights[rest] = weights.get(rest, S.Zero) + number * weight
    rates: dict[Expr, Expr] = {}
    for rate, weight in weights.items():
        side = -1 if weight.is_Add and -weight in rates else 1
        rates[side * weight] = rates.get(side * weight, S.Zero) + side * rate
    return Add(*(Mul(weight, _factored(rate)) for weight, rate in rates.items()))


def _factored(rate: Expr) -> Expr:
    return tidy(rate) if rate.is_Add and size(rate) < 200 else rate


def _law(problem: Control, control: Symbol, gradient: Expr) -> Law:
    curvature = derivative(gradient, control)
    if vanishes(curvature):
        return Law("linear", gradient)
    convex = _positive(-curvature if problem.maximise else curvature, {*problem.adjoints, *problem.bounds})
    if control in curvature.free_symbols or not convex:
        return Law("implicit", gradient)
    stationary = Add(*(-term for term in Add.make_args(substitute(gradient, {control: S.Zero})))) / curvature
    low, high = problem.bounds[control]
    optimal = Max(low, Min(stationary, high, evaluate=False), evaluate=False)
    return Law("projected", gradient, stationary, optimal)


def _positive(x: Expr, unsigned: set[Symbol]) -> bool:
    """Whether it is built, with no subtraction, from weights and states."""
    if x.is_Add or x.is_Mul:
        return all(_positive(part, unsigned) for part in x.args)
    if x.is_Pow:
        return _positive(x.base, unsigned)
    if x.is_Symbol:
        return x not in unsigned
    return type(x).__name__ == "exp" or bool(x.is_Rational and x > 0)
