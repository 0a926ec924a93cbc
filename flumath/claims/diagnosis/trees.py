"""Addressing, building and editing the syntax trees of scalar formulas."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TypeAlias

from sympy import Expr, Symbol, preorder_traversal

from flumath.syntax.meaning import BadFormula, to_sympy
from flumath.syntax.tree import Call, Name, Node, Number, Power, Product, Sum
from flumath.syntax.typed import typed

Path: TypeAlias = tuple[int, ...]
Signed: TypeAlias = tuple[tuple[int, Node], ...]
Change: TypeAlias = Callable[[Node], Node]
Words: TypeAlias = tuple[Node | str, ...]  # a sentence with formulas in it

ZERO = Number(Fraction(0), "0")
ONE = Number(Fraction(1), "1")
OPENED = ("sqrt", "exp", "log", "ln", "abs", "sin", "cos", "max", "min")  # any other call is taken whole


def parts(node: Node) -> tuple[Node, ...]:
    match node:
        case Sum(items) | Product(items):
            return tuple(item for _, item in items)
        case Power(base, exponent):
            return base, exponent
        case Call(function, arguments) if function in OPENED:
            return arguments
    return ()


def sites(node: Node, path: Path = ()) -> Iterator[tuple[Path, Node]]:
    """Every subtree with its address, parents first."""
    yield path, node
    for i, part in enumerate(parts(node)):
        yield from sites(part, (*path, i))


def at(node: Node, path: Path) -> Node:
    for i in path:
        node = parts(node)[i]
    return node


def leaves(node: Node) -> int:
    return sum(map(leaves, parts(node))) or 1


def terms(node: Node) -> Signed:
    return node.terms if isinstance(node, Sum) else ((1, node),)


def factors(node: Node) -> Signed:
    return node.factors if isinstance(node, Product) else ((1, node),)


def flipped(items: Iterable[tuple[int, Node]], sign: int = -1) -> Signed:
    return tuple((sign * own, item) for own, item in items)


def total(items: Iterable[tuple[int, Node]]) -> Node:
    kept = tuple((sign, item) for sign, item in items if item is not ZERO)
    if len(kept) == 1 and kept[0][0] > 0:
        return kept[0][1]
    return Sum(kept) if kept else ZERO


def product(items: Iterable[tuple[int, Node]]) -> Node:
    kept = [(side, item) for side, item in items if item is not ONE]
    if any(side > 0 and item != ONE for side, item in kept):
        kept = [(side, item) for side, item in kept if item != ONE]
    first = next((i for i, (side, _) in enumerate(kept) if side > 0), None)
    kept.insert(0, (1, ONE) if first is None else kept.pop(first))
    return Product(tuple(kept)) if len(kept) > 1 else kept[0][1]


def number(value: Fraction, decimal: bool = False) -> Node:
    if value < 0:
        return Sum(((-1, number(-value, decimal)),))
    if value.denominator == 1:
        return ONE if value == 1 else Number(value, str(value))
    if decimal and Fraction(text := repr(float(value))) == value:
        return Number(value, text)
    return Product(((1, number(Fraction(value.numerator))), (-1, number(Fraction(value.denominator)))))


def raised(node: Node, exponent: Fraction) -> Node:
    """`node^exponent`, merged with a root or a numerical power that it has already."""
    match node:
        case Call("sqrt", (radicand,)):
            node, exponent = radicand, exponent / 2
        case Power(base, Number(own)):
            node, exponent = base, exponent * own
    if exponent < 0:
        return Product(((1, ONE), (-1, raised(node, -exponent))))
    if exponent == Fraction(1, 2):
        return Call("sqrt", (node,))
    return node if exponent == 1 else Power(node, number(exponent))


def edited(node: Node, changes: Mapping[Path, Sequence[Change]], path: Path = ()) -> Node:
    """Make the changes, inner ones first. What was typed stays, but for brackets that have become idle."""
    old = parts(node)
    new = [edited(part, changes, (*path, i)) for i, part in enumerate(old)]
    if any(a is not b for a, b in zip(old, new, strict=True)):
        node = _with_parts(node, new)
    for change in changes.get(path, ()):
        node = change(node)
    return node


def _with_parts(node: Node, new: list[Node]) -> Node:
    merged: list[tuple[int, Node]] = []
    match node:
        case Sum(items):
            for (sign, before), after in zip(items, new, strict=True):
                whole = isinstance(before, Sum) and len(terms(after)) > 1
                merged += [(sign, after)] if whole else flipped(terms(after), sign)
            return total(merged)
        case Product(items):
            for (side, before), after in zip(items, new, strict=True):
                reciprocal = factors(after)[0][1] is ONE
                whole = not reciprocal and (side < 0 or isinstance(before, Product))
                merged += [(side, after)] if whole else flipped(factors(after), side)
            return product(merged)
        case Call(function):
            return Call(function, tuple(new))
    return new[0] if new[1] == ONE else Power(new[0], new[1])


def tree_of(formula: Expr) -> Node | None:
    """None where the formula holds something that a repair cannot bring in."""
    if formula.is_Symbol:
        return None if formula.is_Dummy else Name(formula.name)
    if formula.is_Rational:
        return number(Fraction(formula.p, formula.q))
    found = [tree for part in formula.args if (tree := tree_of(part))]
    if len(found) < len(formula.args):
        return None
    if formula.is_Add:
        return total(sorted((term for tree in found for term in terms(tree)), key=_customary))
    if formula.is_Mul:
        negative = formula.args[0].is_Rational and formula.args[0] < 0
        if negative:
            found[0] = parts(found[0])[0]
        whole = product(sorted((f for tree in found for f in factors(tree)), key=_customary))
        return Sum(((-1, whole),)) if negative else whole
    if formula.is_Pow:
        power = formula.exp
        return raised(found[0], Fraction(power.p, power.q)) if power.is_Rational else Power(*found)
    function = type(formula).__name__.lower()
    return Call(function, tuple(found)) if function in OPENED else None


def _customary(item: tuple[int, Node]) -> tuple[int, int, bool]:
    """What is added or multiplies comes first; numbers, then rates, then states, then brackets."""
    sign, node = item
    rank = 0 if isinstance(node, Number) else 1 if isinstance(node, Name) else 2
    return -sign, rank, isinstance(node, Name) and node.name[0].isupper()


def cancellations(node: Node) -> int:
    """How many parts are added and taken away, stand on both sides of a bar, or are roots of squares."""

    def flat(part: Node, split: Callable[[Node], Signed], sign: int = 1) -> Iterator[tuple[int, Node]]:
        for own, item in split(part):
            yield from [(sign, part)] if item is part else flat(item, split, sign * own)

    count = 0
    for _, part in sites(node):
        if isinstance(part, Sum | Product):
            items = set(flat(part, terms if isinstance(part, Sum) else factors))
            count += sum(sign > 0 and (-1, item) in items for sign, item in items)
        elif isinstance(part, Call) and part.function == "sqrt":
            count += isinstance(part.arguments[0], Power)
    return count


def shown(node: Node) -> Expr | str:
    """For a sentence. It stays text where sympy would make it hard to recognise: 0.5, a + a, b*c/b."""
    own = [part for _, part in sites(node) if not parts(part)]
    if all(part.text.isdigit() for part in own if isinstance(part, Number)):
        with suppress(BadFormula):
            formula = to_sympy(node, lambda leaf: Symbol(typed(leaf)) if isinstance(leaf, Call) else None)
            if sum(x.is_Symbol for x in preorder_traversal(formula)) == sum(
                not isinstance(x, Number) for x in own
            ):
                return formula
    return typed(node)
