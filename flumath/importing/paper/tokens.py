"""A manuscript's mathematics as a tree of tokens: braces, words, matrices and cases become one token each."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from flumath.errors import FormulaError
from flumath.importing.draft import Unreadable
from flumath.reading.limits import MAX_NESTING
from flumath.syntax.scanner import Token, token_at, words_at, written
from flumath.syntax.tex import CLOSING, OPENING, ROW, SPACES, WORD_FONTS, commands

GROUP, WORDS, MATRIX, CASES, TAG, LABEL = "{", "<words>", "<matrix>", "<cases>", r"\tag", r"\label"
GAP, UPRIGHT, UNNUMBERED = r"\quad", r"\mathrm", r"\nonumber"
TOO_DEEP = f"it is nested more than {MAX_NESTING} deep"

Tokens: TypeAlias = Sequence[Token]


_ALIKE = {  # symbols that differ in print, but not in what the importer does with them
    **dict.fromkeys(commands("equiv approx simeq"), "="),
    **dict.fromkeys([">", *commands("le ge ne ll gg sim")], "<"),
    **{r"\qquad": GAP, r"\hspace": GAP, r"\cdots": r"\dots", r"\vdots": r"\dots", r"\diamond": r"\dagger"},
    **{r"\times": r"\cdot", r"\div": "/", r"\%": "%", r"\_": "_", r"\lvert": "|", r"\rvert": "|"},
}
_AS_SPACE = {*SPACES, "$", "\u200b"} - {GAP}
_AS_SPACE |= {*commands("mathbf mathnormal boxed lefteqn mathop mathord shoveleft shoveright smash mathclap")}
_WITH_ARGUMENT = re.compile("(sub)?array|tabular|align(ed)?at|(sub)?numcases|IEEEeqnarray|empheq")
_CONNECTIVES = re.compile(
    r"(?i)(and|where|with|for|if|or|when|then|so|thus|hence|here|otherwise|in|on|at|as|is)"
)
_PROSE = re.compile(  # or a unit
    r"[a-z]{2}(?:\s|~|\\[ ,;])+[a-z]{2}|^\("
    r"|(?<![\\a-z])(?:days?|years?|yr|weeks?|hours?|cells?|m[mlL])(?![a-z])"
)


def tokenise(text: str, offset: int = 0) -> list[Token]:
    try:
        return _Tokeniser(text, offset).until("", 0)
    except FormulaError:
        raise Unreadable("a `{` is never closed") from None


def flat(tokens: Tokens) -> str:
    """The tokens as TeX again, without spaces and upright fonts."""

    def one(token: Token) -> str:
        if token.text == GROUP:
            return f"{{{flat(token.inner)}}}"
        return flat(token.inner) if token.text == UPRIGHT else written(token.text)

    return "".join(map(one, tokens))


def depths(tokens: Iterable[Token]) -> Iterator[tuple[Token, int]]:
    """Each token with the number of brackets around it. A bracket does not count itself."""
    depth = 0
    for token in tokens:
        depth -= token.text in CLOSING
        yield token, depth
        depth += token.text in OPENING


def bracket_balance(tokens: Tokens) -> int:
    return sum((t.text in OPENING) - (t.text in CLOSING) for t in tokens)


def split(tokens: Tokens, separator: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token, depth in depths(tokens):
        if token.text == separator and depth <= 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def bracket_end(tokens: Tokens, start: int) -> int | None:
    """The position after the bracket that closes the one at `start`."""
    rest = (tokens[position] for position in range(start, len(tokens)))
    closing = (n for n, (_, depth) in enumerate(depths(rest)) if n and depth == 0)
    length = next(closing, None)
    return None if length is None else start + length + 1


class _Tokeniser:
    def __init__(self, text: str, offset: int) -> None:
        self.text, self.offset, self.at = text, offset, 0

    def until(self, closer: str, depth: int) -> list[Token]:
        if depth > MAX_NESTING:
            raise Unreadable(TOO_DEEP)
        tokens: list[Token] = []
        spaced = False
        while token := token_at(self.text, self.at):
            self.at, text = token.end, _ALIKE.get(token.text, token.text)
            spaced |= token.spaced or text in _AS_SPACE
            if closer and text == closer:
                break
            if text not in ("", "}", r"\end") and text not in _AS_SPACE:
                self.take(Token(text, self.offset + token.at, 0, spaced, token.words), tokens, depth)
                spaced = False
        if (over := next((n for n, token in enumerate(tokens) if token.text == r"\over"), None)) is not None:
            halves = (
                Token(GROUP, tokens[over].at, inner=tuple(half))
                for half in (tokens[:over], tokens[over + 1 :])
            )
            return [Token(r"\frac", tokens[0].at), *halves]
        return tokens

    def take(self, token: Token, tokens: list[Token], depth: int) -> None:
        text = token.text
        if text == "{":
            inner = self.until("}", depth + 1)
            is_argument = tokens and tokens[-1].text in ("^", "_")
            texts = [part.text for part in inner]
            is_spacer = not inner and flat(tokens[-1:]) in ("=", "+", "-", "&") and not self.sees(r"\s*[_^]")
            if (
                is_spacer or texts == [","] or (not is_argument and {"=", "&", ROW}.intersection(texts))
            ):  # 1{,}000
                tokens += inner
            else:
                tokens.append(token._replace(inner=tuple(inner)))
        elif text == r"\begin":
            self.environment(token, tokens, depth)
        elif text == r"\textcolor":
            self.raw()
        elif text in (r"\underbrace", r"\overbrace") and self.skip(r"\s*\{"):
            tokens.append(token._replace(text=GROUP, inner=tuple(self.until("}", depth + 1))))
            if self.skip(r"\s*[_^]\s*(\\(text\w*|math\w+|mbox|substack)\b)?"):
                self.raw()
        elif text in (r"\overset", r"\stackrel") and self.skip(r"\s*\{\s*(\\cdot|\\bullet|\.)\s*\}"):
            tokens.append(token._replace(text=r"\dot"))
        elif text in WORD_FONTS:
            self.upright(token, tokens, depth)
        elif text in ("^", "_") and token.words:  # a Unicode script
            inner = [Token(character, token.at) for character in token.words]
            tokens += [Token(text, token.at), Token(GROUP, token.at, inner=tuple(inner))]
        elif text == "\u0307" and tokens:
            tokens.insert(-1, token._replace(text=r"\dot"))
        else:
            tokens.append(token)

    def sees(self, pattern: str) -> bool:
        return bool(re.compile(pattern).match(self.text, self.at))

    def skip(self, pattern: str) -> bool:
        match = re.compile(pattern).match(self.text, self.at)
        self.at = match.end() if match else self.at
        return bool(match)

    def raw(self) -> str:
        """Pass a command's argument and return its text, unscanned."""
        words, self.at = words_at(self.text, self.at)
        return words

    def upright(self, token: Token, tokens: list[Token], depth: int) -> None:
        r"""Read text: `\mathrm{d}` is a letter, `\text{asym}` a name, and `\text{ for all }` prose."""
        content = self.raw()
        word = content.strip()
        is_script = bool(tokens) and tokens[-1].text in ("^", "_")
        if not word:
            return
        is_math = token.text.startswith(r"\math") and not _PROSE.search(word)
        is_name = re.fullmatch(r"[^\W_][\w-]*|\\[A-Za-z]+", word) and (word == content or len(word) == 1)
        if is_script or ((is_math or is_name) and not _CONNECTIVES.fullmatch(word.strip("~\\, "))):
            inner = _Tokeniser(word, token.at).until("", depth + 1)
            if re.fullmatch(r"[A-Za-z][A-Za-z0-9-]+", word) and not re.fullmatch("d[A-Zt]", word):
                tokens.append(token._replace(text=UPRIGHT, inner=tuple(inner), words=word))
            elif len(inner) == 1 or word[0] == "d":
                tokens += [part._replace(spaced=True) if not n else part for n, part in enumerate(inner)]
            else:
                tokens.append(token._replace(text=GROUP, inner=tuple(inner)))
        else:
            tokens.append(token._replace(text=WORDS, words=word))

    def environment(self, token: Token, tokens: list[Token], depth: int) -> None:
        """Read an environment. A layout of equations gives its rows; a matrix or cases gives one token."""
        name = token.words.rstrip("*")
        self.skip(r"\s*\[[tbclr]\]")
        if _WITH_ARGUMENT.fullmatch(name):
            self.raw()
        inner = self.until(r"\end", depth + 1)
        is_value = bool(tokens) and tokens[-1].text in ("=", r"\{") and "=" in [t.text for t in tokens[-2:]]
        has_equations = any(part.text == "=" for part in inner)
        if (
            is_value
            and ("cases" in name or tokens[-1].text == r"\{")
            and not flat(inner[:1]).startswith((r"\frac", r"\dot"))
        ):
            tokens.append(token._replace(text=CASES))
        elif not has_equations and ("matrix" in name or name == "array"):
            if tokens and tokens[-1].text in ("(", "[") and self.skip(r"\s*(\\right|\\[bB]igg?r?)?\s*[])]"):
                tokens.pop()
            tokens.append(token._replace(text=MATRIX, inner=tuple(inner), words=name))
        elif not has_equations:  # one long side, broken over lines
            tokens += inner
        else:
            if tokens and tokens[-1].text in (r"\{", "[", "("):
                tokens.pop()
            self.skip(r"\s*\\right\s*(\\\}|\\rbrace|[])])")
            tokens += [Token(";", token.at), *inner, Token(";", self.offset + self.at)]
