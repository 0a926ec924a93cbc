"""The admissible values: `fractions`, `assume`, and what the formulas and the values imply."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from sympy import Add, Expr, Symbol

from flumath.algebra.printing import text
from flumath.algebra.region import Inequality, Region
from flumath.model.spec import Spec
from flumath.reading.formulas.keys import name_of
from flumath.reading.sections.reader import Reader
from flumath.reading.sections.values import BASE, breaches, sign_of
from flumath.reading.text.entries import Entry
from flumath.syntax.meaning import to_inequalities
from flumath.syntax.tree import Name, Number, Sum, names_in, walk


def with_region(reader: Reader, sections: Mapping[str, Entry], spec: Spec) -> Spec:
    vocabulary = reader.vocabulary
    others = (x for x in vocabulary.known if x not in vocabulary.states and x not in vocabulary.definitions)
    parameters = {name: Symbol(name) for name in others}
    declared: list[Symbol] = []
    if "fractions" in sections:
        with reader.attempt():
            declared = reader.symbols(sections["fractions"], parameters.values(), "a parameter")
    constraints: list[Inequality] = []
    for item in reader.items(sections["assume"]) if "assume" in sections else ():
        with reader.attempt(item):
            constraints += _assumed(reader, item, spec)

    points = {BASE: spec.values, **spec.scenarios}
    seen: dict[Symbol, list[Expr]] = {x: list(about.range or ()) for x, about in spec.parameters.items()}
    for symbol, value in (pair for point in points.values() for pair in point.items()):
        seen.setdefault(symbol, []).append(value)
    signed = [x for x, values in seen.items() if x not in declared and -1 in map(sign_of, values)]
    for symbol in signed:
        reader.note(f"{symbol} has a negative value, so it is not assumed to be positive.")
    signed += [-c.expression for c in constraints if (-c.expression).is_Symbol]

    inferred: dict[Symbol, None] = {}
    for shares in _complements(spec, parameters):
        fitting = [
            x for x in shares if x not in signed and all(sign_of(1 - v) != -1 for v in seen.get(x, ()))
        ]
        inferred |= dict.fromkeys(x for x in fitting if x not in declared)
        rest = Inequality(1 - Add(*shares))
        if len(shares) > 1 and fitting == shares and rest not in constraints:
            valued = (point for point in points.values() if all(x in point for x in shares))
            if all(rest.holds_at(point) for point in valued):
                constraints.append(rest)
                reader.note(f"{text(rest.expression)} is assumed to be positive.")

    region = Region(frozenset((*declared, *inferred)), frozenset(signed), tuple(dict.fromkeys(constraints)))
    spec = replace(spec, model=replace(spec.model, region=region), inferred_fractions=tuple(inferred))
    own = breaches(spec, spec.values) if declared or constraints else []
    for name, point in points.items() if declared or constraints else ():
        whose = "The values" if name == BASE else f"The values of the scenario {name}"
        for clause in own if name == BASE else (x for x in breaches(spec, point) if x not in own):
            reader.note(f"{whose} break an assumption, so the theorems do not apply to them: {clause}.")
    return spec


def _assumed(reader: Reader, entry: Entry, spec: Spec) -> list[Inequality]:
    vocabulary, found = reader.vocabulary, []
    words = re.findall(r"\\?\w+(?:\{[^}]*\}|\[[^\]]*\])?", reader.scalar(entry, "an inequality").text)
    for binding in vocabulary.indices.bindings(*filter(None, map(name_of, words))):
        node = reader.syntax(entry, binding=binding)
        for name in names_in(node):
            if name not in vocabulary.known:
                raise reader.unknown(entry, name)
        for inequality in to_inequalities(node):
            expression = spec.model.write_out(inequality.expression)
            if any(x.name in vocabulary.states for x in expression.free_symbols):
                raise reader.error(entry, "an assumption is about parameters, and this holds a state")
            if expression.free_symbols:
                found.append(replace(inequality, expression=expression))
            elif not Inequality(expression, inequality.strict).holds_at(spec.values):
                raise reader.error(entry, "this assumption can never hold")
    return found


def _complements(spec: Spec, parameters: Mapping[str, Symbol]) -> Iterable[list[Symbol]]:
    """The parameters of each `1 - p` and `1 - p - q` on which the dynamics depend."""
    formulas = {x.name: node for x, node in spec.typed.items()}
    waiting = [x.name for x in spec.model.states]
    for name in waiting:
        for part in walk(formulas.pop(name)) if name in formulas else ():
            if isinstance(part, Name) and part.name in formulas and part.name not in parameters:
                waiting.append(part.name)
            elif isinstance(part, Sum) and len(part.terms) > 1:
                added = [term for sign, term in part.terms if sign > 0]
                taken = [term.name for sign, term in part.terms if sign < 0 and isinstance(term, Name)]
                if len(added) == 1 and isinstance(added[0], Number) and added[0].value == 1:
                    yield [parameters[x] for x in dict.fromkeys(taken) if x in parameters]
