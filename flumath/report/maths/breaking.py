"""Long formulas, broken to fit the page. Widths are estimates for Computer Modern, in ems."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, takewhile

from flumath.report.document import Equation
from flumath.report.maths.tree import NOTHING, Node, Row, atom, cells, descend, fence, is_tall, parse
from flumath.syntax.tex import SPACES

LINE = 38.0  # of the standalone document, less room for an equation's number
_INDENT = atom(r"\quad")
_ATOMS = {"binary": 1.23, "relation": 1.4, "punctuation": 0.45, "open": 0.45, "close": 0.45, "large": 1.7}
_NARROW, _WIDE = "ijltrcιϵ/′|", "mwMWNHKDQOωΩ∞…⋯"


def width(tex: str) -> float:
    return extent(parse(tex))


def extent(row: Row) -> float:
    return sum(map(_extent, row)) - 0.35 * (bool(row) and row[0].kind == "binary")  # a sign has no spaces


@lru_cache(maxsize=65536)
def _extent(node: Node) -> float:
    kind, parts = node.kind, node.parts
    if kind in _ATOMS:
        return _ATOMS[kind] + 0.3 * bool(parts) + 1.0 * (node.character in "⟹⟺")
    if kind == "space":
        return SPACES[node.tex]
    if kind in ("number", "words", "function"):
        return 0.52 * len(node.character) - 0.2 * ("." in node.tex) + 0.3 * (kind == "function")
    if kind in ("letter", "upright"):
        letter = node.character
        return 0.44 if letter in _NARROW else 0.92 if letter in _WIDE else 0.78 if letter.isupper() else 0.58
    if kind == "scripts":
        scripts = (sum(0.7 if n.kind in ("binary", "relation") else _extent(n) for n in p) for p in parts[1:])
        return extent(parts[0]) + 0.8 * max(scripts) + 0.05
    if kind == "fraction":
        return max(map(extent, parts)) + 0.3
    if kind == "matrix":
        rows = cells(node)
        columns = range(max(map(len, rows)))
        sizes = [
            [sum(_extent(n) * (0.75 if n.kind == "fraction" else 1) for n in c) for c in row] for row in rows
        ]
        return 1 + sum(max(row[j] for row in sizes if j < len(row)) + 1 for j in columns)
    extra = {"root": 1.05, "box": 0.7, "fence": 0.8 * is_tall(parts[1]) if kind == "fence" else 0}
    return sum(map(extent, parts)) + extra.get(kind, 0)


def _is_sum(row: Row) -> bool:
    return any(n.kind == "binary" or (n.kind in ("box", "group") and _is_sum(n.parts[0])) for n in row)


def _bracketed(row: Row) -> Row:
    if len(row) == 1 and row[0].kind not in ("box", "group", "fraction"):
        return row
    return (fence(row, "[", "]") if any(n.kind == "fence" for n in row) else fence(row),)


def listed(matrix: Node) -> Node:
    """A matrix as a list of its rows, which fits on one line."""

    def series(items: Sequence[Row]) -> Node:
        return fence(tuple(node for item in items for node in (*item, atom(",")))[:-1], "[", "]")

    return series([(series(row),) if row[1:] else row[0] for row in cells(matrix)])


def _is_plain_factor(node: Node) -> bool:
    return all(part.kind not in ("fence", "function", "root") for part in descend((node,)))


def _reshaped(node: Node, limit: float, followed: bool) -> Row | None:
    """The same mathematics in a shape that can be broken, or None where there is no such shape."""
    if node.kind == "fraction":
        top, bottom = node.parts
        top = _bracketed(top) if _is_sum(top) else top
        if extent(bottom) <= limit - 0.3:  # the factors before the first bracket stay on top
            lead = tuple(takewhile(_is_plain_factor, top))
            lead = lead if len(lead) < len(top) and extent(lead) <= limit - 0.3 else ()
            rest = top[len(lead) :]
            rest = _bracketed(rest) if rest and rest[0].kind == "number" else rest
            return Node("fraction", node.tex, (lead or (atom("1"),), bottom)), *rest
        quotient = (*top, atom("/"), *_bracketed(bottom))
        return _bracketed(quotient) if followed else quotient
    if node.kind == "root":
        return (Node("scripts", "", ((fence(node.parts[0], "[", "]"),), (), parse("1/2"))),)
    if node.kind == "matrix":
        return (listed(node),)
    if node.kind == "words" and " " in node.tex.strip():
        return tuple(Node("words", word + " ") for word in node.tex.split(" "))
    if node.kind == "number" and len(node.tex) > 12:
        return tuple(Node("number", node.tex[i : i + 12]) for i in range(0, len(node.tex), 12))
    return node.parts[0] if node.kind in ("group", "box") else None


def loosened(row: Row, limit: float, depth: int = 0) -> list[tuple[Node, int]]:
    """Pieces no wider than the limit, each with the number of opened brackets around it."""
    pieces: list[tuple[Node, int]] = []
    for node, after in zip(row, (*row[1:], atom(",")), strict=False):
        followed = after.kind not in ("relation", "punctuation", "space") and after.tex not in ("+", "-")
        base = node.parts[0][0] if node.kind == "scripts" else node
        if _extent(node) <= limit:
            pieces.append((node, depth))
        elif base.kind == "fence":
            (opening,), inside, (closing,) = base.parts
            size = ((atom("2" if is_tall(inside) else "1"),),)  # a bracket on its own is told its height
            closing = closing._replace(parts=size)
            pieces += [(opening._replace(parts=size), depth), *loosened(inside, limit, depth + 1)]
            last = closing if base is node else node._replace(parts=((closing,), *node.parts[1:]))
            pieces.append((last, depth + 1))
        elif (shape := _reshaped(node, limit, followed)) is not None:
            pieces += loosened(shape, limit, depth)
        else:
            pieces.append((node, depth))
    return pieces


def _penalty(before: Node, after: Node, depth: int) -> float | None:
    """The cost of a line break between two pieces, as a share of a line; None where none is allowed."""
    closes = (after.parts[0][0] if after.kind == "scripts" else after).kind == "close"
    if before.kind in ("open", "binary", "relation", "function") or before.tex == "/":
        return None
    if closes or after.kind in ("punctuation", "space"):
        return None
    if before.tex == r"\quad":
        return -0.6
    if before.kind == "punctuation":
        return 0.2 * depth - 0.3
    return 0.2 * depth + {"relation": -0.5, "binary": 0}.get(after.kind, 0.2 if after.tex == "/" else 0.7)


def broken(row: Row, line: float) -> list[Row]:
    """Lines that fit. A line breaks before a relation by preference, then before a sign, outermost first."""
    if extent(row) <= line:
        return [row]
    if any(node.tex == r"\qquad" for node in row):
        return _packed(row, line)
    pieces = loosened(row, line - 3)
    lines: list[Row] = []
    lead: Row = ()
    start = 0
    while start < len(pieces):
        used, end, best = extent(lead), start + 1, None
        for i in range(start, len(pieces)):
            if i > start and (penalty := _penalty(pieces[i - 1][0], *pieces[i])) is not None:
                if best is None or used / line - penalty >= best:
                    best, end = used / line - penalty, i
            elif best is None:
                end = i + 1
            used += _extent(pieces[i][0])
            if used > line and best is not None:
                break
        else:
            end = len(pieces)
        lines.append((*lead, *(node for node, _ in pieces[start:end])))
        if end < len(pieces):
            lead = _continuation(pieces[end - 1][0], pieces[end][0])
        start = end
    return lines


def _packed(row: Row, line: float) -> list[Row]:
    """Equations that stand side by side, in the fewest lines and about as many on each."""
    parts = _side_by_side(row)

    def filled(most: int) -> list[Row]:
        lines, count = [parts[0]], 1
        for part in parts[1:]:
            longer = (*lines[-1], atom(r"\qquad"), *part)
            count = count + 1 if count < most and extent(longer) <= line else 1
            lines[-1:] = [longer] if count > 1 else [lines[-1], part]
        return lines

    fewest = min(map(filled, range(1, min(len(parts), 8) + 1)), key=len)
    return [piece for whole in fewest for piece in broken(whole, line)]


def _continuation(before: Node, after: Node) -> Row:
    if after.kind == "relation" or before.tex == r"\quad":
        return ()
    apart = before.kind in ("punctuation", "space", "words") or after.kind == "words" or after.tex == "/"
    if apart or before.kind == after.kind == "number":
        return (_INDENT,)
    return (_INDENT, NOTHING) if after.kind == "binary" else (_INDENT, NOTHING, atom(r"\times"))


def aligned(equations: Sequence[Equation], line: float) -> list[tuple[Row, Row]]:
    """A display as lines of two columns. Where a left side is too long to align at, all start at the left."""
    sides = [(parse(equation.left), parse(equation.right)) for equation in equations]
    margin = max(extent(left) for left, _ in sides)
    fits = margin + max(extent(right) for _, right in sides) <= line
    if not all(right for _, right in sides) or (margin > line / 3 and not fits):
        sides, margin = [((), left + right) for left, right in sides], 0
    return [
        (() if position else left, part)
        for left, right in sides
        for position, part in enumerate(_lines(right, line - margin))
    ]


def _lines(row: Row, line: float) -> list[Row]:
    """Matrices are kept whole: two that do not fit side by side go one above the other."""
    return _side_by_side(row) if has_matrix(row, line) and extent(row) > line else broken(row, line)


def _side_by_side(row: Row) -> list[Row]:
    return [tuple(part) for gap, part in groupby(row, key=lambda node: node.tex == r"\qquad") if not gap]


def has_matrix(row: Row, line: float) -> bool:
    """Whether the row has a matrix and is narrow enough to be shrunk to fit, not broken."""
    return any(node.kind == "matrix" for node in row) and extent(row) <= 1.3 * max(line, LINE)


def chunks(row: Row, limit: float) -> list[Row]:
    """A formula in a sentence, as runs between which a line may end."""
    if extent(row) <= limit:
        return [row]
    runs: list[Row] = [()]
    for node, depth in loosened(row, limit):
        last = runs[-1][-1] if runs[-1] else None
        after_sign = last and len(runs[-1]) > 1 and last.kind in ("binary", "relation", "punctuation")
        full = last and extent((*runs[-1], node)) > limit and _penalty(last, node, depth) is not None
        if (after_sign and runs[-1][-2].kind != "open") or full:
            runs.append(())
        runs[-1] += (node,)
    return runs
