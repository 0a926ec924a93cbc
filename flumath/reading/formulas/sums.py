r"""Sums over an index, written out as they are parsed.

The forms are `sum(j, x_j)`, `sum(x_j, j)` and `\sum_j x_j`, where `j` may also be `j = 1..n` or `j != i`.
"""

import re

from flumath.errors import FormulaError
from flumath.reading.formulas.cursor import CLOSERS, Cursor, fault, single
from flumath.reading.formulas.indices import span
from flumath.reading.formulas.tokens import Token
from flumath.syntax.tree import ZERO, Node, Sum

_RANGE = re.compile(r"(\w+)(?:=([\w+-]+)(?:,\1!=(\w+))?\.\.([\w+-]+)|!=(\w+))?")


def summation(cursor: Cursor, token: Token) -> Node:
    limits, body, after = _parts(cursor, token) if token.text == "sum" else (token.text[4:], cursor.at, None)
    index, values = _range(cursor, token, limits)
    outer, terms = cursor.binding, []
    for value in values:
        cursor.binding = {**outer, index: value}
        cursor.seek(body)
        terms.append((1, single(cursor.term() if after is None else cursor.sum())))
        if after is not None and cursor.token.text not in (",", ")"):
            raise cursor.unexpected()
    if after is None and not terms:
        raise fault(token, "this sum is empty", "write it as sum(j, ...), which may be")
    cursor.binding = outer
    cursor.seek(cursor.at if after is None else after)
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0][1] if terms else ZERO


def _parts(cursor: Cursor, token: Token) -> tuple[str, int, int]:
    """The text of the range, where the summand starts, and where the sum ends."""
    depth, cuts = 0, [cursor.at]
    for at in range(cursor.at, len(cursor.tokens)):
        kind, text = cursor.tokens[at][:2]
        depth += (text in CLOSERS) - (text in CLOSERS.values()) if kind == "sign" else 0
        if depth == 0 or (depth == 1 and text == ","):
            cuts.append(at)
        if depth == 0:
            break
    cursor.spend((cuts[-1] - cursor.at) // 10)  # an empty sum's formula is passed over, but not for free
    for limits, body in ((0, 1), (1, 0)) if depth == 0 and len(cuts) == 3 else ():
        words = [x.text for x in cursor.tokens[cuts[limits] + 1 : cuts[limits + 1]]]
        if words[1:2] in (["="], ["!="]) or (
            len(words) == 1 and words[0] in cursor.vocabulary.indices.declared
        ):
            return "".join(words), cuts[body] + 1, cuts[2] + 1
    raise fault(token, "a sum needs an index and a formula", "write sum(j, x_j), with j under `indices`")


def _range(cursor: Cursor, token: Token, limits: str) -> tuple[str, list[str]]:
    indices, match = cursor.vocabulary.indices, _RANGE.fullmatch(limits.replace(" ", ""))
    if not match or not (match[2] or match[1] in indices.declared):
        raise fault(
            token, "the range of this sum is not known", "write j = 1..n, or declare j under `indices`"
        )
    index, first, but, last, other = match.groups()
    if (but := but or other) and not but.isdigit() and but not in cursor.binding:
        raise fault(token, f"the index `{but}` has no value here")
    try:
        bounds = [indices.whole(text, cursor.binding) for text in (first, last) if text]
        values = span(*bounds) if bounds else indices.declared[index].values
    except FormulaError as error:
        raise fault(token, error.cause, error.hint) from None
    cursor.spend(len(values))
    return index, [value for value in values if value != cursor.binding.get(but, but)]
