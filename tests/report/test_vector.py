"""A figure's PDF shows what matplotlib's own SVG of it does, as Typst reads that."""

from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pytest
from matplotlib.image import imread
from report.typesetting import run
from support import require

from flumath.report.figures import bars, curves, dependence
from flumath.report.figures.canvas import Canvas, maths

X = np.linspace(0.1, 3, 40)
FIGURES = {
    "curves": lambda: curves.time_panels(
        "x",
        (),
        [curves.Panel("I_{A}", [(X, 1e-6 * np.sin(X)), (X, 0 * X)], mark=1)],
        [maths(r"\tau"), "b"],
        1,
    ),
    "orbit": lambda: curves.phase_plane("x", (), ("S", "I"), [(np.cos(X), np.sin(X))], [], [(0, 0, False)]),
    "bars": lambda: bars.sensitivity_bars("x", (), [r"\beta", r"\frac{a}{b}"], [1, -0.3]),
    "contours": lambda: dependence.reproduction_contours("x", (), "ab", (X, X), np.outer(X, X), (1, 2)),
}


def picture(path):
    assert run("pdftoppm", "-r", "300", "-png", "-singlefile", path, path).stderr == ""
    pixels = imread(f"{path}.png")
    rows, columns = (size // 8 for size in pixels.shape[:2])
    return pixels[: 8 * rows, : 8 * columns].reshape(rows, 8, columns, 8, -1).mean(axis=(1, 3))


@pytest.mark.parametrize("kind", FIGURES)
def test_the_translation_looks_the_same(kind, tmp_path, monkeypatch):
    require(find_spec("typst"), "typst")
    finish = Canvas.figure

    def saved_too(self, *arguments):
        figure = finish(self, *arguments)
        self.sheet.savefig(tmp_path / "theirs.svg")
        return figure

    monkeypatch.setattr(Canvas, "figure", saved_too)
    (tmp_path / "ours.pdf").write_bytes(FIGURES[kind]().pdf)
    (tmp_path / "theirs.typ").write_text(
        '#set page(width: auto, height: auto, margin: 0pt)\n#image("theirs.svg")'
    )
    import_module("typst").compile(tmp_path / "theirs.typ", tmp_path / "theirs.pdf")
    ours, theirs = picture(tmp_path / "ours.pdf"), picture(tmp_path / "theirs.pdf")
    assert theirs.min() < 0.4 and np.abs(ours - theirs).max() < 0.15
