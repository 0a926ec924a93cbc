"""A formula's tree in Typst's mathematics."""

from flumath.report.maths.mathml import styled
from flumath.report.maths.tree import Node, Row, cells, is_tall
from flumath.syntax.tex import SPACES

_ACCENTS = {r"\hat": "hat", r"\tilde": "tilde", r"\bar": "macron", r"\dot": "dot", r"\ddot": "dot.double"}


def string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def to_typst(row: Row) -> str:
    return " ".join(map(_node, row)) or '""'


def _node(node: Node) -> str:
    kind, character = node.kind, node.character
    if kind == "matrix":
        rows = "; ".join(", ".join(map(to_typst, row)) for row in cells(node))
        return f'mat(delim: "(", {rows})'
    if kind == "font":
        word = string(styled(node))
        return f'class("normal", {"italic" if node.tex == chr(92) + "mathit" else "upright"}({word}))'
    if kind in ("open", "close"):
        size = "2.2em" if node.parts and node.parts[0][0].tex == "2" else "1em"
        return rf'class("{"opening" if kind == "open" else "closing"}", stretch(\{character}, size: #{size}))'
    parts = list(map(to_typst, node.parts))
    if kind == "fence":
        opening, closing = ("\\" + part[0].character for part in node.parts[::2])
        return f"lr({opening} {parts[1]} {closing}{'' if is_tall(node.parts[1]) else ', size: #1em'})"
    if kind == "scripts":
        scripts = (f", {at}: {p}" for at, p, row in zip("bt", parts[1:], node.parts[1:], strict=True) if row)
        return f"attach({parts[0]}{''.join(scripts)})"
    if kind == "space":
        return f"#h({SPACES[node.tex]}em)"
    if kind in ("words", "function"):
        return f"op({string(character)})" if kind == "function" else f'class("normal", {string(character)})'
    if parts:
        call = {"fraction": "frac", "root": "sqrt", "box": "marked"}.get(kind) or _ACCENTS.get(node.tex)
        return f"{call}({', '.join(parts)})" if call else parts[0]
    if kind == "upright" and character in "|‖":
        return f'class("normal", {character})'
    return "\\" + character if character.isascii() and kind not in ("letter", "number") else character
