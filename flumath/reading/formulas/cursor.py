"""A place in a formula's tokens: what the grammar, the reading of names and that of sums all move."""

from abc import ABC, abstractmethod
from collections.abc import Collection

from flumath.errors import FormulaError
from flumath.reading.formulas.names import Vocabulary
from flumath.reading.formulas.tokens import Token, tokens
from flumath.reading.limits import MAX_PARTS
from flumath.syntax.tree import Node, Vector

CLOSERS = {"(": ")", "[": "]", "{": "}", "begin": "end"}


def single(node: Node) -> Node:
    """The node without enclosing square brackets: inside a formula, `[x]` is x and not a vector."""
    while isinstance(node, Vector) and len(node.items) == 1:
        node = node.items[0]
    return node


def fault(token: Token, cause: str, hint: str = "") -> FormulaError:
    return FormulaError(cause, token.start, token.end, hint)


class Cursor(ABC):
    def __init__(
        self, text: str, vocabulary: Vocabulary, claim: bool = False, calls: Collection[str] = ()
    ) -> None:
        self.text, self.vocabulary, self.claim = text, vocabulary, claim
        self.tokens = tokens(text, vocabulary, claim, calls)
        self.at, self.token = 0, self.tokens[0]
        self.binding: dict[str, str] = {}
        self.depth = self.angles = self.bars = 0  # open here: all brackets, sines and cosines, |...|

    @abstractmethod
    def sum(self) -> Node: ...

    @abstractmethod
    def term(self) -> Node: ...

    @abstractmethod
    def arguments(self) -> tuple[Node, ...]: ...

    def peek(self, ahead: int) -> Token:
        return self.tokens[max(min(self.at + ahead, len(self.tokens) - 1), 0)]

    def seek(self, at: int) -> None:
        self.at = min(at, len(self.tokens) - 1)
        self.token = self.tokens[self.at]

    def next(self) -> Token:
        token = self.token
        self.seek(self.at + 1)
        return token

    def take(self, *signs: str) -> Token | None:
        return self.next() if self.token.text in signs and self.token.kind == "sign" else None

    def closer(self) -> str | None:
        """What closes the current token, if it is an opening bracket."""
        return CLOSERS.get(self.token.text) if self.token.kind == "sign" else None

    def shown(self, token: Token) -> str:
        return f"`{self.text[token.start : token.end]}`"

    def unexpected(self) -> FormulaError:
        token = self.token
        if token.kind == "end":
            return fault(self.peek(-1), "the formula ends too early", "something must follow this")
        if token.text in CLOSERS.values() and not self.depth:
            return fault(token, f"this {self.shown(token)} closes no bracket")
        hint = "write * for a product" if token.text == "." else ""
        if token.text == self.peek(-1).text == "/":
            hint = "a comment starts with a space and #"
        return fault(token, f"{self.shown(token)} is not expected here", hint)

    def spend(self, parts: int) -> None:
        self.vocabulary.allowance -= parts
        if self.vocabulary.allowance < 0:
            raise fault(self.token, f"the formulas have more than {MAX_PARTS} parts, families written out")
