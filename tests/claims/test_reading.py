"""Faults in the claims section are placed and explained before anything is derived."""

import pytest

from flumath.errors import SpecError
from flumath.reading.spec import read_text
from flumath.syntax.typed import typed

MODEL = """\
equations:
  S: L - beta*S*I - mu*S
  I: beta*S*I - (g + mu)*I
scenarios: {low: {beta: 0.1}}
claims:
"""


def read(*claims):
    return read_text(MODEL + "".join(f"  - {claim}\n" for claim in claims)).claims


@pytest.mark.parametrize(
    ("claim", "cause", "hint"),
    [
        ("{of: R0, stated: betta/g}", "`betta` is not a name", "beta"),
        ("{of: endemic.X, stated: 1}", "`endemic.X` is not a quantity", ""),
        ("{of: endemc.I, stated: 1}", "`endemc.I` is not a quantity", "endemic.I"),
        ("{of: V, stated: 1}", "`V` is not a quantity", "next_generation.V"),
        ("{of: sensitivty(R0, beta), stated: 1}", "sensitivty", "sensitivity"),
        ("{of: sensitivity(R0, S), stated: 1}", "`S` is not a parameter", ""),
        ("{of: threshold(q), stated: 1}", "`q` is not a name", ""),
        ("{of: sensitivity(R0), stated: 1}", "does not take 1 argument", "sensitivity(R0, beta)"),
        ("{of: series(S, 1.5), stated: 1}", "not a whole number", ""),
        ("{of: adjoint(S), stated: 1}", "needs a `control` section", ""),
        ("{of: stable(endemic), stated: 1}", "is a statement", "holds"),
        ("{of: R0}", "no `stated`", ""),
        ("{of: R0, stated: 1, holds: R0 > 1}", "takes no `of`", ""),
        ("{of: R0, stated: 1, scenario: lo}", "not a scenario", "low"),
        ("{of: R0, stated: beta > 1}", "not a comparison", "holds"),
        ("{of: R0, stated: 1/0}", "divides by zero", ""),
        ("{of: jacobian, stated: [[1, 2], [3]]}", "not of one length", ""),
        ("{of: endemic.characteristic, stated: x^2 + a1*x}", "is not a name", ""),
        ("{holds: stable(S)}", "does not apply to `S`", "endemic"),
        ("{holds: R0}", "no statement", ""),
        ("{holds: R0 > 1, if: beta}", "takes comparisons", ""),
        ("{for: beta, of: [R0, endemic.S], stated: {0.1: [1]}}", "1 cells for 2 columns", ""),
    ],
)
def test_a_fault_is_placed(claim, cause, hint):
    with pytest.raises(SpecError) as caught:
        read(claim)
    problem = caught.value.problems[0]
    assert cause in problem.cause and hint in problem.hint
    assert problem.location.line == 6


def test_every_faulty_claim_is_reported():
    with pytest.raises(SpecError) as caught:
        read("{of: R0, stated: q}", "{id: a, of: R0, stated: 1}", "{id: a, of: R0, stated: 2}")
    assert [problem.location.line for problem in caught.value.problems] == [6, 8]


def test_an_unquoted_comma_is_read_as_meant():
    (claim,) = read("{of: sensitivity(R0, beta), stated: 1}")
    assert (typed(claim.of), typed(claim.stated)) == ("sensitivity(R0, beta)", "1")


@pytest.mark.parametrize(
    ("words", "meaning"),
    [
        ("R0 falls as g rises", "decreases(R0, g)"),
        ("R0 rises as g falls", "decreases(R0, g)"),
        ("endemic.I increases with beta", "increases(endemic.I, beta)"),
    ],
)
def test_a_direction_may_be_said_in_words(words, meaning):
    assert typed(read(f"{{holds: {words}}}")[0].holds) == meaning


def test_printed_digits_are_kept():
    assert typed(read("{of: R0, stated: 1.500}")[0].stated) == "1.500"
