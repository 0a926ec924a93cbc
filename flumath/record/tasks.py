"""The JSON result as a sequence of tasks, so that a run which is cut short keeps what it has."""

from collections.abc import Callable, Iterator
from functools import partial

from flumath.record.parts import BEFORE_CLAIMS, FOR_CHECKING, PARTS, Record, part
from flumath.study.steps import Study

Task = tuple[str, Callable[[], Record]]  # its name, and what gives the keys to set


def tasks(study: Study, claims_only: bool = False) -> Iterator[Task]:
    names = FOR_CHECKING if claims_only else tuple(PARTS)

    def derive(name: str) -> Record:
        return part(name)(study)

    yield from ((name, partial(derive, name)) for name in names[:1])
    yield "the list of claims", partial(_pending_claims, study)
    yield from ((name, partial(derive, name)) for name in names[1:] if name in BEFORE_CLAIMS)
    for index, claim in enumerate(study.spec.claims):
        yield f"claim {claim.id}", partial(_claim, study, index)
    yield from ((name, partial(derive, name)) for name in names[1:] if name not in BEFORE_CLAIMS)


def _pending_claims(study: Study) -> Record:
    if not study.spec.claims:
        return {"claims": []}
    from flumath.record.claims import unfinished_record

    reason = "The check was cut short."
    return {"claims": [unfinished_record(claim.id, claim.where, reason) for claim in study.spec.claims]}


def _claim(study: Study, index: int) -> Record:
    from flumath.record.claims import claim_record

    return {"claims": {index: claim_record(study, index)}}
