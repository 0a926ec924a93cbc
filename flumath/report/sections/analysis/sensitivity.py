"""Normalised sensitivity indices: of R0, with formulas, and of the endemic equilibrium."""

import math
from collections.abc import Mapping
from typing import Any

from sympy import Expr, Symbol

from flumath.algebra.tidy import size
from flumath.analysis.equilibria.at_values import steady_states
from flumath.analysis.equilibria.general import equilibria
from flumath.analysis.next_generation.reproduction import Reproduction, reproduction_number
from flumath.analysis.sensitivity import sensitivity_formula, sensitivity_values
from flumath.interpretation.disease_free import complete, disease_free
from flumath.interpretation.infected import infected
from flumath.model.prose import listed
from flumath.model.system import R0
from flumath.report.document import Block, Math, Ref, Section, Table
from flumath.report.sections.analysis.equilibria import by_name
from flumath.report.sections.analysis.explorer import explorer
from flumath.report.sections.analysis.reproduction import group_name
from flumath.report.sections.common import MOST_ROWS, is_readable, named, spreadsheet
from flumath.report.sections.shorthand import in_free_state, with_parts_named
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional

_MOST_COLUMNS, _MOST_SLIDERS = 10, 16


def sensitivity_section(study: Study) -> Section:
    w, result = Writer(study), optional(reproduction_number, study)
    values = (optional(sensitivity_values, study, R0, study.values) if result else None) or {}
    blocks = [
        *(_of_r0(study, w, result, values) if result else ()),
        *_of_endemic_states(study),
        *_endemic_formulas(study),
    ]
    if not blocks:
        raise NotApplicable("there is no index to give")
    opening = (
        w.say("The normalised sensitivity index of a quantity $Q$ to a parameter $p$ is"),
        w.display((r"\Upsilon_{p}^{Q}", "=", r"\frac{p}{Q} \, \frac{\partial Q}{\partial p}")),
        w.say("the relative change in $Q$ per small relative change in $p$."),
    )
    numbers = tuple((f"sensitivity.{x.name}", _index(value)) for x, value in values.items())
    strongest = sorted((x for x in values if abs(values[x]) > 1e-4), key=lambda x: -round(abs(values[x]), 9))[
        :4
    ]
    largest = listed((x, " (", _index(values[x], 2), ")") for x in strongest)
    gist = (w.text(R0, " has its largest sensitivity indices for ", *largest, "."),) if largest else ()
    return Section("Sensitivity", (*opening, *blocks), numbers, gist)


def _index(value: float, places: int = 4) -> Math:
    if not math.isfinite(value):
        return Math(r"\text{undefined}")
    text = f"{value:+.{places}f}"
    return Math(text if float(text) else "0" if abs(value) < 1e-12 else f"{0:.{places}f}")


def _of_r0(study: Study, w: Writer, result: Reproduction, values: Mapping[Symbol, float]) -> list[Block]:
    present, implicit = {*result.formula.free_symbols, *values}, disease_free(study).implicit
    weights = {x: round(abs(value), 9) for x, value in values.items() if math.isfinite(value)}
    ranked = sorted((x for x in study.model.parameters if x in present), key=lambda x: -weights.get(x, 0))
    if not ranked:
        return []
    shown = ranked if len(ranked) <= MOST_ROWS else ranked[: MOST_ROWS // 2]
    columns, parts = _formulas(study, w, result, shown) if shown == ranked else ({}, [])
    if values:
        columns["Value"] = [_index(values.get(x, 0)) for x in shown]
    if not columns:
        return [w.say("Those of $R0$ have no short formulas. Values for the parameters would give numbers.")]
    order = ", largest first." if shown == ranked else f": the {len(shown)} largest of {len(ranked)}."
    caption = (
        ("The indices of ", R0, order if values else "."),
        " A maximum has the indices of whichever number is the greatest." * (result.form == "maximum"),
    )
    rows, align = zip(shown, *columns.values(), strict=True), "l" * len(columns) + "r" * bool(values)
    absent = [] if implicit else [x for x in study.model.parameters if x not in present]
    blocks: list[Block] = [
        w.say(
            "{} gives those of $R0${}{}",
            Ref("Table", "sensitivity"),
            (", which does not depend on ", named(w, absent, " or ")) * bool(absent),
            ". In the table" if parts else ".",
        ),
        w.packed(*parts),
        w.table(["Parameter", *columns], rows, caption, align, "sensitivity"),
    ]
    if values and shown != ranked:
        listing = [("parameter", "index"), *((x.name, values.get(x, 0.0)) for x in ranked)]
        blocks.append(spreadsheet("sensitivity.csv", "Every index is in", listing))
    if values and not implicit:
        point = complete(study, study.values)
        blocks += explorer(study, w.math(R0), result.formula, point, ranked[:_MOST_SLIDERS])
    return blocks


def _formulas(
    study: Study, w: Writer, result: Reproduction, parameters: list[Symbol]
) -> tuple[dict[Any, list[Any]], list[Any]]:
    """A column for R0, or one for each number of which it is the greatest; and the parts that they name."""
    quantities: dict[Any, Expr] = {"Index": R0}
    if 1 < len(result.blocks) <= 3:
        quantities = {("Index of ", group_name(i)): group.formula for i, group in enumerate(result.blocks)}
    whole = {result.formula: R0} if result.formula.is_Add else {}
    found = {
        (head, x): w.shorten(in_free_state(study, formula.xreplace(whole)))
        for head, quantity in quantities.items()
        for x in parameters
        if (formula := optional(sensitivity_formula, study, quantity, x)) is not None
        if is_readable(formula, limit=300)
    }
    formulas, parts = with_parts_named(study, list(found.values()), "DGHPW")
    cells = {
        at: formula for at, formula in zip(found, formulas, strict=True) if is_readable(formula, limit=70)
    }
    if len(cells) <= 0.7 * len(parameters) * len(quantities):
        return {}, []
    return {
        head: [cells.get((head, x), "too long to print") for x in parameters] for head in quantities
    }, parts


def _of_endemic_states(study: Study) -> list[Block]:
    steady, w = optional(steady_states, study, study.values), Writer(study, star="*")
    blocks: list[Table] = []
    if not steady or len(study.model.states) > _MOST_COLUMNS:
        return []
    with_infection = [(name, s) for name, s in by_name(steady.states).items() if s.kind != "disease-free"]
    for name, state in [(name, s) for name, s in with_infection if s.kind == "endemic" or s.stable][:3]:
        present = [x for x, value in state.values.items() if value != 0]
        indices = {
            x: found
            for x in present
            if (found := optional(sensitivity_values, study, x, study.values, state))
        }
        rows = [[p, *(_index(found.get(p, 0)) for found in indices.values())] for p in study.model.parameters]
        if indices and len(rows) <= 2 * MOST_ROWS:
            caption = (
                f"The indices of the equilibrium ‘{name}’ at the given values."
                if name[-1].isdigit()
                else f"The indices of the {name} equilibrium at the given values."
            )
            blocks.append(w.table(["", *indices], rows, caption, "l" + "r" * len(indices), f"indices-{name}"))
    tables = listed(Ref("Table", table.name) for table in blocks)
    noun = "equilibria" if blocks[1:] else "equilibrium"
    return [w.say("The indices of the {} with infection are in {}.", noun, tables), *blocks] if blocks else []


def _endemic_formulas(study: Study) -> list[Block]:
    """For the infected component with the shortest formula, if all its indices are short."""
    found, w = optional(equilibria, study), Writer(study, star="*")
    branches = [branch for branch in (found.branches if found else ()) if branch.kind == "endemic"]
    if len(branches) != 1 or branches[0].unknown or len(study.model.parameters) > _MOST_SLIDERS:
        return []
    formulas = branches[0].formulas
    x = min(infected(study), key=lambda x: size(formulas[x]))
    lines = []
    for p in (p for p in study.model.parameters if p in formulas[x].free_symbols):
        index = optional(sensitivity_formula, study, x, p, True)
        if index is None or not is_readable(index := w.shorten(index), limit=24):
            return []
        lines.append((rf"\Upsilon_{{{w.tex(p)}}}^{{{w.tex(x)}}}", "=", index))
    return [w.say("In closed form, the indices of {} at the endemic equilibrium are", x), w.packed(*lines)]
