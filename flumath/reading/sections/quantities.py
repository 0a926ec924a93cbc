"""The names of quantities in a formula, checked against the model before anything is derived."""

from collections.abc import Collection

from sympy import Symbol

from flumath.errors import SpecError
from flumath.model.spec import Spec
from flumath.reading.formulas.names import Vocabulary, suggestion
from flumath.reading.formulas.parser import single
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, scalar
from flumath.registry.entries import Argument
from flumath.registry.quantities import EQUILIBRIA, OF_EQUILIBRIUM, PREDICATES, QUANTITIES, find, names
from flumath.syntax.tree import Call, Comparison, Conjunction, Name, Node, Number, walk
from flumath.syntax.typed import typed

_MISNOMERS = {
    **{name: f"next_generation.{name}" for name in ("F", "V", "K")},
    **dict.fromkeys(("DFE", "dfe", "E0", "E_0"), "disease_free"),
    "J": "jacobian",
}


def parse_quantity(text: str, spec: Spec) -> Node:
    reader = Reader(Vocabulary.of(spec))
    node = read_quantity(reader, scalar(text, "the quantity"), spec)
    reader.finish()
    return node


def read_quantity(reader: Reader, entry: Entry, spec: Spec) -> Node:
    node = single(read_syntax(reader, entry, spec))
    if node == Name("R_0") and "R_0" not in reader.vocabulary.states:
        return Name("R0")  # the derived one, although the spec has its own
    if isinstance(node, Comparison | Conjunction):
        raise reader.error(
            entry, "a quantity is needed here, not a comparison", "state a comparison under `holds`"
        )
    check_names(reader, entry, node, spec)
    return node


def read_syntax(reader: Reader, entry: Entry, spec: Spec, extra: Collection[str] = ()) -> Node:
    reader.vocabulary.whole.update((*names(called=False), *_more_names(spec), *extra))
    return reader.syntax(entry, claim=True, calls=names(called=True, own=reader.vocabulary.known))


def _more_names(spec: Spec) -> list[str]:
    """The names of the control problem, and time where the model has it."""
    control = spec.experiments.control
    symbols = (*control.adjoints, *control.running.free_symbols) if control else ()
    return [*["t"] * bool(spec.model.time), *sorted(x.name for x in symbols)]


def is_known(reader: Reader, name: str, spec: Spec) -> bool:
    whole, _, part = name.partition(".")
    if find(name, called=False):
        return True
    if whole in EQUILIBRIA and part:
        return part in (*OF_EQUILIBRIUM, "N") or Symbol(part) in (*spec.model.states, *spec.model.definitions)
    return name in reader.vocabulary.known or name in _more_names(spec)


def check_names(reader: Reader, entry: Entry, node: Node, spec: Spec, free: Collection[str] = ()) -> None:
    """`free` are names that the claim itself brings in."""
    for part in walk(node):
        name = part.name if isinstance(part, Name) else part.function if isinstance(part, Call) else ""
        quantity = find(name, isinstance(part, Call), reader.vocabulary.known)
        if quantity and quantity.needs and not getattr(spec.experiments, quantity.needs):
            cause = f"`{name}` needs a `{quantity.needs}` section"
            raise reader.error(entry, cause, "see docs/numerics.md", at=name)
        if isinstance(part, Name) and name not in free and not is_known(reader, name, spec):
            raise _unknown(reader, entry, name, spec, node)
        if isinstance(part, Call) and name in PREDICATES:
            raise reader.error(
                entry, f"`{name}(...)` is a statement, not a quantity", "put it under `holds`", at=name
            )
        if isinstance(part, Call) and quantity:
            _check_call(reader, entry, part, spec, free)


def check_predicate(reader: Reader, entry: Entry, call: Call, spec: Spec) -> None:
    _check_call(reader, entry, call, spec, free=("bifurcation",))
    for position, argument in enumerate(call.arguments):
        kind, text = PREDICATES[call.function].kind_of(position), typed(argument)
        if kind not in (Argument.EQUILIBRIUM, Argument.BIFURCATION):
            check_names(reader, entry, argument, spec)
        elif text not in kind.value.split(" or "):
            cause = f"`{call.function}` does not apply to `{text}`"
            raise reader.error(entry, cause, f"write {kind.value}", at=text)


def _unknown(reader: Reader, entry: Entry, name: str, spec: Spec, node: Node) -> SpecError:
    whole, _, part = name.partition(".")
    if name in _MISNOMERS and node == Name(name):
        return reader.error(entry, f"`{name}` is not a quantity", f"write `{_MISNOMERS[name]}`", at=name)
    if not part:
        return reader.unknown(entry, name, [x for x in (*QUANTITIES, *PREDICATES) if x != "N"])
    parts = [*(x.name for x in (*spec.model.states, *spec.model.definitions)), *OF_EQUILIBRIUM]
    dotted = [*names(called=False), *(f"{where}.{x}" for where in EQUILIBRIA for x in parts)]
    own = [x for x in dotted if x.startswith(whole + ".")]
    hint = suggestion(name, dotted) if not own else suggestion(part, [x.partition(".")[2] for x in own])
    hint = hint or (f"choose from {', '.join(own[:12])}" if own else "docs/claims.md lists the quantities")
    return reader.error(entry, f"`{name}` is not a quantity", hint, at=name)


def _check_call(reader: Reader, entry: Entry, call: Call, spec: Spec, free: Collection[str]) -> None:
    name, count = call.function, len(call.arguments)
    quantity = QUANTITIES.get(name) or PREDICATES[name]
    hint = f"write it as in {quantity.example}"
    if not 0 <= count - len(quantity.takes) <= quantity.more:
        cause = f"`{name}` does not take {count} argument{'s' * (count != 1)}"
        raise reader.error(entry, cause, hint, at=name)
    for position, argument in enumerate(call.arguments):
        kind, text = quantity.kind_of(position), typed(argument)
        if text in free:
            continue
        if isinstance(argument, Name) and not is_known(reader, text, spec):
            raise _unknown(reader, entry, text, spec, call)
        if not _fits(reader, kind, argument, spec):
            raise reader.error(entry, f"`{text}` is not {kind.value}", hint, at=text)


def _fits(reader: Reader, kind: Argument, argument: Node, spec: Spec) -> bool:
    """The kinds that are not listed here can be told only once the argument is derived."""
    model, control, symbol = spec.model, spec.experiments.control, Symbol(typed(argument))
    match kind:
        case Argument.STATE:
            return symbol in model.states
        case Argument.CONTROL:
            return not control or symbol in control.bounds
        case Argument.PARAMETER:
            return symbol.name in reader.vocabulary.known and symbol not in (
                *model.states,
                *model.definitions,
            )
        case Argument.WHOLE:
            return isinstance(argument, Number) and argument.value.denominator == 1
    return True
