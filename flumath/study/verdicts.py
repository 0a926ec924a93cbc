"""The one door: evidence goes in, and a verdict or a theorem's status comes out.

| The claim is                                                 | Verdict                              |
| false under every live reading, with a witness               | wrong                                |
| true under every live reading                                | correct                              |
| a formula or number that is right under the report's reading | correct                              |
| a formula or number that is right only under another reading | equivalent                           |
| a statement on which live readings disagree                  | undecided                            |
| proved only with a condition that it does not state          | wrong or undecided, with `holds_if`  |
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, Literal, Protocol, TypeAlias, TypeVar

from flumath.algebra.budget import OverBudget
from flumath.algebra.region import Inequality
from flumath.model.prose import Prose
from flumath.study.evidence import Convention, Counterexample, Estimate, Evidence, NearMiss, Open, Proof
from flumath.study.grounds import Choice, Ground, Question, Reading, Supposition
from flumath.study.rivals import Rivals, RivalTest, other_hearings, what_settles, with_each
from flumath.study.steps import Study, Unavailable
from flumath.study.witness import fault_in

Status: TypeAlias = Literal["proved", "refuted", "undecided"]
Verdict: TypeAlias = Literal["correct", "equivalent", "imprecise", "undecided", "wrong"]
VERDICTS: tuple[Verdict, ...] = ("correct", "equivalent", "imprecise", "undecided", "wrong")  # best first
_VERDICT_OF: dict[type, Verdict] = {
    Proof: "correct",
    Estimate: "correct",
    Convention: "equivalent",
    NearMiss: "imprecise",
    Open: "undecided",
    Counterexample: "wrong",
}

# A formula or a number; a statement; or a statement that uses R0, if at all, only by setting it against 1.
Kind: TypeAlias = Literal["formula", "statement", "threshold statement"]


class Case(Protocol):
    """What a judge returns: its evidence, with whatever else its caller wants."""

    @property
    def evidence(self) -> Evidence: ...
    @property
    def holds_if(self) -> tuple[Inequality, ...]: ...


Found = TypeVar("Found", bound=Case)


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    remark: Prose = ()  # why the verdict is not simply that of the evidence
    rests_on: tuple[Ground, ...] = ()
    holds_if: tuple[Inequality, ...] = ()


NOT_JUDGED = Ruling("undecided")


@dataclass(frozen=True)
class _Hearing(Generic[Found]):
    """The claim under one combination of readings."""

    study: Study
    rivals: Rivals
    found: Found
    ruling: Ruling

    @property
    def verdict(self) -> Verdict:
        return self.ruling.verdict

    @property
    def right(self) -> bool:
        return self.verdict in ("correct", "equivalent", "imprecise")

    @property
    def absent(self) -> bool:
        return self.found.evidence == Open(absent=True)

    @property
    def choices(self) -> list[Choice]:
        return [one for one in self.ruling.rests_on if isinstance(one, Choice)]


def rule(
    study: Study, judge: Callable[[Study], Found], kind: Kind, is_ruled_out: RivalTest = lambda *_: False
) -> tuple[Found, Ruling]:
    """The verdict on a claim, by the table above, with the case that it was reached on."""
    first = _hear(judge, study, ())
    if kind == "formula" and first.right:
        return first.found, first.ruling

    def has_say(question: Question[Any], rival: Reading[Any]) -> bool:
        if question.same_threshold and kind == "threshold statement":
            return False
        applies = kind == "formula" or not rival.formulas_only or (rival.narrows and not first.right)
        return applies and not is_ruled_out(question, rival)

    doubt: Prose = ()
    for other in other_hearings(first, partial(_hear, judge), has_say):
        if isinstance(other, tuple):
            doubt = doubt or other
        elif other.absent:  # a reading under which the quantity does not exist has no say
            continue
        elif first.absent and kind != "formula" and not doubt:
            return rule(other.study, judge, kind, is_ruled_out)
        elif other.right and all(one.narrows for one in other.rivals):
            return rule(other.study, judge, kind, is_ruled_out)  # the report's own reading, made more exact
        elif other.right and kind == "formula":
            remark = with_each("It is right under another reading of the spec.", other.rivals)
            worse = _worst("equivalent", other.verdict)
            return other.found, replace(other.ruling, verdict=worse, remark=remark)
        elif _disagree(first, other) and (kind != "formula" or first.verdict == "wrong"):
            doubt = doubt or what_settles(first, other)
            if kind != "formula":  # a formula may yet be right under a later reading
                break
    return first.found, Ruling("undecided", doubt, first.ruling.rests_on) if doubt else first.ruling


def _hear(judge: Callable[[Study], Found], study: Study, rivals: Rivals) -> _Hearing[Found]:
    """A counterexample must bear checking, and a proof may suppose only what is granted."""
    with study.recording(passed_up=False) as grounds:
        found = judge(study)
    added = [one for one in grounds if isinstance(one, Supposition) and not one.granted]
    used = tuple(one for one in grounds if one not in added)
    ruling = Ruling(_VERDICT_OF[type(found.evidence)], (), used, found.holds_if)
    if doubt := standing(study, found.evidence).doubt:
        ruling = replace(ruling, verdict="undecided", remark=doubt)
    elif added and not isinstance(found.evidence, Open | Counterexample):
        remark = with_each("Its proof needs more than it states.", added)
        conditions = tuple(one.condition for one in added if one.condition)
        ruling = Ruling("undecided", remark, used, conditions if len(conditions) == len(added) else ())
    return _Hearing(study, rivals, found, ruling)


def _disagree(first: _Hearing[Any], other: _Hearing[Any]) -> bool:
    return not (first.right and other.right) and first.verdict != other.verdict


def _worst(*verdicts: Verdict) -> Verdict:
    return max(verdicts, key=VERDICTS.index)


def together(rulings: Sequence[Ruling]) -> Ruling:
    """Of a table: the worst of its cells' verdicts, resting on all that they rest on."""
    grounds = dict.fromkeys(one for ruling in rulings for one in ruling.rests_on)
    return Ruling(_worst(*(ruling.verdict for ruling in rulings)), rests_on=(*grounds,))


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
