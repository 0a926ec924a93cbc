"""Models typed as in R, MATLAB, Python, Maple and Mathematica: read as meant, or refused with the cause."""

import pytest
import yaml
from sympy import Max, Min, Symbol, cos, exp, expand, pi, symbols

from flumath.errors import SpecError
from flumath.reading.spec import read_text
from flumath.syntax.spelling import canonical

S, I, a, b, g, k, t = symbols("S I a b g k t")


def block(*lines):
    return "equations: |\n" + "".join(f"  {line}\n" for line in lines)


def listed(*lines):
    return "equations:\n" + "".join(f"  - {line}\n" for line in lines)


def bare(*lines):
    return "equations:\n" + "".join(f"  {line}\n" for line in lines)


def assert_rates(spec, expected):
    assert list(spec.model.rates) == list(expected)
    assert [expand(spec.model.rates[x] - rate) for x, rate in expected.items()] == [0] * len(expected)


@pytest.mark.parametrize("layout", [block, listed, bare])
@pytest.mark.parametrize(
    ("states", "lines"),
    [
        ("S I", ["dS <- -b*S*I", "dI <- b*S*I - g*I"]),
        ("S I", ["foi <- b*I", "deaths <- g*I", "dS <- -foi*S", "dI <- foi*S - deaths"]),
        (
            "S I",
            ["S <- y[1]", 'I <- y["I"]', "b <- parms$b", "dS.dt <- -b*S*I", "dI.dt <- b*S*I - parms$g*I"],
        ),
        ("S I", ["dSdT = -b*S*I", "dIdT = b*S*I - g*I"]),
        ("S I", ["Sdot = -b*S*I;", "I_prime = b*S*I - g*I;"]),
        ("S I", ["deriv(S) <- -b * S * I", "deriv(I) <- b * S * I - g * I", "output(y) <- g * I"]),
        ("n_well n_ill", ["dn.well <- -b*n.well*n.ill", "dn.ill <- b*n.well*n.ill - g*n.ill"]),
        ("z_1 z_2", ["dzdt(1) = -b.*z(1).*z(2);", "dzdt(2) = b*z(1)*z(2) - g*z(2);"]),
        ("y_1 y_2", ["S = y(1); I = y(2);", "dy(1,1) = -b*S*I;", "dy(2,1) = b*S*I - g*I;"]),
        ("x_1 x_2", ["xp(1) = -b*x(1)*x(2)", "xp(2) = b*x(1)*x(2) - g*x(2)"]),
        ("x1 x2", ["dx1 <- -b*x[1]*x[2]", "dx2 <- b*x[1]*x[2] - g*x[2]"]),
        ("y_0 y_1", ["dydt[0] = -b*y[0]*y[1]", "dydt[1] = b*y[0]*y[1] - params['g']*y[1]"]),
        ("S I", ["eq1 := diff(S(t), t) = -b*S(t)*I(t);", "eq2 := D(I)(t) = b*S(t)*I(t) - g*I(t);"]),
        ("S_h I_t", ["diff(S[h](t), t) = -b*S[h](t)*I[t](t)", "diff(I[t](t), t) = (b*S[h](t) - g)*I[t](t)"]),
        ("S I", ["S'[t] == -b S[t] I[t],", "D[I[t], t] == b S[t] I[t] - g I[t]"]),
        ("S I", ["f[x_] := b x", "n[t] == g I[t]", "S'[t] == -f[I[t]] S[t]", "I'[t] == f[I[t]] S[t] - n[t]"]),
        ("x_1 x_2", ["x[1]'[t] == -b x[1][t] x[2][t]", "x[2]'[t] == (b Subscript[x, 1][t] - g) x[2][t]"]),
        ("S I", ["(dS)/(dt) = -b*S*I", "d/dt(I) = b*S*I - g*I"]),
        ("S I", ["D(S) ~ -f*S", "f ~ b*I", "D(I) ~ f*S - g*I"]),
        ("S I", ["S'(t) = -f(I(t))*S(t)", "I'(t) = f(I)*S - g*I", "f(I) = b*I", "y(t) = k*I(t)"]),
        ("S I", ["SDOT = -b*S*I", "IDOT = b*S*I - 1.0d0*g*I"]),
        ("S I", ["diff(S,t) == -b*S*I", "diff(I, t) == b*S*I - g*I"]),
        ("S I", ["dS <- -p$b*S*I", "dI <- p$b*S*I - p$g*I"]),
        ("S I", ["S[t]: -b*S[t]*I[t]", "I[t]: b*S[t]*I[t] - g*I[t]"]),
    ],
)
def test_one_model_in_many_languages(layout, states, lines):
    well, ill = symbols(states)
    assert_rates(read_text(layout(*lines)), {well: -b * well * ill, ill: b * well * ill - g * ill})


def test_comments_and_continued_lines_of_a_program():
    text = block("% b = contact rate", "# g = 1", "dS = -b*S*I; % S = well", "dI = b*S*I ...", "  - g*I;")
    assert_rates(read_text(text), {S: -b * S * I, I: b * S * I - g * I})


@pytest.mark.parametrize(
    "lines",
    [
        ["! an outbreak", "dS = -b*S*I  ! the well", "dI = b*S*I &", "  - g*I"],
        [r"\begin{cases}", r"S'(t) = -bSI, \\", r"I'(t) = bSI - gI", r"\end{cases}"],
        ["real dS_dt = -b*S*I; // the well", "real dI_dt = b*S*I - g*I;"],
        [r"\begin{align*}", r"\dot S &= -bSI, \\ % well", r"\dot I &= bSI - gI.", r"\end{align*}"],
    ],
)
def test_what_surrounds_equations_and_says_nothing(lines):
    assert_rates(read_text(block(*lines)), {S: -b * S * I, I: b * S * I - g * I})


def test_a_system_in_braces():
    text = block("sys = {S'[t] == -b S[t] I[t], (* the well *)", "I'[t] == b S[t] I[t] - g I[t]};")
    assert_rates(read_text(text), {S: -b * S * I, I: b * S * I - g * I})


def test_a_step_of_time_is_no_state():
    assert_rates(read_text(block("dt = 0.1", "dI = -g*I")), {I: -g * I})
    assert_rates(read_text(block("dI = -g*I  # the only line")), {I: -g * I})


def test_an_output_is_a_definition():
    spec = read_text(listed("I'(t) = -g*I(t)", "y(t) = k*I(t)"))
    assert spec.model.definitions == {Symbol("y"): k * I}
    assert spec.notes == ("y stands among the equations, but is read as a definition.",)


@pytest.mark.parametrize(
    ("formula", "expected", "note"),
    [
        ("q[1] + q[[2]] + q[1, 2]", sum(symbols("q_1 q_2 q_1_2")), None),
        ("p(2)*I", Symbol("p_2") * I, "name p_2"),
        ("mu[I]*I + beta[h]", Symbol("mu_I") * I + Symbol("beta_h"), "name mu_I"),
        ("k[S][I]", k * S * I, "product k*S*I"),
        ("k[a + b]", k * (a + b), None),
        ("rate.in*I", Symbol("rate_in") * I, "name rate_in"),
        (r"\[Beta] I[t] + \[CapitalLambda]1", Symbol("beta") * I + Symbol("Lambda1"), None),
        ("Exp[-a I[t]] + E^(-b)", exp(-a * I) + exp(-b), "exponential"),
        ("np.minimum(a, I) + Max[{a, b}] + pow(I, 2)", Min(a, I) + Max(a, b) + I**2, None),
        ("np.pi*np.e**a", pi * exp(a), None),
        ("Cos[2 Pi t]", cos(2 * pi * t), "Pi is read as the number"),
        ("cos(2*pi*time)", cos(2 * pi * t), "time t"),
        ("Pi - 1.5*^2 I", Symbol("Pi") - 150 * I, None),
        ("βh*S*I - μh*I", Symbol("betah") * S * I - Symbol("muh") * I, "one name, betah"),
        ("βI*S*I - (γI + g)*I", Symbol("betaI") * S * I - (Symbol("gammaI") + g) * I, "one name, gammaI"),
        ("βS*I - γI", Symbol("beta") * S * I - Symbol("gamma") * I, "product gamma*I"),
        ("-βkSI", -Symbol("beta") * k * S * I, "product beta*k"),
        ("k*S*I/(1 + αI)", k * S * I / (1 + Symbol("alpha") * I), "product alpha*I"),
        ("a*b - abI", a * b - a * b * I, "product a*b*I"),
        ("2.5d1*I - 100_000*a", 25 * I - 100000 * a, "as in Fortran"),
        ("2.0d1 I", 2 * Symbol("d1") * I, None),
        ("hill(a*I)", Symbol("hill") * a * I, "no function hill"),
    ],
)
def test_formulas(formula, expected, note):
    spec = read_text(bare("S: -S", f"I: {formula}"))
    assert_rates(spec, {S: -S, I: expected})
    assert any(note in found for found in spec.notes) if note else not spec.notes


def test_a_suffix_that_labels_states_belongs_to_its_greek_letter():
    Sh, Iv, betah, muh = symbols("Sh Iv betah muh")
    assert_rates(
        read_text(bare("Sh: -βhShIv - μh Sh", "Iv: -Iv")), {Sh: -betah * Sh * Iv - muh * Sh, Iv: -Iv}
    )


@pytest.mark.parametrize(
    "values",
    [
        "c(b.w = 2, q[1] = 3)",
        "{b.w -> 2, q[1] -> 3}",
        "b.w <- 2; q(1) <- 3",
        "|\n  b[w] := 2: q[1] := 3:",
        "{b_w: 2, q: [3]}",
        "{b_w: 2.0d0, q: [30.0d-1]}",
    ],
)
def test_values(values):
    spec = read_text(bare("n.ill: -b.w*q(1)*n.ill") + f"parameters: {values}\ninitial: ['n.ill[0] == 5']")
    assert dict(spec.values) == {Symbol("b_w"): 2, Symbol("q_1"): 3}
    assert spec.initial == {Symbol("n_ill"): 5}


def test_a_claim_spells_names_as_the_equations_do():
    text = bare("n.ill: q[1] - βh*n.ill") + "claims: [{of: endemic.n.ill, stated: q[1]/βh}]"
    (claim,) = read_text(text).claims
    assert (claim.of.name, [x.name for _, x in claim.stated.factors]) == ("endemic.n_ill", ["q_1", "betah"])


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (bare("U: B - pqUZ", "Z: pqUZ - Z"), "`pqUZ` looks like a product"),
        (bare("I: -gamma.I"), "one name or a product"),
        (bare("I: -q[1]*I") + "parameters: {q: 2}", "`q` is no list"),
        (bare("I: -q[0]*q[1]*I") + "parameters: {q: [2, 3]}", "numbered from 1"),
        (bare("I: -I[t - tau]"), "delay"),
        (bare("I: -I/I[0]"), "value at one time"),
        (bare("I: -f(I(t))"), "`f` is used as a function"),
        (bare("I: -f[I[t]]"), "`f` is used as a function"),
        (bare("I: -np.hypot(a, I)"), "`np.hypot` is not known"),
        (bare("I: -I") + "claims: [{of: max(I), stated: 1}]", "max needs two or more"),
        (bare("I: -f*I") + "definitions: [f <- function(t) cos(t)]", "way to define a function"),
        (block("dy(1) = -y(1)*y(3)", "dy(2) = y(1)"), "`y(3)` is not one of the states"),
        (block("dy(1) = -y(1)*y(end)", "dy(2) = y(1)"), "which entry"),
        (block("dydt(1) = -z(1)*z(2)", "dydt(2) = z(1)"), "no formula holds `dydt_1`"),
        (block("dS <- -b*S*I", "dI <- -dS - g*I"), "`dS` is a derivative"),
        (block("dS = -b*S*I", "dI = b*S*I", "return dS, dI"), "line of a program"),
        (block("S' = -b*S*I", "I' = b*S*I", "done"), "line of a program"),
        (block("dS/dt = -b*S*I   (1)", "dI/dt = b*S*I   (2)"), "equation number"),
        (block("S, I = y", "dS = -b*S*I", "dI = b*S*I"), "line of a program"),
        (block("deriv(I) <- -g*I", "initial(I) <- 1"), "initial value"),
        (block("I'[t] == -g I[t]", "I[0] == 1"), "initial value"),
        (block("deriv(I) <- -g*I", "g <- user(0.1)"), "under `parameters`"),
        (block("dydt = [-y(1)*y(2);", "y(1)*y(2)];"), "whole vector"),
        (block("dI = b*I", "dI -= g*I"), "line of a program"),
        (block("Sp = -b*S*I", "Ip = b*S*I"), "no formula holds `Sp`"),
        (block("update(I) <- I - g*I"), "difference equation"),
        (block("I = I - dt*g*I"), "difference equation"),
        (block("I'[x] == -g I[x]"), "call time t"),
        (block("diff(I(t), t, t) = -I(t)"), "first derivatives"),
    ],
)
def test_refusals(text, told):
    with pytest.raises(SpecError) as caught:
        read_text(text)
    assert told in str(caught.value)


def test_states_whose_names_start_with_d_stay():
    dead, dI = symbols("dead dI")
    assert_rates(
        read_text(bare("I: -g*I", "dI: g*I - dI", "dead: dI")), {I: -g * I, dI: g * I - dI, dead: dI}
    )


def test_a_command_in_a_subscript_keeps_its_word():
    typed = (r"k_{\ast}", r"k_{\star}", r"k_{\circ}", r"k_{S \rightarrow I}", r"k_{\bullet}")
    assert [*map(canonical, typed)] == ["k_ast", "k_star", "k_circ", "k_SrightarrowI", "k_bullet"]


@pytest.mark.parametrize("title", ["the } is unmatched, a ] too", "{ (", "Choléra in the delta " * 8 + "end"])
@pytest.mark.parametrize("style", [{}, {"default_style": '"'}, {"default_flow_style": True, "width": 999}])
def test_text_as_yaml_writes_it(title, style):
    assert read_text(yaml.safe_dump({"title": title, "equations": {"I": "-I"}}, **style)).title == title
