"""Bad input: where it is, what is wrong, and the way out."""

import os
from dataclasses import dataclass
from unicodedata import combining, east_asian_width

_WIDTH = 120  # of the excerpt of a line
OUT_OF_MEMORY = "flumath ran out of memory"
FAILED = "flumath failed here"


@dataclass(frozen=True)
class Location:
    """A place in an input. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""  # the whole line, shown above the caret
    width: int = 1

    def __str__(self) -> str:
        return ":".join([self.file, *(str(n) for n in (self.line, self.column) if n and self.line)])


@dataclass(frozen=True)
class Problem:
    cause: str
    location: Location | None = None
    hint: str = ""

    def __str__(self) -> str:
        cause = self.cause if len(self.cause) < 400 else f"{self.cause[:200]} ... {self.cause[-150:]}"
        lines = [f"error: {cause}"]
        if at := self.location:
            lines += [f"  --> {at}", *_excerpt(at)]
        if self.hint:
            lines.append(f"  help: {self.hint}")
        return "\n".join("".join(x if x.isprintable() else " " for x in line) for line in lines)


def _excerpt(at: Location) -> list[str]:
    """The line, or the part of a long one around the fault, with carets under the fault."""
    if not at.text:
        return []
    first = max(at.column - 1 - _WIDTH // 2, 0) if len(at.text) > _WIDTH else 0
    shown = "... " * bool(first) + at.text[first : first + _WIDTH] + " ..." * (len(at.text) > first + _WIDTH)
    before = at.column - 1 - first + 4 * bool(first)
    margin = f"{at.line or '':>4}"
    carets = " " * _columns(shown[:before]) + "^" * max(_columns(shown[before : before + at.width]), 1)
    return [f"{margin} | {shown}", f"{'':{len(margin)}} | {carets}"][: 1 + bool(at.column)]


def _columns(text: str) -> int:
    return sum(0 if combining(x) else 1 + (east_asian_width(x) in "WF") for x in text)


class SpecError(ValueError):
    """The input cannot be used. `problems` holds every fault that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


class FormulaError(ValueError):
    """A fault between two offsets of a formula. Whoever knows where the text stands makes it a Problem."""

    def __init__(self, cause: str, start: int = 0, end: int = 0, hint: str = "") -> None:
        super().__init__(cause)
        self.cause, self.start, self.end, self.hint = cause, start, end, hint


def failure(fault: Exception) -> str:
    """What to say of a fault of flumath's own. With FLUMATH_DEBUG set it is raised, for a traceback."""
    if os.environ.get("FLUMATH_DEBUG"):
        raise fault
    # The last two are how a library that cannot be loaded and a thread that cannot start report it.
    signs = ("Cannot allocate memory", "failed to map segment", "can't start new thread")
    if isinstance(fault, MemoryError) or any(sign in str(fault) for sign in signs):
        return OUT_OF_MEMORY
    return f"{FAILED} ({type(fault).__name__}: {fault})"
