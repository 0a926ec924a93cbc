"""One formula at a time. Expected values are built with sympy's own operators."""

import pytest
from sympy import Abs, Max, Min, Rational, cos, exp, log, pi, sin, sqrt, symbols

from flumath.errors import FormulaError
from flumath.reading.formulas.keys import state_of
from flumath.reading.formulas.names import Vocabulary
from flumath.reading.formulas.parser import parse
from flumath.syntax.meaning import BadFormula, to_inequalities, to_sympy
from flumath.syntax.spelling import canonical
from flumath.syntax.typed import typed

S, E, I, I_A, N, a, b, c, m, t, x = symbols("S E I I_A N a b c m t x")
beta, beta_1, mu, mu_h, omega, rho, lam, gamma = symbols("beta beta_1 mu mu_h omega rho lambda gamma")


def names(**options):
    return Vocabulary(["S", "E", "I", "I_A", "S_h"], ["mu_h", "N"], **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("beta S I", beta * S * I),
        ("2 mu + 3mu", 5 * mu),
        ("mu(mu + omega)", mu * (mu + omega)),
        ("gamma(a+b)(a+c)", gamma * (a + b) * (a + c)),
        ("[a + b]*{c + [m]}", (a + b) * (c + m)),
        ("a**2 - a^-1 + a^b^c", a**2 - 1 / a + a ** (b**c)),
        ("-a^2", -(a**2)),
        ("a/b/c*m", a * m / (b * c)),
        ("a/(b/c)", a * c / b),
        ("a - -b + +c * -m", a + b - c * m),
        ("beta S I/N", beta * S * I / N),
        ("lambda*S", lam * S),
        (
            "1e-3 + 1.0e6 + 010 + 3/28 + .5 + 2.",
            Rational(1, 1000) + 1000012 + Rational(3, 28) + Rational(1, 2),
        ),
        ("5×10^-5", Rational(5, 10**5)),
        ("5 x 10^-5 + 5x10^(-5) + 5·10⁻⁵ + 5\\times10^{-5}", Rational(20, 10**5)),
        ("1/5*10^2", Rational(20)),
        ("12.5%", Rational(1, 8)),
        ("β₁SI − µ·S²", beta_1 * symbols("SI") - mu * S**2),
        ("𝛽 S ⋅ I ÷ N – μ_h × S", beta * S * I / N - mu_h * S),
        ("μh ωρ", mu_h * omega * rho),
        ("I_{A} + I_A + I_\\text{A} + {I}_{A}", 4 * I_A),
        (r"\frac{\beta_1 \rho S}{\mu+\rho}", beta_1 * rho * S / (mu + rho)),
        (r"\mu(\mu+\omega)", mu * (mu + omega)),
        (r"\frac{cSI}{S+I}", c * S * I / (S + I)),
        (r"\beta_1SI_A-\mu_hS", beta_1 * S * I_A - mu_h * S),
        (r"\dfrac12 a + \frac a b + \frac\mu\rho", a / 2 + a / b + mu / rho),
        (r"$\left( a+b \right)\,\cdot\Big[c\Big] \left\{ m \right\}$,", (a + b) * c * m),
        (r"{{\beta }_{1}}S(t)I\left( t \right)", beta_1 * S * I),
        (r"{a \over b + c}", a / (b + c)),
        (r"I^2_A + I_A^{2}", 2 * I_A**2),
        (r"\beta*S*I/Tmax", beta * S * I / symbols("Tmax")),
        (r"\sqrt{a} + \sqrt[3]{b} + √c", sqrt(a) + b ** Rational(1, 3) + sqrt(c)),
        (r"\mu e^{-mI}S", mu * exp(-m * I) * S),
        (r"e^{-mI} + \exp\{-a\} + \mathrm{e}^{b}", exp(-m * I) + exp(-a) + exp(b)),
        ("e^2 + e*I", symbols("e") ** 2 + symbols("e") * I),
        ("pi - mu*S", symbols("pi") - mu * S),
        ("cos(2 π t/10) + sin^2(t)", cos(pi * t / 5) + sin(t) ** 2),
        (r"\ln S + log(I) + |a - b| + abs(c)", log(S) + log(I) + Abs(a - b) + Abs(c)),
        (r"max(a, b, 1) - \min\{a, 2\}", Max(a, b, 1) - Min(a, 2)),
        ("max*S + on - NO", symbols("max") * S + symbols("on") - symbols("NO")),
        (r"\bar\beta + \hat{a} + b' + c^*", sum(symbols("beta_bar a_hat b_prime c_star"))),
    ],
)
def test_reads(text, expected):
    assert to_sympy(parse(text, names())) == expected


def test_sums_stay_in_their_brackets():
    assert (a + b) in to_sympy(parse("-(a + b)*E")).args
    assert (a + b) in to_sympy(parse("2*(a + b)*E")).args
    assert (a + b) in to_sympy(parse("x*-(a + b)/2")).args


def test_a_declared_name_wins():
    vocabulary = Vocabulary(["S"], ["exp", "e", "pi"])
    e, own_pi, own_exp = symbols("e pi exp")
    assert to_sympy(parse("exp(a + b) + e^a + cos(pi)", vocabulary)) == own_exp * (a + b) + e**a + cos(own_pi)
    assert len(vocabulary.notes) == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"S^* I^{*} + \bar S + \overline{I}_A + S_h^{**} + S^*_h", "S*I + S + I_A + S_h + S_h"),
        ("(S* + I*)*a - S*/N - S* * I*", "(S + I)*a - S/N - S*I"),
        ("S*I + S**2 + S*^2", "S*I + S^2 + S^2"),
        (r"R0 + R_0 + \mathcal{R}_0 + ℛ₀ + \mathcal R_{0}^2", "R0 + R0 + R0 + R0 + R0^2"),
        ("S^0 + S^0.5", "disease_free.S + S^0.5"),
        ("endemic.I_A/next_generation.V_inverse", "endemic.I_A/next_generation.V_inverse"),
        ("sensitivity(R0, β)", "sensitivity(R0, beta)"),
        ("0 < a ≤ 1 and R0 > 1", "0 < a and a <= 1 and R0 > 1"),
        ("a > 1, b > 1", "a > 1 and b > 1"),
        ("(a, 0, 0)", "[a, 0, 0]"),
        ("[a, b; c, 0]", "[[a, b], [c, 0]]"),
        (r"\left(\begin{array}{cc} a & b \\ c & 0 \\ \end{array}\right)", "[[a, b], [c, 0]]"),
        ("jacobian[1, 2]", "jacobian[1, 2]"),
        ("endemic.S[a + b]", "endemic.S*(a + b)"),
        ("0.0100 + 1.50×10^-3", "0.0100 + 1.50e-3"),
    ],
)
def test_claims(text, expected):
    assert typed(parse(text, names(), claim=True, calls=["sensitivity"])) == expected


def test_inequalities():
    low, high = to_inequalities(parse("0 < a <= b"))
    assert (low.expression, low.strict, high.expression, high.strict) == (a, True, b - a, False)


@pytest.mark.parametrize(
    ("text", "cause", "culprit"),
    [
        ("a/b c", "denominator", "c"),
        ("a/(b + c)(b + m)", "denominator", "("),
        ("1/5×10^-5", "denominator", "10"),
        ("a*(b + c", "never closed", "("),
        ("a*(b + c]", "closed by", "]"),
        ("a + b)", "closes no bracket", ")"),
        ("a +", "too early", "+"),
        ("a * / b", "not expected", "/"),
        ("1 000", "operator is missing", "000"),
        ("a ? b", "cannot be part", "?"),
        (r"a \pm b", "not known", r"\pm"),
        ("sinh(I)", "not known", "sinh"),
        ("f(I)*S", "not defined", "f"),
        ("S(0)", "one time", "S"),
        ("S' + a", "derivative", "S'"),
        (r"\sin a b", "argument", "b"),
        ("b*S(t - tau)", "delay", "S(t - tau"),
        (r"I_{t-\tau}", "delay", r"I_{t-\tau}"),
        (r"D \nabla^2 S", "partial", r"\nabla"),
        ("D*S_xx", "partial", "S_xx"),
        ("S(t, x)", "partial", "S(t, x"),
        (r"\int_0^t I", "integro", r"\int"),
        ("-a*S*dt + b*S*dB", "stochastic", "dB"),
        (r"\sigma S \frac{dW_1}{dt}", "stochastic", "dW_1"),
        ("__import__('os')", "cannot be part", "'"),
    ],
)
def test_refuses(text, cause, culprit):
    with pytest.raises(FormulaError, match=cause) as caught:
        parse(text, names())
    assert text[caught.value.start : caught.value.end] == culprit


@pytest.mark.parametrize(
    "text",
    ["1/0", "a/(b - b)", "a/(b/0)", "log(0)", "sqrt(-1)", "exp(a, b)", "[[a, b], [c]]", "a < b", "0^-1"],
)
def test_no_meaning(text):
    with pytest.raises(BadFormula):
        to_sympy(parse(text))


@pytest.mark.parametrize("text", [r"\beta_1", r"\beta_{1}", "β₁", "β_1", "beta_1", r"$\beta _{1}$", "𝛽₁"])
def test_one_spelling(text):
    assert canonical(text) == "beta_1"


@pytest.mark.parametrize(
    "key",
    [
        *(
            "S_h",
            "dS_h/dt",
            "d S_h / d t",
            "S_h'",
            "S'_h",
            "S_h’(t)",
            "d/dt S_h",
            "d(S_h)/dt",
            "S_h(t)",
            "Sₕ",
        ),
        *(
            r"\frac{dS_h(t)}{dt}",
            r"\frac{\mathrm{d}S_{h}}{\mathrm{d}t}",
            r"\dot S_h",
            r"\dot{S}_h",
            r"\dot{S_h}",
        ),
    ],
)
def test_keys(key):
    assert state_of(key)[0] == "S_h"


@pytest.mark.parametrize(
    ("key", "kind"),
    [
        ("D^alpha S", "fractional"),
        (r"{}^C_0 D_t^{\alpha} S(t)", "fractional"),
        ("d^0.9S/dt^0.9", "fractional"),
        ("∂S/∂t", "partial"),
        ("S(a, t)", "partial"),
        ("S(t+1)", "difference"),
        ("d^2S/dt^2", "first derivatives"),
    ],
)
def test_foreign_keys(key, kind):
    with pytest.raises(FormulaError, match=kind):
        state_of(key)
