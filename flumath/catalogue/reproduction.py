"""The next-generation matrices, R0 and invasion numbers."""

from functools import partial

from sympy import Add, Expr, ImmutableMatrix, Max, S, Symbol, sqrt

from flumath.algebra.calculus import jacobian, substitute
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.identity import vanishes
from flumath.algebra.matrices import blocks
from flumath.analysis.next_generation.invasion import invasion_of
from flumath.analysis.next_generation.matrices import (
    next_generation,
    next_generation_matrix,
    transition_inverse,
)
from flumath.analysis.next_generation.reproduction import reproduction_number, reproduction_value
from flumath.catalogue.matrices import inverse
from flumath.catalogue.scope import DISEASE_FREE, Place, Scope
from flumath.catalogue.values import Deferred, Value
from flumath.interpretation.infected import infected
from flumath.study.steps import Study, Unavailable, Unfinished
from flumath.syntax.tree import Call, Name, Node

F, V, V_INVERSE, K = (f"next_generation.{name}" for name in ("F", "V", "V_inverse", "K"))
NEW_INFECTIONS, TRANSITIONS = _VECTORS = ("next_generation.new_infections", "next_generation.transitions")


def _rests_on(scope: Scope, *names: str) -> bool:
    """Whether one of these, or the disease-free state, is to be taken as the paper states it."""
    return any(name in names or name.startswith(DISEASE_FREE.name) for name in scope.premises)


def _rows(scope: Scope) -> tuple[Symbol, ...]:
    return scope.states or infected(scope.study)


def new_infections(scope: Scope) -> ImmutableMatrix:
    split = next_generation(scope.study)
    known = dict(zip(split.infected, split.new_infections, strict=True))
    return ImmutableMatrix([scope.study.model.write_out(known.get(x, S.Zero)) for x in _rows(scope)])


def transitions(scope: Scope) -> ImmutableMatrix:
    split, model = next_generation(scope.study), scope.study.model
    known = dict(zip(split.infected, split.transitions, strict=True))
    return ImmutableMatrix([model.write_out(known.get(x, -model.rates[x])) for x in _rows(scope)])


def _select(scope: Scope, matrix: ImmutableMatrix) -> ImmutableMatrix:
    order = infected(scope.study)
    if outside := [x.name for x in scope.states if x not in order]:
        raise Unavailable(f"the matrix has no row for {outside[0]}, which is not an infected state")
    positions = [order.index(x) for x in scope.states]
    return matrix.extract(positions, positions) if positions else matrix


def _derivative(name: str, vector: str, scope: Scope) -> Value:
    rows = _rows(scope)
    if _rests_on(scope, vector) or not set(rows) <= set(infected(scope.study)):
        return scope.at(jacobian(list(scope.named(vector, scope.states)), rows), DISEASE_FREE)
    return _select(scope, getattr(next_generation(scope.study), name))


f_matrix = partial(_derivative, "F", NEW_INFECTIONS)
v_matrix = partial(_derivative, "V", TRANSITIONS)


def v_inverse(scope: Scope) -> ImmutableMatrix:
    stated = _rests_on(scope, V, *_VECTORS)
    return _select(scope, inverse(scope.named(V)) if stated else transition_inverse(scope.study))


def k_matrix(scope: Scope) -> ImmutableMatrix:
    if _rests_on(scope, F, V, V_INVERSE, *_VECTORS):
        return _select(scope, scope.named(F) * scope.named(V_INVERSE))
    return _select(scope, next_generation_matrix(scope.study))


def r0(scope: Scope) -> Expr:
    study = scope.study
    if study.model.time is not None:
        from flumath.numerics.periodic import periodic_reproduction

        reason = "the model depends on time, so R0 has no formula"
        return scope.estimated("R0", lambda point: periodic_reproduction(study, point).value, reason)
    if _rests_on(scope, F, V, V_INVERSE, K, *_VECTORS):
        return radius(scope.named(K))
    try:
        return reproduction_number(study).formula
    except Unfinished:  # a model too large for a formula may still have a value
        value = Deferred(
            lambda point, _: reproduction_value(study, point),
            lambda: reproduction_number(study).formula,
            True,
        )
        return scope.defer("R0", value)


def radius(matrix: ImmutableMatrix) -> Expr:
    """The spectral radius of a non-negative matrix that a paper states."""
    found = []
    for block in blocks(matrix):
        part = matrix.extract(block, block)
        size = range(1, part.rows)
        if all(vanishes(part[0, 0] * part[i, j] - part[i, 0] * part[0, j]) for i in size for j in size) and (
            part[0, 0] != 0 or part.rows == 1
        ):
            found.append(Add(*part.diagonal()))
        elif part.rows == 2:
            a, b, c, d = part
            found.append((a + d + sqrt((a - d) ** 2 + 4 * b * c)) / 2)
        else:
            found.append(SpectralRadius(part.tolist()))
    return Max(*(dict.fromkeys(x for x in found if x != 0) or [S.Zero]), evaluate=False)


def invasion(scope: Scope, invader: Symbol) -> Expr:
    study = scope.study
    found = invasion_of(study, invader, study.values)
    scope.enter(Place("boundary", frozenset(found.resident), frozenset(infected(study)) - {*found.resident}))
    return substitute(found.in_states, scope.stars)


def invaded(study: Study, invader: Name) -> Node:
    """The boundary equilibrium at which an invasion number is taken."""
    resident = invasion_of(study, Symbol(invader.name), study.values).resident
    return Call("boundary", tuple(Name(x.name) for x in resident))
