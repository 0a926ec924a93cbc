"""Tables fitted to a page of fixed width."""

import math
from dataclasses import dataclass, replace

from flumath.report.document import Math, Table, Text
from flumath.report.formats.base import plain
from flumath.report.maths.breaking import width

_GAP = 1.2  # ems between columns
_LETTER = 0.52


@dataclass(frozen=True)
class Column:
    align: str
    width: float  # ems
    wraps: bool


def alignments(table: Table) -> str:
    return "".join(c if c in "cr" else "l" for c in table.align.ljust(len(table.header))[: len(table.header)])


def _widths(cell: Text) -> tuple[float, float]:
    """A cell's least width, and its width on one line."""
    formulas = [width(part.tex) for part in cell if isinstance(part, Math)]
    words = plain(tuple(part for part in cell if not isinstance(part, Math)))
    longest = max((min(len(word), 20) for word in words.split()), default=0) * (_LETTER + 0.06) + 0.3 * bool(
        words
    )
    least = max([longest, *(min(formula + 0.2, 11) for formula in formulas)])
    return least, max(least, sum(formulas) + _LETTER * len(words))


def is_formula(cell: Text) -> bool:
    """Whether it is one formula with a fraction in it, and so is set at the size of a display."""
    parts = [part for part in cell if part]
    return len(parts) == 1 and isinstance(parts[0], Math) and r"\frac" in parts[0].tex


def height(table: Table, columns: list[Column]) -> float:
    """The table's height in lines, roughly."""

    def lines(cell: Text, column: Column) -> float:
        return math.ceil(_widths(cell)[1] / (column.width + 0.1)) * (2.2 if is_formula(cell) else 1)

    return sum(max(map(lines, row, columns)) for row in table.rows)


def fitted(table: Table, line: float) -> list[tuple[Table, list[Column]]]:
    """Long columns wrap. If that is not enough the table is cut, each piece with the first column."""
    count = len(table.header)
    measured = [
        [_widths(row[j]) for row in (table.header, *table.rows) if j < len(row)] for j in range(count)
    ]
    least, most = ([max(cell[k] for cell in column) for column in measured] for k in (0, 1))

    def cut(most: int) -> list[list[int]]:
        pieces = [[0]]
        for j in range(1, count):
            full = len(pieces[-1]) > most or sum(least[k] + _GAP for k in (*pieces[-1], j)) > line
            if full and pieces[-1] != [0]:
                pieces.append([0])
            pieces[-1].append(j)
        return pieces

    pieces = min(map(cut, range(1, count + 1)), key=len)  # the fewest, and as even as may be
    found = []
    for piece in pieces:
        room = line - _GAP * len(piece)
        usual = {j: 1 + sum(cell[1] for cell in measured[j]) / len(measured[j]) for j in piece}
        widths, cap = {j: most[j] for j in piece}, 6.0  # as a multiple of a column's usual width
        while cap > 0.05 and sum(widths.values()) > room:
            widths, cap = {j: max(least[j], min(most[j], cap * usual[j])) for j in piece}, 0.97 * cap
        header, *rows = (
            tuple(row[j] if j < len(row) else () for j in piece) for row in (table.header, *table.rows)
        )
        caption = table.caption if piece is pieces[0] else ()
        columns = [Column(alignments(table)[j], widths[j], widths[j] < most[j]) for j in piece]
        found.append((replace(table, header=header, rows=tuple(rows), caption=caption), columns))
    return found
