"""What a judge or a prover found. Only `verdicts` turns it into a verdict or a theorem's status."""

from dataclasses import dataclass
from typing import TypeAlias

from flumath.algebra.point import Point
from flumath.study.witness import Fact


@dataclass(frozen=True)
class Proof:
    """It is true as stated, given the suppositions that the study recorded on the way."""


@dataclass(frozen=True, eq=False)
class Counterexample:
    """It fails at these values, because of the facts. They are checked afresh before anyone is accused."""

    point: Point | None  # None where no values are needed, as for a matrix of the wrong size
    facts: tuple[Fact, ...]


@dataclass(frozen=True)
class Open:
    """Neither was found."""


Evidence: TypeAlias = Proof | Counterexample | Open
