"""The one door: evidence goes in, and a verdict or a theorem's status comes out."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, TypeAlias

from flumath.algebra.budget import OverBudget
from flumath.model.prose import Prose
from flumath.study.evidence import Counterexample, Evidence, Open, Proof
from flumath.study.grounds import Choice, Ground
from flumath.study.steps import Study, Unavailable
from flumath.study.witness import fault_in

Status: TypeAlias = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Standing:
    status: Status
    doubt: Prose = ()  # sentences: why the evidence was not accepted


def standing(
    study: Study,
    evidence: Evidence,
    grounds: Iterable[Ground] = (),
    again: Callable[[Study], Evidence] = lambda _: Open(),
) -> Standing:
    """Of a theorem, which states its own hypotheses. `again` derives it under another reading of the spec."""
    if isinstance(evidence, Open):
        return Standing("undecided")
    if isinstance(evidence, Counterexample) and (fault := fault_in(study, evidence.point, evidence.facts)):
        return Standing("undecided", (f"A counterexample was found, but did not bear checking: {fault}.",))
    status: Status = "proved" if isinstance(evidence, Proof) else "refuted"
    for choice in grounds:
        if not isinstance(choice, Choice) or choice.question.same_threshold:
            continue
        for rival in (reading for reading in choice.rivals if not reading.formulas_only):
            with study.recording(passed_up=False), suppress(Unavailable, OverBudget):
                other = study.under(choice.question, rival)
                if (there := standing(other, again(other)).status) not in (status, "undecided"):
                    doubt = (
                        f"It depends on {choice.question.topic}. Add one line to the spec: with "
                        f"`{choice.reading.line}` it is {status}, and with `{rival.line}` it is {there}."
                    )
                    return Standing("undecided", (doubt,))
    return Standing(status)
