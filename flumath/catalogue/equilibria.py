"""Equilibria as quantities: their vectors and components, and which branches and steady states they name."""

from collections.abc import Sequence
from functools import partial

from sympy import Add, Expr, ImmutableMatrix, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import sign
from flumath.algebra.point import Point
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.analysis.equilibria.equations import balance_equations
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.catalogue.scope import DISEASE_FREE, Place, Scope, star
from flumath.catalogue.values import Polynomial, Spectrum, Value
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import populations, tallies
from flumath.registry.quantities import EQUILIBRIA
from flumath.study.steps import Study, Unavailable, optional
from flumath.syntax.tree import Call, Name, Node
from flumath.systems.terms import joined


def branches(study: Study, place: Place) -> list[Branch]:
    if place.kind == "stable_state":
        raise Unavailable("which equilibrium is stable depends on the values, so it has no one formula")
    return [
        branch
        for branch in equilibria(study).branches
        if branch.kind == place.kind and branch.zero.isdisjoint(place.present) and place.absent <= branch.zero
    ]


def states_at(study: Study, place: Place, point: Point) -> list[SteadyState]:
    found = steady_states(study, point).states
    if place.kind == "stable_state":
        return [state for state in found if state.stable is not False]
    return [
        state
        for state in found
        if state.kind == place.kind
        and all(sign(state.values[x]) for x in place.present)
        and not any(sign(state.values[x]) for x in place.absent)
    ]


def states_for(
    scope: Scope, place: Place | None, formulas: Sequence[Expr], point: Point
) -> list[SteadyState | None]:
    """The steady states that the formulas may speak of; [None] if they speak of none."""
    held = frozenset().union(*map(symbols_of, formulas))
    if place is None or held.isdisjoint([*scope.stars.values(), *scope.deferred]):
        return [None]
    if missing := [x.name for x in scope.study.model.parameters if x not in point]:
        raise Unavailable(f"there is no value for {', '.join(missing)}")
    return [*states_at(scope.study, place, point)]


def closed_form(study: Study, place: Place) -> dict[Symbol, Expr]:
    """Each starred state in the parameters."""
    found = branches(study, place)
    if not found:
        raise Unavailable(f"no {place} was found in general form")
    if len(found) > 1 or found[0].polynomial:
        raise Unavailable(f"the {place} has no single closed form")
    return starred_formulas(found[0])


def starred_formulas(branch: Branch) -> dict[Symbol, Expr]:
    return {star(x): formula for x, formula in branch.formulas.items()}


def starred_equations(study: Study) -> dict[Symbol, Expr]:
    """What is zero at an equilibrium, for each starred state but the tallies, which may go on growing."""
    stars = {x: star(x) for x in study.model.states}
    balances = balance_equations(study)
    return {y: substitute(joined(balances[x]), stars) for x, y in stars.items() if x not in tallies(study)}


def _vector(name: str, scope: Scope) -> ImmutableMatrix:
    rows = scope.states or scope.study.model.states
    return ImmutableMatrix([scope.named(f"{name}.{x.name}") for x in rows])


free_state = partial(_vector, "disease_free")
endemic_state = partial(_vector, "endemic")
stable_state = partial(_vector, "stable_state")


def part_of(scope: Scope, whole: Name, part: str) -> Value:
    """A state, a definition, the Jacobian or its spectrum at an equilibrium, as in `endemic.I`."""
    states, symbol = scope.study.model.states, Symbol(part)
    if symbol in states:
        if scope.assumes(whole.name):
            return scope.named(whole.name)[states.index(symbol)]
        if whole == DISEASE_FREE:
            return disease_free(scope.study).state[symbol]
        if symbol in tallies(scope.study):
            raise Unavailable(
                f"{part} only adds up a flow, so it has no value at an equilibrium: leave it out"
            )
        scope.enter(Place(whole.name))
        return star(symbol)
    if part in scope.declared or part in ("jacobian", "N"):
        return scope.at(scope.value(Name(part)), whole)
    return Spectrum(scope.value(Name(f"{whole.name}.jacobian")), part == "characteristic")


def at(scope: Scope, quantity: Node, where: Node) -> Value:
    return scope.at(scope.value(quantity), where)


def total(scope: Scope) -> Expr:
    """N, where the spec does not say what it is."""
    living = [[x for x in group if x not in tallies(scope.study)] for group in populations(scope.study)]
    if len(living := list(filter(None, living))) != 1:
        raise Unavailable("the model has several populations: say what N is under `definitions`")
    return Add(*living[0])


def rows_at_rest(study: Study, of: Node) -> tuple[Symbol, ...]:
    """The rows of an equilibrium's vector without the states that only count; empty if all rows stay."""
    name = of.name if isinstance(of, Name) else of.function if isinstance(of, Call) else ""
    idle = tallies(study) if name in (*EQUILIBRIA, "boundary") else ()
    return tuple(x for x in study.model.states if idle and x not in idle)


def origin(scope: Scope) -> ImmutableMatrix:
    return ImmutableMatrix([S.Zero for _ in scope.states or scope.study.model.states])


def boundary(scope: Scope, *present: Symbol) -> ImmutableMatrix:
    """The boundary equilibrium at which these states are positive, with the fewest other infections."""
    wanted = frozenset(present)
    solved = optional(equilibria, scope.study)
    zeros = (
        [b.zero for b in solved.branches if b.kind == "boundary" and b.zero.isdisjoint(wanted)]
        if solved
        else []
    )
    absent = max(zeros, key=len, default=frozenset()).intersection(infected(scope.study))
    scope.enter(Place("boundary", wanted, frozenset(absent)))
    return ImmutableMatrix([star(x) for x in scope.states or scope.study.model.states])


def polynomial(scope: Scope) -> Polynomial:
    found = [branch for branch in branches(scope.study, Place("endemic")) if branch.polynomial]
    if len(found) != 1:
        raise Unavailable("the endemic states are not the roots of one polynomial")
    return Polynomial((tuple(found[0].polynomial),))
