"""Nagumo's condition: solutions stay in a domain if the vector field points inward on each of its faces.

A domain is the non-negative orthant, cut down by edges: linear formulas such as 1 - I - R that must not be
negative. Signs are proved inside each face; they extend to its boundary by continuity.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sympy import Add, Expr, Mul, S

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import Certificate, certify, empty, nonnegative, positive
from flumath.algebra.tidy import tidy
from flumath.model.system import Model

WORK = 4e4


@dataclass(frozen=True)
class Face:
    edge: Expr  # a state or an edge, which is zero on the face
    rate: Expr  # its rate of change there
    region: Region

    def certify(self, assumed: Iterable[Inequality] = ()) -> Certificate | None:
        return certify(Inequality(self.rate, False), self.region.where(*assumed), WORK)


@dataclass(frozen=True)
class Tangency:
    inward: tuple[tuple[Face, Certificate], ...]
    assumed: tuple[Inequality, ...]  # of the parameters, for those certificates
    failed: Expr | None = None  # the first state or edge for which there is none


def tangency(model: Model, edges: Sequence[Expr]) -> Tangency:
    assumed: list[Inequality] = []
    inward: list[tuple[Face, Certificate]] = []
    for edge in (*model.states, *edges):
        try:
            face = face_of(model, edge, edges)
        except Undefined:
            return Tangency((), (), edge)
        certificate = face.certify(assumed)
        if not certificate and (more := _rates_of_unknown_sign(model, face, assumed)):
            certificate = face.certify(assumed := [*assumed, *more])
        if not certificate:
            return Tangency((), tuple(assumed), edge)
        inward.append((face, certificate))
    return Tangency(tuple(inward), tuple(assumed))


def never_crossed(model: Model, edges: Iterable[Expr]) -> tuple[Expr, ...]:
    """The edges that no solution can make negative, while the others that are kept are not."""
    kept = list(dict.fromkeys(edges))
    try:
        while leaky := [edge for edge in kept if not face_of(model, edge, kept).certify()]:
            kept = [edge for edge in kept if edge not in leaky]
    except Undefined:
        return ()
    return tuple(kept)


def face_of(model: Model, edge: Expr, edges: Sequence[Expr]) -> Face:
    if edge.is_Symbol:
        onto, conditions = {edge: S.Zero}, []
        rate = substitute(model.rates[edge], onto)
    else:
        members = [x for x in model.states if x in symbols_of(edge)]
        rates = {x: model.rates[x].xreplace({edge: S.Zero}) for x in members}
        rate = tidy(Add(*(derivative(edge, x) * rates[x] for x in members)))
        onto, conditions = {}, [Inequality(edge, False), Inequality(-edge, False)]
    near = [other for other in edges if other != edge and symbols_of(other) & symbols_of(rate)]
    conditions += [Inequality(substitute(other, onto), False) for other in near]
    return Face(edge, rate, model.region.where(*conditions))


def _rates_of_unknown_sign(model: Model, face: Face, assumed: list[Inequality]) -> list[Inequality]:
    """That each rate written as a difference, such as (1 - p - q)*gamma, is not negative."""
    states, region = frozenset(model.states), model.region.where(*assumed)
    factors = dict.fromkeys(factor for term in Add.make_args(face.rate) for factor in Mul.make_args(term))
    found = [
        Inequality(factor, False)
        for factor in factors
        if states.isdisjoint(symbols_of(factor)) and not factor.is_Rational
        if not nonnegative(factor, region, WORK) and not positive(-factor, region, WORK)
    ]
    return found if found and not empty(region.where(*found), WORK) else []
