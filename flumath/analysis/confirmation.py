"""Independent numerical checks, at random admissible values, of symbolic results before they are shown.

Derivatives here come from the complex step on the equations as written, and eigenvalues and products
from LAPACK, so these routes share no algebra with the derivations.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
from sympy import Expr, ImmutableMatrix, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.floating import FLOATING, Array, floats, jacobian_values
from flumath.algebra.program import Program
from flumath.interpretation.populations import tallies
from flumath.interpretation.ties import binding_ties
from flumath.study.steps import Study, Unavailable, step

Values = Mapping[Symbol, Any]
_TOLERANCE = 1e-7


class Unconfirmed(Unavailable):
    def __init__(self, what: str) -> None:
        super().__init__(f"{what} did not pass its numerical check, so it is withheld")


def trial_values(study: Study, formulas: Iterable[Expr], count: int = 2) -> list[Values]:
    """Values, near 1 to keep rounding small, for the parameters and whatever else the formulas hold."""
    names = {*study.model.parameters, *(x for formula in formulas for x in symbols_of(formula))}
    names.update(*map(symbols_of, binding_ties(study).values()))
    if study.model.time:
        names.add(study.model.time)
    region = study.model.region
    points: list[Values] = list(islice(region.samples(names, decades=0.5, tries=8 * count), count))
    # A narrow region is hard to hit, and an identity holds outside it as well.
    points = points or list(type(region)(region.fractions).samples(names, decades=0.5, tries=count))
    tied = binding_ties(study)
    return [{**point, **{x: formula.xreplace(point) for x, formula in tied.items()}} for point in points]


def values_of(formulas: Iterable[Expr], values: Values) -> Array:
    return np.array(floats(Program(formulas), values))


def matrix_values(matrix: ImmutableMatrix, values: Values) -> Array:
    return values_of(matrix.flat(), values).reshape(matrix.shape)


def confirm(what: str, found: Any, expected: Any, scale: Any = 0.0) -> None:
    """Raise `Unconfirmed` if the two differ. A side that is undefined at these values is passed over."""
    found, expected = np.asarray(found), np.asarray(expected)
    with np.errstate(all="ignore"):
        if (
            np.abs(found - expected) > _TOLERANCE * (np.abs(expected) + np.abs(expected).max() + scale)
        ).any():
            raise Unconfirmed(what)


@step()
def rates_program(study: Study) -> Program:
    return Program(study.model.rates.values())


def numerical_jacobian(study: Study, values: Values) -> Array:
    return jacobian_values(rates_program(study), values, study.model.states)


def confirm_at_rest(study: Study, what: str, values: Values) -> None:
    """Each rate is zero, compared with the sizes of its terms. `values` include the states."""
    trace = np.abs(rates_program(study).trace(values, FLOATING))
    rates = zip(study.model.states, floats(rates_program(study), values), strict=True)
    confirm(what, [rate for x, rate in rates if x not in tallies(study)], 0.0, scale=np.nanmax(trace))


def sparse_values(
    matrix: Mapping[Symbol, Mapping[Symbol, Expr]], states: Sequence[Symbol], values: Values
) -> Array:
    place = {x: i for i, x in enumerate(states)}
    entries = [(place[x], place[y], entry) for x in states for y, entry in matrix[x].items() if y in place]
    result = np.zeros((len(states), len(states)))
    for (i, j, _), value in zip(entries, values_of((e for *_, e in entries), values), strict=True):
        result[i, j] = value
    return result


def confirm_next_generation(
    study: Study,
    state: Mapping[Symbol, Expr],
    F: Mapping[Symbol, Mapping[Symbol, Expr]],
    V: Mapping[Symbol, Mapping[Symbol, Expr]],
) -> None:
    """F - V is the infected block of the Jacobian at the disease-free state."""
    sick = list(F)
    block = [study.model.states.index(x) for x in sick]
    for values in trial_values(study, state.values(), count=1):
        at_rest = {**values, **dict(zip(state, values_of(state.values(), values), strict=True))}
        new, moves = sparse_values(F, sick, values), sparse_values(V, sick, values)
        expected = numerical_jacobian(study, at_rest)[np.ix_(block, block)]
        confirm("F - V", new - moves, expected, scale=np.abs(moves).max())


def confirm_product(
    study: Study, left: ImmutableMatrix, right: ImmutableMatrix, product: ImmutableMatrix
) -> None:
    for values in trial_values(study, [*left.flat(), *right.flat(), *product.flat()], count=1):
        a, b = matrix_values(left, values), matrix_values(right, values)
        confirm("the matrix", a @ b, matrix_values(product, values), scale=np.abs(a) @ np.abs(b))


def spectral_radius(F: Array, V: Array) -> float:
    try:
        with np.errstate(all="ignore"):
            return float(np.abs(np.linalg.eigvals(np.linalg.solve(V, F))).max())
    except np.linalg.LinAlgError:
        return np.nan


def is_m_matrix(V: Array) -> bool:
    """No positive entry off the diagonal, and V x = 1 has a positive solution: then V^-1 >= 0."""
    try:
        off_diagonal = V - np.diag(np.diag(V))
        return bool((off_diagonal <= 0).all() and (np.linalg.solve(V, np.ones(len(V))) > 0).all())
    except np.linalg.LinAlgError:
        return False
