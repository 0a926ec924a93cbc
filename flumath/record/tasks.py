"""The JSON result as a sequence of tasks, so that a run which is cut short keeps what it has."""

from collections.abc import Callable, Iterator
from functools import partial

from flumath.claims.candidates import with_candidates
from flumath.model.claims import Claim
from flumath.record.formulas import plain
from flumath.record.parts import BEFORE_CLAIMS, FIRST_PARTS, FOR_CHECKING, LAST_PARTS, Record, quantity_parts
from flumath.registry.entries import Part
from flumath.resources import imported
from flumath.study.steps import Study

Task = tuple[str, Callable[[], Record]]  # its name, and what gives the keys to set


def tasks(study: Study, claims_only: bool = False) -> Iterator[Task]:
    parts = {
        **{name: partial(_keys, study, path) for name, path in FIRST_PARTS.items()},
        **{part.name: partial(_quantity, study, part) for part in quantity_parts()},
        **{name: partial(_keys, study, path) for name, path in LAST_PARTS.items()},
    }
    first, *rest = [(name, parts[name]) for name in (FOR_CHECKING if claims_only else parts)]
    yield first
    # `check` lists no theorems, so it judges the Lyapunov candidates as claims.
    claims = with_candidates(study.spec) if claims_only else study.spec.claims
    yield "the list of claims", partial(_pending_claims, study, claims)
    yield from (task for task in rest if task[0] in BEFORE_CLAIMS)
    for index, claim in enumerate(claims):
        yield f"claim {claim.id}", partial(_claim, study, claim, index)
    yield from (task for task in rest if task[0] not in BEFORE_CLAIMS)


def _keys(study: Study, path: str) -> Record:
    keys: Record = imported(f"record.{path}")(study)
    return keys


def _quantity(study: Study, part: Part) -> Record:
    return {part.key: plain(study, imported(part.fill)(study))}


def _pending_claims(study: Study, claims: tuple[Claim, ...]) -> Record:
    if not claims:
        return {"claims": []}
    from flumath.record.claims import unfinished_record

    reason = "The check was cut short."
    return {"claims": [unfinished_record(study, claim, reason) for claim in claims]}


def _claim(study: Study, claim: Claim, index: int) -> Record:
    from flumath.record.claims import claim_record

    return {"claims": {index: claim_record(study, claim, index)}}
