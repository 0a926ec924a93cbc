"""Derivatives: the Jacobian, rates of change, partial derivatives, sensitivities and Taylor coefficients."""

from collections.abc import Callable
from typing import Any

from flint import arb
from sympy import Add, Dummy, Expr, ImmutableMatrix, Symbol

from flumath.algebra.calculus import derivative, jacobian, substitute, symbols_of
from flumath.algebra.evaluate import Real
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.point import Point
from flumath.algebra.tidy import tidy
from flumath.analysis.sensitivity import sensitivity_formula, sensitivity_values
from flumath.catalogue.equilibria import closed_form, starred_equations
from flumath.catalogue.matrices import inverse
from flumath.catalogue.scope import Scope
from flumath.catalogue.values import Deferred, Value
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.ties import ties_in_derivatives
from flumath.model.evolution import Ordinary
from flumath.study.steps import Unavailable, optional, require_kind
from flumath.syntax.tree import Call, Name, Node

_FLOAT_ERROR = 1e-10  # allowed for in an index that is computed in floating point


def jacobian_matrix(scope: Scope) -> ImmutableMatrix:
    require_kind(scope.study, Ordinary, "the Jacobian")
    model = scope.study.model
    rows = scope.states or model.states
    return jacobian([scope.value(_rate(x)) if scope.premises else model.rates[x] for x in rows], rows)


def _rate(state: Symbol) -> Node:
    return Call("derivative", (Name(state.name),))


def _entrywise(value: Any, function: Callable[[Expr], Expr]) -> Value:
    return value.applyfunc(function) if value.is_Matrix else function(value)


def rate_of_change(scope: Scope, of: Node) -> Value:
    require_kind(scope.study, Ordinary, "a rate of change")  # it takes the chain rule
    model = scope.study.model

    def along_solutions(formula: Expr) -> Expr:
        rates = {**model.rates, model.time: 1} if model.time else model.rates
        return Add(*(derivative(formula, x) * rate for x, rate in rates.items() if x in symbols_of(formula)))

    return _entrywise(scope.operand(of), along_solutions)


def partial(scope: Scope, of: Node, *variables: Node) -> Value:
    value = scope.operand(of)
    for variable in variables:
        is_state = isinstance(variable, Name) and Symbol(variable.name) in scope.study.model.states
        x = scope.state(variable) if is_state else scope.parameter(variable)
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
        equations = starred_equations(scope.study)
        stars, zeros = list(equations), list(equations.values())
        moves = -inverse(jacobian(zeros, stars)) * jacobian(zeros, [x])
        through = (derivative(formula, y) * move for y, move in zip(stars, moves, strict=True))
        return Add(derivative(formula, x), *through)


def total_slope(scope: Scope, formula: Expr, parameter: Symbol, point: Point | None = None) -> Expr:
    """The derivative, with the parameters that are tied to this one moving too."""
    tied = ties_in_derivatives(scope.study, parameter, point)

    def moves(x: Symbol) -> Expr:
        """For b = c*g that is b/g rather than c, which nothing else in the formula would hold to b."""
        plain = derivative(tied[x], parameter)
        is_in_model = symbols_of(plain) <= set(scope.study.model.parameters)
        return plain if is_in_model else x * tidy(plain / tied[x])

    through = (slope(scope, formula, x) * moves(x) for x in tied)
    return Add(slope(scope, formula, parameter), *through)


def sensitivity(scope: Scope, of: Node, parameter: Symbol) -> Expr:
    study = scope.study
    quantity = scope.formula(scope.at(scope.scalar(of), Name("endemic")))
    starred = scope.starred(quantity)

    def formula() -> Expr:
        try:
            closed = (
                substitute(quantity, closed_form(study, scope.place)) if starred and scope.place else quantity
            )
            return sensitivity_formula(study, closed, parameter)
        except Unavailable:
            return parameter * total_slope(scope, quantity, parameter) / quantity

    def value(point: Point, state: Any) -> Real:
        if not quantity.has(SpectralRadius, Dummy):
            return scope.evaluate(
                [parameter * total_slope(scope, quantity, parameter, point) / quantity], point
            )[0]
        in_states = substitute(quantity, {y: x for x, y in scope.stars.items()})
        index = sensitivity_values(study, in_states, point, state if starred else None, parameter).get(
            parameter, 0.0
        )
        return arb(index, _FLOAT_ERROR * (1 + abs(index)))

    return scope.defer("sensitivity", Deferred(value, formula))


def taylor(scope: Scope, of: Expr, k: int) -> Expr:
    """The coefficient of t^k in a formula along the solution, which is its differential transform."""
    from flumath.numerics.transform import series, series_formula

    study = scope.study
    both = Deferred(lambda point, _: series(study, of, k, point), lambda: series_formula(study, of, k))
    return scope.defer("series", both)
