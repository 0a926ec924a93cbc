"""The sections `equations`, `flows` and `definitions`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sympy import Expr, S, Symbol

from flumath.model.system import Model
from flumath.reading.formulas.dependencies import Circular, Extent, extent, in_order
from flumath.reading.formulas.glued import find_greek_names, find_products, unclear_products
from flumath.reading.formulas.keys import function_of
from flumath.reading.formulas.names import are_twins, loose
from flumath.reading.limits import MAX_DEPTH, MAX_STATES, MAX_WRITTEN_OUT
from flumath.reading.sections.equations import states_and_definitions, with_time_in_round_brackets
from flumath.reading.sections.families import Line, lines
from flumath.reading.sections.flows import ARROW, Flow, check_whole, flows_of, with_flows
from flumath.reading.sections.parameters import has_value
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, Scalar, is_empty
from flumath.reading.text.settings import is_equated
from flumath.syntax.tree import Call, Name, Node, names_in

_SECTIONS = ("infected", "definitions", "parameters", "fractions", "assume", "initial", "scenarios", "claims")


class System:
    """Reads the model in two stages: first it declares every name, and then it parses the formulas."""

    def __init__(self, reader: Reader, sections: Mapping[str, Entry]) -> None:
        self.reader = reader
        self.lines: dict[str, Line] = {}  # of the equations
        self.flows: list[Flow] = []
        self.rates: list[tuple[Flow, Node]] = []
        self.defining: dict[str, Line] = {}
        self.functions: dict[str, tuple[tuple[str, ...], Line]] = {}
        self.states: dict[str, Line] = {}
        self.listed: dict[str, Line] = {}  # parameters, by a key that is not their name: b for b_1 and b_2
        self.typed: dict[str, Node] = {}
        self.used: dict[str, Line] = {}  # each name in a formula, and the first line with it
        self.stray: list[tuple[Scalar, Entry]] = []  # definitions that stand among the equations
        for section in filter(sections.__contains__, ("equations", "flows")):
            with reader.attempt():
                pairs = reader.pairs(sections[section], f"`{section}`", repeats=True, rules=False)
                self.declare_states(pairs, section)
        with reader.attempt():
            listed = sections.get("definitions")
            self.declare_definitions(
                self.stray + (reader.pairs(listed, "`definitions`", True) if listed else [])
            )
        if not self.states:
            reader.finish()
            raise reader.error(sections.get("equations") or sections["flows"], "the spec has no equations")
        if len(self.states) > MAX_STATES:
            cause = f"the model has {len(self.states)} states; the limit is {MAX_STATES}"
            raise reader.error(list(self.states.values())[MAX_STATES].key, cause)

    def declare_states(self, pairs: list[tuple[Scalar, Entry]], section: str) -> None:
        reader, equations = self.reader, []
        for key, entry in pairs:
            with reader.attempt():
                if section == "flows" or ARROW.search(key.text):
                    self.flows += flows_of(reader, key, entry)
                elif key.text in _SECTIONS and not isinstance(entry, Scalar):
                    hint = "start it at the left margin"
                    raise reader.error(key, f"`{key.text}` is indented as if it were a state", hint)
                else:
                    equations.append((key, entry))
        named, definitions = states_and_definitions(reader, equations)
        self.stray += definitions
        self.lines |= lines(reader, named, "`equations`")
        self.states |= self.lines
        for flow in self.flows:
            self.states |= {
                end: flow.line for end in flow[:2] if isinstance(end, str) and end not in self.states
            }

    def declare_definitions(self, pairs: list[tuple[Scalar, Entry]]) -> None:
        reader, named = self.reader, []
        for key, entry in with_time_in_round_brackets(reader, pairs):
            name, variables = function_of(key.text) or (None, ())
            if name and variables and not reader.vocabulary.indices.within(name):
                if name in self.functions:
                    reader.repeated(key, self.functions[name][1].key, "`definitions`")
                self.functions[name] = (variables, Line(key, entry, {}))
                if not all(x == "t" or x in self.states for x in variables):
                    continue  # f(x) is only ever written out
            named.append((name, key, entry))
        self.defining = lines(reader, named, "`definitions`")
        for name in [name for name in self.defining if name in self.states]:
            cause = f"`{name}` is a state, so it cannot be defined too"
            reader.record(reader.error(self.defining.pop(name).key, cause, "rename or remove one of them"))

    def declare_parameters(self, pairs: list[tuple[Scalar, Entry]]) -> dict[str, Line]:
        reader, vocabulary = self.reader, self.reader.vocabulary
        declared = lines(reader, ((None, *pair) for pair in pairs), "`parameters`", arrays=True)
        for name in [name for name in declared if name in self.states or name in self.defining]:
            kind = "state" if name in self.states else "definition"
            hint = "its starting value goes under `initial`" if kind == "state" else "keep one of the two"
            reader.record(
                reader.error(declared.pop(name).key, f"`{name}` is a {kind}, not a parameter", hint)
            )
        for name in vocabulary.indices.declared:
            if line := self.states.get(name) or self.defining.get(name) or declared.get(name):
                raise reader.error(line.key, f"`{name}` is an index too", "rename one of them")
        vocabulary.states, vocabulary.definitions = dict.fromkeys(self.states), set(self.defining)
        vocabulary.declare((*self.states, *self.defining, *declared))
        self.listed = {line.key.text: line for name, line in declared.items() if name != line.key.text}
        vocabulary.valueless = {name for name, line in declared.items() if not has_value(line.entry)}
        return declared

    def formula(self, line: Line, uses: bool = True) -> Node:
        if is_empty(line.entry):
            raise self.reader.error(line.key, f"`{line.key.text}` has no formula", "write it after a colon")
        node = self.reader.formula(line.entry, line.binding)
        for name in names_in(node) if uses else ():
            self.used.setdefault(name, line)
        return node

    def model(self) -> Model:
        reader, vocabulary = self.reader, self.reader.vocabulary
        functions = (line for _, line in self.functions.values())
        every = (*self.lines.values(), *self.defining.values(), *functions, *(x.line for x in self.flows))
        texts = list(dict.fromkeys(line.entry.text for line in every if isinstance(line.entry, Scalar)))
        vocabulary.periodic = any(re.search("[Ss]in|[Cc]os", text) for text in texts)
        find_greek_names(vocabulary, texts)
        self.parse()
        if find_products(vocabulary, self.typed, self.used):
            reader.forget_formulas()
            self.parse()
        for word in unclear_products(vocabulary, self.typed):
            cause = f"`{word}` looks like a product, but it is not clear of which names"
            hint = "write * between the factors; if it is one name, list it under `parameters`"
            reader.record(reader.error(self.used[word].entry, cause, hint, word))
        self.check_names()
        time = Symbol("t") if "t" in self.used and "t" not in vocabulary.known else None
        vocabulary.declare(name for name in self.used if name != "t")
        vocabulary.valueless -= self.used.keys()
        model = Model(*self.build())
        vocabulary.learn(model)
        return replace(model, time=time) if time and any(x.has(time) for x in model.rates.values()) else model

    def parse(self) -> None:
        reader, self.typed, self.used = self.reader, {}, {}
        reader.vocabulary.functions.clear()
        for name, (variables, line) in self.functions.items():
            with reader.attempt():
                reader.vocabulary.whole.update(variables)
                reader.vocabulary.functions[name] = (variables, self.formula(line, uses=False))
        for name, line in (self.lines | self.defining).items():
            with reader.attempt():
                self.typed[name] = self.formula(line)
        self.rates = []
        for flow in self.flows:
            with reader.attempt():
                self.rates.append((flow, self.formula(flow.line)))
        self.typed |= with_flows(self.typed, self.rates)

    def check_names(self) -> None:
        reader, vocabulary = self.reader, self.reader.vocabulary
        families = {name.partition("_")[0] for name in self.states if vocabulary.indices.is_member(name)}
        if len(self.states) > 1 and self.used and self.used.keys().isdisjoint(self.states):
            first, line = next(iter(self.states.items()))
            if not reader.problems and (
                is_equated(line.key, line.entry) or line.key.text.endswith(("1)", "0]", "1]"))
            ):
                hint = "name each key after its state: dS/dt goes with S, and dydt(1) with y(1)"
                raise reader.error(line.key, f"no formula holds `{first}` or another state", hint)
            reader.note(f"No formula holds {first} or another state: check the keys.")
        spellings: dict[str, str] = {}
        for name, line in self.used.items():
            other = spellings.setdefault(loose(name), name)
            member = vocabulary.indices.is_member(name)
            if name in vocabulary.known:
                if are_twins(other, name) and not member:
                    reader.note(f"{other} and {name} are read as two different names, as both are declared.")
            elif are_twins(other, name) and not (member and vocabulary.indices.is_member(other)):
                hint = "spell them alike, or list both under `parameters`"
                reader.record(
                    reader.error(line.entry, f"are `{other}` and `{name}` one name or two?", hint, name)
                )
            elif member and name.partition("_")[0] in families and name not in self.states:
                hint = "give the first or last member its own line, or make the index cyclic"
                reader.record(reader.error(line.entry, f"this refers to `{name}`, which is no state", hint))
            elif name in self.listed:
                hint = f"write {name}_i for a family, or `{{value: ..., range: [low, high]}}` for a range"
                cause = f"`{name}` is given a list, but the equations use one value"
                reader.record(reader.error(self.listed[name].key, cause, hint))
            elif name.endswith("_0") and name[:-2] in self.listed and not member:
                hint = f"give each its own line, as in `{name[:-2]}[0]: 0.3`"
                cause = f"the entries of this list are numbered from 1, but the equations use `{name}`"
                reader.record(reader.error(self.listed[name[:-2]].key, cause, hint))
            elif name in self.functions:
                hint = "define a function before the one that uses it, and give it its arguments"
                reader.record(reader.error(line.entry, f"`{name}` is a function", hint, name))

    def definitions_in_order(self) -> list[str]:
        """Each definition after those it uses. A circle is recorded as an error, and reading goes on."""
        while True:
            try:
                return in_order({x: self.typed[x] for x in self.defining if x in self.typed}, self.defining)
            except Circular as circle:
                key, cause = self.defining[circle.first].key, f"the definitions are circular: {circle}"
                self.reader.record(self.reader.error(key, cause, "write one of them out"))
                del self.typed[circle.first]

    def build(self) -> tuple[dict[Symbol, Expr], dict[Symbol, Expr]]:
        """The equations, and the definitions in order."""
        reader, order = self.reader, self.definitions_in_order()
        extents: dict[str, Extent] = {}
        meanings: dict[str, Expr] = {}
        built: dict[str, Expr] = {}
        total = 0

        def meaning(part: Name | Call) -> Expr | None:
            return meanings.get(part.name) if isinstance(part, Name) else None

        for name in (*order, *filter(self.typed.__contains__, self.states)):
            node, line = self.typed[name], self.defining.get(name) or self.states[name]
            size = extent(node, extents) if order else Extent()
            total += size.size
            if total > MAX_WRITTEN_OUT or size.depth > MAX_DEPTH:
                limit = f"{MAX_DEPTH} levels" if size.depth > MAX_DEPTH else f"{MAX_WRITTEN_OUT} parts in all"
                raise reader.error(line.key, f"with the definitions written out, this has more than {limit}")
            with reader.attempt():
                built[name] = full = reader.meaning(line.entry, node)
                # Writing out can divide by zero or raise a huge power, and must do so here, under the limits.
                inner = [meanings[x] for x in names_in(node) if x in meanings] if meanings else []
                if inner and (name in self.defining or not all(x.is_Add for x in inner)):
                    full = reader.meaning(line.entry, node, meaning)
                if name in self.defining:
                    extents[name], meanings[name] = size, full
        check_whole(reader, self.rates, meanings)
        equations = {
            Symbol(name): built.get(name, S.Zero) for name in self.states
        }  # zero only after an error
        return equations, {Symbol(name): built[name] for name in order if name in built}
