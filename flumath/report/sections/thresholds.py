"""Control thresholds, and type and target reproduction numbers."""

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
from flumath.analysis.next_generation.type_reproduction import (
    Target,
    entry_names,
    target_reproduction,
    target_value,
    type_numbers,
)
from flumath.model.system import R0
from flumath.report.document import Block, Cite, Ref, Section
from flumath.report.notation import starred
from flumath.report.sections.common import is_readable, named, value_at
from flumath.report.sections.shorthand import in_free_state, with_parts_named
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, Unavailable, optional

MOST_FORMULAS = 4
LONGEST_FORMULA = 36  # symbols


def thresholds_section(study: Study) -> Section:
    w = Writer(study)
    blocks = [*_control(w, study), *_types(w, study)]
    if not blocks:
        raise NotApplicable("no threshold was derived")
    return Section("Control thresholds", tuple(blocks))


def _control(w: Writer, study: Study) -> list[Block]:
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
            w.paragraph("where" * bool(parts)),
            w.packed(*parts),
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
    return blocks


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


def _types(w: Writer, study: Study) -> list[Block]:
    numbers = optional(type_numbers, study)
    if not numbers:
        return []
    names = entry_names(study)
    lines = [(rf"T_{{{w.tex(x)}}}", "=", found.in_entries) for x, found in numbers.items()]
    blocks: list[Block] = [
        w.heading("Type and target reproduction numbers"),
        w.say(
            "For a state in which infections begin, the type reproduction number $T$ of {} counts the cases "
            "of that type that one such case causes, directly or through the other types. If those cannot "
            "sustain spread, it is on the same side of 1 as $R0$, and preventing a share of more than "
            "$1 - 1/T$ of these infections brings $R0$ below 1. "
            "In the entries $K_{ij}$ of $FV^{-1}$,",
            Cite("roberts2003"),
        ),
        w.packed(*lines, label="type-reproduction"),
    ]
    targets: list[tuple[Any, Target]] = [(("All infections of ", x), found) for x, found in numbers.items()]
    if len(numbers) == 2 and len(names) > 2:
        targets += [
            (("Infections of ", x, " by ", y), target_reproduction(study, ((x, y),))) for x, y in names
        ]
    try:
        rows = [(label, *_effort(target_value(study, target, study.values))) for label, target in targets]
    except Unavailable:
        return blocks
    if all(row[1] == "undefined" for row in rows):
        alone = "At the given values no type is enough to target: without any one, the rest sustain spread."
        return [*blocks, w.paragraph(alone)]
    single = w.phrase(
        "Where control reaches a single entry, the target reproduction number of {} plays the same part. ",
        Cite("shuai2013target"),
    ) * (len(targets) > len(numbers))
    header = ("Target", w.math("T"), "Share to prevent")
    return [*blocks, w.paragraph(single, "At the given values:"), w.table(header, rows, align="lrr")]


def _effort(value: Any) -> tuple[Any, Any]:
    if value is None:
        return "undefined", "none is enough"
    number = to_float(value)
    return number, 1 - 1 / number if number > 1 else "none needed"
