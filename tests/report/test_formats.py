"""Text stays text and everything fits the page, in each format, as the real programs set it."""

import html
import pickle
import re
import subprocess
import sys

import pytest
from report import awkward
from report.typesetting import changed_by_markdown, pandoc, past_the_margin, pdf_text, run, tex_complaints
from support import ROOT, require

from flumath.commands.files import LIST, write
from flumath.errors import SpecError
from flumath.report import document as d
from flumath.report.rendering import Options, check, render

DOCUMENT = awkward.document()


def missing_from(text):
    squeezed = re.sub(r"[\s\u200b]", "", text)
    return [line for line in awkward.MARKUP if re.sub(r"\s", "", line) not in squeezed]


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_latex(engine, tmp_path):
    write(tmp_path, render(DOCUMENT, ["tex"]))
    assert tex_complaints(tmp_path, engine) == []
    assert missing_from(pdf_text(tmp_path / "set.pdf")) == []


def test_a_fragment_goes_into_a_manuscript(tmp_path):
    write(tmp_path / "model", render(DOCUMENT, ["tex"], Options(fragment=True)))
    (tmp_path / "paper.tex").write_text(
        r"""\documentclass[12pt]{article}\usepackage{amsthm,lmodern}\newtheorem{theorem}{Theorem}
        \newcommand{\flumathfolder}{model/}\input{model/preamble}\input{model/values}
        \begin{document}We find \flumathvalue{R0} in \eqref{my-model_1:same}, $b = \flumathvalue{beta_1}$.
        \input{model/report}\bibliographystyle{plain}\bibliography{model/references}\end{document}"""
    )
    tex_complaints(tmp_path, name="paper")
    assert run("bibtex", "set", folder=tmp_path).returncode == 0
    tex_complaints(tmp_path, name="paper")
    assert tex_complaints(tmp_path, name="paper") == []
    text = pdf_text(tmp_path / "set.pdf")
    assert "We find 1.25 in (1)" in text
    assert "Watmough [1]" in re.sub(r"\s+", " ", text)


@pytest.mark.parametrize("reader", ["markdown-smart", "gfm"])
def test_markdown(reader):
    markdown = render(DOCUMENT, ["md"])["report.md"].decode()
    page = pandoc(markdown, reader)
    assert not re.search("<script|<b>|<img|<ol", page)
    assert missing_from(html.unescape(re.sub("<[^>]*>", "", page))) == []
    assert changed_by_markdown(markdown) == []


def test_pdf(tmp_path):
    try:
        check(["pdf"], Options())
    except SpecError:
        require(False, "typst")
    write(tmp_path, render(DOCUMENT, ["pdf"]))
    assert missing_from(pdf_text(tmp_path / "report.pdf")) == []
    assert past_the_margin(tmp_path / "report.pdf") == []


def test_rendering_needs_no_sympy_and_repeats_itself():
    script = (
        "import pickle, sys; from flumath.report import rendering;"
        "made = rendering.render(pickle.load(sys.stdin.buffer), ['md', 'tex']);"
        "assert 'sympy' not in sys.modules; pickle.dump(made, sys.stdout.buffer)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        input=pickle.dumps(DOCUMENT),
        capture_output=True,
        cwd=ROOT,
        check=True,
    )
    assert pickle.loads(done.stdout) == render(DOCUMENT, ["md", "tex"])


def test_files_stay_in_the_folder():
    assert sorted(render(DOCUMENT, ["md"])) == ["data/up-here.csv", "report.md"]


def small(*blocks, key="model"):
    sums = tuple(d.Equation(f"k_{{{i}}}", f"= {x}") for i, x in enumerate(["a + b", "k_{1} + c", "d + e"], 1))
    return d.Document(d.Header("m", "Title", "", sums), ((key, d.Section("Part", blocks)),))


def markdown(document, **options):
    return render(document, ["md"], Options(**options))["report.md"].decode()


def test_the_abbreviations_in_use_are_defined_even_without_the_model():
    text = markdown(small(d.Paragraph((d.Math("k_{2}"),)), key="sensitivity"))
    assert "k_{1} = a + b" in text and "k_{2} = k_{1} + c" in text and "k_{3}" not in text


def test_displays_are_punctuated_as_sentences():
    one = d.Display((d.Equation("x", "= 1"),))
    text = markdown(small(one, d.Paragraph(("where so.",)), one, d.Paragraph(("Then.",))))
    assert re.findall("x = 1(.)", text) == [",", "."]


def test_one_block_is_overridden(tmp_path):
    (tmp_path / "report.md.j2").write_text(
        '{% extends "flumath/report.md.j2" %}{% block paragraph %}> {{ super() }}{% endblock %}'
    )
    theorem = d.Theorem((), (d.Paragraph(("a_b",)),))
    text = markdown(small(theorem), templates=tmp_path)
    assert text.startswith("# Title") and "> a\\_b" in text


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("\n{% if %}", "report.md.j2:2"),
        ("\n\n{{ report.titel }}", "titel"),
        ('{% extends "report.md.j2" %}', "extends itself"),
    ],
)
def test_a_bad_template_is_named(tmp_path, template, cause):
    (tmp_path / "report.md.j2").write_text(template)
    with pytest.raises(SpecError, match=cause):
        check(["md"], Options(templates=tmp_path))


def test_a_failed_write_leaves_the_old_report_and_other_files(tmp_path):
    write(tmp_path, {"report.md": b"old"})
    (tmp_path / "figures").write_text("the user's")
    with pytest.raises(SpecError, match="cannot be written"):
        write(tmp_path, {"report.md": b"new", "figures/a.svg": b""})
    assert {f.name: f.read_text() for f in tmp_path.iterdir() if f.name != LIST} == {
        "report.md": "old",
        "figures": "the user's",
    }
