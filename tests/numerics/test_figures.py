import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from support import ROOT, SPECS
from sympy import Symbol

from flumath.interpretation.opening import open_study
from flumath.numerics.bifurcation_diagram import equilibrium_curves
from flumath.reading.spec import read_spec
from flumath.report.document import Figure, Math, Paragraph, Table, walk
from flumath.report.figures.canvas import maths, plain
from flumath.report.outline import build_section

DECAY = {"equations": {"x": "k*x^2 - x"}, "initial": {"x": 1}, "parameters": {"k": 0.5}}


def section(key, spec):
    study = open_study(read_spec(spec))
    return study, list(walk(build_section(study, key).blocks))


def words(text):
    return "".join(
        x if isinstance(x, str) else x.tex if isinstance(x, Math) else getattr(x, "text", "") for x in text
    )


def prose(blocks):
    return " ".join(words(block.text) for block in blocks if isinstance(block, Paragraph))


def figures(blocks):
    return {block.name: block for block in blocks if isinstance(block, Figure)}


def test_oluyos_report_shows_that_treatment_lowers_asymptomatic_infection():
    _, blocks = section("simulation", SPECS / "oluyo-2018.yaml")
    rows = [
        [words(cell) for cell in row] for block in blocks if isinstance(block, Table) for row in block.rows
    ]
    assert any(row[0] == r"\tau" and row[1].startswith("I_{A} falls") for row in rows)
    assert "Chosen, since the source does not give them" in prose(blocks)


def test_one_series_beyond_its_radius_is_warned_of():
    _, blocks = section("transform", SPECS / "oluyo-2018.yaml")
    assert "Warning: the simulation runs to t = 50, beyond that radius" in prose(blocks)


def test_a_failed_integration_is_reported_and_not_drawn():
    study, blocks = section("simulation", DECAY | {"simulation": {"until": 5, "sweeps": {"k": [0.5, 2]}}})
    assert set(figures(blocks)) == {"trajectories"}
    assert "k = 2, the integration failed near t = 0.6931" in study.skipped[-1].reason
    assert "Not drawn" in prose(blocks)


def test_figures_are_the_same_bytes_each_time():
    first, second = (figures(section("simulation", DECAY)[1])["trajectories"] for _ in range(2))
    assert first == second
    assert ElementTree.fromstring(first.svg).tag.endswith("svg")
    assert b"Date" not in first.pdf and b"/Type3" not in first.pdf


def test_a_users_words_stay_text():
    name = r"_$\frac{1}{$ --> <b>"
    spec = DECAY | {"scenarios": {name: {"k": 0.1}}, "simulation": {"until": 1, "scenarios": "all"}}
    svg = figures(section("simulation", spec)[1])["trajectories"].svg
    assert ElementTree.fromstring(svg).find(".//{*}b") is None
    assert plain("$x$") == r"\$x\$"
    assert maths(r"\unknown{x}") == "unknownx"


def test_a_backward_bifurcation_is_followed_round_its_fold():
    """With I' = b (1 - I) I (1 + 3 I) - I, endemic states have b = 1/((1 - I)(1 + 3 I)), least at I = 1/3."""
    new = "b*S*I*(1 + 3*I)"
    study = open_study(
        read_spec({"equations": {"S": f"1 - {new} - S", "I": f"{new} - I"}, "parameters": {"b": 1.2}})
    )
    (endemic,) = (curve for curve in equilibrium_curves(study, Symbol("b")) if curve.kind == "endemic")
    infected = endemic.states[1]
    assert endemic.parameter == pytest.approx(1 / ((1 - infected) * (1 + 3 * infected)), abs=1e-3)
    assert infected.min() == pytest.approx(0, abs=1e-12)
    clear = np.abs(infected - 1 / 3) > 0.01
    assert (endemic.stable == (infected > 1 / 3))[clear].all()


def test_a_closed_population_keeps_its_size_along_the_curves():
    equations = {"S": "-b*S*I + w*R", "I": "b*S*I - I", "R": "I - w*R"}
    spec = {"equations": equations, "parameters": {"b": 1, "w": 1}, "disease_free": {"S": 2}}
    curves = {curve.kind: curve for curve in equilibrium_curves(open_study(read_spec(spec)), Symbol("b"))}
    endemic, free = curves["endemic"], curves["disease-free"]
    assert endemic.states[1] == pytest.approx((2 - 1 / endemic.parameter) / 2, abs=1e-3)
    assert endemic.stable.all()
    assert (free.stable == (free.parameter < 0.5))[np.abs(free.parameter - 0.5) > 0.01].all()


def test_values_alone_give_the_generic_figures():
    _, blocks = section("dependence", SPECS / "kumar-2017-basic.yaml")
    assert set(figures(blocks)) == {"sensitivity", "reproduction", "reproduction-contours-1", "bifurcation"}
    assert max(len(figure.svg) for figure in figures(blocks).values()) < 40_000


def test_json_and_check_import_neither_scipy_nor_matplotlib():
    spec = SPECS / "kumar-2017-basic.yaml"  # its simulation only feeds figures
    for command in (["derive", "--json"], ["check"]):
        run = [sys.executable, "-m", "flumath", *command, spec]
        env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}  # the worker process inherits it
        imports = subprocess.run(run, cwd=ROOT, env=env, capture_output=True, text=True).stderr
        assert "flumath.reading.sections.experiments" in imports
        assert not re.search(r"\| +(scipy|matplotlib)\b", imports)
