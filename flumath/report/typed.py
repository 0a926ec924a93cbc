"""Formulas in LaTeX as they were typed, with what differs from another formula in a box."""

import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from itertools import groupby

from flumath.report.notation import RELATIONS, bracket, call_tex, juxtapose, matrix_tex, name_tex
from flumath.syntax.tree import (
    Call,
    Comparison,
    Conjunction,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Vector,
    children,
    names_in,
)

_SAME = Name("")  # stands for "nothing to compare with"


def typed_tex(node: Node, against: Node | None = None, name: Callable[[str], str] = name_tex) -> str:
    """A formula in LaTeX, as typed. Each part that `against` does not have in that place is boxed."""
    typed = _Typed(name)
    marked, whole = typed.tex(node, against or _SAME), typed.tex(node, _SAME)
    return whole if marked == _boxed(whole) else marked  # a box round all of it would mark nothing


def _boxed(tex: str) -> str:
    return rf"\boxed{{{tex}}}"


def _parts(node: Node | None) -> list[Node]:
    if isinstance(node, Sum | Product):
        return list(children(node))
    return [node.base] if isinstance(node, Power) else []


def _is_like(ours: Node, theirs: Node) -> bool:
    a, b = set(names_in(ours)), set(names_in(theirs))
    return type(ours) is type(theirs) and 2 * len(a & b) > len(a | b)


def _partners(ours: Sequence[Node], theirs: Sequence[Node]) -> list[int | None]:
    """For each of our parts, the position of the part of theirs that stands in its place."""
    found: list[int | None] = [None] * len(ours)
    for _, a, b, c, d in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes():
        if b - a == d - c:
            found[a:b] = range(c, d)
    for position, part in enumerate(ours):
        if found[position] is None:
            free = [i for i, other in enumerate(theirs) if i not in found and other == part]
            found[position] = free[0] if free else None
    for position, part in enumerate(ours):
        if found[position] is None and children(part):
            free = [i for i, other in enumerate(theirs) if i not in found and _is_like(part, other)]
            found[position] = free[0] if free else None
    return found


class _Typed:
    def __init__(self, name: Callable[[str], str]) -> None:
        self.name = name

    def tex(self, node: Node, other: Node | None) -> str:
        """The node in LaTeX, boxed where it differs from `other`. With None, all of it is boxed."""
        if other == node or other is _SAME or node in _parts(other):
            other = node
        elif other is not None and other in _parts(node):  # ours is theirs with something put round it
            wrapped = Sum(((1, other),)) if isinstance(node, Sum) else Product(((1, other),))
            other = Power(other, Name("1")) if isinstance(node, Power) else wrapped
        match node, other:
            case Number(), Number() if node.value == other.value:
                mantissa, _, exponent = node.text.lower().partition("e")
                return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa
            case Name(), Name() if node == other:
                return self.name(node.name) if "." not in node.name else _quantity(node.name)
            case Sum(), Sum():
                return self.sum(node, other)
            case Product(), Product():
                return self.product(node, other)
            case Power(), Power():
                base = self.tex(node.base, other.base)
                simple = isinstance(node.base, Name | Number) and not re.search("[\\^']", base)
                return f"{base if simple else bracket(base)}^{{{self.tex(node.exponent, other.exponent)}}}"
            case Call("pi", ()), Call("pi", ()):
                return r"\pi"
            case Call(), Call() if node.function == other.function:
                return call_tex(node.function, self.each(node.arguments, other.arguments))
            case Vector(), Vector():
                return self.vector(node, other)
            case Comparison(), Comparison():
                relation = RELATIONS.get(node.relation, node.relation)
                relation = relation if node.relation == other.relation else _boxed(relation)
                return f"{self.tex(node.left, other.left)} {relation} {self.tex(node.right, other.right)}"
            case Conjunction(), Conjunction():
                return r" \text{ and } ".join(self.each(node.parts, other.parts))
        return _boxed(self.tex(node, node))

    def each(self, ours: Sequence[Node], theirs: Sequence[Node]) -> list[str]:
        partners = range(len(ours)) if len(ours) == len(theirs) else _partners(ours, theirs)
        return [self.tex(x, None if i is None else theirs[i]) for x, i in zip(ours, partners, strict=True)]

    def vector(self, node: Vector, other: Vector) -> str:
        rows = [row for row in node.items if isinstance(row, Vector)]
        if len(rows) < len(node.items) or not rows:
            return bracket(", ".join(self.each(node.items, other.items)), square=False)
        theirs = [row for row in other.items if isinstance(row, Vector)]
        pairs = zip(rows, theirs if len(theirs) == len(rows) else rows, strict=True)
        return matrix_tex([self.each(row.items, partner.items) for row, partner in pairs])

    def sum(self, node: Sum, other: Sum) -> str:
        tex = ""
        partners = _partners([x for _, x in node.terms], [x for _, x in other.terms])
        for (sign, term), i in zip(node.terms, partners, strict=True):
            mark = "-" if sign < 0 else "+"
            body = self.tex(term, term if i is None else other.terms[i][1])
            body = bracket(body) if isinstance(term, Sum) else body
            if i is not None and other.terms[i][0] != sign:
                mark = rf"\,{_boxed(mark)}\,"
            elif not tex and sign > 0:
                mark = ""
            tex += f" {mark} {_boxed(body) if i is None else body}"
        return tex.strip()

    def product(self, node: Product, other: Product) -> str:
        """A fraction ends where a factor is multiplied again: 1/a*b is (1/a) b."""
        partners: dict[int, Node | None] = {}
        for level in (1, -1):
            places = [i for i, (power, _) in enumerate(node.factors) if power == level]
            theirs = [x for power, x in other.factors if power == level]
            found = _partners([node.factors[i][1] for i in places], theirs)
            partners |= {i: None if j is None else theirs[j] for i, j in zip(places, found, strict=True)}
        partners |= {i: x for i, (_, x) in enumerate(node.factors) if isinstance(x, Number) and x.value == 1}
        fractions: list[tuple[list[int], list[int]]] = [([], [])]
        for i, (power, _) in enumerate(node.factors):
            if power > 0 and fractions[-1][1]:
                fractions.append(([], []))
            fractions[-1][power < 0].append(i)

        def side(places: list[int], bare: bool) -> str:
            printed = []
            for new, run in groupby(places, key=lambda i: partners[i] is None):
                factors = []
                for i in run:
                    factor = node.factors[i][1]
                    tex = self.tex(factor, partners[i] or factor)
                    enclosed = isinstance(factor, Sum) and not (bare and len(places) == 1)
                    factors.append(bracket(tex) if enclosed else tex)
                printed.append(_boxed(juxtapose(factors)) if new else juxtapose(factors))
            return juxtapose(printed)

        return juxtapose(
            [
                rf"\frac{{{side(above, True) or 1}}}{{{side(below, True)}}}" if below else side(above, False)
                for above, below in fractions
            ]
        )


def _quantity(name: str) -> str:
    return r"\text{" + re.sub(r"[^\w.]", "", name).replace("_", r"\_") + "}"
