"""The one door: evidence goes in, and a verdict or a theorem's status comes out."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from flumath.study.evidence import Counterexample, Evidence, Proof
from flumath.study.steps import Study
from flumath.study.witness import fault_in

Status: TypeAlias = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Standing:
    status: Status
    doubt: str = ""  # why a counterexample was not accepted, as a clause


def standing(study: Study, evidence: Evidence) -> Standing:
    """Of a theorem, which states its own hypotheses."""
    if isinstance(evidence, Counterexample):
        doubt = fault_in(study, evidence.point, evidence.facts)
        return Standing("undecided", doubt) if doubt else Standing("refuted")
    return Standing("proved" if isinstance(evidence, Proof) else "undecided")
