"""The admissible values: `fractions`, `assume`, and the signs of the values."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sympy import Expr, Symbol

from flumath.algebra.region import Inequality, Region
from flumath.model.spec import Spec
from flumath.reading.formulas.keys import name_of
from flumath.reading.sections.reader import Reader
from flumath.reading.sections.values import BASE, breaches, sign_of
from flumath.reading.text.entries import Entry
from flumath.syntax.meaning import to_inequalities
from flumath.syntax.tree import names_in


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

    region = Region(frozenset(declared), frozenset(signed), tuple(dict.fromkeys(constraints)))
    spec = replace(spec, model=replace(spec.model, region=region))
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
