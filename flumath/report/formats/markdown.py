"""Markdown whose mathematics survives both GitHub and pandoc.

GitHub reads Markdown before mathematics, so a formula must hold nothing that Markdown would change:
no backslash before punctuation, no asterisk or bar, and no underscore that could open emphasis.
"""

import re

from markupsafe import Markup

from flumath.report.document import Display
from flumath.report.formats.base import Format
from flumath.report.maths.breaking import LINE, aligned, listed, loosened
from flumath.report.maths.latex import to_latex
from flumath.report.maths.tree import Row, parse

_SAFE = {r"\,": r"\hspace{2pt}", r"\;": "\\ ", r"\:": "\\ ", "~": "\\ ", r"\|": r"\Vert ", "|": r"\vert "}
_SAFE |= {"*": r"\ast ", r"\%": r"\text{ percent}", "][": "] [", "](": "] (", "\\\\": "\\\\"}
_UNSAFE = re.compile("|".join(map(re.escape, _SAFE)))
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}


def _words(text: str) -> str:
    return r"\text{" + re.sub(r"[^\w .,:;()'/+=-]|_", " ", text) + "}"


def _tex(row: Row) -> str:
    tex = _UNSAFE.sub(lambda unsafe: _SAFE[unsafe[0]], to_latex(row, _words))
    return re.sub(r"(?<![A-Za-z0-9])_", "_ ", tex).strip()


class Markdown(Format):
    template = "report.md.j2"
    strong = "**%s**"

    def escape(self, text: str) -> str:
        text = re.sub(r"[\\`*_{}\[\]#|$~^@]|(?<=-)-|^(?:[-+=%]|:(?=:))", r"\\\g<0>", text)
        text = re.sub(r"^(\d+|\w|[ivx]+)([.)] )", r"\1\\\2", text)
        return re.sub("[<>&]", lambda sign: _ENTITIES[sign[0]], text)

    def join(self, parts: list[Markup]) -> str:
        """Add spaces around formulas: GitHub needs one before the `$`, and pandoc one before a digit."""
        joined = ""
        for part in map(str, parts):
            opens = part.startswith("$") and joined[-1:] not in " ("
            closes = joined.endswith("$") and not joined.endswith(r"\$") and part[:1].isalnum()
            joined += " " * (opens or closes) + part
        return joined.lstrip(" ") if joined.startswith("  ") else joined

    def math(self, tex: str, limit: float) -> str:
        """An inline formula. A matrix is written as a list, since a row cannot be ended inside a line."""
        row = tuple(listed(node) if node.kind == "matrix" else node for node in parse(tex))
        return f"${_tex(tuple(node for node, _ in loosened(row, LINE)))}$"

    def display(self, display: Display) -> str:
        lines = aligned(display.equations, LINE)
        if len(lines) == 1:
            body = _tex(lines[0][0] + lines[0][1])
        else:
            body = " \\\\\n".join(f"{_tex(left)} &{_tex(right)}".strip() for left, right in lines)
            body = f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"
        body = re.sub(r" \\\\(?:\[1ex\])? ", lambda _: " \\\\\n", body)
        return "$$\n" + re.sub(r"(?m)^(?=[-+=>\[:]|\d+[.)])", "{}", body) + "\n$$"

    def marked(self, text: str, is_code: bool) -> str:
        if not is_code:
            return super().marked(text, is_code)
        return self.escape(text) if re.search(r"[`|]", text) else f"`{text}`"
