"""The simulations as tables that any plotting program reads."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np
from sympy import Expr

from flumath.algebra.floating import Array
from flumath.algebra.printing import text
from flumath.numerics.control import optimal_control
from flumath.numerics.estimate import supported_digits, written
from flumath.numerics.pontryagin import control_problem
from flumath.numerics.simulation import (
    FINEST,
    Trajectory,
    along,
    horizon,
    plan,
    scenario_points,
    simulation_name,
    trajectory,
)
from flumath.numerics.trends import sweep_runs, swept
from flumath.study.steps import Study, Unavailable, optional


def csv_files(study: Study) -> dict[str, str]:
    """By file name. What fails is listed as skipped, and gets no file."""
    if not study.spec.initial:
        study.skip("the CSV files", "the spec gives no initial values")
        return {}
    files: dict[str, str] = {}

    def add(stem: str, header: Sequence[object], blocks: Iterable[Sequence[list[str]]]) -> None:
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", stem)[:60].strip("-")
        while f"{stem}.csv".lower() in map(str.lower, files):
            stem += "_"
        table = io.StringIO()
        writer = csv.writer(table, lineterminator="\n")
        writer.writerow(_heading(name) for name in header)
        for columns in blocks:
            writer.writerows(zip(*columns, strict=True))
        files[f"{stem}.csv"] = table.getvalue()

    def columns(run: Trajectory, formulas: Iterable[Expr]) -> list[list[str]]:
        return [_column(run.times), *(_column(*along(study, run, formula)) for formula in formulas)]

    states = study.model.states
    for name, point in scenario_points(study).items():
        try:
            formulas = list(dict.fromkeys([*states, *plan(study).show]))
            run = trajectory(study, point, horizon(study, study.values), FINEST)
            add(f"simulation-{name}", ["t", *formulas], [columns(run, formulas)])
        except Unavailable as obstacle:
            study.skip(simulation_name(name), obstacle)
    for sweep in plan(study).sweeps:
        try:
            formulas = list(dict.fromkeys([*states, *swept(study, sweep)]))
            runs = sweep_runs(study, sweep, study.values, tolerances=FINEST)
            blocks = [
                [[f"{float(value):.10g}"] * len(run.times), *columns(run, formulas)]
                for value, run in zip(sweep.values, runs, strict=True)
            ]
            add(f"sweep-{sweep.parameter}", [sweep.parameter, "t", *formulas], blocks)
        except Unavailable as obstacle:
            study.skip(f"the sweep of {sweep.parameter}", obstacle)
    if (found := optional(optimal_control, study, study.values)) and found.converged:
        problem, best = control_problem(study), found.optimal
        header = ["t", *problem.bounds, *states, *problem.adjoints]
        curves = [*best.controls, *best.states, *found.adjoints]
        # Near an optimum the cost is flat: an error in the controls shows in it only as its square.
        share = math.sqrt(found.gap + 1e-8)
        cells = [_column(x, np.full_like(x, share * np.abs(x).max() / 2)) for x in curves]
        add("control", header, [[_column(found.times), *cells]])
    return files


def _column(values: Array, errors: Array | None = None) -> list[str]:
    """At most ten digits, and none that the errors do not support."""
    if errors is None:
        return [f"{x:.10g}" for x in values.tolist()]
    return list(map(written, values.tolist(), errors.tolist(), supported_digits(values, errors, 10).tolist()))


def _heading(name: object) -> str:
    """A spreadsheet would run a heading that starts with a minus sign as a formula."""
    written = text(name)
    return f"({written})" if written.startswith("-") else written
