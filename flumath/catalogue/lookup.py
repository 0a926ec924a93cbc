"""A quantity by its name: its formula, and its value."""

from collections.abc import Callable
from typing import Any

from sympy import Expr, ImmutableMatrix, Symbol, sqrt

from flumath.algebra.evaluate import Real, Undefined, to_float
from flumath.algebra.point import Point
from flumath.algebra.tidy import tidy
from flumath.analysis.next_generation.reproduction import specialised
from flumath.catalogue import equilibria, matrices
from flumath.catalogue.scope import DISEASE_FREE, Scope
from flumath.catalogue.spectra import eigenvalues
from flumath.catalogue.values import Coefficients, Polynomial, Spectrum, Value, formulas_in, substituted
from flumath.errors import Problem, SpecError
from flumath.interpretation.disease_free import complete
from flumath.model.evolution import Evolution
from flumath.reading.sections.quantities import parse_quantity
from flumath.study.steps import Study, Unavailable, step
from flumath.syntax.meaning import BadFormula


def _look_up(study: Study, name: str) -> tuple[Scope, Value]:
    scope = Scope(study)
    try:
        node = parse_quantity(name, study.spec)
        scope.states = () if node == DISEASE_FREE else equilibria.rows_at_rest(study, node)
        return scope, scope.value(node)
    except BadFormula as fault:
        raise SpecError(Problem(str(fault))) from None
    except Undefined as obstacle:
        raise Unavailable(str(obstacle)) from None


@step(valid_for=Evolution)
def quantity(study: Study, name: str) -> Expr | ImmutableMatrix:
    """Its formula, in the parameters and any free states. A polynomial is written in a new symbol."""
    scope, value = _look_up(study, name)
    if isinstance(value, Spectrum):
        polynomial = _closed(scope, matrices.characteristic(value.matrix))
        if not value.as_polynomial:
            return ImmutableMatrix([root for factor in polynomial.factors for root in _roots(factor)])
        value = polynomial
    value = _closed(scope, value)
    if isinstance(value, Polynomial):
        names = ("x", "z", "s", *(f"x_{k}" for k in range(len(scope.declared))))
        return matrices.as_formula(value, Symbol(next(x for x in names if x not in scope.declared)))
    return value


def _closed(scope: Scope, value: Value) -> Any:
    value = scope.formula(value)
    if scope.place is None or not scope.starred(*formulas_in(value)):
        return value
    closed: Any = substituted(value, equilibria.closed_form(scope.study, scope.place))
    if isinstance(closed, Polynomial):
        return Polynomial(tuple(tuple(map(tidy, factor)) for factor in closed.factors))
    return closed.applyfunc(tidy) if closed.is_Matrix else tidy(closed)


def _roots(monic: Coefficients) -> list[Expr]:
    if len(monic) > 3:
        raise Unavailable(f"some eigenvalues are the roots of a polynomial of degree {len(monic) - 1}")
    if len(monic) == 2:
        return [-monic[1]]
    _, b, c = monic
    return [(-b + side * sqrt(tidy(b**2 - 4 * c))) / 2 for side in (1, -1)]


@step(valid_for=Evolution)
def quantity_value(
    study: Study, name: str, point: Point | None = None, number: Callable[[Real], Any] = to_float
) -> Any:
    """A number; a list for a vector, eigenvalues or a polynomial; a list of rows for a matrix."""
    study = specialised(study, study.values if point is None else point)
    scope, value = _look_up(study, name)
    point = complete(study, study.values if point is None else point)
    polynomial = matrices.polynomial_of(value)
    formulas = list(matrices.product(polynomial.factors)) if polynomial else formulas_in(value)
    states = equilibria.states_for(scope, scope.place, formulas, point)
    stable = [state for state in states if state and state.stable]
    if len(stable) == 1 and any(x.name == "sensitivity" for x in scope.deferred):
        states = [*stable]  # as in the JSON result, an index is taken at the only stable one
    if len(states) != 1:
        raise Unavailable(
            f"there {'are several' if states else 'is no'} {scope.place}{'s' * bool(states)} at these values"
        )
    try:
        values = scope.evaluate(formulas, point, states[0])
    except Undefined as obstacle:
        raise Unavailable(f"it has no value: {obstacle}") from None
    if isinstance(value, Spectrum) and not polynomial:
        return [complex(z) if z.imag != 0 else float(z.real) for z in eigenvalues(values, value.matrix.rows)]
    numbers = list(map(number, values))
    if isinstance(value, ImmutableMatrix) and value.cols > 1:
        return [numbers[k : k + value.cols] for k in range(0, len(numbers), value.cols)]
    return numbers if polynomial or isinstance(value, ImmutableMatrix) else numbers[0]
