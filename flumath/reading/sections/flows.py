"""Flows, `S -> E: beta*S*I`: each is taken from one state's equation and added to another's."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sympy import Expr

from flumath.errors import FormulaError
from flumath.reading.formulas.keys import name_of
from flumath.reading.limits import MAX_PARTS
from flumath.reading.sections.families import Line
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, Scalar
from flumath.syntax.tree import Node, Sum, names_in

ARROW = re.compile(r"[-–—=]{1,4}>|[→⟶⇒]|\\to\b|\\(?:long)?rightarrow")
_OUTSIDE = ("", "0", "∅", "Ø", "\\emptyset", "\\varnothing")


class Flow(NamedTuple):
    source: str | None
    target: str | None
    line: Line


def flows_of(reader: Reader, key: Scalar, entry: Entry) -> Iterator[Flow]:
    ends = [end.strip() for end in ARROW.split(key.text)]
    names = [name_of(end) for end in ends if end not in _OUTSIDE]
    if len(ends) != 2 or not names or not all(names):
        raise reader.error(key, f"`{key.text}` is not a flow", "write `S -> E`, `-> S` or `S ->`")
    vocabulary = reader.vocabulary
    names = [name_of(end) if end not in _OUTSIDE else None for end in ends]
    try:
        for binding in vocabulary.indices.bindings(*filter(None, names)):
            source, target = (name and vocabulary.indices.member(name, binding) for name in names)
            vocabulary.allowance -= 1
            if vocabulary.allowance < 0:
                raise FormulaError(f"there are more than {MAX_PARTS} flows")
            if not all(name.isidentifier() for name in (source, target) if name):
                raise FormulaError("a subscript here is not a declared index")
            if source != target:
                yield Flow(source, target, Line(key, entry, binding))
            elif not binding:
                raise FormulaError("this flow ends where it starts")
    except FormulaError as fault:
        raise reader.error(key, fault.cause, fault.hint) from None


def with_flows(equations: Mapping[str, Node], rates: list[tuple[Flow, Node]]) -> dict[str, Node]:
    """The equations of the states that have flows, with those flows added and subtracted."""
    terms: dict[str, list[tuple[int, Node]]] = {}
    for flow, rate in rates:
        for sign, end in ((-1, flow.source), (1, flow.target)):
            if end and end not in terms:
                own = equations.get(end)
                terms[end] = [*own.terms] if isinstance(own, Sum) else [(1, own)] if own else []
            if end:
                terms[end].append((sign, rate))
    return {x: own[0][1] if len(own) == 1 and own[0][0] > 0 else Sum(tuple(own)) for x, own in terms.items()}


def check_whole(reader: Reader, rates: list[tuple[Flow, Node]], meanings: Mapping[str, Expr]) -> None:
    """Refuse a flow that does not depend on its source: it was probably typed as a rate per head."""
    inside = {name: {x.name for x in formula.free_symbols} for name, formula in meanings.items() if rates}
    for (source, _, line), rate in rates:
        names = names_in(rate)
        if source and source not in names and not any(source in inside.get(x, ()) for x in names):
            text = reader.text(line.entry)
            whole = f"({text})*{source}" if isinstance(rate, Sum) else f"{text}*{source}"
            hint = f"give the whole flow, {whole}; if it is whole, write it under `equations`"
            reader.record(reader.error(line.entry, f"this flow out of {source} does not depend on it", hint))
