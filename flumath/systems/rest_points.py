"""The non-negative zeros of equations with numerical coefficients: exactly, or failing that by search."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq
from sympy import S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.evaluate import Real, Undefined
from flumath.algebra.real_solutions import NotIsolated, positive_solutions
from flumath.algebra.region import Region
from flumath.systems.face_system import NotPolynomial, face_system, restricted
from flumath.systems.terms import Terms

_WORK_A_FACE = 4e6
_MOST_FORCES = 5
_MOST_UNKNOWNS = 60


@dataclass(frozen=True)
class RestPoint:
    values: Mapping[Symbol, Real]
    certified: bool  # the balls surely hold an equilibrium


def rest_points(
    equations: Terms, zero: frozenset[Symbol], infected: Collection[Symbol], scale: float
) -> tuple[list[RestPoint], bool]:
    """The equilibria at which exactly the states in `zero` vanish, and whether there are surely no others."""
    positive = [x for x in equations if x not in zero]
    zeros = dict.fromkeys(zero, fmpq(0))
    try:
        on_face = restricted(equations, dict.fromkeys(zero, S.Zero))
    except Undefined:
        return [], True  # the face lies outside the model's domain, as N = 0 does
    try:
        found = [(values, True) for values in _exactly(on_face, positive, infected)]
        complete = True
    except (NotPolynomial, NotIsolated, TooLarge):
        from flumath.systems.root_search import search

        found, complete = search(on_face, positive, scale) if positive else [], False
    ordered = [({x: {**zeros, **values}[x] for x in equations}, sure) for values, sure in found]
    return [RestPoint(*point) for point in ordered], complete


def _exactly(
    equations: Terms, positive: Sequence[Symbol], infected: Collection[Symbol]
) -> list[dict[Symbol, Real]]:
    """By exact elimination: first with the forces of infection as unknowns, then without."""
    for with_forces in (True, False) if len(positive) <= _MOST_UNKNOWNS else ():
        try:
            with budget(_WORK_A_FACE):
                system = face_system(equations, positive, Region(), infected, with_forces)
                field = system.field
                if not all(generator.is_Symbol for generator in field.generators):
                    raise NotPolynomial
                if len(set(system.eliminator.late)) > _MOST_FORCES:
                    break
                found = positive_solutions(
                    system.eliminator, system.equations, system.unknowns, system.nonzero
                )
                return [{x: point[field.index(x)] for x in positive} for point in found]
        except (NotIsolated, TooLarge):
            if not with_forces or len(positive) > 12:
                raise
    raise TooLarge
