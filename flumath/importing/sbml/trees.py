"""Syntax trees, built without needless brackets, zeros and ones."""

import math
from fractions import Fraction

from flumath.importing.draft import Unreadable
from flumath.syntax.tree import ONE, ZERO, Node, Number, Product, Sum


def number(value: float) -> Node:
    """The shortest decimal that is this double, which is what the file has unless it gives over 17 digits."""
    if not math.isfinite(value):
        raise Unreadable(f"the number {value} is not finite")
    text = repr(abs(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")
    magnitude = Number(Fraction(text), text)
    return Sum(((-1, magnitude),)) if value < 0 else magnitude


def total(*terms: tuple[int, Node]) -> Node:
    flat: list[tuple[int, Node]] = []
    for sign, term in terms:
        if isinstance(term, Sum) and (sign > 0 or len(term.terms) == 1):
            flat += [(sign * inner_sign, inner) for inner_sign, inner in term.terms]
        elif term != ZERO:
            flat.append((sign, term))
    return ZERO if not flat else flat[0][1] if len(flat) == 1 and flat[0][0] > 0 else Sum(tuple(flat))


def product(*factors: tuple[int, Node]) -> Node:
    """A flat product, with the signs of its factors brought to the front."""
    flat: list[tuple[int, Node]] = []
    sign = 1
    for power, factor in factors:
        if isinstance(factor, Sum) and len(factor.terms) == 1:
            sign, factor = sign * factor.terms[0][0], factor.terms[0][1]
        if isinstance(factor, Product) and power > 0:
            flat += [inner for inner in factor.factors if inner[1] != ONE]
        elif factor != ONE:
            flat.append((power, factor))
    if not flat or flat[0][0] < 0:
        flat.insert(0, (1, ONE))
    result = flat[0][1] if len(flat) == 1 else Product(tuple(flat))
    return result if sign > 0 else Sum(((-1, result),))


def divided(node: Node, divisor: Node) -> Node:
    """A rate divided by a volume. Most kinetic laws have the volume as a factor, which then cancels."""
    if isinstance(node, Product) and (1, divisor) in node.factors:
        at = node.factors.index((1, divisor))
        return product(*node.factors[:at], *node.factors[at + 1 :])
    return ONE if node == divisor else product((1, node), (-1, divisor))
