"""One HTML file that needs no network: formulas are MathML, and figures and data are inside it."""

import base64
import html
import io
import json
import re
import unicodedata
from importlib.util import find_spec
from pathlib import Path

from markupsafe import Markup

from flumath.report.document import Display, Explorer, Ref, Text
from flumath.report.formats.base import Format, citation, plain
from flumath.report.maths.breaking import LINE, aligned, chunks
from flumath.report.maths.latex import to_latex
from flumath.report.maths.mathml import to_mathml
from flumath.report.maths.tree import NOTHING, Row, parse

_VERDICTS = ("wrong", "imprecise", "undecided", "equivalent", "correct")
_PHONE = 19.0  # ems
_ITALICS = (*range(0x1D434, 0x1D468), *range(0x1D6FC, 0x1D71C), 0x210E)


def _lines(lines: list[tuple[Row, Row]]) -> str:
    rows = (
        f'<mtr><mtd class="left">{to_mathml(left)}</mtd>'
        f'<mtd class="right">{to_mathml((NOTHING,) * bool(left) + right)}</mtd></mtr>'
        for left, right in lines
    )
    return f'<mtable class="lines" displaystyle="true">{"".join(rows)}</mtable>'


class Html(Format):
    template = "report.html.j2"
    strong, code = "<strong>%s</strong>", "<code>%s</code>"

    def escape(self, text: str) -> str:
        return html.escape(text)

    def join(self, parts: list[Markup]) -> str:
        """Join the parts so that no line ends between a short formula and its brackets or punctuation."""
        short = r'\(?<span class="formula"(?:(?!<wbr>|</span>).)*</span>[.,;:)]+'
        return re.sub(short, r'<span class="whole">\g<0></span>', "".join(parts))

    def math(self, tex: str, limit: float) -> str:
        runs = chunks(parse(tex), min(limit, 12))
        formula = "<wbr>".join(f"<math>{to_mathml(run)}</math>" for run in runs)
        return f'<span class="formula" data-tex="{html.escape(to_latex(parse(tex)))}">{formula}</span>'

    def display(self, display: Display) -> str:
        """A display broken for a page and, if that differs, for a phone. The style sheet shows one."""
        sides = [(e.left + " " * (not e.right), e.right) for e in display.equations]
        tex = [[to_latex(parse(side)) for side in pair] for pair in sides]
        source = " \\\\\n".join(" &".join(pair) if pair[1] else "&" + pair[0] for pair in tex).rstrip(".,")
        source = (
            " ".join(tex[0]).strip().rstrip(".,")
            if len(tex) == 1
            else f"\\begin{{aligned}}\n{source}\n\\end{{aligned}}"
        )
        wide, narrow = aligned(display.equations, LINE), aligned(display.equations, _PHONE)
        versions = {"any": wide} if wide == narrow else {"wide": wide, "narrow": narrow}
        shown = "".join(f'<math display="block" class="{k}">{_lines(v)}</math>' for k, v in versions.items())
        return (
            f'<div class="display" data-tex="{html.escape(source)}"><div class="scroll">{shown}</div></div>'
        )

    def cite(self, key: str) -> str:
        return f'<a href="#ref-{key}">{self.escape(citation(key))}</a>'

    def refer(self, ref: Ref) -> str:
        return f'<a href="#{ref.kind.lower()}-{self.numbers[ref.kind, ref.name]}">{super().refer(ref)}</a>'

    def address(self, content: bytes, kind: str) -> Markup:
        return Markup(f"data:{kind};base64,{base64.b64encode(content).decode()}")

    def verdict(self, row: tuple[Text, ...]) -> str:
        """The verdict in a table's row, if one of its cells is a verdict."""
        return next((text for text in map(plain, row) if text in _VERDICTS), "")

    def program(self, explorer: Explorer) -> str:
        return json.dumps(explorer.program, separators=(",", ":"))

    def with_font(self, page: str) -> str:
        """The page with the glyphs that it uses of a mathematical font, if `flumath[font]` is installed.

        Otherwise the browser uses the system's mathematical font, which some phones lack.
        """
        package = find_spec("ziamath")
        if package is None or package.origin is None or "/* font */" not in page:
            return page
        from fontTools import subset, ttLib

        used = unicodedata.normalize("NFC", "".join(re.findall("<math.*?</math>", page)))
        font = ttLib.TTFont(
            Path(package.origin).parent / "fonts" / "STIXTwoMath-Regular.ttf", recalcTimestamp=False
        )
        cutter = subset.Subsetter(
            subset.Options(layout_features=["ssty"], hinting=False, name_IDs=[0, 1, 13, 14])
        )
        cutter.populate(unicodes={*map(ord, used + "√−"), *range(32, 127), *_ITALICS})
        cutter.subset(font)
        font.flavor, saved = "woff", io.BytesIO()
        font.save(saved)
        address = self.address(saved.getvalue(), "font/woff")
        rule = f'@font-face {{ font-family: "Report Math"; src: url({address}); }}'
        return page.replace("/* font */", rule, 1)
