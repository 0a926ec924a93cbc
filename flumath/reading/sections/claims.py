"""The `claims` section: what a paper states, and its tables."""

import re
from collections.abc import Iterator
from dataclasses import replace

from sympy import Symbol

from flumath.algebra.point import Point
from flumath.model.claims import Claim
from flumath.model.spec import Spec
from flumath.reading.formulas.keys import name_of
from flumath.reading.formulas.parser import single
from flumath.reading.sections.quantities import (
    check_names,
    check_predicate,
    is_known,
    read_quantity,
    read_syntax,
)
from flumath.reading.sections.reader import Reader
from flumath.reading.sections.values import changes, evaluated
from flumath.reading.text.entries import Entry, Scalar, Table
from flumath.registry.quantities import PREDICATES, QUANTITIES
from flumath.syntax.meaning import to_sympy
from flumath.syntax.tree import Call, Comparison, Conjunction, Name, Node, Vector, names_in, replace_names
from flumath.syntax.typed import typed

KEYS = ("id", "where", "note", "of", "stated", "holds", "if", "scenario", "at", "states", "for")
MAX_CLAIMS = 5000  # cells of tables included
_DIRECTION = re.compile(
    r"(?P<of>.+?)\s+(?:(?P<up>rises|increases|grows)|falls|decreases|declines)\s+(?:with|as|in|when)\s+"
    r"(?P<by>\S+)(?:\s+(?:rises|increases|grows|(?P<down>falls|decreases|declines)))?\.?"
)
_ANY = "x'"  # stands for a table's row in `sensitivity(R0)`; no name of a spec has a prime in it


def read_claims(reader: Reader, entry: Entry, spec: Spec) -> tuple[Claim, ...]:
    claims: dict[str, Claim] = {}
    count = 0
    for number, item in enumerate(reader.items(entry), 1):
        with reader.attempt(item):
            fields = reader.fields(item, KEYS, "a claim")
            claim = _claim(reader, item, fields, spec, f"claim-{number}")
            if claim.id in claims:
                raise reader.error(
                    fields.get("id", item), f"the id `{claim.id}` is repeated", "give each claim its own"
                )
            claims[claim.id] = claim
            count += max(len(claim.cells), 1)
        if count > MAX_CLAIMS:
            raise reader.error(item, f"the spec has more than {MAX_CLAIMS} claims and cells", "split it")
    return tuple(claims.values())


def _claim(reader: Reader, item: Entry, fields: dict[str, Entry], spec: Spec, default_id: str) -> Claim:
    id_, where, note = (reader.text(fields[key]) if key in fields else "" for key in KEYS[:3])
    own = frozenset(name for name in QUANTITIES if name in reader.vocabulary.known)
    claim = _with_values(reader, Claim(id_ or default_id, where, note, own=own), fields, spec)
    if "if" in fields:
        claim = replace(claim, condition=_condition(reader, fields["if"], spec))
    if "states" in fields:
        claim = replace(claim, states=tuple(reader.symbols(fields["states"], spec.model.states, "a state")))
    if "holds" in fields:
        if extra := next((key for key in ("of", "stated", "for") if key in fields), None):
            raise reader.error(
                fields[extra], f"a claim with `holds` takes no `{extra}`", "make two claims of it"
            )
        return _statement(reader, claim, fields["holds"], spec)
    if missing := [key for key in ("of", "stated") if key not in fields]:
        hint = "give `of` and `stated`, as in {of: R0, stated: beta/gamma}; or `holds`"
        raise reader.error(item, f"this claim has no `{missing[0]}`", hint)
    if isinstance(fields["stated"], Table) and not _is_braced(fields["stated"]):
        return _table(reader, claim, fields, spec)
    if "for" in fields:
        raise reader.error(fields["for"], "`for` belongs to a table", "give `stated` as a mapping of rows")
    of = read_quantity(reader, fields["of"], spec)
    return replace(claim, of=of, stated=_stated(reader, fields["stated"], of, spec))


def _is_braced(entry: Table) -> bool:
    """`{a + b}` is a formula, although YAML reads it as a mapping."""
    return len(entry.pairs) == 1 and isinstance(entry.pairs[0][1], Scalar) and not entry.pairs[0][1].text


def _with_values(reader: Reader, claim: Claim, fields: dict[str, Entry], spec: Spec) -> Claim:
    if "scenario" in fields:
        name = reader.choice(fields["scenario"], ["base", *spec.scenarios], "a scenario")
        claim = _changed(replace(claim, scenario=name), spec.scenarios.get(name, spec.values), (), spec)
    return _at(reader, claim, fields["at"], spec) if "at" in fields else claim


def _at(reader: Reader, claim: Claim, entry: Entry, spec: Spec) -> Claim:
    named = [
        reader.vocabulary.spelled(name)
        for key, _ in reader.pairs(entry, "`at`")
        for name, _ in reader.members(key)
    ]
    values = evaluated(reader, spec, changes(reader, entry, spec), entry)
    return _changed(claim, values, tuple(map(Symbol, named)), spec)


def _changed(claim: Claim, values: Point, named: tuple[Symbol, ...], spec: Spec) -> Claim:
    changes = claim.changes | {x: v for x, v in values.items() if x in named or spec.values.get(x) != v}
    return replace(claim, values=spec.values | changes, changes=changes)


def _condition(reader: Reader, entry: Entry, spec: Spec) -> Node:
    node = read_syntax(reader, entry, spec)
    parts = _parts(node)
    if not all(isinstance(part, Comparison) for part in parts):
        raise reader.error(entry, "`if` takes comparisons", "write it as in R0 > 1 and b > mu")
    check_names(reader, entry, node, spec)
    return Conjunction(parts)


def _parts(node: Node) -> tuple[Node, ...]:
    items = node.parts if isinstance(node, Conjunction) else node.items if isinstance(node, Vector) else None
    return (node,) if items is None else tuple(part for item in items for part in _parts(item))


def _statement(reader: Reader, claim: Claim, entry: Entry, spec: Spec) -> Claim:
    text = entry.text.strip() if isinstance(entry, Scalar) else ""
    offset = entry.text.find(text) if isinstance(entry, Scalar) else 0
    negation = re.match(r"not\s+", text) if "not" not in reader.vocabulary.known else None
    if isinstance(entry, Scalar) and (words := _DIRECTION.fullmatch(text)):
        of, by = (entry.part(offset + words.start(key), offset + words.end(key)) for key in ("of", "by"))
        function = "increases" if bool(words["up"]) != bool(words["down"]) else "decreases"
        node: Node = Call(function, tuple(single(read_syntax(reader, x, spec)) for x in (of, by)))
    else:
        rest = (
            entry.part(offset + negation.end(), len(entry.text))
            if negation and isinstance(entry, Scalar)
            else entry
        )
        node = read_syntax(reader, rest, spec)
    parts = _parts(node)
    for part in parts:
        if isinstance(part, Comparison):
            check_names(reader, entry, part, spec)
        elif isinstance(part, Call) and part.function in PREDICATES:
            check_predicate(reader, entry, part, spec)
        else:
            check_names(reader, entry, part, spec)
            hint = f"write a comparison, or one of {', '.join(PREDICATES)}, as in stable(endemic)"
            raise reader.error(entry, f"`{typed(part)}` is no statement", hint)
    if negation and not (len(parts) == 1 and isinstance(parts[0], Call) and len(parts[0].arguments) == 1):
        raise reader.error(
            entry, "`not` applies to one statement about an equilibrium", "write it as in not exists(endemic)"
        )
    return replace(claim, holds=Conjunction(parts) if len(parts) > 1 else parts[0], negated=bool(negation))


def _stated(reader: Reader, entry: Entry, of: Node, spec: Spec) -> Node:
    node = read_syntax(reader, entry, spec)
    name = of.name.rpartition(".")[2] if isinstance(of, Name) else of.function if isinstance(of, Call) else ""
    unknown = [x for x in names_in(node) if not is_known(reader, x, spec)]
    if name in ("characteristic", "polynomial", "factor"):
        check_names(reader, entry, node, spec, free=[x for x in unknown if "." not in x][:1])
        if isinstance(node, Conjunction) or (isinstance(node, Comparison) and node.relation != "="):
            raise reader.error(entry, "a polynomial is needed here", "write it alone, or with = 0 after it")
        return single(node)
    if isinstance(node, Comparison) and node.relation == "=" and isinstance(node.left, Name):
        node = node.right  # R0 = ...
    check_names(reader, entry, node, spec, free=("i", "j") if name == "eigenvalues" else ())
    if isinstance(node, Comparison | Conjunction):
        raise reader.error(
            entry, "a formula is needed here, not a comparison", "state a comparison under `holds`"
        )
    if all(name in reader.vocabulary.known or name == "R0" for name in names_in(node)):
        with reader.attempt(entry):
            to_sympy(node, lambda leaf: Symbol(typed(leaf)))
    return single(node)


def _table(reader: Reader, claim: Claim, fields: dict[str, Entry], spec: Spec) -> Claim:
    """Read a table. Its rows are a parameter's values, stand-ins for a name, scenarios, or states."""
    variable = reader.text(fields["for"]) if "for" in fields else ""
    variable = reader.vocabulary.spelled(name_of(variable) or variable)
    whole = single(read_syntax(reader, fields["of"], spec, [variable]))
    whole = Name("R0") if whole == Name("R_0") and "R_0" not in reader.vocabulary.states else whole
    rows = reader.pairs(fields["stated"], "`stated`")
    if isinstance(whole, Call) and whole.function == "sensitivity" and len(whole.arguments) == 1:
        whole, variable = Call(whole.function, (*whole.arguments, Name(_ANY))), _ANY
    is_placeholder = bool(variable) and variable not in reader.vocabulary.known
    check_names(reader, fields["of"], whole, spec, free=[variable] if is_placeholder else [])
    if is_placeholder and variable not in names_in(whole):
        raise reader.unknown(fields["for"], variable)
    if not variable and not any(key.text in ("base", *spec.scenarios) for key, _ in rows):
        states = tuple(reader.symbol(key, spec.model.states, "a state or a scenario") for key, _ in rows)
        stated = Vector(tuple(_stated(reader, value, whole, spec) for _, value in rows))
        return replace(claim, of=whole, stated=stated, states=states)
    columns = whole.items if isinstance(whole, Vector) else (whole,)

    def cells(key: Scalar, row: Entry) -> Iterator[Claim]:
        base, label, quantities = claim, key.text, columns
        if is_placeholder:
            thing = single(read_syntax(reader, key, spec))
            quantities = tuple(replace_names(column, {variable: thing}) for column in columns)
            for quantity in quantities:
                check_names(reader, key, quantity, spec)
        elif variable:
            change = Table(key.source, key.start, key.end, ((reader.scalar(fields["for"]), key),))
            base, label = _at(reader, claim, change, spec), f"{variable} = {key.text}"
        else:
            base = _with_values(reader, claim, {"scenario": key}, spec)
        entries = reader.items(row) if len(columns) > 1 else [row]
        if len(entries) != len(columns):
            hint = "put each vector in brackets of its own, and write - for an empty cell"
            raise reader.error(row, f"this row has {len(entries)} cells for {len(columns)} columns", hint)
        for quantity, entry in zip(quantities, entries, strict=True):
            if not isinstance(entry, Scalar) or entry.text.strip() not in ("", "-"):
                name = typed(quantity) if is_placeholder else f"{typed(quantity)} at {label}"
                name = label if len(columns) == 1 else name
                yield replace(base, id=name, of=quantity, stated=_stated(reader, entry, quantity, spec))

    found: list[Claim] = []
    for key, row in rows:
        with reader.attempt(key):
            found += cells(key, row)
    if not found:
        raise reader.error(fields["stated"], "this table has no cell that can be read")
    return replace(claim, cells=tuple(found))
