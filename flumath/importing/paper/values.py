"""The values that a paper gives its parameters: collected with their places, then one chosen for each."""

import re
from collections import defaultdict
from dataclasses import dataclass

from flumath.importing.draft import Entry, Unreadable, in_words
from flumath.importing.paper.definitions import BEFORE, Glossary
from flumath.importing.paper.formulas import head_of, meaning
from flumath.importing.paper.names import lookalike
from flumath.importing.paper.numbers import is_numeric, read_value, time_units
from flumath.importing.paper.source import plain_words
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.tokens import WORDS, Tokens, flat, split, tokenise
from flumath.syntax.scanner import Token
from flumath.syntax.tree import ONE, Node, Number, Product
from flumath.syntax.typed import typed

MAX_VALUES = 30  # kept for one name
SAME_PASSAGE = 150  # characters between values that are given together
_SEQUEL = re.compile(r"[ ~]?(?:(million|billion|thousand|\\?%)|(?:to|--|–) ?\$?\d)")
_DESCRIBED = re.compile(
    r"(?m)^[ \t]*(?:[-*] |\\item\[?)?(\S[^\n=:]{0,30}?)\]? ?(?::|=| is) (?:is )?(?:the )?"
    r"([A-Za-z][a-z]+ [^\n$=\\]{3,150}?)[,.;]?[ \t]*$"
)


@dataclass(frozen=True)
class Subject:
    """What a value is given to."""

    key: str  # a name, or `S(0)` for an initial value
    is_reciprocal: bool = False  # as in 1/gamma = 7
    doubt: str = ""


@dataclass
class Value:
    subject: Subject
    node: Node
    line: int
    at: int
    in_table: bool
    printed: str
    doubts: list[str]

    @property
    def is_trivial(self) -> bool:
        return isinstance(self.node, Number) and self.node.value in (0, 1)


class Values:
    def __init__(self, glossary: Glossary, parameters: list[str], defined: list[str]) -> None:
        self.glossary, self.source, self.system = glossary, glossary.source, glossary.system
        self.parameters, self.defined = parameters, defined
        self.found: dict[str, list[Value]] = defaultdict(list)
        self.unread: dict[str, str] = {}  # said only if no other value is found
        self.descriptions: dict[str, str] = {}
        self.units: dict[str, str] = {}  # each unit of time, with a name that has it
        self.remarks: list[str] = []

    def subject(self, tokens: Tokens, plain: bool) -> Subject | None:
        text, whole = flat(tokens), tokens
        if text.startswith("1/"):
            tokens = tokens[2:]
        elif text.startswith(r"\frac {1}") and len(tokens) == 3:
            tokens = tokens[2].inner
        elif text.endswith("^{-1}"):
            tokens = tokens[:-2]
        name, arguments = head_of(tokens, self.system.lexicon, plain) or ("", [])
        states, is_reciprocal = self.system.states, tokens is not whole
        if arguments:
            return Subject(f"{name}(0)") if name in states and arguments in (["0"], ["t_0"]) else None
        if name in self.parameters or name in states:
            return Subject(name, is_reciprocal)
        if name in ("", "R_0", *self.defined):
            return None
        if (state := re.sub("_?0$", "", name)) in states:
            return Subject(f"{state}(0)", doubt=f"{name} was read as the initial value")
        if similar := lookalike(name, self.parameters):
            return Subject(
                similar, is_reciprocal, f"{name} was read as the equations' {similar}, which looks like it"
            )
        return None

    def subject_in(self, text: str) -> Subject | None:
        try:
            plain = not re.search(r"[\\$]", text)
            return (
                self.subject(tokenise(re.sub(r"\\[][()]|^\*+|(?<!\^)\*+$|`", "", text)), plain)
                if len(text) < 80
                else None
            )
        except Unreadable:
            return None

    def record(
        self, subject: Subject, tokens: Tokens, line: int, at: int, cell: str = "", doubt: str = ""
    ) -> None:
        """Read and keep a value. `cell` is the text of the table's cell, if the value is in one."""
        owner, name = self.system.owner(at), subject.key.removesuffix("(0)")
        if owner is not self.system and self.source.section(at) != self.source.section(self.system.start):
            # The closing pages, after the last system, may be about any of them.
            is_free = owner.end >= len(self.source.text) and name not in owner.names
            if not (self.system.is_akin(owner) or is_free):
                return
            doubt = doubt or f"a value was taken from the part of the paper on the system of {owner.lines}"
        try:
            node, doubts = read_value(tokens)
            if subject.is_reciprocal:
                node = Product(((1, ONE), (-1, node)))
                meaning(node)
        except Unreadable as error:
            self.unread.setdefault(
                subject.key, f"line {line}: the value of {subject.key} was not read: {error}"
            )
            return
        printed = (
            cell or re.split(r"(?<!\\)[,;]|[=\n]|\. ", self.source.text[tokens[0].at : tokens[-1].at + 20])[0]
        )
        doubts += filter(None, [subject.doubt, doubt])
        if len(found := self.found[subject.key]) < MAX_VALUES:
            found.append(Value(subject, node, line, at, bool(cell), plain_words(printed)[:40], doubts))

    def read_text(self) -> None:
        for statement in self.glossary.statements:
            numeric = [side for side in statement.sides[1:30] if is_numeric(side)]
            for side in statement.sides[:-1][:30] if numeric else []:
                subject = self.subject(side, statement.display.plain)
                if subject is None or subject.key in self.system.states:
                    continue
                sentence = self.source.sentence_before(statement.display.start)
                if statement.listed or re.search(r"(?i)\b(if|when)\W*$", sentence):
                    why = "a list of values" if statement.listed else "a value only for one case"
                    self.unread.setdefault(subject.key, f"{statement.place}: {subject.key} has {why}")
                else:
                    self.record(
                        subject, [*numeric[-1], *self._sequel(statement)], statement.line, statement.at
                    )
            self._read_tuple(statement)
        for match in _DESCRIBED.finditer(self.source.text):
            if (subject := self.subject_in(match[1])) and not subject.is_reciprocal:
                self.descriptions.setdefault(subject.key, plain_words(match[2]))

    def _read_tuple(self, statement: Statement) -> None:
        """Read values that are given together, as in `(S(0), I(0)) = (90, 10)`."""
        sides = [split(x[1:-1], ",") for x in statement.sides if flat(x[:1]) + flat(x[-1:]) == "()"]
        if len(sides) == 2 and len(sides[0]) == len(sides[1]) > 1 and all(map(is_numeric, sides[1])):
            for name, value in zip(*sides, strict=True):
                subject = self.subject(name, statement.display.plain)
                if subject and subject.key not in self.system.states and not subject.doubt:
                    self.record(subject, value, statement.line, statement.at)

    def _sequel(self, statement: Statement) -> list[Token]:
        """The words after the closing dollar, where they change the number: `$N = 2$ million`."""
        end = statement.display.end
        match = _SEQUEL.match(self.source.text, end) if end - statement.tokens[-1].at < 5 else None
        return [Token(WORDS, end, words=match[1] or "to")] if match else []

    def entry(self, key: str) -> Entry:
        values = sorted(self.found[key], key=self._rank)
        # `u = 0` on its own is an aside far more often than it is the value.
        for aside in [v for v in values if v.is_trivial and not v.in_table and self._company(v) < 2]:
            self.unread.setdefault(
                key, f"line {aside.line}: {key} = {typed(aside.node)} was taken for a special case"
            )
            values.remove(aside)
        if not values:
            self.remarks += [f"{self.unread[key]}."] if key in self.unread else []
            return Entry("", "no value was found", self.descriptions.get(key, ""))
        value, units = values[0], time_units(values[0].printed)
        place, formula = f"line {value.line}", typed(value.node)
        self.units.update(dict.fromkeys(units[:1], key))
        self.remarks += [f"{place}: {doubt}." for doubt in value.doubts]
        others = {typed(v.node): v.line for v in reversed(values) if meaning(v.node) != meaning(value.node)}
        if others:
            listed = in_words((f"{text} (line {line})" for text, line in reversed(others.items())), 5)
            self.remarks.append(f"{place}: {key} = {formula} was taken; the paper also has {listed}.")
        return Entry(formula, f"{place}: {value.printed}" if units else place, self.descriptions.get(key, ""))

    def _rank(self, value: Value) -> tuple[int, ...]:
        """Values in the model's own part of the paper come first; then tables, and then lists of values."""
        is_elsewhere = not (self.system.covers(value.at) or 0 < self.system.start - value.at <= BEFORE)
        is_alone = not value.in_table and self._company(value) < 3
        return bool(value.subject.doubt), is_elsewhere, not value.in_table, is_alone, value.at

    def _company(self, value: Value) -> int:
        """How many names are given a value, other than 0 or 1, in the same passage."""
        return sum(
            any(abs(other.at - value.at) < SAME_PASSAGE and not other.is_trivial for other in values)
            for values in self.found.values()
        )
