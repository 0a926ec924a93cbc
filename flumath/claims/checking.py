"""The verdicts on a spec's claims. Each claim is a step of its own, so a slow one costs only itself."""

from collections import Counter
from dataclasses import replace
from functools import partial

from flumath.claims.description import cell_name
from flumath.claims.diagnosis.effects import weigh
from flumath.claims.diagnosis.root_causes import excused, trace
from flumath.claims.finding import Finding, joined, sentence
from flumath.claims.hearing import CLAIM_WORK, heard
from flumath.claims.judging import is_numeric
from flumath.claims.own_reading import has_our_r0, is_ruled_out
from flumath.claims.statements import kind_of
from flumath.model.claims import Claim
from flumath.study.evidence import Open, rank
from flumath.study.steps import Study, Unavailable, Unfinished, optional, step
from flumath.study.verdicts import VERDICTS, rule, together
from flumath.syntax.tree import Name


def findings(study: Study) -> tuple[Finding, ...]:
    return tuple(finding(study, claim, index) for index, claim in enumerate(study.spec.claims))


def finding(study: Study, claim: Claim, index: int) -> Finding:
    """`index` is the claim's place in the spec."""
    if not claim.cells:
        return _finding(study, claim, index)
    return _table(claim, tuple(_finding(study, cell, index) for cell in claim.cells))


def _finding(study: Study, claim: Claim, index: int) -> Finding:
    try:
        found = _ruled(study, claim, index)
    except Unavailable as obstacle:
        return Finding(claim, Open(), sentence(obstacle))
    return (optional(_diagnosed, study, claim, index) if found.verdict == "wrong" else None) or found


@step(work=CLAIM_WORK)
def _ruled(study: Study, claim: Claim, index: int) -> Finding:
    def hear(under: Study) -> Finding:
        found = heard(under, claim, under is study)
        if not found.refuted:
            return found
        with study.recording(passed_up=False):
            earlier = _sources(study, claim, index)
        try:
            return _excused(under, found, earlier, has_our_r0(study)) or found
        except Unfinished as obstacle:  # it may yet be right for the paper's own R0
            return Finding(claim, Open(), sentence(obstacle))
        except Unavailable:
            return found

    found, ruling = rule(study, hear, kind_of(claim), partial(is_ruled_out, study))
    if ruling.verdict == "undecided" and not found.open:  # the door did not accept the evidence
        found = Finding(claim, Open(), correct=found.correct)
    return replace(found, ruling=ruling, explanation=joined(ruling.remark, found.explanation))


_excused = step(work=CLAIM_WORK)(excused)


def _sources(study: Study, claim: Claim, index: int) -> tuple[Finding, ...]:
    """A formula may rest on earlier formulas; a number or a statement on any."""
    others = study.spec.claims[:index] if _is_formula(claim) else study.spec.claims
    return tuple(_finding(study, other, k) for k, other in enumerate(others) if _is_source(other))


@step(work=CLAIM_WORK)
def _diagnosed(study: Study, claim: Claim, index: int) -> Finding:
    """A wrong claim, with its root cause and what it changes."""
    found = trace(study, _ruled(study, claim, index), _sources(study, claim, index))
    stated = (other for other in study.spec.claims if other.of == Name("R0") and _is_formula(other))
    numbers = [heard(study, other, True) for other in stated]
    is_right = any(one.proved for one in numbers) and not any(one.refuted for one in numbers)
    return weigh(study, found, reproduction_is_right=is_right)


def _table(claim: Claim, cells: tuple[Finding, ...]) -> Finding:
    counts = Counter(cell.verdict for cell in cells)
    tally = ", ".join(f"{counts[v]} {v}" for v in VERDICTS if v in counts)
    wrong = [cell for cell in cells if cell.verdict == "wrong"]
    causes = {cell.follows_from for cell in wrong}
    return Finding(
        claim,
        max((cell.evidence for cell in cells), key=rank),
        (f"Of its {len(cells)} cells: {tally}.",),
        repair=joined(
            *((*cell_name(cell.claim), ": ", *cell.repair) for cell in wrong if cell.repair), separator="; "
        ),
        follows_from=causes.pop() if len(causes) == 1 else None,
        cells=cells,
        ruling=together([cell.ruling for cell in cells]),
    )


def _is_formula(claim: Claim) -> bool:
    return claim.stated is not None and not is_numeric(claim.stated)


def _is_source(claim: Claim) -> bool:
    """Whether something else can be computed from it."""
    name = claim.of.name if isinstance(claim.of, Name) else ""
    return _is_formula(claim) and not name.endswith((".characteristic", ".eigenvalues", ".polynomial"))
