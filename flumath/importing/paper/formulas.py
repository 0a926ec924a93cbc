"""A paper's formula as a syntax tree. Names are settled here; the spec's own parser reads the arithmetic."""

import re
from dataclasses import dataclass, field

from flumath.errors import FormulaError
from flumath.importing.draft import Unreadable
from flumath.importing.paper.names import FUNCTIONS, Lexicon, Written, letter_run, scan, sole_name
from flumath.importing.paper.tokens import (
    CASES,
    GROUP,
    MATRIX,
    TOO_DEEP,
    UPRIGHT,
    WORDS,
    Tokens,
    bracket_balance,
    bracket_end,
    depths,
    flat,
    split,
)
from flumath.reading.formulas.names import Vocabulary
from flumath.reading.formulas.parser import parse
from flumath.reading.limits import MAX_NESTING
from flumath.syntax.meaning import BadFormula, to_sympy
from flumath.syntax.scanner import Token
from flumath.syntax.spelling import GREEK_NAMES
from flumath.syntax.tex import OPENING, ROW
from flumath.syntax.tree import Call, Name, Node, Number, Sum, Vector, replace_names, walk
from flumath.syntax.typed import typed

MAX_TOKENS = 20_000  # in one formula
_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_CAUSES = {
    r"\sum": "it has a sum over an index whose range was not found (see `indices` in a spec)",
    r"\prod": "it has a product over an index",
    r"\int": "it has an integral, as in a distributed-delay or age-structured model",
    r"\dots": "it has an ellipsis",
    r"\dot": "it has a derivative in it",
    CASES: "it is defined by cases",
    **dict.fromkeys([r"\partial", r"\nabla"], "it has a partial derivative, as in a PDE model"),
}


class OtherKind(Unreadable):
    """The model is not one of ordinary differential equations."""


@dataclass
class Formula:
    node: Node
    doubts: list[str] = field(default_factory=list)  # choices made in reading it
    timed: list[str] = field(default_factory=list)  # names other than states that were written with `(t)`
    unstyled: list[str] = field(default_factory=list)


def read_formula(tokens: Tokens, lexicon: Lexicon, plain: bool = False) -> Formula:
    """Parse a formula. A name applied to states, `f(S, I)`, stays a call until its definition is found."""
    if not tokens:
        raise Unreadable("it is empty")
    if len(tokens) > MAX_TOKENS:
        raise Unreadable(f"it has more than {MAX_TOKENS:,} symbols")

    if bracket_balance(tokens):
        raise Unreadable("its brackets do not match")
    if max(depth for _, depth in depths(tokens)) > MAX_NESTING:
        raise Unreadable(TOO_DEEP)
    writer = _Writer(lexicon, plain)
    text = writer.write(tokens)
    vocabulary = Vocabulary(others=list(writer.atoms), latex=True)

    def with_names(sentence: str) -> str:
        return re.sub(r"x_\{?(\d+)\}?", lambda m: typed(writer.atoms.get(f"x_{m[1]}", Name(m[0]))), sentence)

    try:
        writer.formula.node = replace_names(parse(text, vocabulary), writer.atoms)
    except FormulaError as error:
        raise Unreadable(with_names(error.cause)) from None
    if any(isinstance(part, Vector) for part in walk(writer.formula.node)):
        raise Unreadable("it is a list, not one formula")
    writer.formula.doubts += [with_names(note).rstrip(".") for note in vocabulary.notes]
    return writer.formula


def meaning(node: Node) -> object:
    """A value that is equal for formulas that differ only in the order of their terms and factors."""
    try:
        return to_sympy(node, lambda part: to_sympy(Name(typed(part))) if isinstance(part, Call) else None)
    except BadFormula as error:
        raise Unreadable(str(error)) from None


def calls_in(node: Node) -> list[Call]:
    return [part for part in walk(node) if isinstance(part, Call) and part.function not in (*FUNCTIONS, "pi")]


def head_of(tokens: Tokens, lexicon: Lexicon, plain: bool) -> tuple[str, list[str]] | None:
    """The name on the left of a definition, and its arguments: `N`, `N(t)`, `f(S, I)`."""
    opening = next((n for n, token in enumerate(tokens) if token.text == "("), len(tokens))
    name = sole_name(tokens[:opening], lexicon, plain)
    if name is None or opening == len(tokens):
        return (name, []) if name else None
    if bracket_end(tokens, opening) != len(tokens):
        return None
    parts = [without_time(part, lexicon.time) for part in split(tokens[opening + 1 : -1], ",")]
    arguments = ["0" if flat(part) == "0" else sole_name(part, lexicon, plain) for part in parts]
    return None if None in arguments else (name, [a for a in arguments if a and a != lexicon.time])


def without_time(tokens: Tokens, time: str = "t") -> Tokens:
    ends_in_time = len(tokens) > 3 and flat(tokens[-3:]).replace(" ", "").replace("\\", "") == f"({time})"
    return tokens[:-3] if ends_in_time else tokens


def read_matrix(token: Token, lexicon: Lexicon, plain: bool) -> Formula:
    if token.words.lower().startswith("v"):
        raise Unreadable("it is a determinant")
    rows = [row for row in split(token.inner, ROW) if any(part.text not in "&,." for part in row)]
    cells = [[read_formula(cell, lexicon, plain) for cell in split(row, "&")] for row in rows]
    if {len(row) for row in cells} != {len(cells)}:
        raise Unreadable("it is not a square matrix")
    node = Vector(tuple(Vector(tuple(cell.node for cell in row)) for row in cells))
    return Formula(node, [doubt for row in cells for cell in row for doubt in cell.doubts])


class _Writer:
    """Rewrites a formula as TeX in which each name is `x_{n}`, so that the parser cannot misread a name."""

    def __init__(self, lexicon: Lexicon, plain: bool) -> None:
        self.lexicon, self.plain = lexicon, plain
        self.atoms: dict[str, Node] = {}
        self.formula = Formula(Name(""))
        self.in_angle = False
        self.depth = 0

    def atom(self, node: Node) -> str:
        self.atoms[f"x_{len(self.atoms) + 1}"] = node
        return f"x_{{{len(self.atoms)}}}"

    def write(self, tokens: Tokens) -> str:
        parts, at = [], 0
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Unreadable(TOO_DEEP)
        while at < len(tokens):
            text, at = self.item(tokens, at)
            parts.append(text)
        self.depth -= 1
        return " ".join(parts)

    def argument(self, tokens: Tokens, at: int) -> tuple[str, int]:
        if at >= len(tokens):
            raise Unreadable("it ends too early")
        return "{" + self.write(tokens[at].inner if tokens[at].text == GROUP else [tokens[at]]) + "}", at + 1

    def exponent(self, tokens: Tokens, at: int) -> tuple[str, int]:
        """Read an exponent as TeX does, except that `10^-5`, `10^12` and `x^(n+1)` are read as meant."""
        if at < len(tokens) and tokens[at].text == "(" and (end := bracket_end(tokens, at)):
            return "{" + self.write(tokens[at + 1 : end - 1]) + "}", end
        if match := re.match(r"-?\d+(\.\d+)?", _adjacent(tokens, at)):
            return "{" + match[0] + "}", at + match.end()
        return self.item(tokens, at) if self.plain and at < len(tokens) else self.argument(tokens, at)

    def item(self, tokens: Tokens, at: int) -> tuple[str, int]:
        token = tokens[at]
        text = token.text
        if number := _NUMBER.match(_adjacent(tokens, at)):
            return number[0], at + number.end()
        if text == r"\frac":
            if re.fullmatch(r"\{d.*\}\{d" + self.lexicon.time + r"\}", flat(tokens[at + 1 : at + 3])):
                raise Unreadable(_CAUSES[r"\dot"])
            numerator, at = self.argument(tokens, at + 1)
            denominator, at = self.argument(tokens, at)
            return rf"\frac{numerator}{denominator}", at
        if text == "^" or (self.plain and _adjacent(tokens, at).startswith("**")):
            power, at = self.exponent(tokens, at + 1 + (text == "*"))
            return f"^{power}", at
        if text == r"\sqrt":
            end = bracket_end(tokens, at + 1) if flat(tokens[at + 1 : at + 2]) == "[" else None
            radicand, after = self.argument(tokens, end or at + 1)
            return rf"\sqrt{self.write(tokens[at + 1 : end]) if end else ''}{radicand}", after
        if text == r"\Delta" and flat(tokens[at + 1 : at + 2]) in self.lexicon.states:
            self.formula.doubts.append(
                "Delta was read as a parameter; if it is the Laplacian, this is a PDE model"
            )
        if found := scan(tokens, at, self.lexicon, self.plain):
            if found[1] == at + 1 and not self.plain:
                self.doubt_word(tokens, at)
            return self.named(found[0], tokens, found[1])
        word = token.words if text == UPRIGHT else text[1:] if text[0] == "\\" else letter_run(tokens, at)
        function = max((name for name in FUNCTIONS if word.startswith(name)), key=len, default="")
        if function and (text.isalpha() or word == function):
            return self.function(function, tokens, at + (len(function) if text.isalpha() else 1))
        if text == GROUP:  # braces are not printed, so they are no brackets
            inner = self.write(token.inner)
            is_raised = flat(tokens[at + 1 : at + 2]) == "^"
            return f"({inner})" if self.plain or (is_raised and inner) else inner, at + 1
        if text in ("+", "-", "*", "/", "(", ")", ",", r"\cdot", "[", "]", r"\{", r"\}"):
            return {"[": "(", "]": ")", r"\{": "(", r"\}": ")"}.get(text, text), at + 1
        if text == "." and 0 < at < len(tokens) - 1:
            return r"\cdot", at + 1
        if text in ("&", r"\quad", ROW):
            return "", at + 1
        if text in (r"\partial", r"\nabla", r"\int"):
            raise OtherKind(_CAUSES[text])
        what = (
            f"the words `{token.words}`" if text == WORDS else "a matrix" if text == MATRIX else f"`{text}`"
        )
        raise Unreadable(_CAUSES.get(text, f"it has {what} in it"))

    def function(self, name: str, tokens: Tokens, at: int) -> tuple[str, int]:
        power = ""
        if flat(tokens[at : at + 1]) == "^":
            power, at = self.exponent(tokens, at + 1)
        if at < len(tokens) and tokens[at].text == GROUP:
            argument, end = tokens[at].inner, at + 1
        elif at < len(tokens) and tokens[at].text in OPENING:
            end = bracket_end(tokens, at) or len(tokens)
            argument = tuple(tokens[at:end])
        else:  # \cos 2\pi t
            stops = (
                n
                for n, (t, depth) in enumerate(depths(tokens[at:]))
                if depth < 0 or (not depth and t.text in "+-")
            )
            end = at + next(stops, len(tokens))
            argument = tuple(tokens[at:end])
        if argument and argument[0].text in OPENING and bracket_end(argument, 0) == len(argument):
            argument = argument[1:-1]
        outside, self.in_angle = self.in_angle, name in ("sin", "cos", "tan")
        text = self.write(argument)
        self.in_angle = outside
        text = rf"\sqrt{{{text}}}" if name == "sqrt" else f"\\{name}({text})"
        return f"({text})^{power}" if power else text, end

    def doubt_word(self, tokens: Tokens, at: int) -> None:
        run = letter_run(tokens, at)
        starts = not at or tokens[at].spaced or not tokens[at - 1].text.isalpha()
        if starts and re.search("[a-z]{3}|[A-Z][a-z]{2}", run):
            self.formula.doubts.append(f"`{run}` was read as a product of single letters, as TeX sets it")

    def named(self, written: Written, tokens: Tokens, at: int) -> tuple[str, int]:
        lexicon, name = self.lexicon, self.lexicon.spell(written)
        following = flat(tokens[at : at + 2])
        if name == "e" and following.startswith("^") and following.strip("^{}") not in ("2", "3"):
            power, at = self.exponent(tokens, at + 1)
            return rf"\exp({power})", at
        if name.removesuffix("_prime") in lexicon.states and name not in lexicon.states:
            raise Unreadable(_CAUSES[r"\dot"])
        if not written.style:
            self.formula.unstyled.append(name)
        if written.label.islower() and written.label not in (*lexicon.labels, "infty"):
            self.formula.doubts.append(f"the superscript `{written.label}` was read as part of {name}")
        power = f"^{{{self.write(written.power)}}}" if written.power else ""
        opening = at + 2 if name in lexicon.states and following.startswith("^") else at  # S^2(t)
        inside, end = _bracketed(tokens, opening)
        if (
            inside
            and (opening == at or lexicon.time in flat(inside))
            and (node := self.applied(name, inside))
        ):
            return self.atom(node) + power + self.write(tokens[at:opening]), end
        if name == "pi" and self.in_angle:
            return self.atom(Call("pi", ())) + power, at
        return self.atom(Name("t" if name == lexicon.time else name)) + power, at

    def applied(self, name: str, inside: Tokens) -> Node | None:
        """What `name(inside)` is, or None if it is a product."""
        lexicon = self.lexicon
        parts = [without_time(part, lexicon.time) for part in split(inside, ",")]
        arguments = [sole_name(part, lexicon, self.plain) for part in parts]
        if arguments == [lexicon.time]:
            if name not in lexicon.states:
                self.formula.timed.append(name)
            return Name(name)
        time = rf"\{lexicon.time} " if lexicon.time in GREEK_NAMES else lexicon.time
        if name in lexicon.states and lexicon.time in arguments:
            raise OtherKind(f"{name} depends on more than time, as in a PDE model")
        if flat(inside).startswith((f"{time}-", f"{time}+")) and (name in lexicon.states or name.isupper()):
            kind = "delay differential equation" if "-" in flat(inside) else "discrete-time model"
            raise OtherKind(f"{name} is taken at another time, as in a {kind}")
        if flat(inside) in ("0", "t_0", "t_{0}") and (name in lexicon.states or name == "N"):
            return Name(f"{name}_0")
        if name in lexicon.states and _NUMBER.fullmatch(flat(inside)):
            raise Unreadable(f"in {name}({flat(inside)}), the bracket may be a time or an equation number")
        of_states = name not in lexicon.states and (arguments[0] in lexicon.states or arguments[0] == "N")
        if of_states or len(parts) > 1 or name in lexicon.functions or flat(inside) == "0":
            nodes = [read_formula(part, lexicon, self.plain).node for part in parts]
            return Call(name, tuple(node for node in nodes if node != Name("t")))
        has_states = any(token.text in (state[0] for state in lexicon.states) for token in inside)
        if (flat(inside).startswith(f"{time}-") and not self.in_angle) or (name in ("f", "g") and has_states):
            self.formula.doubts.append(f"{name}(...) was read as a product, not as a function")
        return None


def is_total(node: Node) -> bool:
    return isinstance(node, Sum) and all(sign > 0 and isinstance(term, Name) for sign, term in node.terms)


def is_zero(node: Node) -> bool:
    return isinstance(node, Number) and node.value == 0


def _bracketed(tokens: Tokens, at: int) -> tuple[Tokens, int]:
    """What is inside the round brackets that start here, `(t)` or `{(t)}`, and where they end."""
    if at < len(tokens) and tokens[at].text == GROUP:
        inside, end = _bracketed(tokens[at].inner, 0)
        return (inside if end == len(tokens[at].inner) else ()), at + 1
    closing = bracket_end(tokens, at) if flat(tokens[at : at + 1]) == "(" else None
    return (tokens[at + 1 : closing - 1], closing) if closing else ((), at)


def _adjacent(tokens: Tokens, at: int) -> str:
    """The single characters from here up to the next space."""
    text = ""
    for position in range(at, min(at + 400, len(tokens))):
        token = tokens[position]
        if token.text not in "0123456789.eE+-*" or (text and token.spaced):
            break
        text += token.text
    return text
