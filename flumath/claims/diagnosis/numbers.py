"""How a printed number differs from the true one, decided exactly on the digits as printed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import Literal, TypeAlias

from flint import arb, fmpq

from flumath.algebra.evaluate import Real
from flumath.syntax.tree import Node, Number, Power, Product, Sum

Agreement: TypeAlias = Literal["rounded", "truncated", "last digit", "different"]

_LEEWAY = {"rounded": "rounded", "truncated": "truncated", "last digit": "but for one unit in its last digit"}
_LARGEST_EXPONENT = 400


@dataclass(frozen=True)
class Printed:
    value: Fraction
    unit: Fraction  # of the last digit
    padded: bool = False  # that digit was not printed, so it cannot have been miscopied

    @property
    def digits(self) -> str:
        """Its significant digits."""
        return str(round(abs(self.value / self.unit)))

    def scaled(self, factor: Fraction) -> "Printed":
        return Printed(self.value * factor, self.unit * abs(factor))


def printed(node: Node) -> Printed | None:
    """A signed literal, perhaps times a power of ten; None for any other formula."""
    match node:
        case Number(value, text):
            mantissa, _, exponent = text.lower().partition("e")
            return Printed(value, Fraction(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2])))
        case Sum(((sign, term),)) if number := printed(term):
            return number.scaled(Fraction(sign))
        case Product(((1, mantissa_node), (side, Power(Number(ten), power)))) if ten == 10:
            number, shift = printed(mantissa_node), printed(power)
            if number and shift and shift.value.denominator == 1 and abs(shift.value) < _LARGEST_EXPONENT:
                return number.scaled(Fraction(10) ** (side * int(shift.value)))
    return None


def agreement(number: Printed, true: Real | float) -> Agreement | None:
    """None where the true value is a ball that reaches across the border between two answers."""
    low, high = _ends(true)
    first, last = _agreement(number, low), _agreement(number, high)
    if first == last and not (first == "different" and low < number.value < high):
        return first
    # A tight ball around a border is the border itself, such as sqrt(2)*sqrt(2): no ground for blame.
    if high - low < number.unit / 10**30:
        return min(first, last, key=[*_LEEWAY, "different"].index)
    return None


def _agreement(number: Printed, true: Fraction) -> Agreement:
    error = abs(number.value - true) / number.unit
    # In a lone whole digit one unit is the whole claim: an index of 1 is not 1/2 rounded, nor nearly 2.
    lone = number.unit == 1 and len(number.digits) == 1
    if error < Fraction(1, 2) or (error == Fraction(1, 2) and not lone):
        return "rounded"
    significant = number.digits.rstrip("0")
    zeros = len(number.digits) - len(significant)
    if number.unit == 1 and zeros >= 2 and len(significant) >= 2 and 2 * error <= 10**zeros:
        return "rounded"  # the zeros of 25000 only hold places
    if error < 1 and abs(number.value) < abs(true) and (number.value or not lone):
        return "truncated"
    same_side = number.value * true >= 0
    return (
        "last digit" if error < Fraction(3, 2) and same_side and not (lone or number.padded) else "different"
    )


def describe(number: Printed, true: Real | float, elsewhere: Mapping[str, Real | float] | None = None) -> str:
    """What happened to the number, as a clause. `elsewhere` maps a phrase such as "of R0" to its value."""
    found = agreement(number, true)
    if found in _LEEWAY:
        return f"is the true value {_LEEWAY[found]}"
    value = _middle(true)
    figures = len(number.digits)
    # A number of one or two digits meets many things by chance, so it must meet them closely.
    accepted = ("rounded", "truncated") if figures >= 3 else ("rounded",)
    for phrase, other in (elsewhere or {}).items():
        if number.value and agreement(number, other) in accepted:
            return f"is the value {phrase}"
    if not value:
        return "should be 0"
    if not number.value:
        return f"is 0 where {_decimal(value, 4)} belongs"
    if _agreement(number.scaled(Fraction(-1)), value) in accepted:
        return "has the wrong sign"
    ratio = number.value / value
    if ratio < 0:
        return "has the wrong sign and size"
    tens = round(math.log10(ratio.numerator) - math.log10(ratio.denominator))
    direction = "large" if ratio > 1 else "small"
    shifted = number.scaled(Fraction(10) ** -tens)
    if tens and _agreement(shifted, value) in accepted and (figures > 1 or shifted.value == value):
        return f"is {10 ** abs(tens) if abs(tens) < 5 else f'10^{abs(tens)}'} times too {direction}"
    if slip := _digit_slip(number, value):
        return slip
    if not Fraction(1, 2) < ratio < 2:
        return f"is about {_decimal(max(ratio, 1 / ratio), 3)} times too {direction}"
    return f"is {_decimal(100 * abs(ratio - 1), 2)}% too {direction}{' in size' * (value < 0)}"


def _digit_slip(number: Printed, true: Fraction) -> str:
    units = abs(true) / number.unit
    for right in (str(math.floor(units + Fraction(1, 2))), str(math.floor(units))):
        length = max(len(right), len(number.digits))
        stated, right = number.digits.zfill(length), right.zfill(length)
        differing = [i for i in range(length) if stated[i] != right[i]]
        if len(differing) == 2 and differing[1] - differing[0] == 1:
            i, j = differing
            if (stated[i], stated[j]) == (right[j], right[i]):
                return f"has the digits {stated[i]} and {stated[j]} transposed"
        if len(differing) == 1 and length >= 4 and (i := differing[0]) < length - 1:
            return f"has the digit {stated[i]} where {right[i]} belongs"
    return ""


def rounded(true: Real | float, like: Printed) -> str:
    """The true value to the place printed, or to two significant digits where that place shows fewer."""
    value = _middle(true)
    figures = len(str(math.floor(abs(value) / like.unit)))
    return _decimal(value, min(max(figures, 2), 30))


def _decimal(value: Fraction, figures: int) -> str:
    number = Context(prec=figures, rounding="ROUND_HALF_UP").divide(
        Decimal(value.numerator), Decimal(value.denominator)
    )
    return f"{number:f}" if -6 < number.adjusted() < 12 else f"{number:e}".replace("e+", "e")


def _ends(true: Real | float) -> tuple[Fraction, Fraction]:
    if isinstance(true, arb):
        middle, radius = (
            int(mantissa) * Fraction(2) ** int(exponent)
            for mantissa, exponent in (true.mid().man_exp(), true.rad().man_exp())
        )
        return middle - radius, middle + radius
    if isinstance(true, fmpq):
        exact = Fraction(int(true.p), int(true.q))
        return exact, exact
    return Fraction(str(true)), Fraction(str(true))


def _middle(true: Real | float) -> Fraction:
    low, high = _ends(true)
    return Fraction(0) if low <= 0 <= high else (low + high) / 2
