"""A formula that a paper states, put into the names of its model."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from flumath.importing.draft import DraftClaim, Entry, Unreadable
from flumath.importing.paper.definitions import MAX_CHAIN, Assignment, Glossary
from flumath.importing.paper.formulas import Formula, is_total, meaning, read_formula, read_matrix
from flumath.importing.paper.names import lookalike
from flumath.importing.paper.statements import JOINED, Statement
from flumath.importing.paper.tokens import MATRIX, Tokens, flat
from flumath.syntax.tree import Name, Node, Product, names_in, replace_names
from flumath.syntax.typed import typed

R0_NAME = re.compile(r"R_?[0o](_cal)?")
_MARK = re.compile(r"(_(star|bar|hat|tilde|dagger|0|e))+$|(?<=[a-zA-Z\d])0$")
_CASE = re.compile(r"(?i)\b(case|set|setting|if|when|assum\w+|suppose|absence|without|negligible|perfect)\b")
MAX_CLAIMS = 200
MAX_LENGTH = 20_000  # of a stated formula with abbreviations written out


class Claims:
    """Collects claims, putting each stated formula into the model's names."""

    def __init__(self, glossary: Glossary, parameters: list[str]) -> None:
        self.glossary, self.system, self.source = glossary, glossary.system, glossary.source
        self.known = [*self.system.states, *glossary.definitions, *parameters]
        self.r0_name = "R_0"  # what the paper calls the reproduction number of this model
        self.claims: list[DraftClaim] = []
        self.abbreviations: dict[str, Entry] = {}
        self.remarks: list[str] = []
        self._seen: set[tuple[str, object]] = set()
        self._ids: Counter[str] = Counter()
        # The one equilibrium besides E_0 may be (x_1, y_1, v_1). A lone R_1 is something else.
        first, second = ([glossary.assignments.get(f"{x}_{n}") for x in self.system.states] for n in (1, 2))
        self._has_first = all(first) and not any(second)

    def statements(self) -> list[Statement]:
        return [s for s in self.glossary.statements if s.at >= self.system.stop and self.system.covers(s.at)]

    def read(self, tokens: Tokens, statement: Statement) -> Formula:
        lexicon, plain = self.system.lexicon, statement.display.plain
        is_matrix = bool(tokens) and tokens[-1].text == MATRIX
        formula = (
            read_matrix(tokens[-1], lexicon, plain) if is_matrix else read_formula(tokens, lexicon, plain)
        )
        if is_matrix and len(tokens) > 1:  # a factor stands before it
            factor = read_formula(tokens[:-1], lexicon, plain)
            formula.node = Product(((1, factor.node), (1, formula.node)))
        formula.node = self.glossary.without_calls(formula.node)
        formula.doubts += [JOINED] * statement.doubtful
        return formula

    def leave(self, statement: Statement, what: str, reason: object) -> None:
        self.remarks.append(f"{statement.place}: {what} was not made a claim: {reason}.")

    def add(self, quantity: str, formula: Formula, statement: Statement) -> None:
        """Raises `Unreadable` if the formula has a name that the paper does not explain."""
        stated = _Stated(self, quantity, statement, formula.doubts)
        node = stated.resolve(formula.node, ())
        if (quantity, meaning(node)) in self._seen or len(self.claims) >= MAX_CLAIMS:
            return
        self._seen.add((quantity, meaning(node)))
        self.abbreviations |= stated.abbreviations
        stem = re.sub(r"^next_generation\.", "", quantity).replace("_free", "-free").replace(".", "-")
        self._ids[stem] += 1
        where = f"({statement.number})" if statement.number else f"line {statement.line}"
        identifier = stem if self._ids[stem] == 1 else f"{stem}-{self._ids[stem]}"
        fields = {"id": identifier, "where": where, "of": quantity, "stated": typed(node)}
        if condition := self.case(statement):
            fields["if"] = condition
            formula.doubts.append(f"the formula was taken to be for the case {condition}")
        label = f", \\label{{{statement.label}}}" if statement.label else ""
        self.claims.append(DraftClaim(fields, f"line {statement.line}{label}"))
        self.remarks += [f"{statement.place}: {doubt}." for doubt in formula.doubts]

    @cached_property
    def _settings(self) -> list[tuple[int, str]]:
        """Each `delta = 0` or `p = 1` that opens a special case, with its place."""
        found = []
        for name in set(self.known) - {*self.system.states, *self.glossary.definitions}:
            for assignment in self.glossary.assignments.get(name, []):
                at, value = assignment.statement.at, flat(assignment.statement.sides[-1])
                if value in ("0", "1") and not assignment.arguments and at > self.system.stop:
                    found += [(at, f"{name} = {value}")] * bool(_CASE.search(self.source.sentence_before(at)))
        return sorted(found)

    def case(self, statement: Statement) -> str:
        """The last special case that the text took up in this section."""
        section = self.source.section
        before = [x for x in self._settings if x[0] < statement.at and section(x[0]) == section(statement.at)]
        last = [text for at, text in before if self.source.distance(at, before[-1][0]) < 40]
        return " and ".join({text.partition(" ")[0]: text for text in last}.values())

    def state_of(self, name: str) -> tuple[str, str]:
        """The state and the mark, for S^*, S^0 or \\bar S; otherwise empty."""
        if name in self.known or R0_NAME.fullmatch(name):
            return "", ""
        if self._has_first and name.endswith("_1") and name[:-2] in self.system.states:
            return name[:-2], "1"
        if (match := re.fullmatch(r"(.+)_(bar|hat|tilde|0)(_star)", name)) and match[1] + match[
            3
        ] in self.known:
            return match[1] + match[3], match[2]  # the state is T^*
        for match in reversed(list(re.finditer(r"_(?=star|bar|hat|tilde|dagger|0|e$)|(?=0$)", name))):
            bare, mark = name[: match.start()], name[match.end() :]
            candidates = [*self.system.states, *self.glossary.definitions]
            if _MARK.fullmatch(f"_{mark}") and (
                state := bare if bare in candidates else lookalike(bare, self.system.states)
            ):
                return state, mark
        return "", ""


@dataclass
class _Stated:
    claims: Claims
    quantity: str
    statement: Statement
    doubts: list[str]

    def __post_init__(self) -> None:
        self.abbreviations: dict[str, Entry] = {}
        self.meanings: dict[str, Node] = {}
        self.is_endemic = self.quantity.startswith("endemic")

    def resolve(self, node: Node, within: tuple[str, ...]) -> Node:
        for name in names_in(node):
            if name not in self.meanings:
                self.meanings[name] = self.meaning_of(name, within)
        result = replace_names(node, self.meanings)
        if len(typed(result)) > MAX_LENGTH:
            raise Unreadable("it is too long with its abbreviations written out")
        return result

    def at_equilibrium(self, name: str) -> Node:
        """A state inside a claim on an equilibrium is at that equilibrium; F, V and R0 are disease-free."""
        if name in self.claims.system.states and not self.quantity.startswith(("endemic", "disease_free")):
            return Name(f"disease_free.{name}")
        return Name(name)

    def meaning_of(self, name: str, within: tuple[str, ...]) -> Node:
        claims = self.claims
        if name in claims.known:
            return self.at_equilibrium(name)
        if name == claims.r0_name and self.quantity != "R0":
            return Name("R0")
        state, mark = claims.state_of(name)
        if state and mark != "0":
            if not name.startswith(state):
                self.doubts.append(f"{name} was read as the state {state}, which looks like it")
            return self.at_equilibrium(state)
        if name in within or len(within) > MAX_CHAIN:
            raise Unreadable(f"{name} is defined by itself")
        if state in claims.system.states:
            return Name(state if self.quantity.startswith("disease_free") else f"disease_free.{state}")
        if abbreviation := self.abbreviation(name, (*within, name)):
            return abbreviation
        if state and not self.is_endemic:
            return Name(state)
        if similar := lookalike(name, claims.known):
            self.doubts.append(f"{name} was read as the equations' {similar}, which looks like it")
            return self.at_equilibrium(similar)
        raise Unreadable(f"it has {name}, which is not in the equations and for which no formula was found")

    def abbreviation(self, name: str, within: tuple[str, ...]) -> Node | None:
        claims = self.claims
        for assignment, formula in self.candidates(name):
            if is_total(formula.node) and set(names_in(formula.node)) <= set(claims.system.states):
                self.abbreviations[name] = Entry(typed(formula.node), assignment.statement.place)
                return Name(name)
            try:
                node = self.resolve(claims.glossary.without_calls(formula.node), within)
            except Unreadable:
                if len(within) > 3:  # trying every alternative at every depth would take exponential time
                    raise
                continue
            self.doubts += formula.doubts
            entry = Entry(typed(node), assignment.statement.place)
            is_constant = not any(n in claims.system.states or n == "R0" or "." in n for n in names_in(node))
            if (
                is_constant
                and claims.abbreviations.get(name, entry).formula == entry.formula
                and not R0_NAME.fullmatch(name)
            ):
                self.abbreviations[name] = entry
                return Name(name)
            return node
        return None

    def candidates(self, name: str) -> Iterator[tuple[Assignment, Formula]]:
        """The formulas that may define a name, nearest first. A later one ("where ...") beats an earlier."""
        glossary, system, here = self.claims.glossary, self.claims.system, self.statement.at
        assignments = [
            a for a in glossary.assignments.get(name, []) if a.statement.at < system.end and not a.arguments
        ]

        def distance(assignment: Assignment) -> tuple[bool, bool, int]:
            gap = glossary.source.distance(here, assignment.statement.at)
            return (
                assignment.is_reversed,
                assignment.statement.at < system.start,
                gap // 3 if 0 <= gap < 500 else abs(gap),
            )

        for assignment in sorted(assignments, key=distance)[:3]:
            for formula in reversed(glossary.formulas(assignment)):
                if isinstance(formula, Unreadable):
                    continue
                if names_in(formula.node) and not (assignment.is_reversed and isinstance(formula.node, Name)):
                    yield assignment, formula
