"""A system of equations as a paper prints it, read with the help of its own states."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from flumath.importing.draft import Unreadable
from flumath.importing.paper.formulas import (
    Formula,
    OtherKind,
    calls_in,
    meaning,
    read_formula,
)
from flumath.importing.paper.names import Lexicon, Written
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.tokens import flat
from flumath.syntax.scanner import Token
from flumath.syntax.tree import names_in


@dataclass(eq=False)
class Equation:
    written: Written
    time: str
    statement: Statement
    tokens: list[Token]  # the right-hand side
    formula: Formula | None = None
    fault: Unreadable | None = None

    @property
    def state(self) -> str:
        return self.written.plain


@dataclass(eq=False)
class System:
    equations: list[Equation]
    passages: list[tuple[int, int]] = field(default_factory=list)  # the stretches of the paper about it
    lexicon: Lexicon = field(default_factory=Lexicon)
    others: list["System"] = field(default_factory=list)  # the paper's other models
    reductions: list[list[str]] = field(
        default_factory=list
    )  # the states of each part that is repeated alone

    def __post_init__(self) -> None:
        written = [equation.written for equation in self.equations]
        self.lexicon = Lexicon(
            time=self.equations[0].time,
            states=[name.plain for name in written],
            words={name.base for name in written if len(name.base) > 1},
            labels={name.label for name in written if name.label},
        )
        self.read()
        # The first reading tells the second whether a font matters, and what is a function.
        self.lexicon.unstyled = {name for formula in self.formulas for name in formula.unstyled}
        self.lexicon.functions = {
            call.function for formula in self.formulas for call in calls_in(formula.node)
        }
        if self.lexicon.functions or any(
            re.search(r"\\(var|math[cs])", flat(e.tokens)) for e in self.equations
        ):
            self.lexicon.unstyled -= {name.plain for name in written if name.style}
            self.read()

    def read(self) -> None:
        for equation in self.equations:
            try:
                formula = read_formula(equation.tokens, self.lexicon, equation.statement.display.plain)
                meaning(formula.node)
                equation.formula, equation.fault = formula, None
            except Unreadable as error:
                equation.formula, equation.fault = None, error

    @property
    def states(self) -> list[str]:
        return self.lexicon.states

    @property
    def formulas(self) -> list[Formula]:
        return [equation.formula for equation in self.equations if equation.formula]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for formula in self.formulas for name in names_in(formula.node)))

    @cached_property
    def rates(self) -> set[str]:
        """Its parameters and definitions, except totals such as N."""
        return {name for name in self.names if name not in self.states and name[0] != "N"}

    def owner(self, offset: int) -> "System":
        """The model that the paper is about at this place."""
        return next((system for system in (self, *self.others) if system.covers(offset)), self)

    def covers(self, offset: int) -> bool:
        return any(start <= offset < end for start, end in self.passages)

    @property
    def end(self) -> int:
        return self.passages[-1][1]

    def is_akin(self, other: "System") -> bool:
        """Whether one extends the other, so that they are likely to share their values."""
        return len(self.rates & other.rates) >= 0.8 * min(len(self.rates), len(other.rates))

    @property
    def start(self) -> int:
        return self.equations[0].statement.display.start

    @property
    def stop(self) -> int:
        return self.equations[-1].statement.display.end

    @property
    def numbers(self) -> str:
        numbers = list(dict.fromkeys(e.statement.number for e in self.equations if e.statement.number))
        return "-".join(f"({number})" for number in dict.fromkeys(numbers[:1] + numbers[-1:]))

    @property
    def lines(self) -> str:
        first, last = self.equations[0].statement.line, self.equations[-1].statement.line
        return f"line {first}" if first == last else f"lines {first}-{last}"

    @property
    def other_kind(self) -> Equation | None:
        return next((equation for equation in self.equations if isinstance(equation.fault, OtherKind)), None)
