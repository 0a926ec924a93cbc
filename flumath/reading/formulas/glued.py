"""Words that may be products typed without a gap: is `muS` a parameter, or mu times S?

Spelling cannot tell, since `dT` and `betaA` are common parameters. The equations often can: what leaves a
state is proportional to it, so `- muS` in the equation of S is a product, and `- dT*T` in that of T is not.
"""

import re
from collections.abc import Container, Iterable, Iterator, Mapping

from flumath.reading.formulas.compound import TIMES, suffixed
from flumath.reading.formulas.names import Vocabulary, is_greek
from flumath.reading.formulas.programs import usual_spelling
from flumath.syntax.letters import label
from flumath.syntax.meaning import FUNCTIONS
from flumath.syntax.spelling import GREEK_NAMES, plain, spelled
from flumath.syntax.tree import Name, Node, Product, Sum, children, names_in

_SUFFIXED = re.compile(r"([α-ωΑ-Ω])([a-zA-Z][a-zA-Z0-9_]{0,30})")


def find_greek_names(vocabulary: Vocabulary, formulas: list[str]) -> None:
    """Record in `vocabulary.whole` the undeclared words like `βh` that are one name. `βS` is a product."""
    texts = [plain(usual_spelling(text)) for text in formulas if not text.isascii() or "\\[" in text]
    found = [(match, text) for text in texts for match in _SUFFIXED.finditer(text)]
    if not found:
        return
    alone = {word for text in formulas for word in re.findall(r"(?<![\w\]])[a-zA-Z]\w*", text)} | {"N", "t"}
    labels = set(map(label, vocabulary.states))
    products = {}
    for match, text in found:
        letter, letters = spelled(match[1]), match[2]
        if suffixed(vocabulary, text, letter, match.start(2)) or letters in FUNCTIONS:
            continue
        suffix = vocabulary.before_states(letters)
        is_doubtful = starred = bool(TIMES.search(text))
        if not suffix:
            # In βI*S*I and (γI + μ)*I, the I of the rate is a subscript.
            again = re.compile(rf"(?:[^-+/()]*|(?<!1 \+ .{{{len(match[0])}}})[^()\d]*\) *)\* *{letters}\b")
            suffix, is_name = letters, bool(again.match(text, match.end()))
        elif suffix in alone or suffix in vocabulary.known or vocabulary.splits(suffix, alone):
            is_name = suffix in labels
        else:
            is_name = starred or suffix.lower() in labels or suffix[0] in labels
            is_doubtful = True
        if is_name:
            vocabulary.whole.add(letter + suffix)
            vocabulary.note(f"{match[1]}{suffix} is read as one name, {letter}{suffix}, not as a product.")
        elif is_doubtful:
            products[letter + suffix] = f"{match[1]}{suffix} is read as the product {letter}*{suffix}."
    for word in products:
        if word not in vocabulary.whole:
            vocabulary.note(products[word])


def unclear_products(vocabulary: Vocabulary, formulas: Mapping[str, Node]) -> list[str]:
    """The words that must be products and cannot be cut: `- pqUZ` in the equation of U. Others get a note."""
    states = vocabulary.states
    found: dict[str, None] = {}
    terms = [
        (owner, sign, names_in(term))
        for owner, formula in formulas.items()
        for sign, term in (formula.terms if isinstance(formula, Sum) else ((1, formula),))
    ]
    used = {name for _, _, names in terms for name in names}
    for owner, sign, names in terms:
        for word in names:
            if word in vocabulary.known or word in vocabulary.whole or is_greek(word) or len(word) > 40:
                continue
            lacks_owner = sign < 0 and owner in states and owner not in names and owner in word
            if lacks_owner and vocabulary.definitions.isdisjoint(names):
                head = vocabulary.before_states(word)
                if head == word or head.endswith("_"):
                    continue
                tail = word[len(head) :]
                if not owner.islower() and owner in tail and (len(head) <= 3 or tail != owner):
                    found[word] = None
                else:
                    vocabulary.note(f"{word} is read as one parameter, not as a product with {owner}.")
            elif not any(name in states for name in names):
                for way in vocabulary.splits(word, used)[:1]:
                    if way[-1] in vocabulary.definitions:  # muN
                        vocabulary.note(
                            f"{word} is read as one parameter, not as the product {'*'.join(way)}."
                        )
    return list(found)


def find_products(vocabulary: Vocabulary, formulas: Mapping[str, Node], used: Iterable[str]) -> bool:
    """Record in `vocabulary.products` the undeclared words that must be products. True if there are any."""
    used = dict.fromkeys(used)
    words = [name for name in used if name not in vocabulary.known and name not in vocabulary.whole]
    cuts = {word: cut for word in words if (cut := _cut(vocabulary, word, used))}
    states, sure = vocabulary.states, []
    doubtful: list[str] = []
    for owner, formula in formulas.items() if cuts else ():
        for sign, term in formula.terms if isinstance(formula, Sum) else ((1, formula),):
            names = set(names_in(term))
            varies = any(name in states or name in vocabulary.definitions for name in names)
            for word, beside in _mentions(term, cuts):
                pieces = cuts[word]
                inside = [piece for piece in pieces if piece in states]
                declared = all(piece in vocabulary.known for piece in pieces)
                if len(inside) == len(pieces) or (sign < 0 and owner in inside and owner not in names):
                    sure.append(word)
                elif term == Name(word) and inside == [owner] and pieces[0] not in used:
                    continue  # recruitment: LambdaS
                elif beside.isdisjoint(inside) and (inside or declared):
                    inflow = owner in states and inside and owner not in inside and not varies
                    lacks_use = len(cuts) == len(words) or any(piece not in used for piece in pieces)
                    (sure if (inflow and pieces[0] in used) or (declared and lacks_use) else doubtful).append(
                        word
                    )
    if not sure:
        for word in doubtful:
            vocabulary.note(f"{word} is read as one parameter, not as the product {'*'.join(cuts[word])}.")
        return False
    # The author does glue names, so the other words that can be products are.
    found = {piece for word in (*sure, *doubtful) for piece in cuts[word]}
    more, glued = {*used, *found}, {*sure, *doubtful}
    for word in words:
        if word in glued:
            vocabulary.products[word] = cuts[word]
        elif (
            word not in GREEK_NAMES
            and word not in found
            and len(ways := vocabulary.rates_then_states(word, more)) == 1
        ):
            if not any(piece in states for piece in ways[0]) or word not in cuts:
                vocabulary.products[word] = ways[0]
            else:
                vocabulary.note(f"{word} is read as one parameter, not as the product {'*'.join(ways[0])}.")
    return True


def _mentions(
    node: Node, words: Container[str], beside: frozenset[str] = frozenset()
) -> Iterator[tuple[str, frozenset[str]]]:
    """Each of the words in a formula, with the names in the factors that multiply it."""
    if isinstance(node, Name) and node.name in words:
        yield node.name, beside
    elif isinstance(node, Product):
        for way in (1, -1):
            factors = [factor for own, factor in node.factors if own == way]
            names = frozenset(name for factor in factors for name in names_in(factor))
            for factor in factors:
                yield from _mentions(factor, words, names | beside if way > 0 else names)
    else:
        for child in children(node):
            yield from _mentions(child, words, beside if isinstance(node, Sum) else frozenset())


def _cut(vocabulary: Vocabulary, word: str, used: Mapping[str, None]) -> tuple[str, ...] | None:
    """Split a word into rates followed by states. The first rate may be a letter that occurs nowhere else."""
    if word in GREEK_NAMES or not 2 <= len(word) <= 40 or vocabulary.indices.is_member(word):
        return None
    if ways := vocabulary.rates_then_states(word):
        return ways[0]
    heads = [word[:end] for end in range(1, len(word))]
    heads = [x for x in heads if is_greek(x) or len(x) == 1] + [x for x in used if x in word]
    ways = vocabulary.rates_then_states(word, heads)
    return next((way for way in ways if way[-1] in vocabulary.states), None)
