"""The figures that any model with values gets: what moves R0, and what happens to the equilibria."""

from collections.abc import Callable, Iterator

import numpy as np
from sympy import Symbol

from flumath.interpretation.infected import infected
from flumath.interpretation.populations import populations
from flumath.model.prose import listed
from flumath.model.system import R0
from flumath.numerics.bifurcation_diagram import equilibrium_curves
from flumath.numerics.landscape import (
    leading_parameters,
    reproduction_function,
    reproduction_grid,
    reproduction_indices,
)
from flumath.numerics.values import number
from flumath.report.document import Block, Figure, Ref, Section
from flumath.report.figures.bars import MOST_BARS, sensitivity_bars
from flumath.report.figures.dependence import bifurcation_diagram, reproduction_contours, reproduction_curves
from flumath.report.notation import starred
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, Unavailable

_MOST_STATES = 40  # of a model that gets curves unasked


def dependence_section(study: Study) -> Section:
    w, asked = Writer(study, abbreviate=False), study.spec.experiments.figures
    drawings: list[tuple[Callable[[Writer, Study], Iterator[Block]], str, bool]] = [
        (_bars, "", False),
        (_reproduction, "the figures of R0", bool(asked.reproduction)),
        (_bifurcation, "the bifurcation diagram", asked.bifurcation is not None),
    ]
    blocks: list[Block] = []
    for draw, name, wanted in drawings:
        if len(study.model.states) > _MOST_STATES and not (wanted or draw is _bars):
            continue
        try:
            for block in draw(w, study):
                blocks.append(block)
        except Unavailable as obstacle:
            if wanted:
                study.skip(name, obstacle)
    if not blocks:
        raise NotApplicable("there is nothing to draw")
    first, *rest = (Ref("Figure", block.name, bare=True) for block in blocks if isinstance(block, Figure))
    shows = ("Figures\u00a0", first, " to " if rest[1:] else " and ", *rest[-1:], " show")
    kept = " Those that are not on an axis keep their given values." * bool(rest)
    opening = w.say(
        "{} how the results depend on the parameters.{}",
        shows if rest else ("Figure\u00a0", first, " shows"),
        kept,
    )
    return Section("Dependence on the parameters", (opening, *blocks))


def _bars(w: Writer, study: Study) -> Iterator[Block]:
    indices = list(reproduction_indices(study).items())
    shown = sorted(indices[:MOST_BARS], key=lambda pair: -round(pair[1], 9))
    if shown:
        which = f"The {len(shown)} largest" if len(shown) < len(indices) else "The"
        caption = w.text(which, " normalised sensitivity indices of ", R0, ".")
        yield sensitivity_bars("sensitivity", caption, [w.tex(x) for x, _ in shown], [v for _, v in shown])


def _reproduction(w: Writer, study: Study) -> Iterator[Block]:
    groups = study.spec.experiments.figures.reproduction
    if not groups:
        leading = leading_parameters(study)[:2]
        groups = (*((x,) for x in leading), *[tuple(leading)] * (len(leading) == 2))
    singles = [group[0] for group in groups if len(group) == 1]
    curves = []
    for x in singles:
        (values,), reproduction = reproduction_grid(study, x)
        own = number(x, study.values)
        curves.append(
            (w.tex(x), values, reproduction, (own, reproduction_function(study, x)(np.array([[own]]))[0]))
        )
    if curves:
        caption = w.text(R0, " against ", listed(singles), ". The dot marks the given values.")
        yield reproduction_curves("reproduction", caption, curves)
    for count, pair in enumerate((group for group in groups if len(group) == 2), 1):
        axes, grid = reproduction_grid(study, *pair)
        if not np.nanmin(grid) < np.nanquantile(grid, 0.9):
            raise Unavailable(f"R0 hardly depends on {pair[0]} and {pair[1]}")
        line = w.phrase(", and the black line is $R0 = 1$") * bool(np.nanmin(grid) < 1 < np.nanmax(grid))
        caption = w.phrase("$R0$ over {}. The dot marks the given values{}.", listed(pair), line)
        given = [number(x, study.values) for x in pair]
        yield reproduction_contours(
            f"reproduction-contours-{count}", caption, [*map(w.tex, pair)], axes, grid, given
        )


def _bifurcation(w: Writer, study: Study) -> Iterator[Block]:
    parameter: Symbol | None = study.spec.experiments.figures.bifurcation or next(
        iter(leading_parameters(study)), None
    )
    if parameter is None:
        return
    curves, every = equilibrium_curves(study, parameter), infected(study)
    # Hosts are not added to vectors or to pathogens.
    hosts = next((group for group in populations(study) if every[0] in group), every)
    sick = [x for x in every if x in hosts]
    # Disease-free states share one line, on which the dashes of a second would fill the first one's gaps.
    free = sorted((c for c in curves if c.kind == "disease-free"), key=lambda c: -c.stable.sum())
    curves = (*free[:1], *(c for c in curves if c.kind != "disease-free"))
    if (
        all(curve.kind == "disease-free" for curve in curves)
        and not study.spec.experiments.figures.bifurcation
    ):
        return
    places = [study.model.states.index(x) for x in sick]
    (values,), reproduction = reproduction_grid(study, parameter)
    excess = reproduction - 1
    crossings = [
        values[i] + (values[i + 1] - values[i]) * excess[i] / (excess[i] - excess[i + 1])
        for i in np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0) | (excess[:-1] >= 0) & (excess[1:] < 0))
    ]
    total = " + ".join(starred(w.tex(x)) for x in sick) if len(sick) <= 4 else r"\mathrm{total\ infected}"
    lines = [(curve.parameter, curve.states[places].sum(axis=0), curve.stable) for curve in curves]
    caption = w.phrase(
        "The infected{} at each equilibrium as {} varies. The curves are followed numerically from the "
        "equilibria at a few values.",
        (" (", listed(sick[:4], ", "), ", …" * (len(sick) > 4), ")") * (len(sick) < len(every)),
        parameter,
    )
    yield bifurcation_diagram("bifurcation", caption, (w.tex(parameter), total), lines, crossings)
