"""Names that go on after their first word: `q[1]`, `z(2)`, `beta[h]`, `n.ill`, `βh`.

Each function is given the first word and its end. It returns the whole name and its end, or None.
"""

import re
from collections.abc import Container

from flumath.errors import FormulaError
from flumath.reading.formulas.names import Vocabulary
from flumath.syntax import spelling

TIMES = re.compile(r"(?<![\^{*(])\*\s*[\w\\(]")
"""A product typed with `*`. Whoever types one is unlikely to leave it out elsewhere."""
_PLACES = re.compile(r"\[[\w\s,+-]+\](?:\[(?!t\])[\w\s,+-]+\])*|\([\w\s,+-]+\)")
_DOTTED = re.compile(r"(?:\.\w{1,40}){1,8}")
_LATIN = re.compile(r"[a-zA-Z][a-zA-Z0-9_]*")


def subscripted(
    vocabulary: Vocabulary, text: str, name: str, at: int, end: int, summed: Container[str], claim: bool
) -> tuple[str, int] | None:
    """A name with subscripts in brackets. None for a product, `S[a + b]`, or a time, `S[t]`."""
    if not text.startswith(("[", "("), end) or name in vocabulary.functions or vocabulary.latex:
        return None
    known, indices = vocabulary.known, vocabulary.indices
    is_array = name not in known and name in vocabulary.stems
    if match := _PLACES.match(text, end):
        typed, square = text[at : match.end()], text[end] == "["
        words = re.findall(r"\w+", match[0])
        member = name + spelling.spelled("_" + match[0][1:-1].replace("][", ","))
        numbered = all(word.isdigit() for word in words) and member.isidentifier()
        indexed = bool(indices.declared or summed) and all(
            word.isdigit() or word in indices.declared or word in indices.fixed or word in summed
            for word in words
        )
        is_known = member in known or (numbered and vocabulary.twins(member))
        if is_known and (name not in known or (square and words != ["t"])) and (square or numbered):
            return member, match.end()
        if indexed and (square or is_array) and (name not in known or indices.declared):
            return member, match.end()
        if claim:
            return None
        if numbered and name in known and name not in vocabulary.states:
            hint = f"give `{name}` a list of values, as in [1, 2], or write * for a product"
            raise FormulaError(f"`{typed}` is an entry, but `{name}` is no list", at, match.end(), hint)
        if numbered and any(re.fullmatch(rf"{name}_?\d[\d_]*", state) for state in vocabulary.states):
            hint = "give it an equation, or list it under `parameters`"
            raise FormulaError(f"`{typed}` is not one of the states", at, match.end(), hint)
        if numbered and name not in known:
            if not square:
                vocabulary.note(f"{typed} is read as the name {member}, not as a product.")
            return member, match.end()
        if square and member.isidentifier() and words != ["t"] and not numbered:
            # Chemists write k[A][B] for a product, and Maple's users mu[I] for a name.
            if name in vocabulary.states or (words[0] in vocabulary.states and not TIMES.search(text)):
                vocabulary.note(f"{typed} is read as the product {'*'.join([name, *words])}.")
                return None
            vocabulary.note(f"{typed} is read as the name {member}, not as a product.")
            return member, match.end()
    if is_array and not claim and f"{name}_1" in vocabulary.states:
        hint = f"write one entry, as in {name}[1], or declare the index under `indices`"
        raise FormulaError(f"it is not clear which entry of `{name}` this is", at, end + 1, hint)
    return None


def dotted(
    vocabulary: Vocabulary, text: str, name: str, at: int, end: int, claim: bool
) -> tuple[str, int] | None:
    """R's `n.ill`, which is `n_ill`. Some type a dot for a product, so `beta.S` must be declared."""
    if not (match := _DOTTED.match(text, end)) or vocabulary.latex:
        return None
    typed, whole = text[at : match.end()], name + spelling.spelled(match[0])
    if whole in vocabulary.known or vocabulary.twins(whole):
        return whole, match.end()
    if claim:
        return None
    pieces = [name, *map(spelling.spelled, match[0][1:].split("."))]
    factors = vocabulary.states if TIMES.search(text) else vocabulary.known
    if any(piece in factors or piece in vocabulary.definitions for piece in pieces):
        hint = "write * for a product, or list the name under `parameters`"
        raise FormulaError(f"`{typed}` may be one name or a product", at, match.end(), hint)
    vocabulary.note(f"{typed} is read as the name {whole}, not as a product.")
    return whole, match.end()


def suffixed(vocabulary: Vocabulary, text: str, name: str, end: int) -> tuple[str, int] | None:
    """A Greek letter with Latin ones after it, where that is a name: `μh`, also in `μhSh`."""
    letters = match[0][:40] if (match := _LATIN.match(text, end)) else ""
    for length in range(len(letters), 0, -1):
        whole, rest = name + letters[:length], letters[length:]
        is_name = whole in vocabulary.known or whole in vocabulary.whole or vocabulary.twins(whole)
        if is_name and not vocabulary.before_states(rest):
            return whole, end + length
    return None
