"""PDF with no TeX, through Typst."""

from markupsafe import Markup

from flumath.errors import Problem, SpecError
from flumath.report.document import Display, Table, Text
from flumath.report.formats.base import Format, pieces, plain
from flumath.report.formats.columns import Column, fitted, is_formula
from flumath.report.maths.breaking import LINE, aligned, loosened
from flumath.report.maths.tree import parse
from flumath.report.maths.typst import string, to_typst

_ALIGN = {"l": "left", "c": "center", "r": "right"}


class Pdf(Format):
    template = "report.typ.j2"
    strong, code = "#strong[%s];", "#code[%s];"
    delimiters = ("<%", "%>", "<<", ">>", "<#", "#>")

    def escape(self, text: str) -> str:
        """The text as a Typst string, in which no markup is read."""
        return f"#{string(chr(0x200B).join(pieces(text)))};"

    def string(self, text: object) -> Markup:
        return Markup(string(text.decode() if isinstance(text, bytes) else plain(text)))

    def math(self, tex: str, limit: float) -> str:
        return f"${to_typst(tuple(node for node, _ in loosened(parse(tex), limit)))}$"

    def display(self, display: Display) -> str:
        lines = [
            f"{to_typst(left) * bool(left)} & {to_typst(right)}"
            for left, right in aligned(display.equations, LINE)
        ]
        body = " \\\n  ".join(lines)
        return f"#fit($ {body} $)" if "mat(" in body else f"$ {body} $"

    def tables(self, table: Table) -> list[tuple[Table, list[Column]]]:
        return fitted(table, (LINE + 3) / 0.93)

    def cell(self, cell: Text, column: Column) -> Markup:
        source = str(self.set(cell, column.width + 0.1))
        return Markup(f"$display({source[1:-1]})$" if is_formula(cell) and not column.wraps else source)

    def columns(self, columns: list[Column]) -> Markup:
        widths = "".join(f"{c.width + 1:.1f}em, " if c.wraps else "auto, " for c in columns)
        return Markup(f"columns: ({widths}), align: ({''.join(_ALIGN[c.align] + ', ' for c in columns)})")

    def compile(self, source: str) -> bytes:
        import typst

        try:
            made: bytes = typst.compile(source.encode())
        except typst.TypstError as fault:
            raise SpecError(Problem(f"Typst cannot set the report: {fault}")) from None
        return made
