"""Any theorem, as the report sets it: with its proof, its counterexample, or what was tried."""

import gzip
import json
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from sympy import Basic, Eq, MatrixBase, S, Tuple

from flumath.algebra.point import Point
from flumath.algebra.tidy import size
from flumath.interpretation.names import Names, named_sums
from flumath.model.prose import Prose, listed, say
from flumath.report import document
from flumath.report.document import Attachment, Block, Cite, Equation, Math, Paragraph, Ref, Strong, Text
from flumath.report.formats.base import plain
from flumath.report.maths.breaking import width
from flumath.report.sections.common import is_readable
from flumath.report.writer import Writer
from flumath.study.steps import Study, optional
from flumath.systems.terms import leaning
from flumath.theorems.certificate_summary import summary
from flumath.theorems.suppositions import relation
from flumath.theorems.theorem import Step, Theorem, rate_of

MOST_VALUES = 30
_PARAGRAPH, _LONGEST_GIST = 480, 240  # letters
_LONGEST = 400  # symbols in a formula
_LARGEST_FILE = 50_000  # bytes, uncompressed
_INLINE = 12  # ems
_HEADINGS = {
    True: ("Theorem", "Proof"),
    False: ("False statement", "Counterexample"),
    None: ("Undecided statement", "What was tried"),
}


def preamble(w: Writer, theorems: Sequence[Theorem]) -> list[Block]:
    """Once for a section: the readings that its theorems rest on, and hypotheses that the values break."""
    said = [*dict.fromkeys(reading for theorem in theorems for reading in theorem.readings)]
    if unmet := dict.fromkeys(relation(c) for theorem in theorems for c in theorem.unmet):
        said.append(say("The given values do not have {}, which is supposed below.", listed([*unmet])))
    return [w.paragraph(*((*sentence, " ") for sentence in said))] if said else []


def theorem_block(w: Writer, theorem: Theorem) -> document.Theorem:
    (kind, proof_name), attempt = _HEADINGS[theorem.holds], theorem.attempt
    body: list[Block] = []
    if attempt.method and theorem.holds is not False:
        sources = [", following ", *listed(map(Cite, attempt.sources))] if attempt.sources else []
        body.append(
            w.paragraph("We use " if theorem.holds else "The method was ", attempt.method, *sources, ".")
        )
    for step in attempt.steps:
        body += _step(w, step)
    body += [w.paragraph(*values_sentence(w, theorem.witness or Point())), w.paragraph(theorem.reason)]
    body = _run_together(body)
    if data := [certificate.data() for certificate in attempt.certificates if certificate.lemmas]:
        content = json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"
        name = f"certificate-{theorem.key}.json"
        if len(content) > _LARGEST_FILE:
            name, content = f"{name}.gz", gzip.compress(content, mtime=0)
        body.append(Attachment(name, w.text("The certificates are in"), content))
    statement = (w.paragraph(_statement(theorem)),)
    return document.Theorem(w.text(attempt.title), statement, tuple(body), kind, proof_name, theorem.key)


def _statement(theorem: Theorem, granted: Sequence[Prose] = ()) -> tuple[Any, ...]:
    hypotheses = [hypothesis for hypothesis in theorem.hypotheses if hypothesis not in granted]
    assumed = ("Suppose that ", *listed(hypotheses), ". ") if hypotheses else ()
    return *assumed, *theorem.statement


def gist(study: Study, theorems: Iterable[Theorem]) -> tuple[Text, ...]:
    """The statements that were settled and can be read without their proofs, for the summary."""
    w, names = Writer(study, abbreviate=False), optional(named_sums, study) or Names()
    own = {x: meaning for x, meaning in names.meanings.items() if x not in study.model.definitions}

    def written(parts: tuple[Any, ...]) -> Text:
        return w.text(*(x.xreplace(own) if isinstance(x, Basic) else x for x in _flat(parts)))

    settled = [theorem for theorem in theorems if theorem.holds is not None]
    shared = (
        [h for h in settled[0].hypotheses if all(h in t.hypotheses for t in settled)] if settled[1:] else []
    )
    lines = []
    for theorem in settled:
        *words, last = said = written(_statement(theorem, shared))
        if len(plain(said)) < _LONGEST_GIST and "proof" not in plain(said):
            place = (" (", Ref("Theorem", theorem.key), ").")
            proved = (*words, last.rstrip(".") if isinstance(last, str) else last, *place)
            lines.append(proved if theorem.holds else (Strong("False: "), *said))
    if shared and lines:
        which = f"{len(lines)} statements suppose" if lines[1:] else "statement supposes"
        lines.insert(0, written((f"The next {which} that ", *listed(shared), ".")))
    return tuple(lines)


def _flat(parts: tuple[Any, ...]) -> list[Any]:
    return [x for part in parts for x in (_flat(part) if isinstance(part, tuple) else [part])]


def _step(w: Writer, step: Step) -> list[Block]:
    blocks: list[Block] = [w.paragraph(step.text)]
    for matrices, group in groupby(step.formulas, lambda f: f.is_Equality and isinstance(f.rhs, MatrixBase)):
        run = list(group)
        if matrices:
            blocks += [block for f in run for block in w.matrix(f.lhs, f.rhs)]
            continue
        lines = [_line(w, formula) for formula in run]
        whole = [f"{line.left} {line.right}" for line in lines]
        if (
            len(run) == len(step.formulas)
            and sum(width(tex) + 2 * tex.count(r"\frac") for tex in whole) < _INLINE
        ):
            blocks.append(w.paragraph(*listed(map(Math, whole)), "."))
        else:
            blocks.append(w.packed(*lines))
    return [*blocks, w.paragraph(summary(step.certificate) if step.certificate else ())]


def _line(w: Writer, formula: Basic) -> Equation:
    if isinstance(formula, Tuple):
        equation, face = formula
        if (
            w.definitions
            and face.rhs == 0
            and face.lhs in w.model.equations
            and equation.lhs == rate_of(face.lhs)
        ):
            typed = w.model.equations[face.lhs].xreplace({face.lhs: face.rhs})  # with the spec's names kept
            if (
                not typed.has(S.NaN, S.ComplexInfinity)
                and leaning(typed) == 1
                and size(typed) < size(equation.rhs)
            ):
                equation = Eq(equation.lhs, typed, evaluate=False)
        line = _line(w, equation)
        return Equation(line.left, rf"{line.right} \; {{\text{{ at }} {w.tex(face)}}}")
    if formula.is_Equality and not is_readable(w.shorten(formula.rhs), limit=_LONGEST):
        return w.equation((formula.lhs, "=", r"\text{(too long to print)}"))
    if formula.is_Relational and formula.lhs not in w.definitions:
        formula = formula.func(formula.lhs, w.defined(formula.rhs), evaluate=False)
    return w.equation(formula)


def _run_together(blocks: list[Block]) -> list[Block]:
    """Join short steps into paragraphs."""
    kept: list[Block] = []
    for block in blocks:
        last = kept[-1] if kept else None
        if not isinstance(block, Paragraph):
            kept.append(block)
        elif not (words := plain(block.text).strip()):
            continue
        elif isinstance(last, Paragraph):
            before = plain(last.text).rstrip()
            if words[0].islower() and isinstance(block.text[0], str) and last.text[-1] == ".":
                last = Paragraph((*last.text[:-1], ","))  # the sentence runs on past a formula
            if len(before) + len(words) < _PARAGRAPH or not before.endswith(".") or last.text[-1] == ",":
                kept[-1] = Paragraph((*last.text, " ", *block.text))
            else:
                kept.append(block)
        else:
            kept.append(block)
    return kept


def values_sentence(w: Writer, point: Point) -> list[Any]:
    """ "Take a = 1 and b = 0.25.", with every value exact."""
    shown: list[Any] = [w.math(x, "=", _exact(w, point[x])) for x in list(point)[:MOST_VALUES]]
    if len(point) > MOST_VALUES:
        shown.append(f"{len(point) - MOST_VALUES} more values, which the JSON result lists")
    return ["Take ", *listed(shown), "."] if shown else []


def _exact(w: Writer, value: Any) -> Math:
    decimal = (
        value.is_Rational and 10**30 % value.q == 0 and len(str(value.p * 10**30 // value.q).strip("-0")) <= 9
    )
    return w.number(value, 9) if decimal else w.math(value)
