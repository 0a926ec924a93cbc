"""Gives the names in a formula their meanings, and derives each on first use.

Definitions, R0 and the disease-free state are written out at once. A component of any other equilibrium
stays a symbol, `star(state)`, because it may have no closed form or more than one value.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from flint import arb
from sympy import Dummy, Expr, ImmutableMatrix, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Real, evaluate_all
from flumath.algebra.point import Point
from flumath.catalogue.values import Deferred, Polynomial, Spectrum, Value, formulas_in, substituted
from flumath.interpretation.names import spec_names
from flumath.numerics.estimate import Estimate
from flumath.registry.entries import Argument, Quantity
from flumath.registry.quantities import EQUILIBRIA, find
from flumath.resources import imported
from flumath.study.steps import Study, Unavailable
from flumath.syntax.meaning import FUNCTIONS, BadFormula, to_sympy
from flumath.syntax.tree import Call, Name, Node, Number, children
from flumath.syntax.typed import typed

DISEASE_FREE = Name("disease_free")


@cache
def star(state: Symbol) -> Dummy:
    """The state's value at the equilibrium that is spoken of."""
    return Dummy(state.name)


@dataclass(frozen=True)
class Place:
    """An equilibrium other than the disease-free one."""

    kind: str  # endemic, boundary or stable_state
    present: frozenset[Symbol] = frozenset()  # states that are positive there
    absent: frozenset[Symbol] = frozenset()

    def __str__(self) -> str:
        return "locally stable equilibrium" if self.kind == "stable_state" else f"{self.kind} state"


@dataclass(eq=False)
class Scope:
    """`premises` are quantities to be taken as a paper states them, so that others are derived from those."""

    study: Study
    states: tuple[Symbol, ...] = ()  # the rows of vectors and matrices, where they are not the spec's
    premises: Mapping[str, Callable[["Scope"], Value]] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)  # of the premises
    place: Place | None = None  # the equilibrium that the starred states belong to
    deferred: dict[Symbol, Deferred] = field(default_factory=dict)
    _known: dict[tuple[Node, tuple[Symbol, ...]], Value] = field(default_factory=dict)
    _assuming: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.stars = {x: star(x) for x in self.study.model.states}
        self.declared = spec_names(self.study)

    def value(self, node: Node) -> Value:
        """In `of`, `if` and `holds`: R0 is the derived one, whatever else has that name."""
        if not isinstance(node, Name | Call) or (isinstance(node, Call) and _mathematical(node)):
            return to_sympy(node, self.operand)
        key = (node, self.states)
        if key in self._known:
            return self._known[key]
        name = typed(node) if self.premises else ""
        if self.assumes(name):
            self._assuming.add(name)
            try:
                found = self.premises[name](self)
            finally:
                self._assuming.discard(name)
            self.used.add(name)
        else:
            found = self._derive(node)
        if not self._assuming:
            self._known[key] = found
        return found

    def _derive(self, node: Name | Call) -> Value:
        if entry := entry_of(node, self.declared):
            return self._quantity(entry, node)
        assert isinstance(node, Name)
        if node.name in self.declared:
            return self._declared(node.name)
        whole, _, part = node.name.partition(".")
        return imported("catalogue.equilibria.part_of")(self, Name(whole), part) if part else Symbol(whole)

    def _quantity(self, entry: Quantity, node: Node) -> Value:
        derive = imported(entry.derive)
        arguments = [self._argument(entry.kind_of(k), x) for k, x in enumerate(children(node))]
        if entry.numerical:
            reason = f"{typed(node)} has no formula: it can only be computed numerically"
            return self.estimated(entry.name, lambda point: derive(self.study, *arguments, point), reason)
        return derive(self if entry.derive.startswith("catalogue.") else self.study, *arguments)

    def _argument(self, kind: Argument, node: Node) -> Any:
        match kind:
            case Argument.STATE:
                return self.state(node)
            case Argument.PARAMETER | Argument.CONTROL:
                return self.parameter(node)
            case Argument.WHOLE:
                return whole_number(node)
            case Argument.SCALAR:
                return self.scalar(node)
            case Argument.SQUARE:
                return self.square(node)
        return node

    def _declared(self, name: str) -> Expr:
        meaning = self.study.model.meanings.get(Symbol(name), Symbol(name)).xreplace(self.study.spec.merged)
        if "R0" not in self.declared and Symbol("R0") in symbols_of(meaning):  # a paper's abbreviation
            return substitute(meaning, {Symbol("R0"): self.named("R0")})
        return meaning

    def named(self, name: str, states: tuple[Symbol, ...] = ()) -> Any:
        """With the spec's own rows, unless others are given."""
        outer, self.states = self.states, states
        try:
            return self.value(Name(name))
        finally:
            self.states = outer

    def operand(self, node: Node) -> Expr | ImmutableMatrix:
        found = self.value(node)
        if isinstance(found, Polynomial | Spectrum):
            raise BadFormula(f"{typed(node)} cannot be part of a formula: take a coefficient or an entry")
        return found

    def scalar(self, node: Node) -> Expr:
        found = self.operand(node)
        if found.is_Matrix:
            raise BadFormula(f"{typed(node)} is not a single formula: take one entry of it")
        return found

    def square(self, node: Node) -> ImmutableMatrix:
        found = self.operand(node)
        if not found.is_Matrix or found.rows != found.cols:
            raise BadFormula(f"{typed(node)} is not a square matrix")
        return found

    def state(self, node: Node) -> Symbol:
        if not isinstance(node, Name) or Symbol(node.name) not in self.study.model.states:
            raise BadFormula(f"{typed(node)} is not a state")
        return Symbol(node.name)

    def parameter(self, node: Node) -> Symbol:
        model = self.study.model
        if not isinstance(node, Name) or Symbol(node.name) in (*model.states, *model.definitions):
            raise BadFormula(f"{typed(node)} is not a parameter")
        if other := self.study.spec.merged.get(x := Symbol(node.name)):
            raise Unavailable(f"the model is taken with {x} = {other}, so {x} cannot vary alone")
        return x

    def stated(self, node: Node, where: Node | None = None, own: Mapping[str, Expr] | None = None) -> Any:
        """In `stated`: R0 is the spec's own if it has one, and states have their values at `where`."""

        def resolve(leaf: Name | Call) -> Expr:
            if isinstance(leaf, Name) and own and leaf.name in own:
                return own[leaf.name]
            return (
                self._declared("R0") if leaf == Name("R0") and "R0" in self.declared else self.operand(leaf)
            )

        found = to_sympy(node, resolve)
        return found if where is None else self.at(found, where)

    def at(self, value: Value, where: Node) -> Value:
        """With the states set to those of an equilibrium, or of any vector."""
        states = self.study.model.states
        held = [x for x in states if any(x in symbols_of(formula) for formula in formulas_in(value))]
        if not held:
            return value
        if isinstance(where, Name) and where.name in EQUILIBRIA:
            return substituted(value, {x: self.named(f"{where.name}.{x.name}") for x in held})
        vector = self.operand(where)
        if not vector.is_Matrix or len(vector) != len(rows := self.states or states):
            raise BadFormula(f"{typed(where)} is no vector of {len(self.states or states)} states")
        return substituted(value, dict(zip(rows, vector, strict=True)))

    def assumes(self, name: str) -> bool:
        return name in self.premises and name not in self._assuming

    def enter(self, place: Place) -> None:
        if self.place is not None and (self.place.kind, self.place.absent) != (place.kind, place.absent):
            raise Unavailable(f"it speaks of both the {self.place} and the {place}")
        self.place = place

    def defer(self, name: str, deferred: Deferred) -> Dummy:
        symbol = Dummy(name)
        self.deferred[symbol] = deferred
        return symbol

    def estimated(self, name: str, estimate: Callable[[Point], Estimate], why_no_formula: str) -> Dummy:
        """A quantity that only a numerical solver gives."""

        def value(point: Point, _: Any) -> Real:
            found = estimate(point)
            return arb(found.value, found.error)

        def formula() -> Expr:
            raise Unavailable(why_no_formula)

        return self.defer(name, Deferred(value, formula, numerical=True))

    def formula(self, value: Value) -> Any:
        """With each deferred quantity written out."""
        held = frozenset().union(*map(symbols_of, formulas_in(value)))
        return substituted(value, {x: one.formula() for x, one in self.deferred.items() if x in held})

    def starred(self, *formulas: Expr) -> bool:
        return any(not symbols_of(formula).isdisjoint(self.stars.values()) for formula in formulas)

    def evaluate(self, formulas: list[Expr], point: Point, state: Any = None) -> list[Real]:
        """At the parameter values, and at a steady state there if the formulas speak of one."""
        held = frozenset().union(*map(symbols_of, formulas))
        values: dict[Symbol, Any] = dict(point)
        if state is not None:
            values |= {star(x): value for x, value in state.values.items()}
        values |= {x: one.value(point, state) for x, one in self.deferred.items() if x in held}
        if missing := sorted(x.name for x in held - values.keys()):
            raise Unavailable(f"there is no value for {', '.join(missing)}")
        return evaluate_all(formulas, values)


def entry_of(node: Node | None, own: Collection[str]) -> Quantity | None:
    """The registry's entry for a name or a call, in a spec that has these names of its own."""
    if isinstance(node, Call):  # the reader makes no call of a name that the spec has taken
        return find(node.function, called=True)
    return find(node.name, False, own) if isinstance(node, Name) else None


def whole_number(node: Node) -> int:
    if not isinstance(node, Number) or node.value.denominator != 1:
        raise BadFormula(f"{typed(node)} is not a whole number")
    return int(node.value)


def _mathematical(node: Call) -> bool:
    return node.function in FUNCTIONS or node.function == "pi"
