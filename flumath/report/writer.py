"""Turns sentences and sympy objects into the document's plain data, in the report's notation."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from sympy import Expr, MatrixBase, Symbol

from flumath.algebra.region import Inequality
from flumath.interpretation.disease_free import disease_free
from flumath.model.system import R0
from flumath.report.document import (
    Block,
    Cite,
    Code,
    Display,
    Equation,
    Heading,
    Inline,
    Items,
    Math,
    Paragraph,
    Ref,
    Strong,
    Table,
    Text,
)
from flumath.report.maths.breaking import LINE, width
from flumath.report.naming import Naming
from flumath.report.notation import Latex, bracket, juxtapose, matrix_tex, name_tex, number_tex, starred
from flumath.study.steps import Study, optional

VDOTS = Equation("", r"\;\;\vdots")
RELATIONS = ("=", "<", ">", r"\le", r"\ge", r"\ne", r"\approx", r"\in", r"\equiv", r"\to")
MOST_ENTRIES = 40  # of a matrix that is listed entry by entry


class Writer(Naming):
    """In a sentence a `str` is plain text. In a formula it is LaTeX, and so must never come from a user.

    `star` marks each state with a superscript, as at an equilibrium.
    """

    def __init__(
        self, study: Study, abbreviate: bool = True, star: str = "", zero: Collection[Symbol] = ()
    ) -> None:
        super().__init__(study, abbreviate, zero)
        model = study.model
        symbols = [*model.states, *model.parameters, *model.definitions]
        self.symbols = {"R0": R0} | {x.name: x for x in symbols}
        looks = Counter(name_tex(x.name) for x in symbols)
        own = {  # beta1 beside beta_1
            x: rf"\mathit{{{x.name}}}"
            for x in symbols
            if looks[name_tex(x.name)] > 1 and x.name.isalnum() and x.name.isascii()
        }

        def marked(x: Symbol, mark: str) -> str:
            return starred(own.get(x) or name_tex(x.name), mark)

        if free := optional(disease_free, study) if abbreviate else None:
            own |= {symbol: marked(x, "0") for symbol, x in free.implicit.items()}
        if star:
            own |= {x: marked(x, star) for x in (*model.states, *self.varying)}
        initials = list(dict.fromkeys(x.name[0] for x in model.states))
        ordered = sorted(model.states, key=lambda x: initials.index(x.name[0]))  # S_2 I_1, not I_1 S_2
        totals = [x for x in self.varying if x not in self.forces]
        self.latex = Latex([*self.forces, *ordered, *totals], own)

    def tex(self, *pieces: Any) -> str:
        """LaTeX, sympy objects, inequalities, floats and lists (as vectors), one after another."""
        return " ".join(map(self._piece, pieces))

    def _piece(self, x: Any) -> str:
        if isinstance(x, str | Math):
            return x if isinstance(x, str) else x.tex
        if isinstance(x, Inequality):
            less = [-term for term in x.expression.as_ordered_terms() if term.could_extract_minus_sign()]
            return self.tex(x.expression + sum(less), ">" if x.strict else r"\ge", sum(less))
        return self.latex(self.shorten(x))

    def math(self, *pieces: Any) -> Math:
        return Math(self.tex(*pieces))

    def number(self, value: Any, digits: int = 6) -> Math:
        """Anything that `float` or `complex` takes, rounded."""
        return Math(number_tex(value if isinstance(value, complex) else float(value), digits))

    def factor(self, x: Expr) -> str:
        """In brackets where a product needs them."""
        x = self.shorten(x)
        return bracket(self.latex(x)) if x.is_Add or self.latex(x).startswith("-") else self.latex(x)

    def rate(self, x: Any) -> str:
        """dx/dt."""
        return rf"\frac{{{juxtapose(['d', self.tex(x)])}}}{{dt}}"

    def polynomial(self, coefficients: Sequence[Any], variable: Any) -> str:
        """In falling powers; the coefficients, highest first, are formulas or names in LaTeX."""
        x, tex = self.tex(variable), ""
        for n, coefficient in zip(range(len(coefficients) - 1, -1, -1), coefficients, strict=True):
            if coefficient == 0:
                continue
            printed = self.tex(coefficient)
            minus = printed.startswith("-")
            if not isinstance(coefficient, str):
                amount = -coefficient if minus else coefficient
                printed = (self.factor if (n or minus) and isinstance(amount, Expr) else self.tex)(amount)
            power = "" if n == 0 else x if n == 1 else f"({x})^{{{n}}}" if "^" in x else f"{x}^{{{n}}}"
            factors = [printed.removeprefix("-")] * (printed != "1" or not n) + [power] * bool(n)
            tex += (" - " if minus else " + ") + juxtapose(factors)
        return "-" * tex.startswith(" -") + tex[3:] if tex else "0"

    def text(self, *parts: Any) -> Text:
        """A sentence. Tuples, such as `Prose`, are spliced in; what is not text is inline mathematics."""
        found: list[Inline] = []
        for part in parts:
            if isinstance(part, tuple):
                found += self.text(*part)
            else:
                found.append(
                    part if isinstance(part, str | Math | Cite | Ref | Strong | Code) else self.math(part)
                )
        return tuple(found)

    def phrase(self, wording: str, *parts: Any) -> Text:
        """Our own words, never a user's: `$…$` is LaTeX, with R0 for the number; each `{}` takes a part."""
        found: list[Any] = []
        given = iter(parts)
        for piece in filter(None, re.split(r"(\$.*?\$|\{\})", wording)):
            if piece.startswith("$"):
                found.append(self.math(piece.strip("$").replace("R0", self.latex(R0))))
            else:
                found.append(next(given) if piece == "{}" else piece)
        return self.text(*found)

    def say(self, wording: str, *parts: Any) -> Paragraph:
        return Paragraph(self.phrase(wording, *parts))

    def paragraph(self, *parts: Any) -> Paragraph:
        return Paragraph(self.text(*parts))

    def heading(self, *parts: Any) -> Heading:
        return Heading(self.text(*parts))

    def items(self, items: Iterable[Any]) -> Items:
        return Items(tuple(map(self.text, items)))

    def table(
        self,
        header: Iterable[Any],
        rows: Iterable[Iterable[Any]],
        caption: Any = (),
        align: str = "",
        name: str = "",
    ) -> Table:
        """One with a caption may move from its place on a page, so a sentence should refer to it by name."""
        cells = tuple(tuple(map(self.text, row)) for row in rows)
        return Table(tuple(map(self.text, header)), cells, self.text(caption), align, name)

    def equation(self, line: Any) -> Equation:
        """From the pieces of a line: `(S, "=", formula, r"\\le", bound)`, aligned at the first relation."""
        if isinstance(line, Equation):
            return line
        pieces = line if isinstance(line, tuple) else (line,)
        if len(pieces) == 1 and getattr(pieces[0], "is_Relational", False):
            left = self.tex(pieces[0].lhs)
            return Equation(left, self.tex(pieces[0]).removeprefix(left).strip())
        at = next((i for i, x in enumerate(pieces) if isinstance(x, str) and x in RELATIONS), len(pieces))
        return Equation(self.tex(*pieces[:at]), self.tex(*pieces[at:]))

    def display(self, *lines: Any, label: str = "") -> Display:
        return Display(tuple(map(self.equation, lines)), label)

    def packed(self, *lines: Any, label: str = "") -> Display:
        """A display in which short equations share a line."""
        equations = [self.equation(line) for line in lines]
        whole = [f"{equation.left} {equation.right}".strip() for equation in equations]
        if len(whole) < 2 or max(map(width, whole)) > LINE / 2 - 2:
            return Display(tuple(equations), label)
        return Display((Equation(r", \qquad ".join(whole)),), label)

    def where(self, lines: Sequence[Any]) -> list[Block]:
        """The definitions of the names in the display before, if it has any."""
        return [self.paragraph("where"), self.packed(*lines)] if lines else []

    def entries(self, name: Any, entries: Mapping[tuple[int, int], Expr], letter: str) -> tuple[Block, ...]:
        """A matrix too large to set, by its entries that are not zero: all of them, or the first few."""
        shown = sorted(entries)[: MOST_ENTRIES if len(entries) <= MOST_ENTRIES else 6]
        listing = self.packed(*((f"{letter}_{{{i + 1},{j + 1}}}", "=", entries[i, j]) for i, j in shown))
        rest = " is zero but for" if entries else " is zero."
        if len(shown) < len(entries):
            rest = f" has {len(entries)} entries that are not zero. The first are"
        return self.paragraph("The matrix ", self.math(name), rest), listing

    def matrix(self, name: Any, matrix: MatrixBase, letter: str = "a") -> tuple[Block, ...]:
        """`name = matrix`. Entries too wide for the page are named, and a large matrix lists its entries."""
        entries = matrix.todok()
        if matrix.cols > 10 or matrix.rows > 16:
            return self.entries(name, entries, letter)

        def entry(i: int, j: int) -> str:
            column = "," * (max(matrix.shape) > 9) + str(j + 1) if matrix.cols > 1 else ""
            return f"{letter}_{{{i + 1}{column}}}"

        cells = [[self.tex(x) for x in row] for row in matrix.tolist()]
        widths = {(i, j): width(cells[i][j]) for i, j in entries}
        named: dict[str, tuple[int, int]] = {}  # equal entries share the name of the first
        while width(self.tex(name, "=", matrix_tex(cells))) > LINE and max(widths.values(), default=0) > 3.4:
            widest = max(widths.values())
            for i, j in sorted(at for at in widths if widths[at] > 0.9 * widest):
                cells[i][j], widths[i, j] = entry(*named.setdefault(cells[i][j], (i, j))), 0
        meanings = [(entry(*named[tex]), "=", tex) for tex in sorted(named, key=named.__getitem__)]
        return self.display((name, "=", matrix_tex(cells))), *self.where(meanings)
