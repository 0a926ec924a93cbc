"""Whole specs: what each section means, and the forms in which people type it."""

import codecs

import numpy
import pytest
import sympy
from sympy import Rational, Symbol, cos, exp, expand, pi, symbols

from flumath.errors import SpecError
from flumath.interpretation.opening import open_study
from flumath.reading.sections.values import changed_values
from flumath.reading.spec import read_spec, read_text
from flumath.syntax.typed import typed

S, E, I, R, N, L, a, b, g, m, p, q, t, beta, mu, nu = symbols("S E I R N L a b g m p q t beta mu nu")
SIR = {S: L - beta * S * I - mu * S, I: beta * S * I - (nu + mu) * I, R: nu * I - mu * R}
PLAIN = """\
title: Grippe à Zürich
equations:
  S: L - beta*S*I - mu*S
  I: beta*S*I - (nu + mu)*I
  R: nu*I - mu*R
parameters:
  beta: 0.00005
  mu: 0.02
"""


def same(found, expected):
    return list(found) == list(expected) and all(expand(found[x] - expected[x]) == 0 for x in expected)


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode(),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        codecs.BOM_UTF16_BE + PLAIN.encode("utf-16-be"),
        PLAIN.encode("utf-16-le"),
        PLAIN.replace("mu", "µ").replace(" - ", " – ").encode("cp1252"),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\r").encode(),
        PLAIN.replace("  ", "\t").replace(": ", ":\t").encode(),
        PLAIN.replace(" ", "\xa0").encode(),
        PLAIN.replace("equations", "Equations").replace("parameters", "PARAMETERS").encode(),
        PLAIN.replace("Grippe à Zürich", "“Grippe à Zürich”").replace("0.02", "‘0.02’").encode(),
        PLAIN.replace("0.00005", "5×10^−5").replace("0.02", "0,02").replace("*", "·").encode(),
        ("---\n" + PLAIN + "...\n").encode(),
    ],
)
def test_files_as_saved(tmp_path, data):
    (path := tmp_path / "flu.yaml").write_bytes(data)
    spec = read_spec(path)
    assert same(spec.model.rates, SIR)
    assert dict(spec.values) == {beta: Rational(1, 20000), mu: Rational(1, 50)}
    assert (spec.name, spec.title) == ("flu", "Grippe à Zürich")


@pytest.mark.parametrize(
    "text",
    [
        "equations:\n  dS/dt: L - beta S I - mu S\n  I': beta S I - (nu + mu) I\n  \\dot R: nu I - mu R",
        'equations:\n  S: "L - \\beta S I - \\mu S"\n  I: "\\beta SI - (\\nu + \\mu) I"\n'
        '  R: "\\nu I - \\\\mu R"',
        "equations:\n  S: - beta*S*I + L\n     - mu*S  # continued\n  I: [beta*S - (nu + mu)]*I\n"
        "  R: {nu*I - mu*R}",
        "equations: {S: L - \\frac{\\beta SI}{1} - \\mu S, I: {beta*S - nu - mu}*I, R: [nu*I - mu*R]}",
        "equations:\n  S' = L - beta*S*I - mu*S\n  I' = beta*S*I\n    - (nu + mu)*I\n"
        "  R' = nu*I - mu*R  # last\n",
        "equations: |\n  dS/dt = L - beta*S*I - mu*S\n  dI/dt = beta*S*I - (nu + mu)*I\n"
        "  dR/dt = nu*I - mu*R",
        "equations:\n  - S: L - beta*S*I - mu*S\n  - I = beta*S*I - (nu + mu)*I\n  - R:nu*I - mu*R",
        "equations:\n  dS: L - beta*S*I - mu*S\n  dI: beta*S*I - (nu + mu)*I\n  dR: nu*I - mu*R",
        "equations:\n  S: L - βSI - μS\n  I: βSI - (ν + μ)I\n  R: νI - μR",
        "equations:\n  S: L - betaSI - muS\n  I: betaSI - (nu + mu)I\n  R: nuI - muR",
        "equations:\n  S: L - beta*SI - mu*S\n  I: betaS*I - (nu + mu)*I\n"
        "  R: nuI - mu*R\nparameters: [beta, nu]",
        "flows:\n  -> S: L\n  S -> I: beta*S*I\n  I → R: nu*I\n  S ->: mu*S\n  I -> 0: mu*I\n  R ->: mu*R",
        "equations: {S: L - mu*S, I: -mu*I, R: -mu*R}\nflows:\n  - S -> I: beta*S*I\n  - I -> R: nu*I/2\n"
        "  - I -> R: nu*I/2",
        "equations: {S: L - f(I)*S - mu*S, I: g(S, I) - (nu + mu)*I, R: h(nu, I) - h(mu, R)}\n"
        "definitions: {f(I): beta*I, g(S, I): beta*S*I, h(x, y): x*y}",
        '{"equations": {"S": "L - \\u03b2*S*I - mu*S", "I": "beta*S*I-(nu+mu)*I", "R":"nu*I-mu*R"}}',
    ],
)
def test_ways_to_write_one_model(text):
    assert same(read_text(text).model.rates, SIR)


def test_a_mapping_of_python_values():
    spec = read_spec(
        {
            "equations": {S: SIR[S], "I": "beta*S*I - (nu + mu)*I", R: SIR[R]},
            "parameters": {beta: 0.1, "mu": Rational(1, 3), "nu": numpy.float64(1e-7), "L": sympy.Float(0.3)},
            "infected": (I,),
            "assume": [beta > mu],
        }
    )
    assert same(spec.model.rates, SIR)
    assert list(spec.values.values()) == [
        Rational(1, 10),
        Rational(1, 3),
        Rational(1, 10**7),
        Rational(3, 10),
    ]
    assert spec.model.infected == (I,)
    assert spec.model.region.constraints[0].expression == beta - mu


def test_sympy_symbols_are_never_reinterpreted():
    rate = Symbol("e") ** a * Symbol("SI") - Symbol("muS") + cos(Symbol("pi"))
    assert read_spec({"equations": {S: rate, I: -I}}).model.rates[S] == rate


def test_yaml_converts_nothing():
    spec = read_text(
        "equations: {on: -NO*on*y*null}\nparameters: {NO: 010, y: 1.0e6, null: 3/28}\ntitle: A: b"
    )
    assert dict(spec.values) == {Symbol("NO"): 10, Symbol("y"): 10**6, Symbol("null"): Rational(3, 28)}
    assert spec.title == "A: b"


def test_glued_parameters_stay_whole():
    spec = read_text("equations: {S: LambdaS - betaI*S*I - d*S, I: betaI*S*I - (d + dI)*I}")
    assert [x.name for x in spec.model.parameters] == ["LambdaS", "betaI", "d", "dI"]
    assert not spec.notes


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("equations: {S: -b*SI, I: b*SI}", "SI is read as the product S*I"),
        ("equations: {I: b*I/(1 + aI) - I}", "aI is read as one parameter"),
        ("equations: {I: b*I/(1 + aI) - I}\nparameters: {a: 1}", "aI is read as the product a*I"),
        ("equations: {I: -beta1*I}\nparameters: {beta_1: 1}", "beta1 is read as beta_1"),
        ("equations: {I: -(b1 + b_1)*I}\nparameters: [b_1, b1]", "two different names"),
        ("equations: {I: -b*I}\nparameters: {b: 0,3}", "0,3 is read as 0.3"),
        ("equations: {I: -b(t)*I}", "b(t) is read as the constant"),
        ("equations: {I: b*I}\nparameters: {b: -1}", "b has a negative value"),
        ("equations: {I: b*I}\nparameters: {b: 2}\nfractions: [b]", "b is taken to lie between 0 and 1"),
        ("equations: {I: b*I - a}\nparameters: {a: 1, b: 2}\nassume: a > b", "a - b is taken to be positive"),
        ("equations: {I: -I}\nnotes: Events were left out.", "Events were left out."),
    ],
)
def test_what_was_assumed_is_said(text, note):
    assert any(note in found for found in read_text(text).notes)


def test_definitions_in_any_order():
    model = read_text("equations: {I: f - I}\ndefinitions: {f: b*S*I/N, S: N - I}").model
    assert list(model.definitions) == [S, Symbol("f")]
    assert model.rates[I] == b * (N - I) * I / N - I


def test_time():
    model = read_text("equations: {E: b(t) I - E, I: E - I}\ndefinitions:\n  b(t): 1 + cos(2 π t/10)").model
    assert (model.time, model.rates[E], model.parameters) == (t, (1 + cos(pi * t / 5)) * I - E, ())
    assert read_text("equations: {I: -t*I}\nparameters: {t: 1}").model.time is None
    assert read_text("equations: {I: -I(t)}").model.time is None
    assert (
        read_text("equations: {I: cos(w*t)}\nparameters: {w: 2*pi/365}").values[Symbol("w")] == 2 * pi / 365
    )
    assert read_text("equations: {I: e^(-m*I)}").model.rates[I] == exp(-m * I)


def test_fractions():
    spec = read_text(
        "equations: {I: (1 - a)*(1 - b)*(1 - p - q)*(1 - I)*(1 - g)*m}\n"
        "definitions: {x: 1 - m}\nparameters: {b: 3, a: 1, m: 0}\nfractions: g"
    )
    spec = open_study(spec).spec
    assert spec.inferred_fractions == (a, p, q)
    assert spec.model.region.fractions == {a, p, q, g}
    assert [c.expression for c in spec.model.region.constraints] == [1 - p - q]


VALUES = """
equations: {S: -b*S*I, I: b*S*I - g*I}
infected: I, S
definitions: {k: 2*g}
parameters:
  b: {value: R*k, description: rate (per day, per head), range: [0, 1/2], unit: 1/day, chosen: yes}
  R: 2
  g: (1/7 + 1/14)/2
scenarios: {slow: {g: 0.1}, fixed: {b: 1}}
initial: {S(0): N0 - I, I_0: 1}
disease_free: {S: N0}
"""


def test_values_follow_those_they_refer_to():
    spec = read_text(VALUES)
    assert (spec.values[b], spec.scenarios["slow"][b]) == (Rational(3, 7), Rational(2, 5))
    assert changed_values(spec, "slow", ["R=3"])[b] == Rational(3, 5)
    assert changed_values(spec, "fixed", ["R=3, N0=1e3"])[b] == 1
    assert changed_values(spec, None, {g: 0.25})[b] == 1
    assert spec.model.ties == {b: 2 * R * g}
    assert spec.parameters[b].description == "rate (per day, per head)"
    assert (spec.parameters[b].range, spec.parameters[b].chosen) == ((0, Rational(1, 2)), True)
    assert spec.initial == {S: Symbol("N0") - 1, I: 1}
    assert spec.model.infected == (I, S)


@pytest.mark.parametrize(
    ("scenario", "setting", "told"),
    [
        ("slwo", "R=1", "did you mean `slow`"),
        (None, "gg=1", "not a parameter"),
        (None, "g", "no value"),
        (None, "g=-1", "positive"),
        (None, "g=b", "circular"),
        (None, "S=1", "is a state"),
        (None, "g=1/0", "zero"),
    ],
)
def test_bad_settings(scenario, setting, told):
    with pytest.raises(SpecError, match=told):
        changed_values(read_text(VALUES), scenario, [setting])


def test_groups_with_a_matrix_of_values():
    spec = read_text("""
indices: {i: 1..n, j: 1..n}
equations:
  S_i: L_i - f_i*S_i
  I[i]: f[i]*S[i] - g*I[i]
definitions:
  f_i: \\sum_j \\beta_{ij} I_j
infected: [I_i]
parameters:
  n: 2
  beta_ij: [[1, 2], [3, 4]]
  L_i: 10*i
scenarios: {low: {"beta[1, 2]": 0, L_i: [5, 6]}}
initial: {S_i: [7, 8], I_1: 1}
assume: [L_i > g]
""")
    S_1, S_2, I_1, I_2, b21, b22 = symbols("S_1 S_2 I_1 I_2 beta_2_1 beta_2_2")
    assert spec.model.states == (S_1, S_2, I_1, I_2)
    assert spec.model.rates[I_2] == (b21 * I_1 + b22 * I_2) * S_2 - g * I_2
    assert (spec.values[b21], spec.values[Symbol("L_2")], spec.model.infected) == (3, 20, (I_1, I_2))
    assert [spec.scenarios["low"][x] for x in symbols("beta_1_2 L_2")] == [0, 6]
    assert spec.initial == {S_1: 7, S_2: 8, I_1: 1}
    assert len(spec.model.region.constraints) == 2
    with pytest.raises(SpecError, match="size of a family"):
        changed_values(spec, None, ["n=3"])


def test_stages_rings_and_labels():
    I_1, I_2, I_3 = symbols("I_1:4")
    stages = "indices: {k: 1..3}\nequations:\n  I_1: b*sum(k, I_k) - I_1\n  I_k: I_{k-1} - I_k"
    assert read_text(stages).model.rates == {I_1: b * (I_1 + I_2 + I_3) - I_1, I_2: I_1 - I_2, I_3: I_2 - I_3}
    ring = "indices: {i: 1..3 cyclic}\nflows:\n  I[i] -> I[i+1]: m*I[i]"
    assert same(
        read_text(ring).model.rates, {I_1: m * (I_3 - I_1), I_2: m * (I_1 - I_2), I_3: m * (I_2 - I_3)}
    )
    others = "indices:\n  i, j: [young, old]\nequations:\n  I_i: sum(j != i, m_ij*I_j)"
    assert read_text(others).model.rates[Symbol("I_old")] == Symbol("m_old_young") * Symbol("I_young")
    lower = "indices: {i: 3}\nequations:\n  I_i: sum(j = 1..i-1, j*I[j])"
    assert read_text(lower).model.rates == {I_1: 0, I_2: I_1, I_3: I_1 + 2 * I_2}


def test_a_matrix_of_values_with_no_indices():
    spec = read_text("equations: {I: b_12*I - b21*I}\nparameters: {b: [[1, 2], [3, 4]]}")
    assert spec.model.rates[I].subs(dict(spec.values)) == -I


def test_claims_need_no_quotes():
    spec = read_text(
        "equations: {I: beta*I - mu*I}\nclaims:\n"
        "  - {of: sensitivity(R0, beta), stated: 1}\n"
        "  - {of: R0, stated: \\frac{\\beta}{\\mu}, where: [2]}\n"
        "  - {of: jacobian, stated: [[1*[beta - mu]]]}\n"
    )
    assert [x.name for x in spec.claims[0].of.arguments] == ["R0", "beta"]
    assert spec.claims[1].where == "[2]"


def test_lyapunov_candidates():
    spec = read_text("equations: {S: L - S}\nlyapunov: [S - S^* ln(S), (S - S*)^2]")
    assert spec.lyapunov == (S - Symbol("S_star") * sympy.log(S), (S - Symbol("S_star")) ** 2)


def test_a_gap_between_digits_tells_names_apart():
    spec = read_text("equations: {I: (b_1_11 + b_11_1 + c1_12)*I}\nparameters: {c11_2: 1}")
    assert [x.name for x in spec.model.parameters] == ["b_11_1", "b_1_11", "c1_12"]


@pytest.mark.parametrize(
    "lines",
    [
        ["S: -x*S", "I: x*S - g*I", "N: S + I", "x = b*I/N", "R' = 0"],
        ["S'(t) = -x S", "I'(t) = x S - g I", "N(t) = S(t) + I(t)", "x(t) = b I/N", "R' = 0"],
    ],
)
def test_definitions_printed_among_the_equations_are_no_states(lines):
    spec = read_text("equations:\n" + "".join(f"  - {line}\n" for line in lines))
    S, I, R, b, g = sympy.symbols("S I R b g")
    assert spec.model.states == (S, I, R)
    assert spec.model.rates[I] == b * I * S / (S + I) - g * I
    assert sum("read as a definition" in note for note in spec.notes) == 2


def test_a_cumulative_count_stays_a_state():
    spec = read_spec({"equations": {"dE/dt": "-E", "I": "E - I", "C": "E + I"}})
    assert [x.name for x in spec.model.states] == ["E", "I", "C"]


def test_code_and_lists_of_settings_are_read_as_pasted():
    spec = read_text(
        "equations:\n  S: -b.*S.*np.exp(-m*S)./S.^2\n"
        "parameters:\n  b = max(1, 2), m = 1-0.3; k = 4\n  c = 5\ninitial: S(0) = 9"
    )
    S, b, m, k, c = sympy.symbols("S b m k c")
    assert spec.model.rates[S] == -b * sympy.exp(-m * S) / S
    assert dict(spec.values) == {b: 2, m: sympy.Rational(7, 10), k: 4, c: 5}
    assert spec.initial == {S: 9}


def test_a_specs_own_r_0_and_its_starred_definitions_in_claims():
    claims = read_spec(
        {
            "equations": {"S": "L - x*S - m*S", "I": "x*S - g*I"},
            "definitions": {"x": "b*I/N", "N": "S + I", "R_0": "b/g"},
            "claims": [{"of": "R_0", "stated": "R_0"}, {"of": "endemic.I", "stated": "x^* * N^0/N*"}],
        }
    ).claims
    assert [(typed(claim.of), typed(claim.stated)) for claim in claims] == [
        ("R0", "R_0"),
        ("endemic.I", "x*disease_free.N/N"),
    ]


@pytest.mark.parametrize(
    "data",
    [
        f"```yaml\n{PLAIN}```\n".encode(),
        PLAIN.replace("  S:", "\tS:").encode(),
        PLAIN.replace("  I:", "\tI:").encode(),
        PLAIN.replace("  S:", "  Ṡ:").replace("  I:", "  İ:").encode(),
        PLAIN.replace("beta", "β").replace("nu", "ν").encode().replace("à".encode(), b"\xe0"),
        PLAIN.replace("ü", "u\u0308").encode(),
    ],
)
def test_files_that_were_pasted_together(data, tmp_path):
    (tmp_path / "pasted.yaml").write_bytes(data)
    spec = read_spec(tmp_path / "pasted.yaml")
    assert spec.title == "Grippe à Zürich"
    assert spec.model.rates == read_text(PLAIN).model.rates


def test_a_claim_may_hold_time_where_the_model_does():
    claims = [{"of": "jacobian", "stated": "[[cos(t) - 2]]"}]
    (claim,) = read_spec({"equations": {"I": "(cos(t) - 2)*I"}, "claims": claims}).claims
    assert typed(claim.stated) == "cos(t) - 2"
    with pytest.raises(SpecError, match="`t` is not a name"):
        read_spec({"equations": {"I": "-2*I"}, "claims": claims})
