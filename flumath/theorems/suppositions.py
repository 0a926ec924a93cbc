"""The hypotheses that proofs add, which the study records and passes up."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sympy import Add, Basic, Ge, Gt, Le, Lt

from flumath.algebra.region import Inequality
from flumath.model.prose import Prose
from flumath.study.grounds import Choice, Grounds, Supposition
from flumath.study.steps import Study


@dataclass(frozen=True)
class Hypothesis(Supposition):
    clause: Prose = ()  # as it follows "Suppose that"


def hypothesis(what: Inequality | Prose, granted: bool = False) -> Hypothesis:
    """From an inequality on the parameters, or from a clause."""
    clause, condition = ((relation(what),), what) if isinstance(what, Inequality) else (what, None)
    return Hypothesis(("It is supposed that ", *clause, "."), condition, granted, clause)


def suppose(study: Study, what: Inequality | Prose, granted: bool = False) -> None:
    study.suppose(hypothesis(what, granted))


@contextmanager
def trial(study: Study) -> Iterator[Grounds]:
    """What is supposed inside is not passed on, but the readings of the spec that are used are."""
    grounds: Grounds = {}
    try:
        with study.recording(passed_up=False) as grounds:
            yield grounds
    finally:
        for ground in grounds:
            if isinstance(ground, Choice):
                study.choose(ground.question)


def waived(study: Study, first: tuple[Inequality, ...] = ()) -> tuple[Inequality, ...]:
    """What this study's proofs may not suppose. It is settled by the first call."""
    return study.answer(waived, "", 1, lambda: first, False)


def without(study: Study, conditions: tuple[Inequality, ...]) -> Study:
    """The study of the same model, whose proofs must do without these conditions."""

    def opened() -> Study:
        other = study.of(study.spec, study.values)
        waived(other, conditions)
        return other

    return study.answer((without, conditions), "", 1, opened, False) if conditions else study


def relation(inequality: Inequality) -> Basic:
    """For display, with the negative terms on the right: a - b > 0 as a > b."""
    terms = Add.make_args(inequality.expression)
    right = Add(*(-term for term in terms if term.as_coeff_Mul()[0] < 0))
    left = inequality.expression + right
    if left.is_Number:
        return (Lt if inequality.strict else Le)(right, left, evaluate=False)
    return (Gt if inequality.strict else Ge)(left, right, evaluate=False)
