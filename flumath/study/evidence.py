"""What a judge or a prover found. Only `verdicts` turns it into a verdict or a theorem's status."""

from dataclasses import dataclass
from typing import TypeAlias

from flumath.algebra.point import Point
from flumath.study.witness import Fact


@dataclass(frozen=True)
class Proof:
    """It is true as stated, given the suppositions that the study recorded on the way."""


@dataclass(frozen=True)
class Estimate:
    """It agrees with a solver's result, whose error is estimated and not proved."""

    error: float


@dataclass(frozen=True)
class Convention:
    """It is not what was derived, but it is right under a custom of the literature."""


@dataclass(frozen=True)
class NearMiss:
    """A number is the true one truncated, or is one unit off in its last digit."""


@dataclass(frozen=True)
class Open:
    """Neither a proof nor a counterexample was found."""

    absent: bool = False  # the quantity that it speaks of does not exist


@dataclass(frozen=True, eq=False)
class Counterexample:
    """It fails at these values, because of the facts. They are checked afresh before anyone is accused."""

    point: Point | None  # None where no values are needed, as for a matrix of the wrong size
    facts: tuple[Fact, ...]


Evidence: TypeAlias = Proof | Estimate | Convention | NearMiss | Open | Counterexample


def rank(evidence: Evidence) -> int:
    """For sorting, the most favourable first."""
    return (Proof, Estimate, Convention, NearMiss, Open, Counterexample).index(type(evidence))
