"""Values and descriptions from a table: a row for each name, or names across the top."""

import re
from itertools import takewhile

from flumath.importing.draft import Unreadable
from flumath.importing.paper.source import plain_words
from flumath.importing.paper.tables import Table
from flumath.importing.paper.tokens import flat, split, tokenise
from flumath.importing.paper.values import Subject, Values
from flumath.syntax.scanner import Token

_VALUE_COLUMN = re.compile(
    r"(?i)(?!\W*(source|ref)|.*(sensitiv|elastic|index|prcc|p-val))"
    r".*(value|baseline|estimate|default|mean\b|median|val[oe]u?r)"
)
_OTHER_COLUMN = re.compile(r"(?i)source|ref|range|unit|\bci\b|bound|\bmin|\bmax|\bsd\b|\bno\.|prior")
_INDICES = re.compile(r"(?i)sensitivit|elasticit|\bindex|indices|prcc|p-value|correlation")
_OF_VALUES = re.compile(r"(?i)baseline|values? (used|of the param)|parameter values")
_SEVERAL = "the table has several values for a name, and the first was taken"


def read_table(table: Table, values: Values) -> None:
    if not table.rows:
        return
    subjects = [_subjects(cells, values) for _, cells in table.rows]
    header = [] if subjects[0] else table.rows[0][1]
    if _INDICES.search(" ".join(header)):
        is_of_indices = not any(map(_VALUE_COLUMN.match, header))
    else:
        is_of_indices = bool(_INDICES.search(table.caption)) and not _OF_VALUES.search(table.caption)
    if is_of_indices:
        return
    if (
        len(subjects[0]) > 1
        and len(subjects) > 1
        and not subjects[1]
        and not any(map(_number, table.rows[0][1]))
    ):
        line, cells = table.rows[1]
        for column, (subject, *_) in subjects[0].items():
            if subject.key not in values.system.states and (
                tokens := _number("".join(cells[column : column + 1]))
            ):
                values.record(subject, tokens, line, table.at, cells[column], _SEVERAL * (len(subjects) > 2))
        return
    for number, (line, cells) in enumerate(table.rows):
        # A table set from a PDF runs a long cell on into the next rows.
        below = (row for _, row in table.rows[number + 1 : number + 4])
        overflow = (
            list(takewhile(lambda row: len(row) > 1 and not row[0].strip("- "), below)) if cells[0] else []
        )
        columns = list(subjects[number])
        for column, stop in zip(columns, [*columns[1:], len(cells)], strict=False):
            row = {n: [cells[n], *(more[n] for more in overflow if n < len(more))] for n in range(len(cells))}
            titles = {n: "".join(header[n : n + 1]) for n in range(column + 1, stop)}
            _describe(subjects[number][column][0], [row[n] for n in [*titles, column - 1] if n >= 0], values)
            titled = [n for n, title in titles.items() if _VALUE_COLUMN.match(title)]
            own = titled or [n for n, title in titles.items() if not _OTHER_COLUMN.search(title)]
            texts = ["".join(row[n][: 1 + cells[n].rstrip("$ ").endswith("=")]) for n in own]
            _read_row(subjects[number][column], texts, bool(titled), line, table, values)


def _subjects(cells: list[str], values: Values) -> dict[int, list[Subject]]:
    """The cells of a row that name a parameter; if none does, a description that starts or ends with one."""
    found = {}
    for column, cell in enumerate(cells):
        whole = values.subject_in(cell)
        parts = (
            [whole] if whole or "," not in cell else [values.subject_in(part) for part in cell.split(",")[:8]]
        )
        if all(parts):
            found[column] = [part for part in parts if part]
    for column, cell in enumerate([] if found else cells[:2]):
        match = re.fullmatch(r"[^$]{4,}[(,:] ?(\$[^$]+\$)\W*|\W*(\$[^$]+\$)[^$=]{4,}", cell)
        if match and (subject := values.subject_in(match[1] or match[2])):
            return {column: [subject]}
    return found


def _describe(subject: Subject, cells: list[list[str]], values: Values) -> None:
    for lines in cells:
        is_prose = re.match(r"[A-Za-z-]{3,}\W+[A-Za-z]", plain_words(lines[0])) and "cite" not in lines[0][:6]
        if is_prose and not subject.is_reciprocal:
            values.descriptions.setdefault(subject.key, plain_words(" ".join(lines))[:200])


def _read_row(
    subjects: list[Subject], cells: list[str], titled: bool, line: int, table: Table, values: Values
) -> None:
    numeric = [(cell, tokens) for cell in cells if (tokens := _number(cell))]
    is_of_initial_values = re.search("(?i)initial", " ".join([*table.rows[0][1], table.caption]))
    for position, subject in enumerate(subjects):
        if subject.key in values.system.states:
            if not is_of_initial_values:
                continue
            subject = Subject(f"{subject.key}(0)")
        if numeric:
            cell, tokens = numeric[0]
            parts = split(tokens, ",")
            tokens = parts[position] if len(parts) == len(subjects) > 1 else tokens
            values.record(subject, tokens, line, table.at, cell, _SEVERAL * (len(numeric) > 1))
        elif titled and (words := plain_words(cells[0])):
            values.unread.setdefault(
                subject.key, f"line {line}: the value of {subject.key}, `{words[:40]}`, is no number"
            )


def _number(cell: str) -> list[Token]:
    """The cell as mathematics, if it starts like a number and is no citation."""
    try:
        tokens = split(tokenise(re.sub(r"\\[][()]|\*\*|`|^\W*\\sim|^~", "", cell[:300])), "=")[-1]
    except Unreadable:
        return []
    while len(tokens) == 1 and tokens[0].inner:
        tokens = list(tokens[0].inner)
    text = flat(tokens)
    return (
        tokens
        if re.match(r"[\[({]*(\.?\d|\\frac|\^)", text) and not re.fullmatch(r"\[[\d,]+\]", text)
        else []
    )
