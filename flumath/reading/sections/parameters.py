"""The `parameters` section."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from sympy import Expr, Symbol

from flumath.algebra.point import Point
from flumath.model.spec import Parameter, Spec
from flumath.reading.formulas.dependencies import in_order
from flumath.reading.sections.families import Line
from flumath.reading.sections.reader import Reader
from flumath.reading.sections.values import BASE, Typed, evaluated, read_value, sign_of
from flumath.reading.text.entries import Entry, Items, Table, is_empty
from flumath.syntax.meaning import to_sympy
from flumath.syntax.tree import Number, names_in
from flumath.syntax.typed import typed

KEYS = ("value", "description", "range", "unit", "chosen")
_STAND_IN = Number(Fraction(1), "1")  # for a faulty value, so that those that use it are not reported too


def has_value(entry: Entry) -> bool:
    if isinstance(entry, Table):
        return any(key.text.lower() == "value" and not is_empty(value) for key, value in entry.pairs)
    return not is_empty(entry)


def with_values(reader: Reader, declared: Mapping[str, Line], section: Entry, spec: Spec) -> Spec:
    parameters: dict[Symbol, Parameter] = {}
    formulas: Typed = {}
    for name, (_, entry, binding) in declared.items():
        fields = {} if is_empty(entry) else {"value": entry}
        if isinstance(entry, Table):
            fields = reader.fields(entry, KEYS, "a parameter")
        if value := fields.get("value"):
            formulas[name] = (_STAND_IN, value)
            with reader.attempt():
                formulas[name] = (read_value(reader, value, binding), value)
        parameters[Symbol(name)] = Parameter()
        with reader.attempt():
            parameters[Symbol(name)] = Parameter(
                description=reader.text(fields["description"]) if "description" in fields else "",
                range=_range(reader, fields["range"]) if "range" in fields else None,
                unit=reader.text(fields["unit"]) if "unit" in fields else "",
                chosen="chosen" in fields and reader.flag(fields["chosen"]),
                text=typed(formulas[name][0]) if value else "",
            )
    values = evaluated(reader, spec, formulas, section)
    nodes = {x: formulas[x.name][0] for x in values}
    spec = replace(spec, parameters=parameters, values=values, typed_values={BASE: nodes})
    return replace(spec, model=replace(spec.model, ties=_dependent(spec)))


def with_idle_controls(reader: Reader, spec: Spec) -> Spec:
    """Where only controls lack a value, each rests at its lower bound outside the control problem."""
    bounds = spec.experiments.control.bounds if spec.experiments.control else {}
    idle = {u: low.xreplace(spec.values) for u, (low, _) in bounds.items() if u not in spec.values}
    valued = {*spec.values, *(u for u, low in idle.items() if low.is_Rational)}
    if not idle or not valued.issuperset(spec.model.parameters):
        return spec
    nodes = {u: Number(Fraction(low.p, low.q), str(low)) for u, low in idle.items()}
    settings = ", ".join(f"{u} = {float(low):g}" for u, low in idle.items())
    reader.note(f"Outside the control problem, a control with no value is at its lower bound: {settings}.")
    return replace(
        spec,
        values=Point(idle) | spec.values,
        scenarios={name: Point(idle) | point for name, point in spec.scenarios.items()},
        typed_values={**spec.typed_values, BASE: {**nodes, **spec.typed_values.get(BASE, {})}},
    )


def _range(reader: Reader, entry: Entry) -> tuple[Expr, Expr]:
    if not isinstance(entry, Items) or len(entry.items) != 2:
        raise reader.error(entry, "a range is a list of two numbers", "write [0.1, 0.5]")
    low, high = map(reader.number, entry.items)
    if sign_of(high - low) != 1:
        raise reader.error(entry, "the low end of a range must come first, and be less than the high end")
    return low, high


def _dependent(spec: Spec) -> dict[Symbol, Expr]:
    """The formulas of the values that refer to other parameters, each after those it uses."""
    own = {x.name: node for x, node in spec.typed_values[BASE].items() if names_in(node)}
    order = in_order(own | {x.name: spec.typed[x] for x in spec.model.definitions}, own)
    return {Symbol(name): spec.model.write_out(to_sympy(own[name])) for name in order if name in own}
