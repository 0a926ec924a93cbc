"""The differential transform: its recurrence, its coefficients, and how far one series can be trusted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sympy import Add, Dummy, Expr, S, Symbol

from flumath.algebra.evaluate import to_float
from flumath.model.experiments import Series
from flumath.model.prose import listed
from flumath.numerics.recurrence import Linear, Part, Recurrence
from flumath.numerics.simulation import horizon, plan, trajectory
from flumath.numerics.transform import MultiStep, coefficients, multi_step, radius, recurrence
from flumath.numerics.values import span
from flumath.report.document import Block, Ref, Section, Strong, Table
from flumath.report.figures.curves import Panel, time_panels
from flumath.report.notation import Latex, name_tex
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, Unavailable, optional

MOST_LINES = 40
MOST_ROWS = 12


def transform_section(study: Study) -> Section:
    asked = plan(study).series
    if asked is None:
        raise NotApplicable("the spec does not ask for the differential transform")
    w = Writer(study, abbreviate=False)
    blocks = [*_recurrence(w, study, recurrence(study))]
    try:
        table = _table(w, study, min(asked.order, 3))
        blocks += [w.paragraph(Ref("Table", table.name), " gives the first coefficients."), table]
        for block in _comparison(w, study, asked):
            blocks.append(block)
    except Unavailable as obstacle:
        study.skip("the differential transform", obstacle)
        blocks.append(w.paragraph(Strong("Not computed"), f": {obstacle}."))
    return Section("The differential transform", tuple(blocks))


@dataclass
class _Notation:
    """X(k), in letters that the model does not use."""

    w: Writer
    study: Study
    rules: Recurrence

    def __post_init__(self) -> None:
        taken = {x.name for x in (*self.study.model.states, *self.study.model.parameters)}
        self.k, self.j = [*(x for x in "kjnmil" if x not in taken), r"\kappa", r"\ell"][:2]
        stems = {name[0] for name in taken}
        stem = next((x for x in "WZYUPQ" if x not in stems), "W")
        self.names = {part.name: name_tex(f"{stem}_{i}") for i, part in enumerate(self.rules.parts, 1)}

    def at(self, series: Expr, index: str) -> str:
        if series is S.One:
            return rf"\delta_{{{index},0}}"
        if series == self.rules.time:
            return rf"\delta_{{{index},1}}" if index != "0" else "0"
        return f"{self.names.get(series) or self.w.tex(series)}({index})"

    def linear(self, form: Linear) -> str:
        marks = {Dummy(f"x{i}"): pair for i, pair in enumerate(form)}
        names: dict[Symbol, str] = {x: self.at(series, self.k) for x, (_, series) in marks.items()}
        formula = Add(*(coefficient * x for x, (coefficient, _) in marks.items()))
        return Latex(list(marks), names)(formula)

    def rule(self, part: Part) -> str:
        if part.rule == "sum":
            return self.linear(tuple(pair for pair in part.terms if pair[1] is not S.One))
        at, k, j, own = self.at, self.k, self.j, part.name
        a, b, rest = part.operands[0], part.operands[-1], f"{k} - {j}"
        over = rf"\sum_{{{j}=1}}^{{{k}}}"
        if part.rule == "product":
            return rf"\sum_{{{j}=0}}^{{{k}}} {at(a, j)}\,{at(b, rest)}"
        if part.rule == "quotient" and a is S.One:
            return rf"-\frac{{1}}{{{at(b, '0')}}} {over} {at(b, j)}\,{at(own, rest)}"
        if part.rule == "quotient":
            return rf"\frac{{1}}{{{at(b, '0')}}} \left[{at(a, k)} - {over} {at(b, j)}\,{at(own, rest)}\right]"
        if part.rule == "log":
            total = rf"\frac{{1}}{{{k}}} \sum_{{{j}=1}}^{{{k}-1}} {j}\,{at(own, j)}\,{at(a, rest)}"
            return rf"\frac{{1}}{{{at(a, '0')}}} \left[{at(a, k)} - {total}\right]"
        if part.rule == "power":
            weight = rf"\left[{self.w.factor(b + 1)}\,{j} - {k}\right]"
            return rf"\frac{{1}}{{{k}\,{at(a, '0')}}} {over} {weight} {at(a, j)}\,{at(own, rest)}"
        other = own if part.rule == "exp" else b
        return "-" * (part.rule == "cos") + rf"\frac{{1}}{{{k}}} {over} {j}\,{at(a, j)}\,{at(other, rest)}"


def _recurrence(w: Writer, study: Study, rules: Recurrence) -> Iterator[Block]:
    notation = _Notation(w, study, rules)
    k = notation.k
    series = w.math(rf"X(t) = \sum_{{{k} \ge 0}} X({k})\,t^{{{k}}}")
    opening = w.phrase("Write each state as {}, so that $X(0)$ is its initial value.", series)
    if len(rules.rates) + len(rules.parts) > MOST_LINES:
        yield w.paragraph(
            opening, f" The recurrence has {len(rules.rates) + len(rules.parts)} lines, not shown."
        )
        return
    yield w.paragraph(opening, " With Kronecker's ", w.math(notation.at(S.One, k)), ", the equations become")
    yield w.display(
        *(
            (rf"({k} + 1)\,{notation.at(x, k + ' + 1')}", "=", notation.linear(f))
            for x, f in rules.rates.items()
        ),
        label="transform",
    )
    if rules.parts:
        named = [w.math(notation.names[part.name], "=", part.meaning) for part in rules.parts]
        yield w.say(
            "The auxiliary series are those of {}. Each starts from its value at $t = 0$, and for {}",
            listed(named),
            w.math(rf"{k} \ge 1"),
        )
        yield w.display(*((notation.at(part.name, k), "=", notation.rule(part)) for part in rules.parts))


def _table(w: Writer, study: Study, order: int) -> Table:
    found = list(zip(study.model.states, coefficients(study, order, study.values), strict=True))
    return w.table(
        ["", *(w.math(f"X({k})") for k in range(order + 1))],
        [[x, *(w.number(to_float(value), 12) for value in row)] for x, row in found[:MOST_ROWS]],
        "The first coefficients, computed in exact or interval arithmetic and then rounded.",
        "l" + "r" * (order + 1),
        "transform",
    )


def _comparison(w: Writer, study: Study, asked: Series) -> Iterator[Block]:
    point, order = study.values, asked.order
    reach, until = radius(study, point), horizon(study, point)
    if reach == math.inf:
        yield w.paragraph("The coefficients fall too fast to show any limit to the series' convergence.")
    else:
        about = w.math("t =", float(f"{reach:.2g}"))
        yield w.say(
            "From the growth of the first 64 coefficients, the series converges only up to about {}.", about
        )
    if reach < until:
        yield w.say(
            "{}: the simulation runs to {}, beyond that radius. There a single series diverges, whatever its "
            "order, and a figure drawn from it does not show the solution.",
            Strong("Warning"),
            w.math("t =", until),
        )
    length = None if asked.step is None else span(asked.step, point)
    if length and length > reach:
        yield w.paragraph(Strong("Warning"), ": the step ", length, " is longer than that radius too.")
    try:
        whole = multi_step(study, point, order, until, length)
        run = trajectory(study, point, until)
        gap = np.abs(whole.at(run.times) - run.states).max(axis=1) / (np.abs(run.states).max(axis=1) + 1e-300)
        yield w.say(
            "The multi-step form restarts the series of order {} from its own end. It reaches {} in {}, and "
            "differs from the solver by at most {} of a state's largest value.",
            order,
            w.math("t =", until),
            f"{len(whole.pieces)} step{'s' * (len(whole.pieces) > 1)}",
            w.number(max(gap.max(), 1e-10), 1),
        )
    except Unavailable as obstacle:
        study.skip("the multi-step differential transform", obstacle)
        yield w.paragraph(f"The multi-step form stops short: {obstacle}.")
    near = min(until, float(f"{2.5 * reach:.1g}"))
    run, steps = trajectory(study, point, near), optional(multi_step, study, point, order, near, length)
    exact = np.array([[to_float(value) for value in row] for row in coefficients(study, order, point)])
    single = MultiStep(np.array([0, near]), exact[None]).at(run.times)
    errors = np.abs(single - run.states).max(axis=1) / (np.ptp(run.states, axis=1) + 1e-300)
    moving = np.flatnonzero(np.ptp(run.states, axis=1) > 1e-3 * np.abs(run.states).max(axis=1))
    panels, few = [], np.linspace(0, near, 13)
    for i in sorted(sorted(moving, key=lambda i: -errors[i])[:3]):
        low, high = run.states[i].min(), run.states[i].max()
        room = 0.15 * (high - low) or 1.0
        curves = [run.states[i], single[i].clip(low - 9 * room, high + 9 * room)]
        timed = [(run.times, curve) for curve in curves]
        timed += [(few, steps.at(few)[i])] if steps else []
        mark = reach if reach < near else None
        panels.append(Panel(w.tex(study.model.states[i]), timed, (low - room, high + room), mark))
    if not panels:
        return
    caption = w.text("The series beside the solver, for the states where they differ most.")
    if reach < near:
        caption += (" The vertical line is the estimated radius of convergence.",)
    legend = ["solver", f"one series of order {order}", *["multi-step series"] * bool(steps)]
    yield time_panels("transform", caption, panels, legend, dotted=2)
