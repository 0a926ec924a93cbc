import pytest
from flint import arb, ctx, fmpq

from flumath.claims.diagnosis.numbers import agreement, describe, printed, rounded
from flumath.reading.formulas.parser import parse


def number(text):
    return printed(parse(text))


@pytest.mark.parametrize(
    ("text", "true", "expected"),
    [
        ("1.55", 1.5469, "rounded"),
        ("1.54", 1.5469, "truncated"),
        ("-1.54", -1.5469, "truncated"),
        ("1.56", 1.5469, "last digit"),
        ("1.53", 1.5469, "different"),
        ("0.0187", 0.018640, "last digit"),
        ("1.5000", 1.5003, "different"),
        ("1.5", 1.5003, "rounded"),
        ("0.12", 0.125, "rounded"),
        ("0.13", 0.125, "rounded"),
        ("0.16666", fmpq(1, 6), "truncated"),
        ("1.24e-5", 1.2449e-5, "rounded"),
        ("1.24*10^-5", 1.2451e-5, "truncated"),
        ("0.00", 0.003, "rounded"),
        ("-0.01", 0.003, "different"),
        ("25000", 24987.0, "rounded"),
        ("60", 63.0, "different"),
        ("1", fmpq(1, 2), "different"),
        ("1", fmpq(2), "different"),
        ("0", 0.7, "different"),
        ("2", 1.67, "rounded"),
    ],
)
def test_agreement(text, true, expected):
    assert agreement(number(text), true) == expected


def test_a_ball_decides_only_what_it_can():
    assert agreement(number("1.41"), arb(2).sqrt()) == "rounded"
    assert agreement(number("1.41"), arb(1.415, 0.001)) is None
    assert agreement(number("1.41"), arb(1.4, 1)) is None
    with ctx.workprec(256):
        assert agreement(number("0.13"), arb(2).sqrt() ** 2 / 16) == "rounded"


@pytest.mark.parametrize(
    ("text", "true", "expected"),
    [
        ("1.54", 1.5469, "is the true value truncated"),
        ("72.04", 27.0412, "has the digits 7 and 2 transposed"),
        ("0.602", 0.0512, "is about 11.8 times too large"),
        ("0.16666", fmpq(1, 60), "is 10 times too large"),
        ("0.00123", 1.2304, "is 1000 times too small"),
        ("0.7280", -0.72804, "has the wrong sign"),
        ("1.8839", 1.48391, "has the digit 8 where 4 belongs"),
        ("1.12", 1.0, "is 12% too large"),
        ("-1.12", -1.0, "is 12% too large in size"),
        ("3", fmpq(0), "should be 0"),
    ],
)
def test_description(text, true, expected):
    assert describe(number(text), true) == expected


def test_right_for_another_scenario():
    others = {"for the scenario a": fmpq(7, 3), "for the scenario b": fmpq(5, 3)}
    assert describe(number("1.6666"), fmpq(1, 60), others) == "is the value for the scenario b"


def test_only_literals_are_printed_numbers():
    assert number("3/28") is None
    assert number("2*x") is None


def test_the_true_value_to_the_printed_digits():
    assert rounded(27.0412, number("72.04")) == "27.04"
    assert rounded(fmpq(1, 600), number("1.5")) == "0.0017"
