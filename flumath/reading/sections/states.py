"""The sections that say something of each state: `initial`, `disease_free`, `new_infections`, `lyapunov`."""

import re
from collections.abc import Iterator

from sympy import Expr, Symbol

from flumath.model.system import Model
from flumath.reading.formulas.dependencies import Circular, in_order
from flumath.reading.formulas.keys import name_of
from flumath.reading.formulas.names import suggestion
from flumath.reading.sections.families import Line, lines
from flumath.reading.sections.reader import Reader
from flumath.reading.sections.values import sign_of
from flumath.reading.text.entries import Entry, Items, Scalar, is_empty
from flumath.syntax.tree import names_in, replace_names

_AT_ZERO = re.compile(r"\s*(?:\(0\)|\[0\]|[_^]?\{?0\}?|[₀⁰]|\^?\{?\*\}?)$")


def _by_state(reader: Reader, entry: Entry, section: str) -> Iterator[tuple[str, Line]]:
    """Each state's line, from a mapping (where `S(0)` and `S_0` mean S) or a list in the states' order."""
    states = reader.vocabulary.states
    if isinstance(entry, Items) and all(isinstance(x, Scalar) and "=" not in x.text for x in entry.items):
        if entry.items and len(entry.items) != len(states):
            raise reader.error(entry, f"this list has {len(entry.items)} entries for {len(states)} states")
        yield from (
            (name, Line(reader.scalar(x), x, {})) for name, x in zip(states, entry.items, strict=False)
        )
        return
    named = []
    for key, value in reader.pairs(entry, f"`{section}`"):
        bare = name_of(_AT_ZERO.sub("", re.sub(r"^initial\((.+)\)$", r"\1(0)", key.text)))
        name = name_of(key.text)
        named.append((bare if name is None or (name not in states and bare in states) else name, key, value))
    for word, line in lines(reader, named, f"`{section}`", arrays=True).items():
        if (name := reader.vocabulary.spelled(word)) not in states:
            hint = suggestion(name, states) or f"the states are {', '.join(list(states)[:30])}"
            reader.record(reader.error(line.key, f"`{name}` is not a state", hint))
        elif is_empty(line.entry):
            reader.record(reader.error(line.key, f"`{name}` is given no value"))
        else:
            yield name, line


def read_state(reader: Reader, entry: Entry, section: str, model: Model) -> dict[Symbol, Expr]:
    """Values of states, in parameters. One may use another (`S: 1000 - I`); a new name is a parameter."""
    given = dict(_by_state(reader, entry, section))
    formulas, found = {}, {}
    for name, line in given.items():
        with reader.attempt():
            formulas[name] = reader.formula(line.entry, line.binding)
    try:
        order = in_order(formulas, formulas)
    except Circular as circle:
        raise reader.error(given[circle.first].key, f"these values are circular: {circle}") from None
    states = set(model.states)
    for name in order:
        with reader.attempt():
            place, names = given[name].entry, names_in(formulas[name])
            if any(x in formulas and set(names_in(formulas[x])) & formulas.keys() for x in names):
                raise reader.error(
                    place, "this refers to a state whose value refers to another", "write it out"
                )
            value = reader.meaning(place, replace_names(formulas[name], formulas))
            full = model.write_out(value)
            if section == "initial" and (inside := sorted(x.name for x in full.free_symbols & states)):
                hint = "use numbers and parameters"
                raise reader.error(place, f"this value depends on the state `{inside[0]}`", hint)
            if full.is_Rational and sign_of(full) == -1:
                raise reader.error(place, f"the state `{name}` cannot be negative")
            reader.vocabulary.declare(x for x in names if x != "t")
            found[name] = full if section == "initial" else value
    return {Symbol(name): found[name] for name in reader.vocabulary.states if name in found}


def read_new_infections(reader: Reader, entry: Entry, model: Model) -> dict[Symbol, Expr]:
    found = {}
    for name, line in _by_state(reader, entry, "new_infections"):
        with reader.attempt():
            found[Symbol(name)] = reader.expression(line.entry, ["t"] if model.time else [], line.binding)
            if model.infected is not None and Symbol(name) not in model.infected and found[Symbol(name)] != 0:
                cause = f"new infections enter infected states only, and `{name}` is not listed as one"
                raise reader.error(line.key, cause, "add it to `infected`")
    return found


def read_lyapunov(reader: Reader, entry: Entry) -> tuple[Expr, ...]:
    starred, found = [f"{state}_star" for state in reader.vocabulary.states], []
    for item in reader.items(entry):
        with reader.attempt():
            found.append(reader.expression(item, starred))
    return tuple(found)
