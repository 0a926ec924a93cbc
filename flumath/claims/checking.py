"""The verdicts on a spec's claims. Each claim is a step of its own, so a slow one costs only itself."""

from collections import Counter

from flumath.analysis.next_generation.reproduction import specialised
from flumath.claims.conventions.customs import reread
from flumath.claims.description import cell_name
from flumath.claims.diagnosis.effects import weigh
from flumath.claims.diagnosis.root_causes import trace
from flumath.claims.finding import VERDICTS, Finding, joined, sentence, worst
from flumath.claims.judging import is_numeric, judge
from flumath.claims.setting import Setting
from flumath.model.claims import Claim
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.syntax.tree import Name

_WORK = 1e8


def findings(study: Study) -> tuple[Finding, ...]:
    return tuple(finding(study, index) for index in range(len(study.spec.claims)))


def finding(study: Study, index: int) -> Finding:
    claim = study.spec.claims[index]
    if not claim.cells:
        return _finding(study, claim, index)
    return _table(claim, tuple(_finding(study, cell, index) for cell in claim.cells))


def _finding(study: Study, claim: Claim, index: int) -> Finding:
    found = _alone(study, claim)
    return (optional(_in_context, study, claim, index) if found.verdict == "wrong" else None) or found


@step(work=_WORK)
def _in_context(study: Study, claim: Claim, index: int) -> Finding:
    """A formula may rest on earlier formulas; a number or a statement on any."""
    formulas = [(k, other) for k, other in enumerate(study.spec.claims) if _is_source(other)]
    sources = [_finding(study, other, k) for k, other in formulas if k < index or not _is_formula(claim)]
    found = trace(study, _judged(study, claim), sources)
    if found.verdict != "wrong":
        return found
    numbers = [_alone(study, other).verdict for _, other in formulas if other.of == Name("R0")]
    return weigh(
        study, found, reproduction_is_right=bool(numbers) and "wrong" not in numbers and "correct" in numbers
    )


def _table(claim: Claim, cells: tuple[Finding, ...]) -> Finding:
    verdict = worst(cell.verdict for cell in cells)
    counts = Counter(cell.verdict for cell in cells)
    tally = ", ".join(f"{counts[v]} {v}" for v in VERDICTS if v in counts)
    wrong = [cell for cell in cells if cell.verdict == "wrong"]
    causes = {cell.follows_from for cell in wrong}
    return Finding(
        claim,
        verdict,
        (f"Of its {len(cells)} cells: {tally}.",),
        wrong[0].witness if wrong else None,
        repair=joined(
            *((*cell_name(cell.claim), ": ", *cell.repair) for cell in wrong if cell.repair), separator="; "
        ),
        follows_from=causes.pop() if len(causes) == 1 else None,
        cells=cells,
    )


def _is_formula(claim: Claim) -> bool:
    return claim.stated is not None and not is_numeric(claim.stated)


def _is_source(claim: Claim) -> bool:
    """Whether something else can be computed from it."""
    name = claim.of.name if isinstance(claim.of, Name) else ""
    return _is_formula(claim) and not name.endswith((".characteristic", ".eigenvalues", ".polynomial"))


def _alone(study: Study, claim: Claim) -> Finding:
    try:
        return _judged(study, claim)
    except Unavailable as obstacle:
        return Finding(claim, "undecided", sentence(obstacle))


@step(work=_WORK)
def _judged(study: Study, claim: Claim) -> Finding:
    if claim.values is not None or (claim.stated and is_numeric(claim.stated)):
        study = optional(specialised, study, study.values if claim.values is None else claim.values) or study
    found = judge(Setting(study, claim))
    return reread(study, found) if found.verdict in ("wrong", "undecided") else found
