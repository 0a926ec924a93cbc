"""The model: its equations, diagram, parameters and what is assumed."""

from collections.abc import Sequence
from typing import Any

from sympy import Expr, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.interpretation.infected import infected
from flumath.model.prose import listed
from flumath.model.spec import Parameter
from flumath.report.document import Abbreviations, Block, Ref, Section, with_code
from flumath.report.sections.common import MOST_ROWS, ends, equations, named, spreadsheet
from flumath.report.sections.overview.flow_diagram import flow_diagram
from flumath.report.typed import typed_tex
from flumath.report.writer import Writer
from flumath.study.steps import Study, optional

_MOST_PARAMETERS = 2 * MOST_ROWS


def model_section(study: Study) -> Section:
    model, spec, w = study.model, study.spec, Writer(study, abbreviate=False)

    def line(name: Symbol) -> tuple[Any, ...]:
        left = w.rate(name) if name in model.equations else name
        if name in spec.typed:
            return left, "=", typed_tex(spec.typed[name], name=lambda x: w.tex(Symbol(x)))
        return left, "=", model.equations[name] if name in model.equations else model.definitions[name]

    size = "" if len(model.states) <= MOST_ROWS else f" has {len(model.states)} states. It"
    blocks: list[Block] = [
        w.paragraph(f"The model{size} is"),
        equations(w, model.states, line, "model"),
    ]
    used = {x for rate in model.equations.values() for x in symbols_of(rate)}
    for name in reversed(list(model.definitions)):
        used |= symbols_of(model.definitions[name]) if name in used else set()
    for lead, in_equations in (("where", True), ("These names are used too:", False)):
        if names := [name for name in model.definitions if (name in used) == in_equations]:
            shown = w.packed(*map(line, names)) if len(names) <= 12 else equations(w, names, line, most=8)
            blocks += [w.paragraph(lead), shown]
    diagram, table = flow_diagram(study), _parameters(study, w)
    blocks += [
        w.paragraph(_infected(study, w), _assumed(study, w)),
        Abbreviations(),
        *_pointers(w, diagram, table),
    ]
    blocks += [*diagram, *table]
    if spec.notes:
        notes = map(with_code, spec.notes)
        blocks += [w.paragraph("Notes on how the model was read:"), w.items(ends(list(notes), ("…",)))]
    values = tuple((x.name, w.number(value, 10)) for x, value in study.values.items())
    return Section("The model", tuple(blocks), values)


def _pointers(w: Writer, diagram: Sequence[Block], table: Sequence[Block]) -> list[Block]:
    flows = (Ref("Figure", "flow-diagram"), " shows the flows") * bool(diagram)
    values = (Ref("Table", "parameters"), " lists the parameters") * bool(table)
    return [w.paragraph(*listed(filter(None, (flows, values))), ".")] if diagram or table else []


def _infected(study: Study, w: Writer) -> tuple[Any, ...]:
    states = optional(infected, study)
    if not states:
        return ()
    inferred = ", as inferred from the equations" * (study.model.infected is None)
    return "The infected state", "s are " if states[1:] else " is ", named(w, states), f"{inferred}. "


def _assumed(study: Study, w: Writer) -> tuple[Any, ...]:
    region, parameters = study.model.region, study.model.parameters
    if not parameters:
        return ()
    fractions, signed = ([x for x in parameters if x in kind] for kind in (region.fractions, region.signed))
    parts: list[Any] = ["Every parameter is taken to be positive"]
    if signed:
        parts += [" but ", named(w, signed), ", which may have either sign"]
    if fractions:
        verb = "lie" if fractions[1:] else "lies"
        parts += [", and ", named(w, fractions), f" {verb} between 0 and\u00a01"]
    parts.append(".")
    if inferred := study.spec.inferred_fractions:
        which = (
            (" That bound is",)
            if {*inferred} == {*fractions}
            else (" For ", named(w, inferred), " that bound is")
        )
        parts += [which, " inferred from terms such as ", 1 - inferred[0], " in the equations."]
    if region.constraints:
        parts += [" It is also assumed that ", listed(region.constraints), "."]
    return tuple(parts)


def _value(w: Writer, value: Expr | None) -> Any:
    """Exactly, with the decimal beside a fraction."""
    if value is None:
        return ""
    exact = w.tex(value)
    if value.is_Rational and r"\frac" not in exact:
        return w.math(exact)
    if not value.is_Rational or max(abs(value.p), value.q) >= 10**6:
        return w.math(r"\approx", float(value))
    if float(f"{float(value):.6g}") == float(value):
        return float(value)
    return w.math(f"{value.p}/{value.q}", r"\approx", float(value))


def _parameters(study: Study, w: Writer) -> list[Block]:
    declared, values = study.spec.parameters, study.values
    names = list(dict.fromkeys([*declared, *study.model.parameters]))
    about = [declared.get(x) for x in names]
    columns: dict[str, list[Any]] = {
        "Parameter": list(names),
        "Meaning": [p.description if p else "" for p in about],
        "Value": [values.get(x) for x in names],
        "Unit": [p.unit if p else "" for p in about],
        "Range": [
            w.math("[", float(p.range[0]), ",", float(p.range[1]), "]") if p and p.range else ""
            for p in about
        ],
    }
    columns = {head: cells for head, cells in columns.items() if any(c not in (None, "") for c in cells)}
    if len(columns) < 2:
        return []
    rows = []
    for i in ends(range(len(names)), -1, _MOST_PARAMETERS):
        row = {head: cells[i] for head, cells in columns.items()}
        if "Value" in row:
            row["Value"] = (_value(w, row["Value"]), " (chosen)" * (about[i] or Parameter()).chosen)
        rows.append(list(row.values()) if i >= 0 else [w.math(r"\vdots")] + [""] * (len(row) - 1))
    changed = [x for x in names if values.get(x) != study.spec.values.get(x)]
    caption = (
        "The parameters.",
        " A chosen value is not given by the source." * any(p.chosen for p in declared.values()),
        (" For this report the spec's values of ", named(w, changed), " were changed.") if changed else (),
    )
    abreast = 1 if "Meaning" in columns or len(columns) > 2 else min(3, 1 + len(rows) // 5)
    height = -(-len(rows) // abreast)
    rows += [[""] * len(columns)] * (abreast * height - len(rows))
    folded = [[cell for row in rows[i::height] for cell in row] for i in range(height)]
    blocks: list[Block] = [w.table([*columns] * abreast, folded, caption, name="parameters")]
    if len(names) > _MOST_PARAMETERS:
        listing = [
            (x.name, float(values[x]) if x in values else "", p.description if p else "")
            for x, p in zip(names, about, strict=True)
        ]
        lead = f"All {len(names)} parameters are in"
        blocks.append(spreadsheet("parameters.csv", lead, [("name", "value", "description"), *listing]))
    return blocks
