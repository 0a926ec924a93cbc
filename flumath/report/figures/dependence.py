"""Figures of what changes with a parameter: R0, and the equilibria."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from flumath.algebra.floating import Array
from flumath.report.document import Figure, Text
from flumath.report.figures.canvas import COLOURS, DASHES, GUIDE, canvas, maths

R0 = r"$\mathcal{R}_{0}$"
_DOT = {"marker": "o", "color": "black", "markersize": 4, "linestyle": "", "zorder": 4, "clip_on": False}


def reproduction_curves(
    name: str, caption: Text, curves: Sequence[tuple[str, Array, Array, tuple[float, float]]]
) -> Figure:
    """Each is a parameter, its values, R0 at those, and the spec's own point."""
    with canvas(len(curves)) as sheet:
        for axes, (label, values, reproduction, own) in zip(sheet.panels, curves, strict=True):
            axes.plot(values, reproduction, color=COLOURS[0])
            axes.axhline(1, **GUIDE)
            axes.plot(*own, **_DOT)
            highest = max(1.0, min(float(np.nanmax(reproduction)), 6 * max(own[1], 1)))
            axes.set(xlabel=maths(label), ylabel=R0, ylim=(0, 1.06 * highest))
        return sheet.figure(name, caption)


def reproduction_contours(
    name: str,
    caption: Text,
    labels: Sequence[str],
    values: Sequence[Array],
    grid: Array,
    own: Sequence[float],
) -> Figure:
    """Blue below 1 and orange above it, with a heavy line between."""
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    low, high = float(np.nanmin(grid)), float(np.nanquantile(grid, 0.93))
    levels = np.array(MaxNLocator(8, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)).round(12)
    if levels[0] < 1 < levels[-1]:
        levels = np.union1d(levels, [1.0])
    below = int((levels[:-1] < 1).sum())
    above = len(levels) - below - (levels[-1] < 1)
    colours = [
        *colormaps["Blues"](np.linspace(0.2, 0.65, below + (levels[-1] < 1))[::-1]),
        *colormaps["Oranges"](np.linspace(0.15, 0.8, above)),
    ]
    with canvas(height=2.6, right=0.85) as sheet:
        (axes,) = sheet.panels
        filled = axes.contourf(*values, np.ma.masked_invalid(grid), levels, colors=colours, extend="max")
        if low < 1 < np.nanmax(grid):
            axes.contour(*values, np.ma.masked_invalid(grid), [1], colors="black", linewidths=1.3)
        axes.plot(*own, **_DOT)
        axes.set(xlabel=maths(labels[0]), ylabel=maths(labels[1]))
        axes.spines[:].set_visible(True)
        bar = sheet.sheet.colorbar(
            filled, cax=axes.inset_axes((1.05, 0, 0.045, 1)), ticks=levels, format="%g"
        )
        bar.set_label(R0)
        return sheet.figure(name, caption)


def bifurcation_diagram(
    name: str,
    caption: Text,
    labels: tuple[str, str],
    curves: Sequence[tuple[Array, Array, Array]],
    thresholds: Sequence[float],
) -> Figure:
    """Each curve is the parameter, the height, and whether it is stable there."""
    from matplotlib.lines import Line2D

    styles: dict[bool, dict[str, Any]] = {
        True: {"color": COLOURS[0], "linestyle": "-"},
        False: {"color": COLOURS[1], "linestyle": DASHES[1]},
    }
    with canvas(legend=2 + bool(thresholds)) as sheet:
        (axes,) = sheet.panels
        for values, heights, stable in curves:
            for flag, run in groupby(range(len(stable)), key=stable.__getitem__):
                at = list(run)
                axes.plot(values[at], heights[at], linewidth=1.6, zorder=2 + flag, **styles[bool(flag)])
        guides = [axes.axvline(value, **GUIDE) for value in thresholds]
        axes.set(xlabel=maths(labels[0]), ylabel=maths(labels[1]))
        handles = [Line2D([], [], linewidth=1.6, **style) for style in styles.values()]
        sheet.legend(handles + guides[:1], ["stable", "unstable", R0[:-1] + "=1$"][: 2 + bool(guides)])
        return sheet.figure(name, caption)
