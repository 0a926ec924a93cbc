"""What a paper's names stand for: the definitions after "where", and the abbreviations in its results."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from flumath.importing.draft import Unreadable
from flumath.importing.paper.derivatives import summed_states
from flumath.importing.paper.formulas import Formula, calls_in, head_of, is_total, meaning, read_formula
from flumath.importing.paper.names import sole_name
from flumath.importing.paper.numbers import is_numeric
from flumath.importing.paper.source import Source
from flumath.importing.paper.statements import JOINED, Statement
from flumath.importing.paper.system import System
from flumath.importing.paper.tokens import GROUP, Tokens, flat
from flumath.syntax.scanner import Token
from flumath.syntax.tree import (
    Call,
    Name,
    Node,
    Product,
    Sum,
    children,
    names_in,
    replace_names,
    with_children,
)
from flumath.syntax.typed import typed

AFTER, BEFORE = 2_000, 4_000  # how far from the equations, in characters, a definition is taken to be theirs
MAX_CHAIN = 30  # definitions that use definitions
_CONDITION = re.compile(
    r"(?i)\b(if|when|whenever|without|absence|special case|limit|setting|suppose|bifurcation)\b"
    r"(?![^$]*\bwhere\b)"
)
_INTRODUCTION = re.compile(r"(?i)\b(where|with|given by|defined)\b")


@dataclass(eq=False)
class Assignment:
    """A statement with one name on its left."""

    name: str
    arguments: list[str]
    statement: Statement
    sides: list[Tokens]  # the others
    is_reversed: bool = False  # the name is not the first side, as in `S + I = N`


@dataclass
class Definition:
    assignment: Assignment
    formula: Formula


@dataclass
class Glossary:
    source: Source
    system: System
    statements: list[Statement]
    assignments: dict[str, list[Assignment]] = field(default_factory=lambda: defaultdict(list))
    definitions: dict[str, Definition] = field(default_factory=dict)  # those that the equations use
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._undefined: set[str] = set()
        self._readings: dict[Assignment, list[Formula | Unreadable]] = {}
        for statement in self.statements:
            sides, plain = statement.sides, statement.display.plain
            for position, side in enumerate(sides if len(sides) > 1 else []):
                if head := head_of(side, self.system.lexicon, plain):
                    others: list[Tokens] = [*sides[position + 1 :], *sides[:position]]
                    self.assignments[head[0]].append(Assignment(*head, statement, others, position > 0))
            if len(sides) > 1 and flat(sides[0][-2:]) in ("^2", "^{2}"):  # R_0^2 = ...
                name = sole_name(sides[0][:-2], self.system.lexicon, plain) or ""
                roots: list[Tokens] = [
                    [Token(r"\sqrt"), Token(GROUP, inner=tuple(s))] for s in sides[1:] if not is_numeric(s)
                ]
                if name.startswith("R_") and roots:
                    self.assignments[name].append(Assignment(name, [], statement, roots))
        for statement in self.statements:
            if (found_sum := summed_states(statement)) and flat(statement.sides[-1]) != "0":
                assignment = Assignment(found_sum[0], [], statement, [statement.sides[1]])
                self.assignments[assignment.name].append(assignment)
                self._readings[assignment] = [Formula(Sum(tuple((1, Name(part)) for part in found_sum[1])))]
        # `g(I + A)` is a product until the paper is seen to define g(x).
        for name in self.system.names:
            found = [a for a in self.assignments.get(name, []) if a.arguments not in ([], ["0"], ["t_0"])]
            if name not in (*self.system.states, *self.system.lexicon.functions) and any(
                map(self._is_near, found)
            ):
                self.system.lexicon.functions.add(name)
                self.system.read()
        self.bare = set(self.system.names)

    def formulas(self, assignment: Assignment) -> list[Formula | Unreadable]:
        if assignment not in self._readings:
            self._readings[assignment] = [
                self._reading(side, assignment.statement) for side in assignment.sides[:8]
            ]
        return self._readings[assignment]

    def _reading(self, side: Tokens, statement: Statement) -> Formula | Unreadable:
        try:
            formula = read_formula(side, self.system.lexicon, statement.display.plain)
            meaning(formula.node)
        except Unreadable as error:
            return error
        formula.doubts += [JOINED] * statement.doubtful
        return formula

    def is_conditional(self, statement: Statement) -> bool:
        return bool(_CONDITION.search(self.source.sentence_before(statement.display.start)))

    def settle(self, node: Node, within: tuple[str, ...] = ()) -> Node:
        """Look up the definitions that a formula of the model needs, and write out its calls."""
        for name in dict.fromkeys([*(call.function for call in calls_in(node)), *names_in(node)]):
            if name not in (*self.system.states, "t", *self.definitions, *within) and len(within) < MAX_CHAIN:
                self._define(name, (*within, name))
        return self.without_calls(node)

    def without_calls(self, node: Node) -> Node:
        """The formula with each call of one of the paper's functions written out."""
        parts = tuple(map(self.without_calls, children(node)))
        if isinstance(node, Call) and node in calls_in(node)[:1]:
            return self._applied(node.function, parts)
        return with_children(node, parts)

    def _applied(self, function: str, arguments: tuple[Node, ...]) -> Node:
        call = typed(Call(function, arguments))
        if definition := self.definitions.get(function):
            declared = definition.assignment.arguments
            if len(declared) == len(arguments) and list(map(Name, declared)) != list(arguments):
                result = replace_names(definition.formula.node, dict(zip(declared, arguments, strict=True)))
                if len(typed(result)) > 10_000:
                    raise Unreadable(f"{function} is too long when written out")
                return result
            if all(isinstance(argument, Name) for argument in arguments):
                return Name(function)
        if function in self.bare and len(arguments) == 1 and isinstance(arguments[0], Name):
            self.remarks.append(f"{call} was read as a product, since {function} also stands alone.")
            return Product(((1, Name(function)), (1, arguments[0])))
        raise Unreadable(f"no formula was found for the function {call}")

    def _define(self, name: str, within: tuple[str, ...]) -> None:
        if name in self._undefined:
            return
        remarks = []
        for assignment in sorted(self.assignments.get(name, []), key=self._distance)[:20]:
            is_near = self._is_near(assignment)
            is_value = "0" in assignment.arguments or is_numeric(assignment.sides[0])
            is_aside = not is_near and self.is_conditional(assignment.statement)
            if is_value or (is_aside and not summed_states(assignment.statement)):
                continue
            for formula in self.formulas(assignment):
                used = names_in(formula.node) if isinstance(formula, Formula) else []
                if isinstance(formula, Formula) and (not used or self._leads_to(used, within)):
                    continue
                try:
                    if isinstance(formula, Unreadable):
                        raise formula
                    if objection := self._objection(assignment, formula):
                        raise Unreadable(objection)
                    settled = replace(formula, node=self.settle(formula.node, within))
                except Unreadable as error:
                    is_ours = self.system.owner(assignment.statement.at) is self.system
                    if is_near or (is_ours and set(used) & set(self.system.states)):
                        place = assignment.statement.place
                        remarks.append(
                            f"{place}: {name} is a parameter; this formula was not taken: {error}."
                        )
                else:
                    self.definitions[name] = Definition(assignment, settled)
                    return
        self._undefined.add(name)
        self.remarks += remarks[:1]

    def _leads_to(self, names: list[str], within: tuple[str, ...]) -> bool:
        """Whether a definition in these names would be circular."""
        wanted, seen = list(names), set()
        while wanted:
            if (name := wanted.pop()) not in seen:
                seen.add(name)
                wanted += names_in(self.definitions[name].formula.node) if name in self.definitions else []
        return bool(seen.intersection(within))

    def _objection(self, assignment: Assignment, formula: Formula) -> str | None:
        node, states = formula.node, self.system.states
        used = names_in(node)
        if is_total(node):
            owner = self.system.owner(assignment.statement.at)
            if set(used) == set(owner.states) < set(states):
                return f"it is the total of the system of {owner.lines}"
            strangers = [name for name in used if name not in states and not self._is_sum(name)]
            if len(strangers) < len(used):
                return f"{strangers[0]} is not a state" if strangers else None
        if any(
            re.search(r"_(star|bar)$", name) and re.sub(r"(_star|_bar)+$", "", name) in states
            for name in used
        ):
            return "it is about an equilibrium"
        if assignment.is_reversed and (isinstance(node, Name) or not set(used) & set(states)):
            return "it is on the right of the equation"
        if isinstance(node, Name) and self.is_conditional(assignment.statement):
            return "it is a special case"
        sentence = self.source.sentence_before(assignment.statement.display.start)
        varies = bool(assignment.arguments or set(used) & {*states, "t"})
        is_introduced = _INTRODUCTION.search(sentence[-20:]) or flat(assignment.statement.sides[0]).endswith(
            "(t)"
        )
        if re.search("(?i)quilibri|steady", sentence) and not is_introduced:
            return "it is about an equilibrium"
        if self._is_near(assignment):
            return (
                "it is a special case" if self.is_conditional(assignment.statement) and not varies else None
            )
        has_value = any(is_numeric(other.sides[0]) for other in self.assignments[assignment.name])
        at, system = assignment.statement.at, self.system
        if varies and not has_value and at < system.end and system.is_akin(system.owner(at)):
            formula.doubts.append("a formula that stands far from the equations was taken")
            return None
        return "it stands far from the equations"

    def _is_sum(self, name: str) -> bool:
        """Whether this is a subtotal, as N_1 in N = N_1 + N_2."""
        formulas = (formula for a in self.assignments.get(name, [])[:10] for formula in self.formulas(a))
        return any(
            isinstance(f, Formula) and set(names_in(f.node)) & set(self.system.states) for f in formulas
        )

    def _is_near(self, assignment: Assignment) -> bool:
        at, system, section = assignment.statement.at, self.system, self.source.section
        if at < system.start:
            return self.source.distance(at, system.start) < BEFORE and section(at) == section(system.start)
        return (
            system.covers(at)
            and self.source.distance(system.stop, at) < AFTER
            and section(at) <= section(system.stop)
        )

    def _distance(self, assignment: Assignment) -> tuple[bool, int]:
        at = assignment.statement.at
        return not self._is_near(assignment), at - self.system.stop if at >= self.system.start else 2 * (
            self.system.start - at
        )
