"""A formula's text, plain, Unicode or LaTeX, as one stream of numbers, names and signs."""

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

from flumath.errors import FormulaError
from flumath.reading.formulas import compound
from flumath.reading.formulas.foreign import refusal, refuse_foreign
from flumath.reading.formulas.names import Vocabulary, is_greek
from flumath.reading.formulas.programs import (
    FUNCTION_SYNONYMS,
    KNOWN_FUNCTIONS,
    PREFIX,
    refuse_program,
    usual_spelling,
)
from flumath.reading.limits import MAX_FORMULA, MAX_NAME
from flumath.syntax import spelling
from flumath.syntax.meaning import FUNCTIONS
from flumath.syntax.scanner import token_at
from flumath.syntax.spelling import Superscript, joined
from flumath.syntax.tex import FONTS, ROW, SPACES


class Token(NamedTuple):
    kind: Literal["number", "name", "function", "sign", "end"]
    text: str
    start: int
    end: int


_SIMPLE = re.compile(r"\s*(?:(\*\*|<=|>=|==|!=|&&|\.\.|[-+*/^()\[\]},;|<>=])|(?=[a-zA-Z]))")
_NUMBER = re.compile(r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?: ?\\?%)?")
_FORTRAN = re.compile(r"([0-9]+\.[0-9]*)([dD])([-+]?[0-9]+)(?![\w.])")
_IGNORED = re.compile(r"[\s$]+|\.(?=[*/^])|\\[()\[\]]|\{\}")  # MATLAB's .* is a product
_NOT_READ = {"", r"\nonumber", r"\label", r"\tag", r"\hspace", *SPACES, *FONTS}
_SIGNS = {
    **{"**": "^", "==": "=", "&&": "and", r"\cdot": "*", r"\times": "×", r"\div": "/", r"\wedge": "and"},
    **{r"\le": "<=", r"\ge": ">=", r"\ne": "!=", r"\approx": "=", r"\frac": "frac", r"\over": "over"},
    **{r"\{": "{", r"\}": "}", r"\lvert": "|", r"\rvert": "|", **{sign: sign for sign in "*.<>[]|"}},
}
_COLUMNS = re.compile(r"\{[lcr| ]+\}")
_LIMITS = re.compile(r"(?:\\limits)?\s*_\s*(?:\{([^{}]*)\}|(\w))(?:\s*\^\s*(?:\{([^{}]*)\}|(\w)))?")
_TRAILING_STAR = re.compile(r"\*+(?=\s*(?:[-+/^)\]},;<>=≤≥&|$]|\\right|\\\\|$)|\s+\*|\s+and\b)")
_ZERO = re.compile(r"\^(?:\{\s*0\s*\}|0(?![0-9.]))|⁰(?![⁰¹²³⁴-⁹])")
_TEX = re.compile(r"\\|[_^]\{")
_OPERAND = re.compile(r"\s*[(\[{\\\w]|\^\{?[0-9]\}?\s*[(\\]")
_DOT = re.compile(r"\.[^\s.0-9]")


def tokens(
    text: str, vocabulary: Vocabulary, claim: bool = False, calls: Collection[str] = ()
) -> list[Token]:
    if len(text) > MAX_FORMULA:
        raise FormulaError(f"this formula has more than {MAX_FORMULA} characters", hint="use definitions")
    return _Lexer(text, vocabulary, claim, calls).run()


class _Lexer:
    def __init__(self, text: str, vocabulary: Vocabulary, claim: bool, calls: Collection[str]) -> None:
        text = usual_spelling(text)
        self.text = spelling.plain(text).rstrip()
        self.vocabulary, self.claim, self.calls = vocabulary, claim, calls
        # Whoever types * between factors does not mean TeX's rule that each letter is one.
        self.tex = vocabulary.latex or bool(_TEX.search(text) and not compound.TIMES.search(text))
        self.found: list[Token] = []
        self.matrices = 0  # open here
        self.summed = set(re.findall(r"sum[\W_]+(\w+)", text)) if "sum" in text else set()
        self.compares = any(sign in self.text for sign in "<>≤≥")

    def run(self) -> list[Token]:
        refuse_program(self.text)
        refuse_foreign(self.text, self.vocabulary.known)
        at = 0
        while at < len(self.text):
            if simple := _SIMPLE.match(self.text, at):
                if simple[1]:
                    self.found.append(Token("sign", _SIGNS.get(simple[1], simple[1]), *simple.span(1)))
                at = simple.end() if simple[1] else self.word(simple.end()) or self.other(simple.end())
            elif ignored := _IGNORED.match(self.text, at):
                at = ignored.end()
            elif (number := _FORTRAN.match(self.text, at)) and self.is_fortran(number):
                self.vocabulary.note(f"A number such as {number[0]} is read as in Fortran, with d for e.")
                at = self.add("number", f"{number[1]}e{number[3]}", at, number.end())
            elif number := _NUMBER.match(self.text, at):
                at = self.add("number", number[0], at, number.end())
            else:
                at = self.word(at) or self.other(at)
        while self.found and self.found[-1].text in (",", ";", "."):
            self.found.pop()
        return [*self.found, Token("end", "", len(self.text), len(self.text))]

    def add(
        self, kind: Literal["number", "name", "function", "sign"], text: str, start: int, end: int
    ) -> int:
        self.found.append(Token(kind, text, start, end))
        return end

    def other(self, at: int) -> int:
        """Add what is no name, number or ASCII sign: a TeX command, or a character that stands for one."""
        token = token_at(self.text, at)
        assert token
        text, end = token.text, token.end
        if text in _NOT_READ:
            return end
        if text == r"\frac":
            return self.fraction(at, end)
        if text in _SIGNS:
            return self.add("sign", _SIGNS[text], at, end)
        if text == "&":
            return self.add("sign", "," if self.matrices else "and", at, end) if self.is_and() else end
        if text == ROW:
            return self.add("sign", ";", at, end) if self.matrices else end
        if text == r"\sum":
            return self.summation(at, end)
        if (function := {r"\surd": "sqrt", r"\arctan": "atan"}.get(text, text[1:])) in FUNCTIONS:
            return self.add("function", function, at, end)
        if text == "^" and (digits := token.words.lstrip("+-")):  # x⁻¹
            self.found += [Token("sign", sign, at, end) for sign in "^(" + token.words.removesuffix(digits)]
            self.add("name" if digits == "n" else "number", digits, at, end)
            return self.add("sign", ")", at, end)
        if text in (r"\begin", r"\end") and re.fullmatch(r"\w*matrix|array", token.words):
            self.matrices += 1 if text == r"\begin" else -1
            if self.found and self.found[-1].text == ";":
                self.found.pop()
            columns = _COLUMNS.match(self.text, end)
            return self.add("sign", text[1:], at, columns.end() if columns else end)
        raise self.unknown(at, end)

    def unknown(self, at: int, end: int) -> FormulaError:
        typed, character = self.text[at:end], self.text[at]
        if typed in (r"\dot", r"\ddot"):
            hint = "write out its right side"
            return FormulaError("a derivative cannot be part of a formula", at, end, hint)
        if character == "\\" and typed[1:]:
            hint = "write what it stands for"
            return FormulaError(f"the LaTeX command `{typed}` is not known", at, end, hint)
        if self.text.strip() == "?":
            return FormulaError("this is still to be filled in", at, end, "type it in place of the ?")
        cause = f"`{character}` (U+{ord(character):04X}) cannot be part of a formula"
        return FormulaError(cause, at, at + 1, "a comment starts with a space and #" * (character in "#%"))

    def fraction(self, at: int, end: int) -> int:
        r"""In `\frac12` each digit is an argument of its own."""
        self.add("sign", "frac", at, end)
        for _ in range(2):
            if digit := re.compile(" *([0-9])").match(self.text, end):
                end = self.add("number", digit[1], *digit.span(1))
        return end

    def is_and(self) -> bool:
        """Whether `&` separates cells or joins comparisons. Otherwise it only aligns."""
        return bool(self.matrices) or (not self.tex and self.compares)

    def summation(self, at: int, end: int) -> int:
        """Add a sum's token, whose text holds the range as `sum(...)` takes it: `j`, `j=1..n` or `j!=i`."""
        if not (limits := _LIMITS.match(self.text, end)):
            raise FormulaError("this sum has no index", at, end, "write \\sum_j or sum(j, ...)")
        below, above = limits[1] or limits[2] or "", limits[3] or limits[4]
        below = re.sub(r"\\neq?|≠", "!=", below)
        return self.add("function", f"sum {below}..{above}" if above else f"sum {below}", at, limits.end())

    def word(self, at: int) -> int | None:
        text, vocabulary = self.text, self.vocabulary
        if not (found := spelling.word_at(text, at)):
            return self.add("sign", "{", at, at + 1) if text[at] == "{" else None
        name, accent, end = found
        if len(name) > MAX_NAME:
            raise FormulaError(f"this name has more than {MAX_NAME} characters", at, end)
        if not text[at].isascii():
            name, end = compound.suffixed(vocabulary, text, name, end) or (name, end)
        if prefix := self.prefix(name, at):
            return prefix
        if name not in vocabulary.known or name == "x":
            if name == "and" or (name == "x" and self.between_digits(end)):
                return self.add("sign", "and" if name == "and" else "×", at, end)
            if name == "x" and name not in vocabulary.known and self.is_spaced(at, end):
                hint = "write * for a product, or list x under `parameters`"
                raise FormulaError("this x may be a name or a times sign", at, end, hint)
            if re.fullmatch("x10", name) and self.found and self.found[-1].kind == "number":
                return self.add("sign", "×", at, at + 1)
        if self.is_function(name, end):
            return self.add("function", FUNCTION_SYNONYMS.get(name, name), at, end)
        if dotted := compound.dotted(vocabulary, text, name, at, end, self.claim):
            name, end = dotted
        elif self.claim and _DOT.match(text, end) and (rest := self.dotted(end + 1)):
            return self.add("name", f"{name}.{rest[0]}", at, rest[1])
        member = compound.subscripted(vocabulary, text, name, at, end, self.summed, self.claim)
        if member or dotted:
            name, end = member or (name, end)
            vocabulary.whole.add(name)
        elif not self.is_one_name(name, accent, at, end):
            if names := vocabulary.product(name, self.tex):
                self.found += [Token("name", piece, at, end) for piece in names[:-1]]
                name = names[-1]
            elif self.tex and (letter := spelling.word_at(text, at, tex=True)) and letter[2] < end:
                if not vocabulary.latex:
                    vocabulary.note(f"In LaTeX, {text[at:end]} is read as a product of single letters.")
                name, accent, end = letter
        return self.marked(name, accent, at, end)

    def prefix(self, name: str, at: int) -> int | None:
        """The end of `np.` before a function or constant, or of `params.` before a declared name."""
        known = self.vocabulary.known
        if name in known or not (prefix := PREFIX.match(self.text, at)):
            return None
        rest, _, end = spelling.word_at(self.text, prefix.end()) or ("", "", prefix.end())
        if f"{name}_{rest}" in known:
            return None
        if not prefix["library"]:
            return prefix.end() if rest in known else None
        if rest in ("pi", "e"):  # the numbers, whatever the spec declares
            return self.add("function", rest, at, end)
        if not self.is_function(rest, end):
            raise FormulaError(f"the function `{self.text[at:end]}` is not known", at, end, KNOWN_FUNCTIONS)
        return prefix.end()

    def is_fortran(self, number: re.Match[str]) -> bool:
        """Whether 1.5d0 is a number: d0 is not declared, and any product in the formula has its sign."""
        name = number[2] + number[3] * number[3].isdigit()
        is_alone = number[0] == self.text.strip()
        return name not in self.vocabulary.known and (is_alone or bool(compound.TIMES.search(self.text)))

    def between_digits(self, end: int) -> bool:
        follows_number = bool(self.found) and self.found[-1].kind == "number"
        return follows_number and bool(re.compile(r" +[0-9]").match(self.text, end))

    def is_spaced(self, at: int, end: int) -> bool:
        """Whether the word stands between two operands, with a space on each side."""
        free = not (self.tex or self.claim or "x" in self.vocabulary.whole)
        return free and bool(re.fullmatch(r"[\w)] x [\w(]", self.text[max(at - 2, 0) : end + 2]))

    def is_function(self, name: str, end: int) -> bool:
        if name in self.calls and self.text.startswith("(", end):
            return True
        if name in FUNCTION_SYNONYMS and name not in self.vocabulary.functions:
            return name not in self.vocabulary.known and self.text.startswith(("(", "["), end)
        named = name in FUNCTIONS or name == "sum" or name in self.calls
        return named and name not in self.vocabulary.known and bool(_OPERAND.match(self.text, end))

    def is_one_name(self, name: str, accent: str, at: int, end: int) -> bool:
        vocabulary = self.vocabulary
        return bool(
            name in vocabulary.known
            or vocabulary.twins(name)
            or accent
            or name in vocabulary.whole
            or name in spelling.GREEK_NAMES
            or (self.claim and name in ("R0", "R_0"))
            or name in vocabulary.functions
            or f"{name}_star" in vocabulary.known
            or (self.text[at] == "\\" and self.text[end - 1] == "}")
            or (not self.tex and vocabulary.indices.within(name))
            or (self.claim and (len(name) > 6 or name == "base") and name.islower())
        )

    def dotted(self, at: int) -> tuple[str, int] | None:
        if not (found := spelling.word_at(self.text, at)):
            return None
        name, _, end = found
        name, end = compound.dotted(self.vocabulary, self.text, name, at, end, True) or (name, end)
        if self.text.startswith(".", end) and (rest := self.dotted(end + 1)):
            return f"{name}.{rest[0]}", rest[1]
        return self.vocabulary.spelled(name) if name not in ("F", "V", "K") else name, end

    def marked(self, name: str, accent: str, at: int, end: int) -> int:
        """Add a name with its label, bar, star or prime. In a claim a marked state is the state."""
        text, vocabulary, start = self.text, self.vocabulary, end
        if not (accent or self.claim or "_" in name or text.startswith(("^", "*", "'"), end)):
            return self.add("name", name, at, end)
        above, end = self.superscript(name, accent, at, end)
        if "prime" in above.marks and name in vocabulary.states:
            hint = "write out its right side" + f", or derivative({name})" * self.claim
            raise FormulaError("a derivative cannot be part of a formula", at, end, hint)
        name, power = joined(name + above.subscripts, above.label), above.power
        whole = joined(name, accent, *above.marks)
        if (
            re.search("_(xx|yy|zz)$", name)
            and name not in vocabulary.known
            and name[:-3] in vocabulary.states
        ):
            raise refusal("partial", at, end)
        has_script = whole != name or power or text.startswith(("^", "⁰"), end)
        state = vocabulary.spelled(name) if has_script else name
        is_own_name = (whole != name and whole in vocabulary.known) or {*above.marks} - {"star"}
        if self.claim and vocabulary.varies(state) and not is_own_name:
            whole = state
            if (zero := _ZERO.match(text, end)) or power == "0":
                whole, end, power = f"disease_free.{state}", zero.end() if zero else end, ""
        elif self.claim and whole in ("R_0", "R_o") and whole not in vocabulary.known:
            whole = "R0"
        self.add("name", whole, at, end)
        if power:
            self.add("sign", "^", start, end)
            self.add("number", power, start, end)
        return end

    def superscript(self, name: str, accent: str, at: int, end: int) -> tuple[Superscript, int]:
        """What stands above this name and belongs to it, and where that ends."""
        if star := self.bare_star(name, end):
            return Superscript(marks=("star",) * len(star[0])), star.end()
        above, after = spelling.superscript_at(self.text, end) or (Superscript(), end)
        vocabulary, typed = self.vocabulary, self.text[at:after]
        labelled = joined(name + above.subscripts, above.label)
        whole = joined(labelled, accent, *above.marks)
        if not above.label or any(x in vocabulary.known or vocabulary.twins(x) for x in (labelled, whole)):
            return above, after
        if name == "e":
            return Superscript(), end
        stem, label = joined(name, accent), above.label
        is_exponent = label.isdigit() or len(label) == 1 or label in vocabulary.known or is_greek(label)
        is_declared = stem in vocabulary.known or stem in vocabulary.whole or vocabulary.twins(stem)
        if is_declared and is_exponent and label not in ("0", "1"):
            vocabulary.note(f"{typed} is read as a power of {stem}, since {whole} is not declared.")
            return Superscript(), end
        if not vocabulary.indices.within(labelled):
            vocabulary.note(f"{typed} is read as the name {whole}, not as a power.")
        return above, after

    def bare_star(self, name: str, end: int) -> re.Match[str] | None:
        """The star of `S*`, if it marks the name and cannot be a multiplication sign."""
        declared = f"{name}_star" in self.vocabulary.known or f"{name}_star" in self.vocabulary.whole
        if not self.text.startswith("*", end) or not (
            declared or (self.claim and self.vocabulary.varies(name))
        ):
            return None
        match = _TRAILING_STAR.match(self.text, end)
        if match and re.compile(r"\*\s*-\S").match(self.text, match.end() - 1) and len(match[0]) == 1:
            self.vocabulary.note(f"In {name}*-, the star is read as a mark on {name}, not as a product.")
        if match and len(match[0]) > 1 and self.text.startswith("-", match.end()):
            return None  # S**-1
        return match or (re.compile(r"\*(?=\s)").match(self.text, end) if declared else None)
