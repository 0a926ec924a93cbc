"""A formula as a tree, read from LaTeX and written back to it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from flumath.syntax.scanner import Token, argument_at, token_at
from flumath.syntax.tex import ACCENTS, SPACES, SYMBOLS


class Node(NamedTuple):
    """An atom has one of the kinds of `SYMBOLS`, or is a number, space or words. The rest have parts:

    fraction (top, bottom); root (radicand); scripts (base, below, above); fence (opening, inside, closing);
    group, font, accent and box (inside); matrix (a row of `cells` for each row); cells (one for each cell).
    """

    kind: str
    tex: str = ""
    parts: tuple["Row", ...] = ()

    @property
    def character(self) -> str:
        return SYMBOLS[self.tex][1] if self.tex in SYMBOLS else self.tex


Row: TypeAlias = tuple[Node, ...]

NOTHING = Node("group", "", ((),))
_FONTS = (r"\mathrm", r"\mathit", r"\mathbf", r"\mathcal", r"\mathbb", r"\mathsf")  # that every format sets
_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_BRACES = {r"\{": r"\lbrace", r"\}": r"\rbrace"}  # Markdown would take the backslash of \{ for its own
_LONG_RUN = 9
_ENDS = ("}", "&", "\\\\", r"\end")


def atom(tex: str) -> Node:
    if tex in SYMBOLS or tex in SPACES:
        return Node(SYMBOLS[tex][0] if tex in SYMBOLS else "space", tex)
    if tex.isascii() and (tex[0].isdigit() or tex.isalpha()):
        return Node("letter" if tex.isalpha() else "number", tex)
    return Node("words", tex)  # an unknown command is shown, and never reaches TeX


def fence(inside: Row, opening: str = "(", closing: str = ")") -> Node:
    return Node("fence", "", ((atom(opening),), inside, (atom(closing),)))


def _tokens(tex: str) -> Iterator[Token]:
    r"""The scanner's tokens, but with a number as one token, and with the words of `\text` unscanned."""
    at = 0
    while token := token_at(tex, at):
        text, words, at = _BRACES.get(token.text, token.text), token.words, token.end
        if text in (r"\text", r"\operatorname"):
            words, at = argument_at(tex, at)
        elif number := _NUMBER.match(tex, token.at):
            text, at = number[0], number.end()
        if text:
            yield Token(text, words=words)


class _Reader:
    def __init__(self, tex: str) -> None:
        self.tokens = list(_tokens(tex))[::-1]

    def row(self) -> Row:
        levels: list[list[Node]] = [[]]  # one for each bracket that is open
        while self.tokens and self.tokens[-1].text not in _ENDS:
            token = self.tokens.pop()
            if token.text in ("_", "^"):
                last = levels[-1].pop() if levels[-1] else NOTHING
                parts = list(last.parts) if last.kind == "scripts" else [(last,), (), ()]
                parts[1 if token.text == "_" else 2] += parse(token.words) or self.argument()
                levels[-1].append(Node("scripts", "", tuple(parts)))
            elif (node := self.node(token)).kind == "open":
                levels.append([node])
            elif node.kind == "close" and len(levels) > 1:
                opening, *inside = levels.pop()
                levels[-1].append(Node("fence", "", ((opening,), _elided(inside), (node,))))
            else:
                levels[-1].append(node)
        return _elided([node for level in levels for node in level])

    def argument(self) -> Row:
        node = self.node(self.tokens.pop()) if self.tokens else NOTHING
        return node.parts[0] if node.kind == "group" else (node,)

    def node(self, token: Token) -> Node:
        command, named = token.text, token.words
        if command == "{":
            inside = self.row()
            del self.tokens[-1:]
            return Node("group", "", (inside,))
        if command == r"\frac":
            return Node("fraction", command, (self.argument(), self.argument()))
        if command in (r"\sqrt", r"\boxed", *_FONTS, *ACCENTS):
            kind = "font" if command in _FONTS else "accent" if command in ACCENTS else "root"
            return Node("box" if command == r"\boxed" else kind, command, (self.argument(),))
        if command == r"\begin":
            return self.matrix()
        if command == r"\operatorname":
            return Node("function", re.sub("[^A-Za-z]", "", named))
        return Node("words", re.sub(r"\\(\W)", r"\1", named)) if named else atom(command)

    def matrix(self) -> Node:
        rows: list[list[Row]] = [[self.row()]]
        while self.tokens and (token := self.tokens.pop().text) in ("&", "\\\\"):
            if token != "&":
                rows.append([])
            rows[-1].append(self.row())
        return Node("matrix", "", tuple((Node("cells", "", tuple(row)),) for row in rows))


def _pattern(term: Sequence[Node]) -> tuple[list[str], list[int]]:
    """A term without the integers in its subscripts, and those integers."""
    nodes = list(descend(tuple(term)))
    indices = {id(n) for s in nodes if s.kind == "scripts" for n in s.parts[1] if n.tex.isdecimal()}
    shape = [f"{n.kind} {n.tex * (id(n) not in indices)} {list(map(len, n.parts))}" for n in nodes]
    return shape, [int(n.tex) for n in nodes if id(n) in indices]


def _elided(row: list[Node]) -> Row:
    """Shorten a long sum to a_1 + a_2 + ... + a_n, if its terms differ only in subscripts that count up."""
    if sum(node.tex in ("+", "-") for node in row) < _LONG_RUN:
        return tuple(row)
    terms: list[list[Node]] = [[]]
    for node in row:
        if node.tex in ("+", "-") or node.kind in ("relation", "punctuation"):
            terms.append([])
        terms[-1].append(node)

    def step(pair: tuple[list[Node], list[Node]]) -> list[int] | None:
        (shape, before), (other, after) = map(_pattern, pair)
        steps = [b - a for a, b in zip(before, after, strict=False)]
        return steps if shape == other and pair[1][0].kind == "binary" and {*steps} - {0} == {1} else None

    kept = terms[0]
    for steps, pairs in groupby(pairwise(terms), key=step):
        run = [term for _, term in pairs]
        if steps and len(run) >= _LONG_RUN:
            run = [run[0], [run[0][0], atom(r"\cdots")], run[-1]]
        kept = kept + [node for term in run for node in term]
    return tuple(kept)


@lru_cache(maxsize=8192)
def parse(tex: str) -> Row:
    reader = _Reader(tex)
    row = reader.row()
    while reader.tokens:  # a stray brace or ampersand
        reader.tokens.pop()
        row += reader.row()
    return row


def descend(row: Row) -> Iterator[Node]:
    for node in row:
        yield node
        for part in node.parts:
            yield from descend(part)


def is_tall(row: Row) -> bool:
    return any(
        node.kind in ("fraction", "matrix", "large", "root", "box")
        or any(map(is_tall, node.parts[:1] if node.kind == "scripts" else node.parts))
        for node in row
    )


def cells(matrix: Node) -> list[tuple[Row, ...]]:
    return [row[0].parts for row in matrix.parts]
