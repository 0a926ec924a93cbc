"""The formulas that differ from a given one only in where a bracket, a fraction bar or a root ends."""

from collections.abc import Iterator
from itertools import combinations

from flumath.claims.diagnosis.trees import (
    ONE,
    Change,
    Signed,
    Words,
    edited,
    factors,
    flipped,
    parts,
    product,
    terms,
    total,
)
from flumath.syntax.tree import Call, Node, Power, Product, Sum

Moved = tuple[Node, Words]  # the new formula, and the words for it


def rebracketed(node: Node, negated: bool) -> Iterator[Moved]:
    """`negated` says that the node stands after a minus sign, which a term leaving its bracket escapes."""
    if isinstance(node, Sum):
        yield from _widened(node.terms)
    else:
        yield from _narrowed(node, negated)
    if isinstance(node, Product):
        yield from _runs(node.factors)


def _misplaced(before: Node, after: Node) -> Words:
    return "has a misplaced bracket: ", before, " should be ", after


def _scaled(what: Node, by: Signed, verb: str, ending: str = "") -> Words | None:
    """In words where `by` only divides or only multiplies."""
    by = tuple(factor for factor in by if factor[1] != ONE)
    if len({side for side, _ in by}) != 1:
        return None
    action = "multiply " if by[0][0] > 0 else "divide "
    return verb + action, what, " by ", product(flipped(by, by[0][0])), ending


def _widened(items: Signed) -> Iterator[Moved]:
    """A bracket opens inside term i and closes inside term j."""
    for i, j in sorted(combinations(range(len(items)), 2), key=lambda pair: pair[1] - pair[0]):
        before = total(items[i : j + 1])
        for after, words in _enclosed(items[i], items[i + 1 : j], items[j]):
            yield total((*items[:i], *terms(after), *items[j + 1 :])), words or _misplaced(before, after)


def _enclosed(
    first: tuple[int, Node], middle: Signed, last: tuple[int, Node]
) -> Iterator[tuple[Node, Words | None]]:
    opening, closing = factors(first[1]), factors(last[1])
    for start in range(len(opening)):
        left, head = opening[:start], opening[start:]
        side = head[0][0]  # in a/b + c the bracket that opens before b divides
        head_terms = terms(product(((1, head[0][1]), *head[1:])))
        for end in range(len(closing), 0, -1):
            right, tail = closing[end:], flipped(terms(product(closing[:end])), last[0])
            for outside in dict.fromkeys((first[0],) if left else (1, first[0])):
                inside = total((*flipped(head_terms, outside * first[0]), *middle, *tail))
                after = total([(outside, product((*left, (side, inside), *right)))])
                words = None
                if right and not left and outside > 0:
                    words = _scaled(total((first, *middle)), right, "", " as well")
                elif left and not right and side > 0 and outside > 0:
                    words = _scaled(total((*middle, last)), left, "", " as well")
                yield after, words
        if isinstance(power := closing[0][1], Power):  # a + b^2
            outside = first[0] if left else 1
            inside = total((*flipped(head_terms, outside * first[0]), *middle, (last[0], power.base)))
            yield (
                total([(outside, product((*left, (side, Power(inside, power.exponent)), *closing[1:])))]),
                None,
            )
    # A root or a power at either end takes in its neighbours.
    for inner, put in _holders(first[1], len(opening) - 1):
        yield total([(first[0], put(total((*terms(inner), *middle, last))))]), None
    for inner, put in _holders(last[1], 0):
        yield put(total((first, *middle, *flipped(terms(inner), last[0])))), None
    # a + b/c + d, typed for a fraction of two sums
    for k, (sign, term) in enumerate(middle):
        *above, (side, below) = factors(term)
        if side < 0:
            top = total((first, *middle[:k], (sign, product(above))))
            yield product(((1, top), (-1, total(((1, below), *middle[k + 1 :], last))))), None


def _holders(node: Node, i: int) -> Iterator[tuple[Node, Change]]:
    """What stands under the root, function or power that is factor i, and how to put something else there."""
    factor = factors(node)[i][1]
    if parts(factor) and isinstance(factor, Call | Power):
        for j, inner in enumerate(parts(factor)):
            path = (i, j) if isinstance(node, Product) else (j,)
            yield inner, lambda new, path=path: edited(node, {path: [lambda _: new]})  # type: ignore[misc]


def _narrowed(node: Node, negated: bool) -> Iterator[Moved]:
    """Some terms leave a bracket."""
    items = factors(node)
    for k, (side, factor) in enumerate(items):
        left, right = items[:k], items[k + 1 :]
        holders = list(_holders(node, k))
        if isinstance(factor, Sum):
            holders.append((factor, lambda new: product((*left, (side, new), *right))))  # noqa: B023
        for inner, put in holders:
            inside = terms(inner)
            for i, j in combinations(range(len(inside) + 1), 2):
                if j - i == len(inside):
                    continue
                early, kept, late = inside[:i], total(inside[i:j]), inside[j:]
                words = None
                if inner is factor and side > 0:
                    words = _scaled(total((*early, *late)), (*left, *right), "do not ")
                after = total((*early, *terms(put(kept)), *late))
                yield after, words or _misplaced(node, after)
                if negated and late and not early:
                    after = total((*terms(put(kept)), *flipped(late)))
                    yield after, _misplaced(total([(-1, node)]), total(flipped(terms(after))))
        if isinstance(factor, Sum) and left and right:
            yield from _split(node, left, side, factor.terms, right, negated)


def _split(
    node: Node, left: Signed, side: int, inside: Signed, right: Signed, negated: bool
) -> Iterator[Moved]:
    """x*(a + b + c)*y with its bracket lost, or with one end of it moved."""
    for i, j in combinations(range(1, len(inside) + 1), 2):
        first = product((*left, (side, total(inside[:i]))))
        last = product(((1, total(flipped(inside[j - 1 :], inside[j - 1][0]))), *right))
        rest = (*inside[i : j - 1], (inside[j - 1][0], last))
        after = total(((1, first), *flipped(rest, -1 if negated else 1)))
        sign = -1 if negated else 1
        yield after, _misplaced(total([(sign, node)]), total(flipped(terms(after), sign)))


def _runs(items: Signed) -> Iterator[Moved]:
    """Several factors in a row cross the bar, as in a/b*c*d; or a root covers the whole product."""
    for i, j in combinations(range(len(items) + 1), 2):
        run = items[i:j]
        if len(run) > 1 and len({side for side, _ in run}) == 1:
            yield (
                product((*items[:i], *flipped(run), *items[j:])),
                crossing(product(flipped(run, run[0][0])), run[0][0]),
            )
    for k, (side, factor) in enumerate(items):
        if isinstance(factor, Call) and factor.function == "sqrt" and len(factor.arguments) == 1:
            whole = Call("sqrt", (product((*items[:k], (side, factor.arguments[0]), *items[k + 1 :])),))
            yield whole, ("has a root that stops short: ", Product(items), " should be ", whole)


def crossing(factor: Node, side: int) -> Words:
    does, should = ("multiplies", "divide") if side > 0 else ("divides", "multiply")
    return f"{does} by ", factor, f" where it should {should}"
