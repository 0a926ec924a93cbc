"""What one claim is judged in: its names, its admissible region, its values and its equilibrium."""

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from sympy import Expr, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import certify
from flumath.catalogue.anchors import anchor, has_free_states
from flumath.catalogue.equilibria import closed_form
from flumath.catalogue.reproduction import radius
from flumath.catalogue.scope import DISEASE_FREE, Place, Scope
from flumath.catalogue.values import Value, formulas_in, substituted
from flumath.claims.admissible import admissible, comparisons
from flumath.interpretation.disease_free import complete
from flumath.interpretation.ties import ties_in_claim
from flumath.model.claims import Claim
from flumath.model.prose import Prose
from flumath.study.steps import Study, Unavailable
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Node, names_in

Premises = Mapping[str, Callable[[Scope], Value]]
RELATIONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}


class Setting:
    """With `premises`, the claim is judged on the paper's own terms, and no slip is diagnosed."""

    def __init__(self, study: Study, claim: Claim, premises: Premises | None = None) -> None:
        self.study, self.claim = study, claim
        self.scope = Scope(study, claim.states, premises or {})
        self.diagnosing = premises is None
        self.pinned = False  # it is judged at its own values, and not for all admissible ones
        self.other_place: Place | None = None
        self.shown: dict[Expr, Expr | None] = {}  # true formulas in the forms that are reported
        self.closed_as: dict[Symbol, Expr] | None = None  # of several equilibria, the one that is meant
        self.notes: dict[str, bool] = {}  # how it was decided, each with whether it needs a right claim

    def varied(self, study: Study, states: tuple[Symbol, ...] = ()) -> "Setting":
        """The same claim in a related study, or with its rows read as these states."""
        other = Setting(study, replace(self.claim, states=states), self.scope.premises)
        other.diagnosing = self.diagnosing
        return other

    @property
    def place(self) -> Place:
        found = self.other_place or self.scope.place
        assert found is not None
        return found

    @cached_property
    def where(self) -> Node | None:
        return anchor(self.study, self.claim.of) if self.claim.of else None

    @cached_property
    def names(self) -> frozenset[str]:
        """Those in its subject and its condition."""
        nodes = (self.claim.of, self.claim.holds, self.claim.condition)
        return frozenset(name for node in nodes if node for name in names_in(node))

    @property
    def point(self) -> Point:
        """The values that a number is checked at, and that a witness is first sought at."""
        values = self.study.values if self.claim.values is None else self.claim.values
        return complete(self.study, values)

    @cached_property
    def truth(self) -> Value:
        assert self.claim.of is not None
        return self.scope.value(self.claim.of)

    @cached_property
    def variables(self) -> frozenset[Symbol]:
        """The symbols that vary in time."""
        model, control = self.study.model, self.study.spec.experiments.control
        time = (model.time,) if model.time else ()
        return frozenset((*model.states, *time, *(control.adjoints if control else ())))

    def varies(self, value: Value) -> bool:
        return any(not symbols_of(formula).isdisjoint(self.variables) for formula in formulas_in(value))

    def read(self, node: Node, own: Mapping[str, Expr] | None = None) -> Any:
        """A stated formula."""
        return self.scope.stated(node, self.where, own)

    def read_scalar(self, node: Node, own: Mapping[str, Expr] | None = None) -> Expr:
        found = self.read(node, own)
        if found.is_Matrix:
            raise BadFormula("it has a vector or a matrix where a single formula belongs")
        return found

    def condition(self, node: Node) -> Expr:
        """A side of the claim's `if`. Its states are disease-free, unless the claim is about them."""
        about = self.claim.of or self.claim.holds
        formula = self.scope.scalar(node)
        if about is None or not has_free_states(self.study, about):
            formula = self.scope.at(formula, self.where or DISEASE_FREE)
        return self.scope.formula(formula)

    @cached_property
    def _admissible(self) -> tuple[Point, Region]:
        def side(node: Node) -> Expr:
            return self.closed(self.condition(node))

        return admissible(self.scope, self.claim, self.tied, side)

    def implies(self, condition: Inequality | None) -> bool:
        """Whether the claim's values, or its `if` with what is granted, make a supposition needless."""
        if condition is None or self.pinned:
            return bool(
                condition
                and symbols_of(condition.expression) <= self.point.keys()
                and condition.holds_at(self.point)
            )
        return bool(certify(replace(condition, expression=self.special(condition.expression)), self.region))

    @property
    def tied(self) -> Point:
        """The parameters that follow others, as q does with `q: 1 - p`. It is as if `if` said so."""
        named = self.names.union(names_in(self.claim.stated) if self.claim.stated else ())
        return Point(ties_in_claim(self.study, named, self.claim.values))

    @property
    def fixed(self) -> Point:
        """The parameters that a tie, the claim's scenario or an equality in its `if` gives values."""
        return self._admissible[0]

    @property
    def region(self) -> Region:
        """The admissible values of the symbols that are not fixed, given its `if` and what is granted."""
        return self._admissible[1]

    @cached_property
    def preferred(self) -> Point:
        """Where a witness is first sought. No verdict rests on how these values were completed."""
        with self.study.recording(passed_up=False):
            own = self.point
        return Point({x: value for x, value in own.items() if x not in self.fixed})

    def special(self, value: Value) -> Any:
        """Deferred quantities written out, and the fixed parameters put in."""
        found: Any = substituted(self.scope.formula(value), self.fixed)
        if S.Zero in self.fixed.values() and isinstance(
            found, Expr
        ):  # a zero may split a Perron root's matrix
            roots = (root for root in found.atoms(SpectralRadius) if len(root.args) == 1)
            return found.xreplace({root: radius(root.matrices[0]) for root in roots})
        return found

    def in_its_case(self, value: Value) -> Any:
        """A true formula for the report: in the claim's special case, but without a scenario's numbers."""
        numbers = any(x != 0 for x in self.claim.changes.values())
        return self.scope.formula(value) if numbers or not self.fixed else self.special(value)

    def closed(self, value: Value) -> Any:
        """With the closed form of the equilibrium put in for its components."""
        if not self.scope.starred(*formulas_in(value)):
            return value
        return substituted(value, self.closed_as or closed_form(self.study, self.place))

    def whole(self, point: Point) -> Point:
        """A point of the region, with the fixed parameters too."""
        values = {x: substitute(value, point) for x, value in self.fixed.items()}
        return point | {x: value for x, value in values.items() if value.is_number}

    @property
    def given(self) -> Point:
        """The parameters that a statement is not free to vary."""
        return self.point if self.pinned else self.fixed

    def witness(self, found: Point) -> Point:
        """Of a statement: values for the symbols that it is free to vary, with the others."""
        return self.point | found if self.pinned else self.whole(found)

    def pin(self) -> None:
        """Judge it at its own values. That says nothing if its `if` fails there."""
        self.pinned = True
        if not self.condition_holds(self.point):
            raise Unavailable("its condition is not met at these values")

    def condition_holds(self, point: Point) -> bool:
        parts = comparisons(self.claim.condition)
        excesses = [self.condition(part.left) - self.condition(part.right) for part in parts]
        values = self.scope.evaluate(excesses, point)
        return all(RELATIONS[part.relation](value, 0) for part, value in zip(parts, values, strict=True))

    def remark_if_it_holds(self, holds: bool) -> Prose:
        """For a statement that is wrong in general. `holds` is its truth at the claim's own values."""
        with suppress(Unavailable, Undefined):
            if holds and self.condition_holds(self.point):
                return ("It does hold at the paper's own values.",)
        return ()

    def note(self, sentence: str, if_right: bool = False) -> None:
        """Add a sentence to the explanation; with `if_right`, only if the whole claim turns out right."""
        self.notes[sentence] = if_right
