"""A document of everything that is hard to set: text full of markup, and formulas and tables too wide."""

from sympy import Add, Matrix, Max, Mul, Rational, exp, sqrt, symbols

from flumath.interpretation.opening import open_study
from flumath.model.spec import Spec
from flumath.model.system import R0, Model
from flumath.report import document as d
from flumath.report.writer import Writer

MARKUP = [
    r"50% of a_b & c #1 ~x ^y $5 and $6",
    r"\input{secret} \end{document} }{",
    "<script>alert(1)</script> <b>x</b> &amp;",
    "{{ 7*7 }} {% raw %} << 7*7 >>",
    "a | b *c* **d** `e` [f](g) ![h](i) @key",
    '#read("secret") // /* "quoted"',
    "[first] in a cell",
    "1. not a list",
    "- nor this",
]
LETTERS = "Müller, Peña, Łukasz, Nguyễn; β₁ ≤ μ², 5 °C, Жук, 流感"


def document():
    S, I, beta, mu, gamma, long = symbols("S I beta mu gamma contact_rate")
    w = Writer(open_study(Spec(Model({S: -beta * S * I, I: beta * S * I - gamma * I}))), abbreviate=False)
    a = symbols("a_1:41")
    many = Add(*((-1) ** i * a[i] * a[-i] * mu**i for i in range(25)))
    wide = [
        many,
        many / (mu + gamma),
        mu / many,
        sqrt(many / mu),
        (many + 1) ** 2 * beta,
        Max(many, mu),
        Mul(*a) / mu,
    ]
    blocks = [
        *(w.paragraph(text) for text in (*MARKUP, LETTERS, "x" * 200, "two\n\nparagraphs\x00")),
        w.items(MARKUP),
        w.table(["[Id]", "Text"], [[d.Code(text), text] for text in MARKUP], MARKUP[0]),
        w.heading(MARKUP[1], " ", R0),
        w.paragraph(
            "Inline ", many, " and ", many / (mu + gamma), ", by ", d.Cite("vandendriessche2002"), "."
        ),
        w.paragraph(
            w.math(r"S^{*} + I^{*} + \mathcal{R}_{0} + k_{1} \in \{1\,, |x|\}"),
            "2 and ",
            Matrix([[1, mu], [S, I]]),
        ),
        *(w.display((R0, "=", formula), label="same") for formula in wide),
        w.display((many, "=", 0), (S, r"\le", exp(-long * I) * Rational(3, 7))),
        w.display(
            (
                w.rate(S),
                "=",
                r"\boxed{\frac{a}{b}} + \boxed{\mu} \sum_{i=1}^{n} \dot{x}_i \bar{y}",
                r"\limsup_{t \to \infty} \operatorname{tr} A",
            )
        ),
        *w.matrix("J", Matrix(6, 6, lambda i, j: -beta * (a[i] + a[j]) / (S + I) if (i + j) % 2 else 0), "j"),
        *w.matrix("K", Matrix(30, 30, lambda i, j: a[i] if i == j else 0)),
        w.table(
            [f"Column {j}" for j in range(14)], [[1.23456e-7 * (i + j) for j in range(14)] for i in range(4)]
        ),
        w.table(
            ["Name", "Formula", "Words"],
            [[beta, many / mu, "some words " * 30], [mu, (beta / mu, ""), ""]]
            + [[mu, i, ""] for i in range(60)],
        ),
        d.Theorem(
            w.text(MARKUP[2]),
            (w.paragraph("If ", R0 < 1, " then"), w.display(S >= 0)),
            (w.paragraph("Clear."),),
        ),
        d.Finding(w.text(d.Code(MARKUP[1]), " ", MARKUP[3]), "wrong", (w.paragraph(d.Strong(MARKUP[4])),)),
        d.Finding(w.text("fine"), "correct"),
        d.Attachment("../up here.csv", w.text("The data are in"), b"a,b\n"),
    ]
    section = d.Section(MARKUP[0], tuple(blocks), (("R0", w.number(1.25)), ("beta_1", w.number(3e-9))))
    header = d.Header("my model_1%", " ".join(MARKUP[:4]), LETTERS)
    return d.Document(header, (("model", section),), ((MARKUP[1], MARKUP[2]),))
