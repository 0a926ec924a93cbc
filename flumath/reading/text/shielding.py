"""Keep YAML from taking mathematics for its own syntax.

YAML would cut `{of: sensitivity(R0, beta)}` at the comma, refuse `[a + b]*c` and `{x: \\frac{a}{b}}`, and
make a backspace of `"\\beta"`. Before it sees the text, each such character is swapped for a private-use one,
which `unshield` swaps back in the scalars. No position moves, so carets stay right.
"""

import re

_SPECIAL = "[]{},:\\-|@`%!?"
_SHIELD = {ord(character): 0xF8E0 + n for n, character in enumerate(_SPECIAL)}
_UNSHIELD = {private: character for character, private in _SHIELD.items()}

_QUOTED = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^']|'')*+'""", re.DOTALL)
_CURLY = re.compile(r"""(?:[“„][^“„”"\n]*+[”“"]|‘[^‘’'\n]*+[’'])(?= *(?:[,\]}:#\n]|$))""")
_ESCAPE = re.compile(
    r"\\(?:[\\\"/\n ]|r(?=\\n)|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}"
    r"|n(?!(?:u|eq?|abla|onumber|otag)(?![a-z]))|t(?!au|heta|imes|ext|frac|ilde|an|hinspace|o\b))|(\\)"
)
_BLOCK_SCALAR = re.compile(r"[|>][-+0-9]{0,2}[ \t]*(?:#.*)?(?=\n|$)")
_SKIPPED = re.compile(r"[ \t]+|#.*|---(?=\s|$)|[&*][\w-]+(?=[\s,\]}]|$)|!![\w/:.]*")
_MARK = re.compile(r"[()\[\]{},\n]|:(?=[\s,\]}]|$)|(?<=\s)#")
_BRACKET = re.compile(  # or a whole scalar in quotes, whose brackets do not count
    r"""[()\[\]{}\n]|(?<![^\s:,\[{])(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\n]|'')*+'|“[^“”\n]*+”)(?= *[,\]}:])"""
)
_AFTER_COLLECTION = re.compile(r"[ \t]*(?:[,\]}:#\n]|$)")
_DECIMAL_COMMA = re.compile(r"(?<=\d),\d+(?:[eE][-+]?\d+)?\s*[,}/*\n]")
_SPACE_AFTER = re.compile(r"\s|$")


def unshield(text: str) -> str:
    return text if text.isascii() else text.translate(_UNSHIELD)


def shield(text: str) -> str:
    return _Shield(text).run()


def _closers(text: str) -> dict[int, int]:
    """Where each bracket closes, if it does so on its own line."""
    closers: dict[int, int] = {}
    opened: list[int] = []
    for match in _BRACKET.finditer(text):
        if match[0] == "\n":
            opened.clear()
        elif match[0] in "([{":
            opened.append(match.start())
        elif opened and text[opened[-1]] + match[0] in ("()", "[]", "{}"):
            closers[opened.pop()] = match.start()
    return closers


class _Shield:
    def __init__(self, text: str) -> None:
        self.text = text
        self.result = list(text)
        self.closers = _closers(text)
        self.flow: list[str] = []  # the open YAML brackets
        self.in_value = False  # past the `key:` of this line or of this entry in braces

    def hide(self, start: int, end: int) -> None:
        self.result[start:end] = self.text[start:end].translate(_SHIELD)

    def run(self) -> str:
        at = 0
        while at < len(self.text):
            at = self.step(at)
        return "".join(self.result)

    def step(self, at: int) -> int:
        """Pass one token of YAML."""
        text, character = self.text, self.text[at]
        if match := _SKIPPED.match(text, at):
            return match.end()
        if character in "“„‘" and (match := _CURLY.match(text, at)):
            self.result[at] = self.result[match.end() - 1] = "'" if character == "‘" else '"'
            return self.quoted(match)
        if character in "\"'" and (match := _QUOTED.match(text, at)):
            return self.quoted(match)
        if character == "\n":
            self.in_value &= bool(self.flow)
        elif character == ":":
            self.in_value = True
        elif character in ",]}" and self.flow:
            self.in_value = False
            if character != ",":
                self.flow.pop()
        elif character in "[{" and (
            at not in self.closers or _AFTER_COLLECTION.match(text, self.closers[at] + 1)
        ):
            self.flow.append(character)
            self.in_value = False
        elif character in "-–•" and not (self.in_value or self.flow) and _SPACE_AFTER.match(text, at + 1):
            self.result[at] = "-"
        elif not self.flow and (match := _BLOCK_SCALAR.match(text, at)):
            line = text[text.rfind("\n", 0, at) + 1 : at]
            indent = len(line) - len(line.lstrip(" -" if self.in_value else " "))
            after = re.compile(rf"\n {{0,{indent}}}\S").search(text, at)
            return after.start() if after else len(text)
        else:
            if character in "-|@`" or (character in "%!?" and self.in_value):
                self.hide(at, at + 1)
            return max(self.plain(at), at + 1)
        return at + 1

    def quoted(self, match: re.Match[str]) -> int:
        if self.result[match.start()] == '"':
            for escape in _ESCAPE.finditer(self.text, *match.span()):
                if escape[1]:
                    self.hide(*escape.span())
        return match.end()

    def plain(self, at: int) -> int:
        """Pass an unquoted scalar, up to the end of the line at most."""
        while match := _MARK.search(self.text, at):
            mark, at = match[0], match.start()
            if mark in "([{" and at in self.closers:
                self.hide(at, self.closers[at] + 1)
                at = self.closers[at]
            elif mark == ":" and self.in_value and not self.flow:
                self.hide(at, at + 1)  # `title: Influenza: a model`
            elif mark == "," and self.flow[-1:] == ["{"] and _DECIMAL_COMMA.match(self.text, at):
                self.hide(at, at + 1)
            elif mark in "\n#:" or (mark in ",]}" and self.flow):
                return at
            at += 1
        return len(self.text)
