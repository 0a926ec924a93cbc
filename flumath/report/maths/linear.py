"""A formula's tree on one line of ordinary type: for the labels of a diagram, and where only text will do."""

from collections.abc import Iterator
from typing import NamedTuple

from flumath.report.maths.mathml import styled
from flumath.report.maths.tree import Node, Row, atom, fence
from flumath.syntax.tex import ACCENTS


class Run(NamedTuple):
    text: str
    italic: bool
    level: int  # -1 in a subscript, 1 in a superscript


def slashed(row: Row) -> Row:
    """The row with a/b in place of each fraction."""
    found: list[Node] = []
    for position, node in enumerate(row):
        node = node._replace(parts=tuple(map(slashed, node.parts)))
        if node.kind != "fraction":
            found.append(node)
            continue
        top, bottom = node.parts
        top = (fence(top),) if any(n.kind == "binary" for n in top) else top
        quotient = (*top, atom("/"), *((fence(bottom),) if bottom[1:] else bottom))
        followed = row[position + 1 :] and row[position + 1].kind not in ("binary", "relation", "punctuation")
        found += [fence(quotient)] if followed else quotient
    return tuple(found)


def runs(row: Row, level: int = 0) -> Iterator[Run]:
    for position, node in enumerate(slashed(row)):
        if node.kind == "scripts":
            for part, at in zip(node.parts, (level, level or -1, level or 1), strict=True):
                yield from runs(part, at)
        elif node.kind == "font":
            yield Run(styled(node), node.tex == r"\mathit", level)
        elif node.kind == "root":
            yield from runs((atom(r"\surd"), fence(node.parts[0])), level)
        elif node.parts:
            for part in node.parts:
                yield from runs(part, level)
            if node.kind == "accent":
                yield Run(ACCENTS[node.tex], False, level)
        else:
            gap = "\u2009" * bool(node.kind in ("binary", "relation") and position and not level)
            text = "\u2009" if node.kind == "space" else gap + node.character + gap
            yield Run(text, node.kind == "letter", level)


def to_text(row: Row) -> str:
    return "".join(run.text for run in runs(row))
