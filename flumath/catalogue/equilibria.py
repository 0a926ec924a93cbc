"""Equilibria as quantities: their vectors and components, and which branches and steady states they name."""

from collections.abc import Callable, Sequence

from sympy import Add, Expr, ImmutableMatrix, S, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import sign
from flumath.algebra.point import Point
from flumath.analysis.equilibria.at_values import SteadyState, steady_states
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.analysis.next_generation.invasion import invasion_of
from flumath.catalogue.scope import Place, Scope, star
from flumath.catalogue.values import Polynomial, Spectrum, Value
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import populations, tallies
from flumath.model.claims import EQUILIBRIA, ORIGIN
from flumath.study.steps import Study, Unavailable, optional
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Call, Name, Node, children
from flumath.syntax.typed import typed

DISEASE_FREE = Name("disease_free")
_FREE = Name("")  # where a quantity is a function of the states
_OF_FREE_STATES = {
    *("jacobian", "next_generation.new_infections", "next_generation.transitions", "hamiltonian"),
    *("derivative", "partial", "adjoint", "transversality", "switching", "stationary", "optimal"),
    *("solution", "series", "bound"),
}
_AT_THRESHOLD = {"R0", "next_generation", "bifurcation", "threshold", "type_reproduction"}


def anchor(study: Study, of: Node) -> Node | None:
    """The equilibrium that a quantity belongs to, whose values the states in a stated formula stand for."""
    found = _anchor(study, of)
    return None if found == _FREE else found


def has_free_states(study: Study, node: Node) -> bool:
    return _anchor(study, node) == _FREE


def _anchor(study: Study, node: Node) -> Node | None:
    model = study.model
    name = node.name if isinstance(node, Name) else node.function if isinstance(node, Call) else ""
    if isinstance(node, Name) and name != "R0":
        meaning = model.meanings.get(Symbol(name), Symbol(name))
        is_total = (
            name == "N"
            and meaning == Symbol(name)
            and meaning not in (*model.parameters, *study.spec.parameters)
        )
        if is_total or not meaning.free_symbols.isdisjoint(model.states):
            return _FREE
    head = name.partition(".")[0]
    if name in _OF_FREE_STATES or name == "endemic.polynomial":
        return _FREE
    if head in EQUILIBRIA:
        return Name(head)
    if head in _AT_THRESHOLD:
        return DISEASE_FREE
    if isinstance(node, Call) and name in ("at", "boundary"):
        return node.arguments[1] if name == "at" else node
    if isinstance(node, Call) and name == "invasion" and isinstance(invader := node.arguments[0], Name):
        resident = invasion_of(study, Symbol(invader.name), study.values).resident
        return Call("boundary", tuple(Name(x.name) for x in resident))
    if name == "entry":
        return _anchor(study, children(node)[0])
    found = [where for part in children(node) if (where := _anchor(study, part))]
    if name == "sensitivity" and _FREE in found:
        return Name("endemic")
    return min(found, key=lambda where: (where != _FREE, where == DISEASE_FREE), default=None)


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


def _vector(name: str) -> Callable[[Scope], Value]:
    def vector(scope: Scope) -> ImmutableMatrix:
        rows = scope.states or scope.study.model.states
        return ImmutableMatrix([scope.named(f"{name}.{x.name}") for x in rows])

    return vector


def _part(scope: Scope, whole: Name, part: str) -> Value:
    """`endemic.I`, `endemic.N` for a definition, `endemic.jacobian` and what comes of that."""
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


def _at(scope: Scope, quantity: Node, where: Node) -> Value:
    return scope.at(scope.value(quantity), where)


def _total(scope: Scope) -> Expr:
    """N, where the spec does not say what it is."""
    living = [[x for x in group if x not in tallies(scope.study)] for group in populations(scope.study)]
    if len(living := list(filter(None, living))) != 1:
        raise Unavailable("the model has several populations: say what N is under `definitions`")
    return Add(*living[0])


def rows_at_rest(study: Study, of: Node) -> tuple[Symbol, ...]:
    """Of an equilibrium's vector in a model with tallies, the other states; else none."""
    name = of.name if isinstance(of, Name) else of.function if isinstance(of, Call) else ""
    idle = tallies(study) if name in (*EQUILIBRIA, "boundary") else ()
    return tuple(x for x in study.model.states if idle and x not in idle)


def _origin(scope: Scope) -> ImmutableMatrix:
    return ImmutableMatrix([S.Zero for _ in scope.states or scope.study.model.states])


def _boundary(scope: Scope, *present: Node) -> ImmutableMatrix:
    """The one at which these states are positive, and as few other infections as can be."""
    wanted = frozenset(state_of(scope, x) for x in present)
    solved = optional(equilibria, scope.study)
    zeros = (
        [b.zero for b in solved.branches if b.kind == "boundary" and b.zero.isdisjoint(wanted)]
        if solved
        else []
    )
    absent = max(zeros, key=len, default=frozenset()).intersection(infected(scope.study))
    scope.enter(Place("boundary", wanted, frozenset(absent)))
    return ImmutableMatrix([star(x) for x in scope.states or scope.study.model.states])


def _polynomial(scope: Scope) -> Polynomial:
    found = [branch for branch in branches(scope.study, Place("endemic")) if branch.polynomial]
    if len(found) != 1:
        raise Unavailable("the endemic states are not the roots of one polynomial")
    return Polynomial((tuple(found[0].polynomial),))


def state_of(scope: Scope, node: Node) -> Symbol:
    if not isinstance(node, Name) or Symbol(node.name) not in scope.study.model.states:
        raise BadFormula(f"{typed(node)} is not a state")
    return Symbol(node.name)


ENTRIES: dict[str, Callable[..., Value]] = {
    **{name: _vector(name) for name in EQUILIBRIA},
    ".": _part,
    "at": _at,
    ORIGIN: _origin,
    "N": _total,
    "boundary": _boundary,
    "endemic.polynomial": _polynomial,
}
