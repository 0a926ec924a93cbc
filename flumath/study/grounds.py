"""What a result rests on besides the equations: readings of the spec, and suppositions."""

from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from flumath.algebra.region import Inequality
from flumath.model.prose import Prose

Meaning = TypeVar("Meaning")


@dataclass(frozen=True)
class Reading(Generic[Meaning]):
    """One answer to a question that the spec leaves open."""

    meaning: Meaning = field(compare=False)
    said: Prose = field(compare=False)  # a sentence: "The infected states are taken to be E and I."
    line: str  # its name; where statements can depend on it, what a spec says to mean it: "infected: [E, I]"
    formulas_only: bool = False  # papers write formulas this way, but no statement is judged under it
    narrows: bool = False  # it is the first reading, made more exact by the spec's values or `initial`
    yields: bool = False  # a paper does not mean it, if its own formula for R0 is right only without it


@dataclass(frozen=True)
class Question(Generic[Meaning]):
    """A reading is live unless the spec or the mathematics rules it out."""

    topic: str  # "the infected states"
    readings: tuple[Reading[Meaning], ...]  # the live ones, best first; reports use the first
    same_threshold: bool = False  # the readings change R0, but not on which side of 1 it lies
    of_the_model: bool = False  # they change the equations, so every result rests on the choice


@dataclass(frozen=True)
class Choice:
    question: Question[Any]
    reading: Reading[Any]

    @property
    def said(self) -> Prose:
        """Marked where it is not the report's, since a list of several claims' readings may hold both."""
        is_own = self.reading == self.question.readings[0] or self.reading.narrows
        return self.reading.said if is_own else (*self.reading.said, " The report reads this otherwise.")

    @property
    def rivals(self) -> tuple[Reading[Any], ...]:
        return tuple(other for other in self.question.readings if other != self.reading)


@dataclass(frozen=True)
class Supposition:
    """A hypothesis that a proof added. Unless it is `granted`, the proof is of a weaker statement."""

    said: Prose  # a sentence
    condition: Inequality | None = None  # on the parameters, where it can be put so
    granted: bool = False  # it only says that the equilibrium or the R0 that is spoken of exists


Ground: TypeAlias = Choice | Supposition
Grounds: TypeAlias = dict[Ground, None]  # a set, in the order of first use
