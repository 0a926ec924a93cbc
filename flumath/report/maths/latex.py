"""A formula's tree as LaTeX again, and plain text as LaTeX that pdflatex and lualatex both take."""

import re
import unicodedata
from collections.abc import Callable

from flumath.report.maths.tree import Node, Row, cells, is_tall
from flumath.syntax.tex import COMMANDS, SYMBOLS

_SPECIAL = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
    },
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"},
    **{"[": "{[}", "]": "{]}", "\u00a0": "~", "\u00ad": "", "µ": r"\ensuremath{\mu}"},
    **{"‘": "`", "’": "'", "“": "``", "”": "''", "–": "--", "—": "---", "…": r"\dots{}", "‐": "-", "‑": "-"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
}
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvdc", strict=True))
_SET_BY_T1 = set(map(chr, range(0xA1, 0x180))) - set("ĦħĸĿŀŉŦŧſ") | set("€†‡•‰„‚‹›™")


def _character(character: str) -> str:
    if character in _SPECIAL or character.isascii():
        return _SPECIAL.get(character, character)
    if character in COMMANDS:
        return rf"\ensuremath{{{COMMANDS[character]}}}"
    if character in _SET_BY_T1:
        return character
    simple = unicodedata.normalize("NFKD", character)
    if simple == character or not simple.strip():
        return rf"{{[}}U+{ord(character):04X}{{]}}"  # TeX's usual fonts lack it
    tex = ""
    for part in simple:
        if part in _ACCENTS and simple[0].isascii():
            tex = rf"\{_ACCENTS[part]}{{{tex}}}"
        elif not unicodedata.combining(part):
            tex += _character(part)
    place = re.match("<(sub|super)>", unicodedata.decomposition(character))
    return rf"\text{place[1]}script{{{tex}}}" if place else tex


def escape(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", text.replace("--", "-\0-")))).replace(
        "\0", "{}"
    )


def _words(text: str) -> str:
    return rf"\text{{{escape(text)}}}"


def to_latex(row: Row, words: Callable[[str], str] = _words) -> str:
    tex: list[str] = []
    for node in row:
        piece = _node(node, words)
        spaced = node.kind in ("binary", "relation") and tex and tex[-1][-2:] not in (", ", "= ")
        if spaced or (tex and piece[:1].isalnum() and re.search(r"\\[A-Za-z]+$", tex[-1])):
            tex.append(" ")
        tex.append(piece + " " * bool(spaced or (node.kind == "punctuation" and row[-1].kind != "number")))
    joined = "".join(tex)
    return joined + "{}" if joined.endswith("\\ ") else joined.rstrip()


def _node(node: Node, words: Callable[[str], str]) -> str:
    kind = node.kind
    if kind == "matrix":
        rows = [[to_latex(cell, words) for cell in row] for row in cells(node)]
        spacing = r" \\[1ex] " if any(is_tall(cell) for row in cells(node) for cell in row) else r" \\ "
        body = spacing.join(" & ".join("{}" * c.startswith(("[", "*")) + c for c in row) for row in rows)
        return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"
    parts = [to_latex(part, words) for part in node.parts]
    if kind == "scripts":
        parts[1:] = [part.replace(r"\boxed{", r"\boxed{\scriptstyle ") for part in parts[1:]]
        return parts[0] + "".join(f"{mark}{{{p}}}" for mark, p in zip("_^", parts[1:], strict=True) if p)
    if kind == "fence":
        opening = parts[0] + " " * parts[0].startswith("\\")
        return (
            rf"\left{opening}{parts[1]}\right{parts[2]}"
            if is_tall(node.parts[1])
            else opening + "".join(parts[1:])
        )
    if kind in ("open", "close") and parts:
        return (r"\big" if parts[0] == "1" else r"\bigg") + ("l" if kind == "open" else "r") + node.tex
    if kind == "words":
        return words(node.tex)
    if kind == "function" and node.tex not in SYMBOLS:
        return rf"\mathop{{\mathrm{{{node.tex}}}}}"
    return node.tex + "".join(f"{{{part}}}" for part in parts)
