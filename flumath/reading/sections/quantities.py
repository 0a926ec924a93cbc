"""The names of quantities in a formula, checked against the model before anything is derived."""

from collections.abc import Collection

from sympy import Symbol

from flumath.errors import SpecError
from flumath.model.claims import EQUILIBRIA, FUNCTIONS, OF_EQUILIBRIUM, ORIGIN, OTHER_QUANTITIES, PREDICATES
from flumath.model.spec import Spec
from flumath.reading.formulas.names import Vocabulary, suggestion
from flumath.reading.formulas.parser import single
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, scalar
from flumath.syntax.meaning import FUNCTIONS as MATHEMATICAL
from flumath.syntax.tree import Call, Comparison, Conjunction, Name, Node, Number, walk
from flumath.syntax.typed import typed

_OF_A_STATE = ("adjoint", "transversality", "boundary", "invasion", "type_reproduction")
_OF_A_PARAMETER = {"threshold": 0, "sensitivity": 1, "increases": 1, "decreases": 1}
_OF_A_CONTROL = ("switching", "stationary", "optimal")
_OF_A_WHOLE_NUMBER = ("series", "factor", "coefficient")
_NEEDS_CONTROL = ("hamiltonian", "optimal_cost", "adjoint", "transversality", *_OF_A_CONTROL)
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
    reader.vocabulary.whole.update((*EQUILIBRIA, *OTHER_QUANTITIES, ORIGIN, *_more_names(spec), *extra))
    calls = [name for name in (*FUNCTIONS, *PREDICATES) if name not in reader.vocabulary.known]
    return reader.syntax(entry, claim=True, calls=[*calls, "sensitivity", "threshold"])


def _more_names(spec: Spec) -> list[str]:
    """Those of the control problem; time, where the model has it; and N, the total population."""
    control = spec.experiments.control
    symbols = (*control.adjoints, *control.running.free_symbols) if control else ()
    return ["N", *["t"] * bool(spec.model.time), *sorted(x.name for x in symbols)]


def is_known(reader: Reader, name: str, spec: Spec) -> bool:
    whole, _, part = name.partition(".")
    if whole in EQUILIBRIA and part and name not in OTHER_QUANTITIES:
        return (
            part in OF_EQUILIBRIUM
            or Symbol(part) in (*spec.model.states, *spec.model.definitions)
            or part == "N"
        )
    return name in reader.vocabulary.known or name in (
        *EQUILIBRIA,
        *OTHER_QUANTITIES,
        ORIGIN,
        *_more_names(spec),
    )


def check_names(reader: Reader, entry: Entry, node: Node, spec: Spec, free: Collection[str] = ()) -> None:
    """`free` are names that the claim itself brings in."""
    for part in walk(node):
        name = part.name if isinstance(part, Name) else part.function if isinstance(part, Call) else ""
        if name in _NEEDS_CONTROL and name not in reader.vocabulary.known and not spec.experiments.control:
            raise reader.error(entry, f"`{name}` needs a `control` section", "see docs/numerics.md", at=name)
        if isinstance(part, Name) and name not in free and not is_known(reader, name, spec):
            raise _unknown(reader, entry, name, spec, node)
        if isinstance(part, Call) and name in PREDICATES:
            raise reader.error(
                entry, f"`{name}(...)` is a statement, not a quantity", "put it under `holds`", at=name
            )
        if isinstance(part, Call) and name not in MATHEMATICAL and name != "pi":
            check_call(reader, entry, part, spec, free)


def _unknown(reader: Reader, entry: Entry, name: str, spec: Spec, node: Node) -> SpecError:
    whole, _, part = name.partition(".")
    if name in _MISNOMERS and node == Name(name):
        return reader.error(entry, f"`{name}` is not a quantity", f"write `{_MISNOMERS[name]}`", at=name)
    if not part:
        return reader.unknown(entry, name, (*EQUILIBRIA, *OTHER_QUANTITIES, *FUNCTIONS, *PREDICATES))
    parts = [*(x.name for x in (*spec.model.states, *spec.model.definitions)), *OF_EQUILIBRIUM]
    names = [*OTHER_QUANTITIES, *(f"{where}.{x}" for where in EQUILIBRIA for x in parts)]
    own = [x for x in names if x.startswith(whole + ".")]
    hint = suggestion(name, names) if not own else suggestion(part, [x.partition(".")[2] for x in own])
    hint = hint or (f"choose from {', '.join(own[:12])}" if own else "docs/claims.md lists the quantities")
    return reader.error(entry, f"`{name}` is not a quantity", hint, at=name)


def check_call(reader: Reader, entry: Entry, call: Call, spec: Spec, free: Collection[str] = ()) -> None:
    name, arguments, model = call.function, call.arguments, spec.model
    example, least, most = {**FUNCTIONS, **PREDICATES}[name]

    def fault(cause: str, at: str = name) -> SpecError:
        return reader.error(entry, cause, f"write it as in {example}", at=at)

    if not least <= len(arguments) <= most:
        raise fault(f"`{name}` does not take {len(arguments)} argument{'s' * (len(arguments) != 1)}")
    for argument in (x for x in arguments if isinstance(x, Name) and x.name not in free):
        if not is_known(reader, argument.name, spec):
            raise _unknown(reader, entry, argument.name, spec, call)
    given = [Symbol(x.name) if isinstance(x, Name) else None for x in arguments]
    for text, symbol in zip(map(typed, arguments), given, strict=True):
        if text in free:
            continue
        if name in _OF_A_STATE and symbol not in model.states:
            raise fault(f"`{text}` is not a state", text)
        if (
            name in _OF_A_CONTROL
            and spec.experiments.control
            and symbol not in spec.experiments.control.bounds
        ):
            raise fault(f"`{text}` is not a control", text)
    text = typed(arguments[_OF_A_PARAMETER[name]]) if name in _OF_A_PARAMETER else ""
    is_parameter = text in reader.vocabulary.known and Symbol(text) not in (*model.states, *model.definitions)
    if text and text not in free and not is_parameter:
        raise fault(f"`{text}` is not a parameter", text)
    last = arguments[-1]
    if (
        name in _OF_A_WHOLE_NUMBER
        and typed(last) not in free
        and not (isinstance(last, Number) and last.value.denominator == 1)
    ):
        raise fault(f"`{typed(last)}` is not a whole number", typed(last))
