"""What a paper states, as it was typed."""

from dataclasses import dataclass, field

from sympy import Symbol

from flumath.algebra.point import Point
from flumath.syntax.tree import Node


@dataclass(frozen=True, eq=False)
class Claim:
    """That `stated` is the quantity `of`; or that `holds` is true; or a table, whose `cells` are claims."""

    id: str
    where: str = ""  # its place in the paper
    note: str = ""
    of: Node | None = None
    stated: Node | None = None
    holds: Node | None = None
    negated: bool = False  # it says that `holds` does not
    condition: Node | None = None
    scenario: str = ""  # the name, if the values have one
    values: Point | None = None  # None: those of the run, and for `holds` all admissible ones
    changes: Point = field(default_factory=Point)  # what `at`, or a table's row, sets on top of those
    states: tuple[Symbol, ...] = ()  # the rows of a stated vector or matrix, where they are not the spec's
    cells: tuple["Claim", ...] = ()
    own: frozenset[str] = frozenset()  # names of quantities that the spec uses for something of its own
