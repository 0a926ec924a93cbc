"""What the registry says of one quantity.

A function is named by its path under `flumath`, and is imported when it is first needed.
"""

from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import Literal


class Argument(Enum):
    """What an argument must be. The reader checks it, and the catalogue converts it for the derivation."""

    STATE = "a state"  # to a Symbol, as are the next two
    PARAMETER = "a parameter"
    CONTROL = "a control"
    WHOLE = "a whole number"  # to an int
    SCALAR = "a single formula"  # to an Expr
    SQUARE = "a square matrix"  # to an ImmutableMatrix
    ANY = "anything"  # it stays as it was typed, as do the next two
    EQUILIBRIUM = "disease_free or endemic"
    BIFURCATION = "bifurcation"


@dataclass(frozen=True)
class Part:
    """Its key in the JSON result, which is null until `fill(study)` has given its content."""

    key: str
    name: str  # what a reader is told was skipped
    fill: str  # it may return formulas and exact numbers, in lists and dictionaries


@dataclass(frozen=True)
class Chapter:
    """Its place in the report. If the report has a section with this key, it continues that section."""

    key: str
    build: str
    after: str = ""  # the key of the section that a new one follows


@dataclass(frozen=True)
class Quantity:
    """`derive` is called with the study and the arguments, and returns a formula or a matrix.

    A function of `catalogue` gets the `Scope` in place of the study, and so can use other quantities. A
    `numerical` one gets the study, the arguments and the parameter values, and returns an `Estimate`.
    A statement's function is in `claims`: it gets the `Setting` and the call, and returns a `Finding`.

    `at` says what the states stand for in a formula that is stated for it: their values at the
    "disease_free" state, or at the equilibrium that it is "itself"; or they are "free". It may name a
    function of the study and the arguments that tells. Left out, the arguments decide.
    """

    example: str  # of its use, which gives the name too
    derive: str
    words: str = ""  # {0} is the first argument, and $a$ a symbol; with no words it is shown as typed
    takes: tuple[Argument, ...] = ()
    _: KW_ONLY
    more: int = 0  # how many times the last argument may be repeated
    at: str = ""
    numerical: bool = False
    needs: str = ""  # a section that the spec must have: "control"
    convention: Literal["", "same threshold", "up to scale"] = ""  # other forms that are not wrong
    of_split: bool = False  # it changes with the split into F and V
    table: str = ""  # what a table of them is called
    beside_own: bool = False  # it keeps its meaning in a spec that has the same name for something else
    json: Part | None = None
    report: Chapter | None = None

    @property
    def name(self) -> str:
        return self.example.partition("(")[0]

    def kind_of(self, position: int) -> Argument:
        return self.takes[min(position, len(self.takes) - 1)]
