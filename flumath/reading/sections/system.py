"""The sections `equations`, `flows` and `definitions`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sympy import Expr, S, Symbol

from flumath.errors import FormulaError
from flumath.model.system import Model
from flumath.reading.formulas.dependencies import Circular, Extent, extent, in_order
from flumath.reading.formulas.glued import find_products
from flumath.reading.formulas.keys import function_of, name_of, state_of
from flumath.reading.formulas.names import are_twins, loose
from flumath.reading.limits import MAX_DEPTH, MAX_STATES, MAX_WRITTEN_OUT
from flumath.reading.sections.families import Line, lines
from flumath.reading.sections.flows import ARROW, Flow, check_whole, flows_of, with_flows
from flumath.reading.sections.parameters import has_value
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, Scalar, is_empty
from flumath.syntax.spelling import canonical
from flumath.syntax.tree import Call, Name, Node, names_in

_SECTIONS = ("infected", "definitions", "parameters", "fractions", "assume", "initial", "scenarios", "claims")
_WORD = re.compile(r"[^\W\d]\w*")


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
                self.declare_states(reader.pairs(sections[section], f"`{section}`", repeats=True), section)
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
        reader, named = self.reader, []
        for key, entry in pairs:
            with reader.attempt():
                if section == "flows" or ARROW.search(key.text):
                    self.flows += flows_of(reader, key, entry)
                elif key.text in _SECTIONS and not isinstance(entry, Scalar):
                    hint = "start it at the left margin"
                    raise reader.error(key, f"`{key.text}` is indented as if it were a state", hint)
                else:
                    named.append((self.state(key), key, entry))
        named = self.without_definitions(named)
        if stems := self.without_d(named):
            named = [(stem, key, entry) for stem, (_, key, entry) in zip(stems, named, strict=True)]
        self.lines |= lines(reader, named, "`equations`")
        self.states |= self.lines
        for flow in self.flows:
            self.states |= {
                end: flow.line for end in flow[:2] if isinstance(end, str) and end not in self.states
            }

    def state(self, key: Scalar) -> str:
        try:
            name = state_of(key.text)
        except FormulaError as fault:
            raise self.reader.error(key.part(fault.start, fault.end), fault.cause, fault.hint) from None
        if name is None:
            raise self.reader.error(key, f"`{key.text}` does not name a state", "write S, dS/dt or S'")
        return name

    def without_definitions(self, named: list[tuple[str, Scalar, Entry]]) -> list[tuple[str, Scalar, Entry]]:
        """Move definitions out of the equations: `N = S + I`, or `x = b I` beside `S' = -x S`."""
        texts = {name: entry.text.replace("(t)", "") for name, _, entry in named if isinstance(entry, Scalar)}
        words = {name: {*map(canonical, _WORD.findall(text))} for name, text in texts.items()}
        used = {word for own in words.values() for word in own}
        bare = {
            name
            for name, key, _ in named
            if name_of(key.text.replace("(t)", "")) == name and "'" not in key.text
        }
        kept = []
        for name, key, entry in named:
            if name in bare and name in texts and (name in used or name == "N") and name not in words[name]:
                terms = [canonical(term) for term in texts[name].rstrip(",.;").split("+")]
                is_total = len(terms) > 1 and all(term in texts for term in terms)
                equated = "=" in key.source.text[key.end : entry.start] and key.source is entry.source
                if is_total or (equated and len(bare) < len(named)):
                    self.reader.note(f"{name} stands among the equations, but is read as a definition.")
                    self.stray.append((key, entry))
                    continue
                if name.partition("_")[0] == "lambda":
                    self.reader.note(
                        f"{name} is read as a state. If it is a formula, move it to definitions."
                    )
            kept.append((name, key, entry))
        return kept

    def without_d(self, named: list[tuple[str, Scalar, Entry]]) -> list[str]:
        """The states' names if every key is written as in a program (`dS`, `dSdt`); otherwise empty."""
        matches = [re.fullmatch(r"d_?(\w+?)(?:_?dt)?|(\w+?)_?dot", name) for name, _, _ in named]
        if not matches or not all(matches):
            return []
        stems = [match[1] or match[2] for match in matches if match]
        words = {w for _, _, x in named if isinstance(x, Scalar) for w in _WORD.findall(x.text)}
        if words.isdisjoint(stems) or any(name in words for name, _, _ in named if "dt" not in words):
            return []
        self.reader.note(f"The key {named[0][1].text} is read as the derivative of {stems[0]}, and so on.")
        return stems

    def declare_definitions(self, pairs: list[tuple[Scalar, Entry]]) -> None:
        reader, named = self.reader, []
        for key, entry in pairs:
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
        entries = (line.entry for line in (*self.states.values(), *self.defining.values()))
        vocabulary.periodic = any(
            "sin" in x.text or "cos" in x.text for x in entries if isinstance(x, Scalar)
        )
        self.parse()
        if find_products(vocabulary, self.typed, self.used):
            reader.forget_formulas()
            self.parse()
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
