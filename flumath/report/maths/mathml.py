"""A formula's tree as MathML Core, which browsers set with no script."""

import unicodedata
from html import escape

from flumath.report.maths.tree import Node, Row, cells, descend, is_tall
from flumath.syntax.tex import SPACES

_MARKS = {r"\hat": "ˆ", r"\tilde": "˜", r"\bar": "¯", r"\dot": "˙", r"\ddot": "¨"}
_FAMILIES = {r"\mathcal": "SCRIPT", r"\mathbb": "DOUBLE-STRUCK", r"\mathbf": "BOLD"}


def styled(node: Node) -> str:
    """The characters of a `font` node, in Unicode's mathematical alphabets where it needs them."""

    def letter(character: str) -> str:
        if node.tex in _FAMILIES and character.isascii() and character.isalpha():
            name = (
                f"{_FAMILIES[node.tex]} {'CAPITAL' if character.isupper() else 'SMALL'} {character.upper()}"
            )
            try:
                return unicodedata.lookup(f"MATHEMATICAL {name}")
            except KeyError:
                return unicodedata.lookup(name)  # the few that Unicode had first
        return character

    atoms = (n for n in descend(node.parts[0]) if not n.parts)
    return "".join(letter(c) for n in atoms for c in (" " if n.kind == "space" else n.character))


def to_mathml(row: Row) -> str:
    """The row as one MathML element. A sign with no operand before it is set as a prefix."""
    elements = []
    for before, node, after in zip((None, *row), row, (*row[1:], None), strict=False):
        if node.kind == "binary" and (before is None or before.kind in ("relation", "open", "punctuation")):
            elements.append(f'<mo lspace="0" rspace="0">{node.character}</mo>')
            continue
        named = (node.parts[0][0] if node.kind == "scripts" else node).kind == "function"
        space = '<mspace width="0.17em"></mspace>'
        elements += [space] * bool(named and before and before.kind not in ("binary", "relation"))
        elements.append(_element(node))
        elements += [space] * bool(named and after and after.kind != "fence")
    return elements[0] if len(elements) == 1 else f"<mrow>{''.join(elements)}</mrow>"


def _bracket(character: str, attributes: str) -> str:
    return f'<mo lspace="0" rspace="0" {attributes}>{character}</mo>' if character.strip() else ""


def _element(node: Node) -> str:
    kind, character = node.kind, escape(node.character)
    if kind == "matrix":
        rows = ("".join(f"<mtd>{to_mathml(cell)}</mtd>" for cell in row) for row in cells(node))
        opening, closing = (_bracket(c, 'stretchy="true"') for c in "()")
        return (
            f"<mrow>{opening}<mtable>{''.join(f'<mtr>{row}</mtr>' for row in rows)}</mtable>{closing}</mrow>"
        )
    if kind == "font":
        variant = ' class="word"' if node.tex == r"\mathit" else ' mathvariant="normal"'
        return f"<mi{variant}>{escape(styled(node))}</mi>"
    if kind == "fence":
        stretch = f'stretchy="{str(is_tall(node.parts[1])).lower()}"'
        opening, closing = (_bracket(part[0].character, stretch) for part in node.parts[::2])
        return f"<mrow>{opening}{to_mathml(node.parts[1])}{closing}</mrow>"
    if kind in ("open", "close"):
        size = "2.2em" if node.parts and node.parts[0][0].tex == "2" else "1.1em"
        return f"""<mrow>{_bracket(character, f'stretchy="true" minsize="{size}"')}<mn></mn></mrow>"""
    parts = list(map(to_mathml, node.parts))
    if kind == "scripts":
        limits = node.parts[0][0].character in ("∑", "∏", "max", "min", "sup", "lim", "limsup", "liminf")
        below, above = map(bool, node.parts[1:])
        tag = "m" + ("under" * below + "over" * above if limits else "sub" * below + "sup" * above)
        return (
            f"<{tag}>{parts[0]}{parts[1] * below}{parts[2] * above}</{tag}>" if below or above else parts[0]
        )
    if kind == "accent":
        return f'<mover accent="true">{parts[0]}<mo stretchy="false">{_MARKS[node.tex]}</mo></mover>'
    if kind == "box":
        return f'<mrow class="marked">{parts[0]}</mrow>'
    if kind == "space":
        return f'<mspace width="{SPACES[node.tex]}em"></mspace>'
    if kind == "upright" or character == ".":
        return f'<mi mathvariant="normal">{character}</mi>'
    if kind in ("binary", "relation"):
        return f'<mo form="infix" stretchy="false">{character}</mo>'
    tag = {"fraction": "mfrac", "root": "msqrt", "group": "mrow", "number": "mn", "words": "mtext"}.get(
        kind, "mi" if kind in ("letter", "function") else "mo"
    )
    return f"<{tag}>{''.join(parts) if parts else character.replace(' ', chr(0xA0))}</{tag}>"
