"""A name is the same in a spec, in a manuscript and in a report."""

import doctest

import pytest
import yaml
from sympy import Symbol, symbols

from flumath.errors import FormulaError
from flumath.importing import import_spec
from flumath.reading.formulas.keys import function_of, state_of
from flumath.reading.formulas.names import Vocabulary
from flumath.reading.formulas.parser import parse
from flumath.reading.spec import read_text
from flumath.report.maths import tree
from flumath.report.notation import name_tex
from flumath.syntax import scanner, spelling
from flumath.syntax.tex import GREEK, SYNONYMS
from flumath.syntax.typed import typed

NAMES = [
    (r"\beta_{1}", "beta_1"),
    ("β₁", "beta_1"),
    (r"\upbeta_{h,v}", "beta_h_v"),
    (r"\beta^{(1)}", "beta_1"),
    (r"\beta^{(12)}", "beta_12"),
    (r"\beta^{[k]}", "beta_k"),
    (r"\beta_h^{(2)}", "beta_h_2"),
    (r"\beta^{(2)}_h", "beta_h_2"),
    (r"\beta^{(2)*}", "beta_2_star"),
    (r"\beta^{\text{eff}}", "beta_eff"),
    (r"\beta^{\rm eff}", "beta_eff"),
    (r"\beta_{\textrm{max}}", "beta_max"),
    (r"\overline{\beta}^{(1)}", "beta_1_bar"),
    (r"\check{a}_2", "a_2_check"),
    (r"\boldsymbol{\mu}^\star", "mu_star"),
    (r"k^{\dagger}", "k_dagger"),
    (r"k^{+}", "k_plus"),
    (r"k_{+}", "k_plus"),
    (r"k_{\infty}", "k_infty"),
    (r"k_{S \to I}", "k_StoI"),
    (r"\mu_{I_1}", "mu_I_1"),
    (r"b^{\prime}", "b_prime"),
]


@pytest.mark.parametrize(("tex", "name"), NAMES)
def test_a_spec_and_a_manuscript_spell_a_name_alike(tex, name):
    manuscript = import_spec(rf"$$\dot S = {tex} S \\ \dot I = -I$$".encode(), "paper.md", None)
    assert yaml.safe_load(manuscript.text)["equations"]["S"] == f"{name}*S"
    assert typed(parse(f"{tex} S", Vocabulary(["S"]))) == f"{name}*S"
    assert spelling.canonical(tex) == name


@pytest.mark.parametrize("name", [*GREEK, "beta_h_1", "S_v_bar", "I_star", "b_prime", "mu_max"])
def test_a_printed_name_reads_back(name):
    assert spelling.canonical(name_tex(name)) == name
    assert "words" not in {node.kind for node in tree.descend(tree.parse(name_tex(name)))}


def test_labels_make_two_parameters():
    spec = read_text(
        r"""
equations:
  S: \Lambda - \beta^{(1)} S I^{(1)} - \beta^{(2)} S I^{(2)} - \mu S
  \dot{I}^{(1)}: \beta^{(1)} S I^{(1)} - \mu I^{(1)}
  \frac{dI^{(2)}}{dt}: \beta^{(2)} S I_2 - \mu I_2
parameters:
  \beta^{(2)}: 3
"""
    )
    S, I_1, I_2, beta_1, beta_2, mu = symbols("S I_1 I_2 beta_1 beta_2 mu")
    assert spec.model.rates[I_1] == beta_1 * S * I_1 - mu * I_1
    assert spec.model.rates[I_2] == beta_2 * S * I_2 - mu * I_2
    assert dict(spec.values) == {beta_2: 3}
    assert spec.notes == (r"\beta^{(1)} is read as the name beta_1, not as a power.",)


def test_a_label_may_be_an_index():
    spec = read_text("indices: {i: 1..2}\nequations:\n  I^{(i)}: -\\gamma^{(i)} I^{(i)}\n")
    assert spec.model.rates[Symbol("I_2")] == -Symbol("gamma_2") * Symbol("I_2")


def test_labelled_keys():
    assert state_of(r"\dot{S_h}^{(2)}") == ("S_h_2", True)
    assert function_of(r"f^{(1)}(S, I)") == ("f_1", ("S", "I"))


@pytest.mark.parametrize(
    ("tex", "read"),
    [
        ("I^{(2)}", "I^2"),
        ("k^{(p)}", "k^p"),
        ("a^(2)", "a^2"),
        ("a^{(p + 1)}", "a^(p + 1)"),
        ("e^{(a)}", "exp(a)"),
        ("a^{*2}", "a_star^2"),
    ],
)
def test_what_stays_a_power(tex, read):
    assert typed(parse(tex, Vocabulary(["I"], ["k"]))) == read


@pytest.mark.parametrize(
    ("tex", "name"), [("I^{(0)}", "I_0"), ("k^{(1)}", "k_1"), (r"k^{\text{eff}}", "k_eff")]
)
def test_what_nobody_means_as_a_power(tex, name):
    assert typed(parse(tex, Vocabulary(["I"], ["k"]))) == name


def test_what_is_not_printed_is_no_factor():
    assert typed(parse(r"a \\[2pt] + \color{red} b \phantom{+ {c}} \tag*{3}")) == "a + b"
    with pytest.raises(FormulaError, match="never closed"):
        parse(r"a \color{red + b")


def test_a_synonym_leads_to_a_usual_spelling():
    assert [other for other, usual in SYNONYMS.items() if usual in SYNONYMS] == []


@pytest.mark.parametrize("module", [scanner, spelling])
def test_the_examples(module):
    assert doctest.testmod(module) == (0, 1)
