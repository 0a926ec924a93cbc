"""The names that a spec declares, and how a word that is none of them is read."""

import re
from collections.abc import Container, Iterable

from flumath.model.spec import Spec
from flumath.model.system import Model
from flumath.reading.formulas.indices import Indices
from flumath.reading.limits import MAX_PARTS
from flumath.syntax.spelling import GREEK_NAMES
from flumath.syntax.tree import Node


def is_greek(name: str) -> bool:
    return name.partition("_")[0].rstrip("0123456789") in GREEK_NAMES


def loose(name: str) -> str:
    """A key that is equal for spellings that people mix up: `beta1` and `beta_1`, `phi` and `varphi`."""
    return (name[3:] if name[:3] == "var" and is_greek(name) else name).replace("_", "")


def are_twins(one: str, other: str) -> bool:
    """Whether two spellings may be one name: `b_12` may be `b_1_2`, but `b_1_12` is not `b_11_2`."""
    numbers = [re.findall("[0-9]+", name) for name in (one, other)]
    parted = min(map(len, numbers)) > 1 and numbers[0] != numbers[1]
    return one != other and loose(one) == loose(other) and not parted


def suggestion(word: str, candidates: Iterable[str]) -> str:
    """The question "did you mean `x`?", or nothing."""
    import difflib  # only a faulty spec needs it

    folded: dict[str, str] = {}
    for candidate in candidates:
        folded.setdefault(loose(candidate).lower(), candidate)
    target = loose(word[:100]).lower()
    close = difflib.get_close_matches(target, folded, 1, 0.65)
    close = close or [key for key in folded if len(target) > 1 and sorted(key) == sorted(target)]
    return f"did you mean `{folded[close[0]]}`?" if close else ""


class Vocabulary:
    """What the parser knows. Where it is `closed`, every name is known; otherwise a new one is a parameter.

    `latex` applies TeX's rule, that a name is one letter, even to a formula with no backslash in it.
    """

    def __init__(
        self,
        states: Iterable[str] = (),
        others: Iterable[str] = (),
        latex: bool = False,
        closed: bool = False,
    ) -> None:
        self.states = dict.fromkeys(states)
        self.known: dict[str, None] = {}
        self.stems: set[str] = set()  # what stands before the subscripts of a known name
        self.latex, self.closed = latex, closed
        self.definitions: set[str] = set()
        self.varying: set[str] = set()  # the definitions that hold states, once the model is read
        self.functions: dict[str, tuple[tuple[str, ...], Node]] = {}  # f(x): its arguments and its formula
        self.products: dict[str, tuple[str, ...]] = {}  # words found to be products: muS is mu, S
        self.valueless: set[str] = set()  # listed under `parameters` with no value
        self.whole: set[str] = set()  # not declared, but never to be split
        self.periodic = False  # a sine or cosine occurs somewhere
        self.indices = Indices()
        self.notes: list[str] = []
        self.allowance = MAX_PARTS
        self._noted: set[str] = set()
        self._twins: dict[str, list[str]] = {}
        self.declare((*self.states, *others))

    @classmethod
    def of(cls, spec: Spec) -> "Vocabulary":
        model = spec.model
        formulas = (*model.equations.values(), *model.definitions.values(), *spec.initial.values())
        symbols = {*model.definitions, *model.parameters, *spec.parameters}
        symbols = symbols.union(*(formula.free_symbols for formula in formulas)) - {model.time}
        made = cls((x.name for x in model.states), sorted(x.name for x in symbols), closed=True)
        made.learn(model)
        return made

    def learn(self, model: Model) -> None:
        for x, formula in model.definitions.items():  # each after those that it uses
            self.definitions.add(x.name)
            if any(y.name in self.states or y.name in self.varying for y in formula.free_symbols):
                self.varying.add(x.name)

    def varies(self, name: str) -> bool:
        """Whether the name depends on the states. An undeclared N is taken to be the total population."""
        return name in self.states or name in self.varying or (name == "N" and name not in self.known)

    def declare(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.known:
                self.known[name] = None
                self.stems.add(name.partition("_")[0])
                self._twins.setdefault(loose(name), []).append(name)

    def note(self, sentence: str) -> None:
        if sentence not in self._noted:
            self._noted.add(sentence)
            self.notes.append(sentence)

    def twins(self, name: str) -> list[str]:
        return [twin for twin in self._twins.get(loose(name), ()) if are_twins(twin, name)]

    def spelled(self, name: str) -> str:
        """The declared spelling of a name, where only one fits."""
        if name in self.known or len(twins := self.twins(name)) != 1:
            return name
        if not (self.indices.is_member(name) or self.indices.is_member(twins[0])):
            self.note(f"{name} is read as {twins[0]}.")
        return twins[0]

    def splits(self, word: str, more: Container[str] = ()) -> list[tuple[str, ...]]:
        """Up to two ways to cut a word into known names."""
        if len(word) > 40:
            return []
        ways: list[list[tuple[str, ...]]] = [[()]]
        for end in range(1, len(word) + 1):
            pieces = ((start, word[start:end]) for start in range(end) if ways[start])
            found = [
                (*way, piece)
                for start, piece in pieces
                if piece != word and (piece in self.known or piece in more)
                for way in ways[start]
            ]
            ways.append(sorted(found, key=len)[:2])
        return [way for way in ways[-1] if len(way) > 1]

    def rates_then_states(self, word: str, more: Container[str] = ()) -> list[tuple[str, ...]]:
        """The splits in the usual order of a product, so that Rc is one name although R and c are known."""
        return [w for w in self.splits(word, more) if list(w) == sorted(w, key=self.states.__contains__)]

    def before_states(self, word: str) -> str:
        """The word without the states at its end: `pq` for `pqSI`."""
        for start in range(len(word)):
            ways = [(word[start:],), *self.splits(word[start:])]
            if any(all(piece in self.states for piece in way) for way in ways):
                return word[:start]
        return word

    def product(self, word: str, tex: bool) -> tuple[str, ...] | None:
        """The names of which an undeclared word is the product, if that is the one reading that fits."""
        names = self.products.get(word)
        if names is None and (self.closed or tex) and word not in GREEK_NAMES:
            ways = self.splits(word) if tex else self.rates_then_states(word)
            names = ways[0] if len(ways) == 1 else None
        if names and not tex:
            self.note(f"{word} is read as the product {'*'.join(names)}.")
        return names
