"""What a worker is asked to do, and what has come back from it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from flumath.errors import SpecError
from flumath.record.parts import Record

if TYPE_CHECKING:
    from flumath.report.document import Header, Section


@dataclass(frozen=True)
class Job:
    path: str
    command: Literal["derive", "check", "show"]
    time_limit: float
    scenario: str | None = None
    settings: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()  # of the report; none for no report
    formats: tuple[str, ...] = ()
    quantity: str = ""  # for show, with its notation
    notation: str = ""


@dataclass
class Outcome:
    record: Record
    header: "Header | None" = None
    sections: "dict[str, Section]" = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)  # CSV files, by name
    shown: str | None = None
    refusal: str = ""  # why the quantity cannot be shown
    error: SpecError | None = None
    skipped: list[tuple[str, str]] = field(default_factory=list)
    planned: list[str] = field(default_factory=list)  # the tasks
    done: set[str] = field(default_factory=set)
