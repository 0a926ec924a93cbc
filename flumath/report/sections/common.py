"""What the sections of the standard analysis share: limits on length, and tables that keep to them."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from sympy import Basic, Expr

from flumath.algebra.evaluate import Undefined, evaluate, to_float
from flumath.interpretation.disease_free import complete
from flumath.model.prose import listed
from flumath.report.document import Attachment, Block
from flumath.report.writer import VDOTS, Writer
from flumath.study.steps import Study, Unavailable

MOST_ROWS = 30
MOST_SYMBOLS = 260  # in a formula that is worth reading

Item = TypeVar("Item")


def is_readable(*formulas: Basic, limit: int = MOST_SYMBOLS) -> bool:
    pending = list(formulas)
    while pending and limit >= 0:
        formula = pending.pop()
        pending += formula.args
        limit -= not formula.args
    return limit >= 0


def is_short(w: Writer, formula: Expr, limit: int) -> bool:
    """With the named sums in it, which are not put into a formula that is hopelessly long."""
    return is_readable(formula, limit=10 * limit) and is_readable(w.shorten(formula), limit=limit)


def ends(items: Sequence[Item], gap: Item, most: int = MOST_ROWS) -> list[Item]:
    """All of a short list; of a long one, the first and the last few."""
    return list(items) if len(items) <= most else [*items[: most // 3], gap, *items[-(most // 8 or 1) :]]


def named(w: Writer, symbols: Sequence[Basic], last: str = " and ") -> tuple[Any, ...]:
    """`a, b and c`; or `a, b, ..., z (200 in all)`."""
    if len(symbols) <= 16:
        return listed(symbols, last)
    return w.math(*dotted(symbols)), f" ({len(symbols)} in all)"


def dotted(symbols: Sequence[Basic]) -> tuple[Any, ...]:
    return *(piece for x in symbols[:4] for piece in (x, ",")), r"\dots,", symbols[-1]


def equations(
    w: Writer, items: Sequence[Item], line: Callable[[Item], Any], label: str = "", most: int = MOST_ROWS
) -> Block:
    """A line for each item; of a long list, only the ends are worked out."""
    shown = ends(range(len(items)), -1, most)
    return w.display(*(VDOTS if i < 0 else line(items[i]) for i in shown), label=label)


def rounded(value: float, scale: float = 1.0) -> float:
    """Zero for what is only rounding error, which differs between machines."""
    return 0.0 if abs(value) < 1e-12 * scale else value


def value_at(study: Study, formula: Expr) -> Any:
    """At the study's values, for a table's cell: a float, or an empty string where it has none."""
    try:
        return to_float(evaluate(formula, complete(study, study.values)))
    except (Undefined, Unavailable):
        return ""


def spreadsheet(name: str, lead: str, rows: Iterable[Iterable[Any]]) -> Attachment:
    """Numbers keep ten digits, which do not vary between machines. Text cannot be taken for a formula."""

    def cell(x: Any) -> str:
        if isinstance(x, float):
            return f"{x:.10g}"
        return "'" + x if isinstance(x, str) and x[:1] in tuple("=+-@\t\r") else str(x)

    sheet = io.StringIO()
    csv.writer(sheet, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return Attachment(name, (lead,), sheet.getvalue().encode())
