"""matplotlib's SVG made small, and the same drawing as a PDF.

Drawing a figure a second time, and embedding its fonts, would take longer than all the rest. So the PDF is
a translation of the SVG, in which letters are outlines already.
"""

import math
import re
import zlib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from xml.etree import ElementTree

_NUMBER = r"-?[\d.]+(?:e-?\d+)?"
_LINK = "{http://www.w3.org/1999/xlink}href"
_CAPS = {"butt": 0, "round": 1, "square": 2}
_COMMANDS = {"M": "m", "L": "l", "Q": "c", "C": "c", "z": "h"}


def compact(svg: bytes) -> bytes:
    """The SVG without white space, long ids, comments, defaults, and digits below 0.01 of a point."""

    def rounded(attribute: re.Match[str]) -> str:
        short = re.sub(r"-?\d+\.\d{3,}", lambda x: _written(round(float(x[0]), 2)), attribute[0])
        return re.sub(r'\s*([MLQCz]|"$)\s*', r"\1", short) if short.startswith(" d") else short

    text = re.sub(
        r'(?s)<!--.*?-->|<!DOCTYPE.*?>|(?<=<g) id="[^"]*"|; stroke-dashoffset: 0\b', "", svg.decode()
    )
    text = re.sub(r' (d|x|y)="[^"]*"|translate\([^)]*\)', rounded, text)
    text = re.sub(r' style="[^"]*"', lambda style: re.sub(r"(?<=[:;]) ", "", style[0]), text)
    ids = {name: f"i{i}" for i, name in enumerate(re.findall(r' id="([^"]*)"', text))}
    text = re.sub(r'( id="|href="#|url\(#)([^")]*)', lambda found: found[1] + ids[found[2]], text)
    text = re.sub(r">\s+<", "><", text)
    definitions = "".join(re.findall("<defs>(.*?)</defs>", text))
    text = re.sub("<defs>.*?</defs>", "", text).replace("</svg>", f"<defs>{definitions}</defs></svg>")
    bare: list[bool] = []  # for each group that is open, whether it says nothing

    def needed(tag: re.Match[str]) -> str:
        if tag[0] != "</g>":
            bare.append(tag[0] == "<g>")
        return "" if (bare.pop() if tag[0] == "</g>" else bare[-1]) else tag[0]

    return re.sub(r"</?g\b[^>]*(?<!/)>", needed, text).encode()


def as_pdf(svg: bytes) -> bytes:
    """Translate the paths, groups and rectangular clips of matplotlib's SVG. Images and opacity are lost."""
    root = ElementTree.fromstring(svg)
    width, height = root.attrib["viewBox"].split()[2:]
    named = {element.attrib["id"]: element for element in root.iter() if "id" in element.attrib}
    commands = "\n".join([f"1 0 0 -1 0 {height} cm 1 j", *_drawn(root, {}, named)])
    stream = zlib.compress(commands.encode(), 9)
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {width} {height}]/Resources<<>>/Contents 4 0 R>>".encode(),
        b"<</Length %d/Filter/FlateDecode>>\nstream\n%b\nendstream" % (len(stream), stream),
    ]
    body, index = b"%PDF-1.4\n", b"xref\n0 5\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        index += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    return body + index + b"trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(body)


def _drawn(
    element: ElementTree.Element, inherited: Mapping[str, str], named: Mapping[str, ElementTree.Element]
) -> Iterator[str]:
    tag = element.tag.rpartition("}")[2]
    if tag not in ("svg", "g", "use", "path"):
        return
    style = {**inherited, **dict(re.findall(r"([\w-]+): ?([^;]+)", element.get("style", "")))}
    yield "q"
    for kind, arguments in re.findall(r"(\w+)\(([^)]*)\)", element.get("transform", "")):
        yield _matrix(kind, *map(float, re.findall(_NUMBER, arguments)))
    if clip := element.get("clip-path"):
        frame = named[clip[len("url(#") : -1]][0]
        yield " ".join(frame.attrib[key] for key in ("x", "y", "width", "height")) + " re W n"
    if tag == "use":
        yield _matrix("translate", float(element.get("x", 0)), float(element.get("y", 0)))
        yield from _drawn(named[element.attrib[_LINK][1:]], style, named)
    elif tag == "path" and element.get("d"):
        yield from _painted(element.attrib["d"], style)
    for child in element:
        yield from _drawn(child, style, named)
    yield "Q"


def _written(*numbers: float) -> str:
    return " ".join(f"{x:.6f}".rstrip("0").rstrip(".") for x in numbers)


def _matrix(kind: str, x: float, y: float | None = None) -> str:
    cos, sin = math.cos(math.radians(x)), math.sin(math.radians(x))
    matrices = {
        "translate": (1, 0, 0, 1, x, y or 0),
        "scale": (x, 0, 0, x if y is None else y, 0, 0),
        "rotate": (cos, sin, -sin, cos, 0, 0),
    }
    return _written(*matrices[kind]) + " cm"


def _painted(outline: str, style: Mapping[str, str]) -> Iterator[str]:
    fill, stroke = style.get("fill", "#000000"), style.get("stroke", "none")
    for colour, operator in ((fill, "rg"), (stroke, "RG")):
        if colour != "none":
            yield f"{_written(*(round(part / 255, 3) for part in bytes.fromhex(colour[1:])))} {operator}"
    if stroke != "none":
        dashes, cap = style.get("stroke-dasharray", ""), _CAPS[style.get("stroke-linecap", "butt")]
        yield f"{style.get('stroke-width', 1)} w {cap} J [{dashes.replace(',', ' ')}] 0 d"
    yield _path(outline)
    yield ("n", "S", "f", "B")[2 * (fill != "none") + (stroke != "none")]


@lru_cache(maxsize=256)
def _path(outline: str) -> str:
    commands: list[str] = []
    end: list[str] = []
    for command, arguments in re.findall("([MLQCz])([^MLQCz]*)", outline):
        points = arguments.split()
        if command == "Q":  # PDF has only cubic curves; only letters have these, in very small units
            thirds = ((float(at[i]) + 2 * float(points[i])) / 3 for at in (end, points[2:]) for i in (0, 1))
            points = [*(f"{x:.0f}" for x in thirds), *points[2:]]
        commands.append(" ".join([*points, _COMMANDS[command]]))
        end = points[-2:]
    return " ".join(commands)
