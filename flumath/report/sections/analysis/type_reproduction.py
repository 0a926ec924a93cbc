"""Type and target reproduction numbers, which continue the section on control thresholds."""

from typing import Any

from sympy import Symbol

from flumath.algebra.evaluate import to_float
from flumath.analysis.next_generation.type_reproduction import (
    Target,
    entry_names,
    target_reproduction,
    target_value,
    type_numbers,
)
from flumath.report.document import Block, Cite, Section
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, Unavailable, optional


def type_reproduction_section(study: Study) -> Section:
    if not (numbers := optional(type_numbers, study)):
        raise NotApplicable("no type reproduction number was derived")
    return Section("Control thresholds", tuple(_blocks(Writer(study), study, numbers)))


def _blocks(w: Writer, study: Study, numbers: dict[Symbol, Target]) -> list[Block]:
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
