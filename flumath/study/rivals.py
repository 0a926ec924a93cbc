"""The other readings of the spec under which a claim is judged again, and what is said when they differ."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol, TypeAlias, TypeVar

from flumath.model.prose import Prose
from flumath.study.grounds import Choice, Question, Reading, Supposition
from flumath.study.steps import Study, Unavailable, Unfinished

_MOST_COMBINATIONS = 64  # of rival readings, for one claim

Rivals: TypeAlias = tuple[Reading[Any], ...]  # the readings taken that are not the report's
RivalTest: TypeAlias = Callable[[Question[Any], Reading[Any]], bool]


class Heard(Protocol):
    """A claim that has been judged under one combination of readings."""

    @property
    def study(self) -> Study: ...
    @property
    def rivals(self) -> Rivals: ...
    @property
    def choices(self) -> Sequence[Choice]: ...
    @property
    def verdict(self) -> str: ...


Hearing = TypeVar("Hearing", bound=Heard)


def other_hearings(
    first: Hearing, hear: Callable[[Study, Rivals], Hearing], has_say: RivalTest
) -> Iterator[Hearing | Prose]:
    """Under the rivals of each choice that a hearing used, fewest first; or why one was not tried."""
    hearings = [first]
    seen: set[frozenset[tuple[str, str]]] = set()
    for hearing in hearings:  # the list grows as it is read
        chosen = hearing.study.chosen
        for question, rival in ((one.question, rival) for one in hearing.choices for rival in one.rivals):
            key = frozenset({**chosen, question.topic: rival.line}.items())
            if question.topic in chosen or key in seen or not has_say(question, rival):
                continue
            if len(seen) == _MOST_COMBINATIONS:
                yield (f"The spec has too many readings to try them all. It leaves open {question.topic}.",)
                return
            seen.add(key)
            try:
                other = hearing.study.under(question, rival)
            except Unfinished as obstacle:
                yield with_each(f"It was not judged under another reading of the spec: {obstacle}.", [rival])
            except Unavailable:
                continue
            else:
                hearings.append(hear(other, (*hearing.rivals, rival)))
                yield hearings[-1]


def what_settles(first: Heard, other: Heard) -> Prose:
    """No line of a spec rules out a reading that is for formulas only, so that one is put in words."""
    if any(one.formulas_only for one in other.rivals):
        opening = f"It {_fares(first)} under the report's reading, but {_fares(other)} under this one."
        return with_each(opening, other.rivals)
    ours = dict.fromkeys(one.reading for one in first.choices if not {*one.rivals}.isdisjoint(other.rivals))
    own, rival = (" and ".join(f"`{one.line}`" for one in side) for side in (ours, other.rivals))
    return (
        f"The spec can be read in two ways. It {_fares(first)} with {own}, and {_fares(other)} with {rival}. "
        "Put the one that is meant in the spec, in place of any entry for the same name.",
    )


def _fares(hearing: Heard) -> str:
    return "could not be decided" if hearing.verdict == "undecided" else f"is {hearing.verdict}"


def with_each(opening: str, more: Iterable[Reading[Any] | Supposition]) -> Prose:
    return (opening, *(part for one in more for part in (" ", *one.said)))
