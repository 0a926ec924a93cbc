"""Control thresholds: the critical value of each parameter."""

from typing import Any

from sympy import Add, Expr, Mul, S, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import to_float
from flumath.algebra.tidy import size
from flumath.analysis.critical_values import (
    Threshold,
    ThresholdValue,
    brief_threshold,
    control_parameters,
    threshold_at,
)
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.model.system import R0
from flumath.report.document import Block, Ref, Section
from flumath.report.notation import starred
from flumath.report.sections.common import is_readable, named, value_at
from flumath.report.sections.shorthand import in_free_state, with_parts_named
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional

MOST_FORMULAS = 4
LONGEST_FORMULA = 36  # symbols


def thresholds_section(study: Study) -> Section:
    w = Writer(study)
    parameters = optional(control_parameters, study) or ()
    general = [found for p in parameters if (found := brief_threshold(study, p))]
    blocks: list[Block] = []
    if shown := _chosen(w, study, general) if general else {}:
        formulas, parts = with_parts_named(study, list(shown.values()), "DGHPQ")
        sides = w.phrase(
            " Where a side is named, $R0$ is proved monotone in the parameter, so if the critical value is "
            "admissible, $R0 < 1$ can hold only on that side of it."
        ) * any(found.dies_out for found in shown)
        lines = [_line(w, *pair) for pair in zip(shown, formulas, strict=True)]
        blocks += [
            w.say("Solving $R0 = 1$ for one parameter gives its critical value.{}", sides),
            w.display(*lines, label="thresholds"),
            *w.where(parts),
        ]
    particular = [value for p in parameters if (value := optional(threshold_at, study, p, study.values))]
    unmet = [t for t in particular if not t.crossings and not (t.beyond is not None and t.beyond > 0)]
    if rows := [
        (t.parameter, value_at(study, t.parameter), *_outcome(w, t)) for t in particular if t not in unmet
    ]:
        header = ("Parameter", "Given value", w.phrase("Value for $R0 = 1$"), w.phrase("$R0 < 1$ holds"))
        caption = "The critical value of each parameter, with the others at their given values."
        blocks += [
            w.say(
                "{} gives, for each parameter alone, the value at which $R0 = 1$.", Ref("Table", "thresholds")
            ),
            w.table(header, rows, caption, "lrrl", "thresholds"),
        ]
    for complete, verb in ((True, " brings "), (False, " was found to bring ")):
        if names := [t.parameter for t in unmet if t.complete == complete]:
            opening = "With the others at their given values, no admissible value of "
            blocks.append(w.paragraph(opening, named(w, names, " or "), verb, R0, " to 1."))
    if not blocks:
        raise NotApplicable("no threshold was derived")
    return Section("Control thresholds", tuple(blocks))


def _chosen(w: Writer, study: Study, thresholds: list[Threshold]) -> dict[Threshold, Expr]:
    """A few: fractions, which are the usual controls (coverage, efficacy), and then the shortest."""
    reproduction, forms = reproduction_number(study).formula, {}
    for found in thresholds:
        if found.formula is not None:
            both = filter(None, (_unwound(reproduction, found.parameter), found.formula))
            forms[found] = min((w.shorten(in_free_state(study, x)) for x in both), key=size, default=S.Zero)
    short = [found for found, x in forms.items() if is_readable(x, limit=LONGEST_FORMULA)]
    short.sort(key=lambda found: (found.parameter not in study.model.region.fractions, size(forms[found])))
    return {found: forms[found] for found in short[:MOST_FORMULAS]}


def _unwound(formula: Expr, x: Symbol) -> Expr | None:
    """The root of `formula = 1` as a person finds it where x occurs once: by undoing one step at a time."""
    value = S.One
    while formula != x:
        inside = [part for part in formula.args if x in symbols_of(part)]
        if len(inside) != 1:
            return None
        rest = [part for part in formula.args if part is not inside[0]]
        if formula.is_Add:
            value -= Add(*rest)
        elif formula.is_Mul:
            value = Mul(value, *(1 / part for part in rest))
        elif formula.is_Pow and formula.exp in (-1, S.Half):
            value **= 1 / formula.exp
        else:
            return None
        formula = inside[0]
    return value


def _line(w: Writer, found: Threshold, formula: Expr) -> tuple[Any, ...]:
    side = (rf"\quad (\text{{{found.dies_out}}})",) if found.dies_out else ()
    return (starred(w.tex(found.parameter), r"\mathrm{crit}"), "=", formula, *side)


def _outcome(w: Writer, found: ThresholdValue) -> tuple[Any, Any]:
    crossings = sorted(found.crossings, key=lambda crossing: to_float(crossing.value))
    if crossings:
        numbers = [part for crossing in crossings for part in (", ", w.number(to_float(crossing.value)))][1:]
        sides = [
            f"{crossing.dies_out} it" if crossing.dies_out else "on one side or none"
            for crossing in crossings
        ]
        if len(crossings) == 2 and crossings[0].dies_out and crossings[1].dies_out:
            sides = ["between them" if crossings[0].dies_out == "above" else "outside them"]
        return tuple(numbers), ", ".join(sides)
    side = {True: "throughout", False: "nowhere", None: ""}[found.below_one]
    return (w.number(found.beyond), ", not admissible"), side
