"""Trajectories, phase planes and sweeps."""

import contextlib
from collections.abc import Iterator

import numpy as np
from sympy import Expr

from flumath.algebra.evaluate import Undefined, evaluate, to_float
from flumath.algebra.floating import Array
from flumath.analysis.equilibria.at_values import steady_states
from flumath.model.experiments import Sweep
from flumath.model.prose import listed
from flumath.numerics.estimate import Estimate
from flumath.numerics.simulation import (
    Trajectory,
    along,
    detailed,
    horizon,
    largest,
    plan,
    scenario_points,
    shown,
    simulation_name,
    trajectory,
)
from flumath.numerics.trends import Trend, sweep_runs, swept, trend
from flumath.report.document import Block, Code, Ref, Section, Strong, Text
from flumath.report.figures.canvas import maths, plain
from flumath.report.figures.curves import MOST_PANELS, Panel, phase_plane, time_panels
from flumath.report.notation import number_tex
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, Unavailable, optional

_CHOSEN = {
    "initial": "the initial values",
    "until": "the length of the simulations",
    "sweeps": "the values of the sweeps",
    "horizon": "the horizon",
    "controls": "the bounds of the controls",
    "cost": "the cost",
    "ranges": "the ranges",
}


def chosen_note(w: Writer, study: Study, keys: tuple[str, ...], *formulas: Expr) -> tuple[Block, ...]:
    """Says which of these settings, and of the parameters in the formulas, do not come from the source."""
    used = set().union(*(formula.free_symbols for formula in formulas))
    values = [
        w.math(x, "=", float(study.values[x]))
        for x, parameter in study.spec.parameters.items()
        if parameter.chosen and x in used and x in study.values
    ]
    items = [*(_CHOSEN[key] for key in keys), *values]
    note = w.paragraph(Strong("Chosen"), ", since the source does not give them: ", listed(items), ".")
    return (note,) if items else ()


def simulation_section(study: Study) -> Section:
    w, asked = Writer(study, abbreviate=False), plan(study)
    runs: dict[str, Trajectory] = {}
    failures: list[Block] = []
    for name, point in scenario_points(study).items():
        try:
            runs[name] = detailed(study, trajectory(study, point, horizon(study, study.values)))
        except NotApplicable:
            raise
        except Unavailable as obstacle:
            failures.append(_failure(w, study, simulation_name(name), obstacle))
    places = Ref("Figure", "trajectories"), Ref("Table", "solution")
    blocks = [
        w.say(
            "The equations are integrated with LSODA, which turns to an implicit method with the exact "
            "Jacobian where they are stiff, at a relative tolerance of $10^{-11}$. A second run at a looser "
            "tolerance estimates the error, and no digit is given that this does not support.{}",
            w.phrase(" The solution is in {} and {}.", *places) if runs else (),
        ),
        *chosen_note(w, study, asked.chosen, *study.model.parameters, *study.spec.initial.values()),
        *failures,
    ]
    if runs:
        blocks += _trajectories(w, study, runs)
    for number, pair in enumerate(asked.phase if runs else (), 1):
        blocks.append(_phase_plane(w, study, f"phase-plane-{number}", pair, runs))
    if asked.sweeps:
        blocks += _sweeps(w, study, asked.sweeps)
    return Section("Simulation", tuple(blocks))


def _failure(w: Writer, study: Study, name: str, obstacle: Unavailable) -> Block:
    study.skip(name, obstacle)
    return w.paragraph(Strong("Not drawn"), f": {name}, because {obstacle}.")


def _legend(runs: dict[str, Trajectory]) -> list[str]:
    return [plain(name or "base values") for name in runs] if [*runs] != [""] else []


def _trajectories(w: Writer, study: Study, runs: dict[str, Trajectory]) -> Iterator[Block]:
    everything = shown(study)
    formulas = everything[:: -(-len(everything) // MOST_PANELS)]
    panels = [
        Panel(w.tex(x), [(run.times, along(study, run, x)[0]) for run in runs.values()]) for x in formulas
    ]
    part = f" ({len(formulas)} of {len(everything)} quantities)" if len(formulas) < len(everything) else ""
    yield time_panels("trajectories", w.text(f"The solution against time{part}."), panels, _legend(runs))
    name, run = next(iter(runs.items()))
    rows = []
    for x in formulas:
        found, errors = along(study, run, x)
        peak, time = largest(study, run, x)
        ends = [Estimate(found[i], errors[i]).rounded(6) for i in (0, -1)]
        rows.append([x, *ends, peak.rounded(3), float(f"{time:.2g}")])
    yield w.table(
        ["", w.math("t = 0"), w.math("t =", float(run.times[-1])), "Largest", ("Near ", w.math("t"))],
        rows,
        ("The solution in the scenario ", Code(name), ".") if name else "The solution at the base values.",
        "lrrrr",
        "solution",
    )
    for name, run in runs.items():
        lowest = run.states.min(axis=1) < -1e-7 * np.abs(run.states).max()
        if negative := [x for x, low in zip(study.model.states, lowest, strict=True) if low][:6]:
            where = (" in the scenario ", Code(name)) if name else ()
            verb = " becomes" if len(negative) == 1 else " become"
            yield w.paragraph(Strong("Warning"), ": ", listed(negative), verb, " negative", where, ".")


def _phase_plane(
    w: Writer, study: Study, name: str, pair: tuple[Expr, Expr], runs: dict[str, Trajectory]
) -> Block:
    orbits = [(along(study, run, pair[0])[0], along(study, run, pair[1])[0]) for run in runs.values()]
    found = optional(steady_states, study, study.values) if "" in runs and not study.model.time else None
    dots = []
    for state in found.states if found else ():
        with contextlib.suppress(Undefined):
            x, y = (evaluate(study.model.write_out(f), {**study.values, **state.values}) for f in pair)
            dots.append((to_float(x), to_float(y), bool(state.stable)))
    caption = w.text("The solution in the plane of ", pair[0], " and ", pair[1], ".")
    if dots:
        caption += (" Dots are the equilibria at the base values, filled where stable.",)
    return phase_plane(name, caption, (w.tex(pair[0]), w.tex(pair[1])), orbits, _legend(runs), dots)


def _sweeps(w: Writer, study: Study, sweeps: tuple[Sweep, ...]) -> Iterator[Block]:
    rows, figures = [], []
    for sweep in sweeps:
        try:
            formulas = swept(study, sweep)[:MOST_PANELS]
            trends = [trend(study, x, sweep.parameter, study.values) for x in formulas]
            figures.append(_sweep_figure(w, study, sweep, formulas))
        except Unavailable as obstacle:
            figures.append(_failure(w, study, f"the sweep of {sweep.parameter}", obstacle))
            continue
        for x, found in zip(formulas, trends, strict=True):
            rows.append([sweep.parameter, (x, " ", found.course), _largest_change(w, found)])
    yield w.heading("Sweeps")
    yield w.paragraph(
        "One parameter moves at a time. Neighbouring values are compared at about a thousand times, and only "
        "differences larger than the solver's error count. This is numerical evidence for these initial "
        "values and this span of time, and not a proof."
    )
    if rows:
        yield w.table(["Raising", "Effect", "Largest change"], rows)
    yield from figures


def _largest_change(w: Writer, found: Trend) -> Text:
    changes = [change for change in (found.rising, found.falling) if change]
    if not changes:
        return ()
    change = max(changes, key=lambda c: abs(c.after.value - c.before.value))
    before, after = change.before.value, change.after.value
    digits = 3 + max(0, int(np.log10(max(abs(before), abs(after)) / abs(after - before))))
    first, second = (number_tex(x.rounded(digits), digits) for x in (change.before, change.after))
    numbers = w.math(first, r"\to", second)
    return w.text(numbers, " at ", w.math("t =", number_tex(float(f"{change.time:.3g}"))))


def _sweep_figure(w: Writer, study: Study, sweep: Sweep, formulas: tuple[Expr, ...]) -> Block:
    runs = sweep_runs(study, sweep, study.values)
    settings = [w.tex(sweep.parameter, "=", float(value)) for value in sweep.values]
    panels, magnified = [], []
    for x in formulas:
        curves, errors = np.array([along(study, run, x) for run in runs]).transpose(1, 0, 2)
        apart: Array = np.ptp(curves, axis=0)
        label = w.tex(x)
        if 30 * errors.max() < apart.max() < 0.02 * np.ptp(curves):  # the curves would hide each other
            curves, label = curves - curves[0], rf"\Delta {w.factor(x)}"
            magnified.append(x)
        panels.append(Panel(label, [(run.times, curve) for run, curve in zip(runs, curves, strict=True)]))
    caption = w.text("The solution at several values of ", sweep.parameter, ".")
    if magnified:
        caption += w.phrase(
            r" The curves of {} nearly coincide, so $\Delta$ shows their difference from the curve for {}.",
            listed(magnified),
            w.math(settings[0]),
        )
    return time_panels(f"sweep-{sweep.parameter}", caption, panels, [maths(s) for s in settings])
