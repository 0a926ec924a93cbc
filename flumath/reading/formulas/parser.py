"""The formula parser: recursive descent over tokens.

    statement = chain {"and" chain}          chain = sum {relation sum}       sum = term {("+" | "-") term}
    term = power {["*" | "/"] power}         power = primary ["^" power]

It is written by hand because nearly every choice depends on the declared names (`mu(mu + w)` is a product,
`S(t)` a state, `S(t - tau)` a delay, `f(I)` a call), and because building a grammar's tables takes longer
than deriving a small model's R0.
"""

import re
from collections.abc import Collection
from fractions import Fraction
from typing import Any

from flumath.errors import FormulaError
from flumath.reading.formulas.cursor import CLOSERS, Cursor, fault, single
from flumath.reading.formulas.indices import Binding
from flumath.reading.formulas.mentions import mention, raised
from flumath.reading.formulas.names import Vocabulary
from flumath.reading.formulas.sums import summation
from flumath.reading.formulas.tokens import Token
from flumath.reading.limits import MAX_DIGITS, MAX_NESTING
from flumath.syntax.tree import ONE, Call, Comparison, Conjunction, Node, Number, Power, Product, Sum, Vector

__all__ = ["FormulaError", "Parser", "parse", "single"]

_RELATIONS = ("<", "<=", "=", ">=", ">")
_PERIODIC = ("sin", "cos", "tan")
_LABEL = re.compile(r"(?:\s\([0-9.]+\)|[\s0-9]\[[0-9]+\])[\s.,;]*")


def parse(
    text: str, vocabulary: Vocabulary | None = None, claim: bool = False, calls: Collection[str] = ()
) -> Node:
    """Parse one formula. A `claim` may hold dotted names and starred states; `calls` are more functions."""
    return Parser(text, vocabulary or Vocabulary(), claim, calls).read()


def _number(token: Token) -> Number:
    text = token.text.lower()
    digits, _, exponent = text.rstrip("\\% ").partition("e")
    if len(text) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
        raise fault(token, f"this number has more than {MAX_DIGITS} digits")
    if text.endswith("%"):
        text = f"{digits}e{int(exponent or 0) - 2}"
    return Number(Fraction(text), text)


def _applied(function: Token, arguments: tuple[Node, ...]) -> Node:
    name = function.text
    if name == "pow":
        if len(arguments) != 2:
            raise fault(function, "a power takes two arguments, the base and the exponent")
        return Power(*arguments)
    if name in ("min", "max") and len(arguments) == 1:
        if not isinstance(arguments[0], Vector):
            hint = f"write {name}(a, b); the {name}imum over time or over a vector cannot be asked for"
            raise fault(function, f"{name} needs two or more arguments", hint)
        arguments = arguments[0].items
    return Call(name, arguments)


class Parser(Cursor):
    """One formula, which `read` parses once for each member of a family."""

    def read(self, binding: Binding | None = None) -> Node:
        self.binding = dict(binding or {})
        self.at = self.depth = self.angles = self.bars = 0
        self.token = self.tokens[0]
        if self.tokens[0].kind == "end":
            raise fault(self.token, "the formula is empty")
        items = self.listed()
        if self.token.kind != "end":
            raise self.unexpected()
        if len(items) > 1 and all(isinstance(item, Comparison | Conjunction) for item in items):
            return Conjunction(tuple(items))
        return items[0] if len(items) == 1 else Vector(tuple(items))

    def listed(self) -> list[Node]:
        items = [self.statement()]
        while self.take(","):
            items.append(self.statement())
        return items

    def statement(self) -> Node:
        parts: list[Node] = []
        while not parts or self.take("and"):
            left, before = self.sum(), len(parts)
            while token := self.take(*_RELATIONS):
                relation: Any = token.text
                parts.append(Comparison(single(left), relation, left := single(self.sum())))
            if len(parts) == before:
                parts.append(left)
        return parts[0] if len(parts) == 1 else Conjunction(tuple(parts))

    def sum(self) -> Node:
        terms: list[tuple[int, Node]] = []
        while (sign := self.take("+", "-")) or not terms:
            terms.append((-1 if sign and sign.text == "-" else 1, self.term()))
        if len(terms) == 1 and terms[0][0] > 0:
            return terms[0][1]
        return Sum(tuple((sign, single(term)) for sign, term in terms))

    def starts_factor(self) -> bool:
        kind, text = self.token[:2]
        if kind != "sign":
            return kind != "end"
        return text in CLOSERS or text == "frac" or (text == "|" and not self.bars)

    def term(self) -> Node:
        factors = [(1, self.signed())]
        while (sign := self.take("*", "×", "/")) or self.starts_factor():
            token, previous = self.token, self.peek(-1)
            if not sign and factors[-1][0] < 0:
                hint = "a/b c may mean a/(b*c) or (a/b)*c: add the brackets or the *"
                raise fault(token, "it is not clear whether this belongs to the denominator", hint)
            if not sign and token.kind == "number" and previous.kind in ("number", "name"):
                raise fault(token, "an operator is missing before this number", "write *, or close the gap")
            self.refuse_pasted(sign)
            factor = self.signed()
            if sign and sign.text != "/" and (scaled := self.scientific(factors[-1][1], factor, previous)):
                if factors[-1][0] > 0:
                    factors[-1] = (1, scaled)
                    continue
                if sign.text == "×":
                    hint = "write the number as 5e-5, or in brackets"
                    raise fault(token, "it is not clear whether this belongs to the denominator", hint)
            factors.append((-1 if sign and sign.text == "/" else 1, factor))
        return factors[0][1] if len(factors) == 1 else Product(tuple((way, single(f)) for way, f in factors))

    def refuse_pasted(self, sign: Token | None) -> None:
        """Refuse what looks copied from a page: a power of ten without its ^, or an equation number."""
        token, first, second = self.token, self.peek(1), self.peek(2)
        if sign and sign.text != "/" and token.text[:2] == "10" and self.peek(-2).kind == "number":
            lowered = first.text == "-" and second.text.isdigit() and token.end == first.start
            if lowered if token.text == "10" else sign.text == "×" and re.fullmatch("10[2-9]", token.text):
                hint = "write a power of ten as 10^-3 or 1e-3; else put spaces around a minus, or use *"
                raise fault(token, "this looks like a power of ten that has lost its ^", hint)
        elif not sign and token.text in "([" and _LABEL.fullmatch(self.text, token.start - 1):
            hint = "delete it, or write * for a product"
            cause = "this looks like an equation number or a citation"
            raise fault(token._replace(end=len(self.text.rstrip())), cause, hint)

    def scientific(self, digits: Node, power: Node, token: Token) -> Number | None:
        """5×10^-5 as one number, so that a claim keeps its printed digits."""
        match digits, power:
            case Number(_, text), Power(
                Number(_, "10"), Number(_, n) | Sum(((-1, Number(_, n)),)) as exponent
            ):
                if "e" not in text and n.isdigit():
                    return _number(token._replace(text=f"{text}e{'-' * isinstance(exponent, Sum)}{n}"))
        return None

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise fault(self.token, f"the formula is nested more than {MAX_NESTING} deep")
        if sign := self.take("-", "+"):
            node = self.signed() if sign.text == "+" else Sum(((-1, single(self.signed())),))
        else:
            node = self.power()
        self.depth -= 1
        return node

    def power(self) -> Node:
        base = self.primary()
        if not self.take("^"):
            return base
        exponent, last = single(self.signed()), self.peek(-1)
        if (
            last.kind == self.token.kind == "name"
            and last.start == self.token.start
            and "\\" not in self.text
        ):
            raise fault(last, "it is not clear how much of this is the exponent", "add brackets")
        return raised(self.vocabulary, single(base), exponent)

    def primary(self) -> Node:
        token = self.token
        self.spend(1)
        if token.kind == "number":
            return _number(self.next())
        if token.kind == "name":
            return mention(self, self.next())
        if token.kind == "function":
            return self.call(self.next())
        if self.closer():
            return self.bracket()
        if self.take("frac"):
            above, below = self.operand(), self.operand()
            return Product((*(above.factors if isinstance(above, Product) else ((1, above),)), (-1, below)))
        if not self.take("|"):
            raise self.unexpected()
        self.bars += 1
        inner = self.sum()
        self.bars -= 1
        if not self.take("|"):
            raise fault(token, "this `|` is never closed")
        return Call("abs", (inner,))

    def operand(self) -> Node:
        if self.token.text == "frac" or self.token.kind == "function":
            raise self.unexpected()
        return single(self.primary())

    def rows(self) -> list[list[Node]]:
        """What stands between this bracket and its partner."""
        opening, bars, self.bars = self.next(), self.bars, 0
        rows = [self.listed()]
        if self.take("over"):
            rows = [[Product(((1, rows[0][0]), (-1, self.sum())))]] if len(rows[0]) == 1 else rows
        while self.take(";"):
            rows.append(self.listed())
        if not self.take(CLOSERS[opening.text]):
            if self.token.kind == "end":
                raise fault(opening, f"this {self.shown(opening)} is never closed")
            if self.token.text in CLOSERS.values():
                raise fault(self.token, f"`{opening.text}` is closed by `{self.token.text}`")
            raise self.unexpected()
        self.bars = bars
        return rows

    def bracket(self) -> Node:
        opening, matrix = self.token.text, self.peek(1).text == "begin"
        rows = self.rows()
        if len(rows) > 1:
            return Vector(tuple(Vector(tuple(row)) if len(row) > 1 else row[0] for row in rows))
        return rows[0][0] if len(rows[0]) == 1 and (opening != "[" or matrix) else Vector(tuple(rows[0]))

    def arguments(self) -> tuple[Node, ...]:
        return tuple(item for row in self.rows() for item in row)

    def call(self, token: Token) -> Node:
        function = token.text
        if function.split()[0] == "sum":
            return summation(self, token)
        if function in ("pi", "e"):
            return Call("pi", ()) if function == "pi" else Call("exp", (ONE,))
        degree = self.operand() if function == "sqrt" and self.token.text == "[" and self.is_root() else None
        exponent = self.operand() if self.take("^") else None
        self.angles += function in _PERIODIC
        if self.closer():
            arguments = self.arguments()
        else:
            arguments = (self.signed(),)
            if self.starts_factor() and self.token.kind != "function":
                raise fault(
                    self.token, f"it is not clear where the argument of {function} ends", "add brackets"
                )
        self.angles -= function in _PERIODIC
        if degree:
            return Power(arguments[0], Product(((1, ONE), (-1, degree))))
        node = _applied(token, arguments if function == "spectral_radius" else tuple(map(single, arguments)))
        return Power(node, exponent) if exponent else node

    def is_root(self) -> bool:
        return [token.text for token in self.tokens[self.at + 2 : self.at + 4]] == ["]", "{"]
