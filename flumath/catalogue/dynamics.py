"""Derivatives, sensitivities, solutions in time and the optimality system."""

from collections.abc import Callable
from typing import Any

from flint import arb
from sympy import Add, Dummy, Expr, ImmutableMatrix, Symbol

from flumath.algebra.calculus import derivative, jacobian, substitute, symbols_of
from flumath.algebra.evaluate import Real
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.point import Point
from flumath.analysis.sensitivity import sensitivity_formula, sensitivity_values
from flumath.catalogue.equilibria import closed_form, state_of
from flumath.catalogue.matrices import inverse, whole_number
from flumath.catalogue.scope import Scope
from flumath.catalogue.values import Deferred, Value
from flumath.interpretation.disease_free import disease_free
from flumath.numerics.control import optimal_cost
from flumath.numerics.estimate import Estimate
from flumath.numerics.pontryagin import Law, optimality_system
from flumath.numerics.simulation import solution
from flumath.numerics.transform import series, series_formula
from flumath.study.steps import Unavailable, optional
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Call, Name, Node
from flumath.syntax.typed import typed

_FLOAT_ERROR = 1e-10  # allowed for in an index that is computed in floating point


def parameter_of(scope: Scope, node: Node) -> Symbol:
    model = scope.study.model
    if not isinstance(node, Name) or Symbol(node.name) in (*model.states, *model.definitions):
        raise BadFormula(f"{typed(node)} is not a parameter")
    if other := scope.study.spec.merged.get(Symbol(node.name)):
        raise Unavailable(f"the model is taken with {node.name} = {other}, so {node.name} cannot vary alone")
    return Symbol(node.name)


def estimated(scope: Scope, name: str, estimate: Callable[[Point], Estimate]) -> Expr:
    """A quantity that only a numerical solver gives."""

    def value(point: Point, _: Any) -> Real:
        found = estimate(point)
        return arb(found.value, found.error)

    def formula() -> Expr:
        raise Unavailable(f"{name} has a numerical value but no formula")

    return scope.defer(name, Deferred(value, formula, numerical=True))


def _jacobian(scope: Scope) -> ImmutableMatrix:
    model = scope.study.model
    rows = scope.states or model.states
    return jacobian([scope.value(_rate(x)) if scope.premises else model.rates[x] for x in rows], rows)


def _rate(state: Symbol) -> Node:
    return Call("derivative", (Name(state.name),))


def _entrywise(value: Any, function: Callable[[Expr], Expr]) -> Value:
    return value.applyfunc(function) if value.is_Matrix else function(value)


def _derivative(scope: Scope, of: Node) -> Value:
    model = scope.study.model

    def along_solutions(formula: Expr) -> Expr:
        rates = {**model.rates, model.time: 1} if model.time else model.rates
        return Add(*(derivative(formula, x) * rate for x, rate in rates.items() if x in symbols_of(formula)))

    return _entrywise(scope.operand(of), along_solutions)


def _partial(scope: Scope, of: Node, *variables: Node) -> Value:
    value = scope.operand(of)
    for variable in variables:
        is_state = isinstance(variable, Name) and Symbol(variable.name) in scope.study.model.states
        x = (state_of if is_state else parameter_of)(scope, variable)
        value = _entrywise(value, lambda formula, x=x: slope(scope, formula, x))  # type: ignore[misc]
    return value


def slope(scope: Scope, formula: Expr, x: Symbol) -> Expr:
    """The derivative, with the equilibrium moving as a parameter does: J dx*/dp = -df/dp."""
    formula, model = scope.formula(formula), scope.study.model
    if formula.has(SpectralRadius):
        raise Unavailable("the derivative of a Perron root has no closed form")
    free = optional(disease_free, scope.study) if formula.has(Dummy) else None
    if free and not symbols_of(formula).isdisjoint(free.implicit):
        raise Unavailable("the disease-free state has no closed form")
    if x in model.states or scope.place is None or not scope.starred(formula):
        return derivative(formula, x)
    try:
        return derivative(substitute(formula, closed_form(scope.study, scope.place)), x)
    except Unavailable:
        rates = list(model.rates.values())
        moves = substitute(-inverse(jacobian(rates, model.states)) * jacobian(rates, [x]), scope.stars)
        through = (derivative(formula, y) * move for y, move in zip(scope.stars.values(), moves, strict=True))
        return Add(derivative(formula, x), *through)


def _sensitivity(scope: Scope, of: Node, by: Node) -> Expr:
    study, parameter = scope.study, parameter_of(scope, by)
    quantity = scope.formula(scope.at(scope.scalar(of), Name("endemic")))
    starred = scope.starred(quantity)

    def formula() -> Expr:
        try:
            closed = (
                substitute(quantity, closed_form(study, scope.place)) if starred and scope.place else quantity
            )
            return sensitivity_formula(study, closed, parameter)
        except Unavailable:
            return parameter * slope(scope, quantity, parameter) / quantity

    def value(point: Point, state: Any) -> Real:
        if not quantity.has(SpectralRadius, Dummy):
            return scope.evaluate([parameter * derivative(quantity, parameter) / quantity], point)[0]
        in_states = substitute(quantity, {y: x for x, y in scope.stars.items()})
        index = sensitivity_values(study, in_states, point, state if starred else None).get(parameter, 0.0)
        return arb(index, _FLOAT_ERROR * (1 + abs(index)))

    return scope.defer("sensitivity", Deferred(value, formula))


def _solution(scope: Scope, of: Node, time: Node) -> Expr:
    formula, when = scope.scalar(of), scope.scalar(time)
    return estimated(scope, "the solution", lambda point: solution(scope.study, formula, when, point))


def _series(scope: Scope, of: Node, order: Node) -> Expr:
    study, formula, k = scope.study, scope.scalar(of), whole_number(order)
    return scope.defer(
        "series",
        Deferred(
            lambda point, _: series(study, formula, k, point), lambda: series_formula(study, formula, k)
        ),
    )


def _of_law(part: str) -> Callable[[Scope, Node], Expr]:
    def entry(scope: Scope, control: Node) -> Expr:
        law: Law | None = optimality_system(scope.study).laws.get(parameter_of(scope, control))
        if law is None:
            raise BadFormula(f"{typed(control)} is not a control")
        if (found := getattr(law, part)) is None:
            raise Unavailable(
                f"the optimal {typed(control)} has no closed form: see switching({typed(control)})"
            )
        return found

    return entry


ENTRIES: dict[str, Callable[..., Value]] = {
    "jacobian": _jacobian,
    "derivative": _derivative,
    "partial": _partial,
    "sensitivity": _sensitivity,
    "solution": _solution,
    "series": _series,
    "hamiltonian": lambda scope: optimality_system(scope.study).hamiltonian,
    "adjoint": lambda scope, x: optimality_system(scope.study).adjoint_rates[state_of(scope, x)],
    "transversality": lambda scope, x: optimality_system(scope.study).transversality[state_of(scope, x)],
    "switching": _of_law("gradient"),
    "stationary": _of_law("stationary"),
    "optimal": _of_law("optimal"),
    "optimal_cost": lambda scope: estimated(
        scope, "the cost", lambda point: optimal_cost(scope.study, point)
    ),
}
