"""One run on one spec: each step is derived on first use, once, within a budget.

A step that cannot finish raises `Unavailable` to whoever asks for it and is listed in `Study.skipped`,
so the steps that do not need it still come out.

A step takes a reading through `Study.choose` and adds a hypothesis through `Study.suppose`. Both are kept
with its result and passed up to every step that uses it, so each result knows what it rests on.
"""

import copy
import functools
import math
import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Concatenate, ParamSpec, TypeVar

from sympy import Expr, Symbol

from flumath.algebra.budget import OutOfTime, OverBudget, budget, step_seconds
from flumath.algebra.point import Point
from flumath.errors import SpecError, failure
from flumath.model.evolution import Evolution, Ordinary
from flumath.model.spec import Spec
from flumath.study.grounds import Choice, Ground, Grounds, Meaning, Question, Reading, Supposition

STEP_WORK = 2e7

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Kinds = type[Evolution] | tuple[type[Evolution], ...]


class Unavailable(Exception):
    """A result cannot be had; the message says why, as a clause: "the model depends on time"."""


class Unfinished(Unavailable):
    """The result may well exist: the work or the time ran out, or flumath failed."""


class NotApplicable(Unavailable):
    """There is nothing to derive (no values, no control section), so nothing is listed as skipped."""


@dataclass(frozen=True)
class Skip:
    step: str
    reason: str


class Study:
    """Made by `interpretation.opening.open_study`, which settles what the equations are."""

    def __init__(self, spec: Spec, values: Point, time_limit: float = math.inf) -> None:
        self.spec, self.model, self.values = spec, spec.model, values
        self.as_typed = spec.model  # what witnesses are checked against; never regrouped or specialised
        self.put: Mapping[Symbol, Expr] = {}  # what a special case put into it, the latest first
        self.chosen: Mapping[str, str] = {}  # topic: the line of the reading to take in place of the first
        self.standing: tuple[Ground, ...] = ()  # what the model itself rests on, and so every result
        self.reopen: Callable[[Study, Mapping[str, str]], Study] | None = None  # under other readings
        self.skipped: list[Skip] = []
        self.deadline = time.monotonic() + time_limit
        self.step_seconds = step_seconds(time_limit)
        self.running: list[str] = []  # the steps under way, outermost first
        self.abandoned: dict[str, str] = {}  # steps not to be tried, with the reasons
        self._recorders: list[Grounds] = []  # one for each step under way; related studies share them
        self._answers: dict[Hashable, tuple[Any, Grounds]] = {}

    def of(self, spec: Spec, values: Point, put: Mapping[Symbol, Expr] | None = None) -> "Study":
        """A study of a related spec, on the same clock and under the same readings."""
        other = copy.copy(self)
        other.put = {**(put or {}), **self.put}
        other.spec, other.model, other.values = spec, spec.model, values
        other.skipped, other.abandoned, other._answers = [], {}, {}
        return other

    def aside(self) -> "Study":
        """The same study for a trial, whose results are not kept and whose failures are not listed."""
        trial = self.of(self.spec, self.values)
        trial.abandoned, trial._answers = self.abandoned, dict(self._answers)
        return trial

    def under(self, question: Question[Any], reading: Reading[Any]) -> "Study":
        """The study of the whole spec with that reading, and this one's other readings."""
        chosen, reopen = {**self.chosen, question.topic: reading.line}, self.reopen
        assert reopen is not None
        return self.answer(frozenset(chosen.items()), "", STEP_WORK, lambda: reopen(self, chosen), False)

    def choose(self, question: Question[Meaning]) -> Meaning:
        """The meaning of the reading that this study takes: the first, unless it was opened under another."""
        wanted = self.chosen.get(question.topic)
        reading = next((one for one in question.readings if one.line == wanted), question.readings[0])
        self._record({Choice(question, reading): None})
        return reading.meaning

    def suppose(self, supposition: Supposition) -> None:
        self._record({supposition: None})

    @contextmanager
    def recording(self, passed_up: bool = True) -> Iterator[Grounds]:
        """Collects what the enclosed code rests on. A mere trial should not pass that up."""
        grounds: Grounds = dict.fromkeys(self.standing)
        self._recorders.append(grounds)
        try:
            yield grounds
        finally:
            self._recorders.pop()
            if passed_up:
                self._record(grounds)

    def _record(self, grounds: Grounds) -> None:
        if grounds and self._recorders:
            self._recorders[-1].update(grounds)

    def skip(self, name: str, reason: object) -> None:
        """List something as missing from the result."""
        if (entry := Skip(name, str(reason))) not in self.skipped:
            self.skipped.append(entry)

    def answer(
        self, key: Hashable, name: str, work: float, derive: Callable[[], Answer], listed: bool
    ) -> Answer:
        if key not in self._answers:
            with self.recording(passed_up=False) as grounds:
                self._answers[key] = self._attempt(name, work, derive, listed), grounds
        found: Answer
        found, grounds = self._answers[key]
        self._record(grounds)
        if isinstance(found, Unavailable):
            raise found.with_traceback(None)
        return found

    def assemble(self, name: str, build: Callable[[], Answer]) -> Answer | None:
        """Put steps' results together. Unlike a step this runs after the time limit too, on what there is."""
        try:
            return build()
        except NotApplicable:
            pass
        except (Unavailable, OverBudget) as obstacle:
            if all(skip.reason != str(obstacle) for skip in self.skipped):
                self.skip(name, obstacle)
        except SpecError:
            raise
        except Exception as fault:
            self.skip(name, failure(fault))
        return None

    def _attempt(
        self, name: str, work: float, derive: Callable[[], Answer], listed: bool
    ) -> Answer | Unavailable:
        self.running.append(name)
        kind: type[Unavailable] = Unfinished
        try:
            left = self.deadline - time.monotonic()
            if left <= 0:
                raise OutOfTime("the time limit was reached")
            if name in self.abandoned:
                raise Unfinished(self.abandoned[name])
            with budget(work, min(self.step_seconds, left), separate=True):
                return derive()
        except NotApplicable as nothing:
            return nothing
        except (Unfinished, OverBudget) as obstacle:
            reason = str(obstacle)
        except Unavailable as obstacle:
            kind, reason = Unavailable, str(obstacle)
        except SpecError:
            raise
        except Exception as fault:  # a bug costs one step, not the run
            reason = failure(fault)
        finally:
            self.running.pop()
        if name and listed:
            self.skip(name, reason)
        return kind(reason)


def require_kind(study: Study, valid_for: Kinds, what: str) -> None:
    """Decline a kind of evolution that `what` was not derived for, so that no theorem is misapplied."""
    evolution = study.model.evolution
    if isinstance(evolution, valid_for):
        return
    if isinstance(evolution, Ordinary):
        raise NotApplicable(evolution.said)
    raise Unavailable(f"flumath does not derive {what} for {evolution.name}")


def step(
    name: str = "", work: float = STEP_WORK, valid_for: Kinds = Ordinary
) -> Callable[
    [Callable[Concatenate[Study, Arguments], Answer]], Callable[Concatenate[Study, Arguments], Answer]
]:
    """Make `derive(study, *hashable arguments)` cached and budgeted.

    `name` is what a reader is told was skipped. A step without one, or at other values than the study's,
    fails silently, for its caller to explain. It declines any kind of evolution that it is not `valid_for`.
    `Evolution` stands for every kind.
    """

    def decorate(
        derive: Callable[Concatenate[Study, Arguments], Answer],
    ) -> Callable[Concatenate[Study, Arguments], Answer]:
        @functools.wraps(derive)
        def run(study: Study, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
            def checked() -> Answer:
                require_kind(study, valid_for, name or "this")
                return derive(study, *args, **kwargs)

            key = (derive, args, tuple(kwargs.items()))
            elsewhere = any(isinstance(point, Point) and point != study.values for point in args)
            return study.answer(key, name, work, checked, not elsewhere)

        return run

    return decorate


def optional(
    derive: Callable[Concatenate[Study, Arguments], Answer],
    study: Study,
    *args: Arguments.args,
    **kwargs: Arguments.kwargs,
) -> Answer | None:
    """The step's result, or None where it is unavailable."""
    try:
        return derive(study, *args, **kwargs)
    except Unavailable:
        return None
