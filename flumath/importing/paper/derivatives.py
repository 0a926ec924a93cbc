"""Recognise a time derivative on the left of an equation, and the equations that are no ODEs."""

import re
from dataclasses import replace

from flumath.importing.draft import Unreadable
from flumath.importing.paper.formulas import without_time
from flumath.importing.paper.names import Lexicon, Written, scan, sole_name
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.tokens import GROUP, MATRIX, Tokens, bracket_end, flat, split
from flumath.syntax.scanner import Token
from flumath.syntax.tex import ROW

_DIFFERENTIALS = ("d", r"\partial")
_TIMES = ("t", "tau", "T", "t_prime", "t_hat", "t_tilde", "t_bar", "t_star")
_FRACTIONAL = (
    r"(\{\}|[_^]\{?\w{1,4}\}?|\{[_^][^=]{1,12}\}){0,4}"
    r"(\\mathcal ?)?\{?D\}?(_[^=^]{1,8})?\^\{?\\?[a-z][^=]{1,30}="
    r"|\\frac \{d\^\{?\\?[a-z][^=]{1,50}="
)
_PARTIAL = (
    r"(\\frac \{\\partial [^=]{1,40}\}\{\\partial t\}|\\partial _t)"
    r"[^=]{0,30}[-+][^=]{0,30}\\(nabla|Delta|partial)[^=]*="
)
_OTHER_KINDS = {
    _FRACTIONAL: "a fractional-order model",
    _PARTIAL: "a PDE model",
    r"d[^=]{1,20}=(?>.*?dt).*d\{?[WB]": "a stochastic model",
    r"[A-Z](_\{[tnk]\+1\}|(_\w)?\([tnk]\+(1|\\Delta t)\))=": "a discrete-time model",
    r"\\ddot [^=]{1,20}=|\\frac \{d\^\{?2[^=]{1,20}\{dt\^[^=]{1,8}=": "an equation of second order",
}


def other_kind(statement: Statement) -> str | None:
    text = flat(statement.tokens[:2000])
    return next((kind for pattern, kind in _OTHER_KINDS.items() if re.match(pattern, text[:2000])), None)


def has_derivative(tokens: Tokens) -> bool:
    return bool(re.search(r"\\frac \{d[^=]{0,60}\}\{dt\}|\\dot |/dt", flat(tokens)))


def state_in(side: Tokens) -> tuple[Written, str] | None:
    """The state and the name of time, if this side is the derivative of one name."""
    found = _differentiated(side)
    if found is None:
        return None
    tokens, time = _bare(found[0], found[1]), found[1]
    try:
        name = scan(tokens, 0, Lexicon(), plain=False, whole=True)
        return (
            (name[0], time)
            if name and name[1] == len(tokens) and not name[0].power and name[0].plain
            else None
        )
    except Unreadable:
        return None


def summed_states(statement: Statement) -> tuple[str, list[str]] | None:
    """The total and its parts, from `dN/dt = dS/dt + dI/dt`."""
    if len(statement.sides) < 2 or not (total := state_in(statement.sides[0])):
        return None
    parts = [state_in(term) for term in split(statement.sides[1], "+")]
    names = [part[0].plain for part in parts if part]
    return (total[0].plain, names) if len(names) == len(parts) > 1 else None


def by_component(statement: Statement) -> list[Statement]:
    """An equation between two columns, as one statement for each row."""
    if len(statement.sides) < 2 or not any(token.text == MATRIX for token in statement.sides[0]):
        return [statement]
    left, right = statement.sides[0], statement.sides[-1]
    if left[-1].text != MATRIX or [token.text for token in right] != [MATRIX]:
        return [statement]
    lefts, rights = ([row for row in split(side[-1].inner, ROW) if row] for side in (left, right))
    if len(lefts) != len(rights):
        return [statement]
    rows = [[*left[:-1], *a, Token("=", a[0].at), *b] for a, b in zip(lefts, rights, strict=True)]
    return [replace(statement, tokens=row) for row in rows]


def _differentiated(side: Tokens) -> tuple[Tokens, str] | None:
    while side and side[0].text == GROUP and flat(side[0].inner).startswith((r"\frac", r"\dot", "d")):
        side = [*side[0].inner, *side[1:]]
    texts = [token.text for token in side]
    if texts[:3] == [r"\frac", GROUP, GROUP]:
        above, time = _unwrapped(side[1].inner), _time(side[2].inner)
        if not (time and above and above[0].text in _DIFFERENTIALS):
            return None
        is_clean = len(above) == 1 or not without_time([above[0], *side[3:]], time)[1:]
        return ([*above[1:], *side[3:]], time) if is_clean else None
    if texts[:1] == [r"\dot"]:
        return side[1:], "t"
    if texts[:1] == ["d"] and "/" in texts and (time := _time(side[texts.index("/") + 1 :])):
        return side[1 : texts.index("/")], time
    if texts[:1] in ([r"\partial"], ["d"], ["D"]) and flat(side[1:3]) in ("_t", "_{t}") and len(side) > 3:
        return side[3:], "t"
    for at, token in enumerate(side):
        if at and flat([token]) in ("'", "{'}"):
            rest = [*side[: at - (texts[at - 1] == "^")], *side[at + 1 :]]
            return None if "'" in flat(rest) else (rest, "t")
    return None


def _unwrapped(tokens: Tokens) -> Tokens:
    """`{d}S` and `{dS}` as `dS`."""
    while tokens and tokens[0].text == GROUP:
        tokens = [*tokens[0].inner, *tokens[1:]]
    return tokens


def _time(tokens: Tokens) -> str | None:
    tokens = _unwrapped(tokens)
    name = (
        sole_name(tokens[1:], Lexicon(), plain=False) if tokens and tokens[0].text in _DIFFERENTIALS else None
    )
    return name if name in _TIMES else None


def _bare(tokens: Tokens, time: str) -> Tokens:
    """Without `(t)` and enclosing brackets."""
    tokens = without_time(tokens, time)
    if len(tokens) > 1 and flat(tokens[-1:]) == f"{{({time})}}":
        tokens = tokens[:-1]
    if len(tokens) == 1 and tokens[0].text == GROUP:
        return _bare(tokens[0].inner, time)
    if (
        tokens
        and tokens[0].text in ("(", "[")
        and bracket_end(tokens, 0) == len(tokens)
        and len(tokens) < 100
    ):
        return _bare(tokens[1:-1], time)
    return tokens
