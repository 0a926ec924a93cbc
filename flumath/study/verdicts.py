"""The one door: evidence goes in, and a verdict or a theorem's status comes out.

| The claim is                                                 | Verdict                              |
| false under every live reading, with a witness               | wrong                                |
| true under every live reading                                | correct                              |
| a formula or number that is right under the report's reading | correct                              |
| a formula or number that is right only under another reading | equivalent                           |
| a statement on which live readings disagree                  | undecided                            |
| proved only with a condition that it does not state          | wrong or undecided, with `holds_if`  |
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Generic, Literal, Protocol, TypeAlias, TypeVar

from flumath.algebra.budget import OverBudget
from flumath.algebra.region import Inequality
from flumath.model.prose import Prose
from flumath.study.evidence import Convention, Counterexample, Estimate, Evidence, NearMiss, Open, Proof
from flumath.study.grounds import Choice, Ground, Reading, Supposition
from flumath.study.steps import Study, Unavailable, Unfinished
from flumath.study.witness import fault_in

Status: TypeAlias = Literal["proved", "refuted", "undecided"]
Verdict: TypeAlias = Literal["correct", "equivalent", "imprecise", "undecided", "wrong"]
VERDICTS: tuple[Verdict, ...] = ("correct", "equivalent", "imprecise", "undecided", "wrong")  # best first
_RIGHT = VERDICTS[:3]
_VERDICT_OF: dict[type, Verdict] = {
    Proof: "correct",
    Estimate: "correct",
    Convention: "equivalent",
    NearMiss: "imprecise",
    Open: "undecided",
    Counterexample: "wrong",
}
_MOST_COMBINATIONS = 24  # of rival readings, for one claim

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

    rivals: tuple[Reading[Any], ...]  # those that are not the report's
    found: Found
    ruling: Ruling


def rule(study: Study, judge: Callable[[Study], Found], kind: Kind) -> tuple[Found, Ruling]:
    """The verdict on a claim, by the table above, with the case that it was reached on."""
    first = _hear(study, judge, ())
    verdict, doubt = first.ruling.verdict, ""
    if kind == "formula" and verdict in _RIGHT:
        return first.found, first.ruling
    for other in _other_hearings(study, judge, kind, first):
        if isinstance(other, str):
            doubt = doubt or other
            continue
        theirs, lines = other.ruling.verdict, " and ".join(f"`{one.line}`" for one in other.rivals)
        if theirs in _RIGHT and all(one.narrows for one in other.rivals):
            return other.found, other.ruling
        if kind == "formula" and theirs in _RIGHT:
            said = (part for one in other.rivals for part in (" ", *one.said))
            remark = ("It is right under another reading of the spec.", *said)
            return other.found, replace(other.ruling, verdict=_worst("equivalent", theirs), remark=remark)
        if theirs == verdict or {theirs, verdict} <= {*_RIGHT} or other.found.evidence == Open(absent=True):
            continue
        if kind != "formula" or verdict == "wrong":
            doubt = doubt or (
                f"It is {verdict} with {_in_place_of(first, other)}, and {theirs} with {lines}. "
                "Add the one that is meant to the spec."
            )
        if kind != "formula":
            break
    return first.found, Ruling("undecided", (doubt,), first.ruling.rests_on) if doubt else first.ruling


def _hear(study: Study, judge: Callable[[Study], Found], rivals: tuple[Reading[Any], ...]) -> _Hearing[Found]:
    """A counterexample must bear checking, and a proof may suppose only what is granted."""
    with study.recording(passed_up=False) as grounds:
        found = judge(study)
    added = [one for one in grounds if isinstance(one, Supposition) and not one.granted]
    used = tuple(one for one in grounds if one not in added)
    ruling = Ruling(_VERDICT_OF[type(found.evidence)], (), used, found.holds_if)
    if doubt := standing(study, found.evidence).doubt:
        ruling = replace(ruling, verdict="undecided", remark=doubt)
    elif added and ruling.verdict in _RIGHT:
        remark = (
            "Its proof needs more than it states.",
            *(part for one in added for part in (" ", *one.said)),
        )
        conditions = tuple(one.condition for one in added if one.condition)
        ruling = Ruling("undecided", remark, used, conditions if len(conditions) == len(added) else ())
    return _Hearing(rivals, found, ruling)


def _other_hearings(
    study: Study, judge: Callable[[Study], Found], kind: Kind, first: _Hearing[Found]
) -> Iterator[_Hearing[Found] | str]:
    """Under the rivals of each choice that a hearing used, fewest first; or why some were not tried."""
    pending = [(study, first)]
    seen: set[frozenset[tuple[str, str]]] = set()
    for parent, hearing in pending:
        for choice in _choices(hearing):
            question = choice.question
            if question.topic in parent.chosen or (question.same_threshold and kind == "threshold statement"):
                continue
            for rival in choice.rivals:
                key = frozenset({**parent.chosen, question.topic: rival.line}.items())
                may_help = rival.narrows and first.ruling.verdict not in _RIGHT
                if key in seen or (rival.formulas_only and kind != "formula" and not may_help):
                    continue
                if len(seen) == _MOST_COMBINATIONS:
                    yield f"The spec has too many readings to try. Say which is meant, as in `{rival.line}`."
                    return
                seen.add(key)
                try:
                    other = parent.under(question, rival)
                except Unfinished as obstacle:
                    yield f"It was not judged with `{rival.line}`, which the spec allows too: {obstacle}."
                except Unavailable:
                    continue
                else:
                    pending.append((other, _hear(other, judge, (*hearing.rivals, rival))))
                    yield pending[-1][1]


def _choices(hearing: _Hearing[Any]) -> list[Choice]:
    return [one for one in hearing.ruling.rests_on if isinstance(one, Choice)]


def _in_place_of(first: _Hearing[Any], other: _Hearing[Any]) -> str:
    """The lines of the report's readings that the other hearing departs from."""
    lines = (f"`{one.reading.line}`" for one in _choices(first) if {*one.rivals} & {*other.rivals})
    return " and ".join(dict.fromkeys(lines))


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
