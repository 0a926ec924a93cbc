"""What the readers of all sections share: entries to values, and a list of everything that is wrong."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from sympy import Expr, Symbol

from flumath.errors import FormulaError, Problem, SpecError
from flumath.reading.formulas.indices import Binding
from flumath.reading.formulas.keys import name_of
from flumath.reading.formulas.names import Vocabulary, suggestion
from flumath.reading.formulas.parser import Parser, single
from flumath.reading.limits import MAX_PROBLEMS
from flumath.reading.text.entries import Entry, Items, Scalar, Table, is_empty
from flumath.reading.text.settings import parted, settings
from flumath.syntax.meaning import BadFormula, Resolve, to_sympy
from flumath.syntax.tree import Node, Vector, names_in

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_DECIMAL_COMMA = re.compile(
    r"(?<![\w.,])([0-9]+)((?:,[0-9]+)+)(?![.,0-9])|(?<![\w.,])[0-9]{1,3}(?:,[0-9]{3})+\."
)


class Reader:
    """Methods raise `SpecError`. Inside `attempt` it is recorded, and reading goes on with the next item."""

    def __init__(self, vocabulary: Vocabulary | None = None) -> None:
        self.vocabulary = vocabulary or Vocabulary()
        self.problems: list[Problem] = []
        self._parsers: dict[tuple[Scalar, bool], Parser] = {}

    @contextmanager
    def attempt(self, entry: Entry | None = None) -> Iterator[None]:
        """Record an error in the enclosed code and go on. A formula's error is reported at `entry`."""
        try:
            yield
        except SpecError as error:
            self.record(error)
        except (FormulaError, BadFormula) as fault:
            if entry is None:
                raise
            self.record(self.error(entry, str(fault), getattr(fault, "hint", "")))

    def record(self, error: SpecError) -> None:
        self.problems += [problem for problem in error.problems if problem not in self.problems]
        if len(self.problems) >= MAX_PROBLEMS or self.vocabulary.allowance < 0:
            self.finish()

    def finish(self) -> None:
        """Raise what was recorded, in the order of the file."""
        if self.problems:
            raise SpecError(*sorted(self.problems, key=lambda p: p.location.line if p.location else 0))

    def note(self, sentence: str) -> None:
        self.vocabulary.note(sentence)

    def error(self, entry: Entry, cause: str, hint: str = "", at: str = "") -> SpecError:
        return SpecError(Problem(cause, (self._find(entry, at) or entry).location, hint))

    def _find(self, entry: Entry, word: str) -> Scalar | None:
        if not word or isinstance(entry, Table):
            return None
        if isinstance(entry, Items):
            return next(filter(None, (self._find(item, word) for item in entry.items)), None)
        parsers = (self._parsers.get((entry, claim)) for claim in (False, True))
        spans = [token[2:] for parser in parsers if parser for token in parser.tokens if token.text == word]
        spans += [match.span() for match in re.finditer(rf"(?<!\w){re.escape(word)}(?!\w)", entry.text)]
        return entry.part(*spans[0]) if spans else None

    def unknown(self, entry: Entry, name: str, more_candidates: Iterable[str] = ()) -> SpecError:
        hint = suggestion(name, (*self.vocabulary.known, *more_candidates))
        hint = hint or "list it under `parameters` or `definitions`"
        return self.error(entry, f"`{name}` is not a name of this model", hint, at=name)

    # Shapes

    def pairs(
        self, entry: Entry, what: str, repeats: bool = False, rules: bool = True
    ) -> list[tuple[Scalar, Entry]]:
        """The keys and values of a mapping, of a list of mappings, or of lines `name = value`.

        With `rules`, a line may also be `name -> value`; without, that is a flow.
        """
        found: list[tuple[Scalar, Entry]] = []
        for item in self.items(entry):
            if isinstance(item, Items):
                raise self.error(item, f"{what} must be a mapping", "write `name: value`, one on a line")
            for key, value in (
                item.pairs if isinstance(item, Table) else [(line, None) for line in settings(item, rules)]
            ):
                sides = parted(key, rules) if value is None or is_empty(value) else None
                found.append(sides or (key, value or key.part(len(key.text), len(key.text))))
        seen: dict[str, tuple[Scalar, Entry]] = {}
        for key, value in () if repeats else found:
            if seen.setdefault(key.text, (key, value))[0] is not key:
                self.repeated(key, seen[key.text][0], what)
        return found if repeats else list(seen.values())

    def repeated(self, key: Scalar, first: Scalar, what: str) -> None:
        line = first.location.line
        hint = f"the first is on line {line}; keep one" if line else "keep one"
        self.record(self.error(key, f"`{key.text}` is repeated in {what}", hint))

    def fields(
        self, entry: Entry, allowed: Iterable[str], what: str, required: Iterable[str] = ()
    ) -> dict[str, Entry]:
        """Read a mapping with fixed keys, in any case and with `-` or a space for `_`. Drop empty values."""
        keys = {key.lower(): key for key in allowed}
        if not isinstance(entry, Table):
            raise self.error(entry, f"{what} must be a mapping", f"its keys are {', '.join(keys.values())}")
        given: dict[str, tuple[Scalar, Entry]] = {}
        misspelt = set()
        for key, value in self.pairs(entry, what):
            name = keys.get(re.sub(r"[-\s]+", "_", key.text.strip().lower()))
            if name is None:
                hint = suggestion(key.text, keys.values()) or suggestion(key.text[:7], keys.values())
                misspelt.add(hint)
                if is_empty(value) and not hint:
                    hint = "text with a comma in it needs quotes"
                hint = hint or f"the keys are {', '.join(keys.values())}"
                self.record(self.error(key, f"`{key.text}` is not a key of {what}", hint))
            elif given.setdefault(name, (key, value))[0] is not key:
                self.repeated(key, given[name][0], what)
        found = {name: value for name, (_, value) in given.items() if not is_empty(value)}
        if missing := [name for name in required if name not in found]:
            if suggestion(missing[0], missing) in misspelt:
                raise SpecError(*self.problems[-1:])
            raise self.error(entry, f"{what} needs `{missing[0]}`")
        return found

    def items(self, entry: Entry) -> list[Entry]:
        return list(entry.items) if isinstance(entry, Items) else [] if is_empty(entry) else [entry]

    def scalar(self, entry: Entry, what: str = "a single value") -> Scalar:
        if not isinstance(entry, Scalar):
            found = "list" if isinstance(entry, Items) else "mapping"
            raise self.error(
                entry, f"{what} is needed here, not a {found}", "if it is text, put it in quotes"
            )
        return entry

    # Values

    def text(self, entry: Entry) -> str:
        if not isinstance(entry, Scalar) and entry.source.text[entry.start : entry.start + 1] in ("[", "{"):
            return " ".join(entry.source.text[entry.start : entry.end].split())  # `source: [12]`
        return unicodedata.normalize("NFC", " ".join(self.scalar(entry, "text").text.split()))

    def flag(self, entry: Entry) -> bool:
        if (found := _FLAGS.get(self.text(entry).lower())) is None:
            raise self.error(entry, "`true` or `false` is needed here")
        return found

    def choice(self, entry: Entry, options: Iterable[str], what: str) -> str:
        options, text = list(options), self.text(entry)
        if found := [x for x in options if x == text] or [x for x in options if x.lower() == text.lower()]:
            return found[0]
        hint = suggestion(text, options) or (f"choose from {', '.join(options[:20])}" if options else "")
        raise self.error(entry, f"`{text}` is not {what}", hint)

    def integer(self, entry: Entry, low: int, high: int) -> int:
        value = self.number(entry)
        if not value.is_Integer or not low <= value <= high:
            raise self.error(entry, f"a whole number from {low} to {high} is needed here")
        return int(value)

    def number(self, entry: Entry) -> Expr:
        node = self.formula(entry)
        if names := names_in(node):
            raise self.error(entry, f"a number is needed here, and `{names[0]}` is a name", at=names[0])
        return self.meaning(entry, node)

    # Formulas

    def syntax(
        self, entry: Entry, claim: bool = False, calls: Collection[str] = (), binding: Binding | None = None
    ) -> Node:
        if isinstance(entry, Items) and entry.items:
            return Vector(tuple(self.syntax(item, claim, calls, binding) for item in entry.items))
        if isinstance(entry, Table) and len(entry.pairs) == 1 and is_empty(entry.pairs[0][1]):
            entry = entry.pairs[0][0]  # braces around the whole formula
        entry = self.scalar(entry, "a formula")
        try:
            if (entry, claim) not in self._parsers or calls:
                self.vocabulary.whole.update(entry.symbols)
                self._parsers[entry, claim] = Parser(self._with_points(entry), self.vocabulary, claim, calls)
            return self._parsers[entry, claim].read(binding)
        except FormulaError as fault:
            raise self.error(
                entry.part(fault.start, max(fault.end, fault.start + 1)), fault.cause, fault.hint
            ) from None

    def _with_points(self, entry: Scalar) -> str:
        """The text with each decimal comma as a point. Inside brackets, commas separate."""
        text = entry.text
        for match in _DECIMAL_COMMA.finditer(text) if "," in text and len(text) < 1000 else ():
            before = text[: match.start()]
            if sum(map(before.count, "([{")) > sum(map(before.count, ")]}")):
                continue
            groups = match[0].split(",")
            if (
                len(groups) > 2
                or not match[1]
                or (len(groups[1]) == 3 and groups[0][0] != "0" and len(groups[0]) < 4)
            ):
                hint = f"write {''.join(groups).rstrip('.')} with no separator, or a decimal point"
                raise FormulaError(
                    "this comma may separate thousands, decimals or items", *match.span(), hint
                )
            self.note(f"{match[0]} is read as {'.'.join(groups)}.")
            text = before + ".".join(groups) + text[match.end() :]
        return text

    def forget_formulas(self) -> None:
        """Drop the parsed formulas, which are out of date once the vocabulary has changed."""
        self._parsers.clear()

    def formula(self, entry: Entry, binding: Binding | None = None) -> Node:
        """The syntax tree of an entry that must be one formula, not a list."""
        if isinstance(node := single(self.syntax(entry, binding=binding)), Vector):
            hint = "give each state or name a line of its own"
            raise self.error(entry, "a single formula is needed here, not a list", hint)
        return node

    def meaning(self, entry: Entry, node: Node, resolve: Resolve | None = None) -> Expr:
        try:
            value = to_sympy(node, resolve)
        except BadFormula as fault:
            raise self.error(entry, str(fault)) from None
        if value.is_Matrix:
            hint = "write decimals with a point, and products with *"
            raise self.error(entry, "a comma makes a vector of part of this formula", hint, at=",")
        return value

    def expression(self, entry: Entry, extra: Iterable[str] = (), binding: Binding | None = None) -> Expr:
        """One formula in the known names and `extra`."""
        extra = list(extra)
        self.vocabulary.whole.update(extra)
        node = self.formula(entry, binding)
        for name in names_in(node):
            if name not in self.vocabulary.known and name not in extra:
                raise self.unknown(entry, name, extra)
        return self.meaning(entry, node)

    # Names

    def members(self, key: Scalar, name: str | None = None) -> list[tuple[str, Binding]]:
        """The name that a key gives, or all those of its family."""
        name, indices = name or name_of(key.text), self.vocabulary.indices
        if name is None:
            hint = "a name is letters, digits and _, and starts with a letter"
            raise self.error(key, f"`{key.text}` is not a name", hint)
        try:
            found = [(indices.member(name, binding), binding) for binding in indices.bindings(name)]
        except FormulaError as fault:
            raise self.error(key, fault.cause, fault.hint) from None
        if not all(member.isidentifier() for member, _ in found):
            raise self.error(key, f"`{key.text}` is not a name", "declare its index under `indices`")
        self.vocabulary.allowance -= len(found)
        if self.vocabulary.allowance < 0:
            raise self.error(key, "the families of this spec have too many members in all")
        return found

    def symbol(self, entry: Entry, among: Iterable[Symbol], what: str) -> Symbol:
        found = self._symbols(self.scalar(entry, "a name"), {x.name: x for x in among}, what)
        if len(found) != 1:
            raise self.error(entry, f"{what} is needed here, not a family")
        return found[0]

    def symbols(self, entry: Entry, among: Iterable[Symbol], what: str) -> list[Symbol]:
        """The symbols in a list, or in names with commas between them. A family gives all its members."""
        names = {x.name: x for x in among}
        found: dict[Symbol, None] = {}
        for item in self.items(entry):
            text = self.scalar(item, "a name")
            for word in re.finditer(r"(?:[^\s,;\[{\\]|\\[a-z]+ (?=\S)|\\|[\[{][^\]}]*[\]}])+", text.text):
                with self.attempt():
                    for symbol in self._symbols(part := text.part(*word.span()), names, what):
                        if symbol in found:
                            raise self.error(part, f"`{symbol}` is listed twice")
                        found[symbol] = None
        return list(found)

    def _symbols(self, entry: Scalar, among: dict[str, Symbol], what: str) -> list[Symbol]:
        names = [self.vocabulary.spelled(name) for name, _ in self.members(entry)]
        if len(names) == 1 and names[0] not in self.vocabulary.known and self.vocabulary.indices.declared:
            names = [name for name in among if name.startswith(names[0] + "_")] or names
        for name in names:
            if name not in among:
                hint = suggestion(name, among) or (
                    f"choose from {', '.join(list(among)[:20])}" if among else ""
                )
                raise self.error(entry, f"`{name}` is not {what}", hint)
        return [among[name] for name in names]
