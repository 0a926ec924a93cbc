"""What the paper states, against what is derived: root causes first, each with its consequences."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from sympy import Basic, Symbol

from flumath.algebra.point import Point
from flumath.claims.checking import findings
from flumath.claims.description import cell_name, described
from flumath.claims.finding import Finding, Slip, Written, by_repair, joined
from flumath.claims.judging import is_numeric
from flumath.model.prose import Prose, listed
from flumath.report import document
from flumath.report.document import Block, Code, Section, Strong, with_code
from flumath.report.notation import bracket
from flumath.report.typed import typed_tex
from flumath.report.writer import Writer
from flumath.study.evidence import Estimate
from flumath.study.steps import NotApplicable, Study
from flumath.study.verdicts import Verdict
from flumath.syntax.tree import Node
from flumath.theorems.suppositions import relation

Sentence = tuple[Any, ...]
_MOST_SLIPS = 6  # shown for one claim
_MOST_ROWS = 40
_MOST_NAMED = 8  # claims that rest on one thing
_MOST_VALUES = 24  # of a witness
_MEANINGS: dict[Verdict, str] = {
    "correct": "correct",
    "equivalent": "right under another convention",
    "imprecise": "imprecise in the last digit",
    "undecided": "undecided",
}


def findings_section(study: Study) -> Section:
    if not study.spec.claims:
        raise NotApplicable("the spec has no claims")
    w, found = Writer(study, abbreviate=False), findings(study)
    wrong = [one for one in found if one.verdict == "wrong"]
    roots = [one for one in wrong if one.follows_from is None]
    blocks: list[Block] = [_tally(w, found, len(roots))]
    if wrong:
        blocks.append(w.heading("Corrections"))
    for root in roots:
        heirs = [one for one in wrong if one.follows_from == root.claim.id]
        blocks.append(_finding(w, study, root, heirs))
    if len(wrong) > len(roots):
        blocks.append(w.heading("What inherits an error"))
        blocks += [_finding(w, study, one, ()) for one in wrong if one.follows_from is not None]
    if others := [one for v in ("imprecise", "equivalent", "undecided") for one in found if one.verdict == v]:
        blocks.append(w.heading("Remarks"))
        blocks += [_finding(w, study, one, ()) for one in others]
    if right := [one for one in found if one.verdict == "correct"]:
        blocks += [w.heading("Confirmed"), _confirmed(w, right)]
    if grounds := _grounds(w, found):
        blocks += [w.heading("What the verdicts rest on"), *grounds]
    return Section("Findings", tuple(blocks))


def _grounds(w: Writer, found: Sequence[Finding]) -> list[Block]:
    """Each reading and supposition once, with the claims whose verdicts used it."""
    users: dict[Prose, dict[str, None]] = {}
    for one in found:
        for ground in one.ruling.rests_on:
            users.setdefault(ground.said, {})[one.claim.id] = None

    def who(ids: list[str]) -> Sentence:
        if len(ids) > _MOST_NAMED:
            return ("all the claims" if len(ids) == len(found) else f"{len(ids)} of the claims",)
        return listed([Code(name) for name in ids])

    return [w.paragraph(*said, " This is used for ", *who([*ids]), ".") for said, ids in users.items()]


def _tally(w: Writer, found: Sequence[Finding], roots: int) -> Block:
    counts = Counter(one.verdict for one in found)
    parts = [
        f"{counts[v]} {'is' if counts[v] == 1 else 'are'} {words}"
        for v, words in _MEANINGS.items()
        if counts[v]
    ]
    if wrong := counts["wrong"]:
        inherited = f", {wrong - roots} of them only through another" if wrong > roots else ""
        parts.append(f"{wrong} {'needs' if wrong == 1 else 'need'} correcting{inherited}")
    whole = ", ".join(parts[:-1]) + " and " * (len(parts) > 1) + parts[-1]
    whole = "it" + whole.removeprefix("1") if len(found) == 1 else whole
    checked = "One statement was" if len(found) == 1 else f"{len(found)} statements were"
    marks = " A box marks where two formulas differ." * any(
        s.diagnosis.repaired for f in found for s in f.slips
    )
    return w.paragraph(f"{checked} checked, as transcribed, against the model's equations: {whole}.{marks}")


def _finding(w: Writer, study: Study, found: Finding, heirs: Sequence[Finding]) -> document.Finding:
    claim = found.claim
    subject = joined(
        (claim.where,) * bool(claim.where), () if found.cells else described(claim), separator=": "
    )
    witness = _witness(w, study, found) if found.verdict == "wrong" and not found.cells else ()
    carried = ("It carries into ", *listed([Code(heir.claim.id) for heir in heirs]), ".") if heirs else ()
    note = (Strong("Note."), " ", claim.note) if claim.note else ()
    explanation = w.text(*(with_code(part) if isinstance(part, str) else part for part in found.explanation))
    conditions = listed([relation(condition) for condition in found.ruling.holds_if])
    explanation = joined(explanation, ("It holds if also ", *conditions, ".") if conditions else ())
    parts: list[Sentence | Block]
    if found.cells:
        parts = [explanation, _cells(w, found.cells), carried, note]
    elif claim.holds:
        parts = [witness, explanation, found.effect, note]
    else:
        parts = [explanation, *_difference(w, found), found.effect, witness, carried, note]
    body: list[Block] = []
    for is_text, run in groupby(filter(None, parts), key=lambda part: isinstance(part, tuple)):
        together: list[Any] = list(run)
        body += [w.paragraph(joined(*together))] if is_text else together
    first, *rest = subject or ("a table",)
    first = re.sub("^[a-z]{2}", lambda word: word[0].title(), first) if isinstance(first, str) else first
    return document.Finding(w.text(first, *rest, " (", Code(claim.id), ")"), found.verdict, tuple(body))


def _difference(w: Writer, found: Finding) -> Iterator[Sentence | Block]:
    """Stated against correct; of what only inherits an error, the first such pair."""
    stated, slips = found.claim.stated, found.slips
    if stated is not None and is_numeric(stated) and len(slips) > 1:
        rows = [[one.label, *_columns(w, one)] for one in slips[:_MOST_ROWS]]
        yield w.table(["", "Stated", "Correct", "Remark"], rows, align="lrrl")
        return
    name = r"\text{derived}" if found.verdict == "equivalent" else r"\text{correct}"
    groups = by_repair(slips)
    shown = 1 if found.follows_from else _MOST_SLIPS
    for first, *alike in groups[:shown]:
        yield from _slip(w, first, name)
        if alike:
            yield ("So too for ", *joined(*(one.label for one in alike), separator=", "), ".")
    if rest := [one.label for group in groups[shown:] for one in group]:
        yield ("Also to correct: ", *joined(*rest, separator=", "), ".")
    if found.repair and not any(one.diagnosis.sentence for one in slips):
        yield _as_sentence((), found.repair)
    elif isinstance(found.correct, Written) and not slips:
        yield w.display((name, "=", _polynomial(w, found.correct)))
    elif isinstance(found.correct, Basic) and all(one.truth is None for one in slips):
        is_matrix = found.correct.is_Matrix
        yield from w.matrix(name, found.correct) if is_matrix else [w.display((name, "=", found.correct))]


def _polynomial(w: Writer, written: Written) -> str:
    parts = [(w.polynomial(coefficients, written.variable), times) for coefficients, times in written.factors]
    if [times for _, times in parts] == [1]:
        return parts[0][0]
    return " ".join(bracket(tex) + f"^{{{times}}}" * (times > 1) for tex, times in parts)


def _slip(w: Writer, slip: Slip, name: str) -> Iterator[Sentence | Block]:
    repaired, sentence = slip.diagnosis.repaired, slip.diagnosis.sentence
    if repaired is None and slip.truth is None:
        yield (*_as_sentence(slip.label, ("is not ",))[:-1], w.math(_typed(w, slip.stated)), ".")
        return
    if sentence[:1] in (("should be ",), ("should be 0",)):  # the sentence has all that a display would
        stated = w.math(_typed(w, slip.stated))
        yield _as_sentence(slip.label, ("is stated as ", stated, " and ", *sentence))
        return
    if sentence or slip.label:
        yield _as_sentence(slip.label, sentence or ("differs",))
    correct = slip.truth if repaired is None else _typed(w, repaired, slip.stated)
    yield w.display((r"\text{stated}", "=", _typed(w, slip.stated, repaired)), (name, "=", correct))


def _typed(w: Writer, node: Node, against: Node | None = None) -> str:
    return typed_tex(node, against, lambda name: w.tex(w.symbols.get(name) or Symbol(name)))


def _as_sentence(label: Prose, clause: Prose) -> Sentence:
    """A repair either says what the formula has, or what to do to it."""
    verb = str(clause[0]).split()[0]
    if verb.endswith("s") or verb == "should":
        first, *rest = label or ("it",)
        return (first[:1].upper() + first[1:], *rest, " ", *clause, ".")
    return ("In ", *label, ", ", *clause, ".") if label else ("To correct it, ", *clause, ".")


def _columns(w: Writer, slip: Slip) -> list[Any]:
    true = w.number(slip.truth) if slip.truth is not None and slip.truth.is_Float else slip.truth
    return [w.math(_typed(w, slip.stated)), "" if true is None else true, slip.diagnosis.sentence]


def _cells(w: Writer, cells: Sequence[Finding]) -> Block:
    """Those that are not simply correct, the worst first; of an imprecise vector, one component."""
    rows: list[list[Any]] = []
    for verdict in ("wrong", "undecided", "equivalent", "imprecise"):
        for cell in (cell for cell in cells if cell.verdict == verdict):
            slips, name = (
                [one for one in cell.slips if one.near != cell.refuted and not cell.open],
                cell_name(cell.claim),
            )
            for one in slips[: None if verdict == "wrong" else 1]:
                stated, true, remark = _columns(w, one)
                more = f"; {len(slips) - 1} more imprecise" * (verdict != "wrong" and len(slips) > 1)
                rows.append([joined(name, one.label, separator=", "), stated, true, (remark, more)])
            if not slips:
                rows.append([name, "", "", cell.explanation or cell.repair or verdict])
    return w.table(["Cell", "Stated", "Correct", "Remark"], rows[:_MOST_ROWS], align="lrrl")


def _witness(w: Writer, study: Study, found: Finding) -> Sentence:
    """The values at which it fails, where the formulas shown do not make that plain."""
    claim, point = found.claim, found.witness or Point()
    if claim.scenario and claim.scenario != "base":
        return ("This is for the scenario ", Code(claim.scenario), ".")
    if _is_evidence(found) or (not claim.holds and (found.slips or found.correct is not None)):
        return ()
    other = sorted((x for x in point if study.spec.values.get(x) != point[x]), key=lambda x: x.name)
    if not other:
        return ("It fails at the paper's own values.",)
    if len(other) > _MOST_VALUES:
        return ("The JSON result gives values at which it fails.",)
    rest = ", with the paper's values otherwise" if len(other) < len(point) else ""
    return ("It fails at ", *listed([w.math(x, "=", point[x]) for x in other], ", "), f"{rest}.")


def _is_evidence(found: Finding) -> bool:
    return any("umerical evidence" in part for part in found.explanation if isinstance(part, str))


def _confirmed(w: Writer, right: Sequence[Finding]) -> Block:
    def remark(found: Finding) -> str:
        if found.cells:
            return f" ({len(found.cells)} values)"
        if isinstance(found.evidence, Estimate) and found.evidence.error:
            return f" (numerical evidence, with an estimated error of {found.evidence.error:.1g})"
        return " (numerical evidence)" * _is_evidence(found)

    rows = [[one.claim.where, (described(one.claim), remark(one)), Code(one.claim.id)] for one in right]
    title = w.text(f"The following {len(right)} statements" if right[1:] else "One statement")
    start = 0 if any(one.claim.where for one in right) else 1
    table = w.table(["Place", "Statement", "Claim"][start:], (row[start:] for row in rows))
    return document.Finding(title, "correct", (table,))
