"""LaTeX for pdflatex and lualatex, as a document or as a fragment of a manuscript."""

import re

from markupsafe import Markup

from flumath.report.arrangement import slug
from flumath.report.document import Display, Figure, Ref, Table, Text, Theorem
from flumath.report.formats.base import Format, citation, pieces
from flumath.report.formats.columns import Column, fitted, height, is_formula
from flumath.report.maths.breaking import LINE, aligned, chunks, has_matrix
from flumath.report.maths.latex import escape, to_latex
from flumath.report.maths.tree import Row, is_tall, parse
from flumath.report.references import REFERENCES

_NARROW_LINE = 29.5  # what the standard classes leave at any of their sizes, less an equation's number
_PREFIXES = {"Theorem": "thm", "Table": "tab", "Figure": "fig"}
_RAGGED = {"l": r"\raggedright", "c": r"\centering", "r": r"\raggedleft"}


class Latex(Format):
    template = "report.tex.j2"
    strong, code = r"\textbf{%s}", r"\texttt{%s}"
    delimiters = ("<%", "%>", "<<", ">>", "<#", "#>")
    labelled: frozenset[str] = frozenset()

    @property
    def line(self) -> float:
        return _NARROW_LINE if self.fragment else LINE

    def tidy(self, source: str) -> str:
        """Remove the blank lines that would start a new paragraph before or after a display."""
        source = re.sub(
            r"\n+(?=\\begin\{(equation|align)|\\end\{(proof|flumath))", "\n", super().tidy(source)
        )
        source = re.sub(  # the square of a proof that ends in a display stands on its last line
            r"\n(\\end\{\w+\*\})\\nobreak\\hfill\\mbox(\{\$\\square\$\})", r" \\tag*\2\n\1", source
        )
        return re.sub(r"(\\end\{(?:equation|align)\*?\}\n)\n(?=[a-z])", r"\1", source)

    def escape(self, text: str) -> str:
        return r"\allowbreak{}".join(map(escape, pieces(text)))

    def math(self, tex: str, limit: float) -> str:
        return "$" + r"\allowbreak ".join(map(to_latex, chunks(parse(tex), limit))) + "$"

    def label(self, name: str | Theorem | Table | Figure) -> Markup:
        """A label that starts with the spec's name and is unique in the report."""
        if not isinstance(name, str):
            name = f"{_PREFIXES[type(name).__name__]}-{name.name or self.numbers[id(name)]}"
        label = base = slug(name)
        while label in self.labelled:
            label = f"{base}-{len(label) - len(base) + len(self.labelled)}"
        self.labelled |= {label}
        return Markup(rf"\label{{{slug(self.report.name)}:{label}}}")

    def display(self, display: Display) -> str:
        lines = aligned(display.equations, self.line)
        label = str(self.label(display.label)) if display.label else ""
        if len(lines) == 1:
            environment, body = "equation", self._fitting(lines[0][0] + lines[0][1])
        else:
            environment = "align"
            rows = [f"{to_latex(left)} &{self._fitting(right, '{}')}" for left, right in lines]
            spacing = "[2pt]" * any(is_tall(left + right) for left, right in lines)
            rows = ["{}" * row.startswith(("[", "*")) + row for row in rows]
            body = rows[0]
            for i, row in enumerate(rows[1:], 1):  # a page may end only between whole groups of lines
                together = i < 3 or len(rows) - i < 3 or not lines[i][0]
                body += r" \notag" * bool(label) + f" \\\\{'*' * (together and i % 8 > 0)}{spacing}\n{row}"
        environment += "*" * (not label)
        return f"\\begin{{{environment}}}\n{body}{label and ' ' + label}\n\\end{{{environment}}}"

    def _fitting(self, row: Row, lead: str = "") -> str:
        """A row with a matrix is shrunk to fit the line."""
        return rf"\flumathfit{{{lead}{to_latex(row)}}}" if has_matrix(row, self.line) else to_latex(row)

    def cite(self, key: str) -> str:
        if self.fragment:
            return rf"{escape(REFERENCES[key].names)}~\cite{{flumath:{key}}}"
        return rf"\protect\hyperlink{{{key}}}{{{escape(citation(key))}}}"

    def refer(self, ref: Ref) -> str:
        if not self.fragment:  # written out, so that one pass is enough
            return super().refer(ref)
        label = slug(f"{_PREFIXES[ref.kind]}-{ref.name}")
        return f"{ref.kind}~" * (not ref.bare) + rf"\ref{{{slug(self.report.name)}:{label}}}"

    def tables(self, table: Table) -> list[tuple[Table, list[Column]]]:
        return fitted(table, (self.line + 3) / 0.93)  # tables are set small

    def columns(self, columns: list[Column], fixed: bool = False) -> Markup:
        """A table's column specification. With `fixed` widths a longtable needs no second pass."""
        line = (self.line + 3) / 0.93

        def paragraph(column: Column) -> str:
            return rf">{{{_RAGGED[column.align]}\arraybackslash}}p{{{column.width / line:.3f}\linewidth}}"

        return Markup("".join(paragraph(c) if c.wraps or fixed else c.align for c in columns))

    def cell(self, cell: Text, column: Column) -> Markup:
        tex = self.set(cell, column.width + 0.1)
        return Markup(r"$\displaystyle " + str(tex)[1:]) if is_formula(cell) else tex

    def is_short(self, table: Table, columns: list[Column]) -> bool:
        return height(table, columns) <= (36 if table.caption else 14)

    def spaced(self, table: Table) -> bool:
        return any(is_formula(cell) for row in table.rows for cell in row)
