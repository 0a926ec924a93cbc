"""Values of the parameters: the spec's own, a scenario's, and those of `--set`."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from sympy import Expr, Symbol

from flumath.algebra.evaluate import evaluate, sign
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.algebra.region import Inequality
from flumath.errors import Problem, SpecError
from flumath.model.spec import Spec
from flumath.reading.formulas.dependencies import Circular, Extent, extent, in_order
from flumath.reading.formulas.names import Vocabulary, suggestion
from flumath.reading.sections.families import lines
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, Items, from_python, is_empty, scalar
from flumath.syntax.meaning import to_sympy
from flumath.syntax.tree import Call, Name, Node, Number, names_in

BASE = "base"
_DECIMAL = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")
_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_SPAN = re.compile(rf"(?:{_NUMBER} *[(\[]|[(\[])? *(?P<low>{_NUMBER}) *[-−–—] *(?P<high>{_NUMBER}) *[)\]]?")
_UNITS = re.compile(r"(?i)per|(day|week|month|year|yr|hour|person|individual|cell)s?|[dhy]|ml|people")

Typed = dict[str, tuple[Node, Entry]]
"""Each value's formula, and where it stands."""


def sign_of(constant: Expr) -> int | None:
    return (constant.p > 0) - (constant.p < 0) if constant.is_Rational else sign(evaluate(constant, {}))


def read_value(reader: Reader, entry: Entry, binding: Mapping[str, str]) -> Node:
    if isinstance(entry, Items):
        raise reader.error(entry, "one value is needed here, not a list", "a range is `{range: [low, high]}`")
    written, vocabulary = reader.scalar(entry).text, reader.vocabulary
    if _DECIMAL.fullmatch(written):
        return Number(Fraction(written), written)
    if (span := _SPAN.fullmatch(written[:100])) and float(span["low"]) < float(span["high"]):
        hint = "write `{value: ..., range: [low, high]}` for a range, or a difference as one number"
        raise reader.error(entry, f"`{written}` may be a range or a difference", hint)
    for word in re.findall(r"(?![dD][-+]?\d)[^\W\d]\w*", written):
        if word not in vocabulary.known and word not in binding and _UNITS.fullmatch(word):
            hint = "write `{value: 0.3, unit: per day}`, with all values in one unit of time"
            raise reader.error(entry, "a value cannot carry its unit", hint, at=word)
    node = reader.formula(entry, binding)
    for name in names_in(node):
        if name in vocabulary.states:
            hint = "move it to `definitions`"
            raise reader.error(entry, f"a value cannot depend on the state `{name}`", hint, at=name)
        if name not in vocabulary.known:
            hint = suggestion(name, vocabulary.known) or "a value is a number, or a formula in other values"
            raise reader.error(entry, f"`{name}` has no value", hint, at=name)
    return node


def changes(reader: Reader, entry: Entry, spec: Spec) -> Typed:
    """A mapping of parameters to other values."""
    vocabulary, found = reader.vocabulary, {}
    named = ((None, key, value) for key, value in reader.pairs(entry, "these values"))
    for word, (key, value, binding) in lines(reader, named, "these values", arrays=True).items():
        with reader.attempt():
            name = vocabulary.spelled(word)
            if name in vocabulary.states or name in vocabulary.definitions:
                kind = "state" if name in vocabulary.states else "definition"
                raise reader.error(key, f"`{name}` is a {kind}; only parameters can be given other values")
            if name not in vocabulary.known:
                others = [x for x in vocabulary.known if x not in vocabulary.states]
                hint = suggestion(name, others) or f"the parameters are {', '.join(others[:30])}"
                raise reader.error(key, f"`{name}` is not a parameter of this model", hint)
            if name in spec.sizes:
                raise reader.error(key, f"`{name}` sets the size of a family", "change it under `parameters`")
            if is_empty(value):
                raise reader.error(key, f"`{name}` is given no value", f"write {name}=0.4, or {name}: 0.4")
            found[name] = (read_value(reader, value, binding), value)
    return found


def evaluated(reader: Reader, spec: Spec, changed: Typed, where: Entry, scenario: str = BASE) -> Point:
    """The values of a scenario with further changes. A value that refers to a changed one follows it."""
    formulas = {
        x.name: node for key in (BASE, scenario) for x, node in spec.typed_values.get(key, {}).items()
    }
    formulas |= {name: node for name, (node, _) in changed.items()}
    parameters = list(formulas)
    reader.vocabulary.allowance -= len(parameters) // 4
    if reader.vocabulary.allowance < 0:
        raise reader.error(where, "the scenarios and tables of this spec have too many values in all")
    if not all(isinstance(node, Number) for node in formulas.values()):
        formulas |= {x.name: spec.typed[x] for x in spec.model.definitions if x in spec.typed}

    def place(name: str) -> Entry:
        return changed[name][1] if name in changed else where

    try:
        order = in_order(formulas, parameters)
    except Circular as circle:
        raise reader.error(place(circle.first), f"these values are circular: {circle}") from None
    base = spec.typed_values.get(BASE, {})
    values: dict[str, Expr] = {}
    extents: dict[str, Extent] = {}

    def value_of(part: Name | Call) -> Expr | None:
        return values.get(part.name) if isinstance(part, Name) else None

    for name in order:
        node, symbol = formulas[name], Symbol(name)
        if name not in changed and symbol in spec.values and node is base.get(symbol) and not names_in(node):
            values[name] = spec.values[symbol]
            continue
        if isinstance(node, Number):
            values[name] = to_sympy(node)
            continue
        with reader.attempt():
            if lacking := [x for x in names_in(node) if x not in values]:
                if lacking[0] in formulas:
                    continue  # its own fault is listed
                cause, hint = f"`{name}` needs `{lacking[0]}`, which has no value", "or use `definitions`"
                raise reader.error(place(name), cause, f"give it one, {hint}", at=lacking[0])
            if (size := extent(node, extents)).size > 2000 or size.depth > 60:
                raise reader.error(place(name), f"the value of `{name}` is too long a formula")
            values[name] = reader.meaning(place(name), node, value_of)
            if not values[name].is_Rational:
                extents[name] = size
    return Point({Symbol(name): values[name] for name in parameters if name in values})


def breaches(spec: Spec, values: Point) -> list[str]:
    """What the values contradict of the assumptions, as clauses. A value on the boundary is allowed."""
    region, found = spec.model.region, []
    for symbol, value in values.items():
        if symbol in region.fractions and -1 in (sign_of(value), sign_of(1 - value)):
            found.append(f"{symbol} is taken to lie between 0 and 1")
        elif symbol not in region.signed and sign_of(value) == -1:
            found.append(f"{symbol} is taken to be positive")
    for positive in (constraint.expression for constraint in region.constraints):
        if positive.free_symbols <= values.keys() and Inequality(-positive).holds_at(values):
            found.append(f"{text(positive)} is taken to be positive")
    return found


def changed_values(
    spec: Spec, scenario: str | None = None, settings: Sequence[str] | Mapping[str, object] = ()
) -> Point:
    """The values of a scenario (None or "base": the spec's own), with settings such as `beta=0.4`."""
    scenario = scenario or BASE
    if scenario != BASE and scenario not in spec.scenarios:
        names = [BASE, *spec.scenarios]
        hint = suggestion(scenario, names) or f"the scenarios are {', '.join(names)}"
        raise SpecError(Problem(f"`{scenario}` is not a scenario of {spec.name}", hint=hint))
    before = spec.scenarios.get(scenario, spec.values)
    if not settings:
        return before
    reader = Reader(Vocabulary.of(spec))
    changed: Typed = {}
    entries: list[Entry] = [from_python(settings, "values")] if isinstance(settings, Mapping) else []
    for setting in () if entries else settings:
        entries += [scalar(part, "--set") for part in re.split(r"[,;]\s*(?=[^,;=()]+=)", setting)]
    for entry in entries:
        with reader.attempt():
            changed |= changes(reader, entry, spec)
    values = evaluated(reader, spec, changed, entries[-1], scenario)
    reader.finish()
    if broken := [clause for clause in breaches(spec, values) if clause not in breaches(spec, before)]:
        hint = "to use such a value, put it in the spec, where the assumptions follow the values"
        raise reader.error(entries[-1], f"these values are not admissible: {broken[0]}", hint)
    return values
