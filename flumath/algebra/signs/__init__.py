"""The sign prover: does an inequality hold for all admissible values?"""

from flumath.algebra.signs.certificate import Certificate
from flumath.algebra.signs.decision import Decision, allowing_zero, example, prove, refute
from flumath.algebra.signs.proving import certify, empty, evident_sign, nonnegative, positive, sign_of
from flumath.algebra.signs.translation import RatioInequality

__all__ = [
    "Certificate",
    "Decision",
    "RatioInequality",
    "allowing_zero",
    "certify",
    "empty",
    "evident_sign",
    "example",
    "nonnegative",
    "positive",
    "prove",
    "refute",
    "sign_of",
]
