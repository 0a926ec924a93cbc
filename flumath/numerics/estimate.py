"""A floating-point result that knows how far it may be trusted, and is printed no further."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb

from flumath.algebra.evaluate import Real, to_float


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float  # a generous estimate of |value - truth|, not a proved bound

    @classmethod
    def of(cls, value: Real) -> "Estimate":
        return cls(to_float(value), float(value.rad()) if isinstance(value, arb) else 0.0)

    def __float__(self) -> float:
        return self.value

    def rounded(self, most: int = 10) -> float:
        """To the digits that the error supports; 0 if it supports none.

        >>> Estimate(1.23456, 0.002).rounded()
        1.23
        """
        return float(self.text(most))

    def text(self, most: int = 10) -> str:
        return written(self.value, self.error, int(supported_digits(self.value, self.error, most)))


def supported_digits(values: Any, errors: Any, most: int) -> Any:
    """How many significant digits have a unit of at least twice the error. It takes numbers or arrays."""
    with np.errstate(all="ignore"):
        digits = np.floor(np.log10(np.abs(values))) + 1 - np.ceil(np.log10(2 * errors))
    return np.clip(np.nan_to_num(digits), 0, most).astype(int)


def written(value: float, error: float, digits: int) -> str:
    """A value with no digit is written as zero to the last place that is known.

    >>> written(3e-13, 2e-12, 0)
    '0e-11'
    """
    if digits or not math.isfinite(value + error):
        return f"{value:.{digits}g}" if digits else "nan"
    bound = abs(value) + error
    return f"0e{math.ceil(math.log10(bound))}" if bound > 1e-290 else "0"
