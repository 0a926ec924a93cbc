"""The HTML report in Chromium."""

from importlib.util import find_spec

import numpy as np
import pytest
from report import awkward
from report.building import document
from report.typesetting import chromium, opened
from support import require

from flumath.commands.files import write
from flumath.report.rendering import render


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


def saved(made, folder):
    write(folder, render(made, ["html"]))
    return folder / "report.html"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return saved(awkward.document(), tmp_path_factory.mktemp("html"))


def test_text_stays_text(browser, path):
    with opened(browser, path) as page:
        text = page.inner_text("main")
        assert [line for line in (*awkward.MARKUP, awkward.LETTERS) if line not in text] == []
        assert page.locator("script").count() == 1
        assert page.get_attribute("nav a", "href") == "#model"


def font_states(browser, path):
    with opened(browser, path) as page:
        return page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(f => f.status))")


def test_the_font_is_inside(browser, path):
    require(find_spec("ziamath"), "flumath[font]")
    assert font_states(browser, path) == ["loaded"]


def test_without_the_font_the_formulas_are_the_same(browser, path, tmp_path, monkeypatch):
    monkeypatch.setattr("flumath.report.formats.html.find_spec", lambda name: None)
    bare = saved(awkward.document(), tmp_path)
    assert font_states(browser, bare) == []
    assert bare.read_bytes().partition(b"<main")[2] == path.read_bytes().partition(b"<main")[2] != b""


def test_findings_filter_and_proofs_fold(browser, path):
    with opened(browser, path) as page:
        page.uncheck(".filter input[value=wrong]")
        assert page.locator(".finding:visible").evaluate_all("xs => xs.map(x => x.dataset.verdict)") == [
            "correct"
        ]
        assert not page.get_by_text("Clear.").is_visible()
        page.click("summary")
        assert page.get_by_text("Clear.").is_visible()


def test_formulas_are_copied_as_latex(browser, path):
    with opened(browser, path, permissions=["clipboard-read", "clipboard-write"]) as page:
        page.click(".theorem .display button")
        assert page.evaluate("navigator.clipboard.readText()") == r"S \ge 0"
        page.click(".theorem .formula")
        assert page.evaluate("navigator.clipboard.readText()") == r"\mathcal{R}_{0} < 1"


def test_a_phone_in_the_dark(browser, path):
    with opened(browser, path, viewport={"width": 360, "height": 700}, color_scheme="dark") as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(21, 23, 27)"


def test_print_opens_the_proofs(browser, path):
    with opened(browser, path) as page:
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        assert page.get_by_text("Clear.").is_visible() and not page.locator("nav").is_visible()


def test_sliders_move_a_perron_root_and_its_indices(browser, tmp_path):
    contacts = [[2, 1, 0.5], [1, 3, 1], [0.2, 1, 1]]
    equations = {}
    for i, row in enumerate(contacts):
        force = " + ".join(f"{c}*I{j}" for j, c in enumerate(row))
        equations |= {f"S{i}": f"1 - S{i} - b*S{i}*({force})", f"I{i}": f"b*S{i}*({force}) - (g + {i})*I{i}"}
    made = document({"equations": equations, "parameters": {"b": 1, "g": 2}}, ["sensitivity"])

    def radius(b, g):
        return max(abs(np.linalg.eigvals(b * np.array(contacts) / (g + np.arange(3)))))

    with opened(browser, saved(made, tmp_path)) as page:
        assert float(page.inner_text(".result output")) == pytest.approx(radius(1, 2), rel=1e-5)
        page.get_by_label("g", exact=True).and_(page.locator("input")).fill("5")
        assert float(page.inner_text(".result output")) == pytest.approx(radius(1, 5), rel=1e-5)
        indices = sorted(float(x.replace("−", "-")) for x in page.locator(".index").all_inner_texts())
        assert indices == pytest.approx([(radius(1, 5.00005) / radius(1, 5) - 1) * 1e5, 1], abs=2e-4)
