"""Admissible values at which a claim's equilibrium exists, to look for witnesses at."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from sympy import Expr, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Real, Undefined, evaluate_all, to_float
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.region import Region
from flumath.algebra.suggestions import suggestions
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.catalogue.equilibria import closed_form, states_at
from flumath.catalogue.scope import Place
from flumath.claims.setting import Setting
from flumath.interpretation.disease_free import complete, disease_free
from flumath.study.steps import Study, Unavailable, optional, step

_MOST_SOLVED = 60  # points at which all equilibria are computed in one search


@dataclass(frozen=True, eq=False)
class Situation:
    point: Point
    states: tuple[SteadyState | None, ...] = (None,)  # None where no equilibrium is spoken of
    complete: bool = True


def situations(setting: Setting, formulas: Iterable[Expr], count: int) -> list[Situation]:
    """The claim's own values come first, if they serve."""
    study, scope, formulas = setting.study, setting.scope, list(formulas)
    symbols = frozenset().union(*map(symbols_of, formulas)) - {*scope.stars.values(), *scope.deferred}
    starred = scope.starred(*formulas) or (scope.place is not None and bool(scope.deferred))
    free = (
        None
        if symbols <= {*study.model.parameters, *setting.variables} and not starred
        else optional(disease_free, study)
    )
    implicit = set(free.implicit if free else ())
    if starred or scope.deferred or implicit:
        symbols |= {*study.model.parameters, *(total.symbol for total in (free.totals if free else ()))}
    symbols = symbols.union(*map(symbols_of, setting.fixed.values())) - {*setting.fixed, *implicit}
    place = setting.place if starred else None
    return _situations(study, place, symbols, setting.region, setting.preferred, setting.fixed, count)


def anywhere(setting: Setting) -> Point:
    """A witness for what fails at all values, such as a polynomial of too high a degree."""
    if found := situations(setting, setting.study.model.parameters, 1):
        return found[0].point
    raise Unavailable("no admissible values that meet its condition were found")


@step()
def _situations(
    study: Study,
    place: Place | None,
    symbols: frozenset[Symbol],
    region: Region,
    prefer: Point,
    fixed: Point,
    count: int,
) -> list[Situation]:
    points = (
        point | {x: substitute(value, point) for x, value in fixed.items()}
        for point in suggestions(region, symbols, [prefer])
    )
    if place is None:
        return [Situation(optional(complete, study, point) or point) for point in islice(points, count)]
    found = []
    for point in islice(_promising(study, place, points), _MOST_SOLVED):
        if (solved := optional(steady_states, study, point)) and (states := states_at(study, place, point)):
            found.append(Situation(point, tuple(states), solved.complete))
            if len(found) == count:
                break
    return found


def _promising(study: Study, place: Place, points: Iterator[Point]) -> Iterator[Point]:
    """Where there is a closed form, only the points at which it has no negative component."""
    try:
        program = Program(closed_form(study, place).values())
    except Unavailable:
        yield from points
        return
    for point in points:
        try:
            if all(value >= 0 for value in evaluate_all(program, point)):
                yield point
        except Undefined:
            continue


def values_in(setting: Setting, formulas: list[Expr], situation: Situation) -> list[list[Real]]:
    """At each of its steady states; nothing where a formula is undefined."""
    try:
        return [setting.scope.evaluate(formulas, situation.point, state) for state in situation.states]
    except (Undefined, Unavailable):
        return []


def fingerprints(setting: Setting, formulas: list[Expr]) -> list[float] | None:
    """Values at a point with no coincidences in it, to guess what matches what before anything is proved."""
    for situation in situations(setting, formulas, 3)[::-1]:
        for values in values_in(setting, formulas, situation):
            return [to_float(value) for value in values]
    return None


def at_own_values(setting: Setting, formulas: list[Expr]) -> list[float] | None:
    """At the claim's values, if they give every symbol one, and there is just one equilibrium to speak of."""
    scope = setting.scope
    try:
        states = (
            states_at(setting.study, setting.place, setting.point) if scope.starred(*formulas) else [None]
        )
        return (
            list(map(to_float, scope.evaluate(formulas, setting.point, states[0])))
            if len(states) == 1
            else None
        )
    except (Undefined, Unavailable):
        return None
