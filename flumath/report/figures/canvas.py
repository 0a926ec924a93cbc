"""What all figures share: the style, a grid of panels, labels, and the same bytes on every run."""

import io
import logging
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from flumath.algebra.budget import spend
from flumath.report.document import Figure, Text
from flumath.report.figures.vector import as_pdf, compact
from flumath.syntax.tex import GREEK

# Okabe and Ito's colours, which stay apart under every common colour blindness; dashes do so in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
DASHES = ("-", (0, (5, 1.6)), (0, (5, 1.4, 1, 1.4)), (0, (1, 1.3)), (0, (9, 2)), (0, (4, 1, 1, 1, 1, 1)))
GUIDE = {"color": "#777777", "linewidth": 0.6, "linestyle": (0, (2, 2)), "zorder": 1}

_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "legend.handlelength": 2.4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": False,
    "axes.xmargin": 0,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.3,
    "path.simplify_threshold": 0.08,
    "svg.hashsalt": "flumath",
    "axes.titley": 1,  # or room for a title is sought at every drawing
}
_KNOWN = {*GREEK, "mathit", "mathrm", "mathcal", "times"}


def line(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def plain(text: str) -> str:
    """A user's words, which must not be read as mathematics."""
    words = " ".join(text.split())
    return (words if len(words) <= 28 else words[:27] + "…").replace("\\", "∖").replace("$", r"\$")


@lru_cache(maxsize=1024)
def maths(tex: str) -> str:
    """LaTeX, of which matplotlib knows most; what it does not know is shown without its commands."""
    from matplotlib.mathtext import MathTextParser

    if re.fullmatch(r"[\w\\{}^* =+.,()-]+", tex, re.ASCII) and {*re.findall(r"\\(\w?[a-z]*)", tex)} <= _KNOWN:
        return f"${tex}$"  # a trial parse is slow
    try:
        MathTextParser("path").parse(f"${tex}$")
    except ValueError:
        return plain(re.sub(r"\\(math\w+|text|left|right)|[\\{}]", "", tex))
    return f"${tex}$"


class Canvas:
    """Panels on a grid whose sizes, in inches, are fixed: fitting them to the text would double the time."""

    def __init__(self, count: int, legend: int, height: float, left: float, right: float) -> None:
        from matplotlib.figure import Figure as Sheet

        columns = 2 if count == 4 else min(count, 3)
        rows = math.ceil(count / columns)
        width = 4.2 if count == 1 else 6.0
        height = height or {1: 2.1, 2: 1.45, 3: 1.25}[columns]
        self._legend_columns = (
            math.ceil(legend / math.ceil(legend / (3 if count == 1 else 4))) if legend else 1
        )
        top, below = 0.22 + 0.21 * math.ceil(legend / self._legend_columns), 0.46
        total = top + rows * (height + below) + (rows - 1) * 0.16
        self.sheet = Sheet(figsize=(width, total))
        self.panels: list[Any] = []
        for i in range(count):
            x = (i % columns) * width / columns + left
            y = total - top - height - (i // columns) * (height + below + 0.16)
            inner = width / columns - left - right
            panel: Any = self.sheet.add_axes((x / width, y / total, inner / width, height / total))
            panel.locator_params(nbins=5, steps=[1, 2, 5, 10])
            panel.locator_params("x", nbins={1: 7, 2: 6, 3: 4}[columns])
            panel.xaxis.set_label_coords(0.5, -0.25 / height)
            self.panels.append(panel)

    def legend(self, handles: Sequence[Any], labels: Sequence[str]) -> None:
        self.sheet.legend(handles, labels, loc="upper center", ncols=self._legend_columns, borderaxespad=0.1)

    def figure(self, name: str, caption: Text) -> Figure:
        for panel in self.panels:
            for axis in (panel.xaxis, panel.yaxis):
                _powers_of_ten(axis.get_major_formatter())
        spend()
        saved = io.BytesIO()
        self.sheet.savefig(saved, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        svg = compact(saved.getvalue())
        return Figure(re.sub(r"[^A-Za-z0-9]+", "-", name)[:60].strip("-"), caption, svg, as_pdf(svg))


def _powers_of_ten(formatter: Any) -> None:
    """Set the common factor as mathematics, but not each tick, which is slow."""
    written = formatter.get_offset
    formatter.get_offset = lambda: re.sub(r"^1e(.+)$", r"$\\times 10^{\1}$", written()).replace("−", "-")


@contextmanager
def canvas(
    count: int = 1, legend: int = 0, *, height: float = 0, left: float = 0.64, right: float = 0.17
) -> Iterator[Canvas]:
    """With room for a legend of so many entries. The user's own matplotlib settings play no part."""
    import matplotlib

    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Canvas(count, legend, height, left, right)
